"""Intervals for the mean of values that are never negative, mostly small, and now and then large.

Downtime is such a value. A sample that happens to hold few of the large ones has both a low mean
and a low variance, so Student's interval is shortest just when it is most wrong. Here the interval
comes from a gamma law with the sample's mean and variance, which leans to the right as the values
do. Its upper end also allows for large values that the sample may have missed (after Fay and Feuer,
1997). In a large sample the gamma law is nearly normal, and the interval is Student's again.
"""

import math

from netavail.stats.estimates import Z_95, Estimate, exact, mean, proportion, unseen_share


def gamma_mean(total: float, squares: float, count: int, large: float) -> Estimate:
    """From the values' sum and that of their squares, allowing for one more of the size `large`."""
    spread = (squares - total * total / count) * count / max(count - 1, 1)
    spread = max(spread, large * large)  # a few equal values do not make the mean exact
    # A tiny shape gives 0 or NaN, where the bound is 0 in any case.
    low = _gamma_quantile(total, spread, 0.025) if total > 1e-3 * large else 0
    high = _gamma_quantile(total + large, spread + large * large, 0.975)
    return Estimate(total / count, math.sqrt(spread) / count, low / count, high / count)


def sparse_mean(total: float, squares: float, count: float, *, typical: float) -> Estimate:
    """For sums over events, such as downtimes, where no size is known beforehand.

    If all values are 0, it allows for the share that may have been missed, each of size `typical`.
    """
    if total <= 0:
        return proportion(0, count).scaled(typical)
    plain = mean(total, squares, count)
    if plain.stderr <= 1e-7 * plain.value:  # all alike, as far as the squares can tell
        return exact(plain.value).widened(unseen_share(count) * plain.value).clipped()
    if not 1e-3 * plain.value < plain.stderr < math.inf:
        return plain.clipped()
    variance = ((plain.high - plain.value) / Z_95) ** 2
    # One more event suits counts; sizes vary too, and a few events tend to miss the large ones.
    event = variance / plain.value
    low = _gamma_quantile(plain.value, variance, 0.025)
    high = _gamma_quantile(plain.value + 2 * event, variance + 2 * event**2, 0.975)
    return Estimate(plain.value, plain.stderr, low, high)


def _gamma_quantile(centre: float, variance: float, share: float) -> float:
    from scipy.special import gammaincinv

    return float(gammaincinv(centre * centre / variance, share)) * variance / centre
