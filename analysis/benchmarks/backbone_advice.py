"""Advice on the backbone workbook's service, at 30% growth, among 25 candidates."""

import random
import time
from pathlib import Path

from harness import heading, row

import netavail

WORKBOOK = Path(__file__).parents[2] / "scenarios" / "data" / "backbone.xlsx"


def advice():
    network, rng = netavail.read_network(WORKBOOK), random.Random(1)
    bundles = rng.sample(list(network.bundle_members), 15)
    candidates = [{"change": "upgrade", "component": name} for name in bundles]
    candidates += [rng.sample(network.nodes, 2) for _ in range(10)]
    scenario = netavail.Scenario(network, traffic_scale=1.3)
    netavail.advise(scenario, candidates=candidates[:1], seed=1)  # compiles the kernels
    started = time.process_time()
    found = netavail.advise(scenario, candidates=candidates, seed=1, workers=1)
    seconds = time.process_time() - started
    measured = f"{found.plan[0].change} {found.plan[0].component} in {seconds:.1f} s on one core"
    row("The best of 25 changes for service_unavailability", measured, "20 s", seconds <= 20)


if __name__ == "__main__":
    heading("Advice on a backbone")
    advice()
