"""Optimal routing against known peaks, and as the bound on the other routers."""

import json
import pickle
from pathlib import Path

import highspy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail import Demand, InputError, Scenario
from netavail.service.baseline import baseline_of
from tests.cases import chain, scenario
from tests.service.backbones import random_backbone, random_failures

PEAKS = json.loads((Path(__file__).parent / "reference" / "optimal_peak_load.json").read_text())


@pytest.mark.parametrize("name", PEAKS)
def test_every_known_peak_load(name):
    case = scenario(f"sndlib/{name}", routing="optimal", duplex=True, capacity=1e7)
    failed = [case.components.find(link, "") for link in PEAKS[name]["by_failed_link"]]
    links = len(case.network.links)
    result = netavail.evaluate(case, np.eye(links + 1, links, dtype=bool)[[links, *failed]])
    expected = [PEAKS[name]["intact"], *PEAKS[name]["by_failed_link"].values()]
    assert 1e7 * result.max_utilisation == pytest.approx(expected, rel=1e-8)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_no_router_has_a_lower_peak_or_drops_less_of_the_first_class(seed):
    case, _ = random_backbone(seed)
    for failed in random_failures(case, seed, 2):
        best, *others = (
            netavail.failures(case.replace(routing=routing), fail=failed, depth=0).initial
            for routing in ("optimal", "single", "ecmp", "tunnels")
        )
        for other in others:
            assert best.lost_by_class == pytest.approx(other.lost_by_class)
            assert best.max_utilisation <= other.max_utilisation * (1 + 1e-9)
            assert (
                best.dropped_by_class.get("gold", 0) <= other.dropped_by_class.get("gold", 0) + 1e-7
            )
        assert (best.dropped_traffic > 0) == (best.max_utilisation > 1 + 1e-9)


def test_a_state_gives_the_same_figures_whatever_came_before():
    judge = baseline_of(scenario("sndlib/polska", routing="optimal")).judge
    states = judge.states(np.random.default_rng(1).random((20, judge.links)) < 0.1)
    ahead = judge.many(states, with_loads=True)
    back = pickle.loads(pickle.dumps(judge)).many(states[::-1], with_loads=True)
    assert np.array_equal(ahead.loads, back.loads[::-1])


def test_drops_are_the_least_priority_by_priority():
    traffic = [
        Demand("A", "C", 6, class_="x"),
        Demand("A", "B", 10, class_="y"),
        Demand("B", "C", 10, class_="y"),
    ]
    case = Scenario(
        chain("A-B", "B-C", capacity=10), traffic=traffic, routing="optimal", duplex=True
    )

    def dropped(x, y):
        ranked = case.replace(classes={"x": {"priority": x}, "y": {"priority": y}})
        return netavail.failures(ranked, depth=0).initial.dropped_by_class

    assert dropped(1, 2) == pytest.approx({"x": 0, "y": 12})
    assert dropped(2, 1) == pytest.approx({"x": 6, "y": 0})
    assert sum(dropped(1, 1).values()) == pytest.approx(6)


def test_it_says_that_it_has_no_paths():
    case = scenario("cycle:4", routing="optimal", t_max=1)
    result = netavail.evaluate(case)
    assert (result.verdict, result.delay, result.demands) == ("ok", None, ())
    assert "ignores `t_max`" in result.warnings[0]
    with pytest.raises(InputError, match="no unique paths"):
        netavail.evaluate(case, demand="0,1")


def test_a_solver_that_fails_is_one_error(monkeypatch):
    monkeypatch.setattr(
        highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kSolveError
    )
    with pytest.raises(InputError, match="solver for optimal routing failed: Solve error"):
        netavail.evaluate(scenario("cycle:4", routing="optimal"))
