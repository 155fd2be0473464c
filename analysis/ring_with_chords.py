"""A path of 20 nodes, closed into a ring and given chords, beside M. Pietrek's lab report of 2018.

Run: python analysis/ring_with_chords.py
"""

from pathlib import Path

import netavail

RING = Path(__file__).parents[1] / "scenarios" / "data" / "ring-with-chords.csv"
PUBLISHED = [
    ("A path at 0.95", "path:20", "0.37735360253"),
    ("A ring", "cycle:20", "0.73583952494"),
    ("With 1-10 at 0.8 and 5-15 at 0.7", RING, "0.8707, sampled"),
]


def main() -> None:
    print("| Network | Published | netavail |\n| --- | --- | --- |")
    for title, name, published in PUBLISHED:
        scenario = netavail.Scenario(netavail.read_network(name))
        print(f"| {title} | {published} | {netavail.reliability(scenario).reliability} |")
    result = netavail.random_links(scenario, add=4, added_reliability=0.4, repeats=200, seed=1)
    print(f"| And 4 random links at 0.4, redrawn | about 0.91, sampled | {result.reliability} |")
    best, high, low, worst = (result.sets[i].reliability.value for i in (0, 20, -21, -1))
    spread = f"{worst:.3f} to {best:.3f}; four in five from {low:.3f} to {high:.3f}"
    print(f"| And one fixed set of 4; ours are 200 sets | 0.90 to 0.93, sampled | {spread} |")


if __name__ == "__main__":
    main()
