"""A table of figures as plain data, which every renderer draws in its own way."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from netavail.results.styles import Cell, Style, style_of
from netavail.stats.estimates import Estimate

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["Cell", "Table"]

_PARTS = ("stderr", "low", "high")


@dataclass(frozen=True)
class Table:
    """Rows under snake_case columns, and how people are shown them.

    Frames and files hold `columns` and `rows` as they are. All else is for people alone.

    Attributes
    ----------
    name
        Selects it in `to_frame`.
    preview
        The most rows that a short view shows. With 0 it leaves the table out.
    brief
        The columns of a short view, the least needed last. By default all.
    order
        The numbers of all the rows, the most telling first. By default as they come.
    unit
        Of traffic and capacity.
    styles
        For the columns and figures whose names do not have their usual style.
    aliases
        What to call components, such as a circuit id for A-B.
    """

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    preview: int = 20
    _: KW_ONLY
    brief: Sequence[str] | None = None
    order: Sequence[int] | None = None
    unit: str | None = None
    styles: Mapping[str, Style] = field(default_factory=dict)
    aliases: Mapping[str, str] = field(default_factory=dict)

    def style(self, name: str) -> Style:
        """That of a column, or of a figure that a row is about."""
        own = self.styles.get(name)
        return own.named(name, self.unit) if own else style_of(name, self.unit)

    def row_styles(self, row: Sequence[Cell]) -> Sequence[Style]:
        """The style of each cell of a row."""
        styles = self._column_styles
        named = [cell for cell, style in zip(row, styles, strict=True) if style.kind == "figure"]
        if not named:
            return styles
        figure = self.style(str(named[0]))
        return [figure if style.kind == "by_figure" else style for style in styles]

    def headings(self) -> list[str]:
        """Each column's label, with its unit."""
        return [style.heading for style in self._column_styles]

    def texts(self, row: Sequence[Cell], *, tight: bool = False) -> list[str]:
        """One of the rows as people read it. `tight` gives intervals as ±."""
        pairs = zip(row, self.row_styles(row), strict=True)
        return [self._text(cell, style, tight) for cell, style in pairs]

    def leading(self, count: int | None = None) -> list[Sequence[Cell]]:
        """The most telling rows, or all of them in that order."""
        order = range(len(self.rows)) if self.order is None else self.order
        return [self.rows[number] for number in order[:count]]

    def flat_columns(self) -> dict[str, list[Any]]:
        """Plain columns: an estimate `x` becomes x, x_stderr, x_low and x_high."""
        return {name: cells for name, _, cells in self.flattened()}

    def flattened(self) -> list[tuple[str, int, list[Any]]]:
        """Each plain column's name, the place of the column that it comes from, and its cells."""
        flat: list[tuple[str, int, list[Any]]] = []
        for place, name in enumerate(self.columns):
            cells = [row[place] for row in self.rows]
            flat.append((name, place, [c.value if isinstance(c, Estimate) else c for c in cells]))
            for part in _PARTS if any(isinstance(cell, Estimate) for cell in cells) else ():
                parts = [getattr(c, part) if isinstance(c, Estimate) else None for c in cells]
                flat.append((f"{name}_{part}", place, parts))
        return flat

    def to_frame(self, *, numeric: bool = False) -> "pd.DataFrame":
        """As `Result.to_frame`."""
        import pandas as pd

        frame = pd.DataFrame(self.flat_columns())
        if not numeric:
            return frame
        labels = []
        for name, place, cells in self.flattened():
            kinds = {isinstance(cell, str) for cell in cells if cell is not None}
            if kinds == {True} or (not kinds and self._column_styles[place].is_text):
                labels.append(name)
            else:
                numbers = [math.nan if isinstance(c, str | None) else c for c in cells]
                frame[name] = pd.Series(numbers, dtype=float)
        return frame.set_index(labels) if labels else frame

    @cached_property
    def _column_styles(self) -> list[Style]:
        return list(map(self.style, self.columns))

    def _text(self, cell: Cell, style: Style, tight: bool) -> str:
        if isinstance(cell, str) and style.kind == "figure":
            return self.style(cell).heading
        if isinstance(cell, str) and style.kind == "component":
            return self.aliases.get(cell, cell)
        return style.tight_text(cell) if tight else style.text(cell)
