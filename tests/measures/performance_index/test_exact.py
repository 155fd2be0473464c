"""The exact methods, against the paper, NetworkX and each other."""

from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from netavail.formats.read import read_network
from netavail.measures.performance_index.cutsets import Product, disjoint_products
from netavail.measures.performance_index.index import performance_index
from netavail.measures.performance_index.levels import BINS
from netavail.model.elements import Link
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from tests.measures.performance_index import twin

EXACT = ("cutsets", "enumeration", "decomposition")


def solve(scenario, method):
    source, target = scenario.network.nodes[:2]
    return performance_index(scenario, source=source, target=target, method=method)


def chances(result):
    return {level.capacity: level.probability.value for level in result.distribution}


def parallel(capacities, reliability):
    links = tuple(Link(0, 1, capacity=capacity) for capacity in capacities)
    return Scenario(Network(links), reliability=reliability)


@pytest.mark.parametrize("method", [*EXACT, "exact", "auto"])
def test_the_papers_bridge(bridge, method):
    result = performance_index(bridge, source="s", target="t", method=method)
    assert result.performance_index.value == approx(0.8547814286, abs=5e-11)
    assert result.expected_capacity.value == approx(5.98347, rel=1e-14)
    assert result.max_capacity == 7
    assert result.distribution[-2].at_least.value == approx(0.97848)  # some path is up
    assert result.performance_index.stderr == 0
    assert (result.bounds, result.seed) == (None, None)
    assert result.method == (method if method in EXACT else "decomposition")


def test_the_papers_cutsets_and_paths(bridge):
    result = performance_index(bridge, source="s", target="t", method="cutsets")
    number = {name: str(at) for at, name in enumerate(bridge.components.names, 1)}
    assert ["".join(map(number.get, cut)) for cut in result.cutsets] == ["12", "45", "135", "234"]
    assert ["".join(map(number.get, path)) for path in result.paths] == ["14", "25", "135", "234"]


def test_the_papers_disjoint_products():
    def bits(links):
        return sum(1 << int(link) for link in links)

    printed = [("14", ""), ("25", "1"), ("125", "4"), ("135", "24"), ("234", "15")]
    found = disjoint_products([bits(path) for path in ("14", "25", "135", "234")])
    assert sorted(found) == sorted(Product(bits(up), bits(down)) for up, down in printed)


def test_a_lone_cutset_still_branches():
    # The paper's SUB stops at one cutset, and so misses the second link while the first is up.
    assert solve(parallel([3, 4], 0.9), "cutsets").expected_capacity.value == approx(6.3)


@twin.examples(50)
@given(twin.scenarios())
def test_exact_methods_agree_with_networkx(scenario):
    truth, top = twin.distribution(scenario), twin.max_flow(scenario)
    index = sum(level * chance for level, chance in truth.items()) / top
    for method in EXACT:
        result = solve(scenario, method)
        assert result.max_capacity == float(top)
        assert list(chances(result)) == [float(level) for level in truth]
        assert list(chances(result).values()) == approx(list(truth.values()), rel=1e-12, abs=0)
        assert result.performance_index.value == approx(float(index), rel=1e-12, abs=0)
        assert result.shortfall.value == approx(float(1 - index), rel=1e-12, abs=0)


@twin.examples(40)
@given(twin.scenarios(most_failing=14, most_nodes=8, most_links=16))
def test_exact_methods_agree_on_larger_multigraphs(scenario):
    first, *others = (chances(solve(scenario, method)) for method in EXACT)
    assert others == [approx(first, rel=1e-10, abs=0)] * 2


@twin.examples(30)
@given(twin.scenarios(most_links=8))
def test_cutsets_and_paths_are_the_minimal_ones(scenario):
    links = dict(zip(scenario.components.names, scenario.network.links, strict=False))

    def joins(names):
        graph = nx.Graph((links[name].source, links[name].target) for name in names)
        graph.add_nodes_from("01")
        return nx.has_path(graph, "0", "1")

    def minimal(holds):
        found = []
        for size in range(1, len(links) + 1):
            for chosen in map(set, combinations(links, size)):
                if not any(smaller < chosen for smaller in found) and holds(chosen):
                    found.append(chosen)
        return sorted(map(sorted, found))

    result = solve(scenario, "cutsets")
    assert sorted(map(sorted, result.paths)) == minimal(joins)
    assert sorted(map(sorted, result.cutsets)) == minimal(lambda cut: not joins(links.keys() - cut))


def test_exact_methods_agree_on_polska():
    first, *others = (chances(solve(twin.unequal("sndlib/polska", 0.9), m)) for m in EXACT)
    assert others == [approx(first, rel=1e-10)] * 2


@pytest.mark.parametrize("method", EXACT)
def test_tiny_figures_keep_their_digits(method):
    result = solve(parallel([1, 1, 1], 0.999999), method)
    assert chances(result)[0] == approx(1e-18, rel=1e-13, abs=0)
    assert result.score().estimate.value == approx(1e-6, rel=1e-13, abs=0)


@pytest.mark.parametrize("method", EXACT)
def test_an_unlimited_link_costs_the_others_no_digits(method):
    links = (Link(0, 2, capacity=1e30), Link(2, 1, capacity=1 / 3), Link(2, 1, capacity=1e-3 / 7))
    result = solve(Scenario(Network(links), reliability=0.5), method)
    assert list(chances(result)) == approx([1 / 3 + 1e-3 / 7, 1 / 3, 1e-3 / 7, 0], rel=1e-13)


@pytest.mark.parametrize("method", ["cutsets", "decomposition"])
def test_more_links_than_a_word_has_bits(method):
    scenario = Scenario(read_network("path:80"), reliability=0.99, capacity=2)
    result = performance_index(scenario, source=0, target=79, method=method)
    assert result.performance_index.value == approx(0.99**79)


def test_links_that_are_never_up_do_not_make_a_network_look_hard():
    result = solve(twin.unequal("complete:12", 0), "exact")
    assert chances(result) == {0: 1}
    assert result.max_capacity > 0


def test_too_many_levels_are_pooled_and_the_mean_is_kept():
    capacities = np.random.default_rng(1).uniform(1, 2, 17).tolist()
    result = solve(parallel(capacities, 0.6), "exact")
    assert len(result.distribution) <= BINS + 2
    assert "distribution" in result.assumptions
    assert result.performance_index.value == approx(0.6, rel=1e-12)
    assert sum(level * p for level, p in chances(result).items()) == approx(0.6 * sum(capacities))
    assert chances(result)[0] == approx(0.4**17)
