"""Every way for exactly k components to be down."""

from collections.abc import Iterator
from itertools import chain, combinations, islice

import numpy as np

from netavail.model.arrays import Bools, Ints


def k_failures(components: Ints, k: int, batch: int) -> Iterator[Ints]:
    """Each set of `k` of these components, in lexicographic order, as (up to `batch`, k) arrays.

    The sets are made as they are asked for, so that memory does not grow with their number.
    """
    sets = combinations(components.tolist(), k)
    while part := list(islice(sets, max(1, batch))):
        yield np.fromiter(chain.from_iterable(part), np.int64).reshape(len(part), k)


def mask_of(sets: Ints, components: int) -> Bools:
    """(states, components), true where a row of `sets` names one. A −1 names none."""
    mask = np.zeros((len(sets), components + 1), np.bool_)
    np.put_along_axis(mask, sets, True, axis=1)  # −1 lands in the spare column
    return mask[:, :-1]
