"""The library's messages speak of keywords. On the command line they are shown as flags."""

import re
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from netavail.measures.registry import OPTIONS
from netavail.results.encoding import UNSAVED

_Value = TypeVar("_Value")

_KEYWORD = re.compile(r"`([a-z_]+)(?:=(True|False|'[^'`]*'|[\d.e+-]+))?`")
_PROSE = ("warnings", "assumptions", "missing", "reason")


def as_flags(text: str) -> str:
    """Turn `t_max='inf'` into --t-max inf, and `directed=False` into --no-directed."""

    def flag(found: re.Match[str]) -> str:
        name, value = found.groups()
        if name not in OPTIONS:
            return found[0]
        dashed = name.replace("_", "-")
        if value in (None, "True", "False"):
            return f"--no-{dashed}" if value == "False" else f"--{dashed}"
        return f"--{dashed} " + value.strip("'")

    return _KEYWORD.sub(flag, text)


def with_flags(value: _Value, *, is_prose: bool = False) -> _Value:
    """A result, or any part of one, with flags in all its messages."""
    changed: Any = value
    if isinstance(value, str) and is_prose:
        changed = as_flags(value)
    elif isinstance(value, tuple):
        changed = tuple(with_flags(member, is_prose=is_prose) for member in value)
    elif isinstance(value, Mapping) and is_prose:
        changed = {key: with_flags(member, is_prose=True) for key, member in value.items()}
    elif is_dataclass(value) and not isinstance(value, type):
        parts = {
            part.name: with_flags(getattr(value, part.name), is_prose=part.name in _PROSE)
            for part in fields(value)
            if part.metadata != UNSAVED
        }
        changed = replace(value, **parts)
    return changed  # type: ignore[no-any-return]
