"""Availability of large networks: the most probable states, and a sample of the rest.

The listed states give guaranteed bounds: at least their share that is out of service, and at most
that plus all the rest. Nothing here assumes that verdicts are monotone.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.measures.availability.crossings import crossings
from netavail.measures.availability.demands import Demands
from netavail.measures.availability.figures import (
    ENOUGH_FOR_A_RATIO,
    Findings,
    demand_figures,
    long_run_figures,
)
from netavail.measures.availability.problem import Problem
from netavail.measures.simulation.engines import power_of_two
from netavail.model.arrays import Bools, Floats
from netavail.model.notes import assume
from netavail.runtime.tally import Sample, Tally
from netavail.service.judge import Judge
from netavail.service.outcome import VERDICTS
from netavail.states.most_probable import ProbableStates, most_probable_states
from netavail.stats.estimates import (
    Estimate,
    exact,
    proportion,
    ratio,
    unseen_share,
)
from netavail.stats.gamma_intervals import sparse_mean
from netavail.stats.stopping import StoppingRule

_LISTING_NANOSECONDS = 4e8
_MOST_LISTED = 50_000
_LEAST_SAMPLED = 1024
_ROUNDING = 1e-12  # the bounds move out by this much, so that rounding cannot break them


@dataclass(frozen=True)
class _StateJob:
    """Sums over listed states, weighted by their chances; or, with a seed, over drawn ones."""

    judge: Judge
    states: ProbableStates
    repair_rates: Floats
    demands: Demands | None
    seed: int | None

    def __call__(self, first: int, count: int) -> Tally:
        if self.seed is None:
            weights = self.states.chances[first : first + count]
            return self._sums(self.states.listed(first, count), weights)
        return self._sums(self.states.drawn(self.seed, first, count), np.ones(count))

    def _sums(self, mask: Bools, weights: Floats) -> Tally:
        judge, states = self.judge, self.judge.states(mask)
        out = crossings(judge, states, self.repair_rates)

        def moments(values: Any) -> Floats:
            return np.array([(values.T**power * weights).sum(axis=-1) for power in (1, 2)])

        tally = {
            "down": moments(out.down),
            "rates": moments(out.rates),
            "lost": moments(out.lost / judge.traffic),
            "down_by_rates": moments(out.down[:, 0] * out.rates[:, 0])[:1],
        }
        if self.demands is not None:
            verdicts = (out.down * np.arange(len(VERDICTS))).sum(axis=1).astype(np.int64)
            tally["demands"] = self.demands.weighted(judge, states, verdicts, weights)
        return tally


def state_cost(problem: Problem) -> float:
    """A rough cost of one state in nanoseconds, with its neighbours."""
    return problem.judge.effort * (3 + float(problem.scenario.repairs.down.sum()) ** 2)


def bounded_findings(problem: Problem, stopping: StoppingRule, most_listed: int | None) -> Findings:
    scenario, judge, runner = problem.scenario, problem.judge, problem.runner
    repairs, cost = scenario.repairs, state_cost(problem)
    if most_listed is None:
        singles = len(repairs.failing) + 1
        most_listed = max(singles, min(_MOST_LISTED, int(3 * _LISTING_NANOSECONDS / cost)))
    states = most_probable_states(repairs.up, repairs.down, most_listed)
    batch = power_of_two(3e7 / cost, _LEAST_SAMPLED)

    def job(seed: int | None) -> _StateJob:
        return _StateJob(judge, states, 1 / repairs.mttr, problem.demands, seed)

    count = len(states.chances)
    known = runner.sample(job(None), trials=count, batch=batch, label="likeliest states").whole()
    least = float(known["down"][0, 0])
    found = Findings(
        {"bounds": (least * (1 - _ROUNDING), min(1.0, (least + states.rest) * (1 + _ROUNDING)))},
        {"mean_time_to_failure": "state probabilities do not give it; `method='monte-carlo'` does"},
        assume(
            states=f"the likeliest {count:,} are summed; the rest have chance {states.rest:.3g}"
        ),
    )
    if not states.rest:
        return found | _Combined(known, Sample(known, 1, "trials"), 0.0).findings(problem)

    def is_precise(tally: Tally, done: int) -> bool:
        combined = _Combined(known, Sample(tally, done, "precision"), states.rest)
        return done >= _LEAST_SAMPLED and stopping.is_met(combined.share("down", 0))

    sample = runner.sample(
        job(runner.seed),
        trials=stopping.trials,
        batch=batch,
        label="sampled states",
        until=is_precise if stopping.precision else None,
    )
    combined = _Combined(known, sample, states.rest)
    details = {"trials": sample.trials, "seed": runner.seed}
    details["interrupted"] = sample.stopped == "interrupted"
    notes = stopping.notes(sample, combined.share("down", 0))
    return found | combined.findings(problem) | Findings(details, notes=notes)


@dataclass(frozen=True)
class _Combined:
    """Each figure is its sum over the listed states, plus `rest` times its mean in the sample."""

    known: Tally
    sample: Sample
    rest: float

    def share(self, name: str, column: int) -> Estimate:
        hits, known = (
            np.atleast_2d(tally[name])[0, column] for tally in (self.sample.tally, self.known)
        )
        return self._add(known, proportion(hits, self.sample.trials)) if self.rest else exact(known)

    def findings(self, problem: Problem) -> Findings:
        repairs, causes = problem.scenario.repairs, range(len(VERDICTS))
        fastest = float((1 / repairs.mttr[repairs.failing]).max(initial=0))
        down = [self.share("down", cause) for cause in causes]
        rates = [self._mean("rates", (slice(None), cause), 4 * fastest) for cause in causes]
        lost = self._mean("lost", (slice(None),), 1.0)
        found = long_run_figures(down, rates, lost, self._mean_outage())
        if problem.demands is None:
            return found
        shares = self.known["demands"] + self.sample.tally["demands"] * self._weight
        return found | demand_figures(
            problem.scenario.network.nodes,
            problem.demands,
            shares,
            lambda index: self.share("demands", index),
            problem.allowed,
        )

    @property
    def _weight(self) -> float:
        return self.rest / self.sample.trials

    def _add(self, known: float, sampled: Estimate) -> Estimate:
        return sampled.scaled(self.rest).shifted(known) if self.rest else exact(known)

    def _mean(self, name: str, column: tuple[Any, ...], typical: float) -> Estimate:
        total, squares = self.sample.tally[name][column]
        sampled = sparse_mean(total, squares, self.sample.trials, typical=typical)
        # Drawn states are much alike, so their variance can miss the rare one that is not.
        sampled = sampled.widened(unseen_share(self.sample.trials) * sampled.value)
        return self._add(self.known[name][column][0], sampled)

    def _mean_outage(self) -> Estimate | None:
        tally, trials = self.sample.tally, self.sample.trials
        (down, down_squares), (rate, rate_squares) = tally["down"][:, 0], tally["rates"][:, 0]
        if not self.rest or down < ENOUGH_FOR_A_RATIO or not rate:
            return None
        # Each draw stands for the listed states too, which shifts it by a constant.
        a, b = (self.known[name][0, 0] / self.rest for name in ("down", "rates"))
        if max(a * trials / down, b * trials / rate) > 1e5:  # the shifted squares would cancel
            return None
        hours = ratio(
            down + trials * a,
            rate + trials * b,
            down_squares + 2 * a * down + trials * a * a,
            rate_squares + 2 * b * rate + trials * b * b,
            tally["down_by_rates"][0] + a * rate + b * down + trials * a * b,
            trials,
        )
        return hours.widened(unseen_share(trials) * hours.value * down / (down + trials * a))
