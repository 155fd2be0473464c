"""Judging a batch of failures, and keeping the worst of what the batches find."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.model.tolerance import TOLERANCE
from netavail.runtime.tally import ROWS, Tally
from netavail.service.judge import Judge
from netavail.service.losses import Losses, losses_in, losses_of
from netavail.service.outcome import OK, Outcomes
from netavail.states.contingencies import Contingencies


class Rows(NamedTuple):
    """A row a failure."""

    number: Ints
    verdict: Ints
    utilisation: Floats
    busiest: Ints
    lost: Floats  # by class, as in `Losses`
    dropped: Floats
    lost_at_own_end: Floats
    late: Ints
    is_settled: Bools
    is_new: Bools

    @property
    def shortfall(self) -> Floats:
        total: Floats = self.lost.sum(axis=1) + self.dropped.sum(axis=1)
        return total

    def worst_first(self) -> Ints:
        """Figures that differ by rounding alone stay in the order of their numbers."""
        keys = (_rounded(values) for values in (self.utilisation, self.shortfall))
        return np.lexsort([self.number, *(-key for key in keys)])


class Peaks(NamedTuple):
    """The highest value of each of some figures, and the number of the first state that has it."""

    value: Floats  # −inf where no state has one
    number: Ints

    def raised(self, later: "Peaks") -> "Peaks":
        is_higher = later.value > self.value + TOLERANCE * np.abs(
            np.nan_to_num(self.value, neginf=0)
        )
        return Peaks(
            np.where(is_higher, later.value, self.value),
            np.where(is_higher, later.number, self.number),
        )


def peaks_of(values: Floats, numbers: Ints) -> Peaks:
    """Of (states, figures), which are 0 or more. NaN is no value."""
    highest = np.fmax.reduce(values, axis=0, initial=-np.inf)
    return Peaks(highest, numbers[(values >= highest * (1 - TOLERANCE)).argmax(axis=0)])


class Batch(NamedTuple):
    """What one call of `Scan` finds. The arrays by demand are empty if they are not followed."""

    rows: Rows
    first_utilisation: Floats  # of each link, in the batch's first state
    utilisation: Peaks
    first_latency: Floats
    latency: Peaks
    least_delivered: Floats

    def as_tally(self) -> Tally:
        arrays = [*self.rows, self.first_utilisation, *self.utilisation]
        arrays += [self.first_latency, *self.latency, self.least_delivered]
        return {f"{ROWS}{place}": array for place, array in enumerate(arrays)}

    @classmethod
    def from_tally(cls, tally: Tally) -> "Batch":
        arrays = iter(tally.values())
        rows = Rows._make(next(arrays) for _ in Rows._fields)
        links = (next(arrays), Peaks(next(arrays), next(arrays)))
        return cls(rows, *links, next(arrays), Peaks(next(arrays), next(arrays)), next(arrays))


@dataclass(frozen=True, eq=False)
class Scan:
    """A job over the numbers of `failures`.

    `sites` are the ends after the nodes. If `judge` has anything down throughout, `usual` is the
    judge without it, which tells what risks are new.
    """

    judge: Judge
    failures: Contingencies
    sites: tuple[tuple[int, ...], ...]
    follows_demands: bool
    usual: Judge | None

    def __call__(self, first: int, count: int) -> Tally:
        judge, numbers = self.judge, np.arange(first, first + count)
        states = self.failures.states(numbers)
        latency = delivered = np.empty((count, 0))
        if self.follows_demands:
            found, deliveries = judge.deliver(states)
            losses, latency, delivered = (
                losses_of(judge, deliveries),
                deliveries.latency,
                deliveries.delivered,
            )
        else:
            found = judge.many(states, with_loads=True)
            losses = losses_in(judge, states, found)
        rows = Rows(
            number=numbers,
            verdict=found.verdict,
            utilisation=found.utilisation,
            busiest=found.busiest,
            lost=losses.lost,
            dropped=losses.dropped,
            lost_at_own_end=self._lost_at_own_end(states, found.lost),
            late=losses.late,
            is_settled=losses.is_settled,
            is_new=self._is_new(states, found, losses),
        )
        channels = judge.rules.utilisation(found.loads)
        by_link = np.maximum(channels[:, :, 0], channels[:, :, 1])
        return Batch(
            rows,
            by_link[0],
            peaks_of(by_link, numbers),
            latency[0].copy(),
            peaks_of(latency, numbers),
            delivered.min(axis=0),
        ).as_tally()

    def _lost_at_own_end(self, states: Words, lost: Floats) -> Floats:
        found, rows = np.zeros(len(states)), np.flatnonzero(lost)
        traffic = self.judge.traffic_matrix()
        for row, nodes in zip(rows, self.judge.survivors(states[rows]).nodes, strict=True):
            is_up = np.append(nodes, [nodes[list(site)].any() for site in self.sites]).astype(bool)
            down = np.flatnonzero(~is_up)
            found[row] = traffic[down].sum() + traffic[:, down][is_up].sum()
        return np.minimum(found, lost)

    def _is_new(self, states: Words, found: Outcomes, losses: Losses) -> Bools:
        """Worse than the failure would be alone, and than what is down already is without it."""
        if self.usual is None:
            return np.zeros(len(states), np.bool_)
        either = np.vstack([states, self.judge.failed])
        alone = self.usual.many(either)
        before = _harms(alone, losses_in(self.usual, either, alone))
        limit = np.maximum(before[:-1], before[-1]) + TOLERANCE * np.array(
            [self.judge.traffic, 0, 0]
        )
        is_new: Bools = np.any(_harms(found, losses) > limit, axis=1).astype(np.bool_)
        return is_new


def _harms(found: Outcomes, losses: Losses) -> Floats:
    shortfall = losses.lost.sum(axis=1) + losses.dropped.sum(axis=1)
    return np.stack([shortfall, losses.late, found.verdict != OK], axis=1)


def _rounded(values: Floats) -> Floats:
    mantissa, exponent = np.frexp(values)
    rounded: Floats = np.ldexp(mantissa.round(9), exponent)
    return rounded
