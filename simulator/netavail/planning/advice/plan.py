"""Choosing several changes, one on top of another."""

from dataclasses import dataclass, replace

import numpy as np

from netavail.model.scenario import Scenario
from netavail.model.tolerance import TOLERANCE
from netavail.planning.advice.proposals import Proposal
from netavail.planning.advice.search import Ranking, Search
from netavail.stats.estimates import Estimate


@dataclass(frozen=True)
class Plan:
    """The changes with their gains, the scenario that they leave, and how the first was chosen."""

    steps: list[tuple[Proposal, Estimate]]
    improved: Scenario
    first: Ranking


def best_plan(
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
        if not ranking.best:
            break
        best, gain = ranking.best[0]
        steps.append((best, gain))
        scenario, left = best.apply(scenario), left - best.cost
        proposals = [
            p for p in proposals if (p.change, p.component) != (best.change, best.component)
        ]
        if np.isinf(gain.value):
            break
    return Plan(steps, scenario, first)
