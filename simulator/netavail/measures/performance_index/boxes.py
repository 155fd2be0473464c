"""The kernels of state-space decomposition (Doulliez and Jamoulle, 1972).

A box is the set of states in which some risks are up, some are down, and the rest are undecided.
Take a maximum flow with the undecided ones up, and list those that it leans on. While they all
stay up the capacity is that flow's, whatever else fails. Every other state has a first of them
that is down, which splits the remainder into smaller boxes. These are walked depth first.
"""

from typing import NamedTuple

import numpy as np

from netavail.measures.performance_index.flow import (
    WORK,
    FlowGraph,
    Workspace,
    carried,
    copy_flow,
    count_on_links,
    fail,
    signed,
)
from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.runtime.jit import inline_kernel, kernel


class Stack(NamedTuple):
    """The boxes on the path down from the whole state space, a row each."""

    flow: Ints  # (rows, links)
    value: Ints
    mass: Floats  # the chance of the part that is not yet split off
    leaned_on: Ints  # (rows, risks)
    drop: Floats  # the most that each of those failing first can cost, on average
    length: Ints  # how many risks are leaned on
    cursor: Ints  # how many of them are split off
    is_decided: Bools  # by risk
    depth: Ints  # one number: the current row, or −1 at the end


class Findings(NamedTuple):
    """Capacities with their chances, and sums over the boxes that were left closed."""

    levels: Ints
    chances: Floats
    closed: Floats


# The closed boxes' chance; its largest term; and, weighted by chance, the least capacity kept,
# the least lost, and what is in doubt.
MASS, LARGEST, KEPT, LOST, DOUBT = range(5)


def row_bytes(graph: FlowGraph) -> int:
    return 8 * (len(graph.head) // 2 + 2 * len(graph.up) + 4)


def new_stack(graph: FlowGraph, rows: int) -> Stack:
    links, risks = len(graph.head) // 2, len(graph.up)
    return Stack(
        flow=np.zeros((rows, links), np.int64),
        value=np.zeros(rows, np.int64),
        mass=np.zeros(rows),
        leaned_on=np.zeros((rows, risks), np.int64),
        drop=np.zeros((rows, risks)),
        length=np.zeros(rows, np.int64),
        cursor=np.zeros(rows, np.int64),
        is_decided=np.zeros(risks, np.bool_),
        depth=np.zeros(1, np.int64),
    )


@inline_kernel
def _sort_falling(keys: Floats, items: Ints, count: int) -> None:
    """Shell's sort, since a kernel cannot allocate for NumPy's."""
    gap = count
    while gap > 1:
        gap = gap // 8 | 1
        for start in range(gap, count):
            key, item, slot = keys[start], items[start], start
            while slot >= gap and keys[slot - gap] < key:
                keys[slot], items[slot] = keys[slot - gap], items[slot - gap]
                slot -= gap
            keys[slot], items[slot] = key, item


@kernel
def enter(graph: FlowGraph, space: Workspace, stack: Stack, row: int) -> None:
    """List the undecided risks that a row's flow leans on, the most loaded first."""
    flow, leaned_on, drop = stack.flow[row], stack.leaned_on[row], stack.drop[row]
    count = 0
    for risk in range(len(graph.up) if stack.value[row] else 0):
        load = 0 if stack.is_decided[risk] else carried(graph, flow, risk)
        if load and graph.up[risk] == 0:  # never up, so there is nothing else to split on
            leaned_on[0], drop[0], count = risk, stack.value[row], 1
            break
        if load:
            leaned_on[count], drop[count] = risk, min(load, stack.value[row])
            count += 1
    _sort_falling(drop, leaned_on, count)
    later = 0.0
    for slot in range(count - 1, -1, -1):
        own = drop[slot]
        drop[slot] = min(own + later, stack.value[row])
        later += graph.down[leaned_on[slot]] * own
    stack.length[row], stack.cursor[row] = count, 0
    space.counters[WORK] += (len(flow) + len(graph.casualties)) // 2 + 2 * count + 10


@inline_kernel
def _decide_next(graph: FlowGraph, space: Workspace, stack: Stack, row: int) -> int:
    risk: int = stack.leaned_on[row, stack.cursor[row]]
    stack.cursor[row] += 1
    stack.is_decided[risk] = True
    count_on_links(graph, space.exposure, risk, -1)
    return risk


@kernel
def _descend(graph: FlowGraph, space: Workspace, stack: Stack, row: int, risk: int) -> None:
    copy_flow(stack.flow[row], stack.flow[row + 1])
    stack.value[row + 1] = stack.value[row] - fail(graph, space, stack.flow[row + 1], risk)
    enter(graph, space, stack, row + 1)


@kernel
def _ascend(graph: FlowGraph, space: Workspace, stack: Stack, row: int) -> None:
    """Undo a row's decisions. The risk whose failure led to it is up from now on."""
    for risk in stack.leaned_on[row, : stack.cursor[row]]:
        stack.is_decided[risk] = False
        count_on_links(graph, space.exposure, risk, 1)
    if row:
        count_on_links(graph, space.blocks, stack.leaned_on[row - 1, stack.cursor[row - 1] - 1], -1)


@kernel
def walk(
    graph: FlowGraph, space: Workspace, stack: Stack, found: Findings, least: float, until: int
) -> int:
    """Open the boxes whose chance is at least `least`, and return how many levels were found.

    It pauses when `found` is full or the work reaches `until`; another call goes on from there.
    """
    row, filled = stack.depth[0], 0
    while row >= 0 and filled < len(found.levels) and space.counters[WORK] < until:
        value = stack.value[row]
        if stack.cursor[row] == stack.length[row]:
            found.levels[filled], found.chances[filled] = value, stack.mass[row]
            filled += 1
            _ascend(graph, space, stack, row)
            row -= 1
            continue
        drop = stack.drop[row, stack.cursor[row]]
        risk = _decide_next(graph, space, stack, row)
        mass = stack.mass[row] * graph.down[risk]
        stack.mass[row] *= graph.up[risk]
        if mass > 0 and mass >= least and row + 1 < len(stack.value):
            _descend(graph, space, stack, row, risk)
            row += 1
            stack.mass[row] = mass
        else:
            found.closed[MASS] += mass
            found.closed[LARGEST] = max(found.closed[LARGEST], mass if mass < least else 0.0)
            found.closed[KEPT] += mass * (value - drop)
            found.closed[LOST] += mass * (stack.value[0] - value)
            found.closed[DOUBT] += mass * drop
    stack.depth[0] = row
    return filled


@kernel
def probe(graph: FlowGraph, space: Workspace, stack: Stack, picks: Words, until: int) -> float:
    """Estimate the work of opening every box, from random descents (Knuth, 1975)."""
    total, probes, used = 0.0, 0, 0
    until += space.counters[WORK]
    while used + len(stack.value) <= len(picks) and space.counters[WORK] < until:
        row, boxes = signed(0), 1.0
        while stack.length[row] and row + 1 < len(stack.value):
            boxes *= stack.length[row]
            risk = signed(0)
            for _ in range(1 + signed(picks[used] >> np.uint64(1)) % stack.length[row]):
                risk = _decide_next(graph, space, stack, row)
            before = space.counters[WORK]
            _descend(graph, space, stack, row, risk)
            total += boxes * (space.counters[WORK] - before)
            row += 1
            used += 1
            if space.counters[WORK] > 2 * until:
                break
        for above in range(row, -1, -1):
            _ascend(graph, space, stack, above)
        stack.cursor[0] = 0
        probes += 1
        used += 1
    return total / probes
