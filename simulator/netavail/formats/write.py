"""A network as the native table, GraphML or JSON, each of which reads back to the same network."""

import csv
import io
import json
import math
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from netavail.formats import generators, values
from netavail.formats.arcs import has_opposed
from netavail.formats.rows import quote_name
from netavail.formats.settings import VERSION
from netavail.formats.tunnels import path_text
from netavail.model.classes import Demand, TrafficClass
from netavail.model.elements import ATTRIBUTES, Group, Link, Node
from netavail.model.errors import InputError, one_of
from netavail.model.network import Network, natural_order
from netavail.model.tunnels import tunnel_record

Record = dict[str, Any]

_FIRST = ("name", "source", "target", "longitude", "latitude", "x", "y", "reliability")
_LAST = ("mttf", "mttr", "groups")
_BETWEEN = [  # every other attribute, with its reverse beside it
    column
    for name, declared in ATTRIBUTES.items()
    if name not in (*_FIRST, *_LAST) and not declared.reverse_of
    for column in filter(None, (name, declared.reverse))
]
_OF_TRAFFIC = ("traffic", "class", "priority", "sla", "max_latency", "bandwidth", "path", "backup")
_ORDER = (*_FIRST, *_BETWEEN, *_LAST, *_OF_TRAFFIC)
_WITH_UNITS = {"latency": "latency (s)", "max_latency": "max_latency (s)"}
_EXTENSIONS = {".csv": "table", ".tsv": "table", ".graphml": "graphml", ".json": "json"}
_GRAPHML_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}


def network_files(
    network: Network, path: str | os.PathLike[str], format: str | None = None
) -> dict[Path, bytes]:
    """The files that hold a network and its traffic, in one of `WRITTEN_FORMATS`.

    By default the extension decides: .csv, .tsv, .graphml or .json.
    """
    target = Path(path)
    suffix = target.suffix.lower()
    if format is None:
        format = _EXTENSIONS[one_of(suffix, _EXTENSIONS, f"{target}: the extension")]
    format = one_of(_EXTENSIONS.get(f".{format}", format), WRITTEN_FORMATS, "format")
    _check_names(network)
    if format == "table":
        return {target: _table(network, "\t" if suffix == ".tsv" else ",")}
    return {target: _WRITERS[format](network).encode()}


def _check_names(network: Network) -> None:
    """Refuse a name that would not be read back as it is."""
    labels = [label for link in network.links for label in (link.name, link.bundle)]
    labels += [node.site for node in network.node_data]
    labels += [tunnel.name for tunnel in network.tunnels]
    labels += [demand.class_ for demand in network.traffic.demands] if network.traffic else []
    optional = [label for label in dict.fromkeys(labels) if label is not None]
    for name in (*network.nodes, *(group.name for group in network.groups), *optional):
        if values.name(name, f"{network.name}: a name") != name:
            raise InputError(
                f"{network.name}: the name {name!a} would be read back as {values.tidy(name)!a}; "
                "rename it so."
            )
    for name in filter(values.is_blank, optional):
        raise InputError(f"{network.name}: {name!r} would be read back as no name; rename it.")


def _record(part: Link | Node | Group, network: Network) -> Record:
    """The values that are given, in the order of the table's columns."""
    given = {field.name: getattr(part, field.name) for field in fields(part)}
    axes = ("longitude", "latitude") if network.geographic else ("x", "y")
    given |= dict(zip(axes, given.get("position") or (), strict=False))
    if given["mttf"] == math.inf:
        given["mttf"] = "never"
    return {key: given[key] for key in _ORDER if given.get(key) not in (None, ())}


def _groups(network: Network) -> list[Record]:
    """How a bundle fails is stored as a group that bears its name."""
    return [_record(group, network) for group in (*network.groups, *network.bundles)]


def _promises(record: Demand | TrafficClass) -> Record:
    limit = "inf" if record.max_latency == math.inf else record.max_latency
    return {"sla": record.sla, "max_latency": limit}


def _given(record: Record) -> Record:
    return {key: value for key, value in record.items() if value is not None}


def _classes(network: Network) -> list[Record]:
    """The traffic's own overrule the network's."""
    own = network.traffic.classes if network.traffic else ()
    classes = {each.name: each for each in (*network.classes, *own)}.values()
    return [_given({"name": c.name, "priority": c.priority, **_promises(c)}) for c in classes]


def _demands(network: Network) -> list[Record]:
    if (traffic := network.traffic) is None:
        return []
    ends = network.nodes
    if traffic.names_any(network.sites):
        ends, traffic = (*ends, *network.sites), replace(traffic, partial=True)
    matrix = traffic.on(ends)
    classed: dict[tuple[str, str], list[Demand]] = {}
    for demand in traffic.demands:
        classed.setdefault((demand.source, demand.target), []).append(demand)
    records = []
    # Traffic of nothing is not the same as no traffic, which would mean the default.
    for s, t in np.argwhere(matrix).tolist() or [[0, 0]]:
        pair, amount = {"source": ends[s], "target": ends[t]}, float(matrix[s, t])
        parts = classed.get((ends[s], ends[t]), [])
        if not (total := sum(part.traffic for part in parts)):
            records.append(pair | {"traffic": amount})
            continue
        for part in parts:  # the matrix holds the amount, and its demands how that divides
            own = {"traffic": part.traffic * (amount / total), "class": part.class_}
            records.append(_given(pair | own | _promises(part)))
    return records


def _tunnels(network: Network) -> list[Record]:
    return [tunnel_record(tunnel, network.node_index) for tunnel in network.tunnels]


def _tunnel_rows(network: Network) -> list[list[str]]:
    records = _tunnels(network)
    for record in records:
        if "bandwidth" in record:
            record["bandwidth"] = _text(record["bandwidth"]) + record.get("unit", "")
        for key in {"path", "backup"} & record.keys():
            record[key] = path_text(record[key], network.node_index)
    return _rows(records, [])


def _version(network: Network) -> int:
    """The earliest that holds all that shapes a figure, so that older releases can open it."""
    parts: list[Link | Node | Group] = [*network.links, *network.node_data, *network.groups]
    is_later = (
        any(part.availability is not None or part.mttf == math.inf for part in parts)
        or any(link.bundle is not None for link in network.links)
        or any(node.site is not None for node in network.node_data)
        or any((link.reservable, link.reverse_reservable) != (None, None) for link in network.links)
        or network.tunnels
        or network.classes
        or (network.traffic and (network.traffic.demands or network.traffic.classes))
    )
    return VERSION if is_later else 1


def _settings(network: Network) -> Record:
    settings = {
        "netavail_format": _version(network),
        "duplex": bool(network.duplex),
        "geographic": bool(network.geographic),
        "capacity_unit": network.capacity_unit,
        "traffic_unit": network.traffic and network.traffic.unit,
    }
    return _given(settings)


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple) and all(map(_is_plain_group, value)):
        return ";".join(value)
    if isinstance(value, tuple | list | dict):
        return json.dumps(value, ensure_ascii=False)
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _is_plain_group(name: str) -> bool:
    return not (re.search(r"[;|,\[]|\d +\d", name) or values.is_blank(name))


def _table(network: Network, delimiter: str) -> bytes:
    links = _rows([_record(link, network) for link in network.links], ["source", "target"])
    if links[0] in links[1:]:  # a link between nodes named source and target
        links[0].append("note")
    if unit := network.capacity_unit:
        links[0] = [f"{title} ({unit})" if title in values.RATES else title for title in links[0]]
    sections = _sections(network)
    out = io.StringIO()
    writer = csv.writer(out, delimiter=delimiter, lineterminator="\n")
    writer.writerows(links)
    for name, rows in sections.items():
        writer.writerows([[], [f"[{name}]"], *rows])
    # Without the mark, Excel opens UTF-8 in the local code page.
    return out.getvalue().encode("utf-8" if out.getvalue().isascii() else "utf-8-sig")


def _sections(network: Network) -> dict[str, list[list[str]]]:
    """All that the links alone do not say; for a plain network, nothing."""
    sections = {}
    pairs = [(link.source, link.target) for link in network.links]
    nodes = [_record(node, network) for node in network.node_data]
    is_implied = network.nodes == natural_order({end for pair in pairs for end in pair})
    if not is_implied or (any(len(node) > 1 for node in nodes) and not _is_sketch(network)):
        sections["nodes"] = _rows(nodes, ["name"])
    groups = _groups(network)
    members: list[Link | Node] = [*network.links, *network.node_data]
    named = {name for member in members for name in member.groups}
    if groups != [{"name": name} for name in natural_order(named)]:
        sections["groups"] = _rows(groups, ["name"])
    if demands := _demands(network):
        sections["traffic"] = _rows(demands, [])
    if classes := _classes(network):
        sections["classes"] = _rows(classes, [])
    if network.tunnels:
        sections["tunnels"] = _tunnel_rows(network)
    has_bare_unit = network.capacity_unit and not any(link.capacity for link in network.links)
    has_settings = network.duplex or network.geographic or has_bare_unit or _version(network) > 1
    if sections or has_settings or has_opposed(pairs):
        return {"network": [[k, _text(v)] for k, v in _settings(network).items()], **sections}
    return {}


def _is_sketch(network: Network) -> bool:
    """Whether the nodes have nothing but the drawing that a generator gave them."""
    is_generated = generators.is_generator(network.name)
    has_more = any(node != Node(node.name, position=node.position) for node in network.node_data)
    return is_generated and not (network.inputs or network.geographic or has_more)


def _rows(records: list[Record], required: list[str]) -> list[list[str]]:
    header = [key for key in _ORDER if key in required or any(key in r for r in records)]

    def cell(key: str, record: Record) -> str:
        text = _text(record.get(key, ""))
        return quote_name(text) if key in values.NOT_NUMBERS else text

    titles = [_WITH_UNITS.get(key, key) for key in header]
    return [titles, *([cell(key, record) for key in header] for record in records)]


def _graph_attributes(network: Network) -> Record:
    attributes = _settings(network)
    if groups := _groups(network):
        attributes["risk_groups"] = groups
    if classes := _classes(network):
        attributes["classes"] = classes
    if network.tunnels:
        attributes["tunnels"] = _tunnels(network)
    if network.traffic and network.traffic.demands:
        return attributes | {"demands": _demands(network)}
    for demand in _demands(network):
        amounts = attributes.setdefault("demands", {}).setdefault(demand["source"], {})
        amounts[demand["target"]] = demand["traffic"]
    return attributes


def _vertices(network: Network) -> list[Record]:
    records = (_record(node, network) for node in network.node_data)
    return [{"id": record.pop("name"), **record} for record in records]


def _json(network: Network) -> str:
    data = {
        "directed": False,
        "multigraph": True,
        "graph": _graph_attributes(network),
        "nodes": _vertices(network),
        "edges": [_record(link, network) for link in network.links],
    }
    return json.dumps(data, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _graphml(network: Network) -> str:
    root = ElementTree.Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    graph = ElementTree.Element("graph", edgedefault="undirected")
    declared: set[str] = set()

    def describe(element: ElementTree.Element, record: Record, own: Iterable[str] = ()) -> None:
        element.attrib |= {name: record.pop(name) for name in own}
        for name, value in record.items():
            key = f"{element.tag}_{name}"
            if key not in declared:
                declared.add(key)
                kind = _GRAPHML_TYPES.get(type(value), "string")
                attributes = {"id": key, "for": element.tag, "attr.name": name, "attr.type": kind}
                ElementTree.SubElement(root, "key", attributes)
            ElementTree.SubElement(element, "data", key=key).text = _text(value)

    describe(graph, _graph_attributes(network))
    for record in _vertices(network):
        describe(ElementTree.SubElement(graph, "node"), record, ["id"])
    for link in network.links:
        describe(
            ElementTree.SubElement(graph, "edge"), _record(link, network), ["source", "target"]
        )
    root.append(graph)
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


_WRITERS: dict[str, Callable[[Network], str]] = {"graphml": _graphml, "json": _json}
WRITTEN_FORMATS = ("table", *_WRITERS)
