"""A pandas DataFrame as a table of cells."""

from numbers import Real
from typing import Any

from netavail.formats.numerals import Exact
from netavail.formats.records import header_remedy
from netavail.formats.renaming import Renaming
from netavail.formats.rows import Table, end_columns, trimmed_rows
from netavail.model.errors import InputError, listing


def frame_table(frame: Any, name: str, decimal: str | None, renaming: Renaming) -> Table:
    """Rows are numbered by position, from 0."""
    header = [cell_text(label) for label in frame.columns]
    has_labels = sorted(map(str, frame.index)) == sorted(map(str, frame.columns))
    if not has_labels and not end_columns(header, renaming):
        raise InputError(
            f"{name} needs the columns source and target; it has {listing(header)}."
            + header_remedy(header, ["source", "target"])
        )
    columns = [frame.iloc[:, position] for position in range(len(header))]
    cells = [
        ["" if gap else cell_text(value) for value, gap in zip(c.to_numpy(), c.isna(), strict=True)]
        for c in columns
    ]
    if has_labels:  # an adjacency matrix
        header = [str(frame.index.name or ""), *header]
        cells = [[cell_text(label) for label in frame.index], *cells]
    rows = [header, *map(list, zip(*cells, strict=True))]
    return Table(name, trimmed_rows(enumerate(rows, start=-1)), ",", decimal, "row", renaming)


def cell_text(value: object) -> str:
    """A value from a typed cell. A column with a gap turns node 1 into 1.0; this turns it back."""
    if isinstance(value, Real) and not isinstance(value, bool):
        return Exact(str(value).removesuffix(".0"))
    if isinstance(value, set | frozenset):
        return str(sorted(map(str, value)))
    return "" if value is None else str(value)
