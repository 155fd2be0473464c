"""Square tables, with or without labels: traffic matrices and adjacency matrices."""

import re
from collections import Counter
from itertools import dropwhile
from operator import not_
from typing import NamedTuple

import numpy as np

from netavail.formats import values
from netavail.formats.columns import DEMAND, LINK, Column, meaning
from netavail.formats.draft import Draft
from netavail.formats.numerals import is_numeral
from netavail.formats.records import skip_title, without_comments
from netavail.formats.rows import Row, Table, end_columns, unquote_name
from netavail.model.errors import InputError, counted, listing
from netavail.model.limits import check_routable
from netavail.model.traffic import Traffic

_TOTALS = ("total", "totals", "sum", "grand total")
_AMOUNT = re.compile(
    r"[+\-−]?[0-9.,][0-9.,' ]*(?:[eE][+-]?[0-9]+)? ?(?:%|[kKMGT]?(?:[bBp]ps|bit/s))?"
)


class Square(NamedTuple):
    """`rows` hold the values alone, with columns in the order of the rows."""

    table: Table
    rows: list[Row]
    labels: list[str] | None
    corner: str = ""

    def place(self, s: int, t: int) -> str:
        ends = f"from {self.labels[s]} to {self.labels[t]}" if self.labels else f"in column {t + 1}"
        return f"{self.table.at(self.rows[s])}: the value {ends}"

    def entries(self) -> dict[tuple[int, int], str]:
        """The cells that are neither empty nor a plain zero, as plain numbers."""
        numerals = self.table.numerals(cell for row in self.rows for cell in row.cells)
        return {
            (s, t): numerals.plain(cell, self.place(s, t))
            for s, row in enumerate(self.rows)
            for t, cell in enumerate(row.cells)
            if cell != "0" and not values.is_blank(cell) and (s != t or cell.lower() != "x")
        }


def is_labelled_matrix(table: Table) -> bool:
    """Whether the first row under any title names the rows below it, and those hold numbers."""
    for start, row in enumerate(table.rows[:20]):
        labels = [cell for cell in row.cells if cell]
        below = [
            list(dropwhile(not_, other.cells))
            for other in table.rows[start + 1 :][: len(labels) + 1]
        ]
        if len(below) > 1 and len(labels) - len(below) in (0, 1):
            is_corner = len(labels) > len(below) and not is_numeral(labels[0])
            is_offset = len(labels) == len(below) < max(map(len, below))
            names_rows = {cells[0] for cells in below} == set(labels[-len(below) :])
            if (is_corner or is_offset) and names_rows:
                return all(_is_numeric(cells[1:]) for cells in below)
        if end_columns(row.cells) or (len(labels) > 1 and is_numeral(labels[0])):
            break
    return False


def find_square(table: Table, draft: Draft) -> Square:
    """Take the title and the labels off, and refuse what is not square."""
    table = _without_margin(_from_first_row(table, draft))
    first, rest = table.rows[0], table.rows[1:]
    has_row_labels = any(not _is_numeric(row.cells[:1]) for row in rest)
    has_corner = not first.cells[0] or not _is_numeric(first.cells[:1])
    names_rows = bool(rest) and {row.cells[0] for row in rest} == set(first.cells[1:])
    is_wider = max(len(row.cells) for row in table.rows) > len(first.cells)
    if has_corner and (names_rows or not _is_numeric(first.cells[1:]) or not has_row_labels):
        if len(first.cells) == len(rest) and first.cells[0] and not (has_row_labels or is_wider):
            return _checked(Square(table, rest, _labels(first.cells, table.at(first))))
        if first.cells[0] or names_rows or has_row_labels or len(first.cells) > len(rest):
            return _labelled(table, draft)
    if has_row_labels and not first.cells[0]:
        return _labelled(table, draft)
    if has_row_labels and has_corner:
        labels = _labels([row.cells[0] for row in table.rows], table.name)
        return _checked(Square(table, [Row(r.line, r.cells[1:]) for r in table.rows], labels))
    if len(first.cells) == len(rest) and _counts_up(first.cells):
        if is_wider:
            return _labelled(table, draft)
        return _checked(Square(table, rest, first.cells))
    if len(first.cells) == len(rest) + 2 and _counts_up([row.cells[0] for row in table.rows]):
        labels = [row.cells[0] for row in table.rows]
        return _checked(Square(table, [Row(r.line, r.cells[1:]) for r in table.rows], labels))
    return _checked(Square(table, table.rows, None))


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
    draft.matrix = Traffic(matrix, labels, common, name=draft.name)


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
    if max(amounts) <= 1:
        raise InputError(
            f"{draft.name}: values such as {min(amounts):g} may be reliabilities or weights; "
            f"{remedy}."
        )
    draft.warn(f"the matrix's values are read as routing weights. To say what they are, {remedy}.")
    return Column("weight")


def _corner_unit(corner: str) -> str:
    column = meaning(corner, DEMAND)
    bracketed = re.search(r"[(\[]([^()\[\]]*)[)\]]$", corner[-40:])
    if bracketed and values.fits_unit("traffic", bracketed[1]):
        return bracketed[1]
    return column.unit if column else ""


def _is_numeric(cells: list[str]) -> bool:
    return all(_AMOUNT.fullmatch(cell[:400]) or values.is_blank(cell) for cell in cells)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(i + base) for i in range(len(cells))] for base in (0, 1))


def _from_first_row(table: Table, draft: Draft) -> Table:
    rows = without_comments(table, draft)
    width = max((len(row.cells) for row in rows[len(rows) // 2 :]), default=0)
    for start, row in enumerate(rows):
        filled = [cell for cell in row.cells if cell]
        is_title = not is_numeral(filled[0]) and (len(filled) == 1 or len(row.cells) < width - 1)
        is_title |= table.delimiter == " " and not is_numeral(filled[0]) and len(row.cells) > width
        if not is_title:
            return skip_title(table.having(rows), start, draft)
    raise InputError(f"{table.name} holds no table: no line has two cells or more.")


def _without_margin(table: Table) -> Table:
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in table.rows)
    return table.having([Row(row.line, row.cells[margin:]) for row in table.rows])


def _labels(cells: list[str], place: str) -> list[str]:
    labels = [values.name(unquote_name(cell), f"{place}: a label") for cell in cells]
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"{place}: the label {repeated[0]!r} repeats; a matrix needs each once.")
    return labels


def _labelled(table: Table, draft: Draft) -> Square:
    first, rest = table.rows[0], table.rows[1:]
    down = _labels([row.cells[0] for row in rest], table.name)
    has_corner = not first.cells[0] or set(map(unquote_name, first.cells)) != set(down)
    across = _labels(first.cells[has_corner:], table.at(first))
    for row in rest:
        if len(row.cells) > len(across) + 1:
            raise InputError(
                f"{table.at(row)} has {len(row.cells) - 1} values, but the header has "
                f"{counted(len(across), 'label')}."
            )
    if totals := [
        labels.pop() for labels in (down, across) if labels and labels[-1].lower() in _TOTALS
    ]:
        draft.warn(f"{totals[0]!r} is taken for a row or column of sums, not a node, and left out.")
    if set(down) != set(across):
        raise InputError(
            f"{table.at(first)}: a matrix needs the same labels on its rows and its columns, but "
            f"only one of them has {listing(map(repr, sorted(set(down) ^ set(across))))}."
        )
    check_routable(table.name, len(down))
    order = {label: position + 1 for position, label in enumerate(across)}
    rows = [
        Row(line, [cells[order[label]] if order[label] < len(cells) else "" for label in down])
        for line, cells in rest[: len(down)]
    ]
    if short := [
        row.line
        for s, row in enumerate(rest[: len(down)])
        if len(row.cells) < len(down) + (order[down[s]] < len(down))
    ]:
        draft.warn(f"values missing at the end of {table.line_noun} {listing(short)} count as 0.")
    return Square(table, rows, down, first.cells[0] if has_corner else "")


def _checked(square: Square) -> Square:
    size = len(square.rows)
    for position, row in enumerate(square.rows):
        ends_at_diagonal = len(row.cells) == size - 1 == position
        if len(row.cells) != size and not ends_at_diagonal:
            raise InputError(
                f"{square.table.at(row)} has {counted(len(row.cells), 'value')}, but there are "
                f"{counted(size, 'row')}; a matrix must be square, with 0 where there is nothing."
            )
    return square
