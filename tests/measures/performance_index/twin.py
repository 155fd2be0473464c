"""Random small scenarios, and their capacity found the slow and obvious way."""

from collections import defaultdict
from fractions import Fraction
from itertools import product
from math import prod

import networkx as nx
import numpy as np
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from netavail.formats.read import read_network
from netavail.model.elements import Group, Link, Node
from netavail.model.network import Network
from netavail.model.scenario import Scenario

SOURCE, TARGET = "0", "1"
CAPACITIES = [1, 2, 3, 5, 10, 0.1, 0.2, 0.3, 2.5, 155.52]
CHANCES = [0.9, 0.5, 0.75, 0.999999, 0.01, 0.0]


def examples(count):
    return settings(
        max_examples=count,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def random_scenario(seed, most_failing=6, most_nodes=6, most_links=10):
    """A multigraph that joins nodes 0 and 1, with uneven links, failing nodes and groups."""
    rng = np.random.default_rng(seed)
    count = int(rng.integers(2, most_nodes + 1))
    spine = [0, *(2 + rng.permutation(count - 2)[: rng.integers(count - 1)]), 1]
    ends = [spine[at : at + 2] for at in range(len(spine) - 1)]
    ends += [rng.choice(count, 2, replace=False) for _ in range(rng.integers(most_links))]
    ends = ends[:most_links]
    failing = rng.permutation([*range(len(ends) + count + 2)])[:most_failing].tolist()
    chances = (rng.choice(CHANCES) if at in failing else 1 for at in range(len(ends) + count + 2))

    def groups(share):
        return tuple(name for name in "gh" if rng.random() < share)

    links = tuple(
        Link(
            *pair,
            capacity=rng.choice(CAPACITIES),
            reverse_capacity=rng.choice(CAPACITIES) if rng.random() < 0.4 else None,
            reliability=next(chances),
            groups=groups(0.2),
        )
        for pair in ends
    )
    nodes = tuple(Node(n, reliability=next(chances), groups=groups(0.1)) for n in range(count))
    risks = tuple(Group(name, reliability=next(chances)) for name in "gh")
    return Scenario(Network(links, node_data=nodes, groups=risks))


def scenarios(**sizes):
    return st.integers(0, 10**6).map(lambda seed: random_scenario(seed, **sizes))


def unequal(name, reliability):
    """A generated or catalogue network with seeded unequal capacities."""
    network = read_network(name)
    capacity = np.random.default_rng(1).integers(10, 100, len(network.links)).tolist()
    return Scenario(network, reliability=reliability, capacity=capacity)


def max_flow(scenario, down=()):
    """The exact maximum flow from node 0 to node 1 with these components down."""
    network = scenario.network
    failed = [scenario.components.records[component] for component in down]
    groups = {record.name for record in failed if isinstance(record, Group)}
    nodes = {record.name for record in failed if isinstance(record, Node)}
    nodes |= {node.name for node in network.node_data if groups & set(node.groups)}
    room = defaultdict(Fraction)
    for position, link in enumerate(network.links):
        if position in down or groups & set(link.groups) or nodes & {link.source, link.target}:
            continue
        room[link.source, link.target] += Fraction(str(link.capacity))
        room[link.target, link.source] += Fraction(str(link.reverse_capacity or link.capacity))
    graph = nx.DiGraph((*arc, {"capacity": amount}) for arc, amount in room.items())
    graph.add_nodes_from([SOURCE, TARGET])
    return nx.maximum_flow_value(graph, SOURCE, TARGET, flow_func=nx.flow.edmonds_karp)


def distribution(scenario):
    """Each capacity's exact chance, from the highest capacity down."""
    failing = scenario.chances.failing.tolist()
    up = [Fraction(str(scenario.chances.up[component])) for component in failing]
    found = defaultdict(Fraction)
    for state in product((False, True), repeat=len(failing)):
        if chance := prod(1 - p if is_down else p for p, is_down in zip(up, state, strict=True)):
            down = [component for component, is_down in zip(failing, state, strict=True) if is_down]
            found[max_flow(scenario, down)] += chance
    return dict(sorted(found.items(), reverse=True))
