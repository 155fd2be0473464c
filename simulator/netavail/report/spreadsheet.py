"""A result's tables as files that people open: CSV, TSV and workbooks; and as Parquet."""

import csv
import io
import math
import re
from collections.abc import Iterator
from typing import Any

from netavail.formats.rows import quote_name
from netavail.results.result import Result
from netavail.results.table import Table

_MOST_SHEET_ROWS = 1_048_575


def delimited(table: Table, delimiter: str) -> bytes:
    """Text that a spreadsheet would take for a formula starts with an apostrophe."""
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    writer.writerows(
        [quote_name(c) if isinstance(c, str) else c for c in row] for row in _rows(table)
    )
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def workbook(result: Result) -> bytes:
    """A sheet for each table, and one for the answer and the assumptions."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = Workbook(write_only=True)
    about = [("answer", result.summary()), ("version", result.version), *result.how()]
    about += [("warning", text) for text in result.warnings]
    for table in [*result.tables(), Table("about", "", ("name", "value"), about)]:
        if not table.rows:
            continue
        sheet: Any = None
        for number, row in enumerate(_rows(table)):
            if number % _MOST_SHEET_ROWS == 0:
                sheet = book.create_sheet(re.sub(r"[^\w -]", "", table.name)[-28:].strip())
            cells = []
            for value in row:
                if isinstance(value, float) and not math.isfinite(value):
                    value = str(value)
                is_text = isinstance(value, str)
                cells.append(
                    WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value) if is_text else value)
                )
                if is_text:
                    cells[-1].data_type = "s"  # never a formula
            sheet.append(cells)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def parquet(table: Table) -> bytes:
    frame = table.to_frame()
    mixed = [name for name, dtype in frame.dtypes.items() if dtype.kind == "O"]
    return frame.astype(dict.fromkeys(mixed, "string")).to_parquet(index=False)


def _rows(table: Table) -> Iterator[list[Any]]:
    columns = table.flat_columns()
    yield list(columns)
    yield from map(list, zip(*columns.values(), strict=True))
