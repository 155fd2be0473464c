"""One state of a backbone, worked out path by path: the twin that the services are held to."""

import math
from collections import defaultdict
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import numpy as np


class Served(NamedTuple):
    cause: str
    delivered: float
    latency: float | None
    links: frozenset  # those that carry any of it


class State(NamedTuple):
    loads: np.ndarray  # (links, 2)
    demands: dict  # by (source, target, class)


def down_of(network, failed):
    """The links and nodes that are down, given the labels of `Components.names`."""
    nodes = {
        node.name
        for node in network.node_data
        if f"node {node.name}" in failed or any(f"group {g}" in failed for g in node.groups)
    }
    hops, seen, links = defaultdict(list), defaultdict(int), set()
    for i, link in enumerate(network.links):
        ends = tuple(sorted((link.source, link.target)))
        seen[ends] += 1
        name = f"{link.source}-{link.target}" + (f"#{seen[ends]}" if seen[ends] > 1 else "")
        hops[(*ends, link.bundle) if link.bundle else i].append(i)
        own = {name, "/".join((*ends, link.bundle or "")), *(f"group {g}" for g in link.groups)}
        if own & set(failed) or nodes & set(ends):
            links.add(i)
    for members in hops.values():
        if len(set(members) - links) < max(network.links[i].min_links or 1 for i in members):
            links |= set(members)
    return links, nodes, list(hops.values())


def paths_of(scenario, failed):
    """A function from a demand's ends to its paths, each as ([(link, direction), ...], share)."""
    network = scenario.network
    dead, dead_nodes, hops = down_of(network, failed)
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(set(network.nodes) - dead_nodes)
    for number, members in enumerate(hops):
        if live := [i for i in members if i not in dead]:
            link = network.links[live[0]]
            ahead, back = link.weight or 1, link.reverse_weight or link.weight or 1
            graph.add_edge(link.source, link.target, number, w=Fraction(str(ahead)), live=live)
            graph.add_edge(link.target, link.source, number, w=Fraction(str(back)), live=live)

    def nodes_at(end):
        at_site = [node.name for node in network.node_data if node.site == end]
        return [node for node in at_site or [end] if node in graph]

    def walk(node, far):
        if far[node] == 0:
            return [([], 1.0)]
        ways = sorted(
            (network.node_index[head], number, head, edge["live"])
            for _, head, number, edge in graph.out_edges(node, keys=True, data=True)
            if edge["w"] + far.get(head, math.inf) == far[node]
        )
        ways, found = ways if scenario.routing == "ecmp" else ways[:1], []
        for *_, head, live in ways:
            arcs = [(i, int(network.links[i].source != node)) for i in live]
            sizes = [capacity_of(scenario, arc) for arc in arcs]
            for rest, share in walk(head, far):
                part = share / len(ways) / sum(sizes)
                found += [([a, *rest], part * size) for a, size in zip(arcs, sizes, strict=True)]
        return found

    def paths(source, target):
        exits = nodes_at(target)
        reverse = graph.reverse(copy=False)
        far = nx.multi_source_dijkstra_path_length(reverse, exits, weight="w") if exits else {}
        entries = [node for node in nodes_at(source) if node in far]
        return [(path, share / len(entries)) for node in entries for path, share in walk(node, far)]

    return paths


def capacity_of(scenario, arc):
    link = scenario.network.links[arc[0]]
    return (arc[1] and link.reverse_capacity) or link.capacity


def serve(scenario, demands, classes, failed, paths=None):
    """For a network with capacities and latencies, whose `duplex` is given."""
    paths, links = paths or paths_of(scenario, failed), scenario.network.links
    routes = {demand: paths(demand.source, demand.target) for demand in demands}
    by_name = {each.name: each for each in classes}

    def priority(demand):
        return getattr(by_name.get(demand.class_), "priority", None) or math.inf

    def channel(arc):
        return arc if scenario.duplex else (arc[0], 0)

    loads, offered, used, served = np.zeros((len(links), 2)), defaultdict(float), {}, {}
    for level in sorted(set(map(priority, demands))):
        own = [demand for demand in demands if priority(demand) == level]
        flows = [(d, path, d.traffic * share) for d in own for path, share in routes[d]]
        for _, path, amount in flows:
            for arc in path:
                loads[arc] += amount
                offered[channel(arc)] += amount
        passing, change = defaultdict(lambda: 1.0), 1
        while change > 1e-11:
            arriving, arrived = defaultdict(float), defaultdict(float)
            for demand, path, amount in flows:
                for arc in path:
                    arriving[channel(arc)] += amount
                    amount *= passing[channel(arc)]
                arrived[demand] += amount
            change = 0
            for each, amount in arriving.items():
                room = max(0, capacity_of(scenario, each) - used.get(each, 0))
                gap = (room / amount if amount > room else 1) - passing[each]
                passing[each] += 0.6 * gap
                change = max(change, abs(gap) * max(amount, 1e-3))
        for each, amount in arriving.items():
            used[each] = used.get(each, 0) + amount * passing[each]
        for demand in own:
            key = (demand.source, demand.target, demand.class_)
            if not routes[demand]:
                served[key] = Served("no_path", 0, None, frozenset())
                continue
            arcs = {arc for path, _ in routes[demand] for arc in path}
            latency = max(sum(links[i].latency for i, _ in path) for path, _ in routes[demand])
            limit = demand.max_latency or getattr(by_name.get(demand.class_), "max_latency", None)
            cause = "late" if latency > (limit or math.inf) * (1 + 1e-9) else "available"
            if any(offered[channel(a)] >= capacity_of(scenario, a) * (1 - 1e-9) for a in arcs):
                cause = "congested"
            served[key] = Served(cause, arrived[demand], latency, frozenset(i for i, _ in arcs))
    return State(loads, served)
