"""Graphs with free-form attributes: what NetworkX, GML, GraphML and JSON have in common."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netavail.formats import values
from netavail.formats.arcs import has_opposed
from netavail.formats.columns import CLASS, DEMAND, GROUP, LINK, NODE, Vocabulary
from netavail.formats.draft import Draft
from netavail.formats.settings import apply_settings
from netavail.formats.text import check_depth
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import assume
from netavail.model.tunnels import read_tunnels

Attributes = Mapping[Any, Any]


class Vertex(NamedTuple):
    id: object
    place: str
    attributes: Attributes
    label: object = None


class Edge(NamedTuple):
    source: object
    target: object
    place: str
    attributes: Attributes
    is_arc: bool | None = None


@dataclass
class Graph:
    attributes: Attributes = field(default_factory=dict)
    vertices: list[Vertex] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)

    def label_serial_ids(self) -> None:
        """Name nodes by their `label` or `name`, unless their ids are names already."""
        if all(re.fullmatch(r"(n?\d+)(::n\d+)*", str(vertex.id)) for vertex in self.vertices):
            self.vertices = [v._replace(label=_label(v.attributes)) for v in self.vertices]

    def drop_boxes(self, boxes: set[object], draft: Draft) -> None:
        """Remove the vertices that a drawing puts round others, unless an edge ends at them."""
        boxes = boxes - {end for edge in self.edges for end in (edge.source, edge.target)}
        if dropped := [vertex.label or vertex.id for vertex in self.vertices if vertex.id in boxes]:
            draft.warn(
                f"these only hold other nodes, and are not nodes themselves: {listing(dropped)}."
            )
            self.vertices = [vertex for vertex in self.vertices if vertex.id not in boxes]


def read_networkx(graph: Any, draft: Draft) -> None:
    read_graph(from_networkx(graph, draft.name), draft)


def from_networkx(graph: Any, name: str) -> Graph:
    """With the defaults that NetworkX's GraphML and GEXF readers leave among the graph's own."""
    node_default, edge_default = (
        found if isinstance(found := graph.graph.get(key), Mapping) else {}
        for key in ("node_default", "edge_default")
    )
    vertices = [
        Vertex(node, f"{name}, node {node!r}", {**node_default, **data})
        for node, data in graph.nodes(data=True)
    ]
    listed = list(graph.edges(data=True))
    if graph.is_multigraph():  # `Network.to_networkx` keeps the links' order in the keys
        by_key = {key: (u, v, data) for u, v, key, data in graph.edges(keys=True, data=True)}
        if by_key.keys() == set(range(len(listed))):
            listed = [by_key[key] for key in range(len(listed))]
    edges = []
    for u, v, data in listed:
        given, ends = {**edge_default, **data}, (u, v)
        if not graph.is_directed() and str(given.get("source")) in (str(u), str(v)):
            ends = (u, v) if str(given.pop("source")) == str(u) else (v, u)
        edges.append(Edge(*ends, f"{name}, edge {u}-{v}", given, graph.is_directed()))
    return Graph(graph.graph, vertices, edges)


def read_unnamed_values(graph: Graph, draft: Draft, remedy: str) -> None:
    """As `read_graph`, where each edge's `weight` is a value that the file gives no name."""
    read_graph(graph, draft)
    weights = {entry.values["weight"] for entry in draft.entries if "weight" in entry.values}
    if weights - {1}:
        draft.assume_weights(weights, remedy)


def note_drawn_links(graph: Graph, draft: Draft) -> None:
    """Say that a graph marked directed has edges whose drawing shows no direction."""
    pairs = [(str(edge.source), str(edge.target)) for edge in graph.edges if not edge.is_arc]
    text = (
        "the graph is marked directed, but each edge that is drawn with no arrow, or with two, is "
        f"a link of its own ({len(pairs):,} in all)"
    )
    if has_opposed(pairs):
        draft.warn(f"{text}. If opposite edges are one link, give `directed=True`.")
    elif pairs:
        draft.notes |= assume(directed=text)


def warn_of_labels(labels: Iterable[object], draft: Draft) -> None:
    if shown := [repr(str(label)[:60]) for label in labels if label]:
        draft.warn(
            f"the labels drawn on edges ({listing(shown, 3)}) are not read as values. "
            "Give the edges a property such as capacity or reliability."
        )


def read_graph(graph: Graph, draft: Draft) -> None:
    apply_settings(graph.attributes, draft)
    described = [(v.place, _with_position(v.attributes, v.place)) for v in graph.vertices]
    for vertex, given in zip(graph.vertices, _read(described, NODE, "node", draft), strict=True):
        draft.add_node(vertex.id, vertex.place, given, vertex.label)
    described = [(edge.place, _without_zoo_speed(edge.attributes)) for edge in graph.edges]
    for edge, given in zip(graph.edges, _read(described, LINK, "link", draft), strict=True):
        draft.add_link(edge.source, edge.target, edge.place, given, edge.is_arc)
    for place, record in _named(graph.attributes, "risk_groups", GROUP, "group", draft):
        draft.add_group(record, place)
    for place, record in _named(graph.attributes, "classes", CLASS, "class", draft):
        draft.add_class(record, place)
    _read_demands(_structured(graph.attributes, "demands", draft), draft)
    if (tunnels := _structured(graph.attributes, "tunnels", draft)) is not None:
        _read_tunnels(tunnels, draft)
    _warn_of_speed_labels(graph, draft)
    stats = graph.attributes.get("stats")
    if isinstance(stats, Mapping) and "avg_link_len" in stats:
        _mend_topohub(draft)


def load_json(text: str, place: str) -> Any:
    """Parse JSON, within the limit on nesting, and refusing a key that an object has twice."""
    depth = 0
    for found in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])', text, re.DOTALL):
        if found.lastindex:
            depth += 1 if found.lastindex == 1 else -1
            check_depth(place, depth)

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members: dict[str, Any] = {}
        for key, value in pairs:
            if members.setdefault(key, value) is not value and members[key] != value:
                raise InputError(f"{place}: an object has the key {key[:60]!r} twice; keep one.")
        return members

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{place}, line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{place} holds a number with too many digits.") from None


def note_one_way_demands(draft: Draft) -> None:
    """For sources that leave it open whether a demand also runs the other way."""
    pairs = {(source, target) for source, target, _, _ in draft.demands or ()}
    if lone := sum((target, source) not in pairs for source, target in pairs):
        draft.traffic_notes |= assume(
            mirror=f"demands run one way, as listed; `mirror=True` adds the {lone:,} "
            "missing reverses"
        )


def _label(attributes: Attributes) -> object:
    found = (attributes.get(key) for key in ("label", "Label", "name", "Name"))
    return next((label for label in found if isinstance(label, str | int | float)), None)


def _read(
    described: Sequence[tuple[str, Attributes]], known: Vocabulary, noun: str, draft: Draft
) -> Iterator[dict[str, Any]]:
    keys = dict.fromkeys(str(key) for _, attributes in described for key in attributes)
    columns = draft.match_columns(keys, known, f"{noun} attribute")
    for key in [key for key, column in columns.items() if column.field == "weight"]:
        if all(re.fullmatch(r"0+\.?0*", str(given.get(key, 0))) for _, given in described):
            del columns[key]
            draft.notes |= assume(weight_column=f"{key!r} is 0 on every link, so routes go by hops")
    for place, attributes in described:
        yield {
            column.field: values.parse(
                column.field, attributes[key], f"{place}: {key}", column.unit
            )
            for key, column in columns.items()
            if not values.is_blank(attributes.get(key))
        }


def _with_position(attributes: Attributes, place: str) -> Attributes:
    """NetworkX keeps both coordinates in `pos`."""
    rest = {key: value for key, value in attributes.items() if key != "pos"}
    position = attributes.get("pos")
    if position is None:
        return rest
    if isinstance(position, str):
        position = re.findall(r"[^\s,()\[\]!]+", position)
    pair = list(position) if isinstance(position, Iterable) else []
    if len(pair) not in (2, 3):
        raise InputError(f"{place}: pos is {str(position)[:60]}; it must be a pair, x and y.")
    return {"x": pair[0], "y": pair[1], **rest}


def _without_zoo_speed(attributes: Attributes) -> Attributes:
    """The Zoo's LinkSpeed is LinkSpeedRaw again, without its unit."""
    if "LinkSpeedUnits" not in attributes and "LinkSpeedRaw" not in attributes:
        return attributes
    return {key: value for key, value in attributes.items() if key != "LinkSpeed"}


def _warn_of_speed_labels(graph: Graph, draft: Draft) -> None:
    labels = [
        str(edge.attributes["LinkLabel"])
        for edge, entry in zip(graph.edges, draft.entries, strict=True)
        if "capacity" not in entry.values
        and re.search(r"\d", str(edge.attributes.get("LinkLabel")))
    ]
    if labels:
        draft.warn(
            f"labels such as {listing(map(repr, dict.fromkeys(labels)), 3)} are not read as "
            f"speeds, which leaves {counted(len(labels), 'link')} with no capacity; see "
            "`default_capacity`."
        )


def _structured(attributes: Attributes, key: str, draft: Draft) -> Any:
    """GraphML has no lists or mappings, so there they are JSON text."""
    found = attributes.get(key)
    return load_json(found, f"{draft.name}: {key}") if isinstance(found, str) else found


def _objects(items: Any, place: str, keys: str) -> list[tuple[str, Attributes]]:
    if not isinstance(items, list) or not all(isinstance(item, Mapping) for item in items):
        raise InputError(f"{place} is {str(items)[:60]}; it must be a list of objects with {keys}.")
    return [(f"{place}[{position}]", item) for position, item in enumerate(items)]


def _named(
    attributes: Attributes, key: str, known: Vocabulary, noun: str, draft: Draft
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The place and the values of each object that the graph lists under this key."""
    if (items := _structured(attributes, key, draft)) is None:
        return
    described = _objects(items, f"{draft.name}: {key}", "a name")
    for (at, item), given in zip(described, _read(described, known, noun, draft), strict=True):
        yield at, {**given, "name": values.name(item.get("name"), f"{at}: name")}


def _read_tunnels(tunnels: Any, draft: Draft) -> None:
    place = f"{draft.name}: tunnels"
    listed = _objects(tunnels, place, "a source and a target")
    found = read_tunnels([item for _, item in listed], place)
    draft.tunnels += [tunnel for tunnel in found if not isinstance(tunnel, str)]


def _read_demand_list(demands: list[Any], draft: Draft) -> None:
    listed = _objects(demands, f"{draft.name}: demands", "a source, a target and traffic")
    ends = ("source", "target")
    described = [(at, {k: v for k, v in item.items() if k not in ends}) for at, item in listed]
    for (at, item), given in zip(listed, _read(described, DEMAND, "demand", draft), strict=True):
        if "traffic" not in given:
            raise InputError(f"{at} has no traffic, and needs it.")
        named = {end: values.name(item.get(end), f"{at}: {end}") for end in ends}
        draft.add_demand_record(given | named, at)


def _read_demands(demands: Any, draft: Draft) -> None:
    if demands is None:
        return
    if isinstance(demands, list):
        _read_demand_list(demands, draft)
        return
    if not isinstance(demands, Mapping) or not all(
        isinstance(v, Mapping) for v in demands.values()
    ):
        raise InputError(
            f"{draft.name}: demands is {str(demands)[:60]}; "
            "it must be {source: {target: amount}}."
        )
    for source, amounts in demands.items():
        for target, amount in amounts.items():
            draft.add_demand(source, target, amount, f"{draft.name}, demand {source} → {target}")


def _mend_topohub(draft: Draft) -> None:
    """topohub takes `dist` along a great circle even where `pos` is in pixels."""
    draft.infer_geographic()
    note_one_way_demands(draft)
    spots = {key: (n.values.get("x", 0), n.values.get("y", 0)) for key, n in draft.nodes.items()}
    is_planar = all(
        abs(
            math.dist(spots.get(e.source, (0, 0)), spots.get(e.target, (0, 0)))
            - e.values.get("length_km", 0)
        )
        < 0.05
        for e in draft.entries
    )
    if is_planar:  # its Gabriel graphs are laid out on a plane, in kilometres
        draft.geographic = False
        draft.notes |= assume(coordinates="kilometres on a plane")
    elif not draft.geographic:
        for entry in draft.entries:
            entry.values.pop("length_km", None)
        draft.notes |= assume(length_km_column="'dist' is not used, since it is not from a map")
