"""Static reliability against its targets, beside Graphillion, RePyability and NetworkX.

Each exact solve has a process of its own, once compiled; ours includes the search for an order.
Times are CPU seconds, so threads gain nothing. The Topology Zoo's files are not shipped, so:

    python analysis/benchmarks/static_reliability.py [Cogentco.gml] [Kdl.gml]
"""

import json
import math
import os
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
from harness import heading, in_fresh_process, peak_megabytes, row

import netavail
from netavail.formats.catalogue import catalogue_names

ZOO = {"Cogentco": 0.721695772799, "Kdl": 0.419927532266}  # at 0.99, by Graphillion


class Run(NamedTuple):
    value: float
    seconds: float
    megabytes: float  # working memory: the rise of the process's peak

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.megabytes:,.0f} MB"


def measured(work: Callable[[], float]) -> Run:
    before, started = peak_megabytes(), time.process_time()
    value = work()
    return Run(value, time.process_time() - started, peak_megabytes() - before)


def scenario_of(name: str) -> netavail.Scenario:
    """Links at 0.9; those of a complete graph are unequal."""
    network = netavail.read_network(name)
    unequal = np.random.default_rng(1).uniform(0.1, 0.6, len(network.links))
    return netavail.Scenario(network, reliability=unequal if "complete" in name else 0.9)


def numbered_links(name: str) -> dict[tuple[int, int], float]:
    scenario = scenario_of(name)
    ends = (scenario.network.ends + 1).tolist()
    return dict(zip(map(tuple, ends), scenario.chances.up.tolist(), strict=False))


def exactly(scenario: netavail.Scenario, terminals: tuple[int, int] | None = None) -> float:
    return netavail.reliability(scenario, terminals=terminals, method="exact").reliability.value


def warm_up() -> None:
    exactly(scenario_of("grid:4x4"))
    exactly(scenario_of("complete:8"))


def by_netavail(name: str, terminals: tuple[int, int] | None = None) -> Run:
    warm_up()
    return measured(lambda: exactly(scenario_of(name), terminals))


def by_graphillion(name: str, traversal: str) -> Run:
    from graphillion import GraphSet

    links = numbered_links(name)

    def solve() -> float:
        GraphSet.set_universe(list(links), traversal=traversal, source=1)
        return GraphSet.reliability(links, sorted({node for link in links for node in link}))

    return measured(solve)


def by_repyability(name: str, terminals: tuple[int, int]) -> Run:
    from repyability import Network

    links = {f"{a}-{b}": (a - 1, b - 1, 1 - p) for (a, b), p in numbered_links(name).items()}
    return measured(lambda: float(Network(links, *terminals).sf()))


def alone(solver: Callable[..., Run], *arguments: object, repeats: int = 2) -> Run:
    """The quickest of a few runs, each in a fresh process."""
    call = f"static_reliability.{solver.__name__}(*{arguments!r})"
    code = f"import json, static_reliability; print(json.dumps({call}))"
    runs = [Run(*json.loads(in_fresh_process(code))) for _ in range(repeats)]
    return min(runs, key=lambda run: run.seconds)


def beside(case: str, ours: Run, peer: str, theirs: Run, speed: int, memory: float = 0) -> None:
    ratio, share = theirs.seconds / ours.seconds, ours.megabytes / max(theirs.megabytes, 1)
    text, target = f"{ours}; {peer} {theirs}: {ratio:,.1f}× the speed", f"{speed}× the speed"
    is_met = ratio >= speed and math.isclose(ours.value, theirs.value, rel_tol=1e-9)
    if memory:
        text, target = f"{text} in {share:.0%} of the memory", f"{target} in {memory:.0%}"
        is_met &= share <= memory
    row(case, text, target, is_met)


def exact_targets() -> None:
    name = "grid:12x12"
    beside(
        name, alone(by_netavail, name), "Graphillion", alone(by_graphillion, name, "bfs"), 2, 0.25
    )
    large = alone(by_netavail, "grid:14x14", repeats=1)
    row("grid:14x14", str(large), "4 GB", large.megabytes < 4000)
    name = "complete:15"
    theirs = alone(by_graphillion, name, "as-is", repeats=1)
    beside(f"{name}, unequal links", alone(by_netavail, name), "Graphillion", theirs, 50)
    corners = ("grid:10x10", (0, 99))
    theirs = alone(by_repyability, *corners)
    beside("grid:10x10, two corners", alone(by_netavail, *corners), "RePyability", theirs, 2)


def catalogue_target() -> None:
    names = [name for name in catalogue_names() if name.startswith(("sndlib/", "topozoo/"))]
    times = {name: measured(lambda n=name: exactly(scenario_of(n))).seconds for name in names}
    slowest = max(times, key=times.__getitem__)
    text = f"slowest {times[slowest]:.3f} s ({slowest}); all in {sum(times.values()):.1f} s"
    row(
        f"{len(names)} SNDlib and Zoo graphs, reading included",
        text,
        "1 s each",
        times[slowest] < 1,
    )


def zoo_target(path: Path) -> None:
    if not path.is_file() or path.stem not in ZOO:
        row(str(path), f"skipped: it must be a file of {' or '.join(ZOO)}")
        return
    run = measured(
        lambda: exactly(netavail.Scenario(netavail.read_network(path), reliability=0.99))
    )
    is_met = run.seconds < 3 and abs(run.value - ZOO[path.stem]) < 1e-11
    row(f"{path.stem}, reading included", f"{run.value:.12f} in {run.seconds:.3f} s", "3 s", is_met)


def networkx_loop(trials: int) -> float:
    ring, joined = nx.cycle_graph(20), 0
    for _ in range(trials):
        graph = nx.empty_graph(20)
        graph.add_edges_from(link for link in ring.edges if random.random() < 0.95)
        joined += nx.is_connected(graph)
    return joined / trials


def monte_carlo_target() -> None:
    ring = netavail.Scenario(netavail.read_network("cycle:20"), reliability=0.95)

    def sample(trials: int) -> float:
        result = netavail.reliability(ring, method="monte-carlo", trials=trials, workers=1)
        return result.reliability.value

    sample(1)
    ours = 10**8 / measured(lambda: sample(10**8)).seconds
    theirs = 30_000 / measured(lambda: networkx_loop(30_000)).seconds
    text = f"{ours:,.0f} trials a second; NetworkX {theirs:,.0f}: {ours / theirs:,.0f}×"
    row("Monte Carlo, cycle:20", text, "1,000×", ours >= 1000 * theirs)


def rare_target(
    name: str, q: float, error: float, limit: int, terminals: tuple[int, int] | None = None
) -> None:
    scenario = netavail.Scenario(netavail.read_network(name), reliability=1 - q)
    options = {"method": "rare-event", "terminals": terminals, "seed": 1, "workers": 1}
    netavail.reliability(scenario, trials=1, **options)
    started = time.process_time()
    found = netavail.reliability(scenario, precision=1.9 * error, **options).unreliability
    seconds, reached = time.process_time() - started, found.stderr / found.value
    row(
        f"Rare events, {name}{f', terminals {terminals}' if terminals else ''}, q = {q:g}",
        f"{found}: a standard error of {reached:.2%} in {seconds:.2f} s",
        f"{error:.0%} in {limit} s",
        reached <= error and seconds <= limit,
    )


def main() -> None:
    os.environ["OMP_NUM_THREADS"] = "1"  # Graphillion's idle threads would count as CPU time
    heading("Static reliability, one core")
    warm_up()
    exact_targets()
    catalogue_target()
    for path in sys.argv[1:]:
        zoo_target(Path(path))
    monte_carlo_target()
    rare_target("dodecahedron", 1e-6, 0.01, 5)
    rare_target("dodecahedron", 1e-6, 0.01, 5, terminals=(0, 15))
    rare_target("grid:30x30", 1e-4, 0.05, 60)


if __name__ == "__main__":
    main()
