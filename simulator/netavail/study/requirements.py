"""`require`: limits on a result's figures, checked for sense before a run and judged after it.

A figure meets a limit only if its whole interval does, and a key with many rows only if each row
does. What cannot be shown to pass does not pass: a figure that is absent leaves it undecided.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from netavail.model import units
from netavail.model.errors import InputError, suggestion
from netavail.results.requirement import Requirement, Status
from netavail.results.result import Result
from netavail.stats.estimates import Estimate, format_number
from netavail.study.figures import ANY_NAME, Found, Key, Step, figures_at

_STEP = r"([^.\[\]<>=]+)(?:\[([^\]]*)\])?"
_FORM = re.compile(rf"(?P<key>{_STEP}(?:\.{_STEP})*)\s*(?P<sign><=|>=)(?P<limit>.+)")
_ESTIMATE_PARTS = ("value", "stderr", "low", "high")
# Enough that rounding fails no figure that is at its limit, and too little to hide a nine.
_ROUNDING = 1e-12
_WORST_FIRST: tuple[Status, ...] = ("not_met", "undecided", "met")

_Dimension = Literal["seconds", "delay", "hours", "traffic", "chance", "utilisation", "count", ""]
# What a figure measures, by the words in its key. The first that fits holds.
_DIMENSIONS: dict[_Dimension, str] = {
    "seconds": r"latency",
    "delay": r"delay|t_max",
    "hours": r".*hours.*|mean_time_to_failure",
    "utilisation": r"utilisation",
    "chance": r"(un)?(availability|reliability)|chance|probability|share",
    "traffic": r"traffic|capacity|bandwidth|load|forward|backward|delivered|loss|(lost|dropped).*",
    "count": r"mean_time|nines|per_year|cost",
}


class UnknownKeyError(InputError):
    """The result will have no such figure."""


@dataclass(frozen=True)
class Limit:
    """A requirement that fits the result to come. `amount` is in the figure's unit, or `rate_unit`.

    One of `written_unit` is `written_size` in the unit of `amount`.
    """

    text: str
    steps: tuple[Step, ...]
    is_upper: bool
    amount: float
    written_unit: str
    written_size: float
    rate_unit: str | None = None
    is_delay_in_seconds: bool = False


def read_limit(text: object, keys: Sequence[Key], command: str) -> Limit:
    """Read "KEY<=VALUE" or "KEY>=VALUE", where KEY must be among the command's `keys`."""
    found = _FORM.fullmatch(text.strip()) if isinstance(text, str) else None
    if not found:
        raise InputError(
            f"`require` is {text!r}; write KEY<=VALUE or KEY>=VALUE, in quotes, such as "
            "'max_utilisation<=90%'."
        )
    written = [
        Step(step[1].strip(), step[2] and step[2].strip())
        for step in re.finditer(_STEP, found["key"].strip())
    ]
    key, steps = _look_up(written, keys, f"`require` {text!r}: {command}")
    dimension, place = _dimension(key), f"`require` {text!r}: the limit"
    number, unit = units.quantity(found["limit"].strip(), place)
    size = _unit_size(unit, dimension, place)
    amount = units.number(number, place) * size
    # Either would be met, or missed, whatever the network.
    if not unit and amount > {"chance": 1, "utilisation": 10}.get(dimension, math.inf):
        raise InputError(f"{place} is {number}, on a share; write {number}% or {number / 100}.")
    return Limit(
        text=found[0],
        steps=steps,
        is_upper=found["sign"] == "<=",
        amount=amount,
        written_unit=unit,
        written_size=size,
        rate_unit=units.rate_unit(unit, place) if unit and dimension == "traffic" else None,
        is_delay_in_seconds=bool(unit) and dimension == "delay",
    )


def _look_up(
    written: Sequence[Step], keys: Sequence[Key], subject: str
) -> tuple[Key, tuple[Step, ...]]:
    """The key that was meant, and its steps with the names and rows that were written."""
    spelt = [(key, steps) for key in keys for steps in key.spellings()]
    for key, steps in sorted(spelt, key=lambda pair: pair[0].steps != pair[1]):
        rest = [str(step) for step in written[len(steps) :]]
        is_part = key.kind is Estimate and len(rest) == 1 and rest[0] in _ESTIMATE_PARTS
        if _shared(written, steps) == len(steps) and (not rest or is_part):
            given = (
                Step(ours.name, ours.row or known.row)
                for ours, known in zip(written, steps, strict=False)
            )
            return key, (*key.steps[: len(key.steps) - len(steps)], *given, *map(Step, rest))
    # All the keys would fill a screen, so show the choices at the step where this one goes astray.
    depth = max((min(_shared(written, s), len(s) - 1) for _, s in spelt), default=0)
    choices = dict.fromkeys(
        _dotted(steps[: depth + 1]) + ".*" * (len(steps) > depth + 1)
        for _, steps in spelt
        if len(steps) > depth and _shared(written, steps) >= depth
    )
    raise UnknownKeyError(
        f"{subject} has no figure {_dotted(written)}. It has {', '.join(choices) or 'none'}."
        + suggestion(_dotted(written), (_dotted(steps) for _, steps in spelt))
    )


def _shared(written: Sequence[Step], steps: Sequence[Step]) -> int:
    """How many steps fit, from the start. A list's brackets may be left out."""
    for position, (ours, known) in enumerate(zip(written, steps, strict=False)):
        if known.name not in (ours.name, ANY_NAME) or (ours.row is not None and known.row is None):
            return position
    return min(len(written), len(steps))


def _dotted(steps: Iterable[Step]) -> str:
    return ".".join(map(str, steps))


def _dimension(key: Key) -> _Dimension:
    if key.kind in (int, bool):
        return "count"
    name = next(step.name for step in reversed(key.steps) if step.name not in ("value", ANY_NAME))
    if key.kind is Estimate and re.fullmatch("(lost|dropped)(_traffic)?|delivered", name):
        return "chance"  # over time, these are shares of the traffic
    fitting = (kind for kind, word in _DIMENSIONS.items() if re.fullmatch(f"(.*_)?({word})", name))
    return next(fitting, "")


def _unit_size(unit: str, dimension: _Dimension, place: str) -> float:
    """What one `unit` is in the figure's own. A rate waits for the result, which has the unit."""
    if not unit:
        return 1.0
    if unit == "%" and dimension in ("chance", "utilisation", ""):
        return 0.01
    try:
        if dimension in ("seconds", "delay"):
            return units.seconds(f"1{unit}", place)
        if dimension == "hours":
            return units.hours(f"1{unit}", place)
        if dimension == "traffic" and units.rate_unit(unit, place):
            return 1.0
    except InputError:
        pass
    wanted = {
        "seconds": "a time, such as 16ms",
        "delay": "a time, such as 20ms",
        "hours": "a time, such as 5min or 4h",
        "traffic": "an amount of traffic, such as 0 or 10Gbps",
        "count": "a bare number",
    }
    raise InputError(
        f"{place} is in {unit}; it must be {wanted.get(dimension, 'a number or a percentage')}."
    )


def judge(limit: Limit, result: Result) -> Requirement:
    """How the result stands against the limit, told by its worst row."""
    rows = [_in_unit_of(limit, found) for found in figures_at(result, limit.steps)]
    statuses = [_status(limit, found.figure) for found in rows]
    status = min(statuses, key=_WORST_FIRST.index)
    alike = [found for found, its in zip(rows, statuses, strict=True) if its == status]
    worst = max(alike, key=lambda found: _badness(limit, found.figure))
    reason = worst.lacking if worst.figure is None else f"it is {_shown(limit, worst.figure)}"
    if worst.rows:
        reason += f" at {'.'.join(worst.rows)}"
    if status == "undecided" and worst.figure is not None:
        reason += ", and that interval spans the limit"
    if len(rows) > 1:
        reason += f" ({len(alike):,} of {len(rows):,} rows {status.replace('_', ' ')})"
    return Requirement(limit.text, status, worst.figure, reason)


def _in_unit_of(limit: Limit, found: Found) -> Found:
    if found.figure is None or limit.rate_unit is None:
        return found
    if found.unit is None or units.is_bit_rate(found.unit) != units.is_bit_rate(limit.rate_unit):
        lacking = f"the traffic is not known in {limit.rate_unit}, so write a bare number"
        return replace(found, figure=None, lacking=lacking)
    factor = units.unit_size(found.unit) / units.unit_size(limit.rate_unit)
    return replace(found, figure=found.figure.scaled(factor))


def _status(limit: Limit, figure: Estimate | None) -> Status:
    if figure is None or math.isnan(figure.low) or math.isnan(figure.high):
        return "undecided"
    sign, slack = 1 if limit.is_upper else -1, _ROUNDING * abs(limit.amount)
    ends = [sign * (end - limit.amount) <= slack for end in (figure.low, figure.high)]
    return "met" if all(ends) else "undecided" if any(ends) else "not_met"


def _badness(limit: Limit, figure: Estimate | None) -> float:
    if figure is None:
        return math.inf
    return figure.high if limit.is_upper else -figure.low


def _shown(limit: Limit, figure: Estimate) -> str:
    """In the unit that the limit was written in, with the digits that tell the two apart."""
    scaled, unit = figure.scaled(1 / limit.written_size), limit.written_unit
    unit = unit if unit in ("", "%") else f" {unit}"
    if not scaled.is_exact:
        digits = max(scaled.digits, 4)
        value, low, high = (
            format_number(x, digits) + unit for x in (scaled.value, scaled.low, scaled.high)
        )
        return f"{value} [{low}, {high}]"
    edge, digits = limit.amount / limit.written_size, 6
    while digits < 13 and format_number(scaled.value, digits) == format_number(edge, digits):
        digits += 1
    return format_number(scaled.value, digits) + unit
