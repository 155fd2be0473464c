"""Other ways to reroute a whole traffic matrix by ECMP, each as fast as we could make it.

Each takes a scenario, and returns a function from a mask of links down to (links, 2) loads.
"""

import networkx as nx
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra, floyd_warshall


def _arcs(scenario):
    network = scenario.network
    weights = np.repeat([link.weight or 1.0 for link in network.links], 2)
    return network.ends.ravel(), network.ends[:, ::-1].ravel(), weights


def scipy_router(scenario, search=floyd_warshall):
    """All distances from csgraph; then the flow to all destinations at once, a hop at a time."""
    tails, heads, weights = _arcs(scenario)
    demand = scenario.demand.matrix
    size = len(demand)
    order = np.lexsort((heads, tails))
    starts = np.searchsorted(tails[order], np.arange(size + 1))
    graph = csr_array((weights[order], heads[order].astype("i4"), starts.astype("i4")))
    leaving, entering = np.eye(size)[:, tails], np.eye(size)[:, heads]

    def route(down):
        cost = np.where(np.repeat(down, 2), np.inf, weights)
        graph.data[:] = cost[order]
        far = search(graph)
        own = far[tails]
        is_way = (own == far[heads] + cost[:, None]) & (own < np.inf)
        share = is_way / np.maximum(leaving @ is_way, 1)[tails]
        moving, through = demand, demand.copy()
        while (moving := entering @ (share * moving[tails])).any():
            through += moving
        return (share * through[tails]).sum(axis=1).reshape(-1, 2)

    return route


def scipy_dijkstra_router(scenario):
    return scipy_router(scenario, dijkstra)


def netgraph_router(scenario):
    """One search and one placement for each destination. Traffic must be uniform."""
    import netgraph_core as core

    tails, heads, weights = _arcs(scenario)
    size, arcs = len(scenario.network.nodes), len(tails)
    # An extra node feeds all the others in equal parts.
    graph = core.StrictMultiDiGraph.from_arrays(
        size + 1,
        np.append(tails, [size] * size).astype("i4"),
        np.append(heads, range(size)).astype("i4"),
        np.full(arcs + size, 1e6),
        np.append(weights, [1] * size).astype("i8"),
        np.arange(arcs + size),
    )
    names = np.array(graph.ext_edge_ids_view())
    position = np.argsort(names)
    feeds = position[arcs:].tolist()
    algorithms = core.Algorithms(core.Backend.cpu())
    handle, flows = algorithms.build_graph(graph), core.FlowState(graph)
    total = size * scenario.demand.matrix[0, 1]

    def route(down):
        is_up = np.append(~np.repeat(down, 2), [True] * size)[names]
        flows.reset()
        for target in range(size):
            _, paths = algorithms.spf_to(handle, target, edge_mask=is_up, fanout_edges=feeds)
            flows.place_on_dag(size, target, paths, total, core.FlowPlacement.EQUAL_BALANCED)
        return np.array(flows.edge_flow_view())[position[:arcs]].reshape(-1, 2)

    return route


def networkx_router(scenario):
    """One search for each destination. Returns None for a split network."""
    network, demand = scenario.network, scenario.demand.matrix.T.tolist()
    edges = [
        (u, v, {"weight": link.weight or 1})
        for (u, v), link in zip(network.ends.tolist(), network.links, strict=True)
    ]
    graph = nx.Graph(edges)
    slot = {arc: i for i, arc in enumerate(a for u, v, _ in edges for a in ((u, v), (v, u)))}
    is_weighted = any(link.weight for link in network.links)
    search = nx.dijkstra_predecessor_and_distance
    if not is_weighted:
        search = lambda graph, target: nx.predecessor(graph, target, return_seen=True)  # noqa: E731

    def loads_now():
        loads = [0.0] * len(slot)
        for target, sent in enumerate(demand):
            hops, far = search(graph, target)
            if len(far) < len(sent):
                return None
            through = list(sent)
            for node in reversed(far):
                for hop in hops[node]:
                    share = through[node] / len(hops[node])
                    loads[slot[node, hop]] += share
                    through[hop] += share
        return np.array(loads).reshape(-1, 2)

    def route(down):
        failed = [edges[link] for link in np.flatnonzero(down)]
        graph.remove_edges_from(failed)
        loads = loads_now()
        graph.add_edges_from(failed)
        return loads

    return route
