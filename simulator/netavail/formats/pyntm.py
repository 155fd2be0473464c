"""pyNTM model files: tables of interfaces, nodes, demands and RSVP LSPs."""

from collections import Counter
from collections.abc import Callable

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.records import without_comments
from netavail.formats.rows import Row, Table, split_table, trimmed_rows
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.errors import InputError, counted, listing, one_of
from netavail.model.notes import assume

# pyNTM takes these by position, whatever the header calls them.
_COLUMNS = {
    "INTERFACES_TABLE": ("node_object_name", "remote_node_object_name", "name", "cost", "capacity"),
    "NODES_TABLE": ("name",),
    "DEMANDS_TABLE": ("source", "dest", "traffic"),
    "RSVP_LSP_TABLE": ("source", "dest"),
}


def read(source: Source, draft: Draft) -> None:
    table = _split(source)
    tables = _tables(table, draft)
    numerals = table.numerals(cell for row in table.rows for cell in row.cells[1:])

    def plain(row: Row, position: int) -> str:
        return numerals.plain(row.cells[position], table.at(row))

    for row in tables["NODES_TABLE"][1:]:
        axes = zip("xy", range(1, len(row.cells)), strict=False)
        place = f"{table.at(row)}: a coordinate"
        given = {axis: units.number(plain(row, i), place) for axis, i in axes if row.cells[i]}
        draft.add_node(row.cells[0], table.at(row), given if any(given.values()) else {})
    header, *interfaces = tables["INTERFACES_TABLE"] or [Row(0, [])]
    has_circuits = [cell.lower() for cell in header.cells[5:6]] == ["circuit_id"]
    for row in _first_of_each(interfaces, lambda row: tuple(row.cells), "interface", draft):
        place = table.at(row)
        arc = {
            "weight": values.parse("weight", plain(row, 3), f"{place}: cost"),
            "capacity": values.parse("capacity", plain(row, 4), f"{place}: capacity"),
        }
        circuit = "".join(row.cells[5:6]) if has_circuits else ""
        draft.add_link(row.cells[0], row.cells[1], place, arc, True, circuit)
    _check_circuits(draft)
    if added := draft.declare_link_ends():
        draft.notes |= assume(nodes=f"{listing(added)}: not in NODES_TABLE, so last in node order")
    draft.infer_geographic()
    for row in _first_of_each(tables["DEMANDS_TABLE"][1:], _demand_key, "demand", draft):
        draft.add_demand(row.cells[0], row.cells[1], plain(row, 2), table.at(row))
    if tunnels := len(tables["RSVP_LSP_TABLE"][1:]):
        draft.warn(
            f"RSVP tunnels are not modelled, so the traffic of its {counted(tunnels, 'LSP')} "
            "follows the shortest paths."
        )


def _demand_key(row: Row) -> tuple[str, ...]:
    source, dest, _, *name = row.cells[:4]
    return source, dest, "".join(name)


def _first_of_each(
    rows: list[Row], key: Callable[[Row], tuple[str, ...]], noun: str, draft: Draft
) -> list[Row]:
    """pyNTM passes over a row that names what it has already."""
    kept: dict[tuple[str, ...], Row] = {}
    if repeats := [row.line for row in rows if kept.setdefault(key(row), row) is not row]:
        draft.warn(
            f"left out, as in pyNTM, for repeating an earlier {noun}: line {listing(repeats)}."
        )
    return list(kept.values())


def _split(source: Source) -> Table:
    """pyNTM splits at any white space; a spreadsheet saves the file with its own delimiter."""
    lines = source.lines()
    if any("," in line or ";" in line for _, line in lines[:2]):
        return split_table(source)
    rows = ((n, line.split("\t" if line.count("\t") > 1 else None)) for n, line in lines)
    filled = ((number, [cell.strip('"') for cell in cells]) for number, cells in rows)
    return Table(source.name, trimmed_rows(filled), "\t", source.decimal)


def _tables(table: Table, draft: Draft) -> dict[str, list[Row]]:
    """Each table's rows, its header first."""
    tables: dict[str, list[Row]] = {name: [] for name in _COLUMNS}
    name = ""
    for row in without_comments(table, draft):
        if not name or (len(row.cells) == 1 and row.cells[0].upper().endswith("_TABLE")):
            name = one_of(row.cells[0].upper(), _COLUMNS, f"{table.at(row)}: the table")
        elif len(row.cells) < len(_COLUMNS[name]):
            raise InputError(
                f"{table.at(row)} has {counted(len(row.cells), 'cell')}; a row of {name} needs "
                f"{', '.join(_COLUMNS[name])}."
            )
        else:
            if not tables[name]:
                _check_header(row, name, table)
            tables[name].append(row)
    return tables


def _check_header(row: Row, name: str, table: Table) -> None:
    wanted = _COLUMNS[name]
    if not all(c.lower().startswith(w[:4]) for c, w in zip(row.cells, wanted, strict=False)):
        raise InputError(f"{table.at(row)}: {name} must start with the header {', '.join(wanted)}.")


def _check_circuits(draft: Draft) -> None:
    uses = Counter((entry.circuit, entry.source, entry.target) for entry in draft.entries)
    for entry in draft.entries:
        if entry.circuit and uses[entry.circuit, entry.target, entry.source] != 1:
            raise InputError(
                f"{entry.place}: circuit_id {entry.circuit!r} needs exactly one interface from "
                f"{entry.target} back to {entry.source}."
            )
