"""The routing kernels against the slow twin, and against topohub's published loads."""

import pickle
import random

import networkx as nx
import numpy as np
import pytest
import topohub
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail.formats.catalogue import catalogue_names
from netavail.service.baseline import baseline_of, judge_for_traffic, pinned
from netavail.service.unserved import demands_down
from tests import naive
from tests.cases import random_scenario, scenario

SNDLIB = [name for name in catalogue_names() if name.startswith("sndlib/")]


def random_masks(case, seed, count=6):
    rng = np.random.default_rng(seed)
    rates = np.where(np.arange(len(case.components)) < len(case.network.links), 0.25, 0.04)
    return rng.random((count, len(rates))) < rates


@settings(max_examples=120)
@given(st.integers(0, 10**6))
def test_loads_delay_and_verdict_match_the_twin(seed):
    case = random_scenario(seed, most_nodes=7, most_extra=8)
    twin, masks = naive.Judge(case), random_masks(case, seed)
    found = netavail.evaluate(case, masks)
    for row, mask in enumerate(masks):
        expected = twin(np.flatnonzero(mask))
        assert found.verdict[row] == expected.verdict
        assert found.loads[row] == pytest.approx(expected.loads)
        assert np.array_equal(found.loads[row] == 0, expected.loads == 0)
        assert found.lost_traffic[row] == pytest.approx(expected.lost)
        if expected.delay is not None:
            assert found.delay[row] == pytest.approx(expected.delay)


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_unserved_demands_match_the_twin(seed):
    case = random_scenario(seed, most_extra=8)
    case = case.replace(capacity=float(baseline_of(case).capacity.max()) / 2)
    twin, masks, judge = naive.Judge(case), random_masks(case, seed), baseline_of(case).judge
    size = len(case.network.nodes)
    found = demands_down(judge, judge.states(masks), np.arange(size**2).reshape(size, -1), size**2)
    for mask, row in zip(masks, found, strict=True):
        pairs = {divmod(int(index), size) for index in np.flatnonzero(row)}
        assert pairs == twin(np.flatnonzero(mask)).unserved


@pytest.mark.parametrize("weights", [[1], [1, 2, 3]])
def test_a_network_wider_than_a_word_matches_a_fresh_search(weights):
    rng = random.Random(1)
    graph = nx.connected_watts_strogatz_graph(140, 4, 0.2, seed=1)
    nx.set_edge_attributes(graph, {edge: rng.choice(weights) for edge in graph.edges}, "weight")
    case = scenario(graph, routing="ecmp")
    mask = np.random.default_rng(1).random(len(case.network.links)) < 0.1
    kept = [link for link, is_down in zip(case.network.links, mask, strict=True) if not is_down]
    fresh = netavail.Scenario(netavail.Network(kept, case.network.nodes), routing="ecmp")
    loads = netavail.evaluate(case, mask).loads
    assert loads[~mask] == pytest.approx(netavail.evaluate(fresh).loads)
    assert not loads[mask].any()


@pytest.mark.parametrize("name", SNDLIB)
def test_ecmp_loads_match_topohub(name):
    network, edges = netavail.read_network(name), topohub.get(name)["edges"]
    demands = network.traffic.on(network.nodes)
    for key, traffic in (("org", demands + demands.T), ("uni", 1)):
        loads = netavail.evaluate(netavail.Scenario(network, traffic=traffic, routing="ecmp")).loads
        published = [(edge["ecmp_fwd"][key], edge["ecmp_bwd"][key]) for edge in edges]
        assert 100 * loads / loads.max() == pytest.approx(np.array(published), abs=0.00501)


def test_the_cache_changes_no_outcome():
    case = scenario("grid:4x5", routing="ecmp")
    judge = baseline_of(case).judge
    states = judge.states(random_masks(case, 1, 300))
    plain = judge.many(states)
    for in_full in (False, True, False):
        cached = [judge.one(state, in_full=in_full) for state in states]
        assert [outcome.verdict for outcome in cached] == plain.verdict.tolist()
        assert np.array_equal([outcome.delay for outcome in cached], plain.delay, equal_nan=True)
    assert [judge.one(state, in_full=True).lost for state in states] == plain.lost.tolist()


def test_a_judge_survives_pickling():
    judge = baseline_of(scenario("petersen")).judge
    state = judge.state([0, 7])
    assert pickle.loads(pickle.dumps(judge)).one(state) == judge.one(state)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"capacity": "1Gbps", "traffic": "5Mbps", "packet_size": "1500B"},
        {"capacity": 1e7, "traffic": 5, "packet_size": 8000},
        {"capacity": "1Gbps", "utilisation": "40%"},
        {"traffic": "2Gbps", "duplex": True},
    ],
)
def test_pinning_changes_nothing_and_holds_under_other_traffic(options):
    case = scenario("wheel:6", **options)
    fixed = pinned(case)
    before, after = (netavail.evaluate(each, fail="0-1") for each in (case, fixed))
    assert (after.delay, after.t_max) == pytest.approx((before.delay, before.t_max))
    grown = fixed.replace(traffic_scale=1.2 * fixed.traffic_scale)
    base = baseline_of(case)
    judge = judge_for_traffic(base.judge, 1.2 * base.traffic)
    assert judge.one(judge.state()).delay == pytest.approx(netavail.evaluate(grown).delay)
    assert netavail.evaluate(grown).max_utilisation == pytest.approx(1.2 * base.intact.utilisation)
