"""Numbers as people read them: three or four significant digits, and an interval where it shows.

An interval shows if it is as wide as one step of the last digit. A chance near 1 is told by its gap
to 1, so it gets as many decimals as three digits of that gap take. Only ASCII is used, so that an
answer prints on any console.
"""

import math
from collections.abc import Callable

from netavail.stats.estimates import Estimate

DIGITS = 4
_FEWER_DIGITS = 3
_MOST_DECIMALS = 13  # beyond these, a sum of chances holds only rounding errors
_NEAR_ONE = 0.9


def number(value: float, digits: int = DIGITS, *, least_plain: float = 1e-3) -> str:
    """So many significant digits, less any zeros that end the decimals.

    >>> number(1234567.8), number(9999.7), number(0.012345), number(0.000178999)
    ('1,235,000', '10,000', '0.01235', '1.79e-4')
    """
    if not math.isfinite(value):
        return "undefined" if math.isnan(value) else f"{'-' * (value < 0)}infinite"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if least_plain <= abs(value) < 1e12:
        return _decimals(float(f"{mantissa}e{exponent}"), digits - 1 - int(exponent))
    return f"{_trimmed(mantissa)}e{int(exponent)}"


def percent(share: float, digits: int = _FEWER_DIGITS) -> str:
    """A share that is not 1 never reads as 100%.

    >>> percent(2 / 3), percent(0.99994), percent(1.18431)
    ('66.7%', '99.99%', '118.4%')
    """
    if not math.isfinite(share):
        return number(share)
    least = max(digits, DIGITS) if share > 1 else digits
    texts = (number(100 * share, count, least_plain=1e-6) for count in range(least, 12))
    return next((text for text in texts if text != "100"), "100") + "%"


def plain(figure: float | Estimate, digits: int = DIGITS) -> str:
    """A figure in the digits that are sure, or in three and with its interval.

    >>> plain(Estimate(12.3456, 0.1, 12.1496, 12.5416)), plain(Estimate(0.5, 0, 0.5, 0.5 + 1e-9))
    ('12.3 [12.1, 12.5]', '0.5')
    """
    return _with_interval(figure, number, digits)


def percentage(figure: float | Estimate) -> str:
    """As `plain`, in per cent."""
    return _with_interval(figure, percent, _FEWER_DIGITS)


def chance(figure: float | Estimate, *, as_percent: bool = False) -> str:
    """As `plain`, but near 1 with three digits of the gap to 1.

    >>> chance(0.99957845677), chance(0.99957845677, as_percent=True), chance(0.5)
    ('0.999578', '99.9578%', '0.5')
    """
    value, low, high = _ends(figure)
    gap = 1 - value or 1 - low
    if not (value > _NEAR_ONE and gap > 0):
        return percentage(figure) if as_percent else plain(figure)
    places = min(_MOST_DECIMALS, -_last_place(gap, _FEWER_DIGITS))

    def text(x: float) -> str:
        return f"{_decimals(100 * x, places - 2)}%" if as_percent else _decimals(x, places)

    return _bracketed(figure, text) if high - low >= 10.0**-places else text(value)


def longer_arm(estimate: Estimate) -> float:
    """How far the interval reaches from the value, rounded up to one digit."""
    arm = max(estimate.high - estimate.value, estimate.value - estimate.low)
    if not 0 < arm < math.inf:
        return arm
    step = 10.0 ** _last_place(arm, 1)
    return math.ceil(round(arm / step, 9)) * step


def _with_interval(figure: float | Estimate, text: Callable[[float, int], str], digits: int) -> str:
    value, low, high = _ends(figure)
    if not math.isfinite(value) or low == high:
        return text(value, digits)
    if not value or high - low >= 10.0 ** _last_place(value, _FEWER_DIGITS):
        return _bracketed(figure, lambda x: text(x, _FEWER_DIGITS))
    is_sure = high - low < 10.0 ** _last_place(value, digits)
    return text(value, digits if is_sure else _FEWER_DIGITS)


def _bracketed(figure: float | Estimate, text: Callable[[float], str]) -> str:
    value, low, high = map(text, _ends(figure))
    return value if low == high else f"{value} [{low}, {high}]"


def _ends(figure: float | Estimate) -> tuple[float, float, float]:
    if isinstance(figure, Estimate):
        return figure.value, figure.low, figure.high
    return figure, figure, figure


def _last_place(value: float, digits: int) -> int:
    """The power of ten of the last of so many significant digits."""
    return math.floor(math.log10(abs(value))) - digits + 1


def _decimals(value: float, places: int) -> str:
    return _trimmed(f"{value:,.{max(0, places)}f}")


def _trimmed(text: str) -> str:
    return text.rstrip("0").removesuffix(".") if "." in text else text
