"""A graph and a node order as a list of steps, each of which decides one link, node or group.

Nodes on the frontier sit in numbered *slots*. What a state remembers besides how they are joined
is in one word of *flags*: a bit for each slot whose block holds a node that must be joined (a
*mark*), one for each slot whose node is down, one for a finished block, and one for each group that
is down and still has members to come.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from netavail.measures.reliability.exact.graph import Graph, Part

SLOTS = 16
MARKS = (1 << SLOTS) - 1
CLOSED = 1 << 2 * SLOTS
_GROUP_FLAGS = [1 << bit for bit in range(2 * SLOTS + 1, 63)]
_CATALAN = [math.comb(2 * n, n) / (n + 1) for n in range(SLOTS + 1)]


class Rule(NamedTuple):
    """What one step does to a state."""

    enter: int  # marks for the nodes that arrive and cannot fail
    blocked_by: int  # flags that take the part down whatever its own draw
    if_up: int  # flags to set
    if_down: int
    is_vital: int  # the part is a terminal
    a: int  # the slots that the part joins when it is up
    b: int
    leaving: int  # 1 if slot a is now done with, plus 2 if slot b is
    forget: int  # flags that no later step reads
    awaits: int  # NOTHING, MAYBE or SURELY: whether more marks are to come


NOTHING, MAYBE, SURELY = range(3)


class Step(NamedTuple):
    part: Part
    rule: tuple[int, ...]  # a Rule, and then for each slot the time at which its node leaves
    states: float  # an estimate of how many there are after the step


class _Decision(NamedTuple):
    part: Part
    ends: tuple[int, ...]  # two for a link, one for a node, none for a group
    group: int = -1


def steps_for(graph: Graph, order: Sequence[int]) -> list[Step] | None:
    """The steps, or None if they need more slots or flags than a state has."""
    decisions = list(_with_groups(graph, _decisions(graph, order)))
    frontier = _Frontier(graph, decisions)
    steps = []
    for time, decision in enumerate(decisions):
        if not frontier.has_room(decision):
            return None
        steps.append(frontier.step(time, decision))
    return steps


def _decisions(graph: Graph, order: Sequence[int]) -> Iterator[_Decision]:
    """Each node, and then its links to earlier nodes: first those that free a slot soonest."""
    place = {node: position for position, node in enumerate(order)}
    behind: dict[int, list[tuple[int, Part]]] = {node: [] for node in order}
    last = dict.fromkeys(order, -1)
    for a, b, part in graph.links:
        early, late = (a, b) if place[a] < place[b] else (b, a)
        behind[late].append((early, part))
        last[early] = max(last[early], place[late])
    for node in order:
        if graph.nodes[node].can_fail or (last[node] < 0 and not behind[node]):
            yield _Decision(graph.nodes[node], (node,))
        for early, part in sorted(behind[node], key=lambda link: last[link[0]]):
            yield _Decision(part, (early, node))


def _with_groups(graph: Graph, decisions: Iterator[_Decision]) -> Iterator[_Decision]:
    decided: set[int] = set()
    for decision in decisions:
        for group in sorted(decision.part.groups - decided):
            decided.add(group)
            yield _Decision(graph.groups[group], (), group)
        yield decision


class _Frontier:
    """Hands out slots and flags, and takes them back."""

    def __init__(self, graph: Graph, decisions: list[_Decision]) -> None:
        self._graph = graph
        self._leaves = {
            node: 2 * time + side
            for time, decision in enumerate(decisions)
            for side, node in enumerate(decision.ends)
        }
        self._group_ends = {g: time for time, d in enumerate(decisions) for g in d.part.groups}
        self._slots: dict[int, int] = {}
        self._flags: dict[int, int] = {}
        self._free_slots, self._free_flags = list(range(SLOTS)), list(_GROUP_FLAGS)
        self._exits = [0] * SLOTS
        self._terminals = graph.nodes.keys() if graph.terminals is None else graph.terminals
        self._marked = self._unmarked = self._failing = 0
        self._links_fail = any(part.can_fail for _, _, part in graph.links)
        self._states = 1.0

    def has_room(self, decision: _Decision) -> bool:
        if not decision.ends:
            return bool(self._free_flags)
        return sum(node not in self._slots for node in decision.ends) <= len(self._free_slots)

    def step(self, time: int, decision: _Decision) -> Step:
        part, ends, group = decision
        marks = sum(self._admit(node) for node in ends if node not in self._slots)
        a, b = (self._slots[ends[0]], self._slots[ends[-1]]) if ends else (0, 0)
        blocked_by = sum(self._flags[each] for each in part.groups)
        enter = if_up = if_down = is_vital = 0
        if len(ends) == 2:
            enter, blocked_by = marks, blocked_by | (1 << a | 1 << b) << SLOTS
        elif ends:
            if_up, if_down = marks, 1 << a << SLOTS
            is_vital = bool(marks) and self._graph.terminals is not None
        else:
            if_down = self._flags[group] = self._free_flags.pop()
        leaving, forget = self._release(time, decision)
        awaits = MAYBE if self._graph.terminals is None else SURELY
        if self._marked == len(self._terminals):
            awaits = NOTHING
        rule = Rule(enter, blocked_by, if_up, if_down, is_vital, a, b, leaving, forget, awaits)
        self._states = min(self._most_states(), self._states * (2 if part.down else 1))
        return Step(part, (*rule, *self._exits), self._states)

    def _admit(self, node: int) -> int:
        """Give a node a slot, and return its mark."""
        slot = self._slots[node] = self._free_slots.pop()
        self._exits[slot] = self._leaves[node]
        self._failing += self._graph.nodes[node].can_fail
        if node not in self._terminals:
            self._unmarked += 1
            return 0
        self._marked += 1
        return 1 << slot

    def _release(self, time: int, decision: _Decision) -> tuple[int, int]:
        leaving = forget = 0
        for side, node in enumerate(decision.ends):
            if self._leaves[node] == 2 * time + side:
                self._free_slots.append(self._slots.pop(node))
                self._failing -= self._graph.nodes[node].can_fail
                leaving |= 1 << side
                forget |= 1 << self._free_slots[-1] << SLOTS
        for group in decision.part.groups:
            if self._group_ends[group] == time:
                self._free_flags.append(self._flags.pop(group))
                forget |= self._free_flags[-1]
        return leaving, forget

    def _most_states(self) -> float:
        """A planar frontier's partitions, times the choices of marks and of parts that are down."""
        width = len(self._slots)
        joinings = _CATALAN[width] * 1.3**self._failing if self._links_fail else 2.7**self._failing
        markings = min(
            (1 + width / 3) ** min(self._marked, SLOTS), 2.0 ** min(self._unmarked, width / 2)
        )
        return float(joinings * markings * 2 ** len(self._flags))
