"""How much a simulation with repair has to do, worked out before it starts."""

from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import Problem
from netavail.model.errors import LimitError
from netavail.model.repairs import Repairs
from netavail.model.scenario import Scenario
from netavail.service.fused import FusedJudge

DEFAULT_TRAFFIC_INTERVAL = 1.0
MOST_EVENTS_A_TRIAL = 10**7
_SETTLING_TIMES = 10
_CALENDAR_CYCLES = 10_000
_SIMPY_NANOSECONDS = 40_000
_GENERAL_NANOSECONDS = 1000


def traffic_interval(scenario: Scenario) -> float:
    return float(scenario.traffic_interval or DEFAULT_TRAFFIC_INTERVAL)


def event_rate(scenario: Scenario) -> float:
    """Changes an hour."""
    windows = sum(2 / window.every for window in scenario.maintenance if window.every)
    series = 1 / traffic_interval(scenario) if scenario.traffic_series else 0
    return _failures_and_repairs(scenario.repairs) + windows + series


def longest_hours(repairs: Repairs) -> float:
    """The longest trial that is worth waiting for."""
    return 10 * MOST_EVENTS_A_TRIAL / (_failures_and_repairs(repairs) or 1e-9)


def check_trial_length(scenario: Scenario, span: Span) -> None:
    if (events := event_rate(scenario) * span.hours) > MOST_EVENTS_A_TRIAL:
        raise LimitError(
            f"A trial of {span.hours:,g} h has about {events:,.0f} events; the limit is "
            f"{MOST_EVENTS_A_TRIAL:,}. Give a shorter `horizon` and more `trials`."
        )


def warm_up(scenario: Scenario) -> float:
    """Hours to discard when repairs can wait for a crew, which the stationary start leaves out.

    The queue forgets its start within about the time that the crews need to mend everything once.
    """
    repairs = scenario.repairs
    mttr = repairs.mttr[repairs.failing]
    if not scenario.crews or scenario.crews >= len(mttr):
        return 0.0
    return _SETTLING_TIMES * float(max(mttr.sum() / scenario.crews, mttr.max()))


def calendar_hours(scenario: Scenario, span: Span) -> float:
    """A trial of the long run begins at random within this time, so that no window is favoured."""
    cycles = [window.every or 0.0 for window in scenario.maintenance]
    longest = max([len(scenario.traffic_series) * traffic_interval(scenario), *cycles])
    return _CALENDAR_CYCLES * longest if span.is_stationary else 0.0


def trial_cost(problem: Problem, engine: str, span: Span) -> float:
    """A rough cost of one trial in nanoseconds. States with two or more down miss the cache."""
    scenario = problem.scenario
    hours = span.hours + span.is_stationary * warm_up(scenario)
    failing, down = len(scenario.repairs.failing), float(scenario.repairs.down.sum())
    misses = min(1.0, down * min(1.0, failing / 100) ** 2) * max(1.0, down / 2)
    demands = problem.demands
    is_fused = isinstance(problem.judge, FusedJudge) and not (demands and demands.needs_every_state)
    each = _SIMPY_NANOSECONDS if engine == "simpy" else 100 if is_fused else _GENERAL_NANOSECONDS
    events = event_rate(scenario) * hours + 1
    return each * (events + failing) + 3 * events * misses * problem.judge.effort


def _failures_and_repairs(repairs: Repairs) -> float:
    return float((2 / (repairs.mttf + repairs.mttr)).sum())
