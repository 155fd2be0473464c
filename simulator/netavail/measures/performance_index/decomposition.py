"""State-space decomposition: exact if it finishes, and guaranteed bounds if it does not.

Each pass opens the boxes down to a smaller chance than the last. A pass starts afresh, which
costs a constant factor and spares the memory of a queue of boxes.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netavail.measures.performance_index import boxes
from netavail.measures.performance_index.boxes import DOUBT, KEPT, LARGEST, LOST, MASS
from netavail.measures.performance_index.flow import (
    WORK,
    Workspace,
    flow_graph,
    intact_flow,
    workspace,
)
from netavail.measures.performance_index.intervals import bounded
from netavail.measures.performance_index.levels import Levels
from netavail.measures.performance_index.problem import Problem, Report
from netavail.measures.performance_index.series import reduced
from netavail.model.arrays import Floats
from netavail.model.errors import LimitError
from netavail.stats.estimates import Estimate

_SLICE_WORK = 10**7  # between two chances for Ctrl-C
_SLICE_LEVELS = 2**16
_PROBE_WORK = 2 * 10**6


@dataclass(frozen=True, eq=False)
class Pass:
    """What one whole pass settled, and the sums over the boxes that it left closed."""

    levels: Levels
    closed: Floats

    @property
    def unresolved(self) -> float:
        return float(self.closed[MASS])

    @property
    def index(self) -> Estimate:
        """Bounds on the performance index, with their middle as the value."""
        return self._share(self.levels.kept + self.closed[KEPT])

    @property
    def shortfall(self) -> Estimate:
        return self._share(self.levels.lost + self.closed[LOST])

    def _share(self, least: float) -> Estimate:
        low, width = least / self.levels.top, self.closed[DOUBT] / self.levels.top
        return bounded(low + width / 2, low, low + width)


class Decomposition:
    """A search whose `best` pass is valid at every moment, so that it can be stopped at any."""

    def __init__(self, problem: Problem, memory: float, report: Report) -> None:
        self._graph = flow_graph(reduced(problem))
        self._report = report
        row_bytes = boxes.row_bytes(self._graph)
        self._rows = min(len(self._graph.up) + 1, int(memory // row_bytes))
        if not self._rows:
            raise LimitError(
                f"memory_limit is {memory:,.0f} bytes, and decomposition needs {row_bytes:,} to "
                "start. Raise it, or use `method='monte-carlo'`."
            )
        self._top, self._flow = intact_flow(self._graph)
        self._stack = boxes.new_stack(self._graph, self._rows)
        self._step = 4.0
        self._last_work = 0
        self.work = 0
        first = self._run(math.inf, math.inf)
        assert first is not None
        self.best = first

    @property
    def is_out_of_memory(self) -> bool:
        """Whether all that is left closed lies deeper than the memory allows."""
        return bool(self.best.unresolved and not self.best.closed[LARGEST])

    def work_to_solve(self) -> float:
        """A rough estimate, more often low than high, and the same in every run."""
        picks = np.random.PCG64(0).random_raw(self._rows + 20_000)
        return boxes.probe(self._graph, self._start(), self._stack, picks, _PROBE_WORK)

    def solve(self, most_work: float) -> None:
        """Open every box in one pass, unless the total work would pass `most_work`."""
        if self.best.closed[LARGEST]:
            self.best = self._run(0.0, most_work) or self.best

    def tighten(self, most_work: float, is_enough: Callable[[Pass], bool]) -> None:
        """Run ever finer passes, until one is enough or the next would pass `most_work`."""
        while self.best.closed[LARGEST] and not is_enough(self.best):
            before = self.work
            if before + 2 * self._last_work > most_work:
                return
            finer = self._run(self.best.closed[LARGEST] / self._step, most_work)
            if finer is None:
                return
            # Passes that barely grow would repeat the same work many times over.
            is_slow = self.work - before < 2 * self._last_work
            self._step = 2 * self._step if is_slow else max(4.0, self._step / 2)
            self.best, self._last_work = finer, self.work - before

    def _start(self) -> Workspace:
        space, stack = workspace(self._graph), self._stack
        stack.is_decided[:] = False
        stack.flow[0], stack.value[0], stack.mass[0], stack.depth[0] = self._flow, self._top, 1, 0
        boxes.enter(self._graph, space, stack, 0)
        return space

    def _run(self, least: float, most_work: float) -> Pass | None:
        space, levels, before = self._start(), Levels(self._top), self.work
        found = boxes.Findings(
            np.empty(_SLICE_LEVELS, np.int64), np.empty(_SLICE_LEVELS), np.zeros(DOUBT + 1)
        )
        while self._stack.depth[0] >= 0:
            if self.work >= most_work:
                return None
            until = int(space.counters[WORK] + min(_SLICE_WORK, most_work - self.work + 1))
            filled = boxes.walk(self._graph, space, self._stack, found, float(least), until)
            levels.add(found.levels[:filled], found.chances[:filled])
            self.work = before + int(space.counters[WORK])
            self._report("Decomposing", self.work, None)
        return Pass(levels, found.closed)
