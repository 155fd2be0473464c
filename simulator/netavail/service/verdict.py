"""The only code that decides a verdict from loads, whichever router gave them.

Each channel is an M/M/1 queue, so the mean delay is Kleinrock's: the sum over the channels of
load / (capacity − load), divided by all the traffic. The first of these that holds is the verdict:
disconnected, overloaded, delay exceeded, ok.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats
from netavail.model.tolerance import TOLERANCE
from netavail.runtime.jit import kernel, kernel_part
from netavail.service.outcome import DELAY_EXCEEDED, OK, OVERLOADED, Outcomes

FULL = 1 - TOLERANCE  # a channel is full from this utilisation on


class Rules(NamedTuple):
    """What a verdict is measured against, in the unit of the loads."""

    capacity: Floats  # (links, 2)
    transit: Floats  # (links,): the mean delay that a unit of load adds by propagation
    duplex: bool
    needs_all: bool  # every node must be joined, not only the pairs with a demand
    per_packet: float  # 1 / G, with G in packets a second
    t_max: float

    def channel_loads(self, loads: Floats) -> Floats:
        """For loads of (..., links, 2), the load on the channel that each direction uses."""
        return loads if self.duplex else loads + loads[..., ::-1]

    def utilisation(self, loads: Floats) -> Floats:
        """For loads of (..., links, 2), the utilisation of the channel that each direction uses."""
        return self.channel_loads(loads) / self.capacity


def is_full(utilisation: Floats) -> Bools:
    """Whether each channel is offered its capacity or more."""
    return utilisation >= FULL


@kernel
def judge_all_loads(rules: Rules, loads: Floats, factors: Floats, found: Outcomes) -> None:
    """Judge (states, links, 2) loads, each times its factor, as if nothing were disconnected."""
    for state in range(len(loads)):
        verdict, delay, utilisation, busiest = judge_loads(rules, loads[state], factors[state])
        found.verdict[state], found.delay[state] = verdict, delay
        found.utilisation[state], found.busiest[state] = utilisation, busiest


@kernel_part
def judge_loads(rules: Rules, loads: Floats, factor: float) -> tuple[int, float, float, int]:
    """The verdict, Kleinrock's mean delay, the highest utilisation, and the first link with it."""
    queued = transit = highest = leading = 0.0
    busiest = -1
    for link in range(len(loads)):
        both = loads[link, 0] + loads[link, 1]
        transit += both * rules.transit[link]
        for direction in range(2 if rules.duplex else 1):
            load = loads[link, direction] if rules.duplex else both
            capacity = rules.capacity[link, direction]
            queued += load / (capacity - factor * load)
            utilisation = factor * load / capacity
            highest = max(highest, utilisation)
            if utilisation > leading * (1 + TOLERANCE):
                busiest, leading = link, utilisation
    if highest >= FULL:
        return OVERLOADED, np.inf, highest, busiest
    delay = queued * rules.per_packet + transit
    return DELAY_EXCEEDED if delay > rules.t_max * (1 + TOLERANCE) else OK, delay, highest, busiest
