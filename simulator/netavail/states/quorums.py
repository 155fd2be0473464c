"""The ways in which enough of a bundle's members can be up, for methods that know only and and or.

A bundle that needs k members is up just when some k of them are all up. Each member is up while a
set of risks is, so the bundle is up while the union of some k of those sets is.
"""

import math
from collections.abc import Sequence
from itertools import combinations

from netavail.model.errors import LimitError

MOST_WAYS = 1000


class TooManyWays(LimitError):
    """A bundle's members make up its quorum in more ways than can be listed."""


def ways_up(name: str, risks: Sequence[frozenset[int]], least: int) -> list[frozenset[int]]:
    """The smallest sets of risks that keep `least` members up, given each member's risks.

    >>> ways_up("ae1", [frozenset([1]), frozenset([1]), frozenset([2])], 2)
    [frozenset({1})]
    """
    kinds = list(dict.fromkeys(risks))
    sizes = range(1, min(least, len(kinds)) + 1)
    # With the commonest kinds, the fewest that could make up the quorum.
    most = sorted(map(risks.count, kinds), reverse=True)
    sizes = sizes[next(size for size in sizes if sum(most[:size]) >= least) - 1 :]
    if sum(math.comb(len(kinds), size) for size in sizes) > MOST_WAYS:
        raise TooManyWays(
            f"The bundle {name} needs {least} of {len(risks)} members that fail apart, which can "
            f"happen in more than the {MOST_WAYS:,} ways that this method takes. Give the bundle "
            "one reliability in place of its members' own."
        )
    unions = {
        frozenset().union(*chosen)
        for size in sizes
        for chosen in combinations(kinds, size)
        if sum(map(risks.count, chosen)) >= least
    }
    return sorted((way for way in unions if not any(other < way for other in unions)), key=sorted)
