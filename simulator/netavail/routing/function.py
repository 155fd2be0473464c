"""The user's own routing algorithm: a Python function of the surviving graph and the demands."""

import inspect
import math
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

from netavail.model.classes import Demand
from netavail.model.elements import Node, directed_values, given_attributes
from netavail.model.errors import InputError, counted, listing
from netavail.model.tolerance import TOLERANCE
from netavail.routing.next_hops import NextHop
from netavail.routing.paths import PathFinder, Paths, State

# The function need not be safe on threads. Under the GIL, taking turns costs it next to nothing.
_TURN = threading.RLock()

_Arcs = dict[tuple[str, str], int]


@dataclass(frozen=True, eq=False)
class FunctionFinder(PathFinder):
    """Between two nodes, a path takes the link of least weight, and of those the first listed."""

    function: Callable[..., Any]
    nodes: Sequence[Node]
    hops: Sequence[NextHop]

    def __post_init__(self) -> None:
        try:
            signature = inspect.signature(self.function, follow_wrapped=False)
        except ValueError:  # a compiled function need not have one
            return
        try:
            signature.bind("graph", "demands")
        except TypeError:
            raise InputError(
                f"The routing function takes ({', '.join(signature.parameters)}), but is called "
                "as function(graph, demands). It gets all the demands at once, and returns a list "
                "with a path for each."
            ) from None

    def effort(self, demands: int, links: int) -> int:
        return 30_000 * demands + 5_000 * links

    def find(self, state: State) -> Paths:
        names = [node.name for node in self.nodes]
        rows = zip(*(column.tolist() for column in state.demands), strict=True)
        asked = [
            (number, Demand(names[source], names[target], traffic))
            for number, (source, target, traffic) in enumerate(rows)
            if state.nodes_up[source] and state.nodes_up[target]
        ]
        graph, arcs = self._graph(state)
        answers = self._ask(graph, [demand for _, demand in asked], state)
        paths = [
            (number, share, path)
            for (number, demand), answer in zip(asked, answers, strict=True)
            for path, share in self._read(demand, answer, arcs, state)
        ]
        return Paths(
            demand=np.array([number for number, _, _ in paths], np.int64),
            share=np.array([share for _, share, _ in paths], np.float64),
            length=np.array([len(path) for *_, path in paths], np.int64),
            arcs=np.array([arc for *_, path in paths for arc in path], np.int64),
            follows_ecmp=np.zeros(len(state.demands.source), np.bool_),
        )

    def _ask(self, graph: "nx.MultiGraph[str]", demands: list[Demand], state: State) -> list[Any]:
        """The function's answers, one for each demand."""
        count = len(demands)
        try:
            with _TURN:
                answers = self.function(graph, demands)
                answers = list(answers) if _is_list(answers) else answers
        except Exception as error:
            error.add_note(f"The routing function was called with {self._describe(state)}.")
            if isinstance(error, nx.NetworkXNoPath):
                error.add_note("For a demand that has no path, it must give None.")
            elif isinstance(error, KeyError | nx.NodeNotFound):
                error.add_note("Its graph holds only what is up, and names nodes by strings.")
            raise
        if isinstance(answers, Mapping):
            raise InputError(
                "The routing function returned a mapping. It must return a list in the order of "
                "the demands, such as [paths.get(demand) for demand in demands]."
            )
        if not isinstance(answers, list) or len(answers) != count:
            found = (
                counted(len(answers), "answer") if isinstance(answers, list) else f"{answers!r:.60}"
            )
            raise InputError(
                f"The routing function returned {found} for {counted(count, 'demand')}. It "
                "must return a list with an answer for each, in their order."
            )
        return answers

    def _describe(self, state: State) -> str:
        down = [hop.label for hop, c in zip(self.hops, state.capacity, strict=True) if not c[0]]
        return f"{listing(down)} down" if down else "everything up"

    def _graph(self, state: State) -> tuple["nx.MultiGraph[str]", _Arcs]:
        graph: nx.MultiGraph[str] = nx.MultiGraph()
        for node, is_up in zip(self.nodes, state.nodes_up, strict=True):
            if is_up:
                graph.add_node(node.name, **given_attributes(node))
        weights, capacity, arcs = state.weights.tolist(), state.capacity.tolist(), _Arcs()
        for number, hop in enumerate(self.hops):
            if not capacity[number][0]:
                continue
            ends = (hop.link.source, hop.link.target)
            values = given_attributes(hop.link) | {"name": hop.label, "source": ends[0]}
            values |= directed_values("capacity", *capacity[number])
            values |= directed_values("weight", *weights[number])
            graph.add_edge(*ends, **{key: v for key, v in values.items() if v is not None})
            for way, pair in enumerate((ends, ends[::-1])):
                best = arcs.setdefault(pair, 2 * number + way)
                if weights[number][way] < weights[best // 2][best % 2]:
                    arcs[pair] = 2 * number + way
        return graph, arcs

    def _read(
        self, demand: Demand, answer: Any, arcs: _Arcs, state: State
    ) -> list[tuple[list[int], float]]:
        def refusal(fault: str) -> InputError:
            return InputError(
                f"With {self._describe(state)}, the routing function gave the demand from "
                f"{demand.source} to {demand.target} {fault}."
            )

        if answer is None:
            return []
        parts = list(answer) if _is_list(answer) else []
        if parts and not _is_list(parts[0]):
            parts = [(parts, 1.0)]
        if not parts or not all(map(_is_weighted_path, parts)):
            raise refusal(
                f"{answer!r:.60}, which is not a list of nodes, or of (nodes, share), or None"
            )
        shares = [float(share) for _, share in parts]
        if min(shares) < 0 or not abs(math.fsum(shares) - 1) <= TOLERANCE:
            shown = listing(f"{share:.10g}" for share in shares)
            raise refusal(f"the shares {shown}; they must be 0 or more, and add up to 1")
        found = []
        for (nodes, _), share in zip(parts, shares, strict=True):
            path = [str(node) for node in nodes]
            if path[:1] + path[-1:] != [demand.source, demand.target]:
                raise refusal(f"the path {path}, which does not run between those")
            if gaps := [hop for hop in pairwise(path) if hop not in arcs]:
                raise refusal(
                    f"the path {path}, but no link that is up joins {' and '.join(gaps[0])}"
                )
            found.append(([arcs[hop] for hop in pairwise(path)], share))
        return [(path, share) for path, share in found if share]


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)


def _is_weighted_path(part: Any) -> bool:
    is_pair = isinstance(part, tuple | list) and len(part) == 2
    return is_pair and _is_list(part[0]) and isinstance(part[1], Real)
