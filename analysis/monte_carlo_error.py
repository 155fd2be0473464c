"""The error of Monte Carlo against its trials, on a ring of 20 links at 0.95.

The published value is from M. Pietrek's lab report of 2018.
Run: python analysis/monte_carlo_error.py
"""

import netavail

PUBLISHED = "0.73583952494"


def main() -> None:
    scenario = netavail.Scenario(netavail.read_network("cycle:20"), reliability=0.95)
    result = netavail.convergence(scenario, trials=1_000_000, repeats=100, seed=1)
    print(f"Published: {PUBLISHED}. netavail, exactly: {result.reference}.\n")
    print("| Trials | One run | RMS error of 100 runs | Theory | Intervals that hold the value |")
    print("| --- | --- | --- | --- | --- |")
    for point in result.points:
        errors = f"{point.error} | {point.expected_error:.3g}"
        print(f"| {point.trials:,} | {point.reliability} | {errors} | {point.coverage} |")


if __name__ == "__main__":
    main()
