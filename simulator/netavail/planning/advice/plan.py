"""Choosing several changes, one on top of another."""

from dataclasses import dataclass, replace

import numpy as np

from netavail.model.scenario import Scenario
from netavail.model.tolerance import TOLERANCE
from netavail.planning.advice.proposals import Proposal
from netavail.planning.advice.relief import relief
from netavail.planning.advice.search import Ranking, Search
from netavail.stats.estimates import Estimate, difference


@dataclass(frozen=True)
class Plan:
    """The changes with their gains, the scenario that they leave, and how the first was chosen."""

    steps: list[tuple[Proposal, Estimate]]
    improved: Scenario
    first: Ranking
    relieving: int = 0  # how many of the first steps serve to bring the network into service


def best_plan(
    search: Search,
    scenario: Scenario,
    proposals: list[Proposal],
    count: int | None,
    budget: float | None,
    *,
    are_defaults: bool,
) -> Plan:
    """First the changes that bring the network into service, and then those that gain most.

    With no `count` it is what the budget buys. With neither it is one, or all that service needs.
    """
    most = count if count is not None else 1 if budget is None else len(proposals)
    if search.objective.works(scenario):
        return _improving(search, scenario, proposals, most, budget)
    left = np.inf if budget is None else budget * (1 + TOLERANCE)
    allowed = len(scenario.network.links) + len(scenario.network.nodes) if count is None else count
    needed = relief(scenario, proposals, allowed, left, upgrades_first=are_defaults)
    steps, value = [], search.value(scenario)
    for proposal in needed:
        scenario, old = proposal.apply(scenario), value
        value = search.value(scenario)
        pair = (value, old) if search.objective.higher_is_better else (old, value)
        steps.append((proposal, difference(*pair)))
    more = Plan([], scenario, Ranking([], []))
    if search.objective.works(scenario):
        others = [each for each in proposals if not any(map(each.is_like, needed))]
        rest = None if budget is None else budget - sum(proposal.cost for proposal in needed)
        more = _improving(search, scenario, others, most - len(needed), rest)
    return Plan(steps + more.steps, more.improved, Ranking([], []), len(needed))


def _improving(
    search: Search, scenario: Scenario, proposals: list[Proposal], most: int, budget: float | None
) -> Plan:
    """Greedy by gain; and under a budget, by gain for cost too, whichever ends better.

    Either alone can be far off: a dear change can use up the budget, or cheap ones crowd it out.
    """
    by_gain = _greedy(search, scenario, proposals, most, budget, by_cost=False)
    if budget is None or most < 2 or len({proposal.cost for proposal in proposals}) < 2:
        return by_gain
    by_cost = _greedy(search, scenario, proposals, most, budget, by_cost=True)
    plan = max(by_gain, by_cost, key=lambda each: sum(gain.value for _, gain in each.steps))
    steps = []
    for proposal, gain in plan.steps:  # those gains took part in a choice, so measure them again
        fresh = gain if gain.is_exact else search.measure(scenario, [proposal], "the plan")[0]
        steps.append((proposal, fresh))
        scenario = proposal.apply(scenario)
    return replace(plan, steps=steps, first=by_gain.first)


def _greedy(
    search: Search,
    scenario: Scenario,
    proposals: list[Proposal],
    most: int,
    budget: float | None,
    *,
    by_cost: bool,
) -> Plan:
    steps: list[tuple[Proposal, Estimate]] = []
    first, left = Ranking([], []), np.inf if budget is None else budget * (1 + TOLERANCE)
    while len(steps) < most and (proposals := [p for p in proposals if p.cost <= left]):
        ranking = search.rank(scenario, proposals, by_cost=by_cost)
        first = first if steps else ranking
        # No gain is worth a network that is out of service with everything up.
        sound = (each for each in ranking.best if search.objective.works(each[0].apply(scenario)))
        if (chosen := next(sound, None)) is None:
            break
        best, gain = chosen
        steps.append((best, gain))
        scenario, left = best.apply(scenario), left - best.cost
        proposals = [proposal for proposal in proposals if not proposal.is_like(best)]
        if np.isinf(gain.value):
            break
    return Plan(steps, scenario, first)
