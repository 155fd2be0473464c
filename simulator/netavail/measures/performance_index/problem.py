"""What every method solves: the links that can carry flow, and what can take each one down."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias

import networkx as nx
import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.errors import InputError, IntactError, listing
from netavail.model.network import Network
from netavail.model.notes import Notes
from netavail.model.places import check_apart, nodes_at, place_names
from netavail.model.scenario import Scenario
from netavail.states.quorums import ways_up

Report: TypeAlias = Callable[[str, int, int | None], None]  # progress: label, done, total

_LARGEST_TOTAL = 2**61  # of all whole capacities, so that no sum of them overflows


class Pipe(NamedTuple):
    """A link with whole capacities. It is up while all its `risks` are."""

    tail: int
    head: int
    forward: int
    backward: int
    risks: frozenset[int]

    def leaving(self, node: int) -> "Pipe":
        """The same link, seen from one of its ends."""
        if node == self.tail:
            return self
        return Pipe(self.head, self.tail, self.backward, self.forward, self.risks)


@dataclass(frozen=True, eq=False)
class Problem:
    """Flow from `source` to `target`. Risks fail independently, and index `up` and `down`."""

    pipes: tuple[Pipe, ...]
    source: int
    target: int
    up: Floats
    down: Floats


@dataclass(frozen=True, eq=False)
class Posed:
    """A problem, and what its numbers stand for in the scenario."""

    problem: Problem
    links: list[int]  # the link that each pipe is; any further pipes stand for min_links
    components: list[int]  # the component that each risk is
    step: float  # the capacity that a whole 1 stands for
    unit: str | None
    notes: Notes


class _Part(NamedTuple):
    """A pipe to be, in the scenario's capacities and components."""

    link: int
    tail: int
    head: int
    capacity: list[float]  # each way
    threats: frozenset[int]


def pose(scenario: Scenario, source: int, target: int, *, with_gates: bool = True) -> Posed:
    """Leave out what cannot matter, and make the capacities whole so that flows are exact.

    `source` and `target` are places. The nodes of a site become one, but each still takes down its
    own links. Unless `with_gates`, each pipe is a link, and min_links is left to the caller.
    """
    network, chances = scenario.network, scenario.chances
    check_apart(network, source, target)
    merged = np.arange(len(network.nodes))
    for place in (source, target):
        merged[list(nodes_at(network, place))] = place
    links = _links_between(network, merged, source, target)
    capacity, unit, notes = _capacities(scenario)
    ends = merged[network.ends[links]].tolist()
    ceiling = _widest_path(ends, capacity[links], source, target) * len(links)
    rows = zip(links, ends, capacity[links].tolist(), _threats(scenario, links), strict=True)
    parts = [_Part(link, a, b, each_way, threats) for link, (a, b), each_way, threats in rows]
    parts = _with_quorums(scenario, parts) if with_gates else parts
    # No flow passes the ceiling, so a huge "unlimited" link need not cost the others their digits.
    whole, step = _whole(np.minimum([part.capacity for part in parts], ceiling))
    components = sorted(set().union(*(part.threats for part in parts)))
    risk_of = {component: risk for risk, component in enumerate(components)}
    pipes = tuple(
        Pipe(part.tail, part.head, ahead, back, frozenset(map(risk_of.__getitem__, part.threats)))
        for part, (ahead, back) in zip(parts, whole, strict=True)
    )
    is_failed = np.isin(components, scenario.failed_components)
    up = np.where(is_failed, 0.0, chances.up[components])
    down = np.where(is_failed, 1.0, chances.down[components])
    problem = Problem(pipes, source, target, up, down)
    return Posed(problem, links, components, step, unit, chances.notes | notes)


def _with_quorums(scenario: Scenario, links: list[_Part]) -> list[_Part]:
    """The links, and after them a gate for each bundle whose min_links can matter.

    The bundle's members then end at a new node. From there the gate leads on: a wide pipe for each
    set of risks that keeps enough members up.
    """
    components, parts, gates = scenario.components, {part.link: part for part in links}, []
    node = len(place_names(scenario.network))
    for bundle, least in components.quorums.items():
        members = [parts[link] for link in components.bundles[bundle] if link in parts]
        if len({member.threats for member in members}) < 2:
            continue  # they are all up, or all down
        node, far = node + 1, members[0].head
        ample = [2 * sum(max(member.capacity) for member in members)] * 2
        ways = ways_up(components.names[bundle], [member.threats for member in members], least)
        gates += [_Part(-1, node, far, ample, way) for way in ways]
        for member in members:
            is_along = member.head == far
            moved = member._replace(head=node) if is_along else member._replace(tail=node)
            parts[member.link] = moved
    return [*parts.values(), *gates]


def _links_between(network: Network, merged: Ints, source: int, target: int) -> list[int]:
    """The links on some simple path: those that share a block with an added source–target link."""
    names = place_names(network)
    if source == target:
        raise InputError(
            f"source and target are both {names[source]!r}; they must be two different "
            "nodes, since the flow from a node to itself has no limit."
        )
    ends = merged[network.ends].tolist()
    graph: nx.Graph[int] = nx.Graph([(tail, head) for tail, head in ends if tail != head])
    graph.add_node(source)
    reached = nx.node_connected_component(graph, source)
    if target not in reached:
        others = listing(names[node] for node in sorted(reached) if node != source)
        raise IntactError(
            f"{network.name} has no path from {names[source]!r} to "
            f"{names[target]!r} even with every link up, so the performance index is "
            f"0 / 0. The source is joined to {others or 'no other node'}; choose two nodes that "
            "are joined, or add a link."
        )
    graph.add_edge(source, target)
    blocks: Iterator[Any] = nx.biconnected_components(graph)
    block = next(nodes for nodes in blocks if source in nodes and target in nodes)
    return [link for link, (a, b) in enumerate(ends) if a != b and a in block and b in block]


def _capacities(scenario: Scenario) -> tuple[Floats, str | None, Notes]:
    given = scenario.capacities
    is_lacking = np.isnan(given.values)
    if not is_lacking.any():
        return given.values, given.unit, given.notes
    from netavail.service.baseline import baseline_of

    base = baseline_of(scenario)
    shaping = {k: v for k, v in base.notes.assumptions.items() if k not in ("t_max", "connect")}
    notes = Notes(shaping, base.notes.warnings, base.notes.defaults.intersection(shaping))
    if is_lacking.all():
        return base.capacity, base.unit, notes
    # The baseline counts in the traffic's unit; a link that has a capacity gives the factor.
    factor = given.values[~is_lacking][0] / base.capacity[~is_lacking][0]
    default = base.capacity[is_lacking][0] * factor
    if factor != 1:
        own = f"{default:.6g} {given.unit or 'bps'}"
        text = f"{shaping['capacity']}; that is in {base.unit}, and is {own}"
        notes = replace(notes, assumptions={**shaping, "capacity": text})
    return np.where(is_lacking, default, given.values), given.unit, notes


def _widest_path(ends: list[list[int]], capacity: Floats, source: int, target: int) -> float:
    """The most that one path can carry. Some cut has no wider link."""
    arcs = defaultdict(list)
    for (tail, head), (ahead, back) in zip(ends, capacity.tolist(), strict=True):
        arcs[tail].append((-ahead, head))
        arcs[head].append((-back, tail))
    waiting, width = [(-math.inf, source)], math.inf
    while True:
        negated, node = heapq.heappop(waiting)
        if node in arcs:
            width = min(width, -negated)
        if node == target:
            return width
        for arc in arcs.pop(node, ()):
            heapq.heappush(waiting, arc)


def _whole(capacity: Floats) -> tuple[list[list[int]], float]:
    """Capacities, read as decimals, as multiples of one step: then 0.1 + 0.2 is exactly 0.3."""
    decimals = {value: Decimal(f"{value:.15g}") for value in np.unique(capacity).tolist()}
    total = sum(decimals[value] for value in capacity.ravel().tolist())
    if not 1e-250 < total < 1e250:
        raise InputError(f"The capacities add up to {total:g}; rescale them to an ordinary range.")
    places = (_LARGEST_TOTAL / Decimal(total)).adjusted()
    scaled = {value: max(1, round(exact.scaleb(places))) for value, exact in decimals.items()}
    common = math.gcd(*scaled.values())
    whole = [[scaled[value] // common for value in both] for both in capacity.tolist()]
    return whole, float(Decimal(common).scaleb(-places))


def _threats(scenario: Scenario, links: list[int]) -> list[frozenset[int]]:
    """For each link, the components that can fail and take it down."""
    components, network = scenario.components, scenario.network
    groups_of = defaultdict(list)
    for group, members in zip(components.shared_risks, components.members, strict=True):
        for member in members:
            groups_of[member].append(group)
    failing = frozenset([*scenario.chances.failing.tolist(), *scenario.failed_components])
    threats = []
    for link, ends in zip(links, network.ends[links].tolist(), strict=True):
        own = [link, *(components.span["node"][end] for end in ends)]
        threats.append(failing & {*own, *(group for part in own for group in groups_of[part])})
    return threats
