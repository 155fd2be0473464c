"""The distribution of capacity, as the methods that do not sample add it up."""

import numpy as np

from netavail.model.arrays import Floats, Ints

BINS = 2**14
_MOST_LEVELS = 4 * BINS
_SAME = 1e-9  # capacities this close, in ratio, are one level


def bin_width(top: int) -> int:
    """How many whole capacities share a bin, when there are too many to keep apart."""
    return -(-top // BINS)


def bin_of(losses: Ints, top: int) -> Ints:
    """No loss is alone in bin 0, and a total loss is alone in the last, `BINS` + 1."""
    return np.where(losses == top, BINS + 1, -(-losses // bin_width(top)))


class Levels:
    """Whole capacities out of `top`, with their chances.

    `kept` and `lost` are the mean capacity and its distance from `top`. Each is summed directly,
    so that either keeps its digits when it is tiny.
    """

    def __init__(self, top: int) -> None:
        self.top = top
        self.kept = self.lost = 0.0
        self.is_pooled = False
        self._levels: Ints = np.zeros(0, np.int64)
        self._chances: Floats = np.zeros(0)
        self._pools: Floats = np.zeros((2, 0))  # by bin: the chance, and chance times capacity

    def add(self, levels: Ints, chances: Floats) -> None:
        self.kept += float((chances * levels).sum())
        self.lost += float((chances * (self.top - levels)).sum())
        if not self.is_pooled:
            levels, position = np.unique(np.append(self._levels, levels), return_inverse=True)
            chances = np.bincount(position, np.append(self._chances, chances)).astype(np.float64)
            if len(levels) <= _MOST_LEVELS:
                self._levels, self._chances = levels, chances
                return
            self.is_pooled, self._pools = True, np.zeros((2, BINS + 2))
        bins = bin_of(self.top - levels, self.top)
        self._pools += [np.bincount(bins, part, BINS + 2) for part in (chances, chances * levels)]

    def falling(self) -> tuple[Floats, Floats]:
        """The capacities that can occur, from the highest down, and their chances."""
        if self.is_pooled:
            chances, totals = self._pools[:, self._pools[0] > 0]
            return totals / chances, chances
        possible = np.flatnonzero(self._chances)[::-1]
        levels = self._levels[possible].astype(np.float64)
        starts = np.flatnonzero(-np.diff(levels, prepend=np.inf) > _SAME * levels)
        return levels[starts], np.add.reduceat(self._chances[possible], starts)
