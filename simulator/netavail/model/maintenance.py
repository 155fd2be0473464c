"""Planned windows in which a component is taken out of service."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from netavail.model import units
from netavail.model.errors import InputError, one_of

_SENTENCE = re.compile(
    r"(?P<component>.+) at (?P<start>.+?) for (?P<duration>.+?)(?: every (?P<every>.+))?"
)
_KEYS = ("component", "start", "duration", "every")


@dataclass(frozen=True)
class Window:
    """`component` is down for `duration` hours from `start`, and again after each `every`."""

    component: Any
    start: float
    duration: float
    every: float | None


def read_windows(given: Any) -> tuple[Window, ...]:
    """From sentences such as "A-B at 2d for 4h every 30d", or mappings with Window's keys."""
    is_one = isinstance(given, str | Mapping) or not isinstance(given, Iterable | None)
    return tuple(map(_read_window, [given] if is_one else given or ()))


def _read_window(given: Any) -> Window:
    if isinstance(given, Window):
        return given
    found = _SENTENCE.fullmatch(given.strip()[:1000]) if isinstance(given, str) else None
    parts = found.groupdict() if found else given
    if isinstance(parts, Mapping):
        for key in parts:
            one_of(key, _KEYS, "A key of maintenance")
    if not isinstance(parts, Mapping) or not all(key in parts for key in _KEYS[:3]):
        raise InputError(
            f"maintenance holds {given!r}; a window needs a component, a start and a duration, "
            'as in "A-B at 2d for 4h every 30d".'
        )
    place = f"maintenance of {parts['component']}"
    duration = units.hours(parts["duration"], f"{place}: the duration")
    every = None if parts.get("every") is None else units.hours(parts["every"], f"{place}: every")
    if every is not None and every <= duration:
        raise InputError(f"{place} lasts {duration:g} h, so `every` must be longer than that.")
    start = units.hours(parts["start"], f"{place}: the start", allow_zero=True)
    return Window(parts["component"], start, duration, every)
