"""`performance_index`: how much of the capacity between two nodes survives, on average."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from netavail.measures.performance_index.methods import METHODS, IndexMethod, Request
from netavail.measures.performance_index.problem import Posed, pose
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.model.errors import InputError, one_of
from netavail.model.notes import assume
from netavail.model.places import find_place, place_names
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
    method: IndexMethod = "auto",
    trials: int | str | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    memory_limit: float | str | None = None,
    **execution: Unpack[Execution],
) -> PerformanceIndex:
    """The expected maximum flow from source to target, over that flow with everything up.

    Parameters
    ----------
    scenario : Scenario
        The network, its capacities, and the reliability of each link, node and group.
    source, target : str or int
        Two different nodes, or sites. Flow may use any of a site's nodes that is up.
    method : {"auto", "exact", "cutsets", "enumeration", "decomposition", "monte-carlo"}
        "auto", the default, is exact when that is quick, and otherwise gives guaranteed bounds or
        samples. "exact" gives an exact answer or none. "cutsets" is the method of Shin, Lee and
        Koh, and "decomposition" that of Doulliez and Jamoulle.
    trials : int or str, optional
        How many states to sample, by default 100,000; with `precision`, the most.
    precision : float or str, optional
        Stop once the index's bounds, or its 95% interval, are within this share of it.
    seed : int, optional
        Makes a sampled run repeatable. By default a fresh one is drawn, and given in the result.
    memory_limit : float or str, optional
        For the methods that do not sample, such as "500MB". A bare number is in GB; by default 4.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, none of which changes a figure.

    Returns
    -------
    PerformanceIndex
        The index, the expected capacity and the distribution of capacity.

    Raises
    ------
    IntactError
        If there is no path from source to target with everything up.
    LimitError
        If the method would pass `memory_limit`, or its limit of work.

    Examples
    --------
    >>> from netavail import Scenario, performance_index, read_network
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9, capacity=10)
    >>> round(performance_index(ring, source=0, target=2).performance_index.value, 4)
    0.81
    """
    check_scenario(scenario)
    solve = METHODS[one_of(method, METHODS, "method")]
    stopping = choose_stopping_rule(trials, precision, default=_DEFAULT_TRIALS, most=_MOST_TRIALS)
    memory = allowed_bytes(memory_limit)
    network = scenario.network
    ends = find_place(network, source, "source"), find_place(network, target, "target")
    posed = pose(scenario, *ends)
    if method == "cutsets" and len(posed.problem.pipes) > len(posed.links):
        raise InputError(
            "method is 'cutsets', whose paths and cuts are sets of links, but here a bundle with "
            "min_links can be down while some members are up. Use `method='exact'`."
        )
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
        source=place_names(network)[ends[0]],
        target=place_names(network)[ends[1]],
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
