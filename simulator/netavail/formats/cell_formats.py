"""A workbook's cell as its owner sees it: with the unit, sign or zeros that its format adds."""

import datetime
import operator
import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from netavail.formats.frame import cell_text
from netavail.formats.numerals import Exact, Formatted

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$€£¥])|\[[^\]]*\]|[_*].')
_SECTION = re.compile(r'(?:"[^"]*"|\\.|[^;])+')
_CONDITION = re.compile(r"\[([<>]=?|=)(\d+\.?\d*)\]")
_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
}
# A duration of a day or more, in a format for the time of day, comes as a date in 1900.
_DAY_ZERO = datetime.datetime(1899, 12, 31)


class _Style(NamedTuple):
    unit: str
    is_percent: bool
    thousands: int  # each comma after the digits shows the number a thousand times smaller
    condition: tuple[str, float] | None


def shown(value: object, style: str) -> str:
    """The text of a cell that holds `value` in the number format `style`."""
    if isinstance(value, datetime.datetime) and value.year == 1900:
        value -= _DAY_ZERO
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if not isinstance(value, int | float) or isinstance(value, bool) or style == "General":
        return cell_text(value)
    if re.fullmatch("00+", style) and isinstance(value, int):
        return Exact(str(value).zfill(len(style)))
    for unit, is_percent, thousands, condition in _styles(style):
        if condition and not _TESTS[condition[0]](value, condition[1]):
            continue
        if is_percent:
            return Exact(f"{Decimal(repr(value)).scaleb(2):f}%")
        if unit:
            amount = f"{Decimal(repr(value)).scaleb(-3 * thousands):f}"
            return Formatted.of(cell_text(value), amount, unit)
        break
    return cell_text(value)


@lru_cache(maxsize=256)
def _styles(style: str) -> tuple[_Style, ...]:
    found = []
    for section in _SECTION.findall(style[:255]):
        unit = "".join("".join(parts) for parts in _LITERAL.findall(section))
        digits = _LITERAL.sub("", section).strip()
        test = _CONDITION.search(section)
        thousands = len(digits) - len(digits.rstrip(","))
        condition = (test[1], float(test[2])) if test else None
        found.append(_Style(unit.strip(), "%" in digits, thousands, condition))
    return tuple(found)
