"""Bounds on what new links gain, when every node must be joined.

A link from u to v mends just the states with two parts that hold u and v apart. In such a state any
third node w is apart from u or from v. So among links that are as reliable as one another,
gain(u, v) ≤ gain(u, w) + gain(w, v). Most splits cut off a few remote nodes, and then the bound is
close if w is well joined.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.scenario import Scenario
from netavail.planning.advice.proposals import Proposal


def gain_bounds(scenario: Scenario, proposals: Sequence[Proposal], gains: Floats) -> Floats:
    """The most that each can gain, given the `gains` so far, which are NaN where unknown.

    It is infinite for a proposal that has no bound, such as a link to the best joined node.
    """
    degrees = Counter(end for link in scenario.network.links for end in (link.source, link.target))
    hub = max(scenario.network.nodes, key=degrees.__getitem__)
    plain = {
        index: link
        for index, proposal in enumerate(proposals)
        if (link := proposal.link) and link.reliability and not (link.groups or link.bundle)
    }
    spokes = {
        (link.target if link.source == hub else link.source, link.reliability): gains[index]
        for index, link in plain.items()
        if hub in (link.source, link.target)
    }
    bounds = np.full(len(proposals), np.inf)
    for index, link in plain.items():
        ends = (link.source, link.target)
        bounds[index] = sum(spokes.get((end, link.reliability), np.inf) for end in ends)
    return bounds
