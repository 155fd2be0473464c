"""The records of `simulate` and `replay`."""

from dataclasses import replace

from netavail.measures.options import (
    CHANCES,
    EXECUTION,
    SAMPLING,
    Option,
    methods,
    output,
    shared,
    sweepable,
    switch,
)
from netavail.measures.record import MAPS, Example, Measure, Ranking

SIMULATE = Measure(
    name="simulate",
    help="Mean time of correct operation, its causes, and delay traces.",
    examples=(
        Example(
            "How many steps does it work, if each link survives a step with chance 0.99?",
            "petersen --traffic 5 --reliability 0.99",
        ),
        Example(
            "To within 1%, and with a report:", "petersen --precision 1% --report petersen.html"
        ),
    ),
    common=("traffic", "capacity", "reliability", "t_max", "precision", "seed", "report"),
    function="measures.lifetime.simulate:simulate",
    result="measures.lifetime.result:Lifetime",
    keywords={
        **methods("exact", "monte-carlo"),
        **shared("engine"),
        **SAMPLING,
        **shared("horizon", "sweep", "trace"),
        "every_step": replace(switch("Give the trace a row for every step."), is_for_one_run=True),
        "per_trial": output(
            "Each trial's time and cause, as .csv or .parquet.", ".csv", ".parquet"
        ),
        **shared("memory_limit"),
        **EXECUTION,
    },
    model=CHANCES,
    score=Ranking("mean_time", higher_is_better=True),
    sweeps=sweepable(CHANCES),
    plots={
        "survival": "trials:survival",
        "causes": "trials:causes",
        "delay": "trials:delay",
        "culprits": "trials:culprits",
        **MAPS,
    },
    replay="steps",
)

REPLAY = Measure(
    name="replay",
    help="One trial of simulate, from its seed and number.",
    examples=(
        Example(
            "Trial 42 of a run with seed 1, failure by failure:", "petersen --seed 1 --trial 42"
        ),
    ),
    common=("seed", "trial"),
    function="measures.lifetime.simulate:replay",
    result="measures.lifetime.result:Replay",
    keywords={
        **shared("seed"),
        "trial": Option("text", "N", "The trial's number, from 0."),
        **shared("horizon", "engine"),
    },
    model=CHANCES,
    required=("seed", "trial"),
    score=Ranking("time", higher_is_better=True),
    plots={"delay": "trials:delay", **MAPS},
    replay="steps",
)
