"""Histories under any judge: make the events, judge their states as a batch, and add up.

Events do not depend on verdicts, so nothing waits for the judge, and a state that comes up again
is judged once.
"""

from dataclasses import dataclass

import numpy as np

from netavail.measures.availability.clocks import Clocks
from netavail.measures.availability.events import Plan, events_of
from netavail.measures.availability.history import History, Span, Spells, visits_of
from netavail.measures.simulation.event_log import (
    EventLog,
    concatenated,
    new_log,
    row_starts,
    selected,
)
from netavail.model.arrays import Ints, Words
from netavail.service.judge import Judge
from netavail.service.outcome import OK
from netavail.states.packing import single_failures

_FIRST_EVENTS = 32  # a trial, in the first search for an outage
_EVENTS_A_ROUND = 1 << 20


@dataclass(frozen=True)
class GeneralEngine:
    judge: Judge
    clocks: Clocks
    seed: int
    span: Span
    every_state: bool

    def run(self, first: int, count: int, *, logged: bool) -> History:
        trials = np.arange(first, first + count)
        if self.span.ends_at_outage:
            spells = self._first_outages(trials)
            none = visits_of(selected(spells, slice(0)), np.empty((0, self.judge.words), np.uint64))
            return History(spells, none, (), new_log(0, np.float64), 0)
        history = self._history(trials, self.span.hours)
        return history if logged else history._replace(log=new_log(0, np.float64))

    def _history(self, trials: Ints, hours: float) -> History:
        judge, is_stationary = self.judge, self.span.is_stationary
        log = events_of(Plan(self.clocks, self.seed, hours, is_stationary), trials, judge.words)
        starts, is_last = row_starts(log.trial, log.time)
        lines = np.diff(starts, append=len(log.trial))
        states = _states(log, judge.words)[starts + lines - 1]
        found = judge.cached(states, in_full=True)
        log = log._replace(
            verdict=np.repeat(found.verdict, lines),
            delay=np.repeat(found.delay, lines),
            utilisation=np.repeat(found.utilisation, lines),
        )
        time, is_ok = log.time[starts], found.verdict == OK
        was_ok = np.where(np.roll(is_last, 1), not is_stationary, np.roll(is_ok, 1))
        spells = Spells(
            trial=log.trial[starts],
            verdict=found.verdict,
            is_onset=was_ok.astype(np.int64),
            start=time,
            end=np.where(is_last, hours, np.roll(time, -1)),
            lost=found.lost / judge.traffic,
        )
        visits = selected(visits_of(spells, states), ~is_ok | self.every_state)
        events = int(np.count_nonzero(log.time))
        return History(selected(spells, ~is_ok), visits, (judge,), log, events)

    def _first_outages(self, trials: Ints) -> Spells:
        """Each trial's first spell. Those that have none yet run again, four times as long."""
        rate = float((2 / self.clocks.cycle).sum())
        hours, found = _FIRST_EVENTS / rate if rate else self.span.hours, []
        while len(trials):
            hours = min(hours, self.span.hours)
            parts = min(len(trials), 1 + int(len(trials) * hours * rate / _EVENTS_A_ROUND))
            for part in np.array_split(trials, parts):
                spells = self._history(part, hours).spells
                found.append(selected(spells, np.unique(spells.trial, return_index=True)[1]))
                trials = np.setdiff1d(trials, spells.trial)
            if hours == self.span.hours:
                break
            hours *= 4
        spells = concatenated(found)
        return selected(spells, np.argsort(spells.trial))


def _states(log: EventLog, words: int) -> Words:
    """The state after each line: every change of its trial so far, each of which flips one bit."""
    changes = single_failures(log.component, words)
    running = np.bitwise_xor.accumulate(changes)
    opening = np.searchsorted(log.trial, log.trial)
    states: Words = running ^ (running ^ changes)[opening]
    return states
