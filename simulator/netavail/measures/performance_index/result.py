"""The result of `performance_index`."""

from dataclasses import dataclass
from typing import ClassVar, Literal, TypeAlias

from netavail.results.digits import chance, plain
from netavail.results.result import Result
from netavail.results.styles import CHANCE
from netavail.results.table import Table
from netavail.stats.estimates import Estimate

Stopped: TypeAlias = Literal["precision", "work", "memory", "interrupted"]


@dataclass(frozen=True)
class CapacityLevel:
    """The chance that the maximum flow is `capacity`, and that it is `capacity` or more."""

    capacity: float
    probability: Estimate
    at_least: Estimate


@dataclass(frozen=True)
class Bounds:
    """Guaranteed limits on the index. `unresolved` is the chance of the states left unsolved."""

    low: float
    high: float
    unresolved: float
    stopped: Stopped


@dataclass(frozen=True, kw_only=True, repr=False)
class PerformanceIndex(Result):
    """What `performance_index` returns.

    Attributes
    ----------
    source, target : str
        The ends of the flow.
    performance_index : Estimate
        The mean of the maximum flow, as a share of `max_capacity`.
    shortfall : Estimate
        1 − `performance_index`, with all its digits.
    expected_capacity : Estimate
        The mean of the maximum flow, in `unit`.
    max_capacity : float
        The maximum flow with everything up.
    unit : str or None
        That of the capacities, if they have one.
    distribution : tuple of CapacityLevel
        From the highest capacity down.
    bounds : Bounds or None
        If set, every estimate's `low` and `high` are guaranteed limits and not a 95% interval.
    trials : int or None
        How many states were sampled, if any were.
    cutsets, paths : tuple of tuple of str
        The links of each minimal cutset and path. Only the method "cutsets" fills them.

    Examples
    --------
    >>> from netavail import Scenario, performance_index, read_network
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9, capacity=10)
    >>> found = performance_index(ring, source=0, target=2)
    >>> [(level.capacity, round(level.probability.value, 4)) for level in found.distribution]
    [(20.0, 0.6561), (10.0, 0.3078), (0.0, 0.0361)]
    """

    measure: ClassVar[str] = "performance-index"

    source: str
    target: str
    performance_index: Estimate
    shortfall: Estimate
    expected_capacity: Estimate
    max_capacity: float
    unit: str | None
    distribution: tuple[CapacityLevel, ...]
    bounds: Bounds | None = None
    trials: int | None = None
    cutsets: tuple[tuple[str, ...], ...] = ()
    paths: tuple[tuple[str, ...], ...] = ()

    def summary(self) -> str:
        unit = f" {self.unit}" if self.unit else ""
        text = (
            f"The performance index of {self.network} from {self.source} to {self.target} is "
            f"{chance(self.performance_index)}: the expected capacity is "
            f"{plain(self.expected_capacity)}{unit}, "
            f"out of {plain(self.max_capacity)}{unit} with everything up."
        )
        if self.bounds:
            text += " These figures are not exact: any brackets are guaranteed bounds."
        return text

    def tables(self) -> list[Table]:
        title = "Performance index" + (" (guaranteed bounds)" if self.bounds else "")
        figures = ("performance_index", "shortfall", "expected_capacity", "max_capacity")
        row = (self.performance_index, self.shortfall, self.expected_capacity, self.max_capacity)
        levels = [(k.capacity, k.probability, k.at_least) for k in self.distribution]
        tables = [
            Table("index", title, figures, [row], unit=self.unit),
            Table(
                "distribution",
                "Distribution of capacity",
                ("capacity", "probability", "at_least"),
                levels,
                unit=self.unit,
                styles={"at_least": CHANCE},
            ),
        ]
        for name, sets in (("cutsets", self.cutsets), ("paths", self.paths)):
            if rows := [(len(links), ", ".join(links)) for links in sets]:
                tables.append(Table(name, f"Minimal {name}", ("size", "links"), rows))
        return tables
