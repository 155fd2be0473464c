"""Routers that give each demand whole paths: what tunnels and the user's function share.

A `PathFinder` sees one state, and demands between nodes. This module turns demands at sites into
those, and the paths into loads and forwarding.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.routing.forwarding import NO_PATH, Forwarding, Steps, new_steps
from netavail.routing.router import Flows, Pairs, Router, Survivors, Topology, TunnelState
from netavail.routing.shortest_paths.router import ShortestPaths, shortest_paths
from netavail.routing.shortest_paths.tables import Graph
from netavail.routing.sites import Entries, NodeDemands, SiteEntries
from netavail.states.casualties import connected_parts


class State(NamedTuple):
    """One state, as a `PathFinder` sees it."""

    graph: Graph  # the intact arcs, with whole-number weights
    weights: Floats  # (links, 2), as they were given
    capacity: Floats  # (links, 2): 0 where a link is down
    nodes_up: Bools
    demands: NodeDemands


class Paths(NamedTuple):
    """Arcs are numbered as in `Steps`. A demand with no path is lost, unless it `follows_ecmp`."""

    demand: Ints  # (paths,)
    share: Floats  # (paths,)
    length: Ints  # (paths,)
    arcs: Ints  # one path after another
    follows_ecmp: Bools  # (demands,)


class PathFinder(Protocol):
    def effort(self, demands: int, links: int) -> int:
        """A rough cost of one state, in nanoseconds."""

    def find(self, state: State) -> Paths: ...

    def tunnels(self, state: State) -> tuple[TunnelState, ...]:
        return ()


class _Routed(NamedTuple):
    loads: Floats
    lost: float
    origin: Ints  # (pairs,)
    steps: Steps
    places: int


@dataclass(frozen=True, eq=False)
class PathRouter(Router):
    """`is_pair` marks the pairs that it routes: those that have traffic, or had before `with_`."""

    topology: Topology
    matrix: Floats
    is_pair: Bools
    finder: PathFinder

    @property
    def traffic(self) -> Floats:
        return self.matrix

    @property
    def total(self) -> float:
        return float(self.matrix.sum())

    @property
    def effort(self) -> int:
        return 200_000 + self.finder.effort(len(self._pairs.source), len(self.topology.ends))

    def with_(
        self, *, weights: Floats | None = None, traffic: Floats | None = None
    ) -> "PathRouter":
        topology = self.topology if weights is None else self.topology._replace(weights=weights)
        matrix = self.matrix if traffic is None else traffic
        return replace(self, topology=topology, matrix=matrix, is_pair=self.is_pair | (matrix > 0))

    def tunnels(self, survivors: Survivors) -> tuple[TunnelState, ...]:
        return self.finder.tunnels(self._state(survivors.capacity[0], survivors.nodes[0])[0])

    def route(self, survivors: Survivors, pairs: Pairs | None = None) -> Flows:
        found = [self._route(*state, pairs is not None) for state in zip(*survivors, strict=True)]
        loads = np.array([each.loads for each in found]).reshape(survivors.capacity.shape)
        lost = np.array([each.lost for each in found])
        if pairs is None:
            return Flows(loads, lost, None)
        own = self._pairs.source * len(self.matrix) + self._pairs.target
        asked = np.searchsorted(own, pairs.source * len(self.matrix) + pairs.target)
        forwarding = Forwarding(
            origin=np.array([each.origin[asked] for each in found]),
            first_step=np.cumsum([0, *(len(each.steps.arc) for each in found)]),
            steps=_joined([each.steps for each in found]),
            places=max(each.places for each in found),
        )
        return Flows(loads, lost, forwarding)

    @cached_property
    def _pairs(self) -> Pairs:
        return Pairs(*np.nonzero(self.is_pair))

    @cached_property
    def _sites(self) -> SiteEntries:
        return SiteEntries(self.topology, self._pairs, self.matrix[self._pairs])

    @cached_property
    def _ecmp(self) -> ShortestPaths:
        nodes = self.topology.nodes
        wanted = np.ones((nodes, nodes)) if self.topology.sites else self.is_pair.astype(np.float64)
        return shortest_paths(self.topology._replace(sites=()), wanted, splits=True)

    def _state(self, capacity: Floats, nodes_up: Bools) -> tuple[State, Entries]:
        demands, entries = self._sites.in_state(capacity[:, 0] > 0, nodes_up)
        return State(self._ecmp.graph, self.topology.weights, capacity, nodes_up, demands), entries

    def _route(self, capacity: Floats, nodes_up: Bools, is_traced: bool) -> _Routed:
        state, entries = self._state(capacity, nodes_up)
        paths, count = self.finder.find(state), len(state.demands.source)
        # Each demand between nodes has a place of its own, and the last place is a destination.
        place = np.append(np.full(count, NO_PATH), count)
        place[paths.demand] = paths.demand
        is_routed = place != NO_PATH
        if (spilled := np.flatnonzero(paths.follows_ecmp)).size:
            is_routed[spilled] = _are_joined(self.topology, state, spilled)
        entries = entries.among(is_routed)
        sent = self.matrix[self._pairs]
        weights = sent[entries.pair] * entries.share
        amounts = np.bincount(entries.demand, weights, count + 1).astype(np.float64)
        on_arcs = np.repeat(amounts[paths.demand] * paths.share, paths.length)
        loads = np.bincount(paths.arcs, on_arcs, capacity.size).reshape(-1, 2).astype(np.float64)
        parts, places = [new_steps(0)], count + 1
        if spilled.size:
            flows = self._spill(state, spilled, amounts[spilled], is_traced)
            loads += flows.loads[0]
            if (more := flows.forwarding) is not None:
                steps = Steps._make(column[: more.first_step[1]] for column in more.steps)
                parts.append(steps._replace(tail=steps.tail + places, head=steps.head + places))
                place[spilled], places = more.origin[0] + places, places + more.places
        has_path = np.bincount(entries.pair, minlength=len(sent)) > 0
        origin = np.full(len(sent), NO_PATH)
        if is_traced:
            parts.append(_chains(paths, places))
            places += len(paths.arcs)
            no_link = np.full(len(entries.pair), capacity.size)
            parts.append(
                _steps(places + entries.pair, place[entries.demand], no_link, entries.share)
            )
            origin[has_path] = places + np.flatnonzero(has_path)
        return _Routed(
            loads, float(sent[~has_path].sum()), origin, _joined(parts), places + len(sent)
        )

    def _spill(self, state: State, demands: Ints, amounts: Floats, is_traced: bool) -> Flows:
        pairs = Pairs(state.demands.source[demands], state.demands.target[demands])
        matrix = np.zeros((self.topology.nodes,) * 2)
        matrix[pairs] = amounts
        up = Survivors(state.capacity[None], state.nodes_up[None])
        return self._ecmp.with_(traffic=matrix).route(up, pairs if is_traced else None)


def path_router(topology: Topology, traffic: Floats, finder: PathFinder) -> PathRouter:
    return PathRouter(topology, traffic, traffic > 0, finder)


def _are_joined(topology: Topology, state: State, demands: Ints) -> Bools:
    part = connected_parts(topology.ends, state.capacity[:, 0] > 0, topology.nodes)
    return np.equal(part[state.demands.source[demands]], part[state.demands.target[demands]])


def _chains(paths: Paths, first_place: int) -> Steps:
    """A place after each arc, from `first_place` on. A path starts at its demand's place."""
    head = first_place + np.arange(len(paths.arcs))
    tail, share, starts = head - 1, np.ones(len(head)), np.cumsum(paths.length) - paths.length
    tail[starts], share[starts] = paths.demand, paths.share
    return _steps(tail[::-1], head[::-1], paths.arcs[::-1], share[::-1])


def _steps(tail: Ints, head: Ints, arc: Ints, share: Floats) -> Steps:
    return Steps(tail.astype(np.uint32), head.astype(np.uint32), arc.astype(np.uint32), share)


def _joined(parts: list[Steps]) -> Steps:
    return Steps._make(map(np.concatenate, zip(*parts, strict=True)))
