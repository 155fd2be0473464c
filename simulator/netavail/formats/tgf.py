"""The Trivial Graph Format: lines of `id label`, a line with only `#`, and lines of `u v label`."""

import re

from netavail.formats.draft import Draft
from netavail.formats.graph import Edge, Graph, Vertex, read_unnamed_values, warn_of_labels
from netavail.formats.numerals import is_numeral
from netavail.formats.text import Source
from netavail.model.errors import InputError

Lines = list[tuple[int, str]]


def is_tgf(source: Source) -> bool:
    """Whether the `#` parts nodes from the edges between them, and is no empty comment."""
    nodes, edges = _halves(source)
    if not nodes or not edges:
        return False
    labels = {line.split()[0]: line.split()[1:] for _, line in nodes}
    # In an edge list, most second words are other lines' first words.
    joined = sum(
        len(rest) == 1 and rest != [key] and rest[0] in labels for key, rest in labels.items()
    )
    are_links = 2 * joined >= len(labels)
    ends = {end for _, line in edges for end in line.split()[:2]}
    return len(labels) == len(nodes) and ends <= labels.keys() and not are_links


def read(source: Source, draft: Draft) -> None:
    nodes, edges = _halves(source)
    graph, labels = Graph(), []
    for number, line in nodes:
        key, *label = line.split(maxsplit=1)
        graph.vertices.append(Vertex(key, source.at(number), {}, "".join(label)))
    for number, line in edges:
        if len(words := line.split(maxsplit=2)) < 2:
            raise InputError(f"{source.at(number)} is {line[:60]!r}; it must be: from to label.")
        labels.append("".join(words[2:]))
        graph.edges.append(Edge(words[0], words[1], source.at(number), {}))
    if all(map(is_numeral, labels)):
        valued = zip(graph.edges, labels, strict=True)
        graph.edges = [edge._replace(attributes={"weight": label}) for edge, label in valued]
    else:
        warn_of_labels(labels, draft)
    read_unnamed_values(graph, draft, "write the links as a CSV table")


def _halves(source: Source) -> tuple[Lines, Lines]:
    lines = source.lines()
    marks = (n for n, line in enumerate(source.text.split("\n"), 1) if re.fullmatch(r"#\s*", line))
    mark = next((number for number in marks if lines and number > lines[0][0]), None)
    if mark is None:
        return lines, []
    return [line for line in lines if line[0] < mark], [line for line in lines if line[0] > mark]
