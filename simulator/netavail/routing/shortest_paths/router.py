"""Shortest paths behind the Router seam."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Indices, Ints
from netavail.routing.forwarding import NO_PATH, Forwarding, Steps, new_steps
from netavail.routing.router import Flows, Pairs, Router, Survivors, Topology
from netavail.routing.shortest_paths.blocks import build_blocks
from netavail.routing.shortest_paths.graph import build_graph, whole_weights
from netavail.routing.shortest_paths.lanes import (
    WIDTH,
    Lanes,
    add,
    divide,
    load,
    only,
    spread,
    store,
    total,
)
from netavail.routing.shortest_paths.reroute import (
    choose_next_hops,
    gather_loads,
    pass_traffic,
    spread_distances,
)
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch, new_scratch
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros
from netavail.runtime.per_thread import PerThread

_ALL_LANES = np.uint32(2**WIDTH - 1)


class _Output(NamedTuple):
    """`first_step` is empty unless the forwarding is wanted. A place is a cell of `demand`."""

    loads: Floats
    lost: Floats
    stranded: Indices  # (states, blocks × ends): masks of the targets that an end cannot reach
    first_step: Ints
    steps: Steps
    settled: Indices  # (nodes,): working memory


@dataclass(frozen=True, eq=False)
class ShortestPaths(Router):
    """A `Router`. Kernels that need its speed take `graph`, `blocks` and `scratch` themselves."""

    graph: Graph
    blocks: Blocks
    matrix: Floats
    whole: float
    scratch: PerThread[Scratch]

    @property
    def traffic(self) -> Floats:
        return self.matrix

    @property
    def total(self) -> float:
        return self.whole

    @property
    def reads_capacity(self) -> bool:
        return False

    @property
    def has_sites(self) -> bool:
        return len(self.blocks.lane) > int(self.blocks.order.shape[1])

    @property
    def effort(self) -> int:
        blocks, nodes = map(int, self.blocks.order.shape)
        return 200 + blocks * (nodes + len(self.graph.head)) * (20 + 4 * nodes.bit_length())

    def with_(
        self, *, weights: Floats | None = None, traffic: Floats | None = None
    ) -> "ShortestPaths":
        # The blocks keep their order of nodes: any order gives the same routes.
        graph, blocks, whole = self.graph, self.blocks, self.total
        if weights is not None:
            nodes = blocks.order.shape[1]
            graph = graph._replace(weight=whole_weights(weights, nodes)[graph.direction])
        if traffic is None:
            traffic = self.traffic
        else:
            blocks = build_blocks(graph, traffic, like=blocks)
            whole = float(blocks.demand.sum())
        return ShortestPaths(graph, blocks, traffic, whole, self.scratch)

    def route(self, survivors: Survivors, pairs: Pairs | None = None) -> Flows:
        graph, blocks, count = self.graph, self.blocks, len(survivors.capacity)
        nodes, ends = blocks.order.shape[1], len(blocks.lane)
        # Of a link's two arcs, at most one is a next hop towards a target.
        most_steps = blocks.targets.size * (len(graph.link_arcs) + len(graph.end_nodes) - nodes)
        traced = 0 if pairs is None else count
        out = _Output(
            np.empty((count, len(graph.link_arcs), 2)),
            np.zeros(count),
            np.empty((traced, len(blocks.demand)), np.uint32),
            np.zeros(traced + bool(traced), np.int64),
            new_steps(traced * most_steps),
            np.empty(nodes, np.uint32),
        )
        up = Survivors._make(map(np.ascontiguousarray, survivors))
        _route(graph, blocks, self.scratch.get(), up, out)
        if pairs is None:
            return Flows(out.loads, out.lost, None)
        block, lane = np.divmod(blocks.lane[pairs.target], WIDTH)
        row = block * ends + pairs.source
        is_stranded = out.stranded[:, row] & (1 << lane).astype(np.uint32)
        origin = np.where(is_stranded, NO_PATH, row * WIDTH + lane)
        forwarding = Forwarding(origin, out.first_step, out.steps, blocks.demand.size)
        return Flows(out.loads, out.lost, forwarding)


def shortest_paths(topology: Topology, traffic: Floats, *, splits: bool) -> ShortestPaths:
    """With `splits`, a node's next hops share its traffic equally. Else the first takes it all."""
    graph = build_graph(topology, splits=splits)
    blocks = build_blocks(graph, traffic)
    scratch = PerThread(new_scratch, topology.nodes, len(graph.head))
    return ShortestPaths(graph, blocks, traffic, float(blocks.demand.sum()), scratch)


@kernel
def _route(graph: Graph, blocks: Blocks, scratch: Scratch, up: Survivors, out: _Output) -> None:
    ends, is_traced, steps = len(blocks.lane), len(out.first_step) > 0, 0
    for state in range(len(up.nodes)):
        for arc in range(len(graph.weight)):
            is_up = up.capacity[state, graph.direction[arc] >> 1, 0] > 0
            scratch.weight[arc], scratch.load[arc] = graph.weight[arc] if is_up else np.inf, 0.0
        for block in range(len(blocks.order)):
            seed_targets(graph, blocks, scratch, block, up.nodes[state])
            spread_distances(graph, blocks, scratch, block)
            choose_next_hops(graph, scratch)
            for end in range(ends):
                demand = load(blocks.demand, block * ends + end)
                stranded = admit(graph, scratch, end, demand)
                if stranded:
                    out.lost[state] += total(only(demand, stranded))
                if is_traced:
                    out.stranded[state, block * ends + end] = stranded
            pass_traffic(graph, blocks, scratch, block)
            if is_traced:
                steps = _list_steps(graph, blocks, scratch, block, out, steps)
                steps = _list_entries(graph, blocks, scratch, block, out.steps, steps)
                out.first_step[state + 1] = steps
        gather_loads(graph, scratch, out.loads[state])


@kernel_part
def seed_targets(graph: Graph, blocks: Blocks, scratch: Scratch, block: int, is_up: Bools) -> None:
    """Put each target's nodes that are up at distance 0, and all else out of reach."""
    for node in range(len(is_up)):
        store(scratch.distance, node, spread(np.inf))
    for lane in range(WIDTH):
        target = blocks.targets[block, lane]
        if target >= 0:
            for entry in range(graph.first_node[target], graph.first_node[target + 1]):
                node = graph.end_nodes[entry]
                if is_up[node]:
                    scratch.distance[node, lane], scratch.is_due[node] = 0.0, True


@kernel_part
def admit(graph: Graph, scratch: Scratch, end: int, demand: Lanes) -> np.uint32:
    """Set an end's traffic waiting at its nodes, and return the targets that none can reach."""
    if end < len(scratch.stranded):
        store(scratch.waiting, end, demand)
        return np.uint32(scratch.stranded[end])
    stranded, entries = _ALL_LANES, spread(0.0)
    for entry in range(graph.first_node[end], graph.first_node[end + 1]):
        own = scratch.stranded[graph.end_nodes[entry]]
        stranded &= own
        entries = add(entries, only(spread(1.0), ~own))
    for entry in range(graph.first_node[end], graph.first_node[end + 1]):
        node = graph.end_nodes[entry]
        part = only(divide(demand, entries), ~scratch.stranded[node])
        store(scratch.waiting, node, add(load(scratch.waiting, node), part))
    return np.uint32(stranded)


@kernel_part
def _list_steps(
    graph: Graph, blocks: Blocks, scratch: Scratch, block: int, out: _Output, count: int
) -> int:
    """Append the block's steps, downstream first, and return how many there are now.

    A node is settled for a target once all its next hops are. Sweeps settle every lane at once.
    """
    nodes, settled, steps = blocks.order.shape[1], out.settled, out.steps
    first_row = block * len(blocks.lane)
    for node in range(nodes):
        settled[node] = 0
    place, stride, is_open = 0, 1, True
    while is_open:
        is_open = False
        for _ in range(nodes):
            node = int(np.int64(blocks.order[block, place]))
            place += stride
            if settled[node] == _ALL_LANES:
                continue
            first, end = graph.first_arc[node], graph.first_arc[node + 1]
            ready = np.uint32(~settled[node])
            for arc in range(first, end):
                ready &= ~scratch.serves[arc] | settled[graph.head[arc]]
            settled[node] |= ready
            is_open |= settled[node] != _ALL_LANES
            for arc in range(first, end):
                lanes = np.int64(scratch.serves[arc] & ready)
                while lanes:
                    lane = trailing_zeros(lanes)
                    lanes &= lanes - 1
                    steps.tail[count] = (first_row + node) * WIDTH + lane
                    steps.head[count] = (first_row + graph.head[arc]) * WIDTH + lane
                    steps.arc[count] = graph.direction[arc]
                    steps.share[count] = scratch.fraction[node, lane]
                    count += 1
        place, stride = place - stride, -stride
    return count


@kernel_part
def _list_entries(
    graph: Graph, blocks: Blocks, scratch: Scratch, block: int, steps: Steps, count: int
) -> int:
    """Append the steps from each site to its nodes, and return how many steps there are now."""
    first_row = block * len(blocks.lane)
    for site in range(len(scratch.stranded), len(blocks.lane)):
        first, end = graph.first_node[site], graph.first_node[site + 1]
        for lane in range(WIDTH):
            before = count
            for entry in range(first, end):
                node = graph.end_nodes[entry]
                if not scratch.stranded[node] >> lane & 1:
                    steps.tail[count] = (first_row + site) * WIDTH + lane
                    steps.head[count] = (first_row + node) * WIDTH + lane
                    steps.arc[count] = len(graph.head)
                    count += 1
            for step in range(before, count):
                steps.share[step] = 1 / (count - before)
    return count
