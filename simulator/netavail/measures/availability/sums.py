"""Long-run means by name and column, in one form whichever method added them up."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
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

    A name that is kept without squares counts states. The others are at most 1 in any state, and
    their intervals allow for such states that the sample lacks, given `allows_total_loss`.
    """

    known: Tally
    sample: Sample
    rest: float
    allows_total_loss: bool = True
    _made: dict[Any, Estimate] = field(default_factory=dict)  # many columns are alike

    def values(self, name: str, width: int) -> Floats:
        weight = self.rest / self.sample.trials
        return totals(self.known, name, width) + totals(self.sample.tally, name, width) * weight

    def estimate(self, name: str, column: int) -> Estimate:
        key = (cell(self.known, name, column)[:1], cell(self.sample.tally, name, column))
        if key not in self._made:
            self._made[key] = self._with_listed(sum(key[0]), self._share(key[1]))
        return self._made[key]

    def unbounded(self, name: str, column: int, typical: float) -> Estimate:
        """For a figure that can pass 1. `typical` is its size, in case no drawn state has any."""
        drawn = self._mean(cell(self.sample.tally, name, column) or (0.0, 0.0), typical)
        return self._with_listed(cell(self.known, name, column)[0], drawn)

    def _with_listed(self, known: float, drawn: Estimate) -> Estimate:
        return drawn.scaled(self.rest).shifted(known) if self.rest else exact(known)

    def _share(self, sums: tuple[float, ...]) -> Estimate:
        if not self.rest:
            return exact(0.0)
        if len(sums) < 2:
            return proportion(sum(sums), self.sample.trials)
        found = self._mean(sums, 1.0)
        if not (self.allows_total_loss and found.value):
            return found
        # Many states that lose a little say nothing of a rare one that loses all.
        high = (found.value + found.high) / 2 + unseen_share(self.sample.trials)
        return replace(found, high=max(found.high, high))

    def _mean(self, sums: tuple[float, ...], typical: float) -> Estimate:
        if not self.rest:
            return exact(0.0)
        found = sparse_mean(sums[0], sums[1], self.sample.trials, typical=typical)
        # Drawn states are much alike, so their variance can miss the rare one that is not.
        return found.widened(unseen_share(self.sample.trials) * found.value)


def state_sums(
    known: Tally, sample: Sample | None = None, rest: float = 0.0, *, allows_total_loss: bool = True
) -> StateSums:
    """With no sample, the listed states are all that there are."""
    return StateSums(known, sample or Sample({}, 1, "trials"), rest, allows_total_loss)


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
