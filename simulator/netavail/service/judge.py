"""The judge as an object: shared tables, and working memory for each thread."""

import threading
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.routing.blocks import matrix_of
from netavail.routing.tables import Outcome, Scratch, Tables, new_scratch
from netavail.runtime.jit import kernel
from netavail.service.verdict import Cache, judge_cached, judge_state, new_cache


class Judgements(NamedTuple):
    """The fields of `Outcome`, with a row a state. `loads` is (states, links, 2), or empty."""

    verdict: Ints
    delay: Floats
    utilisation: Floats
    busiest: Ints
    lost: Floats
    loads: Floats


class Judge:
    """Safe on threads, and picklable. Kernels take `tables`, `scratch` and `cache`."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.components = len(tables.graph.first_casualty) - 1
        self.words = self.components // 64 + 1
        self.traffic = float(tables.blocks.demand.sum())
        self._local = threading.local()

    def __reduce__(self) -> tuple[Any, ...]:
        return Judge, (self.tables,)

    @property
    def scratch(self) -> Scratch:
        if not hasattr(self._local, "scratch"):
            self._local.scratch = new_scratch(self.tables.graph)
        scratch: Scratch = self._local.scratch
        return scratch

    @property
    def cache(self) -> Cache:
        if not hasattr(self._local, "cache"):
            self._local.cache = new_cache(self.words)
        cache: Cache = self._local.cache
        return cache

    @property
    def effort(self) -> int:
        """A rough cost of one state, in nanoseconds, for sizing batches."""
        blocks, nodes = map(int, self.tables.blocks.order.shape)
        return 200 + blocks * (nodes + len(self.tables.graph.head)) * (20 + 4 * nodes.bit_length())

    def traffic_matrix(self) -> Floats:
        return matrix_of(self.tables.blocks)

    def state(self, down: Iterable[int] = ()) -> Words:
        """The state in which these components are down."""
        bits = sum(1 << int(component) for component in set(down))
        return np.frombuffer(bytearray(bits.to_bytes(8 * self.words, "little")), np.uint64)

    def states(self, down: Bools) -> Words:
        """Pack a mask of (states, components). Components past its width are up."""
        packed = np.zeros((len(down), 8 * self.words), np.uint8)
        bits = np.packbits(down, axis=1, bitorder="little")
        packed[:, : bits.shape[1]] = bits
        return packed.view(np.uint64)

    def one(self, state: Words, *, in_full: bool = False) -> Outcome:
        """Judge a state, through the cache."""
        return Outcome(*_judge_one(self.tables, self.scratch, self.cache, state, in_full))

    def many(self, states: Words, *, in_full: bool = True, with_loads: bool = False) -> Judgements:
        """Judge (states, words), with no cache. Loads need `in_full`."""
        count, links = len(states), len(self.tables.graph.link_arcs)
        found = Judgements(
            verdict=np.empty(count, np.int64),
            delay=np.empty(count),
            utilisation=np.empty(count),
            busiest=np.empty(count, np.int64),
            lost=np.empty(count),
            loads=np.empty((count if with_loads else 0, links, 2)),
        )
        states = np.ascontiguousarray(states)
        step = max(1, 10**8 // self.effort)  # short calls let Ctrl-C through
        for first in range(0, count, step):
            part = Judgements(*(column[first : first + step] for column in found))  # type: ignore[arg-type]
            _judge_many(self.tables, self.scratch, states[first : first + step], in_full, part)
        return found


@kernel
def _judge_one(
    tables: Tables, scratch: Scratch, cache: Cache, state: Words, in_full: bool
) -> tuple[int, float, float, int, float]:
    # A plain tuple: building a named one runs Python code, where Ctrl-C becomes a SystemError.
    verdict, delay, utilisation, busiest, lost = judge_cached(
        tables, scratch, cache, state, in_full
    )
    return verdict, delay, utilisation, busiest, lost


@kernel
def _judge_many(
    tables: Tables, scratch: Scratch, states: Words, in_full: bool, found: Judgements
) -> None:
    for row in range(len(states)):
        outcome = judge_state(tables, scratch, states[row], in_full)
        found.verdict[row], found.delay[row] = outcome.verdict, outcome.delay
        found.utilisation[row], found.busiest[row] = outcome.utilisation, outcome.busiest
        found.lost[row] = outcome.lost
        if len(found.loads):
            for link in range(len(scratch.loads)):
                found.loads[row, link, 0] = scratch.loads[link, 0]
                found.loads[row, link, 1] = scratch.loads[link, 1]
