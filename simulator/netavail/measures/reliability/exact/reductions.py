"""Series, parallel and pendant reductions (Satyanarayana and Wood, 1985).

Each takes the graph to a smaller one, and what had to be up for that into a factor.
"""

from collections.abc import Iterable

from netavail.measures.reliability.exact.graph import PERFECT, Graph, Part, in_parallel, in_series


def reduced(graph: Graph, more_terminals: Iterable[int] = ()) -> tuple[Part, Graph]:
    """A factor and a graph that are independent, and in series are as reliable as this graph.

    In the new graph, terminals never fail.
    """
    work = _Reduction(graph)
    if graph.terminals is not None:
        for node in sorted({*graph.terminals, *more_terminals}):
            work.make_terminal(node)
        work.run()
    return work.factor, work.graph(has_terminals=graph.terminals is not None)


class _Reduction:
    def __init__(self, graph: Graph) -> None:
        self.factor = PERFECT
        self._nodes = dict(graph.nodes)
        self._groups = dict(graph.groups)  # those not yet known to be up
        self._terminals: set[int] = set()
        self._waiting = list(graph.nodes)
        # Both ends share one list of the links between them.
        self._links: dict[int, dict[int, list[Part]]] = {node: {} for node in graph.nodes}
        for a, b, part in graph.links:
            self._add_link(a, b, part)

    def make_terminal(self, node: int) -> None:
        if node not in self._terminals:
            self._terminals.add(node)
            self._require(self._nodes[node])
            self._nodes[node] = PERFECT
            self._waiting += self._links[node]

    def run(self) -> None:
        while self._waiting and len(self._terminals) > 1:
            node = self._waiting.pop()
            if node in self._links and len(self._links[node]) <= 2 and self._bypass(node):
                self._remove(node)

    def graph(self, *, has_terminals: bool) -> Graph:
        links = [
            (a, b, self._current(part))
            for a, others in self._links.items()
            for b, parts in others.items()
            if a < b
            for part in parts
        ]
        nodes = {node: self._current(part) for node, part in self._nodes.items()}
        terminals = frozenset(self._terminals) if has_terminals else None
        return Graph(nodes, links, self._groups, terminals)

    def _bypass(self, node: int) -> bool:
        """Make a node with at most two neighbours needless, if that can be done."""
        others, is_terminal = self._links[node], node in self._terminals
        if len(others) < 2 and not is_terminal:
            return True
        links = [(other, self._current(part)) for other in others for part in others[other]]
        if len(links) == 1:
            self._require(links[0][1])
            self.make_terminal(links[0][0])
            return True
        if not len(links) == len(others) == 2:
            return False
        (a, first), (b, second) = links
        if not is_terminal:
            self._add_link(a, b, in_series(in_series(first, self._nodes[node]), second))
            return True
        if first.groups or second.groups or not self._terminals.issuperset(others):
            return False
        # The node needs one of its links; given that, it joins its neighbours if it has both.
        either = in_parallel(first, second)
        self._require(either)
        just_one = first.up * second.down + first.down * second.up
        self._add_link(a, b, Part(first.up * second.up / either.up, just_one / either.up))
        return True

    def _add_link(self, a: int, b: int, part: Part) -> None:
        if not part.up:
            return
        parts = self._links[b][a] = self._links[a].setdefault(b, [])
        part = self._current(part)
        for place, other in enumerate(parts):
            if self._current(other).groups == part.groups:
                parts[place] = in_parallel(part, other)
                return
        parts.append(part)

    def _remove(self, node: int) -> None:
        for other in self._links.pop(node):
            del self._links[other][node]
            self._waiting.append(other)
        del self._nodes[node]
        self._terminals.discard(node)

    def _require(self, part: Part) -> None:
        if part.can_fail:
            self.factor = in_series(self.factor, Part(part.up, part.down))
            for group in sorted(part.groups):
                self.factor = in_series(self.factor, self._groups.pop(group, PERFECT))

    def _current(self, part: Part) -> Part:
        """The part without the groups that are known to be up."""
        if not part.groups:
            return part
        return part._replace(groups=frozenset(g for g in part.groups if g in self._groups))
