"""Gephi's GEXF, through NetworkX."""

import io
import re
from typing import Any

import networkx as nx

from netavail.formats.draft import Draft
from netavail.formats.graph import from_networkx, read_graph, warn_of_labels
from netavail.formats.markup import Element, parse_xml, without_declaration
from netavail.formats.text import Source
from netavail.model.errors import InputError, LimitError
from netavail.model.limits import check_size

_NAMESPACE = "http://www.gexf.net/1.2draft"
_MOST_ATTRIBUTES = 200  # a default is copied to every node or edge


def read(source: Source, draft: Draft) -> None:
    # NetworkX's XML parser has no limits, so it sees only what ours has let through.
    root = parse_xml(source, "gexf")
    edges = _checked_edges(root, source)
    loaded = _load(source)
    graph = from_networkx(loaded, draft.name)
    if not loaded.is_directed():
        graph.edges = [edge._replace(is_arc=False) for edge in graph.edges]
    if len(graph.edges) < len(edges):
        raise InputError(f"{source.name}: some parallel edges share an id; give each its own.")
    if any(element.attributes.get("mode") == "dynamic" for element in root.all("graph")):
        draft.warn("the graph changes with time; all its nodes and edges are read as one network.")
    graph.vertices = [v._replace(attributes=_plain(v.attributes)) for v in graph.vertices]
    graph.edges = [edge._replace(attributes=_plain(edge.attributes)) for edge in graph.edges]
    warn_of_labels([edge.attributes.get("label") for edge in graph.edges], draft)
    graph.label_serial_ids()
    read_graph(graph, draft)


def _checked_edges(root: Element, source: Source) -> list[Element]:
    """Refuse what NetworkX would pass over: a second graph, a repeated node, an unknown end."""
    if (count := len(root.all("graph"))) != 1:
        raise InputError(f"{source.name} holds {count} graphs; it must hold one.")
    if len(root.below("default")) > _MOST_ATTRIBUTES:
        raise LimitError(f"{source.name}: the limit is {_MOST_ATTRIBUTES} defaults.")
    ids: set[str] = set()
    nodes = root.below("node")
    for node in nodes:  # grows by the nested ones
        if node.need("id") in ids:
            raise InputError(f"{node.place}: node {node.need('id')!r} is listed again.")
        ids.add(node.need("id"))
        nodes += node.below("node")
    edges = root.below("edge")
    check_size(source.name, len(ids), len(edges) // 2)
    for edge in edges:
        for end in (edge.need("source"), edge.need("target")):
            if end not in ids:
                raise InputError(f"{edge.place}: {end[:60]!r} is not among the file's nodes.")
    return edges


def _load(source: Source) -> Any:
    # The versions differ in nothing that is read here, and NetworkX knows only some by name.
    text = re.sub(
        r"https?://(www\.)?gexf\.net/1\.\d(draft)?", _NAMESPACE, without_declaration(source)
    )
    if not re.search(r"""xmlns\s*=\s*["']""", text):
        text = text.replace("<gexf", f'<gexf xmlns="{_NAMESPACE}"', 1)
    try:
        return nx.read_gexf(io.BytesIO(text.encode()))
    except Exception as error:  # NetworkX lets out whatever a damaged file trips over
        reason = str(error)[:200].rstrip(".")
        raise InputError(f"{source.name} is not GEXF that NetworkX reads: {reason}.") from None


def _plain(attributes: Any) -> dict[str, Any]:
    """With the drawing's position, and without GEXF's own bookkeeping."""
    own = ("viz", "pid", "parents", "start", "end", "spells", "slices", "networkx_key")
    look = attributes.get("viz")
    position = look.get("position", {}) if isinstance(look, dict) else {}
    drawn = {axis: position[axis] for axis in "xy" if axis in position}
    return drawn | {key: value for key, value in attributes.items() if key not in own}
