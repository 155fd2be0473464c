"""NetworkX's node-link JSON, which is also what `convert` writes and what topohub holds."""

from typing import Any

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, load_json, read_graph
from netavail.formats.rows import end_columns
from netavail.formats.text import Source
from netavail.model.errors import InputError, listing

_PARTS = ("directed", "multigraph", "graph", "nodes", "edges", "links")


def read(source: Source, draft: Draft) -> None:
    data = load_json(source.text, draft.name)
    lists = [key for key in ("edges", "links") if isinstance(data, dict) and key in data]
    if len(lists) != 1:
        raise InputError(
            f'{draft.name} must be a node-link object, with "nodes" and "edges" or "links", '
            "as networkx.node_link_data writes it."
        )
    if unused := [repr(key) for key in data if key not in _PARTS]:
        draft.warn(f"not used: the keys {listing(unused)}.")
    attributes = data.get("graph") or {}
    if not isinstance(attributes, dict):
        raise InputError(f'{draft.name}: "graph" is {str(attributes)[:60]}; it must be an object.')
    stated = data.get("directed")
    is_arc = None if stated is None else values.truth(stated, f"{draft.name}: directed")
    graph = Graph(attributes, _vertices(data, draft.name))
    for place, item in _items(data, lists[0], draft.name):
        ends = (
            end_columns(list(item))
            if isinstance(item, dict) and "target" not in item
            else ("source", "target")
        )
        if not isinstance(item, dict) or not ends:
            raise InputError(f'{place} is {str(item)[:60]}; it needs a "source" and a "target".')
        u, v = (_id(item.pop(end, None)) for end in ends)
        graph.edges.append(Edge(u, v, place, item, is_arc))
    _resolve_positions(graph, data.get("nodes") or [])
    graph.label_serial_ids()
    read_graph(graph, draft)


def _items(data: dict[str, Any], key: str, name: str) -> list[tuple[str, Any]]:
    items = data.get(key, [])
    if not isinstance(items, list):
        raise InputError(f'{name}: "{key}" is {str(items)[:60]}; it must be a list.')
    return [(f"{name}, {key}[{position}]", item) for position, item in enumerate(items)]


def _vertices(data: dict[str, Any], name: str) -> list[Vertex]:
    return [
        Vertex(_id(item.get("id", item.get("name"))), place, item)
        if isinstance(item, dict)
        else Vertex(_id(item), place, {})
        for place, item in _items(data, "nodes", name)
    ]


def _resolve_positions(graph: Graph, nodes: list[Any]) -> None:
    """In D3's files nodes have names but no ids, and links point at them by position."""
    if any(not isinstance(node, dict) or "id" in node for node in nodes) or not nodes:
        return
    if all(type(end) is int for edge in graph.edges for end in (edge.source, edge.target)):
        graph.vertices = [v._replace(id=position) for position, v in enumerate(graph.vertices)]


def _id(value: object) -> object:
    """JSON turns a tuple, such as a grid's (0, 1), into a list; and some tools turn 1 into 1.0."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return tuple(map(_id, value)) if isinstance(value, list) else value
