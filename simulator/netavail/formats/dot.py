"""Graphviz's DOT language, as people, NetworkX, YATES and cabling plans write it.

The grammar is small, and is parsed here in one pass. pydot takes 2 ms an edge, and twice as long
for each level of nested subgraphs.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise, product
from typing import NamedTuple

from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, note_drawn_links, read_graph, warn_of_labels
from netavail.formats.text import Source, check_depth
from netavail.model.errors import InputError, LimitError, counted
from netavail.model.limits import check_size

_TOKEN = re.compile(
    r'(?P<skip>\s+|//[^\n]*|#[^\n]*|/\*.*?(?:\*/|\Z))|"(?P<quoted>(?:[^"\\]++|\\.)*+)"'
    r"|(?P<word>(?:(?<![\w.])-(?=[\d.]))?(?:[\w.]|[^\x00-\x7f\s])+)|(?P<mark>--|->|.)",
    re.DOTALL,
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_MOST_ATTRIBUTES = 200  # a default is copied to every node or edge
# Graphviz's own attributes, which only shape the picture.
_DRAWING = re.compile(
    r"arrow\w+|\w*color\w*|font\w+|label\w+|(head|tail)\w+|l(head|tail|p)|x(label|lp)|_\w+_"
    r"|same(head|tail)|shape\w*|style|dir|penwidth|len|minlen|constraint|decorate|width|height"
    r"|fixedsize|margin|image\w*|peripheries|\w*tooltip|URL|href|class|layer|pin|rects|group"
)


class _Token(NamedTuple):
    kind: str  # "name", "end", or the keyword or mark itself
    text: str
    line: int


@dataclass
class _Scope:
    """A graph or a subgraph: the defaults in force, and the nodes named in it."""

    defaults: dict[str, dict[str, str]]
    members: dict[str, None] = field(default_factory=dict)


def read(source: Source, draft: Draft) -> None:
    parser = _Parser(source)
    parser.parse()
    drawn = [edge for edge in parser.edges if "invis" not in edge.attributes.get("style", "")]
    if hidden := len(parser.edges) - len(drawn):
        draft.warn(
            f"left out, since they only shape the picture: {counted(hidden, 'invisible edge')}."
        )
    graph = Graph(parser.settings)
    for vertex in parser.vertices.values():
        kept = {k: v for k, v in vertex.attributes.items() if v != r"\N"}
        graph.vertices.append(vertex._replace(attributes=_without_drawing(kept)))
    for edge in drawn:
        given = _without_drawing({k: v for k, v in edge.attributes.items() if k != "pos"})
        is_arc = parser.is_directed and edge.attributes.get("dir") not in ("none", "both")
        graph.edges.append(edge._replace(attributes=given, is_arc=is_arc))
    if parser.is_directed:
        note_drawn_links(graph, draft)
    if any("weight" in edge.attributes for edge in drawn):
        draft.warn("'weight' is read as the routing metric; if it is only for the layout, drop it.")
    warn_of_labels([edge.attributes.get("label") for edge in drawn], draft)
    graph.label_serial_ids()
    read_graph(graph, draft)


def _without_drawing(attributes: dict[str, str]) -> dict[str, str]:
    return {key: value for key, value in attributes.items() if not _DRAWING.fullmatch(key)}


def _tokens(source: Source) -> Iterator[_Token]:
    text, position, line = source.text, 0, 1
    while found := _TOKEN.match(text, position):
        end = found.end()
        if found["quoted"] is not None:
            yield _Token("name", found["quoted"].replace("\\\n", "").replace('\\"', '"'), line)
        elif word := found["word"]:
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "name", word, line)
        elif found["mark"] == "<":
            end = _end_of_html(text, position, source.at(line))
            plain = re.sub("<[^<>]*>", " ", text[position + 1 : end - 1])
            yield _Token("name", " ".join(plain.split()), line)
        elif mark := found["mark"]:
            yield _Token(mark, mark, line)
        line += text.count("\n", position, end)
        position = end
    yield _Token("end", "", line)


def _end_of_html(text: str, start: int, place: str) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise InputError(f"{place}: this < is never closed; is the file whole?")


class _Parser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.tokens = _tokens(source)
        self.next = next(self.tokens)
        self.is_strict = self.is_directed = False
        self.settings: dict[str, str] = {}
        self.vertices: dict[str, Vertex] = {}
        self.edges: list[Edge] = []
        self.edge_positions: dict[tuple[str, str], int] = {}

    def parse(self) -> None:
        self.is_strict = self._accept("strict")
        self.is_directed = self._accept("digraph")
        if not self.is_directed:
            self._need("graph", "the word graph or digraph")
        self._accept("name")
        self._block(_Scope({"node": {}, "edge": {}}), 1)
        self._accept(";")
        if self.next.kind != "end":
            raise InputError(f"{self.place}: more follows the graph; the file must hold one.")

    @property
    def place(self) -> str:
        return self.source.at(self.next.line)

    def _accept(self, *kinds: str) -> bool:
        is_there = self.next.kind in kinds
        if is_there:
            self.next = next(self.tokens)
        return is_there

    def _need(self, kind: str, what: str) -> str:
        token = self.next
        if token.kind == "end":
            raise InputError(f"{self.place}: the file ends where DOT needs {what}; is it whole?")
        if not self._accept(kind):
            raise InputError(
                f"{self.place}: {token.text[:60]!r} stands where DOT needs {what}. A name with "
                'other signs than letters, digits and _ goes between quotes, as in "core-1".'
            )
        return token.text

    def _name(self) -> str:
        parts = [self._need("name", "a name")]
        while self._accept("+"):
            parts.append(self._need("name", "a name"))
        return "".join(parts)

    def _block(self, outer: _Scope, depth: int) -> list[str]:
        """Read `{ … }`, and return its nodes."""
        check_depth(self.place, depth)
        self._need("{", "{")
        scope = _Scope(dict(outer.defaults))
        while not self._accept("}"):
            if not self._accept(";", ","):
                self._statement(scope, depth)
        outer.members |= scope.members
        return list(scope.members)

    def _statement(self, scope: _Scope, depth: int) -> None:
        place, kind = self.place, self.next.kind
        if self._accept("node", "edge"):
            scope.defaults[kind] = self._attributes(scope.defaults[kind])
            return
        if self._accept("graph"):
            settings = self._attributes({})
            self.settings |= settings if depth == 1 else {}
            return
        first = None if kind in ("subgraph", "{") else self._name()
        if first is not None and self._accept("="):
            value = self._name()
            self.settings |= {first: value} if depth == 1 else {}
            return
        chain = [self._end(scope, depth, first)]
        while self._accept("--", "->"):
            chain.append(self._end(scope, depth))
        if len(chain) > 1:
            self._add_edges(chain, place, scope.defaults["edge"], self._attributes({}))
        elif given := self._attributes({}):
            for name in chain[0]:
                vertex = self.vertices[name]
                merged = self._bounded({**vertex.attributes, **given})
                self.vertices[name] = vertex._replace(attributes=merged)

    def _end(self, scope: _Scope, depth: int, first: str | None = None) -> list[str]:
        """The nodes at one end of an edge: a subgraph's, or a list. Ports are passed over."""
        if first is None and self.next.kind in ("subgraph", "{"):
            if self._accept("subgraph"):
                self._accept("name")
            return self._block(scope, depth + 1)
        names = [self._name() if first is None else first]
        while True:
            while self._accept(":"):
                self._name()
            if not (self._accept(",") and self.next.kind == "name"):
                break
            names.append(self._name())
        for name in names:
            self.vertices.setdefault(name, Vertex(name, self.place, scope.defaults["node"]))
            scope.members[name] = None
        check_size(self.source.name, nodes=len(self.vertices))
        return names

    def _attributes(self, inherited: dict[str, str]) -> dict[str, str]:
        found = dict(inherited)
        while self._accept("["):
            while not self._accept("]"):
                key = self._name()
                found[key] = self._name() if self._accept("=") else "true"
                self._accept(",", ";")
        return self._bounded(found)

    def _bounded(self, attributes: dict[str, str]) -> dict[str, str]:
        if len(attributes) > _MOST_ATTRIBUTES:
            raise LimitError(f"{self.place}: the limit is {_MOST_ATTRIBUTES} attributes.")
        return attributes

    def _add_edges(
        self, chain: list[list[str]], place: str, defaults: dict[str, str], given: dict[str, str]
    ) -> None:
        attributes = defaults | given
        for tails, heads in pairwise(chain):
            total = len(self.edges) + len(tails) * len(heads)
            check_size(self.source.name, links=total // (2 if self.is_directed else 1))
            for u, v in product(tails, heads):
                position = len(self.edges)
                if self.is_strict:  # it has no parallel edges: naming one again adds to it
                    pair = (u, v) if self.is_directed or u < v else (v, u)
                    position = self.edge_positions.setdefault(pair, position)
                if position == len(self.edges):
                    self.edges.append(Edge(u, v, place, attributes))
                else:
                    edge = self.edges[position]
                    merged = self._bounded({**edge.attributes, **given})
                    self.edges[position] = edge._replace(attributes=merged)
