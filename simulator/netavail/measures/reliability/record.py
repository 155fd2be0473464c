"""The record of `reliability`."""

from netavail.measures.options import (
    CHANCES,
    CRITERION,
    EXECUTION,
    SAMPLING,
    methods,
    shared,
    sweepable,
)
from netavail.measures.record import MAPS, Example, Measure, Ranking

RELIABILITY = Measure(
    name="reliability",
    help="The chance of being connected, or Pr[T < T_max].",
    examples=(
        Example("The chance that all nodes are joined:", "petersen --reliability 0.9"),
        Example(
            "Pr[T < T_max], the chance that the mean delay is within its limit:",
            "petersen --criterion service --t-max 0.15",
        ),
    ),
    common=("reliability", "criterion", "terminals", "t_max", "method", "sweep"),
    function="measures.reliability.reliability:reliability",
    result="measures.reliability.reliability:Reliability",
    keywords={
        **CRITERION,
        **methods("exact", "enumeration", "frontier", "subsets", "monte-carlo", "rare-event"),
        **SAMPLING,
        **shared("sweep", "memory_limit"),
        **EXECUTION,
    },
    model=CHANCES,
    traffic="by criterion",
    score=Ranking("unreliability", higher_is_better=False),
    sweeps=sweepable(CHANCES),
    plots={"unreliability": "static:unreliability", "running": "static:running", **MAPS},
    replay="draws",
)
