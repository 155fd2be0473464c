"""The way that each demand goes, in one form for every router.

Traffic moves between *places*. A *step* takes a share of all that is at one place over an arc to
another, and a place with no step out of it is a destination. A router that forwards by destination
has a place for each node and destination, which all the demands to it share. One that picks paths
has a place for each stop of each path. Either way there is no loop, so one pass over the steps
carries loads forwards, or brings delays and losses back.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Indices, Ints

NO_PATH = -1


class Steps(NamedTuple):
    """Downstream first: every step out of a place comes before any step into it."""

    tail: Indices
    head: Indices
    arc: Indices  # 2 × link, plus 1 from target to source; 2 × links for a step over no link
    share: Floats


class Forwarding(NamedTuple):
    """For a batch of states. Each state numbers its places afresh, from 0 to `places` − 1."""

    origin: Ints  # (states, pairs): the place at which a pair's traffic starts, or NO_PATH
    first_step: Ints  # (states + 1,)
    steps: Steps
    places: int

    def shares(self, state: int, pair: int, links: int) -> Floats:
        """(links, 2): the share of one pair's traffic that each direction carries."""
        carried = np.zeros(2 * links + 1)
        arrived = {int(self.origin[state, pair]): 1.0}
        for tail, head, arc, share in reversed(self.steps_of(state)):
            if tail in arrived:
                carried[arc] += arrived[tail] * share
                arrived[head] = arrived.get(head, 0.0) + arrived[tail] * share
        return carried[:-1].reshape(links, 2)

    def steps_of(self, state: int) -> list[tuple[int, int, int, float]]:
        """One state's steps, as (tail, head, arc, share)."""
        part = slice(*self.first_step[state : state + 2])
        return list(zip(*(column[part].tolist() for column in self.steps), strict=True))


def new_steps(rows: int) -> Steps:
    return Steps._make(np.empty(rows, dtype) for dtype in [np.uint32] * 3 + [np.float64])
