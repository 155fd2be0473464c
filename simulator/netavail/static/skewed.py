"""An interval for the mean of values that are mostly small and now and then large."""

import math

from netavail.sampling.estimates import Estimate


def skewed_mean(total: float, squares: float, count: int, large: float) -> Estimate:
    """The mean of independent values of 0 or more, from their sum and that of their squares.

    The gamma interval of Fay and Feuer (1997) allows for one more value of the size `large`, which
    must be above 0. Student's would be too short whenever the large values happened to be few.
    """
    from scipy.special import gammaincinv

    def quantile(mean: float, variance: float, share: float) -> float:
        return float(gammaincinv(mean * mean / variance, share)) * variance / mean / count

    spread = (squares - total * total / count) * count / max(count - 1, 1)
    spread = max(spread, large * large)  # a few equal values do not make the mean exact
    # A tiny shape gives 0 or NaN, where the bound is 0 in any case.
    low = quantile(total, spread, 0.025) if total > 1e-3 * large else 0
    high = quantile(total + large, spread + large * large, 0.975)
    return Estimate(total / count, math.sqrt(spread) / count, low, high)
