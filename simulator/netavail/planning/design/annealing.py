"""Simulated annealing over IGP weights, for the least peak utilisation or the least cost.

A move changes one weight, and every failure is routed again. The peak alone is flat under most
moves, so the search follows a high norm of all utilisations; and since a cost rises in steps, it
follows a blend of that with the cost in fractions of a member. The best is kept by the true figure.

How much worse a move may be is drawn before it is tried. The failures go worst first, so most moves
are refused after a few of them. Many moves make two paths tie, since that is how ECMP splits a
load, and a weight drawn blindly seldom does it.

A *direction* is 2 × hop, plus 1 from target to source. Weights are scaled as in `Graph`.
"""

import math
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.tolerance import TOLERANCE
from netavail.routing.shortest_paths.lanes import (
    WIDTH,
    add,
    below,
    least,
    load,
    only,
    spread,
    store,
)
from netavail.routing.shortest_paths.reroute import choose_next_hops, pass_traffic, spread_distances
from netavail.routing.shortest_paths.router import _admit, _seed_targets
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch
from netavail.runtime.jit import kernel, kernel_part
from netavail.stats.streams import trial_key, uniform

_FRACTIONS = 0.3  # their part in the blend
_HOPE = 0.97  # a move is refused if it would be even with the other failures at this share of now


class Prices(NamedTuple):
    """Enough to tell about what capacity costs. With no rows, the peak is the figure."""

    size: Floats  # (hops, offers): what one adds, times the limit; 0 where there is no offer
    price: Floats  # (hops, offers)
    spare: Floats  # (hops, offers): what must be there besides the intact load, once one is bought
    is_whole: Bools  # (hops,)
    floor: float  # what is spent in any case, or else a small price


class Landscape(NamedTuple):
    graph: Graph
    blocks: Blocks
    capacity: Floats  # (states, directions), times the limit. State 0 has no failure
    nodes: Bools  # (states, nodes)
    duplex: bool
    given: Floats  # (directions,): the weights now
    movable: Ints  # the directions that may change; with `both_ways`, the first of each hop
    is_movable: Bools  # (directions,)
    both_ways: bool
    most_changes: int
    unit: float  # a weight of 1
    highest: int  # in units
    latency: Floats  # (directions,)
    earliest: Floats  # as `Blocks.demand`: minus each pair's limit on latency. Or no rows
    prices: Prices


class Chain(NamedTuple):
    """One search, which `anneal` carries on."""

    weights: Floats  # (directions,)
    best: Floats  # (directions,)
    figures: Floats  # (2,): of `best`, and the score of `weights`


class Stretch(NamedTuple):
    """A part of a chain's course."""

    seed: int
    number: int  # no two stretches of a search share one
    routings: int  # how many states it may route
    temperature: float  # how much worse a move may well be, as a share
    squarings: int  # the norm's power is 2 to this
    scale: float  # on the utilisations, so that this power of them neither overflows nor vanishes


class Work(NamedTuple):
    trial: Floats  # (directions,)
    order: Ints  # (states,): the worst first
    parts: Floats  # (2, states): each one's part in the score, now and in the trial
    short: Floats  # (hops,): the most that each lacks; or for the peak, its utilisation
    intact: Floats  # (hops,): the same with no failure
    where: Ints  # (2, hops): the state and direction of that, as one number; now and in the trial
    hot: Floats  # (hops,): `short` for the present weights


def new_work(states: int, hops: int) -> Work:
    return Work(
        np.empty(2 * hops),
        np.arange(states),
        np.zeros((2, states)),
        np.zeros(hops),
        np.zeros(hops),
        np.zeros((2, hops), np.int64),
        np.zeros(hops),
    )


@kernel
def anneal(land: Landscape, stretch: Stretch, chain: Chain, scratch: Scratch, work: Work) -> None:
    """Carry `chain` on. With no routings allowed, this only judges its weights."""
    key, trial = trial_key(stretch.seed, stretch.number), work.trial
    is_peak = len(land.prices.size) == 0
    power = 2.0**stretch.squarings if is_peak else 1.0
    score, spent, move = np.inf, 0, 0
    while move == 0 or spent < stretch.routings:
        stream, allowed = np.uint64(move), np.inf
        for direction in range(len(trial)):
            trial[direction] = chain.weights[direction]
        move += 1
        if move > 1:
            spent += 1
            if not _propose(land, scratch, work, key, stream):
                continue
            allowed = score * uniform(key, stream, 0) ** (-stretch.temperature * power)
        found, figure, routed = _judge(land, scratch, work, stretch, allowed)
        spent += routed - 1
        if found > allowed or _is_late(land, scratch, trial):
            if move == 1:
                return
            continue
        score = found
        _accept(chain, work)
        gain = chain.figures[0] - figure
        is_tie = abs(gain) <= TOLERANCE * figure
        if _changes(land, trial) < _changes(land, chain.best) if is_tie else gain > 0:
            chain.figures[0] = figure
            for direction in range(len(trial)):
                chain.best[direction] = trial[direction]
    chain.figures[1] = score ** (1 / power)


@kernel_part
def _accept(chain: Chain, work: Work) -> None:
    for direction in range(len(work.trial)):
        chain.weights[direction] = work.trial[direction]
    for hop in range(len(work.hot)):
        work.hot[hop], work.where[0, hop] = work.short[hop], work.where[1, hop]
    for state in range(len(work.order)):
        work.parts[0, state] = work.parts[1, state]
    for place in range(1, len(work.order)):  # by insertion, since the order hardly changes
        state, at = work.order[place], place
        while at > 0 and work.parts[0, work.order[at - 1]] < work.parts[0, state]:
            work.order[at] = work.order[at - 1]
            at -= 1
        work.order[at] = state


@kernel_part
def _changes(land: Landscape, weights: Floats) -> int:
    count = 0
    for direction in land.movable:
        count += _is_changed(land, weights, direction)
    return count


@kernel_part
def _is_changed(land: Landscape, weights: Floats, direction: int) -> bool:
    other = direction ^ 1 if land.both_ways else direction
    return bool(weights[direction] != land.given[direction] or weights[other] != land.given[other])


@kernel_part
def _undo_one(land: Landscape, weights: Floats, kept: int, chance: float) -> int:
    """Put a changed weight other than `kept` back, and return its direction; or −1."""
    others = _changes(land, weights) - (kept >= 0 and _is_changed(land, weights, kept))
    left = int(chance * others)
    for direction in land.movable:
        if direction != kept and _is_changed(land, weights, direction):
            left -= 1
            if left < 0:
                weights[direction] = land.given[direction]
                if land.both_ways:
                    weights[direction ^ 1] = land.given[direction ^ 1]
                return int(direction)
    return -1


@kernel_part
def _propose(
    land: Landscape, scratch: Scratch, work: Work, key: np.uint64, stream: np.uint64
) -> bool:
    """Make one move in `work.trial`, and say whether it changed anything."""
    graph, trial = land.graph, work.trial
    pick, kind, size = uniform(key, stream, 1), uniform(key, stream, 2), uniform(key, stream, 3)
    state, direction = divmod(_hot_spot(land, work, uniform(key, stream, 4)), len(trial))
    chance = uniform(key, stream, 5)
    if pick < 0.2:  # beside the hot spot: an arc out of one of its ends
        arc = graph.link_arcs[direction >> 1, int(pick < 0.05) ^ (direction & 1) ^ 1]
        node = graph.head[arc]
        first, end = np.int64(graph.first_arc[node]), np.int64(graph.first_arc[node + 1])
        direction = int(np.int64(graph.direction[first + int(chance * (end - first))]))
    elif pick < 0.4 and land.most_changes < len(land.movable):
        was = _undo_one(land, trial, -1, chance)
        if was >= 0 and kind > 0.9:
            return True
        direction = was if was >= 0 else direction
    elif pick < 0.88:
        direction = land.movable[int(chance * len(land.movable))]
    if not land.is_movable[direction]:
        return False
    old = trial[direction] / land.unit
    if kind < 0.4:
        value = _tying(land, scratch, trial, state, direction, size) + int(kind < 0.15) * (
            1 if kind < 0.1 else -1
        )
    elif kind < 0.7:
        value = old + (2 * size - 1) * max(3.0, old / 2)
    else:
        value = 0.5 + size * land.highest
    value = min(max(np.rint(value), 1.0), float(land.highest)) * land.unit
    if value == trial[direction] and pick >= 0.4:
        return False
    trial[direction] = value
    if land.both_ways:
        trial[direction ^ 1] = value
        direction &= ~1
    if _changes(land, trial) > land.most_changes:
        _undo_one(land, trial, direction, uniform(key, stream, 6))
    return True


@kernel_part
def _hot_spot(land: Landscape, work: Work, chance: float) -> int:
    """The state and direction of the peak; or for a cost, of any hop that lacks capacity."""
    hottest, short = 0, 0
    for hop in range(len(work.hot)):
        hottest = hop if work.hot[hop] > work.hot[hottest] else hottest
        short += work.hot[hop] > 0
    if len(land.prices.size):
        left = int(chance * short)
        for hop in range(len(work.hot)):
            left -= work.hot[hop] > 0
            if left < 0:
                return int(work.where[0, hop])
    return int(work.where[0, hottest])


@kernel_part
def _tying(
    land: Landscape, scratch: Scratch, weights: Floats, state: int, direction: int, chance: float
) -> float:
    """The weight, in units, at which a direction ties with the best other way to some target."""
    graph, blocks = land.graph, land.blocks
    targets = 0
    for end in range(len(blocks.lane)):
        targets += blocks.lane[end] >= 0
    left, place = int(chance * targets), 0
    for end in range(len(blocks.lane)):
        if blocks.lane[end] >= 0 and left >= 0:
            left, place = left - 1, blocks.lane[end]
    block, lane = divmod(place, WIDTH)
    _set_weights(land, scratch, weights, state)
    _find_distances(land, scratch, state, block)
    own = graph.link_arcs[direction >> 1, direction & 1]
    tail, other = graph.head[graph.twin[own]], np.inf
    for arc in range(graph.first_arc[tail], graph.first_arc[tail + 1]):
        if arc != own:
            other = min(other, scratch.weight[arc] + scratch.distance[graph.head[arc], lane])
    tie = (other - scratch.distance[graph.head[own], lane]) / land.unit
    return float(tie if 0 < tie < np.inf else 1 + chance * land.highest)


@kernel_part
def _set_weights(land: Landscape, scratch: Scratch, weights: Floats, state: int) -> None:
    for arc in range(len(scratch.weight)):
        direction = land.graph.direction[arc]
        is_up = land.capacity[state, direction] > 0
        scratch.weight[arc], scratch.load[arc] = weights[direction] if is_up else np.inf, 0.0


@kernel_part
def _find_distances(land: Landscape, scratch: Scratch, state: int, block: int) -> None:
    _seed_targets(land.graph, land.blocks, scratch, block, land.nodes[state])
    spread_distances(land.graph, land.blocks, scratch, block)


@kernel_part
def _judge(
    land: Landscape, scratch: Scratch, work: Work, stretch: Stretch, allowed: float
) -> tuple[float, float, int]:
    """The score and the figure of `work.trial`, and how many states it took.

    The score is infinite as soon as it is clear that it will be over `allowed`.
    """
    graph, blocks, is_peak = land.graph, land.blocks, len(land.prices.size) == 0
    ends, hops, states = len(blocks.lane), len(work.short), len(work.order)
    score = figure = rest = 0.0
    for state in range(states):
        rest += work.parts[0, state]
    for hop in range(hops):
        work.short[hop] = work.intact[hop] = -np.inf
    for turn in range(states):
        state = work.order[turn]
        _set_weights(land, scratch, work.trial, state)
        for block in range(len(blocks.order)):
            _find_distances(land, scratch, state, block)
            choose_next_hops(graph, scratch)
            for end in range(ends):
                _admit(graph, scratch, end, load(blocks.demand, block * ends + end))
            pass_traffic(graph, blocks, scratch, block)
        part = 0.0
        for arc in range(2 * hops):
            direction = int(np.int64(graph.direction[arc]))
            hop, capacity = direction >> 1, land.capacity[state, direction]
            if capacity == 0:
                continue
            carried = scratch.load[arc] + (0.0 if land.duplex else scratch.load[graph.twin[arc]])
            value = carried / capacity if is_peak else carried - capacity
            if value > work.short[hop]:
                work.short[hop], work.where[1, hop] = value, state * 2 * hops + direction
            if is_peak:
                figure, value = max(figure, value), value * stretch.scale
                for _ in range(stretch.squarings):
                    value *= value
                part += value
            elif state == 0:
                work.intact[hop] = max(work.intact[hop], value)
        work.parts[1, state] = part
        if is_peak:
            score, rest = score + part, rest - work.parts[0, state]
        else:
            figure, score = _cost(land.prices, work)
        if score + (_HOPE * rest if is_peak and turn < states - 1 else 0.0) > allowed:
            return np.inf, figure, turn + 1
    if not is_peak:
        for hop in range(hops):
            work.parts[1, work.where[1, hop] // (2 * hops)] += work.short[hop] > 0
    return score, figure, states


@kernel_part
def _cost(prices: Prices, work: Work) -> tuple[float, float]:
    """What the shortfalls so far cost, each in members of one size; and the blend."""
    whole = fractions = prices.floor
    for hop in range(len(work.short)):
        if work.short[hop] > 0:
            lowest = smooth = np.inf
            for offer in range(prices.size.shape[1]):
                size, price = prices.size[hop, offer], prices.price[hop, offer]
                if size > 0:
                    count = max(work.short[hop], work.intact[hop] + prices.spare[hop, offer]) / size
                    count = math.ceil(count - TOLERANCE) if prices.is_whole[hop] else count
                    lowest = min(lowest, count * price)
                    smooth = min(smooth, work.short[hop] / size * price)
            whole, fractions = whole + lowest, fractions + smooth
    return whole, (1 - _FRACTIONS) * whole + _FRACTIONS * fractions


@kernel_part
def _is_late(land: Landscape, scratch: Scratch, weights: Floats) -> bool:
    """Whether, with no failure, the slowest path of any pair is over its limit."""
    graph, blocks, lead = land.graph, land.blocks, scratch.sent  # minus the latency from each node
    ends = len(blocks.lane)
    if len(land.earliest) == 0:
        return False
    _set_weights(land, scratch, weights, 0)
    for block in range(len(blocks.order)):
        _find_distances(land, scratch, 0, block)
        choose_next_hops(graph, scratch)
        for node in range(len(lead)):
            store(lead, node, spread(0.0))
        has_news = True
        while has_news:
            has_news = False
            for node in blocks.order[block]:
                for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                    delay = spread(-land.latency[graph.direction[arc]])
                    onward = only(add(load(lead, graph.head[arc]), delay), scratch.serves[arc])
                    has_news |= below(onward, load(lead, node)) != 0
                    store(lead, node, least(onward, load(lead, node)))
        for end in range(ends):
            for entry in range(graph.first_node[end], graph.first_node[end + 1]):
                if below(
                    load(lead, graph.end_nodes[entry]), load(land.earliest, block * ends + end)
                ):
                    return True
    return False
