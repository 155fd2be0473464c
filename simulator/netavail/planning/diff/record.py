"""The record of `diff`."""

from netavail.measures.availability.record import AVAILABILITY
from netavail.measures.failures.record import CONTINGENCIES
from netavail.measures.options import EXECUTION, REPAIR, SAMPLING
from netavail.measures.record import NETWORK_MAP, Argument, Example, Measure

DIFF = Measure(
    name="diff",
    help="What changed between two networks, and what got better or worse.",
    topic="planning",
    examples=(Example("What does closing the ring do?", "path:4 cycle:4 --mttf 1y --kinds links"),),
    common=("kinds", "sla", "traffic", "preset", "report"),
    function="planning.diff.diff:diff",
    result="planning.diff.result:Diff",
    arguments=(
        Argument("old", "network", "The network as it was: a file, a name or a generator."),
        Argument("new", "network", "The network as it is now, or as it is planned."),
    ),
    keywords={
        "kinds": CONTINGENCIES["kinds"],
        "sla": AVAILABILITY.keywords["sla"],
        **SAMPLING,
        **EXECUTION,
    },
    model=REPAIR,
    plots={"changes": "maps:changes", "peaks": "failures:peaks", **NETWORK_MAP},
)
