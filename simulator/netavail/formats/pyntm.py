"""pyNTM model files: tables of interfaces, nodes, demands and RSVP LSPs."""

from collections import Counter
from collections.abc import Callable

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.numerals import is_numeral
from netavail.formats.records import without_comments
from netavail.formats.rows import Row, Table, split_table, trimmed_rows
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.errors import InputError, counted, listing, one_of
from netavail.model.notes import assume
from netavail.model.tunnels import Tunnel

# pyNTM takes these by position, whatever the header calls them.
_COLUMNS = {
    "INTERFACES_TABLE": ("node_object_name", "remote_node_object_name", "name", "cost", "capacity"),
    "NODES_TABLE": ("name",),
    "DEMANDS_TABLE": ("source", "dest", "traffic"),
    "RSVP_LSP_TABLE": ("source", "dest"),
}
_TRUE = ("T", "True", "true")

Plain = Callable[[Row, int], str]  # a row's cell, as a number without the table's own marks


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
    interfaces = _first_of_each(interfaces, lambda row: tuple(row.cells), "interface", draft)
    shares = _reservable(interfaces, 5 + has_circuits, table, plain, draft)
    for row in interfaces:
        place = table.at(row)
        arc = {
            "weight": values.parse("weight", plain(row, 3), f"{place}: cost"),
            "capacity": values.parse("capacity", plain(row, 4), f"{place}: capacity"),
        }
        if row.line in shares:
            arc["reservable"] = shares[row.line]
        circuit = "".join(row.cells[5:6]) if has_circuits else ""
        draft.add_link(row.cells[0], row.cells[1], place, arc, True, circuit)
    _check_circuits(draft)
    if added := draft.declare_link_ends():
        draft.notes |= assume(nodes=f"{listing(added)}: not in NODES_TABLE, so last in node order")
    draft.infer_geographic()
    for row in _first_of_each(tables["DEMANDS_TABLE"][1:], _demand_key, "demand", draft):
        draft.add_demand(row.cells[0], row.cells[1], plain(row, 2), table.at(row))
    _read_tunnels(tables, table, plain, draft)


def _reservable(
    interfaces: list[Row], column: int, table: Table, plain: Plain, draft: Draft
) -> dict[int, float]:
    """By line, the share that tunnels may reserve; only between nodes where some is not 100%."""
    shares, doubtful = {}, []
    for row in interfaces:
        is_on, percent = (row.cell(column) or "True"), row.cell(column + 1)
        place = f"{table.at(row)}: percent_reservable_bandwidth"
        share = units.non_negative(plain(row, column + 1), place) / 100 if percent else 1.0
        shares[row.line] = share if is_on in _TRUE else 0.0
        if is_on not in _TRUE and is_on.lower() not in ("f", "false"):
            doubtful.append(row.line)
    if doubtful:
        draft.warn(
            f"as in pyNTM, rsvp_enabled is off unless it is {listing(_TRUE)}; so it is off in "
            f"{table.lines(doubtful)}."
        )
    limited = {frozenset(row.cells[:2]) for row in interfaces if shares[row.line] != 1}
    return {r.line: shares[r.line] for r in interfaces if frozenset(r.cells[:2]) in limited}


def _read_tunnels(tables: dict[str, list[Row]], table: Table, plain: Plain, draft: Draft) -> None:
    rows = _first_of_each(tables["RSVP_LSP_TABLE"][1:], _lsp_key, "LSP", draft)
    for row in rows:
        place = table.at(row)
        source, dest = (values.name(row.cell(i), f"{place}: an end") for i in (0, 1))
        if unknown := [end for end in (source, dest) if end not in draft.nodes]:
            raise InputError(
                f"{place}: {unknown[0]!r} is not a node; they are {listing(draft.nodes)}."
            )
        bandwidth = None
        if not values.is_blank(row.cell(3)):
            bandwidth = units.non_negative(plain(row, 3), f"{place}: configured_setup_bw")
        draft.tunnels.append(Tunnel(source, dest, name=row.cell(2) or None, bandwidth=bandwidth))
    if metrics := [row.line for row in rows if is_numeral(row.cell(4))]:
        draft.warn(f"an LSP's manual_metric is not modelled: {table.lines(metrics)}.")
    shortcuts = [row.cell(0) for row in tables["NODES_TABLE"][1:] if row.cell(3) in _TRUE]
    if rows and shortcuts:
        draft.warn(
            f"IGP shortcuts are not modelled (at {listing(shortcuts)}), so an LSP carries only the "
            "traffic between its own ends."
        )


def _lsp_key(row: Row) -> tuple[str, ...]:
    return tuple(row.cells[:3])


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
