"""Demands at sites as demands between nodes, for routers that know only those.

A demand enters in equal parts at its source's nodes that have a path. Each part leaves at the
nearest node of the target that is up, and is shared equally where several are as near.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.routing.router import Pairs, Topology
from netavail.routing.shortest_paths.graph import whole_weights


class NodeDemands(NamedTuple):
    """In order of source, and then of target."""

    source: Ints
    target: Ints
    traffic: Floats


class Entries(NamedTuple):
    """The share of a pair's traffic that becomes part of a demand between nodes.

    `demand` is one past the last for traffic that enters at the node where it leaves.
    """

    pair: Ints
    demand: Ints
    share: Floats

    def among(self, is_routed: Bools) -> "Entries":
        """Without the demands that got no route: a pair's other entries take their share."""
        kept = is_routed[self.demand]
        pair, demand, share = self.pair[kept], self.demand[kept], self.share[kept]
        return Entries(pair, demand, share / np.bincount(pair, share)[pair])


class SiteEntries:
    """For some pairs of a traffic matrix, and the amounts that they send."""

    def __init__(self, topology: Topology, pairs: Pairs, amounts: Floats) -> None:
        self._topology, self._pairs, self._amounts = topology, pairs, amounts
        self._weights = whole_weights(topology.weights, topology.nodes).reshape(-1, 2)
        self._choices = node_pairs(topology, pairs)

    def in_state(self, links_up: Bools, nodes_up: Bools) -> tuple[NodeDemands, Entries]:
        if not self._topology.sites:
            every = np.arange(len(self._amounts))
            return NodeDemands(*self._pairs, self._amounts), Entries(
                every, every, np.ones(len(every))
            )
        nodes, (pair, source, target) = self._topology.nodes, self._choices
        distance = self._distances(links_up, nodes_up)[source, target]
        entry = np.unique(pair * nodes + source, return_inverse=True)[1]
        nearest = np.full(entry.max() + 1, np.inf)
        np.minimum.at(nearest, entry, distance)
        used = (distance == nearest[entry]) & (distance < np.inf)
        pair, source, target, entry = pair[used], source[used], target[used], entry[used]
        share = 1 / np.bincount(entry)[entry]
        share /= np.bincount(pair, share)[pair]
        keys = np.where(source == target, nodes * nodes, source * nodes + target)
        found = np.unique(keys[source != target])
        demand = np.searchsorted(found, keys)
        traffic = np.bincount(demand, self._amounts[pair] * share, len(found) + 1)[:-1]
        demands = NodeDemands(found // nodes, found % nodes, traffic.astype(np.float64))
        return demands, Entries(pair, demand, share)

    def _distances(self, links_up: Bools, nodes_up: Bools) -> Floats:
        from scipy.sparse.csgraph import shortest_path

        ends, direct = self._topology.ends[links_up], np.full((len(nodes_up),) * 2, np.inf)
        np.minimum.at(
            direct, (ends.ravel(), ends[:, ::-1].ravel()), self._weights[links_up].ravel()
        )
        distance: Floats = shortest_path(direct)
        distance[~nodes_up] = np.inf
        return distance


def node_pairs(topology: Topology, pairs: Pairs) -> tuple[Ints, Ints, Ints]:
    """Every source and target node that each pair could use: (the pair, source, target)."""
    if not topology.sites:
        return np.arange(len(pairs.source)), *pairs
    ends = [*((node,) for node in range(topology.nodes)), *topology.sites]
    rows = [
        (number, first, last)
        for number, (source, target) in enumerate(zip(*pairs, strict=True))
        for first in ends[source]
        for last in ends[target]
    ]
    pair, source, target = np.array(rows, np.int64).T
    return pair, source, target
