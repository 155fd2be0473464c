"""Shortest paths and loads on the surviving links, for a block of targets at a time.

Each step handles every target of the block at once. No one order of the nodes suits them all, so
the nodes are swept back and forth until none has news, as in Bellman and Ford's method. The
targets lie close together and the sweeps follow distance from them, so a few are enough. The cost
hardly depends on the weights, or on how much has failed.
"""

import numpy as np

from netavail.model.arrays import Floats
from netavail.routing.shortest_paths.lanes import (
    WIDTH,
    add,
    below,
    divide,
    equal,
    least,
    load,
    only,
    spread,
    store,
    times,
    total,
)
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch
from netavail.runtime.jit import kernel_part

_NEXT = np.uint32(1)


@kernel_part
def reroute(
    graph: Graph, blocks: Blocks, scratch: Scratch, needs_all: bool, give_up: bool
) -> tuple[bool, float]:
    """Route on `scratch.weight`, and fill `scratch.loads`.

    Returns whether the state is disconnected, and the traffic lost. With `give_up`, a disconnection
    ends the work at once, and the figures mean nothing.
    """
    for arc in range(len(scratch.load)):
        scratch.load[arc] = 0.0
    is_cut, lost = False, 0.0
    nodes = len(scratch.distance)
    for block in range(len(blocks.order)):
        find_distances(graph, blocks, scratch, block)
        for node in range(nodes):
            if scratch.distance[node, 0] == np.inf and needs_all and give_up:
                return True, lost
        choose_next_hops(graph, scratch)
        for node in range(nodes):
            demand = load(blocks.demand, block * nodes + node)
            store(scratch.waiting, node, demand)
            if scratch.stranded[node]:
                lost += total(only(demand, scratch.stranded[node]))
                is_cut = needs_all or lost > 0
        if is_cut and give_up:
            return True, lost
        pass_traffic(graph, blocks, scratch, block)
    gather_loads(graph, scratch, scratch.loads)
    return is_cut, lost


@kernel_part
def gather_loads(graph: Graph, scratch: Scratch, loads: Floats) -> None:
    """Copy the arcs' loads to (links, 2)."""
    for link in range(len(graph.link_arcs)):
        loads[link, 0] = scratch.load[graph.link_arcs[link, 0]]
        loads[link, 1] = scratch.load[graph.link_arcs[link, 1]]


@kernel_part
def find_distances(graph: Graph, blocks: Blocks, scratch: Scratch, block: int) -> None:
    distance, is_due = scratch.distance, scratch.is_due
    for node in range(len(distance)):
        store(distance, node, spread(np.inf))
    for lane in range(WIDTH):  # a spare lane repeats the first, so that it strands no other node
        target = blocks.targets[block, lane if blocks.targets[block, lane] >= 0 else 0]
        distance[target, lane], is_due[target] = 0.0, True
    spread_distances(graph, blocks, scratch, block)


@kernel_part
def spread_distances(graph: Graph, blocks: Blocks, scratch: Scratch, block: int) -> None:
    """Complete `scratch.distance`, in which the targets are at 0 and due."""
    distance, is_due = scratch.distance, scratch.is_due
    place, step, has_news = 0, 1, True
    while has_news:
        has_news = False
        for _ in range(len(distance)):
            node = blocks.order[block, np.uint32(place)]
            place += step
            if not is_due[node]:
                continue
            is_due[node], has_news = False, True
            own = load(distance, node)
            for arc in range(graph.first_arc[node], graph.first_arc[node + _NEXT]):
                sender = graph.head[arc]
                offer = add(own, spread(scratch.weight[graph.twin[arc]]))
                known = load(distance, sender)
                is_due[sender] |= below(offer, known) != 0  # a branch here would be slower
                store(distance, sender, least(offer, known))
        place, step = place - step, -step


@kernel_part
def choose_next_hops(graph: Graph, scratch: Scratch) -> None:
    """From the distances, fill `scratch.serves`, `fraction` and `stranded`."""
    for node in range(np.uint32(len(scratch.distance))):
        choose_at(graph, scratch, node)


@kernel_part
def choose_at(graph: Graph, scratch: Scratch, node: int) -> None:
    """As `choose_next_hops`, for one node."""
    one, own = spread(1.0), load(scratch.distance, node)
    scratch.stranded[node] = stranded = equal(own, spread(np.inf))
    undecided, count = ~stranded, spread(0.0)
    for arc in range(graph.first_arc[node], graph.first_arc[node + _NEXT]):
        onward = add(load(scratch.distance, graph.head[arc]), spread(scratch.weight[arc]))
        scratch.serves[arc] = serves = equal(own, onward) & undecided
        count = add(count, only(one, serves))
        if not graph.splits:
            undecided &= ~serves
    store(scratch.fraction, node, least(divide(one, count), one))


@kernel_part
def pass_traffic(graph: Graph, blocks: Blocks, scratch: Scratch, block: int) -> None:
    """Move what is `waiting` to the targets, and add it to the arcs' loads."""
    waiting, is_due, nothing = scratch.waiting, scratch.is_due, spread(0.0)
    for node in range(len(waiting)):
        store(scratch.sent, node, nothing)
        is_due[node] = True
    place, step, has_news = len(waiting) - 1, -1, True
    while has_news:
        has_news = False
        for _ in range(len(waiting)):
            node = blocks.order[block, np.uint32(place)]
            place += step
            if not is_due[node]:
                continue
            is_due[node], has_news = False, True
            share = times(load(waiting, node), load(scratch.fraction, node))
            store(waiting, node, nothing)
            store(scratch.sent, node, add(load(scratch.sent, node), share))
            moving = below(nothing, share)
            for arc in range(graph.first_arc[node], graph.first_arc[node + _NEXT]):
                head, serves = graph.head[arc], scratch.serves[arc]
                store(waiting, head, add(load(waiting, head), only(share, serves)))
                is_due[head] |= (serves & moving) != 0
        place, step = place - step, -step
    for tail in range(np.uint32(len(waiting))):
        sent = load(scratch.sent, tail)
        for arc in range(graph.first_arc[tail], graph.first_arc[tail + _NEXT]):
            scratch.load[arc] += total(only(sent, scratch.serves[arc]))
