"""The most probable states of independent components, and exact draws from all the others.

With the components sorted by their odds of leaving their usual condition, the states form a
tree: a child adds one component that comes after all of its parent's. Best-first search walks it
in order of probability (as in Li and Silvester, 1984). What the search leaves is a set of disjoint
pieces, each with a known mass, so the rest is neither found by subtraction nor drawn by rejection.
"""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.runtime.jit import kernel
from netavail.stats.streams import trial_key, uniform

_STREAM = np.uint64(4 << 60)  # a stream that no component has


@dataclass(frozen=True, eq=False)
class ProbableStates:
    """Masks are (states, components), true where a component is down."""

    chances: Floats  # of each listed state, the most probable first
    _usual: Bools
    _order: Ints  # the components, by place
    _parent: Ints  # of each listed state
    _added: Ints  # the place that it adds to its parent
    _hazard: Floats  # −log(the chance that all from a place onwards are as usual)
    _piece_parent: Ints  # a piece is a listed state, plus one or more places from `_piece_place` on
    _piece_place: Ints
    _piece_mass: Floats  # cumulative

    @property
    def rest(self) -> float:
        """The chance of all the states that are not listed."""
        return float(self._piece_mass[-1]) if len(self._piece_mass) else 0.0

    def listed(self, first: int, count: int) -> Bools:
        return self._as_down(self._unusual(np.arange(first, first + count)))

    def drawn(self, seed: int, first: int, count: int) -> Bools:
        """Trials `first` onwards: states that are not listed, each by its chance among those."""
        draws = uniform_draws(seed, first, count, 0)
        pieces = np.searchsorted(self._piece_mass, draws * self.rest)
        unusual = self._unusual(self._piece_parent[pieces])
        rows, place, hazard = np.arange(count), self._piece_place[pieces], self._hazard
        draw = 1
        while len(rows):
            _fill_uniform(seed, first, draw, draws)
            # The next unusual place is where the hazard has used up an exponential amount.
            ceiling = -np.expm1(-hazard[place]) if draw == 1 else 1.0
            left = hazard[place] + np.log1p(-draws[rows] * ceiling)
            place = np.maximum(place + 1, np.searchsorted(-hazard, -left))
            if draw == 1:
                place = np.minimum(place, len(self._order))
            is_found = place <= len(self._order)
            rows, place = rows[is_found], place[is_found]
            unusual[rows, place - 1] = True
            draw += 1
        return self._as_down(unusual)

    def _unusual(self, states: Ints) -> Bools:
        unusual = np.zeros((len(states), len(self._order)), np.bool_)
        rows = np.arange(len(states))
        while len(rows := rows[states > 0]):
            states = states[states > 0]
            unusual[rows, self._added[states]] = True
            states = self._parent[states]
        return unusual

    def _as_down(self, unusual: Bools) -> Bools:
        down = np.tile(self._usual, (len(unusual), 1))
        down[:, self._order] ^= unusual
        return down


def most_probable_states(up: Floats, down: Floats, most: int) -> ProbableStates:
    """List up to `most` states, given each component's chances of being up and down."""
    odds = np.minimum(up, down) / np.maximum(up, down)
    order = np.argsort(-odds, kind="stable")[: np.count_nonzero(odds)]
    ranked = odds[order].tolist()
    hazard = np.append(np.cumsum(np.log1p(ranked[::-1]))[::-1], 0.0)
    # Logarithms, since with thousands of components the chance of every state can underflow.
    costs = [-math.log(value) for value in ranked]
    cost, parent, added = [float(hazard[0])], [0], [0]
    waiting = [(cost[0] + costs[0], 0, 0)] if costs else []
    while waiting and len(cost) < most:
        own, source, place = heapq.heappop(waiting)
        cost.append(own)
        parent.append(source)
        added.append(place)
        if place + 1 < len(costs):
            for state in (source, len(cost) - 1):
                heapq.heappush(waiting, (cost[state] + costs[place + 1], state, place + 1))
    pieces = np.array([entry[1:] for entry in sorted(waiting)], np.int64).reshape(-1, 2).T
    beyond = hazard[pieces[1]]
    masses = np.exp(beyond - np.array(cost)[pieces[0]]) * -np.expm1(-beyond)
    return ProbableStates(
        np.exp(-np.array(cost)),
        down > up,
        order,
        np.array(parent),
        np.array(added),
        hazard,
        pieces[0],
        pieces[1],
        np.cumsum(masses),
    )


def uniform_draws(seed: int, first: int, count: int, draw: int) -> Floats:
    """One number for each trial from `first` on. `drawn` takes the draws from 0 upwards."""
    draws = np.empty(count)
    _fill_uniform(seed, first, draw, draws)
    return draws


@kernel
def _fill_uniform(seed: int, first: int, draw: int, out: Floats) -> None:
    for index in range(len(out)):
        out[index] = uniform(trial_key(seed, first + index), _STREAM, draw)
