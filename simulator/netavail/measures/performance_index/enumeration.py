"""Every state, each with a maximum flow of its own: the baseline that checks the other methods.

Nothing is carried from one state to the next, so it shares none of their shortcuts.
"""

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
from netavail.model.arrays import Bools, Ints
from netavail.model.errors import LimitError
from netavail.runtime.jit import kernel
from netavail.states.enumeration import StateSpace

_MOST_WORK = 2**31  # states times links
_SLICE_WORK = 2**20
_STATE_BYTES = 64  # a level and a chance, and their copies while they are sorted


def enumerate_states(problem: Problem, memory: float, report: Report) -> Levels:
    risks, links = len(problem.up), len(problem.pipes)
    all_states = StateSpace(problem.up, problem.down, np.arange(risks))
    states = all_states.size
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
        numbers = np.arange(first, min(first + batch, states))
        values = np.empty(len(numbers), np.int64)
        _solve_states(graph, space, flow, all_states.bits(numbers), values)
        levels.add(values, all_states.chance(numbers))
        report("states", first + len(numbers), states)
    return levels


@kernel
def _solve_states(
    graph: FlowGraph, space: Workspace, flow: Ints, down: Bools, values: Ints
) -> None:
    """Fill `values` (states,) with the maximum flow of each row of `down` (states, risks)."""
    for row in range(len(values)):
        for link in range(len(flow)):
            flow[link] = space.blocks[link] = 0
        for risk in range(len(graph.up)):
            count_on_links(graph, space.blocks, risk, signed(down[row, risk]))
        values[row] = push(graph, space, flow, graph.source, graph.target, signed(UNLIMITED))
