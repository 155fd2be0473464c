"""A result as text: the answer, the tables that explain it, and what was assumed.

The short view fits one screen. The answer, the requirements and every default are always in it, and
the tables share the lines that are left: each gets a few rows, in order, and then they grow in
turn. The full view has every row and column of every table.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, chain
from typing import NamedTuple

from rich.cells import cell_len

from netavail.model.errors import counted
from netavail.report.text_layout import (
    GAP,
    Column,
    blocks,
    escaped,
    fitted,
    heading_lines,
    row_lines,
    wrapped,
)
from netavail.results.result import Result
from netavail.results.styles import words
from netavail.results.table import Table

WIDTH, HEIGHT = 80, 60
FILE_WIDTH = 200
_FEWEST_ROWS = 3
_ASSUMPTION_LINES = 22  # past this, they are set more tightly
_TABLE_LINES = 12  # what the assumptions should leave


class Line(NamedTuple):
    """`style` is one of Rich's, for a terminal."""

    text: str
    style: str = ""


_BLANK = Line("")


def as_text(
    result: Result, *, full: bool = False, width: int = WIDTH, with_warnings: bool = True
) -> str:
    """For `print` and for files."""
    lines = full_view(result, width) if full else short_view(result, width, "to_text(full=True)")
    warnings = [f"Warning: {escaped(text)}" for text in result.warnings if with_warnings]
    return "\n".join([*(line.text for line in lines), *warnings])


def short_view(result: Result, width: int, for_more: str) -> list[Line]:
    """One screen, without the warnings. `for_more` is how this reader gets the full view."""
    judged = _requirements(result, width)
    foot = [_BLANK, Line(f"{for_more} shows every row, column and table.", "dim")]
    room = HEIGHT - len(judged) - len(foot)
    paragraphs = [_paragraph(text, width, "bold") for text in result.answers()]
    how = _assumptions(result, width, room - sum(map(len, paragraphs)) - _TABLE_LINES)
    answers = _leading_answers(paragraphs, room - len(how.lines))
    room -= len(answers)
    tables = [table for table in result.tables() if table.rows]
    previews = [_Preview(table, width) for table in tables if table.preview]
    _share_out(previews, room - len(how.lines))
    is_whole = how.is_whole and sum(each.is_whole for each in previews) == len(tables)
    body = [line for each in previews for line in each.lines()]
    return [*answers, *body, *how.lines, *([] if is_whole else foot), *judged]


def full_view(result: Result, width: int) -> list[Line]:
    """Everything but the warnings. A table that is too wide goes on below."""
    lines: list[Line] = []
    for name, part in result.sections():
        if name:
            lines += [_BLANK] * bool(lines) + _paragraph(f"== {name} ==", width, "bold reverse")
        lines += _paragraph(part.summary(), width, "bold")
        for table in (table for table in part.tables() if table.rows):
            columns = _columns(table, table.columns, None)
            for number, block in enumerate(blocks(columns, width - len(GAP))):
                lines += _head(table.title + ", continued" * bool(number), block, width)
                lines += _rows(block, range(len(table.rows)))
        lines += [*_HOW, *_listed(part.how(), width)]
    return lines + _requirements(result, width)


class _Preview:
    """The first `count` rows of a table, in those of its brief columns that fit."""

    def __init__(self, table: Table, width: int) -> None:
        self.table, self.width, self.count = table, width, 0
        self.most = min(table.preview, len(table.rows), HEIGHT)
        names = table.brief or table.columns
        columns = _columns(table, names, self.most)
        if not _fits_unwrapped(columns, width - len(GAP)):
            columns = _columns(table, names, self.most, tight=True)
        self.columns = next(blocks(columns, width - len(GAP)))

    @property
    def is_whole(self) -> bool:
        filled = _columns(self.table, self.table.columns, self.most)
        return self.count == len(self.table.rows) and len(self.columns) == len(filled)

    def lines(self) -> list[Line]:
        if not self.count:
            return []
        title, total = self.table.title, len(self.table.rows)
        title += f" ({self.count} of {total:,})" * (self.count < total)
        return _head(title, self.columns, self.width) + _rows(self.columns, range(self.count))


def _leading_answers(paragraphs: Sequence[list[Line]], room: int) -> list[Line]:
    """All of them, unless a study has more runs than fit. The first is always shown."""
    if len(paragraphs) < 2 or sum(map(len, paragraphs)) <= room:
        return list(chain(*paragraphs))
    count = max(1, sum(total < room for total in accumulate(map(len, paragraphs))))
    return [
        *chain(*paragraphs[:count]),
        Line(f"And {counted(len(paragraphs) - count, 'more run')}."),
    ]


def _fits_unwrapped(columns: Sequence[Column], width: int) -> bool:
    fit = fitted(columns, width)
    return fit is not None and all(column.width >= column.widest for column in fit)


def _share_out(previews: Sequence[_Preview], room: int) -> None:
    def grow(preview: _Preview, count: int) -> bool:
        nonlocal room
        old, before = preview.count, len(preview.lines())
        preview.count = count
        if (more := len(preview.lines()) - before) > room:
            preview.count = old
            return False
        room -= more
        return True

    # The first table is the main one, and may take up to a third of the room at once.
    starts = [max(_FEWEST_ROWS, room // 3), *[_FEWEST_ROWS] * len(previews)]
    growing = [
        each
        for each, start in zip(previews, starts, strict=False)
        if grow(each, min(each.most, start)) or grow(each, min(each.most, _FEWEST_ROWS))
    ]
    while growing:
        growing = [
            each for each in growing if each.count < each.most and grow(each, each.count + 1)
        ]


def _columns(
    table: Table, names: Sequence[str], count: int | None, *, tight: bool = False
) -> list[Column]:
    """These columns of the leading rows, less any that are empty."""
    rows = table.leading(count)
    texts, headings = [table.texts(row, tight=tight) for row in rows], table.headings()
    places = list(map(list(table.columns).index, names))
    filled = [place for place in places if any(row[place] is not None for row in rows)]
    return [
        Column.of(
            escaped(headings[place]),
            [escaped(row[place]) for row in texts],
            is_text=all(isinstance(row[place], str | None) for row in rows),
        )
        for place in filled or places
    ]


def _head(title: str, columns: Sequence[Column], width: int) -> list[Line]:
    headings = [Line(GAP + text, "dim") for text in heading_lines(columns)]
    return [_BLANK, *_paragraph(title, width, "italic"), *headings]


def _rows(columns: Sequence[Column], rows: Iterable[int]) -> list[Line]:
    return [Line(GAP + text) for row in rows for text in row_lines(columns, row)]


def _paragraph(text: str, width: int, style: str = "") -> list[Line]:
    return [Line(line, style) for line in wrapped(escaped(text), width)]


def _requirements(result: Result, width: int) -> list[Line]:
    return [_BLANK] * bool(result.requirements) + [
        line
        for each in result.requirements
        for line in _paragraph(str(each), width, "" if each.status == "met" else "bold")
    ]


class _Assumptions(NamedTuple):
    lines: list[Line]
    is_whole: bool = True


_HOW = (_BLANK, Line("Method and assumptions", "italic"))


def _assumptions(result: Result, width: int, room: int) -> _Assumptions:
    """The roomiest setting that fits. Defaults, the method and the seed are in them all."""
    rows = result.how()
    if len(listed := [*_HOW, *_listed(rows, width)]) <= min(room, _ASSUMPTION_LINES):
        return _Assumptions(listed)
    # A result that 0.1.0 saved does not say which are its defaults, so any may be.
    parts = [result, *(part for _, part in result.sections())]
    keys = {key for part in parts for key in part.defaults or part.assumptions}
    defaults = [row for row in rows if row[0] in keys]
    others = [row for row in rows if row not in defaults]
    for setting in (_listed, _run_in):
        lines = [*_HOW, *setting(defaults, width), *_run_in(others, width)]
        if len(lines) <= room:
            return _Assumptions(lines)
    kept = [row for row in rows if row in defaults or row[0] in ("method", "seed")]
    return _Assumptions([*_HOW, *_run_in(kept, width)], is_whole=False)


def _listed(rows: Sequence[tuple[str, str]], width: int) -> list[Line]:
    """A line for each, or more."""
    names = [GAP + escaped(words(name)) + GAP for name, _ in rows]
    margin = min(max(map(len, names), default=0), width // 3)
    lines = []
    for name, (_, text) in zip(names, rows, strict=True):
        parts = [
            line for part in text.split("\n") for line in wrapped(escaped(part), width - margin)
        ]
        if len(name) > margin:
            parts.insert(0, "")
        starts = [name.ljust(margin), *[" " * margin] * (len(parts) - 1)]
        lines += [Line((start + part).rstrip()) for start, part in zip(starts, parts, strict=True)]
    return lines


def _run_in(rows: Sequence[tuple[str, str]], width: int) -> list[Line]:
    """As many to a line as fit whole."""
    lines: list[str] = []
    for name, text in rows:
        item = escaped(f"{words(name)}: {'; '.join(text.splitlines())}")
        if lines and cell_len(joined := f"{lines[-1]} | {item}") <= width - len(GAP):
            lines[-1] = joined
        else:
            lines += wrapped(item, width - len(GAP), GAP)
    return [Line(GAP + line) for line in lines]
