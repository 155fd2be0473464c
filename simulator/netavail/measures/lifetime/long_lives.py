"""Lives that are too rare to be in a sample, and so long that they count in the mean.

Verdicts are not monotone. A reliable link that fails early can move traffic out of harm's way, and
leave a network that lasts far longer than any trial that was seen. No life outlasts the split, so
what a sample may have missed is at most its unseen share times the mean time until the split. In
most runs that lies well within the interval, and nothing more is done.

Otherwise more trials are run, in which each reliable component is now and then hurried: it fails at
a rate picked from a ladder that runs from the whole network's down to its own. A trial's weight is
its chance under the true rates over its chance under that mixture, so the weighted mean is
unbiased. A third of the trials hurry nothing, which keeps every weight below 3 (Hesterberg, 1995).
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from netavail.measures.lifetime.batch import NEVER, NO_HORIZON, Risks, failure_step, risks_of
from netavail.measures.lifetime.figures import moments
from netavail.measures.lifetime.general import GeneralEngine
from netavail.measures.lifetime.split import split_times
from netavail.measures.simulation.engines import power_of_two
from netavail.model.arrays import Floats, Ints
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario
from netavail.runtime.jit import kernel
from netavail.runtime.runner import MAX_SEED, Runner
from netavail.runtime.tally import Sample, Tally
from netavail.service.judge import Judge
from netavail.service.outcome import OK
from netavail.stats.estimates import Estimate, exact, format_number, mean, unseen_share
from netavail.stats.gamma_intervals import sparse_mean
from netavail.stats.histogram import bin_starts
from netavail.stats.stopping import StoppingRule
from netavail.stats.streams import trial_key, uniform

_RELIABLE = 4  # a component is hurried if the weakest fails more than this many times as often
_RUNG = 8.0  # the ratio of one rate of the ladder to the next
_FASTEST = 2.0  # a higher rate adds nothing, since time comes in steps
_FIRST_HURRIED = 1 << 53  # past every plain trial
_SHARE_STREAM = np.uint64(3 << 60)  # apart from every component's
_PILOT_SEED, _PILOT_TRIALS = MAX_SEED + 1, 128  # no run has this seed
_SEARCH_TRIALS, _SEARCH_TRIALS_EACH = 8192, 512  # in all, and more for each hurried component
_SEARCH_NANOSECONDS = 1e10
_MOST_MATCHED = 1 << 17  # up to here, a search that finds long lives is as long as the run
_MOST_UNASKED = 1 << 21
_ROUGHEST = 0.25  # an interval wider than this rests on too few long lives to be trusted
_HEAVY = 30  # the mean square over the squared mean, which is 2 for an exponential time
_NEGLIGIBLE = 0.25  # of the interval's arm: a shift that leaves its coverage above 92%


class _Ladder(NamedTuple):
    rates: Floats  # falling
    rungs: Ints  # (risks,): how many of them each may take; 0 if it is never hurried
    shares: Floats  # each trial takes one of these as the chance that each of the others is


@dataclass(frozen=True)
class LongLives:
    """`cost` is that of a trial, in nanoseconds."""

    scenario: Scenario
    judge: Judge
    horizon: int
    cost: float

    def dominate(self, tally: Tally, trials: int) -> bool:
        """Whether a few long lives hold most of the variance, so that hurrying would pay."""
        total, squares = tally["moments"]
        is_heavy = (squares + 2 * total + trials) * trials > _HEAVY * (total + trials) ** 2
        return bool(is_heavy and self._hurried)

    def settle(
        self, plain: Estimate, sample: Sample, stopping: StoppingRule, runner: Runner
    ) -> tuple[Estimate, Sample, Notes]:
        """The mean with what `sample` may have missed, and the last sample that was drawn."""
        if math.isinf(plain.value):
            return plain, sample, Notes()
        if self._can_be_endless():
            why = (
                "No trial lasted for ever, but some would: the network is in service with all that "
                "can fail down. So the mean time is infinite. Give a `horizon` to bound it."
            )
            return exact(math.inf), sample, warn(why)
        arm, is_heavy = plain.high - plain.value, self.dominate(sample.tally, sample.trials)
        if not (self._hurried or stopping.precision):
            return plain, sample, Notes()
        unseen = unseen_share(sample.trials) * self._longest_wait(arm / unseen_share(sample.trials))
        if unseen <= arm and not is_heavy:
            return plain, sample, Notes()
        least = self._thorough
        if not is_heavy:  # with this many, the bound itself falls within the interval
            enough = math.ceil(sample.trials * unseen / arm * (3 if self._hurried else 1))
            least = min(least, enough) if self._hurried else enough
        is_costly = (least - 2 * sample.trials) * self.cost > _SEARCH_NANOSECONDS
        if sample.stopped != "interrupted" and (stopping.precision or not is_costly):
            return self._search(plain, sample, least, stopping, runner)
        if unseen <= arm:
            return plain, sample, Notes()
        why = (
            f"Lives too rare for {sample.trials:,} trials to show could add up to "
            f"{format_number(unseen, 2)} steps to the mean time, so its interval allows for them. "
            "Raise `trials`, or give a `precision`."
        )
        return replace(plain, high=plain.high + unseen).clipped(0, self.horizon), sample, warn(why)

    def _search(
        self, plain: Estimate, sample: Sample, least: int, stopping: StoppingRule, runner: Runner
    ) -> tuple[Estimate, Sample, Notes]:
        longest = int(bin_starts(len(sample.tally["histogram"]) + 1)[-1])
        is_heavy = self.dominate(sample.tally, sample.trials)
        # `least` trials may show that nothing was missed. It takes more to measure what was.
        affordable = min(_MOST_UNASKED, int(_SEARCH_NANOSECONDS / self.cost))
        full = min(affordable, max(self._thorough, min(sample.trials, _MOST_MATCHED)))

        def weighted(tally: Tally, done: int) -> Estimate | None:
            """The estimate from the hurried trials, or None if the plain one stands."""
            total, squares = tally["moments"]
            found = sparse_mean(total, squares, done, typical=1.0).clipped(0, self.horizon)
            total, squares = tally["beyond"]
            if mean(total, squares, done).high > _NEGLIGIBLE * (plain.high - plain.value):
                return found
            is_better = stopping.precision or found.precision < plain.precision
            return found if is_heavy and is_better and not stopping.is_met(plain) else None

        def is_enough(tally: Tally, done: int) -> bool:
            if done < least:
                return False
            found = weighted(tally, done)
            if found is None:
                return True
            return done >= full and found.precision <= min(_ROUGHEST, stopping.precision or 1)

        engine = GeneralEngine(self.judge, self._risks, runner.seed, self.horizon)
        more = runner.sample(
            _Hurried(engine, self._ladder, longest),
            trials=max(least, full, stopping.trials if stopping.precision else affordable),
            batch=power_of_two(min(1e8 / self.cost, 2**20 / self.judge.components, least), 2**13),
            label="trials in search of long lives",
            until=is_enough,
        )
        if more.stopped == "interrupted" and more.trials < least:
            return self.settle(plain, replace(sample, stopped="interrupted"), stopping, runner)
        if (found := weighted(more.tally, more.trials)) is None:
            return plain, more, Notes()
        how = "with reliable components made to fail early, each weighted by its true chance"
        notes = assume(
            long_lives="rare, long lives weigh on the mean time, so it comes from "
            f"{more.trials:,} further trials{f' {how}' if self._hurried else ''}"
        )
        if found.precision > _ROUGHEST and not stopping.precision:
            notes |= warn(
                "Even those further trials held few of the rare, long lives, so the mean time's "
                "interval may miss. Give a `precision`, or use `method='exact'`."
            )
        return found, more, notes

    def _can_be_endless(self) -> bool:
        """All that can fail may do so in one step, and no other state lasts for ever."""
        if self.horizon != NO_HORIZON:
            return False
        return self.judge.one(self.judge.state(self._risks.component)).verdict == OK

    def _longest_wait(self, harmless: float) -> float:
        """A bound on the mean life that is left in any state; a rough one if that is `harmless`."""
        rates = -self._risks.log_up
        wait = min(self.horizon, 1 + (1 + math.log(len(rates))) / rates.min())  # until all are down
        if wait <= harmless:
            return float(wait)
        splits = split_times(self.scenario, self.judge, _PILOT_SEED, self.horizon)
        total, squares = moments(splits(0, _PILOT_TRIALS))
        return float(min(wait, 1 + mean(total, squares, _PILOT_TRIALS).high))

    @cached_property
    def _risks(self) -> Risks:
        return risks_of(self.scenario)

    @cached_property
    def _ladder(self) -> _Ladder:
        own = -self._risks.log_up
        rates = min(_FASTEST, own.sum()) / _RUNG ** np.arange(24)
        rungs = (rates > own[:, None]).sum(axis=1) * (_RELIABLE * own < own.max(initial=0))
        # None of them, about one, or half: a long life may need several to fail early.
        return _Ladder(rates, rungs, np.array([0, 1 / (1 + np.count_nonzero(rungs)), 0.5]))

    @property
    def _thorough(self) -> int:
        """Enough trials to hurry each reliable component many times."""
        return _SEARCH_TRIALS + _SEARCH_TRIALS_EACH * self._hurried

    @property
    def _hurried(self) -> int:
        return int(np.count_nonzero(self._ladder.rungs))


@dataclass(frozen=True)
class _Hurried:
    """A job that sums the weighted times, and their parts that lie beyond `longest`."""

    engine: GeneralEngine
    ladder: _Ladder
    longest: int

    def __call__(self, first: int, count: int) -> Tally:
        engine, first = self.engine, _FIRST_HURRIED + first
        steps = np.full((count, engine.judge.components), NEVER)
        odds = np.ones((count, len(self.ladder.shares)))
        _draw_hurried(engine.risks, self.ladder, engine.seed, first, steps, odds)
        times, weights = engine.follow(first, steps, logged=False)[0].time, 1 / odds.mean(axis=1)
        beyond = np.maximum(0, times - self.longest)
        return {"moments": moments(weights * times), "beyond": moments(weights * beyond)}


@kernel
def _draw_hurried(
    risks: Risks, ladder: _Ladder, seed: int, first: int, steps: Ints, odds: Floats
) -> None:
    """Fill `steps` (trials, components).

    `odds` (trials, shares) is scaled by the trial's chance with each share, over its true chance.
    """
    shares = ladder.shares
    for index in range(len(steps)):
        key = trial_key(seed, first + index)
        share = shares[int(uniform(key, _SHARE_STREAM, 0) * len(shares))]
        for risk in range(len(risks.component)):
            stream, own, rungs = risks.stream[risk], -risks.log_up[risk], ladder.rungs[risk]
            rate, pick = own, uniform(key, stream, 1)
            if rungs and pick < share:
                rate = ladder.rates[int(pick / share * rungs)]
            step = failure_step(seed, first + index, stream, -rate)
            steps[index, risks.component[risk]] = step
            if rungs:
                if_hurried = 0.0
                for rung in range(rungs):
                    rate = ladder.rates[rung]
                    if_hurried += math.expm1(-rate) * math.exp((own - rate) * (step - 1))
                if_hurried /= rungs * math.expm1(-own)
                for column in range(len(shares)):
                    odds[index, column] *= 1 - shares[column] + shares[column] * if_hurried
