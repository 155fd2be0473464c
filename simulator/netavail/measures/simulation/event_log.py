"""Grouping an engine's log, which has a line for each component, into a row for each state."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Bools, Ints

SEPARATOR = ";"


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
