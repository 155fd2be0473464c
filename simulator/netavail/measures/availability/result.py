"""What `availability` returns."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar

from netavail.model.errors import counted
from netavail.model.units import HOURS_A_YEAR
from netavail.results.result import BY_CAUSE, Result
from netavail.results.table import Cell, Table
from netavail.stats.estimates import Estimate, format_number
from netavail.stats.histogram import Quantile

_FIGURES = (
    "availability",
    "unavailability",
    "nines",
    "downtime_hours_per_year",
    "downtime_hours",
    "outages_per_year",
    "mean_outage_hours",
    "mean_time_to_failure",
    "lost_traffic",
)


@dataclass(frozen=True)
class DemandAvailability:
    """`meets_sla` is None when the interval has the SLA inside it."""

    source: str
    target: str
    traffic: float
    availability: Estimate
    unavailability: Estimate
    meets_sla: bool | None

    @property
    def nines(self) -> float:
        return -math.log10(self.unavailability.value) if self.unavailability.value else math.inf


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
    lost_traffic : Estimate
        The share of the traffic that has no path.
    sla_miss : mapping of str to Estimate
        The chance that a "month" or a "year" falls below `sla`.
    demands
        Each demand's own availability, worst first.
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
    sla: float
    sla_miss: Mapping[str, Estimate] | None = None
    yearly_downtime_hours: tuple[Quantile, ...] | None = None
    demands: tuple[DemandAvailability, ...] | None = None
    demands_below_sla: int | None = None
    missing: Mapping[str, str] = field(default_factory=dict)
    examples: tuple[tuple[Event, ...], ...] = ()

    def summary(self) -> str:
        down = self.unavailability
        if down.high == 0:
            return f"{self.network} never fails: no state that it can reach is out of service."
        if down.value == 0:
            return (
                f"No outage of {self.network} was seen: its unavailability is below "
                f"{down.high:.2g}, with 95% confidence."
            )
        decimals = min(14, max(2, round(self.nines.value) + 1))
        cause = max(self.causes, key=lambda name: self.causes[name].value)
        sla = ""
        if self.demands_below_sla:
            missing = counted(self.demands_below_sla, "demand")
            sla = f" The SLA of {100 * self.sla:.12g}% is missed by {missing}."
        return (
            f"{self.network} is available {100 * self.availability.value:.{decimals}f}% of the "
            f"time ({self.nines.value:.2f} nines): unavailability {down}, or "
            f"{_duration(self.downtime_hours_per_year.value)} a year, mostly {cause}.{sla}"
        )

    def tables(self) -> list[Table]:
        figures: list[tuple[Cell, Cell]] = [
            (name, getattr(self, name)) for name in _FIGURES if getattr(self, name) is not None
        ]
        if self.bounds and not self.unavailability.is_exact:
            figures += zip(
                ("unavailability_at_least", "unavailability_at_most"), self.bounds, strict=True
            )
        figures += [(f"sla_miss_{name}", chance) for name, chance in (self.sla_miss or {}).items()]
        causes = [
            (name, share, share.scaled(HOURS_A_YEAR), self.outage_causes[name])
            for name, share in self.causes.items()
        ]
        spread = [
            (name, quantile.level, quantile.value)
            for name in ("outage_hours", "yearly_downtime_hours")
            for quantile in getattr(self, name) or ()
        ]
        demands = [
            (d.source, d.target, d.traffic, d.availability, d.nines, d.unavailability, d.meets_sla)
            for d in self.demands or ()
        ]
        sla = f"{format_number(100 * self.sla, 12)}%"
        return [
            Table("figures", "Figures; times are in hours", ("figure", "value"), figures),
            Table(
                "causes",
                "By cause",
                ("cause", "unavailability", "downtime_hours_per_year", "outages_per_year"),
                causes,
            ),
            Table("spread", "Quantiles", ("figure", "level", "hours"), spread),
            Table(
                "demands",
                f"Demands, worst first: {self.demands_below_sla or 0:,} below {sla}",
                (
                    "source",
                    "target",
                    "traffic",
                    "availability",
                    "nines",
                    "unavailability",
                    "meets_sla",
                ),
                demands,
                preview=5,
            ),
            Table("missing", "Not given", ("figure", "reason"), list(self.missing.items())),
        ]


def _duration(hours: float) -> str:
    for unit, size in (("h", 1), ("min", 1 / 60)):
        if hours >= size:
            return f"{format_number(hours / size, 3)} {unit}"
    return f"{format_number(hours * 3600, 3)} s"
