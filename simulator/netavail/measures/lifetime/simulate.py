"""`simulate`: how long a network works correctly when nothing is repaired."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import groupby
from typing import TYPE_CHECKING, Any, Literal, Unpack, get_args

from netavail.measures.lifetime import trace as tracing
from netavail.measures.lifetime.batch import CAUSES, NEVER, NO_HORIZON, risks_of
from netavail.measures.lifetime.compiled import compiled_engine
from netavail.measures.lifetime.figures import sampled_figures
from netavail.measures.lifetime.job import Engine, LifetimeJob
from netavail.measures.lifetime.result import Lifetime, Replay, TraceRow, TrialTrace
from netavail.measures.lifetime.sampling import Sampler
from netavail.measures.simulation.engines import (
    EngineName,
    choose_engine,
    read_hooks,
    round_trials,
)
from netavail.measures.simulation.event_log import EventLog
from netavail.model import units
from netavail.model.errors import InputError, one_of
from netavail.model.notes import Notes
from netavail.model.scenario import Scenario
from netavail.results.result import provenance
from netavail.results.rows import row_writer
from netavail.runtime.files import AnyPath
from netavail.runtime.runner import MAX_SEED, Execution, open_runner
from netavail.runtime.tally import ROWS, Tally
from netavail.service.baseline import working_baseline
from netavail.stats.estimates import finite
from netavail.stats.stopping import choose_stopping_rule

if TYPE_CHECKING:
    from netavail.measures.simulation.trial import Observer, Process

Method = Literal["auto", "monte-carlo", "exact"]
_EXAMPLES = 5


def simulate(
    scenario: Scenario,
    *,
    method: Method = "auto",
    engine: EngineName = "auto",
    trials: int | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    horizon: int | None = None,
    memory_limit: float | str | None = None,
    trace: AnyPath | None = None,
    every_step: bool = False,
    per_trial: AnyPath | None = None,
    processes: Iterable["Process"] = (),
    observers: Iterable["Observer"] = (),
    **execution: Unpack[Execution],
) -> Lifetime:
    """The time of correct operation, in steps, and why it ends.

    Everything is up at first. In each step every component that is still up fails with its own
    chance, and stays down. A trial ends at the first step whose verdict is not ok.

    Parameters
    ----------
    scenario : Scenario
    method : {"auto", "monte-carlo", "exact"}
        "auto" samples. With a `precision` and no trace or per-trial table, it routes fewer trials
        than "monte-carlo" where the time until the network splits can stand in for the rest.
        "exact" suits up to about 27 components that can fail.
    engine : {"auto", "compiled", "simpy"}
        One seed gives the same trials on both.
    trials : int, optional
        How many to run; with `precision`, the most.
    precision : float or str, optional
        Stop once the mean's 95% interval is within this share of it, such as "1%".
    seed : int, optional
        By default a fresh one, which the result holds.
    horizon : int, optional
        Stop each trial after this many steps.
    memory_limit : float or str, optional
        For the exact method, such as "500MB". By default 4 GB.
    trace, per_trial : path, optional
        CSV or Parquet files, with a row for each state and for each trial.
    every_step : bool
        Give the trace a row for every step.
    processes : generator functions of a `Simulation`
        Each is started as a SimPy process in each trial.
    observers : functions of a `Simulation`
        Called at the start, and after each judgement.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, which change no figure.

    Returns
    -------
    Lifetime

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:10"), traffic=5)
    >>> round(netavail.simulate(ring, method="exact").mean_time.value, 3)
    3.616
    """
    one_of(method, get_args(Method), "method")
    processes, observers = read_hooks(processes, observers, execution.get("checkpoint"))
    hooked = ["your own processes and observers"] * bool(processes or observers)
    engine, notes = choose_engine(engine, hooked)
    last = _horizon(horizon)
    base = working_baseline(scenario)
    notes = scenario.chances.notes | base.notes | notes
    cost = trial_cost(scenario)
    engine_cost = cost + (1e6 if engine == "simpy" else 0)
    affordable = round_trials(engine_cost, least=100)
    stopping = choose_stopping_rule(trials, precision, default=affordable, most=10**10)
    if every_step and not trace:
        raise InputError("every_step says how to write the trace, so it needs `trace`.")
    identity = ("simulate", scenario.fingerprint, stopping, last)

    def result(figures: dict[str, Any], more: Notes, **details: Any) -> Lifetime:
        return Lifetime(
            horizon=None if last == NO_HORIZON else last,
            mean_time_is_lower_bound=last != NO_HORIZON and figures["causes"]["censored"].value > 0,
            t_max=base.t_max,
            **figures,
            **details,
            **provenance(scenario, notes | more),
        )

    if method == "exact":
        from netavail.measures.lifetime.exact import exact_figures

        if trace or per_trial or hooked:
            raise InputError(
                "The exact method runs no trials, so it has no trace, per-trial table, processes "
                "or observers. Use `method='monte-carlo'`."
            )
        with open_runner(identity, seed, **execution) as runner:
            return result(*exact_figures(scenario, last, memory_limit, runner), method="exact")

    with (
        open_runner(identity, seed, **execution) as runner,
        _row_sink(scenario, last, trace, every_step, per_trial) as rows,
    ):
        runs = _engine(scenario, engine, runner.seed, last, processes, observers)
        sampler = Sampler(scenario, stopping, last, cost, runner, has_processes=bool(processes))
        control = sampler.control() if method == "auto" and not (rows or hooked) else None
        stopping.announce(engine_cost)
        sampled = sampler.run(
            LifetimeJob(runs, bool(trace), bool(per_trial), control),
            largest_batch=32 if engine == "simpy" or every_step else 2048 if rows else 8192,
            rows=rows,
            in_process=bool(hooked),
        )
    sample = sampled.sample
    figures = sampled_figures(sample, scenario.components, is_random=sampler.is_random)
    # Running a trial again would call the user's hooks again, and keep Ctrl-C waiting.
    examples = 0 if hooked or sample.stopped == "interrupted" else min(_EXAMPLES, sample.trials)
    return result(
        figures | {"mean_time": sampled.mean_time},
        stopping.notes(sample, sampled.mean_time) | sampled.notes,
        method="monte-carlo",
        engine=engine,
        trials=sample.trials,
        seed=runner.seed,
        interrupted=sample.stopped == "interrupted",
        examples=_traces(scenario, runs, 0, examples, last) if examples else (),
    )


def replay(
    scenario: Scenario,
    *,
    seed: int,
    trial: int,
    horizon: int | None = None,
    engine: EngineName = "auto",
    processes: Iterable["Process"] = (),
    observers: Iterable["Observer"] = (),
) -> Replay:
    """Run one trial of `simulate` alone.

    Parameters
    ----------
    scenario : Scenario
    seed : int
        That of the run.
    trial : int
        Its number, from 0, as in a trace.
    horizon, engine, processes, observers
        As they were in the run: see `simulate`.

    Returns
    -------
    Replay

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:10"))
    >>> run = netavail.simulate(ring, trials=10, seed=1)
    >>> netavail.replay(ring, seed=1, trial=3).time == run.examples[3].time
    True
    """
    processes, observers = read_hooks(processes, observers)
    engine, notes = choose_engine(engine, ["your own processes"] * bool(processes or observers))
    seed, last = units.whole(seed, "seed", 0, MAX_SEED), _horizon(horizon)
    base = working_baseline(scenario)
    runs = _engine(scenario, engine, seed, last, processes, observers)
    (found,) = _traces(scenario, runs, units.whole(trial, "trial"), 1, last)
    return Replay(
        method="monte-carlo",
        seed=seed,
        t_max=base.t_max,
        **vars(found),
        **provenance(scenario, scenario.chances.notes | base.notes | notes),
    )


def trial_cost(scenario: Scenario) -> float:
    """A rough cost of one compiled trial in nanoseconds. Spare links make trials longer."""
    network = scenario.network
    states = 4 + max(0, len(network.links) - len(network.nodes)) / 8
    return states * working_baseline(scenario).judge.effort


def _horizon(horizon: int | None) -> int:
    return NO_HORIZON if horizon is None else units.whole(horizon, "horizon", 1, 2**53)


def _engine(
    scenario: Scenario,
    name: str,
    seed: int,
    horizon: int,
    processes: tuple["Process", ...],
    observers: tuple["Observer", ...],
) -> Engine:
    if name == "compiled":
        return compiled_engine(working_baseline(scenario).judge, risks_of(scenario), seed, horizon)
    from netavail.measures.lifetime.model import SimPyEngine
    from netavail.measures.simulation.trial import Hooks

    return SimPyEngine(scenario, risks_of(scenario), seed, horizon, Hooks(processes, observers))


def _traces(
    scenario: Scenario, engine: Engine, first: int, count: int, horizon: int
) -> tuple[TrialTrace, ...]:
    trials, log = engine.run(first, count, logged=True)
    states = tracing.state_rows(log, horizon, scenario.components.names)

    def row(index: int) -> TraceRow:
        steps = int(states["steps"][index])
        return TraceRow(
            int(states["step"][index]),
            None if steps == NEVER else steps,
            states["failed"][index],
            finite(states["delay"][index]),
            finite(states["max_utilisation"][index]),
            states["verdict"][index],
        )

    by_trial = groupby(range(len(states["trial"])), key=lambda index: int(states["trial"][index]))
    return tuple(
        TrialTrace(trial, None if time == NEVER else time, CAUSES[cause], tuple(map(row, rows)))
        for (trial, rows), time, cause in zip(
            by_trial, trials.time.tolist(), trials.cause.tolist(), strict=True
        )
    )


@contextmanager
def _row_sink(
    scenario: Scenario,
    horizon: int,
    trace: AnyPath | None,
    every_step: bool,
    per_trial: AnyPath | None,
) -> Iterator[Callable[[Tally], None] | None]:
    with ExitStack() as stack:
        write_trace = trace and stack.enter_context(row_writer(trace, tracing.TRACE_TYPES))
        write_trials = per_trial and stack.enter_context(row_writer(per_trial, tracing.TRIAL_TYPES))

        def sink(tally: Tally) -> None:
            if callable(write_trace):
                log = EventLog.from_rows(tally)
                states = tracing.state_rows(log, horizon, scenario.components.names)
                for piece in tracing.trace_rows(states, every_step=every_step):
                    write_trace(piece)
            if callable(write_trials):
                write_trials(tracing.trial_rows(tally[ROWS + "trials"]))

        yield sink if trace or per_trial else None
