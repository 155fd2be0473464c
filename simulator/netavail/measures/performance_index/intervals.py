"""Intervals for shares: sure bounds, and a mean whose large terms may be too rare to be seen."""

import math

from netavail.stats.estimates import Z_95, Estimate

_ROUNDING = 1e-11  # bounds are widened by this share, for the rounding in their sums


def bounded(value: float, low: float, high: float) -> Estimate:
    """A share between sure bounds. Half their distance stands in for the standard error."""
    low, high = low * (1 - _ROUNDING), high * (1 + _ROUNDING)
    return Estimate(min(high, max(low, value)), (high - low) / 2, low, high).clipped(0, 1)


def bounded_mean(total: float, squares: float, count: int, least: float, most: float) -> Estimate:
    """The mean of values from 0 to 1, of which those seen lie from `least` to `most`.

    Each end allows for one more value at the far extreme, as Gaffke's bound does (2005). It is
    Clopper and Pearson's interval when the values are 0 or 1, and Student's in the long run.
    """
    value = min(1.0, total / count)
    low = _weighted_quantile(total, squares, count + 1, 0.0, most, 0.025)
    high = _weighted_quantile(total + 1, squares + 1, count + 1, least, 1.0, 0.975)
    low, high = min(low, value), max(high, value)
    variance = squares / count - value * value
    # With no spread but rounding, the usual formula would claim that the value is exact.
    has_spread = variance > 1e-12 * value * value
    stderr = math.sqrt(variance / count) if has_spread else (high - low) / Z_95
    return Estimate(value, stderr, low, high)


def _weighted_quantile(
    total: float, squares: float, count: int, least: float, most: float, level: float
) -> float:
    """A quantile of the mean under uniformly random weights, by the beta law with its moments."""
    from scipy.special import betaincinv

    mean = total / count
    variance = (squares / count - mean * mean) / (count + 1)
    if variance <= 0 or not least < mean < most:
        return min(most, max(least, mean))
    size = max(count, (mean - least) * (most - mean) / variance - 1)
    share = (mean - least) / (most - least)
    return least + (most - least) * float(betaincinv(size * share, size * (1 - share), level))
