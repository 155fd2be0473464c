"""Graphs in JSON: NetworkX's node-link data, which `convert` writes and topohub holds, and its kin.

The other dialects (D3, Cytoscape, vis.js, graphology, NetJSON, the JSON Graph Format and NetworkX's
adjacency data) are first brought into that shape.
"""

from typing import Any

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, load_json, read_graph
from netavail.formats.rows import end_columns
from netavail.formats.text import Source
from netavail.model.errors import InputError, listing
from netavail.model.notes import assume

_LISTS = ("edges", "links")
_PARTS = ("directed", "multigraph", "graph", "nodes", *_LISTS)
_WRAPPERS = ("data", "attributes", "properties", "metadata", "position")  # round an item's values


def read(source: Source, draft: Draft) -> None:
    data = _as_node_link(load_json(source.text, draft.name))
    lists = [key for key in _LISTS if isinstance(data, dict) and key in data]
    if len(lists) != 1:
        raise _not_node_link(data, draft.name)
    if unused := [repr(key) for key in data if key not in _PARTS]:
        draft.warn(f"not used: the keys {listing(unused)}.")
    stated = data.get("directed")
    is_arc = None if stated is None else values.truth(stated, f"{draft.name}: directed")
    graph = Graph(_graph_attributes(data.get("graph") or {}, draft.name))
    graph.vertices = _vertices(data, draft.name)
    graph.edges = [_edge(item, place, is_arc) for place, item in _items(data, lists[0], draft.name)]
    _resolve_positions(graph, data, draft)
    graph.label_serial_ids()
    read_graph(graph, draft)


def _as_node_link(data: Any) -> Any:
    if isinstance(data, list):
        items = [_unwrapped(item) for item in data]
        if any(isinstance(item, dict) and "data" in item for item in data):  # Cytoscape's elements
            edges = [item for item in items if not isinstance(item, dict) or "target" in item]
            nodes = [item for item in items if isinstance(item, dict) and "target" not in item]
            return {"nodes": nodes, "edges": edges}
        return {"edges": items}
    if not isinstance(data, dict) or any(key in data for key in _LISTS):
        return data
    if isinstance(data.get("adjacency"), list) and isinstance(data.get("nodes"), list):
        return _from_adjacency(data)
    for key in ("elements", "graph", "topology", "network"):
        inner = _as_node_link(data.get(key)) if "connections" not in data else None
        if isinstance(inner, dict) and any(name in inner for name in _LISTS):
            return {name: value for name, value in data.items() if name != key} | inner
    return data


def _from_adjacency(data: dict[str, Any]) -> dict[str, Any]:
    """Each node's neighbours. An undirected graph has each edge at both its ends."""
    rows = data["adjacency"]
    items = [*data["nodes"], *(item for row in rows if isinstance(row, list) for item in row)]
    if len(rows) != len(data["nodes"]) or not all(isinstance(row, list) for row in rows):
        return data
    if not all(isinstance(item, dict) and "id" in item for item in items):
        return data
    edges, done = [], set()
    for node, row in zip(data["nodes"], rows, strict=True):
        kept = [item for item in row if data.get("directed") or str(item["id"]) not in done]
        edges += [{**item, "source": node["id"], "target": item["id"]} for item in kept]
        done.add(str(node["id"]))
    return {key: value for key, value in data.items() if key != "adjacency"} | {"edges": edges}


def _not_node_link(data: object, name: str) -> InputError:
    if isinstance(data, dict) and {"elements", "connections"} <= data.keys():
        return InputError(
            f"{name} is a GNPy network, which is not read. Give the workbook that it was made "
            "from, or its fibres as a CSV table with the header source,target,length_km."
        )
    return InputError(
        f'{name} must be a node-link object, with "nodes" and "edges" or "links", '
        "as networkx.node_link_data writes it."
    )


def _graph_attributes(given: object, name: str) -> dict[Any, Any]:
    """NetworkX 1 wrote them as a list of pairs."""
    if isinstance(given, list) and all(isinstance(p, list) and len(p) == 2 for p in given):
        return {str(key): value for key, value in given}
    if not isinstance(given, dict):
        raise InputError(f'{name}: "graph" is {str(given)[:60]}; it must be an object.')
    return given


def _unwrapped(item: Any) -> Any:
    if not isinstance(item, dict):
        return item
    wrappers = [key for key in _WRAPPERS if isinstance(item.get(key), dict)]
    inner = {name: value for key in wrappers for name, value in item[key].items()}
    if item.get("group") in ("nodes", "edges"):  # Cytoscape's word for the kind of element
        wrappers.append("group")
    return inner | {key: value for key, value in item.items() if key not in wrappers}


def _edge(item: Any, place: str, is_arc: bool | None) -> Edge:
    if (
        isinstance(item, list)
        and len(item) in (2, 3)
        and all(isinstance(r, dict) for r in item[2:])
    ):
        item = {**dict(*item[2:]), "source": item[0], "target": item[1]}
    ends = (
        end_columns(list(item))
        if isinstance(item, dict) and "target" not in item
        else ("source", "target")
    )
    if not isinstance(item, dict) or not ends:
        raise InputError(f'{place} is {str(item)[:60]}; it needs a "source" and a "target".')
    found = [item.pop(end, None) for end in ends]
    # D3 puts the nodes themselves in place of their ids.
    u, v = (_key(end) if isinstance(end, dict) else _id(end) for end in found)
    return Edge(u, v, place, item, is_arc)


def _items(data: dict[str, Any], key: str, name: str) -> list[tuple[str, Any]]:
    items = data.get(key, [])
    if isinstance(items, dict) and all(isinstance(item, dict) for item in items.values()):
        items = [{"id": id, **item} for id, item in items.items()]
    if not isinstance(items, list):
        raise InputError(f'{name}: "{key}" is {str(items)[:60]}; it must be a list.')
    return [(f"{name}, {key}[{position}]", _unwrapped(item)) for position, item in enumerate(items)]


def _vertices(data: dict[str, Any], name: str) -> list[Vertex]:
    return [
        Vertex(_key(item), place, item) if isinstance(item, dict) else Vertex(_id(item), place, {})
        for place, item in _items(data, "nodes", name)
    ]


def _key(node: dict[str, Any]) -> object:
    return _id(next((node[key] for key in ("id", "name", "key", "label") if key in node), None))


def _resolve_positions(graph: Graph, data: dict[str, Any], draft: Draft) -> None:
    """In the files of D3 and of NetworkX 1, links point at nodes by their position in the list."""
    ends = [end for edge in graph.edges for end in (edge.source, edge.target)]
    vertices = graph.vertices
    if not vertices or not ends or not all(type(end) is int for end in ends):
        return
    if all(v.attributes and "id" not in v.attributes for v in vertices):
        graph.vertices = [v._replace(id=position) for position, v in enumerate(vertices)]
        return
    ids = [str(vertex.id) for vertex in vertices]
    positions = [str(position) for position in range(len(ids))]
    used = set(map(str, ends))
    if ids == positions or not used <= set(positions):
        return
    # Only NetworkX 1 wrote "links" beside a list of the graph's attributes.
    if used <= set(ids) and not ("links" in data and isinstance(data.get("graph"), list)):
        return
    by_position = dict(zip(positions, vertices, strict=True))
    graph.edges = [
        edge._replace(
            source=by_position[str(edge.source)].id, target=by_position[str(edge.target)].id
        )
        for edge in graph.edges
    ]
    text = "links name nodes by their position in the list, from 0, and not by their ids"
    if used.isdisjoint(ids):
        draft.notes |= assume(ends=text)
    else:
        draft.warn(f"{text}, as NetworkX 1 wrote them.")


def _id(value: object) -> object:
    """JSON turns a tuple, such as a grid's (0, 1), into a list; and some tools turn 1 into 1.0."""
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return tuple(map(_id, value)) if isinstance(value, list) else value
