"""The record of `failures`."""

from netavail.measures.options import EXECUTION, Option, shared
from netavail.measures.picked import DEMAND
from netavail.measures.record import LOAD_MAP, NETWORK_MAP, Example, Measure

CONTINGENCIES = {
    "kinds": Option(
        "names", "KIND,…", "Of links, bundles, nodes, groups and sites. Default: all but sites."
    ),
    "depth": Option("text", "0|1|2", "How many fail at once. Default: 1."),
}

FAILURES = Measure(
    name="failures",
    help="Every failure, worst first: what is lost, dropped and late.",
    examples=(
        Example("Which failure hurts most?", "sndlib/polska --preset backbone --capacity 1500"),
        Example("Is it safe to take a link out?", "petersen --capacity 20 --fail 0-1"),
    ),
    common=("fail", "kinds", "depth", "traffic", "capacity", "preset", "require", "report"),
    function="measures.failures.failures:failures",
    result="measures.failures.result:Failures",
    keywords={
        **CONTINGENCIES,
        **shared("fail", "trace"),
        **DEMAND,
        **EXECUTION,
    },
    plots={
        "losses": "failures:losses",
        "utilisation": "failures:utilisation",
        "worst": "maps:worst",
        **LOAD_MAP,
        **NETWORK_MAP,
    },
)
