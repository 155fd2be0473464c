"""Numbers as spreadsheets print them: 0,95 and 1.234,5 and 1 000."""

import re
from collections.abc import Iterable
from functools import cached_property

from netavail.model.errors import InputError

_NUMERAL = re.compile(r"([+-]?)([0-9.,](?:[0-9.,]|[ '’\u202f\u2009](?=[0-9]{3}))*)(.*)", re.DOTALL)
_POINTED = re.compile(r"[0-9]+\.[0-9]+")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_SPELLINGS = {
    mark: re.compile(
        rf"([0-9]*|[1-9][0-9]{{0,2}}(?:[{other} '’\u202f\u2009][0-9]{{3}})+)(?:[{mark}]([0-9]*))?"
    )
    for mark, other in (".,", ",.")
}


class Exact(str):
    """A cell that held a number, not text: its point is a decimal point in any locale."""

    __slots__ = ()


class Formatted(Exact):
    """A number whose format shows it as `amount` of `unit`, which counts where the unit fits."""

    amount: str
    unit: str

    @classmethod
    def of(cls, number: str, amount: str, unit: str) -> "Formatted":
        cell = cls(number)
        cell.amount, cell.unit = amount, unit
        return cell


def is_numeral(cell: str) -> bool:
    """Whether a cell is a number and nothing else."""
    found = _NUMERAL.fullmatch(cell)
    return bool(found and found[2].strip(".,") and re.fullmatch(r"([eE][+-]?\d+)?", found[3]))


class Numerals:
    """Reads the numbers of one table, by the decimal mark that the table as a whole shows."""

    def __init__(self, cells: Iterable[str], delimiter: str, decimal: str | None) -> None:
        self._cells, self._delimiter, self._stated = cells, delimiter, decimal

    @cached_property
    def _shown(self) -> set[str]:
        """The decimal marks of the cells that leave no doubt."""
        return set(filter(None, map(_mark, set(filter(_is_text, self._cells)))))

    def plain(self, cell: str, place: str) -> str:
        """The cell with a decimal point and no grouping. Any unit stays; other text is left be."""
        if cell.isdigit() or not _is_text(cell):
            return cell
        if self._stated != "," and _POINTED.fullmatch(cell) and not _EITHER.fullmatch(cell):
            return cell  # the usual case, and much the quickest
        found = _NUMERAL.fullmatch(cell.replace("−", "-"))
        if not found:
            return cell
        sign, digits, rest = found.groups()
        mark = (
            self._stated
            or _mark(cell)
            or (self._doubtful(cell, place) if _EITHER.fullmatch(digits) else ".")
        )
        parts = _SPELLINGS[mark].fullmatch(digits)
        if not parts and self._stated:
            raise InputError(
                f"{place} is {cell[:60]!r}, but the decimal mark is given as {mark!r}."
            )
        if not parts:
            return cell
        return sign + re.sub(r"\D", "", parts[1]) + (f".{parts[2]}" if parts[2] else "") + rest

    def money(self, amount: str, place: str) -> tuple[str, bool]:
        """As `plain`, for what stood beside a currency; and whether the table's mark is overruled.

        Money has no third decimal, so 1,200 is over a thousand.
        """
        if self._stated or not _is_text(amount) or not _EITHER.fullmatch(amount):
            return self.plain(amount, place), False
        return re.sub(r"\D", "", amount), amount[-4] in (self._shown or {"."})

    def _doubtful(self, cell: str, place: str) -> str:
        if len(self._shown) == 1:
            return next(iter(self._shown))
        # Semicolons are what spreadsheets write where 1.234 means a thousand and more.
        if not self._shown and self._delimiter != ";" and "." in cell:
            return "."
        raise InputError(
            f"{place} is {cell[:60]!r}, which may have a decimal mark or a thousands separator. "
            "Name the decimal mark with `decimal='.'` or `decimal=','`, or write the number "
            "without one."
        )


def _is_text(cell: str) -> bool:
    return not isinstance(cell, Exact)


def _mark(cell: str) -> str | None:
    """The decimal mark, if this cell can be read with only one."""
    found = None if cell.isdigit() else _NUMERAL.fullmatch(cell.replace("−", "-"))
    if not found:
        return None
    marks = [mark for mark, spelling in _SPELLINGS.items() if spelling.fullmatch(found[2])]
    if len(marks) == 2 and re.match(r"\s*%|[eE][+-]?\d", found[3]):  # 99,999% is never thousands
        marks = [mark for mark in marks if mark in found[2]]
    return marks[0] if len(marks) == 1 else None
