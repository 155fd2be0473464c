"""Which exact method takes each piece of a graph, and at what cost."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import networkx as nx

from netavail.measures.reliability.distances import Neighbours, neighbours_of
from netavail.measures.reliability.exact.blocks import take_apart
from netavail.measures.reliability.exact.budget import STATE_BYTES, Budget, OverBudget
from netavail.measures.reliability.exact.frontier import frontier_seconds, solve_frontier
from netavail.measures.reliability.exact.graph import Graph, Part, groups_in, in_series
from netavail.measures.reliability.exact.order import MAX_RIM, search_order
from netavail.measures.reliability.exact.steps import Step, steps_for
from netavail.measures.reliability.exact.subsets import solve_subsets, subsets_cost

TOO_WIDE = f"would need a frontier of more than {MAX_RIM} nodes, and memory past any limit"

_BEAM_WIDTHS = (4, 32, 256, 2048)
_SEARCH_SECONDS = 1e-6  # for one set of the beam at one level
_MOST_SEARCH_SECONDS = 1.5
_FEW_STATES = 20_000
_BELL_EXPONENT = 0.28  # at the widths that matter, Bell numbers are Catalan numbers to the 1.28


@dataclass(frozen=True)
class Task:
    """One piece, and the method that solves it."""

    method: str
    memory: float
    seconds: float
    solve: Callable[[Budget], Part]


@dataclass(frozen=True)
class Plan:
    factor: Part
    tasks: tuple[Task, ...]

    @property
    def seconds(self) -> float:
        return sum(task.seconds for task in self.tasks)

    @property
    def memory(self) -> float:
        return max((task.memory for task in self.tasks), default=0)

    def method(self, otherwise: str) -> str:
        """The method of the hardest piece, if the reductions left any."""
        return max(self.tasks, key=lambda task: task.seconds).method if self.tasks else otherwise

    def solve(self, budget: Budget) -> Part:
        found = self.factor
        # The hardest goes first, so that a refusal comes early.
        for task in sorted(self.tasks, key=lambda task: -task.seconds):
            if math.isfinite(task.memory):  # halved: only a clear excess is refused untried
                budget.check(task.memory / 2, task.seconds / 2)
            found = in_series(found, task.solve(budget))
        return found


def plan_for(graph: Graph, methods: tuple[str, ...], budget: Budget) -> Plan:
    """Reduce the graph, and give each piece the quickest of `methods` that fits in memory."""
    factor, pieces = take_apart(graph)
    return Plan(factor, tuple(_best_task(piece, methods, budget) for piece in pieces))


def best_steps(graph: Graph, rival_seconds: float = math.inf) -> list[Step] | None:
    """Search for an order, with wider beams for as long as the solve is worth it."""
    nodes, best, seconds = list(graph.nodes), None, math.inf
    for neighbours in _shapes(graph):
        levels = 0
        for width in _BEAM_WIDTHS:
            worth = min(seconds / 4, rival_seconds / 4, _MOST_SEARCH_SECONDS)
            if width * levels * _SEARCH_SECONDS + (1e-3 if levels else 0) > worth:
                break
            order, levels = search_order(neighbours, width)
            steps = order and steps_for(graph, [nodes[i] for i in order if i < len(nodes)])
            if steps and frontier_seconds(steps) < seconds:
                best, seconds = steps, frontier_seconds(steps)
    return best


def _refuse_width(_: Budget) -> Part:
    raise OverBudget(TOO_WIDE)


def _shapes(graph: Graph) -> Iterator[Neighbours]:
    """The graph; then with a node for each group, which draws its members together in an order."""
    place = {node: position for position, node in enumerate(graph.nodes)}
    pairs = [(place[a], place[b]) for a, b, _ in graph.links]
    yield neighbours_of(len(place), pairs)
    if hubs := {group: len(place) + i for i, group in enumerate(sorted(groups_in(graph)))}:
        members = [*graph.nodes.items(), *((a, part) for a, _, part in graph.links)]
        pairs += [(place[node], hubs[group]) for node, part in members for group in part.groups]
        yield neighbours_of(len(place) + len(hubs), pairs)


def _best_task(graph: Graph, methods: tuple[str, ...], budget: Budget) -> Task:
    tasks, rival = [], math.inf
    if "subsets" in methods:
        tasks.append(Task("subsets", *subsets_cost(graph), partial(solve_subsets, graph)))
        rival = tasks[0].seconds if tasks[0].memory <= budget.memory else math.inf
    if "frontier" in methods:
        tasks.insert(0, _frontier_task(graph, rival))
    return min(tasks, key=lambda task: (not budget.allows(task.memory, task.seconds), task.seconds))


def _frontier_task(graph: Graph, rival_seconds: float) -> Task:
    steps = best_steps(graph, rival_seconds)
    if steps is None:
        return Task("frontier", math.inf, math.inf, _refuse_width)
    peak = max(step.states for step in steps)
    excess = peak ** (_BELL_EXPONENT * _crowding(graph)) if peak > _FEW_STATES else 1
    memory, seconds = excess * peak * STATE_BYTES, excess * frontier_seconds(steps)
    return Task("frontier", memory, seconds, partial(solve_frontier, steps))


def _crowding(graph: Graph) -> float:
    """0 for a planar graph, whose states the steps count well; up to 1 for a dense one."""
    if nx.is_planar(nx.Graph(link[:2] for link in graph.links)):
        return 0
    return min(1, len(graph.links) / len(graph.nodes) / 4)
