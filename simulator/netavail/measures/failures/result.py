"""What `failures` returns."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from netavail.model.errors import counted, listing
from netavail.results.result import Result
from netavail.results.styles import PERCENT, TRAFFIC, Style, figure_text
from netavail.results.table import Cell, Table


@dataclass(frozen=True)
class Failure:
    """One failure and what it does. Traffic is in the result's `unit`.

    `kind` is link, bundle, node, group or site; or pair, for two at once. `lost_at_own_end` is the
    part of `lost_traffic` whose own source or target is down, which no routing could save.
    `is_new` says that it does harm which it would not do with everything else up.
    """

    name: str
    kind: str
    verdict: str
    max_utilisation: float
    busiest: str | None
    lost_traffic: float
    lost_at_own_end: float
    dropped_traffic: float
    late_demands: int
    lost_by_class: Mapping[str, float]
    dropped_by_class: Mapping[str, float]
    is_new: bool = False


@dataclass(frozen=True)
class WorstLink:
    """`worst_failure` is None if no failure loads the link more than it is loaded already."""

    name: str
    label: str
    utilisation: float
    worst_utilisation: float
    worst_failure: str | None


@dataclass(slots=True)
class WorstDemand:
    """Latencies are in seconds. States in which the demand has no path are skipped."""

    source: str
    target: str
    class_: str | None
    traffic: float
    latency: float | None
    worst_latency: float | None
    worst_failure: str | None
    max_latency: float | None
    least_delivered: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Failures(Result):
    """Who loses how much under each failure: what `failures` returns.

    Attributes
    ----------
    failures
        Worst first: by lost plus dropped traffic, and then by utilisation.
    initial
        The state before any of them: everything up, but for `failed`.
    max_utilisation, lost_traffic, dropped_traffic, late_demands
        The worst of each over all those states, `initial` included.
    tried, harmful, overloading : int
        How many failures were tried; lose or drop traffic; and fill a channel.
    new_risks : int
        How many do harm only because of what is in `failed`.
    links
        Each link's worst utilisation, and the failure behind it.
    demands
        Each demand's worst latency, and the failure behind it.

    Examples
    --------
    >>> line = netavail.Scenario(netavail.read_network("path:3"))
    >>> worst = netavail.failures(line).failures[0]
    >>> worst.name, worst.kind, worst.lost_traffic, worst.lost_at_own_end
    ('1', 'node', 6.0, 4.0)
    """

    measure: ClassVar[str] = "failures"

    failed: tuple[str, ...]
    depth: int
    unit: str | None
    tried: int
    harmful: int
    overloading: int
    new_risks: int
    max_utilisation: float
    lost_traffic: float
    dropped_traffic: float
    late_demands: int
    initial: Failure
    failures: tuple[Failure, ...]
    links: tuple[WorstLink, ...]
    demands: tuple[WorstDemand, ...]

    def summary(self) -> str:
        if self.failed or not self.failures:
            state = f"With {listing(self.failed)} down" if self.failed else "With everything up"
            return f"{state}, {self.network} {self._harm(self.initial)}.{self._risks()}"
        worst = self.failures[0]
        if not self.harmful:
            return (
                f"None of {counted(self.tried, 'failure')} of {self.network} loses or drops "
                f"traffic; the worst, {self._named(worst)}, fills a channel to "
                f"{PERCENT.text(worst.max_utilisation)}.{self._lateness()}"
            )
        harm = "loses or drops" if self.harmful == 1 else "lose or drop"
        fill = "fills" if self.overloading == 1 else "fill"
        return (
            f"The worst failure of {self.network} is {self._named(worst)}: it {self._harm(worst)}. "
            f"Of {counted(self.tried, 'failure')}, {self.harmful:,} {harm} traffic and "
            f"{self.overloading:,} {fill} a channel.{self._peak()}{self._lateness()}"
        )

    def tables(self) -> list[Table]:
        classes = list(self.initial.lost_by_class)
        figures = ("lost_traffic", "dropped_traffic", "max_utilisation", "late_demands")
        more = ("verdict", "busiest", "lost_at_own_end")

        def brief(failure: Failure) -> list[Cell]:
            return [failure.name, failure.kind, *(getattr(failure, name) for name in figures)]

        def whole(failure: Failure) -> list[Cell]:
            by_class = (*failure.lost_by_class.values(), *failure.dropped_by_class.values())
            return [*brief(failure), *(getattr(failure, name) for name in more), *by_class]

        columns = ("name", "kind", *figures)
        by_class = [f"{what}_{name}" for what in ("lost", "dropped") for name in classes]
        links = sorted(self.links, key=lambda link: -link.worst_utilisation)
        demands = sorted(self.demands, key=lambda demand: -(demand.worst_latency or 0))
        worst = list(map(brief, self.failures[:10]))
        named = {k.name: f"{k.label} ({k.name})" for k in self.links if k.label != k.name}
        table = partial(
            Table,
            unit=self.unit,
            styles={"name": Style("component", "failure"), **dict.fromkeys(by_class, TRAFFIC)},
        )
        return [
            table(
                "failures",
                "Every failure, worst first",
                (*columns, *more, *by_class),
                list(map(whole, self.failures)),
                preview=0,
            ),
            table(
                "new_risks",
                f"Risks that are new with {listing(self.failed)} down",
                columns,
                [brief(failure) for failure in self.failures if failure.is_new],
                preview=10,
            ),
            table(
                "worst", "The worst failures", columns, worst, preview=0 if self.new_risks else 10
            ),
            Table(
                "links",
                "Each link's worst utilisation",
                ("link", "label", "utilisation", "worst_utilisation", "worst_failure"),
                [
                    (k.name, k.label, k.utilisation, k.worst_utilisation, k.worst_failure)
                    for k in links
                ],
                preview=5,
                brief=("link", "utilisation", "worst_utilisation", "worst_failure"),
                aliases=named,
            ),
            Table(
                "demands",
                "Each demand's worst latency",
                ("source", "target", "class", "latency", "worst_latency", "worst_failure"),
                [
                    (d.source, d.target, d.class_, d.latency, d.worst_latency, d.worst_failure)
                    for d in demands
                ],
                preview=5 * any(demand.latency is not None for demand in demands),
            ),
        ]

    def _named(self, failure: Failure) -> str:
        is_said = failure.name.startswith(f"{failure.kind} ")
        return failure.name if is_said else f"{failure.kind} {failure.name}"

    def _harm(self, failure: Failure) -> str:
        def amount(traffic: float) -> str:
            return figure_text("traffic", traffic, self.unit)

        harms = []
        if failure.lost_traffic:
            is_own = failure.lost_at_own_end >= failure.lost_traffic * (1 - 1e-9)
            harms.append(f"loses {amount(failure.lost_traffic)}" + " of its own traffic" * is_own)
        if failure.dropped_traffic:
            harms.append(f"drops {amount(failure.dropped_traffic)}")
        if failure.late_demands:
            harms.append(f"makes {counted(failure.late_demands, 'demand')} late")
        busiest = f"the busiest channel at {PERCENT.text(failure.max_utilisation)}"
        return f"{' and '.join(harms) or 'loses nothing'}, with {busiest}"

    def _risks(self) -> str:
        if not self.failures:
            return ""
        new = next((failure for failure in self.failures if failure.is_new), None)
        if new is None:
            return f" None of {counted(self.tried, 'further failure')} does new harm."
        return (
            f" {self.new_risks:,} of {counted(self.tried, 'further failure')} would do new harm; "
            f"the worst, {self._named(new)}, {self._harm(new)}."
        )

    def _peak(self) -> str:
        """The failure that loses most often relieves the links, so its figure is not the peak."""
        peak = PERCENT.text(self.max_utilisation)
        if peak == PERCENT.text(self.failures[0].max_utilisation):
            return ""
        link = max(self.links, key=lambda link: link.worst_utilisation)
        state = f"{link.worst_failure} down" if link.worst_failure else "everything up"
        return f" The highest utilisation is {peak}, on {link.label} with {state}."

    def _lateness(self) -> str:
        return f" Up to {counted(self.late_demands, 'demand')} can be late." * bool(
            self.late_demands
        )
