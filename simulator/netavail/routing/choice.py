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
from netavail.routing.bundles import bundled, by_next_hop
from netavail.routing.next_hops import next_hops_of
from netavail.routing.router import Router, Topology
from netavail.routing.shortest_paths.graph import rounded_weights
from netavail.routing.shortest_paths.router import shortest_paths


class Routing(NamedTuple):
    """One value of the option `routing`: what a result says of it, and how to make its router.

    `make` takes the scenario, its next hops as a topology, the traffic and the links' capacity.
    """

    description: str
    make: Callable[[Scenario, Topology, Floats, Floats], tuple[Router, Notes]]
    needs_capacity: bool = True  # so the default capacity must come from ECMP


def _shortest_paths(
    _: Scenario, topology: Topology, traffic: Floats, __: Floats, *, splits: bool
) -> tuple[Router, Notes]:
    return shortest_paths(topology, traffic, splits=splits), Notes()


def _tunnels(
    scenario: Scenario, topology: Topology, traffic: Floats, capacity: Floats
) -> tuple[Router, Notes]:
    from netavail.routing.tunnels.router import tunnel_router

    return tunnel_router(scenario, topology, traffic, next_hops_of(scenario, capacity))


def _optimal(
    scenario: Scenario, topology: Topology, traffic: Floats, capacity: Floats
) -> tuple[Router, Notes]:
    from netavail.routing.optimal.router import Optimal

    of_hops = np.array([hop.capacity for hop in next_hops_of(scenario, capacity)]).reshape(-1, 2)
    return Optimal(topology, traffic, of_hops), Notes()


def _function(
    scenario: Scenario, topology: Topology, traffic: Floats, capacity: Floats
) -> tuple[Router, Notes]:
    from netavail.routing.function import FunctionFinder
    from netavail.routing.paths import path_router

    assert callable(scenario.routing)
    hops = next_hops_of(scenario, capacity)
    finder = FunctionFinder(scenario.routing, scenario.network.node_data, hops)
    return path_router(topology, traffic, finder), Notes()


ROUTINGS = {
    "single": Routing("one shortest path", partial(_shortest_paths, splits=False), False),
    "ecmp": Routing(
        "traffic splits equally over shortest paths", partial(_shortest_paths, splits=True), False
    ),
    "tunnels": Routing("traffic follows tunnels, placed afresh in each state", _tunnels),
    "optimal": Routing(
        "traffic splits freely for the least peak utilisation. It has no unique paths, so there is "
        "no delay, latency or figure by demand, and links' loads are one such routing's",
        _optimal,
    ),
}


def routing_of(scenario: Scenario) -> tuple[str, Routing]:
    """The scenario's routing, with its name."""
    if callable(scenario.routing):
        name = getattr(scenario.routing, "__name__", type(scenario.routing).__name__)
        return name, Routing("your own function", _function)
    return scenario.routing, ROUTINGS[scenario.routing]


def router_of(
    scenario: Scenario, routing: Routing, traffic: Floats, capacity: Floats, *, duplex: bool
) -> tuple[Router, Notes]:
    network = scenario.network
    sites = tuple(network.sites.values()) if scenario.has_site_demands else ()
    links = Topology(len(network.nodes), network.ends, link_weights(network), sites, duplex)
    router, notes = routing.make(scenario, by_next_hop(links, network.next_hops), traffic, capacity)
    return bundled(router, links, network.next_hops), notes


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
