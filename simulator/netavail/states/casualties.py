"""What a failure takes with it: a node its links, and a group or a bundle its members."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Indices, Ints, Words
from netavail.model.components import Components
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros


class Casualties(NamedTuple):
    """For each component, the links and nodes that go down with it, itself included."""

    first: Indices  # (components + 1,): where each one's entries in `taken` start
    taken: Indices  # components, so that links come first and nodes follow them
    ends: Ints  # (links, 2)
    nodes: int
    next_hop: Ints  # (links,): the members of a bundle share one
    min_links: Ints  # (links,): how many of its next hop's links must be up for it to carry any

    @property
    def components(self) -> int:
        return len(self.first) - 1

    def survivors(self, states: Words) -> tuple[Bools, Bools]:
        """The masks of (states, links) and (states, nodes) that are up."""
        links = len(self.ends)
        is_up = np.ones((len(states), links + self.nodes), np.bool_)
        _take_down(self, np.ascontiguousarray(states), is_up)
        if len(needy := np.flatnonzero(self.min_links > 1)):
            _, hop = np.unique(self.next_hop[needy], return_inverse=True)
            up = is_up[:, needy] @ (hop[:, None] == np.arange(hop.max() + 1)).astype(np.float32)
            is_up[:, needy] &= up[:, hop] >= self.min_links[needy]
        return is_up[:, :links], is_up[:, links:]

    def are_joined(self, links_up: Bools) -> Bools:
        """For a mask of (states, links), whether those links join all the nodes."""
        joined = np.empty(len(links_up), np.bool_)
        _join(self.ends, np.ascontiguousarray(links_up), np.empty(self.nodes, np.int64), joined)
        return joined


def casualties_of(components: Components) -> Casualties:
    network = components.network
    taken = [[component] for component in (*components.span["link"], *components.span["node"])]
    for link, ends in enumerate(network.ends.tolist()):
        for node in ends:
            taken[len(network.links) + node].append(link)
    taken += [[each for member in group for each in taken[member]] for group in components.members]
    min_links = np.ones(len(network.links), np.int64)
    for bundle, least in components.quorums.items():
        min_links[list(components.bundles[bundle])] = least
    return Casualties(
        np.cumsum([0, *map(len, taken)]).astype(np.uint32),
        np.array([each for entries in taken for each in entries], np.uint32),
        network.ends.copy(),
        len(network.nodes),
        network.next_hops.copy(),
        min_links,
    )


def connected_parts(ends: Ints, links_up: Bools, nodes: int) -> Ints:
    """For each node, a number that it shares with just those that the links which are up reach."""
    leader = np.empty(nodes, np.int64)
    _join(ends.copy(), np.ascontiguousarray(links_up[None]), leader, np.empty(1, np.bool_))
    while (leader[leader] != leader).any():
        leader = leader[leader]
    return leader


@kernel
def _take_down(casualties: Casualties, states: Words, is_up: Bools) -> None:
    for row in range(len(states)):
        for word in range(states.shape[1]):
            bits = states[row, word]
            while bits:
                component = 64 * word + np.int64(trailing_zeros(bits))
                bits &= bits - np.uint64(1)
                for entry in range(casualties.first[component], casualties.first[component + 1]):
                    is_up[row, casualties.taken[entry]] = False


@kernel
def _join(ends: Ints, links_up: Bools, leader: Ints, joined: Bools) -> None:
    """Union-find: each link that joins two parts leaves one part fewer."""
    for row in range(len(links_up)):
        parts = len(leader)
        for node in range(parts):
            leader[node] = node
        for link in range(len(ends)):
            if links_up[row, link]:
                first, second = _find(leader, ends[link, 0]), _find(leader, ends[link, 1])
                leader[first] = second
                parts -= first != second
        joined[row] = parts == 1


@kernel_part
def _find(leader: Ints, node: int) -> int:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node
