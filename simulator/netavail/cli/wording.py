"""A result as the command line gives it: with flags, not keywords, in all its messages."""

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from netavail.report.wording import as_flags
from netavail.results.encoding import UNSAVED

_Value = TypeVar("_Value")

# The fields, of results and of their parts, that hold messages.
_PROSE = ("warnings", "assumptions", "missing", "reason")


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
