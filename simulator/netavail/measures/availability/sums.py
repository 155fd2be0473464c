"""Long-run means by name and column, in one form whichever method added them up."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from netavail.model.arrays import Floats
from netavail.runtime.tally import Sample, Tally
from netavail.stats.estimates import Estimate, exact, proportion, unseen_share
from netavail.stats.gamma_intervals import sparse_mean


class Sums(Protocol):
    """A name that no tally holds was 0 in every state."""

    def values(self, name: str, width: int) -> Floats:
        """Each column's mean, without its interval."""

    def estimate(self, name: str, column: int) -> Estimate:
        """One column's mean."""


def cell(tally: Tally, name: str, column: int) -> tuple[float, ...]:
    """A column's sum, and then the sum of its squares if that is kept. Empty if it has none."""
    return tuple(np.atleast_2d(tally[name])[:, column].tolist()) if name in tally else ()


def totals(tally: Tally, name: str, width: int) -> Floats:
    return np.atleast_2d(tally[name])[0] if name in tally else np.zeros(width)


@dataclass(frozen=True)
class StateSums:
    """Each mean is its sum over the listed states, plus `rest` times its mean in the sample.

    A name that is kept without squares counts states. The others are at most 1 in any state.
    """

    known: Tally
    sample: Sample
    rest: float
    _made: dict[Any, Estimate] = field(default_factory=dict)  # many columns are alike

    def values(self, name: str, width: int) -> Floats:
        weight = self.rest / self.sample.trials
        return totals(self.known, name, width) + totals(self.sample.tally, name, width) * weight

    def estimate(self, name: str, column: int, typical: float = 1.0) -> Estimate:
        known = (*cell(self.known, name, column), 0.0)[0]
        key = (known, cell(self.sample.tally, name, column), typical)
        if key not in self._made:
            self._made[key] = self._combine(*key)
        return self._made[key]

    def _combine(self, known: float, drawn: tuple[float, ...], typical: float) -> Estimate:
        if not self.rest:
            return exact(known)
        trials = self.sample.trials
        if len(drawn) < 2:
            sampled = proportion(sum(drawn), trials)
        else:
            sampled = sparse_mean(drawn[0], drawn[1], trials, typical=typical)
            # Drawn states are much alike, so their variance can miss the rare one that is not.
            sampled = sampled.widened(unseen_share(trials) * sampled.value)
        return sampled.scaled(self.rest).shifted(known)


def state_sums(known: Tally, sample: Sample | None = None, rest: float = 0.0) -> StateSums:
    """With no sample, the listed states are all that there are."""
    return StateSums(known, sample or Sample({}, 1, "trials"), rest)


@dataclass(frozen=True)
class TrialSums:
    """Hours in simulated trials, of which there were `hours` in all."""

    tally: Tally
    hours: float
    share: Callable[[tuple[float, ...]], Estimate]  # from a sum and the sum of squares
    _made: dict[tuple[float, ...], Estimate] = field(default_factory=dict)

    def values(self, name: str, width: int) -> Floats:
        return totals(self.tally, name, width) / self.hours

    def estimate(self, name: str, column: int) -> Estimate:
        moments = cell(self.tally, name, column) or (0.0, 0.0)
        if moments not in self._made:
            self._made[moments] = self.share(moments)
        return self._made[moments]


@dataclass(frozen=True)
class Scaled:
    """Other sums, times a factor."""

    sums: Sums
    factor: float

    def values(self, name: str, width: int) -> Floats:
        return self.sums.values(name, width) * self.factor

    def estimate(self, name: str, column: int) -> Estimate:
        return self.sums.estimate(name, column).scaled(self.factor)
