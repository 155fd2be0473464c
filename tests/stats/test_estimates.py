import math

import numpy as np
import pytest
from scipy import stats

from netavail.states.most_probable import most_probable_states
from netavail.stats import estimates
from netavail.stats.gamma_intervals import sparse_mean
from netavail.stats.histogram import bin_starts, histogram, quantile
from netavail.stats.streams import trial_key, uniform


@pytest.mark.parametrize("hits", [0, 1, 37, 100])
def test_a_proportion_is_clopper_pearson_and_never_claims_to_be_exact(hits):
    found = estimates.proportion(hits, 100)
    assert (found.low, found.high) == pytest.approx(stats.binomtest(hits, 100).proportion_ci())
    assert found.stderr > 0


def test_a_mean_has_students_interval():
    values = np.array([1.0, 4, 2, 8, 5])
    found = estimates.mean(values.sum(), (values**2).sum(), 5)
    assert (found.low, found.high) == pytest.approx(
        stats.ttest_1samp(values, 0).confidence_interval()
    )


@pytest.mark.parametrize("rate", [0.02, 0.5, 20])
def test_a_sparse_mean_covers(rate):
    values = np.random.default_rng(1).gamma(np.random.default_rng(2).poisson(rate, (1000, 300)))
    found = [sparse_mean(v.sum(), (v**2).sum(), 300, typical=10) for v in values]
    assert 0.93 <= np.mean([each.low <= rate <= each.high for each in found]) <= 0.99


def test_a_difference_adds_arms_in_quadrature():
    gap = estimates.difference(estimates.Estimate(10, 1, 7, 13), estimates.Estimate(2, 1, -2, 6))
    assert (gap.value, gap.low, gap.high) == (8, 3, 13)
    assert estimates.difference(estimates.exact(math.inf), estimates.exact(math.inf)).value == 0


def test_an_estimate_shows_the_digits_that_it_has():
    assert str(estimates.Estimate(3.82718, 0.01, 3.80718, 3.84718)) == "3.827 [3.807, 3.847]"
    assert str(estimates.exact(2.000006000018e-18)) == "2.000006e-18"


def test_each_value_falls_in_a_narrow_bin():
    for value in [0, 1023, 1024, 1025, 2047, 2048, 10**6, 2**53 + 12345]:
        counts = histogram(np.array([value]))
        low, high = bin_starts(len(counts) + 1)[-2:]
        assert low <= value < high <= max(low + 1, low * 1.002)


def test_quantiles_match_numpy():
    values = np.random.default_rng(1).geometric(1e-5, 5000)
    for level in (0.05, 0.5, 0.95):
        found = quantile(histogram(values), level).value
        assert found.value == pytest.approx(
            np.quantile(values, level, method="inverted_cdf"), 0.002
        )
        assert found.low < stats.geom.ppf(level, 1e-5) < found.high


def test_streams_are_uniform_and_unrelated():
    def draws(seed, stream, draw):
        keys = (np.uint64(trial_key(seed, trial)) for trial in range(4000))
        return [uniform(key, np.uint64(stream), draw) for key in keys]

    series = np.array([draws(0, 0, 0), draws(1, 0, 0), draws(0, 1, 0), draws(0, 0, 1)])
    assert all(stats.kstest(row, "uniform").pvalue > 0.001 for row in series)
    lagged = np.vstack([series[:, 1:], series[:, :-1]])
    assert np.abs(np.corrcoef(lagged) - np.eye(8)).max() < 0.06


@pytest.mark.parametrize("listed", [1, 5, 20, 100])
def test_likely_states_and_the_rest_make_up_the_whole(listed):
    down = np.array([0.3, 0.0, 0.1, 0.8, 0.1, 1.0, 0.45])
    states = most_probable_states(1 - down, down, listed)
    bits = 1 << np.arange(len(down))
    every = (np.arange(2 ** len(down))[:, None] & bits) > 0
    chance = np.where(every, down, 1 - down).prod(axis=1)
    numbers = states.listed(0, len(states.chances)) @ bits
    assert len(set(numbers)) == len(numbers) == min(listed, 32)
    assert states.chances == pytest.approx(chance[numbers])
    assert states.chances == pytest.approx(np.sort(chance)[::-1][: len(numbers)])
    chance[numbers] = 0
    assert states.rest == pytest.approx(chance.sum())
    if states.rest:
        seen = np.bincount(states.drawn(1, 0, 40_000) @ bits, minlength=len(chance))
        assert not seen[chance == 0].any()
        expected = 40_000 * chance[chance > 0] / chance.sum()
        assert stats.chisquare(seen[chance > 0], expected).pvalue > 0.001
