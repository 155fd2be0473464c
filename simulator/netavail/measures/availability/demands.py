"""The demands whose own availability is followed."""

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np

from netavail.model.arrays import Floats, Ints, Words
from netavail.routing.tables import DISCONNECTED, OVERLOADED
from netavail.service.judge import Judge
from netavail.service.unserved import demands_down

MOST_DEMANDS = 300_000
_CELLS_A_CALL = 1 << 21
_MOST_REMEMBERED = 1 << 23  # entries of 4 bytes, in each thread


class Demands:
    """The pairs with traffic in `matrix`, numbered row by row."""

    def __init__(self, matrix: Floats) -> None:
        self.matrix = matrix
        self.sources, self.targets = np.nonzero(matrix)
        self._column = np.full(matrix.shape, -1, np.int64)
        self._column[self.sources, self.targets] = np.arange(len(self))
        self._local = threading.local()

    def __len__(self) -> int:
        return len(self.sources)

    def __reduce__(self) -> tuple[Any, ...]:
        return Demands, (self.matrix,)

    def weighted(self, judge: Judge, states: Words, verdicts: Ints, weights: Floats) -> Floats:
        """For each demand, the total weight of the states that leave it unserved."""
        total = np.zeros(len(self))
        harmful = np.flatnonzero(can_harm(verdicts))
        step = max(1, _CELLS_A_CALL // self._column.size)
        for first in range(0, len(harmful), step):
            part = harmful[first : first + step]
            down = demands_down(judge, states[part], self._column, len(self))
            total += np.einsum("s,sd->d", weights[part], down)  # not BLAS: its order varies
        return total

    def unserved(self, judge: Judge, state: Words, verdict: int) -> Any:
        """The numbers of the demands that a state leaves unserved."""
        if verdict not in (DISCONNECTED, OVERLOADED):
            return np.empty(0, np.int32)
        memory = self._local.__dict__
        if memory.get("size", _MOST_REMEMBERED) >= _MOST_REMEMBERED:
            memory.update(known={}, size=0)
        key = (judge, state.tobytes())
        if key not in memory["known"]:
            down = demands_down(judge, state[None], self._column, len(self))
            found = memory["known"][key] = np.flatnonzero(down).astype(np.int32)
            memory["size"] += len(found) + 100 + judge.tables.blocks.demand.size // 8
        return memory["known"][key]

    def mask(self, rows: Sequence[Any]) -> Any:
        """Lists of demand numbers as the rows of a sparse matrix."""
        from scipy.sparse import csr_array

        starts = np.cumsum([0, *map(len, rows)])
        columns = np.concatenate([np.empty(0, np.int32), *rows])
        return csr_array((np.ones(len(columns), np.bool_), columns, starts), (len(rows), len(self)))


def can_harm(verdicts: Ints) -> Any:
    """Where a verdict can cost a demand its service. Too much mean delay does not."""
    return (verdicts == DISCONNECTED) | (verdicts == OVERLOADED)
