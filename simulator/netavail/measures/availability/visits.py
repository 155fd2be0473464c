"""The demands' figures for each simulated trial, from the states that the trial passed through."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from netavail.measures.availability.demands import Demands
from netavail.measures.availability.history import Visits, by_judge
from netavail.measures.availability.rerouting import interruptions
from netavail.model.arrays import Floats, Ints
from netavail.runtime.per_thread import PerThread
from netavail.runtime.tally import Tally
from netavail.service.judge import Judge
from netavail.states.packing import distinct

_MOST_REMEMBERED = 1 << 22  # entries of 12 bytes, in each thread
_Row = tuple[Any, Floats]  # the columns that are not 0, and their values
_NO_HARM: _Row = (np.empty(0, np.int32), np.empty(0))


@dataclass
class _Memory:
    rows: dict[tuple[Judge, bytes], _Row] = field(default_factory=dict)
    size: int = 0


class DemandSums:
    """Adds up the names of `demands` by trial. It remembers states, since trials share many."""

    def __init__(self, demands: Demands) -> None:
        self._demands = demands
        self._memory = PerThread(_Memory)

    def __reduce__(self) -> tuple[Any, ...]:
        return DemandSums, (self._demands,)

    def __call__(self, visits: Visits, judges: tuple[Judge, ...], count: int) -> Tally:
        """In hours: sums over the `count` trials, numbered from 0, and below them of squares."""
        from scipy.sparse import csr_array

        rows: list[_Row] = []
        place = np.empty(len(visits.trial), np.int64)
        for judge, own in by_judge(visits.judge, judges):
            firsts, which = distinct(visits.states[own])
            place[own] = len(rows) + which
            rows += self._rows(judge, visits, own[firsts])
        widths = self._demands.widths
        columns, values = (np.concatenate(parts) for parts in zip(_NO_HARM, *rows, strict=True))
        starts = np.cumsum([0, *(len(row) for row, _ in rows)])
        harm = csr_array((values, columns, starts), (len(rows), sum(widths.values())))
        hours = csr_array((visits.hours, (visits.trial, place)), (count, len(rows)))
        sums = np.split(_moments(hours @ harm), np.cumsum(list(widths.values()))[:-1], axis=1)
        tally = {name: own for name, own in zip(widths, sums, strict=True) if own.any()}
        if self._demands.reroute_hours:
            tally["rerouted"] = self._rerouted(visits, judges, count)
        return {"demands": sums[0]} | tally

    def _rows(self, judge: Judge, visits: Visits, chosen: Ints) -> list[_Row]:
        """The harm of these visits, whose states all differ, with the names side by side."""
        from scipy.sparse import csr_array, hstack

        memory = self._memory.get()
        if memory.size >= _MOST_REMEMBERED:
            memory.rows, memory.size = {}, 0
        keys = [(judge, state.tobytes()) for state in visits.states[chosen]]
        places = [place for place, key in enumerate(keys) if key not in memory.rows]
        memory.rows.update((keys[place], _NO_HARM) for place in places)
        memory.size += len(places) * (30 + len(self._demands) // 100)
        new = chosen[places]
        found = self._demands.harm(judge, visits.states[new], visits.verdict[new], visits.lost[new])
        for rows, harm in found:
            blocks = [
                csr_array(harm.get(name, (len(rows), width)), dtype=np.float64)
                for name, width in self._demands.widths.items()
            ]
            whole = hstack(blocks, format="csr")
            memory.size += whole.nnz
            for row, first, end in zip(rows, whole.indptr, whole.indptr[1:], strict=False):
                memory.rows[keys[places[row]]] = (whole.indices[first:end], whole.data[first:end])
        return [memory.rows[key] for key in keys]

    def _rerouted(self, visits: Visits, judges: tuple[Judge, ...], count: int) -> Floats:
        from scipy.sparse import csr_array

        demands, states = self._demands, visits.states
        is_failure = (states[1:] & ~states[:-1]).any(axis=1) & (np.diff(visits.trial) == 0)
        failures = 1 + np.flatnonzero(is_failure)
        by_trial = csr_array((count, len(demands) + len(demands.groups)))
        for judge, own in by_judge(visits.judge[failures], judges):
            after = failures[own]
            firsts, which = distinct(np.hstack([states[after - 1], states[after]]))
            each = np.full(len(after), demands.reroute_hours)
            hours = csr_array((each, (visits.trial[after], which)), (count, len(firsts)))
            changes = (states[after[firsts] - 1], states[after[firsts]])
            for part, shares in interruptions(demands, judge, *changes):
                by_trial += hours[:, part] @ csr_array(shares)
        return _moments(by_trial)


def _moments(by_trial: Any) -> Floats:
    columns = by_trial.shape[1]
    sums = [np.bincount(by_trial.indices, by_trial.data**power, columns) for power in (1, 2)]
    return np.array(sums, np.float64)
