"""The exact methods against a naive twin, and against each other where it is too slow."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

from netavail.measures.reliability.check import holds
from netavail.measures.reliability.distances import neighbours_of
from netavail.measures.reliability.exact.budget import Budget
from netavail.measures.reliability.exact.frontier import solve_frontier
from netavail.measures.reliability.exact.graph import graph_of
from netavail.measures.reliability.exact.order import search_order
from netavail.measures.reliability.exact.steps import steps_for
from netavail.measures.reliability.problem import pose
from netavail.measures.reliability.reliability import reliability
from netavail.model.elements import Group, Link, Node
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from tests.measures.reliability.naive import (
    cases,
    figures,
    naive_holds,
    naive_reliability,
    named,
    quick,
)


def same(expected):
    return pytest.approx(expected, rel=1e-11, abs=0)


def bare_frontier(scenario, terminals=None, criterion="connected"):
    """With no reductions, and in the nodes' own order."""
    graph = graph_of(pose(scenario, terminals, criterion), scenario.chances)
    return solve_frontier(steps_for(graph, list(graph.nodes)), Budget())[:2]


def random_case(seed):
    """Larger than the twin can take: blocks in a row, chains, parallels and shared risks."""
    rng = random.Random(seed)
    pairs, size = [], 1
    for _ in range(rng.randint(1, 3)):
        block = [rng.randrange(size), *range(size, size := size + rng.randint(1, 4))]
        pairs += [(a, b) for a in block for b in block if a < b and rng.random() < 0.9]
    pairs += rng.choices(pairs, k=2) if pairs else []
    groups = [Group(name, reliability=rng.random()) for name in "abc"[: rng.randint(0, 3)]]

    def failing(perfect):
        chance = 1 if rng.random() < perfect else rng.uniform(0.5, 1)
        return {"reliability": chance, "groups": [g.name for g in groups if rng.random() < 0.12]}

    network = Network(
        [Link(a, b, **failing(0.05)) for a, b in pairs],
        node_data=[Node(node, **failing(0.6)) for node in range(size)],
        groups=groups,
    )
    terminals = rng.sample(range(size), rng.randint(2, min(4, size)))
    return Scenario(network), [{}, {"criterion": "survivors"}, {"terminals": terminals}][seed % 3]


@quick(200)
@given(cases())
def test_every_exact_method_matches_the_twin(case):
    scenario, keywords = case
    expected = naive_reliability(scenario, **keywords)
    for method in ("enumeration", "frontier", "subsets"):
        assert figures(reliability(scenario, method=method, **keywords)) == same(expected), method
    assert bare_frontier(scenario, **keywords) == same(expected)


def test_exact_methods_agree_on_larger_networks():
    for seed in range(450):
        scenario, keywords = random_case(seed)
        expected = bare_frontier(scenario, **keywords)
        is_small = len(scenario.chances.failing) <= 20
        for method in ("frontier", "subsets", *["enumeration"] * is_small):
            found = figures(reliability(scenario, method=method, **keywords))
            assert found == same(expected), (seed, method)


@quick(60)
@given(cases(nodes=12, links=70, groups=3))
def test_holds_matches_the_twin(case):
    scenario, keywords = case
    down = np.random.default_rng(0).random((70, len(scenario.components))) < 0.1
    expected = [naive_holds(scenario, state, **keywords) for state in down]
    assert holds(scenario, down, **keywords).tolist() == expected


def test_dense_graph_by_frontier_and_by_subsets():
    scenario = named("complete:9", np.linspace(0.1, 0.9, 36), node_reliability=0.9)
    for keywords in ({}, {"terminals": (2, 5)}, {"criterion": "survivors"}):
        expected = figures(reliability(scenario, method="subsets", **keywords))
        assert figures(reliability(scenario, method="frontier", **keywords)) == same(expected)


def test_frontier_uses_all_its_slots():
    """In its own order, this graph of 15 hubs and 2 spokes needs 16 slots."""
    links = [Link(hub, 15, reliability=1 if hub % 5 else 0.5) for hub in range(15)]
    links += [Link(hub, 16, reliability=1 if hub % 7 else 0.25) for hub in range(15)]
    scenario = Scenario(Network(links))
    assert bare_frontier(scenario) == same(figures(reliability(scenario, method="enumeration")))


def test_more_groups_than_a_word_has_bits():
    """Each span of a ladder lies in a duct, so the ladder is joined only if every duct is up."""
    ladder = named("grid:2x100", 0.9)
    spans = [
        [min(a % 100, b % 100)] if abs(a - b) == 1 else [] for a, b in ladder.network.ends.tolist()
    ]
    links = [replace(k, groups=s) for k, s in zip(ladder.network.links, spans, strict=True)]
    ducted = Scenario(Network(links), reliability=0.9, group_reliability=0.99)
    expected = reliability(ladder).reliability.value * 0.99**99
    assert reliability(ducted, method="frontier").reliability.value == same(expected)


def test_long_networks_need_no_recursion():
    found = reliability(named("cycle:5000", 0.9999)).reliability.value
    assert found == pytest.approx(0.9999**5000 + 5000 * 0.9999**4999 * 1e-4, rel=1e-10)


@pytest.mark.parametrize(
    ("graph", "widest"),
    [
        (nx.grid_2d_graph(6, 20), 6),
        (nx.wheel_graph(100), 5),
        (nx.disjoint_union(nx.cycle_graph(40), nx.empty_graph(40)), 2),
    ],
)
def test_order_is_narrow_however_the_nodes_are_numbered(graph, widest):
    numbers = random.Random(1).sample(range(len(graph)), len(graph))
    graph = nx.relabel_nodes(graph, dict(zip(graph, numbers, strict=True)))
    order = search_order(neighbours_of(len(graph), graph.edges), 32).nodes
    assert sorted(order) == sorted(graph)
    assert max(len(nx.node_boundary(graph, order[i:])) for i in range(len(order))) <= widest
