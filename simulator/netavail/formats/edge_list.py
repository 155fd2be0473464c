"""Lines of names: NetworkX's edge and adjacency lists, and Rocketfuel's weights."""

import ast
import re
import warnings
from typing import Any

from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, read_graph
from netavail.formats.numerals import is_numeral
from netavail.formats.text import Source
from netavail.model.errors import InputError, counted, listing

_NAME = re.compile(r'\([^()]*\)(?!\S)|"[^"]*"(?!\S)|\S+')  # a grid's nodes are such as (0, 1)
_LONGEST_ATTRIBUTES = 10_000  # characters; Python's parser is not made for hostile sizes


def read_edges(source: Source, draft: Draft) -> None:
    """Lines of `u v`, `u v weight` or `u v {'attribute': value}`."""
    graph = Graph()
    lines = _lines(source, draft)
    first = _words(lines[0][1]) if lines else []
    is_weighted = len(first) == 3 and is_numeral(first[2])
    for number, line in lines:
        place = source.at(number)
        head, brace, rest = line.partition("{")
        words = _words(head, has_attributes=bool(brace))
        if len(words) != 2 + is_weighted:
            raise _not_an_edge(place, head, len(words), bool(brace))
        attributes = {"weight": words[2]} if is_weighted else {}
        attributes |= _attributes(brace + rest, place) if brace else {}
        graph.edges.append(Edge(words[0], words[1], place, attributes))
    read_graph(graph, draft)
    if is_weighted:
        weights = [entry.values.get("weight", 1) for entry in draft.entries]
        draft.assume_weights(weights, "add a header, such as: source target weight")


def read_adjacency(source: Source, draft: Draft) -> None:
    """Lines of a node and its neighbours."""
    lines = [(source.at(number), _words(line)) for number, line in _lines(source, draft)]
    for place, words in lines:
        if any(word.startswith("{") for word in words):
            raise InputError(
                f"{place} has attributes, which an adjacency list cannot hold. "
                "Write the graph with networkx.write_edgelist or write_graphml."
            )
        if words[0] in draft.nodes:
            raise InputError(
                f"{place} starts with {words[0]!r}, as does an earlier line. An adjacency list has "
                "one line a node, and its names cannot hold spaces; a CSV table's can."
            )
        draft.add_node(words[0], place)
        for neighbour in words[1:]:
            draft.add_link(words[0], neighbour, place)
    draft.declare_link_ends()


def read_rocketfuel(source: Source, draft: Draft) -> None:
    """Lines of `from to weight`, one for each direction."""
    if "latenc" in source.name.lower():
        raise InputError(
            f"{source.name} holds Rocketfuel's latencies, not weights; give weights.intra instead."
        )
    graph = Graph()
    for number, line in _lines(source, draft):
        words = line.split()
        if len(words) != 3:
            raise InputError(f"{source.at(number)} is {line[:60]!r}; it must be: from to weight.")
        graph.edges.append(Edge(words[0], words[1], source.at(number), {"weight": words[2]}, True))
    read_graph(graph, draft)


def looks_like_matrix(source: Source) -> bool:
    """Whether lines of words are better taken as a matrix than as a list of edges."""
    rows = [line.split() for _, line in source.lines()]
    if not rows or not all(map(is_numeral, rows[-1][1:])):
        return False
    width = len(rows[-1])
    if width > 3:
        return True
    square = [row for row in rows if len(row) > 1 and is_numeral(row[-1])]
    if (
        width == 3
        and len(rows) == 3
        and rows[0][-2:] == [rows[1][0], rows[2][0]]
        and rows[1][1] == "0"
    ):
        return True
    square = square[1:] if len(square) == width + 1 == 4 and square[0][2] in "23" else square
    return len(square) == width and all(
        len(row) == width and not row[i].lower().split("e")[0].strip("0.,")
        for i, row in enumerate(square)
    )


def _lines(source: Source, draft: Draft) -> list[tuple[int, str]]:
    """Without comments. A `#` inside a name is not one, though NetworkX would take it so."""
    doubtful = [
        number
        for number, line in enumerate(source.text.split("\n"), start=1)
        if re.fullmatch(r"#[^\s#/]\S* \S+( \{.*\}| [\d.]+)?", line.strip())
    ]
    if doubtful:
        draft.warn(f"skipped as comments, since they start with #: lines {listing(doubtful)}.")
    return [(n, re.sub(r"\s#(\s[^{}]*)?$", "", line).rstrip()) for n, line in source.lines()]


def _words(text: str, has_attributes: bool = False) -> list[str]:
    if has_attributes and text.rstrip(" ")[-1:] in (",", ";", "\t"):
        text = text.rstrip(" ")
        return text[:-1].split(text[-1])
    if "\t" in text.strip():
        return [word.strip() for word in text.split("\t") if word.strip()]
    return [word.strip('"') for word in _NAME.findall(text)]


def _not_an_edge(place: str, text: str, count: int, has_attributes: bool) -> InputError:
    other = "" if has_attributes else " For an adjacency list, give `format='adjlist'`."
    return InputError(
        f"{place}: {text.strip()[:60]!r} is {counted(count, 'word')}, so the two ends of the link "
        "are ambiguous. Names with spaces need another delimiter: write the file with "
        f"delimiter='\\t', or as a CSV table with the header source,target.{other}"
    )


def _attributes(text: str, place: str) -> dict[Any, Any]:
    """The dictionary that a line spells out. It is parsed, and never run."""
    if text == "{}":
        return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # a stray backslash is no concern of ours
            tree = ast.parse(text, mode="eval") if len(text) <= _LONGEST_ATTRIBUTES else None
        found = _literal(tree and tree.body)
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        found = None
    if not isinstance(found, dict):
        raise InputError(
            f"{place}: the attributes are {text[:60]!r}; they must be plain values, such as "
            "{'reliability': 0.9}."
        )
    return found


def _literal(node: ast.AST | None) -> Any:
    match node:
        case ast.Constant(value=int() as value):
            return int(str(value)) if not isinstance(value, bool) else value  # bounds its digits
        case ast.Constant(value=value):
            return value
        case ast.Name(id="nan" | "inf" as word):
            return float(word)
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_literal(operand)
        case ast.List(elts=items) | ast.Tuple(elts=items) | ast.Set(elts=items):
            return [_literal(item) for item in items]
        case ast.Dict(keys=keys, values=items):
            return dict(zip(map(_literal, keys), map(_literal, items), strict=True))
        case ast.Call(func=ast.Attribute(value=ast.Name(id="np"), attr=kind), args=[only]) if (
            re.fullmatch(r"(float|u?int)\d+|str_", kind)
        ):
            return _literal(only)  # NumPy 2 prints its scalars as np.float64(0.9)
    raise ValueError("not a literal")
