"""The laws that times up and times under repair follow. A law has a shape; its mean is apart.

Four laws have formulas. Any other, the gamma law included, is *tabulated*: it is known by its
quantiles at fixed levels, and is uniform between one and the next. The levels are evenly spaced
normal scores, so they crowd into both tails. Such a law's mean and length-biased form are plain
sums, and a kernel can draw from it without calling Python.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats
from netavail.model.errors import InputError, suggestion

LAWS = ("exponential", "weibull", "lognormal", "fixed", "gamma")
EXPONENTIAL, WEIBULL, LOGNORMAL, FIXED, GAMMA, FROM_SCIPY = range(6)
KNOTS = 2049
_SHAPE_RANGE = {WEIBULL: (0.1, 1000.0), LOGNORMAL: (0.001, 5.0), GAMMA: (0.001, 1e6)}
_FARTHEST_SCORE = 7  # one time in 10^12 lies beyond
_SHORTEST = 1e-9  # of the mean: a shorter period could vanish when it is added to the clock
_MEAN_ERROR = 0.005


@runtime_checkable
class _Frozen(Protocol):
    """A distribution such as `scipy.stats.gamma(2)`."""

    def support(self) -> Any: ...
    def mean(self) -> Any: ...
    def ppf(self, below: Any, /) -> Any: ...
    def isf(self, above: Any, /) -> Any: ...


@runtime_checkable
class _RandomVariable(Protocol):
    """One of SciPy's newer kind, such as `scipy.stats.Uniform(a=1, b=3)`."""

    def support(self) -> Any: ...
    def mean(self) -> Any: ...
    def icdf(self, below: Any, /) -> Any: ...
    def iccdf(self, above: Any, /) -> Any: ...


Distribution: TypeAlias = _Frozen | _RandomVariable


@dataclass(frozen=True)
class Law:
    """`shape` is Weibull's or gamma's k, or the standard deviation of a lognormal's logarithm."""

    kind: int = EXPONENTIAL
    shape: float = 1.0
    table: bytes = field(default=b"", repr=False)  # `quantiles`, in a form that can be hashed

    def __str__(self) -> str:
        if self.kind == FROM_SCIPY:
            variation = math.sqrt(max(0.0, self.mean_square - 1))
            return f"a SciPy distribution (coefficient of variation {variation:.2g}) at each mean"
        return LAWS[self.kind] + (f":{self.shape:g}" if self.kind in _SHAPE_RANGE else "")

    @property
    def quantiles(self) -> Floats:
        """Those of a tabulated law at `levels()`, for a mean of 1. Any other law has none."""
        return np.frombuffer(self.table)

    @property
    def mean_square(self) -> float:
        """The mean of a time's square, over the square of its mean."""
        if self.table:
            low, high = self.quantiles[:-1], self.quantiles[1:]
            return float((np.diff(levels()) * (low**2 + low * high + high**2)).sum() / 3)
        if self.kind == WEIBULL:
            return math.gamma(1 + 2 / self.shape) / math.gamma(1 + 1 / self.shape) ** 2
        if self.kind == LOGNORMAL:
            return math.exp(self.shape**2)
        return 2.0 if self.kind == EXPONENTIAL else 1.0

    def scale(self, mean: float) -> float:
        """What the standard variate is multiplied by to have this mean."""
        if self.kind == WEIBULL:
            return mean / math.gamma(1 + 1 / self.shape)
        return mean * math.exp(-(self.shape**2) / 2) if self.kind == LOGNORMAL else mean


def read_law(given: object, place: str) -> Law:
    """From text such as "weibull:1.5", or a SciPy distribution, of which only the shape counts."""
    if isinstance(given, Law):
        return given
    if isinstance(given, Distribution):
        return _from_scipy(given, place)
    name, _, shape = str(given).strip().lower().partition(":")
    kind = LAWS.index(name) if name in LAWS else None
    if kind is None or bool(shape) != (kind in _SHAPE_RANGE):
        raise InputError(
            f"{place} is {given!r}; it must be exponential, fixed, weibull:SHAPE (such as "
            "weibull:1.5), gamma:SHAPE, lognormal:SIGMA or, in Python, a SciPy distribution."
            f"{suggestion(name, LAWS) if kind is None else ''}"
        )
    if not shape:
        return Law(kind)
    value, (least, most) = units.positive(shape, f"{place}: the shape"), _SHAPE_RANGE[kind]
    if not least <= value <= most:
        raise InputError(f"{place} is {given!r}; its shape must be from {least:g} to {most:g}.")
    return _gamma(value) if kind == GAMMA else Law(kind, value)


def levels() -> Floats:
    """For each quantile of a tabulated law, the chance of a shorter time."""
    tail = _tail_levels()
    return np.concatenate([[0.0], tail[1:], 1 - tail[-2:0:-1], [1.0]])


def mean_up_to(quantiles: Floats) -> Floats:
    """For each quantile, the part of the mean that shorter times make up."""
    return np.append(0.0, np.cumsum(np.diff(levels()) * (quantiles[:-1] + quantiles[1:]) / 2))


@cache
def _tail_levels() -> Floats:
    scores = np.linspace(_FARTHEST_SCORE, 0, KNOTS // 2 + 1)
    return np.array([math.erfc(score / math.sqrt(2)) / 2 for score in scores])


def _quantiles(below: Callable[[Floats], Any], above: Callable[[Floats], Any]) -> Floats:
    """Each tail from its own end, where its levels are exact. A failed one repeats the last."""
    found = np.concatenate([[0.0], below(_tail_levels()), above(_tail_levels()[-2::-1])])
    return np.maximum.accumulate(np.nan_to_num(found, posinf=0))[1:]


def _table(quantiles: Floats) -> bytes:
    quantiles = np.maximum(quantiles, _SHORTEST * mean_up_to(quantiles)[-1])
    return bytes((quantiles / mean_up_to(quantiles)[-1]).tobytes())


@cache
def _gamma(shape: float) -> Law:
    from scipy.special import gammainccinv, gammaincinv

    quantiles = _quantiles(lambda p: gammaincinv(shape, p), lambda p: gammainccinv(shape, p))
    return Law(GAMMA, shape, _table(quantiles))


def _from_scipy(given: Distribution, place: str) -> Law:
    def refusal(fault: str) -> InputError:
        return InputError(
            f"{place} is a SciPy distribution {fault}. Give one such as scipy.stats.gamma(2): "
            "with its parameters, never negative, and with a finite mean."
        )

    try:
        with np.errstate(all="ignore"):
            least, mean = float(given.support()[0]), float(given.mean())
    except (TypeError, ValueError) as error:
        raise refusal(f"that does not have one value for each parameter ({error})") from None
    if math.isnan(least):
        raise refusal("whose parameters are out of range")
    if least < 0:
        raise refusal(f"whose times go down to {least:g}")
    if not 0 < mean < math.inf:
        raise refusal(f"whose mean is {mean:g}")
    ends = (given.ppf, given.isf) if isinstance(given, _Frozen) else (given.icdf, given.iccdf)
    with np.errstate(all="ignore"):
        quantiles = _quantiles(*ends)
    if abs((held := mean_up_to(quantiles)[-1] / mean) - 1) > _MEAN_ERROR:
        raise refusal(f"with a tail too heavy to sample: its draws average {held:.1%} of its mean")
    return Law(FROM_SCIPY, table=_table(quantiles))
