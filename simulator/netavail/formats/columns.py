"""What the names of columns and attributes mean: `Bandwidth (Gbit/s)` is a capacity in Gbps."""

import re
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from netavail.formats.values import fits_unit
from netavail.model.attributes import Attribute
from netavail.model.elements import GROUP_ATTRIBUTES, LINK_ATTRIBUTES, NODE_ATTRIBUTES
from netavail.model.errors import InputError, listing
from netavail.model.notes import Notes, assume, warn

Vocabulary = Mapping[str, str]  # a folded spelling, and the field that it stands for


class Column(NamedTuple):
    field: str
    unit: str = ""


def fold(header: str) -> str:
    """Without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", header.casefold())


def _vocabulary(**spellings: str) -> dict[str, str]:
    return {
        fold(word): field
        for field, others in spellings.items()
        for word in (field, *others.split())
    }


def _declared(attributes: Mapping[str, Attribute]) -> dict[str, str]:
    """The headers of a record's attributes. Messages list them so: those that nodes have, first."""
    names = sorted(attributes, key=lambda name: name not in NODE_ATTRIBUTES)
    return _vocabulary(**{name: attributes[name].aliases for name in names})


ENDS = _vocabulary(
    source="src from origin start ingress from_node node_from source_node src_node source_id "
    "from_id node1 node_a a_node a_end end_a site_a from_site endpoint1 endpoint_a",
    target="dst dest destination to end egress tgt to_node node_to target_node dst_node dest_node "
    "destination_node target_id to_id node2 node_b node_z b_node z_node b_end z_end end_b site_b "
    "site_z to_site endpoint2 endpoint_b",
)
LINK = _declared(LINK_ATTRIBUTES)
_COORDINATES = _vocabulary(longitude="lon lng long", latitude="lat", x="", y="")
NODE = _declared(NODE_ATTRIBUTES) | _COORDINATES
NODE_TABLE = {**NODE, **_vocabulary(name="node")}
GROUP = _declared(GROUP_ATTRIBUTES) | _vocabulary(name="group")
DEMAND = _vocabulary(traffic="demand amount volume value rate load flow packets bandwidth bw")

_IMPLIED_UNITS = {"linkspeedraw": "bps", "km": "km"}
# These describe and never shape a result, so leaving them out needs no warning.
_DESCRIPTIVE = frozenset(
    fold(word)
    for word in re.findall(
        r"\S+",
        "id key name label link link_id edge_id index note notes comment comments description "
        "type color colour graphics LabelGraphics Country Internal hyperedge LinkType LinkLabel "
        "LinkNote LinkSpeedUnits geocode_id geocode_country geocode_append geocode_extra url "
        "ecmp_fwd ecmp_bwd",
    )
)
_OTHER_WORDS = ("height", "opacity", "altitude", "instance")  # near ours, but no misspellings
_UNIT_SPLITS = (
    re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]"),
    re.compile(r"(.+?)(%)"),
    re.compile(r"(.+?)(?:[\s_]in)?[\s_,-]([^\s_]+)"),
    re.compile(r"(.+[a-z])([A-Z][a-z]+)"),
)


def meaning(header: str, known: Vocabulary) -> Column | None:
    """The field that a header stands for, with the unit that it states."""
    word = fold(header)
    if len(header) > 80:
        return None
    if word in known and not header.rstrip(")] ").endswith("%"):
        return Column(known[word], _IMPLIED_UNITS.get(word, ""))
    for position, stem, unit in _stems(header):
        if stem not in known or (position > 0 and unit in ("b", "B")):  # one of ends a and b
            continue
        # After our own name for a field, a unit that we do not know is refused later.
        if fits_unit(known[stem], unit) or (position == 0 and stem == fold(known[stem])):
            return Column(known[stem], unit)
    if known.get("traffic") and header.lower().endswith("s") and fits_unit("traffic", header):
        return Column("traffic", header)
    return None


def match_columns(
    headers: Iterable[str], known: Vocabulary, place: str, noun: str = "column"
) -> tuple[dict[str, Column], Notes]:
    """The headers that mean something, and notes on the rest. Refuses a likely misspelling."""
    headers = list(headers)
    rivals: dict[str, list[tuple[str, Column]]] = {}
    for header in headers:
        if column := meaning(header, known):
            rivals.setdefault(column.field, []).append((header, column))
    columns = dict(_choose(field, found, place) for field, found in rivals.items())
    unused = [h for h in headers if h not in columns and fold(h) not in _DESCRIPTIVE]
    lacking = {word: field for word, field in known.items() if field not in rivals}
    for header in unused[:200]:
        _refuse_misspelling(header, lacking, f"{place}: the {noun}")
    notes = _readings(columns)
    if unused:
        notes |= warn(
            f"{place}: not used: the {noun}{'s' * (len(unused) > 1)} {listing(map(repr, unused))}. "
            f"Those that are read are {', '.join(dict.fromkeys(known.values()))}."
        )
    return columns, notes


@lru_cache(maxsize=1024)
def _stems(header: str) -> tuple[tuple[int, str, str], ...]:
    splits = enumerate(pattern.fullmatch(header) for pattern in _UNIT_SPLITS)
    return tuple((i, fold(found[1]), found[2].strip()) for i, found in splits if found)


def _choose(field: str, found: list[tuple[str, Column]], place: str) -> tuple[str, Column]:
    """Of several headers for one field, the one with our own name for it."""
    exact = [pair for pair in found if fold(pair[0]).startswith(fold(field))]
    exact = exact or [pair for pair in found if fold(pair[0]) == "linkspeedraw"] or found
    if len(exact) > 1:
        names = listing(repr(header) for header, _ in exact)
        raise InputError(f"{place}: {names} each give the {field}; keep one, or rename the others.")
    header, column = exact[0]
    if column.unit and not fits_unit(field, column.unit):
        raise InputError(
            f"{place}: {header!r} has the unit {column.unit!r}, which is not one for {field}. "
            "Write a header such as 'capacity (Gbps)', 'mttr (h)' or 'length (km)'."
        )
    return header, column


def _refuse_misspelling(header: str, lacking: Vocabulary, place: str) -> None:
    # One letter makes a different word of a short alias, so only long ones are compared.
    words = [word for word, field in lacking.items() if len(word) > 5 or word == field != "name"]
    words = [word for word in words if len(word) > 3 and not word.startswith("reverse")]
    for stem in (fold(header[:80]), *(stem for _, stem, _ in _stems(header[:80]))):
        for word in get_close_matches(stem, words, n=1, cutoff=0.8):
            if stem != word and abs(len(stem) - len(word)) <= 2 and stem not in _OTHER_WORDS:
                raise InputError(
                    f"{place} {header!r} is not known. Did you mean {lacking[word]!r}? "
                    "Correct it, or give it a name unlike that one to leave it out."
                )


def _readings(columns: Mapping[str, Column]) -> Notes:
    """Say how a header was taken, where its name leaves room for doubt."""
    return assume(
        **{
            f"{column.field}_column": f"{header!r} is read as {column.field}"
            for header, column in columns.items()
            if column.field in ("reliability", "weight", "length_km")
            and not fold(header).startswith(fold(column.field))
        }
    )
