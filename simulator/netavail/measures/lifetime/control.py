"""The mean time from few routed trials, with the time until the split as a control variate.

A trial's time is the time until the network splits, less a gap: the steps that it lost by ending
another way first. The first part is cheap, and holds most of the variance. The gap needs routing,
but is often 0. So a few routed trials measure the gap, many more that are not routed measure the
time until the split, and the mean is the difference. A late split leaves more time for a gap, so
the part of the gap that follows the split's time, by least squares, is moved to the cheap side.

The gap's interval allows for one more gap as long as a whole mean time until the split, which is
the most that one can be worth on average. So it holds even if every routed trial ended by a split.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.measures.lifetime.batch import NEVER
from netavail.measures.lifetime.figures import capped_mean, moments
from netavail.measures.lifetime.split import SplitTimes
from netavail.model.arrays import Ints
from netavail.model.notes import Notes, assume
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Sample, Tally
from netavail.stats.estimates import Z_95, Estimate, difference
from netavail.stats.gamma_intervals import gamma_mean
from netavail.stats.stopping import StoppingRule

_FIRST_UNROUTED = 1 << 52  # past every routed trial, so that the two samples are independent
_BATCH_NANOSECONDS = 4 * 10**6
_LEAST_COST_RATIO = 10
_LEAST_SAVING = 2


class _Fit(NamedTuple):
    """The mean time is `slope` times the mean time until the split, less `gap`."""

    slope: float
    gap: Estimate
    variance: float  # of the first term, in one trial


@dataclass(frozen=True)
class Control:
    """`cost` is that of a routed trial in nanoseconds, and `precision` is what the run aims at."""

    splits: SplitTimes
    cost: float
    precision: float

    @property
    def can_pay(self) -> bool:
        """Whether routing costs enough to be worth avoiding, and the split surely comes."""
        return self.cost >= _LEAST_COST_RATIO * self.splits.cost and self.splits(0, 1)[0] != NEVER

    def paired(self, first: int, times: Ints) -> Tally:
        """The sums for routed trials that had these times."""
        splits = self.splits(first, len(times))
        return {
            "paired": np.array([len(times)]),
            "splits": moments(splits),
            "gaps": moments(splits - times),
        }

    def is_ready(self, tally: Tally, done: int, plain: Estimate) -> bool:
        """Whether trials with no routing are now the cheapest way to the precision."""
        if "paired" not in tally or tally["paired"][0] != done or not plain.value:
            return False  # a checkpoint that was begun without the control goes on without it
        _, gap, variance = _fit(tally, done)
        allowed, spent = (self.precision * plain.value) ** 2, (gap.high - gap.value) ** 2
        if spent >= allowed:
            return False
        unrouted = Z_95**2 * variance / (allowed - spent)
        rest = unrouted * self.splits.cost
        plain_rest = done * ((plain.precision / self.precision) ** 2 - 1) * self.cost
        saved_by_one_more = rest * spent / (done * (allowed - spent))
        return bool(saved_by_one_more <= self.cost and _LEAST_SAVING * rest < plain_rest)

    def finish(
        self, routed: Sample, stopping: StoppingRule, runner: Runner
    ) -> tuple[Estimate, Sample, Notes]:
        """Sample the time until the split until the mean is precise."""
        (slope, gap, _), horizon = _fit(routed.tally, routed.trials), self.splits.horizon

        def mean(tally: Tally, done: int) -> Estimate:
            split = capped_mean(tally["moments"], done, tally["censored"][0], horizon)
            return difference(split.scaled(slope), gap).clipped(0, horizon)

        sample = runner.sample(
            _Unrouted(self.splits),
            trials=10**10,
            batch=max(256, int(_BATCH_NANOSECONDS / self.splits.cost)),
            label="trials with no routing",
            until=lambda tally, done: stopping.is_met(mean(tally, done)),
        )
        notes = assume(
            method="auto took the time until the network splits as a control variate: the mean "
            f"also rests on {sample.trials:,} trials with no routing"
        )
        return mean(sample.tally, sample.trials), sample, notes


@dataclass(frozen=True)
class _Unrouted:
    splits: SplitTimes

    def __call__(self, first: int, count: int) -> Tally:
        times = self.splits(_FIRST_UNROUTED + first, count)
        censored = np.count_nonzero(times == self.splits.horizon)
        return {"moments": moments(times), "censored": np.array([censored])}


def _fit(tally: Tally, trials: int) -> _Fit:
    (splits, split_squares), (gaps, gap_squares) = tally["splits"], tally["gaps"]
    total, squares = tally["moments"]
    of_splits = max(0.0, split_squares - splits * splits / trials)  # sums of squared deviations
    of_gaps, of_times = gap_squares - gaps * gaps / trials, squares - total * total / trials
    shared = (of_splits + of_gaps - of_times) / 2
    lean = min(1.0, max(0.0, shared / of_splits)) if of_splits and gaps else 0.0
    left = max(0.0, of_gaps - 2 * lean * shared + lean * lean * of_splits)
    gap = gamma_mean(gaps, gap_squares, trials, large=splits / trials + 1)
    # The fit narrows the interval by what it explains, and keeps the allowance for unseen gaps.
    explained = (math.sqrt(max(left, of_gaps)) - math.sqrt(left)) / trials
    low, high = min(gap.value, gap.low + Z_95 * explained), gap.high - Z_95 * explained
    rest = Estimate(gap.value, gap.stderr - explained, low, high).shifted(-lean * splits / trials)
    return _Fit(1 - lean, rest, (1 - lean) ** 2 * of_splits / trials)
