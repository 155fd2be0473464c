"""The bridge example of Shin, Lee and Koh, beside each of netavail's methods.

The paper is "An Algorithm for Performance Index of Telecommunications Network"; it numbers the
links as scenarios/data/bridge.csv lists them. Run: python analysis/bridge_index.py
"""

from pathlib import Path

import netavail

BRIDGE = Path(__file__).parents[1] / "scenarios" / "data" / "bridge.csv"
PUBLISHED = {
    "Minimal cutsets": "{1,2} {4,5} {1,3,5} {2,3,4}",
    "Minimal paths": "{1,4} {2,5} {1,3,5} {2,3,4}",
    "Maximum capacity": "7",
    "Performance index": "0.854781",
}


def main() -> None:
    network = netavail.read_network(BRIDGE)
    number = {f"{k.source}-{k.target}": str(at) for at, k in enumerate(network.links, 1)}

    def numbered(sets: tuple[tuple[str, ...], ...]) -> str:
        return " ".join("{" + ",".join(number[name] for name in links) + "}" for links in sets)

    scenario = netavail.Scenario(network)
    results = {
        method: netavail.performance_index(scenario, source="s", target="t", method=method, seed=1)
        for method in ("cutsets", "enumeration", "decomposition", "monte-carlo")
    }
    ours = results["cutsets"]
    figures = (
        numbered(ours.cutsets),
        numbered(ours.paths),
        f"{ours.max_capacity:g}",
        ours.performance_index,
    )
    print("| | Published | netavail, by cutsets |\n| --- | --- | --- |")
    for (name, published), figure in zip(PUBLISHED.items(), figures, strict=True):
        print(f"| {name} | {published} | {figure} |")
    print("\n| Method | Performance index | Expected capacity |\n| --- | --- | --- |")
    for method, result in results.items():
        print(f"| {method} | {result.performance_index} | {result.expected_capacity} |")
    print("\n| Capacity | Probability |\n| --- | --- |")
    for level in ours.distribution:
        print(f"| {level.capacity:g} | {level.probability} |")


if __name__ == "__main__":
    main()
