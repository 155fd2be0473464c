"""Text with any usual delimiter in; rows of trimmed cells out."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice, product
from operator import itemgetter
from typing import NamedTuple

from netavail.formats.columns import DEMAND, ENDS, LINK, LINK_TABLE, fold, meaning
from netavail.formats.numerals import Exact, Numerals
from netavail.formats.renaming import NO_RENAMING, Renaming
from netavail.formats.spellings import DESCRIPTIVE
from netavail.formats.text import Source
from netavail.formats.values import tidy
from netavail.model.errors import InputError, listing

_DELIMITERS = ("\t", ";", ",", "|", " ")
_MARKDOWN = re.compile(r"[:+]?[-=]{3}[-=+]*:?|```\w*|")  # a cell of a ruler or a fence
_WRAPPED = re.compile(r'^"((?:[^"\n]|"")*+)"[,;\t]*$', re.MULTILINE)
_HEADER_WITHIN = 100  # rows
_LINKS_WITHIN = 2000  # rows
# These are also names of nodes, so they make a header only beside a known column.
_LETTER_ENDS = tuple(map(tuple, ("ab", "az", "uv", "ij", "st", "sd", "od")))
_END_RANKS = {word: rank for rank, word in enumerate(ENDS)}
# A spreadsheet would compute a cell that starts so; we would take it for a comment or markup.
_NEEDS_QUOTE = re.compile(r"'*[=+\-@#\[`:]")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True)
class Table:
    """Rows that are not empty, without their trailing empty cells."""

    name: str
    rows: list[Row]
    delimiter: str = ","
    decimal: str | None = None
    line_noun: str = "line"
    renaming: Renaming = NO_RENAMING

    def at(self, row: Row) -> str:
        return f"{self.name}, {self.line_noun} {row.line}"

    def lines(self, numbers: Iterable[int]) -> str:
        return f"{self.line_noun} {listing(numbers)}"

    def having(self, rows: list[Row]) -> "Table":
        return replace(self, rows=rows)

    def numerals(self, cells: Iterable[str]) -> Numerals:
        return Numerals(cells, self.delimiter, self.decimal)

    def header(self) -> int | None:
        """The position of the first row that names a source and a target column."""
        for position, row in enumerate(self.rows[:_HEADER_WITHIN]):
            ends = end_columns(row.cells, self.renaming)
            if ends and not _is_link(row.cells, ends, (r.cells for r in self.rows), self.renaming):
                return position
        return None

    def link_ends(self) -> set[str]:
        """The names in the source and target columns, if it has them."""
        if (start := self.header()) is None:
            return set()
        titles = self.rows[start].cells
        positions = [titles.index(end) for end in end_columns(titles, self.renaming) or ()]
        return {unquote_name(row.cell(i)) for row in self.rows[start + 1 :] for i in positions}


def end_columns(cells: list[str], renaming: Renaming = NO_RENAMING) -> tuple[str, str] | None:
    """The headers of the source and target columns, if these cells are such a header."""
    cells = cells[:200]
    found: dict[str, list[tuple[int, str]]] = {"source": [], "target": []}
    for cell in cells:
        stated = [fold(ours) for ours in renaming.ours(cell)]
        for word in stated or [fold(cell)]:
            if word in ENDS:
                found[ENDS[word]].append((-1 if stated else _END_RANKS[word], cell))
    if all(found.values()):
        # With `source` and `start`, the second is something else, such as a date.
        source, target = (min(own, key=itemgetter(0))[1] for own in found.values())
        return (source, target) if source != target else None
    is_lettered = tuple(cell.lower().lstrip("# ") for cell in cells[:2]) in _LETTER_ENDS
    if is_lettered and any(
        meaning(c, known, renaming) for c in cells[2:] for known in (LINK, DEMAND)
    ):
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
        text = _unwrapped(text, source.renaming)
        delimiter = find_delimiter(text, source.renaming)
    if delimiter in '"\n':
        raise InputError(f"{source.at(1)}: sep={delimiter} must name a delimiter, such as sep=;")
    try:
        rows = trimmed_rows(_split(text, delimiter, source.name))
    except InputError:
        # Padding after a closing quote is the one fault of quoting that leaves no doubt.
        text = re.sub(rf'" +(?={re.escape(delimiter)}|$)', '"', text, flags=re.MULTILINE)
        rows = trimmed_rows(_split(text, delimiter, source.name))
    table = Table(source.name, rows, delimiter, source.decimal, renaming=source.renaming)
    return _without_alignment(table) if delimiter in "\t " and not stated else table


def _unwrapped(text: str, renaming: Renaming) -> str:
    """A spreadsheet that took whole lines for cells saves them in quotes, the header too."""
    lines = [line for line in text[:100_000].split("\n") if line.strip()]
    header = header_line(lines, renaming) if '"' in text else None
    if header and _WRAPPED.fullmatch(lines[header[0]]):
        return _WRAPPED.sub(lambda found: found[1].replace('""', '"'), text)
    return text


def _without_alignment(table: Table) -> Table:
    """Tabs may only line columns up, with spaces or in runs. Then blanks of any kind part them."""
    start = table.header()
    if start is None:
        return table
    header, *body = (
        r for r in table.rows[start:] if r is table.rows[start] or r.cells[0][:1] != "#"
    )
    ends = [header.cells.index(end) for end in end_columns(header.cells, table.renaming) or ()]
    if all(len(row.cells) <= len(header.cells) and all(map(row.cell, ends)) for row in body):
        return table
    filled = [Row(row.line, list(filter(None, row.cells))) for row in (header, *body)]
    words = [Row(row.line, " ".join(row.cells).split()) for row in body]
    for rows in (filled[1:], words):
        if all(len(row.cells) == len(filled[0].cells) for row in rows):
            return replace(table, rows=[*table.rows[:start], filled[0], *rows], delimiter=" ")
    return table


def header_line(lines: list[str], renaming: Renaming = NO_RENAMING) -> tuple[int, str] | None:
    """The position of the first line that names a source and a target, and its delimiter."""
    for (position, line), delimiter in product(enumerate(lines[:_HEADER_WITHIN]), _DELIMITERS):
        is_edge = "{'" in line or "{}" in line  # as in the edge list: source target {}
        cells = _split_loosely(_WRAPPED.sub(r"\1", line[:20_000]), delimiter)
        if is_edge or not (ends := _ends_in_line(cells, delimiter, renaming)):
            continue
        others = ([c.strip() for c in _split_loosely(each[:2000], delimiter)] for each in lines)
        if not _is_link([cell.strip() for cell in cells], ends, others, renaming):
            return position, delimiter
    return None


def find_delimiter(text: str, renaming: Renaming = NO_RENAMING) -> str:
    """The one that shows a header; or else the first that splits most lines."""
    lines = [line for line in text[:1_000_000].split("\n") if line.strip()][:_LINKS_WITHIN]
    if header := header_line(lines, renaming):
        return header[1]
    lines = [line[:2000] for line in lines[:_HEADER_WITHIN] if not line.startswith("#")]
    split = {d: sum(len(_split_loosely(line, d)) > 1 for line in lines) for d in _DELIMITERS}
    return next((d for d in split if 2 * split[d] > len(lines)), max(split, key=split.__getitem__))


def _is_link(
    cells: list[str], ends: tuple[str, str], rows: Iterable[list[str]], renaming: Renaming
) -> bool:
    """`Router 1,Router 2` is no header if nothing beside it is one, and they have other links."""
    rest = [cell for cell in cells[:200] if cell and cell not in ends]
    if ends == ("source", "target") or any(map(renaming.ours, ends)):
        return False
    if any(meaning(cell, known) for cell in rest for known in (LINK_TABLE, DEMAND)):
        return False
    return any(len(set(ends).intersection(row)) == 1 for row in islice(rows, _LINKS_WITHIN))


def _ends_in_line(cells: list[str], delimiter: str, renaming: Renaming) -> tuple[str, str] | None:
    """Split at spaces, a title such as "Links from A to B" must not pass for a header."""
    ends = end_columns([cell.strip() for cell in cells], renaming)
    if not ends or delimiter != " ":
        return ends
    words = [cell for cell in cells if fold(cell)]
    others = (word for word in words[:200] if word not in ends)
    is_all_known = all(meaning(word, LINK_TABLE) or fold(word) in DESCRIPTIVE for word in others)
    is_header = set(words[:2]) == set(ends) or is_all_known or any(map(renaming.ours, ends))
    return ends if is_header else None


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
