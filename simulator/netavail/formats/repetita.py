"""REPETITA's .graph and .demands files. Both name nodes by position, and are in kbit/s."""

import re

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.errors import InputError, one_of
from netavail.model.limits import MAX_NODES
from netavail.model.notes import assume

Rows = list[tuple[str, list[str]]]

_COLUMNS = {
    "NODES": "label x y",
    "EDGES": "label src dest weight bw delay",
    "DEMANDS": "label src dest bw",
}


def read(source: Source, draft: Draft) -> None:
    sections = _sections(source)
    draft.unit = "kbps"
    for position, (place, (label, *axes)) in enumerate(sections.get("NODES", ())):
        x, y = (units.number(value, f"{place}: a coordinate") for value in axes)
        # A node with no known place is put at the origin.
        draft.add_node(position, place, {"x": x, "y": y} if x or y else {}, label)
    draft.infer_geographic()
    for place, (_, u, v, weight, bandwidth, _) in sections.get("EDGES", ()):
        given = {
            "weight": values.parse("weight", weight, f"{place}: weight"),
            "capacity": values.parse("capacity", bandwidth, f"{place}: bw"),
        }
        draft.add_link(*_ends(u, v, place), place, given, is_arc=True)
    if draft.entries:
        if not draft.nodes:
            raise InputError(f"{source.name} has EDGES but no NODES.")
        draft.notes |= assume(delays="the file's (µs) are not used; propagation follows length")
    for place, (_, u, v, amount) in sections.get("DEMANDS", ()):
        draft.add_demand(*_ends(u, v, place), amount, place)
    if draft.demands and not draft.nodes:
        draft.match_demands_by_position()


def _ends(source: str, target: str, place: str) -> tuple[int, int]:
    return (
        units.whole(source, f"{place}: src", most=MAX_NODES),
        units.whole(target, f"{place}: dest", most=MAX_NODES),
    )


def _sections(source: Source) -> dict[str, Rows]:
    sections: dict[str, Rows] = {}
    announced: dict[str, int] = {}
    name = ""
    for number, line in source.lines():
        place, words = source.at(number), line.split()
        if not name or (len(words) <= 2 and re.fullmatch(r"[A-Z]+", words[0])):
            name = one_of(words[0], _COLUMNS, f"{place}: the section")
            sections.setdefault(name, [])
            if words[1:]:  # DEFO, whose format this is, may leave the number out
                announced[name] = units.whole(words[-1], f"{place}: the number of {name}")
        elif len(words) != len(_COLUMNS[name].split()):
            raise InputError(f"{place} is {line[:60]!r}; it must be: {_COLUMNS[name]}.")
        elif words != _COLUMNS[name].split():
            sections[name].append((place, words))
    for name, rows in sections.items():
        if len(rows) != announced.get(name, len(rows)):
            raise InputError(
                f"{source.name} announces {announced[name]:,} {name} but lists {len(rows):,}; "
                "is the file whole?"
            )
    return sections
