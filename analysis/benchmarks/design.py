"""`design` on one core: the backbone's plans, fresh builds, and the search for weights.

    python analysis/benchmarks/design.py [Geant2012.graph Renater2010.graph]

The files are REPETITA's, each with its NAME.0000.demands beside it. Times are processor seconds for
the whole call, with its bound, once the kernels are compiled.
"""

import sys
import time
from pathlib import Path

from harness import heading, row

import netavail
from netavail import Design, Scenario

BACKBONE = Path(__file__).parents[2] / "scenarios/data/backbone.xlsx"
TOTAL_CAPACITY = {"polska": (20_092.5, 25_907.75), "nobel-us": (9587.8, 12_047.3333)}
# What REPETITA's tabu search reaches in 10 s: its peak, and how many weights it changes.
TABU = {"Geant2012": (1.0466, 25), "Renater2010": (1.0345, 32)}
SEEDS = (1, 2, 3)


def timed(scenario: Scenario, **options: object) -> tuple[Design, float]:
    started = time.process_time()
    found = netavail.design(scenario, workers=1, **options)
    return found, time.process_time() - started


def worst_of_seeds(scenario: Scenario, **options: object) -> tuple[Design, float]:
    runs = [timed(scenario, seed=seed, **options) for seed in SEEDS]
    return max((found for found, _ in runs), key=lambda f: f.gap), max(t for _, t in runs)


def backbone() -> None:
    scenario = Scenario(netavail.read_network(BACKBONE), traffic_scale=1.3)
    timed(scenario, change="capacity,weights", effort=0.001)  # compiles
    found, seconds = timed(scenario)
    measured = f"{found.total_cost:,.0f} in {seconds:.1f} s; bound {found.bound:,.0f}"
    row("backbone, 30% growth, capacity", measured, "19,940", found.total_cost == 19_940)
    found, seconds = worst_of_seeds(scenario, change="capacity,weights", count=3)
    is_met = found.total_cost <= 15_340 and seconds <= 30
    measured = f"{found.total_cost:,.0f} in {seconds:.1f} s"
    row("the same, with three weights", measured, "15,340 in 30 s", is_met)


def fresh_builds() -> None:
    for name, known in TOTAL_CAPACITY.items():
        scenario = Scenario(netavail.read_network(f"sndlib/{name}"), preset="backbone")
        found, seconds = timed(scenario, fresh=True, kinds="links", max_utilisation=1)
        figures = (found.bound, found.total_cost)
        row(
            f"{name}, fresh: bound and plan",
            "{:,.2f} and {:,.2f} in {:.1f} s".format(*figures, seconds),
            "{:,.2f} and {:,.2f}".format(*known),
            all(abs(ours - theirs) < 0.01 for ours, theirs in zip(figures, known, strict=True)),
        )


def intact_weights(file: Path) -> None:
    traffic = netavail.read_traffic(file.with_suffix(".0000.demands"))
    scenario = Scenario(netavail.read_network(file), traffic=traffic, routing="ecmp")
    options = {"change": "weights", "by_direction": True, "depth": 0}
    found, seconds = worst_of_seeds(scenario, **options)
    measured = f"{found.after.max_utilisation:.4f}, a gap of {found.gap:.2%}, in {seconds:.1f} s"
    row(f"{file.stem}, any changes", measured, "1% in 2 s", found.gap <= 0.01 and seconds <= 2)
    if file.stem in TABU:
        peak, count = TABU[file.stem]
        found, seconds = worst_of_seeds(scenario, count=count, **options)
        row(
            f"{file.stem}, {count} changes",
            f"{found.after.max_utilisation:.4f} in {seconds:.1f} s",
            f"under {peak} in 2 s",
            found.after.max_utilisation < peak and seconds <= 2,
        )


def weights_over_failures() -> None:
    scenario = Scenario(netavail.read_network("sndlib/germany50"), preset="backbone", capacity=300)
    found, seconds = timed(scenario, change="weights", by_direction=True, kinds="links", seed=1)
    measured = f"a gap of {found.gap:.2%} in {seconds:.0f} s"
    is_met = found.gap <= 0.05 and seconds <= 60
    row("germany50, every link failure", measured, "5% in 60 s", is_met)


def main(*files: str) -> None:
    heading(f"Design; with weights, the worst of {len(SEEDS)} seeds")
    backbone()
    fresh_builds()
    for file in files:
        intact_weights(Path(file))
    weights_over_failures()


if __name__ == "__main__":
    main(*sys.argv[1:])
