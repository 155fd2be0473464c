"""The fields of `Availability` that follow from what any method finds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from netavail.model.notes import Notes
from netavail.model.units import HOURS_A_YEAR
from netavail.runtime.tally import Tally
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import Estimate, quotient

ENOUGH_FOR_A_RATIO = 10  # outages; with fewer, the delta method's interval is too narrow


@dataclass(frozen=True)
class Findings:
    """Some fields of `Availability`, why others are missing, and what was assumed for them."""

    figures: dict[str, Any] = field(default_factory=dict)
    missing: dict[str, str] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)

    def __or__(self, other: "Findings") -> "Findings":
        figures = self.figures | other.figures
        missing = self.missing | other.missing
        still = {name: reason for name, reason in missing.items() if figures.get(name) is None}
        return Findings(figures, still, self.notes | other.notes)


def long_run_figures(
    down: Sequence[Estimate],
    rates: Sequence[Estimate],
    lost: Estimate,
    mean_outage: Estimate | None = None,
) -> Findings:
    """`down` (shares of time) and `rates` (outages an hour) hold a total, then one a cause.

    With no `mean_outage`, its interval is the widest that those of the two totals allow.
    """
    total, rate = down[0].clipped(0, 1), rates[0].clipped()
    figures = {
        "availability": total.complement(),
        "unavailability": total,
        "nines": _nines(total),
        "downtime_hours_per_year": total.scaled(HOURS_A_YEAR),
        "causes": {name: e.clipped(0, 1) for name, e in zip(VERDICTS[1:], down[1:], strict=True)},
        "outages_per_year": rate.scaled(HOURS_A_YEAR),
        "outage_causes": {
            name: e.clipped().scaled(HOURS_A_YEAR)
            for name, e in zip(VERDICTS[1:], rates[1:], strict=True)
        },
        "lost_traffic": lost.clipped(0, 1),
    }
    if not (rate.value and total.value):
        return Findings(figures, {"mean_outage_hours": "no outage was seen to begin"})
    hours = mean_outage or quotient(total, rate)
    return Findings(figures | {"mean_outage_hours": hours.clipped()})


def is_whole(tally: Tally, count: int) -> bool:
    """False if a checkpoint of the first release began the tally, which then lacks newer sums."""
    return "count" in tally and bool(tally["count"][0] == count)


def _nines(down: Estimate) -> Estimate:
    value, low, high = (
        -math.log10(share) + 0.0 if share else math.inf
        for share in (down.value, down.high, down.low)
    )
    stderr = down.stderr / (down.value * math.log(10)) if down.value else down.high and math.inf
    return Estimate(value, stderr, low, high)
