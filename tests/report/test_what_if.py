"""The failures that a page holds, against `evaluate` and `failures`."""

from dataclasses import replace

import numpy as np
import pytest

import netavail
from netavail import Link, Network, Scenario
from netavail.report.maps.changes import changes_of, only_side
from netavail.report.what_if import choice, survey
from netavail.report.what_if.choice import opening_of, what_if_of
from netavail.service.baseline import baseline_of
from tests.report.samples import backbone_failures, scenario


def held(result):
    return what_if_of(result, only_side(result.scenario), len(result.scenario.network.links))


def loads_in(what_if, case):
    loads = np.full(len(what_if.capacity), np.nan)
    for each in (what_if.start, case):
        loads[each.arcs] = each.loads
    return loads.reshape(-1, 2)


def fates_in(what_if, case):
    """For each followed demand: what it gets, its latency, its cause and its route."""
    fates = {}
    for got in (what_if.start.served, case.served):
        columns = zip(got.delivered, got.latencies, got.causes, got.routes, strict=True)
        fates.update(zip(got.demands, columns, strict=True))
    return [fates[demand] for demand in range(len(what_if.demands))]


def assert_true(what_if, case, measured):
    truth = netavail.evaluate(measured, fail=case.name)
    assert (case.verdict, case.late) == (truth.verdict, truth.late_demands)
    figures = (truth.max_utilisation, truth.lost_traffic, truth.dropped_traffic)
    assert (case.max_utilisation, case.lost, case.dropped) == pytest.approx(figures)
    assert case.links_down.tolist() == [i for i, link in enumerate(truth.links) if not link.up]
    if not truth.demands:  # many routings reach the optimum
        return
    np.testing.assert_allclose(loads_in(what_if, case), truth.loads, rtol=1e-5, atol=1e-9)
    carried = np.zeros(truth.loads.size)
    listed = {(each.source, each.target, each.class_): each for each in truth.demands}
    for (got, latency, cause, route), own in zip(
        fates_in(what_if, case), what_if.demands, strict=True
    ):
        demand = listed[own.source, own.target, own.class_]
        assert (got, what_if.causes[cause]) == (
            pytest.approx(demand.delivered, 1e-5),
            demand.status,
        )
        assert latency == pytest.approx(demand.latency or np.nan, rel=1e-5, nan_ok=True)
        taken = what_if.routes[route]
        carried[list(taken.arcs)] += demand.traffic * np.array(taken.shares)
    np.testing.assert_allclose(carried, truth.loads.ravel(), rtol=2e-3, atol=1e-9)


@pytest.mark.parametrize("routing", ["single", "ecmp", "tunnels", "optimal"])
def test_every_router_s_failures_are_what_evaluate_gives(routing):
    wheel = scenario("wheel:6", routing=routing, capacity=4)
    what_if = held(netavail.evaluate(wheel))
    assert len(what_if.failures) == 16
    assert bool(what_if.demands) == (routing != "optimal") == (not what_if.demand_note)
    for case in what_if.failures:
        assert_true(what_if, case, wheel)


def test_the_backbone_holds_every_failure_in_the_order_of_its_table():
    result = backbone_failures()
    what_if = held(result)
    assert (what_if.note, what_if.demand_note) == ("", "")
    names = [case.name for case in what_if.failures if case.kind != "site"]
    assert sorted(names) == sorted(each.name for each in result.failures)
    assert names[: result.harmful] == [each.name for each in result.failures[: result.harmful]]
    worst = np.reshape(what_if.worst, (-1, 2)).max(axis=1)
    assert worst == pytest.approx([link.worst_utilisation for link in result.links])
    assert what_if.behind == [link.worst_failure for link in result.links]
    for case in {case.kind: case for case in reversed(what_if.failures)}.values():
        assert_true(what_if, case, result.scenario)


def test_what_is_down_already_stays_down_and_the_worst_pairs_are_held():
    result = netavail.failures(scenario(capacity=20), fail="0-1", kinds="links", depth=2)
    what_if = held(result)
    (pair,) = [case for case in what_if.failures if case.name == result.failures[0].name]
    assert (what_if.start.name, len(pair.links_down)) == ("0-1", 3)
    assert_true(what_if, pair, result.scenario)


def test_an_evaluation_opens_on_its_own_state():
    result = netavail.evaluate(scenario(), fail=["0-1", "node 7"])
    (case,) = [case for case in held(result).failures if case.name == opening_of(result)]
    assert (case.lost, case.nodes_down.tolist()) == (result.lost_traffic, [7])


def test_with_too_many_demands_those_that_suffer_are_followed(monkeypatch):
    monkeypatch.setattr(choice, "_MOST_DEMANDS", 40)
    monkeypatch.setattr(choice, "_NANOSECONDS", 1)
    what_if = held(netavail.info(scenario("path:12")))
    assert f"{len(what_if.demands)} of 132 demands" in what_if.demand_note
    assert "8 of 23 failures: the worst" in what_if.note
    worst = what_if.failures[0]
    assert (worst.name, worst.suffering) in {("5", 82), ("6", 82)}
    assert sum(cause > 0 for _, _, cause, _ in fates_in(what_if, worst)) >= 10


def test_with_no_time_to_reroute_the_busiest_links_come_first(monkeypatch):
    monkeypatch.setattr(survey, "_NANOSECONDS", 1)
    found = survey.survey_of(scenario("path:6"))
    assert next(each.name for each in found.singles if each.kind == "link") == "2-3"
    assert found.behind == []


def test_both_sides_of_a_diff_lie_on_one_map_whichever_way_a_link_is_listed():
    old = (Link("a", "b"), Link("b", "c"), Link("c", "x"), Link("x", "a"), Link("a", "c"))
    new = (Link("c", "b"), Link("a", "b", capacity=50), Link("c", "y"), Link("y", "a"), old[-1])
    old = tuple(replace(link, capacity=9) for link in old)
    new = tuple(replace(link, capacity=link.capacity or 9) for link in new)
    sent = {"traffic": {("b", "c"): 3}, "duplex": True}
    result = netavail.diff(*(Scenario(Network(each), **sent) for each in (old, new)), seed=1)
    found = changes_of(result)
    named = {kind: [found.drawing.links[k] for k in own] for kind, own in found.altered.items()}
    assert named == {
        "added": ["c-y", "y-a"],
        "removed": ["c-x", "x-a"],
        "capacity": ["a-b"],
        "weight": [],
    }
    for side in found.sides:
        assert side.spread(baseline_of(side.scenario).loads, 7)[0].tolist() == [0, 3]
        what_if = what_if_of(result, side, 7)
        assert loads_in(what_if, what_if.start)[0].tolist() == [0, 3]
        assert what_if.routes[what_if.start.served.routes[0]].arcs == (1,)
