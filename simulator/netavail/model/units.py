"""Numbers as people write them: 95%, 10Gbps, 20ms, 30d, 1500B.

Each reader takes a number or text, and `place`, which starts its error message.
"""

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import NamedTuple

from netavail.model.errors import InputError

HOURS_A_YEAR = 8760.0
NEVER = (math.inf, "inf", "never")

_QUANTITY = re.compile(r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,4})?)\s*+(\D*)", re.ASCII)
_PREFIXES = {"": 1.0, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
_RATE_UNIT = re.compile(
    r"([kKmMgGtT]?)(?:(bps|b/s|(?i:bits?/s(?:ec)?|bits?|bitpersec)|BPS|b"
    r"|(?<=[kKMGT])|(?<=[gG])(?i:b?e|ige?|))|(Bps|B/s)"  # as in 10G, 100GE and 10GigE
    r"|((?i:pps|packets?/s|pkts?/s)))"
)
_SECONDS = {
    **dict.fromkeys(("", "s", "sec", "seconds"), "1"),
    **dict.fromkeys(("ms", "msec", "milliseconds"), "1e-3"),
    **dict.fromkeys(("us", "µs", "μs", "usec", "microseconds"), "1e-6"),
    "ns": "1e-9",
}
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d))? ?(?:h|hrs?|hours)?")
_SECONDS_IN = {
    **dict.fromkeys(("s", "sec", "second", "seconds"), 1),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("", "h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86_400),
    **dict.fromkeys(("w", "week", "weeks"), 604_800),
    **dict.fromkeys(("mo", "month", "months"), 730 * 3600),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), 8760 * 3600),
}
_BITS = {"": 1, "b": 1, "bit": 1, "bits": 1, "B": 8, "byte": 8, "bytes": 8, "kB": 8000}
_BYTES = {"": 10**9, "mb": 10**6, "gb": 10**9, "tb": 10**12, "mib": 2**20, "gib": 2**30}


class Rate(NamedTuple):
    """An amount of traffic or capacity. `unit` is such as "Mbps" or "pps", or None if bare."""

    value: float
    unit: str | None


def number(value: object, place: str) -> float:
    """Any finite number."""
    return _scaled(value, {"": 1}, place, "a number")


def positive(value: object, place: str) -> float:
    """A finite number above 0."""
    return _above_zero(value, {"": 1}, place, "a number above 0")


def non_negative(value: object, place: str) -> float:
    """A finite number, 0 or more."""
    wanted = "a number, 0 or more"
    result = _scaled(value, {"": 1}, place, wanted)
    if result < 0:
        raise _refusal(value, place, wanted)
    return result


def whole(value: object, place: str, least: int = 0, most: int = 2**62) -> int:
    """A whole number in a range; 1e6 and 1_000 will do."""
    wanted = f"a whole number from {least:,} to {most:,}"
    if most >= 2**62:
        wanted = f"a whole number, {least} or more"
    amount, unit = _split(
        value.replace("_", "") if isinstance(value, str) else value, place, wanted
    )
    if amount > most:
        raise _refusal(value, place, f"at most {most:,}")
    if unit or amount < least or amount != amount.to_integral_value():
        raise _refusal(value, place, wanted)
    return int(amount)


def probability(value: object, place: str) -> float:
    """A chance from 0 to 1, or a percentage with its sign."""
    wanted = "a chance from 0 to 1, such as 0.95 or 95%"
    result = _scaled(value, {"": 1, "%": "0.01"}, place, wanted)
    if not 0 <= result <= 1:
        raise _refusal(value, place, wanted)
    return result + 0.0  # turns -0.0 into 0.0


def fraction(value: object, place: str) -> float:
    """A share of 0 or more, which may pass the whole."""
    wanted = "a share of 0 or more, such as 0.8 or 80%"
    result = _scaled(value, {"": 1, "%": "0.01"}, place, wanted)
    if result < 0:
        raise _refusal(value, place, wanted)
    return result


def share(value: object, place: str, example: str = "0.01 or 1%") -> float:
    """A share strictly between 0 and 1, such as a precision."""
    wanted = f"between 0 and 1, such as {example}"
    result = _above_zero(value, {"": 1, "%": "0.01"}, place, wanted)
    if result >= 1:
        raise _refusal(value, place, wanted)
    return result


def complement(chance: float) -> float:
    """1 − chance, taken in decimals: 0.999999 gives exactly the float 1e-6."""
    return float(1 - Decimal(repr(float(chance))))


def hours(value: object, place: str, *, allow_zero: bool = False) -> float:
    """A time in hours. A bare number is hours, 4:30 is 4½, a month is 730 and a year 8,760."""
    wanted = f"a time {'of 0 or more' if allow_zero else 'above 0'}, such as 12h, 30d or 2y"
    if isinstance(value, str) and (clock := _CLOCK.fullmatch(value.strip())):
        days, whole_hours, minutes, rest = (int(part or 0) for part in clock.groups())
        result = 24 * days + whole_hours + (60 * minutes + rest) / 3600
    else:
        result = _scaled(_folded(value), _SECONDS_IN, place, wanted, per=3600)
    if result < 0 or (result == 0 and not allow_zero):
        raise _refusal(value, place, wanted)
    return result


def time_up(value: object, place: str) -> float:
    """A mean time to failure in hours. It is infinite for "never" or "inf"."""
    return math.inf if value in NEVER else hours(value, place)


def delay(value: object, place: str) -> float:
    """A delay in seconds, or "inf" for no limit."""
    if value in (math.inf, "inf", "none"):
        return math.inf
    return _above_zero(
        _folded_unit(value), _SECONDS, place, "a delay above 0, such as 0.02 or 20ms, or inf"
    )


def seconds(value: object, place: str) -> float:
    """A short time of 0 or more, such as a latency. A bare number is seconds."""
    wanted = "a time of 0 or more, such as 2.5ms or 2s"
    result = _scaled(_folded_unit(value), _SECONDS | {"min": "60"}, place, wanted)
    if result < 0:
        raise _refusal(value, place, wanted)
    return result


def quantity(value: object, place: str) -> tuple[Decimal, str]:
    """A number as it was written, and whatever unit follows it."""
    return _split(value, place, "a number, with or without a unit")


def is_quantity(text: str) -> bool:
    """Whether the text is a number, with or without something after it."""
    return bool(_QUANTITY.fullmatch(text.strip()))


def has_unit(value: object) -> bool:
    """Whether the value is text with a unit after its number."""
    found = _QUANTITY.fullmatch(value.strip()) if isinstance(value, str) else None
    return bool(found and found[2])


def bits(value: object, place: str) -> float:
    """A packet size in bits."""
    return _above_zero(value, _BITS, place, "a size above 0 in bits, such as 12000, or 1500B")


def memory(value: object, place: str) -> float:
    """An amount of memory in bytes. A bare number is gigabytes."""
    return _above_zero(_folded(value), _BYTES, place, "an amount of memory, such as 4GB or 500MB")


def rate(value: object, place: str, *, allow_zero: bool = False) -> Rate:
    """Traffic or capacity, bare or with a unit."""
    wanted = f"a rate {'of 0 or more' if allow_zero else 'above 0'}, such as 150, 10Gbps or 500pps"
    amount, spelling = _split(value, place, wanted)
    result = float(amount)
    if not 0 <= result < math.inf or (result == 0 and not allow_zero):
        raise _refusal(value, place, wanted)
    if spelling and not _RATE_UNIT.fullmatch(spelling):
        raise _refusal(value, place, wanted)
    return Rate(result + 0.0, rate_unit(spelling, place) if spelling else None)


def rate_unit(spelling: str, place: str) -> str:
    """The one spelling of a rate's unit: "Mbit/s" gives "Mbps", and "MB/s" gives "MBps"."""
    found = _RATE_UNIT.fullmatch(str(spelling).strip())
    if not found:
        raise _refusal(spelling, place, "a unit such as bps, kbps, Mbps, Gbps or pps")
    prefix = "k" if found[1] in ("k", "K") else found[1].upper()
    return prefix + ("Bps" if found[3] else "pps" if found[4] else "bps")


def is_bit_rate(unit: str) -> bool:
    return not unit.endswith("pps")


def unit_size(unit: str) -> float:
    """How many bit/s, or packets a second, one of `unit` is."""
    return _PREFIXES[unit[:-3]] * (8 if unit.endswith("Bps") else 1)


def _folded(value: object) -> object:
    return value.lower() if isinstance(value, str) else value


def _folded_unit(value: object) -> object:
    """Only a number's unit is folded, so that a refusal shows other text as it was written."""
    return _folded(value) if has_unit(value) else value


def _split(value: object, place: str, wanted: str) -> tuple[Decimal, str]:
    if isinstance(value, Integral) and not isinstance(value, bool):
        return Decimal(int(value)), ""
    # str() keeps the short decimals of a float32, which float() would turn into noise.
    is_number = isinstance(value, Real | Decimal) and not isinstance(value, bool)
    found = _QUANTITY.fullmatch(str(value).strip()) if is_number or isinstance(value, str) else None
    if not found:
        raise _refusal(value, place, wanted)
    return Decimal(found[1]), found[2].strip()


def _scaled(
    value: object, units: Mapping[str, object], place: str, wanted: str, per: int = 1
) -> float:
    amount, unit = _split(value, place, wanted)
    if unit not in units:
        raise _refusal(value, place, wanted)
    result = float(amount * Decimal(str(units[unit])) / per)
    if not math.isfinite(result):
        raise _refusal(value, place, wanted)
    return result


def _above_zero(value: object, units: Mapping[str, object], place: str, wanted: str) -> float:
    result = _scaled(value, units, place, wanted)
    if result <= 0:
        raise _refusal(value, place, wanted)
    return result


def _refusal(value: object, place: str, wanted: str) -> InputError:
    shown = repr(value[:60]) if isinstance(value, str) else str(value)[:60]
    mark = " Write decimals with a point." if re.search(r"\d,\d", shown) else ""
    return InputError(f"{place} is {shown}; it must be {wanted}.{mark}")
