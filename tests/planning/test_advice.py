from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import netavail
from netavail import InputError, Link, Network, Scenario, advise, evaluate
from netavail.service.baseline import pinned
from tests.cases import DATA, chain, covers, random_scenario, scenario

KITE = chain("A-B", "B-C", "C-D", "D-A", "A-C", "D-E")
MEASURES = {
    "simulate": lambda case: netavail.simulate(case, method="exact").mean_time.value,
    "availability": lambda case: -netavail.availability(case, method="exact").unavailability.value,
    "reliability": lambda case: -netavail.reliability(case, method="exact").unreliability.value,
}


def every_gain(case, measure):
    """Each candidate's gain, by building it by hand and solving it."""
    fixed, value = pinned(case), MEASURES[measure]
    network, names = fixed.network, case.components.names
    capacity = network.links[0].capacity
    variants = {}
    for u, v in combinations(network.nodes, 2):
        links = (*network.links, Link(u, v, capacity=capacity))
        variants["add", f"{u}-{v}"] = fixed.replace(network=replace(network, links=links))
    for name in names[: len(network.links)]:
        variants["upgrade", name] = fixed.replace(capacity={name: 2 * capacity})
        variants["harden", name] = fixed.replace(
            reliability={"*": 0.9, name: 0.99}, mttf={"*": 100, name: 1000}
        )
    return {key: value(variant) - value(fixed) for key, variant in variants.items()}


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("method", ["auto", "monte-carlo"])
@pytest.mark.parametrize("network", [KITE, netavail.read_network("cycle:5")], ids=["kite", "cycle"])
def test_the_first_advice_is_the_best_of_all_candidates(network, method, measure, monkeypatch):
    monkeypatch.setattr("netavail.planning.advice.search.ROUND_NANOSECONDS", 2e8)
    case = Scenario(network, reliability=0.9, mttf=100, mttr=10, routing="ecmp")
    gains = every_gain(case, measure)
    advice = advise(case, measure=measure, method=method, seed=1)
    best = advice.plan[0]
    assert gains[best.change, best.component] == pytest.approx(max(gains.values()))
    assert all(
        covers(c.gain, gains[c.change, c.component]) for c in advice.alternatives + advice.harmful
    )
    assert covers(advice.after, abs(MEASURES[measure](advice.improved)))


@pytest.mark.parametrize("measure", MEASURES)
def test_sampled_importance_agrees_with_the_exact_one(measure, monkeypatch):
    monkeypatch.setattr("netavail.planning.advice.paired_states._POOL_NANOSECONDS", 1)
    case = scenario(
        "wheel:6", reliability=0.8, mttf=40, mttr=10, node_reliability={0: 0.9}, node_mttf={0: 90}
    )
    exact, sampled = (
        advise(case, measure=measure, method=method, count=0, trials=1500, seed=1)
        for method in ("exact", "monte-carlo")
    )
    gains = {each.component: each.gain.value for each in exact.importance}
    assert exact.importance[0].component == "node 0"
    assert all(
        each.gain.stderr and covers(each.gain, gains[each.component]) for each in sampled.importance
    )


def test_weak_points_are_minimal_sets():
    advice = advise(Scenario(KITE), measure="reliability", count=0)
    assert [point.components for point in advice.single_points] == [("D-E",)]
    assert [set(found.components) for found in advice.likeliest_sets] == [
        {"D-E"},
        {"A-B", "B-C"},
        {"C-D", "D-A"},
        {"A-B", "C-D", "A-C"},
        {"A-B", "D-A", "A-C"},
        {"B-C", "C-D", "A-C"},
        {"B-C", "D-A", "A-C"},
    ]
    assert advice.likeliest_sets[1].chance == pytest.approx(0.05**2)


def test_a_link_that_draws_traffic_is_reported_as_harmful():
    case = scenario(DATA / "detour.csv", traffic={("s", "t"): 5})
    weak = {"source": "s", "target": "t", "capacity": 1, "weight": 0.5}
    advice = advise(case, candidates=[weak])
    assert not advice.plan
    assert advice.harmful[0].gain.value == pytest.approx(-4.952827036)


def test_a_budget_buys_the_most_for_its_money():
    case = Scenario(chain("A-B", "B-C", "C-D"), reliability=0.9)
    candidates = [
        {"source": "A", "target": "D", "cost": 5},
        {"source": "A", "target": "C", "cost": 1},
        {"change": "harden", "component": "C-D", "cost": 1, "reliability": "99.9%"},
        {"source": "B", "target": "D", "cost": 2.5},
    ]
    advice = advise(case, measure="reliability", candidates=candidates, budget=2)
    assert [(step.change, step.component) for step in advice.plan] == [
        ("add", "A-C"),
        ("harden", "C-D"),
    ]
    assert advice.after.value == pytest.approx(1 - 0.972 * 0.999)
    assert advice.before.value - advice.after.value == pytest.approx(
        sum(s.gain.value for s in advice.plan)
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_worst_case_matches_trying_every_failure(seed):
    case = random_scenario(
        seed, most_extra=9, reliability=0.9, node_reliability=1, propagation=False
    )
    worst = advise(case, count=0, method="monte-carlo", trials=10).worst_case
    names = [case.components.names[c] for c in case.chances.failing]
    singles = [evaluate(case, fail=failure) for failure in [(), *combinations(names, 1)]]
    doubles = singles + [evaluate(case, fail=failure) for failure in combinations(names, 2)]
    for position, link in enumerate(worst.links):
        for states, highest, failure in (
            (singles, link.single, link.single_failure),
            (doubles, link.double, link.double_failure),
        ):
            assert highest == pytest.approx(max(s.links[position].utilisation for s in states))
            assert evaluate(case, fail=failure).links[position].utilisation == pytest.approx(
                highest
            )
    joined = [state.failed for state in singles if state.verdict != "disconnected"]

    def survives(changed):
        return all(evaluate(changed, fail=failure).verdict == "ok" for failure in joined)

    fixed = pinned(case)
    assert survives(fixed.replace(traffic_scale=0.999 * worst.traffic_growth))
    assert not survives(fixed.replace(traffic_scale=1.001 * worst.traffic_growth))


def test_the_capacity_that_survives_any_single_failure_is_the_least():
    case = scenario("cycle:4", routing="ecmp", capacity=5)
    needed = [link.needed_capacity for link in advise(case, count=0).worst_case.links]
    assert min(needed) > 8
    for factor, verdict in ((1, "ok"), (0.999, "delay_exceeded")):
        sized = pinned(case).replace(capacity=np.array(needed) * factor)
        assert evaluate(sized, fail="0-1").verdict == verdict


@pytest.mark.parametrize("suffix", ["csv", "graphml", "json"])
@pytest.mark.parametrize("measure", ["simulate", "availability"])
def test_the_improved_network_is_saved_and_runs(folder, measure, suffix):
    options = {"traffic": "3Mbps", "packet_size": "1500B", "routing": "ecmp", "mttf": 500}
    advice = advise(Scenario(KITE, reliability=0.9, **options), measure=measure, count=2)
    netavail.write_network(advice.improved.network, f"better.{suffix}")
    again = scenario(f"better.{suffix}", **advice.improved_options)
    assert abs(MEASURES[measure](again)) == pytest.approx(advice.after.value)


def test_a_large_network_gets_a_shortlist_of_remote_pairs(monkeypatch):
    monkeypatch.setattr("netavail.planning.advice.advise._NEW_LINKS", (10, 10))
    advice = advise(
        Scenario(Network([Link(i, i + 1) for i in range(11)])), measure="reliability", change="add"
    )
    assert (advice.candidates, advice.plan[0].component) == (10, "0-11")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"candidates": [("A", "Z")]}, "candidate 1: an end is 'Z'"),
        ({"candidates": [("A", "A")]}, "to itself"),
        ({"candidates": [{"source": "A", "target": "E", "cost": -1}]}, "cost is -1"),
        (
            {"candidates": [{"source": "A", "target": "E", "reliability": 9}]},
            "candidate 1: reliability is 9",
        ),
        ({"candidates": [{"change": "upgrade", "component": "A-E"}]}, "no link 'A-E'"),
        ({"change": "remove"}, "add, upgrade, harden"),
        ({"terminals": ["A", "B"]}, "`measure='reliability'`"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        advise(Scenario(KITE), **options)


def test_cheap_changes_do_not_crowd_out_a_better_dear_one():
    case = Scenario(chain("A-B", "B-C", "C-D"), reliability=0.9)
    cheap = {"change": "harden", "component": "A-B", "cost": 1}
    options = {
        "measure": "reliability",
        "candidates": [cheap, {"source": "A", "target": "D", "cost": 9}],
    }
    assert [step.component for step in advise(case, budget=9, **options).plan] == ["A-D"]
    assert "buys nothing" in advise(case, budget=0.5, **options).warnings[0]


def test_a_candidates_bare_capacity_is_in_the_links_unit():
    case = Scenario(
        replace(chain("A-B", "B-C", capacity=10), capacity_unit="Gbps"), traffic="5Mbps"
    )
    advice = advise(case, candidates=[{"source": "A", "target": "C", "capacity": 10, "mttf": 9}])
    assert advice.improved.network.links[-1].capacity == advice.improved.network.links[0].capacity
    assert "capacity 10000Mbps" in advice.plan[0].detail
    assert "ignores the mttf" in advice.warnings[0]


@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
def test_a_new_link_in_the_same_duct_gains_nothing(method):
    case = Scenario(chain("A-B", groups="duct"), reliability=1, group_reliability=0.9)
    same = {"source": "A", "target": "B", "groups": ["duct"]}
    assert not advise(case, measure="reliability", method=method, candidates=[same]).plan
