"""Each shortcut of advice, against the plain way."""

from dataclasses import replace

import numpy as np
import pytest

import netavail
from netavail.measures.lifetime.batch import NO_HORIZON, risks_of
from netavail.measures.lifetime.compiled import compiled_engine
from netavail.planning.advice.candidates import Proposer
from netavail.planning.advice.explicit import explicit
from netavail.planning.advice.new_links import new_links
from netavail.planning.advice.objective import Objective
from netavail.planning.advice.paired_trials import PairedTrials
from netavail.planning.advice.resumed_trials import resumed_times
from netavail.planning.advice.search import Search
from netavail.runtime.runner import open_runner
from netavail.service.baseline import baseline_of

RISKS = {
    "groups": {"duct": ["0-1", "1-2", "node 3"]},
    "group_reliability": 0.99,
    "group_mttf": 900,
    "node_reliability": 0.995,
    "node_mttf": 5000,
    "mttf": 300,
}


@pytest.mark.parametrize("measure", ["simulate", "availability"])
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("petersen", {"routing": "single", "duplex": False}),
        ("grid:3x3", {"routing": "ecmp", "traffic": "2Gbps", "capacity": "40Gbps"}),
        ("cycle:7", {"routing": "ecmp", "connect": "demands", "traffic": {("0", "3"): 2}}),
        ("grid:4x6", {"routing": "ecmp"}),  # two blocks, and the link starts a second word
    ],
)
def test_a_judge_with_one_more_link_is_that_of_the_changed_scenario(name, options, measure):
    rng, objective = np.random.default_rng(1), Objective(measure, "service", None)
    risks = RISKS | {"groups": {"duct": ["0-1", "1-2", "node 3"], "hall": ["node 0", "node 1"]}}
    given = netavail.Scenario(netavail.read_network(name), **risks, **options)
    fixed = explicit(given, with_traffic=True, with_repair=objective.is_repaired)
    links = new_links(fixed, is_repaired=objective.is_repaired)
    every = Proposer(fixed, objective, given).every(["add"], 2000)[0]
    seen = set()
    for number in [0, *rng.choice(len(every), 5)]:  # the first is beside a link that is there
        link = every[number].link
        weight, capacity = rng.choice([0.5, 1, 2.5]), link.capacity * rng.choice([0.1, 1])
        link = replace(link, weight=float(weight), capacity=float(capacity))
        changed = replace(every[number], link=link).apply(fixed)
        plain, quick = baseline_of(changed).judge, links.judge_with(link)
        states = plain.states(rng.random((200, plain.components)) < 1.5 / plain.components)
        expected, found = plain.many(states), quick.many(states)
        np.testing.assert_array_equal(found.verdict, expected.verdict)
        np.testing.assert_allclose(found.delay, expected.delay, rtol=1e-9)
        seen |= set(found.verdict.tolist())
        up = objective.chances(changed)[0][len(fixed.network.links)]
        assert links.chance_up(link) == pytest.approx(up, rel=1e-14)
        if objective.is_lifetime:
            own = links.risks_with(link, risks_of(fixed))
            order = np.argsort(own.component)
            assert own.stream[order].tolist() == risks_of(changed).stream.tolist()
            assert own.component[order].tolist() == risks_of(changed).component.tolist()
            np.testing.assert_allclose(own.log_up[order], risks_of(changed).log_up, rtol=1e-12)
    assert len(seen) > 1


@pytest.mark.parametrize("seed", range(3))
def test_bounds_leave_the_exact_ranking_as_it_is(seed, monkeypatch):
    rng, network = np.random.default_rng(seed), netavail.read_network("grid:3x4")
    links = tuple(replace(link, reliability=rng.uniform(0.8, 0.99)) for link in network.links)
    case = netavail.Scenario(replace(network, links=links), **RISKS)
    solved, solve = [], Search._exact_gains

    def counted(search, scenario, proposals, label):
        solved.extend(proposals)
        return solve(search, scenario, proposals, label)

    monkeypatch.setattr(Search, "_exact_gains", counted)
    plain = netavail.advise(case, measure="reliability")
    all_solved = len(solved)
    monkeypatch.setattr("netavail.planning.advice.search._CROWD", 10)
    bounded = netavail.advise(case, measure="reliability")
    assert (bounded.plan, bounded.alternatives) == (plain.plan, plain.alternatives)
    assert len(solved) - all_solved < all_solved


def proposals_for(given, rows):
    fixed = explicit(given, with_traffic=True, with_repair=False)
    return fixed, Proposer(fixed, Objective("simulate", "service", None), given).given(rows)[0]


def test_resumed_trials_are_the_whole_ones_unless_the_link_ended_them_sooner():
    def times(case):
        engine = compiled_engine(baseline_of(case).judge, risks_of(case), 1, NO_HORIZON)
        return engine.run(7, 500, logged=False)[0].time.astype(float)

    given = netavail.Scenario(netavail.read_network("grid:3x4"), routing="ecmp", **RISKS)
    fixed, proposals = proposals_for(given, [("0", "11"), ("0", "1"), ("3", "5")])
    before = times(fixed)
    for proposal in proposals:
        changed = proposal.apply(fixed)
        whole = times(changed)
        resumed = resumed_times(baseline_of(changed).judge, risks_of(changed), 1, 7, before)
        assert (whole > before).any()
        assert (resumed >= before).all()
        np.testing.assert_array_equal(resumed[whole >= before], whole[whole >= before])


def test_a_race_that_resumes_trials_still_sees_a_harmful_link():
    weak = {"source": "0", "target": "3", "capacity": 0.01}
    fixed, proposals = proposals_for(netavail.Scenario(netavail.read_network("cycle:6")), [weak])
    with open_runner(None, 1, workers=1) as runner:
        whole, resumed = (
            PairedTrials(fixed, resumes).gains(proposals, 64, 1, runner, "")
            for resumes in (False, True)
        )
    assert resumed == whole
    assert whole[0].high < 0


@pytest.mark.parametrize("measure", ["simulate", "availability"])
def test_a_crowd_gives_one_answer_on_any_number_of_workers(measure, monkeypatch):
    monkeypatch.setattr("netavail.planning.advice.search._CROWD", 10)
    monkeypatch.setattr("netavail.planning.advice.search.ROUND_NANOSECONDS", 2e7)
    case = netavail.Scenario(netavail.read_network("path:6"), mttf=1e5, capacity=100)
    options = {"measure": measure, "change": "add", "method": "monte-carlo", "seed": 1}
    one, two = (netavail.advise(case, workers=workers, **options) for workers in (1, 2))
    assert one.alternatives == two.alternatives
    assert one.plan[0].component == "0-5"
