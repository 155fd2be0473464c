"""What the names of columns and attributes mean: `Bandwidth (Gbit/s)` is a capacity in Gbps.

This is the one place that decides it, for every format. The words are in `spellings.py`.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from netavail.formats.renaming import NO_RENAMING, Renaming, as_option, split_pairs
from netavail.formats.spellings import (
    CANDIDATE,
    CLASS,
    DEMAND,
    DEMAND_TABLE,
    DESCRIPTIVE,
    ENDS,
    FIRM,
    GROUP,
    GROUP_TABLE,
    IMPLIED_UNITS,
    LINK,
    LINK_TABLE,
    NODE,
    NODE_TABLE,
    SPELLED,
    TUNNEL,
    Vocabulary,
    fold,
)
from netavail.formats.values import CURRENCY, NOT_NUMBERS, fits_unit
from netavail.model.errors import InputError, listing, suggestion
from netavail.model.notes import Notes, assume, warn

__all__ = [
    "CLASS",
    "DEMAND",
    "ENDS",
    "GROUP",
    "LINK",
    "LINK_TABLE",
    "NODE",
    "NODE_TABLE",
    "Vocabulary",
    "fold",
]


class Column(NamedTuple):
    field: str
    unit: str = ""


class _Reading(NamedTuple):
    column: Column
    word: str  # the vocabulary's word that was found
    is_renamed: bool = False


# Most figures stand without these, so a doubt about one is a warning and not a refusal.
_SECONDARY = frozenset(
    (
        *("name", "bundle", "min_links", "latency", "price", "status", "site"),
        *("class", "sla", "max_latency", "time", "reservable", "members", "member_nodes"),
        *("source_port", "target_port", "source_site", "target_site"),
    )
)
# Other ways to give a field, which would only lengthen a message.
_UNLISTED = (
    *("reverse_capacity", "reverse_weight", "source_port", "target_port"),
    *("source_site", "target_site", "unavailability", "failure_rate", "repair_rate"),
    *("reverse_reservable", "member_nodes"),
)
_VOCABULARIES = (ENDS, LINK_TABLE, NODE_TABLE, GROUP_TABLE, DEMAND_TABLE, CLASS, TUNNEL, CANDIDATE)
_OTHER_WORDS = ("height", "opacity", "altitude", "instance")  # near ours, but no misspellings
_UNIT_SPLITS = (
    re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]"),
    re.compile(r"(.+?)(%)"),
    re.compile(r"(.+?)(?:[\s_]in)?[\s_,-]([^\s_]+)"),
    re.compile(r"(.+[a-z])([A-Z][a-z]+)"),
    re.compile(r"(.+?)[\s_]*((?:per[\s_]|/)\w+)"),
)
_MONEY = re.compile(rf"{CURRENCY}|\b(month(ly)?|annual|year(ly)?|lease|build)\b", re.IGNORECASE)


def meaning(header: str, known: Vocabulary, renaming: Renaming = NO_RENAMING) -> Column | None:
    """The field that a header stands for, with the unit that it states."""
    found = _read(header, known, renaming)
    return found.column if found else None


def match_columns(
    headers: Iterable[str],
    known: Vocabulary,
    place: str,
    noun: str = "column",
    renaming: Renaming = NO_RENAMING,
) -> tuple[dict[str, Column], Notes]:
    """The headers that mean something, and notes on the rest. Refuses a likely misspelling."""
    readings = {header: _read(header, known, renaming) for header in headers}
    unwanted = {column.field for ours in renaming.unwanted if (column := meaning(ours, known))}
    rivals: dict[str, dict[str, _Reading]] = {}
    for header, found in readings.items():
        if found:
            rivals.setdefault(found.column.field, {})[header] = found
    chosen = dict(_choose(own, known, place) for f, own in rivals.items() if f not in unwanted)
    if "groups" not in unwanted:  # srlg1, srlg2 and so on add up
        chosen |= {h: r for h, r in rivals.get("groups", {}).items() if r.word[-1].isdigit()}
    renaming.meet(readings, (header for header, found in chosen.items() if found.is_renamed))
    unused = [
        header
        for header, found in readings.items()
        if header not in chosen and fold(header) not in DESCRIPTIVE
        if not (found and found.column.field in unwanted)
    ]
    for header in unused[:200]:
        if not readings[header]:
            _refuse_misspelling(header, known, {*rivals, *unwanted}, f"{place}: the {noun}")
    notes = _say_readings(chosen)
    if unused:
        fields = (field for field in dict.fromkeys(known.values()) if field not in _UNLISTED)
        notes |= warn(
            f"{place}: not used: the {noun}{'s' * (len(unused) > 1)} {listing(map(repr, unused))}. "
            f"Those that are read are {', '.join(fields)}; see `columns`."
        )
    return {header: found.column for header, found in chosen.items()}, notes


def read_renaming(given: object) -> Renaming:
    """Check the option `columns`."""
    if isinstance(given, Renaming):
        return given
    pairs = () if given is None else split_pairs(given)
    for ours, _ in pairs:
        if not any(meaning(ours, known) for known in _VOCABULARIES):
            fields = list(dict.fromkeys(f for known in _VOCABULARIES for f in known.values()))
            raise InputError(
                f"`columns` names {ours!r}; before each = must stand one of {', '.join(fields)}, "
                f"with a unit if need be, as in capacity_gbps.{suggestion(ours, fields)}"
            )
    return Renaming(pairs)


def unit_column_of(header: str, known: Vocabulary) -> str | None:
    """For a header such as `length_unit`, the field; for a bare `unit`, ""; or else None."""
    found = re.fullmatch(r"(.*?)(?:units?|uom)|units?(?:of)?(.+)", fold(header[:80]))
    if not found:
        return None
    stem = found[1] or found[2]
    return known.get(stem) if stem else ""


def _read(header: str, known: Vocabulary, renaming: Renaming) -> _Reading | None:
    for ours in renaming.ours(header):
        if found := _look_up(ours, known):
            field, unit = found.column
            stated = (own for _, _, own in _stems(header[:80]) if len(own) > 1 or own in "%hdms")
            unit = unit or next((own for own in stated if fits_unit(field, own)), "")
            return _Reading(Column(field, unit), found.word, is_renamed=True)
    return _look_up(header, known)


def _look_up(header: str, known: Vocabulary) -> _Reading | None:
    if len(header) > 80:
        return None
    if "price" in known and _is_price(header):
        return _Reading(Column(known["price"]), "price")
    word = fold(header)
    if word in known and not header.rstrip(")] ").endswith("%"):
        return _Reading(Column(known[word], _implied_unit(word, known)), word)
    for position, stem, unit in _stems(header):
        if stem not in known or (position > 0 and unit in ("b", "B")):  # one of ends a and b
            continue
        field = known[stem]
        if unit == "%" and _implied_unit(stem, known) == "/y":
            return _Reading(Column(field, "%/y"), stem)
        if fits_unit(field, unit):
            return _Reading(Column(field, unit), stem)
        if position == 0 and stem == fold(field) and field in NOT_NUMBERS:
            return _Reading(Column(field), stem)
        # After our own name for a field, a unit that we do not know is refused later.
        if position == 0 and stem == fold(field) and field not in _SECONDARY:
            return _Reading(Column(field, unit), stem)
    if len(word) > 5 and word.endswith("s") and word[:-1] in FIRM and word[:-1] in known:
        return _Reading(Column(known[word[:-1]]), word)
    # A header that is only a unit, such as Gbps. In a graph's file it could be anything.
    amount = "capacity" if known is LINK_TABLE else known.get("traffic", known.get("bandwidth"))
    if amount and word.endswith("s") and fits_unit(amount, header):
        return _Reading(Column(amount, header), "demand" if amount == "traffic" else word)
    return None


def _is_price(header: str) -> bool:
    """Whether a cost is in money, and of a whole link."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", unicodedata.normalize("NFKC", header)).lower()
    is_by_amount = re.search(r"\b(km|mile|unit|[kmgt]?b(ps|it)?)\b", words)
    return bool(re.search(r"\b(cost|price|mrc)s?\b", words) and _MONEY.search(words)) and (
        not is_by_amount
    )


def _implied_unit(word: str, known: Vocabulary) -> str:
    units = (unit for ending, unit in IMPLIED_UNITS.items() if word.endswith(ending))
    return next((unit for unit in units if fits_unit(known[word], unit)), "")


@lru_cache(maxsize=1024)
def _stems(header: str) -> tuple[tuple[int, str, str], ...]:
    header = " ".join(unicodedata.normalize("NFKC", header).split())
    splits = enumerate(pattern.fullmatch(header) for pattern in _UNIT_SPLITS)
    return tuple((i, fold(found[1]), found[2].strip()) for i, found in splits if found)


def _choose(rivals: Mapping[str, _Reading], known: Vocabulary, place: str) -> tuple[str, _Reading]:
    """Of several headers for one field: the user's choice, or our own name, or the surest word."""

    def rank(header: str) -> int:
        (field, _), word, is_renamed = rivals[header]
        certain = (is_renamed, word == fold(field), word == "linkspeedraw", word in FIRM)
        if any(certain):
            return certain.index(True) - len(certain)
        return list(known).index(word) if word in known else len(known)

    header = min(rivals, key=rank)
    field, unit = rivals[header].column
    tied = [other for other in rivals if rank(other) == rank(header)]
    if len(tied) > 1 and rank(header) < 0 and field not in _SECONDARY:
        raise InputError(
            f"{place}: {listing(map(repr, tied))} each give the {field}; keep one, or choose it "
            f"with {as_option([(field, header)])}."
        )
    if unit and not fits_unit(field, unit):
        raise InputError(
            f"{place}: {header!r} has the unit {unit!r}, which is not one for {field}. "
            "Write a header such as 'capacity (Gbps)', 'mttr (h)' or 'length (km)'."
        )
    return header, rivals[header]


def _refuse_misspelling(header: str, known: Vocabulary, present: set[str], place: str) -> None:
    """A hint offers the word that was nearly written, and keeps the unit: it changes no meaning."""
    # One letter makes a different word of a short alias, so only long ones are compared.
    words = [
        word
        for word, field in known.items()
        if (word in FIRM or word in (fold(field), "unreliability"))
        and (len(word) > 5 or (len(word) > 3 and word == field))
        and not (word.startswith("reverse") or _implied_unit(word, known))
    ]
    for stem, unit in ((fold(header[:80]), ""), *(split[1:] for split in _stems(header[:80]))):
        for word in get_close_matches(stem, words, n=1, cutoff=0.8):
            field = known[word]
            is_slip = stem != word and abs(len(stem) - len(word)) <= 2
            is_other = stem in _OTHER_WORDS or (stem.endswith(word) and stem[0] != word[0])
            is_other |= stem.rstrip("0123456789") == word or bool(
                unit and not fits_unit(field, unit)
            )
            if not is_slip or is_other or field in present or field in _SECONDARY:
                continue
            units = [own for _, start, own in _stems(header[:80]) if start in known]
            hint = f"Did you mean {SPELLED[word]!r}{f', in {unit}' if unit else ''}?"
            if units:
                hint = f"{units[0]!r} is not a unit of {SPELLED[word]}."
            raise InputError(
                f"{place} {header!r} is not known. {hint} Correct it, or leave it out with "
                f"{as_option([(field, '')])}."
            )


def _say_readings(chosen: Mapping[str, _Reading]) -> Notes:
    """Say how a header was taken, where its name leaves room for doubt."""
    return assume(
        **{
            f"{field}_column": f"{header!r} is read as {field}"
            for header, ((field, _), word, _) in chosen.items()
            if field in ("reliability", "weight", "length_km")
            or (field in ("capacity", "latency", "price", "traffic") and word not in FIRM)
            if not fold(header).startswith(fold(field))
        }
    )
