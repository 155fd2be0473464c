"""Every state, each with a maximum flow of its own: the baseline that checks the other methods."""

import numpy as np

from netavail.measures.performance_index.flow import (
    UNLIMITED,
    FlowGraph,
    Workspace,
    count_on_links,
    flow_graph,
    intact_flow,
    push,
    signed,
    workspace,
)
from netavail.measures.performance_index.levels import Levels
from netavail.measures.performance_index.problem import Problem, Report
from netavail.model.arrays import Floats, Ints
from netavail.model.errors import LimitError
from netavail.runtime.jit import kernel

_MOST_WORK = 2**31  # states times links
_SLICE_WORK = 2**20
_STATE_BYTES = 64  # a level and a chance, and their copies while they are sorted


def enumerate_states(problem: Problem, memory: float, report: Report) -> Levels:
    risks, links = len(problem.up), len(problem.pipes)
    states = 2**risks
    if states * links > _MOST_WORK:
        raise LimitError(
            f"enumeration would visit 2^{risks} states of {links:,} links, and its limit there is "
            f"2^{(_MOST_WORK // links).bit_length() - 1}. Use `method='decomposition'`, or auto."
        )
    graph = flow_graph(problem)
    top, flow = intact_flow(graph)
    levels, space = Levels(top), workspace(graph)
    space.exposure[:] = 0  # a state leaves nothing undecided
    batch = max(1, min(_SLICE_WORK // links, int(memory // _STATE_BYTES)))
    for first in range(0, states, batch):
        count = min(batch, states - first)
        values, chances = np.empty(count, np.int64), np.empty(count)
        _solve_states(graph, space, flow, first, values, chances)
        levels.add(values, chances)
        report("states", first + count, states)
    return levels


@kernel
def _solve_states(
    graph: FlowGraph, space: Workspace, flow: Ints, first: int, values: Ints, chances: Floats
) -> None:
    """Bit r of a state's number says that risk r is down."""
    for row in range(len(values)):
        for link in range(len(flow)):
            flow[link] = space.blocks[link] = 0
        chance = 1.0
        for risk in range(len(graph.up)):
            is_down = (first + row) >> risk & 1
            chance *= graph.down[risk] if is_down else graph.up[risk]
            count_on_links(graph, space.blocks, risk, is_down)
        values[row] = push(graph, space, flow, graph.source, graph.target, signed(UNLIMITED))
        chances[row] = chance
