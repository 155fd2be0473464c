"""The routing kernels against the slow twin, and against topohub's published loads."""

import pickle
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import topohub
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail.formats.catalogue import catalogue_names
from netavail.routing.router import Pairs
from netavail.service.baseline import baseline_of, pinned
from netavail.service.judge import Judge
from netavail.service.outcome import VERDICTS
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


def both_judges(case):
    fused = baseline_of(case).judge
    return fused, Judge(fused.casualties, fused.router, fused.rules)


def check_against_the_twin(case, masks):
    case = case.replace(capacity=float(baseline_of(case).capacity.max()) / 3.1, t_max="inf")
    twin = naive.Judge(case.replace(t_max=np.inf))
    pairs = Pairs(*np.nonzero(case.demand.matrix))
    expected = [twin(np.flatnonzero(mask)) for mask in masks]
    for judge in both_judges(case):
        states = judge.states(masks)
        found, unserved = judge.many(states, with_loads=True), judge.unserved(states, pairs)
        for row, state in enumerate(expected):
            assert set(map(tuple, np.transpose(pairs)[unserved[row]].tolist())) == state.unserved
            assert VERDICTS[found.verdict[row]] == state.verdict
            assert found.loads[row] == pytest.approx(state.loads)
            assert found.lost[row] == pytest.approx(state.lost)


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_unserved_demands_match_the_twin(seed):
    case = random_scenario(seed, most_extra=8)
    check_against_the_twin(case, random_masks(case, seed))


@pytest.mark.parametrize(("nodes", "routing"), [(32, "single"), (33, "ecmp"), (66, "ecmp")])
def test_several_blocks_of_destinations_match_the_twin(nodes, routing):
    case = random_scenario(nodes, nodes, nodes, least_nodes=nodes, routing=routing)
    assert len(case.components) > 64
    masks = random_masks(case, nodes, 2) & (np.arange(len(case.components)) % 3 == 1)
    check_against_the_twin(case, masks)


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_forwarding_gives_each_pairs_share_of_each_channel(seed):
    case = random_scenario(seed, most_extra=8)
    judge, (mask,) = baseline_of(case).judge, random_masks(case, seed, 1)
    pairs = Pairs(*np.nonzero(case.demand.matrix))
    forwarding = judge.router.route(judge.survivors(judge.states(mask[None])), pairs).forwarding
    flows, _ = naive.route(case, np.flatnonzero(mask))
    for number, pair in enumerate(zip(*pairs, strict=True)):
        expected = np.zeros((judge.links, 2))
        for arc, amount in (flows[pair] or {}).items():
            expected[arc] = amount / case.demand.matrix[pair]
        assert forwarding.shares(0, number, judge.links) == pytest.approx(expected)


@settings(max_examples=30)
@given(st.integers(0, 10**6))
def test_a_changed_judge_is_that_of_the_changed_scenario(seed):
    case = pinned(random_scenario(seed, most_extra=8, duplex=True))
    rng, network = np.random.default_rng(seed), case.network
    weights = rng.choice([0.1, 0.2, 0.3] if seed % 2 else [1, 2], (len(network.links), 2))
    capacity = rng.uniform(1, 30, weights.shape)
    traffic = rng.uniform(0, 2, case.demand.matrix.shape) * (1 - np.eye(len(network.nodes)))
    links = [
        replace(link, weight=w[0], reverse_weight=w[1], capacity=c[0], reverse_capacity=c[1])
        for link, w, c in zip(network.links, weights, capacity, strict=True)
    ]
    fresh = baseline_of(case.replace(network=replace(network, links=links), traffic=traffic)).judge
    states = fresh.states(random_masks(case, seed))
    expected = fresh.many(states, with_loads=True)
    for judge in both_judges(case):
        before = judge.one(states[0])
        changed = judge.with_(weights=weights, capacity=capacity, traffic=traffic)
        for column, wanted in zip(changed.many(states, with_loads=True), expected, strict=True):
            assert column == pytest.approx(wanted, nan_ok=True)
        assert changed.one(states[0], in_full=True) == pytest.approx(expected.row(0), nan_ok=True)
        assert judge.one(states[0]) == pytest.approx(before, nan_ok=True)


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


@pytest.mark.parametrize("which", [0, 1])
def test_the_cache_changes_no_outcome(which, monkeypatch):
    monkeypatch.setattr("netavail.service.fused._CACHE_SLOTS", 4)
    monkeypatch.setattr("netavail.service.judge._MOST_REMEMBERED", 4)
    case = scenario("complete:13", routing="ecmp")  # its links fill more than a word
    judge = both_judges(case)[which]
    states = judge.states(random_masks(case, 1, 300))
    states[::2, 0] = states[0, 0]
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
    judge = base.judge.with_(traffic=1.2 * base.traffic)
    assert judge.one(judge.state()).delay == pytest.approx(netavail.evaluate(grown).delay)
    assert netavail.evaluate(grown).max_utilisation == pytest.approx(1.2 * base.intact.utilisation)


@pytest.mark.parametrize(("stub", "ties"), [(1, True), (16_777_215, False)])
def test_decimal_weights_tie_beside_a_huge_one_or_a_warning_says_why_not(stub, ties):
    weights = {(0, 1): 123.456784, (1, 2): 123.456784, (0, 2): 246.913568, (2, 3): 16_777_215}
    weights |= {(node, node + 1): stub for node in range(3, 599)}
    network = netavail.Network([netavail.Link(*ends, weight=w) for ends, w in weights.items()])
    result = netavail.evaluate(netavail.Scenario(network, traffic={(0, 2): 2}, routing="ecmp"))
    assert (result.loads[:3, 0].tolist() == [1, 1, 1]) == ties
    assert any("digits were lost" in warning for warning in result.warnings) != ties
