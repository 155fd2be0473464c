"""A result's network with a place for each node and a curve for each link."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from netavail.measures.evaluate.result import Evaluation
from netavail.measures.info.info import Info
from netavail.model.arrays import Floats, Ints
from netavail.model.elements import Link
from netavail.model.network import Network
from netavail.planning.advice.result import Change
from netavail.report.maps.layout import lay_out
from netavail.report.traits import scenario_of, terminals_of
from netavail.results.result import Result

SEED = 1  # of everything that is sampled only to be shown
_MOST_NAMES_INSIDE = 30


@dataclass(frozen=True, eq=False)
class NetworkMap:
    """A network as it is drawn. Links and nodes keep the network's order.

    `points` is (nodes, 2), and `ends` is (links, 2). `curves` is (links, 3, 2): the control points
    of each link's quadratic Bézier curve. `marked` are the positions of the terminals, and `note`
    says how the nodes were placed.
    """

    nodes: tuple[str, ...]
    points: Floats
    links: tuple[str, ...]
    ends: Ints
    curves: Floats
    marked: tuple[int, ...]
    note: str

    @property
    def has_short_names(self) -> bool:
        """Whether each node can be drawn large enough to hold its name."""
        return len(self.nodes) <= _MOST_NAMES_INSIDE and max(map(len, self.nodes)) <= 2

    def place_of(self, change: Change) -> tuple[Floats, list[int]]:
        """The curve of the link that a change is about, if it is about one, and its nodes."""
        if change.source is not None and change.target is not None:
            ends = [self.nodes.index(change.source), self.nodes.index(change.target)]
            return _curves(self.points, np.vstack([self.ends, ends]))[-1:], ends
        if change.component in self.links:
            link = self.links.index(change.component)
            return self.curves[[link]], self.ends[link].tolist()
        nodes = [i for i, name in enumerate(self.nodes) if change.component == f"node {name}"]
        return self.curves[:0], nodes


def network_map_of(result: Result) -> NetworkMap:
    """The map of the result's network. Raises `NothingToDraw` if the result does not hold one."""
    network, names = _network_of(result)
    points, note = lay_out(network)
    marked = tuple(network.node_index[name] for name in terminals_of(result))
    curves = _curves(points, network.ends)
    return NetworkMap(network.nodes, points, names, network.ends, curves, marked, note)


def _network_of(result: Result) -> tuple[Network, tuple[str, ...]]:
    """The network, and its links' names."""
    if result.scenario is None and (listed := _listed_links(result)):
        return Network(tuple(link for _, link in listed)), tuple(name for name, _ in listed)
    scenario = scenario_of(result)
    return scenario.network, scenario.components.names[: len(scenario.network.links)]


def _listed_links(result: Result) -> list[tuple[str, Link]]:
    """The named links in a result's own figures, from which it can be drawn with no scenario."""
    if isinstance(result, Evaluation):
        return [(row.name, Link(row.source, row.target)) for row in result.links]
    if isinstance(result, Info):
        return [(row.link, Link(row.source, row.target)) for row in result.link_details]
    return []


def _curves(points: Floats, ends: Ints) -> Floats:
    """The first link between two nodes is straight, and the others bow to either side in turn."""
    pairs = np.sort(ends, axis=1)
    seen: Counter[tuple[int, int]] = Counter()
    bows = np.zeros(len(pairs))
    for link, (a, b) in enumerate(pairs.tolist()):
        rank = seen[a, b]
        seen[a, b] += 1
        bows[link] = 0.25 * (-1) ** rank * ((rank + 1) // 2) ** 0.7
    start, end = points[pairs[:, 0]], points[pairs[:, 1]]
    sideways = (end - start)[:, ::-1] * (1, -1)
    return np.stack([start, (start + end) / 2 + bows[:, None] * sideways, end], axis=1)
