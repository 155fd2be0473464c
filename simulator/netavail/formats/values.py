"""One cell or attribute in; a checked name, number or list of groups out."""

import json
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from netavail.formats.numerals import Formatted
from netavail.model import units
from netavail.model.attributes import Attribute, attributes_of, read_name
from netavail.model.classes import TrafficClass
from netavail.model.elements import ATTRIBUTES
from netavail.model.errors import InputError

CURRENCY = (
    r"[$€£¥₹]|\b(?:EUR|USD|GBP|CHF|JPY|CNY|INR|AUD|CAD|SEK|NOK|DKK|PLN|BRL|euros?|dollars?)\b"
)


class Bare(float):
    """A number that came with no unit, where the reader has to assume one."""

    __slots__ = ()


def _chance_or_percentage(value: object, place: str) -> float:
    """Above 1 it is a percentage without its sign, which `failure_data` divides and reports."""
    if units.is_quantity(str(value)):
        amount, unit = units.quantity(value, place)
        if not unit and 50 <= amount <= 100:
            return float(amount)
    return units.probability(value, place)


def _per_hour(value: object, place: str) -> float:
    amount, unit = units.quantity(value, place)
    count = units.non_negative(amount, place)
    if not unit:
        return Bare(count)
    if unit.lower() in ("fit", "fits"):
        return float(amount.scaleb(-9))
    if unit in _MANY_HOURS:
        return float(amount / _MANY_HOURS[unit])
    found = re.fullmatch(r"(%?) ?(?:/|per[ _]) ?([a-zA-Z]+)", unit)
    if not found:
        raise InputError(
            f"{place} is {str(value)[:60]!r}; it must be a rate, such as 2/year or 500 FIT."
        )
    return count / (100 if found[1] else 1) / units.hours(f"1{found[2]}", f"{place}: the unit")


def _latency(value: object, place: str) -> float:
    seconds = units.seconds(value, place)
    return seconds if units.has_unit(value) else Bare(seconds)


def _price(value: object, place: str) -> float:
    return units.non_negative(without_currency(value) if isinstance(value, str) else value, place)


_AMOUNTS = ("traffic", "bandwidth")  # the rates that may be 0
_TEXTS = (
    *("source", "target", "name", "status", "class", "time", "path", "backup"),
    *("members", "member_nodes", "change", "component"),
    *("source_port", "target_port", "source_site", "target_site"),
)
# Every field that a file can have: the model's attributes, what places or names a row, and other
# ways to give failure data.
_FIELDS = {
    **dict.fromkeys(_TEXTS, Attribute(read_name, "name")),
    **dict.fromkeys(("longitude", "latitude", "x", "y", "cost"), Attribute(units.number)),
    **ATTRIBUTES,
    **attributes_of(TrafficClass),
    **dict.fromkeys(_AMOUNTS, Attribute(units.non_negative, "rate")),
    "latency": Attribute(_latency),
    "price": Attribute(_price),
    **dict.fromkeys(("reliability", "availability", "sla"), Attribute(_chance_or_percentage)),
    **dict.fromkeys(("unavailability", "failure_probability"), Attribute(units.probability)),
    **dict.fromkeys(("failure_rate", "repair_rate"), Attribute(_per_hour)),
}
RATES = tuple(field for field, declared in _FIELDS.items() if declared.form == "rate")
NOT_NUMBERS = tuple(field for field, declared in _FIELDS.items() if declared.is_text)

_LONGEST_NUMBER = 300  # characters; with no exponent, one so long is still finite
_PLAIN = re.compile(r"[0-9]+(\.[0-9]*)?")
_NUMERIC = re.compile(r"[0-9.:eE+-]+")
_MANY_HOURS = {"/kh": 10**3, "/Mh": 10**6}
_PER_MANY_HOURS = re.compile(
    r"(?:1|failures)? ?(?:/|per) ?(?:(1,?000|thousand)|million|1e6|10\^6) ?(?:h|hrs?|hours)|fpmh"
)
_BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "null", "none"))
_KILOMETRES = {
    **dict.fromkeys(("", "km", "kms", "kilometres", "kilometers"), "1"),
    **dict.fromkeys(("m", "metres", "meters"), "0.001"),
    **dict.fromkeys(("cm", "centimetres", "centimeters"), "0.00001"),
    **dict.fromkeys(("mi", "mile", "miles"), "1.609344"),
    **dict.fromkeys(("ft", "foot", "feet"), "0.0003048"),
    **dict.fromkeys(("in", "inches"), "0.0000254"),
}
_CARRIER = re.compile(r"(OC|STM)-?(\d{1,3})c?", re.IGNORECASE)
_CARRIER_MBPS = {"OC": Decimal("51.84"), "STM": Decimal("155.52")}
_SEVERAL = re.compile(r"(\d{1,3}) ?[x×*] ?(\d.*)")
_LENGTH = re.compile(r"(.*[^a-zA-Z])([a-zA-Z]*)", re.DOTALL)
_HEADER_UNITS = {"pct": "%", "percent": "%", "0-1": "", "deg": "", "degrees": "", "°": ""}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff")) | {0xA0: " "}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def is_blank(value: object) -> bool:
    """Whether a value, other than a name, says that nothing is given."""
    return value is None or (isinstance(value, str) and value.strip().lower() in _BLANKS)


def tidy(text: str) -> str:
    """Without the differences that cannot be seen: padding, and how accents are composed."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return text.strip()


def is_name(text: str) -> bool:
    return bool(text) and not _UNPRINTABLE.search(text)


def name(value: object, place: str) -> str:
    """The name of a node or a group."""
    text = "" if value is None or isinstance(value, dict) else tidy(str(value))
    if not is_name(text):
        shown = repr(text[:60]) if text else "empty"
        raise InputError(f"{place} is {shown}; it must be a name, on one line.")
    return text


def truth(value: object, place: str) -> bool:
    if (word := str(value).strip().lower()) not in _TRUTH:
        raise InputError(f"{place} is {word[:60]!r}; it must be true or false.")
    return _TRUTH[word]


def parse(field: str, value: object, place: str, unit: str = "") -> Any:
    """The value of a field. `unit` is its column's, and holds unless the value has its own."""
    unit = _header_unit(unit) if unit else ""
    declared = _FIELDS[field]
    if isinstance(value, Formatted) and fits_unit(field, value.unit):
        unit, value = _header_unit(value.unit), value.amount
    if declared.form == "name":
        return name(value, place)
    if declared.form == "names":
        return _groups(value, place)
    if isinstance(value, str) and len(value) > _LONGEST_NUMBER:
        raise InputError(f"{place} is {value[:60]!r} and more; it must be a number.")
    if declared.form == "rate":
        return _rate(value, place, unit, allow_zero=field in _AMOUNTS)
    if unit and not units.has_unit(value) and _NUMERIC.fullmatch(str(value).strip()):
        value = f"{value}{unit}"
    return (_kilometres if declared.form == "distance" else declared.read)(value, place)


def fits_unit(field: str, unit: str) -> bool:
    """Whether a header's last word is a unit of that field."""
    if field not in _FIELDS or _FIELDS[field].is_text:
        return False
    try:
        parse(field, "1", "", unit)
    except InputError:
        return False
    # A word that starts with a digit would run into the number, and pass as part of it.
    return not re.match(r"[\d.:]|[eE]\d", _header_unit(unit))


def is_money(cell: str) -> bool:
    """Whether a cell shows a currency."""
    return bool(re.search(CURRENCY, cell.unit if isinstance(cell, Formatted) else cell))


def without_currency(cell: str) -> str:
    return re.sub(CURRENCY, "", cell).strip() if re.search(CURRENCY, cell) else cell


def _header_unit(unit: str) -> str:
    if many := _PER_MANY_HOURS.fullmatch(unit.lower()):
        return "/kh" if many[1] else "/Mh"
    return _HEADER_UNITS.get(unit.lower(), re.sub(r"^(1|failures|repairs) ?(?=/|per )", "", unit))


def in_one_unit(rates: list[tuple[units.Rate, str]]) -> tuple[list[float], str | None]:
    """Rates, each with its place, in the unit of the first. Refuses units that do not mix."""
    first, first_place = next((pair for pair in rates if pair[0].unit), (None, ""))
    if first is None or first.unit is None:
        return [rate.value for rate, _ in rates], None
    amounts = []
    for rate, place in rates:
        if rate.unit == first.unit or rate.value == 0:
            amounts.append(rate.value)
        elif rate.unit and units.is_bit_rate(rate.unit) == units.is_bit_rate(first.unit):
            factor = Decimal(units.unit_size(rate.unit)) / Decimal(units.unit_size(first.unit))
            amounts.append(units.number(Decimal(repr(rate.value)) * factor, place))
        else:
            raise InputError(
                f"{place}: {rate.value:g} {rate.unit or 'with no unit'} does not fit with "
                f"{first.value:g} {first.unit} ({first_place}). Give all a unit of one kind."
            )
    return amounts, first.unit


def _rate(value: object, place: str, unit: str, *, allow_zero: bool) -> units.Rate:
    if allow_zero and isinstance(value, str) and _PLAIN.fullmatch(value):
        rate = units.Rate(float(value), None)  # a matrix has many, and this is ten times as quick
    elif isinstance(value, str) and (found := _CARRIER.fullmatch(value)):
        rate = units.rate(f"{_CARRIER_MBPS[found[1].upper()] * int(found[2])}Mbps", place)
    elif isinstance(value, str) and (found := _SEVERAL.fullmatch(value)):
        amount, own = units.quantity(found[2], place)
        rate = units.rate(f"{amount * int(found[1])}{own}", place, allow_zero=allow_zero)
    else:
        rate = units.rate(value, place, allow_zero=allow_zero)
    return rate if rate.unit or not unit else rate._replace(unit=units.rate_unit(unit, place))


def _kilometres(value: object, place: str) -> float:
    found = _LENGTH.fullmatch(value.strip()) if isinstance(value, str) else None
    if not found or found[2].lower() not in _KILOMETRES:
        return units.non_negative(value, place)
    amount = Decimal(repr(units.non_negative(found[1], place)))
    return units.non_negative(amount * Decimal(_KILOMETRES[found[2].lower()]), place)


def _groups(value: object, place: str) -> tuple[str, ...]:
    members: Iterable[object]
    if isinstance(value, str):
        members = _split_groups(value)
    elif isinstance(value, set | frozenset):
        members = sorted(value, key=str)
    elif isinstance(value, Real) or not isinstance(value, Iterable):
        members = [value]
    else:
        members = value
    return tuple(name(member, place) for member in members)


def _split_groups(text: str) -> list[object]:
    """`a;b`, or a list as JSON or Python prints it: the way to write a name that holds a `;`."""
    if re.fullmatch(r"\[.*\]", text):
        for spelling in (text, text.replace("'", '"')):
            try:
                return list(json.loads(spelling))
            except (ValueError, RecursionError):
                continue
    return [part for part in re.split("[;|,\n]", text) if part.strip()]
