"""A table with a header in; each row's checked values out."""

import math
import re
from collections.abc import Container, Iterator
from typing import Any, NamedTuple

from netavail.formats import values
from netavail.formats.asides import refuse_second_table, without_totals
from netavail.formats.columns import (
    ENDS,
    Column,
    Vocabulary,
    fold,
    match_columns,
    meaning,
    unit_column_of,
)
from netavail.formats.draft import Draft
from netavail.formats.numerals import Numerals, is_numeral
from netavail.formats.renaming import as_option
from netavail.formats.rows import Row, Table, end_columns, unquote_name
from netavail.formats.status import is_in_service
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import warn
from netavail.model.units import is_quantity

TITLE_ROWS = 20  # the most that may stand above a column of names
# Planners put words such as TBD in these, and most figures stand without them.
_MAY_HOLD_WORDS = ("sla", "max_latency", "min_links")
# These only describe a link to most measures, so even `1.2k` or `<5` does not stop the reading.
_MAY_HOLD_ANY_TEXT = ("price", "latency")
_REFERENCES = ("source", "target", "component")  # here even NA is a name
_PRICES = ("price", "cost")
_LISTS = ("members", "member_nodes")


class _Read(NamedTuple):
    """A column that is read. `units` is the position of one that holds each row's unit."""

    position: int
    title: str
    field: str
    unit: str
    units: int | None = None


def read_records(
    table: Table,
    known: Vocabulary,
    draft: Draft,
    required: tuple[str, ...] = (),
    key: str | None = None,
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row under the header, which is the first: its place, and its values by field.

    `key` is the header of the column that names the rows, where the caller has chosen it.
    """
    header = table.rows[0]
    body = without_comments(table.having(table.rows[1:]), draft)
    if "source" in required and (again := [row.line for row in body if row.cells == header.cells]):
        draft.warn(f"skipped as the header again: {table.line_noun} {listing(again)}.")
        body = [row for row in body if row.cells != header.cells]
    if "source" in required:
        refuse_second_table(table.having(body))
    columns = _columns(table.having([header, *body]), known, draft, required, key)
    ends = [column.position for column in columns if column.field in ("source", "target")]
    keys = ends or [column.position for column in columns if column.field in required]
    used = () if ends else draft.names_in_use()
    body = without_totals(table.having(body), keys, draft, used)
    if body and (with_units := _with_unit_row(columns, body[0], required)):
        columns, body = with_units, body[1:]
    numeric = [column.position for column in columns if column.field not in values.NOT_NUMBERS]
    numerals = table.numerals(row.cell(i) for row in body for i in numeric)
    statuses = [column.position for column in columns if column.field == "status"]
    skipped: dict[str, list[int]] = {}  # the lines, by the header of the cell that is left out
    reasons: dict[str, InputError] = {}
    doubts: list[str] = []
    uneven: list[int] = []
    loose: list[int] = []
    for row in body:
        place = table.at(row)
        _check_width(row, header, place)
        is_out = any(is_in_service(row.cell(i)) is False for i in statuses)
        if is_out and not all(row.cell(c.position) for c in columns if c.field in required):
            loose.append(row.line)
            continue
        record: dict[str, Any] = {}
        for column in columns:
            cell, field = row.cell(column.position), column.field
            is_blank = not cell if field in _REFERENCES else values.is_blank(cell)
            if field not in required and (is_blank or (is_out and field not in ("status", "name"))):
                continue
            try:
                if field in _PRICES and values.is_money(cell):
                    value = _money(cell, numerals, f"{place}: {column.title}", doubts)
                else:
                    value = _value(row, column, numerals, place, is_required=field in required)
            except InputError as error:
                if not _may_be_left_out(cell, field):
                    raise
                skipped.setdefault(column.title, []).append(row.line)
                reasons.setdefault(column.title, error)
                continue
            if record.setdefault(field, value) != value:
                record[field] = _of_both(field, record[field], value, f"{place}: {column.title}")
                uneven += [row.line] * (field == "length_km")
        yield place, record
    for title, lines in skipped.items():
        draft.notes |= warn(f"{reasons[title]} So {title!r} is left out in {table.lines(lines)}.")
    if doubts:
        draft.warn(
            f"an amount of money such as {doubts[0]!r} is read as thousands. If its mark is a "
            "decimal mark, name that with `decimal`."
        )
    if uneven:
        draft.warn(f"the two lengths differ, and their mean is used, in {table.lines(uneven)}.")
    if loose:
        draft.warn(f"left out, as incomplete and not in service: {table.lines(loose)}.")


def _value(row: Row, column: _Read, numerals: Numerals, place: str, *, is_required: bool) -> Any:
    position, title, field, unit, units = column
    cell, spot = row.cell(position), f"{place}: {title}"
    if field in ("source", "target") and is_required and not cell:
        raise InputError(
            f"{spot} is empty. Each row needs two nodes, even if the row above has one."
        )
    if field in values.NOT_NUMBERS:
        if not is_required and field != "groups":
            # Text may be wrapped in its cell, and a list may have a line for each name.
            cell = re.sub(r"[\t\n]+", ";" if field in _LISTS else " ", cell)
        return values.parse(field, unquote_name(cell), spot)
    if units is not None:
        unit = _unit_in(row.cell(units), field, spot)
    return values.parse(field, numerals.plain(cell, spot), spot, unit)


def _money(cell: str, numerals: Numerals, place: str, doubts: list[str]) -> Any:
    amount, is_doubtful = numerals.money(values.without_currency(cell), place)
    doubts += [cell] * is_doubtful
    return values.parse("price", amount, place)


def _may_be_left_out(cell: str, field: str) -> bool:
    """Whether a cell that cannot be read is worth a warning, and not a refusal."""
    if field in _MAY_HOLD_ANY_TEXT:
        return not cell.startswith("-")
    return field in _MAY_HOLD_WORDS and not re.search(r"\d", cell)


def without_comments(table: Table, draft: Draft) -> list[Row]:
    """The rows but for `# comments`. `#1` is a name, unless it may be a row put out of use."""
    marked = [row for row in table.rows if row.cells[0].startswith("#")]
    if not marked:
        return table.rows
    names = {cell for row in table.rows for cell in row.cells[1:2]}
    names |= {row.cells[0] for row in table.rows if not row.cells[0].startswith("#")}
    comments = {}
    for row in marked:
        first = row.cells[0]
        if len(row.cells) == 1 or (first[1:2] in ("", " ", "#") and first not in names):
            comments[row.line] = row
        elif first not in names and first[1:] in names:
            raise InputError(
                f"{table.at(row)}: {first!r} may be a name, or a row that is commented out. "
                f'Write "# {first[1:]}" for a comment, or "\'{first}" for the name.'
            )
    # Split at spaces, any sentence has many cells; there a row shows by its last, a number.
    rowlike = [
        line
        for line, row in comments.items()
        if len(row.cells) > 1 and (table.delimiter != " " or is_numeral(row.cells[-1]))
    ]
    if rowlike:
        draft.warn(f"skipped as comments, since they start with #: lines {listing(rowlike)}.")
    return [row for row in table.rows if row.line not in comments]


def skip_title(table: Table, start: int, draft: Draft) -> Table:
    """The table from its header on. What stood above is named, if it had the look of data."""
    above = [row for row in table.rows[:start] if not row.cells[0].startswith("#")]
    if lines := [row.line for row in above if sum(map(bool, row.cells)) > 1]:
        draft.warn(f"skipped as a title, above the table: {table.line_noun} {listing(lines)}.")
    return table.having(table.rows[start:])


def keyed_header(table: Table, known: Vocabulary) -> int | None:
    """The position of the first row that has a column of names."""
    for start, row in enumerate(table.rows[:TITLE_ROWS]):
        is_title = len(row.cells) == 1 and any(len(r.cells) > 1 for r in table.rows[start:][:2])
        found = (meaning(cell, known, table.renaming) for cell in row.cells[:200])
        if not is_title and Column("name") in found:
            return start
    return None


def header_remedy(titles: list[str], missing: list[str], taken: Container[str] = ()) -> str:
    """A sentence with `columns` filled in: each missing field gets the next column that is free."""
    free = [title for title in titles if title and title not in taken]
    if not missing or len(free) < len(missing):
        return ""
    return f" Say which column is which, such as {as_option(zip(missing, free, strict=False))}."


def _columns(
    table: Table, known: Vocabulary, draft: Draft, required: tuple[str, ...], key: str | None
) -> list[_Read]:
    titles, place = table.rows[0].cells, table.at(table.rows[0])
    ends = end_columns(titles, table.renaming) if "source" in required else None
    columns = dict(zip(ends, (Column("source"), Column("target")), strict=True)) if ends else {}
    if key is not None:
        columns[key] = Column("name")
    if repeated := [title for title in columns if sum(fold(t) == fold(title) for t in titles) > 1]:
        raise InputError(f"{place}: two columns are named {repeated[0]!r}; keep one.")
    table.renaming.meet(titles, columns)
    if ends and not any(map(table.renaming.ours, ends)):
        _warn_of_other_ends(ends, titles, place, draft)
    unit_columns = _unit_columns(table, known)
    rest = [t for i, t in enumerate(titles) if t and t not in columns and i not in unit_columns]
    if key is not None:  # the other names of a node only describe it
        rest = [t for t in rest if meaning(t, known, table.renaming) != Column("name")]
    others, notes = match_columns(rest, known, place, renaming=table.renaming)
    columns |= others
    draft.notes |= notes
    found = {column.field for column in columns.values()}
    if missing := [field for field in required if field not in found]:
        free = [title for title in titles if fold(title) not in ENDS]
        if missing[0] == "traffic":  # columns of amounts first
            last = dict(zip(titles, table.rows[-1].cells, strict=False))
            free.sort(key=lambda title: not is_quantity(last.get(title, "")))
        raise InputError(
            f"{place}: the header has no {missing[0]!r} column; "
            f"it has {listing(map(repr, titles))}.{header_remedy(free, missing, columns)}"
        )
    filled = {i for row in table.rows for i, cell in enumerate(row.cells) if cell}
    # A first column with no name is the index that pandas and R write.
    if unnamed := [i + 1 for i, title in enumerate(titles) if i and not title and i in filled]:
        draft.warn(f"not used, for want of a header: column {listing(unnamed)}.")
    units = {owner: position for position, owner in unit_columns.items()}
    read = [_Read(i, t, *columns[t], units.get(t)) for i, t in enumerate(titles) if t in columns]
    return [_cost_or_price(column, table, "price" in found, draft) for column in read]


def _warn_of_other_ends(ends: tuple[str, str], titles: list[str], place: str, draft: Draft) -> None:
    """Links between sites may also name the devices that they end at, which is a finer network."""
    others = end_columns([title for title in titles if title not in ends])
    if others and "site" in fold(ends[0]):
        draft.notes |= warn(
            f"{place}: the ends are read from {ends[0]!r} and {ends[1]!r}. For the other pair, "
            f"give {as_option(zip(('source', 'target'), others, strict=True))}."
        )


def _unit_columns(table: Table, known: Vocabulary) -> dict[int, str]:
    """The positions of columns that hold units, each with the header of the one that it serves."""
    titles, found = table.rows[0].cells[:200], {}
    for position, title in enumerate(titles):
        named = unit_column_of(title, known)
        if named is None or table.renaming.ours(title):
            continue
        units = {row.cell(position) for row in table.rows[1:]} - {""}
        # A bare `unit` serves the nearest column that all its cells fit, the left one first.
        for other in (*titles[:position][::-1], *titles[position + 1 :]):
            column = meaning(other, known, table.renaming)
            if not column or column.unit or column.field in values.NOT_NUMBERS:
                continue
            fits = not named and all(values.fits_unit(column.field, unit) for unit in units)
            if column.field == named or fits:
                found[position] = other
                break
    return found


def _unit_in(cell: str, field: str, place: str) -> str:
    if cell and not values.fits_unit(field, cell):
        raise InputError(f"{place} has the unit {cell[:60]!r}, which is not one for {field}.")
    return cell


def _with_unit_row(columns: list[_Read], row: Row, required: tuple[str, ...]) -> list[_Read] | None:
    """The columns with the units in this row, if it has no name and holds nothing but units."""
    units = {c: unit for c in columns if (unit := row.cell(c.position).strip("()[]-"))}
    is_dashes = set(row.cells) - {""} == {"-"}
    if (
        not required
        or not (units or is_dashes)
        or not all(values.fits_unit(c.field, units[c]) for c in units)
    ):
        return None
    return [column._replace(unit=units.get(column, column.unit)) for column in columns]


def _cost_or_price(column: _Read, table: Table, has_price: bool, draft: Draft) -> _Read:
    """A bare `cost` is a routing metric, unless its cells are in money."""
    if column.field != "weight" or fold(column.title) != "cost":
        return column
    if has_price or table.renaming.ours(column.title):
        return column
    if any(values.is_money(row.cell(column.position)) for row in table.rows[1:]):
        draft.assume(weight_column=f"none; {column.title!r} is in money, and is read as price")
        return column._replace(field="price")
    draft.warn(
        f"{column.title!r} is read as the routing weight. If it is money, give "
        f"{as_option([('price', column.title)])}."
    )
    return column


def _of_both(field: str, first: Any, second: Any, place: str) -> Any:
    """The value of a field whose header comes twice, as it may for the two directions."""
    if field == "length_km":
        return math.fsum((first, second)) / 2
    if field == "groups":
        return (*first, *second)
    if field in values.NOT_NUMBERS:
        return first
    raise InputError(f"{place}: two columns each give the {field}, and they differ; keep one.")


def _check_width(row: Row, header: Row, place: str) -> None:
    if len(row.cells) > len(header.cells):
        raise InputError(
            f"{place} has {counted(len(row.cells), 'cell')}, but the header has {len(header.cells)}"
            f"; the last is {row.cells[-1][:60]!r}. Give every column a header, and put quotes "
            "round a name or a number that holds the delimiter."
        )
