"""The methods by name, and how `auto` and `exact` choose. Each imports only what it runs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, TypeAlias

from netavail.measures.performance_index.answers import (
    Answer,
    decomposed_answer,
    exact_answer,
    sampled_answer,
)
from netavail.measures.performance_index.problem import Problem
from netavail.measures.performance_index.result import Stopped
from netavail.model.arrays import Words
from netavail.model.errors import LimitError
from netavail.model.notes import assume
from netavail.runtime.runner import Runner
from netavail.stats.estimates import Z_95
from netavail.stats.stopping import StoppingRule

if TYPE_CHECKING:
    from netavail.measures.performance_index.decomposition import Decomposition, Pass

IndexMethod: TypeAlias = Literal[
    "auto", "exact", "cutsets", "enumeration", "decomposition", "monte-carlo"
]

# Limits on decomposition's work, in steps of its inner loops, so that no clock shapes a result.
GLANCE_WORK = 10**7
AUTO_WORK = 2 * 10**8
BOUNDS_WORK = 3 * 10**9
EXACT_WORK = 2 * 10**10
_AUTO_PRECISION = 1e-3


@dataclass(frozen=True, eq=False)
class Request:
    problem: Problem
    streams: Words  # by risk
    stopping: StoppingRule
    has_trials: bool
    memory: float
    runner: Runner


def _cutsets(request: Request) -> Answer:
    from netavail.measures.performance_index.cutsets import solve_by_cutsets

    found = solve_by_cutsets(request.problem, request.memory, request.runner.report)
    return replace(exact_answer("cutsets", found.levels), cutsets=found.cutsets, paths=found.paths)


def _enumeration(request: Request) -> Answer:
    from netavail.measures.performance_index.enumeration import enumerate_states

    levels = enumerate_states(request.problem, request.memory, request.runner.report)
    return exact_answer("enumeration", levels)


def _monte_carlo(request: Request) -> Answer:
    from netavail.measures.performance_index.monte_carlo import sample_states

    sampled = sample_states(request.problem, request.streams, request.stopping, request.runner)
    return sampled_answer(sampled, request.stopping)


def _exact(request: Request) -> Answer:
    search = _search(request)
    if search.work_to_solve() <= EXACT_WORK:
        search.solve(EXACT_WORK)
    if search.best.unresolved:
        need = "more than memory_limit" if search.is_out_of_memory else "more work than its limit"
        raise LimitError(
            f"An exact performance index on these {len(request.problem.pipes):,} links needs "
            f"{need}. Use `method='decomposition'` with `precision` for guaranteed bounds, or "
            "`method='monte-carlo'`."
        )
    answer = exact_answer("decomposition", search.best.levels)
    return answer.noting(assume(method="decomposition, the fastest exact method"))


def _decomposition(request: Request) -> Answer:
    search, stopping = _search(request), request.stopping
    try:
        if stopping.precision is None:
            search.tighten(GLANCE_WORK, lambda _: False)  # so that Ctrl-C finds useful bounds
            _try_to_solve(search, BOUNDS_WORK)
        search.tighten(search.work + BOUNDS_WORK, lambda best: stopping.is_met(best.index))
    except KeyboardInterrupt:
        return decomposed_answer(search.best, "interrupted")
    return decomposed_answer(search.best, _why_stopped(search, stopping.is_met(search.best.index)))


def _auto(request: Request) -> Answer:
    try:
        search = _search(request)
    except LimitError:
        return _chosen(_monte_carlo(request), "memory_limit is too low for decomposition")
    try:
        search.tighten(GLANCE_WORK, lambda _: False)
        _try_to_solve(search, AUTO_WORK)
        if not request.has_trials:
            _tighten_for_auto(search, request.stopping)
    except KeyboardInterrupt:
        return _chosen(decomposed_answer(search.best, "interrupted"), "it is tried first")
    best, stopping = search.best, request.stopping
    if not best.unresolved:
        return _chosen(exact_answer("decomposition", best.levels), "it is exact, and quick here")
    slow = "an exact answer would take long"
    if request.has_trials:
        return _chosen(_monte_carlo(request), f"{slow}, and trials is given")
    is_met = best.index.precision <= (stopping.precision or _AUTO_PRECISION)
    if not is_met and best.index.precision > _sampling_precision(best, stopping):
        return _chosen(_monte_carlo(request), f"{slow}, and guaranteed bounds would be wider")
    answer = decomposed_answer(best, _why_stopped(search, is_met))
    wanted = f"within {100 * (stopping.precision or _AUTO_PRECISION):g}%"
    tight = wanted if is_met else "about as tight as sampling"
    return _chosen(answer, f"{slow}, and its guaranteed bounds are {tight}")


def _search(request: Request) -> "Decomposition":
    from netavail.measures.performance_index.decomposition import Decomposition

    return Decomposition(request.problem, request.memory, request.runner.report)


def _try_to_solve(search: "Decomposition", work: int) -> None:
    # The estimate is more often low than high, hence the margin.
    if search.best.unresolved and 2 * search.work_to_solve() <= work:
        search.solve(search.work + work)


def _tighten_for_auto(search: "Decomposition", stopping: StoppingRule) -> None:
    def is_enough(best: "Pass") -> bool:
        # Unasked, aim at the shortfall: near 1, any bounds at all are within 0.1% of the index.
        if stopping.precision is None:
            return best.shortfall.precision <= _AUTO_PRECISION
        return stopping.is_met(best.index)

    search.tighten(search.work + AUTO_WORK, is_enough)
    if stopping.precision and stopping.precision < _sampling_precision(search.best, stopping):
        search.tighten(search.work + BOUNDS_WORK, is_enough)


def _sampling_precision(best: "Pass", stopping: StoppingRule) -> float:
    """What the rule's trials can be counted on to reach, at the largest variance of a share."""
    index = best.index.value
    return Z_95 * math.sqrt((1 - index) / (index * stopping.trials)) if index else 0.0


def _why_stopped(search: "Decomposition", is_met: bool) -> Stopped:
    return "precision" if is_met else "memory" if search.is_out_of_memory else "work"


def _chosen(answer: Answer, reason: str) -> Answer:
    return answer.noting(assume(method=f"{answer.method}, chosen by auto: {reason}"))


METHODS: dict[IndexMethod, Callable[[Request], Answer]] = {
    "auto": _auto,
    "exact": _exact,
    "cutsets": _cutsets,
    "enumeration": _enumeration,
    "decomposition": _decomposition,
    "monte-carlo": _monte_carlo,
}
