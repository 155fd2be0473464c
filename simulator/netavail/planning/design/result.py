"""What `design` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from netavail.model.errors import counted
from netavail.model.scenario import Scenario
from netavail.results.digits import number, percent
from netavail.results.encoding import UNSAVED, key_of
from netavail.results.result import Improvement, Result
from netavail.results.styles import BY_FIGURE, NUMBER, UNROUNDED, Style
from netavail.results.table import Cell, Table
from netavail.stats.estimates import Estimate

_MONEY_DIGITS = 8
_SLA_FIGURES = ("service_unavailability", "demands_below_sla")  # shown first, where they are given


@dataclass(frozen=True)
class Purchase:
    """One line of the shopping list: `count` of a thing that adds `capacity`, for `cost` in all.

    `kind` is "member"; "link", for a hop that is new; "upgrade"; or "capacity", in any size. `hop`
    is its name in the new network, and `total_capacity` what it has there.
    """

    source: str
    target: str
    hop: str
    kind: str
    count: int
    capacity: float
    cost: float
    total_capacity: float


@dataclass(frozen=True)
class WeightChange:
    """From `source` to `target`; with `both_ways`, the weight back becomes `new` too."""

    source: str
    target: str
    hop: str
    old: float
    new: int
    both_ways: bool


@dataclass(frozen=True)
class Saving:
    """What one kind of change saved, on top of those before it.

    `saved` is None if the target could not be met without it.
    """

    change: str
    total_cost: float
    saved: float | None


@dataclass(frozen=True)
class Standing:
    """The worst over the failures, as `failures` gives it. Traffic is in the result's `unit`.

    What depends on capacity is None for a network that has none yet. The last two are those of
    `availability`, and are given only with `until="sla"`.
    """

    max_utilisation: float | None
    busiest: str | None
    worst_failure: str | None
    lost_traffic: float
    dropped_traffic: float | None
    late_demands: int
    service_unavailability: Estimate | None = None
    demands_below_sla: int | None = None


@dataclass(frozen=True)
class LateDemand:
    """A demand that the plan makes late in so many `failures`. Latencies are in seconds."""

    source: str
    target: str
    class_: str | None
    failures: int
    worst_failure: str | None
    worst_latency: float
    max_latency: float


@dataclass(frozen=True)
class BeyondCapacity:
    """A demand that misses its SLA with any capacity, when it is still out for `unavailability`.

    `cause` is the largest part of that: "no_path", "late" or "rerouting". `remedy` says what would
    save it.
    """

    source: str
    target: str
    class_: str | None
    sla: float
    unavailability: float
    cause: str
    remedy: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Design(Result):
    """What `design` returns: a shopping list, and the worst case before and after it.

    Attributes
    ----------
    objective : str
        What is made least: "cost"; "capacity", where there are no prices; or "max_utilisation",
        where only weights may change.
    until : str
        The target: "utilisation" or "sla".
    limit : float or None
        The utilisation that no channel may pass.
    is_met : bool
        Whether the plan meets the target. Demands in `beyond_capacity` are not held against it.
    is_least : bool
        Whether it is proved that no plan with these kinds of change is better.
    total_cost, added_capacity : float
        Of the `purchases`. Capacity counts once for both directions.
    unit : str or None
        Of capacity and traffic.
    purchases : tuple of Purchase
    weight_changes : tuple of WeightChange
    savings : tuple of Saving
        With several kinds of change, the cost as each is allowed in turn.
    before, after : Standing
    bound : float or None
        The objective under optimal routing, which no plan can beat. If it is None,
        `assumptions["bound"]` says why.
    gap : float or None
        How far the plan is above the bound, as a share of the bound.
    newly_late : tuple of LateDemand
        Demands that the new routes make late in some failure.
    beyond_capacity : tuple of BeyondCapacity
        With `until="sla"`, the demands that no capacity can save.
    original, improved : Scenario or None
        The scenario with its traffic scaled, without the plan and with it. A loaded result has
        None.
    improved_options : mapping
        The options with which the saved network gives `after`.

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"), routing="ecmp", capacity=8)
    >>> plan = netavail.design(ring)
    >>> plan.before.max_utilisation, plan.after.max_utilisation, len(plan.purchases)
    (1.0, 0.5, 4)
    >>> netavail.failures(plan.improved).max_utilisation
    0.5
    """

    measure: ClassVar[str] = "design"

    objective: str
    until: str
    limit: float | None
    is_met: bool
    is_least: bool
    total_cost: float
    added_capacity: float
    unit: str | None
    purchases: tuple[Purchase, ...]
    weight_changes: tuple[WeightChange, ...]
    savings: tuple[Saving, ...]
    before: Standing
    after: Standing
    bound: float | None
    gap: float | None
    newly_late: tuple[LateDemand, ...]
    beyond_capacity: tuple[BeyondCapacity, ...]
    improved_options: Mapping[str, Any]
    original: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)
    improved: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)

    def summary(self) -> str:
        parts = (self._plan(), self._effect(), self._savings(), self._quality())
        return " ".join(filter(None, parts))

    def improvement(self) -> Improvement | None:
        if self.improved is None:
            return None
        command = "availability" if self.until == "sla" else "failures"
        return Improvement(self.improved.network, command, self.improved_options)

    def tables(self) -> list[Table]:
        bought = ("source", "target", "kind", "count", "capacity", "cost", "total_capacity")
        money = Style(digits=_MONEY_DIGITS) if self.objective == "cost" else NUMBER
        who = ("source", "target", "class_")
        lists = [
            _table(
                "purchases",
                f"What to buy, for {money.text(self.total_cost)} in all",
                self.purchases,
                bought,
                preview=100,
            ),
            _table(
                "weight_changes",
                "Weights to change",
                self.weight_changes,
                ("source", "target", "old", "new", "both_ways"),
                preview=100,
            ),
        ]
        figures: list[list[Cell]] = [
            [name, getattr(self.before, name), after]
            for name, after in vars(self.after).items()
            if after is not None or getattr(self.before, name) is not None
        ]
        order = sorted(range(len(figures)), key=lambda row: figures[row][0] not in _SLA_FIGURES)
        tables = [
            *(lists[::-1] if self.objective == "max_utilisation" else lists),
            Table(
                "worst_case", "The worst case", ("figure", "before", "after"), figures, order=order
            ),
            _table(
                "savings",
                "The cost as each kind of change is allowed",
                self.savings,
                ("change", "total_cost", "saved"),
            ),
            _table(
                "newly_late",
                "Newly late in some failures",
                self.newly_late,
                (*who, "failures", "worst_failure", "worst_latency", "max_latency"),
                preview=10,
            ),
            _table(
                "beyond_capacity",
                "Demands that no capacity can save",
                self.beyond_capacity,
                (*who, "unavailability", "cause", "remedy"),
                preview=100,
            ),
        ]
        styles = {
            **dict.fromkeys(("cost", "total_cost", "saved"), money),
            **dict.fromkeys(("old", "new"), UNROUNDED),
            **dict.fromkeys(("before", "after"), BY_FIGURE),
        }
        return [replace(table, unit=self.unit, styles=styles) for table in tables]

    def _plan(self) -> str:
        steps = []
        if self.purchases:
            kinds = {"member": "member", "link": "new link", "upgrade": "upgrade"}
            things = [
                counted(count, noun)
                for kind, noun in kinds.items()
                if (count := sum(each.count for each in self.purchases if each.kind == kind))
            ]
            if any(each.kind == "capacity" for each in self.purchases):
                things.append("capacity")
            hops = counted(len({each.hop for each in self.purchases}), "hop")
            total = f"{number(self.added_capacity)} {self.unit or 'of capacity'} in all"
            if self.objective == "cost":
                total = f"for {_amount(self.total_cost)}"
            steps.append(f"buy {' and '.join(things)} on {hops}, {total}")
        if self.weight_changes:
            steps.append(f"change {counted(len(self.weight_changes), 'weight')}")
        if steps:
            return f"For {self.network}, {', and '.join(steps)}."
        if self.is_met and self.objective != "max_utilisation":
            return f"{self.network} needs nothing bought."
        return f"No change was found that helps {self.network}."

    def _effect(self) -> str:
        before, after = self.before, self.after
        if self.limit is None:
            text = "Some demands that capacity could save still miss their SLA."
            if self.is_met:
                others = " other" * bool(self.beyond_capacity)
                text = f"Every{others} demand then meets its SLA."
            if self.beyond_capacity:
                return (
                    f"No capacity can save {counted(len(self.beyond_capacity), 'demand')}. {text}"
                )
            return text
        course = f"is {_percent(after.max_utilisation)}"
        if before.max_utilisation not in (None, after.max_utilisation):
            course = f"goes from {_percent(before.max_utilisation)} to {course[3:]}"
        verdict = "within" if self.is_met else "still over"
        return f"The worst utilisation {course}, {verdict} the limit of {_percent(self.limit)}."

    def _savings(self) -> str:
        words = {"weights": "Changing weights", "add": "Adding links"}
        return " ".join(
            f"{words[each.change]} saved {_amount(each.saved) if each.saved else 'nothing'}."
            for each in self.savings
            if each.change in words and each.saved is not None
        )

    def _quality(self) -> str:
        proof = "No plan of this kind costs less. " * (self.is_least and bool(self.purchases))
        if self.bound is None or not (self.purchases or self.objective == "max_utilisation"):
            return proof.strip()
        bound = f"need {number(self.bound)}"
        if self.objective == "cost":
            bound = f"cost {number(self.bound)}"
        elif self.objective == "max_utilisation":
            bound = f"reach {_percent(self.bound)}"
        gap = "" if self.gap is None else f": a gap of {_percent(self.gap, 3)}"
        freely = ", with capacity in any amount," * (self.objective != "max_utilisation")
        return f"{proof}Optimal routing{freely} would {bound}{gap}."


def _table(
    name: str, title: str, records: Iterable[object], shown: Iterable[str], preview: int = 20
) -> Table:
    rows = [[getattr(record, column) for column in shown] for record in records]
    return Table(name, title, [key_of(column) for column in shown], rows, preview)


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").removesuffix(".") if value >= 1 else number(value)


def _percent(share: float | None, digits: int = 4) -> str:
    return percent(share or 0, digits)
