"""The graphs that the exact methods work on, and the algebra of their parts."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from netavail.measures.reliability.problem import Problem
from netavail.model.chances import Chances
from netavail.states.quorums import ways_up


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
    """A bundle becomes one link, unless its members lie in different groups.

    Raises `TooManyWays` if such a bundle's quorum cannot be spelt out.
    """
    components = problem.scenario.components
    parts = list(map(Part, chances.up.tolist(), chances.down.tolist()))
    for component in problem.scenario.failed_components:
        parts[component] = BROKEN
    groups: dict[int, Part] = {}
    for group, members in zip(components.span["group"], components.members, strict=False):
        risk = _shared(group, parts[group], groups) if len(members) > 1 else parts[group]
        for member in members:
            parts[member] = in_series(parts[member], risk)
    nodes = {node: parts[component] for node, component in enumerate(components.span["node"])}
    between = {link: [parts[link]] for link in components.span["link"]}
    for bundle, members in components.bundles.items():
        own = {member: between.pop(member)[0] for member in members}
        ways = _folded(components.names[bundle], own, components.quorums.get(bundle, 1), groups)
        risk = _shared(bundle, parts[bundle], groups) if len(ways) > 1 else parts[bundle]
        between[members[0]] = [in_series(way, risk) for way in ways]
    ends = problem.scenario.network.ends.tolist()
    links = [(ends[k][0], ends[k][1], part) for k in sorted(between) for part in between[k]]
    if problem.sides:  # each side is a new node, joined for sure to those that it may use
        hubs = (len(nodes), len(nodes) + 1)
        sides = zip(hubs, problem.sides, strict=True)
        links += [(hub, node, PERFECT) for hub, side in sides for node in side]
        return Graph(nodes | dict.fromkeys(hubs, PERFECT), links, groups, frozenset(hubs))
    is_open = problem.criterion == "survivors" and any(node.can_fail for node in nodes.values())
    return Graph(nodes, links, groups, None if is_open else frozenset(problem.required))


def _shared(component: int, part: Part, groups: dict[int, Part]) -> Part:
    """What stands for a part in several places. Its own risk is entered in `groups`."""
    if not part.down:
        return part
    groups[component] = Part(part.up, part.down)
    return Part(1.0, 0.0, part.groups | {component})


def _folded(
    name: str, members: Mapping[int, Part], least: int, groups: dict[int, Part]
) -> list[Part]:
    """Parallel links of which one is up just when `least` of a bundle's members are."""
    alike: dict[frozenset[int], list[Part]] = {}
    for part in members.values():
        alike.setdefault(part.groups, []).append(part)
    if least == 1 or len(alike) == 1:
        return [_at_least(least, parts) for parts in alike.values()]
    risks = [_shared(member, part, groups).groups for member, part in members.items()]
    return [Part(1.0, 0.0, way) for way in ways_up(name, risks, least)]


def _at_least(least: int, parts: Sequence[Part]) -> Part:
    """For parts that have the same groups."""
    exactly = [1.0]  # the chance of each number of them being up
    for part in parts:
        pairs = zip([*exactly, 0.0], [0.0, *exactly], strict=True)
        exactly = [same * part.down + fewer * part.up for same, fewer in pairs]
    return Part(sum(exactly[least:]), sum(exactly[:least]), parts[0].groups)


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
