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
    new_rows,
    only,
    spread,
    store,
)
from netavail.routing.shortest_paths.reroute import choose_next_hops, pass_traffic, spread_distances
from netavail.routing.shortest_paths.router import admit, seed_targets
from netavail.routing.shortest_paths.tables import Blocks, Graph, Scratch
from netavail.runtime.jit import kernel, kernel_part
from netavail.stats.streams import trial_key, uniform

_FRACTIONS = 0.3  # their part in the blend
_HOPE = 0.9  # a move is refused if it would be even with the other failures at this share of now
# Which weight moves, as running totals of chances: one beside the hot spot, one that has been
# changed, any at all, or else the hot spot's own.
_BESIDE, _REVISED, _ANYWHERE = 0.2, 0.4, 0.88
# Where to, likewise: a tie, a value nearby, or else any. Past _KEPT, a changed one is put back.
_TYING, _NEARBY, _KEPT = 0.4, 0.7, 0.8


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
    targets: Ints  # the places in `blocks.targets` that hold one
    given: Floats  # (directions,): the weights now
    movable: Ints  # the directions that may change; with `both_ways`, the first of each hop
    is_movable: Bools  # (directions,)
    both_ways: bool
    most_changes: int
    unit: float  # a weight of 1
    usual: int  # in units: most weights that are drawn go up to this
    highest: int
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
    seen: Ints  # (2,): a state whose distances are kept, now and in the trial
    distances: Floats  # (blocks × nodes, lanes): its distances now
    trial_distances: Floats
    draws: Floats  # the random numbers of one move


def new_work(land: Landscape) -> Work:
    states, hops = len(land.nodes), len(land.given) // 2
    return Work(
        np.empty(2 * hops),
        np.arange(states),
        np.zeros((2, states)),
        np.zeros(hops),
        np.zeros(hops),
        np.zeros((2, hops), np.int64),
        np.zeros(hops),
        np.zeros(2, np.int64),
        new_rows(land.blocks.order.size),
        new_rows(land.blocks.order.size),
        np.zeros(7),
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
            if not _propose(land, work, key, stream):
                continue
            allowed = score * uniform(key, stream, 0) ** (-stretch.temperature * power)
        found, figure, routed = _judge(land, scratch, work, stretch, allowed)
        spent += routed - 1
        if found > allowed or found == np.inf:
            if move == 1:
                return
            continue
        score = found
        _accept(chain, work)
        if figure < chain.figures[0] * (1 - TOLERANCE):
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
    work.seen[0] = work.seen[1]
    for row in range(len(work.distances)):
        store(work.distances, row, load(work.trial_distances, row))
    for state in range(len(work.order)):
        work.parts[0, state] = work.parts[1, state]
    for place in range(1, len(work.order)):  # by insertion, since the order hardly changes
        state, at = work.order[place], place
        while at > 0 and work.parts[0, work.order[at - 1]] < work.parts[0, state]:
            work.order[at] = work.order[at - 1]
            at -= 1
        work.order[at] = state


@kernel_part
def _changed(
    weights: Floats, given: Floats, movable: Ints, both_ways: bool, kept: int, chance: float
) -> tuple[int, int]:
    """How many weights differ from those given, but for `kept`; and one of them, or −1."""
    count, chosen = 0, -1
    for direction in movable:
        other = direction ^ 1 if both_ways else direction
        is_same = weights[direction] == given[direction] and weights[other] == given[other]
        if not is_same and direction != kept:
            count += 1
            chance *= count  # the whole part decides, and the rest is as good as a fresh draw
            chosen, chance = direction if chance < 1 else chosen, chance % 1
    return count, chosen


@kernel_part
def _propose(land: Landscape, work: Work, key: np.uint64, stream: np.uint64) -> bool:
    """Make one move in `work.trial`, and say whether it changed anything."""
    graph, trial, draws = land.graph, work.trial, work.draws
    for draw in range(len(draws)):
        draws[draw] = uniform(key, stream, draw + 1)
    pick, kind, size, chance = draws[0], draws[1], draws[2], draws[3]
    direction = _hot_spot(work.hot, work.where[0], len(land.prices.size) > 0, draws[4])
    direction %= len(trial)
    is_revision = _BESIDE <= pick < _REVISED
    if pick < _BESIDE:  # an arc out of one of the hot spot's ends
        node = graph.head[graph.link_arcs[direction >> 1, (direction & 1) ^ (pick > _BESIDE / 4)]]
        first, end = np.int64(graph.first_arc[node]), np.int64(graph.first_arc[node + 1])
        direction = int(np.int64(graph.direction[first + int(chance * (end - first))]))
    elif pick < _ANYWHERE:
        direction = land.movable[int(chance * len(land.movable))]
    direction -= direction & 1 if land.both_ways else 0
    kept = -1 if is_revision else direction
    others, one = _changed(trial, land.given, land.movable, land.both_ways, kept, draws[5])
    if is_revision and one >= 0:
        direction = one
    if not land.is_movable[direction]:
        return False
    if one >= 0 and (kind > _KEPT if is_revision else others >= land.most_changes):
        trial[one], trial[one ^ land.both_ways] = land.given[one], land.given[one ^ land.both_ways]
        if is_revision:
            return True
    old = trial[direction] / land.unit
    if kind < _TYING:
        value = _tying(land, work, direction, size) + (draws[6] < 0.2) - (draws[6] > 0.85)
    elif kind < _NEARBY:
        value = old + (2 * size - 1) * max(3.0, old / 2)
    else:
        value = 0.5 + size * (land.usual if draws[6] < 0.9 else land.highest)
    value = min(max(np.rint(value), 1.0), float(land.highest))
    trial[direction] = trial[direction ^ land.both_ways] = value * land.unit
    return bool(value != old)


@kernel_part
def _hot_spot(hot: Floats, where: Ints, is_cost: bool, chance: float) -> int:
    """The state and direction of the peak; or for a cost, of any hop that lacks capacity."""
    hottest, short = 0, 0
    for hop in range(len(hot)):
        hottest = hop if hot[hop] > hot[hottest] else hottest
        short += hot[hop] > 0
    left = int(chance * short)
    for hop in range(len(hot) * is_cost):
        left -= hot[hop] > 0
        if left < 0:
            return int(where[hop])
    return int(where[hottest])


@kernel_part
def _tying(land: Landscape, work: Work, direction: int, chance: float) -> float:
    """The weight, in units, at which a direction ties with the best other way to some target."""
    graph, targets = land.graph, land.targets
    block, lane = divmod(targets[int(chance * len(targets))], WIDTH)
    own, first = graph.link_arcs[direction >> 1, direction & 1], block * land.nodes.shape[1]
    tail, other = graph.head[graph.twin[own]], np.inf
    for arc in range(graph.first_arc[tail], graph.first_arc[tail + 1]):
        if arc != own and land.capacity[work.seen[0], graph.direction[arc]] > 0:
            onward = work.distances[first + graph.head[arc], lane]
            other = min(other, work.trial[graph.direction[arc]] + onward)
    tie = (other - work.distances[first + graph.head[own], lane]) / land.unit
    return float(tie if 0 < tie < np.inf else 1 + chance * land.usual)


@kernel_part
def _judge(
    land: Landscape, scratch: Scratch, work: Work, stretch: Stretch, allowed: float
) -> tuple[float, float, int]:
    """The score and the figure of `work.trial`, and how many states it took.

    The score is infinite as soon as it is clear that it will be over `allowed`, or that a
    demand is late.
    """
    graph, blocks, is_peak = land.graph, land.blocks, len(land.prices.size) == 0
    ends, hops, states = len(blocks.lane), len(work.short), len(work.order)
    nodes, score, figure, rest = len(scratch.distance), 0.0, 0.0, 0.0
    for state in range(states):
        rest += work.parts[0, state]
    for hop in range(hops):
        work.short[hop] = work.intact[hop] = -np.inf
    for turn in range(states):
        state = work.order[turn]
        for arc in range(2 * hops):
            is_up = land.capacity[state, graph.direction[arc]] > 0
            scratch.weight[arc] = work.trial[graph.direction[arc]] if is_up else np.inf
            scratch.load[arc] = 0.0
        for block in range(len(blocks.order)):
            seed_targets(graph, blocks, scratch, block, land.nodes[state])
            spread_distances(graph, blocks, scratch, block)
            choose_next_hops(graph, scratch)
            if turn == 0:
                work.seen[1] = state
                for node in range(nodes):
                    store(work.trial_distances, block * nodes + node, load(scratch.distance, node))
            is_timed = state == 0 and len(land.earliest) > 0
            if is_timed and _is_late(graph, scratch, land.latency, land.earliest, block * ends):
                return np.inf, np.inf, turn + 1
            for end in range(ends):
                admit(graph, scratch, end, load(blocks.demand, block * ends + end))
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
            figure, score = _cost(land.prices, work.short, work.intact)
            score = figure + _FRACTIONS * (score - figure)
        if score + (_HOPE * rest if is_peak and turn < states - 1 else 0.0) > allowed:
            return np.inf, figure, turn + 1
    if not is_peak:
        for hop in range(hops):
            work.parts[1, work.where[1, hop] // (2 * hops)] += work.short[hop] > 0
    return score, figure, states


@kernel_part
def _cost(prices: Prices, short: Floats, intact: Floats) -> tuple[float, float]:
    """What the shortfalls so far cost, each in members of one size; and in fractions of them."""
    whole = fractions = prices.floor
    for hop in range(len(short)):
        if short[hop] > 0:
            lowest = smooth = np.inf
            for offer in range(prices.size.shape[1]):
                size, price = prices.size[hop, offer], prices.price[hop, offer]
                if size > 0:
                    count = max(short[hop], intact[hop] + prices.spare[hop, offer]) / size
                    count = math.ceil(count - TOLERANCE) if prices.is_whole[hop] else count
                    lowest = min(lowest, count * price)
                    smooth = min(smooth, short[hop] / size * price)
            whole, fractions = whole + lowest, fractions + smooth
    return whole, fractions


@kernel_part
def _is_late(graph: Graph, scratch: Scratch, latency: Floats, earliest: Floats, first: int) -> bool:
    """Whether the slowest path of any pair in the block, whose rows start at `first`, is late."""
    lead = scratch.sent  # minus the latency from each node
    for node in range(len(lead)):
        store(lead, node, spread(0.0))
    has_news = True
    while has_news:
        has_news = False
        for node in range(len(lead)):
            for arc in range(graph.first_arc[node], graph.first_arc[node + 1]):
                delay = spread(-latency[graph.direction[arc]])
                onward = only(add(load(lead, graph.head[arc]), delay), scratch.serves[arc])
                has_news |= below(onward, load(lead, node)) != 0
                store(lead, node, least(onward, load(lead, node)))
    for end in range(len(graph.first_node) - 1):
        for entry in range(graph.first_node[end], graph.first_node[end + 1]):
            if below(load(lead, graph.end_nodes[entry]), load(earliest, first + end)):
                return True
    return False
