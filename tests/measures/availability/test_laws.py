"""Tabulated laws: the gamma law, and SciPy's distributions."""

import pickle

import numpy as np
import pytest
from scipy import integrate, stats

from netavail import InputError, Scenario, availability
from netavail.measures.availability.clocks import clocks_of, opening, period
from netavail.model.laws import levels, read_law
from tests.cases import chain, covers, scenario

GAPPED = stats.rv_histogram(([3, 0, 1], [1, 2, 7, 8]), density=False)
SHAPES = {
    "gamma below 1": ("gamma:0.3", stats.gamma(0.3)),
    "gamma": ("gamma:4", stats.gamma(4)),
    "heavy tail": (stats.lomax(2.5, scale=40),) * 2,
    "shifted": (stats.triang(0.2, loc=3, scale=9),) * 2,
    "histogram": (GAPPED, GAPPED),
}


@pytest.mark.parametrize("name", SHAPES)
def test_periods_and_what_is_left_of_them_follow_the_law_at_the_mean(name):
    law, truth = SHAPES[name]
    clocks = clocks_of(Scenario(chain("A-B"), mttf=50, mttr=1e-9, failure_law=law))
    factor, trials = truth.mean() / 50, range(4000)
    whole = [factor * period(clocks, 1, trial, 0, 2) for trial in trials]
    assert stats.kstest(whole, truth.cdf).pvalue > 0.001
    left = np.sort([factor * opening(clocks, 1, trial, 0, True)[1] for trial in trials])
    # What is left at a random moment has the density sf / mean.
    chances = integrate.cumulative_trapezoid(truth.sf([0, *left]), [0, *left]) / truth.mean()
    assert stats.kstest(chances, "uniform").pvalue > 0.001


@pytest.mark.parametrize("shape", [0.001, 0.3, 2, 1e6])
def test_the_table_has_the_gamma_laws_moments(shape):
    law = read_law(f"gamma:{shape}", "law")
    assert integrate.trapezoid(law.quantiles, levels()) == pytest.approx(1, rel=1e-12)
    assert law.mean_square == pytest.approx(1 + 1 / shape, rel=1e-3)


def test_both_kinds_of_scipy_distribution_give_one_law():
    if not hasattr(stats, "Uniform"):
        pytest.skip("this SciPy has only one kind")
    old, new = (read_law(each, "law") for each in (stats.uniform(1, 2), stats.Uniform(a=1, b=3)))
    assert new.quantiles == pytest.approx(old.quantiles)


def test_a_run_agrees_with_the_exact_figures_though_some_times_are_zero():
    laws = {"failure_law": {"0-1": stats.invgauss(1)}, "repair_law": stats.poisson(1)}
    case = scenario("cycle:4", mttf="1y", mttr="0.2y", **laws)
    exact = availability(case, method="exact")
    sampled = availability(case, method="monte-carlo", trials=20_000, seed=1)
    assert covers(sampled.unavailability, exact.unavailability.value)
    assert covers(sampled.outages_per_year, exact.outages_per_year.value)
    assert "coefficient of variation 1" in sampled.assumptions["repair_law"]


def test_the_fingerprint_follows_the_shape_and_not_the_object():
    def case(shape):
        return scenario("cycle:4", mttf=100, repair_law={"*": stats.gamma(shape)})

    copies = [case(2), case(2).replace(mttf=100), pickle.loads(pickle.dumps(case(2)))]
    assert {each.fingerprint for each in copies} == {case(2).fingerprint} != {case(3).fingerprint}


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (stats.norm(10, 1), "repair_law is a SciPy distribution whose times go down to -inf"),
        ({"0-1": stats.pareto(0.9)}, r"repair_law\[0-1\] .* whose mean is inf"),
        (stats.pareto(1.05), "too heavy to sample"),
        (stats.gamma, "one value for each parameter"),
        (stats.gamma([1, 2]), "one value for each parameter"),
        (stats.gamma(-1), "out of range"),
        ("gamma", "gamma:SHAPE"),
        ("gamma:1e-9", "from 0.001"),
    ],
)
def test_a_bad_law_is_refused_where_it_is_given(law, message):
    with pytest.raises(InputError, match=message):
        scenario("cycle:4", repair_law=law)
