"""Excel workbooks, as the tables that their owners see. `sheets.py` says which table is which."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from typing import Any, NamedTuple

from netavail.formats.cell_formats import shown
from netavail.formats.numerals import Exact
from netavail.formats.rows import Row, Table, end_columns, trimmed_rows
from netavail.formats.text import Source
from netavail.model.errors import InputError, LimitError, listing
from netavail.model.limits import MAX_FILE_BYTES

MAX_CELLS = 20_000_000  # empty ones too: a few far-flung cells make a vast rectangle
_ROW_COST = 10  # an empty row takes as long as this many cells

# openpyxl's streaming reader gives cells only, so the layout is taken from the sheet's XML.
_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=[\"']([A-Z]{1,3})(\d{1,9})[\"']")
_MERGED = re.compile(
    rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})[\"']"
)
_HIDDEN = re.compile(rb"<(?:\w+:)?(row|col)\s(?=[^<>]*?\bhidden=[\"'](?:1|true))([^<>]*)>")


class Sheet(NamedTuple):
    """`remarks` are for the user if the sheet is read."""

    table: Table
    is_hidden: bool
    remarks: list[str]


class _Range(NamedTuple):
    """Rows count from 1, as a sheet shows them; columns are positions in a row."""

    top: int
    bottom: int
    columns: range


def load_sheets(source: Source) -> dict[str, Sheet]:
    """Every worksheet, by its title."""
    from openpyxl import load_workbook

    try:
        with (
            zipfile.ZipFile(io.BytesIO(source.data)) as archive,
            warnings.catch_warnings(action="ignore"),  # they are about styles and extensions
        ):
            _check_unpacked_size(archive, source.name)
            results, formulas = (
                load_workbook(io.BytesIO(source.data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            return {
                sheet.title: _sheet(sheet, formulas[sheet.title], archive, source)
                for sheet in results.worksheets
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its zip and XML layers raise
        raise InputError(
            f"{source.name} is not an .xlsx workbook that can be read ({str(error)[:100]}). "
            "Save it again as .xlsx, or as CSV."
        ) from None


def _check_unpacked_size(archive: zipfile.ZipFile, name: str) -> None:
    # zipfile never unpacks more than a member's stated size, so the statement can be trusted.
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_FILE_BYTES:
        raise LimitError(
            f"{name} unpacks to {size / 2**20:,.0f} MiB; the limit is "
            f"{MAX_FILE_BYTES // 2**20} MiB."
        )


def _sheet(results: Any, formulas: Any, archive: zipfile.ZipFile, source: Source) -> Sheet:
    name = f"{source.name}, sheet {results.title}"
    xml = archive.read(results._worksheet_path)
    # The cells' own addresses give the size: some writers state the sheet's wrongly.
    widths = {int(row): letters for letters, row in (m.groups() for m in _CELL.finditer(xml))}
    _check_cells(sum(map(_column, widths.values())) + _ROW_COST * max(widths, default=0), name)
    rows, remarks = _cells(results, formulas, name)
    merged = [
        _Range(int(top), int(bottom), range(_column(left) - 1, _column(right)))
        for left, top, right, bottom in _MERGED.findall(xml)
    ]
    _join_two_row_header(rows, merged, source)
    _fill_merged(rows, merged, name)
    table = Table(name, trimmed_rows(rows.items()), ",", source.decimal, "row", source.renaming)
    remarks += _hidden_parts(xml, rows, results.title)
    return Sheet(table, results.sheet_state != "visible", remarks)


def _check_cells(count: int, name: str) -> None:
    if count > MAX_CELLS:
        raise LimitError(f"{name} spans more than the limit of {MAX_CELLS:,} cells.")


def _column(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(reversed(letters)))


def _cells(results: Any, formulas: Any, name: str) -> tuple[dict[int, list[str]], list[str]]:
    """The rows that are not empty, by number; and remarks on them."""
    for sheet in (results, formulas):
        sheet.reset_dimensions()
    rows, uncomputed, struck, seen = {}, [], [], 0
    pairs = zip(results.iter_rows(), formulas.iter_rows(), strict=True)
    for number, (cells, written) in enumerate(pairs, start=1):
        seen += len(cells) + _ROW_COST
        _check_cells(seen, name)
        texts = [_text(cell) for cell in cells]
        for position, cell in enumerate(written):
            # A formula whose result is empty text is stored with the type "str".
            if cell.data_type == "f" and cells[position].data_type == "n" and not texts[position]:
                texts[position] = str(cell.value)
                uncomputed.append(cell.coordinate)
        if any(texts):
            rows[number] = texts
            if any(cell.font and cell.font.strike for cell in cells if cell.value is not None):
                struck.append(number)
    remarks = []
    if uncomputed:
        remarks.append(
            f"the formulas in {results.title}!{listing(uncomputed)} have no saved result, and are "
            "taken as text. Open and save the workbook to have them computed."
        )
    if struck:
        remarks.append(
            f"in {results.title}, text that is struck through is read like the rest: row "
            f"{listing(struck)}. Delete what is not to count."
        )
    return rows, remarks


def _text(cell: Any) -> str:
    if cell.data_type == "e":
        return f"error {cell.value}"  # so that #N/A passes for neither a comment nor a blank
    return "" if cell.value is None else shown(cell.value, cell.number_format or "General")


def _join_two_row_header(rows: dict[int, list[str]], merged: list[_Range], source: Source) -> None:
    """`A end`, merged over `Device` and `Port`, makes the headers `A end Device` and so on."""
    for top in sorted({area.top for area in merged if len(area.columns) > 1 and area.top < 100}):
        above, below = list(rows.get(top, ())), rows.get(top + 1, [])
        above += [""] * (len(below) - len(above))
        for area in (area for area in merged if area.top == top):
            for column in area.columns[1:] if area.columns.start < len(above) else ():
                above[column : column + 1] = [above[area.columns.start]]
        below = below + [""] * (len(above) - len(below))
        joined = [f"{a} {b}".strip() for a, b in zip(above, below, strict=True)]
        if any(end_columns(cells, source.renaming) for cells in (below, rows.get(top - 1, []))):
            return
        if top + 1 in rows and end_columns(joined, source.renaming):
            rows[top + 1] = joined
            rows.pop(top, None)
            return


def _fill_merged(rows: dict[int, list[str]], merged: list[_Range], name: str) -> None:
    """A merged cell holds for all its rows. Across columns only a number does: text is a title."""
    numbers, filled = list(rows), 0
    for top, bottom, spanned in merged:
        value = Row(top, rows.get(top, [])).cell(spanned.start)
        columns = spanned if isinstance(value, Exact) else spanned[:1]
        for number in numbers[bisect_left(numbers, top) : bisect_right(numbers, bottom)]:
            filled += columns.stop
            _check_cells(filled, name)
            if value:
                rows[number] += [""] * (columns.stop - len(rows[number]))
                rows[number][columns.start : columns.stop] = [value] * len(columns)


def _hidden_parts(xml: bytes, rows: dict[int, list[str]], title: str) -> list[str]:
    hidden: dict[bytes, list[int]] = {b"row": [], b"col": []}
    filled = sorted({i + 1 for cells in rows.values() for i, cell in enumerate(cells) if cell})
    for tag, text in _HIDDEN.findall(xml):
        said = {k: int(v) for k, v in re.findall(rb"\b(r|min|max)=[\"'](\d{1,9})", text)}
        if tag == b"row" and said.get(b"r") in rows:
            hidden[tag].append(said[b"r"])
        elif tag == b"col" and len(hidden[tag]) < len(filled):
            first, last = said.get(b"min", 0), said.get(b"max", 0)
            hidden[tag] += filled[bisect_left(filled, first) : bisect_right(filled, last)]
    return [
        f"in {title}, what is hidden or filtered out is read like the rest: {noun} "
        f"{listing(hidden[tag])}. Delete what is not to count."
        for tag, noun in ((b"row", "row"), (b"col", "column"))
        if hidden[tag]
    ]
