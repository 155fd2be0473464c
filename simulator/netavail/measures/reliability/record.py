"""The record of `reliability`."""

from netavail.measures.options import CHANCES, CRITERION, EXECUTION, SAMPLING, shared, sweepable
from netavail.measures.record import MAPS, Measure, Ranking

RELIABILITY = Measure(
    name="reliability",
    help="The chance that the network works in one draw.",
    function="measures.reliability.reliability:reliability",
    result="measures.reliability.reliability:Reliability",
    keywords=CRITERION | shared("method") | SAMPLING | shared("sweep", "memory_limit") | EXECUTION,
    model=CHANCES,
    traffic="by criterion",
    score=Ranking("unreliability", higher_is_better=False),
    sweeps=sweepable(CHANCES),
    plots={"unreliability": "static:unreliability", "running": "static:running", **MAPS},
    replay="draws",
)
