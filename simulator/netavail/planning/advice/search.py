"""Ranking proposals: exactly where that is quick, and otherwise by successive halving."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Protocol

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.model.scenario import Scenario
from netavail.model.tolerance import TOLERANCE
from netavail.planning.advice.link_bounds import gain_bounds
from netavail.planning.advice.objective import Objective
from netavail.planning.advice.paired_states import PairedStates
from netavail.planning.advice.paired_trials import PairedTrials
from netavail.planning.advice.progress import OverallProgress
from netavail.planning.advice.proposals import Proposal
from netavail.runtime.runner import Runner, open_runner, related_seed
from netavail.runtime.tally import Tally
from netavail.stats.estimates import Estimate, difference, exact

FINALISTS = 5
HARMFUL = 3
LEAST_SIZE = 64
ROUND_NANOSECONDS = 8e9
_MOST_SIZE = 10**5
_THINNING = 4
_CROWD = 100  # with more proposals than this, shortcuts pay
_CONCENTRATED_WORK = 0.2
_SOLVED_TOGETHER = 16
_ALL_EXACT_SECONDS = 30
_ONE_EXACT_SECONDS = 2
_SEEDS_APART = 1 << 20


class Screen(Protocol):
    @property
    def unit_cost(self) -> float:
        """A rough cost of one trial or state, in nanoseconds."""

    def gains(
        self, proposals: Sequence[Proposal], size: int, seed: int, runner: Runner, label: str
    ) -> list[Estimate]: ...


@dataclass(frozen=True)
class Ranking:
    """The best proposals, best first, and the worst, each with a gain that is free of selection."""

    best: list[tuple[Proposal, Estimate]]
    worst: list[tuple[Proposal, Estimate]]


@dataclass
class Search:
    """`method` is "auto", "exact" or "monte-carlo". `trials` is a final measurement's size."""

    objective: Objective
    method: str
    trials: int | None
    runner: Runner
    progress: OverallProgress
    enough: int | None = None  # how many states suffice, where the objective can tell
    work: float = 1.0  # the share of `ROUND_NANOSECONDS` that a pass takes
    has_sampled: bool = False
    largest_size: int = 0  # of any final measurement
    _seeds: "count[int]" = field(default_factory=lambda: count(1))

    def prepare(self, scenario: Scenario, proposals: int, steps: int) -> None:
        """Size the work for a plan of about so many steps, and forecast its passes."""
        passes = 1
        if not self._is_exact(scenario, max(1, proposals), _ALL_EXACT_SECONDS):
            if self.trials is None:
                most = int(
                    min(
                        _MOST_SIZE,
                        ROUND_NANOSECONDS / self.objective.state_cost(scenario) / FINALISTS,
                    )
                )
                seed = related_seed(self.runner.seed, _SEEDS_APART // 2)
                self.enough = self.objective.enough_states(scenario, most, seed)
            if self._is_crowd(proposals) and self.objective.counts_verdicts:
                screen = self.screen(scenario)
                if isinstance(screen, PairedStates) and screen.is_concentrated:
                    self.work = _CONCENTRATED_WORK
            passes += 1 + math.ceil(math.log(max(1, proposals / (2 * FINALISTS)), _THINNING))
        self.progress.expect(3 + steps * passes)  # with the figure before and after, and importance

    def screen(self, scenario: Scenario, *, is_hurried: bool = False) -> Screen:
        if self.objective.is_lifetime:
            return PairedTrials(scenario, resumes=is_hurried)
        return PairedStates(scenario, self.objective, self.enough)

    def value(self, scenario: Scenario) -> Estimate:
        is_exact = self._is_exact(scenario, 1, _ONE_EXACT_SECONDS)
        self.progress.next_pass()
        found = self.objective.value(
            scenario, self.runner, self._fresh_seed(), is_exact=is_exact, states=self.enough
        )
        self.has_sampled |= not found.is_exact
        return found

    def measure(
        self, scenario: Scenario, proposals: Sequence[Proposal], label: str
    ) -> list[Estimate]:
        """Each proposal's gain, on random numbers that no choice has seen."""
        if not proposals:
            return []
        self.progress.next_pass()
        if self._is_exact(scenario, len(proposals), _ALL_EXACT_SECONDS):
            return self._exact_gains(scenario, proposals, label)
        screen = self.screen(scenario)
        size = self.trials or max(4 * LEAST_SIZE, self._size(screen, len(proposals)))
        if isinstance(screen, PairedStates):
            size = max(size, screen.pool_size)
        self.has_sampled, self.largest_size = True, max(size, self.largest_size)
        return screen.gains(proposals, size, self._fresh_seed(), self.runner, label)

    def rank(self, scenario: Scenario, proposals: Sequence[Proposal], *, by_cost: bool) -> Ranking:
        """Order by gain, or by gain for each unit of cost."""
        costs = np.array([proposal.cost if by_cost else 1.0 for proposal in proposals])
        if self._is_exact(scenario, len(proposals), _ALL_EXACT_SECONDS):
            if self._is_crowd(len(proposals)) and self.objective.joins_all:
                return self._rank_by_bounds(scenario, proposals, costs)
            alive = suspects = np.arange(len(proposals))
        else:
            alive, suspects = self._shortlist(scenario, proposals, costs)
        chosen = list(dict.fromkeys([*alive.tolist(), *suspects.tolist()]))
        gains = self.measure(scenario, [proposals[index] for index in chosen], "finalists")
        return _ranking(proposals, costs, dict(zip(chosen, gains, strict=True)), alive, suspects)

    def _rank_by_bounds(
        self, scenario: Scenario, proposals: Sequence[Proposal], costs: Floats
    ) -> Ranking:
        """Solve proposals, highest bound first, until none that is left could be a finalist."""
        self.progress.next_pass()
        found: dict[int, Estimate] = {}
        gains = np.full(len(proposals), np.nan)
        due = np.flatnonzero(np.isinf(gain_bounds(scenario, proposals, np.zeros(len(proposals)))))
        while len(due):
            batch = [proposals[index] for index in due.tolist()]
            solved = self._exact_gains(scenario, batch, "finalists")
            found |= zip(due.tolist(), solved, strict=True)
            gains[due] = [gain.value for gain in solved]
            margin = TOLERANCE * np.nanmax(np.abs(gains))  # for rounding
            bounds = (gain_bounds(scenario, proposals, gains) + margin) / costs
            bar = np.sort(np.nan_to_num(gains / costs, nan=-np.inf))[-FINALISTS]
            due = np.flatnonzero(np.isnan(gains) & (bounds >= bar))
            due = due[np.argsort(-bounds[due], kind="stable")][: max(_SOLVED_TOGETHER, len(found))]
        chosen = np.array(sorted(found))
        return _ranking(proposals, costs, {i: found[i] for i in chosen.tolist()}, chosen, chosen)

    def _shortlist(
        self, scenario: Scenario, proposals: Sequence[Proposal], costs: Floats
    ) -> tuple[Ints, Ints]:
        """Give each round the same work, and keep a quarter of the proposals after each."""
        screen = self.screen(scenario, is_hurried=self._is_crowd(len(proposals)))
        self.has_sampled = True
        alive = np.arange(len(proposals))
        totals = np.zeros(len(proposals))
        suspects = None
        while True:
            self.progress.next_pass()
            size = max(LEAST_SIZE, self._size(screen, len(alive)))
            racing = [proposals[index] for index in alive.tolist()]
            label = f"{len(alive):,} candidates"
            gains = screen.gains(racing, size, self._fresh_seed(), self.runner, label)
            totals[alive] += size * np.array([gain.value for gain in gains])
            alive = alive[falling(totals[alive] / costs[alive])]
            if suspects is None:
                suspects = alive[totals[alive] < 0][-HARMFUL:]
            if len(alive) <= 2 * FINALISTS:
                return alive[:FINALISTS], suspects
            alive = alive[: max(FINALISTS, math.ceil(len(alive) / _THINNING))]

    def _exact_gains(
        self, scenario: Scenario, proposals: Sequence[Proposal], label: str
    ) -> list[Estimate]:
        job = _ExactValues(scenario, self.objective, (None, *proposals))
        values = self.runner.map(job, items=len(proposals) + 1, batch=1, label=label)["value"]
        before, *after = map(exact, values.tolist())
        pairs = [(v, before) if self.objective.higher_is_better else (before, v) for v in after]
        # Rounding must not pass for a gain.
        return [
            exact(0.0) if math.isclose(a.value, b.value, rel_tol=1e-12) else difference(a, b)
            for a, b in pairs
        ]

    def _is_exact(self, scenario: Scenario, proposals: int, seconds: float) -> bool:
        if self.method != "auto":
            return self.method == "exact"
        return 2 * proposals * self.objective.exact_seconds(scenario) <= seconds

    def _is_crowd(self, proposals: int) -> bool:
        """A run that release 0.1.0 began keeps that release's passes and sizes."""
        return proposals > _CROWD and not self.runner.is_of_first_release

    def _size(self, screen: Screen, proposals: int) -> int:
        most = self.enough or _MOST_SIZE
        return int(min(most, self.work * ROUND_NANOSECONDS / (proposals * screen.unit_cost)))

    def _fresh_seed(self) -> int:
        return related_seed(self.runner.seed, _SEEDS_APART * next(self._seeds))


@dataclass(frozen=True)
class _ExactValues:
    scenario: Scenario
    objective: Objective
    proposals: tuple[Proposal | None, ...]

    def __call__(self, item: int, _: int) -> Tally:
        proposal = self.proposals[item]
        scenario = proposal.apply(self.scenario) if proposal else self.scenario
        with open_runner(None, 0, workers=1) as runner:
            value = self.objective.value(scenario, runner, 0, is_exact=True).value
        return {"value": np.array([value])}


def _ranking(
    proposals: Sequence[Proposal],
    costs: Floats,
    found: dict[int, Estimate],
    alive: Ints,
    suspects: Ints,
) -> Ranking:
    if all(gain.is_exact for gain in found.values()):  # nothing to bias, so the exact order stands
        alive = np.array(list(found))[falling(found[i].value / costs[i] for i in found)]
    worst = sorted(
        (i for i in suspects.tolist() if found[i].high < 0), key=lambda i: found[i].value
    )
    # The winner stays the one that was chosen: picking again on these gains would bias them.
    winner, *others = alive[:FINALISTS].tolist()
    others = [others[i] for i in falling(np.array([found[i].value / costs[i] for i in others]))]
    best = [i for i in (winner, *others) if found[i].value > 0]
    return Ranking(
        [(proposals[index], found[index]) for index in best],
        [(proposals[index], found[index]) for index in worst[:HARMFUL]],
    )


def falling(scores: Iterable[float]) -> Ints:
    """Positions by falling score. Scores that differ only by rounding stay in their order."""
    return np.argsort([-float(f"{score:.11g}") for score in scores], kind="stable")
