"""Keeping apart what would be drawn on one spot: nodes at one place, and parallel links.

Lengths are in the map's coordinates, in which the network's longer side is 1.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from netavail.model.arrays import Floats, Ints
from netavail.model.network import Network
from netavail.report.maps.layout import adjacency

LANE = 0.0062  # between parallel links, unless there are very many

_ONE_PLACE = 0.008
_RADIUS = 0.024
_WIDEST_ROAD = 0.06
_RAMP = 0.022  # how far from a node its links reach their lanes


@dataclass(frozen=True)
class Fan:
    """Nodes that share a place, on a circle round it. `site` is theirs, if they are all of one."""

    site: str | None
    centre: tuple[float, float]
    radius: float
    nodes: tuple[int, ...]


def fan_out(network: Network, points: Floats) -> tuple[Floats, tuple[Fan, ...]]:
    """The points with those at one place moved apart, and the fans that they make."""
    near = min(_ONE_PLACE, 0.05 / math.sqrt(len(points)))
    spots, spot = np.unique(points, axis=0, return_inverse=True)
    close = KDTree(spots).query_pairs(near, output_type="ndarray")
    _, joined = connected_components(adjacency(len(spots), close), directed=False)
    place = joined[spot.ravel()]
    sizes = np.bincount(place)
    centres = np.column_stack([np.bincount(place, axis) / sizes for axis in points.T])
    room = np.asarray(KDTree(centres).query(centres, k=2)[0])[:, 1]  # infinite with one place
    moved, fans, ends = points.copy(), [], place[network.ends]
    for each in np.flatnonzero(sizes > 1).tolist():
        nodes = np.flatnonzero(place == each)
        wanted = _RADIUS * max(1, len(nodes) / 4) ** 0.5
        radius = float(np.clip(0.3 * room[each], near, wanted))
        others = ends[(ends == each).sum(axis=1) == 1]
        turn = _clearest(centres[others[others != each]] - centres[each])
        angles = turn + 2 * np.pi * np.arange(len(nodes)) / len(nodes)
        moved[nodes] = centres[each] + radius * np.column_stack([np.cos(angles), np.sin(angles)])
        site = network.node_data[nodes[0]].site
        is_site = network.sites.get(site or "") == tuple(nodes.tolist())
        x, y = centres[each].tolist()
        fans.append(Fan(site if is_site else None, (x, y), radius, tuple(nodes.tolist())))
    return moved, tuple(fans)


def _clearest(ways: Floats) -> float:
    """The angle of a fan's first node: a pair then lies across its links, and not along one."""
    turns = np.radians(np.arange(60, 240, 5))
    across = np.abs(np.sin(turns[:, None] - np.arctan2(ways[:, 1], ways[:, 0])))
    return float(turns[across.min(axis=1, initial=1).argmax()])


def lanes(points: Floats, ends: Ints) -> tuple[Floats, Floats]:
    """Each link's line, and the distance to the lanes beside it, which is 0 if it has none.

    A line is (5, 2): the source, the start of its lane, the middle, the lane's end and the target.
    """
    pairs = list(map(tuple, np.sort(ends, axis=1).tolist()))
    totals, seen = Counter(pairs), Counter[tuple[int, ...]]()
    offsets, gaps = np.zeros((2, len(pairs)))
    for link, pair in enumerate(pairs):
        if totals[pair] > 1:
            gaps[link] = min(LANE, _WIDEST_ROAD / totals[pair])
            offsets[link] = gaps[link] * (seen[pair] - (totals[pair] - 1) / 2)
            seen[pair] += 1
    start, end = points[ends[:, 0]], points[ends[:, 1]]
    length = np.linalg.norm(end - start, axis=1, keepdims=True)
    ahead = (end - start) / np.maximum(length, 1e-12)
    aside = ahead[:, ::-1] * (1, -1) * (offsets * np.sign(ends[:, 1] - ends[:, 0]))[:, None]
    ramp = ahead * np.minimum(_RAMP, length / 4)
    stops = [start, start + ramp + aside, (start + end) / 2 + aside, end - ramp + aside, end]
    return np.stack(stops, axis=1), gaps
