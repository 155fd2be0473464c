"""Failure data as files give it, turned into the model's reliability, availability and means."""

import math
from decimal import Decimal
from typing import Any

from netavail.formats.values import Bare
from netavail.model import units
from netavail.model.errors import InputError
from netavail.model.notes import Notes, assume

_COMPLEMENTS = {"failure_probability": "reliability", "unavailability": "availability"}
_RECIPROCALS = {"failure_rate": "mttf", "repair_rate": "mttr"}
_PERCENTAGES = {"reliability": "a reliability", "availability": "an availability", "sla": "an sla"}
_SPELLINGS = frozenset((*_COMPLEMENTS, *_RECIPROCALS, "availability", "sla"))


def in_model_terms(given: dict[str, Any], place: str) -> tuple[dict[str, Any], Notes | None]:
    """One row's values with only the model's own fields, and what was assumed, if anything."""
    if _SPELLINGS.isdisjoint(given) and given.get("reliability", 0) <= 1:
        return given, None
    found, said = dict(given), {}
    for field, noun in _PERCENTAGES.items():
        if found.get(field, 0) > 1:
            found[field] = float(Decimal(repr(found[field])) / 100)
            said[f"{field}_unit"] = f"{noun} above 1, such as 99.95, is a percentage"
    for field, own in _COMPLEMENTS.items():
        if field in found:
            _put(found, own, units.complement(found.pop(field)), field, place)
            said[f"{own}_column"] = f"{own} is 1 − the {field.replace('_', ' ')}"
    for field, own in _RECIPROCALS.items():
        if field not in found:
            continue
        rate = found.pop(field)
        unit = ", which has no unit and is taken to be per hour" * isinstance(rate, Bare)
        said[f"{own}_column"] = f"{own} is 1 / the {field.replace('_', ' ')}{unit}"
        if rate == 0 and own == "mttf":
            found.setdefault("mttf", math.inf)
        else:
            mean = units.hours(1 / rate if rate else math.inf, f"{place}: 1 / {field}")
            _put(found, own, float(f"{mean:.15g}"), field, place)
    return found, assume(**said)


def _put(found: dict[str, Any], own: str, value: float, field: str, place: str) -> None:
    """Where a row says it both ways, the model's own field holds. Rounding may part them."""
    stated = found.setdefault(own, value)
    is_chance = own in _COMPLEMENTS.values()
    a, b = (1 - stated, 1 - value) if is_chance else (stated, value)
    if not math.isclose(a, b, rel_tol=0.05, abs_tol=1e-4 * is_chance):
        raise InputError(
            f"{place}: the {own} is {stated:.10g}, but the {field} makes it {value:.10g}. "
            f"Correct one, or leave one out, as with `columns='{field}='`."
        )
