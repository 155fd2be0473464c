"""Shortest paths behind the Router seam."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Indices, Ints
from netavail.routing.forwarding import NO_PATH, Forwarding, Steps, new_steps
from netavail.routing.router import Flows, Pairs, Survivors, Topology
from netavail.routing.shortest_paths.blocks import build_blocks
from netavail.routing.shortest_paths.graph import build_graph, whole_weights
from netavail.routing.shortest_paths.lanes import WIDTH, load, only, store, total
from netavail.routing.shortest_paths.reroute import (
    choose_next_hops,
    find_distances,
    gather_loads,
    pass_traffic,
)
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch, new_scratch
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros
from netavail.runtime.per_thread import PerThread

_ALL_LANES = np.uint32(2**WIDTH - 1)


class _Output(NamedTuple):
    """`first_step` is empty unless the forwarding is wanted. A place is a cell of `demand`."""

    loads: Floats
    lost: Floats
    stranded: Indices  # (states, blocks × nodes): masks of the targets that a node cannot reach
    first_step: Ints
    steps: Steps
    settled: Indices  # (nodes,): working memory


@dataclass(frozen=True, eq=False)
class ShortestPaths:
    """A `Router`. Kernels that need its speed take `graph`, `blocks` and `scratch` themselves."""

    graph: Graph
    blocks: Blocks
    traffic: Floats
    total: float
    scratch: PerThread[Scratch]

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
        nodes = blocks.order.shape[1]
        traced = 0 if pairs is None else count
        out = _Output(
            np.empty((count, len(graph.link_arcs), 2)),
            np.zeros(count),
            np.empty((traced, len(blocks.demand)), np.uint32),
            np.zeros(traced + bool(traced), np.int64),
            # Of a link's two arcs, at most one is a next hop towards a target.
            new_steps(traced * blocks.targets.size * len(graph.link_arcs)),
            np.empty(nodes, np.uint32),
        )
        _route(graph, blocks, self.scratch.get(), survivors.capacity, out)
        if pairs is None:
            return Flows(out.loads, out.lost, None)
        block, lane = np.divmod(blocks.lane[pairs.target], WIDTH)
        row = block * nodes + pairs.source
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
def _route(graph: Graph, blocks: Blocks, scratch: Scratch, capacity: Floats, out: _Output) -> None:
    nodes, steps = blocks.order.shape[1], 0
    for state in range(len(capacity)):
        for arc in range(len(graph.weight)):
            is_up = capacity[state, graph.direction[arc] >> 1, 0] > 0
            scratch.weight[arc], scratch.load[arc] = graph.weight[arc] if is_up else np.inf, 0.0
        for block in range(len(blocks.order)):
            find_distances(graph, blocks, scratch, block)
            choose_next_hops(graph, scratch)
            for node in range(nodes):
                demand = load(blocks.demand, block * nodes + node)
                store(scratch.waiting, node, demand)
                if scratch.stranded[node]:
                    out.lost[state] += total(only(demand, scratch.stranded[node]))
            pass_traffic(graph, blocks, scratch, block)
            if len(out.first_step):
                for node in range(nodes):
                    out.stranded[state, block * nodes + node] = scratch.stranded[node]
                steps = _list_steps(graph, blocks, scratch, block, out, steps)
                out.first_step[state + 1] = steps
        gather_loads(graph, scratch, out.loads[state])


@kernel_part
def _list_steps(
    graph: Graph, blocks: Blocks, scratch: Scratch, block: int, out: _Output, count: int
) -> int:
    """Append the block's steps, downstream first, and return how many there are now.

    A node is settled for a target once all its next hops are. Sweeps settle every lane at once.
    """
    nodes, settled, steps = blocks.order.shape[1], out.settled, out.steps
    spare = np.uint32(0)
    for lane in range(WIDTH):
        spare |= np.uint32(blocks.targets[block, lane] < 0) << np.uint32(lane)
    for node in range(nodes):
        settled[node] = spare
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
                    steps.tail[count] = (block * nodes + node) * WIDTH + lane
                    steps.head[count] = (block * nodes + graph.head[arc]) * WIDTH + lane
                    steps.arc[count] = graph.direction[arc]
                    steps.share[count] = scratch.fraction[node, lane]
                    count += 1
        place, stride = place - stride, -stride
    return count
