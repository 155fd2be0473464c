"""Distinct random choices from a large range."""

import numpy as np

from netavail.model.arrays import Ints
from netavail.runtime.jit import kernel
from netavail.stats.streams import random_bits, trial_key

_STREAM = np.uint64(4 << 60)  # apart from every component's


def distinct_picks(seed: int, trials: range, population: int, count: int) -> Ints:
    """(trials, count): numbers below `population`, no two alike in a row, in random order."""
    picks = np.empty((len(trials), count), np.int64)
    _pick(seed, trials.start, population, np.empty(count, np.int64), picks)
    return picks


@kernel
def _pick(seed: int, first: int, population: int, ordered: Ints, picks: Ints) -> None:
    """Fill `picks` (trials, count). The scratch `ordered` (count,) keeps a row's picks sorted."""
    for row in range(len(picks)):
        key = trial_key(seed, first + row)
        for taken in range(len(ordered)):
            # Take a rank among the numbers that are left, and step over the earlier picks.
            rank = np.int64(random_bits(key, _STREAM, taken) % np.uint64(population - taken))
            place = taken
            while place and ordered[place - 1] >= rank + place:
                ordered[place] = ordered[place - 1]
                place -= 1
            ordered[place] = picks[row, taken] = rank + place
