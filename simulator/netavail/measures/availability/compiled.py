"""The compiled engine: make the next stays of many trials, judge them as a batch, and go on."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.measures.availability.events import Operations, Plan, Stays, Walk
from netavail.measures.availability.history import History, Spells, Visits, by_judge
from netavail.measures.simulation.event_log import (
    NO_COMPONENT,
    EventLog,
    concatenated,
    new_log,
    selected,
)
from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.service.judge import Judge
from netavail.service.outcome import OK, Outcomes, new_outcomes

_WORDS_A_ROUND = 1 << 19  # in the arrays of stays and their outcomes
_WORDS_A_STAY = 10  # besides its state
_FIRST_STAYS = 4


class _Judged(NamedTuple):
    """Stays with their outcomes."""

    slot: Ints
    start: Floats
    end: Floats
    turn: Ints
    states: Words
    verdict: Ints
    delay: Floats
    utilisation: Floats
    lost: Floats
    was_ok: Bools  # in the stay before


@dataclass(frozen=True)
class CompiledEngine:
    """`series` has a judge for each matrix of the traffic series, and `judge` the mean traffic."""

    plan: Plan
    operations: Operations | None
    judge: Judge
    series: tuple[Judge, ...]
    every_state: bool
    ends_at_outage: bool

    def run(self, first: int, count: int, *, logged: bool) -> History:
        walk = Walk(self.plan, self.operations, first, count, self.judge.words)
        live, made, parts = np.arange(count), 0, []
        was_ok, offered = np.full(count, not self.plan.is_stationary), np.zeros(count)
        traffic = np.array([each.traffic for each in self.series]) / self.judge.traffic
        while len(live):
            most = max(1, _WORDS_A_ROUND // (len(live) * (_WORDS_A_STAY + self.judge.words)))
            if self.ends_at_outage:  # short steps, so that little is judged past the outage
                most = min(most, _FIRST_STAYS + made // 4)
            stays = self._judged(walk.advance(live, most), was_ok)
            is_kept, is_running = stays.verdict != OK, walk.is_running
            if self.ends_at_outage:
                rows = np.flatnonzero(is_kept)
                ended, firsts = np.unique(stays.slot[rows], return_index=True)
                is_kept[np.delete(rows, firsts)] = is_running[ended] = False
            elif logged or self.every_state:
                is_kept[:] = True
            if self.series:
                hours = stays.end - stays.start
                offered += np.bincount(stays.slot, hours * traffic[stays.turn], count)
            parts.append(selected(stays, np.flatnonzero(is_kept)))
            live, made = live[is_running[live]], made + most
        kept = concatenated(parts)
        kept = selected(kept, np.argsort(kept.slot, kind="stable"))
        trial, is_down, lost = first + kept.slot, kept.verdict != OK, kept.lost / self.judge.traffic
        spells = Spells(trial, kept.verdict, 1 * kept.was_ok, kept.start, kept.end, lost)
        visits = Visits(trial, kept.end - kept.start, kept.verdict, lost, kept.turn, kept.states)
        return History(
            selected(spells, is_down),
            visits if self.every_state else selected(visits, is_down),
            self.series or (self.judge,),
            _log(kept, first) if logged else new_log(0, np.float64),
            walk.events,
            offered / self.plan.hours if self.series else None,
        )

    def _judged(self, stays: Stays, was_ok: Bools) -> _Judged:
        """`was_ok` says how each slot's last stay was judged, and is brought up to date."""
        if self.series:
            stays = stays._replace(turn=stays.turn % len(self.series))
        found = self._outcomes(stays)
        is_ok = found.verdict == OK
        lasts = np.flatnonzero(np.append(stays.slot[1:] != stays.slot[:-1], True))
        before, slots = np.append(True, is_ok[:-1]), stays.slot[lasts]
        before[np.append(0, lasts[:-1] + 1)], was_ok[slots] = was_ok[slots], is_ok[lasts]
        return _Judged(*stays, found.verdict, found.delay, found.utilisation, found.lost, before)

    def _outcomes(self, stays: Stays) -> Outcomes:
        if not self.series:
            return self.judge.cached(stays.states, in_full=True)
        found = new_outcomes(len(stays.slot))
        for judge, rows in by_judge(stays.turn, self.series):
            own = judge.cached(stays.states[rows], in_full=True)
            found.verdict[rows], found.delay[rows] = own.verdict, own.delay
            found.utilisation[rows], found.lost[rows] = own.utilisation, own.lost
        return found


def _log(stays: _Judged, first: int) -> EventLog:
    """From whole trials: a line for each component that a stay changes, or one if there is none."""
    changed = stays.states.copy()
    later = 1 + np.flatnonzero(np.diff(stays.slot) == 0)
    changed[later] ^= stays.states[later - 1]
    row, octet = np.nonzero(changed.view(np.uint8))
    bits = np.unpackbits(changed.view(np.uint8)[row, octet, None], axis=1, bitorder="little")
    entry, bit = np.nonzero(bits)
    row, octet = row[entry], octet[entry]
    is_failure = stays.states.view(np.uint8)[row, octet] >> bit & 1
    same = np.flatnonzero(~changed.any(axis=1))
    row = np.append(row, same)
    log = EventLog(
        trial=first + stays.slot[row],
        time=stays.start[row],
        component=np.append(8 * octet + bit, np.full(len(same), NO_COMPONENT)),
        is_failure=np.append(is_failure, np.zeros(len(same), np.int64)),
        verdict=stays.verdict[row],
        delay=stays.delay[row],
        utilisation=stays.utilisation[row],
    )
    return selected(log, np.argsort(row, kind="stable"))
