"""A topology as sorted arcs with whole-number weights."""

from decimal import Decimal

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.errors import InputError
from netavail.routing.router import Topology
from netavail.routing.shortest_paths.tables import Graph

_EXACT_UP_TO = 2**53  # floats add whole numbers exactly below this


def build_graph(topology: Topology, *, splits: bool) -> Graph:
    tails, heads = topology.ends.ravel(), topology.ends[:, ::-1].ravel()
    order = np.lexsort((heads, tails))  # stable, so parallel links stay as listed
    position = np.argsort(order)
    ends = [*((node,) for node in range(topology.nodes)), *topology.sites]
    return Graph(
        first_arc=np.searchsorted(tails[order], np.arange(topology.nodes + 1)).astype(np.uint32),
        head=heads[order].astype(np.uint32),
        twin=position[order ^ 1].astype(np.uint32),
        weight=whole_weights(topology.weights, topology.nodes)[order],
        link_arcs=position.reshape(-1, 2).astype(np.uint32),
        direction=order.astype(np.uint32),
        first_node=np.cumsum([0, *map(len, ends)]),
        end_nodes=np.array([node for nodes in ends for node in nodes], np.int64),
        splits=splits,
    )


def whole_weights(weights: Floats, nodes: int) -> Floats:
    """Scale the weights, read as decimals, to whole numbers: then 0.1 + 0.2 is exactly 0.3.

    Returns them flat, with the two directions of a link side by side.
    """
    weights = np.asarray(weights, np.float64).ravel()
    if (weights == np.rint(weights)).all() and weights.max(initial=0) * nodes <= _EXACT_UP_TO:
        return weights
    values, which = np.unique(weights, return_inverse=True)
    scaled = _scaled(values, _longest_path(weights, nodes))
    if any(abs(value - round(value)) > value / 10**6 for value in scaled):
        raise InputError(
            f"The weights run from {values[0]:g} to {values[-1]:g}, too wide a range to add "
            "exactly. Bring them within a factor of a million."
        )
    return np.array([round(value) for value in scaled], np.float64)[which]


def rounded_weights(weights: Floats, nodes: int) -> list[float]:
    """The weights whose written digits do not all fit, so that paths which should tie may not.

    Those with more than 12 digits were worked out and not written, so no tie depends on them.
    """
    values = np.unique(weights)
    scaled = _scaled(values, _longest_path(weights.ravel(), nodes))
    return [
        weight
        for weight, whole in zip(values.tolist(), scaled, strict=True)
        if whole != round(whole) and weight == float(f"{weight:.12g}")
    ]


def _longest_path(weights: Floats, nodes: int) -> float:
    """A bound on any sum that the search makes: a path with no loop, and one more arc."""
    by_link = np.sort(np.maximum(weights[::2], weights[1::2]))[::-1]
    return float(by_link[: nodes - 1].sum() + by_link.max(initial=1))


def _scaled(values: Floats, longest: float) -> list[Decimal]:
    decimals = [Decimal(f"{weight:.15g}").normalize() for weight in values.tolist()]
    needed = max((-int(value.as_tuple().exponent) for value in decimals), default=0)
    places = min(needed, (_EXACT_UP_TO / Decimal(longest)).adjusted())
    return [value.scaleb(places) for value in decimals]
