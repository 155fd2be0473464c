"""Status errors on five fully linked nodes at 0.85, beside R. Jhaveri's CS 6385 report.

Run: python analysis/flipped_states.py
"""

import netavail

PUBLISHED = {0: "0.99739453609", 20: "0.9787, sampled"}


def main() -> None:
    scenario = netavail.Scenario(netavail.read_network("complete:5"), reliability=0.85)
    result = netavail.status_errors(scenario, flips=20, repeats=100_000, seed=1)
    print("| Flips | Published | netavail, sampled | Closed form | One repeat's deviation |")
    print("| --- | --- | --- | --- | --- |")
    for point in result.points[::4]:
        published = PUBLISHED.get(point.flips, "")
        ours = f"{point.mean} | {point.expected:.8f} | {point.spread:.4f}"
        print(f"| {point.flips} | {published} | {ours} |")
    print(
        "\nOne repeat strays far from the mean, since a single state, with every link up, has a "
        f"chance of {0.85**10:.2f}."
    )


if __name__ == "__main__":
    main()
