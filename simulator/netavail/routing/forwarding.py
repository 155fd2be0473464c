"""The way that each demand goes, in one form for every router.

Traffic moves between *places*. A *step* takes a share of all that is at one place over an arc to
another, and a place with no step out of it is a destination. A router that forwards by destination
has a place for each node and destination, which all the demands to it share. One that picks paths
has a place for each stop of each path. Either way there is no loop, so one pass over the steps
carries loads forwards, or brings delays and losses back.
"""

import heapq
import math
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


class Path(NamedTuple):
    hops: tuple[tuple[int, ...], ...]  # for each, the arcs that share it side by side
    share: float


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

    def paths(self, state: int, pair: int, most: int) -> list[Path]:
        """One pair's paths, those with the largest shares first, and at most so many."""
        onward: dict[int, dict[int, dict[int, float]]] = {}
        for tail, head, arc, share in self.steps_of(state):
            onward.setdefault(tail, {}).setdefault(head, {})[arc] = share
        # The largest share that one path from each place can have leads the search straight.
        best: dict[int, float] = {}
        for tail, head, _, _ in self.steps_of(state):
            share = sum(onward[tail][head].values()) * best.get(head, 1.0)
            best[tail] = max(best.get(tail, 0.0), share)
        origin, found = int(self.origin[state, pair]), list[Path]()
        waiting = [] if origin == NO_PATH else [(0.0, 0, Path((), 1.0), origin)]
        while waiting and len(found) < most:
            *_, path, place = heapq.heappop(waiting)
            if place not in onward:
                found.append(path)
            for head, arcs in onward.get(place, {}).items():
                longer = Path((*path.hops, tuple(arcs)), path.share * sum(arcs.values()))
                promise = round(math.log(longer.share * best.get(head, 1.0)), 9)
                heapq.heappush(waiting, (-promise, -len(longer.hops), longer, head))
        return found

    def steps_of(self, state: int) -> list[tuple[int, int, int, float]]:
        """One state's steps, as (tail, head, arc, share)."""
        part = slice(*self.first_step[state : state + 2])
        return list(zip(*(column[part].tolist() for column in self.steps), strict=True))


def new_steps(rows: int) -> Steps:
    return Steps._make(np.empty(rows, dtype) for dtype in [np.uint32] * 3 + [np.float64])
