"""GraphML, as the Topology Zoo, NetworkX, yEd and `convert` write it."""

from typing import Any

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, note_drawn_links, read_graph, warn_of_labels
from netavail.formats.markup import Element, parse_xml
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.errors import InputError, LimitError, one_of

_MOST_DEFAULTS = 200  # each is copied to every node or edge


class _Keys:
    """The `<key>` declarations: each attribute's name, and its default."""

    def __init__(self, root: Element) -> None:
        self.names: dict[str, str] = {}
        self.defaults: dict[str, dict[str, str]] = {"graph": {}, "node": {}, "edge": {}}
        if len(root.all("key", "default")) > _MOST_DEFAULTS:
            raise LimitError(f"{root.place}: the limit is {_MOST_DEFAULTS} keys with a default.")
        for key in root.all("key"):
            name = self.names[key.need("id")] = key.attributes.get("attr.name", key.need("id"))
            for tag, defaults in self.defaults.items():
                if key.attributes.get("for", "all") in (tag, "all") and key.text_at("default"):
                    defaults[name] = key.need("default")

    def attributes(self, element: Element) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for data in element.all("data"):
            name = self.names.get(data.need("key"), data.need("key"))
            if data.text and found.setdefault(name, data.text) != data.text:
                raise InputError(f"{data.place}: {name} has two values; keep one.")
        return {**self.defaults[element.tag], **found}


def read(source: Source, draft: Draft) -> None:
    root = parse_xml(source, "graphml")
    graphs = root.all("graph")
    if len(graphs) != 1:
        raise InputError(f"{source.name} holds {len(graphs)} graphs; it must hold one.")
    for hyperedge in root.below("hyperedge"):
        raise InputError(f"{hyperedge.place}: hyperedges are not modelled; use a node and edges.")
    keys = _Keys(root)
    graph = Graph(keys.attributes(graphs[0]))
    boxes: set[object] = set()
    _collect(graphs[0], keys, graph, boxes)
    graph.label_serial_ids()
    graph.drop_boxes(boxes, draft)
    warn_of_labels((label.text for label in root.below("EdgeLabel")), draft)
    if graphs[0].attributes.get("edgedefault") == "directed" and root.below("Arrows"):
        note_drawn_links(graph, draft)
    read_graph(graph, draft)


def _collect(element: Element, keys: _Keys, graph: Graph, boxes: set[object]) -> None:
    """Add a graph's nodes and edges, and those of the graphs nested in its nodes."""
    default = element.attributes.get("edgedefault", "undirected").strip().lower()
    one_of(default, ("directed", "undirected"), f"{element.place}: edgedefault")
    for node in element.all("node"):
        attributes = {**_drawing(node), **keys.attributes(node)}
        graph.vertices.append(Vertex(node.need("id"), node.place, attributes))
        for inner in node.all("graph"):
            boxes.add(node.need("id"))
            _collect(inner, keys, graph, boxes)
    for edge in element.all("edge"):
        stated = edge.attributes.get("directed", default == "directed" and _points_one_way(edge))
        is_arc = values.truth(stated, f"{edge.place}: directed")
        ends = edge.need("source"), edge.need("target")
        graph.edges.append(Edge(*ends, edge.place, keys.attributes(edge), is_arc))


def _points_one_way(edge: Element) -> bool:
    """yEd marks every graph directed, so there only the arrows tell."""
    for arrows in edge.below("Arrows"):
        source, target = (arrows.attributes.get(end, "none") for end in ("source", "target"))
        return (source == "none") != (target == "none")
    return True


def _drawing(node: Element) -> dict[str, Any]:
    """yEd's label and position. Its y runs down the screen."""
    found: dict[str, Any] = {}
    for data in node.all("data"):
        for label in data.below("NodeLabel"):
            if label.text:
                found.setdefault("label", label.text)
        for box in data.below("Geometry")[:1]:
            x, y = (units.number(box.attributes.get(a, 0), f"{box.place}: {a}") for a in "xy")
            found |= {"x": x, "y": -y}
    return found
