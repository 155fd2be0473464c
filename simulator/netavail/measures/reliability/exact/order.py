"""A node order that keeps the frontier narrow, by beam search (Inoue and Minato, 2016).

The *rim* of a set of placed nodes is those that still have a neighbour to place. An order costs
about the sum of 3.5^(rim size) over its links.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from netavail.measures.reliability.distances import Neighbours, hop_counts
from netavail.model.arrays import Floats, Ints, Words
from netavail.runtime.jit import kernel, kernel_part
from netavail.states.bit_sliced import ONE
from netavail.stats.streams import mix

MAX_RIM = 15
_GROWTH = 3.5 ** np.arange(MAX_RIM + 2)
_MOVES_A_NODE = 16  # a hub offers only this many of its neighbours at a time


class Order(NamedTuple):
    nodes: tuple[int, ...] | None  # None if every order that was tried grew too wide
    levels: int  # how many nodes were placed


class _Adjacency(NamedTuple):
    first: Ints
    others: Ints
    starts: Ints  # all nodes, those on the graph's outskirts first
    touches: Ints  # scratch, (nodes, 2): 1 + a listed node's placed neighbours; those it would free


class _Beam(NamedTuple):
    """Sets of placed nodes, a row each."""

    placed: Words
    rim: Ints  # the rim's size, and then its nodes
    digest: Words
    cost: Floats


class _Moves(NamedTuple):
    """The candidates for the next node to place."""

    steps: Ints  # (moves, 2): the row of the beam, and the node
    cost: Floats
    score: Floats
    seen: Words  # a hash table of the digests that were taken


@lru_cache(maxsize=64)  # sweeps and importance solve one shape again and again
def search_order(neighbours: Neighbours, width: int) -> Order:
    """The best order that a beam of `width` sets finds. `width` is a power of 2."""
    size, graph = len(neighbours), _adjacency(neighbours)
    beam, spare = (_new_beam(width, size) for _ in range(2))
    room = width * MAX_RIM * _MOVES_A_NODE
    moves = _Moves(
        np.empty((room, 2), np.int64),
        np.zeros(room),
        np.zeros(room),
        np.empty(4 * width, np.uint64),
    )
    count = min(width, size)
    moves.steps[:count, 0], moves.steps[:count, 1] = 0, graph.starts[:count]
    history = []
    for level in range(size):
        if not count:
            return Order(None, level)
        history.append(np.empty((width, 2), np.int64))
        best = moves.score[:count].argsort(kind="stable")
        count = _advance(graph, beam, moves, best, spare, history[-1])
        beam, spare = spare, beam
    row, nodes = 0, []
    for taken in reversed(history):
        row, node = taken[row].tolist()
        nodes.append(node)
    return Order(tuple(reversed(nodes)), size)


def _adjacency(neighbours: Neighbours) -> _Adjacency:
    degrees = np.array([len(others) for others in neighbours])
    one_end = hop_counts(neighbours, int(np.argmax(hop_counts(neighbours, 0))))
    other_end = hop_counts(neighbours, int(np.argmax(one_end)))
    return _Adjacency(
        first=np.concatenate([[0], degrees.cumsum()]),
        others=np.array([other for others in neighbours for other in others], np.int64),
        starts=np.lexsort((degrees, -np.maximum(one_end, other_end))),
        touches=np.zeros((len(neighbours), 2), np.int64),
    )


def _new_beam(width: int, nodes: int) -> _Beam:
    return _Beam(
        placed=np.zeros((width, nodes // 64 + 1), np.uint64),
        rim=np.zeros((width, MAX_RIM + 1), np.int64),
        digest=np.zeros(width, np.uint64),
        cost=np.zeros(width),
    )


@kernel
def _advance(
    graph: _Adjacency, old: _Beam, moves: _Moves, best: Ints, new: _Beam, taken: Ints
) -> int:
    """Fill `new` by the best moves that give distinct sets, then list and count their own moves."""
    for slot in range(len(moves.seen)):
        moves.seen[slot] = 0
    rows = count = int(np.int64(0))  # a literal 0 would compile each callee twice
    for move in best:
        parent, node = moves.steps[move, 0], moves.steps[move, 1]
        digest = old.digest[parent] ^ mix(np.uint64(node + 1))
        if _is_new(moves.seen, digest | ONE):
            taken[rows, 0], taken[rows, 1] = parent, node
            new.digest[rows], new.cost[rows] = digest, moves.cost[move]
            _place(graph, old, parent, node, new, rows)
            rows += 1
            if rows == len(taken):
                break
    for row in range(rows):
        count = _list_moves(graph, new, row, moves, count)
    return count


@kernel_part
def _is_new(seen: Words, digest: np.uint64) -> bool:
    slot = np.int64(digest >> ONE) & (len(seen) - 1)
    while seen[slot] and seen[slot] != digest:
        slot = (slot + 1) & (len(seen) - 1)
    is_new = bool(seen[slot] != digest)
    seen[slot] = digest
    return is_new


@kernel_part
def _is_free(beam: _Beam, row: int, node: int) -> bool:
    return not beam.placed[row, node >> 6] >> np.uint64(node & 63) & ONE


@kernel_part
def _place(graph: _Adjacency, old: _Beam, parent: int, node: int, new: _Beam, row: int) -> None:
    for word in range(old.placed.shape[1]):
        new.placed[row, word] = old.placed[parent, word]
    new.placed[row, node >> 6] |= ONE << np.uint64(node & 63)
    size = 0
    for place in range(old.rim[parent, 0] + 1):
        member = old.rim[parent, place] if place else node
        for arc in range(graph.first[member], graph.first[member + 1]):
            if _is_free(new, row, graph.others[arc]):
                size += 1
                new.rim[row, size] = member
                break
    new.rim[row, 0] = size


@kernel_part
def _list_moves(graph: _Adjacency, beam: _Beam, row: int, moves: _Moves, count: int) -> int:
    """Add the moves that keep one set's rim narrow enough, and return the new count of moves."""
    touches, size = graph.touches, beam.rim[row, 0]
    first, listed = count, _list_nodes(graph, beam, row, moves, count)
    crossing = 0
    for member in beam.rim[row, 1 : size + 1]:
        free = last = 0
        for other in graph.others[graph.first[member] : graph.first[member + 1]]:
            if _is_free(beam, row, other):
                touches[other, 0] += touches[other, 0] > 0
                free, last = free + 1, other
        touches[last, 1] += free == 1
        crossing += free
    for move in range(first, listed):
        node = moves.steps[move, 1]
        behind, freed = touches[node, 0] - 1, touches[node, 1]
        touches[node, 0] = touches[node, 1] = 0
        ahead = graph.first[node + 1] - graph.first[node] - behind
        after = size - freed + (ahead > 0)
        if after <= MAX_RIM:
            cost = beam.cost[row] + behind * _GROWTH[after]
            moves.steps[count, 0], moves.steps[count, 1] = row, node
            moves.cost[count] = cost
            # Every link that leaves the rim has yet to be paid for, at about this width.
            moves.score[count] = cost + (crossing - behind + ahead) * _GROWTH[after]
            count += 1
    return count


@kernel_part
def _list_nodes(graph: _Adjacency, beam: _Beam, row: int, moves: _Moves, count: int) -> int:
    """List the free nodes next to the rim. With no rim, list one from the graph's next part."""
    size = beam.rim[row, 0]
    for place in range(min(1, size), size + 1):
        member = beam.rim[row, place]
        others = graph.others[graph.first[member] : graph.first[member + 1]]
        stop = count + (_MOVES_A_NODE if size else 1)
        for other in others if size else graph.starts:
            if _is_free(beam, row, other) and not graph.touches[other, 0]:
                graph.touches[other, 0], moves.steps[count, 1] = 1, other
                count += 1
                if count == stop:
                    break
    return count
