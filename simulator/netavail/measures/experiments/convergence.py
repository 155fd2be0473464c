"""`convergence`: the error of Monte Carlo against the number of trials."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Unpack

from netavail.measures.reliability.check import check_for
from netavail.measures.reliability.choice import solve
from netavail.measures.reliability.exact.budget import budget_for
from netavail.measures.reliability.monte_carlo import Draws, Effort, draws_of, monte_carlo
from netavail.measures.reliability.problem import Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model import units
from netavail.model.notes import assume, warn
from netavail.model.scenario import Scenario
from netavail.results.result import provenance
from netavail.results.table import Table
from netavail.runtime.runner import Execution, Runner, open_runner, related_seed
from netavail.stats.estimates import Z_95, Estimate, format_number, proportion
from netavail.stats.gamma_intervals import gamma_mean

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
    """Errors are from `reference`: the exact reliability, or else that of a far longer run."""

    measure: ClassVar[str] = "convergence"

    reference: Estimate
    repeats: int
    points: tuple[ConvergencePoint, ...]

    def summary(self) -> str:
        last = self.points[-1]
        return (
            f"With {last.trials:,} trials, Monte Carlo misses the reliability of {self.network}, "
            f"{self.reference}, by {last.error} in root mean square; theory gives "
            f"{format_number(last.expected_error, 3)}."
        )

    def tables(self) -> list[Table]:
        columns = ("trials", "reliability", "error", "expected_error", "coverage")
        rows = [[getattr(point, column) for column in columns] for point in self.points]
        return [Table("convergence", "Error by the number of trials", columns, rows)]


def convergence(
    scenario: Scenario,
    *,
    trials: int | str | None = None,
    repeats: int | None = None,
    terminals: Terminals = None,
    criterion: str = "connected",
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> Convergence:
    """Run Monte Carlo with 10, 100, 1,000 … up to `trials` trials (by default 100,000).

    repeats: how many independent runs of each length measure the error; by default 50.
    """
    problem = pose(scenario, terminals, criterion)
    most = _DEFAULT_TRIALS if trials is None else units.whole(trials, "trials", 1, 10**10)
    count = _DEFAULT_REPEATS if repeats is None else units.whole(repeats, "repeats", 2, 10**4)
    sizes = [size for power in range(10) if (size := _FEWEST_TRIALS * 10**power) < most] + [most]
    with open_runner((problem, "convergence", most, count), seed, **execution) as runner:
        apart = runner.with_seed(related_seed(runner.seed, count))
        true = solve(problem, "auto", Effort(trials=most * count), budget_for(None), apart)
        job = draws_of(scenario, check_for(problem), runner.seed)
        runs = [] if true.interrupted else _runs(job, sizes, count, runner)
    if not runs:
        raise KeyboardInterrupt
    notes = problem.notes() | assume(
        trials=f"up to {most:,}{' (default)' if trials is None else ''}",
        repeats=f"{count:,}{' (default)' if repeats is None else ''}",
        reference=f"by {true.method}" + (f", {true.trials:,} trials" if true.trials else ""),
    )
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
