"""The record of `advise`."""

from netavail.measures.options import (
    CHANCES,
    CRITERION,
    EXECUTION,
    INDEPENDENT_REPAIR,
    Option,
    shared,
)
from netavail.measures.record import MAPS, Example, Measure
from netavail.planning.record import RANK_BY

ADVISE = Measure(
    name="advise",
    help="Weak points, the worst case, and what to change.",
    topic="planning",
    examples=(
        Example(
            "The two best changes, saved as a new network:", "cycle:6 --count 2 --save better.csv"
        ),
        Example("What raises availability most?", "cycle:6 --measure availability --mttf 1y"),
    ),
    common=("measure", "change", "count", "budget", "candidates", "save", "report"),
    function="planning.advice.advise:advise",
    result="planning.advice.result:Advice",
    keywords={
        **shared("measure"),
        **RANK_BY,
        **CRITERION,
        "change": Option("names", "add,upgrade,harden", "What to consider. Default: all three."),
        "count": Option(
            "text", "K", "How many changes to plan. Default: 1, or as the budget buys."
        ),
        **shared("candidates"),
        "budget": Option("text", "COST", "The most that the changes may cost."),
        **shared("fail", "save", "method", "trials", "seed"),
        **EXECUTION,
    },
    model=CHANCES | INDEPENDENT_REPAIR,
    not_from_top=("fail",),
    inner="simulate",
    plots={
        "gains": "advice:gains",
        "plan": "maps:plan",
        "importance": "advice:importance",
        "worst-case": "advice:worst_case",
        **MAPS,
    },
)
