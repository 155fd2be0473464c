"""GML, as the Topology Zoo, NetworkX and yEd write it.

NetworkX's own parser refuses most of the Zoo, for repeated labels and unflagged parallel links.
"""

import html
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, note_drawn_links, read_graph
from netavail.formats.text import Source, check_depth
from netavail.model import units
from netavail.model.errors import InputError

_TOKEN = re.compile(r'"[^"]*"?|#[^\n]*|[\[\]]|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d]\w*")


class _Block(NamedTuple):
    """A `[ … ]` list. A key may come more than once."""

    line: int
    members: dict[str, list[Any]]

    def blocks(self, key: str, source: Source) -> list["_Block"]:
        found = self.members.pop(key, [])
        if not all(isinstance(member, _Block) for member in found):
            raise InputError(f"{source.at(self.line)}: each {key} must be followed by [ … ].")
        return found

    def plain(self) -> dict[str, Any]:
        attributes = {}
        for key, members in self.members.items():
            kept = [m.plain() if isinstance(m, _Block) else m for m in members]
            kept = [member for member in kept if member != "_networkx_list_start"]
            attributes[key] = kept[0] if len(kept) == 1 else kept
        return attributes


def read(source: Source, draft: Draft) -> None:
    root = _parse(source)
    is_yed = "yFiles" in root.members.get("Creator", ())
    graphs = root.blocks("graph", source)
    if len(graphs) != 1:
        raise InputError(
            f"{source.name} holds {len(graphs)} graphs; it must hold one: graph [ … ]."
        )
    nodes, edges = graphs[0].blocks("node", source), graphs[0].blocks("edge", source)
    graph = Graph(graphs[0].plain())
    is_arc = values.truth(graph.attributes.get("directed", 0), f"{source.name}: directed")
    for block in nodes:
        place, attributes = source.at(block.line), block.plain()
        key = _take(attributes, "id", place)
        graph.vertices.append(Vertex(key, place, {**_drawing(attributes, place), **attributes}))
    for block in edges:
        place, attributes = source.at(block.line), block.plain()
        ends = _take(attributes, "source", place), _take(attributes, "target", place)
        is_one_way = is_arc and _points_one_way(attributes.get("graphics"), is_yed)
        graph.edges.append(Edge(*ends, place, attributes, is_one_way))
    graph.label_serial_ids()
    graph.drop_boxes({v.id for v in graph.vertices if v.attributes.get("isGroup") == "1"}, draft)
    if is_arc:
        note_drawn_links(graph, draft)
    read_graph(graph, draft)


def _points_one_way(graphics: object, is_yed: bool) -> bool:
    """yEd marks every graph directed, and names only the arrows that it draws."""
    if not isinstance(graphics, dict):
        return True
    if "arrow" in graphics:
        return graphics["arrow"] not in ("none", "both")
    source, target = (graphics.get(f"{end}Arrow", "none") for end in ("source", "target"))
    return not is_yed or (source == "none") != (target == "none")


def _take(attributes: dict[str, Any], key: str, place: str) -> str:
    value = attributes.pop(key, None)
    if not isinstance(value, str):
        raise InputError(f"{place}: this block needs exactly one {key}.")
    return value


def _drawing(attributes: dict[str, Any], place: str) -> dict[str, Any]:
    """The position in a `graphics` block, whose y runs down the screen."""
    graphics = attributes.get("graphics")
    if not isinstance(graphics, dict) or not {"x", "y"} <= graphics.keys():
        return {}
    return {"x": graphics["x"], "y": -units.number(graphics["y"], f"{place}: y")}


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line, position = 1, 0
    for found in _TOKEN.finditer(text):
        line += text.count("\n", position, found.start())
        position = found.start()
        if found[0][0] != "#":
            yield line, found[0]


def _parse(source: Source) -> _Block:
    stack = [_Block(1, {})]
    tokens = _tokens(source.text)
    for line, key in tokens:
        if key == "]" and len(stack) > 1:
            stack.pop()
            continue
        if not _KEY.fullmatch(key):
            raise InputError(f"{source.at(line)}: {key[:60]!r} stands where GML needs a key.")
        _, value = next(tokens, (line, "]"))
        if value == "]" or value.count('"') == 1:
            raise InputError(f'{source.at(line)}: {key[:60]} needs a number, a "text" or [ … ].')
        member = _Block(line, {}) if value == "[" else _unescaped(value.strip('"'))
        stack[-1].members.setdefault(key, []).append(member)
        if isinstance(member, _Block):
            check_depth(source.name, len(stack))
            stack.append(member)
    if len(stack) > 1:
        raise InputError(f"{source.at(stack[-1].line)}: this [ is never closed; is the file whole?")
    return stack[0]


def _unescaped(text: str) -> str:
    return (
        re.sub(r"&#?\w{1,32};", lambda found: html.unescape(found[0]), text)
        if "&" in text
        else text
    )
