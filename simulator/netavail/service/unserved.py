"""Which demands a state leaves without service: cut off, or routed over a full channel."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Ints, Words
from netavail.routing.reroute import choose_ways, find_distances
from netavail.routing.tables import Graph, Scratch, Tables
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros
from netavail.service.judge import Judge
from netavail.service.verdict import is_full, judge_state


class _Work(NamedTuple):
    column: Ints  # (nodes, nodes): where the demand [source, target] goes in the output, or −1
    is_full: Bools  # (arcs,)


def demands_down(judge: Judge, states: Words, column: Ints, demands: int) -> Bools:
    """A mask of (states, demands). `column[source, target]` numbers the demands of interest."""
    down = np.zeros((len(states), demands), np.bool_)
    work = _Work(column, np.zeros(len(judge.tables.graph.head), np.bool_))
    _mark_all(judge.tables, judge.scratch, np.ascontiguousarray(states), work, down)
    return down


@kernel
def _mark_all(tables: Tables, scratch: Scratch, states: Words, work: _Work, down: Bools) -> None:
    graph, blocks, rules = tables
    nodes = blocks.order.shape[1]
    for index in range(len(states)):
        any_full = is_full(judge_state(tables, scratch, states[index], True).utilisation, 1.0)
        for link in range(len(graph.link_arcs)):
            for way in range(2):
                load = scratch.loads[link, way] + (not rules.duplex) * scratch.loads[link, 1 - way]
                work.is_full[graph.link_arcs[link, way]] = is_full(
                    load / rules.capacity[link, way], 1.0
                )
        for block in range(len(blocks.order)):
            find_distances(graph, blocks, scratch, block)
            choose_ways(graph, scratch)
            if any_full:
                _strand_upstream(graph, scratch, work.is_full)
            for node in range(nodes):
                lanes = np.int64(scratch.stranded[node])
                while lanes:
                    lane = trailing_zeros(lanes)
                    lanes &= lanes - 1
                    if blocks.demand[block * nodes + node, lane] > 0:
                        column = work.column[node, blocks.targets[block, lane]]
                        if column >= 0:
                            down[index, column] = True


@kernel_part
def _strand_upstream(graph: Graph, scratch: Scratch, is_arc_full: Bools) -> None:
    """Count as stranded, too, each node that sends any share over a full arc."""
    stranded, is_spreading = scratch.stranded, True
    while is_spreading:
        is_spreading = False
        for node in range(len(stranded)):
            before = stranded[node]
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                onward = scratch.ways[arc] if is_arc_full[arc] else stranded[graph.head[arc]]
                stranded[node] |= scratch.ways[arc] & onward
            is_spreading |= stranded[node] != before
