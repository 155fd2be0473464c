"""One small result of every class, each made once."""

from functools import cache
from pathlib import Path

import numpy as np

import netavail
from netavail import Link, Network, Scenario
from netavail.planning.runs import Run, Study

MARKUP = "</script><b>x"
DOLLARS = r"$\oops{$"


def scenario(source="petersen", **options):
    return Scenario(netavail.read_network(source), **options)


@cache
def backbone():
    return scenario(Path(__file__).parents[2] / "scenarios" / "data" / "backbone.xlsx")


@cache
def backbone_failures():
    return netavail.failures(backbone())


def odd_names(**options):
    """A ring with a parallel link, whose names would break careless HTML or Matplotlib."""
    names = [MARKUP, DOLLARS, "_a", "<!--", "$b"]
    links = [Link(a, b) for a, b in zip(names, [*names[1:], MARKUP], strict=True)]
    return Scenario(Network((*links, links[0]), name=f"{DOLLARS}{MARKUP}"), **options)


def _study():
    runs = (Run("life", sample("simulate")), Run(MARKUP, sample("reliability")))
    return Study(name="study", network="petersen", method="monte-carlo", runs=runs)


def _ring(**options):
    return scenario("cycle:5", **options)


MAKERS = {
    "simulate": lambda: netavail.simulate(scenario(), trials=2000, seed=1),
    "replay": lambda: netavail.replay(scenario(), seed=1, trial=3),
    "availability": lambda: netavail.availability(
        scenario(mttf=200, mttr=12), method="monte-carlo", trials=3, seed=1
    ),
    "reliability": lambda: netavail.reliability(
        scenario(reliability=0.85), criterion="service", method="monte-carlo", trials=5000, seed=7
    ),
    "performance-index": lambda: netavail.performance_index(
        scenario(reliability=0.8, capacity=10), source=0, target=7
    ),
    "evaluate": lambda: netavail.evaluate(scenario(), fail=["0-1", "0-4"]),
    "evaluate-batch": lambda: netavail.evaluate(scenario(), np.tri(15, k=-1, dtype=bool)),
    "failures": lambda: netavail.failures(scenario(capacity=12)),
    "diff": lambda: netavail.diff(_ring(mttf=1000), scenario("wheel:5", mttf=1000), seed=1),
    "design": lambda: netavail.design(_ring(routing="ecmp", capacity=8)),
    "catalogue": lambda: netavail.catalogue("geant"),
    "info": lambda: netavail.info(scenario()),
    "compare": lambda: netavail.compare(
        [scenario(), _ring(), scenario("wheel:6")], trials=1000, seed=1
    ),
    "sweep": lambda: netavail.sweep(
        _ring(), "reliability", "0.9,0.99,0.999,1", measure="reliability", criterion="service"
    ),
    "advise": lambda: netavail.advise(_ring(), count=2, method="exact"),
    "convergence": lambda: netavail.convergence(_ring(), trials=10_000, repeats=20, seed=1),
    "polynomial": lambda: netavail.reliability_polynomial(scenario()),
    "random-links": lambda: netavail.random_links(_ring(), add=1, repeats=3, trials=2000, seed=1),
    "states": lambda: netavail.state_table(_ring()),
    "status-errors": lambda: netavail.status_errors(_ring(), flips=8, repeats=200, seed=1),
    "run": _study,
}


@cache
def sample(measure):
    return MAKERS[measure]()
