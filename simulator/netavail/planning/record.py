"""The records of `compare` and `sweep`."""

from netavail.measures.lifetime.record import SIMULATE
from netavail.measures.options import CHANCES, EXECUTION, REPAIR, Option, shared, switch
from netavail.measures.record import LOAD_MAP, NETWORK_MAP, Argument, Example, Measure

RANK_BY = {
    "rank_by": Option(
        "text",
        "FIGURE",
        "The figure that ranks, or that a sweep shows. Default: the measure's main one; for a "
        "backbone, service_unavailability.",
    )
}

COMPARE = Measure(
    name="compare",
    help="Rank several networks by one measure.",
    topic="planning",
    examples=(
        Example("Which network lasts longest?", "cycle:10 petersen wheel:10 --traffic 5"),
        Example(
            "Which routing keeps one network up the most?",
            "wheel:5 --routing single,ecmp --measure availability --mttf 1y",
        ),
    ),
    common=("measure", "equal", "routing", "traffic", "sweep", "seed", "report"),
    function="planning.compare:compare",
    result="planning.compare:Comparison",
    arguments=(Argument("network", "networks"),),
    keywords={
        **shared("measure"),
        **RANK_BY,
        "equal": switch("Compare at one capacity and one T_max."),
        **shared("sweep", "trace"),
        "every_step": SIMULATE.keywords["every_step"],
        **shared("seed"),
        **EXECUTION,
    },
    model=CHANCES | REPAIR,
    not_from_top=("sweep", "trace", "every_step"),
    inner="simulate",
    passes_keywords=True,
    plots={
        "ranking": "several:ranking",
        "survival": "several:survivals",
        "causes": "several:causes_by_network",
        "differences": "several:differences",
    },
)

# Not a command: it is the option `sweep` of the measure that is swept.
SWEEP = Measure(
    name="sweep",
    help="One measure over a range of one option.",
    result="planning.sweep:Sweep",
    keywords=RANK_BY,
    plots={
        "curve": "several:curve",
        "causes": "several:causes_by_value",
        **LOAD_MAP,
        **NETWORK_MAP,
    },
)
