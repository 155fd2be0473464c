"""Many states of a large network, each with little down: mend the intact routes, block by block.

A failure changes the distance of only those nodes that lose all their next hops (as in Ramalingam
and Reps's method), and they are few. Loads are linear in what nodes forward, so the change in load
comes from taking back what the touched nodes sent, sending it again by their new next hops, and
passing only that difference on. Each block of targets is routed once for all the states, so memory
holds one block. The loads equal those of routing afresh, to rounding.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Indices, Ints, Words
from netavail.routing.shortest_paths.lanes import (
    Lanes,
    add,
    below,
    divide,
    equal,
    least,
    load,
    new_rows,
    only,
    spread,
    store,
    times,
    total,
)
from netavail.routing.shortest_paths.reroute import (
    choose_at,
    choose_next_hops,
    find_distances,
    pass_traffic,
)
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch
from netavail.runtime.jit import kernel, kernel_part, leading_zeros, trailing_zeros

_ROUNDING = 1e-12  # of the largest intact load: less than this is what is left of a load that went
_ONE, _TOP = np.uint64(1), np.uint64(63)


class Mended(NamedTuple):
    loads: Floats  # (states, links, 2)
    lost: Floats
    is_split: Bools  # some node has no path to some target


class _Failures(NamedTuple):
    first: Ints  # (states + 1,)
    links: Ints


class _Work(NamedTuple):
    """The block's intact routes, from which the scratch is restored, and what a state touches."""

    distance: Floats
    fraction: Floats
    serves: Indices
    stranded: Indices
    rank: Indices  # (nodes,): each one's place in the block's order
    due: Words  # a bit for each rank
    orphaned: Indices  # (nodes,): a mask of the targets to which it has lost every next hop
    is_touched: Bools
    touched: Indices  # a list of those


def mend(graph: Graph, blocks: Blocks, scratch: Scratch, links_down: Bools) -> Mended:
    """Route each state of a mask of (states, links)."""
    nodes, states = len(scratch.distance), len(links_down)
    rows, links = np.nonzero(links_down)
    failures = _Failures(np.searchsorted(rows, np.arange(states + 1)), np.ascontiguousarray(links))
    work = _Work(
        distance=new_rows(nodes),
        fraction=new_rows(nodes),
        serves=np.empty_like(scratch.serves),
        stranded=np.empty(nodes, np.uint32),
        rank=np.empty(nodes, np.uint32),
        due=np.zeros(nodes // 64 + 1, np.uint64),
        orphaned=np.zeros(nodes, np.uint32),
        is_touched=np.zeros(nodes, np.bool_),
        touched=np.empty(nodes, np.uint32),
    )
    changes = Mended(np.zeros((states, len(graph.head))), np.zeros(states), np.zeros(states, bool))
    scratch.weight[:], scratch.load[:] = graph.weight, 0.0
    for block in range(len(blocks.order)):  # a call each, to let Ctrl-C through
        _mend_block(graph, blocks, scratch, block, failures, work, changes)
    loads = (changes.loads + scratch.load).take(graph.link_arcs, axis=1)
    loads[links_down] = 0
    loads[loads < _ROUNDING * scratch.load.max()] = 0
    return changes._replace(loads=loads)


@kernel
def _mend_block(
    graph: Graph,
    blocks: Blocks,
    scratch: Scratch,
    block: int,
    failures: _Failures,
    work: _Work,
    out: Mended,
) -> None:
    """Add to `scratch.load` the block's intact loads, and to `out` what each state changes."""
    nodes, order = len(work.rank), blocks.order[block]
    lost, is_split = _route_intact(graph, blocks, scratch, block, work)
    for state in range(len(out.lost)):
        down = failures.links[failures.first[state] : failures.first[state + 1]]
        for link in down:
            for arc in graph.link_arcs[link]:
                scratch.weight[arc] = np.inf
                if work.serves[arc]:
                    _mark(work, graph.head[graph.twin[arc]])
        count = _find_orphans(graph, scratch, order, work)
        _find_their_distances(graph, scratch, order, work, count)
        out.lost[state] += lost
        out.is_split[state] |= is_split
        for node in work.touched[:count]:
            choose_at(graph, scratch, node)
            _send_again(graph, scratch, work, node, out.loads[state])
            stranded = scratch.stranded[node] & ~work.stranded[node]
            if stranded:
                out.lost[state] += total(only(load(blocks.demand, block * nodes + node), stranded))
                out.is_split[state] = True
        _pass_differences(graph, scratch, order, work, out.loads[state])
        for node in work.touched[:count]:
            _restore(graph, scratch, work, node)
        for link in down:
            for arc in graph.link_arcs[link]:
                scratch.weight[arc] = graph.weight[arc]


@kernel_part
def _route_intact(
    graph: Graph, blocks: Blocks, scratch: Scratch, block: int, work: _Work
) -> tuple[float, bool]:
    nodes, lost, is_split = len(work.rank), 0.0, False
    find_distances(graph, blocks, scratch, block)
    choose_next_hops(graph, scratch)
    for node in range(nodes):
        demand = load(blocks.demand, block * nodes + node)
        store(scratch.waiting, node, demand)
        store(work.distance, node, load(scratch.distance, node))
        store(work.fraction, node, load(scratch.fraction, node))
        work.stranded[node], work.rank[blocks.order[block, node]] = scratch.stranded[node], node
        lost += total(only(demand, scratch.stranded[node]))
        is_split |= scratch.stranded[node] != 0
    for arc in range(len(work.serves)):
        work.serves[arc] = scratch.serves[arc]
    pass_traffic(graph, blocks, scratch, block)
    return lost, is_split


@kernel_part
def _mark(work: _Work, node: int) -> None:
    rank = np.uint64(work.rank[node])
    work.due[rank >> np.uint64(6)] |= _ONE << (rank & _TOP)


@kernel_part
def _take_due(due: Words, rank: int, is_rising: bool) -> tuple[int, bool]:
    """Clear and return the next due rank in a sweep that turns at each end; −1 if none is due."""
    for _ in range(2):
        word, bit = rank >> 6, np.uint64(rank) & _TOP
        kept = ~np.uint64(0) << bit if is_rising else ~np.uint64(0) >> (_TOP - bit)
        while 0 <= word < len(due):
            bits = due[word] & kept
            if bits:
                place = (
                    np.int64(trailing_zeros(bits))
                    if is_rising
                    else 63 - np.int64(leading_zeros(bits))
                )
                due[word] ^= _ONE << np.uint64(place)
                return 64 * word + int(place), is_rising
            word, kept = word + (1 if is_rising else -1), ~np.uint64(0)
        rank, is_rising = 64 * len(due) - 1 if is_rising else 0, not is_rising
    return -1, is_rising


@kernel_part
def _find_orphans(graph: Graph, scratch: Scratch, order: Indices, work: _Work) -> int:
    """From the due nodes upstream, list all that lose a next hop. Returns how many do."""
    count, (rank, is_rising) = 0, _take_due(work.due, 0, True)
    while rank >= 0:
        node = order[rank]
        if not work.is_touched[node]:
            work.is_touched[node], work.touched[count] = True, node
            count += 1
        first, end = graph.first_arc[node], graph.first_arc[node + 1]
        had = has = np.uint32(0)
        for arc in range(first, end):
            had |= work.serves[arc]
            if scratch.weight[arc] < np.inf:
                has |= work.serves[arc] & ~work.orphaned[graph.head[arc]]
        newly = had & ~has & ~work.orphaned[node]
        if newly:
            work.orphaned[node] |= newly
            for arc in range(first, end):
                if work.serves[graph.twin[arc]] & newly:
                    _mark(work, graph.head[arc])
        rank, is_rising = _take_due(work.due, rank, is_rising)
    return count


@kernel_part
def _find_their_distances(
    graph: Graph, scratch: Scratch, order: Indices, work: _Work, count: int
) -> None:
    distance = scratch.distance
    for node in work.touched[:count]:
        if work.orphaned[node]:
            store(
                distance, node, add(load(distance, node), only(spread(np.inf), work.orphaned[node]))
            )
            _mark(work, node)
    rank, is_rising = _take_due(work.due, 0, True)
    while rank >= 0:
        node = order[rank]
        first, end = graph.first_arc[node], graph.first_arc[node + 1]
        best = known = load(distance, node)
        for arc in range(first, end):
            best = least(best, add(load(distance, graph.head[arc]), spread(scratch.weight[arc])))
        nearer = below(best, known)
        if nearer:
            store(distance, node, best)
            for arc in range(first, end):
                sender = graph.head[arc]
                if work.orphaned[sender] & nearer:
                    offer = add(best, spread(scratch.weight[graph.twin[arc]]))
                    if below(offer, load(distance, sender)):
                        _mark(work, sender)
        rank, is_rising = _take_due(work.due, rank, is_rising)


@kernel_part
def _send_again(graph: Graph, scratch: Scratch, work: _Work, node: int, loads: Floats) -> None:
    """Take back what a node sent by its old next hops, and send it by its new ones."""
    before = load(scratch.sent, node)
    after = times(before, divide(load(scratch.fraction, node), load(work.fraction, node)))
    back = times(before, spread(-1.0))
    for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
        change = add(only(after, scratch.serves[arc]), only(back, work.serves[arc]))
        _forward(graph, scratch, work, arc, change, loads)


@kernel_part
def _pass_differences(
    graph: Graph, scratch: Scratch, order: Indices, work: _Work, loads: Floats
) -> None:
    rank, is_rising = _take_due(work.due, len(order) - 1, False)
    while rank >= 0:
        node = order[rank]
        share = times(load(scratch.waiting, node), load(scratch.fraction, node))
        store(scratch.waiting, node, spread(0.0))
        for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
            if scratch.serves[arc]:
                _forward(graph, scratch, work, arc, only(share, scratch.serves[arc]), loads)
        rank, is_rising = _take_due(work.due, rank, is_rising)


@kernel_part
def _forward(
    graph: Graph, scratch: Scratch, work: _Work, arc: int, change: Lanes, loads: Floats
) -> None:
    if np.uint32(~equal(change, spread(0.0))):
        head = graph.head[arc]
        store(scratch.waiting, head, add(load(scratch.waiting, head), change))
        loads[arc] += total(change)
        _mark(work, head)


@kernel_part
def _restore(graph: Graph, scratch: Scratch, work: _Work, node: int) -> None:
    store(scratch.distance, node, load(work.distance, node))
    store(scratch.fraction, node, load(work.fraction, node))
    for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
        scratch.serves[arc] = work.serves[arc]
    work.orphaned[node], work.is_touched[node] = 0, False
