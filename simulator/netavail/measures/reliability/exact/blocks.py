"""A graph taken apart at its cut nodes, into pieces that fail independently.

A path from one block to another must pass the cut nodes between them. So the terminals are joined
exactly when each block joins its own terminals and cut nodes, and if the blocks share no risk their
reliabilities multiply.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import cast

import networkx as nx

from netavail.measures.reliability.exact.graph import (
    BROKEN,
    PERFECT,
    Edge,
    Graph,
    Part,
    contracted,
    groups_in,
    in_series,
)
from netavail.measures.reliability.exact.reductions import reduced


def take_apart(graph: Graph) -> tuple[Part, list[Graph]]:
    """A factor and irreducible pieces which, all in series, are as reliable as the graph."""
    factor, pieces, waiting = PERFECT, [], [graph]
    while waiting and factor.up:
        part, graph = reduced(waiting.pop())
        factor = in_series(factor, part)
        if graph.terminals is None:
            pieces.append(graph)
        elif len(graph.terminals) < 2:
            continue
        elif solid := _solid_links(graph):
            waiting.append(contracted(graph, solid))
        elif not (blocks := _needed_blocks(graph, graph.terminals)):
            factor = in_series(factor, BROKEN)
        elif len(blocks[0].nodes) == len(graph.nodes):
            pieces.append(graph)
        elif cuts := _failing_terminals(blocks):
            part, graph = reduced(graph, cuts)
            factor = in_series(factor, part)
            waiting.append(graph)
        else:
            free, tied = _untangle(blocks)
            waiting += free
            pieces += tied
    return factor, pieces if factor.up else []


def _solid_links(graph: Graph) -> list[tuple[int, int]]:
    nodes = graph.nodes
    return [
        (a, b)
        for a, b, part in graph.links
        if not (part.can_fail or nodes[a].can_fail or nodes[b].can_fail)
    ]


def _needed_blocks(graph: Graph, terminals: frozenset[int]) -> list[Graph]:
    """The blocks between terminals, with their cut nodes as terminals too.

    There are none if the terminals have no path.
    """
    simple: nx.Graph[int] = nx.Graph()
    simple.add_nodes_from(graph.nodes)
    simple.add_edges_from(link[:2] for link in graph.links)
    joined = nx.node_connected_component(simple, min(terminals))
    if not terminals <= joined:
        return []
    found = cast("Iterable[set[int]]", nx.biconnected_components(simple))
    blocks = dict(enumerate(block for block in found if block <= joined))
    homes: defaultdict[int, set[int]] = defaultdict(set)
    for number, block in blocks.items():
        for node in block:
            homes[node].add(number)

    def anchors(number: int) -> frozenset[int]:
        return frozenset(n for n in blocks[number] if n in terminals or len(homes[n]) > 1)

    waiting = list(blocks)
    while waiting:
        if (number := waiting.pop()) in blocks and len(anchors(number)) < 2:
            for node in blocks.pop(number):
                homes[node].remove(number)
                if len(homes[node]) == 1:
                    waiting += homes[node]
    links: defaultdict[int, list[Edge]] = defaultdict(list)
    for link in graph.links:
        for number in homes[link[0]] & homes[link[1]]:
            links[number].append(link)
    return [
        Graph({n: graph.nodes[n] for n in sorted(block)}, links[k], graph.groups, anchors(k))
        for k, block in blocks.items()
    ]


def _failing_terminals(blocks: list[Graph]) -> set[int]:
    """Cut nodes that can fail. Each is in several blocks, and must be counted only once."""
    return {n for block in blocks for n in block.terminals or () if block.nodes[n].can_fail}


def _untangle(blocks: list[Graph]) -> tuple[list[Graph], list[Graph]]:
    """The blocks that share no group with another; and the rest, if any, as one piece."""
    uses = Counter(group for block in blocks for group in groups_in(block))
    free: list[Graph] = []
    tied: list[Graph] = []
    for block in blocks:
        is_tied = any(uses[group] > 1 for group in groups_in(block))
        (tied if is_tied else free).append(block)
    if not tied:
        return free, []
    together = Graph(
        {node: part for block in tied for node, part in block.nodes.items()},
        [link for block in tied for link in block.links],
        tied[0].groups,
        frozenset(node for block in tied for node in block.terminals or ()),
    )
    spans = [sorted(block.terminals or ()) for block in free]
    return free, [contracted(together, ((span[0], node) for span in spans for node in span[1:]))]
