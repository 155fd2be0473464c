"""A result's network with a place for each node and a line for each link."""

from dataclasses import dataclass

import numpy as np

from netavail.measures.evaluate.result import Evaluation
from netavail.measures.info.info import Info
from netavail.model.arrays import Floats, Ints
from netavail.model.elements import Link
from netavail.model.network import Network
from netavail.model.places import find_place, nodes_at
from netavail.model.scenario import Scenario
from netavail.planning.advice.result import Change
from netavail.report.maps.fans import Fan, fan_out, lanes
from netavail.report.maps.land import CREDIT, Land, land_around
from netavail.report.maps.layout import lay_out
from netavail.report.maps.states import mask_of
from netavail.report.traits import scenario_of, terminals_of
from netavail.results.result import Result

SEED = 1  # of everything that is sampled only to be shown
_MOST_NAMES_INSIDE = 30


@dataclass(frozen=True, eq=False, kw_only=True)
class NetworkMap:
    """A network as it is drawn. Links and nodes keep the network's order.

    `points` is (nodes, 2), and `ends` is (links, 2). `links` are named by their ends, and `labels`
    by their circuit ids where they have them. `curves` and `gaps` are what `lanes` gives. `marked`
    are the positions of the terminals, and `note` says how the nodes were placed.
    """

    nodes: tuple[str, ...]
    points: Floats
    links: tuple[str, ...]
    labels: tuple[str, ...]
    ends: Ints
    curves: Floats
    gaps: Floats
    fans: tuple[Fan, ...]
    land: Land
    marked: tuple[int, ...]
    note: str

    @property
    def has_short_names(self) -> bool:
        """Whether each node can be drawn large enough to hold its name."""
        return len(self.nodes) <= _MOST_NAMES_INSIDE and max(map(len, self.nodes)) <= 2

    @property
    def crosses(self) -> Floats:
        """(links, 2): where a link that is down is marked. Parallel links' marks are staggered."""
        middles = self.curves[:, 2]
        aside = middles - self.curves[:, ::4].mean(axis=1)
        lane = np.linalg.norm(self.curves[:, 3] - self.curves[:, 1], axis=1, keepdims=True)
        road = self.gaps[:, None] + 1e-12
        marks: Floats = middles + aside[:, ::-1] * (1, -1) * np.minimum(2.5, lane / road / 6)
        return marks

    def place_of(self, change: Change, scenario: Scenario) -> tuple[Floats, list[int]]:
        """The lines of the links that a change is about, if it is about any, and its nodes."""
        components = scenario.components
        if change.change != "add" and components.is_named(change.component):
            links, nodes = components.casualties(mask_of(scenario, [change.component]))
            if nodes.any():
                return self.curves[:0], np.flatnonzero(nodes).tolist()
            return self.curves[links], np.unique(self.ends[links]).tolist()
        ends = [self.nodes.index(end) for end in (change.source, change.target) if end is not None]
        return lanes(self.points, np.array(ends, np.int64).reshape(-1, 2))[0], ends


def network_map_of(result: Result) -> NetworkMap:
    """The map of the result's network. Raises `NothingToDraw` if the result does not hold one."""
    if result.scenario is None and (listed := _listed_links(result)):
        names = tuple(name for name, _ in listed)
        return map_of(Network(tuple(link for _, link in listed)), names, names)
    scenario = scenario_of(result)
    network, components = scenario.network, scenario.components
    places = (find_place(network, name, "A terminal") for name in terminals_of(result))
    marked = tuple(node for place in places for node in nodes_at(network, place))
    links = len(network.links)
    return map_of(network, components.names[:links], components.labels[:links], marked)


def map_of(
    network: Network, links: tuple[str, ...], labels: tuple[str, ...], marked: tuple[int, ...] = ()
) -> NetworkMap:
    layout = lay_out(network)
    points, fans = fan_out(network, layout.points)
    curves, gaps = lanes(points, network.ends)
    land = land_around(layout.projection, points)
    notes = [layout.note, "Those at one place fan out." * bool(fans), CREDIT * bool(land.coasts)]
    return NetworkMap(
        nodes=network.nodes,
        points=points,
        links=links,
        labels=labels,
        ends=network.ends,
        curves=curves,
        gaps=gaps,
        fans=fans,
        land=land,
        marked=marked,
        note=" ".join(filter(None, notes)),
    )


def _listed_links(result: Result) -> list[tuple[str, Link]]:
    """The named links in a result's own figures, from which it can be drawn with no scenario."""
    if isinstance(result, Evaluation):
        return [(row.name, Link(row.source, row.target)) for row in result.links]
    if isinstance(result, Info):
        return [(row.link, Link(row.source, row.target)) for row in result.link_details]
    return []
