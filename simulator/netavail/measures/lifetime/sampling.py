"""A sampled run: when its trials stop, and which estimator gives its mean time.

Every run begins with plain trials, which give all the other figures. The mean is theirs too, unless
a control variate reaches the precision sooner, or rare, long lives weigh on it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from netavail.measures.lifetime.control import Control
from netavail.measures.lifetime.figures import mean_time
from netavail.measures.lifetime.job import LifetimeJob, is_from_first_release
from netavail.measures.lifetime.long_lives import LongLives
from netavail.measures.lifetime.split import split_times
from netavail.measures.simulation.engines import power_of_two
from netavail.model.notes import Notes, warn
from netavail.model.scenario import Scenario
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Sample, Tally
from netavail.service.baseline import working_baseline
from netavail.stats.estimates import Estimate
from netavail.stats.stopping import StoppingRule

_LEAST_FOR_PRECISION = 256  # a variance from fewer trials is too rough to stop on
_MOST_WITH_NO_TIME = 10**6  # a mean of 0 has no relative precision to reach
_QUICK_NANOSECONDS = 2e8  # a plain run this short is not worth a control variate
_CONTROL_CHECKS = 4  # to each of a plain run's, since a controlled one needs fewer trials


class Sampled(NamedTuple):
    sample: Sample  # the plain trials
    mean_time: Estimate
    notes: Notes


@dataclass(frozen=True)
class Sampler:
    """`cost` is that of a trial, in nanoseconds. Nothing bounds what a user's processes do."""

    scenario: Scenario
    stopping: StoppingRule
    horizon: int
    cost: float
    runner: Runner
    has_processes: bool

    @cached_property
    def is_random(self) -> bool:
        chances = self.scenario.chances
        return self.has_processes or bool((chances.up * chances.down).any())

    def control(self) -> Control | None:
        """The control variate, if the run aims at a precision and might reach it sooner so."""
        precision = self.stopping.precision
        if not (precision and self.is_random) or self.cost / precision**2 < _QUICK_NANOSECONDS:
            return None
        judge = working_baseline(self.scenario).judge
        splits = split_times(self.scenario, judge, self.runner.seed, self.horizon)
        control = Control(splits, self.cost, precision)
        return control if control.can_pay else None

    def run(
        self,
        job: LifetimeJob,
        *,
        largest_batch: int,
        rows: Callable[[Tally], None] | None,
        in_process: bool,
    ) -> Sampled:
        """`largest_batch` is a power of two. The other options are those of `Runner.sample`."""
        stopping, control = self.stopping, job.control
        stride = power_of_two(1e8 / self.cost, 2**13)
        control_stride = max(1, stride // _CONTROL_CHECKS) if control else stride

        def is_enough(tally: Tally, done: int) -> bool:
            if done % control_stride or done < _LEAST_FOR_PRECISION:
                return False
            plain = self._plain(tally, done)
            if control and control.is_ready(tally, done, plain):
                return True
            return not done % stride and self._is_last(tally, done, plain)

        sample = self.runner.sample(
            job,
            trials=stopping.trials,
            batch=min(control_stride, largest_batch),
            label="trials",
            until=is_enough if stopping.precision else None,
            rows=rows,
            in_process=in_process,
        )
        plain = self._plain(sample.tally, sample.trials)
        if self.has_processes or not self.is_random:
            return Sampled(sample, plain, Notes())
        try:
            mean, last, notes = self._refine(sample, plain, control)
        except KeyboardInterrupt:
            last = replace(sample, stopped="interrupted")
            mean, _, notes = self._long_lives.settle(plain, last, stopping, self.runner)
        if last.stopped == "interrupted":
            sample = replace(sample, stopped="interrupted")
        return Sampled(sample, mean, notes)

    def _is_last(self, tally: Tally, done: int, plain: Estimate) -> bool:
        if self.stopping.is_met(plain) or (plain.value == 0 and done >= _MOST_WITH_NO_TIME):
            return True
        is_free = not (self.has_processes or is_from_first_release(tally, done))
        return is_free and self._long_lives.dominate(tally, done)

    def _refine(
        self, sample: Sample, plain: Estimate, control: Control | None
    ) -> tuple[Estimate, Sample, Notes]:
        tally, done, stopping = sample.tally, sample.trials, self.stopping
        if control and sample.stopped == "precision" and control.is_ready(tally, done, plain):
            return control.finish(sample, stopping, self.runner)
        if not is_from_first_release(tally, done):
            return self._long_lives.settle(plain, sample, stopping, self.runner)
        # Its checkpoint has no place for another stage, and is owed the figures that it began.
        mean, last, _ = self._long_lives.settle(
            plain, sample, stopping, self.runner.without_checkpoint()
        )
        doubt = (
            "The checkpoint is from a release that missed rare, long lives, and its figures are "
            f"kept. With them the mean time is {mean}."
        )
        return plain, last, Notes() if mean == plain else warn(doubt)

    def _plain(self, tally: Tally, done: int) -> Estimate:
        return mean_time(tally, done, self.horizon, is_random=self.is_random)

    @cached_property
    def _long_lives(self) -> LongLives:
        judge = working_baseline(self.scenario).judge
        return LongLives(self.scenario, judge, self.horizon, self.cost)
