"""How an attribute of a link, node or group is declared.

Each is declared once, on its field in `network.py`. Validation, the columns that files may have,
the writers and the table of candidates all follow from that declaration.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, Literal

# number: a plain figure, or one whose reader knows its units. rate: in the network's capacity
# unit. distance: in km, though a file may use others. name: one name. names: several.
Form = Literal["number", "rate", "distance", "name", "names"]


@dataclass(frozen=True)
class Attribute:
    """What is known of one attribute.

    `read(value, place)` checks a value and returns it in the form that is kept. `aliases` are other
    headers for it in files. `reverse` names the attribute that holds its value from target to
    source, and `reverse_of` is the same tie seen from there.
    """

    read: Callable[[Any, str], Any]
    form: Form = "number"
    aliases: str = ""
    reverse: str | None = None
    reverse_of: str | None = None

    @property
    def is_text(self) -> bool:
        return self.form in ("name", "names")


def attribute(read: Callable[[Any, str], Any], form: Form = "number", *, aliases: str = "") -> Any:
    """A dataclass field for an attribute. It is None, or for "names" empty, until it is given."""
    default = () if form == "names" else None
    return field(default=default, metadata={"attribute": Attribute(read, form, aliases)})


def reverse_of(name: str) -> Any:
    """A dataclass field for the value of the attribute `name` from target to source."""
    return field(default=None, metadata={"reverse_of": name})


@cache
def attributes_of(record: type) -> Mapping[str, Attribute]:
    """The attributes that a dataclass declares, by name and in the order of its fields."""
    found: dict[str, Attribute] = {}
    for part in fields(record):
        if ahead := part.metadata.get("reverse_of"):
            found[part.name] = replace(found[ahead], aliases="", reverse_of=ahead)
            found[ahead] = replace(found[ahead], reverse=part.name)
        elif "attribute" in part.metadata:
            found[part.name] = part.metadata["attribute"]
    return found


def read_name(value: object, place: str) -> str:
    """A name: 0 and "0" are the same."""
    return str(value)


def read_names(value: Any, place: str) -> tuple[str, ...]:
    """One name or several, without repeats."""
    names = [value] if isinstance(value, str) else value
    return tuple(dict.fromkeys(read_name(name, place) for name in names))
