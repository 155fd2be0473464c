"""What `advise` returns."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import partial
from typing import Any, ClassVar

from netavail.model.errors import counted, listing
from netavail.model.scenario import Scenario
from netavail.results.encoding import UNSAVED
from netavail.results.result import Improvement, Result
from netavail.results.styles import COMPONENT, NUMBER, PERCENT, Style, style_of, words
from netavail.results.table import Table
from netavail.stats.estimates import Estimate

_SHOWN_DIGITS = 6
_STYLES = {
    "components": COMPONENT,
    "intact": PERCENT,
    "single": Style("percent", "after one"),
    "single_failure": Style("component", "that failure"),
    "double": Style("percent", "after two"),
    "double_failure": Style("component", "those failures"),
    "needed_capacity": Style("traffic", digits=_SHOWN_DIGITS),
    "traffic_growth": Style(digits=_SHOWN_DIGITS),
}
_FAULTS = {
    "disconnected": "disconnected",
    "overloaded": "overloaded",
    "delay_exceeded": "over T_max",
}


@dataclass(frozen=True)
class FailureSet:
    """Failures that end service, with no part of them that does. `chance` is that all are down.

    `labels` are the `components` again, with circuit ids for the links that have them.
    """

    components: tuple[str, ...]
    cause: str
    chance: float
    labels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Importance:
    """What the figure would gain if this component never failed."""

    component: str
    gain: Estimate
    label: str | None = None  # a link's circuit id


@dataclass(frozen=True)
class WorstLoad:
    """A link's highest utilisation: intact, and after one and after up to two failures.

    With `needed_capacity` on every link, at the same traffic and T_max, the intact network works,
    and only a single failure that disconnects it ends service.
    """

    link: str
    intact: float
    single: float
    single_failure: tuple[str, ...]
    double: float | None
    double_failure: tuple[str, ...] | None
    capacity: float
    needed_capacity: float | None
    label: str | None = None  # its circuit id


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

    Failures that disconnect do so at any traffic, and are left out of it. Capacities are in `unit`.
    It and `needed_capacity` are None under tunnels or your own router, whose loads do not scale.
    """

    t_max: float
    links: tuple[WorstLoad, ...]
    delays: tuple[WorstDelay, ...]
    traffic_growth: float | None
    growth_failure: tuple[str, ...]
    unit: str | None = None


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
    label: str | None = None  # a link's circuit id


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
        What is improved: "mean_time", "unavailability", "service_unavailability" or
        "unreliability".
    higher_is_better : bool
        Whether a gain is a rise in the figure, or a fall.
    before, after : Estimate
        The figure without the plan, and with it.
    plan : tuple of Change
        What to do, in order.
    total_cost : float or None
        Of the plan. It is None in a result that 0.1.0 saved.
    verdict_before, verdict_after : str
        With everything up, without the plan and with it. A network that is not "ok" before has no
        failure sets, `importance` or `alternatives`, and its plan starts by restoring service.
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
    total_cost: float | None = None
    verdict_before: str = "ok"
    verdict_after: str = "ok"
    improved_options: Mapping[str, Any]
    improved: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)

    def summary(self) -> str:
        return f"{self._diagnosis()} {self._remedy()}"

    def _diagnosis(self) -> str:
        if self.verdict_before != "ok":
            return f"{self.network} is {_FAULTS[self.verdict_before]} before anything fails."
        if not self.single_points:
            return f"{self.network} has no single point of failure."
        names = listing(((point.labels or point.components)[0] for point in self.single_points), 3)
        points = counted(len(self.single_points), "single point")
        return f"{self.network} has {points} of failure ({names})."

    def _remedy(self) -> str:
        style = style_of(self.figure)
        if not self.candidates:
            return f"Its {style.label} is {style.phrase(self.before)}; no change was considered."
        if not self.plan:
            before = style.phrase(self.before)
            return f"No change was found to improve {style.label}, which is {before}."
        steps = ", then ".join(f"{s.change} {s.label or s.component}" for s in self.plan[:3])
        steps += f" and {len(self.plan) - 3} more" * (len(self.plan) > 3)
        before, after = style.text(self.before), style.phrase(self.after)
        effect = f"takes {style.label} from {before} to {after}"
        if self.verdict_after != "ok":
            effect = f"helps, but leaves it {_FAULTS[self.verdict_after]}"
        elif self.verdict_before != "ok":
            effect = f"restores service and {effect}"
        return f"Best: {steps}, which {effect}, at a total cost of {self._cost}."

    @property
    def _cost(self) -> str:
        return f"{sum(step.cost for step in self.plan):,.12g}"

    def improvement(self) -> Improvement | None:
        if self.improved is None:
            return None
        kept = ("criterion", "terminals")
        return Improvement(self.improved.network, self.advised, self.improved_options, kept)

    def tables(self) -> list[Table]:
        gain = f"gain is the {'rise' if self.higher_is_better else 'fall'} in {words(self.figure)}"
        shown = ("change", "component", "label", "detail", "cost", "gain")
        worst = self.worst_case
        table = partial(
            _table,
            unit=worst.unit if worst else None,
            aliases=self._circuit_ids(),
            styles={"gain": replace(style_of(self.figure), label=""), **_STYLES},
        )
        tables = [
            table("plan", f"What to change, for {self._cost} in all; {gain}", self.plan, shown),
            table("alternatives", "The best first changes", self.alternatives, shown, 3),
            table("harmful", "Changes that make things worse", self.harmful, shown, 3),
            table("single_points", "Single points of failure", self.single_points, FailureSet, 10),
            table(
                "smallest_sets", "Smallest sets that end service", self.smallest_sets, FailureSet, 0
            ),
            table(
                "likeliest_sets",
                "Likeliest sets that end service",
                self.likeliest_sets,
                FailureSet,
                0 if self.single_points else 5,
            ),
            table("importance", "Gain if a component never failed", self.importance, Importance, 5),
        ]
        if worst:
            # Rounded to the safe side, so that the figures hold as they are shown.
            links = [
                replace(link, needed_capacity=_rounded(link.needed_capacity, ROUND_CEILING))
                for link in sorted(worst.links, key=lambda link: -link.single)
            ]
            factor = _rounded(worst.traffic_growth, ROUND_FLOOR)
            growth = [(factor, ", ".join(worst.growth_failure) or "none")] * (factor is not None)
            loads = table("worst_loads", "Highest utilisation after failures", links, WorstLoad, 5)
            tables += [
                replace(
                    loads, brief=("link", "intact", "single", "single_failure", "needed_capacity")
                ),
                table(
                    "worst_delays",
                    f"Worst delay; T_max is {NUMBER.text(worst.t_max)}",
                    worst.delays,
                    WorstDelay,
                    3 * math.isfinite(worst.t_max),
                ),
                Table(
                    "traffic_growth",
                    "The factor on traffic at which a single failure ends service",
                    ("traffic_growth", "failure"),
                    growth,
                    styles=_STYLES,
                    aliases=loads.aliases,
                ),
            ]
        return tables

    def _circuit_ids(self) -> dict[str, str]:
        """For each link, and each set of failures, that a table names."""
        parts: tuple[Change | Importance, ...] = (
            *self.plan,
            *self.alternatives,
            *self.harmful,
            *self.importance,
        )
        ids = {each.component: each.label for each in parts if each.label}
        failures = []
        if worst := self.worst_case:
            ids |= {each.link: each.label for each in worst.links if each.label}
            failures = [f for k in worst.links for f in (k.single_failure, k.double_failure or ())]
            failures += [worst.growth_failure, *(each.failure for each in worst.delays)]
        sets = (*self.single_points, *self.smallest_sets, *self.likeliest_sets)
        return (
            ids
            | {", ".join(each): ", ".join(ids.get(n, n) for n in each) for each in failures}
            | {", ".join(each.components): ", ".join(each.labels) for each in sets if each.labels}
        )


def _table(
    name: str,
    title: str,
    records: Iterable[Any],
    shown: Any,
    preview: int = 20,
    *,
    unit: str | None,
    aliases: Mapping[str, str],
    styles: Mapping[str, Style],
) -> Table:
    records = list(records)
    columns = list(shown) if isinstance(shown, tuple) else [part.name for part in fields(shown)]
    if "label" in columns and not any(record.label for record in records):
        columns.remove("label")
    if "labels" in columns and all(each.labels in ((), each.components) for each in records):
        columns.remove("labels")
    rows = [[_cell(getattr(record, column)) for column in columns] for record in records]
    brief = [column for column in columns if column not in ("label", "labels")]
    return Table(
        name, title, columns, rows, preview, brief=brief, unit=unit, aliases=aliases, styles=styles
    )


def _rounded(value: float | None, rounding: str) -> float | None:
    return value and float(Context(_SHOWN_DIGITS, rounding).plus(Decimal(repr(value))))


def _cell(value: Any) -> Any:
    if isinstance(value, Mapping):
        return ", ".join(f"{count:,} {verdict}" for verdict, count in value.items() if count)
    return ", ".join(value) if isinstance(value, tuple) else value
