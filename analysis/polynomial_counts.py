"""Exact counts of the reliability polynomial, beside published ones.

Run: python analysis/polynomial_counts.py
"""

from pathlib import Path

import netavail

EIGHT_NODES = Path(__file__).parents[1] / "scenarios" / "data" / "eight-nodes.csv"
GRIDS = {2: 5, 3: 431, 4: 555195, 5: 10286937043}  # OEIS A359992
# Nodes 0 and 15 of the dodecahedron, from the counts in rohan-shah/networkReliability.
DODECAHEDRON = {0.9: 2.8796012533933e-3, 0.999: 2.0060180892154e-9, 0.999999: 2.000006000018e-18}


def polynomial(network: str | Path, **options: object):
    scenario = netavail.Scenario(netavail.read_network(network))
    return netavail.reliability_polynomial(scenario, **options)


def main() -> None:
    print("| Figure | Published | netavail |\n| --- | --- | --- |")
    for n, published in GRIDS.items():
        ours = sum(polynomial(f"grid:{n}x{n}").counts)
        print(f"| Joined sets of links of the {n}x{n} grid | {published} | {ours} |")
    dodecahedron = polynomial("dodecahedron", terminals=(0, 15))
    for p, published in DODECAHEDRON.items():
        ours = dodecahedron.unreliability_at(p)
        print(f"| Dodecahedron, unreliability at p = {p} | {published:.13e} | {ours:.13e} |")
    print(f"\n{dodecahedron.summary()}")
    sizes = polynomial(EIGHT_NODES, criterion="survivors").counts[1:]
    print(f"Vysyaraju's eight nodes have these joined sets, by size from 1: {sizes}.")


if __name__ == "__main__":
    main()
