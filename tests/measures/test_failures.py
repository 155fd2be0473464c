"""`failures` against `evaluate`, one state at a time."""

from itertools import combinations

import pandas as pd
import pytest

import netavail
from tests.cases import scenario
from tests.commands import cli_json, refusal
from tests.service.backbones import random_backbone

EVERY_KIND = "links,bundles,nodes,groups,sites"


def figures(state):
    return (state.max_utilisation, state.lost_traffic, state.dropped_traffic, state.late_demands)


@pytest.mark.parametrize(("seed", "depth"), [(1, 1), (2, 1), (3, 1), (4, 2)])
def test_each_row_is_what_evaluate_gives_for_its_name(seed, depth, monkeypatch):
    monkeypatch.setattr("netavail.measures.failures.failures._CELLS_A_BATCH", 200)
    case, _ = random_backbone(seed, nodes=8 - 2 * depth)
    result = netavail.failures(case, kinds=EVERY_KIND, depth=depth)
    singles = len(case.components) + len(case.network.sites)
    assert (
        result.tried
        == len(result.failures)
        == singles + (depth - 1) * len(list(combinations(range(singles), 2)))
    )
    states = {row.name: netavail.evaluate(case, fail=row.name) for row in result.failures}
    assert len(states) == result.tried
    for row in result.failures:
        state = states[row.name]
        assert (row.verdict, figures(row)) == (state.verdict, pytest.approx(figures(state)))
        gold = [d for d in state.demands if d.class_ == "gold"]
        shortfall = row.lost_by_class.get("gold", 0) + row.dropped_by_class.get("gold", 0)
        assert shortfall == pytest.approx(sum(d.traffic - d.delivered for d in gold))
    harms = [round(row.lost_traffic + row.dropped_traffic, 6) for row in result.failures]
    assert harms == sorted(harms, reverse=True)
    states[None] = netavail.evaluate(case)
    assert figures(result) == pytest.approx(
        [max(each) for each in zip(*map(figures, states.values()), strict=True)]
    )
    for i, link in enumerate(result.links):
        worst = max(state.links[i].utilisation for state in states.values())
        assert link.worst_utilisation == pytest.approx(worst)
        assert states[link.worst_failure].links[i].utilisation == pytest.approx(worst)
    for i, demand in enumerate(result.demands):
        worst = max(state.demands[i].latency or 0 for state in states.values())
        assert demand.latency == states[None].demands[i].latency
        assert demand.worst_latency == pytest.approx(worst)
        assert states[demand.worst_failure].demands[i].latency == pytest.approx(worst)


def test_only_the_worst_pairs_are_kept_and_the_trace_has_all(folder, monkeypatch):
    case = scenario("wheel:6", capacity=9)
    whole = netavail.failures(case, depth=2)
    monkeypatch.setattr("netavail.measures.failures.worst.MOST_PAIRS", 7)
    monkeypatch.setattr("netavail.measures.failures.failures._CELLS_A_BATCH", 200)
    few = netavail.failures(case, depth=2, trace="all.csv")
    pairs = [[row for row in each.failures if row.kind == "pair"] for each in (whole, few)]
    assert pairs[1] == pairs[0][:7]
    assert (figures(few), few.harmful, few.links) == (figures(whole), whole.harmful, whole.links)
    assert set(pd.read_csv("all.csv").name) == {"intact", *(row.name for row in whole.failures)}


def test_totals_are_the_same_when_demands_are_too_many_to_follow(monkeypatch):
    case = scenario("wheel:6", capacity=5)
    followed = netavail.failures(case)
    monkeypatch.setattr("netavail.service.losses.MOST_DEMANDS", 3)
    unfollowed = netavail.failures(case)
    assert (unfollowed.failures, unfollowed.demands) == (followed.failures, ())
    assert followed.dropped_traffic > 0


def test_what_is_down_already_makes_new_risks():
    result = netavail.failures(scenario("cycle:4", t_max="inf"), fail="0-1", kinds="links,nodes")
    assert (result.initial.verdict, result.tried) == ("ok", 7)
    assert {row.name for row in result.failures if row.is_new} == {"1-2", "2-3", "0-3", "2", "3"}
    assert result.summary().startswith("With 0-1 down, cycle:4 loses nothing")


def test_the_command_gives_the_keys_and_refuses_an_unknown_kind():
    plain = cli_json("failures cycle:4 --depth 0 --demand 0,2")
    assert (plain["failures"], [d["class"] for d in plain["demands"]]) == ([], [None])
    assert "Did you mean 'links'" in refusal("failures cycle:4 --kinds lnks")


def bundled_triangle():
    members = [netavail.Link("A", "B", name=name, bundle="ae1") for name in ("C1", "C2")]
    links = (*members, netavail.Link("B", "C", name="C3"), netavail.Link("C", "A", name="C4"))
    return netavail.Scenario(netavail.Network(links), preset="backbone", capacity=10)


def test_the_answer_gives_the_peak_when_the_worst_loss_does_not_have_it():
    result = netavail.failures(bundled_triangle())
    assert (result.failures[0].kind, result.max_utilisation) == ("node", 0.2)
    assert result.summary().endswith("The highest utilisation is 20%, on C3 with C4 down.")


@pytest.mark.parametrize("measure", [netavail.failures, netavail.evaluate])
def test_naming_a_bundle_by_its_ends_warns_that_one_member_alone_is_down(measure):
    case = bundled_triangle()
    for fail in ("A-B", "B-A", [("A", "B")], "A-B + C3"):
        assert measure(case, fail=fail).warnings == (
            "Parallel links are still up: C2. To take the whole bundle down, name A/B/ae1.",
        )
    for fail in ("C1", "A/B/ae1", ["A-B", "C2"], ["A-B", "node A"], "B-C"):
        assert not measure(case, fail=fail).warnings


@pytest.mark.parametrize("measure", [netavail.availability, netavail.advise])
def test_the_measures_over_time_warn_of_a_spared_member_too(measure):
    case = bundled_triangle().replace(mttf="1y")
    assert "name A/B/ae1" in " ".join(measure(case, fail="A-B", seed=1).warnings)


def test_an_unknown_name_is_answered_with_circuit_ids_and_the_nearest_bundle():
    with pytest.raises(netavail.InputError, match=r"it has C1, C2.* Did you mean 'A/B/ae1'"):
        netavail.failures(bundled_triangle(), fail="ae1")
