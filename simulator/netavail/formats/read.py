"""Networks and traffic from whatever the user has."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from netavail.formats import catalogue, generators
from netavail.formats.columns import read_renaming
from netavail.formats.detect import detect, is_workbook
from netavail.formats.draft import Draft
from netavail.formats.frame import frame_table
from netavail.formats.graph import read_networkx
from netavail.formats.renaming import NO_RENAMING, Renaming
from netavail.formats.rows import Table, header_line, split_table
from netavail.formats.table import (
    read_class_table,
    read_network_table,
    read_traffic_table,
    read_tunnel_table,
    split_sections,
)
from netavail.formats.text import Source, read_bytes
from netavail.model import units
from netavail.model.errors import InputError, one_of, suggestion
from netavail.model.lookup import look_up
from netavail.model.network import Network
from netavail.model.notes import assume
from netavail.model.traffic import Traffic

_READERS = {  # imported when needed, to keep start-up short
    "gml": "gml:read",
    "graphml": "graphml:read",
    "json": "node_link:read",
    "sndlib": "sndlib:read",
    "repetita": "repetita:read",
    "rocketfuel": "edge_list:read_rocketfuel",
    "pyntm": "pyntm:read",
    "net2plan": "net2plan:read",
    "edgelist": "edge_list:read_edges",
    "adjlist": "edge_list:read_adjacency",
    "counted": "counted:read",
    "tgf": "tgf:read",
    "dot": "dot:read",
    "gexf": "gexf:read",
    "pajek": "pajek:read",
}
NETWORK_FORMATS = ("table", "matrix", *_READERS)
# A Renaming is shared between several files, so its owner checks that all of it was used.
Columns: TypeAlias = str | Sequence[str] | Mapping[str, str] | Renaming | None
_TABLE_SPELLINGS = ("csv", "tsv", "xlsx")


def read_network(
    source: Any,
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    directed: bool | None = None,
    traffic_sheet: str | None = None,
    columns: Columns = None,
    no_link: float | str | None = None,
) -> Network:
    """Read a network, with its traffic if it has any.

    The options are for what a file leaves open; a message or a warning asks for each.

    Parameters
    ----------
    source : path, str, NetworkX graph, DataFrame or Network
        A file; a catalogue name such as "sndlib/polska"; a generator such as "cycle:5"; a graph; or
        a table with a row for each link. A Network is returned as it is.
    format : str, optional
        "table", "matrix", "gml", "graphml", "json", "sndlib", "repetita", "rocketfuel", "pyntm",
        "net2plan", "edgelist", "adjlist", "counted", "tgf", "dot", "gexf" or "pajek". By default,
        as the content shows.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1250".
    decimal : {".", ","}, optional
        A table's decimal mark.
    sheet : str, optional
        The name of a workbook's sheet.
    directed : bool, optional
        Whether each row is one direction of a link, or a link of its own.
    traffic_sheet : str, optional
        The name of the workbook's sheet that holds the traffic, or "none".
    columns : str or mapping, optional
        What headers mean, as in "source=From,capacity_gbps=Rate" or `{"source": "From"}`. With
        nothing after the =, no column is read as that.
    no_link : float or str, optional
        What stands for no link in an adjacency matrix, besides 0, inf and -1. By default a largest
        value such as 9999 does, with a warning.

    Returns
    -------
    Network
        Its `notes` say what was assumed, and what was not used.

    Raises
    ------
    InputError
        If the source cannot be read. The message names the line and the value.

    Examples
    --------
    >>> netavail.read_network("petersen")
    <Network petersen: 10 nodes, 15 links>
    >>> with open("links.csv", "w") as file:
    ...     print("from,to,Bandwidth (Gbit/s)", "A,B,10", "B,C,40", sep="\\n", file=file)
    >>> network = netavail.read_network("links.csv")
    >>> network.links[1].capacity, network.capacity_unit
    (40.0, 'Gbps')
    """
    if isinstance(source, Network):
        return source
    if directed not in (None, True, False):
        raise InputError(f"directed is {directed!r}; it must be true or false.")
    if isinstance(source, str) and not os.path.isfile(source):  # noqa: PTH113 (never raises)
        if generators.is_generator(source):
            return generators.generate(source)
        if catalogue.is_catalogue_name(source):
            return catalogue.read_catalogue(source).network()
    renaming = read_renaming(columns)
    if isinstance(source, str | os.PathLike):
        _refuse_unknown(os.fspath(source))
        file = replace(
            _open(source, encoding, decimal, sheet, renaming), traffic_sheet=traffic_sheet
        )
        draft = _draft_of(file, no_link)
        _read_file(file, draft, format, is_traffic=False)
    elif hasattr(source, "is_directed") and hasattr(source, "adj"):
        draft = Draft(str(source.name or "graph"), renaming=renaming)
        read_networkx(source, draft)
    elif hasattr(source, "columns") and hasattr(source, "iloc"):
        draft = Draft("DataFrame", renaming=renaming, no_link=_marker(no_link))
        table = frame_table(source, draft.name, _mark(decimal), renaming)
        read_network_table({"": table}, draft, None)
    else:
        raise InputError(
            f"The network is a {type(source).__name__}; it must be a path, a catalogue name, a "
            "generator, a NetworkX graph or a DataFrame of links."
        )
    if renaming is not columns:
        renaming.check_used()
    return draft.network(directed)


def read_traffic(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Columns = None,
    row: int | str | None = None,
) -> Traffic:
    """Read a matrix, rows of `source,target,traffic`, or the demands in a network's file.

    Parameters
    ----------
    path : path or str
        A file, or a catalogue name such as "sndlib/polska".
    format : str, optional
        "table", "matrix", "gml", "graphml", "json", "sndlib", "repetita", "rocketfuel", "pyntm",
        "net2plan", "edgelist", "adjlist", "counted", "tgf", "dot", "gexf" or "pajek". By default,
        as the content shows.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1250".
    decimal : {".", ","}, optional
        A table's decimal mark.
    sheet : str, optional
        The name of a workbook's sheet.
    columns : str or mapping, optional
        What headers mean, as in "source=From,capacity_gbps=Rate" or `{"source": "From"}`. With
        nothing after the =, no column is read as that.
    row : int, optional
        Which matrix, counted from 1, of those that `read_traffic_series` finds.

    Returns
    -------
    Traffic
        For a scenario's `traffic`. A matrix with no labels follows the network's node order.

    Raises
    ------
    InputError
        If the file cannot be read, or holds no demands.

    Examples
    --------
    >>> with open("demands.csv", "w") as file:
    ...     print("source,target,traffic", "A,B,30Mbps", "B,A,1Gbps", sep="\\n", file=file)
    >>> traffic = netavail.read_traffic("demands.csv")
    >>> traffic.matrix.tolist(), traffic.unit
    ([[0.0, 30.0], [1000.0, 0.0]], 'Mbps')
    """
    draft = _traffic_draft(path, format, encoding, decimal, sheet, columns)
    if row is None:
        return draft.traffic()
    series = draft.traffic_series()
    number = units.whole(row, f"{draft.name}: the row of the traffic", 1, len(series))
    said = assume(traffic_row=f"matrix {number:,} of {len(series):,}")
    return replace(series[number - 1], notes=series[number - 1].notes | said)


def read_traffic_series(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    columns: Columns = None,
) -> list[Traffic]:
    """Read a matrix from each line of a file, or for each `time` of its demands, or else one.

    Parameters
    ----------
    path : path or str
        A file, or a catalogue name such as "sndlib/polska".
    format, encoding, decimal, sheet, columns : optional
        As for `read_traffic`.

    Returns
    -------
    list of Traffic
        For a scenario's `traffic_series`.

    Examples
    --------
    >>> with open("hours.txt", "w") as file:
    ...     print("0 5 2 0", "0 7 1 0", sep="\\n", file=file)
    >>> from netavail.formats.read import read_traffic_series
    >>> [each.matrix.tolist() for each in read_traffic_series("hours.txt")]
    [[[0.0, 5.0], [2.0, 0.0]], [[0.0, 7.0], [1.0, 0.0]]]
    """
    return _traffic_draft(path, format, encoding, decimal, sheet, columns).traffic_series()


def _traffic_draft(
    path: str | os.PathLike[str],
    format: str | None,
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
    columns: Columns,
) -> Draft:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_traffic takes a path, not a {type(path).__name__}.")
    if isinstance(path, str) and catalogue.is_catalogue_name(path) and not Path(path).is_file():
        return catalogue.read_catalogue(path)
    renaming = read_renaming(columns)
    file = _open(path, encoding, decimal, sheet, renaming)
    draft = _draft_of(file)
    _read_file(file, draft, format, is_traffic=True)
    if renaming is not columns:
        renaming.check_used()
    return draft


def read_class_file(
    path: str, encoding: str | None, decimal: str | None, renaming: Renaming = NO_RENAMING
) -> Draft:
    """A draft with the classes of a table, or of a network's `classes` section or sheet."""
    file = _open(path, encoding, decimal, None, renaming)
    draft = _draft_of(file)
    if own := _section_of(file, draft, "classes"):
        read_class_table(own, draft)
    if not draft.classes:
        raise InputError(
            f"{file.name} has no classes. Give rows of class,priority,sla,max_latency."
        )
    return draft


def read_tunnel_file(
    path: str, encoding: str | None, decimal: str | None, renaming: Renaming = NO_RENAMING
) -> Draft:
    """A draft with the tunnels of a table, or of a network's file in any format."""
    file = _open(path, encoding, decimal, None, renaming)
    draft = _draft_of(file)
    if not _has_renamed_header(file) and (format := detect(file, is_traffic=True)):
        look_up(_READERS[format], within="netavail.formats")(file, draft)
        draft.notes = file.notes  # the rest are about a network that is not used
    elif own := _section_of(file, draft, "tunnels"):
        read_tunnel_table(own, draft)
    if not draft.tunnels:
        raise InputError(
            f"{file.name} has no tunnels. Give rows of name,source,target,bandwidth,path,backup."
        )
    return draft


def _section_of(file: Source, draft: Draft, name: str) -> Table | None:
    """The section or sheet of this name; or the whole table, if it is no network with sections."""
    if is_workbook(file):
        from netavail.formats.sheets import named_sheet

        table = named_sheet(file, draft, name)
    else:
        draft.notes = file.notes
        table = split_table(file)
    sections = split_sections(table)
    own = sections.get(name) or (sections.get("") if len(sections) == 1 else None)
    return own if own and own.rows else None


def _marker(no_link: float | str | None) -> str | None:
    return None if no_link is None else str(no_link).strip()


def _draft_of(file: Source, no_link: float | str | None = None) -> Draft:
    return Draft(file.name, file.inputs, renaming=file.renaming, no_link=_marker(no_link))


def _mark(decimal: str | None) -> str | None:
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal is {decimal!r}; it must be '.' or ','.")
    return decimal


def _open(
    path: str | os.PathLike[str],
    encoding: str | None,
    decimal: str | None,
    sheet: str | None,
    renaming: Renaming,
) -> Source:
    data = read_bytes(path)
    return Source(os.fspath(path), data, encoding, _mark(decimal), sheet, renaming=renaming)


def _refuse_unknown(text: str) -> None:
    if os.path.exists(text):  # noqa: PTH110 (never raises)
        return
    raise InputError(
        f"{text!r} is not a file, a catalogue name such as sndlib/germany50, or a generator "
        f"({', '.join(generators.GENERATORS)})."
        + (
            catalogue.hint(text)
            or suggestion(text[:80], [*generators.GENERATORS, *catalogue.catalogue_names()])
        )
    )


def _has_renamed_header(source: Source) -> bool:
    """Whether `columns` makes a header of a line, so that the file is a table."""
    if not source.renaming.pairs or is_workbook(source):
        return False
    lines = [line for line in source.text[:100_000].split("\n") if line.strip()]
    return header_line(lines, source.renaming) != header_line(lines)


def _read_file(source: Source, draft: Draft, format: str | None, *, is_traffic: bool) -> None:
    if format is None or format in _TABLE_SPELLINGS:
        format = None if format or _has_renamed_header(source) else detect(source, is_traffic)
    else:
        format = one_of(format, NETWORK_FORMATS, "format")
    if format not in _READERS and is_workbook(source):
        from netavail.formats.sheets import read_sheets

        sections = read_sheets(source, draft, is_traffic)
    else:
        draft.notes = source.notes
        if format in _READERS:
            look_up(_READERS[format], within="netavail.formats")(source, draft)
            return
        sections = split_sections(split_table(source))
    (read_traffic_table if is_traffic else read_network_table)(sections, draft, format)
