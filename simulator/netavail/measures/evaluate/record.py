"""The records of `evaluate`, for one state and for many."""

from netavail.measures.options import CHANCES, shared
from netavail.measures.picked import DEMAND
from netavail.measures.record import LOAD_MAP, NETWORK_MAP, Example, Measure, Ranking

EVALUATE = Measure(
    name="evaluate",
    help="One state's loads, delay and verdict.",
    examples=(
        Example("The loads with one link down:", "petersen --traffic 5 --fail 0-1"),
        Example(
            "One demand's paths and latency:", "sndlib/polska --routing ecmp --demand Gdansk,Krakow"
        ),
    ),
    common=("fail", "demand", "traffic", "capacity", "routing", "report"),
    function="measures.evaluate.evaluate:evaluate",
    result="measures.evaluate.result:Evaluation",
    keywords=shared("fail", "sweep") | DEMAND,
    model=CHANCES,
    score=Ranking("max_utilisation", higher_is_better=False),
    sweeps=(),
    plots={**LOAD_MAP, "utilisation": "states:utilisation", **NETWORK_MAP},
)

EVALUATE_BATCH = Measure(
    name="evaluate-batch",
    help="The verdicts of many states.",
    result="measures.evaluate.result:Evaluations",
    plots={"verdicts": "states:verdicts", "delay": "states:delay", **NETWORK_MAP},
)
