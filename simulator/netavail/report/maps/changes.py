"""Two scenarios on one map: every link that either has, and what became of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.elements import Link, Node
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.planning.design.result import Design
from netavail.planning.diff.matching import match_links
from netavail.planning.diff.result import Diff
from netavail.report.errors import NothingToDraw
from netavail.report.maps.network_map import NetworkMap, map_of

Alteration = Literal["added", "removed", "capacity", "weight"]


class Badge(NamedTuple):
    """How an alteration is marked: by a sign, so that its colour need not be told from others."""

    label: str
    sign: str
    colour: str


ALTERATIONS: dict[Alteration, Badge] = {
    "added": Badge("added", "+", "#00805F"),
    "removed": Badge("removed", "−", "#55616E"),
    "capacity": Badge("new capacity", "C", "#4F7D12"),
    "weight": Badge("new weight", "W", "#7B4FB5"),
}


class Side(NamedTuple):
    """A scenario, and where on a map its parts are.

    `arcs` is (links, 2): for each direction of its links, twice the position of the map's link,
    plus 1 if that runs from the map's target to its source.
    """

    title: str
    scenario: Scenario
    arcs: Ints
    nodes: Ints

    @property
    def links(self) -> Ints:
        return self.arcs[:, 0] // 2

    def spread(self, values: Floats, links: int) -> Floats:
        """Values by direction, in the order of a map with so many links; NaN for those it lacks."""
        found = np.full(2 * links, np.nan)
        found[self.arcs] = values
        return found.reshape(links, 2)


@dataclass(frozen=True, eq=False)
class Changes:
    """`sides` are before and after; or after alone, for a network that had no capacity before."""

    drawing: NetworkMap
    sides: tuple[Side, ...]
    altered: dict[Alteration, list[int]]


def only_side(scenario: Scenario, title: str = "") -> Side:
    """A scenario on its own map."""
    network = scenario.network
    arcs = np.arange(2 * len(network.links)).reshape(-1, 2)
    return Side(title, scenario, arcs, np.arange(len(network.nodes)))


def changes_of(result: Diff | Design) -> Changes:
    """Raises `NothingToDraw` if the result does not hold its two scenarios."""
    if isinstance(result, Diff):
        old, new, has_before = result.old_scenario, result.new_scenario, True
        resized = [edit.name for edit in result.capacities]
        reweighted = [edit.name for edit in result.weights]
    else:
        old, new = result.original, result.improved
        has_before = result.before.max_utilisation is not None
        resized = [each.hop for each in result.purchases if each.kind in ("upgrade", "capacity")]
        reweighted = [each.hop for each in result.weight_changes]
    if old is None or new is None:
        raise NothingToDraw(
            f"This {result.measure} result does not hold its networks: a loaded result keeps its "
            "figures alone. Run it again to draw them."
        )
    matched, count = match_links(old.network, new.network), len(new.network.links)
    place = {before: after for after, before in matched.items()}
    # A circuit that has moved is drawn where it was as well.
    place = {k: at for k, at in place.items() if _ends(old.network, k) == _ends(new.network, at)}
    added = sorted(set(range(count)) - set(place.values()))
    removed = [link for link in range(len(old.network.links)) if link not in place]
    place |= {link: count + rank for rank, link in enumerate(removed)}
    drawing = _both(old, new, removed)
    before = _side("Before", old, [place[link] for link in range(len(place))], drawing)
    after = _side("After", new, range(count), drawing)
    altered: dict[Alteration, list[int]] = {
        "added": added,
        "removed": [place[link] for link in removed],
        "capacity": _links_named(new, resized),
        "weight": _links_named(new, reweighted),
    }
    return Changes(drawing, (before, after) if has_before else (after,), altered)


def _ends(network: Network, link: int) -> set[str]:
    return {network.links[link].source, network.links[link].target}


def _both(old: Scenario, new: Scenario, removed: list[int]) -> NetworkMap:
    """The new network's links, and then those that were removed."""
    kept = [(new, link) for link in range(len(new.network.links))] + [(old, k) for k in removed]
    nodes = {node.name: node for each in (old, new) for node in each.network.node_data}
    links = (each.network.links[link] for each, link in kept)
    network = Network(
        tuple(Link(link.source, link.target) for link in links),
        node_data=tuple(Node(n.name, position=n.position, site=n.site) for n in nodes.values()),
        geographic=new.network.geographic,
    )
    names = tuple(each.components.names[link] for each, link in kept)
    return map_of(network, names, tuple(each.components.labels[link] for each, link in kept))


def _side(title: str, scenario: Scenario, links: Iterable[int], drawing: NetworkMap) -> Side:
    index = {name: position for position, name in enumerate(drawing.nodes)}
    nodes = np.array([index[name] for name in scenario.network.nodes])
    places = np.fromiter(links, np.int64)
    is_turned = nodes[scenario.network.ends[:, 0]] != drawing.ends[places, 0]
    forward = 2 * places + is_turned
    return Side(title, scenario, np.column_stack([forward, forward ^ 1]), nodes)


def _links_named(scenario: Scenario, names: Iterable[str]) -> list[int]:
    """A bundle's name stands for its members."""
    components = scenario.components
    found = (components.find(name, "A changed link") for name in names)
    return sorted({link for each in found for link in components.bundles.get(each, (each,))})
