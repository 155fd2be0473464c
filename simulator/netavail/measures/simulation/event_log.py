"""The event log that every engine fills, and its grouping into a row for each state."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from netavail.model.arrays import Bools, Floats, Ints
from netavail.runtime.tally import ROWS, Tally

SEPARATOR = ";"
NO_COMPONENT = -1


class Event(NamedTuple):
    """One line of the log: a failure or a repair, with the outcome of its instant.

    A state that no component changed for, such as a trial's first, has one line with NO_COMPONENT.
    """

    trial: int
    time: float
    component: int
    is_failure: int
    verdict: int
    delay: float
    utilisation: float


class EventLog(NamedTuple):
    """The fields of `Event` as columns, in order of trial and time."""

    trial: Ints
    time: NDArray[Any]  # whole steps without repair, and hours with it
    component: Ints
    is_failure: Ints
    verdict: Ints
    delay: Floats
    utilisation: Floats

    def as_rows(self) -> Tally:
        """As the entries of a tally that are streamed, and not summed."""
        return {ROWS + name: column for name, column in self._asdict().items()}

    @classmethod
    def from_rows(cls, tally: Tally) -> "EventLog":
        return cls._make(tally[ROWS + name] for name in cls._fields)


_Columns = TypeVar("_Columns", bound=NamedTuple)


def new_log(lines: int, time: DTypeLike) -> EventLog:
    types = [np.int64, time, np.int64, np.int64, np.int64, np.float64, np.float64]
    return EventLog._make(np.empty(lines, dtype) for dtype in types)


def filled(empty: _Columns, rows: Sequence[Sequence[Any]]) -> _Columns:
    """Columns like those of `empty` that hold these rows."""
    columns = zip(empty, zip(*rows, strict=True), strict=False)
    return empty._make(np.array(cells, like.dtype) for like, cells in columns) if rows else empty


def selected(columns: _Columns, rows: slice | Ints | Bools) -> _Columns:
    return columns._make(column[rows] for column in columns)


def concatenated(parts: Iterable[_Columns]) -> _Columns:
    first, *others = parts
    return first._make(map(np.concatenate, zip(first, *others, strict=True)))


def row_starts(trial: Ints, time: NDArray[Any]) -> tuple[Ints, Bools]:
    """Each row's first line, and whether the row is its trial's last."""
    starts = np.flatnonzero(np.append(True, (np.diff(trial) != 0) | (np.diff(time) != 0)))
    return starts, np.append(np.diff(trial[starts]) != 0, True)


def names_by_row(starts: Ints, components: Ints, names: Sequence[str]) -> list[tuple[str, ...]]:
    """The components that each row's lines name. A line with −1 names none."""
    found: list[tuple[str, ...]] = [()] * len(starts)
    lines = np.flatnonzero(components >= 0)
    rows = np.searchsorted(starts, lines, side="right") - 1
    for row, component in zip(rows.tolist(), components[lines].tolist(), strict=True):
        found[row] += (names[component],)
    return found


def joined(rows: list[tuple[str, ...]]) -> NDArray[Any]:
    """Each row's names as one cell, which is blank if there are none."""
    return np.array([SEPARATOR.join(names) or None for names in rows], dtype=object)
