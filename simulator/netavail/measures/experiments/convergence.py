"""`convergence`: the error of Monte Carlo against the number of trials."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Unpack

from netavail.measures.reliability.check import check_for
from netavail.measures.reliability.choice import solve
from netavail.measures.reliability.exact.budget import budget_for
from netavail.measures.reliability.monte_carlo import Draws, Effort, draws_of, monte_carlo
from netavail.measures.reliability.problem import Criterion, Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model import units
from netavail.model.notes import assume, assume_default, warn
from netavail.model.scenario import Scenario
from netavail.results.digits import chance, plain
from netavail.results.result import provenance
from netavail.results.table import Table
from netavail.runtime.runner import Execution, Runner, open_runner, related_seed
from netavail.stats.estimates import Z_95, Estimate, proportion
from netavail.stats.gamma_intervals import gamma_mean
from netavail.stats.stopping import StoppingRule

_FEWEST_TRIALS, _DEFAULT_TRIALS, _DEFAULT_REPEATS = 10, 100_000, 50


@dataclass(frozen=True)
class ConvergencePoint:
    """`reliability` is the first repeat's estimate.

    `error` is the root mean square error of all the repeats, and `coverage` is the share of their
    95% intervals that hold the reference. `expected_error` is √(R(1 − R) / trials).
    """

    trials: int
    reliability: Estimate
    error: Estimate
    expected_error: float
    coverage: Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class Convergence(StaticResult):
    """What `convergence` returns.

    Attributes
    ----------
    reference : Estimate
        What errors are measured from: the exact reliability, or else that of a far longer run.
    repeats : int
        How many runs there were of each length.
    points : tuple of ConvergencePoint
        One for each length, the shortest first.

    Examples
    --------
    >>> from netavail import Scenario, convergence, read_network
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> found = convergence(ring, trials=500, repeats=5, seed=1)
    >>> round(found.reference.value, 4), [point.trials for point in found.points]
    (0.9477, [10, 100, 500])
    """

    measure: ClassVar[str] = "convergence"

    reference: Estimate
    repeats: int
    points: tuple[ConvergencePoint, ...]

    def summary(self) -> str:
        last = self.points[-1]
        return (
            f"With {last.trials:,} trials, Monte Carlo misses the reliability of {self.network}, "
            f"{chance(self.reference)}, by {plain(last.error)} in root mean square; theory gives "
            f"{plain(last.expected_error, 3)}."
        )

    def tables(self) -> list[Table]:
        columns = ("trials", "reliability", "error", "expected_error", "coverage")
        rows = [
            (p.trials, p.reliability, p.error, p.expected_error, p.coverage) for p in self.points
        ]
        return [Table("convergence", "Error by the number of trials", columns, rows)]


def convergence(
    scenario: Scenario,
    *,
    trials: int | str | None = None,
    repeats: int | None = None,
    terminals: Terminals = None,
    criterion: Criterion = "connected",
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> Convergence:
    """Measure the error of Monte Carlo with 10, 100, 1,000 … up to `trials` trials.

    Parameters
    ----------
    scenario : Scenario
        The network, and the reliability of each link, node and group.
    trials : int or str, optional
        The length of the longest runs; by default 100,000.
    repeats : int, optional
        How many independent runs of each length measure the error; by default 50.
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
    Convergence
        For each length, the error that was seen and the error that theory gives.

    Examples
    --------
    >>> from netavail import Scenario, convergence, read_network
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> found = convergence(ring, trials=1000, repeats=5, seed=1)
    >>> [round(point.expected_error, 3) for point in found.points]
    [0.07, 0.022, 0.007]
    """
    problem = pose(scenario, terminals, criterion)
    most = _DEFAULT_TRIALS if trials is None else units.whole(trials, "trials", 1, 10**10)
    count = _DEFAULT_REPEATS if repeats is None else units.whole(repeats, "repeats", 2, 10**4)
    sizes = [size for power in range(10) if (size := _FEWEST_TRIALS * 10**power) < most] + [most]
    with open_runner((problem, "convergence", most, count), seed, **execution) as runner:
        apart = runner.with_seed(related_seed(runner.seed, count))
        true = solve(problem, "auto", Effort(trials=most * count), budget_for(None), apart)
        job = draws_of(scenario, check_for(problem), runner.seed)
        StoppingRule(count * sum(sizes)).announce(job.effort)
        runs = [] if true.interrupted else _runs(job, sizes, count, runner)
    if not runs:
        raise KeyboardInterrupt
    notes = problem.notes()
    notes |= (assume_default if trials is None else assume)(trials=f"up to {most:,}")
    notes |= (assume_default if repeats is None else assume)(repeats=f"{count:,}")
    length = f", {true.trials:,} trials" if true.trials else ""
    notes |= assume(reference=f"by {true.method}{length}")
    if len(runs) < len(sizes):
        notes |= warn(f"Interrupted: the runs of over {sizes[len(runs) - 1]:,} trials are missing.")
    variance = true.reliability.value * true.unreliability.value
    return Convergence(
        method="monte-carlo",
        seed=runner.seed,
        interrupted=len(runs) < len(sizes),
        reference=true.reliability,
        repeats=count,
        points=tuple(
            _point(size, found, true.reliability.value, variance)
            for size, found in zip(sizes, runs, strict=False)
        ),
        **problem.fields,
        **provenance(scenario, notes),
    )


def _runs(job: Draws, sizes: list[int], repeats: int, runner: Runner) -> list[list[Estimate]]:
    """Each repeat's estimate at each size, as far as Ctrl-C allows."""
    runs: list[list[Estimate]] = []
    for size in sizes:
        found = []
        for repeat in range(repeats):
            reseeded = replace(job, seed=related_seed(job.seed, repeat))
            try:
                answer = monte_carlo(reseeded, Effort(trials=size), runner)
            except KeyboardInterrupt:
                return runs
            if answer.interrupted:
                return runs
            found.append(answer.reliability)
        runs.append(found)
    return runs


def _point(trials: int, found: list[Estimate], true: float, variance: float) -> ConvergencePoint:
    squares = [(estimate.value - true) ** 2 for estimate in found]
    large = max(*squares, trials**-2)  # no run may have seen a failure, but the next one might
    square = gamma_mean(sum(squares), sum(each * each for each in squares), len(found), large)
    value, low, high = map(math.sqrt, (square.value, square.low, square.high))
    covered = sum(estimate.low <= true <= estimate.high for estimate in found)
    return ConvergencePoint(
        trials=trials,
        reliability=found[0],
        error=Estimate(value, (high - low) / (2 * Z_95), low, high),
        expected_error=math.sqrt(variance / trials),
        coverage=proportion(covered, len(found)),
    )
