"""Edge lists that open with their size: the number of nodes, of links, or of both.

A first line of `4 5` may also be a link. It counts as the size only if the lines below bear it out.
"""

import re
from typing import NamedTuple

from netavail.formats.draft import Draft
from netavail.formats.edge_list import Line, split_lines
from netavail.formats.graph import Edge, Graph, Vertex, read_unnamed_values
from netavail.formats.numerals import is_numeral
from netavail.formats.rows import find_delimiter
from netavail.formats.text import Source
from netavail.model.errors import InputError, counted, listing
from netavail.model.limits import check_size
from netavail.model.notes import assume

_WHOLE = re.compile(r"[0-9]{1,9}")
_CAPTION = re.compile(r"(?i)(number|of|nodes|vertices|links|edges|arcs)?[:=]?|[nm][:=]")


class _Counted(NamedTuple):
    counts: list[int]
    links: list[Line]
    could_be_link: bool
    title: str

    @property
    def names(self) -> set[str]:
        return {name for line in self.links for name in line.words[:2]}

    def size(self) -> int | None:
        """The number of nodes, if the counts fit the links."""
        names, listed = len(self.names), len(self.links)
        pairs = {tuple(line.words[:2]) for line in self.links}
        links = (listed, listed / 2) if all(pair[::-1] in pairs for pair in pairs) else (listed,)
        match self.counts:
            case [nodes, count] | [nodes, _, count] if count in links and names <= nodes:
                return nodes
            case [count, nodes] if count in links and names == nodes:
                return nodes
            case [nodes, count, _] if count in links and names == nodes:
                return nodes
            case [count] if count in links and not self.is_numbered_to(count):
                return names
            case [nodes] if names <= nodes:
                return nodes
        return None

    def is_numbered_to(self, count: int) -> bool:
        return str(count) in self.names or {"0", str(count - 1)} <= self.names


def is_counted(source: Source) -> bool:
    if not (found := _split(source)) or _is_matrix(found):
        return False
    if not found.could_be_link:
        return True
    size = found.size()
    if len(found.counts) == 3:  # as in Matrix Market; as a link, it would be a self-loop
        return size is not None and found.counts[0] == found.counts[1]
    are_nodes = {str(count) for count in found.counts} <= found.names
    return size is not None and (
        size == len(found.names) or (not are_nodes and size < 2 * len(found.names))
    )


def read(source: Source, draft: Draft) -> None:
    if not (found := _split(source)):
        raise InputError(f"{source.name} must be the numbers of nodes and links, and then links.")
    counts = " and ".join(f"{count:,}" for count in found.counts)
    size = _checked_size(found, source, counts)
    if found.could_be_link:
        draft.warn(
            f"the first line is read as the counts of nodes and links, {counts}. If it is a link, "
            "give `format='edgelist'`."
        )
    else:
        draft.notes |= assume(format=f"an edge list that opens with its size, {counts}")
    if found.title:
        draft.warn(f"skipped as a title: {found.title[:60]!r}.")
    width = len(found.links[0].words)
    is_valued = width == 3 and all(is_numeral(line.words[2]) for line in found.links)
    remedy = "put a header in place of the counts, such as: source target length_km"
    if width > 2 and not is_valued:
        draft.warn(f"not used: all but the first two columns. To say what they are, {remedy}.")
    graph = Graph(vertices=_vertices(found, size, draft))
    for number, (u, v, *rest), _ in found.links:
        graph.edges.append(Edge(u, v, source.at(number), {"weight": rest[0]} if is_valued else {}))
    read_unnamed_values(graph, draft, remedy)


def _split(source: Source) -> _Counted | None:
    delimiter = find_delimiter(source.text)
    lines = split_lines(source, delimiter if delimiter in ",;" else None)
    title = ""
    if len(lines) > 2 and _is_title(*lines[:3]):
        title = " ".join(lines.pop(0).words)
    counts: list[int] = []
    start = 0
    for line in lines[:2]:
        words = [word for word in line.words if not _CAPTION.fullmatch(word)]
        if not words or not all(map(_WHOLE.fullmatch, words)) or line.attributes:
            break
        if start and (len(counts) > 1 or len(words) > 1):
            break
        counts += map(int, words)
        start += 1
    links = lines[start:]
    if not 0 < len(counts) <= 3 or not links:
        return None
    is_plain = start == 1 and len(lines[0].words) == len(counts)
    return _Counted(counts, links, is_plain and len(counts) == len(links[0].words), title)


def _is_title(line: Line, second: Line, third: Line) -> bool:
    """Whether it is words above a line of numbers that is too short to be a link."""
    is_words = not all(_WHOLE.fullmatch(word) or _CAPTION.fullmatch(word) for word in line.words)
    is_short = len(second.words) < max(2, len(third.words))
    return is_words and is_short and all(map(_WHOLE.fullmatch, second.words))


def _is_matrix(found: _Counted) -> bool:
    """Whether the lines are those of a matrix, with or without its size or its labels on top."""
    rows = [line.words for line in found.links]
    labels = len(rows[0]) - len(rows)
    return (
        len(rows) > 1
        and labels in (0, 1)
        and all(len(row) == len(rows[0]) for row in rows)
        and all(not row[i + labels].strip("0.-") for i, row in enumerate(rows))
    )


def _checked_size(found: _Counted, source: Source, counts: str) -> int:
    width = len(found.links[0].words)
    for number, words, _ in found.links:
        if len(words) != width or width < 2:
            raise InputError(
                f"{source.at(number)} has {counted(len(words), 'word')}. After the counts, each "
                "line must be one link, with the same columns. Lists of nodes or of neighbours, as "
                "in METIS, are not read: write a CSV table with the header source,target."
            )
    if (size := found.size()) is None:
        raise InputError(
            f"{source.name} opens with {counts}, as if to give its size, but lists "
            f"{counted(len(found.names), 'node')} and {counted(len(found.links), 'link')}. If the "
            "file is whole, delete the counts."
        )
    check_size(source.name, nodes=size)
    return size


def _vertices(found: _Counted, size: int, draft: Draft) -> list[Vertex]:
    """All nodes, where the count shows that some have no link."""
    names = found.names
    if len(names) == size:
        return []
    first = 0 if "0" in names else 1
    numbers = [str(number) for number in range(first, first + size)]
    if not names <= set(numbers):
        raise InputError(
            f"{draft.name} announces {counted(size, 'node')}, but its links name {len(names):,}. "
            "If the file is whole, delete the counts."
        )
    lone = [number for number in numbers if number not in names]
    draft.warn(f"it announces {counted(size, 'node')}, and these have no link: {listing(lone)}.")
    return [Vertex(number, draft.name, {}) for number in numbers]
