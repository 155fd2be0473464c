"""The compiled engine: the SimPy model's events, for components that are independent."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netavail.measures.availability.clocks import Clocks, opening, period
from netavail.measures.availability.demands import Demands
from netavail.measures.availability.history import History, Log, Span, Spells, new_log, new_spells
from netavail.model.arrays import Floats, Indices, Ints, Words
from netavail.routing.tables import OK, Scratch, Tables
from netavail.runtime.jit import kernel, kernel_part
from netavail.service.judge import Judge
from netavail.service.verdict import Cache, flip, judge_cached

_FIRST_ROWS = 1 << 13


class _Plan(NamedTuple):
    clocks: Clocks
    seed: int
    hours: float
    is_stationary: bool
    ends_at_outage: bool
    traffic: float


class _Work(NamedTuple):
    due: Floats  # when each clock's period ends; padded with infinities to a power of two
    winner: Indices  # a tournament tree over `due`: entry 1 is the earliest
    number: Ints  # the period that each clock is in
    state: Words


class _Output(NamedTuple):
    spells: Spells
    states: Words  # (spells, words)
    log: Log


@dataclass(frozen=True)
class CompiledEngine:
    judge: Judge
    clocks: Clocks
    seed: int
    span: Span
    demands: Demands | None

    def run(self, first: int, count: int, *, logged: bool) -> History:
        judge, span = self.judge, self.span
        plan = _Plan(
            self.clocks,
            self.seed,
            span.hours,
            span.is_stationary,
            span.ends_at_outage,
            judge.traffic,
        )
        leaves = 1 << len(self.clocks.component).bit_length()
        winner = np.tile(np.arange(leaves, dtype=np.uint32), 2)
        work = _Work(np.full(leaves, np.inf), winner, np.zeros(leaves, np.int64), judge.state())
        parts: list[tuple[Any, ...]] = []
        done = events = 0
        rows = _FIRST_ROWS + leaves
        while done < count:
            states = np.empty((rows, judge.words), np.uint64)
            out = _Output(new_spells(rows), states, new_log(rows if logged else 0))
            trials = (first + done, count - done)
            ran, spells, lines, more = _run(
                judge.tables, judge.scratch, judge.cache, plan, work, trials, out
            )
            parts.append(
                (states[:spells], *(a[:spells] for a in out.spells), *(a[:lines] for a in out.log))
            )
            done, events, rows = done + ran, events + more, 2 * rows
        states, *columns = map(np.concatenate, zip(*parts, strict=True))
        found = Spells._make(columns[: len(Spells._fields)])
        log = Log._make(columns[len(Spells._fields) :])
        return History(found, self._unserved(states, found.verdict), log, events)

    def _unserved(self, states: Words, verdicts: Ints) -> Any:
        if self.demands is None:
            return None
        keys = states[:, 0] if self.judge.words == 1 else states.view(f"V{8 * self.judge.words}")
        _, firsts, which = np.unique(keys.ravel(), return_index=True, return_inverse=True)
        rows = [self.demands.unserved(self.judge, states[i], verdicts[i]) for i in firsts]
        return self.demands.mask(rows)[which]


@kernel
def _run(
    tables: Tables,
    scratch: Scratch,
    cache: Cache,
    plan: _Plan,
    work: _Work,
    trials: tuple[int, int],
    out: _Output,
) -> tuple[int, int, int, int]:
    """Run trials while their rows fit. Returns the trials, spells, log lines and events made."""
    first, count = trials
    log, is_logged = out.log, len(out.log.trial) > 0
    spells = lines = events = 0
    for index in range(count):
        trial, before = first + index, (index, spells, lines, events)
        if is_logged and lines + len(work.due) >= len(log.trial):
            return before
        unjudged, now, was_ok = lines, 0.0, not plan.is_stationary
        lines = _open(plan, work, trial, log, lines)
        while now < plan.hours:
            outcome = judge_cached(tables, scratch, cache, work.state, True)
            for line in range(unjudged, lines):
                log.trial[line], log.time[line], log.verdict[line] = trial, now, outcome.verdict
                log.delay[line], log.utilisation[line] = outcome.delay, outcome.utilisation
            following = work.due[work.winner[1]]
            if outcome.verdict != OK:
                if spells == len(out.states):
                    return before
                row = out.spells
                row.trial[spells], row.verdict[spells] = trial, outcome.verdict
                row.start[spells], row.end[spells] = now, min(following, plan.hours)
                row.is_onset[spells], row.lost[spells] = was_ok, outcome.lost / plan.traffic
                for word in range(len(work.state)):
                    out.states[spells, word] = work.state[word]
                spells += 1
                if plan.ends_at_outage:
                    break
            unjudged, now, was_ok = lines, following, outcome.verdict == OK
            while now < plan.hours and work.due[work.winner[1]] == now:
                clock = _turn(plan, work, trial)
                events += 1
                if is_logged:
                    if lines == len(log.trial):
                        return before
                    log.component[lines] = plan.clocks.component[clock]
                    log.is_failure[lines] = work.number[clock] & 1
                    lines += 1
    return count, spells, lines, events


@kernel_part
def _open(plan: _Plan, work: _Work, trial: int, log: Log, lines: int) -> int:
    """Set the clocks for a trial, log what is down at its start, and return the lines used."""
    clocks, first_line = plan.clocks, lines
    for word in range(len(work.state)):
        work.state[word] = 0
    for clock in range(len(clocks.component)):
        number, left = opening(clocks, plan.seed, trial, clock, plan.is_stationary)
        work.number[clock], work.due[clock] = number, left
        if number:
            flip(work.state, clocks.component[clock])
            if len(log.trial):
                log.component[lines], log.is_failure[lines] = clocks.component[clock], 1
                lines += 1
    for node in range(len(work.due) - 1, 0, -1):
        _play(work, np.uint32(node))
    if len(log.trial) and lines == first_line:
        log.component[lines], log.is_failure[lines] = -1, 0
        lines += 1
    return lines


@kernel_part
def _turn(plan: _Plan, work: _Work, trial: int) -> int:
    """End the period that is due first, start that clock's next, and return the clock."""
    clock = int(np.int64(work.winner[1]))
    flip(work.state, plan.clocks.component[clock])
    work.number[clock] += 1
    work.due[clock] += period(plan.clocks, plan.seed, trial, clock, work.number[clock])
    node = (len(work.due) + clock) >> 1
    while node:
        _play(work, np.uint32(node))
        node >>= 1
    return clock


@kernel_part
def _play(work: _Work, node: np.uint32) -> None:
    left = work.winner[np.uint32(2) * node]
    right = work.winner[np.uint32(2) * node + np.uint32(1)]
    work.winner[node] = left if work.due[left] <= work.due[right] else right
