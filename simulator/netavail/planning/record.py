"""The records of `compare` and `sweep`."""

from netavail.measures.options import CHANCES, EXECUTION, REPAIR, shared, switch
from netavail.measures.record import LOAD_MAP, NETWORK_MAP, Argument, Measure

COMPARE = Measure(
    name="compare",
    help="Rank several networks by one measure.",
    function="planning.compare:compare",
    result="planning.compare:Comparison",
    arguments=(Argument("network", "networks"),),
    keywords={
        **shared("measure"),
        "equal": switch("Compare at one capacity and one T_max."),
        **shared("seed"),
        **EXECUTION,
    },
    model=CHANCES | REPAIR,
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
    plots={
        "curve": "several:curve",
        "causes": "several:causes_by_value",
        **LOAD_MAP,
        **NETWORK_MAP,
    },
)
