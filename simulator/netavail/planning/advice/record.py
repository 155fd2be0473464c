"""The record of `advise`."""

from netavail.measures.options import (
    CHANCES,
    CRITERION,
    EXECUTION,
    INDEPENDENT_REPAIR,
    Option,
    shared,
)
from netavail.measures.record import MAPS, Measure
from netavail.planning.record import RANK_BY

ADVISE = Measure(
    name="advise",
    help="Weak points, the worst case, and what to change.",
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
