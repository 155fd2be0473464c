"""What both engines record of a batch of trials. All figures are worked out from this."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from netavail.measures.simulation.event_log import EventLog
from netavail.model.arrays import Floats, Ints, Words
from netavail.service.judge import Judge


@dataclass(frozen=True)
class Span:
    """What a trial covers: `hours`, from all up or from a moment of the long run.

    With `ends_at_outage` it stops at its first spell out of service.
    """

    hours: float
    is_stationary: bool = False
    ends_at_outage: bool = False


class Spell(NamedTuple):
    """A stretch of time in one state that is not ok."""

    trial: int
    verdict: int
    is_onset: int  # 1 if the state before it was ok: an outage begins
    start: float
    end: float
    lost: float  # the traffic with no path, as a share of the problem's mean traffic


class Spells(NamedTuple):
    """The fields of `Spell` as columns, in order of trial and time."""

    trial: Ints
    verdict: Ints
    is_onset: Ints
    start: Floats
    end: Floats
    lost: Floats


class Visit(NamedTuple):
    """A stay in one state, for the demands' figures."""

    trial: int
    hours: float
    verdict: int
    lost: float
    judge: int  # which of the history's `judges` had the traffic of the time
    states: Words


class Visits(NamedTuple):
    """The fields of `Visit` as columns, in order of trial and time."""

    trial: Ints
    hours: Floats
    verdict: Ints
    lost: Floats
    judge: Ints
    states: Words


class History(NamedTuple):
    """`visits` has the states that are not ok, or all of them if the engine was asked for that.

    `offered` is each trial's mean traffic, as a share of the problem's. None means that it is 1.
    """

    spells: Spells
    visits: Visits
    judges: tuple[Judge, ...]
    log: EventLog
    events: int
    offered: Floats | None = None


class Engine(Protocol):
    def run(self, first: int, count: int, *, logged: bool) -> History: ...


def by_judge(numbers: Ints, judges: tuple[Judge, ...]) -> list[tuple[Judge, Ints]]:
    """Each judge that is in use, with the rows that have its number."""
    order = np.argsort(numbers, kind="stable")
    parts = np.split(order, 1 + np.flatnonzero(np.diff(numbers[order])))
    return [(judges[numbers[rows[0]]], rows) for rows in parts if len(rows)]


def new_spells(rows: int) -> Spells:
    return Spells._make(np.empty(rows, dtype) for dtype in [np.int64] * 3 + [np.float64] * 3)


def visits_of(spells: Spells, states: Words) -> Visits:
    """For spells that one judge judged."""
    first = np.zeros(len(states), np.int64)
    hours = spells.end - spells.start
    return Visits(spells.trial, hours, spells.verdict, spells.lost, first, states)
