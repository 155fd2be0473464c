"""The figures of a result, by their dotted JSON keys.

Which keys a command will give follows from the type annotations of its result, so a misspelt key is
refused before anything runs. A key that passes through a list stands for a figure in each row.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, fields, is_dataclass, replace
from types import UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from netavail.model.errors import listing
from netavail.results.encoding import UNSAVED, key_of
from netavail.results.result import Result
from netavail.service.delivery import CAUSES
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import Estimate, exact

ANY_NAME = "NAME"  # the step into a mapping whose names only the run can tell

_OUTAGES = VERDICTS[1:]
# An annotation does not give a mapping's names. These are all that each can have.
_NAMES = {
    "causes": (*_OUTAGES, "censored", *CAUSES[1:], "rerouting"),
    "outage_causes": _OUTAGES,
    "verdicts": VERDICTS,
    "sla_miss": ("month", "year"),
}
_ROW_NAMES = ("name", "label", "link", "component", "class")
_PROVENANCE = {part.name for part in fields(Result)}


class Step(NamedTuple):
    """One part of a key. `row` is None outside a list, "" for all its rows, or else picks some."""

    name: str
    row: str | None = None

    def __str__(self) -> str:
        return self.name if self.row is None else f"{self.name}[{self.row}]"


@dataclass(frozen=True)
class Key:
    """The way from a result to a figure of the type `kind`.

    The first `outer` steps lead to the results inside a comparison or a sweep.
    """

    steps: tuple[Step, ...]
    kind: type
    outer: int = 0

    def spellings(self) -> Iterator[tuple[Step, ...]]:
        """In full, and then as the inner measure has it."""
        yield self.steps
        if self.outer:
            yield self.steps[self.outer :]


@dataclass(frozen=True)
class Found:
    """One row's figure, or else what is `lacking`. `unit` is that of its result's traffic."""

    rows: tuple[str, ...] = ()
    unit: str | None = None
    figure: Estimate | None = None
    lacking: str = ""


def keys_of(classes: Sequence[type]) -> list[Key]:
    """Every figure of a result of the first class. Each class holds results of the next."""
    return list(_keys(classes[0], (), classes[1:], 0))


def _keys(hint: Any, steps: tuple[Step, ...], inner: Sequence[type], outer: int) -> Iterator[Key]:
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in (int, float, bool, Estimate):
        yield Key(steps, hint, outer)
    elif hint is Result:
        if inner:
            yield from _keys(inner[0], steps, inner[1:], len(steps))
    elif origin in (Union, UnionType):
        for option in arguments:
            yield from _keys(option, steps, inner, outer)
    elif origin is tuple:
        yield from _keys(arguments[0], (*steps[:-1], Step(steps[-1].name, "")), inner, outer)
    elif origin in (Mapping, dict):
        for name in _NAMES.get(steps[-1].name, [ANY_NAME]):
            yield from _keys(arguments[1], (*steps, Step(name)), inner, outer)
    elif isinstance(hint, type) and is_dataclass(hint):
        hints, skipped = get_type_hints(hint), _PROVENANCE if issubclass(hint, Result) else ()
        for part in fields(hint):
            if part.metadata != UNSAVED and part.name not in skipped:
                yield from _keys(hints[part.name], (*steps, Step(key_of(part.name))), inner, outer)


def figures_at(result: Result, steps: Sequence[Step]) -> list[Found]:
    """The figure in each row that the steps lead to. There is always at least one entry."""
    return list(_walk(result, steps, Found()))


def _walk(value: Any, steps: Sequence[Step], at: Found) -> Iterator[Found]:
    if not steps:
        yield replace(at, figure=value if isinstance(value, Estimate) else exact(value))
        return
    (name, row), members = steps[0], _members(value)
    if isinstance(value, Result):
        at = replace(at, unit=members.get("unit"))
    if name not in members:
        yield replace(at, lacking=f"there is no {name}, only {listing(members) or 'nothing'}")
    elif (member := members[name]) is None:
        why = members.get("missing", {}).get(name) or members.get("reason")
        yield replace(at, lacking=f"{name} is null" + (f" ({why.rstrip('.')})" if why else ""))
    elif row is not None:
        yield from _walk_rows(member, steps, at)
    else:
        if members.get(f"{name}_is_lower_bound"):
            member = replace(member, high=float("inf"))
        yield from _walk(member, steps[1:], at)


def _walk_rows(rows: Sequence[Any], steps: Sequence[Step], at: Found) -> Iterator[Found]:
    name, wanted = steps[0]
    picked = list(enumerate(rows))
    if wanted:  # a name may be a number, and then wins over a position
        named = [(position, row) for position, row in picked if wanted in _names(row)]
        picked = named or [(position, row) for position, row in picked if wanted == str(position)]
    if not picked:
        yield replace(at, lacking=f"{name} has no row {wanted}".rstrip())
    for position, row in picked:
        here = replace(at, rows=(*at.rows, f"{name}[{_label(row) or position}]"))
        if isinstance(row, tuple):
            yield from _walk_rows(row, (Step(name, ""), *steps[1:]), here)
        elif row is None:
            yield replace(here, lacking="it is null")
        else:
            yield from _walk(row, steps[1:], here)


def _members(value: Any) -> Mapping[str, Any]:
    if is_dataclass(value):
        return {key_of(part.name): getattr(value, part.name) for part in fields(value)}
    return value if isinstance(value, Mapping) else {}


def _names(row: Any) -> list[str]:
    """What picks a row out: its own names, and its ends as SOURCE,TARGET."""
    members = _members(row)
    names = [members[key] for key in _ROW_NAMES if members.get(key)]
    if members.get("source") and members.get("target"):
        names.append(f"{members['source']},{members['target']}")
    return names


def _label(row: Any) -> str:
    members, names = _members(row), _names(row)
    if members.get("class") and len(names) > 1:  # one pair may have a demand in each class
        return f"{names[-1]} {members['class']}"
    return names[0] if names else ""
