"""Lines of names: NetworkX's edge and adjacency lists, and Rocketfuel's weights."""

import ast
import re
import warnings
from typing import Any, NamedTuple

from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, read_graph, read_unnamed_values
from netavail.formats.numerals import is_numeral
from netavail.formats.text import Source
from netavail.model.errors import InputError, counted, listing

_NAME = re.compile(r'\([^()]*\)(?!\S)|"[^"]*"(?!\S)|\S+')  # a grid's nodes are such as (0, 1)
_LONGEST_ATTRIBUTES = 10_000  # characters; Python's parser is not made for hostile sizes
_COMMENT = re.compile(r"%[%\s]|%$|//")  # besides #: those of Matrix Market, KONECT and C
_ARROWS = ("-", "--", "->", "<->", "→")
_HEADING = re.compile(
    r"(?i)node|device|site|router|host|switch|city|vertex|end|from|source|target|local|remote|peer"
)


class Line(NamedTuple):
    number: int
    words: list[str]
    attributes: str  # as Python spells a dictionary, or empty


def read_edges(source: Source, draft: Draft) -> None:
    """Lines of `u v`, `u v weight` or `u v {'attribute': value}`, perhaps under a header."""
    _warn_of_comments(source, draft)
    lines = split_lines(source)
    columns = _take_header(lines, draft)
    _doubt_counts(lines, draft)
    first = lines[0].words if lines else []
    is_valued = not columns and len(first) == 3 and is_numeral(first[2])
    columns = ["weight"] if is_valued else columns
    graph = Graph()
    for number, words, spelt in lines:
        place = source.at(number)
        if len(words) != 2 + len(columns):
            raise _not_an_edge(place, words, bool(spelt))
        attributes = dict(zip(columns, words[2:], strict=True))
        attributes |= _attributes(spelt, place) if spelt else {}
        graph.edges.append(Edge(words[0], words[1], place, attributes))
    if is_valued:
        read_unnamed_values(graph, draft, "add a header, such as: source target weight")
    else:
        read_graph(graph, draft)


def split_lines(source: Source, delimiter: str | None = None) -> list[Line]:
    """Each line's words. Tabs part names that hold spaces, unless the file uses both as one."""
    cut = [(n, *line.partition("{")) for n, line in _lines(source) if not _COMMENT.match(line)]
    if delimiter:
        rows = [head.strip(delimiter).split(delimiter) for _, head, _, _ in cut]
        rows = [[word.strip().strip('"') for word in row] for row in rows]
    else:
        rows = [_words(head, has_attributes=bool(brace)) for _, head, brace, _ in cut]
        if "\t" in source.text:
            spaced = [_words(head.replace("\t", " ")) for _, head, _, _ in cut]
            rows = spaced if _tabs_are_spaces(rows, spaced) else rows
    rows = [row[:1] + row[2:] if len(row) > 2 and row[1] in _ARROWS else row for row in rows]
    return [Line(n, row, brace + rest) for (n, _, brace, rest), row in zip(cut, rows, strict=True)]


def _tabs_are_spaces(tabbed: list[list[str]], spaced: list[list[str]]) -> bool:
    if all(is_numeral(word) for row in spaced for word in row):
        return True
    if len({len(row) for row in spaced}) != 1:
        return False
    if len({len(row) for row in tabbed}) > 1:
        return True
    # In `a<tab>b 10` the number is a value, if b also starts a link.
    is_valued = all(len(row) == 3 and is_numeral(row[2]) for row in spaced)
    return is_valued and not {row[0] for row in spaced}.isdisjoint(row[1] for row in spaced)


def _doubt_counts(lines: list[Line], draft: Draft) -> None:
    """Warn of a first link that is the number of nodes, and a number that no other link names."""
    names = {name for line in lines[1:] for name in line.words[:2]}
    match lines:
        case [Line(words=[nodes, links], attributes=""), _, _, *_] if (
            nodes == str(len(names)) and links.isdigit() and links not in names
        ):
            draft.warn(
                f"the first line, '{nodes} {links[:20]}', is read as a link. If it gives the "
                f"counts of nodes and links, delete it; {len(lines) - 1:,} links follow."
            )


def _take_header(lines: list[Line], draft: Draft) -> list[str]:
    """Remove a first line that is no link, and return its names for the columns past the ends."""
    if len(lines) < 2 or lines[0].attributes:
        return []
    (number, top, _), below = lines[0], lines[1].words
    names = {name for line in lines[1:] for name in line.words[:2]}
    if not names.isdisjoint(top[:2]):
        return []
    shapes = {re.sub(r"\d+|\b\w$", "", name) for name in names}
    is_header = not any(map(is_numeral, top)) and (
        all(map(is_numeral, names))
        or (len(top) == len(below) > 2 and is_numeral(below[2]))
        or all(_HEADING.search(w) and re.sub(r"\d+|\b\w$", "", w) not in shapes for w in top[:1])
    )
    shown = f"line {number}, {' '.join(top)[:60]!r},"
    if not is_header:
        if len(names) < 2 * (len(lines) - 1):  # the other links do meet
            draft.warn(f"{shown} is read as a link that meets no other. If it is none, delete it.")
        return []
    del lines[0]
    draft.warn(f"{shown} is read as a header, and the first two columns as the ends of each link.")
    return top[2:] if len(top) == len(below) else []


def read_adjacency(source: Source, draft: Draft) -> None:
    """Lines of a node and its neighbours."""
    _warn_of_comments(source, draft)
    lines = [(source.at(number), _words(line)) for number, line in _lines(source)]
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
    _warn_of_comments(source, draft)
    for number, line in _lines(source):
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
    if width > 3 and not any(word in _ARROWS[1:] for word in rows[-1]):
        return True
    square = [row for row in rows if len(row) > 1 and is_numeral(row[-1])]
    if (
        width == 3
        and len(rows) == 3
        and rows[0][-2:] == [rows[1][0], rows[2][0]]
        and rows[1][1] == "0"
    ):
        return True
    has_labels = len(square) == width + 1 == 4 and square[0][2:3] in (["2"], ["3"])
    square = square[1:] if has_labels else square
    return len(square) == width and all(
        len(row) == width and not row[i].lower().split("e")[0].strip("0.,")
        for i, row in enumerate(square)
    )


def _warn_of_comments(source: Source, draft: Draft) -> None:
    doubtful = [
        number
        for number, line in enumerate(source.text.split("\n"), start=1)
        if re.fullmatch(r"#[^\s#/]\S* \S+( \{.*\}| [\d.]+)?", line.strip())
    ]
    if doubtful:
        draft.warn(f"skipped as comments, since they start with #: lines {listing(doubtful)}.")


def _lines(source: Source) -> list[tuple[int, str]]:
    """Without comments. A `#` inside a name is not one, though NetworkX would take it so."""
    return [(n, re.sub(r"\s#(\s[^{}]*)?$", "", line).rstrip()) for n, line in source.lines()]


def _words(text: str, has_attributes: bool = False) -> list[str]:
    if has_attributes and text.rstrip(" ")[-1:] in (",", ";", "\t"):
        text = text.rstrip(" ")
        return text[:-1].split(text[-1])
    if "\t" in text.strip():
        return [word.strip() for word in text.split("\t") if word.strip()]
    return [word.strip('"') for word in _NAME.findall(text)]


def _not_an_edge(place: str, words: list[str], has_attributes: bool) -> InputError:
    text, count = ("\t" if any(" " in word for word in words) else " ").join(words), len(words)
    if count < 2:
        return InputError(f"{place} is {text[:60]!r}; each line must name the two ends of a link.")
    other = "" if has_attributes else " For an adjacency list, give `format='adjlist'`."
    return InputError(
        f"{place}: {text[:60]!r} is {counted(count, 'word')}, so the two ends of the link "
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
