"""Availability with no sampling, from every state of independent components.

In the long run a component is down for the share mttr / (mttf + mttr) of the time and changes at
the rates 1 / mttf and 1 / mttr, whatever its laws. Only the time to failure needs exponential ones.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.measures.availability.demands import Demands
from netavail.measures.availability.figures import Findings, long_run_figures
from netavail.measures.availability.first_outage import mean_time_to_failure
from netavail.measures.availability.onsets import effect_of_failures
from netavail.measures.availability.problem import Problem
from netavail.measures.availability.rerouting import Rerouted
from netavail.measures.availability.service_figures import ServiceFigures
from netavail.measures.availability.sums import Scaled, state_sums
from netavail.model.arrays import Floats
from netavail.model.laws import Law
from netavail.runtime.tally import Tally
from netavail.service.all_states import check_enumerable, judge_all
from netavail.service.judge import Judge
from netavail.service.outcome import OK, VERDICTS
from netavail.states.enumeration import StateSpace
from netavail.stats.estimates import Estimate, exact

_BYTES_A_STATE = 64


def exact_findings(problem: Problem, memory_limit: float | str | None) -> Findings:
    scenario, judge = problem.scenario, problem.judge
    repairs = scenario.repairs
    failing = repairs.failing
    check_enumerable(len(failing), _BYTES_A_STATE, memory_limit, "`method='bounded'`")
    mttf, mttr = repairs.mttf[failing], repairs.mttr[failing]
    space = StateSpace(repairs.up, repairs.down, failing)
    judged = judge_all(judge, space, problem.runner, ("verdict", "lost"))
    verdict = judged["verdict"]
    chance = space.all_chances()
    shares = _with_total([chance[verdict == cause].sum() for cause in range(1, len(VERDICTS))])
    lost = exact((chance * judged["lost"]).sum() / judge.traffic)
    found = long_run_figures(shares, _with_total(_outage_rates(verdict, chance, mttr)), lost)
    found |= Findings({"bounds": (shares[0].value, shares[0].value)})
    if problem.demands is not None:
        found |= _demands(problem, problem.demands, space, judged, chance)
    if not problem.is_ok_at_first:
        return found
    laws = {law for c in failing for law in (repairs.failure_laws[c], repairs.repair_laws[c])}
    reason = "it is exact only for exponential times; `method='monte-carlo'` samples it"
    if laws <= {Law()}:
        if (hours := mean_time_to_failure(verdict == OK, mttf, mttr)) is not None:
            return found | Findings({"mean_time_to_failure": exact(hours)})
        reason = "its Markov chain is too large or too stiff; `method='monte-carlo'` samples it"
    return found | Findings(missing={"mean_time_to_failure": reason})


def _with_total(by_cause: Any) -> list[Estimate]:
    return [exact(sum(by_cause)), *map(exact, by_cause)]


def _outage_rates(verdict: Any, chance: Floats, mttr: Floats) -> Floats:
    """Outages an hour by cause.

    Two states that differ by one component pass to each other equally often, so where just one is
    ok, outages begin at the rate of that repair, whether the failure or the repair begins them.
    """
    rates = np.zeros(len(VERDICTS))
    for bit, hours in enumerate(mttr):
        pairs = verdict.reshape(-1, 2, 1 << bit)
        up, down = pairs[:, 0], pairs[:, 1]
        is_border = (up == OK) != (down == OK)
        weights = chance.reshape(pairs.shape)[:, 1][is_border]
        rates += np.bincount((up + down)[is_border], weights, len(VERDICTS)) / hours
    return rates[1:]


@dataclass(frozen=True)
class _DemandJob:
    judge: Judge
    space: StateSpace
    demands: Demands
    judged: Tally
    chance: Floats
    failure_rates: Floats  # of the components that vary

    def __call__(self, first: int, count: int) -> Tally:
        judge, part = self.judge, slice(first, first + count)
        states, chance = self.space.packed(np.arange(first, first + count)), self.chance[part]
        verdict, lost = self.judged["verdict"][part], self.judged["lost"][part] / judge.traffic
        tally = self.demands.over_states(judge, states, verdict, lost, chance)
        if self.demands.reroute_hours:
            varying = self.space.varying
            tally |= effect_of_failures(
                Rerouted(judge, self.demands),
                states.repeat(len(varying), axis=0),
                np.tile(varying, count),
                np.outer(chance, self.failure_rates).ravel(),
            )
        return tally


def exact_cost(problem: Problem) -> float:
    """A rough cost in nanoseconds."""
    failing = len(problem.scenario.repairs.failing)
    return 2.0 ** min(failing, 64) * _state_cost(problem)


def _state_cost(problem: Problem) -> int:
    is_rerouted = problem.demands is not None and bool(problem.demands.reroute_hours)
    onsets = 4 * len(problem.scenario.repairs.failing) * is_rerouted
    return problem.judge.effort * (problem.state_work + onsets)


def _demands(
    problem: Problem, demands: Demands, space: StateSpace, judged: Tally, chance: Floats
) -> Findings:
    failure_rates = 1 / problem.scenario.repairs.mttf[space.varying]
    sample = problem.runner.without_checkpoint().sample(
        _DemandJob(problem.judge, space, demands, judged, chance, failure_rates),
        trials=len(chance),
        batch=max(1, 10**7 // _state_cost(problem)),
        label="states, by demand",
    )
    sums = state_sums(sample.whole())
    rerouting = Scaled(sums, demands.reroute_hours) if demands.reroute_hours else None
    return ServiceFigures(problem, demands, sums, rerouting).findings()
