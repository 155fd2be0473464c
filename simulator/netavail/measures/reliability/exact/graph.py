"""The graphs that the exact methods work on, and the algebra of their parts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from netavail.measures.reliability.problem import Problem
from netavail.model.chances import Chances


class Part(NamedTuple):
    """Something that works with chance `up`, so long as all its groups are up.

    `down` is carried beside `up`, and neither is ever found by subtraction, so both keep their
    digits however small they are.
    """

    up: float
    down: float
    groups: frozenset[int] = frozenset()

    @property
    def can_fail(self) -> bool:
        return self.down > 0 or bool(self.groups)


PERFECT = Part(1.0, 0.0)
BROKEN = Part(0.0, 1.0)

Edge: TypeAlias = tuple[int, int, Part]


class Graph(NamedTuple):
    """A multigraph. With `terminals` None, whichever nodes are up must be joined."""

    nodes: Mapping[int, Part]
    links: Sequence[Edge]
    groups: Mapping[int, Part]
    terminals: frozenset[int] | None


def in_series(a: Part, b: Part) -> Part:
    return Part(a.up * b.up, a.down + a.up * b.down, a.groups | b.groups)


def in_parallel(a: Part, b: Part) -> Part:
    """For two parts that have the same groups."""
    return Part(a.up + a.down * b.up, a.down * b.down, a.groups)


def graph_of(problem: Problem, chances: Chances) -> Graph:
    components = problem.scenario.components
    parts = list(map(Part, chances.up.tolist(), chances.down.tolist()))
    groups = {}
    for group, members in zip(components.shared_risks, components.members, strict=True):
        risk = parts[group]
        if len(members) > 1 and risk.down:
            groups[group], risk = risk, Part(1.0, 0.0, frozenset([group]))
        for member in members:
            parts[member] = in_series(parts[member], risk)
    nodes = {node: parts[component] for node, component in enumerate(components.span["node"])}
    ends = problem.scenario.network.ends.tolist()
    links = [(a, b, parts[link]) for link, (a, b) in enumerate(ends)]
    is_open = problem.criterion == "survivors" and any(node.can_fail for node in nodes.values())
    return Graph(nodes, links, groups, None if is_open else frozenset(problem.required))


def groups_in(graph: Graph) -> set[int]:
    """The groups that have a member in the graph."""
    parts = [*graph.nodes.values(), *(link[2] for link in graph.links)]
    return {group for part in parts for group in part.groups}


def contracted(graph: Graph, pairs: Iterable[tuple[int, int]]) -> Graph:
    """The graph with each pair made one node. Those nodes must never fail."""
    if not (pairs := list(pairs)):
        return graph
    from networkx.utils import UnionFind

    merged: UnionFind[int] = UnionFind()
    for a, b in pairs:
        merged.union(a, b)
    leader = {node: min(same) for same in merged.to_sets() for node in same}
    links = [(leader.get(a, a), leader.get(b, b), part) for a, b, part in graph.links]
    return Graph(
        {leader.get(node, node): part for node, part in graph.nodes.items()},
        [link for link in links if link[0] != link[1]],
        graph.groups,
        graph.terminals and frozenset(leader.get(node, node) for node in graph.terminals),
    )
