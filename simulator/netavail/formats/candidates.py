"""The table of candidates that `advise` chooses among, read as link tables are."""

import re
from typing import Any

from netavail.formats import values
from netavail.formats.columns import meaning, read_renaming
from netavail.formats.detect import is_workbook
from netavail.formats.draft import Draft
from netavail.formats.records import header_remedy, read_records, skip_title
from netavail.formats.rows import Row, Table, split_table
from netavail.formats.spellings import CANDIDATE
from netavail.formats.text import Source, read_bytes
from netavail.model.errors import InputError

_CURRENCY = re.compile(r"^(cost|price) ?[(\[].*[)\]]$", re.IGNORECASE)  # the budget is in it too


def read_candidates(
    path: str, encoding: str | None, decimal: str | None, columns: object = None
) -> tuple[list[dict[str, Any]], Draft]:
    """The rows as mappings, and a draft that holds the file's hash and any warnings.

    `columns` also serves the network's files, so a pair that does not fit here is no error.
    """
    renaming = read_renaming(columns)
    source = Source(path, read_bytes(path), encoding, decimal, renaming=renaming)
    draft = Draft(source.name, source.inputs, renaming=renaming)
    table = _from_header(_table_of(source, draft), draft)
    found = []
    for place, record in read_records(table, CANDIDATE, draft):
        if "change" in record:
            record["change"] = record["change"].lower()
        for field in record.keys() & values.RATES:
            record[field] = f"{record[field].value!r}{record[field].unit or ''}"
        found.append(draft.in_model_terms({"place": place, **record}, place))
    return found, draft


def _table_of(source: Source, draft: Draft) -> Table:
    if not is_workbook(source):
        draft.notes = source.notes
        return split_table(source)
    from netavail.formats.sheets import named_sheet

    return named_sheet(source, draft, "candidates")


def _from_header(table: Table, draft: Draft) -> Table:
    for start, row in enumerate(table.rows):
        columns = (meaning(cell, CANDIDATE, table.renaming) for cell in row.cells)
        fields = {column.field for column in columns if column}
        if "component" in fields or {"source", "target"} <= fields:
            titles = [t if table.renaming.ours(t) else _CURRENCY.sub(r"\1", t) for t in row.cells]
            body = skip_title(table, start, draft).rows[1:]
            return table.having([Row(row.line, titles), *body])
    titles = next((row.cells for row in table.rows if len(row.cells) > 1), [])
    raise InputError(
        f"{table.name} has no header with source and target, or with component."
        + header_remedy([t for t in titles if not meaning(t, CANDIDATE)], ["source", "target"])
    )
