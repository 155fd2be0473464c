"""Choosing a method by its estimated cost, and refusing one that cannot finish."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from netavail.measures.reliability.answer import Answer, exact_answer
from netavail.measures.reliability.check import check_for
from netavail.measures.reliability.connectivity import ConnectivityCheck
from netavail.measures.reliability.enumeration import (
    enumerate_states,
    enumeration_seconds,
)
from netavail.measures.reliability.exact.budget import (
    Budget,
    OverBudget,
    OverMemoryLimit,
    budget_for,
    duration,
)
from netavail.measures.reliability.monte_carlo import Effort, draws_of, monte_carlo
from netavail.measures.reliability.problem import Problem, Terminals, pose
from netavail.model.errors import InputError, LimitError
from netavail.model.notes import assume
from netavail.model.scenario import Scenario
from netavail.runtime.runner import MAX_SEED, Runner
from netavail.states.enumeration import uncertain_space
from netavail.states.quorums import MOST_WAYS, TooManyWays

ExactMethod: TypeAlias = Literal["exact", "enumeration", "frontier", "subsets"]
ReliabilityMethod: TypeAlias = Literal["auto", ExactMethod, "monte-carlo", "rare-event"]

EXACT_METHODS: tuple[ExactMethod, ...] = get_args(ExactMethod)
METHODS: tuple[ReliabilityMethod, ...] = get_args(ReliabilityMethod)
QUICK_SECONDS = 10.0  # `auto` answers exactly if that is estimated to take no longer

_SURPRISE = 4  # and gives up once the work turns out to be this many times as much
_TRIVIAL_SECONDS = 0.01
_PILOT_TRIALS, _RARE_SHARE = 2048, 0.01


@dataclass(frozen=True)
class _Solver:
    """An exact method that is ready to run, with its estimated bytes and seconds."""

    method: str
    memory: float
    seconds: float
    run: Callable[[Budget, Runner], Answer]

    def seconds_within(self, budget: Budget) -> float:
        return self.seconds if budget.allows(self.memory, self.seconds) else math.inf


def solve(
    problem: Problem, method: ReliabilityMethod, effort: Effort, budget: Budget, runner: Runner
) -> Answer:
    """Answer by the named method. An exact one that would pass the budget raises `LimitError`."""
    if method == "auto":
        return _auto(problem, effort, budget, runner)
    if method not in EXACT_METHODS:
        return _sample(problem, method, effort, runner)
    solver = _exact_solver(problem, method, budget)
    try:
        return _run(solver, budget, runner)
    except OverBudget as error:
        raise LimitError(
            f"The method {method!r} on {problem.scenario.network.name} {error}. "
            f"{_remedy(problem, method, budget, error)}"
        ) from None


def exact_seconds(
    scenario: Scenario, terminals: Terminals = None, criterion: str = "connected"
) -> float:
    """A repeatable estimate of the time that an exact answer takes; inf if it is out of reach."""
    budget = budget_for(None)
    return _exact_solver(pose(scenario, terminals, criterion), "exact", budget).seconds_within(
        budget
    )


def _auto(problem: Problem, effort: Effort, budget: Budget, runner: Runner) -> Answer:
    solver = _exact_solver(problem, "exact", budget)
    obstacle = f"would take {duration(solver.seconds)}"
    if math.isinf(solver.seconds_within(budget)):
        obstacle = "is out of reach"
    elif solver.seconds <= QUICK_SECONDS:
        try:
            answer = _run(solver, replace(budget, seconds=_SURPRISE * QUICK_SECONDS), runner)
        except OverBudget as error:
            obstacle = str(error)
        else:
            why = f"it is exact, and was estimated to take {duration(solver.seconds)}"
            if effort != Effort():
                why += ", so no trials were needed"
            return replace(answer, notes=assume(method=f"auto chose {answer.method}: {why}"))
    method = _sampling_method(problem)
    answer = _sample(problem, method, effort, runner)
    seen = "under" if method == "rare-event" else "at least"
    why = f"an exact answer {obstacle}, and {seen} {_RARE_SHARE:.0%} of some test draws failed"
    return replace(answer, notes=answer.notes | assume(method=f"auto chose {answer.method}: {why}"))


def _run(solver: _Solver, budget: Budget, runner: Runner) -> Answer:
    try:
        return solver.run(budget, runner)
    except MemoryError:
        raise OverBudget("would need more memory than is free") from None


def _exact_solver(problem: Problem, method: str, budget: Budget) -> _Solver:
    if method == "enumeration" or (method == "exact" and problem.criterion == "service"):
        return _enumeration(problem)
    if problem.criterion == "service":
        raise InputError(
            f"method is {method!r}, which knows only connectivity. For the criterion 'service' it "
            "must be enumeration, monte-carlo or rare-event."
        )
    if method != "exact":
        return _decomposition(problem, (method,), budget)
    solver = _decomposition(problem, ("frontier", "subsets"), budget)
    if solver.seconds_within(budget) < _TRIVIAL_SECONDS:
        return solver
    return min(solver, _enumeration(problem), key=lambda each: each.seconds_within(budget))


def _enumeration(problem: Problem) -> _Solver:
    check, chances = check_for(problem), problem.scenario.chances
    seconds = enumeration_seconds(check, chances)

    def run(budget: Budget, runner: Runner) -> Answer:
        if seconds > budget.seconds:
            states = f"2^{len(uncertain_space(chances.up, chances.down).varying)} states"
            raise OverBudget(f"would take {duration(seconds)} for its {states}")
        return enumerate_states(check, chances, runner)

    return _Solver("enumeration", 0, seconds, run)


def _decomposition(problem: Problem, methods: tuple[str, ...], budget: Budget) -> _Solver:
    from netavail.measures.reliability.exact.graph import graph_of
    from netavail.measures.reliability.exact.plan import plan_for

    try:
        graph = graph_of(problem, problem.scenario.chances)
    except TooManyWays:
        return _Solver(methods[0], 0, math.inf, _refuse_quorum)
    plan = plan_for(graph, methods, budget)
    method = plan.method(otherwise=methods[0])

    def run(budget: Budget, _: Runner) -> Answer:
        return exact_answer(method, plan.solve(budget)[:2])

    return _Solver(method, plan.memory, plan.seconds, run)


def _refuse_quorum(*_: object) -> Answer:
    raise OverBudget(
        f"would list more than {MOST_WAYS:,} ways for a bundle, whose members lie in different "
        "groups, to have its min_links"
    )


def _remedy(problem: Problem, method: str, budget: Budget, obstacle: OverBudget) -> str:
    or_else = ", or raise `memory_limit`" if isinstance(obstacle, OverMemoryLimit) else ""
    if method != "exact":
        solver = _exact_solver(problem, "exact", budget)
        if solver.method != method and math.isfinite(solver.seconds_within(budget)):
            return f"Use `method='{solver.method}'`, which is exact too{or_else}."
    return f"Use `method='{_sampling_method(problem)}'`, which gives an interval{or_else}."


def _sampling_method(problem: Problem) -> Literal["monte-carlo", "rare-event"]:
    """Test draws decide. No run has their seed, so the choice biases no estimate."""
    pilot = draws_of(problem.scenario, check_for(problem), MAX_SEED + 2)
    failures = sum(
        pilot(first, min(pilot.batch, _PILOT_TRIALS - first))["verdicts"][1:].sum()
        for first in range(0, _PILOT_TRIALS, pilot.batch)
    )
    return "rare-event" if failures < _RARE_SHARE * _PILOT_TRIALS else "monte-carlo"


def _sample(problem: Problem, method: str, effort: Effort, runner: Runner) -> Answer:
    check = check_for(problem)
    plain = draws_of(problem.scenario, check, runner.seed)
    if method == "monte-carlo":
        return monte_carlo(plain, effort, runner)
    if (
        isinstance(check, ConnectivityCheck)
        and problem.is_monotone
        and not _counts_members(problem)
    ):
        from netavail.measures.reliability.splitting import split

        return split(plain, check, effort, runner)
    from netavail.measures.reliability.strata import stratify

    return stratify(plain, problem.scenario.chances, effort, runner)


def _counts_members(problem: Problem) -> bool:
    """Whether a bundle's min_links can be lost through its members' own failures.

    Such a bundle has many cuts that overlap, and there splitting's intervals are too narrow.
    """
    components, down = problem.scenario.components, problem.scenario.chances.down
    return any(down[list(components.bundles[bundle])].any() for bundle in components.quorums)
