"""The records of the experiments."""

from netavail.measures.options import CHANCES, CRITERION, EXECUTION, SAMPLING, Option, shared
from netavail.measures.record import MAPS, NETWORK_MAP, Example, Measure, Ranking

POLYNOMIAL = Measure(
    name="polynomial",
    help="Exact counts of the reliability polynomial.",
    topic="coursework",
    examples=(Example("How many sets of links keep it connected?", "petersen"),),
    common=("criterion", "terminals", "over"),
    function="measures.experiments.polynomial:reliability_polynomial",
    result="measures.experiments.polynomial:Polynomial",
    keywords={
        **CRITERION,
        "over": Option("text", "links|nodes", "What the polynomial counts."),
        **shared("memory_limit"),
    },
    model=CHANCES,
    traffic="by criterion",
    plots={"curve": "static:polynomial", "counts": "static:counts", **NETWORK_MAP},
)

STATES = Measure(
    name="states",
    help="List every state, with its chance and verdict.",
    topic="coursework",
    examples=(Example("The truth table of a ring:", "cycle:4 --reliability 0.9"),),
    common=("reliability", "criterion", "terminals"),
    function="measures.experiments.states:state_table",
    result="measures.experiments.states:StateTable",
    keywords=CRITERION,
    model=CHANCES,
    traffic="by criterion",
    score=Ranking("unreliability", higher_is_better=False),
    plots={"failures": "states:failures", **MAPS},
    replay="draws",
)

STATUS_ERRORS = Measure(
    name="status-errors",
    help="Reliability when random states' verdicts are flipped.",
    topic="coursework",
    examples=(
        Example("With up to 10 wrong verdicts:", "complete:5 --reliability 0.85 --flips 10"),
    ),
    common=("flips", "repeats", "reliability"),
    function="measures.experiments.status_errors:status_errors",
    result="measures.experiments.status_errors:StatusErrors",
    keywords={
        "flips": Option("text", "K", "The most verdicts to flip. Default: 20."),
        **shared("repeats"),
        **CRITERION,
        **shared("seed"),
        **EXECUTION,
    },
    model=CHANCES,
    traffic="by criterion",
    score=Ranking("with_errors", higher_is_better=True),
    plots={"flips": "static:flips", **NETWORK_MAP},
    replay="draws",
)

RANDOM_LINKS = Measure(
    name="random-links",
    help="Reliability with random links added.",
    topic="coursework",
    examples=(Example("What are two more links worth?", "cycle:10 --add 2"),),
    common=("add", "added_reliability", "reliability"),
    function="measures.experiments.random_links:random_links",
    result="measures.experiments.random_links:RandomLinks",
    keywords={
        "add": Option("text", "K", "How many random links to add. Default: 1."),
        "added_reliability": Option("text", "CHANCE", "Of each added link. Default: the median."),
        **shared("repeats"),
        **CRITERION,
        **SAMPLING,
        **EXECUTION,
    },
    model=CHANCES,
    traffic="by criterion",
    score=Ranking("unreliability", higher_is_better=False),
    plots={"unreliability": "static:random_links", **NETWORK_MAP},
)

CONVERGENCE = Measure(
    name="convergence",
    help="Monte Carlo error against the number of trials.",
    topic="coursework",
    examples=(
        Example(
            "How the error falls with more trials:", "petersen --reliability 0.8 --plot error.png"
        ),
    ),
    common=("trials", "repeats", "reliability", "plot"),
    function="measures.experiments.convergence:convergence",
    result="measures.experiments.convergence:Convergence",
    keywords=shared("trials", "repeats") | CRITERION | shared("seed") | EXECUTION,
    model=CHANCES,
    traffic="by criterion",
    plots={"error": "static:error", "estimates": "static:estimates", **MAPS},
    replay="draws",
)
