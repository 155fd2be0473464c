"""A figure summed over states, for a network that its own measure refuses as out of service.

Such a network is not always out: a failure can move traffic off an overloaded link, and the demands
that avoid that link are served throughout.
"""

from collections.abc import Callable

import numpy as np

from netavail.model.arrays import Bools, Floats
from netavail.states.k_failures import k_failures, mask_of
from netavail.states.most_probable import most_probable_states
from netavail.stats.estimates import Estimate, exact, mean, unseen_share

_CELLS_A_CALL = 1 << 22

Losses = Callable[[Bools], Floats]  # from 0 to 1, for each of (states, components)


def exact_sum(losses: Losses, up: Floats, down: Floats) -> Estimate:
    """Over every state of independent components with these chances."""
    failing = np.flatnonzero(down)

    def weighted(mask: Bools) -> float:
        return float((np.where(mask, down, up).prod(axis=1) * losses(mask)).sum())

    total = weighted(np.zeros((1, len(down)), np.bool_))
    for size in range(1, len(failing) + 1):
        for sets in k_failures(failing, size, max(1, _CELLS_A_CALL // len(down))):
            total += weighted(mask_of(sets, len(down)))
    return exact(min(1.0, total))


def sampled_sum(losses: Losses, up: Floats, down: Floats, size: int, seed: int) -> Estimate:
    """Over the `size` likeliest states, and as many drawn from the rest."""
    likely = most_probable_states(up, down, size)
    listed = float((likely.chances * losses(likely.listed(0, len(likely.chances)))).sum())
    if not likely.rest:
        return exact(min(1.0, listed))
    drawn = losses(likely.drawn(seed, 0, size))
    share = mean(drawn.sum(), np.square(drawn).sum(), size).widened(unseen_share(size))
    return share.clipped(0, 1).scaled(likely.rest).shifted(listed).clipped(0, 1)
