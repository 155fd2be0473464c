"""A result's network, ready to be drawn."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.errors import InputError
from netavail.model.network import Link, Network
from netavail.model.scenario import Scenario
from netavail.planning.advice.result import Change
from netavail.report.maps.layout import lay_out
from netavail.results.result import Result

SEED = 1  # of everything that is sampled only to be shown
_MOST_NAMES_INSIDE = 30


class NothingToDraw(InputError):
    """The result lacks what a figure needs. A report leaves that figure out."""


@dataclass(frozen=True, eq=False)
class Atlas:
    """`curves` is (links, 3, 2): each link's quadratic Bézier curve. `marked` are terminals."""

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


def atlas_of(result: Result) -> Atlas:
    network, names = _network_of(result)
    points, note = lay_out(network)
    marked = tuple(network.node_index[name] for name in _terminals(result))
    curves = _curves(points, network.ends)
    return Atlas(network.nodes, points, names, network.ends, curves, marked, note)


def scenario_of(result: Result) -> Scenario:
    if result.scenario is None:
        raise NothingToDraw(
            f"This {result.measure} result does not hold its network: a loaded result and a "
            "sweep's point keep their figures alone. Run the measure again to draw it."
        )
    return result.scenario


def _network_of(result: Result) -> tuple[Network, tuple[str, ...]]:
    """With its links' names. Results that list their links can be drawn with no scenario."""
    fields = {"evaluate": ("links", "name"), "info": ("link_details", "link")}
    if result.scenario is None and result.measure in fields:
        listed, name = fields[result.measure]
        if rows := getattr(result, listed):
            network = Network(tuple(Link(row.source, row.target) for row in rows))
            return network, tuple(getattr(row, name) for row in rows)
    scenario = scenario_of(result)
    return scenario.network, scenario.components.names[: len(scenario.network.links)]


def _terminals(result: Any) -> Iterable[str]:
    if result.measure == "performance-index":
        return result.source, result.target
    return getattr(result, "terminals", None) or ()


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
