"""The failures and repairs of independent components, in order of time.

Each component has a clock that says when its present period ends. A tournament tree over the
clocks keeps the earliest at its root, so an event costs one walk from a leaf. Events do not depend
on verdicts, so they can be made first and judged afterwards.
"""

from typing import NamedTuple

import numpy as np

from netavail.measures.availability.clocks import Clocks, opening, period
from netavail.measures.simulation.event_log import (
    NO_COMPONENT,
    EventLog,
    concatenated,
    new_log,
    selected,
)
from netavail.model.arrays import Floats, Indices, Ints, Words
from netavail.runtime.jit import kernel, kernel_part
from netavail.states.packing import flip

FIRST_ROWS = 1 << 13


class Plan(NamedTuple):
    clocks: Clocks
    seed: int
    hours: float
    is_stationary: bool


class EventQueue(NamedTuple):
    due: Floats  # when each clock's period ends; padded with infinities to a power of two
    winner: Indices  # a tournament tree over `due`: entry 1 is the earliest
    number: Ints  # the period that each clock is in
    state: Words


def new_queue(clocks: Clocks, words: int) -> EventQueue:
    leaves = 1 << len(clocks.component).bit_length()
    winner = np.tile(np.arange(leaves, dtype=np.uint32), 2)
    return EventQueue(
        np.full(leaves, np.inf), winner, np.zeros(leaves, np.int64), np.zeros(words, np.uint64)
    )


def events_of(plan: Plan, trials: Ints, words: int) -> EventLog:
    """The log of these trials, with no outcomes yet. It opens each with what is down at time 0."""
    queue = new_queue(plan.clocks, words)
    logs, lines = [], FIRST_ROWS + len(queue.due)
    while len(trials):
        log = new_log(lines, np.float64)
        ran, used = _list_events(plan, queue, trials, log)
        logs.append(selected(log, slice(used)))
        trials, lines = trials[ran:], 2 * lines
    return concatenated(logs)


@kernel
def _list_events(plan: Plan, queue: EventQueue, trials: Ints, log: EventLog) -> tuple[int, int]:
    """Run trials while their lines fit. Returns how many trials and lines were made."""
    lines = 0
    for index in range(len(trials)):
        trial, first_line = trials[index], lines
        if lines + len(queue.due) >= len(log.trial):
            return index, first_line
        lines = open_trial(plan, queue, trial, log, lines)
        for line in range(first_line, lines):
            log.trial[line], log.time[line] = trial, 0.0
        while queue.due[queue.winner[1]] < plan.hours:
            if lines == len(log.trial):
                return index, first_line
            log.trial[lines], log.time[lines] = trial, queue.due[queue.winner[1]]
            clock = next_event(plan, queue, trial)
            log.component[lines] = plan.clocks.component[clock]
            log.is_failure[lines] = queue.number[clock] & 1
            lines += 1
    return len(trials), lines


@kernel_part
def open_trial(plan: Plan, queue: EventQueue, trial: int, log: EventLog, lines: int) -> int:
    """Set the clocks for a trial, log what is down at its start, and return the lines used."""
    clocks, first_line = plan.clocks, lines
    for word in range(len(queue.state)):
        queue.state[word] = 0
    for clock in range(len(clocks.component)):
        number, left = opening(clocks, plan.seed, trial, clock, plan.is_stationary)
        queue.number[clock], queue.due[clock] = number, left
        if number:
            flip(queue.state, clocks.component[clock])
            if len(log.trial):
                log.component[lines], log.is_failure[lines] = clocks.component[clock], 1
                lines += 1
    for node in range(len(queue.due) - 1, 0, -1):
        _play(queue, np.uint32(node))
    if len(log.trial) and lines == first_line:
        log.component[lines], log.is_failure[lines] = NO_COMPONENT, 0
        lines += 1
    return lines


@kernel_part
def next_event(plan: Plan, queue: EventQueue, trial: int) -> int:
    """End the period that is due first, start that clock's next, and return the clock."""
    clock = int(np.int64(queue.winner[1]))
    flip(queue.state, plan.clocks.component[clock])
    queue.number[clock] += 1
    queue.due[clock] += period(plan.clocks, plan.seed, trial, clock, queue.number[clock])
    node = (len(queue.due) + clock) >> 1
    while node:
        _play(queue, np.uint32(node))
        node >>= 1
    return clock


@kernel_part
def _play(queue: EventQueue, node: np.uint32) -> None:
    left = queue.winner[np.uint32(2) * node]
    right = queue.winner[np.uint32(2) * node + np.uint32(1)]
    queue.winner[node] = left if queue.due[left] <= queue.due[right] else right
