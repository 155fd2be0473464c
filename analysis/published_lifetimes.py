"""The time of correct operation at reliability 0.95: a published table beside ours.

Published: M. Pietrek, Technologie Sieciowe lab report 2, 2018, 10,000 trials each. The report
prints the last row under the cycle, but no 10-cycle can pass 3.616 here; its figures are
Petersen's. It does not state its tie rule, which moves the cause shares by up to 0.025.
"""

from pathlib import Path

import netavail

MATRIX = Path(__file__).parents[1] / "scenarios" / "data" / "random-traffic.csv"
CAUSES = ("disconnected", "overloaded", "delay_exceeded")
PUBLISHED = [
    ("cycle:10", 5, 3.6341, (1, 0, 0)),
    ("petersen", 5, 3.8798, (0.0616, 0.3536, 0.5848)),
    ("wheel:10", 5, 6.6546, (0.3126, 0.1739, 0.5135)),
    ("petersen", "random", 4.9516, (0.1363, 0.1704, 0.6933)),
]


def shares(values):
    return " / ".join(f"{value:.4f}" for value in values)


def main():
    print(f"Causes are {' / '.join(CAUSES)}.\n")
    print("| Network | Traffic | Published | Exact | Sampled | Published causes | Exact causes |")
    print("| --- " * 7 + "|")
    for name, traffic, mean, causes in PUBLISHED:
        matrix = netavail.read_traffic(MATRIX) if traffic == "random" else traffic
        scenario = netavail.Scenario(netavail.read_network(name), traffic=matrix)
        exact = netavail.simulate(scenario, method="exact")
        sampled = netavail.simulate(scenario, trials=100_000, seed=1)
        ours = shares(exact.causes[cause].value for cause in CAUSES)
        print(
            f"| {name} | {traffic} | {mean} | {exact.mean_time} | {sampled.mean_time} "
            f"| {shares(causes)} | {ours} |"
        )


if __name__ == "__main__":
    main()
