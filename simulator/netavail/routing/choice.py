"""The routers by name. A new way to route is one module, and one entry here."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.elements import by_direction
from netavail.model.errors import counted, listing
from netavail.model.network import Network
from netavail.model.notes import Notes, assume_default, warn
from netavail.model.scenario import Scenario
from netavail.routing.bundles import bundled
from netavail.routing.router import Router, Topology
from netavail.routing.shortest_paths.graph import rounded_weights
from netavail.routing.shortest_paths.router import shortest_paths


class Routing(NamedTuple):
    """One value of the option `routing`: what a result says of it, and how to make its router."""

    description: str
    make: Callable[[Topology, Floats], Router]


ROUTINGS = {
    "single": Routing("one shortest path", partial(shortest_paths, splits=False)),
    "ecmp": Routing(
        "traffic splits equally over shortest paths", partial(shortest_paths, splits=True)
    ),
}


def router_of(scenario: Scenario, traffic: Floats) -> Router:
    network = scenario.network
    topology = Topology(
        len(network.nodes),
        network.ends,
        link_weights(network),
        tuple(network.sites.values()) if scenario.has_site_demands else (),
    )
    make = ROUTINGS[scenario.routing].make
    return bundled(topology, network.next_hops, lambda hops: make(hops, traffic))


def link_weights(network: Network) -> Floats:
    """(links, 2), with 1 where none is given."""
    weights = [[each or 1 for each in by_direction(link, "weight")] for link in network.links]
    return np.array(weights, np.float64).reshape(-1, 2)


def weight_notes(scenario: Scenario) -> Notes:
    links, names = scenario.network.links, scenario.components.names
    lacking = [names[i] for i, link in enumerate(links) if link.weight is None]
    if len(lacking) == len(links):
        return assume_default(weight="1 for every link, so routes go by hop count")
    notes = Notes()
    if rounded := rounded_weights(link_weights(scenario.network), len(scenario.network.nodes)):
        notes = warn(
            f"The weights span too wide a range to add exactly, so digits were lost from "
            f"{listing(rounded)}, and paths that should tie may not. Make the largest smaller."
        )
    if lacking:
        notes |= assume_default(weight=f"1 for {counted(len(lacking), 'link')} with none")
        notes |= warn(f"No weight is given for {listing(lacking)}; the default is 1.")
    return notes
