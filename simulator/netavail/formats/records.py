"""A table with a header in; each row's checked values out."""

from collections.abc import Iterator
from typing import Any

from netavail.formats import values
from netavail.formats.columns import Column, Vocabulary, fold, match_columns
from netavail.formats.draft import Draft
from netavail.formats.numerals import is_numeral
from netavail.formats.rows import Row, Table, end_columns, unquote_name
from netavail.model.errors import InputError, counted, listing


def read_records(
    table: Table, known: Vocabulary, draft: Draft, required: tuple[str, ...] = ()
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row under the header, which is the first: its place, and its values by field."""
    header = table.rows[0]
    columns = _columns(table, known, draft, required)
    body = without_comments(table.having(table.rows[1:]), draft)
    if "source" in required and (again := [row.line for row in body if row.cells == header.cells]):
        draft.warn(f"skipped as the header again: {table.line_noun} {listing(again)}.")
        body = [row for row in body if row.cells != header.cells]
    numeric = [i for i, (_, column) in columns.items() if column.field not in values.NOT_NUMBERS]
    numerals = table.numerals(r.cells[i] for r in body for i in numeric if i < len(r.cells))
    for row in body:
        place = table.at(row)
        _check_width(row, header, place)
        record = {}
        for position, (title, (field, unit)) in columns.items():
            cell = row.cells[position] if position < len(row.cells) else ""
            spot = f"{place}: {title}"
            if field in ("source", "target") and not cell:
                raise InputError(
                    f"{spot} is empty. Each row needs two nodes; remove rows of totals or units."
                )
            if field in required and field in values.NOT_NUMBERS:
                record[field] = values.name(unquote_name(cell), spot)
            elif field in values.NOT_NUMBERS and not values.is_blank(cell):
                record[field] = values.parse(field, unquote_name(cell), spot)
            elif field in required or not values.is_blank(cell):
                record[field] = values.parse(field, numerals.plain(cell, spot), spot, unit)
        yield place, record


def without_comments(table: Table, draft: Draft) -> list[Row]:
    """The rows but for `# comments`. `#1` is a name, unless it may be a row put out of use."""
    marked = [row for row in table.rows if row.cells[0].startswith("#")]
    if not marked:
        return table.rows
    names = {cell for row in table.rows for cell in row.cells[1:2]}
    names |= {row.cells[0] for row in table.rows if not row.cells[0].startswith("#")}
    comments = {}
    for row in marked:
        first = row.cells[0]
        if len(row.cells) == 1 or (first[1:2] in ("", " ", "#") and first not in names):
            comments[row.line] = row
        elif first not in names and first[1:] in names:
            raise InputError(
                f"{table.at(row)}: {first!r} may be a name, or a row that is commented out. "
                f'Write "# {first[1:]}" for a comment, or "\'{first}" for the name.'
            )
    # Split at spaces, any sentence has many cells; there a row shows by its last, a number.
    rowlike = [
        line
        for line, row in comments.items()
        if len(row.cells) > 1 and (table.delimiter != " " or is_numeral(row.cells[-1]))
    ]
    if rowlike:
        draft.warn(f"skipped as comments, since they start with #: lines {listing(rowlike)}.")
    return [row for row in table.rows if row.line not in comments]


def skip_title(table: Table, start: int, draft: Draft) -> Table:
    """The table from its header on. What stood above is named, if it had the look of data."""
    above = [row for row in table.rows[:start] if not row.cells[0].startswith("#")]
    if lines := [row.line for row in above if sum(map(bool, row.cells)) > 1]:
        draft.warn(f"skipped as a title, above the table: {table.line_noun} {listing(lines)}.")
    return table.having(table.rows[start:])


def _columns(
    table: Table, known: Vocabulary, draft: Draft, required: tuple[str, ...]
) -> dict[int, tuple[str, Column]]:
    titles, place = table.rows[0].cells, table.at(table.rows[0])
    ends = end_columns(titles) if "source" in required else None
    columns = dict(zip(ends, (Column("source"), Column("target")), strict=True)) if ends else {}
    if repeated := [title for title in columns if sum(fold(t) == fold(title) for t in titles) > 1]:
        raise InputError(f"{place}: two columns are named {repeated[0]!r}; keep one.")
    others, notes = match_columns((t for t in titles if t and t not in columns), known, place)
    columns |= others
    draft.notes |= notes
    found = {column.field for column in columns.values()}
    if missing := [field for field in required if field not in found]:
        raise InputError(
            f"{place}: the header has no {missing[0]!r} column; "
            f"it has {listing(map(repr, titles))}."
        )
    filled = {i for row in table.rows for i, cell in enumerate(row.cells) if cell}
    # A first column with no name is the index that pandas and R write.
    if unnamed := [i + 1 for i, title in enumerate(titles) if i and not title and i in filled]:
        draft.warn(f"not used, for want of a header: column {listing(unnamed)}.")
    return {i: (title, columns[title]) for i, title in enumerate(titles) if title in columns}


def _check_width(row: Row, header: Row, place: str) -> None:
    if len(row.cells) > len(header.cells):
        raise InputError(
            f"{place} has {counted(len(row.cells), 'cell')}, but the header has {len(header.cells)}"
            f"; the last is {row.cells[-1][:60]!r}. Give every column a header, and put quotes "
            "round a name or a number that holds the delimiter."
        )
