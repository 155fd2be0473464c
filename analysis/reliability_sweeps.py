"""Reliability against p, beside three published tables.

R. Jhaveri's and C. R. Vysyaraju's CS 6385 reports, and K. M. Pitchikala, IJSR 10(6), 2021.
Run: python analysis/reliability_sweeps.py
"""

import math
from pathlib import Path

import netavail

EIGHT_NODES = Path(__file__).parents[1] / "scenarios" / "data" / "eight-nodes.csv"
DIGITS = "2021455516"  # the paper also prints ...519 once, which does not give its table

JHAVERI = {0.05: "0.00063066254141", 0.5: "0.7109375", 0.85: "0.99739453609"}
PITCHIKALA = {0.05: "0.00033146557037", 0.5: "0.5242919921875", 0.9: "0.99824763829806"}
VYSYARAJU = {0.05: "0.3104", 0.25: "0.6502", 0.5: "0.7852", 0.9: "0.9971"}


def table(
    title: str, scenario: netavail.Scenario, name: str, published: dict[float, str], **options: str
) -> None:
    swept = netavail.sweep(scenario, name, list(published), measure="reliability", **options)
    print(f"\n{title}\n\n| p | Published | netavail |\n| --- | --- | --- |")
    for point, figure in zip(swept.points, published.values(), strict=True):
        print(f"| {point.value} | {figure} | {point.result.reliability.value:.14g} |")


def main() -> None:
    complete = netavail.Scenario(netavail.read_network("complete:5"))
    table("Jhaveri: five nodes, every link at p", complete, "reliability", JHAVERI)
    exponents = [math.ceil(int(digit) / 3) for digit in DIGITS]
    powers = complete.replace(reliability_powers=exponents)
    table(
        "Pitchikala: link i at p to the power ceil(digit i / 3)", powers, "reliability", PITCHIKALA
    )
    table(
        "Vysyaraju: the survivors of eight nodes, each at p, to the report's four digits",
        netavail.Scenario(netavail.read_network(EIGHT_NODES)),
        "node_reliability",
        VYSYARAJU,
        criterion="survivors",
    )


if __name__ == "__main__":
    main()
