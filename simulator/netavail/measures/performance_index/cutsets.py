"""The method of Shin, Lee and Koh, "An Algorithm for Performance Index of Telecommunications
Network", which follows Rushdi (IEEE Transactions on Reliability 37, 1988).

The minimal paths are made into disjoint products. Within each product the capacity is that of the
smallest minimal cutset, found by branching on what the product leaves undecided (the paper's SUB).

The paper's variables are links. Ours are risks, so that nodes and groups can fail: a link counts
once all its risks are up. Sets of risks are the bits of Python integers.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeVar

import numpy as np

from netavail.measures.performance_index.levels import Levels
from netavail.measures.performance_index.minimal import members, minimal_cutsets, minimal_paths
from netavail.measures.performance_index.problem import Problem, Report
from netavail.model.arrays import Ints
from netavail.model.errors import LimitError

_MOST_LINKS = 300
_MOST_CYCLES = 18
_MOST_SETS = 2_000  # of paths, and of cutsets
_MOST_PAIRS = 500_000  # paths times cutsets, which the branches grow with
_MOST_BRANCHES = 1_000_000
_WAY_OUT = "Use `method='decomposition'`, or auto."

_Item = TypeVar("_Item")


class Product(NamedTuple):
    """The states in which these risks are up and those are down."""

    up: int
    down: int


@dataclass(frozen=True, eq=False)
class CutsetSolution:
    """The distribution, and the links of each minimal cutset and path, the shortest first."""

    levels: Levels
    cutsets: list[tuple[int, ...]]
    paths: list[tuple[int, ...]]


def solve_by_cutsets(problem: Problem, memory: float, report: Report) -> CutsetSolution:
    links = len(problem.pipes)
    _check_size(problem)
    paths = sorted(_all(minimal_paths(problem), "paths"), key=lambda path: (len(path), path))
    cutsets = sorted(_all(minimal_cutsets(problem), "cutsets"), key=lambda cut: (len(cut), [*cut]))
    if len(paths) * len(cutsets) > _MOST_PAIRS:
        raise LimitError(
            f"There are {len(paths):,} minimal paths and {len(cutsets):,} minimal cutsets; the "
            f"cutsets method takes a product of at most {_MOST_PAIRS:,}. {_WAY_OUT}"
        )
    needed = 16 * len(cutsets) * links + 32 * len(cutsets) * len(problem.up)
    if needed > memory:
        raise LimitError(
            f"memory_limit is {memory:,.0f} bytes, and the cutsets method needs {needed:,}. "
            "Raise it, or use `method='decomposition'`."
        )
    tree = _Branching(problem, cutsets)
    risky_paths = [tree.risks_on(path) for path in paths]
    for done, product in enumerate(disjoint_products(risky_paths), 1):
        tree.add(product)
        report("Summing disjoint products", done, None)
    # The chance of no path is summed too, since 1 − the rest would lose its digits.
    for product in _without(Product(0, 0), risky_paths):
        tree.add_cut_off(product)
    return CutsetSolution(tree.levels(), [tuple(cut) for cut in cutsets], paths)


def disjoint_products(paths: list[int]) -> Iterator[Product]:
    """For each path, the states in which it is the first that is up: the paper's appendix."""
    for position, path in enumerate(paths):
        yield from _without(Product(path, 0), paths[:position])


def _without(product: Product, paths: list[int]) -> Iterator[Product]:
    """Split a product into disjoint ones that hold just its states with none of these paths up."""
    waiting = [(product, paths)]
    while waiting:
        (up, down), paths = waiting.pop()
        paths = [path for path in paths if not path & down]
        if not paths:
            yield Product(up, down)
            continue
        for risk in members(min((path & ~up for path in paths), key=int.bit_count)):
            waiting.append((Product(up, down | 1 << risk), paths))
            up |= 1 << risk


def _check_size(problem: Problem) -> None:
    """The branches double with each independent cycle, and never outnumber the states."""
    links = len(problem.pipes)
    cycles = links - len({end for pipe in problem.pipes for end in pipe[:2]}) + 1
    if links > _MOST_LINKS or min(cycles, len(problem.up)) > _MOST_CYCLES:
        raise LimitError(
            f"{links:,} links, in {cycles:,} independent cycles, lie between source and target; "
            f"the cutsets method takes at most {_MOST_LINKS} in {_MOST_CYCLES}. {_WAY_OUT}"
        )


def _all(found: Iterator[_Item], noun: str) -> list[_Item]:
    items = list(islice(found, _MOST_SETS + 1))
    if len(items) > _MOST_SETS:
        raise LimitError(
            f"There are more than {_MOST_SETS:,} minimal {noun} between source and target, too "
            f"many for the cutsets method. {_WAY_OUT}"
        )
    return items


class _Branching:
    """Adds up the distribution of the smallest cutset's capacity, a product at a time."""

    def __init__(self, problem: Problem, cutsets: list[dict[int, int]]) -> None:
        self._up, self._down = problem.up.tolist(), problem.down.tolist()
        self._risks = [sum(1 << risk for risk in pipe.risks) for pipe in problem.pipes]
        self._vectors: Ints = np.array(
            [[cut.get(link, 0) for link in range(len(self._risks))] for cut in cutsets], np.int64
        )
        self._found: dict[int, float] = defaultdict(float)
        self._branches = 0

    def risks_on(self, links: tuple[int, ...]) -> int:
        bits = 0
        for link in links:
            bits |= self._risks[link]
        return bits

    def add(self, product: Product) -> None:
        waiting = [(product, self._chance(product), np.arange(len(self._vectors)))]
        while waiting:
            self._count_branch()
            (up, down), chance, rows = waiting.pop()
            vectors = self._vectors[rows]
            is_sure = np.array([not risks & ~up for risks in self._risks])
            is_possible = np.array([not risks & down for risks in self._risks])
            least, most = vectors @ is_sure, vectors @ is_possible
            # The paper also stops when one cutset is left (its step 6). That is right only if
            # the cutset has no undecided link, so the test here is that the two bounds meet.
            if least.min() == most.min():
                self._found[int(most.min())] += chance
                continue
            matters = least < most.min()
            matters[most.argmin()] = True
            link = (vectors[least.argmin()] * (is_possible & ~is_sure)).argmax()
            risk = next(members(self._risks[link] & ~up))
            waiting.append((Product(up | 1 << risk, down), chance * self._up[risk], rows[matters]))
            waiting.append(
                (Product(up, down | 1 << risk), chance * self._down[risk], rows[matters])
            )

    def add_cut_off(self, product: Product) -> None:
        self._count_branch()
        self._found[0] += self._chance(product)

    def levels(self) -> Levels:
        levels = Levels(int(self._vectors.sum(axis=1).min()))
        levels.add(np.array(list(self._found), np.int64), np.array(list(self._found.values())))
        return levels

    def _chance(self, product: Product) -> float:
        chance = 1.0
        for bits, chances in zip(product, (self._up, self._down), strict=True):
            for risk in members(bits):
                chance *= chances[risk]
        return chance

    def _count_branch(self) -> None:
        self._branches += 1
        if self._branches > _MOST_BRANCHES:
            raise LimitError(
                f"The cutsets method passed its limit of {_MOST_BRANCHES:,} branches. {_WAY_OUT}"
            )
