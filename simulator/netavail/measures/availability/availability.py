"""`availability`: the share of time in service when failures are repaired."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, Unpack, get_args

import numpy as np

from netavail.measures.availability import workload
from netavail.measures.availability.bounded import bounded_findings, state_cost
from netavail.measures.availability.exact import exact_cost, exact_findings
from netavail.measures.availability.figures import Findings
from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import Problem, pose
from netavail.measures.availability.result import Availability
from netavail.measures.availability.service_figures import SERVICE_FIELDS
from netavail.measures.availability.simulated import Simulator
from netavail.measures.availability.trace import TRACE_TYPES, trace_rows
from netavail.measures.parallels import spared_parallels
from netavail.measures.picked import Picks
from netavail.measures.simulation.engines import EngineName, choose_engine, read_hooks, round_trials
from netavail.measures.simulation.event_log import EventLog
from netavail.model import units
from netavail.model.errors import InputError, IntactError, one_of
from netavail.model.notes import Notes, as_default, assume, assume_default, assume_marked, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.results.result import provenance
from netavail.results.rows import row_writer
from netavail.runtime.files import AnyPath
from netavail.runtime.runner import Execution, Runner, open_runner
from netavail.runtime.tally import Tally
from netavail.service.baseline import baseline_of, intact_fault
from netavail.service.outcome import DISCONNECTED
from netavail.stats.stopping import StoppingRule, choose_stopping_rule

if TYPE_CHECKING:
    from netavail.measures.simulation.trial import Observer, Process

Method = Literal["auto", "exact", "bounded", "monte-carlo"]
DEFAULT_SLA = 0.9999
_DEFAULT_PRECISION = 0.01
_EXACT_NANOSECONDS = 5e8
_LEAST_OUTAGES = 30
_IN_TIME = ("outage_hours", "yearly_downtime_hours", "sla_miss")


def availability(
    scenario: Scenario,
    *,
    method: Method = "auto",
    engine: EngineName = "auto",
    trials: int | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    horizon: float | str | None = None,
    sla: float | str | None = None,
    demand: Picks = None,
    fail: Iterable[Any] | str = (),
    per_demand: bool = True,
    states: int | None = None,
    memory_limit: float | str | None = None,
    trace: AnyPath | None = None,
    processes: Iterable["Process"] = (),
    observers: Iterable["Observer"] = (),
    **execution: Unpack[Execution],
) -> Availability:
    """Availability, outages and downtime, for the network and for each demand.

    Each component alternates between up and under repair. Times are in hours.

    Parameters
    ----------
    scenario : Scenario
    method : {"auto", "exact", "bounded", "monte-carlo"}
        "exact" sums every state. "bounded" sums the most probable ones, and samples the rest.
        "monte-carlo" simulates. "auto" simulates if the run needs it; otherwise it takes one of
        the others, and adds from a simulation the figures that they cannot give.
    engine : {"auto", "compiled", "simpy"}
        One seed gives the same events on both.
    trials : int, optional
        How many trials to run, or states to draw; with `precision`, the most.
    precision : float or str, optional
        Stop once the unavailability's 95% interval is within this share of it, such as "1%".
        Under the backbone preset it is that of `service_unavailability`.
    seed : int, optional
        By default a fresh one, which the result holds.
    horizon : float or str, optional
        Measure from all up over this time, such as "30d", in place of the long run.
    sla : float or str, optional
        The availability that demands, months and years are held against. By default each demand's
        own, or its class's, and otherwise 99.99%.
    demand : str or sequence, optional
        List only these demands, each such as "MAD,BER" or "MAD,BER,gold", with the bandwidth that
        they get and the failures behind their downtime.
    fail : str or sequence, optional
        Links, bundles, nodes, groups or sites that are down throughout.
    per_demand : bool
        Follow each demand's own availability.
    states : int, optional
        How many of the most probable states "bounded" sums.
    memory_limit : float or str, optional
        For the exact method, such as "500MB". By default 4 GB.
    trace : path, optional
        A CSV or Parquet file, with a time-stamped row for each state.
    processes, observers
        As in `simulate`.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, which change no figure.

    Returns
    -------
    Availability

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:10"), traffic=5, mttf=1000, mttr=12)
    >>> f"{netavail.availability(ring, method='exact').unavailability:.3e}"
    '5.939e-03'
    """
    processes, observers = read_hooks(processes, observers, execution.get("checkpoint"))
    check_scenario(scenario)
    scenario = scenario.with_failed(fail or ())
    base, at_first = baseline_of(scenario), _check_start(scenario)
    target = DEFAULT_SLA if sla is None else units.share(sla, "sla", "0.9999 or 99.99%")
    span = _span(scenario, horizon)
    most_listed = None if states is None else units.whole(states, "states", 1, 10**7)
    coupled, hooked = _couplings(scenario), ["your own processes"] * bool(processes or observers)
    timed = ["a horizon"] * (horizon is not None) + ["a trace"] * bool(trace)
    timed += [f"the {engine} engine"] * (engine != "auto")
    # The first release ran these on SimPy, and its checkpoints go on there.
    was_simpy = engine == "auto" and bool(coupled) and not hooked
    engine, notes = choose_engine(engine, hooked)
    problem = pose(
        scenario,
        units.complement(target),
        None,
        per_demand=per_demand,
        picks=demand,
        overrules_slas=sla is not None,
        has_processes=bool(processes),
    )
    chosen, why = _choose_method(
        problem, one_of(method, get_args(Method), "method"), coupled + hooked + timed
    )
    notes = scenario.repairs.notes | _operation_notes(scenario) | base.notes | notes | why
    notes |= at_first | _promise_notes(problem, target, is_given=sla is not None)
    notes |= spared_parallels(scenario)
    picked = () if problem.demands is None else problem.demands.picked
    # The first release took the mttf of links with a stated availability from their lengths.
    stated = ["stated availability"] * scenario.repairs.uses_availability

    def runner_on(engine: EngineName) -> AbstractContextManager[Runner]:
        options = (method, chosen, engine, trials, precision, span, target, per_demand, states)
        identity = ("availability", scenario.fingerprint, options, *picked, *stated)
        return open_runner(identity, seed, **execution)

    with ExitStack() as stack:
        try:
            runner = stack.enter_context(runner_on(engine))
        except InputError:
            if not (was_simpy and execution.get("checkpoint")):
                raise
            engine, runner = "simpy", stack.enter_context(runner_on("simpy"))
        if was_simpy:
            engine = "simpy" if runner.is_of_first_release else engine
            notes |= assume(engine=f"{engine}; both engines make the same events")
        problem = problem.on(runner)
        simulator = Simulator(problem, engine, span, processes, observers)
        if chosen == "monte-carlo":
            found = _simulate(simulator, trials, precision, trace)
        else:
            if chosen == "exact":
                found = exact_findings(problem, memory_limit)
            else:
                found = bounded_findings(
                    problem, _stopping_rule(problem, trials, precision), most_listed
                )
            reason = "it needs events in time; `method='monte-carlo'` or auto simulates them"
            found |= Findings(missing=dict.fromkeys(_IN_TIME, reason))
            if method == "auto" and not found.figures.get("interrupted"):
                found |= _supplement(simulator, found, trials if chosen == "exact" else None)
    if why_not := problem.why_not_followed:
        found |= Findings(missing=dict.fromkeys(("demands", *SERVICE_FIELDS), why_not))
    if not problem.is_ok_at_first:
        reason = "the network is out of service from the start"
        found |= Findings(missing={"mean_time_to_failure": reason})
    late, down = found.figures["causes"]["delay_exceeded"], found.figures["unavailability"]
    if scenario.t_max is None and not scenario.is_backbone and late.value > down.value / 2:
        notes |= warn(
            f"{late.value / down.value:.0%} of the downtime is delay over the default T_max, twice "
            "the intact delay. Set your own with `t_max`, or leave delay out with `t_max='inf'`."
        )
    return Availability(
        method=chosen,
        t_max=base.t_max,
        sla=target,
        unit=base.unit,
        preset="backbone" if scenario.is_backbone else "classic",
        missing=found.missing,
        **found.figures,
        **provenance(scenario, notes | found.notes),
    )


def _check_start(scenario: Scenario) -> Notes:
    """Refuse a network that is out of service with all up, unless its demands are the question."""
    if not (fault := intact_fault(scenario)):
        return Notes()
    is_split = baseline_of(scenario).intact.verdict == DISCONNECTED
    if not scenario.failed and (is_split or not scenario.is_backbone):
        raise IntactError(fault)
    return warn(fault)


def _promise_notes(problem: Problem, target: float, *, is_given: bool) -> Notes:
    scenario, demands, text = problem.scenario, problem.demands, f"{100 * target:.12g}%"
    if demands is not None and np.isfinite(demands.table.sla).any():
        text = f"each demand's own; for the network, and demands with none, {text}"
    notes = (assume if is_given else assume_default)(sla=text)
    if scenario.reroute_time is None:
        return notes | assume_default(reroute_time="none") if scenario.is_backbone else notes
    if problem.why_not_followed:
        return notes | warn(f"`reroute_time` has no effect: {problem.why_not_followed}.")
    return notes | assume(reroute_time=f"{scenario.reroute_time:g} s for each demand that moves")


def _couplings(scenario: Scenario) -> list[str]:
    """What ties the components to each other or to the clock."""
    return (
        ["repair crews"] * bool(scenario.crews)
        + ["maintenance"] * bool(scenario.maintenance)
        + ["a traffic series"] * bool(scenario.traffic_series)
    )


def _span(scenario: Scenario, horizon: float | str | None) -> Span:
    if horizon is not None:
        return Span(units.hours(horizon, "horizon"))
    for window in scenario.maintenance:
        if window.every is None:
            raise InputError(
                f"The maintenance of {window.component} happens once, so it has no share in the "
                "long run. Give a `horizon`, or repeat it with `every`."
            )
    return Span(units.HOURS_A_YEAR, is_stationary=True)


def _choose_method(problem: Problem, method: str, needs_events: list[str]) -> tuple[str, Notes]:
    reason = " and ".join(needs_events)
    if method in ("exact", "bounded") and reason:
        raise InputError(
            f"The {method} method sums the long-run chances of independent components, so it does "
            f"not go with {reason}. Use `method='monte-carlo'`."
        )
    if method != "auto":
        return method, Notes()
    if reason:
        return "monte-carlo", assume(method=f"monte-carlo, since the run has {reason}")
    failing = len(problem.scenario.repairs.failing)
    if exact_cost(problem) <= _EXACT_NANOSECONDS:
        return "exact", assume(method=f"exact, since only {failing} components can fail")
    return "bounded", assume(method=f"bounded, since {failing:,} components are too many for exact")


def _operation_notes(scenario: Scenario) -> Notes:
    notes = assume_default(crews="no repair waits for one")
    if scenario.crews:
        notes = assume(crews=str(scenario.crews))
    if series := scenario.demand_series:
        fixed_on = "the largest" if scenario.traffic is None else "the traffic below"
        interval = f"{workload.traffic_interval(scenario):g} h"
        notes |= Notes(warnings=tuple(text for each in series for text in each.notes.warnings))
        notes |= assume_marked(
            "traffic_series",
            f"{len(series)} matrices in a cycle, each for "
            f"{interval if scenario.traffic_interval else as_default(interval)}; capacity and "
            f"T_max are fixed on {fixed_on}",
            has_default=not scenario.traffic_interval,
        )
    return notes


def _stopping_rule(
    problem: Problem, trials: int | None, precision: float | str | None
) -> StoppingRule:
    if trials is None and precision is None:
        most = 2 * round_trials(state_cost(problem), least=1000)
        return StoppingRule(most, _DEFAULT_PRECISION, is_default=True, noun="states")
    most = 100 * round_trials(state_cost(problem), least=1000)
    return choose_stopping_rule(trials, precision, default=most, most=most, noun="states")


def _simulate(
    simulator: Simulator, trials: int | None, precision: float | str | None, trace: AnyPath | None
) -> Findings:
    scenario, span = simulator.problem.scenario, simulator.span
    workload.check_trial_length(scenario, span)
    default = simulator.default_trials()
    stopping = choose_stopping_rule(
        trials, precision, default=min(default, 100) if trace else default, most=10**9
    )
    if not trace:
        return simulator.findings(stopping, None)
    with row_writer(trace, TRACE_TYPES) as write:

        def rows(tally: Tally) -> None:
            log = EventLog.from_rows(tally)
            write(trace_rows(log, span.hours, scenario.components.names))

        return simulator.findings(stopping, rows)


def _supplement(simulator: Simulator, found: Findings, trials: int | None) -> Findings:
    """Simulate for the figures that state probabilities cannot give, if outages can be seen."""
    problem = simulator.problem
    simulator = replace(simulator, problem=replace(problem, demands=None))
    stopping = choose_stopping_rule(
        trials, None, default=max(10, simulator.default_trials() // 2), most=0
    )
    a_year = found.figures["outages_per_year"]
    wanted = [name for name in (*_IN_TIME, "mean_time_to_failure") if name in found.missing]
    if workload.event_rate(problem.scenario) * units.HOURS_A_YEAR > workload.MOST_EVENTS_A_TRIAL:
        return Findings(missing=dict.fromkeys(wanted, "a year has too many events to simulate"))
    if a_year.value * stopping.trials < _LEAST_OUTAGES:
        reason = (
            f"outages are too rare to simulate: a year has at most {a_year.high:.2g} on average"
        )
        return Findings(missing=dict.fromkeys(wanted, reason))
    sample = simulator.sample(stopping)
    more = simulator.spread(sample) | Findings(
        {"engine": simulator.engine, "seed": problem.runner.seed},
        notes=assume(spread=f"quantiles and sla_miss are from {sample.trials:,} simulated years"),
    )
    if sample.stopped == "interrupted":
        return more | Findings({"interrupted": True})
    if "mean_time_to_failure" in wanted:
        more |= simulator.first_outage(a_year.value / units.HOURS_A_YEAR, sample.trials)
    return more | simulator.examples(sample.trials)
