"""What `diff` returns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Literal

from netavail.model.errors import counted
from netavail.model.scenario import Scenario
from netavail.results.encoding import UNSAVED, key_of
from netavail.results.result import Result
from netavail.results.styles import (
    BY_FIGURE,
    CHANCE,
    PERCENT,
    TRAFFIC,
    UNROUNDED,
    Style,
    style_of,
    words,
)
from netavail.results.table import Table
from netavail.stats.estimates import Estimate

Trend = Literal["better", "worse", "same"]

AVAILABILITY_FIGURES = ("service_unavailability", "unavailability")

_FAILURE_STYLES = {
    "old_loss": TRAFFIC,
    "new_loss": TRAFFIC,
    "old_utilisation": PERCENT,
    "new_utilisation": PERCENT,
}
_VERDICTS = {
    "better": "is better than",
    "worse": "is worse than",
    "mixed": "is partly better and partly worse than",
    "same": "fares the same as",
}


@dataclass(frozen=True)
class Edit:
    """Something that was added or removed; or its `attribute`, with the values, if changed.

    A value that is not given is None.
    """

    name: str
    change: Literal["added", "removed", "changed"]
    attribute: str | None = None
    old: float | str | None = None
    new: float | str | None = None


@dataclass(frozen=True)
class TrafficEdit:
    """A demand's amounts. It has 0 where it does not exist."""

    source: str
    target: str
    class_: str | None
    old: float
    new: float


@dataclass(frozen=True)
class Shift:
    """One figure of the whole network. For all of them, less is better."""

    figure: str
    trend: Trend
    old: Estimate
    new: Estimate


@dataclass(frozen=True)
class FailureShift:
    """One failure. `loss` is lost plus dropped traffic, or None where the component is absent."""

    name: str
    kind: str
    trend: Trend
    old_loss: float | None
    new_loss: float | None
    old_late: int | None
    new_late: int | None
    old_utilisation: float | None
    new_utilisation: float | None


@dataclass(frozen=True)
class DemandShift:
    """One demand's unavailability, and whether it met its SLA and meets it; None if undecided."""

    source: str
    target: str
    class_: str | None
    trend: Trend
    old: Estimate | None
    new: Estimate
    met_sla: bool | None
    meets_sla: bool | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Diff(Result):
    """What changed between two networks, and what that did: what `diff` returns.

    Attributes
    ----------
    old, new : str
        The networks' names.
    trend : {"better", "worse", "mixed", "same"}
        Over the `figures` and the SLAs; or, if none of those moved, over `failures` and `demands`.
    unit : str or None
        Of all traffic and capacities: the new network's.
    nodes, links, capacities, weights, others : tuple
        What was added, removed or changed. `others` are groups, tunnels, promises and the like.
    traffic : tuple
        The demands whose amounts changed, the largest change first.
    old_traffic, new_traffic : float
        The totals.
    figures : tuple
        The worst cases over single failures, and the unavailability, each `old` and `new`.
    failures : tuple
        The failures that got worse, the most first, and then those that got better.
    worse_failures, better_failures : int
        How many of each.
    demands : tuple
        Likewise, the demands whose unavailability moved by more than its intervals.
    slas_broken, slas_restored : int or None
        How many demands miss their SLA and did not, and how many meet it and did not.
    missing : mapping of str to str
        Why there are no "slas", if there are none.
    old_scenario, new_scenario : Scenario or None
        As they were measured, with the same defaults. A loaded result has None.

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"), capacity=20)
    >>> found = netavail.diff(ring, ring.replace(capacity={"*": 20, "0-1": 5}))
    >>> found.trend, found.capacities[0].name, found.capacities[0].new
    ('worse', '0-1', 5.0)
    """

    measure: ClassVar[str] = "diff"

    old: str
    new: str
    trend: Literal["better", "worse", "mixed", "same"]
    unit: str | None
    nodes: tuple[Edit, ...]
    links: tuple[Edit, ...]
    capacities: tuple[Edit, ...]
    weights: tuple[Edit, ...]
    others: tuple[Edit, ...]
    traffic: tuple[TrafficEdit, ...]
    old_traffic: float
    new_traffic: float
    figures: tuple[Shift, ...]
    failures: tuple[FailureShift, ...]
    worse_failures: int
    better_failures: int
    demands: tuple[DemandShift, ...]
    slas_broken: int | None
    slas_restored: int | None
    missing: Mapping[str, str] = field(default_factory=dict)
    old_scenario: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)
    new_scenario: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)

    def summary(self) -> str:
        edits = self._edits()
        if not edits and self.trend == "same":
            return f"Nothing differs between {self.old} and {self.new}."
        effects = "; ".join([*self._worst_cases(), *self._slas()])
        text = f"{self.new} {_VERDICTS[self.trend]} {self.old}: {effects}."
        return f"{text} What differs: {', '.join(edits)}." if edits else text

    def tables(self) -> list[Table]:
        def amounts(table: Table, style: Style) -> Table:
            return replace(table, unit=self.unit, styles={"old": style, "new": style})

        def edits(
            name: str, title: str, records: Iterable[Edit], style: Style = UNROUNDED
        ) -> Table:
            return amounts(_table(name, title, records, Edit), style)

        counts = f"{self.worse_failures:,} worse and {self.better_failures:,} better"
        others = "Groups, bundles, tunnels, promises and options"
        demands = _table(
            "demands", "Demands whose unavailability moved", self.demands, DemandShift, 5
        )
        return [
            amounts(
                _table("figures", "Worst cases and availability", self.figures, Shift, 20),
                BY_FIGURE,
            ),
            edits("nodes", "Nodes", self.nodes),
            edits("links", "Links", self.links),
            edits("capacities", "Capacities", self.capacities, TRAFFIC),
            edits("weights", "Weights", self.weights),
            edits("others", others, self.others),
            replace(
                _table("failures", f"Failures: {counts}", self.failures, FailureShift, 5),
                brief=("name", "trend", *_FAILURE_STYLES),
                unit=self.unit,
                styles=_FAILURE_STYLES,
            ),
            replace(
                amounts(demands, CHANCE),
                brief=("source", "target", "class", "old", "new", "meets_sla"),
            ),
            amounts(_table("traffic", "Traffic", self.traffic, TrafficEdit, 5), TRAFFIC),
            Table("missing", "Not compared", ("figure", "reason"), list(self.missing.items())),
        ]

    def _worst_cases(self) -> list[str]:
        moved = {shift.figure: shift for shift in self.figures if shift.trend != "same"}
        said = []
        for figure, what in (
            ("max_utilisation", "the worst utilisation goes"),
            ("worst_loss", "the worst loss goes"),
            ("harmful_failures", "the failures that lose or drop traffic go"),
            ("late_demands", "the most late demands go"),
        ):
            if shift := moved.get(figure):
                said.append(f"{what} {self._course(shift)}")
        if not said and self.failures:
            worse = counted(self.worse_failures, "failure")
            said = [
                f"the worst cases stand, with {worse} worse and {self.better_failures:,} better"
            ]
        return said or ["no single failure does more harm or less"]

    def _course(self, shift: Shift) -> str:
        style = style_of(shift.figure, self.unit)
        return f"from {style.text(shift.old)} to {style.phrase(shift.new)}"

    def _slas(self) -> list[str]:
        if self.slas_broken is None or self.slas_restored is None:
            return ["SLAs were not compared"]
        moved = [
            f"{words(shift.figure)} goes {self._course(shift)}"
            for shift in self.figures
            if shift.figure in AVAILABILITY_FIGURES and shift.trend != "same"
        ]
        counts = {"broken": self.slas_broken, "restored": self.slas_restored}
        said = [f"{counted(count, 'SLA')} {what}" for what, count in counts.items() if count]
        return [*moved[:1], " and ".join(said) or "no SLA is broken or restored"]

    def _edits(self) -> list[str]:
        said = [
            f"{counted(len(names), noun)} {change}"
            for noun, edits in (("node", self.nodes), ("link", self.links))
            for change in ("added", "removed", "changed")
            if (names := {edit.name for edit in edits if edit.change == change})
        ]
        said += [
            f"the {what} of {counted(len({edit.name for edit in edits}), 'link')}"
            for what, edits in (("capacity", self.capacities), ("weight", self.weights))
            if edits
        ]
        if self.traffic:
            growth = self.new_traffic / self.old_traffic - 1
            said.append(f"{counted(len(self.traffic), 'demand')} ({growth:+.1%} in all)")
        return said + [counted(len(self.others), "other setting")] * bool(self.others)


def _table(name: str, title: str, records: Iterable[Any], kind: Any, preview: int = 10) -> Table:
    columns = [part.name for part in fields(kind)]
    rows = [[getattr(record, column) for column in columns] for record in records]
    return Table(name, title, list(map(key_of, columns)), rows, preview)
