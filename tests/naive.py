"""The model again, slowly and in exact fractions: the twin that the kernels are held to."""

import itertools
import math
from fractions import Fraction
from typing import NamedTuple

import networkx as nx
import numpy as np


class Judged(NamedTuple):
    verdict: str
    delay: float | None
    loads: np.ndarray
    lost: float
    unserved: set


def dead_links(scenario, down):
    network, names = scenario.network, scenario.components.names
    failed = {names[component] for component in down}

    def is_hit(record, name):
        return name in failed or any(f"group {group}" in failed for group in record.groups)

    dead_nodes = {node.name for node in network.node_data if is_hit(node, f"node {node.name}")}
    return {
        i
        for i, link in enumerate(network.links)
        if is_hit(link, names[i]) or {link.source, link.target} & dead_nodes
    }


def route(scenario, down):
    """Each demand's flow by (link, direction), or None if it has no path; and the distances."""
    network, dead = scenario.network, dead_links(scenario, down)
    size = len(network.nodes)
    arcs = []
    for i, ((u, v), link) in enumerate(zip(network.ends.tolist(), network.links, strict=True)):
        if i not in dead:
            arcs.append((u, v, i, 0, Fraction(str(link.weight or 1))))
            arcs.append((v, u, i, 1, Fraction(str(link.reverse_weight or link.weight or 1))))
    far = [[0 if u == v else math.inf for v in range(size)] for u in range(size)]
    graph = nx.MultiDiGraph((u, v, {"weight": weight}) for u, v, _, _, weight in arcs)
    for u, lengths in nx.all_pairs_dijkstra_path_length(graph):
        for v, length in lengths.items():
            far[u][v] = length

    def send(node, target, amount, flow):
        ways = sorted(
            a for a in arcs if a[0] == node and a[4] + far[a[1]][target] == far[node][target]
        )
        ways = ways if scenario.routing == "ecmp" else ways[:1]
        for _, head, link, direction, _ in ways:
            flow[link, direction] = flow.get((link, direction), 0) + amount / len(ways)
            send(head, target, amount / len(ways), flow)
        return flow

    matrix = scenario.demand.matrix
    flows = {
        (s, t): None if far[s][t] == math.inf else send(s, t, Fraction(matrix[s, t]), {})
        for s, t in np.argwhere(matrix).tolist()
    }
    return flows, far


def _loads(scenario, flows):
    loads = np.full((len(scenario.network.links), 2), Fraction(0))
    for flow in filter(None, flows.values()):
        for arc, amount in flow.items():
            loads[arc] += amount
    return loads, loads if scenario.duplex else loads + loads[:, ::-1]


class Judge:
    """For scenarios with one capacity or none, and bare units."""

    def __init__(self, scenario):
        self.scenario = scenario
        intact = _loads(scenario, route(scenario, ())[0])[1]
        self.capacity = Fraction(scenario.capacity or 3 * intact.max())
        self.t_max = math.inf
        self.t_max = scenario.t_max or 2 * self(()).delay

    def __call__(self, down):
        scenario, matrix = self.scenario, self.scenario.demand.matrix
        flows, far = route(scenario, down)
        loads, channels = _loads(scenario, flows)
        full = channels >= self.capacity
        unserved = {pair for pair, flow in flows.items() if not flow or any(full[a] for a in flow)}
        lost = sum(matrix[pair] for pair, flow in flows.items() if flow is None)
        verdict, delay = "overloaded", None
        if lost or (scenario.connect == "all" and math.inf in far[0]):
            verdict = "disconnected"
        elif not full.any():
            queues = channels.ravel() if scenario.duplex else channels[:, 0]
            total = sum(load / (self.capacity - load) for load in queues)
            if scenario.propagation:
                total += (loads.sum(axis=1) * scenario.network.lengths_km).sum() * 5e-6
            delay = float(total / matrix.sum())
            verdict = "delay_exceeded" if delay > self.t_max * (1 + 1e-9) else "ok"
        return Judged(verdict, delay, loads.astype(float), lost, unserved)


def subsets(members):
    return [
        frozenset(s) for k in range(len(members) + 1) for s in itertools.combinations(members, k)
    ]


def lifetime(scenario):
    """The mean time and the cause shares, from every pair of states."""
    judge, chances = Judge(scenario), scenario.chances
    failing = chances.failing.tolist()
    states = subsets(failing)
    verdict = {state: judge(state).verdict for state in states}
    arrivals = dict.fromkeys(states, 0.0) | {frozenset(): 1.0}
    causes = dict.fromkeys(("disconnected", "overloaded", "delay_exceeded", "censored"), 0.0)
    steps = 0.0
    for state in states:
        alive = [c for c in failing if c not in state]
        if verdict[state] != "ok" or not alive:
            causes[verdict[state].replace("ok", "censored")] += arrivals[state]
            continue
        visits = arrivals[state] / (1 - math.prod(chances.up[c] for c in alive))
        steps += visits
        for more in subsets(alive)[1:]:
            chance = math.prod(chances.down[c] if c in more else chances.up[c] for c in alive)
            arrivals[state | more] += visits * chance
    return math.inf if causes["censored"] else steps - 1, causes


def availability(scenario):
    """Unavailability, outages an hour, mean time to failure, lost share and each demand's share."""
    judge, repairs = Judge(scenario), scenario.repairs
    failing = repairs.failing.tolist()
    states = subsets(failing)
    judged = {state: judge(state) for state in states}
    working = [state for state in states if judged[state].verdict == "ok"]
    down = outages = lost = 0.0
    demands = dict.fromkeys(map(tuple, np.argwhere(scenario.demand.matrix).tolist()), 0.0)
    generator = np.zeros((len(working), len(working)))
    for state in states:
        chance = math.prod(repairs.down[c] if c in state else 1 - repairs.down[c] for c in failing)
        lost += chance * judged[state].lost / scenario.demand.matrix.sum()
        for pair in judged[state].unserved:
            demands[pair] += chance
        if state not in working:
            down += chance
            continue
        for c in failing:
            rate, row = 1 / (repairs.mttr if c in state else repairs.mttf)[c], working.index(state)
            generator[row, row] += rate
            if state ^ {c} in working:
                generator[row, working.index(state ^ {c})] -= rate
            else:
                outages += chance * rate
    first = np.linalg.solve(generator, np.ones(len(working)))[0] if down else math.inf
    return down, outages, first, lost, demands
