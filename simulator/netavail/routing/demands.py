"""Which demands a state leaves without service: cut off, or routed over a full channel."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Ints, Words
from netavail.routing.judge import Judge
from netavail.routing.reroute import (
    choose_arcs,
    cut_links,
    find_orphans,
    forget_target,
    mend_links,
    settle_orphans,
)
from netavail.routing.tables import FAR, Scratch, Tables
from netavail.routing.verdict import is_full, judge_state
from netavail.sampling.jit import kernel, kernel_part


class _Work(NamedTuple):
    column: Ints  # (nodes, nodes): where the demand [source, target] goes in the output, or −1
    is_full: Bools  # (arcs,)
    is_hit: Bools  # (nodes,)


def demands_down(judge: Judge, states: Words, column: Ints, demands: int) -> Bools:
    """A mask of (states, demands). `column[source, target]` numbers the demands of interest."""
    down = np.zeros((len(states), demands), np.bool_)
    work = _Work(
        column, np.zeros(len(judge.tables.graph.head), np.bool_), np.zeros(len(column), np.bool_)
    )
    _mark_all(judge.tables, judge.scratch, np.ascontiguousarray(states), work, down)
    return down


@kernel
def _mark_all(tables: Tables, scratch: Scratch, states: Words, work: _Work, down: Bools) -> None:
    graph, routes, rules = tables
    for index in range(len(states)):
        any_full = is_full(judge_state(tables, scratch, states[index], True).utilisation, 1.0)
        for link in range(len(graph.link_arcs)):
            for way in range(2):
                load = scratch.loads[link, way] + (not rules.duplex) * scratch.loads[link, 1 - way]
                work.is_full[graph.link_arcs[link, way]] = is_full(
                    load / rules.capacity[link, way], 1.0
                )
        dead = cut_links(graph, scratch, states[index])
        for row in range(np.uint32(len(graph.targets))):
            touched, orphans = find_orphans(graph, routes, scratch, row, dead)
            settled = settle_orphans(graph, routes, scratch, row, orphans)
            for node in range(len(work.is_hit)):
                work.is_hit[node] = routes.distance[row, node] + scratch.rise[node] == FAR
            if any_full:
                _follow_routes(tables, scratch, work, row, settled)
            for node in range(len(work.is_hit)):
                if work.is_hit[node] and routes.demand[row, node] > 0:
                    column = work.column[node, graph.targets[row]]
                    if column >= 0:
                        down[index, column] = True
            forget_target(scratch, touched)
        mend_links(graph, scratch, dead)


@kernel_part
def _follow_routes(tables: Tables, scratch: Scratch, work: _Work, row: int, settled: int) -> None:
    """Mark the nodes that send any share over a full arc. Nearest first; orphans come last."""
    graph, routes, nodes = tables.graph, tables.routes, len(work.is_hit)
    for place in range(nodes + settled):
        node = routes.order[row, place] if place < nodes else scratch.settled[place - nodes]
        if work.is_hit[node] or (place < nodes and scratch.rise[node]):
            continue
        for entry in range(choose_arcs(graph, routes, scratch, row, node)):
            arc = scratch.chosen[entry]
            work.is_hit[node] |= work.is_full[arc] or work.is_hit[graph.head[arc]]
