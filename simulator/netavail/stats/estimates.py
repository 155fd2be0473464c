"""Figures with their 95% intervals.

Samplers keep only sums, so that batches can be added up. The functions here turn those sums into
an `Estimate`, each with the interval that suits its kind of figure. A share gets the
Clopper–Pearson interval, which comes from the binomial law itself and so holds even when nothing
was seen. A mean gets Student's. A ratio of two sums is nearly linear in them once the sample is
large, so it gets Student's interval on the residuals top − ratio × bottom: the delta method.
"""

import math
from dataclasses import dataclass

from netavail.runtime.consoles import printable

Z_95 = 1.959963984540054


@dataclass(frozen=True)
class Estimate:
    """A figure with its standard error and its 95% interval.

    It prints with as many digits as the interval justifies. `float()`, or a number's format such as
    `.2f`, gives the value alone.

    Parameters
    ----------
    value : float
        The best estimate.
    stderr : float
        Its standard error; 0 for an exact figure.
    low, high : float
        The ends of the interval, which need not be symmetric. They are equal for an exact figure.

    Examples
    --------
    >>> estimate = netavail.Estimate(12.3456, 0.1, 12.1496, 12.5416)
    >>> print(estimate)
    12.35 [12.15, 12.54]
    >>> f"{estimate:.1f}", estimate.is_exact
    ('12.3', False)
    """

    value: float
    stderr: float
    low: float
    high: float

    def __post_init__(self) -> None:
        for name in ("value", "stderr", "low", "high"):
            object.__setattr__(self, name, float(getattr(self, name)))

    def __float__(self) -> float:
        return self.value

    def __round__(self, digits: int | None = None) -> float:
        return round(self.value, digits)

    def __format__(self, spec: str) -> str:
        """With a number's format, such as `.2f`, the value alone."""
        return (
            format(self.value, spec) if spec[-1:] in tuple("eEfFgG%") else format(str(self), spec)
        )

    def __str__(self) -> str:
        digits = self.digits
        if self.is_exact or not math.isfinite(self.value):
            return printable(format_number(self.value, digits))
        value, low, high = (format_number(x, digits) for x in (self.value, self.low, self.high))
        return printable(value if low == high else f"{value} [{low}, {high}]")

    @property
    def digits(self) -> int:
        """How many significant digits to show: enough for two of the interval's width, up to 10."""
        if self.is_exact or not math.isfinite(self.value):
            return 10
        size = max(abs(self.value), abs(self.low), abs(self.high))
        spread = size / (self.high - self.low)
        return min(10, 2 + math.ceil(math.log10(spread))) if 1 < spread < math.inf else 3

    @property
    def is_exact(self) -> bool:
        return self.low == self.high

    @property
    def precision(self) -> float:
        """The interval's longer arm as a share of the value: what `precision` bounds."""
        if self.is_exact:
            return 0.0
        arm = max(self.high - self.value, self.value - self.low)
        return arm / abs(self.value) if 0 < abs(self.value) < math.inf else math.inf

    def scaled(self, factor: float) -> "Estimate":
        """The estimate of this figure times a positive factor."""
        return Estimate(*(x * factor for x in (self.value, self.stderr, self.low, self.high)))

    def shifted(self, amount: float) -> "Estimate":
        """The estimate of this figure plus a known amount."""
        return Estimate(self.value + amount, self.stderr, self.low + amount, self.high + amount)

    def widened(self, arm: float) -> "Estimate":
        """The same, with an interval that reaches at least `arm` each way."""
        low, high = min(self.low, self.value - arm), max(self.high, self.value + arm)
        return Estimate(self.value, self.stderr or arm / Z_95, low, high)

    def complement(self) -> "Estimate":
        """The estimate of 1 minus this figure."""
        return Estimate(1 - self.value, self.stderr, 1 - self.high, 1 - self.low)

    def clipped(self, least: float = 0.0, most: float = math.inf) -> "Estimate":
        """The same, held within what the figure can be."""
        value, low, high = (min(most, max(least, x)) for x in (self.value, self.low, self.high))
        return Estimate(value, self.stderr, low, high)


def finite(value: float) -> float | None:
    """None for a figure that is infinite or not defined."""
    return float(value) if math.isfinite(value) else None


def format_number(value: float, digits: int = 6) -> str:
    """A number for people: so many significant digits, and no exponent in everyday ranges."""
    if not math.isfinite(value):
        return "∞" if value > 0 else str(value)
    if 10 ** min(digits, 4) <= abs(value) < 1e12:
        decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
        text = f"{value:,.{decimals}f}"
        return text.rstrip("0").rstrip(".") if decimals else text
    return f"{value:.{digits}g}"


def exact(value: float) -> Estimate:
    return Estimate(value, 0.0, value, value)


def proportion(hits: float, trials: float) -> Estimate:
    """A share, with the Clopper–Pearson interval, which holds even when nothing was seen."""
    from scipy.special import betaincinv

    value = hits / trials
    low = float(betaincinv(hits, trials - hits + 1, 0.025)) if hits > 0 else 0.0
    high = float(betaincinv(hits + 1, trials - hits, 0.975)) if hits < trials else 1.0
    # At 0 or 1 the usual formula gives 0, which would claim that the value is exact.
    stderr = math.sqrt(value * (1 - value) / trials) or (high - low) / Z_95
    return Estimate(value, stderr, low, high)


def unseen_share(count: float) -> float:
    """How common a case can be, with 95% confidence, and still be absent from a sample."""
    return -math.expm1(math.log(0.025) / count)


def mean(total: float, squares: float, count: float) -> Estimate:
    """A mean from the sum of independent values and of their squares, with Student's interval."""
    value = total / count
    if count < 2:
        return Estimate(value, math.inf, -math.inf, math.inf)
    variance = max(0.0, squares - total * value) / (count - 1)
    return _student(value, math.sqrt(variance / count), count)


def ratio(
    top: float, bottom: float, top_squares: float, bottom_squares: float, cross: float, count: float
) -> Estimate:
    """Σtop / Σbottom over independent pairs, from their sums, by the delta method."""
    value = top / bottom
    if count < 2:
        return Estimate(value, math.inf, -math.inf, math.inf)
    residual = max(0.0, top_squares - 2 * value * cross + value * value * bottom_squares)
    return _student(value, math.sqrt(residual * count / (count - 1)) / bottom, count)


def difference(first: Estimate, second: Estimate) -> Estimate:
    """First minus second, for independent estimates.

    The arms add in quadrature (Zou and Donner, 2008), so a lopsided interval stays lopsided.
    """
    if first.is_exact and second.is_exact and first.value == second.value:
        return exact(0.0)

    def arm(end: float, value: float) -> float:
        return 0.0 if end == value else end - value

    value = 0.0 if first.value == second.value else first.value - second.value
    if math.isinf(value):
        return exact(value)
    below = math.hypot(arm(first.low, first.value), arm(second.high, second.value))
    above = math.hypot(arm(first.high, first.value), arm(second.low, second.value))
    return Estimate(value, math.hypot(first.stderr, second.stderr), value - below, value + above)


def added(first: Estimate, second: Estimate) -> Estimate:
    """The sum of two figures. The arms add, so it holds however the two are related."""
    return Estimate(
        first.value + second.value,
        math.hypot(first.stderr, second.stderr),
        first.low + second.low,
        first.high + second.high,
    )


def quotient(top: Estimate, bottom: Estimate) -> Estimate:
    """One figure over another that is above 0, with the widest interval that theirs allow."""
    value = top.value / bottom.value
    stderr = math.hypot(top.stderr, value * bottom.stderr) / bottom.value
    high = top.high / bottom.low if bottom.low > 0 else math.inf
    return Estimate(value, stderr, top.low / bottom.high, high)


def _student(value: float, stderr: float, count: float) -> Estimate:
    from scipy.special import stdtrit

    arm = float(stdtrit(count - 1, 0.975)) * stderr
    return Estimate(value, stderr, value - arm, value + arm)
