"""Tunnels as a `PathFinder`: which there are, and how a pair's traffic uses them.

Pairs are placed in order of falling traffic, and then in node order. A pair's traffic splits
equally over its tunnels that are up. With none it follows ECMP, unless they all have explicit
paths: then it is lost, as on a protected circuit.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.elements import by_direction
from netavail.model.errors import counted, listing
from netavail.model.network import Network
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario
from netavail.model.tunnels import Tunnel, fitted
from netavail.routing.next_hops import NextHop
from netavail.routing.paths import PathFinder, Paths, State, path_router
from netavail.routing.router import Pairs, Router, Topology, TunnelState
from netavail.routing.shortest_paths.graph import build_graph
from netavail.routing.shortest_paths.tables import Graph
from netavail.routing.sites import node_pairs
from netavail.routing.tunnels.disjoint import DisjointPaths, Path
from netavail.routing.tunnels.placement import (
    BACKUP,
    DYNAMIC,
    STATUSES,
    ExplicitPaths,
    Placed,
    Requests,
    place,
)

_NO_DEMAND = -1


class _Listed(NamedTuple):
    name: str | None
    source: int
    target: int
    bandwidth: float | None
    path: Path | None
    backup: Path | None


class _Placement(NamedTuple):
    """Rows are in the order in which the tunnels were placed."""

    number: Ints  # of each among the finder's
    demand: Ints  # or _NO_DEMAND
    requests: Requests
    placed: Placed
    share: Floats  # of its pair's traffic


@dataclass(frozen=True, eq=False)
class TunnelFinder(PathFinder):
    """With `listed` None, there is a tunnel for each demand. Its `traffic` column is not used."""

    nodes: Sequence[str]
    labels: Sequence[str]
    reservable: Floats
    duplex: bool
    listed: Requests | None
    names: Sequence[str | None]
    explicit: ExplicitPaths

    def effort(self, demands: int, links: int) -> int:
        return (demands if self.listed is None else len(self.names)) * (300 + 10 * links)

    def find(self, state: State) -> Paths:
        _, demand, requests, placed, share = self._place(state)
        carries = (share > 0) & (demand != _NO_DEMAND)
        length = placed.length[carries]
        entries = np.repeat(placed.first[carries] - (np.cumsum(length) - length), length)
        arcs = state.graph.direction[placed.arcs[entries + np.arange(len(entries))]]
        follows_ecmp = np.ones(len(state.demands.source) + 1, np.bool_)  # the last is _NO_DEMAND
        follows_ecmp[demand] = False
        follows_ecmp[demand[requests.path == DYNAMIC]] = True
        follows_ecmp[demand[carries]] = False
        return Paths(
            demand[carries], share[carries], length, arcs.astype(np.int64), follows_ecmp[:-1]
        )

    def tunnels(self, state: State) -> tuple[TunnelState, ...]:
        number, _, requests, placed, share = self._place(state)
        graph, found, seen = state.graph, [], Counter[str]()
        for row in np.argsort(number).tolist():
            source, target = self.nodes[requests.source[row]], self.nodes[requests.target[row]]
            arcs = placed.arcs[placed.first[row] :][: placed.length[row]]
            seen[pair := f"{source}>{target}"] += 1
            given = None if self.listed is None else self.names[number[row]]
            onward = tuple(self.nodes[node] for node in graph.head[arcs])
            found.append(
                TunnelState(
                    name=given or pair + f"#{seen[pair]}" * (seen[pair] > 1),
                    source=source,
                    target=target,
                    status=STATUSES[placed.status[row]],
                    path=(source, *onward) if onward else (),
                    links=tuple(self.labels[arc // 2] for arc in graph.direction[arcs]),
                    reserved=float(placed.reserved[row]),
                    traffic=float(requests.traffic[row] * share[row]),
                )
            )
        return tuple(found)

    def _place(self, state: State) -> _Placement:
        demands, nodes, requests = state.demands, len(self.nodes), self.listed
        if requests is None:
            none = np.full(len(demands.source), DYNAMIC)
            requests = Requests(*demands, np.full(len(none), np.nan), none, none)
        keys = requests.source * nodes + requests.target
        known = np.append(demands.source * nodes + demands.target, nodes * nodes)
        demand = np.searchsorted(known, keys)
        demand[known[demand] != keys] = _NO_DEMAND
        requests = requests._replace(traffic=np.append(demands.traffic, 0.0)[demand])
        order = np.lexsort((keys, -requests.traffic))
        requests = Requests._make(column[order] for column in requests)
        placed = place(
            state.graph, state.capacity, self.reservable, self.duplex, self.explicit, requests
        )
        is_up, pair = placed.status <= BACKUP, np.cumsum(np.diff(keys[order], prepend=-1) != 0)
        share = is_up / np.maximum(np.bincount(pair, is_up)[pair], 1)
        return _Placement(order, demand[order], requests, placed, share)


def tunnel_router(
    scenario: Scenario, topology: Topology, traffic: Floats, hops: Sequence[NextHop]
) -> tuple[Router, Notes]:
    network, graph = scenario.network, build_graph(topology, splits=True)
    chosen: Any = (network.tunnels or "mesh") if scenario.tunnels is None else scenario.tunnels
    rows: list[_Listed] = []
    if chosen == "mesh":
        said = assume_default if scenario.tunnels is None else assume
        notes = said(tunnels="mesh: one for each pair that has traffic")
    elif chosen == "protected":
        rows, notes = _protected(scenario, topology, graph, hops)
    else:
        rows = [_listed(tunnel, network, graph) for tunnel in scenario.in_load_unit(chosen)]
        notes = assume(tunnels=f"{counted(len(rows), 'tunnel')}; pairs with none follow ECMP")
    requests, explicit = _as_arrays(rows, is_loose=chosen != "protected")
    shares = [by_direction(hop.link, "reservable") for hop in hops]
    finder = TunnelFinder(
        nodes=network.nodes,
        labels=[hop.label for hop in hops],
        reservable=np.nan_to_num(np.array(shares, np.float64).reshape(-1, 2), nan=1.0),
        duplex=topology.duplex,
        listed=None if chosen == "mesh" else requests,
        names=[row.name for row in rows],
        explicit=explicit,
    )
    return path_router(topology, traffic, finder), notes


def _listed(tunnel: Tunnel, network: Network, graph: Graph) -> _Listed:
    tunnel, index = fitted(tunnel, network), network.node_index

    def arc(tail: int, head: int) -> int:
        own = range(graph.first_arc[tail], graph.first_arc[tail + 1])
        return next(arc for arc in own if graph.head[arc] == head)

    path, backup = (
        [arc(index[near], index[far]) for near, far in pairwise(names)] if names else None
        for names in (tunnel.path, tunnel.backup)
    )
    source, target = (network.find_node(e, tunnel.place) for e in (tunnel.source, tunnel.target))
    return _Listed(tunnel.name, source, target, tunnel.bandwidth, path, backup)


def _protected(
    scenario: Scenario, topology: Topology, graph: Graph, hops: Sequence[NextHop]
) -> tuple[list[_Listed], Notes]:
    network = scenario.network
    node_groups = [frozenset(node.groups) for node in network.node_data]
    disjoint = DisjointPaths(graph, [hop.groups for hop in hops], node_groups)
    wanted = sum((each.matrix for each in scenario.demand_series), scenario.demand.matrix)
    _, sources, targets = node_pairs(topology, Pairs(*np.nonzero(wanted)))
    rows, bare = [], []
    for source, target in sorted(set(zip(sources.tolist(), targets.tolist(), strict=True))):
        if source != target and (paths := disjoint.between(source, target)):
            rows.append(_Listed(None, source, target, None, *paths))
        elif source != target:
            bare.append(f"{network.nodes[source]}>{network.nodes[target]}")
    notes = assume(
        tunnels=f"protected: {counted(len(rows), 'pair')} with a path and a disjoint backup"
    )
    if bare:
        notes |= assume(unprotected=", ".join(bare)) | warn(
            f"{counted(len(bare), 'pair')} cannot have two paths that share no link, node or risk "
            f"group, and follow ECMP: {listing(bare)}."
        )
    return rows, notes


def _as_arrays(rows: Sequence[_Listed], *, is_loose: bool) -> tuple[Requests, ExplicitPaths]:
    paths: list[Path] = []

    def number(path: Path | None) -> int:
        paths.extend([path] if path else [])
        return len(paths) - 1 if path else DYNAMIC

    requests = Requests(
        source=np.array([row.source for row in rows], np.int64),
        target=np.array([row.target for row in rows], np.int64),
        traffic=np.zeros(len(rows)),
        bandwidth=np.array([row.bandwidth for row in rows], np.float64),
        path=np.array([number(row.path) for row in rows], np.int64),
        backup=np.array([number(row.backup) for row in rows], np.int64),
    )
    arcs = np.array([arc for path in paths for arc in path], np.int64)
    return requests, ExplicitPaths(np.cumsum([0, *map(len, paths)]), arcs, is_loose)
