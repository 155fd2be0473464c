"""The search for weights: several chains of annealing, in short stretches that Ctrl-C can end.

Effort is a count of states routed, so a seed gives the same weights at any speed and on any number
of workers. Now and then the worst chain starts again from where the best one is.
"""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.tolerance import TOLERANCE
from netavail.planning.design.annealing import Chain, Landscape, Prices, Stretch, anneal, new_work
from netavail.planning.design.capacity import Target
from netavail.planning.design.plans import Blueprint, Built
from netavail.planning.design.routings import routings_of
from netavail.routing.shortest_paths.graph import whole_weights
from netavail.routing.shortest_paths.lanes import WIDTH
from netavail.routing.shortest_paths.router import ShortestPaths
from netavail.routing.shortest_paths.tables import new_scratch
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally

CHAINS = 4
_LEAST_HIGHEST = 20  # weights from 1 to this are enough to reach nearly any split
_HIGHEST = 65_535  # as in OSPF
_MOVES_A_WEIGHT = 400
_MOST_WORK = 15 * 10**9  # in units of `Router.effort`
_LITTLE_WORK = 4 * 10**8  # a search that would take less gets more moves
_WORK_A_STRETCH = 3 * 10**8
_LEAST_STRETCHES = 16
_PEAK_TEMPERATURES = (0.02, 0.0002)
_COST_TEMPERATURES = (0.04, 0.004)
_SQUARINGS = (3, 3, 4, 4, 5, 6)


class Freedom(NamedTuple):
    """What the search may do."""

    most_changes: int | None
    by_direction: bool
    effort: float


@dataclass(frozen=True, eq=False)
class _Stretches:
    """A job whose items are the chains. Each is carried on for one stretch."""

    land: Landscape
    stretch: Stretch
    chains: Chain  # with a row a chain

    def __call__(self, first: int, count: int) -> Tally:
        chains = Chain._make(column[first : first + count].copy() for column in self.chains)
        for row in range(count):
            stretch = self.stretch._replace(number=self.stretch.number + first + row)
            _run(self.land, stretch, Chain._make(column[row] for column in chains))
        return chains._asdict()


class WeightSearch:
    """Over the network that has these new links, whose own weights stay as they are.

    The figure is what capacity would cost, if it can be bought, and else the peak utilisation.
    """

    def __init__(
        self, blueprint: Blueprint, target: Target, added: Collection[int], freedom: Freedom
    ) -> None:
        plan = blueprint.least(added)
        self._blueprint, self._effort = blueprint, freedom.effort
        self._built = blueprint.build(plan)
        self._land = _landscape(blueprint, target, self._built, freedom, blueprint.cost(plan))

    def figure(self, weights: Floats) -> float:
        """For weights of (hops, 2). It is infinite if they make a demand late."""
        scaled = np.rint(weights[self._built.hops].ravel() * self._land.unit)
        is_given = weights[self._built.hops] == self._blueprint.weights[self._built.hops]
        scaled = np.where(is_given.ravel(), self._land.given, scaled)
        chain = Chain(scaled, scaled.copy(), np.full(2, np.inf))
        _run(self._land, Stretch(0, 0, 0, 0.0, 0, 1.0), chain)
        return float(chain.figures[0])

    def improvements(self, runner: Runner) -> Iterator[Floats]:
        """The best weights so far, after each stretch."""
        land, start = self._land, self.figure(self._blueprint.weights)
        if not len(land.movable) or not land.most_changes or not 0 < start < math.inf:
            return
        effort, states = self._built.router.effort, len(land.capacity)
        wanted: float = _MOVES_A_WEIGHT * len(land.movable) * states
        wanted = max(wanted, min(10 * wanted, _LITTLE_WORK / effort))
        routings = self._effort * min(wanted, _MOST_WORK / effort) / CHAINS
        stretches = max(_LEAST_STRETCHES, int(routings * effort / _WORK_A_STRETCH))
        stretches = max(1, min(stretches, int(routings / (20 * states))))
        heats = _COST_TEMPERATURES if len(land.prices.size) else _PEAK_TEMPERATURES
        every = np.tile(land.given, (CHAINS, 1))
        chains = Chain(every, every.copy(), np.full((CHAINS, 2), start))
        for number, temperature in enumerate(np.geomspace(*heats, stretches).tolist()):
            stretch = Stretch(
                seed=runner.seed,
                number=number * CHAINS,
                routings=math.ceil(routings / stretches),
                temperature=temperature,
                squarings=_SQUARINGS[number * len(_SQUARINGS) // stretches],
                scale=1 / float(chains.figures[:, 0].min()),
            )
            job = _Stretches(land, stretch, chains)
            chains = Chain(**runner.without_progress().map(job, items=CHAINS, batch=1, label=""))
            yield self._unscaled(chains.best[chains.figures[:, 0].argmin()])
            runner.report("weights", number + 1, stretches)
            if (number + 1) % max(1, stretches // _LEAST_STRETCHES) == 0:
                scores = chains.figures[:, 1]
                chains.weights[scores.argmax()] = chains.weights[scores.argmin()]

    def _unscaled(self, scaled: Floats) -> Floats:
        weights, hops = self._blueprint.weights.copy(), self._built.hops
        is_given = (scaled == self._land.given).reshape(-1, 2)
        weights[hops] = np.where(is_given, weights[hops], scaled.reshape(-1, 2) / self._land.unit)
        return weights


def without_idle_changes(
    weights: Floats, given: Floats, by_direction: bool, is_no_worse: Callable[[Floats], bool]
) -> Floats:
    """Undo changes one at a time, for as long as any can be undone at no loss."""
    has_undone = True
    while has_undone:
        has_undone = False
        for hop, way in np.argwhere(weights != given).tolist():
            where = (hop, way if by_direction else slice(None))
            trial = weights.copy()
            trial[where] = given[where]
            is_repeat = not by_direction and way == 1 and weights[hop, 0] != given[hop, 0]
            if not is_repeat and (trial != weights).any() and is_no_worse(trial):
                weights, has_undone = trial, True
    return weights


def _run(land: Landscape, stretch: Stretch, chain: Chain) -> None:
    anneal(land, stretch, chain, new_scratch(land.nodes.shape[1], len(land.given)), new_work(land))


def _landscape(
    blueprint: Blueprint, target: Target, built: Built, freedom: Freedom, spent: float
) -> Landscape:
    router, routings = built.router, routings_of(built, target)
    assert isinstance(router, ShortestPaths)
    weights, can_grow = blueprint.weights[built.hops], blueprint.market.can_grow
    highest = max(_LEAST_HIGHEST, min(math.ceil(2 * weights.max()), _HIGHEST), int(weights.max()))
    extremes = np.array([[1.0, highest]] * len(weights))
    scaled = whole_weights(np.vstack([weights, extremes]), routings.nodes.shape[1])
    is_movable = np.repeat([not blueprint.market.hops[hop].is_new for hop in built.hops], 2)
    movable = np.flatnonzero(is_movable)[:: 1 if freedom.by_direction else 2].copy()
    latency = np.zeros(len(blueprint.market.hops))
    is_up = built.judge.survivors(built.judge.state()[None]).capacity[0, :, 0] > 0
    np.maximum.at(latency, built.hop, np.nan_to_num(built.judge.latencies) * is_up)
    return Landscape(
        graph=router.graph,
        blocks=router.blocks,
        capacity=routings.capacity.reshape(len(routings.nodes), -1)
        * (target.limit if can_grow else 1.0),
        nodes=routings.nodes,
        duplex=built.judge.rules.duplex,
        targets=np.flatnonzero(router.blocks.targets >= 0),
        given=scaled[: weights.size].copy(),
        movable=movable,
        is_movable=is_movable,
        both_ways=not freedom.by_direction,
        most_changes=len(movable) if freedom.most_changes is None else freedom.most_changes,
        unit=float(scaled[-2]),
        usual=max(_LEAST_HIGHEST, min(math.ceil(1.5 * np.median(weights)), highest)),
        highest=highest,
        latency=np.repeat(latency[built.hops], 2),
        earliest=_earliest(built, router),
        prices=_prices(blueprint, target, built, routings.capacity[0], spent),
    )


def _earliest(built: Built, router: ShortestPaths) -> Floats:
    """Minus each pair's tightest limit on latency, of those that it meets now."""
    judge, demands = built.judge, built.judge.demands
    if not demands.has_latency_limits:
        return np.empty((0, WIDTH))
    is_held = ~judge.deliver(judge.state()[None])[1].is_late[0] & (demands.traffic > 0)
    block, lane = np.divmod(router.blocks.lane[demands.target[is_held]], WIDTH)
    cells = (block * len(router.blocks.lane) + demands.source[is_held], lane)
    earliest = np.full(router.blocks.demand.shape, -np.inf)
    np.maximum.at(earliest, cells, -demands.max_latency[is_held] * (1 + TOLERANCE))
    return earliest


def _prices(
    blueprint: Blueprint, target: Target, built: Built, left: Floats, spent: float
) -> Prices:
    """`left` is the least capacity under the intact routes, which members' failures may keep."""
    lost = (built.survivors(built.judge.state()[None]).capacity[0] - left).max(axis=1)
    hops = built.hops.tolist() if blueprint.market.can_grow else []
    width = max((len(blueprint.offers_on[hop]) for hop in hops), default=0)
    size, price, spare = np.zeros((3, len(hops), width))
    is_whole = np.ones(len(hops), np.bool_)
    for row, hop in enumerate(hops):
        largest = blueprint.market.hops[hop].capacity.max(initial=0)
        for column, number in enumerate(blueprint.offers_on[hop]):
            offer = blueprint.market.offers[number]
            size[row, column], price[row, column] = target.limit * offer.size, offer.price
            is_whole[row] = offer.kind != "capacity"
            if offer.member and target.fails("link"):
                failing = target.depth * max(largest, offer.size)
                spare[row, column] = target.limit * max(failing - lost[row], 0)
    small = min((each for each in blueprint.prices.tolist() if each), default=1.0) / 100
    return Prices(size, price, spare, is_whole, max(spent, small))
