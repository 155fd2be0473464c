"""The option `demand`, which picks the demands to show. Records read this, so it stays light."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

from netavail.measures.options import Option
from netavail.model.errors import InputError, listing, suggestion

if TYPE_CHECKING:
    from netavail.model.demand_table import DemandTable

DEMAND = {
    "demand": Option(
        "list", "A,B[,CLASS]", "Show this demand in detail; repeatable.", is_for_one_run=True
    )
}

# "A,B", ("A", "B"), either with a class after it, or a list of those.
Picks: TypeAlias = str | Iterable[str | int | Sequence[str | int]] | None


def picked_rows(picks: Picks, demands: "DemandTable", ends: Sequence[str]) -> list[int]:
    """The rows of `demands` that are picked, in the order of the picks. `ends` names its ends."""
    index = {name: place for place, name in enumerate(ends)}
    rows: list[int] = []
    for parts in _each_pick(picks, index):
        if len(parts) not in (2, 3):
            raise InputError(
                f"`demand` is {','.join(parts)!r}; it must be a source and a target, as in A,B, "
                "and may have a class after them."
            )
        for name in parts[:2]:
            if name not in index:
                raise InputError(
                    f"`demand` names {name!r}, which is not a node or a site that demands end at; "
                    f"those are {listing(ends)}.{suggestion(name, ends)}"
                )
        is_pair = (demands.source == index[parts[0]]) & (demands.target == index[parts[1]])
        found = [
            r for r in is_pair.nonzero()[0].tolist() if parts[2:] in ([], [demands.class_of(r)])
        ]
        if not found:
            used = (ends[end] for end in dict.fromkeys(demands.source.tolist()))
            of_class = f" of the class {parts[2]!r}" if parts[2:] else ""
            raise InputError(
                f"`demand`: there is no traffic{of_class} from {parts[0]} to {parts[1]}. Demands "
                f"start at {listing(used)}."
            )
        rows += found
    return list(dict.fromkeys(rows))


def _each_pick(picks: Picks, ends: Iterable[str]) -> list[list[str]]:
    given = [picks] if isinstance(picks, str) else list(picks or ())
    is_one = all(isinstance(each, str | int) for each in given)
    if is_one and len(given) in (2, 3) and str(given[0]) in ends:
        return [list(map(str, given))]
    return [
        _split(str(pick), ends) if isinstance(pick, str | int) else list(map(str, pick))
        for pick in given
    ]


def _split(text: str, ends: Iterable[str]) -> list[str]:
    """At the comma that leaves two known names, since a name may hold commas itself."""
    pieces = text.split(",")
    for stop in (len(pieces), len(pieces) - 1):
        for middle in range(1, stop):
            pair = [",".join(part).strip() for part in (pieces[:middle], pieces[middle:stop])]
            if all(name in ends for name in pair):
                return pair + [piece.strip() for piece in pieces[stop:]]
    return [piece.strip() for piece in pieces]
