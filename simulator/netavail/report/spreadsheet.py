"""A result's tables as files that people open: CSV, TSV and workbooks; and as Parquet."""

import csv
import io
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rich.cells import cell_len

from netavail.formats.rows import quote_name
from netavail.results.result import Result
from netavail.results.styles import NAME, NUMBER, Style
from netavail.results.table import Table

_MOST_SHEET_ROWS = 1_048_575
# In characters. A number that is wider than its column would show as ####.
_LONGEST_NUMBER, _NUMBER_WIDTH, _FILTER_WIDTH, _WIDEST = 14, 15, 3, 100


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
    """A sheet for each table, and one for the answer and the assumptions.

    Cells hold every digit. Their number formats only say how many to show.
    """
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    about = [("answer", result.summary()), ("version", result.version), *result.how()]
    about += [("requirement", str(each)) for each in result.requirements]
    about += [("warning", text) for text in result.warnings]
    tables = result.tables()
    about += _units(tables)
    for table in [*tables, Table("about", "", ("name", "value"), about)]:
        for first in range(0, len(table.rows), _MOST_SHEET_ROWS):
            sheet = book.create_sheet(re.sub(r"[^\w -]", "", table.name)[-28:].strip())
            _fill(sheet, replace(table, rows=table.rows[first : first + _MOST_SHEET_ROWS]))
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _units(tables: list[Table]) -> list[tuple[str, str]]:
    """Which columns are in which unit. Headings are bare keys, and latencies stay in seconds."""
    columns: dict[str, list[str]] = {}
    for table in tables:
        for name in table.columns if table.rows else ():
            style = table.style(name)
            if unit := "seconds" if style.kind == "seconds" else style.unit:
                columns.setdefault(unit, []).append(name)
    return [(f"in {unit}", ", ".join(dict.fromkeys(names))) for unit, names in columns.items()]


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, style: Style) -> Any:
        if isinstance(value, float) and not math.isfinite(value):
            value = str(value)
        is_text = isinstance(value, str)
        made = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub("", value) if is_text else value)
        if is_text:
            made.data_type = "s"  # never a formula
        elif isinstance(value, int | float) and not isinstance(value, bool):
            made.number_format = _number_format(value, style)
        return made

    columns = table.flattened()
    for number, (name, _, values) in enumerate(columns, 1):
        texts = (value for value in values if isinstance(value, str))
        widest = max(_NUMBER_WIDTH, len(name) + _FILTER_WIDTH, *map(cell_len, texts))
        sheet.column_dimensions[get_column_letter(number)].width = min(widest + 1, _WIDEST)
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(table.rows) + 1}"
    headings = [cell(name, NAME) for name, _, _ in columns]
    for heading in headings:
        heading.font = Font(bold=True)
    sheet.append(headings)
    for number, row in enumerate(table.rows):
        styles = table.row_styles(row)
        sheet.append([cell(values[number], styles[place]) for _, place, values in columns])


def _number_format(value: float, style: Style) -> str:
    """Excel's code for about the digits that a terminal shows. Latencies stay in seconds."""
    text = (NUMBER if style.kind == "seconds" else style).text(value)
    if "e" in text or len(text) > _LONGEST_NUMBER:
        return "0.000E+00" if abs(value) < 0.5 or abs(value) >= 1e12 else "General"
    decimals = len(text.removesuffix("%").partition(".")[2])
    if text.endswith("%"):
        return f"0.{'0' * max(decimals, 1)}%"
    return f"#,##0.{'0' * decimals}".removesuffix(".")


def parquet(table: Table) -> bytes:
    frame = table.to_frame()
    mixed = [name for name, dtype in frame.dtypes.items() if dtype.kind == "O"]
    return frame.astype(dict.fromkeys(mixed, "string")).to_parquet(index=False)


def _rows(table: Table) -> Iterator[list[Any]]:
    columns = table.flat_columns()
    yield list(columns)
    yield from map(list, zip(*columns.values(), strict=True))
