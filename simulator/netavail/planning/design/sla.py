"""The least that must be bought for every demand to meet its own SLA.

As a rule a bundle fails as a whole, so purchases change no route and no chance, but only which
channels are full. Then one integer program has the answer. Its rows are found by trying plans, and
no plan that works breaks any of them, so the first that works is the cheapest.

Where members fail alone, each one bought changes the chances. The plan is then built up in rounds,
each at the chances of the plan so far, and cheaper plans are tried afterwards: all of them if they
are few, which proves the least, and else those with one member fewer.
"""

import heapq
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from netavail.measures.availability.availability import DEFAULT_SLA
from netavail.model import units
from netavail.model.arrays import Bools, Floats
from netavail.model.tolerance import TOLERANCE
from netavail.planning.design.capacity import Priced
from netavail.planning.design.congestion_rows import require_budgets
from netavail.planning.design.damage import damage_in
from netavail.planning.design.outlook import Outlook, outlook_of
from netavail.planning.design.plans import NOT_BOUGHT, Blueprint, Plan
from netavail.planning.design.program import Program
from netavail.planning.design.remedies import beyond_capacity
from netavail.planning.design.result import BeyondCapacity
from netavail.runtime.runner import Runner

_MOST_STATES = 1 << 14
_MOST_CELLS = 2 * 10**7
_NEGLIGIBLE = 1e-4  # of the least downtime that any SLA allows
_MOST_TRIES = 2000
_GLANCE = 128  # so few states show most plans that miss
_MOST_ROUNDS = 200


class SlaPlanner:
    """A pricer whose `miss` is how many demands miss their SLA, hopeless ones included."""

    def __init__(
        self, blueprint: Blueprint, sla: float | None, effort: float, runner: Runner
    ) -> None:
        self._blueprint, self._effort, self._runner = blueprint, effort, runner
        own = blueprint.scenario.demand.demands.sla
        self._slas = np.nan_to_num(own, nan=DEFAULT_SLA) if sla is None else np.full(len(own), sla)
        self._allowed = np.array([units.complement(each) for each in self._slas.tolist()])
        self._most = max(4, int(effort * min(_MOST_STATES, _MOST_CELLS / len(own))))
        self._is_steady = _keeps_chances(blueprint)
        self._tried = 0
        self.hopeless: dict[frozenset[int], tuple[BeyondCapacity, ...]] = {}  # by the new links
        self.latest: Priced | None = None  # of the plans with no new link

    def __call__(self, added: Collection[int], weights: Floats) -> Priced:
        blueprint, plan = self._blueprint, self._blueprint.least(added, weights)
        outlook = self._outlook(plan)
        ample = outlook if self._is_steady else self._ample(plan)
        is_hopeless = np.minimum(ample.floor, outlook.floor) > self._allowed * (1 + TOLERANCE)
        self.hopeless[frozenset(added)] = beyond_capacity(ample, self._slas, is_hopeless)
        room = np.maximum(self._allowed - np.minimum(ample.floor, outlook.floor), 0)
        allowed = self._allowed * (1 + TOLERANCE) - np.minimum(outlook.margin, room / 2)
        allowed[is_hopeless] = np.inf
        program, is_least = self._program(added), not outlook.draws
        for _ in range(_MOST_ROUNDS):
            is_over = outlook.unavailability > allowed
            missing = float(np.count_nonzero(is_over | is_hopeless))
            priced = Priced(plan, missing, blueprint.cost(plan), False)
            self.latest = self.latest if added else priced
            if not is_over.any():
                break
            if not blueprint.market.can_grow:
                return priced._replace(is_least=is_least)
            if not self._is_steady:
                program = self._program(added, at_least=plan.amounts)
            if (is_cut := outlook.floor >= allowed).any():
                amounts = self._with_a_spare(plan, outlook, is_cut)
            else:
                budgets, over = allowed - outlook.floor, np.flatnonzero(is_over)
                has_news = require_budgets(program, blueprint, outlook, over, budgets)
                solution = program.solve() if has_news else None
                amounts = solution and solution.amounts
                is_least &= bool(solution and solution.is_least)
            if amounts is None or np.array_equal(amounts, plan.amounts):
                return priced
            plan = Plan(amounts, weights)
            outlook = self._outlook(plan)
        else:
            return priced
        if not self._is_steady and blueprint.market.can_grow:
            plan, is_least = self._cheaper(plan, added, allowed)
            is_least &= not outlook.draws
        return Priced(plan, missing, blueprint.cost(plan), is_least)

    def _program(self, added: Collection[int], at_least: Floats | None = None) -> Program:
        program = Program(self._blueprint, added, 2 * self._blueprint.traffic)
        if at_least is not None:
            for offer in np.flatnonzero(at_least).tolist():
                program.require({offer: 1}, at_least[offer])
        return program

    def _outlook(self, plan: Plan) -> Outlook:
        self._tried += 1
        self._runner.report("plans", self._tried, None)
        built, negligible = self._blueprint.build(plan), _NEGLIGIBLE * self._allowed.min()
        return outlook_of(built, most=self._most, negligible=negligible, seed=self._runner.seed)

    def _ample(self, plan: Plan) -> Outlook:
        """As if every hop had members without end: no full channel, and always one to spare."""
        blueprint, amounts = self._blueprint, plan.amounts.copy()
        built = blueprint.build(plan)
        if can_grow := blueprint.market.can_grow:
            is_wanted = blueprint.is_member & np.isin(blueprint.hop_of, built.hops)
            least = np.array([hop.min_links for hop in blueprint.market.hops])[blueprint.hop_of]
            built = blueprint.build(Plan(amounts + is_wanted * least, plan.weights))
        return outlook_of(
            built,
            most=self._most,
            negligible=_NEGLIGIBLE * self._allowed.min(),
            seed=self._runner.seed,
            judge=built.judge.with_(capacity=np.full((len(built.hop), 2), 2 * blueprint.traffic)),
            perfect=(built.offer != NOT_BOUGHT) & can_grow,
        )

    def _with_a_spare(self, plan: Plan, outlook: Outlook, is_cut: Bools) -> Floats | None:
        """One more member, where it would most often have kept a path up for its price."""
        blueprint, built = self._blueprint, outlook.built
        harm = outlook.chances * (outlook.is_cut | outlook.is_late)[:, is_cut].sum(axis=1)
        states = outlook.states[harm > 0]
        is_down = np.zeros((len(states), len(blueprint.market.hops)), np.bool_)
        is_down[:, built.hops] = built.survivors(states).capacity[:, :, 0] == 0
        damage, hops = damage_in(blueprint, built, states), blueprint.market.hops
        # A single link with no mttf of its own fails as the bundle that it becomes would.
        is_whole = np.bincount(built.hop, minlength=len(hops)) == 1
        is_whole &= [not any(each.link.mttf for each in hop.members) for hop in hops]
        helps = damage.survive & (is_down & ~(damage.has_lost_link & is_whole))[:, blueprint.hop_of]
        gains = harm[harm > 0] @ helps
        if not gains.any():
            return None
        best = (gains / np.maximum(blueprint.prices, TOLERANCE)).argmax()
        return np.asarray(plan.amounts + (np.arange(len(gains)) == best))

    def _cheaper(self, plan: Plan, added: Collection[int], allowed: Floats) -> tuple[Plan, bool]:
        """The cheapest plan found that works as this one does, and whether it is the least."""
        blueprint = self._blueprint

        def works(amounts: Floats) -> bool:
            trial = Plan(amounts, plan.weights)
            if not blueprint.is_whole(trial, added):
                return False
            glance = outlook_of(blueprint.build(trial), most=_GLANCE, negligible=0, seed=None)
            if (
                glance.chance(glance.is_cut | glance.is_late | glance.is_congested) > allowed
            ).any():
                return False
            return bool((self._outlook(trial).unavailability <= allowed).all())

        for offer in np.argsort(-blueprint.prices, kind="stable"):
            one = np.arange(len(plan.amounts)) == offer
            while plan.amounts[offer] and works(plan.amounts - one):
                plan = Plan(plan.amounts - one, plan.weights)
        most = int(self._effort * _MOST_TRIES)
        cheaper = list(islice(_cheapest_first(blueprint, added, blueprint.cost(plan)), most + 1))
        if len(cheaper) > most:
            return plan, False
        return Plan(next(filter(works, cheaper), plan.amounts), plan.weights), True


def _cheapest_first(blueprint: Blueprint, added: Collection[int], below: float) -> Iterator[Floats]:
    """Every set of amounts that costs less than `below`."""
    hops, prices = blueprint.market.hops, blueprint.prices
    offers = [o for o, hop in enumerate(blueprint.hop_of) if hop in added or not hops[hop].is_new]
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    while waiting and (entry := heapq.heappop(waiting))[0] < below * (1 - TOLERANCE):
        cost, bought = entry
        yield np.bincount(np.array(bought, np.int64), minlength=len(prices)).astype(np.float64)
        for offer in offers:
            if not bought or offer >= bought[-1]:
                heapq.heappush(waiting, (cost + prices[offer], (*bought, offer)))


def _keeps_chances(blueprint: Blueprint) -> bool:
    """Whether every plan has the same hops down, as often and at the same latency."""
    if blueprint.scenario.reroute_time:
        return False
    for hop, own in zip(blueprint.market.hops, blueprint.offers_on, strict=True):
        bought = [each for offer in own if (each := blueprint.market.offers[offer].member)]
        members = (*hop.members, *bought)
        kinds = {(frozenset(k.groups), k.length_km, k.latency, k.mttr) for k, _ in members}
        is_alone = any(each.link.mttf for each in members)
        if bought and (is_alone or len(kinds) > 1):
            return False
    return True
