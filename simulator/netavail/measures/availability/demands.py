"""The demands whose own availability is followed."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.routing.router import Pairs
from netavail.runtime.per_thread import PerThread
from netavail.service.judge import Judge
from netavail.service.outcome import DISCONNECTED, OVERLOADED
from netavail.states.packing import distinct

MOST_DEMANDS = 300_000
_CELLS_A_CALL = 1 << 21
_MOST_REMEMBERED = 1 << 23  # entries of 4 bytes, in each thread


@dataclass
class _Memory:
    unserved: dict[tuple[Judge, bytes], Any] = field(default_factory=dict)
    size: int = 0


class Demands:
    """The pairs with traffic in `matrix`, numbered row by row."""

    def __init__(self, matrix: Floats) -> None:
        self.matrix = matrix
        self.pairs = Pairs(*np.nonzero(matrix))
        self._memory = PerThread(_Memory)

    def __len__(self) -> int:
        return len(self.pairs.source)

    def __reduce__(self) -> tuple[Any, ...]:
        return Demands, (self.matrix,)

    def weighted(self, judge: Judge, states: Words, verdicts: Ints, weights: Floats) -> Floats:
        """For each demand, the total weight of the states that leave it unserved."""
        total = np.zeros(len(self))
        harmful = np.flatnonzero(_can_harm(verdicts))
        step = max(1, _CELLS_A_CALL // self.matrix.size)
        for first in range(0, len(harmful), step):
            part = harmful[first : first + step]
            down = judge.unserved(states[part], self.pairs)
            total += np.einsum("s,sd->d", weights[part], down)  # not BLAS: its order varies
        return total

    def by_spell(self, judge: Judge, states: Words, verdicts: Ints) -> Any:
        """A sparse mask of (states, demands): those that each state leaves unserved."""
        firsts, which = distinct(states)
        return self.mask(self.unserved(judge, states[firsts], verdicts[firsts]))[which]

    def unserved(self, judge: Judge, states: Words, verdicts: Ints) -> list[Any]:
        """For each state, the numbers of the demands that it leaves unserved."""
        memory = self._memory.get()
        if memory.size >= _MOST_REMEMBERED:
            memory.unserved, memory.size = {}, 0
        keys = [(judge, state.tobytes()) for state in states]
        harmful = np.flatnonzero(_can_harm(verdicts)).tolist()
        new = [row for row in harmful if keys[row] not in memory.unserved]
        step = max(1, _CELLS_A_CALL // self.matrix.size)
        for first in range(0, len(new), step):
            part = new[first : first + step]
            for row, down in zip(part, judge.unserved(states[part], self.pairs), strict=True):
                found = memory.unserved[keys[row]] = np.flatnonzero(down).astype(np.int32)
                memory.size += len(found) + 100 + self.matrix.size // 8
        none = np.empty(0, np.int32)
        return [memory.unserved.get(key, none) for key in keys]

    def mask(self, rows: Sequence[Any]) -> Any:
        """Lists of demand numbers as the rows of a sparse matrix."""
        from scipy.sparse import csr_array

        starts = np.cumsum([0, *map(len, rows)])
        columns = np.concatenate([np.empty(0, np.int32), *rows])
        return csr_array((np.ones(len(columns), np.bool_), columns, starts), (len(rows), len(self)))


def _can_harm(verdicts: Ints) -> Bools:
    """Where a verdict can cost a demand its service. Too much mean delay does not."""
    return np.isin(verdicts, (DISCONNECTED, OVERLOADED))
