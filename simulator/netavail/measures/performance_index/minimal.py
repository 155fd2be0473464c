"""The minimal paths and minimal cutsets between two nodes, each found with polynomial delay.

Sets of nodes are the bits of Python integers, which have no limit of width.
"""

from collections import defaultdict
from collections.abc import Iterator

from netavail.measures.performance_index.problem import Problem


def members(bits: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def minimal_paths(problem: Problem) -> Iterator[tuple[int, ...]]:
    """Each simple path, as its links from source to target."""
    neighbours = _neighbours(problem)
    exits = defaultdict(list)
    for link, pipe in enumerate(problem.pipes):
        exits[pipe.tail].append((link, pipe.head))
        exits[pipe.head].append((link, pipe.tail))
    waiting: list[tuple[int, int, tuple[int, ...]]] = [(problem.source, 1 << problem.source, ())]
    while waiting:
        node, visited, path = waiting.pop()
        if node == problem.target:
            yield path
            continue
        # Stepping only where the target is still in reach leaves no dead ends to back out of.
        hopeful = _reach(neighbours, problem.target, avoiding=visited)
        waiting += [
            (head, visited | 1 << head, (*path, link))
            for link, head in exits[node]
            if hopeful >> head & 1
        ]


def minimal_cutsets(problem: Problem) -> Iterator[dict[int, int]]:
    """Each minimal cutset, as its links' capacities away from the source.

    A cutset is minimal when both its sides are connected. The source's side grows one neighbour
    at a time, and takes in whatever that cuts off from the target (Provan and Shier, 1996).
    """
    neighbours = _neighbours(problem)
    everything = sum(1 << node for node in neighbours)
    waiting = [(1 << problem.source, 1 << problem.target)]
    while waiting:
        near, barred = waiting.pop()
        far = _reach(neighbours, problem.target, avoiding=near)
        if barred & ~far:
            continue
        near = everything & ~far
        yield {
            link: pipe.forward if near >> pipe.tail & 1 else pipe.backward
            for link, pipe in enumerate(problem.pipes)
            if near >> pipe.tail & 1 != near >> pipe.head & 1
        }
        for node in members(far & ~barred):
            if neighbours[node] & near:
                waiting.append((near | 1 << node, barred))
                barred |= 1 << node


def _neighbours(problem: Problem) -> dict[int, int]:
    neighbours: dict[int, int] = defaultdict(int)
    for pipe in problem.pipes:
        neighbours[pipe.tail] |= 1 << pipe.head
        neighbours[pipe.head] |= 1 << pipe.tail
    return neighbours


def _reach(neighbours: dict[int, int], start: int, *, avoiding: int) -> int:
    reached = fresh = 1 << start
    while fresh:
        around = 0
        for node in members(fresh):
            around |= neighbours[node]
        fresh = around & ~(reached | avoiding)
        reached |= fresh
    return reached
