"""Links as a file lists them, and the pairing of the two directions of one link."""

import math
from collections import Counter, deque
from typing import Any, NamedTuple

from netavail.model.elements import LINK_ATTRIBUTES
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import Notes, assume, warn


class Entry(NamedTuple):
    """A link, or if `is_arc` one direction of one; None where the format does not say which.

    Arcs pair only within one `circuit`.
    """

    source: str
    target: str
    place: str
    values: dict[str, Any]
    is_arc: bool | None = None
    circuit: str = ""


def has_opposed(pairs: list[tuple[str, str]]) -> bool:
    """Whether two nodes are listed in both orders, so that a reader must ask what is meant."""
    listed = set(pairs)
    return any(source != target and (target, source) in listed for source, target in pairs)


def settle_direction(
    entries: list[Entry], directed: bool | None, name: str
) -> tuple[list[Entry], Notes]:
    """Decide for each entry whether it is an arc: as the user says, or the format, or the rows."""
    notes = Notes()
    if directed is not None:
        return [entry._replace(is_arc=directed) for entry in entries], notes
    pairs = [(e.source, e.target) for e in entries if e.is_arc is None and e.source != e.target]
    if not has_opposed(pairs):
        return entries, notes
    counts = Counter(pairs)
    if len(counts) > 2 and all(counts[t, s] == count for (s, t), count in counts.items()):
        return [entry._replace(is_arc=True) for entry in entries], warn(
            f"{name} lists every link in both directions, so each two rows are read as one duplex "
            "link. If they are parallel links, give `directed=False`."
        )
    both = [f"{s}-{t}" for s, t in counts if (t, s) in counts and s < t]
    return entries, warn(
        f"{name} lists {listing(both)} in both directions; these are read as parallel links. "
        "If each row is one direction of a link, give `directed=True`."
    )


def pair_arcs(entries: list[Entry], name: str) -> tuple[list[Entry], bool, Notes]:
    """One entry a link, at the place of its first arc; and whether any two arcs were paired."""
    links: list[Entry] = []
    waiting: dict[tuple[str, str, str], deque[int]] = {}
    uneven: list[str] = []
    for entry in entries:
        is_arc = entry.is_arc and entry.source != entry.target
        if is_arc and (queue := waiting.get((entry.target, entry.source, entry.circuit))):
            position = queue.popleft()
            links[position] = _merge(links[position], entry, uneven)
            continue
        if is_arc:
            key = (entry.source, entry.target, entry.circuit)
            waiting.setdefault(key, deque()).append(len(links))
        links.append(entry)
    lone = [links[position] for position in sorted(p for q in waiting.values() for p in q)]
    paired = len(entries) - len(links)
    notes = Notes()
    if paired:
        notes = assume(directed=f"{2 * paired:,} arcs are paired into {counted(paired, 'link')}")
    if lone:
        notes |= warn(
            f"{name}: one-way links are not modelled, so {counted(len(lone), 'arc')} with no "
            "reverse will carry traffic both ways: "
            f"{listing(f'{e.source} → {e.target}' for e in lone)}."
        )
    if uneven:
        notes |= warn(f"{name}: the two directions of a link disagree: {listing(uneven, 4)}.")
    return links, paired > 0, notes


def _merge(there: Entry, back: Entry, uneven: list[str]) -> Entry:
    values = {**back.values, **there.values}
    link = f"{there.source}-{there.target}"
    for field in list(values):
        a, b = there.values.get(field), back.values.get(field)
        declared = LINK_ATTRIBUTES[field]
        if declared.reverse_of:
            raise InputError(f"{back.place}: {link} has a row a direction, so it takes no {field}.")
        if a == b:
            continue
        if declared.form == "names":
            values[field] = (*(a or ()), *(b or ()))
        elif field in ("name", "bundle", "price"):  # each end may keep its own books
            continue
        elif a is None or b is None:
            uneven.append(f"{link} has a {field} one way only, which is used for both")
        elif declared.reverse:
            values[declared.reverse] = b
        elif field in ("latency", "min_links"):
            values[field] = max(a, b)
            uneven.append(f"{link} has a {field} of {a:g} and of {b:g}, and the larger is used")
        elif declared.form == "distance":
            values[field] = a / 2 + b / 2
            if not math.isclose(a, b, rel_tol=1e-6):
                uneven.append(f"{link} is {a:g} and {b:g} km long, and the mean is used")
        else:
            this, other = (repr(x) if declared.is_text else f"{x:.15g}" for x in (b, a))
            raise InputError(
                f"{back.place}: the {field} of {link} is {this} this way and {other} the other "
                f"({there.place}). Both directions fail together, so they must agree."
            )
    return there._replace(values=values)
