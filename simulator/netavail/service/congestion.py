"""Which demands cross a full channel, from any router's forwarding."""

import numpy as np

from netavail.model.arrays import Bools
from netavail.routing.forwarding import NO_PATH, Forwarding
from netavail.runtime.jit import kernel


def blocked_pairs(forwarding: Forwarding, is_full: Bools) -> Bools:
    """(states, pairs): those with no path, or with a share on a full arc of (states, links, 2)."""
    blocked = np.empty(forwarding.origin.shape, np.bool_)
    by_arc = np.pad(is_full.reshape(len(is_full), -1), ((0, 0), (0, 1)))
    _block(forwarding, by_arc, np.empty(forwarding.places, np.bool_), blocked)
    return blocked


@kernel
def _block(forwarding: Forwarding, is_full: Bools, at_place: Bools, blocked: Bools) -> None:
    steps = forwarding.steps
    for state in range(len(blocked)):
        for place in range(len(at_place)):
            at_place[place] = False
        for step in range(forwarding.first_step[state], forwarding.first_step[state + 1]):
            at_place[steps.tail[step]] |= (
                is_full[state, steps.arc[step]] | at_place[steps.head[step]]
            )
        for pair in range(blocked.shape[1]):
            origin = forwarding.origin[state, pair]
            blocked[state, pair] = origin == NO_PATH or at_place[origin]
