"""Many traffic matrices in one table, one on each line."""

import math

import numpy as np

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.numerals import is_numeral
from netavail.formats.records import skip_title, without_comments
from netavail.formats.rows import Row, Table
from netavail.formats.square import has_empty_diagonal
from netavail.model.errors import InputError, counted
from netavail.model.limits import check_routable
from netavail.model.traffic import Traffic


def is_matrix_a_line(table: Table) -> bool:
    """Whether each line holds n² numbers. With as many lines as that, they are one matrix."""
    rows = [row.cells for row in table.rows[_title_rows(table) :] if row.cells[0][:1] != "#"]
    width = len(rows[0]) if rows else 0
    size = math.isqrt(width)
    if size < 2 or size * size != width or 2 * sum(map(is_numeral, rows[0])) <= width:
        return False
    is_hollow = all(has_empty_diagonal(_folded(cells, size)) for cells in rows[:100])
    if len(rows) == width or (len(rows) > 2 and has_empty_diagonal(rows)):
        return size > 2 and is_hollow and not has_empty_diagonal(rows)
    is_numbering = rows[0][1:] in ([str(i + base) for i in range(1, width)] for base in (0, 1))
    has_labels = len(rows) == width - 1 or (len(rows) == width + 1 and is_numbering)
    return is_hollow or (size > 2 and not has_labels)


def read_matrix_a_line(table: Table, draft: Draft) -> None:
    """Each line is a matrix, sender by sender."""
    rows = without_comments(skip_title(table, _title_rows(table), draft), draft)
    size = math.isqrt(len(rows[0].cells))
    check_routable(table.name, size)
    numerals = table.numerals(cell for row in rows for cell in row.cells)

    def matrix(row: Row) -> Traffic:
        place = table.at(row)
        if len(row.cells) != size * size:
            raise InputError(
                f"{place} has {counted(len(row.cells), 'value')}. The first line holds a "
                f"{size} × {size} matrix, so each must have {size * size}."
            )
        spots = [f"{place}: value {position + 1}" for position in range(len(row.cells))]
        rates = [
            (values.parse("traffic", numerals.plain(cell, spot), spot), spot)
            for cell, spot in zip(row.cells, spots, strict=True)
        ]
        amounts, unit = values.in_one_unit(rates)
        return Traffic(np.reshape(amounts, (size, size)), None, unit, name=draft.name)

    draft.series = [matrix(row) for row in rows]
    draft.matrix = draft.series[0]
    draft.assume(
        traffic_layout=f"each line of {draft.name} is a {size} × {size} matrix, row by row"
    )


def _title_rows(table: Table) -> int:
    """How many rows of words stand above the numbers, without being a header over them."""
    width = len(table.rows[-1].cells) if table.rows else 0
    for position, row in enumerate(table.rows):
        if is_numeral(row.cells[0]) or len(row.cells) >= width - 1:
            return position
    return 0


def _folded(cells: list[str], size: int) -> list[list[str]]:
    return [cells[start : start + size] for start in range(0, len(cells), size)]
