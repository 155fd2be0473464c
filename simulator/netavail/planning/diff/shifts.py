"""What got better or worse: the worst cases, each failure, and each demand's availability."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping

from netavail.measures.availability.result import Availability, DemandAvailability
from netavail.measures.failures.result import Failure, Failures
from netavail.model.tolerance import TOLERANCE
from netavail.planning.diff.result import (
    AVAILABILITY_FIGURES,
    DemandShift,
    FailureShift,
    Shift,
    Trend,
)
from netavail.stats.estimates import Estimate, exact

_SETTLED = 1e-7  # drops come from an iteration, so they carry more than rounding


def trend_of(old: Estimate, new: Estimate, tolerance: float = TOLERANCE) -> Trend:
    """Of a figure for which less is better. It has moved only if the intervals do not meet."""
    if new.low > old.high * (1 + tolerance):
        return "worse"
    return "better" if old.low > new.high * (1 + tolerance) else "same"


def worst_cases(old: Failures, new: Failures, factor: float) -> list[Shift]:
    """`factor` takes the old unit of traffic to the new."""

    def figures(found: Failures, scale: float) -> dict[str, Estimate]:
        return {
            "intact_utilisation": exact(found.initial.max_utilisation),
            "max_utilisation": exact(found.max_utilisation),
            "worst_loss": exact(scale * max(map(_loss, (found.initial, *found.failures)))),
            "late_demands": exact(found.late_demands),
            "harmful_failures": exact(found.harmful),
            "overloading_failures": exact(found.overloading),
        }

    before = figures(old, factor)
    return [
        Shift(name, trend_of(before[name], now, _SETTLED), before[name], now)
        for name, now in figures(new, 1.0).items()
    ]


def failure_shifts(
    old: Failures, new: Failures, renamed: Mapping[str, str], factor: float
) -> list[FailureShift]:
    """Those that moved: by loss, or else by late demands, or else by utilisation.

    `renamed` gives the new name of each old link that remains. A failure that only one network has
    counts if it does harm there.
    """
    before, gone = {}, []
    for failure in old.failures:
        name = renamed.get(failure.name) if failure.kind == "link" else failure.name
        if name is None:
            gone.append(failure)
        else:
            before[failure.kind, name] = failure
    pairs: list[tuple[Failure | None, Failure | None]] = [
        (before.pop((failure.kind, failure.name), None), failure) for failure in new.failures
    ]
    pairs += [(failure, None) for failure in (*gone, *before.values())]
    found = (_failure_shift(*pair, factor) for pair in pairs)

    def order(shift: FailureShift) -> tuple[bool, float, float]:
        loss = abs((shift.new_loss or 0) - (shift.old_loss or 0))
        load = abs((shift.new_utilisation or 0) - (shift.old_utilisation or 0))
        return shift.trend != "worse", -float(f"{loss:.7g}"), -float(f"{load:.7g}")

    return sorted((shift for shift in found if shift.trend != "same"), key=order)


def _failure_shift(old: Failure | None, new: Failure | None, factor: float) -> FailureShift:
    def harm(failure: Failure | None, scale: float) -> list[float]:
        if failure is None:
            return [0.0, 0.0]
        return [scale * _loss(failure), failure.late_demands, failure.max_utilisation]

    named = new or old
    assert named
    pairs = zip(harm(old, factor), harm(new, 1.0), strict=False)
    trends = (trend_of(exact(before), exact(after), _SETTLED) for before, after in pairs)
    return FailureShift(
        name=named.name,
        kind=named.kind,
        trend=next((trend for trend in trends if trend != "same"), "same"),
        old_loss=factor * _loss(old) if old else None,
        new_loss=_loss(new) if new else None,
        old_late=old.late_demands if old else None,
        new_late=new.late_demands if new else None,
        old_utilisation=old.max_utilisation if old else None,
        new_utilisation=new.max_utilisation if new else None,
    )


def _loss(failure: Failure) -> float:
    return failure.lost_traffic + failure.dropped_traffic


def availability_shifts(old: Availability, new: Availability) -> list[Shift]:
    """The whole network's figures that both have."""
    before, after = old.estimates(), new.estimates()
    return [
        Shift(name, trend_of(before[name], after[name]), before[name], after[name])
        for name in AVAILABILITY_FIGURES
        if name in before and name in after
    ]


def demand_shifts(
    old: Iterable[DemandAvailability], new: Iterable[DemandAvailability]
) -> list[DemandShift]:
    """Those that moved, or crossed their SLA; and new demands that miss theirs."""
    before, found = _by_key(old), []
    for key, now in _by_key(new).items():
        was = before.get(key)
        trend = trend_of(was.unavailability, now.unavailability) if was else "same"
        if now.meets_sla is False and (was is None or was.meets_sla):
            trend = "worse"
        elif now.meets_sla and was and was.meets_sla is False:
            trend = "better"
        if trend != "same":
            figures = (was.unavailability if was else None, now.unavailability)
            met = was.meets_sla if was else None
            found.append(DemandShift(*key[:3], trend, *figures, met, now.meets_sla))

    def order(shift: DemandShift) -> tuple[bool, bool, float]:
        change = shift.new.value - (shift.old.value if shift.old else 0)
        return shift.trend != "worse", not crosses_sla(shift), -abs(change)

    return sorted(found, key=order)


def crosses_sla(shift: DemandShift) -> bool:
    """Whether the demand is now on the other side of its SLA, in the way of its trend."""
    meets = shift.trend == "better"
    return shift.meets_sla is meets and shift.met_sla is not meets


def _by_key(
    demands: Iterable[DemandAvailability],
) -> dict[tuple[str, str, str | None, int], DemandAvailability]:
    """Demands that differ only in their promises are told apart by the order of those."""
    found, seen = {}, Counter[tuple[str, str, str | None]]()
    for each in sorted(demands, key=lambda d: (d.sla or 0, d.max_latency or math.inf)):
        who = (each.source, each.target, each.class_)
        found[*who, seen[who]] = each
        seen[who] += 1
    return found
