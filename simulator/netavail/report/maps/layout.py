"""Where to draw each node.

If at least half of the nodes have coordinates, they are drawn there, and each of the others at the
mean of its neighbours. Otherwise nodes are placed so that distances on the page follow distances in
hops: a rough placing from the hops to a few pivots, which rounds of stress majorisation improve.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import shortest_path
from scipy.sparse.linalg import spsolve
from scipy.spatial.distance import cdist

from netavail.model.arrays import Floats, Ints
from netavail.model.errors import counted
from netavail.model.network import Network

_PIVOTS = 50
_MOST_RELAXED_NODES = 2500  # relaxing holds a few arrays with a cell for each pair
_PAIR_VISITS = 6e7
_MOST_ROUNDS = 400
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


class Projection(NamedTuple):
    """Equirectangular, from the map's corner at `west` and `south`. A unit is so many `degrees`."""

    west: float
    south: float
    squeeze: float  # of longitudes, which lie closer together away from the equator
    degrees: float

    def __call__(self, places: Floats) -> Floats:
        """For (places, 2) longitudes and latitudes. Longitudes are not wrapped."""
        return (places - (self.west, self.south)) * (self.squeeze, 1) / self.degrees


class Layout(NamedTuple):
    """`points` is (nodes, 2), from about 0 to 1 along the longer side, with y upwards."""

    points: Floats
    note: str
    projection: Projection | None = None


def lay_out(network: Network) -> Layout:
    """The same network always gets the same layout."""
    known = np.array([node.position or (np.nan, np.nan) for node in network.node_data])
    is_known = ~np.isnan(known[:, 0])
    graph = adjacency(len(network.nodes), network.ends)
    if 2 * is_known.sum() < len(known) or not np.ptp(known[is_known], axis=0).any():
        return Layout(_fitted(_by_hops(graph)), "The layout follows hops, and is not geographic.")
    projection = None
    if network.geographic:
        known[is_known], projection = _projected(known[is_known])
    else:
        known[is_known] = _fitted(known[is_known])
    if is_known.all():
        return Layout(known, "Nodes are on their coordinates.", projection)
    lacking = counted(int((~is_known).sum()), "node")
    note = f"Nodes are on their coordinates; {lacking} with none, among their neighbours."
    return Layout(_filled(graph, known, np.flatnonzero(~is_known)), note, projection)


def adjacency(nodes: int, ends: Ints) -> Any:
    """A symmetric sparse matrix that counts the links between each pair."""
    rows, columns = np.vstack([ends, ends[:, ::-1]]).astype(np.int32).T
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=(nodes, nodes))


def _fitted(points: Floats) -> Floats:
    fitted: Floats = (points - points.min(axis=0)) / (np.ptp(points, axis=0).max() or 1)
    return fitted


def _projected(degrees: Floats) -> tuple[Floats, Projection]:
    """The globe is cut in the widest gap of longitudes so that the Pacific can stay whole."""
    longitude, latitude = degrees[:, 0] % 360, degrees[:, 1]
    ordered = np.sort(longitude)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    west = float(ordered[gaps.argmax()])
    east = (longitude - west) % 360
    squeeze = max(0.2, math.cos(math.radians((latitude.min() + latitude.max()) / 2)))
    size = float(max(squeeze * east.max(), np.ptp(latitude))) or 1.0
    projection = Projection(west, float(latitude.min()), squeeze, size)
    return projection(np.column_stack([west + east, latitude])), projection


def _filled(graph: Any, points: Floats, free: Ints) -> Floats:
    """Put each free node at the mean of its neighbours, and then a little aside."""
    fixed = np.setdiff1d(np.arange(len(points)), free)
    pull = 1e-6  # to the middle, for a part in which no node has coordinates
    springs = sparse.diags_array(graph.sum(axis=1)[free] + pull) - graph[free][:, free]
    anchors = graph[free][:, fixed] @ points[fixed] + pull * points[fixed].mean(axis=0)
    aside = 0.3 / math.sqrt(len(points)) * _directions(len(free))
    points[free] = spsolve(springs.tocsc(), anchors).reshape(-1, 2) + aside
    return points


def _directions(count: int) -> Floats:
    angles = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _by_hops(graph: Any) -> Floats:
    """Pivot MDS (Brandes and Pich), then stress majorisation (Gansner, Koren and North).

    NetworkX's layouts of this quality take minutes on a few thousand nodes.
    """
    nodes = graph.shape[0]
    if nodes < 3:
        return np.column_stack([np.arange(nodes), np.zeros(nodes)])
    pivots = np.linspace(0, nodes - 1, min(nodes, _PIVOTS)).astype(np.int64)
    hops = _hops(graph, pivots)
    squares = hops**2 - (hops**2).mean(axis=0)
    _, sizes, axes = np.linalg.svd(squares - squares.mean(axis=1)[:, None], full_matrices=False)
    # Nodes with the same neighbours would otherwise lie on each other.
    points: Floats = hops.max() * _fitted(axes[:2].T * np.sqrt(sizes[:2]))
    points += 0.05 * _directions(nodes)
    if nodes > _MOST_RELAXED_NODES:
        return points
    return _levelled(_relaxed(points, _hops(graph, np.arange(nodes))))


def _hops(graph: Any, sources: Ints) -> Floats:
    hops: Floats = shortest_path(graph, method="D", unweighted=True, indices=sources)
    is_apart = np.isinf(hops)
    hops[is_apart] = hops[~is_apart].max() + 1
    return hops


def _relaxed(points: Floats, hops: Floats) -> Floats:
    np.fill_diagonal(hops, np.inf)
    inverse = 1 / hops
    weights = inverse**2
    totals = weights.sum(axis=1)[:, None]
    for _ in range(int(min(_MOST_ROUNDS, _PAIR_VISITS / hops.size))):
        push = inverse / (cdist(points, points) + 1e-9)
        points = (weights @ points - push @ points + push.sum(axis=1)[:, None] * points) / totals
    return points


def _levelled(points: Floats) -> Floats:
    """Turn the drawing to its least height, which also squares a grid with the page."""
    turns = np.exp(1j * np.radians(np.arange(180)))
    turned = (points[:, 0] + 1j * points[:, 1]) * turns[:, None]
    best = turned[np.ptp(turned.imag, axis=1).round(6).argmin()]
    return np.column_stack([best.real, best.imag])
