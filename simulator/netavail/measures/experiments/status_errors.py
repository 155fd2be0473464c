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
from netavail.measures.reliability.problem import Criterion, Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model import units
from netavail.model.errors import LimitError, counted
from netavail.model.notes import Notes, assume, assume_default
from netavail.model.scenario import Scenario
from netavail.results.digits import chance
from netavail.results.result import provenance
from netavail.results.styles import CHANCE
from netavail.results.table import Table
from netavail.runtime.runner import Execution, open_runner
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import WORD_BITS, batch_words
from netavail.states.enumeration import StateSpace
from netavail.stats.estimates import Z_95, Estimate, exact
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
    """What `status_errors` returns.

    Attributes
    ----------
    reliability : Estimate
        The exact reliability, with no errors.
    states : int
        How many states there are.
    repeats : int
        How many choices of states were averaged over.
    points : tuple of FlipPoint
        One for each number of flips, from 0.

    Examples
    --------
    >>> from netavail import Scenario, read_network, status_errors
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> found = status_errors(ring, flips=2, repeats=100, seed=1)
    >>> found.states, [point.flips for point in found.points]
    (16, [0, 1, 2])
    """

    measure: ClassVar[str] = "status-errors"

    reliability: Estimate
    states: int
    repeats: int
    points: tuple[FlipPoint, ...]

    def summary(self) -> str:
        last = self.points[-1]
        return (
            f"Flipping the verdict of {last.flips:,} of the {counted(self.states, 'state')} of "
            f"{self.network} takes its reliability from {chance(self.reliability)} to "
            f"{chance(last.mean)} on average; the closed form is {chance(last.expected)}."
        )

    def tables(self) -> list[Table]:
        rows = [(point.flips, point.mean, point.expected, point.spread) for point in self.points]
        columns = ("flips", "mean", "expected", "spread")
        styles = {"mean": CHANCE, "expected": CHANCE}
        return [
            Table("flips", "Reliability with flipped states", columns, rows, 101, styles=styles)
        ]

    def estimates(self) -> dict[str, Estimate]:
        return {"reliability": self.reliability, "with_errors": self.points[-1].mean}


def status_errors(
    scenario: Scenario,
    *,
    flips: int | None = None,
    repeats: int | None = None,
    terminals: Terminals = None,
    criterion: Criterion = "connected",
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> StatusErrors:
    """Flip the verdict of k distinct random states, and see what becomes of the reliability.

    The states are those of the components that can fail. The mean over many choices of k of them
    tends to R + (k / states) · (1 − 2R), where R is the true reliability.

    Parameters
    ----------
    scenario : Scenario
        The network, and the reliability of each link, node and group.
    flips : int, optional
        The largest k; by default 20, or the number of states if that is less.
    repeats : int, optional
        How many choices of states to average over; by default 10,000.
    terminals : list of str or int, optional
        The nodes that must be up and joined; by default, all. Only for the criterion "connected".
    criterion : {"connected", "survivors", "service"}, default "connected"
        What must hold, as for `reliability`.
    seed : int, optional
        Makes a sampled run repeatable. By default a fresh one is drawn, and given in the result.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, none of which changes a figure.

    Returns
    -------
    StatusErrors
        The sampled mean and its closed form, for each k from 0.

    Raises
    ------
    LimitError
        If more than 40 components can fail.

    Examples
    --------
    >>> from netavail import Scenario, read_network, status_errors
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> found = status_errors(ring, flips=8, repeats=100, seed=1)
    >>> round(found.points[8].expected, 4)  # half of the 16 states
    0.5
    """
    problem = pose(scenario, terminals, criterion)
    space = _space_of(scenario)
    most, notes = min(space.size, _DEFAULT_FLIPS), problem.notes()
    if flips is not None:
        most = units.whole(flips, "flips", 1, min(space.size, MAX_FLIPS))
    notes |= (assume_default if flips is None else assume)(flips=f"0 to {most:,}")
    count = _DEFAULT_REPEATS if repeats is None else units.whole(repeats, "repeats", 1, 10**9)
    with open_runner((problem, "status-errors", most, count), seed, **execution) as runner:
        true = solve(problem, "exact", Effort(), budget_for(None), runner)
        job = _Flips(check_for(problem), space, most, runner.seed)
        StoppingRule(count, noun="repeats").announce(job.effort * most / WORD_BITS)
        sample = runner.sample(job, trials=count, batch=job.batch, label="repeats")
    changes = [0.0, *(sample.tally["changes"] / sample.trials).tolist()]
    points = tuple(
        _point(space, true.reliability.value, k, change, sample.trials)
        for k, change in enumerate(changes)
    )
    counts = StoppingRule(count, is_default=repeats is None, noun="repeats").notes(
        sample, points[-1].mean
    )
    defaults = frozenset({"repeats"} if counts.defaults else ())
    notes |= Notes({"repeats": counts.assumptions["trials"]}, counts.warnings, defaults)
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
    # Allow for one more flip of the most probable state: too few make the mean far from normal.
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
    def effort(self) -> float:
        """A rough cost of 64 flips, in nanoseconds."""
        return self.check.effort + WORD_BITS * (10 * len(self.space.up) + self.flips)

    @property
    def batch(self) -> int:
        return max(1, WORD_BITS * batch_words(self.effort, len(self.space.up)) // self.flips)

    def __call__(self, first: int, count: int) -> Tally:
        states = distinct_picks(self.seed, range(first, first + count), self.space.size, self.flips)
        numbers = states.ravel()
        signs = np.where(verdicts_of(self.check, self.space.mask(numbers)) == 0, -1, 1)
        changes = (signs * self.space.chance(numbers)).reshape(states.shape)
        return {"changes": changes.sum(axis=0).cumsum()}
