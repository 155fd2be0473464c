"""Pajek's .net files.

NetworkX's reader takes the edges for arcs where `*Arcs` comes first, as it does in what Pajek
saves. It also joins nodes that share a label, and passes over `*Edgeslist`.
"""

import re
from dataclasses import dataclass, field

from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, read_unnamed_values
from netavail.formats.numerals import is_numeral
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.errors import InputError, counted, listing
from netavail.model.limits import check_size

_WORD = re.compile(r'"[^"]*"|\S+')
_LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
# Pajek's own parameters, which only shape the picture.
_DRAWING = re.compile(
    r"[xy]_fact|s_size|[ibl]?c|bw|fos|font|l(a|r|p|phi)?|phi|[wpsarq]|ap|[ahk][12]"
)


@dataclass
class _Found:
    count: int | None = None
    vertices: dict[int, Vertex] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)

    def number(self, word: str, place: str) -> int:
        if self.count is None:
            raise InputError(f"{place}: *Vertices and their number must come first.")
        return units.whole(word, f"{place}: a vertex's number", 1, most=self.count)


def read(source: Source, draft: Draft) -> None:
    found, section, row = _Found(), "", 0
    unused: list[str] = []
    for number, line in source.lines():
        place, words = source.at(number), [word.strip('"') for word in _WORD.findall(line)]
        if line.startswith("%"):
            continue
        if line.startswith("*"):
            section, row = words[0].lower(), 0
            if section == "*vertices" and unused:  # a partition or a vector has its own
                section = "*values"
            elif section == "*vertices":
                _count_vertices(found, words, place)
            elif section not in (*_LINKS, "*network"):
                unused.append(words[0][:60])
        elif section == "*vertices":
            _add_vertex(found, words, place)
        elif section in _LINKS:
            row += 1
            found.edges += _edges(found, section, row, words, place)
            check_size(source.name, links=len(found.edges) // 2)
        elif not unused:
            raise InputError(
                f"{place} is {line[:60]!r}; Pajek needs *Vertices or *Edges before it."
            )
    if unused:
        draft.warn(f"not used: the sections {listing(unused)}.")
    numbers = range(1, (found.count or 0) + 1)
    vertices = [found.vertices.get(n) or Vertex(n, source.name, {}) for n in numbers]
    read_unnamed_values(Graph({}, vertices, found.edges), draft, "write the links as a CSV table")


def _count_vertices(found: _Found, words: list[str], place: str) -> None:
    if found.count is not None:
        raise InputError(f"{place}: a second network starts here; the file must hold one.")
    found.count = units.whole("".join(words[1:2]), f"{place}: the number of vertices")
    check_size(place, nodes=found.count)


def _add_vertex(found: _Found, words: list[str], place: str) -> None:
    """Such as `1 "Oslo" 0.1 0.9 0.5 ellipse ic Red`."""
    number, rest = found.number(words[0], place), words[2:]
    if number in found.vertices:
        raise InputError(f"{place}: vertex {number} is listed again.")
    axes = next((i for i, word in enumerate(rest) if not is_numeral(word)), len(rest))
    position = dict(zip("xy", rest[:axes], strict=False))
    if not any(units.number(value, f"{place}: a coordinate") for value in position.values()):
        position = {}  # NetworkX writes the origin for a node with no place
    has_shape = (len(rest) - axes) % 2
    given = position | _parameters(rest[axes + has_shape :])
    found.vertices[number] = Vertex(number, place, given, "".join(words[1:2]))


def _edges(found: _Found, section: str, row: int, words: list[str], place: str) -> list[Edge]:
    is_arc = not section.startswith("*edges")
    if section == "*matrix":
        if len(words) != found.count:
            raise InputError(f"{place} has {counted(len(words), 'value')}; it needs one a vertex.")
        start = found.number(str(row), place)
        cells = [(i, w) for i, w in enumerate(words, 1) if units.number(w, f"{place}: a value")]
        return [Edge(start, end, place, {"weight": value}, True) for end, value in cells]
    if re.fullmatch(r"\d+:", words[0]):  # the number of a relation
        words = words[1:] or words
    start = found.number(words[0], place)
    if section.endswith("list"):
        return [Edge(start, found.number(end, place), place, {}, is_arc) for end in words[1:]]
    end, rest = found.number("".join(words[1:2]), place), words[2:]
    value = {"weight": rest.pop(0)} if rest and is_numeral(rest[0]) else {}
    return [Edge(start, end, place, value | _parameters(rest), is_arc)]


def _parameters(words: list[str]) -> dict[str, str]:
    """Pairs of a key and a value, which is how NetworkX writes attributes."""
    pairs = zip(words[::2], words[1::2], strict=False)
    return {key: value for key, value in pairs if not _DRAWING.fullmatch(key)}
