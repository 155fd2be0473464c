"""What both engines record of a batch of trials. All figures are worked out from this."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np

from netavail.measures.simulation.event_log import EventLog
from netavail.model.arrays import Floats, Ints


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
    lost: float  # the traffic with no path, as a share of the trial's mean traffic


class Spells(NamedTuple):
    """The fields of `Spell` as columns, in order of trial and time."""

    trial: Ints
    verdict: Ints
    is_onset: Ints
    start: Floats
    end: Floats
    lost: Floats


class History(NamedTuple):
    spells: Spells
    unserved: Any  # a sparse mask of (spells, demands), or None if demands are not followed
    log: EventLog
    events: int


class Engine(Protocol):
    def run(self, first: int, count: int, *, logged: bool) -> History: ...


def new_spells(rows: int) -> Spells:
    return Spells._make(np.empty(rows, dtype) for dtype in [np.int64] * 3 + [np.float64] * 3)
