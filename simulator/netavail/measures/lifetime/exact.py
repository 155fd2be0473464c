"""The time of correct operation with no sampling: an absorbing Markov chain on sets of failures.

A step leads from a set R of failed components to a superset S with the chance

    Π(down[i] for i in S − R) · Π(up[i] for i outside S).

Summing that over all pairs would take 3^m terms. The first product is a weighted subset-sum
(Yates) transform, which is built up as the states are solved in order, in m · 2^m terms. All terms
are positive, so nothing cancels however reliable the components are.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from netavail.measures.lifetime.batch import CAUSES, CENSORED, NO_HORIZON, risks_of
from netavail.measures.lifetime.figures import MOST_SURVIVAL_POINTS, by_cause, culprits
from netavail.measures.lifetime.result import QUANTILE_LEVELS, Survival
from netavail.model.arrays import Floats, Ints
from netavail.model.errors import LimitError
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario
from netavail.runtime.jit import kernel, kernel_part
from netavail.runtime.runner import Runner
from netavail.service.all_states import check_enumerable, judge_all
from netavail.service.baseline import working_baseline
from netavail.service.outcome import OK
from netavail.states.enumeration import StateSpace
from netavail.stats.estimates import exact
from netavail.stats.histogram import Quantile

_BYTES_A_STATE = 24
_STATES_A_CALL = 1 << 18
_CURVE_WORK = 4 * 10**8  # the survival curve takes a pass a step, so it stops after this much
_HORIZON_WORK = 2 * 10**11
_STEP_OVERHEAD = 20_000
_CURVE_END = 1e-3


class _Chain(NamedTuple):
    verdict: NDArray[np.int8]  # (states,)
    busiest: NDArray[np.int32]  # (states,)
    down: Floats  # (risks,)
    log_stay_low: Floats  # by the low bits of a state: the log chance that none of the rest fails
    log_stay_high: Floats
    low_bits: int


class _Ends(NamedTuple):
    causes: Floats
    last_failed: Floats  # (causes, risks)
    busiest: Floats  # (causes, links)


def exact_figures(
    scenario: Scenario, horizon: int, memory_limit: float | str | None, runner: Runner
) -> tuple[dict[str, Any], Notes]:
    """The fields of `Lifetime` that the chain gives."""
    judge, risks = working_baseline(scenario).judge, risks_of(scenario)
    count = len(risks.component)
    check_enumerable(count, _BYTES_A_STATE, memory_limit, "`method='monte-carlo'`")
    step_work = count * 2**count + _STEP_OVERHEAD
    if horizon != NO_HORIZON and horizon * step_work > _HORIZON_WORK:
        raise LimitError(
            f"With a horizon the exact method takes a pass for each step, and at most "
            f"{_HORIZON_WORK // step_work:,} here. Drop `horizon`, or use `method='monte-carlo'`."
        )
    space = StateSpace(scenario.chances.up, scenario.chances.down, risks.component)
    judged = judge_all(judge, space, runner, ("verdict", "busiest"))
    half = count // 2
    chain = _Chain(
        judged["verdict"],
        judged["busiest"],
        scenario.chances.down[risks.component],
        _log_stays(risks.log_up[:half]),
        _log_stays(risks.log_up[half:]),
        half,
    )
    up = scenario.chances.up[risks.component]
    if horizon == NO_HORIZON:
        curve = _survival(chain, up, _CURVE_WORK // step_work, None)
        visits, mean, censored = _solve(chain)
    else:
        visits = np.zeros(2**count)
        curve = _survival(chain, up, horizon, visits)
        _transform(visits, np.ones(count), chain.down)
        mean, censored = math.fsum(curve[1:]), curve[-1]
    ends = _ends(chain, visits, len(scenario.network.links))
    ends.causes[CENSORED] = censored
    figures = {
        "mean_time": exact(mean),
        "causes": by_cause([exact(share) for share in ends.causes / ends.causes.sum()]),
        "quantiles": tuple(_quantile(level, curve) for level in QUANTILE_LEVELS),
        "survival": _thinned(curve),
        "culprits": _culprits(scenario, risks.component, ends),
    }
    if horizon == NO_HORIZON and curve[-1] > censored + _CURVE_END:
        return figures, assume(
            survival=f"the exact curve and quantiles stop at step {len(curve) - 1:,}; "
            "`method='monte-carlo'` gives them whole"
        )
    return figures, Notes()


def _log_stays(log_up: Floats) -> Floats:
    table = np.zeros(1)
    for value in log_up:
        table = np.concatenate([table + value, table])
    return table


def _solve(chain: _Chain) -> tuple[Floats, float, float]:
    """The transformed visits, the mean time, and the chance of never failing."""
    states = len(chain.verdict)
    visits, inflow = np.zeros(states), np.zeros(states)
    mean = math.fsum(
        _solve_range(chain, visits, inflow, first, min(states, first + _STATES_A_CALL))
        for first in range(0, states, _STATES_A_CALL)
    )
    if chain.verdict[-1] != OK:
        return visits, mean, 0.0
    censored = 1.0 if states == 1 else float(inflow[-1])
    return visits, math.inf if censored else mean, censored


def _survival(chain: _Chain, up: Floats, steps: int, visits: Floats | None) -> list[float]:
    """The chance of lasting 0, 1, … steps. Adds to `visits` the steps that begin in each state."""
    is_ok = chain.verdict == OK
    chances = np.zeros(len(is_ok))
    chances[0] = 1
    curve = [1.0]
    while len(curve) <= steps and (visits is not None or curve[-1] > _CURVE_END):
        if visits is not None:
            visits += chances
        _transform(chances, up, chain.down)
        chances *= is_ok
        curve.append(min(1.0, float(chances.sum())))
    return curve


def _ends(chain: _Chain, visits: Floats, links: int) -> _Ends:
    causes = len(CAUSES)
    ends = _Ends(np.zeros(causes), np.zeros((causes, len(chain.down))), np.zeros((causes, links)))
    for first in range(0, len(visits), _STATES_A_CALL):
        _add_ends(chain, visits, first, min(len(visits), first + _STATES_A_CALL), ends)
    return ends


def _culprits(scenario: Scenario, failing: Ints, ends: _Ends) -> Any:
    last_failed = np.zeros((len(CAUSES), len(scenario.components)))
    last_failed[:, failing] = ends.last_failed
    weights = {"last_failed": last_failed, "busiest": ends.busiest}
    return culprits(
        weights, ends.causes, scenario.components, lambda part, whole: exact(min(1, part / whole))
    )


def _quantile(level: float, curve: list[float]) -> Quantile:
    passed = (step for step, share in enumerate(curve) if 1 - share >= level - 1e-12)
    step = next(passed, None)
    return Quantile(level, None if step is None else exact(step - 1))


def _thinned(curve: list[float]) -> tuple[Survival, ...]:
    steps = np.unique(np.linspace(0, len(curve) - 1, MOST_SURVIVAL_POINTS).round().astype(int))
    return tuple(Survival(step, exact(curve[step])) for step in steps.tolist())


@kernel_part
def _log_stay(chain: _Chain, state: int) -> float:
    low = chain.log_stay_low[state & (1 << chain.low_bits) - 1]
    return low + chain.log_stay_high[state >> chain.low_bits]  # type: ignore[no-any-return]


@kernel
def _solve_range(chain: _Chain, visits: Floats, inflow: Floats, first: int, end: int) -> float:
    """Solve these states, and return the mean number of steps that end ok in them.

    `visits[S]` starts as the mean number of steps that begin in S. Each time that a block of 2^b
    states is complete it is transformed along bit b − 1, and passed to the block that follows.
    """
    steps = 0.0
    for state in range(first, end):
        log_stay = _log_stay(chain, state)
        if chain.verdict[state] == OK and log_stay < 0:
            stay, leave = math.exp(log_stay), -math.expm1(log_stay)
            visits[state] = (inflow[state] * stay if state else 1.0) / leave
            steps += visits[state] if state else stay / leave
        for bit in range(len(chain.down)):
            size = 1 << bit
            start = state + 1 - size
            if state & size:
                for member in range(start, state + 1):
                    visits[member] += chain.down[bit] * visits[member - size]
            else:
                for member in range(start, state + 1):
                    inflow[member + size] += chain.down[bit] * visits[member]
                break
    return steps


@kernel
def _transform(values: Floats, kept: Floats, moved: Floats) -> None:
    """Along each bit, pass `moved` of a state's value to the state with that bit set."""
    for bit in range(len(kept)):
        size = np.uint64(1 << bit)
        for start in range(0, len(values), 2 << bit):
            for state in range(np.uint64(start), np.uint64(start) + size):
                values[state + size] += moved[bit] * values[state]
                values[state] *= kept[bit]


@kernel
def _add_ends(chain: _Chain, visits: Floats, first: int, end: int, ends: _Ends) -> None:
    for state in range(first, end):
        cause = chain.verdict[state]
        if cause == OK:
            continue
        stay = math.exp(_log_stay(chain, state))
        ends.causes[cause] += stay * visits[state]
        if chain.busiest[state] >= 0:
            ends.busiest[cause, chain.busiest[state]] += stay * visits[state]
        for bit in range(len(chain.down)):
            if state >> bit & 1:
                ends.last_failed[cause, bit] += stay * chain.down[bit] * visits[state ^ 1 << bit]
