"""Networks and traffic from whatever the user has."""

import os
from pathlib import Path
from typing import Any

from netavail.formats import catalogue, generators
from netavail.formats.detect import detect, is_workbook
from netavail.formats.draft import Draft
from netavail.formats.frame import frame_table
from netavail.formats.graph import read_networkx
from netavail.formats.rows import split_table
from netavail.formats.table import read_network_table, read_traffic_table, split_sections
from netavail.formats.text import Source, read_bytes
from netavail.model.errors import InputError, one_of, suggestion
from netavail.model.lookup import look_up
from netavail.model.network import Network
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
_TABLE_SPELLINGS = ("csv", "tsv", "xlsx")


def read_network(
    source: Any,
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    directed: bool | None = None,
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
        "net2plan", "edgelist" or "adjlist". By default, as the content shows.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1250".
    decimal : {".", ","}, optional
        A table's decimal mark.
    sheet : str, optional
        The name of a workbook's sheet.
    directed : bool, optional
        Whether each row is one direction of a link, or a link of its own.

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
    if isinstance(source, str | os.PathLike):
        _refuse_unknown(os.fspath(source))
        draft = _read_file(_open(source, encoding, decimal, sheet), format, is_traffic=False)
    elif hasattr(source, "is_directed") and hasattr(source, "adj"):
        draft = Draft(str(source.name or "graph"))
        read_networkx(source, draft)
    elif hasattr(source, "columns") and hasattr(source, "iloc"):
        draft = Draft("DataFrame")
        read_network_table({"": frame_table(source, draft.name, _mark(decimal))}, draft, None)
    else:
        raise InputError(
            f"The network is a {type(source).__name__}; it must be a path, a catalogue name, a "
            "generator, a NetworkX graph or a DataFrame of links."
        )
    return draft.network(directed)


def read_traffic(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Traffic:
    """Read a matrix, rows of `source,target,traffic`, or the demands in a network's file.

    Parameters
    ----------
    path : path or str
        A file, or a catalogue name such as "sndlib/polska".
    format : str, optional
        "table", "matrix", "gml", "graphml", "json", "sndlib", "repetita", "rocketfuel", "pyntm",
        "net2plan", "edgelist" or "adjlist". By default, as the content shows.
    encoding : str, optional
        The code page of a file that is not Unicode, such as "cp1250".
    decimal : {".", ","}, optional
        A table's decimal mark.
    sheet : str, optional
        The name of a workbook's sheet.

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
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"read_traffic takes a path, not a {type(path).__name__}.")
    if isinstance(path, str) and catalogue.is_catalogue_name(path) and not Path(path).is_file():
        return catalogue.read_catalogue(path).traffic()
    return _read_file(_open(path, encoding, decimal, sheet), format, is_traffic=True).traffic()


def _mark(decimal: str | None) -> str | None:
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal is {decimal!r}; it must be '.' or ','.")
    return decimal


def _open(
    path: str | os.PathLike[str], encoding: str | None, decimal: str | None, sheet: str | None
) -> Source:
    return Source(os.fspath(path), read_bytes(path), encoding, _mark(decimal), sheet)


def _refuse_unknown(text: str) -> None:
    if os.path.exists(text):  # noqa: PTH110 (never raises)
        return
    names = catalogue.catalogue_names()
    same = [name for name in names if name.lower().endswith(f"/{text.lower()}")]
    hint = f" Did you mean {' or '.join(map(repr, same[:3]))}?" if same else ""
    raise InputError(
        f"{text!r} is not a file, a catalogue name such as sndlib/germany50, or a generator "
        f"({', '.join(generators.GENERATORS)})."
        + (hint or suggestion(text[:80], [*generators.GENERATORS, *names]))
    )


def _read_file(source: Source, format: str | None, *, is_traffic: bool) -> Draft:
    if format is None or format in _TABLE_SPELLINGS:
        format = None if format else detect(source, is_traffic)
    else:
        format = one_of(format, NETWORK_FORMATS, "format")
    draft = Draft(source.name, source.inputs)
    if format not in _READERS and is_workbook(source):
        from netavail.formats.sheets import read_sheets

        sections = read_sheets(source, draft, is_traffic)
    else:
        draft.notes = source.notes
        if format in _READERS:
            look_up(_READERS[format], within="netavail.formats")(source, draft)
            return draft
        sections = split_sections(split_table(source))
    (read_traffic_table if is_traffic else read_network_table)(sections, draft, format)
    return draft
