"""The failures of a network, with those that route alike taken together."""

import numpy as np

from netavail.planning.design.capacity import Target
from netavail.planning.design.plans import Built
from netavail.routing.router import Survivors


def routings_of(built: Built, target: Target) -> Survivors:
    """A state for each set of hops and nodes that is up, with the least capacity that it leaves.

    The first is the state with no failure.
    """
    found: dict[bytes, Survivors] = {}
    for _, survivors in target.survivors(built):
        for capacity, nodes in zip(*survivors, strict=True):
            key = (capacity[:, 0] > 0).tobytes() + nodes.tobytes()
            least = np.minimum(found[key].capacity, capacity) if key in found else capacity.copy()
            found[key] = Survivors(least, nodes.copy())
    return Survivors._make(map(np.array, zip(*found.values(), strict=True)))
