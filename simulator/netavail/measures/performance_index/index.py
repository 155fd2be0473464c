"""`performance_index`: how much of the capacity between two nodes survives, on average."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from netavail.measures.performance_index.methods import METHODS, Request
from netavail.measures.performance_index.problem import Posed, pose
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.model.errors import one_of
from netavail.model.notes import assume
from netavail.model.scenario import Scenario, check_scenario
from netavail.results.result import provenance
from netavail.runtime.memory import allowed_bytes
from netavail.runtime.runner import Execution, open_runner
from netavail.stats.stopping import choose_stopping_rule

_DEFAULT_TRIALS = 100_000
_MOST_TRIALS = 100_000_000


def performance_index(
    scenario: Scenario,
    *,
    source: str | int,
    target: str | int,
    method: str = "auto",
    trials: int | str | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    memory_limit: float | str | None = None,
    **execution: Unpack[Execution],
) -> PerformanceIndex:
    """The expected maximum flow from source to target, over that flow with everything up.

    method: "cutsets" (Shin, Lee and Koh), "enumeration", "decomposition" (Doulliez and Jamoulle),
        or "monte-carlo". "exact" gives an exact answer or raises `LimitError`. "auto" is exact
        when that is quick, and otherwise gives guaranteed bounds or samples.
    trials: how many states to sample; with `precision`, the most.
    precision: stop once the index's bounds, or its 95% interval, are within this share of it.
    memory_limit: for the methods that do not sample, such as "500MB"; a bare number is gigabytes.
    """
    check_scenario(scenario)
    solve = METHODS[one_of(method, METHODS, "method")]
    stopping = choose_stopping_rule(trials, precision, default=_DEFAULT_TRIALS, most=_MOST_TRIALS)
    memory = allowed_bytes(memory_limit)
    network = scenario.network
    ends = network.find_node(source, "source"), network.find_node(target, "target")
    posed = pose(scenario, *ends)
    streams = scenario.components.streams[posed.components]
    identity = (PerformanceIndex.measure, scenario.fingerprint, ends, method, stopping)
    with open_runner(identity, seed, **execution) as runner:
        answer = solve(
            Request(posed.problem, streams, stopping, trials is not None, memory, runner)
        )
    notes = posed.notes | answer.notes
    if trials is not None and answer.trials is None:
        notes |= assume(trials=f"not used, since {answer.method} does not sample")
    max_capacity = _in_unit(answer.top, posed)
    return PerformanceIndex(
        method=answer.method,
        seed=None if answer.trials is None else runner.seed,
        interrupted=answer.interrupted,
        source=network.nodes[ends[0]],
        target=network.nodes[ends[1]],
        performance_index=answer.index,
        shortfall=answer.shortfall,
        expected_capacity=answer.index.scaled(max_capacity),
        max_capacity=max_capacity,
        unit=posed.unit,
        distribution=tuple(
            replace(level, capacity=_in_unit(level.capacity, posed))
            for level in answer.distribution
        ),
        bounds=answer.bounds,
        trials=answer.trials,
        cutsets=_named(answer.cutsets, posed, scenario),
        paths=_named(answer.paths, posed, scenario),
        **provenance(scenario, notes),
    )


def _in_unit(whole: float, posed: Posed) -> float:
    """Capacities are read to 15 digits, so they are given back to as many: 3 × 0.1 is 0.3."""
    return float(f"{whole * posed.step:.15g}")


def _named(
    sets: Iterable[tuple[int, ...]], posed: Posed, scenario: Scenario
) -> tuple[tuple[str, ...], ...]:
    components = scenario.components
    return tuple(tuple(components.names[posed.links[pipe]] for pipe in pipes) for pipes in sets)
