"""What a state does to the few demands that are picked: how much they get, and whose fault it is.

Bandwidth is counted in levels of a thousandth of the demand: "short" is 1 at each level that the
demand does not reach. A state that leaves a demand down is blamed, in equal parts, on the failures
whose repair alone would bring it back; if there is none, on all that are down. The column after the
last component takes the blame when nothing is down.
"""

from typing import Any

import numpy as np

from netavail.model.arrays import Bools, Floats, Words
from netavail.model.tolerance import TOLERANCE
from netavail.service.delivery import AVAILABLE, UNROUTED, Deliveries
from netavail.service.judge import Judge
from netavail.states.packing import distinct, single_failures, unpack

LEVELS = 1000
_CELLS_A_CALL = 1 << 20


def harm(
    judge: Judge, states: Words, picked: tuple[int, ...], found: Deliveries | None = None
) -> dict[str, Any]:
    """The columns "short" and "blame", with one picked demand's after another's."""
    if not (picked and len(states)):
        return {}
    if found is None:
        found = judge.deliver(states)[1]
    cause, traffic = found.cause[:, picked], judge.demands.traffic[list(picked)]
    if (cause == AVAILABLE).all():
        return {}
    shares = np.divide(
        found.delivered[:, picked], traffic, out=1.0 * (cause != UNROUTED), where=traffic > 0
    )
    short = shares[:, :, None] * (1 + TOLERANCE) < np.arange(1, LEVELS + 1) / LEVELS
    blame = _blame(judge, states, picked, cause != AVAILABLE)
    return {"short": short.reshape(len(states), -1), "blame": blame.reshape(len(states), -1)}


def availabilities(judge: Judge, states: Words, rows: Any) -> Bools:
    """(states, rows): whether these demands are available. A state that repeats is judged once."""
    firsts, which = distinct(states)
    step = max(1, _CELLS_A_CALL // len(judge.demands))
    parts = [
        judge.deliver(states[firsts[first : first + step]])[1].cause[:, rows] == AVAILABLE
        for first in range(0, len(firsts), step)
    ]
    return np.concatenate(parts)[which]


def _blame(judge: Judge, states: Words, picked: tuple[int, ...], is_down: Bools) -> Floats:
    """(states, picked, components + 1), which adds up to 1 where the demand is down."""
    harmful = np.flatnonzero(is_down.any(axis=1))
    failed = unpack(states[harmful] & ~judge.failed, judge.components)
    failed = np.column_stack([failed, ~failed.any(axis=1)])
    suspects = np.zeros((len(harmful), len(picked), failed.shape[1]), np.bool_)
    rows, components = np.nonzero(failed[:, :-1])
    if len(rows):
        repaired = states[harmful[rows]] ^ single_failures(components, judge.words)
        suspects[rows, :, components] = availabilities(judge, repaired, picked)
    suspects |= failed[:, None] & ~suspects.any(axis=2, keepdims=True)
    blame = np.zeros((len(states), *suspects.shape[1:]))
    blame[harmful] = suspects * is_down[harmful, :, None] / suspects.sum(axis=2, keepdims=True)
    return blame
