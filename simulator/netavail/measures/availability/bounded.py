"""Availability of large networks: the most probable states, and a sample of the rest.

The listed states give guaranteed bounds: at least their share that is out of service, and at most
that plus all the rest. Nothing here assumes that verdicts are monotone.

A state's chance is what it adds to downtime, but it adds to the rate of outages by its chance over
a repair time. States with a brief failure are thus hardly ever listed or drawn, though they may
begin most outages. So the outages of brief failures are left out of these sums, and come from
`onsets`, which lists and draws failures by their rates. So does the time spent rerouting.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.measures.availability.crossings import crossings
from netavail.measures.availability.demands import Demands
from netavail.measures.availability.figures import (
    ENOUGH_FOR_A_RATIO,
    Findings,
    is_whole,
    long_run_figures,
)
from netavail.measures.availability.onsets import Effect, Outages, onset_rates
from netavail.measures.availability.problem import Problem
from netavail.measures.availability.rerouting import Rerouted
from netavail.measures.availability.service_figures import ServiceFigures
from netavail.measures.availability.splits import (
    count_splits,
    is_large,
    shares_with_splits,
    splits_help,
)
from netavail.measures.availability.sums import Scaled, StateSums, Sums, state_sums
from netavail.measures.simulation.engines import power_of_two
from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.notes import assume
from netavail.model.repairs import Repairs
from netavail.runtime.tally import Sample, Tally
from netavail.service.judge import Judge
from netavail.service.outcome import VERDICTS
from netavail.states.most_probable import ProbableStates, most_probable_states
from netavail.stats.estimates import Estimate, added, ratio, unseen_share
from netavail.stats.stopping import StoppingRule

_LISTING_NANOSECONDS = 4e8
_BATCH_NANOSECONDS = 3e7
_MENDING_NANOSECONDS = 64 * _BATCH_NANOSECONDS  # a large network's states cost far less in bulk
_MOST_LISTED = 50_000
_LEAST_SAMPLED = 1024
_BRIEFER = 3  # a failure is brief if the usual one, by downtime, lasts over this many times as long
_ROUNDING = 1e-12  # the bounds move out by this much, so that rounding cannot break them


@dataclass(frozen=True)
class _StateJob:
    """Sums over listed states, weighted by their chances; or, with a seed, over drawn ones."""

    judge: Judge
    states: ProbableStates
    repair_rates: Floats
    demands: Demands | None
    seed: int | None
    with_splits: bool

    def __call__(self, first: int, count: int) -> Tally:
        if self.seed is None:
            weights = self.states.chances[first : first + count]
            return self._sums(self.states.listed(first, count), weights)
        tally = self._sums(self.states.drawn(self.seed, first, count), np.ones(count))
        if self.with_splits:
            tally |= count_splits(self.judge, self.states, self.seed, first, count)
        return tally

    def _sums(self, mask: Bools, weights: Floats) -> Tally:
        judge, states = self.judge, self.judge.states(mask)
        demands, by_demand = self.demands, Tally()
        if demands is not None and demands.needs_every_state and demands.has_paths:
            own, by_demand = demands.judged_over_states(judge, states, weights)
        else:
            own = judge.cached(states, in_full=True)
            if demands is not None:
                shares = own.lost / judge.traffic
                by_demand = demands.over_states(judge, states, own.verdict, shares, weights)
        out = crossings(judge, states, own, self.repair_rates)

        def moments(values: Any) -> Floats:
            return np.array([(values.T**power * weights).sum(axis=-1) for power in (1, 2)])

        return by_demand | {
            "count": np.array([len(states)]),
            "down": moments(out.down),
            "rates": moments(out.rates),
            "lost": moments(own.lost / judge.traffic),
            "down_by_rates": moments(out.down[:, 0] * out.rates[:, 0])[:1],
        }


def state_cost(problem: Problem) -> float:
    """A rough cost of one state in nanoseconds, with its neighbours."""
    down = float(problem.scenario.repairs.down.sum())
    return problem.judge.effort * (3 * problem.state_work + down**2)


def bounded_findings(problem: Problem, stopping: StoppingRule, most_listed: int | None) -> Findings:
    scenario, judge, runner = problem.scenario, problem.judge, problem.runner
    repairs, cost = scenario.repairs, state_cost(problem)
    affordable = max(
        len(repairs.failing) + 1, min(_MOST_LISTED, int(3 * _LISTING_NANOSECONDS / cost))
    )
    states = most_probable_states(repairs.up, repairs.down, most_listed or affordable)
    budget = _MENDING_NANOSECONDS if is_large(problem) else _BATCH_NANOSECONDS
    count, batch = len(states.chances), power_of_two(budget / cost, _LEAST_SAMPLED)
    with_splits = bool(stopping.precision) and splits_help(problem)

    def onsets(effect: Effect, components: Ints, label: str) -> Sums:
        listed = max(1, count // len(components)) if states.rest else count
        draws = min(stopping.trials, max(_LEAST_SAMPLED, affordable // 4))
        return onset_rates(problem, effect, components, listed=listed, draws=draws, label=label)

    def job(seed: int | None) -> _StateJob:
        return _StateJob(judge, states, repair_rates, problem.demands, seed, with_splits)

    # A run of the first release goes on as it began, with every outage in the states' sums.
    has_pass = states.rest and not runner.is_of_first_release
    brief = _brief_failures(repairs) if has_pass else np.empty(0, np.int64)
    repair_rates = 1 / repairs.mttr
    repair_rates[brief] = 0
    known = runner.sample(job(None), trials=count, batch=batch, label="likeliest states")
    combined = _Combined(problem, known.whole(), count, states.rest, repair_rates)
    if len(brief):
        combined.brief = onsets(Outages(judge), brief, "brief failures")
    if (demands := problem.demands) and demands.reroute_hours and len(repairs.failing):
        rates = onsets(Rerouted(judge, demands), repairs.failing, "reroutes")
        combined.rerouting = Scaled(rates, demands.reroute_hours)
    least = float(known.tally["down"][0, 0])
    found = Findings(
        {"bounds": (least * (1 - _ROUNDING), min(1.0, (least + states.rest) * (1 + _ROUNDING)))},
        {"mean_time_to_failure": "state probabilities do not give it; `method='monte-carlo'` does"},
        assume(
            states=f"the likeliest {count:,} are summed; the rest have chance {states.rest:.3g}"
        ),
    )
    if not states.rest:
        return found | combined.findings(None)

    def is_precise(tally: Tally, done: int) -> bool:
        so_far = Sample(tally, done, "precision")
        return done >= _LEAST_SAMPLED and stopping.is_met(combined.main_figure(so_far))

    stopping.announce(cost)
    sample = runner.sample(
        job(runner.seed),
        trials=stopping.trials,
        batch=batch,
        label="sampled states",
        until=is_precise if stopping.precision else None,
    )
    details = {"trials": sample.trials, "seed": runner.seed}
    details["interrupted"] = sample.stopped == "interrupted"
    notes = stopping.notes(sample, combined.main_figure(sample))
    if with_splits:
        tested = sample.tally["splits"][1]
        notes |= assume(splits=f"{tested:,} more states are drawn, and tested only for a split")
    return found | combined.findings(sample) | Findings(details, notes=notes)


def _brief_failures(repairs: Repairs) -> Ints:
    """The components that drawn states hold too seldom for the outages that they may begin."""
    failing = repairs.failing
    mttr = repairs.mttr[failing]
    order = np.argsort(mttr)
    downtime = np.cumsum(repairs.down[failing[order]])
    usual = mttr[order[np.searchsorted(downtime, downtime[-1] / 2)]]
    brief: Ints = failing[mttr * _BRIEFER < usual]
    return brief


@dataclass
class _Combined:
    """The sums over the `listed` states and over failures, which a sample of the rest completes."""

    problem: Problem
    known: Tally
    listed: int
    rest: float
    repair_rates: Floats
    brief: Sums | None = None
    rerouting: Sums | None = None

    def main_figure(self, sample: Sample) -> Estimate:
        if self.problem.is_by_service and (service := self._service(sample)):
            return service.unavailability()
        return self._down(sample)[0]

    def findings(self, sample: Sample | None) -> Findings:
        causes, shares = range(len(VERDICTS)), self._shares(sample)
        fastest = float(self.repair_rates[self.problem.scenario.repairs.failing].max(initial=0))
        sums = state_sums(self.known, sample, self.rest)
        rates = [sums.unbounded("rates", cause, 4 * fastest) for cause in causes]
        if self.brief is not None:
            rates = [added(rates[cause], self.brief.estimate("outages", cause)) for cause in causes]
        found = long_run_figures(
            self._down(sample),
            rates,
            shares.estimate("lost", 0),
            self._mean_outage(sample) if sample and self._is_one_sample(sample) else None,
        )
        service = self._service(sample)
        return found | service.findings() if service else found

    def _down(self, sample: Sample | None) -> list[Estimate]:
        """The unavailability, and then its causes."""
        shares = self._shares(sample)
        if sample and "splits" in sample.tally:
            return shares_with_splits(shares, self.known, sample, self.rest)
        return [shares.estimate("down", cause) for cause in range(len(VERDICTS))]

    def _is_one_sample(self, sample: Sample) -> bool:
        """Whether the downtime and the outages come from the same draws."""
        return self.brief is None and "splits" not in sample.tally

    def _shares(self, sample: Sample | None) -> StateSums:
        def shaped(tally: Tally) -> Tally:
            return {"down": tally["down"][0], "lost": tally["lost"][:, None]}

        drawn = sample and Sample(shaped(sample.tally), sample.trials, sample.stopped)
        return state_sums(
            shaped(self.known),
            drawn,
            self.rest,
            allows_total_loss=not self.problem.runner.is_of_first_release,
        )

    def _service(self, sample: Sample | None) -> ServiceFigures | None:
        if self.problem.demands is None:
            return None
        return ServiceFigures(
            self.problem,
            self.problem.demands,
            state_sums(self.known, sample, self.rest),
            self.rerouting,
            is_whole(self.known, self.listed),
        )

    def _mean_outage(self, sample: Sample) -> Estimate | None:
        tally, trials = sample.tally, sample.trials
        (down, down_squares), (rate, rate_squares) = tally["down"][:, 0], tally["rates"][:, 0]
        if down < ENOUGH_FOR_A_RATIO or not rate:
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
