"""The table of candidates that `advise` chooses among."""

from pathlib import Path
from typing import Any

from netavail.formats import values
from netavail.formats.columns import ENDS, LINK, fold
from netavail.formats.draft import Draft
from netavail.formats.records import without_comments
from netavail.formats.rows import split_table, unquote_name
from netavail.formats.text import Source, read_bytes
from netavail.model.errors import InputError, suggestion

# Here `cost` is a price, and not another word for a link's weight.
_NAMES = ("change", "component", "source", "target")
_COLUMNS = LINK | ENDS | {name: name for name in (*_NAMES, "cost")} | {"price": "cost"}


def read_candidates(
    path: str, encoding: str | None, decimal: str | None
) -> tuple[list[dict[str, Any]], Draft]:
    """The rows as mappings, and a draft that holds the file's hash and any warnings."""
    source = Source(path, read_bytes(path), encoding, decimal)
    draft = Draft(source.name, source.inputs)
    draft.notes = source.notes
    table = split_table(source)
    rows = without_comments(table, draft)
    while rows and len(rows[0].cells) == 1 and fold(rows[0].cells[0]) not in _COLUMNS:
        rows = rows[1:]  # a title
    if not rows:
        raise InputError(f"{Path(path).name} has no header, such as source,target,cost.")
    header, *body = rows
    columns = [_column(title, table.at(header)) for title in header.cells]
    if len(set(columns)) < len(columns):
        raise InputError(f"{table.at(header)}: two columns mean the same; keep one.")
    cells = [list(zip(columns, row.cells, strict=False)) for row in body]
    numerals = table.numerals(cell for row in cells for key, cell in row if key not in _NAMES)
    found = []
    for row, pairs in zip(body, cells, strict=True):
        if len(row.cells) > len(columns):
            raise InputError(f"{table.at(row)} has more cells than the header has columns.")
        record: dict[str, Any] = {"place": table.at(row)}
        for key, cell in pairs:
            if key in _NAMES:
                record[key] = cell.lower() if key == "change" else unquote_name(cell)
            elif not values.is_blank(cell):
                record[key] = numerals.plain(cell, f"{table.at(row)}: {key}")
        found.append(record)
    return found, draft


def _column(title: str, place: str) -> str:
    if fold(title) not in _COLUMNS:
        known = dict.fromkeys(_COLUMNS.values())
        raise InputError(
            f"{place}: {title!r} is not a column of candidates.{suggestion(title, known)}"
        )
    return _COLUMNS[fold(title)]
