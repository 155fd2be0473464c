"""The intact network's shortest paths and flows: one Dijkstra search for each target."""

import numpy as np

from netavail.model.arrays import Floats, Indices, Ints
from netavail.model.errors import LimitError
from netavail.routing.heap import drop_least, push
from netavail.routing.tables import FAR, Graph, Routes, new_scratch
from netavail.sampling.jit import kernel

_TARGETS_A_CALL = 128  # short calls let Ctrl-C through


def route_intact(graph: Graph, matrix: Floats) -> Routes:
    """Route `matrix[source, target]` with everything up."""
    demand = np.ascontiguousarray(matrix.T[graph.targets])
    targets, nodes = demand.shape
    distance = np.full(demand.shape, FAR, np.int64)
    ways, order, rank = (np.zeros(demand.shape, np.uint32) for _ in range(3))
    scratch = new_scratch(graph)
    for first in range(0, targets, _TARGETS_A_CALL):
        rows = slice(first, first + _TARGETS_A_CALL)
        found = (distance[rows], ways[rows], order[rows], rank[rows])
        _search(graph, first, found, scratch.heap_keys, scratch.heap_nodes)
    used = ways if graph.splits else np.minimum(ways, 1)
    hops = int(used.sum(dtype=np.int64))
    if hops >= 2**30:
        raise LimitError(f"The routes have {hops:,} next hops; the limit is {2**30:,}.")
    first_hop = np.zeros((targets, nodes + 1), np.uint32)
    first_hop[:, 1:] = np.cumsum(used, dtype=np.uint32).reshape(targets, nodes)
    first_hop[1:, 0] = first_hop[:-1, -1]
    routes = Routes(
        demand=demand,
        distance=distance,
        ways=ways,
        order=order,
        rank=rank,
        through=demand.copy(),
        first_hop=first_hop,
        hops=np.zeros(hops, np.uint32),
        load=np.zeros(len(graph.head)),
        lost=float(demand[distance == FAR].sum()),
    )
    _spread(graph, routes)
    return routes


@kernel
def _search(
    graph: Graph,
    first: int,
    found: tuple[Ints, Indices, Indices, Indices],
    keys: Ints,
    nodes: Indices,
) -> None:
    distance, ways, order, rank = found
    for row in range(len(distance)):
        target = graph.targets[first + row]
        distance[row, target] = 0
        size = push(keys, nodes, 0, 0, target)
        reached = 0
        while size:
            key, node = keys[0], nodes[0]
            size = drop_least(keys, nodes, size)
            if key > distance[row, node]:
                continue
            order[row, reached], rank[row, node] = node, reached
            reached += 1
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                sender, offer = graph.head[arc], key + graph.weight[graph.twin[arc]]
                if offer < distance[row, sender]:
                    distance[row, sender], ways[row, sender] = offer, 1
                    size = push(keys, nodes, size, offer, sender)
                elif offer == distance[row, sender]:
                    ways[row, sender] += 1
        for stranded in range(distance.shape[1]):
            if distance[row, stranded] == FAR:
                order[row, reached], rank[row, stranded] = stranded, reached
                reached += 1


@kernel
def _spread(graph: Graph, routes: Routes) -> None:
    distance = routes.distance
    for row in range(len(distance)):
        for place in range(distance.shape[1] - 1, 0, -1):
            node = routes.order[row, place]
            hop = np.int64(routes.first_hop[row, node])
            end = np.int64(routes.first_hop[row, node + 1])
            share = routes.through[row, node] / max(1, end - hop)
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                head = graph.head[arc]
                if hop < end and distance[row, head] + graph.weight[arc] == distance[row, node]:
                    routes.hops[hop] = arc
                    routes.load[arc] += share
                    routes.through[row, head] += share
                    hop += 1
