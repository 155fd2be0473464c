"""The performance index against its targets, with seeded unequal capacities, for every pair.

Times are for one call, once compiled. Run: python analysis/benchmarks/flow_index.py
"""

import statistics
from functools import partial
from itertools import combinations

import numpy as np
from harness import best_seconds, heading, row

import netavail


def unequal(name: str, reliability: float) -> netavail.Scenario:
    """Capacities from 10 to 100 with two decimals, so that hardly two cuts tie."""
    network = netavail.read_network(name)
    capacity = np.random.default_rng(1).uniform(10, 100, len(network.links)).round(2)
    return netavail.Scenario(network, reliability=reliability, capacity=capacity.tolist())


def every_pair(case: str, scenario: netavail.Scenario, limit: float | None, **options) -> None:
    """Time each pair of nodes, and check that each answer is as tight as was asked."""
    seconds, results = {}, []

    def solve(source: str, target: str) -> None:
        results.append(
            netavail.performance_index(scenario, source=source, target=target, **options)
        )

    pairs = list(combinations(scenario.network.nodes, 2))
    solve(*pairs[0])  # compiles
    for pair in pairs:
        seconds[pair] = best_seconds(partial(solve, *pair), repeats=1)
    slowest = max(seconds, key=seconds.__getitem__)
    widest = max(result.performance_index.precision for result in results)
    measured = (
        f"median {statistics.median(seconds.values()):.3f} s; "
        f"slowest {seconds[slowest]:.3f} s ({' to '.join(slowest)})"
    )
    if widest:
        measured += f"; widest bounds ±{100 * widest:.4f}%"
    is_met = None
    if limit:
        is_met = seconds[slowest] <= limit and widest <= options.get("precision", 0)
    row(f"{case}, all {len(pairs):,} pairs", measured, f"{limit:g} s" if limit else "", is_met)


def main() -> None:
    heading("Performance index")
    for name in ("polska", "nobel-us"):
        every_pair(f"{name} at 0.9, exact", unequal(f"sndlib/{name}", 0.9), 1, method="exact")
    germany = unequal("sndlib/germany50", 0.99)
    case = "germany50 at 0.99, guaranteed within 0.1%"
    every_pair(case, germany, 60, method="decomposition", precision=1e-3)
    every_pair("polska at 0.9, cutsets", unequal("sndlib/polska", 0.9), None, method="cutsets")
    ends = {"source": "Hamburg", "target": "Muenchen"}
    sample = partial(netavail.performance_index, germany, method="monte-carlo", workers=1, **ends)
    seconds = best_seconds(partial(sample, trials=10**6, seed=1))
    row("germany50 at 0.99, Monte Carlo on one core", f"{10**6 / seconds:,.0f} trials a second")


if __name__ == "__main__":
    main()
