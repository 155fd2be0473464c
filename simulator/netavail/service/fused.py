"""The fast path: shortest paths and the verdict in one kernel, with a bounded cache.

A measure's own kernel can call `judge_cached` on `FusedJudge.arrays`, and never return to Python.
Each such kernel has a twin that uses only the methods of `Judge`, and tests hold the two equal.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Indices, Ints, Words
from netavail.model.demand_table import DemandTable
from netavail.routing.router import Flows, Pairs, Router
from netavail.routing.shortest_paths.lanes import WIDTH
from netavail.routing.shortest_paths.reroute import choose_next_hops, find_distances, reroute
from netavail.routing.shortest_paths.router import ShortestPaths
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros
from netavail.runtime.per_thread import PerThread
from netavail.service.judge import Judge
from netavail.service.outcome import DISCONNECTED, Outcome, Outcomes, new_outcomes
from netavail.service.verdict import Rules, is_full, judge_loads
from netavail.states.casualties import Casualties
from netavail.stats.streams import mix

_LEAST_NODES_TO_MEND = 150
_LINKS_A_FAILURE = 50  # with more down than one in so many, routing afresh is faster
_LOADS_A_CALL = 1 << 19
_NANOSECONDS_A_CALL = 10**8  # short calls let Ctrl-C through
_CACHE_SLOTS = 1 << 17
_CACHE_KEY_WORDS = 1 << 21


class Tables(NamedTuple):
    """All that the kernel reads. Threads share it."""

    casualties: Casualties
    graph: Graph
    blocks: Blocks
    rules: Rules


class Cache(NamedTuple):
    """Each state has one slot, and takes it over from whichever state held it before."""

    states: Words  # (slots, words): compared in full, so that a clash cannot give a wrong verdict
    outcomes: Floats  # (slots, 5): the verdict is stored plus 1, so that zeros mean empty


class FusedJudge(Judge):
    """A judge of plain shortest paths."""

    router: ShortestPaths

    @property
    def arrays(self) -> tuple[Tables, Scratch, Cache]:
        """The first arguments of `judge_cached`, for this thread."""
        return self._tables, self.router.scratch.get(), self._cache.get()

    def one(self, state: Words, *, in_full: bool = False) -> Outcome:
        return Outcome(*_judge_one(*self.arrays, state, in_full))

    @property
    def mends_batches(self) -> bool:
        """Whether `many` is much faster for a batch than `judge_cached` is for its states."""
        return int(self.router.blocks.order.shape[1]) >= _LEAST_NODES_TO_MEND

    def many(self, states: Words, *, in_full: bool = True, with_loads: bool = False) -> Outcomes:
        if not self.mends_batches:
            return super().many(states, in_full=in_full, with_loads=with_loads)
        found = new_outcomes(len(states), self.links, with_loads=with_loads)
        step = max(1, _LOADS_A_CALL // self.links)
        for first in range(0, len(states), step):
            part = slice(first, first + step)
            self._mend(states[part], in_full, found.rows(part))
        return found

    def cached(self, states: Words, *, in_full: bool = False) -> Outcomes:
        if self.mends_batches:
            return super().cached(states, in_full=in_full)
        found, states = new_outcomes(len(states)), np.ascontiguousarray(states)
        step = max(1, _NANOSECONDS_A_CALL // self.effort)
        for first in range(0, len(states), step):
            part = slice(first, first + step)
            _judge_many(*self.arrays, states[part], in_full, found.rows(part))
        return found

    def unserved(self, states: Words, pairs: Pairs) -> Bools:
        full = is_full(self.rules.utilisation(self.many(states, with_loads=True).loads))
        if not full.any():  # then it is enough to know who is joined to whom
            parts = np.tile(np.arange(self.casualties.nodes, dtype=np.uint32), (len(states), 1))
            is_up = np.ascontiguousarray(self.casualties.survivors(states | self.failed)[0])
            _find_parts(self.casualties.ends, is_up, parts)
            return np.not_equal(parts[:, pairs.source], parts[:, pairs.target])
        blocks = self.router.blocks
        full = np.ascontiguousarray(full.reshape(len(states), -1)[:, self.router.graph.direction])
        masks = np.empty((len(states), len(blocks.demand)), np.uint32)
        _strand(self._tables, self.router.scratch.get(), np.ascontiguousarray(states), full, masks)
        block, lane = np.divmod(blocks.lane[pairs.target], WIDTH)
        row = block * blocks.order.shape[1] + pairs.source
        return (masks[:, row] & (1 << lane).astype(np.uint32)).astype(np.bool_)

    @cached_property
    def _tables(self) -> Tables:
        graph = self.router.graph
        if self.failed.any():
            is_up = self.casualties.survivors(self.failed[None])[0][0, graph.direction >> 1]
            graph = graph._replace(weight=np.where(is_up, graph.weight, np.inf))
        return Tables(self.casualties, graph, self.router.blocks, self.rules)

    def _forget(self) -> None:
        super()._forget()
        self._cache = PerThread(_new_cache, self.words)

    def _mend(self, states: Words, in_full: bool, found: Outcomes) -> None:
        """States with little down by mending the intact routes, and the others afresh.

        The two ways round differently, so a state's way must not depend on the rest of its batch.
        """
        is_down = ~self.casualties.survivors(states)[0]
        down = is_down.sum(axis=1)
        is_near = (down > 0) & (down <= 1 + self.links // _LINKS_A_FAILURE)
        far, near = np.flatnonzero(~is_near), np.flatnonzero(is_near)
        is_split = np.zeros(len(states), np.bool_)
        if len(near):
            from netavail.routing.shortest_paths.incremental import mend

            graph, blocks = self._tables.graph, self.router.blocks
            mended = mend(graph, blocks, self.router.scratch.get(), is_down[near])
            is_split[near] = mended.is_split & self.rules.needs_all
            self._record(Flows(mended.loads, mended.lost, None), near, is_split, in_full, found)
        afresh = super().many(states[far], in_full=in_full, with_loads=bool(len(found.loads)))
        for column, values in zip(found, afresh, strict=True):
            if len(values):
                column[far] = values

    def _judge(self, states: Words, in_full: bool, found: Outcomes) -> None:
        none = Cache(np.zeros((1, self.words), np.uint64), np.zeros((1, len(Outcome._fields))))
        _judge_many(self._tables, self.router.scratch.get(), none, states, in_full, found)


def new_judge(
    casualties: Casualties,
    router: Router,
    rules: Rules,
    demands: DemandTable | None = None,
    latencies: Floats | None = None,
) -> Judge:
    """The fastest judge that there is for this router."""
    kind = FusedJudge if isinstance(router, ShortestPaths) and not router.has_sites else Judge
    return kind(casualties, router, rules, demands, latencies)


def _new_cache(words: int) -> Cache:
    slots = min(_CACHE_SLOTS, 1 << (_CACHE_KEY_WORDS // words).bit_length() - 1)
    return Cache(np.zeros((slots, words), np.uint64), np.zeros((slots, len(Outcome._fields))))


@kernel_part
def judge_state(tables: Tables, scratch: Scratch, state: Words, in_full: bool) -> Outcome:
    """Judge one state, and leave its loads in `scratch.loads`.

    Unless `in_full`, a disconnected state gets its verdict and nothing more.
    """
    casualties, graph, blocks, rules = tables
    _cut_links(casualties, graph, scratch, state)
    is_cut, lost = reroute(graph, blocks, scratch, rules.needs_all, not in_full)
    if is_cut and not in_full:
        return Outcome(DISCONNECTED, np.nan, np.nan, -1, np.nan)
    verdict, delay, utilisation, busiest = judge_loads(rules, scratch.loads, 1.0)
    if is_cut:
        verdict, delay = DISCONNECTED, np.nan
    return Outcome(verdict, delay, utilisation, busiest, lost)


@kernel_part
def judge_cached(
    tables: Tables, scratch: Scratch, cache: Cache, state: Words, in_full: bool
) -> Outcome:
    """As `judge_state`, but `scratch.loads` is left stale when the cache has the answer."""
    digest = np.uint64(0)
    for word in range(len(state)):
        digest = mix(digest + state[word])
    slot = digest & np.uint64(len(cache.states) - 1)
    kept = cache.outcomes
    is_hit = kept[slot, 0] > 0 and not (in_full and np.isnan(kept[slot, 4]))
    for word in range(len(state)):
        is_hit &= cache.states[slot, word] == state[word]
    if not is_hit:
        outcome = judge_state(tables, scratch, state, in_full)
        for word in range(len(state)):
            cache.states[slot, word] = state[word]
        kept[slot, 0], kept[slot, 1] = outcome.verdict + 1, outcome.delay
        kept[slot, 2], kept[slot, 3] = outcome.utilisation, outcome.busiest
        kept[slot, 4] = outcome.lost
    verdict = int(kept[slot, 0]) - 1
    if verdict == DISCONNECTED and not in_full:  # the same answer, whoever filled the slot
        return Outcome(verdict, np.nan, np.nan, -1, np.nan)
    return Outcome(verdict, kept[slot, 1], kept[slot, 2], int(kept[slot, 3]), kept[slot, 4])


@kernel_part
def _cut_links(casualties: Casualties, graph: Graph, scratch: Scratch, state: Words) -> None:
    """Set `scratch.weight` for a state."""
    for arc in range(len(graph.weight)):
        scratch.weight[arc] = graph.weight[arc]
    for word in range(len(state)):
        bits = state[word]
        while bits:
            component = 64 * word + np.int64(trailing_zeros(bits))
            bits &= bits - np.uint64(1)
            for entry in range(casualties.first[component], casualties.first[component + 1]):
                link = casualties.taken[entry]
                if link < len(graph.link_arcs):  # the others are nodes
                    scratch.weight[graph.link_arcs[link, 0]] = np.inf
                    scratch.weight[graph.link_arcs[link, 1]] = np.inf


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
    tables: Tables, scratch: Scratch, cache: Cache, states: Words, in_full: bool, found: Outcomes
) -> None:
    """A cache of one slot is emptied for each state, so that its loads are always at hand."""
    for row in range(len(states)):
        if len(cache.states) == 1:
            cache.outcomes[0, 0] = 0
        outcome = judge_cached(tables, scratch, cache, states[row], in_full)
        found.verdict[row], found.delay[row] = outcome.verdict, outcome.delay
        found.utilisation[row], found.busiest[row] = outcome.utilisation, outcome.busiest
        found.lost[row] = outcome.lost
        if len(found.loads):
            for link in range(len(scratch.loads)):
                found.loads[row, link, 0] = scratch.loads[link, 0]
                found.loads[row, link, 1] = scratch.loads[link, 1]


@kernel
def _find_parts(ends: Ints, is_up: Bools, parts: Indices) -> None:
    """In (states, nodes) numbers, give each node the lowest among those that it is joined to."""
    for row in range(len(parts)):
        is_spreading = True
        while is_spreading:
            is_spreading = False
            for link in range(len(ends)):
                first, second = parts[row, ends[link, 0]], parts[row, ends[link, 1]]
                if first != second and is_up[row, link]:
                    lowest = first if first < second else second
                    parts[row, ends[link, 0]] = parts[row, ends[link, 1]] = lowest
                    is_spreading = True


@kernel
def _strand(tables: Tables, scratch: Scratch, states: Words, full: Bools, masks: Indices) -> None:
    """For each state, block and node, mask the targets that it has no clear route to.

    `full` is (states, arcs), and `masks` is (states, blocks × nodes).
    """
    casualties, graph, blocks, _ = tables
    nodes = blocks.order.shape[1]
    for row in range(len(states)):
        _cut_links(casualties, graph, scratch, states[row])
        for block in range(len(blocks.order)):
            find_distances(graph, blocks, scratch, block)
            choose_next_hops(graph, scratch)
            _strand_upstream(graph, scratch, full[row])
            for node in range(nodes):
                masks[row, block * nodes + node] = scratch.stranded[node]


@kernel_part
def _strand_upstream(graph: Graph, scratch: Scratch, is_arc_full: Bools) -> None:
    """Count as stranded, too, each node that sends any share over a full arc."""
    stranded, is_spreading = scratch.stranded, True
    while is_spreading:
        is_spreading = False
        for node in range(len(stranded)):
            before = stranded[node]
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                onward = scratch.serves[arc] if is_arc_full[arc] else stranded[graph.head[arc]]
                stranded[node] |= scratch.serves[arc] & onward
            is_spreading |= stranded[node] != before
