"""Constrained shortest path first (CSPF): tunnels take their paths one after another.

A tunnel takes the path of least weight that has room, then of fewest hops, then the first in node
order. Each arc's cost holds its weight and one hop, so a single Dijkstra search orders paths that
way. The best path with no regard to room is tried first: if it has room it is the answer, and one
search serves every tunnel to that target.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Indices, Ints
from netavail.model.tolerance import TOLERANCE
from netavail.routing.shortest_paths.tables import Graph
from netavail.runtime.jit import kernel, kernel_part

STATUSES = ("up", "backup", "no_room", "no_path", "broken")
UP, BACKUP, NO_ROOM, NO_PATH, BROKEN = range(5)
DYNAMIC = -1  # in place of an explicit path's number

_FAR = np.iinfo(np.int64).max


class ExplicitPaths(NamedTuple):
    """Paths as arcs of the `Graph`. If `is_loose`, any link between the same nodes will do."""

    first: Ints  # (paths + 1,)
    arcs: Ints
    is_loose: bool


class Requests(NamedTuple):
    """A row a tunnel. Those of one pair are together."""

    source: Ints
    target: Ints
    traffic: Floats  # its pair's
    bandwidth: Floats  # NaN where it asks for a share of that
    path: Ints  # a number in `ExplicitPaths`, or DYNAMIC
    backup: Ints


class Placed(NamedTuple):
    """A row a tunnel, whose path is `arcs[first : first + length]`, as arcs of the `Graph`."""

    status: Ints
    reserved: Floats
    first: Ints
    length: Ints
    arcs: Ints


class _Work(NamedTuple):
    cost: Ints  # (arcs,)
    is_up: Bools  # (arcs,)
    limit: Floats  # (arcs,): what may be reserved; 0 where it is down or barred
    channel: Ints  # (arcs,)
    booked: Floats  # (channels,)
    next_arc: Indices  # (targets, nodes): with no regard to room; the count of arcs for none
    has_tree: Bools  # (nodes,)
    distance: Ints
    heap_key: Ints
    heap_node: Ints
    end: Ints  # (1,): how much of `Placed.arcs` is used


def place(
    graph: Graph,
    capacity: Floats,
    reservable: Floats,
    duplex: bool,
    explicit: ExplicitPaths,
    requests: Requests,
) -> Placed:
    """Place the tunnels in their order. `capacity` and `reservable` are (links, 2)."""
    nodes, arcs, count = len(graph.first_arc) - 1, len(graph.head), len(requests.source)
    coarser = max(1.0, graph.weight.sum() * nodes / 2**62)  # so that costs add up within a word
    pool = 8 * count + len(explicit.arcs) + nodes
    while True:
        work = _Work(
            cost=np.ceil(graph.weight / coarser).astype(np.int64) * nodes + 1,
            is_up=capacity.ravel()[graph.direction] > 0,
            limit=(capacity * reservable).ravel()[graph.direction],
            channel=graph.direction.astype(np.int64) // (1 if duplex else 2),
            booked=np.zeros(arcs),
            next_arc=np.empty((nodes, nodes), np.uint32),
            has_tree=np.zeros(nodes, np.bool_),
            distance=np.empty(nodes, np.int64),
            heap_key=np.empty(arcs + 2, np.int64),
            heap_node=np.empty(arcs + 2, np.int64),
            end=np.zeros(1, np.int64),
        )
        whole = (np.zeros(size, np.int64) for size in (count, count, pool))
        out = Placed(np.zeros(count, np.int64), np.zeros(count), *whole)
        if _place_all(graph, explicit, requests, work, out):
            return out
        pool *= 4


@kernel
def _place_all(
    graph: Graph, explicit: ExplicitPaths, requests: Requests, work: _Work, out: Placed
) -> bool:
    """False if `out.arcs` is too short."""
    first, count = 0, len(requests.source)
    while first < count:
        end = first + 1
        while end < count and _is_same_pair(requests, first, end):
            end += 1
        sharing = end - first
        # Once if all of the pair's tunnels find a place, and else again for those that did.
        for is_again in (False, True):
            placed = 0
            for tunnel in range(first, end):
                if work.end[0] + len(work.distance) > len(out.arcs):
                    return False
                asked = requests.bandwidth[tunnel]
                if not is_again or (out.status[tunnel] <= BACKUP and np.isnan(asked)):
                    asked = requests.traffic[tunnel] / sharing if np.isnan(asked) else asked
                    _signal(graph, explicit, requests, work, out, tunnel, asked)
                placed += out.status[tunnel] <= BACKUP
            if placed in (0, sharing):
                break
            sharing = placed
        first = end
    return True


@kernel_part
def _is_same_pair(requests: Requests, first: int, second: int) -> bool:
    is_same = requests.source[first] == requests.source[second]
    return bool(is_same and requests.target[first] == requests.target[second])


@kernel_part
def _signal(
    graph: Graph,
    explicit: ExplicitPaths,
    requests: Requests,
    work: _Work,
    out: Placed,
    tunnel: int,
    asked: float,
) -> None:
    """Find a tunnel a path and reserve on it. One that is up keeps what it has if that fails."""
    _book(work, out, tunnel, -out.reserved[tunnel])
    status, length = BROKEN, 0
    if requests.path[tunnel] == DYNAMIC:
        status, length = _find(
            graph, work, out, requests.source[tunnel], requests.target[tunnel], asked
        )
    else:
        for choice, path in ((UP, requests.path[tunnel]), (BACKUP, requests.backup[tunnel])):
            if path != DYNAMIC and not length:
                length = _follow(graph, explicit, path, work, out)
                status = choice if length else BROKEN
    if length:
        out.first[tunnel], out.length[tunnel], out.reserved[tunnel] = work.end[0], length, asked
        work.end[0] += length
    if length or not out.length[tunnel]:
        out.status[tunnel] = status
    _book(work, out, tunnel, out.reserved[tunnel])


@kernel_part
def _book(work: _Work, out: Placed, tunnel: int, amount: float) -> None:
    for entry in range(out.first[tunnel], out.first[tunnel] + out.length[tunnel]):
        work.booked[work.channel[out.arcs[entry]]] += amount


@kernel_part
def _follow(graph: Graph, explicit: ExplicitPaths, path: int, work: _Work, out: Placed) -> int:
    """Write an explicit path after the others, and return its length; 0 if any of it is down."""
    first, end = explicit.first[path], explicit.first[path + 1]
    for entry in range(first, end):
        given, best = explicit.arcs[entry], -1
        tail = np.int64(graph.head[graph.twin[given]])
        for arc in range(
            given, np.int64(graph.first_arc[tail + 1]) if explicit.is_loose else given + 1
        ):
            is_usable = work.is_up[arc] and graph.head[arc] == graph.head[given]
            if is_usable and (best < 0 or work.cost[arc] < work.cost[best]):
                best = arc
        if best < 0:
            return 0
        out.arcs[work.end[0] + entry - first] = best
    return int(end - first)


@kernel_part
def _find(
    graph: Graph, work: _Work, out: Placed, source: int, target: int, asked: float
) -> tuple[int, int]:
    """Write the best path with room after the others. Returns a status, and the path's length."""
    if not work.has_tree[target]:
        work.has_tree[target] = True
        _search(graph, work, -1, target, -np.inf)
        for node in range(len(work.distance)):
            work.next_arc[target, node] = _first_arc(graph, work, node, -np.inf)
    if work.next_arc[target, source] == len(graph.head):
        return NO_PATH, 0
    node, length, has_room = source, 0, True
    while node != target:
        arc = out.arcs[work.end[0] + length] = np.int64(work.next_arc[target, node])
        has_room &= _has_room(work, arc, asked)
        node, length = int(np.int64(graph.head[arc])), length + 1
    if has_room:
        return UP, length
    _search(graph, work, source, target, asked)
    if work.distance[source] == _FAR:
        return NO_ROOM, 0
    node, length = source, 0
    while node != target:
        chosen = out.arcs[work.end[0] + length] = _first_arc(graph, work, node, asked)
        node, length = int(np.int64(graph.head[chosen])), length + 1
    return UP, length


@kernel_part
def _has_room(work: _Work, arc: int | np.int64, asked: float) -> bool:
    limit = work.limit[arc]
    return bool(limit > 0 and work.booked[work.channel[arc]] + asked <= limit * (1 + TOLERANCE))


@kernel_part
def _first_arc(graph: Graph, work: _Work, node: int, asked: float) -> int:
    """The first arc out of a node that lies on a best path; the count of arcs if none does."""
    for arc in range(np.int64(graph.first_arc[node]), np.int64(graph.first_arc[node + 1])):
        onward = work.distance[graph.head[arc]]
        is_tight = onward != _FAR and onward + work.cost[arc] == work.distance[node]
        if is_tight and _has_room(work, arc, asked):
            return arc
    return len(graph.head)


@kernel
def _search(graph: Graph, work: _Work, source: int, target: int, asked: float) -> None:
    """Dijkstra's search back from the target over arcs with room, until it reaches `source`."""
    distance, keys, nodes = work.distance, work.heap_key, work.heap_node
    for node in range(len(distance)):
        distance[node] = _FAR
    distance[target], keys[1], nodes[1], size = 0, 0, target, 1
    while size:
        key, node = keys[1], nodes[1]
        size -= 1
        _sift_down(keys, nodes, size)
        if node == source:
            return
        if key > distance[node]:
            continue
        for outward in range(graph.first_arc[node], graph.first_arc[node + 1]):
            sender, arc = graph.head[outward], np.int64(graph.twin[outward])
            offer = key + work.cost[arc]
            if offer < distance[sender] and _has_room(work, arc, asked):
                distance[sender], size = offer, size + 1
                slot = size
                while slot > 1 and keys[slot >> 1] > offer:
                    keys[slot], nodes[slot], slot = keys[slot >> 1], nodes[slot >> 1], slot >> 1
                keys[slot], nodes[slot] = offer, sender


@kernel_part
def _sift_down(keys: Ints, nodes: Ints, size: int) -> None:
    """Fill the root of a binary heap with the entry just past its end."""
    key, node, slot = keys[size + 1], nodes[size + 1], 1
    while 2 * slot <= size:
        child = 2 * slot + (2 * slot < size and keys[2 * slot + 1] < keys[2 * slot])
        if keys[child] >= key:
            break
        keys[slot], nodes[slot], slot = keys[child], nodes[child], child
    keys[slot], nodes[slot] = key, node
