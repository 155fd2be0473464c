"""Loads and delays over all single and double failures, and the room that they leave."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario
from netavail.model.tolerance import TOLERANCE
from netavail.planning.advice.proposals import circuit_id
from netavail.planning.advice.result import WorstCase, WorstDelay, WorstLoad
from netavail.service.baseline import Baseline, baseline_of
from netavail.service.judge import Judge
from netavail.service.outcome import DISCONNECTED, OK, VERDICTS, Outcomes
from netavail.states.k_failures import k_failures, mask_of

_DOUBLES_NANOSECONDS = 3e10
_LOADS_A_CALL = 1 << 20
_HALVINGS = 50
_LEAST_MARGIN = 1e-6  # a channel is overloaded at its capacity, so it needs a little more
_ROUNDING = 1e-11  # room for a limit to come back through a file, or a change of unit
_NOTHING = -1


@dataclass
class _Worst:
    """The highest of some figures so far, and the failures, as (figures, 2), that gave each."""

    value: Floats
    failure: Ints

    def raised(self, values: Floats, failures: Ints) -> "_Worst":
        """With (states, figures) more. Of equals, the first stays."""
        highest = values.max(axis=0)
        first = (values >= highest * (1 - TOLERANCE)).argmax(axis=0)
        is_worse = highest > self.value * (1 + TOLERANCE)
        failure = np.where(is_worse[:, None], failures[first], self.failure)
        return _Worst(np.where(is_worse, highest, self.value), failure)


def worst_case(scenario: Scenario, failing: Ints) -> tuple[WorstCase, Notes]:
    """Over the failures of one and of two of these components, if the intact network is joined."""
    base, names = baseline_of(scenario), scenario.components.names

    def named(failure: Ints) -> tuple[str, ...]:
        return tuple(names[component] for component in failure if component != _NOTHING)

    intact = base.utilisation(base.loads)
    depth, notes = 2, Notes()
    if math.comb(len(failing), 2) * base.judge.effort > _DOUBLES_NANOSECONDS:
        depth, notes = 1, assume(worst_case="single failures only: there are too many double ones")
    loads, delays = [_Worst(intact, np.full((len(intact), 2), _NOTHING))], []
    for size in range(1, depth + 1):
        load, delay, counts = _scan(base, failing, size, loads[-1])
        loads.append(load)
        verdicts = dict(zip(VERDICTS, counts.tolist(), strict=True))
        delays.append(
            WorstDelay(size, delay.value.item() or None, named(delay.failure[0]), verdicts)
        )
    growth, breaking, needed = None, np.array([_NOTHING]), None
    # A router with no paths is the optimum, which scales, and does no worse than any one routing.
    if base.judge.router.reads_capacity and base.judge.has_paths:
        notes |= assume(
            headroom="no traffic_growth or needed_capacity, since this routing changes with both"
        )
    else:
        states = np.append(_NOTHING, failing)[:, None]
        judged = _judge(base.judge, states)
        is_joined = judged.verdict != DISCONNECTED
        factors = _growth(base, judged.loads[is_joined])
        tightest = int(np.argmax(factors <= factors.min() * (1 + TOLERANCE)))
        growth, breaking = float(factors[tightest]) * (1 - _ROUNDING), states[is_joined][tightest]
        needed = _needed_capacity(base, scenario.network.next_hops, states, is_joined)
    double = loads[2] if len(loads) > 2 else None
    links = tuple(
        WorstLoad(
            link=names[link],
            intact=float(intact[link]),
            single=float(loads[1].value[link]),
            single_failure=named(loads[1].failure[link]),
            double=None if double is None else float(double.value[link]),
            double_failure=None if double is None else named(double.failure[link]),
            capacity=float(base.capacity[link].min()),
            needed_capacity=None if needed is None else float(needed[link]),
            label=circuit_id(scenario, link),
        )
        for link in range(len(intact))
    )
    return WorstCase(base.t_max, links, tuple(delays), growth, named(breaking), base.unit), notes


def _judge(judge: Judge, failures: Ints) -> Outcomes:
    return judge.many(judge.states(mask_of(failures, judge.components)), with_loads=True)


def _scan(base: Baseline, failing: Ints, size: int, load: _Worst) -> tuple[_Worst, _Worst, Ints]:
    delay = _Worst(np.zeros(1), np.full((1, 2), _NOTHING))
    counts = np.zeros(len(VERDICTS), np.int64)
    for sets in k_failures(failing, size, _LOADS_A_CALL // len(base.loads)):
        part = np.pad(sets, ((0, 0), (0, 2 - size)), constant_values=_NOTHING)
        judged = _judge(base.judge, part)
        load = load.raised(base.utilisation(judged.loads), part)
        delay = delay.raised(np.nan_to_num(judged.delay, posinf=0)[:, None], part)
        counts += np.bincount(judged.verdict, minlength=len(VERDICTS))
    return load, delay, counts


def _is_ok(judge: Judge, loads: Floats, factors: Floats | None = None) -> Bools:
    return np.equal(judge.on_loads(loads, factors).verdict, OK)


def _bisect(good: Floats, bad: Floats, works: Callable[[Floats], object]) -> Floats:
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        is_good = np.asarray(works(middle))
        good, bad = np.where(is_good, middle, good), np.where(is_good, bad, middle)
    return good


def _growth(base: Baseline, loads: Floats) -> Floats:
    """For each state, the greatest factor on all traffic that leaves it ok."""
    full = 1 / base.utilisation(loads).max(axis=1)
    return _bisect(np.zeros(len(loads)), full, lambda factors: _is_ok(base.judge, loads, factors))


def _needed_capacity(base: Baseline, hops: Ints, states: Ints, is_joined: Bools) -> Floats | None:
    """Each link's peak load, times the least common margin that keeps delay within T_max.

    None if no capacity would, since propagation alone is too slow. A bundle's members keep their
    proportions, so that they share its traffic as before. A link that is never used stays as it is.
    """
    present = base.capacity.min(axis=1)

    def sized(capacity: Floats) -> Judge:
        return base.judge.with_(capacity=np.repeat(capacity[:, None], 2, axis=1))

    loads = _judge(sized(present), states).loads
    fullest = np.zeros(len(present))
    np.maximum.at(fullest, hops, base.judge.rules.channel_loads(loads).max(axis=(0, 2)) / present)
    peak, joined = present * fullest[hops], loads[is_joined]

    def with_margin(log_margin: Floats) -> Floats:
        capacity: Floats = np.where(peak > 0, peak * (1 + np.exp(log_margin)), present)
        return capacity

    def survives(log_margin: Floats) -> bool:
        return bool(_is_ok(sized(with_margin(log_margin)), joined).all())

    least, most = np.log([_LEAST_MARGIN]), np.log([1e6])
    if not survives(most):
        return None
    needed = with_margin(least if survives(least) else _bisect(most, least, survives))
    needed[peak > 0] *= 1 + _ROUNDING
    return needed
