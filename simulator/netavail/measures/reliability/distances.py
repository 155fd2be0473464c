"""Neighbour lists and hop counts, for graphs whose nodes are numbered from 0."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

Neighbours: TypeAlias = tuple[tuple[int, ...], ...]


def neighbours_of(nodes: int, pairs: Iterable[Sequence[int]]) -> Neighbours:
    """Each node's distinct neighbours, in order."""
    found: list[set[int]] = [set() for _ in range(nodes)]
    for a, b in pairs:
        found[a].add(b)
        found[b].add(a)
    return tuple(tuple(sorted(each)) for each in found)


def hop_counts(neighbours: Neighbours, start: int) -> list[int]:
    """Each node's distance from `start`, or −1 if it has no path."""
    hops = [-1] * len(neighbours)
    hops[start] = 0
    queue = [start]
    for node in queue:
        for other in neighbours[node]:
            if hops[other] < 0:
                hops[other] = hops[node] + 1
                queue.append(other)
    return hops
