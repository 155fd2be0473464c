"""The native table: links or demands by row, and the sections that carry the rest."""

import re
from collections.abc import Collection, Iterator, Mapping
from itertools import combinations
from typing import Any, NamedTuple

from netavail.formats import values
from netavail.formats.columns import (
    CLASS,
    DEMAND,
    ENDS,
    LINK,
    LINK_TABLE,
    NODE_TABLE,
    Column,
    Vocabulary,
    fold,
    meaning,
)
from netavail.formats.draft import Draft
from netavail.formats.ends import Plug, with_ends_apart, with_ports_apart
from netavail.formats.groups import read_groups
from netavail.formats.matrix import read_adjacency_matrix, read_traffic_matrix
from netavail.formats.numerals import is_numeral
from netavail.formats.records import (
    TITLE_ROWS,
    header_remedy,
    keyed_header,
    read_records,
    skip_title,
    without_comments,
)
from netavail.formats.rows import Row, Table, unquote_name
from netavail.formats.series import is_matrix_a_line, read_matrix_a_line
from netavail.formats.settings import SETTINGS, apply_settings
from netavail.formats.spellings import DEMAND_TABLE, NODE_KEYS, TUNNEL
from netavail.formats.square import has_empty_diagonal, is_labelled_matrix, is_void
from netavail.formats.status import is_in_service
from netavail.formats.tunnels import listed_tunnel
from netavail.model import units
from netavail.model.errors import InputError, listing, one_of, suggestion

SECTIONS = ("links", "network", "nodes", "groups", "members", "traffic", "classes", "tunnels")
_ANY_COLUMN = {**ENDS, **LINK, **DEMAND}


class NodeKey(NamedTuple):
    """The column that names the nodes: its header's row, its header, and how many ends it names."""

    start: int
    title: str
    matches: int


def split_sections(table: Table) -> dict[str, Table]:
    """By name. What stands before the first `[section]` line has the name ""."""
    sections: dict[str, list[Row]] = {"": []}
    rows = sections[""]
    for row in table.rows:
        found = re.fullmatch(r"\[(\w+)\]", next(filter(None, row.cells), ""))
        # Any other word in brackets is a title at the top, and a name where cells stand beside it.
        if not found or (found[1].lower() not in SECTIONS and (not rows or len(row.cells) > 1)):
            rows.append(row)
            continue
        name = one_of(found[1].lower(), SECTIONS, f"{table.at(row)}: the section")
        if name in sections:
            raise InputError(f"{table.at(row)}: [{name}] comes a second time; join the two.")
        rows = sections[name] = []
    return {name: table.having(rows) for name, rows in sections.items() if rows or name}


def read_network_table(sections: Mapping[str, Table], draft: Draft, format: str | None) -> None:
    links = sections.get("links") or sections.get("")
    if "links" in sections and "" in sections:
        if sections[""].header() is not None:
            raise InputError(f"{draft.name} has links both above [links] and under it; join them.")
        skip_title(sections[""], len(sections[""].rows), draft)
    if "network" in sections:
        _read_settings(sections["network"], draft)
    if links and links.rows:
        _read_links(links, draft, format, False if "network" in sections else None)
    if "nodes" in sections and sections["nodes"].rows:
        _read_nodes(sections["nodes"], draft)
    read_groups([sections[name] for name in ("groups", "members") if name in sections], draft)
    if "classes" in sections and sections["classes"].rows:
        read_class_table(sections["classes"], draft)
    if "traffic" in sections and sections["traffic"].rows:
        _read_demands(sections["traffic"], draft, None)
    if "tunnels" in sections and sections["tunnels"].rows:
        read_tunnel_table(sections["tunnels"], draft)


def read_traffic_table(sections: Mapping[str, Table], draft: Draft, format: str | None) -> None:
    if set(sections) - {"classes"} == {""}:
        _read_demands(sections[""], draft, format)
        sections = {name: table for name, table in sections.items() if name}
    read_network_table(sections, draft, None)


def read_class_table(table: Table, draft: Draft) -> None:
    for place, record in _named_records(table, CLASS, draft):
        draft.add_class(record, place)


def read_tunnel_table(table: Table, draft: Draft) -> None:
    fields, start = ("source", "target"), table.header()
    if start is None:
        top = next((row for row in table.rows if len(row.cells) > 1), table.rows[0])
        raise InputError(
            f"{table.at(top)}: tunnels need a header with source and target, and any of name, "
            f"bandwidth, path and backup; it has {listing(map(repr, top.cells))}."
            + _remedy(table, top, fields)
        )
    idle = []
    for place, record in read_records(skip_title(table, start, draft), TUNNEL, draft, fields):
        if is_in_service(record.pop("status", "")) is False:
            idle.append(f"{record['source']} → {record['target']}")
        else:
            draft.add_tunnel(listed_tunnel(record, place))
    if idle:
        draft.warn(f"left out by their status: the tunnels {listing(idle)}.")


def node_key(table: Table, ends: Collection[str]) -> NodeKey | None:
    """Of the columns that may name nodes, such as `id` and `name`, the one that the links use."""
    keys = []
    for start, row in enumerate(table.rows[:TITLE_ROWS]):
        for position, title in enumerate(row.cells[:200]):
            is_name = meaning(title, NODE_TABLE, table.renaming) == Column("name")
            if not is_name and fold(title) not in NODE_KEYS:
                continue
            names = {unquote_name(other.cell(position)) for other in table.rows[start + 1 :]}
            key = NodeKey(start, title, len(names.intersection(ends)))
            is_stated = is_name and bool(table.renaming.ours(title))
            if is_name or key.matches:
                keys.append(((is_stated, key.matches, is_name, fold(title) == "name"), key))
        if keys and len(row.cells) > 1:
            keys = [pair for pair in keys if pair[1].start == start]
            break
    return max(keys, key=lambda pair: pair[0])[1] if keys else None


def _named_records(
    table: Table, known: Vocabulary, draft: Draft
) -> Iterator[tuple[str, dict[str, Any]]]:
    table = skip_title(table, keyed_header(table, known) or 0, draft)
    return read_records(table, known, draft, ("name",))


def _read_settings(table: Table, draft: Draft) -> None:
    settings = {}
    for row in without_comments(table, draft):
        key = one_of(row.cells[0].lower(), SETTINGS, f"{table.at(row)}: the setting")
        if len(row.cells) != 2 or key in settings:
            raise InputError(f"{table.at(row)}: {key} must come once, with one value.")
        settings[key] = row.cells[1]
    apply_settings(settings, draft)


def _read_nodes(table: Table, draft: Draft) -> None:
    if draft.nodes:
        raise InputError(f"{draft.name}: a matrix lists its own nodes, so it takes no [nodes].")
    key = node_key(table, {end for entry in draft.entries for end in (entry.source, entry.target)})
    table = skip_title(table, key.start if key else 0, draft)
    for place, record in read_records(
        table, NODE_TABLE, draft, ("name",), key.title if key else None
    ):
        draft.add_node(record.pop("name"), place, record)
    if added := draft.declare_link_ends():
        draft.warn(f"not under [nodes], so they come last in node order: {listing(added)}.")


def _read_links(table: Table, draft: Draft, format: str | None, is_arc: bool | None) -> None:
    table, start = _with_ends(table, draft, format)
    if format == "matrix" or (format is None and _is_adjacency_matrix(table, start)):
        read_adjacency_matrix(table, draft)
        return
    table = _with_header(table, start, ("source", "target"), draft)
    records = list(read_records(table, LINK_TABLE, draft, ("source", "target")))
    plugs = with_ports_apart([(_plug(r, "source"), _plug(r, "target")) for _, r in records], draft)
    listed = set(plugs)
    for (place, record), ends in zip(records, plugs, strict=True):
        for (node, _), field in zip(ends, ("source_site", "target_site"), strict=True):
            if field in record:
                draft.place_at_site(node, record.pop(field), place)
    for (place, record), (near, far) in zip(records, plugs, strict=True):
        if is_arc is None and near[1] and far[1]:
            # Ports tell a cable that is listed from both its ends from a second cable.
            circuit = repr(sorted((near, far)))
            draft.add_link(near[0], far[0], place, record, (far, near) in listed, circuit)
        else:
            draft.add_link(near[0], far[0], place, record, is_arc)


def _plug(record: dict[str, Any], end: str) -> Plug:
    return record.pop(end), record.pop(f"{end}_port", None)


def _read_demands(table: Table, draft: Draft, format: str | None) -> None:
    table, start = _with_ends(table, draft, format)
    if format is None and start is None and is_matrix_a_line(table):
        read_matrix_a_line(table, draft)
        return
    if format == "matrix" or (format is None and _is_traffic_matrix(table, start)):
        read_traffic_matrix(table, draft)
        return
    fields = ("source", "target", "traffic")
    draft.demands = []
    table = _with_header(table, start, fields, draft)
    for place, record in read_records(table, DEMAND_TABLE, draft, fields):
        draft.add_demand_record(record, place)


def _with_ends(table: Table, draft: Draft, format: str | None) -> tuple[Table, int | None]:
    """The table, and the position of its header if it has one."""
    if table.header() is None and format != "matrix":
        table = with_ends_apart(table, draft)
    return table, table.header()


def _data_rows(table: Table) -> list[list[str]]:
    return [r.cells for r in table.rows if len(r.cells) > 1 and not r.cells[0].startswith("#")]


def _is_adjacency_matrix(table: Table, header: int | None) -> bool:
    if is_labelled_matrix(table):
        return True
    rows = _data_rows(table)
    if header is not None or not rows:
        return False
    if len(rows[-1]) == 2:
        return len(rows) == 2 and has_empty_diagonal(rows)
    _refuse_near_header(table, ("source", "target"))
    _refuse_unknown_header(table, ("source", "target"))
    is_numeric = all(is_numeral(cell) or is_void(cell) for cell in rows[-1][1:])
    return is_numeric and (len(rows[-1]) > 3 or has_empty_diagonal(rows[-3:]))


def _is_traffic_matrix(table: Table, header: int | None) -> bool:
    if is_labelled_matrix(table):
        return True
    if header is not None:
        return False
    _refuse_near_header(table, ("source", "target", "traffic"))
    _refuse_unknown_header(table, ("source", "target", "traffic"))
    rows = _data_rows(table)
    if not rows or any(len(cells) != 3 for cells in rows[-3:]) or not rows[0][0]:
        return True
    if not all(is_numeral(cell) or values.is_blank(cell) for cells in rows[-3:] for cell in cells):
        return False
    if has_empty_diagonal(rows) or (len(rows) == 4 and has_empty_diagonal(rows[1:])):
        return True
    ends = {cell for cells in rows for cell in cells[:2]}
    could_be_rows = all(map(str.isdigit, ends)) and all(cells[0] != cells[1] for cells in rows)
    # Three demands among more nodes, if taken for a matrix, are refused later for its size.
    if len(rows) == 3 and could_be_rows and ends <= set("0123"):
        raise InputError(
            f"{table.name} may be a 3 × 3 matrix, or three demands. For demands, add the header "
            "source,target,traffic; for a matrix, set its diagonal to 0."
        )
    return len(rows) == 3 or not could_be_rows


def _refuse_near_header(table: Table, fields: tuple[str, ...]) -> None:
    """A header that lacks an end would otherwise be taken for data."""
    for row in table.rows[:20] if table.delimiter != " " else ():
        titles = [cell for cell in row.cells[:50] if cell]
        known = [cell for cell in titles if meaning(cell, _ANY_COLUMN)]
        if not known or len(titles) < 2 or any(map(is_numeral, titles)) or _is_corner(row, known):
            continue
        lacks = "target" if "source" in (ENDS.get(fold(cell)) for cell in known) else "source"
        close = [title for title in titles if suggestion(title[:80], [lacks])]
        raise InputError(
            f"{table.at(row)}: the header has no {lacks!r} column; it has "
            f"{listing(map(repr, titles))}."
            + (f" Is {close[0]!r} misspelt?" if close else "")
            + _remedy(table, row, fields)
        )


def _refuse_unknown_header(table: Table, fields: tuple[str, ...]) -> None:
    """Words over columns that are no matrix are a header, whatever they say."""
    rows = [row for row in table.rows if len(row.cells) > 1 and not row.cells[0].startswith("#")]
    if len(rows) < 2 or len(rows[0].cells) < max(len(fields), len(rows[-1].cells)):
        return
    titles, width = rows[0].cells, len(rows[0].cells)
    below = {cell for row in rows[1:] for cell in row.cells}
    is_words = all(
        title and not units.is_quantity(title) and not values.is_blank(title) for title in titles
    )
    # A matrix with a row too few or too many is better refused as a matrix.
    is_squarish = abs(len(rows) - 1 - width) < 2 and has_empty_diagonal(r.cells for r in rows[1:])
    is_square = len(rows) - 1 == width and all(map(is_numeral, rows[-1].cells))
    is_distinct = below.isdisjoint(titles) and any(map(units.is_quantity, below))
    if is_words and is_distinct and not is_squarish and not is_square:
        raise InputError(
            f"{table.at(rows[0])}: no header says what the columns are: it has "
            f"{listing(map(repr, titles))}, and needs {listing(fields)}."
            + _remedy(table, rows[0], fields)
        )


def _remedy(table: Table, header: Row, fields: tuple[str, ...]) -> str:
    """`columns`, filled in with the likeliest columns for the fields that no header gives."""
    known = ENDS | (DEMAND if "traffic" in fields else LINK_TABLE)
    titles = header.cells[:200]
    given = {t: c.field for t in titles if (c := meaning(t, known, table.renaming))}
    body = [row for row in table.rows[:1000] if row.line > header.line]
    cells = {t: {row.cell(i) for row in body} - {""} for i, t in enumerate(titles) if t}
    free = [title for title in cells if title not in given]
    missing = [field for field in fields if field not in given.values()]
    # The two ends are likely to be the columns that share the most names.
    ends = max(combinations(free, 2), key=lambda p: len(cells[p[0]] & cells[p[1]]), default=())
    if missing[:2] == ["source", "target"]:
        free = [*ends, *(title for title in free if title not in ends)]
    return header_remedy(free, missing)


def _is_corner(row: Row, known: list[str]) -> bool:
    """Whether a row is such as `Source,A,B,C`, the top of a matrix."""
    return len(row.cells) > 3 and known == row.cells[:1]


def _with_header(table: Table, start: int | None, fields: tuple[str, ...], draft: Draft) -> Table:
    """From the header on. A table with none gets one, if its columns leave no doubt."""
    if start is not None:
        return skip_title(table, start, draft)
    rows = without_comments(table, draft)
    if not rows:
        raise InputError(f"{table.name} has no rows.")
    odd = next((row for row in rows if len(row.cells) != len(fields)), None)
    below = {cell for row in rows[1:] for cell in row.cells[:2]}
    if odd or (len(rows) > 2 and len(fields) == 2 and below.isdisjoint(rows[0].cells)):
        _refuse_near_header(table, fields)
        row = odd or rows[0]
        is_header = below.isdisjoint(rows[0].cells) and not any(map(is_numeral, rows[0].cells))
        raise InputError(
            f"{table.at(row)} is {table.delimiter.join(row.cells)[:60]!r}, and no header says what "
            f"the columns are. Start the table with one, such as {','.join(fields)}"
            + (",reliability,capacity." if len(fields) == 2 else ".")
            + (_remedy(table, rows[0], fields) if is_header else "")
        )
    draft.warn(f"there is no header, so each row, from the first, is read as {','.join(fields)}.")
    return table.having([Row(rows[0].line, list(fields)), *rows])
