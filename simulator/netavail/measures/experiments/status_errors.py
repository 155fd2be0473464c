"""`status_errors`: what becomes of reliability when some states get the wrong verdict."""

import math
from dataclasses import dataclass
from typing import ClassVar, Unpack

import numpy as np

from netavail.measures.experiments.picks import distinct_picks
from netavail.measures.reliability.check import Check, check_for, verdicts_of
from netavail.measures.reliability.choice import solve
from netavail.measures.reliability.exact.budget import budget_for
from netavail.measures.reliability.monte_carlo import Effort
from netavail.measures.reliability.problem import Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model import units
from netavail.model.errors import LimitError, counted
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario
from netavail.results.result import Score, provenance
from netavail.results.table import Table
from netavail.runtime.runner import Execution, open_runner
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import WORD_BITS, batch_words
from netavail.states.enumeration import StateSpace
from netavail.stats.estimates import Z_95, Estimate, exact, format_number
from netavail.stats.stopping import StoppingRule

MAX_COMPONENTS = 40
MAX_FLIPS = 10_000
_DEFAULT_FLIPS, _DEFAULT_REPEATS = 20, 10_000


@dataclass(frozen=True)
class FlipPoint:
    """`mean` is sampled. `expected` is its closed form, and `spread` one repeat's deviation."""

    flips: int
    mean: Estimate
    expected: float
    spread: float


@dataclass(frozen=True, kw_only=True, repr=False)
class StatusErrors(StaticResult):
    """`reliability` is with no errors. There is a point for each number of flips from 0."""

    measure: ClassVar[str] = "status-errors"

    reliability: Estimate
    states: int
    repeats: int
    points: tuple[FlipPoint, ...]

    def summary(self) -> str:
        last = self.points[-1]
        return (
            f"Flipping the verdict of {last.flips:,} of the {counted(self.states, 'state')} of "
            f"{self.network} takes its reliability from {self.reliability} to {last.mean} on "
            f"average; the closed form is {format_number(last.expected, 10)}."
        )

    def tables(self) -> list[Table]:
        rows = [(point.flips, point.mean, point.expected, point.spread) for point in self.points]
        columns = ("flips", "mean", "expected", "spread")
        return [Table("flips", "Reliability with flipped states", columns, rows, preview=101)]

    def estimates(self) -> dict[str, Estimate]:
        return {"reliability": self.reliability, "with_errors": self.points[-1].mean}

    def score(self) -> Score:
        return Score("with_errors", self.points[-1].mean, higher_is_better=True)


def status_errors(
    scenario: Scenario,
    *,
    flips: int | None = None,
    repeats: int | None = None,
    terminals: Terminals = None,
    criterion: str = "connected",
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> StatusErrors:
    """Flip the verdict of k distinct random states, for each k up to `flips` (by default 20).

    The states are those of the components that can fail. Over `repeats` choices of them (by default
    10,000), the mean reliability tends to R + (k / states) · (1 − 2R).
    """
    problem = pose(scenario, terminals, criterion)
    space = _space_of(scenario)
    most, notes = min(space.size, _DEFAULT_FLIPS), problem.notes()
    if flips is not None:
        most = units.whole(flips, "flips", 1, min(space.size, MAX_FLIPS))
    notes |= assume(flips=f"0 to {most:,}{' (default)' if flips is None else ''}")
    count = _DEFAULT_REPEATS if repeats is None else units.whole(repeats, "repeats", 1, 10**9)
    with open_runner((problem, "status-errors", most, count), seed, **execution) as runner:
        true = solve(problem, "exact", Effort(), budget_for(None), runner)
        job = _Flips(check_for(problem), space, most, runner.seed)
        sample = runner.sample(job, trials=count, batch=job.batch, label="repeats")
    changes = [0.0, *(sample.tally["changes"] / sample.trials).tolist()]
    points = tuple(
        _point(space, true.reliability.value, k, change, sample.trials)
        for k, change in enumerate(changes)
    )
    counts = StoppingRule(count, is_default=repeats is None, noun="repeats").notes(
        sample, points[-1].mean
    )
    notes |= Notes({"repeats": counts.assumptions["trials"]}, counts.warnings)
    return StatusErrors(
        method="monte-carlo",
        seed=runner.seed,
        interrupted=sample.stopped == "interrupted",
        reliability=true.reliability,
        states=space.size,
        repeats=sample.trials,
        points=points,
        **problem.fields,
        **provenance(scenario, notes),
    )


def _space_of(scenario: Scenario) -> StateSpace:
    failing = scenario.chances.failing
    if len(failing) > MAX_COMPONENTS:
        raise LimitError(
            f"{scenario.network.name} has {len(failing):,} components that can fail; status errors "
            f"take at most {MAX_COMPONENTS}. Among so many states a few flips change nothing."
        )
    return StateSpace(scenario.chances.up, scenario.chances.down, failing)


def _point(space: StateSpace, true: float, flips: int, change: float, repeats: int) -> FlipPoint:
    """The variance is in closed form too. A sampled one would miss the rare, heavy states."""
    size = space.size
    drift = (1 - 2 * true) / size
    variance = max(0.0, float(np.prod(space.up**2 + space.down**2)) / size - drift**2)
    spread = math.sqrt(flips * variance * (size - flips) / max(1, size - 1))
    value, stderr = true + change, spread / math.sqrt(repeats)
    # One more flip of the likeliest state is allowed for, as too few make the mean far from normal.
    arm = Z_95 * stderr + float(np.maximum(space.up, space.down).prod()) / repeats
    mean = Estimate(value, stderr, value - arm, value + arm) if spread else exact(value)
    return FlipPoint(flips, mean.clipped(0, 1), true + flips * drift, spread)


@dataclass(frozen=True, eq=False)
class _Flips:
    check: Check
    space: StateSpace
    flips: int
    seed: int

    @property
    def batch(self) -> int:
        components = len(self.space.up)
        effort = self.check.effort + WORD_BITS * (10 * components + self.flips)
        return max(1, WORD_BITS * batch_words(effort, components) // self.flips)

    def __call__(self, first: int, count: int) -> Tally:
        states = distinct_picks(self.seed, range(first, first + count), self.space.size, self.flips)
        numbers = states.ravel()
        signs = np.where(verdicts_of(self.check, self.space.mask(numbers)) == 0, -1, 1)
        changes = (signs * self.space.chance(numbers)).reshape(states.shape)
        return {"changes": changes.sum(axis=0).cumsum()}
