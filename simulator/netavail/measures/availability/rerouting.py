"""Which demands a failure interrupts while their traffic finds a new way.

They are those that had traffic on a link that it took down, and are available both before and
after. Each is out for `reroute_time`, so its share of time is that times the rate of such failures.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from netavail.measures.availability.demands import CELLS_A_CALL, Demands
from netavail.measures.availability.promises import availabilities
from netavail.model.arrays import Floats, Words
from netavail.runtime.tally import Tally
from netavail.service.judge import Judge


def interruptions(
    demands: Demands, judge: Judge, before: Words, after: Words
) -> Iterator[tuple[slice, Floats]]:
    """Some of the changes at a time, with the share of each demand, and then of each group, that
    is interrupted."""
    step, own = max(1, CELLS_A_CALL // len(demands)), slice(len(demands))
    for first in range(0, len(before), step):
        part = slice(first, first + step)
        was_up, is_up = (
            judge.survivors(each[part]).capacity[:, :, 0] > 0 for each in (before, after)
        )
        moved = judge.carried_by(before[part], was_up & ~is_up)[:, own]
        for states in (before[part], after[part]):
            if len(rows := np.flatnonzero(moved.any(axis=1))):
                moved[rows] &= availabilities(judge, states[rows], own)
        yield part, np.hstack([moved, demands.by_group(moved)])


@dataclass(frozen=True)
class Rerouted:
    """Weighted sums of `interruptions`, and of their squares."""

    judge: Judge
    demands: Demands

    def __call__(self, before: Words, after: Words, weights: Floats) -> Tally:
        sums = np.zeros((2, len(self.demands) + len(self.demands.groups)))
        for part, shares in interruptions(self.demands, self.judge, before, after):
            sums[0] += np.einsum("s,sc->c", weights[part], shares)
            sums[1] += np.einsum("s,sc,sc->c", weights[part], shares, shares)
        return {"rerouted": sums}
