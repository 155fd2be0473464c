"""Every measure gives the same figures through the general judge as through the fused kernels."""

import pandas as pd
import pytest

import netavail
from netavail.service.baseline import baseline_of
from netavail.service.fused import FusedJudge
from netavail.service.judge import Judge
from tests.cases import nearly, random_scenario, scenario

REPAIR = {"mttf": 300, "mttr": 20, "node_mttf": 5000}
CASES = {
    "small": lambda: random_scenario(3, least_nodes=4, **REPAIR),
    "demands": lambda: random_scenario(8, least_nodes=4, connect="demands", **REPAIR),
    "wide": lambda: scenario("grid:6x7", reliability=0.98, routing="ecmp", mttf=1000),  # 71 links
}
RUNS = {
    "simulate": (netavail.simulate, {"trials": 300}),
    "horizon": (netavail.simulate, {"trials": 300, "horizon": 3}),
    "exact lifetime": (netavail.simulate, {"method": "exact"}),
    "exact": (netavail.availability, {"method": "exact"}),
    "bounded": (netavail.availability, {"method": "bounded", "states": 40, "trials": 300}),
    "long run": (netavail.availability, {"method": "monte-carlo", "trials": 32}),
    "from all up": (netavail.availability, {"horizon": 500, "trials": 32}),
    "simpy": (netavail.availability, {"horizon": 500, "trials": 3, "engine": "simpy"}),
    "service": (
        netavail.reliability,
        {"criterion": "service", "method": "monte-carlo", "trials": 1000},
    ),
}


@pytest.fixture
def both(monkeypatch):
    def run(make, measure):
        fused = make()
        assert isinstance(baseline_of(fused).judge, FusedJudge)
        expected = measure(fused)
        monkeypatch.setattr("netavail.service.baseline.new_judge", Judge)
        general = make()
        assert type(baseline_of(general).judge) is Judge
        return measure(general), expected

    return run


@pytest.mark.parametrize(
    ("case", "run"),
    [(case, run) for case in CASES for run in RUNS if not (case == "wide" and "exact" in run)],
)
def test_a_measure_gives_the_same_figures(both, case, run):
    measure, options = RUNS[run]
    general, fused = both(CASES[case], lambda each: measure(each, seed=1, **options).to_dict())
    assert general == nearly(fused)


@pytest.mark.parametrize("measure", ["simulate", "availability"])
def test_advice_is_the_same(both, measure):
    def advise(case):
        options = {"method": "monte-carlo", "trials": 200, "candidates": [(0, 2)], "seed": 1}
        return netavail.advise(case, measure=measure, **options).to_dict()

    general, fused = both(lambda: scenario("cycle:4", mttf=300), advise)
    assert general == nearly(fused)


@pytest.mark.parametrize(
    ("measure", "trials"), [(netavail.simulate, 2000), (netavail.availability, 4)]
)
def test_traces_that_fill_the_logs_are_the_same(both, folder, monkeypatch, measure, trials):
    monkeypatch.setattr("netavail.measures.lifetime.compiled._LOG_ROWS", 8)
    monkeypatch.setattr("netavail.measures.availability.compiled._WORDS_A_ROUND", 500)

    def trace(case):
        measure(case, trials=trials, seed=1, trace="trace.csv")
        return pd.read_csv("trace.csv")

    general, fused = both(CASES["small"], trace)
    assert len(fused) > 1000
    pd.testing.assert_frame_equal(general, fused)
