"""Excel workbooks, as the tables of their sheets."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from netavail.formats.columns import DEMAND, meaning
from netavail.formats.draft import Draft
from netavail.formats.frame import cell_text
from netavail.formats.numerals import Exact
from netavail.formats.rows import Table, trimmed_rows
from netavail.formats.table import SECTIONS, split_sections
from netavail.formats.text import Source
from netavail.model.errors import InputError, LimitError, listing, one_of
from netavail.model.limits import MAX_FILE_BYTES

MAX_CELLS = 20_000_000  # empty ones too: a few far-flung cells make a vast rectangle
_SHEET_NAMES = {**{name: name for name in SECTIONS}, "edges": "links", "demands": "traffic"}


def read_sheets(source: Source, draft: Draft, is_traffic: bool) -> dict[str, Table]:
    """The sections of a native table: those of one sheet, or sheets that are named after them."""
    sheets = _load(source, draft)
    if source.sheet is not None:
        return split_sections(sheets[one_of(source.sheet, sheets, f"{source.name}: the sheet")])
    sheets = {title: table for title, table in sheets.items() if table.rows}
    if not sheets:
        raise InputError(f"{source.name} is empty.")
    named = {
        _SHEET_NAMES[t.strip().lower()]: t for t in sheets if t.strip().lower() in _SHEET_NAMES
    }
    if is_traffic:
        chosen = {"": named.get("traffic") or _only_table(sheets, source.name, is_traffic)}
    elif "links" in named and len(named) > 1:
        chosen = named
    else:
        chosen = {"": named.get("links") or _only_table(sheets, source.name, is_traffic)}
    if unread := [repr(title) for title in sheets if title not in chosen.values()]:
        draft.warn(
            f"these sheets are not read: {listing(unread)}. `sheet` names the one with the "
            "links; others are read if they are named nodes, groups or traffic."
        )
    if "" in chosen:
        return split_sections(sheets[chosen[""]])
    return {section: sheets[title] for section, title in chosen.items()}


def named_sheet(source: Source, draft: Draft, name: str) -> Table:
    """The sheet of this name, in any letter case, or else the only one."""
    sheets = {title.strip().lower(): t for title, t in _load(source, draft).items() if t.rows}
    if len(sheets) != 1 and name not in sheets:
        raise InputError(f"{source.name} has no sheet named {name!r}.")
    return sheets.get(name) or next(iter(sheets.values()))


def _only_table(sheets: dict[str, Table], name: str, is_traffic: bool) -> str:
    """The one sheet that can be meant."""

    def fits(table: Table) -> bool:
        start = table.header()
        if start is None:
            return False
        amounts = [meaning(cell, DEMAND) for cell in table.rows[start].cells if cell != "bandwidth"]
        return any(amounts) == is_traffic

    wide = [t for t, table in sheets.items() if sum(len(row.cells) > 1 for row in table.rows) > 1]
    for titles in (list(sheets), [title for title in sheets if fits(sheets[title])], wide):
        if len(titles) == 1:
            return titles[0]
    raise InputError(f"{name} has the sheets {listing(map(repr, sheets))}; name one with `sheet`.")


def _load(source: Source, draft: Draft) -> dict[str, Table]:
    try:
        from openpyxl import load_workbook
    except ImportError:
        raise InputError(
            f"{source.name} is a workbook, which needs openpyxl: install the `xlsx` extra, "
            "or save the sheet as CSV."
        ) from None
    try:
        _check_unpacked_size(source)
        with warnings.catch_warnings(action="ignore"):  # they are about styles and extensions
            results, formulas = (
                load_workbook(io.BytesIO(source.data), read_only=True, data_only=data_only)
                for data_only in (True, False)
            )
            return {
                sheet.title: _table(sheet, formulas[sheet.title], source, draft)
                for sheet in results.worksheets
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl lets out whatever its zip and XML layers raise
        raise InputError(
            f"{source.name} is not an .xlsx workbook that can be read ({str(error)[:100]}). "
            "Save it again as .xlsx, or as CSV."
        ) from None


def _check_unpacked_size(source: Source) -> None:
    # zipfile never unpacks more than a member's stated size, so the statement can be trusted.
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
    if size > MAX_FILE_BYTES:
        raise LimitError(
            f"{source.name} unpacks to {size / 2**20:,.0f} MiB; the limit is "
            f"{MAX_FILE_BYTES // 2**20} MiB."
        )


def _table(results: Any, formulas: Any, source: Source, draft: Draft) -> Table:
    name = f"{source.name}, sheet {results.title}"
    uncomputed: list[str] = []

    def rows() -> Iterator[tuple[int, list[str]]]:
        seen = 0
        pairs = zip(results.iter_rows(), formulas.iter_rows(), strict=True)
        for number, (cells, written) in enumerate(pairs, start=1):
            seen += len(cells) + 10  # an empty row takes time too
            if seen > MAX_CELLS:
                raise LimitError(f"{name} spans more than the limit of {MAX_CELLS:,} cells.")
            texts = [_shown(cell) for cell in cells]
            for position, cell in enumerate(written):
                # A formula whose result is empty text is stored with the type "str".
                if (
                    cell.data_type == "f"
                    and cells[position].data_type == "n"
                    and not texts[position]
                ):
                    texts[position] = str(cell.value)
                    uncomputed.append(cell.coordinate)
            yield number, texts

    for sheet in (results, formulas):
        sheet.reset_dimensions()  # some writers state them wrongly, which would cut rows off
    table = Table(name, trimmed_rows(rows()), ",", source.decimal, "row")
    if uncomputed:
        draft.warn(
            f"the formulas in {results.title}!{listing(uncomputed)} have no saved result, and are "
            "taken as text. Open and save the workbook to have them computed."
        )
    return table


def _shown(cell: Any) -> str:
    """The cell's value, with the percent sign or the leading zeros that its format gives it."""
    value = cell.value
    if cell.data_type == "e":
        return f"error {value}"  # so that #N/A passes for neither a comment nor a blank
    if isinstance(value, int | float) and not isinstance(value, bool):
        style = cell.number_format or ""
        if "%" in re.sub(r'"[^"]*"|\\.', "", style):
            return Exact(f"{Decimal(repr(value)).scaleb(2):f}%")
        if re.fullmatch("00+", style) and isinstance(value, int):
            return Exact(str(value).zfill(len(style)))
    return cell_text(value)
