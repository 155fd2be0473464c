"""Textbook graphs by name, with nodes and links in the order that NetworkX gives them."""

import math
import re
from collections.abc import Callable
from itertools import combinations, pairwise
from typing import NamedTuple

from netavail.model.elements import Link, Node
from netavail.model.errors import InputError
from netavail.model.limits import check_size
from netavail.model.network import Network

Pairs = list[tuple[int, int]]
Points = list[tuple[float, float]]


class _Family(NamedTuple):
    example: str
    least: int
    size: Callable[..., tuple[int, int]]  # nodes and links, known before any is built
    build: Callable[..., tuple[Pairs, Points]]


def _circle(count: int, radius: float = 1.0) -> Points:
    angles = (2 * math.pi * i / count for i in range(count))
    return [(round(radius * math.sin(a), 6), round(radius * math.cos(a), 6)) for a in angles]


def _ring(first: int, count: int) -> Pairs:
    return [*pairwise(range(first, first + count)), (first + count - 1, first)]


def _path(n: int) -> tuple[Pairs, Points]:
    return list(pairwise(range(n))), [(i, 0) for i in range(n)]


def _cycle(n: int) -> tuple[Pairs, Points]:
    return _ring(0, n), _circle(n)


def _wheel(n: int) -> tuple[Pairs, Points]:
    return [(0, i) for i in range(1, n)] + _ring(1, n - 1), [(0, 0), *_circle(n - 1)]


def _complete(n: int) -> tuple[Pairs, Points]:
    return list(combinations(range(n), 2)), _circle(n)


def _grid(rows: int, columns: int) -> tuple[Pairs, Points]:
    nodes = range(rows * columns)
    down = [(i, i + columns) for i in nodes[:-columns]]
    across = [(i, i + 1) for i in nodes if (i + 1) % columns]
    return down + across, [(i % columns, -(i // columns)) for i in nodes]


def _petersen() -> tuple[Pairs, Points]:
    spokes = [(i, i + 5) for i in range(5)]
    star = [(5 + i, 5 + (i + 2) % 5) for i in range(5)]
    return sorted((min(p), max(p)) for p in _ring(0, 5) + spokes + star), _circle(5) + _circle(
        5, 0.5
    )


def _dodecahedron() -> tuple[Pairs, Points]:
    shifts = (10, 7, 4, -4, -7, 10, -4, 7, -7, 4) * 2  # its LCF notation
    chords = [(i, (i + shift) % 20) for i, shift in enumerate(shifts)]
    return _ring(0, 20) + [(u, v) for u, v in chords if u < v], _circle(20)


_FAMILIES = {
    "cycle": _Family("cycle:10", 3, lambda n: (n, n), _cycle),
    "path": _Family("path:20", 1, lambda n: (n, n - 1), _path),
    "wheel": _Family("wheel:10", 4, lambda n: (n, 2 * n - 2), _wheel),
    "complete": _Family("complete:5", 1, lambda n: (n, n * (n - 1) // 2), _complete),
    "grid": _Family("grid:8x8", 1, lambda r, c: (r * c, 2 * r * c - r - c), _grid),
    "petersen": _Family("petersen", 0, lambda: (10, 15), _petersen),
    "dodecahedron": _Family("dodecahedron", 0, lambda: (20, 30), _dodecahedron),
}
GENERATORS = tuple(family.example for family in _FAMILIES.values())


def is_generator(text: str) -> bool:
    return text.partition(":")[0].lower() in _FAMILIES


def generate(text: str) -> Network:
    kind, colon, rest = text.lower().partition(":")
    family = _FAMILIES[kind]
    words = re.split("[x×]", rest) if colon else []
    sizes = [int(word) for word in words if re.fullmatch(r" *[0-9]{1,30} *", word)]
    wanted = len(re.findall(r"\d+", family.example))
    if not len(sizes) == len(words) == wanted or min(sizes, default=0) < family.least:
        rule = f", with whole numbers of {family.least} or more" if wanted else ", with no size"
        raise InputError(f"The network is {text[:60]!r}; write it like {family.example}{rule}.")
    check_size(text, *family.size(*sizes))
    pairs, points = family.build(*sizes)
    # NetworkX lists links by their lower end, and within that in the order they were added.
    ordered = sorted(((min(pair), max(pair)) for pair in pairs), key=lambda pair: pair[0])
    return Network(
        tuple(Link(str(u), str(v)) for u, v in ordered),
        node_data=tuple(Node(str(i), position=point) for i, point in enumerate(points)),
        name=text,
    )
