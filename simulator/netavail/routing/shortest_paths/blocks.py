"""Targets grouped into blocks of near neighbours, whose routes mostly run the same way."""

import heapq
from itertools import pairwise

import numpy as np

from netavail.model.arrays import Floats, Indices, Ints
from netavail.routing.shortest_paths.lanes import WIDTH
from netavail.routing.shortest_paths.tables import Blocks, Graph


def build_blocks(graph: Graph, matrix: Floats, like: Blocks | None = None) -> Blocks:
    """For `matrix[source, target]`. Every target of `like` stays one, where it was if possible."""
    is_target = matrix.any(axis=0)
    if like is not None and (like.lane[is_target] >= 0).all():
        targets, lane, order = like.targets, like.lane, like.order
    else:
        is_kept = is_target if like is None else is_target | (like.lane >= 0)
        targets, order = _grouped(graph, list(np.ravel(is_kept)))
        lane = np.full(len(matrix), -1, np.int64)
        lane[targets[targets >= 0]] = np.flatnonzero(targets >= 0)
    demand = (matrix[:, targets] * (targets >= 0)).swapaxes(0, 1)
    return Blocks(targets, lane, order, np.ascontiguousarray(demand).reshape(-1, WIDTH))


def _grouped(graph: Graph, is_left: list[bool]) -> tuple[Ints, Indices]:
    """From the outside in, give the remotest target that is left its nearest fellows."""
    starts, heads = graph.first_arc.tolist(), graph.head.tolist()
    arcs = list(zip(heads, graph.weight[graph.twin].tolist(), strict=True))
    senders = [arcs[start:end] for start, end in pairwise(starts)]
    ends_at: list[list[int]] = [[] for _ in senders]  # a site counts as at its first node
    for end, node in enumerate(graph.end_nodes[graph.first_node[:-1]].tolist()):
        ends_at[node].append(end)
    targets, orders = [], []
    for seed in reversed(_by_distance(senders, 0)):
        if any(is_left[end] for end in ends_at[seed]):
            orders.append(_by_distance(senders, seed))
            block = [end for node in orders[-1] for end in ends_at[node] if is_left[end]][:WIDTH]
            for end in block:
                is_left[end] = False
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
