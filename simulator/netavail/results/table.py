"""A table of figures as plain data, which every renderer draws in its own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

from netavail.stats.estimates import Estimate, format_number

if TYPE_CHECKING:
    import pandas as pd

Cell: TypeAlias = str | int | float | Estimate | None


@dataclass(frozen=True)
class Table:
    """Rows under snake_case columns.

    `name` selects it in `to_frame`. A terminal shows the first `preview` rows and says how many
    it left; with 0 the table is for frames, files and the report alone.
    """

    name: str
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    preview: int = 20

    def flat_columns(self) -> dict[str, list[Any]]:
        """Plain columns: an estimate `x` becomes x, x_stderr, x_low and x_high."""
        flat: dict[str, list[Any]] = {}
        for position, name in enumerate(self.columns):
            cells = [row[position] for row in self.rows]
            flat[name] = [cell.value if isinstance(cell, Estimate) else cell for cell in cells]
            if any(isinstance(cell, Estimate) for cell in cells):
                for part in ("stderr", "low", "high"):
                    flat[f"{name}_{part}"] = [
                        getattr(cell, part) if isinstance(cell, Estimate) else None
                        for cell in cells
                    ]
        return flat

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self.flat_columns())


def cell_text(cell: Cell) -> str:
    """A cell as people read it."""
    if cell is None:
        return "–"
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, float):
        return format_number(cell)
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
