"""The table of candidates that `advise` chooses among, read as link tables are."""

import re
from typing import Any

from netavail.formats import values
from netavail.formats.columns import ENDS, LINK, match_columns, meaning
from netavail.formats.detect import is_workbook
from netavail.formats.draft import Draft
from netavail.formats.records import skip_title, without_comments
from netavail.formats.rows import Table, split_table, unquote_name
from netavail.formats.text import Source, read_bytes
from netavail.model.errors import InputError

_NAMES = ("change", "component", "source", "target")
# Here `cost` is a price, and not another word for a link's weight.
_COLUMNS = {
    word: "cost" if field == "price" else field for word, field in LINK.items() if field != "status"
}
_COLUMNS |= ENDS | {name: name for name in (*_NAMES, "cost")}
_CURRENCY = re.compile(r"^(cost|price) ?[(\[].*[)\]]$", re.IGNORECASE)  # the budget is in it too


def read_candidates(
    path: str, encoding: str | None, decimal: str | None
) -> tuple[list[dict[str, Any]], Draft]:
    """The rows as mappings, and a draft that holds the file's hash and any warnings."""
    source = Source(path, read_bytes(path), encoding, decimal)
    draft = Draft(source.name, source.inputs)
    table = _from_header(_table_of(source, draft), draft)
    header, body = table.rows[0], without_comments(table.having(table.rows[1:]), draft)
    titles = [_CURRENCY.sub(r"\1", title) for title in header.cells]
    columns, notes = match_columns(filter(None, titles), _COLUMNS, table.at(header))
    draft.notes |= notes
    read = [(i, title, *columns[title]) for i, title in enumerate(titles) if title in columns]
    numeric = [i for i, _, field, _ in read if field not in (*_NAMES, *values.NOT_NUMBERS)]
    numerals = table.numerals(row.cells[i] for row in body for i in numeric if i < len(row.cells))
    found = []
    for row in body:
        if len(row.cells) > len(header.cells):
            raise InputError(f"{table.at(row)} has more cells than the header has columns.")
        record: dict[str, Any] = {"place": table.at(row)}
        for position, title, field, unit in read:
            cell = row.cells[position] if position < len(row.cells) else ""
            place = f"{table.at(row)}: {title}"
            if field in _NAMES:
                record[field] = cell.lower() if field == "change" else unquote_name(cell)
            elif not values.is_blank(cell):
                text = values.without_currency(cell) if field == "cost" else cell
                text = numerals.plain(text, place) if position in numeric else text
                value = values.parse(field, text, place, unit)
                record[field] = f"{value[0]!r}{value[1] or ''}" if field in values.RATES else value
        found.append(draft.in_model_terms(record, table.at(row)))
    return found, draft


def _table_of(source: Source, draft: Draft) -> Table:
    if not is_workbook(source):
        draft.notes = source.notes
        return split_table(source)
    from netavail.formats.sheets import named_sheet

    return named_sheet(source, draft, "candidates")


def _from_header(table: Table, draft: Draft) -> Table:
    for start, row in enumerate(table.rows):
        fields = {column.field for cell in row.cells if (column := meaning(cell, _COLUMNS))}
        if "component" in fields or {"source", "target"} <= fields:
            return skip_title(table, start, draft)
    raise InputError(f"{table.name} has no header with source and target, or with component.")
