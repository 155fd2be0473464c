"""States and trials a second beside the peers, threads, memory, and the whole process."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # one core for every contestant

import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial

import numpy as np
import peers
from harness import best_seconds, heading, in_fresh_process, row

import netavail

PEERS = {
    "SciPy (Floyd–Warshall)": peers.scipy_router,
    "SciPy (Dijkstra)": peers.scipy_dijkstra_router,
    "netgraph-core": peers.netgraph_router,
    "NetworkX": peers.networkx_router,
}
DEMO = ["compare", "cycle:10", "petersen", "wheel:10", "--traffic", "5", "--seed", "1"]


def states_a_second(name, is_weighted):
    network = netavail.read_network(name)
    if is_weighted:
        links = [replace(link, weight=round(link.length_km) + 1) for link in network.links]
        network = replace(network, links=links)
    scenario = netavail.Scenario(network, traffic=1, routing="ecmp")
    draws = np.random.default_rng(1).random((20_000, len(network.links)))
    down = draws <= np.sort(draws, axis=1)[:, [1]]
    ours = netavail.evaluate(scenario, down)
    rate = len(down) / best_seconds(lambda: netavail.evaluate(scenario, down))
    rates = {}
    for peer, make in PEERS.items():
        route = make(scenario)
        for state in np.flatnonzero(ours.verdict != "disconnected")[:20]:
            np.testing.assert_allclose(route(down[state]), ours.loads[state], atol=1e-3)
        rates[peer] = 300 / best_seconds(lambda route=route: list(map(route, down[:300])))
    ratio = rate / max(rates.values())
    others = ", ".join(f"{peer} {each:,.0f}" for peer, each in rates.items())
    case = f"States a second, {name}, {'weighted by length' if is_weighted else 'hop count'}"
    row(case, f"{rate:,.0f}: {ratio:.1f}× the fastest of {others}", "10×", ratio >= 10)


def networkx_trials(scenario, trials):
    """The mean time, rerouting only in the steps in which something fails."""
    intact, route = netavail.evaluate(scenario), peers.networkx_router(scenario)
    capacity, total = intact.links[0].capacity, scenario.demand.matrix.sum()
    rng, steps = np.random.default_rng(1), 0
    for _ in range(trials):
        down = np.zeros(len(intact.links), bool)
        while True:
            if (failing := (rng.random(len(down)) < 0.05) & ~down).any():
                down |= failing
                loads = route(down)
                if loads is None or (load := loads.sum(axis=1)).max() >= capacity * (1 - 1e-9):
                    break
                if (load / (capacity - load)).sum() / total > intact.t_max * (1 + 1e-9):
                    break
            steps += 1
    return steps / trials


def trials_a_second():
    scenario = netavail.Scenario(netavail.read_network("petersen"), traffic=5, routing="ecmp")
    run = partial(netavail.simulate, scenario, trials=2_000_000, seed=1, workers=1)
    assert abs(networkx_trials(scenario, 2000) - run().mean_time.value) < 0.25
    ours, peer = (
        2e6 / best_seconds(run),
        1000 / best_seconds(lambda: networkx_trials(scenario, 1000)),
    )
    measured = f"{ours:,.0f}: {ours / peer:,.0f}× NetworkX's {peer:,.0f}"
    row("Trials a second, petersen", measured, "500×", ours / peer >= 500)


def threads():
    network = netavail.read_network("sndlib/germany50")
    scenario = netavail.Scenario(network, reliability=0.999, routing="ecmp")
    run = partial(netavail.simulate, scenario, trials=20_000, seed=1)
    # In turns, so that a slow spell of the machine falls on both.
    turns = [[best_seconds(partial(run, workers=count), 1) for count in (1, 2)] for _ in range(5)]
    one, two = np.min(turns, axis=0)
    measured = f"{one / two:.2f}× one thread's {20_000 / one:,.0f} trials a second"
    row("Two threads, germany50", measured, "1.7×", one / two >= 1.7)


def memory():
    megabytes = float(
        in_fresh_process(
            "import netavail as n, harness\n"
            "n.simulate(n.Scenario(n.read_network('petersen')), trials=10**7)\n"
            "print(harness.peak_megabytes())"
        )
    )
    row("Ten million Petersen trials", f"{megabytes:.0f} MB", "500 MB", megabytes < 500)


def whole_process():
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        for case, words, repeats, limit in (
            ("`--help`", ["--help"], 5, 0.3),
            ("The demo, the first time", DEMO, 1, 20),
            ("The demo, once compiled", DEMO, 3, 2),
        ):
            command = [sys.executable, "-m", "netavail", *words]
            run = partial(subprocess.run, command, env=environment, check=True, capture_output=True)
            seconds = best_seconds(run, repeats)
            row(case, f"{seconds:.2f} s", f"{limit} s", seconds <= limit)


if __name__ == "__main__":
    heading("Routing and the time of correct operation")
    for name in ("sndlib/geant", "sndlib/germany50"):
        for is_weighted in (False, True):
            states_a_second(name, is_weighted)
    trials_a_second()
    threads()
    memory()
    whole_process()
