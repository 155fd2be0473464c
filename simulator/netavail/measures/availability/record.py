"""The record of `availability`."""

from netavail.measures.options import EXECUTION, REPAIR, SAMPLING, Option, shared, sweepable
from netavail.measures.picked import DEMAND
from netavail.measures.record import MAPS, Example, Measure, Ranking

AVAILABILITY = Measure(
    name="availability",
    help="Availability with repair, for the network and each demand.",
    examples=(
        Example(
            "Links that fail once a year, and take 8 hours to mend:", "petersen --mttf 1y --mttr 8h"
        ),
        Example(
            "Can one demand be promised 99.9%? Links fail by their length:",
            "sndlib/polska --demand Gdansk,Krakow --sla 99.9%",
        ),
    ),
    common=("mttf", "mttr", "sla", "demand", "traffic", "capacity", "preset", "seed", "report"),
    function="measures.availability.availability:availability",
    result="measures.availability.result:Availability",
    keywords={
        "sla": Option(
            "text", "SHARE", "The availability to meet. Default: each demand's own, or 99.99%."
        ),
        **DEMAND,
        **shared("fail"),
        **shared("method", "engine"),
        **SAMPLING,
        **shared("horizon"),
        "states": Option("text", "N", "How many of the likeliest states `bounded` sums."),
        "per_demand": Option("toggle", "", "Follow each demand's availability. Default: on."),
        **shared("sweep", "trace", "memory_limit"),
        **EXECUTION,
    },
    model=REPAIR,
    not_from_top=("fail",),
    score=Ranking("unavailability", higher_is_better=False),
    sweeps=sweepable(REPAIR),
    plots={
        "causes": "trials:downtime",
        "demands": "trials:demands",
        "delay": "trials:delay",
        **MAPS,
    },
    replay="hours",
)
