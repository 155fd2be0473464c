"""The record of `design`."""

from netavail.measures.failures.record import CONTINGENCIES
from netavail.measures.options import EXECUTION, INDEPENDENT_REPAIR, Option, shared, switch
from netavail.measures.record import NETWORK_MAP, Example, Measure

DESIGN = Measure(
    name="design",
    help="The cheapest change that meets a target, with a bound.",
    topic="planning",
    examples=(
        Example(
            "What to buy, so that no single failure fills a link past 80%:",
            "sndlib/polska --preset backbone --capacity 1500 --max-utilisation 80%",
        ),
    ),
    common=(
        "max_utilisation",
        "until",
        "change",
        "traffic_scale",
        "candidates",
        "preset",
        "save",
        "report",
    ),
    function="planning.design.design:design",
    result="planning.design.result:Design",
    keywords={
        "max_utilisation": Option("text", "SHARE", "What no channel may pass. Default: 90%."),
        "until": Option("text", "sla", "Buy until every demand meets its SLA, by the chances."),
        "sla": Option("text", "SHARE", "With --until sla. Default: each demand's own, or 99.99%."),
        "change": Option("names", "capacity,weights,add", "What may change. Default: capacity."),
        "count": Option("text", "K", "The most weights that may change. Default: any number."),
        "by_direction": switch("Let a weight differ by direction; each direction counts."),
        **CONTINGENCIES,
        **shared("candidates"),
        "fresh": switch("Build from no capacity, on the same links."),
        "any_size": switch("Buy capacity in any amount, and not in whole members."),
        "effort": Option("text", "FACTOR", "Multiply the work of searches and bounds. Default: 1."),
        **shared("save", "seed"),
        **EXECUTION,
    },
    model=INDEPENDENT_REPAIR,
    not_from_top=("sla", "change", "count", "candidates"),
    plots={"changes": "maps:changes", "peaks": "failures:peaks", **NETWORK_MAP},
)
