import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netavail import InputError, LimitError, Scenario, availability
from netavail.measures.availability.first_outage import mean_time_to_failure
from tests import naive
from tests.cases import DATA, chain, covers, figures, nearly, random_scenario, scenario

KNOWN = [
    ("cycle:10", 1000, 12, 5.939315462e-3, 8.396972611, 1137.037037),
    ("petersen", 1000, 12, 6.268257625e-4, 1.325292455, 7145.777303),
    ("cycle:10", 100000, 4, 7.197888380e-8, 3.152338837e-4, 2.779888889e7),
    ("petersen", 100000, 4, 2.667548493e-11, 1.752375445e-7, 5.00013e10),
]
LAWS = ["exponential", "fixed", "weibull:0.7", "weibull:3", "lognormal:1", "gamma:0.4"]
FIGURES = ("unavailability", "outages_per_year", "lost_traffic", "mean_outage_hours")


@pytest.mark.parametrize(("name", "mttf", "mttr", "down", "outages", "first"), KNOWN)
def test_known_answers(name, mttf, mttr, down, outages, first):
    case = scenario(name, traffic=5, mttf=mttf, mttr=mttr)
    exact = availability(case, method="exact")
    assert exact.unavailability.value == pytest.approx(down, rel=1e-9, abs=0)
    assert exact.outages_per_year.value == pytest.approx(outages, rel=1e-9, abs=0)
    assert exact.mean_time_to_failure.value == pytest.approx(
        first, rel=1e-6 if first > 1e10 else 1e-9
    )
    bounded = availability(case, method="bounded", states=200, trials=2000, seed=1)
    assert bounded.bounds[0] <= exact.unavailability.value <= bounded.bounds[1]
    assert covers(bounded.unavailability, down)
    assert covers(bounded.outages_per_year, outages)


@pytest.mark.parametrize(("engine", "trials"), [("compiled", 3000), ("simpy", 50)])
@pytest.mark.parametrize(("name", "mttf", "mttr", "down", "outages", "first"), KNOWN[:2])
def test_known_answers_by_simulation(name, mttf, mttr, down, outages, first, engine, trials):
    case = scenario(name, traffic=5, mttf=mttf, mttr=mttr)
    result = availability(case, engine=engine, trials=trials, seed=1)
    assert covers(result.unavailability, down)
    assert covers(result.outages_per_year, outages)
    assert covers(result.mean_time_to_failure, first)


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_exact_and_bounded_match_the_twin(seed):
    case = random_scenario(
        seed, 4, 2, mttf=30, mttr=[2, 5, 40][seed % 3], group_mttf=90, node_mttf={0: 200}
    )
    down, outages, first, lost, demands = naive.availability(case)
    exact, listed = (availability(case, method=method) for method in ("exact", "bounded"))
    assert exact.mean_time_to_failure.value == pytest.approx(first)
    index = case.network.node_index
    for result in (exact, listed):
        assert result.unavailability.value == pytest.approx(down)
        assert result.outages_per_year.value == pytest.approx(8760 * outages)
        assert result.lost_traffic.value == pytest.approx(lost)
        found = {(index[d.source], index[d.target]): d.unavailability.value for d in result.demands}
        assert found == pytest.approx(demands)
        assert list(found.values()) == pytest.approx(sorted(demands.values(), reverse=True))


@pytest.mark.parametrize("law", LAWS)
def test_the_long_run_holds_under_any_law_with_no_start_up_bias(law):
    # Periods as long as a trial, so that a start from all up would be far off.
    case = scenario("cycle:4", mttf="2y", mttr="0.5y", failure_law=law, repair_law=law)
    exact = availability(case, method="exact")
    sampled = availability(case, method="monte-carlo", trials=20_000, seed=1)
    assert all(covers(getattr(sampled, name), getattr(exact, name).value) for name in FIGURES)
    assert (exact.mean_time_to_failure is None) == (law != "exponential")


@pytest.mark.parametrize("horizon", [None, 900])
@pytest.mark.parametrize("law", LAWS)
def test_both_engines_make_the_same_events(law, horizon):
    case = random_scenario(
        LAWS.index(law), mttf=800, mttr=90, group_mttf=2000, failure_law=law, repair_law=law
    )
    runs = [
        availability(case, engine=engine, trials=8, seed=1, horizon=horizon)
        for engine in ("simpy", "compiled")
    ]
    assert runs[0].examples == runs[1].examples
    # The engines add the same trials in batches of different sizes.
    assert figures(runs[0]) == nearly(figures(runs[1]))
    assert runs[0].events > 0


def test_bounds_hold_where_verdicts_are_not_monotone():
    case = scenario(DATA / "detour.csv", traffic={("s", "t"): 5}, mttf=10, mttr=4)
    exact = availability(case, method="exact")
    for states in (1, 3, 8, 20):
        bounded = availability(case, method="bounded", states=states, trials=20_000, seed=1)
        assert bounded.bounds[0] <= exact.unavailability.value <= bounded.bounds[1]
        assert all(covers(getattr(bounded, name), getattr(exact, name).value) for name in FIGURES)


@pytest.mark.parametrize(
    ("method", "options"),
    [("monte-carlo", {"trials": 60}), ("bounded", {"trials": 400, "states": 4})],
)
def test_intervals_cover_about_95_times_in_100(method, options):
    case = scenario("wheel:5", mttf=1000, mttr=100)
    exact = availability(case, method="exact")
    runs = [
        availability(case, method=method, seed=s, per_demand=False, **options) for s in range(150)
    ]
    for name in FIGURES + ("mean_time_to_failure",) * (method == "monte-carlo"):
        share = np.mean([covers(getattr(run, name), getattr(exact, name).value, 1) for run in runs])
        assert 0.89 <= share <= 0.995, name


def test_outage_lengths_and_sla_misses_of_one_link():
    # Outages last an hour and come at random, so a year's downtime is close to Poisson.
    case = Scenario(chain("A-B"), mttf=4379, mttr=1, repair_law="fixed")
    result = availability(case, trials=20_000, seed=1, sla=1 - 2.5 / 8760)
    assert [q.value.value for q in result.outage_hours] == pytest.approx([1, 1, 1], rel=0.002)
    assert [q.value.value for q in result.yearly_downtime_hours] == pytest.approx(
        [2, 4, 6], rel=0.002
    )
    assert covers(result.sla_miss["year"], 1 - 5 * math.exp(-2))
    assert covers(result.sla_miss["month"], 1 - math.exp(-1 / 6))
    assert result.demands[0].meets_sla is True


def test_long_outages_are_not_under_counted():
    case = Scenario(chain("A-B"), mttf=2000, mttr=1000)
    result = availability(case, method="monte-carlo", trials=10_000, seed=1)
    assert covers(result.outage_hours[0].value, 1000 * math.log(2))


def test_auto_says_what_it_chose_and_why_a_figure_is_missing():
    small = availability(scenario("cycle:6", mttf=1e7, mttr=1))
    assert (small.method, small.seed, small.sla_miss) == ("exact", None, None)
    assert "too rare" in small.missing["sla_miss"]
    large = availability(scenario("sndlib/geant", routing="ecmp"), seed=1)
    assert large.method == "bounded"
    assert large.unavailability.precision <= 0.01
    assert covers(large.mean_time_to_failure, 8760 / large.outages_per_year.value, 4)
    assert not large.missing


def test_simulation_that_sees_no_outage_does_not_claim_perfection():
    result = availability(
        scenario("petersen", mttf=1e5, mttr=4), method="monte-carlo", trials=100, seed=1
    )
    assert result.availability.low < 1
    assert result.unavailability.stderr > 0
    assert result.mean_time_to_failure is None
    assert "No outage was seen" in result.warnings[0]


def test_a_stiff_chain_gets_its_time_to_failure():
    # A quick component changes thousands of times while a slow one is down.
    is_ok = np.arange(8) & 0b110 != 0b110
    mttf, mttr = np.array([0.01, 1000, 1000]), np.array([0.01, 100, 100])
    assert mean_time_to_failure(is_ok, mttf, mttr) == pytest.approx(
        (3 / 1000 + 1 / 100) / (2 / 1000**2)
    )


@pytest.mark.parametrize(
    ("model", "options", "error", "message"),
    [
        ({}, {}, InputError, "no mttf and no length.*`mttf`"),
        ({"mttf": 9, "crews": 1}, {"method": "exact"}, InputError, "repair crews.*monte-carlo"),
        ({"mttf": 9}, {"engine": "compiled", "observers": print}, InputError, "`engine='simpy'`"),
        ({"mttf": 9, "maintenance": "0-1 at 1 for 1"}, {}, InputError, "`horizon`"),
        ({"mttf": 9}, {"method": "exact", "memory_limit": "0.0001MB"}, LimitError, "bounded"),
        ({"mttf": "1s", "mttr": "1s"}, {"method": "monte-carlo"}, LimitError, "shorter `horizon`"),
    ],
)
def test_refusals_name_the_way_out(model, options, error, message):
    with pytest.raises(error, match=message):
        availability(scenario("cycle:4", **model), **options)


def test_a_rare_long_failure_is_allowed_for_until_it_is_seen():
    case = Scenario(chain("a-b", "b-c"), mttf=["30d", "200y"], mttr=["10min", "60d"])
    truth = availability(case, method="exact").unavailability.value
    for seed in range(5):
        short = availability(case, method="monte-carlo", trials=100, seed=seed)
        assert short.unavailability.high > truth
        was_seen = short.unavailability.value > truth / 2
        assert was_seen or "long failures of b-c" in short.warnings[0]
    precise = availability(case, method="monte-carlo", precision="20%", seed=1)
    assert covers(precise.unavailability, truth)
    assert not precise.warnings


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"mttf": None, "reliability": 0.999}, "reliability is not used"),
        ({"groups": {"duct": ["A-B"]}}, "No shared-risk group has an mttf"),
        ({"node_mttr": 4}, "node_mttr has no effect"),
        ({"cut_rate": 5}, "cut_rate has no effect"),
        ({"repair_law": "lognormal:2.5"}, "heavy tail"),
        ({"traffic_scale": 2}, "default capacity grows"),
        ({"t_max": None, "routing": "ecmp"}, "default T_max"),
    ],
)
def test_what_would_mislead_is_warned_of(options, warning):
    ring = chain("A-B", "B-C", "C-D", "D-E", "E-F", "F-G", "G-H", "H-A", length_km=2000)
    case = Scenario(ring, **{"mttf": 2000, "t_max": "inf"} | options)
    (found,) = availability(case, method="monte-carlo", trials=50, seed=1).warnings
    assert warning in found
