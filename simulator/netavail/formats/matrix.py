"""Traffic matrices and adjacency matrices."""

import re

import numpy as np

from netavail.formats import values
from netavail.formats.columns import DEMAND, LINK, Column, meaning
from netavail.formats.draft import Draft
from netavail.formats.rows import Table
from netavail.formats.square import Square, find_square
from netavail.model.errors import InputError
from netavail.model.limits import check_routable
from netavail.model.traffic import Traffic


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
        pair: cell
        for pair, cell in square.entries().items()
        if not re.fullmatch(r"[+-]?(0+\.?0*|\.0+)([eE][+-]?\d+)?|inf", cell.lower())
    }
    column = meaning(square.corner, LINK) or _unnamed_column(square, entries, draft)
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
