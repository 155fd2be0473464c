"""What some routers need to know of the network beyond its topology."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.elements import Link
from netavail.model.scenario import Scenario


class NextHop(NamedTuple):
    """A link or a whole bundle: what a router takes as one link."""

    label: str
    link: Link  # the first member, which gives it its direction
    groups: frozenset[str]  # those that any member is in
    capacity: tuple[float, float]  # with all members up


def next_hops_of(scenario: Scenario, capacity: Floats) -> list[NextHop]:
    """`capacity` is the links', as (links, 2)."""
    network, components = scenario.network, scenario.components
    bundle_of = {members[0]: bundle for bundle, members in components.bundles.items()}
    found = []
    for leader in np.unique(network.next_hops, return_index=True)[1].tolist():
        component = bundle_of.get(leader, leader)
        members, first = components.bundles.get(component, (leader,)), network.links[leader]
        sizes = [
            capacity[k][:: 1 if network.links[k].source == first.source else -1] for k in members
        ]
        groups = frozenset(name for k in members for name in network.links[k].groups)
        ahead, back = np.sum(sizes, axis=0).tolist()
        found.append(NextHop(components.labels[component], first, groups, (ahead, back)))
    return found
