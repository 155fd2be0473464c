"""Targets grouped into blocks of near neighbours, whose routes mostly run the same way."""

import heapq
from itertools import pairwise

import numpy as np

from netavail.model.arrays import Floats, Indices, Ints
from netavail.routing.lanes import WIDTH
from netavail.routing.tables import Blocks, Graph


def build_blocks(graph: Graph, matrix: Floats, like: Blocks | None = None) -> Blocks:
    """For `matrix[source, target]`. The grouping of `like` is kept if it has every target."""
    is_target = matrix.any(axis=0)
    if like is not None and np.isin(np.flatnonzero(is_target), like.targets).all():
        targets, order = like.targets, like.order
    else:
        targets, order = _grouped(graph, list(np.ravel(is_target)))
    demand = np.where(targets >= 0, matrix[:, targets], 0.0).swapaxes(0, 1)
    return Blocks(targets, order, np.ascontiguousarray(demand).reshape(-1, WIDTH))


def matrix_of(blocks: Blocks) -> Floats:
    """The traffic that the blocks were built from."""
    nodes, is_used = blocks.order.shape[1], blocks.targets >= 0
    matrix = np.zeros((nodes, nodes))
    by_node = blocks.demand.reshape(-1, nodes, WIDTH).swapaxes(0, 1)
    matrix[:, blocks.targets[is_used]] = by_node[:, is_used]
    return matrix


def _grouped(graph: Graph, is_left: list[bool]) -> tuple[Ints, Indices]:
    """From the outside in, give the remotest target that is left its nearest fellows."""
    starts, heads = graph.first_arc.tolist(), graph.head.tolist()
    arcs = list(zip(heads, graph.weight[graph.twin].tolist(), strict=True))
    senders = [arcs[start:end] for start, end in pairwise(starts)]
    targets, orders = [], []
    for seed in reversed(_by_distance(senders, 0)):
        if is_left[seed]:
            orders.append(_by_distance(senders, seed))
            block = [node for node in orders[-1] if is_left[node]][:WIDTH]
            for node in block:
                is_left[node] = False
            targets.append(block + [-1] * (WIDTH - len(block)))
    return np.array(targets, np.int64), np.array(orders, np.uint32)


def _by_distance(senders: list[list[tuple[int, float]]], target: int) -> list[int]:
    """All nodes, nearest first, by Dijkstra's search. Those with no path come last."""
    found: dict[int, None] = {}
    waiting = [(0.0, target)]
    while waiting:
        distance, node = heapq.heappop(waiting)
        if node not in found:
            found[node] = None
            for sender, weight in senders[node]:
                if sender not in found:
                    heapq.heappush(waiting, (distance + weight, sender))
    return [*found, *(node for node in range(len(senders)) if node not in found)]
