"""The share of many demands on every arc, in many states at once.

A forwarding's steps are a sparse matrix from places to places. Each product with it moves all the
demands one step on, and the steps hold no loop, so a few products bring them all to their ends.
"""

from typing import Any

import numpy as np
from scipy import sparse

from netavail.model.arrays import Bools, Ints
from netavail.report.what_if.records import Route
from netavail.routing.forwarding import NO_PATH, Forwarding

_DECIMALS = 4


class Routes:
    """Gives each distinct route a number. `arcs` is the map's arc for each of the network's."""

    def __init__(self, arcs: Ints) -> None:
        self._arcs = arcs
        self._numbers: dict[bytes, int] = {}
        self.found: list[Route] = []
        self.size = 0  # how many numbers those hold

    def number(self, forwarding: Forwarding, demands: Ints) -> Ints:
        """(states, demands): the positions of their routes in `found`."""
        shares, stages = _shares(forwarding, demands, len(self._arcs))
        rows = np.repeat(np.arange(shares.shape[0]), np.diff(shares.indptr))
        order = np.lexsort([shares.indices, (stages.data / shares.data).round(6), rows])
        pairs = np.column_stack([self._arcs[shares.indices], shares.data.round(_DECIMALS)])[order]
        numbers = []
        for first, end in zip(shares.indptr[:-1].tolist(), shares.indptr[1:].tolist(), strict=True):
            own = pairs[first:end]
            number = self._numbers.setdefault(own.tobytes(), len(self.found))
            if number == len(self.found):
                arcs, parts = own.T.tolist()
                self.found.append(Route(tuple(map(int, arcs)), tuple(parts)))
                self.size += own.size + 4
            numbers.append(number)
        return np.array(numbers).reshape(-1, len(demands))


def route_sizes(forwarding: Forwarding, demands: Ints, links_down: Bools) -> Ints:
    """About how many numbers each demand's routes take, over the states of (states, links).

    `forwarding` is the start's. Each state that hits a route adds another as long.
    """
    shares, _ = _shares(forwarding, demands, 2 * links_down.shape[1])
    hit = shares @ sparse.csr_array(links_down.repeat(2, axis=1).T)
    sizes: Ints = 2 * np.diff(shares.indptr) * (1 + np.diff(hit.indptr).astype(np.int64))
    return sizes


def _shares(forwarding: Forwarding, demands: Ints, arcs: int) -> tuple[Any, Any]:
    """Two like matrices of (states × demands, arcs): the shares, and those times their steps."""
    states, steps = len(forwarding.origin), forwarding.steps
    places, used = states * forwarding.places, slice(forwarding.first_step[states])
    firsts = forwarding.places * np.arange(states)
    shift = np.repeat(firsts, np.diff(forwarding.first_step))
    tail, share = steps.tail[used] + shift, steps.share[used]
    onward = sparse.csr_array((share, (tail, steps.head[used] + shift)), shape=(places, places))
    onto = sparse.csr_array((share, (tail, steps.arc[used])), shape=(places, arcs + 1))
    origins = forwarding.origin[:, demands]
    rows = np.flatnonzero(origins != NO_PATH)
    starts = (rows, (origins + firsts[:, None]).ravel()[rows])
    at = sparse.csr_array((np.ones(len(rows)), starts), shape=(origins.size, places))
    shares = stages = sparse.csr_array((origins.size, arcs))
    stage = 0
    while at.nnz:
        stage += 1
        carried = (at @ onto)[:, :arcs]  # the last column is the step over no link
        shares, stages, at = shares + carried, stages + stage * carried, at @ onward
    return shares.sorted_indices(), stages.sorted_indices()
