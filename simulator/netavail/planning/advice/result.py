"""What `advise` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from netavail.model.errors import counted, listing
from netavail.model.scenario import Scenario
from netavail.results.encoding import UNSAVED
from netavail.results.result import Improvement, Result
from netavail.results.table import Table
from netavail.stats.estimates import Estimate


@dataclass(frozen=True)
class FailureSet:
    """Failures that end service, with no part of them that does. `chance` is that all are down."""

    components: tuple[str, ...]
    cause: str
    chance: float


@dataclass(frozen=True)
class Importance:
    """What the figure would gain if this component never failed."""

    component: str
    gain: Estimate


@dataclass(frozen=True)
class WorstLoad:
    """A link's highest utilisation: intact, and after one and after up to two failures.

    With at least `needed_capacity` on every link, only a disconnecting single failure ends service.
    """

    link: str
    intact: float
    single: float
    single_failure: tuple[str, ...]
    double: float | None
    double_failure: tuple[str, ...] | None
    capacity: float
    needed_capacity: float | None


@dataclass(frozen=True)
class WorstDelay:
    """The highest finite delay over the states with so many failures, and all their verdicts."""

    failures: int
    delay: float | None
    failure: tuple[str, ...]
    verdicts: Mapping[str, int]


@dataclass(frozen=True)
class WorstCase:
    """`traffic_growth` is the factor on all traffic at which `growth_failure` first ends service.

    Failures that disconnect do so at any traffic, and are left out of it.
    """

    t_max: float
    links: tuple[WorstLoad, ...]
    delays: tuple[WorstDelay, ...]
    traffic_growth: float
    growth_failure: tuple[str, ...]


@dataclass(frozen=True)
class Change:
    """To "add" a link from `source` to `target`, or to "upgrade" or "harden" the `component`.

    `gain` is positive where the figure improves, on top of the changes before it in a plan.
    """

    change: str
    component: str
    source: str | None
    target: str | None
    detail: str
    cost: float
    gain: Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class Advice(Result):
    """What `advise` returns: where a network is weak, and what to change.

    Every sampled gain is measured on seeds that played no part in choosing.

    Attributes
    ----------
    advised : str
        The measure that the advice is for.
    criterion : str
        What counts as working: "service", unless the measure is "reliability".
    terminals : tuple of str or None
        The nodes that must be joined, if not all.
    figure : str
        What is improved: "mean_time", "unavailability" or "unreliability".
    higher_is_better : bool
        Whether a gain is a rise in the figure, or a fall.
    before, after : Estimate
        The figure without the plan, and with it.
    plan : tuple of Change
        What to do, in order.
    alternatives, harmful : tuple of Change
        The best first changes, and some that make things worse.
    candidates : int
        How many changes were considered.
    single_points, smallest_sets, likeliest_sets : tuple of FailureSet
        Failures that end service: alone, in the smallest sets, and in the most probable.
    importance : tuple of Importance
        What would be gained if each component never failed, the most first.
    worst_case : WorstCase or None
        The highest loads and delays after failures; None if the traffic cannot be routed.
    improved : Scenario or None
        The scenario with the plan carried out, at the same T_max. A loaded result has None.
    improved_options : mapping
        Those options of `improved` that a saved network does not hold.

    Examples
    --------
    >>> chain = netavail.Scenario(netavail.read_network("path:3"), reliability=0.9)
    >>> advice = netavail.advise(chain, measure="reliability", change="add")
    >>> sorted(point.components for point in advice.single_points)
    [('0-1',), ('1-2',)]
    >>> print(netavail.reliability(advice.improved).reliability)
    0.972
    """

    measure: ClassVar[str] = "advise"

    advised: str
    criterion: str
    terminals: tuple[str, ...] | None
    figure: str
    higher_is_better: bool
    before: Estimate
    after: Estimate
    plan: tuple[Change, ...]
    alternatives: tuple[Change, ...]
    harmful: tuple[Change, ...]
    candidates: int
    single_points: tuple[FailureSet, ...]
    smallest_sets: tuple[FailureSet, ...]
    likeliest_sets: tuple[FailureSet, ...]
    importance: tuple[Importance, ...]
    worst_case: WorstCase | None
    improved_options: Mapping[str, Any]
    improved: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)

    def summary(self) -> str:
        weak = "no single point of failure"
        if self.single_points:
            names = listing((point.components[0] for point in self.single_points), 3)
            weak = f"{counted(len(self.single_points), 'single point')} of failure ({names})"
        start = f"{self.network} has {weak}."
        if not self.plan:
            return f"{start} No change was found to improve {self.figure}, which is {self.before}."
        steps = ", then ".join(f"{step.change} {step.component}" for step in self.plan[:3])
        steps += f" and {len(self.plan) - 3} more" * (len(self.plan) > 3)
        return (
            f"{start} Best: {steps}, which takes {self.figure} from {self.before} to {self.after}."
        )

    def improvement(self) -> Improvement | None:
        if self.improved is None:
            return None
        kept = ("criterion", "terminals")
        return Improvement(self.improved.network, self.advised, self.improved_options, kept)

    def tables(self) -> list[Table]:
        gain = f"gain is the {'rise' if self.higher_is_better else 'fall'} in {self.figure}"
        shown = ("change", "component", "detail", "cost", "gain")
        tables = [
            _table("plan", f"What to change; {gain}", self.plan, shown),
            _table("alternatives", "The best first changes", self.alternatives, shown, 5),
            _table("harmful", "Changes that make things worse", self.harmful, shown),
            _table("single_points", "Single points of failure", self.single_points, FailureSet, 10),
            _table(
                "smallest_sets",
                "Smallest sets that end service",
                self.smallest_sets,
                FailureSet,
                0 if self.single_points else 3,
            ),
            _table(
                "likeliest_sets",
                "Likeliest sets that end service",
                self.likeliest_sets,
                FailureSet,
                5,
            ),
            _table(
                "importance", "Gain if a component never failed", self.importance, Importance, 5
            ),
        ]
        if worst := self.worst_case:
            links = sorted(worst.links, key=lambda link: -link.single)
            growth = [(worst.traffic_growth, ", ".join(worst.growth_failure) or "none")]
            tables += [
                _table("worst_loads", "Highest utilisation by failures", links, WorstLoad, 5),
                _table(
                    "worst_delays",
                    f"Worst delay; T_max is {worst.t_max:.6g}",
                    worst.delays,
                    WorstDelay,
                ),
                Table(
                    "traffic_growth",
                    "The factor on traffic at which a single failure ends service",
                    ("traffic_growth", "failure"),
                    growth,
                ),
            ]
        return tables


def _table(name: str, title: str, records: Iterable[Any], shown: Any, preview: int = 20) -> Table:
    columns = shown if isinstance(shown, tuple) else [part.name for part in fields(shown)]
    rows = [[_cell(getattr(record, column)) for column in columns] for record in records]
    return Table(name, title, columns, rows, preview)


def _cell(value: Any) -> Any:
    if isinstance(value, Mapping):
        return ", ".join(f"{count:,} {verdict}" for verdict, count in value.items() if count)
    return ", ".join(value) if isinstance(value, tuple) else value
