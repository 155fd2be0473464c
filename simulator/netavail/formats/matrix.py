"""Traffic matrices and adjacency matrices."""

import re

import numpy as np

from netavail.formats import values
from netavail.formats.columns import DEMAND, LINK, Column, meaning
from netavail.formats.draft import Draft
from netavail.formats.rows import Table
from netavail.formats.square import Square, find_square, is_void
from netavail.model import units
from netavail.model.errors import InputError
from netavail.model.limits import check_routable
from netavail.model.traffic import Traffic

_LARGEST_INTEGERS = tuple(float(2**bits - 1) for bits in (15, 16, 24, 31, 32, 63))


def read_traffic_matrix(table: Table, draft: Draft) -> None:
    square = find_square(table, draft)
    check_routable(table.name, len(square.rows))
    unit = _corner_unit(square.corner)
    entries = square.entries()
    places = [square.place(*pair) for pair in entries]
    rates = [
        (values.parse("traffic", cell, place, unit), place)
        for cell, place in zip(entries.values(), places, strict=True)
    ]
    amounts, common = values.in_one_unit(rates)
    matrix = np.zeros((len(square.rows), len(square.rows)))
    for pair, amount in zip(entries, amounts, strict=True):
        matrix[pair] = amount
    labels = tuple(square.labels) if square.labels else None
    draft.matrix = Traffic(matrix, labels, common or draft.traffic_unit, name=draft.name)


def read_adjacency_matrix(table: Table, draft: Draft) -> None:
    square = find_square(table, draft)
    labels = square.labels or [str(position) for position in range(len(square.rows))]
    for label, row in zip(labels, square.rows, strict=True):
        draft.add_node(label, table.at(row))
    entries = {
        pair: cell for pair, cell in square.entries().items() if _is_link(cell, draft.no_link)
    }
    column = meaning(square.corner, LINK, draft.renaming)
    draft.renaming.meet([square.corner], [square.corner] if column else [])
    if draft.no_link is None and (not column or column.field in ("weight", "length_km", "latency")):
        entries = _without_stand_in(entries, len(labels), draft)
    column = column or _unnamed_column(square, entries, draft)
    given = {
        pair: {column.field: values.parse(column.field, cell, square.place(*pair), column.unit)}
        if column
        else {}
        for pair, cell in entries.items()
    }
    is_symmetric = all(given.get((t, s)) == found for (s, t), found in given.items())
    if not (is_symmetric or square.labels) and any(s == t for s, t in given):
        raise InputError(
            f"{draft.name} is square, but has neither the symmetry nor the empty diagonal of an "
            "adjacency matrix. A table of links needs a header, such as source,target,capacity."
        )
    is_triangle = len({s < t for s, t in given if s != t}) < 2
    for (s, t), found in given.items():
        if s <= t or not is_symmetric:
            place = table.at(square.rows[s])
            draft.add_link(labels[s], labels[t], place, found, not (is_symmetric or is_triangle))


def _amount(cell: str) -> float | None:
    return float(cell) if units.is_quantity(cell) and not units.has_unit(cell) else None


def _is_link(cell: str, no_link: str | None) -> bool:
    amount = _amount(cell)
    is_stated = no_link is not None and (cell == no_link or amount == (_amount(no_link) or 0))
    return not (is_stated or is_void(cell) or amount in (0, -1))


def _without_stand_in(
    entries: dict[tuple[int, int], str], size: int, draft: Draft
) -> dict[tuple[int, int], str]:
    """Where every pair has a cost, one such as 9999, far above the rest, stands for infinity."""
    amounts = {pair: _amount(cell) or 0 for pair, cell in entries.items()}
    joined = {frozenset(pair) for pair in entries if pair[0] != pair[1]}
    distinct = sorted(set(amounts.values()))
    if len(joined) < size * (size - 1) // 2 or len(distinct) < 2:
        return entries
    second, largest = distinct[-2:]
    is_nines = re.fullmatch(r"9{2,}(\.9+)?", f"{largest:.15g}") and largest >= 2 * second
    is_round = re.fullmatch(r"10{3,}|1e\+\d+", f"{largest:.15g}") and largest >= 10 * second
    if not (is_nines or is_round or largest in _LARGEST_INTEGERS):
        return entries
    draft.warn(
        f"{largest:.15g} is far above the other values, and is read as no link. If those are "
        "links, give `no_link=0`."
    )
    return {pair: cell for pair, cell in entries.items() if amounts[pair] != largest}


def _unnamed_column(
    square: Square, entries: dict[tuple[int, int], str], draft: Draft
) -> Column | None:
    """What the values are, when the corner does not say: nothing if all are 1."""
    amounts = {values.parse("weight", cell, square.place(*pair)) for pair, cell in entries.items()}
    if amounts <= {1}:
        return None
    remedy = "label the rows and columns, and write weight, capacity or reliability in the corner"
    draft.assume_weights(amounts, remedy)
    return Column("weight")


def _corner_unit(corner: str) -> str:
    column = meaning(corner, DEMAND)
    bracketed = re.search(r"[(\[]([^()\[\]]*)[)\]]$", corner[-40:])
    if bracketed and values.fits_unit("traffic", bracketed[1]):
        return bracketed[1]
    return column.unit if column else ""
