"""What `availability` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from netavail.model.errors import counted
from netavail.model.units import HOURS_A_YEAR
from netavail.results.digits import chance, plain
from netavail.results.result import BY_CAUSE, Result, Score
from netavail.results.styles import CHANCE, SHARE, Style, figure_text, words
from netavail.results.table import Cell, Table
from netavail.stats.estimates import Estimate
from netavail.stats.histogram import Quantile

_FIGURES = (
    "service_unavailability",
    "availability",
    "unavailability",
    "nines",
    "downtime_hours_per_year",
    "downtime_hours",
    "outages_per_year",
    "mean_outage_hours",
    "mean_time_to_failure",
    "lost_traffic",
    "dropped_traffic",
)
# Those that a short view shows, under each preset.
_MAIN_FIGURES = {
    "classic": (
        *("availability", "unavailability", "downtime_hours_per_year", "downtime_hours"),
        *("outages_per_year", "mean_outage_hours", "mean_time_to_failure", "sla_miss_year"),
    ),
    "backbone": (
        *("lost_traffic", "dropped_traffic", "availability", "outages_per_year"),
        "mean_outage_hours",
    ),
}
_STYLES = {
    "lost_traffic": Style("chance", "share of traffic lost"),
    "dropped_traffic": Style("chance", "share of traffic dropped"),
    "sla_miss_month": Style("share", "chance that a month misses the SLA"),
    "sla_miss_year": Style("share", "chance that a year misses the SLA"),
    "outage_hours": Style(label="one outage"),
    "yearly_downtime_hours": Style(label="a year's downtime"),
}
_CAUSES = {
    "no_path": "having no path",
    "congested": "congestion",
    "late": "lateness",
    "rerouting": "rerouting",
}


@dataclass(frozen=True)
class Bandwidth:
    """For `level` of the time a demand gets at least `traffic`, which is `share` of its own."""

    level: float
    traffic: Estimate
    share: Estimate


@dataclass(frozen=True)
class Culprit:
    """A failure, and the part of a demand's unavailability that is blamed on it."""

    name: str
    unavailability: Estimate


@dataclass(frozen=True)
class DemandAvailability:
    """`meets_sla` is None when the interval has the SLA inside it.

    `causes` splits the unavailability into "no_path", "congested", "late" (given a limit) and
    "rerouting" (given a time for it). Only a demand that was picked has the fields after it.
    """

    source: str
    target: str
    traffic: float
    availability: Estimate
    unavailability: Estimate
    meets_sla: bool | None
    class_: str | None = None
    sla: float | None = None
    max_latency: float | None = None
    causes: Mapping[str, Estimate] = field(default_factory=dict, hash=False)
    latency: float | None = None  # before anything fails by chance
    bandwidth: tuple[Bandwidth, ...] = ()
    failures: tuple[Culprit, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.class_ or 'traffic'} from {self.source} to {self.target}"

    @property
    def nines(self) -> float:
        return -math.log10(self.unavailability.value) if self.unavailability.value else math.inf


@dataclass(frozen=True)
class ClassAvailability:
    """`unavailability` is that of its demands, weighted by traffic. `delivered` is a share."""

    name: str | None
    traffic: float
    unavailability: Estimate
    delivered: Estimate
    demands: int
    demands_below_sla: int
    worst_demand: DemandAvailability


@dataclass(frozen=True)
class Event:
    """A state that began at `time` and lasted `hours`, with the changes that led to it."""

    time: float
    hours: float
    failed: tuple[str, ...]
    repaired: tuple[str, ...]
    delay: float | None
    max_utilisation: float | None
    verdict: str


@dataclass(frozen=True, kw_only=True, repr=False)
class Availability(Result):
    """Availability with repair: what `availability` returns. Times are in hours.

    Attributes
    ----------
    availability, unavailability, nines, downtime_hours_per_year : Estimate
        The share of time in service, in four forms.
    bounds : (float, float) or None
        Guaranteed bounds on the unavailability.
    downtime_hours : Estimate or None
        Over the `horizon`, where there is one.
    causes, outage_causes : mapping of str to Estimate
        The unavailability by verdict, and the outages a year by their first verdict.
    outages_per_year, mean_outage_hours, mean_time_to_failure : Estimate
    service_unavailability : Estimate or None
        The demands' unavailability, weighted by traffic. It is the score under the backbone preset.
    lost_traffic, dropped_traffic : Estimate
        The shares of the traffic that have no path, and that have one but do not fit.
    classes
        Each class's unavailability, share delivered and worst demand.
    sla_miss : mapping of str to Estimate
        The chance that a "month" or a "year" falls below `sla`.
    demands
        Each demand's own availability, worst first; or those that `demand` picked.
    missing : mapping of str to str
        A figure that the method cannot give is None, and this has the reason under its name.
    examples
        The start of a few trials.

    Examples
    --------
    >>> link = netavail.Scenario(netavail.read_network("path:2"), mttf=990, mttr=10)
    >>> round(netavail.availability(link, method="exact").availability.value, 6)
    0.99
    """

    measure: ClassVar[str] = "availability"

    engine: str | None = None
    trials: int | None = None
    events: int | None = None
    horizon: float | None = None
    t_max: float
    availability: Estimate
    unavailability: Estimate
    bounds: tuple[float, float] | None = None
    nines: Estimate
    downtime_hours_per_year: Estimate
    downtime_hours: Estimate | None = None
    causes: Mapping[str, Estimate] = field(metadata=BY_CAUSE)
    outages_per_year: Estimate
    outage_causes: Mapping[str, Estimate]
    mean_outage_hours: Estimate | None = None
    outage_hours: tuple[Quantile, ...] | None = None
    mean_time_to_failure: Estimate | None = None
    lost_traffic: Estimate
    dropped_traffic: Estimate | None = None
    service_unavailability: Estimate | None = None
    classes: tuple[ClassAvailability, ...] = ()
    preset: str = "classic"
    unit: str | None = None  # of the demands' traffic
    sla: float
    sla_miss: Mapping[str, Estimate] | None = None
    yearly_downtime_hours: tuple[Quantile, ...] | None = None
    demands: tuple[DemandAvailability, ...] | None = None
    demands_below_sla: int | None = None
    missing: Mapping[str, str] = field(default_factory=dict)
    examples: tuple[tuple[Event, ...], ...] = ()

    def score(self) -> Score:
        if self.preset == "backbone" and self.service_unavailability is not None:
            return Score("service_unavailability", self.service_unavailability, False)
        return super().score()

    def summary(self) -> str:
        if picked := self._picked:
            return " ".join(map(_answer, picked))
        down, service = self.unavailability, self.service_unavailability
        if self.preset == "backbone" and service is not None and service.value:
            return (
                f"{self.network} serves its demands {_percent(service)} of the time, by traffic: "
                f"service unavailability {plain(service)}, or {_a_year(service)}."
                f"{self._below_sla() or ' No demand misses its SLA.'}"
            )
        if down.high == 0:
            never = f"{self.network} never fails: no state that it can reach is out of service."
            return never + self._below_sla()
        if down.value == 0:
            return (
                f"No outage of {self.network} was seen: its unavailability is below "
                f"{plain(down.high, 2)}, with 95% confidence.{self._below_sla()}"
            )
        cause = max(self.causes, key=lambda name: self.causes[name].value)
        return (
            f"{self.network} is available {_percent(down)} of the time ({self.nines.value:.2f} "
            f"nines): unavailability {plain(down)}, or {_a_year(down)}, mostly {words(cause)}."
            f"{self._below_sla()}"
        )

    def tables(self) -> list[Table]:
        figures: list[tuple[Cell, Cell]] = [
            (name, getattr(self, name)) for name in _FIGURES if getattr(self, name) is not None
        ]
        if self.bounds and not self.unavailability.is_exact:
            figures += zip(
                ("unavailability_at_least", "unavailability_at_most"), self.bounds, strict=True
            )
        figures += [(f"sla_miss_{name}", miss) for name, miss in (self.sla_miss or {}).items()]
        causes = [
            (name, share, share.scaled(HOURS_A_YEAR), self.outage_causes[name])
            for name, share in self.causes.items()
        ]
        spread = [
            (name, quantile.level, quantile.value)
            for name in ("outage_hours", "yearly_downtime_hours")
            for quantile in getattr(self, name) or ()
        ]
        main = _MAIN_FIGURES[self.preset]
        is_detail = [name not in main for name, _ in figures]
        is_whole = not self._picked  # whether the question was about the whole network
        is_backbone = self.preset == "backbone"
        by_demand = [*self._class_tables(), self._demand_table(), *self._demand_details()]
        by_cause = Table(
            "causes",
            "The network's downtime, by cause",
            ("cause", "unavailability", "downtime_hours_per_year", "outages_per_year"),
            causes,
            len(causes) * is_whole,
            brief=("cause", "downtime_hours_per_year", "outages_per_year"),
        )
        return [
            Table(
                "figures",
                "The network as a whole",
                ("figure", "value"),
                figures,
                is_detail.count(False) * is_whole,
                order=sorted(range(len(figures)), key=is_detail.__getitem__),
                styles=_STYLES,
            ),
            *([*by_demand, by_cause] if is_backbone else [by_cause, *by_demand]),
            Table("spread", "Quantiles", ("figure", "level", "hours"), spread, 0, styles=_STYLES),
            Table(
                "missing",
                "Not given",
                ("figure", "reason"),
                list(self.missing.items()),
                3 * is_whole,
            ),
        ]

    @property
    def _picked(self) -> list[DemandAvailability]:
        return [each for each in self.demands or () if each.bandwidth]

    @property
    def _common_sla(self) -> str | None:
        """The SLA in words, if no demand is seen to have another."""
        shown = (*(self.demands or ()), *(each.worst_demand for each in self.classes))
        return _sla(self.sla) if all(each.sla in (None, self.sla) for each in shown) else None

    def _below_sla(self) -> str:
        if not self.demands_below_sla:
            return ""
        whose = f"The SLA of {self._common_sla}" if self._common_sla else "Their own SLA"
        by_class = ", ".join(
            f"{each.demands_below_sla:,} {each.name or 'with no class'}"
            for each in self.classes
            if each.demands_below_sla
        )
        missing = counted(self.demands_below_sla, "demand")
        return f" {whose} is missed by {missing}{by_class and f' ({by_class})'}."

    def _demand_table(self) -> Table:
        demands = self.demands or ()
        columns: dict[str, list[Cell]] = {
            "source": [each.source for each in demands],
            "target": [each.target for each in demands],
        }
        if self.classes:
            columns["class"] = [each.class_ for each in demands]
        columns |= {
            "traffic": [each.traffic for each in demands],
            "availability": [each.availability for each in demands],
            "nines": [each.nines for each in demands],
            "unavailability": [each.unavailability for each in demands],
            "meets_sla": [each.meets_sla for each in demands],
        }
        if not self._common_sla:
            columns["sla"] = [each.sla for each in demands]
        below = f"{self.demands_below_sla or 0:,} below {self._common_sla or 'their SLA'}"
        title = f"Demands{' picked; of all,' if self._picked else ', worst first:'} {below}"
        rows = list(zip(*columns.values(), strict=True))
        brief = [name for name in columns if name not in ("traffic", "nines", "unavailability")]
        preview = 20 if self._picked else 5
        return Table("demands", title, tuple(columns), rows, preview, brief=brief, unit=self.unit)

    def _demand_details(self) -> list[Table]:
        picked, who = self._picked, ("source", "target", "class")
        tables = []
        # A short view names a demand by what tells it from the others that were picked.
        apart = who if len({(each.source, each.target) for each in picked}) > 1 else ("class",)
        causes = [name for name in _CAUSES if any(name in d.causes for d in self.demands or ())]
        if causes:
            rows: list[tuple[Cell, ...]] = [
                (*_who(each), *map(each.causes.get, causes)) for each in self.demands or ()
            ]
            title = "Each demand's unavailability, by cause"
            tables.append(
                Table(
                    "demand_causes",
                    title,
                    (*who, *causes),
                    rows,
                    20 * bool(picked),
                    brief=(*apart, *causes),
                )
            )
        if picked:
            rows = [
                (*_who(each), culprit.name, culprit.unavailability)
                for each in picked
                for culprit in each.failures
            ]
            title = "The failures behind the downtime"
            shown: tuple[str, ...] = ("failure", "unavailability")
            blame = [culprit.unavailability.value for each in picked for culprit in each.failures]
            order = sorted(range(len(rows)), key=lambda row: -blame[row])
            tables.append(
                Table(
                    "failures", title, (*who, *shown), rows, 10, brief=(*apart, *shown), order=order
                )
            )
            rows = [
                (*_who(each), _sla(got.level), got.traffic, got.share)
                for each in picked
                for got in each.bandwidth
            ]
            title = "The least that is delivered, for this share of the time"
            shown = ("time", "traffic", "share")
            tables.append(
                Table(
                    "bandwidth", title, (*who, *shown), rows, brief=(*apart, *shown), unit=self.unit
                )
            )
        return tables

    def _class_tables(self) -> list[Table]:
        rows = [
            (
                each.name,
                each.unavailability,
                each.delivered,
                each.demands_below_sla,
                f"{each.worst_demand.source} to {each.worst_demand.target}",
                each.worst_demand.unavailability,
            )
            for each in self.classes
        ]
        columns = ("class", "unavailability", "delivered", "below_sla", "worst_demand")
        table = Table(
            "classes",
            "By class",
            (*columns, "worst_unavailability"),
            rows,
            0 if self._picked else 20,
            brief=columns,
            styles={"delivered": SHARE, "worst_unavailability": CHANCE},
        )
        return [table] if rows else []


def _who(demand: DemandAvailability) -> tuple[Cell, ...]:
    return demand.source, demand.target, demand.class_


def _answer(demand: DemandAvailability) -> str:
    """Whether a demand's promise is kept, and what stands in its way."""
    down, promise = demand.unavailability, _sla(demand.sla or 1.0)
    verdict = {True: "Yes: {} meets", False: "No: {} misses", None: "Undecided: {} is close to"}
    if demand.max_latency is not None:
        promise += f" within {figure_text('latency', demand.max_latency)}"
    text = f"{verdict[demand.meets_sla].format(demand.name)} {promise}: it is "
    if down.value:
        cause = max(demand.causes, key=lambda name: demand.causes[name].value)
        text += f"available {_percent(down)} of the time (out {plain(down)}, or {_a_year(down)}, "
        text += f"mostly by {_CAUSES[cause]})"
    else:
        text += f"out less than {plain(down.high, 2)} of the time" if down.high else "never out"
    if demand.latency is not None:
        text += f", and takes {figure_text('latency', demand.latency)} as a rule"
    return f"{text}."


def _sla(share: float) -> str:
    return f"{100 * share:.12g}%"


def _percent(down: Estimate) -> str:
    """The share of time up, with enough decimals to show how often it is down."""
    return chance(1 - down.value, as_percent=True)


def _a_year(down: Estimate) -> str:
    hours = down.value * HOURS_A_YEAR
    for unit, size in (("h", 1), ("min", 1 / 60)):
        if hours >= size:
            return f"{plain(hours / size, 3)} {unit} a year"
    return f"{plain(hours * 3600, 3)} s a year"
