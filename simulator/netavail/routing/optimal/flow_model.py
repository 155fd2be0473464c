"""The constraints of a multi-commodity flow, which linear programs are built from.

All traffic to one target is one commodity, so there is a variable for each commodity and arc: far
fewer than paths, or than pairs. Variable `commodity × arcs + arc` is that flow. An arc is
2 × link, plus 1 from target to source. Traffic may leave at any node of its target's site.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netavail.model.arrays import Bools, Floats, Ints
from netavail.routing.router import Topology
from netavail.states.casualties import connected_parts


class Supply(NamedTuple):
    amounts: Floats  # (commodities, nodes): what enters at each node
    is_lost: Bools  # (ends, commodities): which pairs have no path


@dataclass(frozen=True, eq=False)
class FlowModel:
    """For the commodities that go to these ends of the traffic matrix, which may repeat."""

    topology: Topology
    targets: Ints

    @property
    def arcs(self) -> int:
        return self.topology.ends.size

    @cached_property
    def nodes_of(self) -> sparse.csr_array:
        """(ends, nodes): 1 where a node is that end, or is at it."""
        ends = [*((node,) for node in range(self.topology.nodes)), *self.topology.sites]
        starts, nodes = np.cumsum([0, *map(len, ends)]), np.concatenate(ends)
        return sparse.csr_array(
            (np.ones(len(nodes)), nodes, starts), (len(ends), self.topology.nodes)
        )

    @cached_property
    def is_transit(self) -> Bools:
        """(commodities, nodes): where flow is conserved, which is everywhere but at the target."""
        return np.asarray(self.nodes_of[self.targets].toarray() == 0, np.bool_)

    @cached_property
    def conservation(self) -> sparse.csr_array:
        """Flow out less flow in. It must equal `supply(...).amounts[is_transit]`."""
        tails, heads = self.topology.ends.ravel(), self.topology.ends[:, ::-1].ravel()
        signs, arcs = np.repeat([1.0, -1.0], self.arcs), np.tile(np.arange(self.arcs), 2)
        incidence = sparse.csr_array(
            (signs, (np.append(tails, heads), arcs)), (self.topology.nodes, self.arcs)
        )
        every = sparse.csr_array(sparse.kron(sparse.eye_array(len(self.targets)), incidence))
        every.eliminate_zeros()
        return every[np.flatnonzero(self.is_transit)]

    @cached_property
    def channel_loads(self) -> sparse.csr_array:
        """Each channel's load, in the order of `by_channel`."""
        channel = np.arange(self.arcs) // (1 if self.topology.duplex else 2)
        rows = np.tile(channel, len(self.targets))
        return sparse.csr_array((np.ones(len(rows)), (rows, np.arange(len(rows)))))

    def by_channel(self, capacity: Floats) -> Floats:
        """From (links, 2)."""
        return capacity.ravel() if self.topology.duplex else capacity[:, 0]

    def upper_bounds(self, links_up: Bools) -> Floats:
        """For each variable: 0 where its link is down."""
        return np.tile(np.repeat(np.where(links_up, np.inf, 0.0), 2), len(self.targets))

    def supply(self, sent: Floats, links_up: Bools, nodes_up: Bools) -> Supply:
        """Where `sent`, which is (ends, commodities), enters in one state.

        A site's traffic enters in equal parts at those of its nodes that have a path.
        """
        part = connected_parts(self.topology.ends, links_up, self.topology.nodes)
        has_exit = np.zeros((len(part), len(self.targets)), np.bool_)
        commodity, exits = np.nonzero(~self.is_transit & nodes_up)
        has_exit[part[exits], commodity] = True
        has_path = has_exit[part] & nodes_up[:, None]
        entries = self.nodes_of @ has_path.astype(np.float64)
        amounts = (self.nodes_of.T @ (sent / np.maximum(entries, 1))) * has_path
        return Supply(amounts.T, entries == 0)
