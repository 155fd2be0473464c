"""Gains in the chance of being out of service, from the same states with and without each change.

The states are the likeliest ones, weighted by their chances, and a sample of the rest. A change
that alters one component's chance needs only the states in which that component is down. A new
link changes nothing while it is down, so it needs each state once, with the link up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.scenario import Scenario
from netavail.planning.advice.new_links import NewLinks, new_links
from netavail.planning.advice.objective import Objective
from netavail.planning.advice.proposals import Proposal
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally
from netavail.service.outcome import OK
from netavail.states.most_probable import most_probable_states
from netavail.stats.estimates import Estimate, exact, mean, unseen_share

_POOL_NANOSECONDS = 2e8
_POOL_CELLS = 10**8
_SMALL_REST = 1e-3


@dataclass(frozen=True)
class PairedStates:
    scenario: Scenario
    objective: Objective
    enough: int | None = None  # how many states are known to suffice

    @property
    def unit_cost(self) -> float:
        return self.objective.state_cost(self.scenario)

    @property
    def pool_size(self) -> int:
        """The least `size` at which no state is left out, so that the intervals hold."""
        singles = len(self.scenario.components)
        return self.enough or int(max(4 * singles, min(40_000, _POOL_NANOSECONDS / self.unit_cost)))

    @property
    def is_concentrated(self) -> bool:
        """Whether failures are so rare that the states which are listed leave little to sample."""
        up, down = self.objective.chances(self.scenario)
        return most_probable_states(up, down, self.pool_size // 2).rest < _SMALL_REST

    def gains(
        self, proposals: Sequence[Proposal], size: int, seed: int, runner: Runner, label: str
    ) -> list[Estimate]:
        """Each proposal's gain, from about `size` states."""
        scenario, objective = self.scenario, self.objective
        up, down = objective.chances(scenario)
        half = min(max(size, self.pool_size), _POOL_CELLS // len(down)) // 2
        likely = most_probable_states(up, down, half)
        listed, drawn = len(likely.chances), half if likely.rest else 0
        mask = np.vstack([likely.listed(0, listed), likely.drawn(seed, 0, drawn)])
        weight = np.append(likely.chances, np.full(drawn, likely.rest / half))
        losses = objective.losses(scenario, mask)
        kept, scale = _thinned(weight, losses > 0, size, seed)
        links = None
        if objective.counts_verdicts:
            links = new_links(scenario, is_repaired=objective.is_repaired)
        job = _Differences(
            scenario,
            objective,
            links,
            tuple(proposals),
            np.packbits(mask[kept], axis=1),
            losses[kept],
            weight[kept] * scale,
            kept >= listed,
        )
        sums = runner.map(job, items=len(proposals), batch=1, label=label)["sums"]
        return [_gain(row, drawn, likely.rest) for row in sums]


def _thinned(weight: Floats, is_bad: Bools, size: int, seed: int) -> tuple[Ints, Floats]:
    """About `size` states, half of them out of service, and what their weights must be scaled by.

    Each is kept in proportion to its weight, which leaves sums unbiased. The intervals do not allow
    for this, so it is for the rounds that only shorten the list.
    """
    if size >= len(weight):
        return np.arange(len(weight)), np.ones(len(weight))
    chance = np.zeros(len(weight))
    for members in (np.flatnonzero(is_bad), np.flatnonzero(~is_bad)):
        falling = np.sort(weight[members])[::-1]
        places = size // 2 - np.arange(min(size // 2, len(members)))
        bars = np.cumsum(falling[::-1])[::-1][: len(places)] / places
        fitting = bars[falling[: len(places)] <= bars]  # the heavier ones are kept for certain
        bar = fitting[0] if len(fitting) else 0.0
        chance[members] = np.minimum(1, weight[members] / bar) if bar else 1
    reached = np.floor(np.cumsum(chance) + np.random.default_rng(seed).random())
    kept = np.flatnonzero((np.diff(reached, prepend=0) > 0) | (chance == 1))
    return kept, 1 / chance[kept]


@dataclass(frozen=True)
class _Differences:
    scenario: Scenario
    objective: Objective
    links: NewLinks | None
    proposals: tuple[Proposal, ...]
    packed: NDArray[np.uint8]
    losses: Floats
    weight: Floats
    is_drawn: Bools

    def __call__(self, item: int, _: int) -> Tally:
        saved = self._saved(self.proposals[item]) * self.weight
        drawn = saved[self.is_drawn]
        return {"sums": np.array([[saved[~self.is_drawn].sum(), drawn.sum(), (drawn**2).sum()]])}

    def _saved(self, proposal: Proposal) -> Floats:
        """For each state, by how much the change lowers what it counts against the figure."""
        scenario, objective = self.scenario, self.objective
        mask = np.unpackbits(self.packed, axis=1, count=len(scenario.components)).view(np.bool_)
        added = len(scenario.network.links)
        if (link := proposal.link) and self.links and (up := self.links.chance_up(link)):
            judge = self.links.judge_with(link)
            found = judge.many(judge.states(np.insert(mask, added, False, axis=1)), in_full=False)
            return up * (self.losses - np.not_equal(found.verdict, OK))
        changed = proposal.apply(scenario)
        rows, share = np.arange(len(mask)), 1.0
        if proposal.keeps_routes:
            component = scenario.components.find(proposal.component, "component")
            old, new = (objective.chances(each)[1][component] for each in (scenario, changed))
            rows, share = np.flatnonzero(mask[:, component]), 1 - new / old if old else 0.0
            changed, mask = scenario, mask[rows]
            mask[:, component] = False
        elif proposal.link:
            if not objective.is_routed:  # a new link can join nodes, and never part them
                rows = np.flatnonzero(self.losses)
            mask = np.insert(mask[rows], added, False, axis=1)
            share = objective.chances(changed)[0][added]
        saved = np.zeros(len(self.losses))
        if len(rows):
            saved[rows] = share * (self.losses[rows] - objective.losses(changed, mask))
        return saved


def _gain(sums: Floats, drawn: int, rest: float) -> Estimate:
    listed, total, squares = sums
    if not drawn:
        return exact(listed)
    sampled = mean(total, squares, drawn).scaled(drawn)
    return sampled.widened(unseen_share(drawn) * rest).shifted(listed)
