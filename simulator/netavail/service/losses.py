"""What each state costs in all: traffic that is lost or dropped, and demands that are late."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.model.notes import Notes, warn
from netavail.service.delivery import UNROUTED, Deliveries
from netavail.service.judge import Judge
from netavail.service.outcome import Outcomes
from netavail.service.verdict import is_full

MOST_DEMANDS = 300_000  # more are not followed one by one, unless a figure depends on it
_CELLS_A_CALL = 1 << 20


class Losses(NamedTuple):
    """A row a state. The columns by class end with one for the demands that have none."""

    lost: Floats  # (states, classes + 1)
    dropped: Floats  # (states, classes + 1)
    late: Ints  # how many demands
    is_settled: Bools


def why_not_followed(judge: Judge) -> str | None:
    """Why a result cannot have figures for each demand; None if it can."""
    if not judge.has_paths:
        return "this routing has no unique paths"
    if np.count_nonzero(judge.traffic_matrix()) > MOST_DEMANDS:
        return f"at most {MOST_DEMANDS:,} are followed"
    return None


def losses_of(judge: Judge, deliveries: Deliveries) -> Losses:
    """Add up what `judge.deliver` gave."""
    demands, states = judge.demands, len(deliveries.cause)
    classes = len(demands.classes) + 1
    lost, dropped = np.zeros((states, classes)), np.zeros((states, classes))
    state, row = np.divmod(np.flatnonzero(deliveries.cause), len(demands))
    shortfall = demands.traffic[row] - deliveries.delivered[state, row]
    is_lost = deliveries.cause[state, row] == UNROUTED
    for total, which in ((lost, is_lost), (dropped, ~is_lost)):
        np.add.at(total, (state[which], demands.class_index[row[which]]), shortfall[which])
    late = np.bincount(state[deliveries.is_late[state, row]], minlength=states)
    return Losses(lost, dropped, late, deliveries.is_settled)


def losses_in(judge: Judge, states: Words, found: Outcomes) -> Losses:
    """For states that were judged in full. Demands are followed only where that can matter."""
    classes = len(judge.demands.classes) + 1 if judge.has_services else 1
    losses = Losses(
        np.zeros((len(states), classes)),
        np.zeros((len(states), classes)),
        np.zeros(len(states), np.int64),
        np.ones(len(states), np.bool_),
    )
    losses.lost[:, -1] = found.lost
    by_class = judge.has_services & (judge.has_paths | (found.lost > 0))
    rows = np.flatnonzero(is_full(found.utilisation) | by_class)
    step = max(1, _CELLS_A_CALL // len(judge.demands)) if len(rows) else 1
    for first in range(0, len(rows), step):
        part = rows[first : first + step]
        more = _losses_by_demand(judge, states[part])
        for column, values in zip(losses, more, strict=True):
            column[part] = values
    return losses


def _losses_by_demand(judge: Judge, states: Words) -> Losses:
    if judge.has_paths:
        return losses_of(judge, judge.deliver(states)[1])
    demands, (lost, dropped) = judge.demands, judge.shortfalls(states)
    of_class = np.eye(len(demands.classes) + 1)[demands.class_index]
    none = np.zeros(len(states), np.int64)
    return Losses(lost @ of_class, dropped @ of_class, none, none == 0)


def settling_notes(unsettled: int) -> Notes:
    """A warning, if the drops of any states did not reach their fixed point."""
    if not unsettled:
        return Notes()
    return warn(
        f"In {unsettled:,} of the states the dropped traffic did not settle, since full channels "
        "feed one another. It is approximate there."
    )
