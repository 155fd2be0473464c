"""The records of the experiments."""

from netavail.measures.options import CHANCES, CRITERION, EXECUTION, SAMPLING, Option, shared
from netavail.measures.record import MAPS, NETWORK_MAP, Measure, Ranking

POLYNOMIAL = Measure(
    name="polynomial",
    help="Exact counts of the reliability polynomial.",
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
    function="measures.experiments.convergence:convergence",
    result="measures.experiments.convergence:Convergence",
    keywords=shared("trials", "repeats") | CRITERION | shared("seed") | EXECUTION,
    model=CHANCES,
    traffic="by criterion",
    plots={"error": "static:error", "estimates": "static:estimates", **MAPS},
    replay="draws",
)
