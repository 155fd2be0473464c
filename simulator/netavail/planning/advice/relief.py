"""The changes that bring a network into service, when it is out with everything up.

No figure can guide that search: while two links are overloaded, mending either one gains no time in
service. So each step goes by how far the intact network is from working, and takes the change that
closes most of that gap for its cost.
"""

import math
from typing import NamedTuple

import numpy as np

from netavail.model.scenario import Scenario
from netavail.planning.advice.proposals import Proposal
from netavail.service.baseline import baseline_of
from netavail.service.outcome import DELAY_EXCEEDED, DISCONNECTED
from netavail.service.verdict import is_full

_JUST_FULL = 1e-6  # of all the traffic: what a channel counts for when it has no excess yet


class _Gap(NamedTuple):
    """How far the intact network is from service, the gravest fault first. All 0 is in service."""

    cut: float  # its parts, plus the share of the traffic that has no path
    excess: float  # the share of the traffic that is offered above capacity
    delay: float  # over T_max


def relief(
    scenario: Scenario, proposals: list[Proposal], most: int, budget: float, *, upgrades_first: bool
) -> list[Proposal]:
    """Up to `most` changes, which end as soon as the network works or nothing helps.

    With `upgrades_first` the fullest link is upgraded for as long as that helps, since it moves no
    route, and spares trying every new link at every step.
    """
    steps: list[Proposal] = []
    proposals = [proposal for proposal in proposals if not proposal.keeps_routes]
    while len(steps) < most and any(_gap(scenario)):
        proposals = [proposal for proposal in proposals if proposal.cost <= budget]
        first = _fullest_upgrade(scenario, proposals) if upgrades_first else []
        if (best := _best(scenario, first) or _best(scenario, proposals)) is None:
            break
        steps.append(best)
        scenario, budget = best.apply(scenario), budget - best.cost
        proposals = [proposal for proposal in proposals if not proposal.is_like(best)]
    return steps


def _best(scenario: Scenario, proposals: list[Proposal]) -> Proposal | None:
    now = _gap(scenario)
    fault = next(place for place, size in enumerate(now) if size)
    best, best_merit = None, (0.0, -math.inf)
    for proposal in proposals:
        gap = _gap(then := proposal.apply(scenario))
        if gap < now and gap[fault] < now[fault]:
            # Of those that close as much, the one that leaves most room.
            closed = float(f"{(now[fault] - gap[fault]) / proposal.cost:.9g}")
            merit = (closed, -baseline_of(then).intact.utilisation)
            if merit > best_merit:
                best, best_merit = proposal, merit
    return best


def _gap(scenario: Scenario) -> _Gap:
    base = baseline_of(scenario)
    intact, total = base.intact, base.judge.traffic
    loads = base.judge.rules.channel_loads(base.loads)
    excess = ((loads - base.capacity) / total + _JUST_FULL)[is_full(loads / base.capacity)]
    return _Gap(
        (len(scenario.network.parts()) + intact.lost / total) * (intact.verdict == DISCONNECTED),
        float(excess.sum()),
        intact.delay - base.t_max if intact.verdict == DELAY_EXCEEDED else 0.0,
    )


def _fullest_upgrade(scenario: Scenario, proposals: list[Proposal]) -> list[Proposal]:
    base = baseline_of(scenario)
    utilisation = base.utilisation(base.loads)
    upgrades = [proposal for proposal in proposals if proposal.capacities]
    fullness = [utilisation[list(proposal.capacities)].max() for proposal in upgrades]
    return [upgrades[np.argmax(fullness)]] if upgrades else []
