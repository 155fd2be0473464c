"""What `performance_index` takes, refuses and returns."""

import json

import pytest
from pytest import approx

from netavail.formats.read import read_network
from netavail.measures.performance_index.index import performance_index
from netavail.measures.performance_index.methods import METHODS
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.model.elements import Link
from netavail.model.errors import InputError, LimitError
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.results.encoding import decode, to_json
from tests.measures.performance_index import twin

SPLIT = Scenario(Network((Link("a", "b"), Link("c", "d"))), capacity=5, reliability=0.9)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "a"}, "source and target are both 'a'"),
        ({"source": "x"}, "source is 'x', which is not a node"),
        ({"target": "x"}, "target is 'x', which is not a node"),
        ({"target": "c"}, "no path from 'a' to 'c'.*joined to b"),
        ({"method": "cutset"}, "method is 'cutset'.*Did you mean 'cutsets'"),
        ({"trials": 0}, "trials is 0"),
        ({"precision": 2}, "precision is 2"),
        ({"seed": -1}, "seed is -1"),
        ({"memory_limit": "lots"}, "memory_limit is 'lots'"),
        ({"worker": 2}, "Did you mean 'workers'"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(InputError, match=message):
        performance_index(SPLIT, **{"source": "a", "target": "b", **options})


def test_a_bare_network_is_refused():
    with pytest.raises(InputError, match="is a Network; it must be a Scenario"):
        performance_index(SPLIT.network, source="a", target="b")


@pytest.mark.parametrize("method", METHODS)
def test_a_split_graph_is_solved_within_the_sources_part(method):
    result = performance_index(SPLIT, source="a", target="b", method=method, seed=1)
    assert result.expected_capacity.value == approx(4.5, abs=4 * result.expected_capacity.stderr)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"method": "exact"}, "`method='decomposition'` with `precision`"),
        ({"method": "enumeration"}, r"2\^112 states.*decomposition"),
        ({"method": "cutsets"}, "49 independent cycles.*decomposition"),
        ({"method": "decomposition", "memory_limit": 1e-8}, "monte-carlo"),
        ({"method": "monte-carlo", "trials": 10**15}, "decomposition"),
    ],
)
def test_a_hopeless_run_is_refused_with_a_remedy(options, remedy):
    with pytest.raises(LimitError, match=remedy):
        performance_index(twin.unequal("grid:8x8", 0.9), source=0, target=63, **options)


def test_cutsets_refuses_too_many_paths():
    with pytest.raises(LimitError, match="more than 2,000 minimal paths"):
        performance_index(twin.unequal("grid:2x14", 0.9), source=0, target=27, method="cutsets")


def test_cutsets_keeps_to_the_memory_limit(bridge):
    with pytest.raises(LimitError, match="memory_limit is 100 bytes"):
        performance_index(bridge, source="s", target="t", method="cutsets", memory_limit=1e-7)


def test_capacity_follows_the_direction_and_keeps_its_unit():
    network = Network((Link("a", "b", capacity=10, reverse_capacity=2.5),), capacity_unit="Gbps")
    there = performance_index(Scenario(network), source="a", target="b")
    back = performance_index(Scenario(network), source="b", target="a")
    assert (there.max_capacity, back.max_capacity) == (10, 2.5)
    assert "out of 2.5 Gbps" in back.summary()
    assert "0.95" in back.assumptions["reliability"]


def test_the_default_capacity_is_used_and_shown():
    result = performance_index(Scenario(read_network("cycle:10"), traffic=5), source=0, target=5)
    assert result.max_capacity == 2 * 405
    assert result.performance_index.value == approx(0.95**5)
    assert result.assumptions["capacity"].startswith("405, 3 × the largest intact load")
    assert "t_max" not in result.assumptions


def test_a_default_among_given_capacities_is_in_their_unit():
    network = Network((Link("a", "b", capacity=10), Link("b", "c")), capacity_unit="Gbps")
    scenario = Scenario(network, traffic=100, traffic_unit="Mbps")
    result = performance_index(scenario, source="a", target="c")
    assert (result.max_capacity, result.unit) == (1.2, "Gbps")
    assert "1.2 Gbps" in result.assumptions["capacity"]
    assert "No capacity is given for b-c" in result.warnings[0]


def test_unused_trials_are_noted(bridge):
    result = performance_index(bridge, source="s", target="t", trials=10)
    assert result.assumptions["trials"].startswith("not used")


@pytest.mark.parametrize("method", ["cutsets", "decomposition", "monte-carlo"])
def test_a_result_survives_json(bridge, method):
    result = performance_index(bridge, source="s", target="t", method=method, precision=0.1)
    plain = json.loads(to_json(result.to_dict()))
    assert plain["measure"] == "performance-index"
    assert decode(plain, PerformanceIndex, lambda _: PerformanceIndex) == result


def test_tables(bridge):
    result = performance_index(bridge, source="s", target="t", method="cutsets")
    assert result.to_frame().loc[0, "max_capacity"] == 7
    assert result.to_frame("distribution")["capacity"].tolist() == [7, 4, 3, 0]
    assert result.to_frame("cutsets")["links"][0] == "s-a, s-b"
    assert result.to_frame("paths")["size"].tolist() == [2, 2, 3, 3]
