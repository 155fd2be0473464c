"""One cell or attribute in; a checked name, number or list of groups out."""

import json
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from typing import Any

from netavail.model import units
from netavail.model.attributes import Attribute, read_name
from netavail.model.elements import ATTRIBUTES
from netavail.model.errors import InputError

# Every field that a file can have: the model's attributes, and what places or names a row.
_FIELDS = {
    **dict.fromkeys(("source", "target", "name"), Attribute(read_name, "name")),
    **dict.fromkeys(("longitude", "latitude", "x", "y", "cost"), Attribute(units.number)),
    **ATTRIBUTES,
    "traffic": Attribute(units.non_negative, "rate"),
}
RATES = tuple(field for field, declared in _FIELDS.items() if declared.form == "rate")
NOT_NUMBERS = tuple(field for field, declared in _FIELDS.items() if declared.is_text)

_LONGEST_NUMBER = 300  # characters; with no exponent, one so long is still finite
_PLAIN = re.compile(r"[0-9]+(\.[0-9]*)?")
_BLANKS = frozenset(("", "-", "–", "—", "na", "n/a", "null", "none"))
_KILOMETRES = {"": "1", "km": "1", "m": "0.001", "mi": "1.609344", "miles": "1.609344"}
_LENGTH = re.compile(r"(.*[^a-zA-Z])([a-zA-Z]*)", re.DOTALL)
_HEADER_UNITS = {"pct": "%", "percent": "%", "0-1": "", "deg": "", "degrees": "", "°": ""}
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060")) | {0xA0: " "}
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
    unit = _HEADER_UNITS.get(unit.lower(), unit)
    declared = _FIELDS[field]
    if declared.form == "name":
        return name(value, place)
    if declared.form == "names":
        return _groups(value, place)
    if isinstance(value, str) and len(value) > _LONGEST_NUMBER:
        raise InputError(f"{place} is {value[:60]!r} and more; it must be a number.")
    if declared.form == "rate":
        return _rate(value, place, unit, allow_zero=field == "traffic")
    if unit and not units.has_unit(value):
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
    return unit in _HEADER_UNITS or not re.match(r"[\d.]|[eE]\d", unit)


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
    return [part for part in re.split("[;|,]", text) if part.strip()]
