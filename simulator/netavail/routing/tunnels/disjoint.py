"""The shortest two paths that share no link, no node and no risk group.

Without groups this is a least-cost flow of two units, in which each node lets one through: two
shortest-path searches, the second of which may undo part of the first (Suurballe's method). With
groups the problem is NP-hard, so where that pair shares one, an integer program finds the best.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netavail.model.errors import InputError
from netavail.routing.shortest_paths.tables import Graph

Path = list[int]  # arcs of the Graph

_INFEASIBLE = 2  # SciPy's status


@dataclass(frozen=True, eq=False)
class DisjointPaths:
    graph: Graph
    link_groups: Sequence[frozenset[str]]
    node_groups: Sequence[frozenset[str]]

    def between(self, source: int, target: int) -> tuple[Path, Path] | None:
        """The shorter first. A group that holds an end cannot be avoided, so it does not count."""
        paths = self._least_cost_flow(source, target)
        shared = self.node_groups[source] | self.node_groups[target]
        if paths and (self._groups_of(paths[0]) & self._groups_of(paths[1])) - shared:
            paths = self._avoiding_groups(source, target, shared)
        if not paths:
            return None
        first, second = sorted(paths, key=lambda p: (self.graph.weight[p].sum(), len(p), p))
        return first, second

    @cached_property
    def _tails(self) -> list[int]:
        return list(self.graph.head[self.graph.twin].tolist())

    @cached_property
    def _arc_groups(self) -> list[frozenset[str]]:
        arcs = zip(self.graph.direction.tolist(), self.graph.head.tolist(), strict=True)
        return [self.link_groups[arc // 2] | self.node_groups[head] for arc, head in arcs]

    @cached_property
    def _edges(self) -> list[list[tuple[int, int, float]]]:
        """By vertex: (edge, head, cost). Node n is the vertices 2n in and 2n + 1 out.

        Edge 2a is arc a, those through the nodes follow, and each odd edge undoes the one before.
        """
        nodes, heads = len(self.node_groups), self.graph.head.tolist()
        ends = [(2 * tail + 1, 2 * head) for tail, head in zip(self._tails, heads, strict=True)]
        ends += [(2 * node, 2 * node + 1) for node in range(nodes)]
        edges: list[list[tuple[int, int, float]]] = [[] for _ in range(2 * nodes)]
        costs = [*self.graph.weight.tolist(), *[0.0] * nodes]
        for number, ((tail, head), cost) in enumerate(zip(ends, costs, strict=True)):
            edges[tail].append((2 * number, head, cost))
            edges[head].append((2 * number + 1, tail, -cost))
        return edges

    def _groups_of(self, path: Path) -> frozenset[str]:
        return frozenset().union(*(self._arc_groups[arc] for arc in path))

    def _least_cost_flow(self, source: int, target: int) -> list[Path]:
        used: set[int] = set()
        start, goal = 2 * source + 1, 2 * target
        for _ in range(2):
            distance, via, waiting = {start: 0.0}, {}, deque([start])
            while waiting:  # Bellman and Ford's search, since undoing an edge costs less than 0
                tail = waiting.popleft()
                for edge, head, cost in self._edges[tail]:
                    is_open = (edge >> 1 in used) == edge & 1
                    if is_open and distance[tail] + cost < distance.get(head, np.inf):
                        distance[head], via[head] = distance[tail] + cost, (edge, tail)
                        waiting.append(head)
            if goal not in via:
                return []
            vertex = goal
            while vertex != start:
                edge, vertex = via[vertex]
                used ^= {edge >> 1}
        return self._walks([arc for arc in used if arc < len(self._tails)], source, target)

    def _walks(self, arcs: Sequence[int], source: int, target: int) -> list[Path]:
        onward = {self._tails[arc]: arc for arc in arcs}
        paths = [[arc] for arc in arcs if self._tails[arc] == source]
        for path in paths:
            while (node := int(self.graph.head[path[-1]])) != target:
                path.append(onward[node])
        return paths

    def _avoiding_groups(self, source: int, target: int, ignored: frozenset[str]) -> list[Path]:
        """A variable for each arc of each path, and one that gives each group to one of them."""
        from scipy import optimize, sparse

        graph, arcs, nodes = self.graph, len(self._tails), len(self.node_groups)
        every, ones = np.arange(arcs), np.ones(arcs)
        leaving = sparse.csr_array((ones, (self._tails, every)), (nodes, arcs))
        entering = sparse.csr_array((ones, (graph.head.astype(np.int64), every)), (nodes, arcs))
        on_link = sparse.csr_array((ones, (graph.direction.astype(np.int64) // 2, every)))
        held = [
            (arc, name) for arc in range(arcs) for name in sorted(self._arc_groups[arc] - ignored)
        ]
        rows, ones = np.arange(len(held)), np.ones(len(held))
        in_group = sparse.csr_array((ones, (rows, [arc for arc, _ in held])), (len(held), arcs))
        numbers = np.unique([name for _, name in held], return_inverse=True)[1]
        owner = sparse.csr_array((ones, (rows, numbers)))
        supply, passing = np.zeros(nodes), np.ones(nodes)
        supply[[source, target]], passing[[source, target]] = (1, -1), (0, 2)
        matrix = sparse.block_array(
            [
                [leaving - entering, None, None],
                [None, leaving - entering, None],
                [entering, entering, None],
                [on_link, on_link, None],
                [in_group, None, -owner],
                [None, in_group, owner],
            ]
        )
        most = np.concatenate([supply, supply, passing, np.ones(arcs // 2), 0 * ones, ones])
        least = np.append([supply, supply], np.full(len(most) - 2 * nodes, -np.inf))
        cost = np.append(np.tile(graph.weight / graph.weight.min(), 2), np.zeros(owner.shape[1]))
        found = optimize.milp(
            cost,
            integrality=np.ones(len(cost), np.int64),
            bounds=optimize.Bounds(0, 1),
            constraints=optimize.LinearConstraint(matrix, least, most),
            options={"mip_rel_gap": 0},
        )
        if found.status == _INFEASIBLE:
            return []
        if found.x is None or not found.success:
            raise InputError(
                f"The solver failed to find a protected pair of paths: {found.message}"
            )
        chosen = found.x[: 2 * arcs].reshape(2, arcs) > 0.5
        return [self._walks(np.flatnonzero(own).tolist(), source, target)[0] for own in chosen]
