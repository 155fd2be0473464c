"""The one list of measures, in the order of `--help`."""

from collections.abc import Callable, Iterable
from typing import Literal, TypedDict

from netavail.measures import options
from netavail.measures.record import Measure
from netavail.model.errors import one_of
from netavail.model.lookup import look_up

_RECORDS = (
    "measures.lifetime.record:SIMULATE",
    "planning.record:COMPARE",
    "measures.evaluate.record:EVALUATE",
    "measures.evaluate.record:EVALUATE_BATCH",
    "measures.failures.record:FAILURES",
    "measures.reliability.record:RELIABILITY",
    "measures.performance_index.record:PERFORMANCE_INDEX",
    "measures.availability.record:AVAILABILITY",
    "planning.advice.record:ADVISE",
    "planning.design.record:DESIGN",
    "planning.diff.record:DIFF",
    "measures.info.record:INFO",
    "measures.lifetime.record:REPLAY",
    "measures.experiments.record:POLYNOMIAL",
    "measures.experiments.record:STATES",
    "measures.experiments.record:STATUS_ERRORS",
    "measures.experiments.record:RANDOM_LINKS",
    "measures.experiments.record:CONVERGENCE",
    "planning.record:SWEEP",
    "study.record:RUN",
    "study.catalogue_record:CATALOGUE",
)

MEASURES: dict[str, Measure] = {record.name: record for record in map(look_up, _RECORDS)}
COMPARABLE = {name: record for name, record in MEASURES.items() if record.sweeps is not None}
OPTIONS = (
    options.READING
    | options.SCENARIO
    | {name: each for record in MEASURES.values() for name, each in record.keywords.items()}
    | options.OUTPUT
)

# For editors, which cannot read the records. A test holds these two to COMPARABLE.
ComparableName = Literal[
    "simulate", "evaluate", "reliability", "performance-index", "performance_index", "availability"
]


class PassedKeywords(TypedDict, total=False):
    """The keywords that `compare` and `sweep` pass on. The measures' functions explain them."""

    method: str
    engine: str
    trials: int | str | None
    precision: float | str | None
    horizon: float | str | None
    memory_limit: float | str | None
    terminals: Iterable[str | int] | None
    criterion: str
    source: str | int
    target: str | int
    sla: float | str | None
    states: int | None
    per_demand: bool
    demand: Iterable[str | tuple[str, ...]] | str | None
    fail: Iterable[str | int | tuple[str | int, str | int]] | str
    processes: Iterable[Callable[..., object]]
    observers: Iterable[Callable[..., object]]


def comparable(name: object) -> Measure:
    """The record of a measure that can be compared and swept, by its command or its function."""
    return COMPARABLE[one_of(str(name).replace("_", "-"), COMPARABLE, "measure")]
