"""Result dataclasses to strict JSON and back, led by their type annotations."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np

from netavail.stats.estimates import Estimate

UNSAVED = {"saved": False}  # the metadata of a field that stays out of JSON


class Document:
    """A dataclass whose JSON says which subclass it is, so that it can stand wherever one may."""

    def to_dict(self) -> dict[str, Any]:
        raise NotImplementedError


def encode(value: Any) -> Any:
    """Plain lists, dicts and numbers. An infinite number becomes None."""
    if type(value) in (int, str):  # most values, so they skip the slow checks below
        return value
    if type(value) is float:
        return value if math.isfinite(value) else None
    if isinstance(value, Document):
        return value.to_dict()
    if is_dataclass(value):
        saved = (part.name for part in fields(value) if part.metadata != UNSAVED)
        return {key_of(name): encode(getattr(value, name)) for name in saved}
    if isinstance(value, Mapping):
        return {str(key): encode(member) for key, member in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return encode(value.tolist())
    if isinstance(value, tuple | list):
        return [encode(member) for member in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def key_of(field_name: str) -> str:
    """A field's key in JSON. Python needs the underscore in `class_`, and JSON does not."""
    return field_name.removesuffix("_")


def to_json(plain: Any) -> str:
    return json.dumps(plain, indent=2, allow_nan=False) + "\n"


def decode(plain: Any, hint: Any, class_of: Callable[[Mapping[str, Any]], type]) -> Any:
    """Rebuild a value of the type `hint`. `class_of` finds the class of a nested result.

    Raises TypeError, KeyError or ValueError if the data has another shape.
    """
    origin, arguments = get_origin(hint), get_args(hint)
    if origin in (Union, UnionType):
        if plain is None and NoneType in arguments:
            return None
        exact = [option for option in arguments if option is type(plain)]
        return decode(plain, (exact or arguments)[0], class_of)
    if origin is tuple:
        hints = [arguments[0]] * len(plain) if arguments[-1] is ... else arguments
        return tuple(decode(p, h, class_of) for p, h in zip(plain, hints, strict=True))
    if origin in (Mapping, dict):
        return {key: decode(member, arguments[1], class_of) for key, member in dict(plain).items()}
    if is_dataclass(hint):
        is_document = isinstance(hint, type) and issubclass(hint, Document)
        return _decode_record(plain, class_of(plain) if is_document else hint, class_of)
    if origin is np.ndarray:
        return np.array(plain, dtype=get_args(arguments[1])[0])
    if hint is float:
        return math.inf if plain is None else float(plain)
    if hint is Any or (plain in arguments if origin is Literal else isinstance(plain, hint)):
        return plain
    raise TypeError(f"{plain!r:.40} is not of the type {getattr(hint, '__name__', hint)}")


def _decode_record(plain: Any, record: Any, class_of: Callable[[Mapping[str, Any]], type]) -> Any:
    hints = get_type_hints(record)
    values = {}
    for part in fields(record):
        has_default = part.default is not MISSING or part.default_factory is not MISSING
        if part.metadata == UNSAVED or (key_of(part.name) not in plain and has_default):
            continue
        values[part.name] = decode(plain[key_of(part.name)], hints[part.name], class_of)
    # null stands for an infinity of either sign, and an interval's low end cannot pass its value.
    if record is Estimate and plain["low"] is None and plain["value"] is not None:
        values["low"] = -math.inf
    return record(**values)
