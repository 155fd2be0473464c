"""Paragraphs and columns of text within a width. Lines break between words, never in a number."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

GAP = "  "
_NARROWEST_TEXT, _LONGEST_NAME = 16, 30
_WORD = re.compile(r"\[[^\s\]]+, [^\s\]]+\]\S*|\S+")  # an interval stays on one line


def escaped(text: str) -> str:
    """Control codes in a name must not reach the terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def wrapped(text: str, width: int, indent: str = "") -> list[str]:
    """The text's lines, with `indent` before all but the first. Only an overlong name is cut."""
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for word in _WORD.findall(text):
        for piece in chop_cells(word, width - len(indent)):
            if not lines[-1]:
                lines[-1] = piece
            elif cell_len(f"{lines[-1]} {piece}") <= width:
                lines[-1] += f" {piece}"
            else:
                lines.append(indent + piece)
    return lines


@dataclass(frozen=True)
class Column:
    """Text is set to the left, and numbers to the right. An interval may go under its value."""

    heading: str
    cells: Sequence[str]
    is_text: bool
    width: int

    @classmethod
    def of(cls, heading: str, cells: Sequence[str], *, is_text: bool) -> "Column":
        return cls(heading, cells, is_text, max(map(cell_len, [heading, *cells])))

    @property
    def widest(self) -> int:
        """Of its cells."""
        return max(map(cell_len, self.cells))

    def within(self, width: int) -> "Column":
        """As narrow as `width`, if its numbers and the words of its heading allow."""
        words = (word for cell in self.cells for word in _WORD.findall(cell))
        least = max(map(cell_len, words), default=0)
        if self.is_text:
            least = min(self.widest, max(_NARROWEST_TEXT, min(least, _LONGEST_NAME)))
        longest_word = max(map(cell_len, self.heading.split()), default=0)
        return replace(self, width=min(self.width, max(width, least, longest_word)))

    def lines(self, text: str) -> list[str]:
        lines = wrapped(text, self.width)
        gaps = [" " * (self.width - cell_len(line)) for line in lines]
        return [a + b if self.is_text else b + a for a, b in zip(lines, gaps, strict=True)]


def fitted(columns: Sequence[Column], width: int) -> list[Column] | None:
    """The columns within `width`: headings wrap first, and then cells. None if they cannot fit."""
    fit = list(columns)

    def excess() -> int:
        return sum(column.width + len(GAP) for column in fit) - len(GAP) - width

    if excess() > 0:
        fit = [column.within(max(column.widest, len(column.heading) // 2 + 1)) for column in fit]
    for place in sorted(range(len(fit)), key=lambda k: (not fit[k].is_text, -fit[k].width)):
        if excess() > 0:
            fit[place] = fit[place].within(fit[place].width - excess())
    return fit if excess() <= 0 else None


def blocks(columns: Sequence[Column], width: int) -> Iterator[list[Column]]:
    """As many columns as fit, and then the next ones, with the first again to tell the rows by."""
    first, *rest = columns
    while True:
        for count in range(len(rest), 0, -1):
            if block := fitted([first, *rest[:count]], width):
                break
        else:
            count, block = 1, [first.within(width), *(column.within(0) for column in rest[:1])]
        yield block
        if not (rest := rest[count:]):
            return


def heading_lines(columns: Sequence[Column]) -> list[str]:
    """Headings end on one line, just above their cells."""
    return _side_by_side(columns, [column.lines(column.heading)[::-1] for column in columns])[::-1]


def row_lines(columns: Sequence[Column], row: int) -> list[str]:
    return _side_by_side(columns, [column.lines(column.cells[row]) for column in columns])


def _side_by_side(columns: Sequence[Column], cells: Sequence[Sequence[str]]) -> list[str]:
    return [
        GAP.join(part or " " * c.width for part, c in zip(parts, columns, strict=True)).rstrip()
        for parts in zip_longest(*cells)
    ]
