"""Loads after failures, by repairing only the routes that the failures touched.

For each target, a node is *touched* if it has lost one of its shortest ways, and an *orphan* if it
has lost them all. Only orphans get a new distance (as in Ramalingam and Reps, 1996). Touched nodes
take back what they sent and send it anew, and the difference flows down to the target. Every state
starts from the intact routes, so its loads do not depend on the states judged before it.
"""

import numpy as np

from netavail.model.arrays import Words
from netavail.routing.heap import drop_least, push
from netavail.routing.tables import FAR, Graph, Routes, Scratch
from netavail.sampling.jit import kernel_part, leading_zeros, trailing_zeros

_ONE = np.uint64(1)
_RESIDUE = 1e-14  # a flow this small a share of the intact one is rounding left by the subtraction


@kernel_part
def cut_links(graph: Graph, scratch: Scratch, state: Words) -> int:
    """Mark the links that a state takes down, and return their number. Undo with `mend_links`."""
    count = 0
    for word in range(len(state)):
        bits = state[word]
        while bits:
            component = 64 * word + np.int64(trailing_zeros(bits))
            bits &= bits - _ONE
            for entry in range(
                graph.first_casualty[component], graph.first_casualty[component + 1]
            ):
                link = graph.casualties[entry]
                if scratch.weight[graph.link_arcs[link, 0]] != FAR:
                    scratch.weight[graph.link_arcs[link, 0]] = FAR
                    scratch.weight[graph.link_arcs[link, 1]] = FAR
                    scratch.dead[count] = link
                    count += 1
    return count


@kernel_part
def mend_links(graph: Graph, scratch: Scratch, dead: int) -> None:
    for entry in range(dead):
        for direction in range(2):
            arc = graph.link_arcs[scratch.dead[entry], direction]
            scratch.weight[arc] = graph.weight[arc]


@kernel_part
def reroute(
    graph: Graph, routes: Routes, scratch: Scratch, dead: int, needs_all: bool, give_up: bool
) -> tuple[bool, float]:
    """Fill `scratch.loads`. Returns whether the cut disconnects, and the traffic with no path.

    With `give_up`, a disconnection ends the work at once, and the figures mean nothing.
    """
    for arc in range(len(scratch.load)):
        scratch.load[arc] = routes.load[arc]
    is_cut, lost = False, routes.lost
    for row in range(np.uint32(len(graph.targets))):
        touched, orphans = find_orphans(graph, routes, scratch, row, dead)
        if not touched:
            continue
        settled = settle_orphans(graph, routes, scratch, row, orphans)
        if settled < orphans:
            for entry in range(orphans):
                node = scratch.orphans[entry]
                if routes.distance[row, node] + scratch.rise[node] == FAR:
                    lost += routes.demand[row, node]
            is_cut = needs_all or lost > 0
        if not (is_cut and give_up):
            _move_traffic(graph, routes, scratch, row, touched, settled)
        forget_target(scratch, touched)
        if is_cut and give_up:
            return True, lost
    for link in range(len(graph.link_arcs)):
        for direction in range(2):
            index = graph.link_arcs[link, direction]
            load = scratch.load[index]
            scratch.loads[link, direction] = load if load > _RESIDUE * routes.load[index] else 0.0
    return is_cut, lost


@kernel_part
def find_orphans(
    graph: Graph, routes: Routes, scratch: Scratch, row: int, dead: int
) -> tuple[int, int]:
    """List the touched nodes and the orphans for one target, and return how many of each."""
    distance = routes.distance
    touched = orphans = 0
    for entry in range(dead):
        for direction in range(2):
            arc = graph.link_arcs[scratch.dead[entry], direction]
            tail = graph.head[graph.twin[arc]]
            is_way = distance[row, tail] == distance[row, graph.head[arc]] + graph.weight[arc]
            touched, orphans = _break_way(routes, scratch, row, tail, is_way, touched, orphans)
    visited = 0
    while visited < orphans:
        node = scratch.orphans[np.uint32(visited)]
        visited += 1
        own = distance[row, node]
        scratch.rise[node] = FAR - own
        for out in range(graph.first_arc[node], graph.first_arc[node + np.uint32(1)]):
            sender = graph.head[out]
            is_way = distance[row, sender] == own + scratch.weight[graph.twin[out]]
            touched, orphans = _break_way(routes, scratch, row, sender, is_way, touched, orphans)
    return touched, orphans


@kernel_part
def _break_way(
    routes: Routes, scratch: Scratch, row: int, node: int, is_way: bool, touched: int, orphans: int
) -> tuple[int, int]:
    # Both lists are always written and only sometimes lengthened: a branch here is unpredictable.
    broken = scratch.broken[node] + is_way
    scratch.broken[node] = broken
    scratch.touched[np.uint32(touched)] = node
    scratch.orphans[np.uint32(orphans)] = node
    return touched + (is_way & (broken == 1)), orphans + (
        is_way & (broken == routes.ways[row, node])
    )


@kernel_part
def settle_orphans(graph: Graph, routes: Routes, scratch: Scratch, row: int, orphans: int) -> int:
    """Give the orphans their new distances, and return how many of them still have a path."""
    distance, rise = routes.distance, scratch.rise
    keys, nodes = scratch.heap_keys, scratch.heap_nodes
    size = 0
    for entry in range(orphans):
        node = scratch.orphans[entry]
        best = FAR
        for arc in range(graph.first_arc[node], graph.first_arc[node + np.uint32(1)]):
            head = graph.head[arc]
            best = min(best, distance[row, head] + rise[head] + scratch.weight[arc])
        if best < FAR:
            rise[node] = best - distance[row, node]
            size = push(keys, nodes, size, best, node)
    settled = 0
    while size:
        key, node = keys[0], nodes[0]
        size = drop_least(keys, nodes, size)
        if key != distance[row, node] + rise[node]:
            continue
        scratch.settled[np.uint32(settled)] = node
        settled += 1
        if settled == orphans:
            break
        for arc in range(graph.first_arc[node], graph.first_arc[node + np.uint32(1)]):
            sender, offer = graph.head[arc], key + scratch.weight[graph.twin[arc]]
            if offer < distance[row, sender] + rise[sender]:
                rise[sender] = offer - distance[row, sender]
                size = push(keys, nodes, size, offer, sender)
    return settled


@kernel_part
def choose_arcs(graph: Graph, routes: Routes, scratch: Scratch, row: int, node: int) -> int:
    """List in `scratch.chosen` the arcs on which a node now forwards, and return their number."""
    own = routes.distance[row, node] + scratch.rise[node]
    count = 0
    for arc in range(graph.first_arc[node], graph.first_arc[node + np.uint32(1)]):
        head = graph.head[arc]
        scratch.chosen[np.uint32(count)] = arc
        count += routes.distance[row, head] + scratch.rise[head] + scratch.weight[arc] == own
    return count if graph.splits else min(count, 1)


@kernel_part
def forget_target(scratch: Scratch, touched: int) -> None:
    for entry in range(touched):
        node = scratch.touched[entry]
        scratch.broken[node] = 0
        scratch.rise[node] = 0
        scratch.surplus[node] = 0.0


@kernel_part
def _move_traffic(
    graph: Graph, routes: Routes, scratch: Scratch, row: int, touched: int, settled: int
) -> None:
    for entry in range(touched):
        node = scratch.touched[entry]
        through = routes.through[row, node]
        scratch.surplus[node] += through
        _mark(scratch, routes.rank[row, node])
        _send_as_before(graph, routes, scratch, row, node, -through)
    # No other node sends to an orphan, so orphans go first, and then the rest, farthest first.
    for entry in range(settled - 1, -1, -1):
        node = scratch.settled[entry]
        if scratch.surplus[node] > _RESIDUE * routes.through[row, node]:
            _send_anew(graph, routes, scratch, row, node, scratch.surplus[node])
    for word in range(len(scratch.pending) - 1, -1, -1):
        while scratch.pending[word]:
            bit = np.uint64(63) - np.uint64(leading_zeros(scratch.pending[word]))
            scratch.pending[word] ^= _ONE << bit
            node = routes.order[row, np.uint64(64 * word) + bit]
            amount = scratch.surplus[node]
            scratch.surplus[node] = 0.0
            if abs(amount) <= _RESIDUE * routes.through[row, node]:
                continue
            if not scratch.broken[node]:
                _send_as_before(graph, routes, scratch, row, node, amount)
            elif not scratch.rise[node]:
                _send_anew(graph, routes, scratch, row, node, amount)


@kernel_part
def _send_as_before(
    graph: Graph, routes: Routes, scratch: Scratch, row: int, node: int, amount: float
) -> None:
    first, end = routes.first_hop[row, node], routes.first_hop[row, node + np.uint32(1)]
    share = amount / np.int64(end - first)
    for hop in range(first, end):
        _send(graph, routes, scratch, row, routes.hops[hop], share)


@kernel_part
def _send_anew(
    graph: Graph, routes: Routes, scratch: Scratch, row: int, node: int, amount: float
) -> None:
    count = choose_arcs(graph, routes, scratch, row, node)
    share = amount / count
    for entry in range(count):
        _send(graph, routes, scratch, row, scratch.chosen[entry], share)


@kernel_part
def _send(graph: Graph, routes: Routes, scratch: Scratch, row: int, arc: int, share: float) -> None:
    head = graph.head[arc]
    scratch.load[arc] += share
    scratch.surplus[head] += share
    _mark(scratch, routes.rank[row, head])


@kernel_part
def _mark(scratch: Scratch, rank: int) -> None:
    place = np.uint64(rank)
    scratch.pending[place >> np.uint64(6)] |= _ONE << (place & np.uint64(63))
