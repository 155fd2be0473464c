"""The compiled engine: the SimPy model's events, for components that are independent.

With plain shortest paths, one kernel makes each event and judges its state at once.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.measures.availability.clocks import Clocks
from netavail.measures.availability.events import (
    FIRST_ROWS,
    EventQueue,
    Plan,
    new_queue,
    next_event,
    open_trial,
)
from netavail.measures.availability.general import GeneralEngine
from netavail.measures.availability.history import (
    Engine,
    History,
    Span,
    Spells,
    new_spells,
    visits_of,
)
from netavail.measures.simulation.event_log import EventLog, concatenated, new_log, selected
from netavail.model.arrays import Words
from netavail.routing.shortest_paths.tables import Scratch
from netavail.runtime.jit import kernel
from netavail.service.fused import Cache, FusedJudge, Tables, judge_cached
from netavail.service.judge import Judge
from netavail.service.outcome import OK


class _Output(NamedTuple):
    spells: Spells
    states: Words  # (spells, words)
    log: EventLog
    ends_at_outage: bool
    traffic: float  # what lost traffic is a share of


def compiled_engine(
    judge: Judge, clocks: Clocks, seed: int, span: Span, *, every_state: bool
) -> Engine:
    """The fastest engine for this judge. All give the same histories."""
    if isinstance(judge, FusedJudge) and not every_state:
        return _FusedEngine(judge, clocks, seed, span)
    return GeneralEngine(judge, clocks, seed, span, every_state)


@dataclass(frozen=True)
class _FusedEngine:
    judge: FusedJudge
    clocks: Clocks
    seed: int
    span: Span

    def run(self, first: int, count: int, *, logged: bool) -> History:
        judge, span = self.judge, self.span
        plan = Plan(self.clocks, self.seed, span.hours, span.is_stationary)
        queue = new_queue(self.clocks, judge.words)
        spells, states, logs = [], [], []
        done = events = 0
        rows = FIRST_ROWS + len(queue.due)
        while done < count:
            out = _Output(
                new_spells(rows),
                np.empty((rows, judge.words), np.uint64),
                new_log(rows if logged else 0, np.float64),
                span.ends_at_outage,
                judge.traffic,
            )
            trials = (first + done, count - done)
            ran, used, lines, more = _run(*judge.arrays, plan, queue, trials, out)
            spells.append(selected(out.spells, slice(used)))
            states.append(out.states[:used])
            logs.append(selected(out.log, slice(lines)))
            done, events, rows = done + ran, events + more, 2 * rows
        found = concatenated(spells)
        visits = visits_of(found, np.concatenate(states))
        return History(found, visits, (judge,), concatenated(logs), events)


@kernel
def _run(
    tables: Tables,
    scratch: Scratch,
    cache: Cache,
    plan: Plan,
    queue: EventQueue,
    trials: tuple[int, int],
    out: _Output,
) -> tuple[int, int, int, int]:
    """Run trials while their rows fit. Returns the trials, spells, log lines and events made."""
    first, count = trials
    log, is_logged = out.log, len(out.log.trial) > 0
    spells = lines = events = 0
    for index in range(count):
        trial, before = first + index, (index, spells, lines, events)
        if is_logged and lines + len(queue.due) >= len(log.trial):
            return before
        unjudged, now, was_ok = lines, 0.0, not plan.is_stationary
        lines = open_trial(plan, queue, trial, log, lines)
        while now < plan.hours:
            outcome = judge_cached(tables, scratch, cache, queue.state, True)
            for line in range(unjudged, lines):
                log.trial[line], log.time[line], log.verdict[line] = trial, now, outcome.verdict
                log.delay[line], log.utilisation[line] = outcome.delay, outcome.utilisation
            following = queue.due[queue.winner[1]]
            if outcome.verdict != OK:
                if spells == len(out.states):
                    return before
                row = out.spells
                row.trial[spells], row.verdict[spells] = trial, outcome.verdict
                row.start[spells], row.end[spells] = now, min(following, plan.hours)
                row.is_onset[spells], row.lost[spells] = was_ok, outcome.lost / out.traffic
                for word in range(len(queue.state)):
                    out.states[spells, word] = queue.state[word]
                spells += 1
                if out.ends_at_outage:
                    break
            unjudged, now, was_ok = lines, following, outcome.verdict == OK
            while now < plan.hours and queue.due[queue.winner[1]] == now:
                clock = next_event(plan, queue, trial)
                events += 1
                if is_logged:
                    if lines == len(log.trial):
                        return before
                    log.component[lines] = plan.clocks.component[clock]
                    log.is_failure[lines] = queue.number[clock] & 1
                    lines += 1
    return count, spells, lines, events
