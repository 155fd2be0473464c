"""Text with any usual delimiter in; rows of trimmed cells out."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from netavail.formats.columns import DEMAND, ENDS, LINK, fold, meaning
from netavail.formats.numerals import Exact, Numerals
from netavail.formats.text import Source
from netavail.formats.values import tidy
from netavail.model.errors import InputError

_DELIMITERS = ("\t", ";", ",", "|", " ")
_MARKDOWN = re.compile(r":?[-=]{3,}:?|```\w*|")  # a cell of a ruler or a fence
_HEADER_WITHIN = 100  # rows
# These are also names of nodes, so they make a header only beside a known column.
_LETTER_ENDS = (("a", "b"), ("a", "z"), ("u", "v"), ("i", "j"), ("s", "t"), ("s", "d"))
# A spreadsheet would compute a cell that starts so; we would take it for a comment or markup.
_NEEDS_QUOTE = re.compile(r"'*[=+\-@#\[`:]")


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Table:
    """Rows that are not empty, without their trailing empty cells."""

    name: str
    rows: list[Row]
    delimiter: str = ","
    decimal: str | None = None
    line_noun: str = "line"

    def at(self, row: Row) -> str:
        return f"{self.name}, {self.line_noun} {row.line}"

    def having(self, rows: list[Row]) -> "Table":
        return replace(self, rows=rows)

    def numerals(self, cells: Iterable[str]) -> Numerals:
        return Numerals(cells, self.delimiter, self.decimal)

    def header(self) -> int | None:
        """The position of the first row that names a source and a target column."""
        rows = enumerate(self.rows[:_HEADER_WITHIN])
        return next((position for position, row in rows if end_columns(row.cells)), None)


def end_columns(cells: list[str]) -> tuple[str, str] | None:
    """The headers of the source and target columns, if these cells are such a header."""
    cells = cells[:200]
    ends = [(ENDS.get(fold(cell)), cell) for cell in cells]
    sources, targets = ([c for end, c in ends if end == field] for field in ("source", "target"))
    if sources and targets:
        # With `source` and `start`, the second is something else, such as a date.
        return min(sources, key=_rank), min(targets, key=_rank)
    is_lettered = tuple(cell.lower() for cell in cells[:2]) in _LETTER_ENDS
    if is_lettered and any(meaning(cell, {**LINK, **DEMAND}) for cell in cells[2:]):
        return cells[0], cells[1]
    return None


def quote_name(name: str) -> str:
    """A cell that stays text in a spreadsheet, and that `unquote_name` turns back."""
    return f"'{name}" if _NEEDS_QUOTE.match(name) else name


def unquote_name(cell: str) -> str:
    if cell.startswith('="') and cell.endswith('"'):  # how exports keep the zeros of 007
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and _NEEDS_QUOTE.match(cell) else cell


def trimmed_rows(rows: Iterable[tuple[int, list[str]]]) -> list[Row]:
    kept = []
    for line, raw in rows:
        cells = [cell if isinstance(cell, Exact) else tidy(cell) for cell in raw]
        while cells and not cells[-1]:
            cells.pop()
        if not all(map(_MARKDOWN.fullmatch, cells)):
            kept.append(Row(line, cells))
    return kept


def split_table(source: Source) -> Table:
    text = source.text
    if stated := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, delimiter = text[stated.end() :], stated[1]
    else:
        delimiter = find_delimiter(text)
    if delimiter in '"\n':
        raise InputError(f"{source.at(1)}: sep={delimiter} must name a delimiter, such as sep=;")
    try:
        rows = trimmed_rows(_split(text, delimiter, source.name))
    except InputError:
        # Padding after a closing quote is the one fault of quoting that leaves no doubt.
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
        rows = trimmed_rows(_split(text, delimiter, source.name))
    return Table(source.name, rows, delimiter, source.decimal)


def header_line(lines: list[str]) -> tuple[int, str] | None:
    """The position of the first line that names a source and a target, and its delimiter."""
    for (position, line), delimiter in product(enumerate(lines[:_HEADER_WITHIN]), _DELIMITERS):
        is_edge = "{'" in line or "{}" in line  # as in the edge list: source target {}
        if not is_edge and _is_header_line(_split_loosely(line[:20_000], delimiter), delimiter):
            return position, delimiter
    return None


def find_delimiter(text: str) -> str:
    """The one that shows a header; or else the first that splits most lines."""
    lines = [line for line in text[:1_000_000].split("\n") if line.strip()][:_HEADER_WITHIN]
    if header := header_line(lines):
        return header[1]
    lines = [line[:2000] for line in lines if not line.startswith("#")]
    split = {d: sum(len(_split_loosely(line, d)) > 1 for line in lines) for d in _DELIMITERS}
    return next((d for d in split if 2 * split[d] > len(lines)), max(split, key=split.__getitem__))


def _is_header_line(cells: list[str], delimiter: str) -> bool:
    """Split at spaces, a title such as "Links from A to B" must not pass for a header."""
    ends = end_columns([cell.strip() for cell in cells])
    words = [cell for cell in cells if fold(cell)]
    return bool(ends and (delimiter != " " or tuple(words[:2]) == ends))


def _rank(header: str) -> int:
    return list(ENDS).index(fold(header))


def _split_loosely(line: str, delimiter: str) -> list[str]:
    return re.sub(r'"[^"]*"', lambda m: m[0][1:-1].replace(delimiter, "_"), line).split(
        None if delimiter == " " else delimiter
    )


def _split(text: str, delimiter: str, name: str) -> Iterator[tuple[int, list[str]]]:
    lines: Iterable[str] = io.StringIO(text)
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{name}, line {line}: the cells cannot be told apart ({error}). "
            'A cell that opens with " must close with one, and a " inside it is written twice.'
        ) from None
