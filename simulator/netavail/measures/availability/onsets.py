"""Rates at which failures do something, from states and the one failure that comes next.

A component that is up fails at the rate 1 / mttf, whatever else is down. So the rate of any kind of
failure is a sum, over states and the components that are up in them, of the state's chance over the
component's mttf. The likeliest states are paired with every component. For the rest, a state is
drawn by its chance and a component by its rate. Each draw then stands for the same rate, so a
failure that is over in a second is seen as often as one that lasts a week.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from netavail.measures.availability.problem import Problem
from netavail.measures.availability.sums import Sums, state_sums
from netavail.measures.simulation.engines import power_of_two
from netavail.model.arrays import Floats, Ints, Words
from netavail.runtime.runner import related_seed
from netavail.runtime.tally import Sample, Tally
from netavail.service.judge import Judge
from netavail.service.outcome import OK, VERDICTS
from netavail.states.most_probable import ProbableStates, most_probable_states, uniform_draws
from netavail.states.packing import single_failures

# From the states before and after some failures, and their weights, to weighted sums.
Effect: TypeAlias = Callable[[Words, Words, Floats], Tally]

_CHOICE = 1 << 32  # the draw that picks the component, clear of those that make the state


@dataclass(frozen=True)
class Outages:
    """Counts the failures that cross between ok and not: in all, and by cause.

    A failure that ends an outage counts too, since its repair begins one as often.
    """

    judge: Judge

    def __call__(self, before: Words, after: Words, weights: Floats) -> Tally:
        first = self.judge.cached(before).verdict
        second = self.judge.many(after, in_full=False).verdict
        crosses = (first == OK) != (second == OK)
        counts = np.bincount((first + second)[crosses], weights[crosses], len(VERDICTS))
        return {"outages": np.append(counts.sum(), counts[1:]).astype(np.float64)}


def effect_of_failures(effect: Effect, states: Words, components: Ints, weights: Floats) -> Tally:
    """Fail one component in each state, leaving out those in which it is down already."""
    after = states | single_failures(components, states.shape[1])
    is_new = (after != states).any(axis=1)
    return effect(states[is_new], after[is_new], weights[is_new])


@dataclass(frozen=True)
class _OnsetJob:
    """Sums over listed pairs of a state and a component; or, with a seed, over drawn ones."""

    judge: Judge
    effect: Effect
    states: ProbableStates
    components: Ints
    rates: Floats
    seed: int | None

    def __call__(self, first: int, count: int) -> Tally:
        if self.seed is None:
            state, chosen = np.divmod(np.arange(first, first + count), len(self.components))
            mask = self.states.listed(state[0], state[-1] + 1 - state[0])[state - state[0]]
            weights = self.states.chances[state] * self.rates[chosen]
        else:
            mask, weights = self.states.drawn(self.seed, first, count), np.ones(count)
            draws = uniform_draws(self.seed, first, count, _CHOICE) * self.rates.sum()
            chosen = np.searchsorted(np.cumsum(self.rates)[:-1], draws)
        states = self.judge.states(mask)
        return effect_of_failures(self.effect, states, self.components[chosen], weights)


def onset_rates(
    problem: Problem, effect: Effect, components: Ints, *, listed: int, draws: int, label: str
) -> Sums:
    """The sums of `effect` an hour, over the failures of `components`, from `listed` states."""
    judge, runner, repairs = problem.judge, problem.runner, problem.scenario.repairs
    states = most_probable_states(repairs.up, repairs.down, listed)
    rates, batch = 1 / repairs.mttf[components], power_of_two(1e7 / judge.effort, 1024)

    def run(seed: int | None, count: int) -> Tally:
        job = _OnsetJob(judge, effect, states, components, rates, seed)
        return runner.sample(job, trials=count, batch=batch, label=label).whole()

    known = run(None, len(states.chances) * len(components))
    if not states.rest:
        return state_sums(known)
    sample = Sample(run(related_seed(runner.seed, 1 << 41), draws), draws, "trials")
    return state_sums(known, sample, states.rest * float(rates.sum()))
