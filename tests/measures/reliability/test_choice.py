"""What `auto` picks, what is refused, and how."""

import math

import networkx as nx
import pytest

from netavail.measures.reliability import choice
from netavail.measures.reliability.reliability import METHODS, exact_seconds, holds, reliability
from netavail.model.errors import InputError, LimitError
from tests.measures.reliability.naive import from_links, named


@pytest.mark.parametrize(
    ("name", "p", "method"),
    [
        ("sndlib/germany50", 0.9, "frontier"),
        ("complete:15", 0.5, "subsets"),
        ("grid:20x20", 0.9, "monte-carlo"),
        ("grid:20x20", 0.9999, "rare-event"),
    ],
)
def test_auto_says_what_it_chose(name, p, method):
    result = reliability(named(name, p), trials=200, seed=1)
    assert result.method == method
    assert result.assumptions["method"].startswith(f"auto chose {method}: ")
    assert (result.seed is None) == result.unreliability.is_exact == (result.trials is None)


def test_auto_samples_when_an_exact_run_outgrows_its_estimate(monkeypatch):
    monkeypatch.setattr(choice, "_SURPRISE", 1e-9)
    assert reliability(named("grid:6x6", 0.9), trials=100).method == "monte-carlo"


def test_defaults_are_shown_and_traffic_is_not():
    shown = reliability(named("petersen"), method="monte-carlo").assumptions
    assert set(shown) == {"criterion", "reliability", "node_reliability", "trials"}
    assert "(default)" in shown["reliability"]
    assert "(default)" in shown["trials"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("grid:30x30", {"method": "exact"}, "Use `method='monte-carlo'`"),
        ("grid:12x12", {"method": "exact", "memory_limit": "5MB"}, "memory limit of 5 MB"),
        ("grid:6x6", {"method": "enumeration"}, r"2\^60 states. Use `method='frontier'`"),
        ("grid:9x9", {"method": "enumeration"}, "Use `method='frontier'`"),
        ("grid:9x9", {"method": "subsets"}, "Use `method='frontier'`"),
        ("complete:17", {"method": "frontier"}, "Use `method='subsets'`"),
        ("complete:15", {"method": "frontier"}, "Use `method='subsets'`"),
        ("complete:30", {"method": "exact"}, "Use `method='rare-event'`"),
        ("grid:6x6", {"method": "exact", "criterion": "service"}, "Use `method='monte-carlo'`"),
    ],
)
def test_refusal_names_a_method_that_works(name, options, message):
    with pytest.raises(LimitError, match=message):
        reliability(named(name), **options)


def test_memory_limit_holds_when_the_estimate_was_low():
    scenario = named(nx.random_regular_graph(4, 50, seed=1))
    with pytest.raises(LimitError, match="memory limit of 60 MB"):
        reliability(scenario, method="frontier", memory_limit="60MB")


def test_exact_seconds_ranks_networks():
    seconds = [exact_seconds(named(f"grid:{n}x{n}")) for n in (4, 12, 30)]
    assert seconds[0] < 0.01 < seconds[1] < seconds[2] == math.inf
    assert exact_seconds(named("sndlib/germany50"), None, "service") == math.inf


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terminals": (1, "1")}, r"terminals is \[1, 1\]; it must name two or more"),
        ({"terminals": [1]}, "two or more"),
        ({"terminals": []}, "two or more"),
        ({"terminals": "12"}, "it must be a list"),
        ({"terminals": (1, "x")}, "'x', which is not a node"),
        ({"terminals": (1, 2), "criterion": "survivors"}, "about the whole network"),
        ({"criterion": "servise"}, "Did you mean 'service'"),
        ({"method": "montecarlo"}, "Did you mean 'monte-carlo'"),
        ({"method": "frontier", "criterion": "service"}, "enumeration, monte-carlo or rare-event"),
        ({"trials": 0}, "trials is 0"),
        ({"precision": 2}, "precision is 2"),
        ({"memory_limit": "lots"}, "memory_limit is 'lots'"),
        ({"seed": -1}, "seed is -1"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        reliability(named("petersen"), **options)


def test_holds_refuses_a_mask_of_the_wrong_shape():
    with pytest.raises(InputError, match=r"must be \(states, 25\)"):
        holds(named("petersen"), [[False] * 15])


@pytest.mark.parametrize("method", METHODS)
def test_split_network(method):
    split = from_links([("a", "b", 0.9), ("c", "d", 0.9)])
    for terminals in (None, ("a", "d")):
        result = reliability(split, terminals=terminals, method=method, trials=100)
        assert (result.reliability.value, result.unreliability.value) == (0, pytest.approx(1))
        assert "no path from a to" in result.warnings[0]
    assert not reliability(split, terminals=("a", "b"), method=method, trials=100).warnings


def test_a_higher_memory_limit_is_advised_only_where_it_helps():
    scenario = named("grid:9x9")
    with pytest.raises(LimitError, match="or raise `memory_limit`"):
        reliability(scenario, method="frontier", memory_limit="0.1MB")
    assert reliability(scenario, method="frontier", memory_limit="100MB").method == "frontier"
    with pytest.raises(LimitError) as refusal:
        reliability(scenario, method="enumeration")
    assert "memory_limit" not in str(refusal.value)
