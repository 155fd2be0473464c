"""The least that must be bought so that no channel passes a limit in any failure. It is exact.

Shortest paths ignore capacity, so each failure puts a known load on each hop, and what is left of
the hop must carry it: one row of an integer program. But what is bought changes the failures too. A
new member can fail, a new bundle can, and a hop that has gained a member may stay up where it went
down before, which moves the routes. So a row holds only while the purchases leave its failure
possible and the same hops down, and it says so with variables that are 0 or 1.

The rows are too many to list. Each round builds the cheapest plan that meets those found so far,
tries every failure of that network, and adds the rows that it breaks. No plan that works breaks any
row, so the first cheapest plan that works is the cheapest of all.
"""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.tolerance import TOLERANCE
from netavail.planning.design.damage import Damage, damage_in
from netavail.planning.design.plans import Blueprint, Built, Plan
from netavail.planning.design.program import Program
from netavail.routing.router import Survivors
from netavail.states.contingencies import Contingencies, contingencies

SLACK = 1 + 4 * TOLERANCE  # a channel may be at the limit, and the solver may be a little over
_ROWS_A_HOP = 6
_CELLS_A_BATCH = 1 << 18

Report = Callable[[str, int, int | None], None]  # as `Runner.report`


@dataclass(frozen=True)
class Target:
    """No channel may pass `limit` in the failures of these `kinds`, so many at once."""

    limit: float
    kinds: tuple[str, ...]
    depth: int

    def fails(self, kind: str) -> bool:
        return self.depth > 0 and kind in self.kinds

    def failures(self, built: Built) -> Contingencies:
        return contingencies(built.scenario, self.kinds, self.depth)

    def survivors(self, built: Built) -> Iterator[tuple[Ints, Survivors]]:
        """The failures' numbers, and what they leave of the hops, a few at a time."""
        tried = self.failures(built)
        for numbers in tried.batches(max(1, _CELLS_A_BATCH // len(built.hop))):
            yield numbers, built.survivors(tried.states(numbers))


class Priced(NamedTuple):
    """A plan, and how good it is. Of two, the one with the lower `rank` is the better."""

    plan: Plan
    miss: float  # how far it is from the target; 0 if it meets it
    cost: float
    is_least: bool  # for its links and weights

    @property
    def rank(self) -> tuple[float, float]:
        return float(f"{self.miss:.9g}"), float(f"{self.cost:.12g}")


class _Overloads(NamedTuple):
    """A row for each of some channels that pass the limit in some failure."""

    number: Ints
    hop: Ints
    way: Ints
    load: Floats
    excess: Floats


def cheapest(
    blueprint: Blueprint, target: Target, report: Report, added: Collection[int], weights: Floats
) -> Priced:
    """The cheapest plan that has these new links and weights. `miss` is its peak over the limit."""
    plan, is_least = blueprint.least(added, weights), True
    program = Program(blueprint, added, blueprint.traffic / target.limit)
    while True:
        built = blueprint.build(plan)
        peak, overloads = _overloads(built, target, report)
        priced = Priced(plan, peak - target.limit, blueprint.cost(plan), is_least)
        if not len(overloads.hop):
            return priced._replace(miss=0.0)
        if not blueprint.market.can_grow:
            return priced
        numbers, which = np.unique(overloads.number, return_inverse=True)
        states = target.failures(built).states(numbers)
        damage, has_news = damage_in(blueprint, built, states), False
        for state in range(len(states)):
            own = Damage._make(column[state] for column in damage)
            conditions = _conditions(blueprint, target, program, plan, own)
            for row in np.flatnonzero(which == state):
                where = (int(overloads.hop[row]), int(overloads.way[row]))
                need = overloads.load[row] / target.limit
                has_news |= _require(blueprint, program, own, conditions, where, need)
        if not has_news or (solution := program.solve()) is None:
            return priced._replace(is_least=False)
        plan, is_least = Plan(solution.amounts, weights), solution.is_least


def _overloads(built: Built, target: Target, report: Report) -> tuple[float, _Overloads]:
    """The peak utilisation, and the worst few overloads of each hop."""
    peak, batches, count = 0.0, [], len(target.failures(built))
    for numbers, survivors in target.survivors(built):
        loads, capacity = built.loads(survivors), survivors.capacity
        peak = max(peak, float((loads / np.where(capacity > 0, capacity, np.inf)).max()))
        state, hop, way = np.nonzero(loads > target.limit * SLACK * capacity)
        load = loads[state, hop, way]
        excess = load - target.limit * capacity[state, hop, way]
        batches.append(_worst(_Overloads(numbers[state], built.hops[hop], way, load, excess)))
        report("failures of a plan", int(numbers[-1]) + 1, count)
    return peak, _worst(_Overloads._make(map(np.concatenate, zip(*batches, strict=True))))


def _worst(found: _Overloads) -> _Overloads:
    order = np.lexsort((-found.excess, found.hop))
    hops = found.hop[order]
    kept = order[np.arange(len(order)) - np.searchsorted(hops, hops) < _ROWS_A_HOP]
    return _Overloads._make(column[kept] for column in found)


def _conditions(
    blueprint: Blueprint, target: Target, program: Program, plan: Plan, damage: Damage
) -> dict[int, bool]:
    """Variables, and the values at which a plan has this failure with the same hops down."""
    found: dict[int, bool] = {}
    least = np.array([hop.min_links for hop in blueprint.market.hops])
    is_touched = damage.has_lost_link | damage.is_bundle_down | (damage.members < least)
    for number in np.flatnonzero(is_touched & ~damage.is_cut_off):
        hop, own = blueprint.market.hops[number], blueprint.offers_on[number]
        members = [offer for offer in own if blueprint.is_member[offer]]
        left = [offer for offer in members if damage.survive[offer]]
        lacking = hop.min_links - round(damage.members[number])
        is_up = plan.amounts[left].sum() >= lacking
        is_own = damage.has_lost_link[number] or damage.is_bundle_down[number]
        if is_own and not is_up and target.fails("link") and target.fails("bundle"):
            continue  # whether as a link or as a bundle, it can always fail as a whole
        if not is_own and not hop.members and left == members:
            continue  # it is up if it is built, and that is settled
        for offer in members:
            if damage.lost[offer]:
                found[program.whether([offer], round(damage.lost[offer]))] = True
        if damage.is_bundle_down[number] and len(hop.members) < 2:
            found[program.whether(members, 2 - len(hop.members))] = True
        if left and lacking > 0:
            found[program.whether(left, lacking)] = bool(is_up)
    return found


def _require(
    blueprint: Blueprint,
    program: Program,
    damage: Damage,
    conditions: dict[int, bool],
    where: tuple[int, int],
    need: float,
) -> bool:
    """Add the row for one channel, as a share of `need`. A condition that is not met lifts it."""
    hop, way = where
    terms = {offer: damage.gain[offer, way] / need for offer in blueprint.offers_on[hop]}
    least = lift = 1 - damage.capacity[hop, way] / need
    for variable, is_set in conditions.items():
        terms[variable] = -lift if is_set else lift
        least -= lift * is_set
    return program.require(terms, least)
