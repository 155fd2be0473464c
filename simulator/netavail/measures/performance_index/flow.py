"""Maximum flow in whole numbers, and its repair after a link fails.

Flow grows along augmenting paths until there is none, when a cut is full and so no flow can be
larger (Ford and Fulkerson, 1956). When a link fails, its flow is sent round it if there is room,
and the rest is taken back, which costs far less than starting again.

Arc 2·l runs along link l and arc 2·l + 1 against it. A `flow` is (links,): signed, and positive
along the link.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from netavail.measures.performance_index.problem import Problem
from netavail.model.arrays import Floats, Indices, Ints
from netavail.runtime.jit import inline_kernel, kernel

UNLIMITED = 2**62

# In a kernel, an unsigned or a literal argument would compile its callee a second time.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]


class FlowGraph(NamedTuple):
    """A problem as arrays. Each `first_` array cuts the one after it into runs."""

    first_arc: Indices  # (nodes + 1,)
    arcs: Indices  # by the node that they leave
    head: Indices  # by arc
    capacity: Ints  # by arc
    first_casualty: Indices  # (risks + 1,)
    casualties: Indices  # the links that each risk takes down
    up: Floats  # by risk
    down: Floats
    source: int
    target: int


class Workspace(NamedTuple):
    """One thread's state of the links, and its scratch space."""

    blocks: Ints  # by link: how many of its risks are down
    exposure: Ints  # by link: how many of its risks are undecided
    seen: Ints  # by node: the last search that reached it
    via: Indices  # by node: the arc that it was reached by
    queue: Indices
    detours: Indices
    counters: Ints


SEARCHES, WORK = range(2)  # work counts the steps of inner loops: a clock that never varies


def flow_graph(problem: Problem) -> FlowGraph:
    pipes = problem.pipes
    nodes, tails = np.unique(
        [end for pipe in pipes for end in (pipe.tail, pipe.head)], return_inverse=True
    )
    pairs = sorted((risk, link) for link, pipe in enumerate(pipes) for risk in pipe.risks)
    risks, casualties = np.array(pairs, np.int64).reshape(-1, 2).T
    return FlowGraph(
        first_arc=_run_starts(tails, len(nodes)),
        arcs=np.argsort(tails, kind="stable").astype(np.uint32),
        head=tails.reshape(-1, 2)[:, ::-1].ravel().astype(np.uint32),
        capacity=np.array([(pipe.forward, pipe.backward) for pipe in pipes], np.int64).ravel(),
        first_casualty=_run_starts(risks, len(problem.up)),
        casualties=casualties.astype(np.uint32),
        up=problem.up,
        down=problem.down,
        source=int(np.searchsorted(nodes, problem.source)),
        target=int(np.searchsorted(nodes, problem.target)),
    )


def workspace(graph: FlowGraph) -> Workspace:
    """Everything up, and every risk undecided."""
    nodes, links = len(graph.first_arc) - 1, len(graph.head) // 2
    return Workspace(
        blocks=np.zeros(links, np.int64),
        exposure=np.bincount(graph.casualties, minlength=links).astype(np.int64),
        seen=np.zeros(nodes, np.int64),
        via=np.zeros(nodes, np.uint32),
        queue=np.zeros(nodes, np.uint32),
        detours=np.zeros(2 * links, np.uint32),
        counters=np.zeros(2, np.int64),
    )


def intact_flow(graph: FlowGraph) -> tuple[int, Ints]:
    """The maximum flow with everything up: its value, and its amount on each link."""
    space = workspace(graph)
    flow = np.zeros_like(space.blocks)
    return int(push(graph, space, flow, graph.source, graph.target, UNLIMITED)), flow


def _run_starts(keys: Ints, count: int) -> Indices:
    return np.concatenate([[0], np.bincount(keys, minlength=count).cumsum()]).astype(np.uint32)


@inline_kernel
def _room(graph: FlowGraph, flow: Ints, arc: int) -> int:
    along = flow[arc >> 1]
    room: int = graph.capacity[arc] + (along if arc & 1 else -along)
    return room


@inline_kernel
def _find_path(
    graph: FlowGraph, space: Workspace, flow: Ints, start: int, end: int, is_thrifty: bool
) -> bool:
    """Search breadth first, leaving the path in `via`.

    A thrifty search takes as few idle links that can still fail as it can: the fewer such links
    a flow uses, the more states it answers for.
    """
    seen, via, queue = space.seen, space.via, space.queue
    space.counters[SEARCHES] += 1
    stamp = space.counters[SEARCHES]
    seen[start], queue[0] = stamp, start
    done, queued, put_off = 0, 1, 0
    while done < queued:
        node = queue[done]
        done += 1
        space.counters[WORK] += graph.first_arc[node + 1] - graph.first_arc[node]
        for slot in range(graph.first_arc[node], graph.first_arc[node + 1]):
            arc = graph.arcs[slot]
            head, link = graph.head[arc], arc >> 1
            if seen[head] == stamp or space.blocks[link] or _room(graph, flow, arc) == 0:
                continue
            if is_thrifty and flow[link] == 0 and space.exposure[link]:
                space.detours[put_off] = arc
                put_off += 1
            else:
                seen[head], via[head], queue[queued] = stamp, arc, head
                queued += 1
        if done == queued:
            for arc in space.detours[:put_off]:
                head = graph.head[arc]
                if seen[head] != stamp:
                    seen[head], via[head], queue[queued] = stamp, arc, head
                    queued += 1
            put_off = 0
        if seen[end] == stamp:
            return True
    return False


@kernel
def push(graph: FlowGraph, space: Workspace, flow: Ints, start: int, end: int, most: int) -> int:
    """Send up to `most` more from one node to another, and return how much went."""
    if start == end:
        return most
    sent = paths = 0
    # Only shortest paths are sure to end soon (Edmonds and Karp, 1972), so thrift has a limit.
    while sent < most and _find_path(graph, space, flow, start, end, paths < len(space.seen)):
        amount, node = most - sent, end
        while node != start:
            amount = min(amount, _room(graph, flow, space.via[node]))
            node = graph.head[space.via[node] ^ 1]
        node = end
        while node != start:
            arc = space.via[node]
            flow[arc >> 1] += -amount if arc & 1 else amount
            node = graph.head[arc ^ 1]
        sent += amount
        paths += 1
    return sent


@kernel
def fail(graph: FlowGraph, space: Workspace, flow: Ints, risk: int) -> int:
    """Take a risk's links out of a maximum flow, keep it maximum, and return how much it lost."""
    lost = 0
    for slot in range(graph.first_casualty[risk], graph.first_casualty[risk + 1]):
        link = graph.casualties[slot]
        space.blocks[link] += 1
        if flow[link] == 0:
            continue
        arc = 2 * link + (flow[link] < 0)
        before, after = signed(graph.head[arc ^ 1]), signed(graph.head[arc])
        stranded = abs(flow[link])
        flow[link] = 0
        stranded -= push(graph, space, flow, before, after, stranded)
        if stranded:  # what finds no detour is behind a full cut: it goes back to both ends
            push(graph, space, flow, before, graph.source, stranded)
            push(graph, space, flow, graph.target, after, stranded)
            lost += stranded
    return lost


@inline_kernel
def count_on_links(graph: FlowGraph, counts: Ints, risk: int, change: int) -> None:
    """Add `change` to the count of each link that a risk takes down."""
    for slot in range(graph.first_casualty[risk], graph.first_casualty[risk + 1]):
        counts[graph.casualties[slot]] += change


@inline_kernel
def carried(graph: FlowGraph, flow: Ints, risk: int) -> int:
    """The flow on a risk's links: no less than its failure can cost."""
    total = 0
    for slot in range(graph.first_casualty[risk], graph.first_casualty[risk + 1]):
        total += abs(flow[graph.casualties[slot]])
    return total


@inline_kernel
def copy_flow(flow: Ints, into: Ints) -> None:
    for link in range(len(flow)):
        into[link] = flow[link]
