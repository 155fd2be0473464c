"""Quantiles of whole numbers, in memory that does not grow with the sample.

Values are counted in bins. Those below 1,024 have a bin each. Above that each doubling has 512
bins, so a bin is at most 0.2% wide. The bins are the same for every batch, so counts simply add.

The number of values that fall below the true quantile is binomial, whatever their law. That gives
two ranks between which the quantile lies with 95% confidence, and the interval runs from the start
of the first rank's bin to the end of the second's.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Floats, Ints
from netavail.stats.estimates import Z_95, Estimate

_BIN_BITS = 9
_BINS = 1 << _BIN_BITS


@dataclass(frozen=True)
class Quantile:
    """The least value that this share of the cases does not pass; None if it is out of sight."""

    level: float
    value: Estimate | None


def histogram(values: Ints, weights: Floats | None = None) -> NDArray[Any]:
    if values.max(initial=0) >= 2 * _BINS:
        shift = np.maximum(0, np.frexp(values >> _BIN_BITS)[1].astype(np.int64) - 1)
        values = _BINS * shift + (values >> shift)
    counts = np.bincount(values, weights, minlength=1)
    return counts if weights is None else counts.astype(np.float64)


def bin_starts(count: int) -> Ints:
    """The least value in each of the first `count` bins."""
    bins = np.arange(count)
    shift = np.maximum(0, bins // _BINS - 1)
    starts: Ints = (bins - _BINS * shift) << shift
    return starts


def quantile(counts: NDArray[Any], level: float, *, unseen: int = 0, unit: float = 1) -> Quantile:
    """An order statistic, between those whose ranks bound it with 95% confidence.

    `unseen` cases lie somewhere past all that were counted. Values are multiplied by `unit`.
    """
    running = np.cumsum(counts)
    seen, starts = float(running[-1]), bin_starts(len(counts) + 1)
    size = seen + unseen
    rank = max(min(1.0, size), level * size - 1e-9)
    if rank > seen or not seen:
        return Quantile(level, None)
    arm = Z_95 * math.sqrt(size * level * (1 - level)) + 0.5
    lowest, middle, highest = np.searchsorted(running, [rank - arm, rank, rank + arm])
    low = float(starts[lowest])
    high = float(starts[highest + 1] - 1) if rank + arm <= seen else math.inf
    value = float((starts[middle] + starts[middle + 1] - 1) // 2)
    return Quantile(level, Estimate(value, (high - low) / (2 * Z_95), low, high).scaled(unit))
