"""Bundles, for any router: it sees each as one link, whose traffic is then spread over the members.

A bundle's capacity is that of its members that are up, and each takes traffic in proportion to its
own. Nothing outside this module needs to know that a link is a member.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.demand_table import DemandTable
from netavail.routing.forwarding import Forwarding, Steps, new_steps
from netavail.routing.router import (
    Flows,
    Pairs,
    Router,
    Shortfalls,
    Survivors,
    Topology,
    TunnelState,
)
from netavail.runtime.jit import kernel


class _Members(NamedTuple):
    """Arcs are numbered as in `Steps`. The last of each kind is the one over no link."""

    hop_arc: Ints  # (arcs + 1,): the arc of its next hop that runs the same way
    arcs: Ints  # (arcs + 1,): sorted by that
    first: Ints  # (hops' arcs + 2,): where each one's members start in `arcs`


@dataclass(frozen=True, eq=False)
class Bundled(Router):
    """A `Router` over links, made of one over next hops."""

    inner: Router
    members: _Members
    leaders: Ints  # (hops,): each one's first link, which gives it its ends and weights

    @property
    def traffic(self) -> Floats:
        return self.inner.traffic

    @property
    def total(self) -> float:
        return self.inner.total

    @property
    def has_paths(self) -> bool:
        return self.inner.has_paths

    @property
    def reads_capacity(self) -> bool:
        return self.inner.reads_capacity

    @property
    def effort(self) -> int:
        return self.inner.effort + 20 * len(self.members.arcs)

    def with_(self, *, weights: Floats | None = None, traffic: Floats | None = None) -> "Bundled":
        """A bundle takes the weights of its first member."""
        of_hops = None if weights is None else weights[self.leaders]
        return replace(self, inner=self.inner.with_(weights=of_hops, traffic=traffic))

    def by_hop(self, survivors: Survivors) -> Survivors:
        """What is up, as the inner router takes it."""
        states, members = len(survivors.nodes), self.members
        capacity = survivors.capacity.reshape(states, len(members.arcs) - 1)
        summed = np.add.reduceat(capacity[:, members.arcs[:-1]], members.first[:-2], axis=1)
        by_hop = np.ascontiguousarray(summed).reshape(states, len(self.leaders), 2)
        return Survivors(by_hop, survivors.nodes)

    def route(self, survivors: Survivors, pairs: Pairs | None = None) -> Flows:
        hops, hop_arc = self.by_hop(survivors), self.members.hop_arc[:-1].reshape(-1, 2)
        flows = self.inner.route(hops, pairs)

        def of_links(values: Floats) -> Floats:
            return values.reshape(len(values), 2 * len(self.leaders)).take(hop_arc, axis=1)

        shares = survivors.capacity / np.maximum(of_links(hops.capacity), np.finfo(float).tiny)
        forwarding = None if flows.forwarding is None else self._spread(flows.forwarding, shares)
        return Flows(of_links(flows.loads) * shares, flows.lost, forwarding)

    def shortfalls(self, survivors: Survivors, demands: DemandTable) -> Shortfalls:
        return self.inner.shortfalls(self.by_hop(survivors), demands)

    def tunnels(self, survivors: Survivors) -> tuple[TunnelState, ...]:
        return self.inner.tunnels(self.by_hop(survivors))

    def _spread(self, forwarding: Forwarding, shares: Floats) -> Forwarding:
        used = forwarding.steps.arc[: forwarding.first_step[-1]]
        spread = forwarding._replace(
            first_step=np.zeros_like(forwarding.first_step),
            steps=new_steps(int(np.diff(self.members.first)[used].sum())),
        )
        by_arc = np.pad(shares.reshape(len(shares), -1), ((0, 0), (0, 1)), constant_values=1)
        _spread_steps(self.members, by_arc, forwarding, spread.first_step, spread.steps)
        return spread


def by_next_hop(topology: Topology, next_hop: Ints) -> Topology:
    """The topology in which each bundle is one link."""
    leaders = np.unique(next_hop, return_index=True)[1]
    return topology._replace(ends=topology.ends[leaders], weights=topology.weights[leaders])


def bundled(router: Router, topology: Topology, next_hop: Ints) -> Router:
    """A router over `by_next_hop(topology)`, as one over the links."""
    leaders = np.unique(next_hop, return_index=True)[1]
    if len(leaders) == len(next_hop):
        return router
    is_reversed = topology.ends[:, 0] != topology.ends[leaders[next_hop], 0]
    hop_arc = 2 * next_hop[:, None] + (is_reversed[:, None] ^ np.arange(2))
    hop_arc = np.append(hop_arc, 2 * len(leaders))
    arcs = np.argsort(hop_arc, kind="stable")
    members = _Members(hop_arc, arcs, np.searchsorted(hop_arc[arcs], range(hop_arc[-1] + 2)))
    return Bundled(router, members, leaders)


@kernel
def _spread_steps(
    members: _Members, shares: Floats, forwarding: Forwarding, first_step: Ints, out: Steps
) -> None:
    steps, count = forwarding.steps, 0
    for state in range(len(shares)):
        for step in range(forwarding.first_step[state], forwarding.first_step[state + 1]):
            for entry in range(members.first[steps.arc[step]], members.first[steps.arc[step] + 1]):
                arc = members.arcs[entry]
                if shares[state, arc] > 0:
                    out.tail[count], out.head[count] = steps.tail[step], steps.head[step]
                    out.arc[count], out.share[count] = arc, steps.share[step] * shares[state, arc]
                    count += 1
        first_step[state + 1] = count
