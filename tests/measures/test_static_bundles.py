"""Bundles, min_links and sites in the static measures, against a twin that lists every state."""

import math
from itertools import product

import networkx as nx
import pytest

import netavail
from netavail import InputError, LimitError, Link, Network, Scenario, performance_index, reliability
from tests.measures.bundled import random_backbone
from tests.measures.reliability.naive import is_near

ASKED = [
    {},
    {"criterion": "survivors"},
    {"terminals": ["0", "2", "3"]},
    {"terminals": ["West", "East"]},
    {"terminals": ["3", "West"]},
]


def states(case):
    """Each state's chance, the names of what is down, and the graph that is left."""
    network, chances, names = case.network, case.chances, case.components.names
    held = {names[component] for component in case.failed_components}
    for bits in product((False, True), repeat=len(chances.failing)):
        drawn = list(zip(chances.failing.tolist(), bits, strict=True))
        own = {names[c] for c, is_down in drawn if is_down}
        down = own | held

        def is_up(record, name, down=down):
            return down.isdisjoint([name, *(f"group {group}" for group in record.groups)])

        graph = nx.DiGraph()
        graph.add_nodes_from(n.name for n in network.node_data if is_up(n, f"node {n.name}"))
        hops = {}
        for link, name in zip(network.links, names, strict=False):
            hop = "/".join([*sorted([link.source, link.target]), link.bundle])
            if is_up(link, name) and hop not in down and {link.source, link.target} <= set(graph):
                hops.setdefault(hop, []).append(link)
        for link in (k for up in hops.values() if len(up) >= up[0].min_links for k in up):
            for a, b in ((link.source, link.target), (link.target, link.source)):
                before = graph.get_edge_data(a, b, {"capacity": 0})["capacity"]
                graph.add_edge(a, b, capacity=before + link.capacity)
        yield math.prod((chances.down if bit else chances.up)[c] for c, bit in drawn), own, graph


def nodes_of(case, place):
    return {node.name for node in case.network.node_data if place in (node.name, node.site)}


def holds(case, graph, terminals=None, criterion="connected"):
    needed = set(graph) if criterion == "survivors" else terminals or case.network.nodes
    parts = nx.weakly_connected_components(graph)
    return any(all(part & nodes_of(case, place) for place in needed) for part in parts)


def flow(case, graph, source, target):
    graph = graph.copy()
    graph.add_edges_from(("in", node) for node in nodes_of(case, source))
    graph.add_edges_from((node, "out") for node in nodes_of(case, target))
    return nx.maximum_flow_value(graph, "in", "out")


def small_case(seed):
    case = random_backbone(seed, most_failing=7)
    return case.with_failed(f"CID-{seed % 3}") if seed % 4 == 3 else case


@pytest.mark.parametrize("seed", range(25))
def test_every_method_of_reliability_matches_the_twin(seed):
    case = small_case(seed)
    listed = list(states(case))
    for asked in ASKED:
        truth = sum(chance for chance, _, graph in listed if not holds(case, graph, **asked))
        for method in ("enumeration", "frontier", "subsets"):
            found = reliability(case, method=method, **asked)
            assert found.unreliability.value == pytest.approx(truth, rel=1e-9), (method, asked)
        for method in ("monte-carlo", "rare-event"):
            found = reliability(case, method=method, trials=2000, seed=seed, **asked)
            assert is_near(found.unreliability, truth), (method, asked)


@pytest.mark.parametrize("seed", range(25))
def test_every_method_of_the_index_matches_the_twin(seed):
    case = small_case(seed)
    source, target = [("West", "East"), ("0", "3"), ("2", "West")][seed % 3]
    truth = sum(chance * flow(case, graph, source, target) for chance, _, graph in states(case))
    ends = {"source": source, "target": target}
    for method in ("enumeration", "exact"):
        found = performance_index(case, method=method, **ends)
        assert found.expected_capacity.value == pytest.approx(truth, rel=1e-9)
    found = performance_index(case, method="monte-carlo", trials=2000, seed=seed, **ends)
    assert is_near(found.expected_capacity, truth)
    assert (found.source, found.target) == (source, target)


@pytest.mark.parametrize("seed", range(6))
def test_service_is_the_sum_over_the_states_that_evaluate_finds_ok(seed):
    case = random_backbone(seed, most_failing=5)
    listed = [(p, netavail.evaluate(case, fail=sorted(down))) for p, down, _ in states(case)]
    truth = sum(chance for chance, found in listed if found.verdict != "ok")
    for method in ("exact", "rare-event", "monte-carlo"):
        found = reliability(case, criterion="service", method=method, trials=2000, seed=1)
        assert is_near(found.unreliability, truth)


def lag(members, least, ducts=1, **options):
    links = [
        Link("A", "B", bundle="ae1", min_links=least, capacity=10, groups=[f"duct{k % ducts}"])
        for k in range(members)
    ]
    return Scenario(Network(links), reliability=[0.99] * members, **options)


def fewer_than(least, members):
    return sum(math.comb(members, k) * 0.99**k * 0.01 ** (members - k) for k in range(least))


def test_a_large_quorum_folds_into_one_link():
    case, truth = lag(70, 60), fewer_than(60, 70)
    assert reliability(case, method="frontier").unreliability.value == pytest.approx(truth)


def test_a_rare_loss_of_quorum_is_left_to_strata():
    found = reliability(lag(30, 25), method="rare-event", trials=2000, seed=1)
    assert "strata" in found.assumptions
    assert is_near(found.unreliability, fewer_than(25, 30))


def test_what_a_method_cannot_take_is_refused_and_the_advice_works():
    tangled = lag(16, 8, ducts=2, group_reliability=0.9)
    with pytest.raises(LimitError, match=r"min_links.*method='enumeration'"):
        reliability(tangled, method="frontier")
    assert reliability(tangled).method == "enumeration"
    ends = {"source": "A", "target": "B"}
    with pytest.raises(LimitError, match="A/B/ae1 needs 8 of 16"):
        performance_index(tangled, **ends)
    whole = lag(16, 8).replace(reliability=0.9)
    assert performance_index(whole, method="cutsets", **ends).performance_index.value == 0.9
    with pytest.raises(InputError, match="method='exact'"):
        performance_index(lag(3, 2), method="cutsets", **ends)
    found = performance_index(lag(3, 2), method="exact", **ends)
    assert found.expected_capacity.value == pytest.approx(30 * 0.99 - 30 * 0.99 * 0.01**2)


@pytest.mark.parametrize(
    ("terminals", "message"),
    [(["West", "2", "3"], "just two"), (["West", "0"], "is at the site"), (["Wst", "0"], "West")],
)
def test_sites_that_cannot_be_terminals(terminals, message):
    with pytest.raises(InputError, match=message):
        reliability(random_backbone(0), terminals=terminals)


@pytest.mark.parametrize("seed", range(5))
def test_the_polynomial_gives_the_reliability_for_all_links(seed):
    case = random_backbone(seed).replace(reliability=0.8, node_reliability=1, group_reliability=1)
    for asked in ({}, {"criterion": "service"}, {"terminals": ["West", "East"]}):
        found = netavail.reliability_polynomial(case, **asked).reliability_at(0.8)
        assert found == pytest.approx(reliability(case, **asked).reliability.value)


def test_random_links_leave_bundles_as_they_are():
    links = [Link("A", "B", bundle="ae1", min_links=2) for _ in range(3)] + [Link("B", "C")]
    case = Scenario(Network(links), reliability=0.9)
    found = netavail.random_links(case, repeats=1, trials=20_000, seed=1)
    assert found.added_reliability == 0.9
    assert found.sets[0].reliability.value == pytest.approx(0.972)
    assert is_near(found.reliability, 0.972)
    table = netavail.state_table(case)
    assert (table.components, table.reliability.value) == (("B-C", "A/B/ae1"), pytest.approx(0.81))
