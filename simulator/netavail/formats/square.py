"""Finding a square of values in a table, under any title and inside any labels."""

import re
from collections import Counter
from collections.abc import Iterable
from itertools import dropwhile
from operator import not_
from typing import NamedTuple

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.numerals import is_numeral
from netavail.formats.records import skip_title, without_comments
from netavail.formats.rows import Row, Table, end_columns, unquote_name
from netavail.model.errors import InputError, counted, listing
from netavail.model.limits import check_routable

INFINITE = ("inf", "+inf", "infinity", "∞")
_TOTALS = ("total", "totals", "sum", "grand total")
_AMOUNT = re.compile(
    r"[+\-−]?[0-9.,][0-9.,' ]*(?:[eE][+-]?[0-9]+)? ?(?:%|[kKMGT]?(?:[bBp]ps|bit/s))?"
)


class Square(NamedTuple):
    """A row a node. `order` maps positions in a row to nodes, where they are not the same."""

    table: Table
    rows: list[Row]
    labels: list[str] | None
    corner: str = ""
    order: dict[int, int] | None = None

    def place(self, s: int, t: int) -> str:
        ends = f"from {self.labels[s]} to {self.labels[t]}" if self.labels else f"in column {t + 1}"
        return f"{self.table.at(self.rows[s])}: the value {ends}"

    def entries(self) -> dict[tuple[int, int], str]:
        """The cells that hold more than a plain zero, as plain numbers."""
        order = self.order or {t: t for t in range(len(self.rows))}
        cells = {
            (s, order[i]): cell
            for s, row in enumerate(self.rows)
            for i, cell in enumerate(row.cells)
            if i in order and cell not in ("0", "", "-", "–")
            if not (s == order[i] and is_void(cell))
        }
        numerals = self.table.numerals(cells.values())
        return {pair: numerals.plain(cells[pair], self.place(*pair)) for pair in sorted(cells)}


def is_labelled_matrix(table: Table) -> bool:
    """Whether the first row under any title names the rows below it, and those hold numbers."""
    for start, row in enumerate(table.rows[:20]):
        labels = [cell.casefold() for cell in row.cells if cell]
        rows = table.rows[start + 1 : start + 2 + len(labels)]
        below = [list(dropwhile(not_, other.cells)) for other in rows]
        if len(below) > 1 and len(labels) - len(below) in (0, 1):
            has_corner = len(labels) > len(below) and not is_numeral(labels[0])
            is_offset = not row.cells[0] or len(labels) < max(map(len, below))
            names_rows = {cells[0].casefold() for cells in below} == set(labels[-len(below) :])
            if names_rows and (has_corner or (is_offset and len(labels) == len(below))):
                return all(_is_value(cell) for cells in below for cell in cells[1:])
        if end_columns(row.cells) or (len(labels) > 1 and is_numeral(labels[0])):
            break
    return False


def find_square(table: Table, draft: Draft) -> Square:
    """Take the title and the labels off, and refuse what is not square."""
    table = _without_margin(_without_title(table, draft))
    first, *rest = table.rows
    across, down = first.cells, [row.cells[0] for row in table.rows]
    width = max(len(row.cells) for row in table.rows)
    if width == len(across) == len(rest) and not _are_names(down[1:]) and _label(across, rest):
        return _checked(Square(table, rest, _labels(across, table.at(first))))
    if width == len(down) + 1 and not _are_names(across[1:]):
        rows = [Row(line, cells[1:]) for line, cells in table.rows]
        if _label(down, rows):
            return _checked(Square(table, rows, _labels(down, table.name)))
    if _are_names(across[1:]) or _are_names(down[1:]) or _has_numbered_axes(table.rows):
        return _labelled(table, draft)
    return _checked(Square(table, table.rows, None))


def has_empty_diagonal(rows: Iterable[list[str]]) -> bool:
    diagonal = (cells[i] for i, cells in enumerate(rows) if i < len(cells))
    return all(is_void(cell) or re.fullmatch(r"[0.,]+([eE].*)?", cell) for cell in diagonal)


def is_void(cell: str) -> bool:
    """Whether a cell of a matrix says, other than by a 0, that there is nothing there."""
    return values.is_blank(cell) or cell.lower() in ("x", *INFINITE)


def _is_value(cell: str) -> bool:
    return bool(_AMOUNT.fullmatch(cell[:400])) or is_void(cell)


def _are_names(cells: list[str]) -> bool:
    """By the majority, so that one bad value is reported as such, and not as a label."""
    return 2 * sum(
        not _AMOUNT.fullmatch(cell[:400]) and cell.lower() not in ("", "-", *INFINITE)
        for cell in cells
    ) > len(cells)


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(i + base) for i in range(len(cells))] for base in (0, 1))


def _label(cells: list[str], rows: list[Row]) -> bool:
    """Whether the cells label these rows. Numbers may well be data, so they need more proof."""
    is_numbering = _counts_up(cells) and has_empty_diagonal(row.cells for row in rows)
    return all(cells) and (_are_names(cells) or is_numbering)


def _has_numbered_axes(rows: list[Row]) -> bool:
    """Whether the first row and column are node numbers, round a corner that is no number."""
    first, down = rows[0].cells, [row.cells[0] for row in rows[1:]]
    if _counts_up(first) and first == down:  # R leaves the corner out
        return len(rows[1].cells) > len(first)
    across = first[1:]
    if len(set(across)) < len(across) or len(set(down)) < len(down):
        return False
    if is_numeral(first[0]) or 2 * len(set(across) & set(down)) <= len(down):
        return False
    diagonal = {"".join(row.cells[i : i + 1]) for i, row in enumerate(rows)}
    return _counts_up(down) or len(diagonal) > 1  # a diagonal left blank starts with such a corner


def _without_title(table: Table, draft: Draft) -> Table:
    rows = without_comments(table, draft)
    width = max((len(row.cells) for row in rows[len(rows) // 2 :]), default=0)
    for start, row in enumerate(rows):
        filled = [cell for cell in row.cells if cell]
        is_narrow = len(filled) == 1 or len(row.cells) < width - 1
        is_sentence = table.delimiter == " " and len(row.cells) > width
        if is_numeral(filled[0]) or not (is_narrow or is_sentence):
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
    first, *rest = table.rows
    down = _labels([row.cells[0] for row in rest], f"{table.name}, first column")
    has_corner = set(map(unquote_name, first.cells)) != set(down)
    across = _labels(first.cells[has_corner:], table.at(first))
    if long := next((row for row in rest if len(row.cells) > len(across) + 1), None):
        raise InputError(
            f"{table.at(long)} has {len(long.cells) - 1} values after its label, but the header "
            f"has {counted(len(across), 'label')}. Labels go in the first row and the first column."
        )
    if totals := [axis.pop() for axis in (down, across) if axis and axis[-1].lower() in _TOTALS]:
        draft.warn(f"{totals[0]!r} is taken for a row or column of sums, not a node, and left out.")
    order = _column_order(down, across, table.at(first))
    check_routable(table.name, len(down))
    rest = rest[: len(down)]
    if short := [
        r.line for r, own in zip(rest, order, strict=True) if _is_short(r, own, len(down))
    ]:
        draft.warn(f"values missing at the end of {table.line_noun} {listing(short)} count as 0.")
    corner = first.cells[0] if has_corner else ""
    return Square(table, rest, down, corner, {i: t for t, i in enumerate(order)})


def _is_short(row: Row, own_column: int, size: int) -> bool:
    """Whether more is missing from the row's end than its cell on the diagonal."""
    return len(row.cells) < size + (own_column < size)


def _column_order(down: list[str], across: list[str], place: str) -> list[int]:
    """For each row's label, the position of the cell that is under the same label."""
    for spell in (str, str.casefold):
        position = {spell(label): i for i, label in enumerate(across, start=1)}
        if set(map(spell, down)) == set(position) and len(position) == len(down) == len(across):
            return [position[spell(label)] for label in down]
    raise InputError(
        f"{place}: a matrix needs the same labels on its rows and its columns, but only one of "
        f"them has {listing(map(repr, sorted(set(down) ^ set(across))))}."
    )


def _checked(square: Square) -> Square:
    size = len(square.rows)
    for position, row in enumerate(square.rows):
        ends_at_diagonal = len(row.cells) == size - 1 == position and _has_blank_corner(square)
        if len(row.cells) != size and not ends_at_diagonal:
            raise InputError(
                f"{square.table.at(row)} has {counted(len(row.cells), 'value')}, but there are "
                f"{counted(size, 'row')}; a matrix must be square, with 0 where there is nothing. "
                "A table of links or demands needs a header, such as source,target."
            )
    return square


def _has_blank_corner(square: Square) -> bool:
    return square.rows[0].cells[:1] == [""]
