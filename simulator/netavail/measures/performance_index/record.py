"""The record of `performance-index`."""

from netavail.measures.options import (
    CHANCES,
    EXECUTION,
    SAMPLING,
    Option,
    methods,
    shared,
    sweepable,
)
from netavail.measures.record import CRITICALITY_MAP, NETWORK_MAP, Example, Measure, Ranking

PERFORMANCE_INDEX = Measure(
    name="performance-index",
    help="Expected maximum flow, as a share of the intact one.",
    examples=(
        Example(
            "How much of its flow can one pair expect?",
            "petersen --source 0 --target 7 --capacity 10",
        ),
    ),
    common=("source", "target", "capacity", "reliability"),
    function="measures.performance_index.index:performance_index",
    result="measures.performance_index.result:PerformanceIndex",
    keywords={
        "source": Option("text", "NODE", "Where the flow starts."),
        "target": Option("text", "NODE", "Where the flow ends."),
        **methods("exact", "decomposition", "cutsets", "enumeration", "monte-carlo"),
        **SAMPLING,
        **shared("sweep", "memory_limit"),
        **EXECUTION,
    },
    model=CHANCES,
    required=("source", "target"),
    traffic="never",
    score=Ranking("shortfall", higher_is_better=False),
    sweeps=(*sweepable(CHANCES), "capacity", "default_capacity"),
    plots={"distribution": "static:distribution", **CRITICALITY_MAP, **NETWORK_MAP},
    replay="flows",
)
