"""The only code that decides a state's verdict, with a bounded cache of its decisions."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints, Words
from netavail.routing.reroute import cut_links, reroute
from netavail.routing.tables import (
    DELAY_EXCEEDED,
    DISCONNECTED,
    OK,
    OVERLOADED,
    TOLERANCE,
    Outcome,
    Rules,
    Scratch,
    Tables,
)
from netavail.runtime.jit import inline_kernel, kernel, kernel_part
from netavail.stats.streams import mix

_CACHE_SLOTS = 1 << 17
_CACHE_KEY_WORDS = 1 << 21


class Cache(NamedTuple):
    """Each state has one slot, and takes it over from whichever state held it before."""

    states: Words  # (slots, words): compared in full, so that a clash cannot give a wrong verdict
    outcomes: Floats  # (slots, 5): the verdict is stored plus 1, so that zeros mean empty


def new_cache(words: int) -> Cache:
    slots = min(_CACHE_SLOTS, 1 << (_CACHE_KEY_WORDS // words).bit_length() - 1)
    return Cache(np.zeros((slots, words), np.uint64), np.zeros((slots, len(Outcome._fields))))


@inline_kernel
def is_full(load: float, capacity: float) -> bool:
    return load >= capacity * (1 - TOLERANCE)


@kernel
def judge_state(tables: Tables, scratch: Scratch, state: Words, in_full: bool) -> Outcome:
    """Judge one state, and leave its loads in `scratch.loads`.

    Unless `in_full`, a disconnected state gets its verdict and nothing more.
    """
    graph, blocks, rules = tables
    cut_links(graph, scratch, state)
    is_cut, lost = reroute(graph, blocks, scratch, rules.needs_all, not in_full)
    if is_cut and not in_full:
        return Outcome(DISCONNECTED, np.nan, np.nan, -1, np.nan)
    verdict, delay, utilisation, busiest = _judge_loads(rules, scratch.loads, 1.0)
    if is_cut:
        verdict, delay = DISCONNECTED, np.nan
    return Outcome(verdict, delay, utilisation, busiest, lost)


@kernel
def judge_scaled(rules: Rules, loads: Floats, factors: Floats, verdicts: Ints) -> None:
    """The verdicts on connected states' (states, links, 2) loads, if all traffic were scaled."""
    for state in range(len(loads)):
        verdicts[state] = _judge_loads(rules, loads[state], factors[state])[0]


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


@inline_kernel
def flip(state: Words, component: int) -> None:
    """Take a component down if it is up, and up if it is down."""
    place = np.uint64(component)
    state[place >> np.uint64(6)] ^= np.uint64(1) << (place & np.uint64(63))


@inline_kernel
def is_down(state: Words, component: int) -> bool:
    place = np.uint64(component)
    return bool(state[place >> np.uint64(6)] >> (place & np.uint64(63)) & np.uint64(1))


@kernel_part
def _judge_loads(rules: Rules, loads: Floats, factor: float) -> tuple[int, float, float, int]:
    """The verdict, Kleinrock's mean delay, the highest utilisation, and the first link with it."""
    queued = transit = highest = leading = 0.0
    busiest = -1
    for link in range(len(loads)):
        both = loads[link, 0] + loads[link, 1]
        transit += both * rules.transit[link]
        for direction in range(2 if rules.duplex else 1):
            load = loads[link, direction] if rules.duplex else both
            capacity = rules.capacity[link, direction]
            queued += load / (capacity - factor * load)
            utilisation = factor * load / capacity
            highest = max(highest, utilisation)
            if utilisation > leading * (1 + TOLERANCE):
                busiest, leading = link, utilisation
    if is_full(highest, 1.0):
        return OVERLOADED, np.inf, highest, busiest
    delay = queued * rules.per_packet + transit
    return DELAY_EXCEEDED if delay > rules.t_max * (1 + TOLERANCE) else OK, delay, highest, busiest
