"""Rows under a header that are none of its records: sums, counts, and the top of another table."""

import re
from collections import Counter
from collections.abc import Container

from netavail.formats.columns import meaning
from netavail.formats.draft import Draft
from netavail.formats.numerals import is_numeral
from netavail.formats.rows import Row, Table, end_columns
from netavail.formats.spellings import DEMAND, ENDS, GROUP_TABLE, LINK_TABLE, NODE_TABLE
from netavail.model.errors import InputError

TOTAL = re.compile(r"(?:.{0,60} |sub-?)?totals?(?: .{0,30})?:?|sum:?", re.IGNORECASE)
_BARE_TOTAL = re.compile(r"(?:grand |sub-?)?totals?:?", re.IGNORECASE)
_ROW_COUNT = re.compile(r"\(?\d+ rows?\b[\w .()]*")  # as database clients end a listing


def without_totals(
    table: Table, keys: list[int], draft: Draft, used: Container[str] = ()
) -> list[Row]:
    """The rows but for sums. `keys` are the columns that name a row, and `used` are real names."""

    uses = Counter(row.cell(position) for row in table.rows for position in keys)

    def is_sum(name: str) -> bool:
        return bool(_BARE_TOTAL.fullmatch(name)) or (is_numeral(name) and uses[name] == 1)

    def is_total(row: Row) -> bool:
        names = [row.cell(position) for position in keys]
        if names and all(names):  # in a file of our own, any name is a name
            is_labelled = _BARE_TOTAL.fullmatch(names[0]) and names[0] not in used
            return bool(is_labelled and not draft.is_native) and all(map(is_sum, names[1:]))
        label = next(filter(None, row.cells))
        return bool(TOTAL.fullmatch(label)) and (bool(keys) or row is table.rows[-1])

    rows = table.rows
    if rows and len(rows[-1].cells) == 1 and _ROW_COUNT.fullmatch(rows[-1].cells[0]):
        rows = rows[:-1]
    if totals := {row.line: row for row in rows if is_total(row)}:
        draft.warn(f"left out as a row of totals: {table.lines(totals)}.")
    return [row for row in rows if row.line not in totals]


def refuse_second_table(table: Table) -> None:
    """A row of headers after an empty line would otherwise be taken for data."""
    for above, row in zip(table.rows, table.rows[1:], strict=False):
        titles = [cell for cell in row.cells[:50] if cell]
        if row.line - above.line < 2 or sum(len(title) > 2 for title in titles) < 2:
            continue
        if section := _section_headed_by(titles):
            raise InputError(
                f"{table.at(row)} is the header of another table. Put a line with [{section}] "
                "above it, or give it a file or a sheet of its own."
            )


def _section_headed_by(titles: list[str]) -> str | None:
    if end_columns(titles):
        others = [title for title in titles if not meaning(title, ENDS)]
        is_of_traffic = any(meaning(t, DEMAND) and not meaning(t, LINK_TABLE) for t in others)
        return "traffic" if is_of_traffic else None
    for section, known in (("nodes", NODE_TABLE), ("groups", GROUP_TABLE)):
        fields = [column.field if (column := meaning(t, known)) else None for t in titles]
        if fields[0] == "name" and all(fields) and "name" not in fields[1:]:
            return section
    return None
