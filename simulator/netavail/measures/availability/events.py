"""The states that trials pass through, in order of time: the SimPy model's events, compiled.

Each component has a timer that says when its present period ends, and so has each maintenance
window and the traffic series. A tournament tree over the timers keeps the earliest at its root, so
an event costs one walk from a leaf. Events do not depend on verdicts, so they are made first and
judged afterwards. Each trial keeps its own timers, and can go on from where it paused.

The events of one instant make one change of state, so their order matters only to who gets a crew.
SimPy takes them in the order in which they were scheduled, and so do the timers here. Times are
worked out by the same operations as there, so that both engines see the same ties.
"""

import math
from typing import NamedTuple

import numpy as np

from netavail.measures.availability import workload
from netavail.measures.availability.clocks import Clocks, draw_date, draw_opening, draw_period
from netavail.measures.availability.history import Span
from netavail.measures.simulation.event_log import selected
from netavail.model.arrays import Bools, Floats, Indices, Ints, Words
from netavail.model.scenario import Scenario
from netavail.runtime.jit import kernel, kernel_part
from netavail.states.packing import flip
from netavail.stats.streams import trial_key

_ONE = np.uint64(1)


class Operations(NamedTuple):
    """Crews, windows and the series. The timers are the clocks, the windows, then the series."""

    crews: int
    start: Floats  # of each window
    duration: Floats
    every: Floats  # 0 if it happens once
    held: Ints  # the components that a clock or a window can hold down
    holds: Ints  # for each clock and window, its place in `held`
    turns: int  # how many matrices the series has
    interval: float
    calendar_hours: float


class Plan(NamedTuple):
    """A trial is recorded for `hours` from `begin`."""

    clocks: Clocks
    seed: int
    begin: float
    hours: float
    is_stationary: bool


class Stays(NamedTuple):
    """A row for each stretch of time between one instant with events and the next."""

    slot: Ints  # the trial's place in its walk
    start: Floats
    end: Floats
    turn: Ints  # which matrix of the series holds
    states: Words


class _Timers(NamedTuple):
    """A row for each trial."""

    now: Floats  # the instant that comes next; negative before the trial has begun
    due: Floats  # when each timer's period ends; padded with infinities to a power of two
    winner: Indices  # a tournament tree over `due`: entry 1 is the earliest
    number: Ints  # the period that each timer is in; in an odd one, its component is down
    state: Words


class _Books(NamedTuple):
    """What `Operations` have to remember, with a row for each trial."""

    rules: Operations
    date: Floats  # the calendar's time at the trial's start
    scheduled: Ints  # how many times a timer has been set
    order: Ints  # that count, when each timer was last set
    reasons: Ints  # how many clocks and windows hold each of `held` down
    repair: Floats  # how long each clock's next repair takes
    line: Ints  # a ring of the clocks that wait for a crew
    joined: Ints  # how many have joined the line
    served: Ints  # how many have left it
    busy: Ints  # how many crews are at work


def operations_of(scenario: Scenario, clocks: Clocks, span: Span) -> Operations | None:
    """None if the components are independent."""
    windows = scenario.maintenance
    if not (scenario.crews or windows or scenario.traffic_series):
        return None
    planned = [scenario.components.find(window.component, "maintenance") for window in windows]
    held, holds = np.unique(np.array([*clocks.component, *planned], np.int64), return_inverse=True)
    return Operations(
        crews=min(scenario.crews or len(holds), len(holds)),
        start=np.array([window.start for window in windows], np.float64),
        duration=np.array([window.duration for window in windows], np.float64),
        every=np.array([window.every or 0 for window in windows], np.float64),
        held=held,
        holds=holds,
        turns=len(scenario.traffic_series),
        interval=workload.traffic_interval(scenario),
        calendar_hours=workload.calendar_hours(scenario, span),
    )


class Walk:
    """Trials `first` onwards, in progress. `events` counts their failures and repairs so far."""

    def __init__(
        self, plan: Plan, operations: Operations | None, first: int, count: int, words: int
    ) -> None:
        self.events = 0
        self._plan, self._first = plan, first
        timers = len(plan.clocks.component if operations is None else operations.holds)
        leaves = 1 << (timers + 1).bit_length()  # with one for the series, and one never due
        self._timers = _Timers(
            now=np.full(count, -1.0),
            due=np.full((count, leaves), np.inf),
            winner=np.tile(np.r_[[leaves - 1] * leaves, :leaves].astype(np.uint32), (count, 1)),
            number=np.zeros((count, leaves), np.int64),
            state=np.zeros((count, words), np.uint64),
        )
        self._books = None if operations is None else _new_books(operations, count, leaves)

    @property
    def is_running(self) -> Bools:
        """For each slot, whether its trial has time left."""
        return self._timers.now < self._plan.begin + self._plan.hours

    def advance(self, slots: Ints, most: int) -> Stays:
        """The next stays of these running trials: at least one of each, and at most `most`."""
        rows = len(slots) * most
        out = Stays(
            np.empty(rows, np.int64),
            np.empty(rows),
            np.empty(rows),
            np.zeros(rows, np.int64),
            np.empty((rows, self._timers.state.shape[1]), np.uint64),
        )
        made, events = _advance(
            self._plan, self._timers, self._books, self._first, slots, most, out
        )
        self.events += events
        return selected(out, slice(made))


def _new_books(rules: Operations, count: int, leaves: int) -> _Books:
    scheduled, joined, served, busy = np.zeros((4, count), np.int64)
    order, reasons, line = np.zeros((3, count, leaves), np.int64)
    date, repair = np.zeros(count), np.zeros((count, leaves))
    return _Books(rules, date, scheduled, order, reasons, repair, line, joined, served, busy)


@kernel
def _advance(
    plan: Plan,
    timers: _Timers,
    books: _Books | None,
    first: int,
    slots: Ints,
    most: int,
    out: Stays,
) -> tuple[int, int]:
    """Returns how many rows and events were made. With no `books`, their code is not compiled."""
    row = events = 0
    clocks, close = plan.clocks, plan.begin + plan.hours
    for index in range(len(slots)):
        slot = slots[index]
        key, now, last_row = trial_key(plan.seed, first + slot), timers.now[slot], row + most
        if now < 0:
            now = plan.begin
            _open(plan, timers, books, slot, key)
        while now < close and row < last_row:
            timer = int(np.int64(timers.winner[slot, 1]))
            due = timers.due[slot, timer]
            if due <= now:
                events += (timer < len(clocks.component)) & (due >= plan.begin)
                timers.number[slot, timer] += 1
                if books is None:
                    flip(timers.state[slot], clocks.component[timer])
                    hours = draw_period(clocks, key, timer, timers.number[slot, timer])
                    _set(timers, books, slot, timer, due + hours)
                else:
                    _operate(plan, timers, books, slot, key, timer)
                continue
            out.slot[row], out.start[row] = slot, now - plan.begin
            out.end[row] = due - plan.begin if due < close else plan.hours
            for word in range(out.states.shape[1]):
                out.states[row, word] = timers.state[slot, word]
            if books is not None:
                out.turn[row] = timers.number[slot, len(books.rules.holds)]
            row, now = row + 1, due
        timers.now[slot] = now
    return row, events


@kernel_part
def _open(plan: Plan, timers: _Timers, books: _Books | None, slot: int, key: np.uint64) -> None:
    """Set a trial's timers at time 0."""
    clocks = plan.clocks
    for clock in range(len(clocks.component)):
        number, left = draw_opening(clocks, key, clock, plan.is_stationary)
        timers.number[slot, clock] = number
        if number:
            if books is None:
                flip(timers.state[slot], clocks.component[clock])
            else:
                _hold(timers, books, slot, clock, 1)
                _join_line(books, slot, clock, left)
                left = np.inf
        _set(timers, books, slot, clock, left)
    if books is not None:
        _open_calendar(plan, timers, books, slot, key)
        _send_crews(timers, books, slot, 0.0)


@kernel_part
def _open_calendar(plan: Plan, timers: _Timers, books: _Books, slot: int, key: np.uint64) -> None:
    rules, series = books.rules, len(books.rules.holds)
    books.date[slot] = date = draw_date(key, rules.calendar_hours)
    for timer in range(len(plan.clocks.component), series):
        if _window_ends(plan, books, slot, timer, 1) <= 0:  # the first is over already
            timers.number[slot, timer] = 2
        opens = _window_ends(plan, books, slot, timer, timers.number[slot, timer])
        _set(timers, books, slot, timer, max(0.0, opens))
    if rules.turns:
        timers.number[slot, series] = turn = math.floor(date / rules.interval)
        _set(timers, books, slot, series, max(0.0, (turn + 1) * rules.interval - date))


@kernel_part
def _operate(
    plan: Plan, timers: _Timers, books: _Books, slot: int, key: np.uint64, timer: int
) -> None:
    """Begin the period that a timer has just entered."""
    now, number = timers.due[slot, timer], timers.number[slot, timer]
    if timer < len(books.rules.holds):
        _hold(timers, books, slot, timer, 1 if number & 1 else -1)
    if timer == len(books.rules.holds):
        due = now + max(0.0, (number + 1) * books.rules.interval - books.date[slot] - now)
    elif timer >= len(plan.clocks.component):
        due = now + max(0.0, _window_ends(plan, books, slot, timer, number) - now)
    else:
        hours = draw_period(plan.clocks, key, timer, number)
        if number & 1:
            _join_line(books, slot, timer, hours)
            due = np.inf
        else:
            books.busy[slot] -= 1
            due = now + hours
    _set(timers, books, slot, timer, due)
    _send_crews(timers, books, slot, now)


@kernel_part
def _window_ends(plan: Plan, books: _Books, slot: int, timer: int, number: int) -> float:
    """When a window's period ends: an even one at its opening, and an odd one at its closing."""
    rules, window = books.rules, timer - len(plan.clocks.component)
    start, every = rules.start[window] - books.date[slot], rules.every[window]
    if not every and number > 1:
        return np.inf
    if every and plan.is_stationary:
        start = start % every - every
    return float(start + (number >> 1) * every + (number & 1) * rules.duration[window])


@kernel_part
def _hold(timers: _Timers, books: _Books, slot: int, timer: int, change: int) -> None:
    """Add or take away one reason for a component to be down. It is up when none is left."""
    place = books.rules.holds[timer]
    before = books.reasons[slot, place]
    books.reasons[slot, place] = before + change
    if before == 0 or before + change == 0:
        flip(timers.state[slot], books.rules.held[place])


@kernel_part
def _join_line(books: _Books, slot: int, clock: int, hours: float) -> None:
    books.repair[slot, clock] = hours
    books.line[slot, books.joined[slot] & (books.line.shape[1] - 1)] = clock
    books.joined[slot] += 1


@kernel_part
def _send_crews(timers: _Timers, books: _Books, slot: int, now: float) -> None:
    while books.served[slot] < books.joined[slot] and books.busy[slot] < books.rules.crews:
        clock = books.line[slot, books.served[slot] & (books.line.shape[1] - 1)]
        books.served[slot] += 1
        books.busy[slot] += 1
        _set(timers, books, slot, clock, now + books.repair[slot, clock])


@kernel_part
def _set(timers: _Timers, books: _Books | None, slot: int, timer: int, due: float) -> None:
    """Set a timer, and play it against the winner beside it at each level of the tree."""
    row, best = np.uint64(slot), np.uint32(timer)  # unsigned, to spare a check for negatives
    timers.due[row, best] = due
    if books is not None:
        books.scheduled[row] += 1
        books.order[row, best] = books.scheduled[row]
    node = np.uint64(timers.due.shape[1] + timer)
    while node > _ONE:
        rival = timers.winner[row, node ^ _ONE]
        other = timers.due[row, rival]
        loses = other < due
        if books is not None:
            loses |= other == due and books.order[row, rival] < books.order[row, best]
        best, due, node = rival if loses else best, min(due, other), node >> _ONE
        timers.winner[row, node] = best
