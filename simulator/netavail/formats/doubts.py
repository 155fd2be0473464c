"""Warnings about names that are legal, and probably not what was meant."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable

from netavail.formats.arcs import Entry
from netavail.model.errors import listing
from netavail.model.notes import Notes, warn

_PLACEHOLDERS = ("0", "no", "false", "tbd", "tbc", "unknown", "?", "nil")


def lookalikes(names: Iterable[str], noun: str, place: str) -> Notes:
    """Where nothing declares the names, a slip of the finger makes a new node or group."""
    spellings: dict[str, list[str]] = {}
    for name in dict.fromkeys(names):
        key = re.sub(r"\s+|\.0?$", "", unicodedata.normalize("NFKC", name).casefold())
        spellings.setdefault(key, []).append(name)
    alike = [" and ".join(map(repr, found)) for found in spellings.values() if len(found) > 1]
    return warn(f"{place}: these are different {noun}: {listing(alike)}.") if alike else Notes()


def lists_as_names(names: Iterable[str], separator: str, remedy: str, place: str) -> Notes:
    """A name that is made of other names, or of numbers, may be a list of them."""
    known = dict.fromkeys(names)
    lists = [
        repr(name)
        for name in known
        if len(parts := re.split(separator, name)) > 1
        if all(part in known or part.isdigit() for part in parts)
    ]
    return warn(f"{place}: {listing(lists)} is read as one name. {remedy}") if lists else Notes()


def placeholder_groups(names: Collection[str], place: str) -> Notes:
    if found := [repr(name) for name in names if name.lower() in _PLACEHOLDERS]:
        return warn(
            f"{place}: {listing(found)} is read as a risk group, whose members fail together. "
            "For no group, leave the cell empty."
        )
    return Notes()


def repeated_circuits(links: Iterable[Entry], place: str) -> Notes:
    """A join of two tables repeats a circuit, which would then seem to protect itself."""
    uses = Counter(
        (link.values["name"], frozenset(link[:2]))
        for link in links
        if "name" in link.values and "bundle" not in link.values
    )
    if repeated := [name for (name, _), used in uses.items() if used > 1]:
        return warn(
            f"{place}: {listing(repeated)} is listed more than once, and each row is read as a "
            "parallel link. If it is one circuit, keep one row, with all its groups split by ;"
        )
    return Notes()
