"""What the judge says of a state."""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints

VERDICTS = ("ok", "disconnected", "overloaded", "delay_exceeded")
OK, DISCONNECTED, OVERLOADED, DELAY_EXCEEDED = range(4)


class Outcome(NamedTuple):
    """The judgement of one state. Figures that it does not define are NaN."""

    verdict: int  # an index into VERDICTS
    delay: float  # infinite when overloaded
    utilisation: float  # of the busiest channel
    busiest: int  # that channel's link, or −1
    lost: float  # the traffic that has no path


class Outcomes(NamedTuple):
    """The fields of `Outcome`, with a row a state. `loads` is (states, links, 2), or empty."""

    verdict: Ints
    delay: Floats
    utilisation: Floats
    busiest: Ints
    lost: Floats
    loads: Floats

    def row(self, state: int) -> Outcome:
        return Outcome._make(column[state].item() for column in self[: len(Outcome._fields)])

    def rows(self, which: slice | Ints) -> "Outcomes":
        """Some of the states. A slice gives views, which a kernel can fill."""
        figures = (column[which] for column in self[: len(Outcome._fields)])
        return Outcomes._make([*figures, self.loads[which] if len(self.loads) else self.loads])


def new_outcomes(states: int, links: int = 0, *, with_loads: bool = False) -> Outcomes:
    return Outcomes(
        verdict=np.empty(states, np.int64),
        delay=np.empty(states),
        utilisation=np.empty(states),
        busiest=np.empty(states, np.int64),
        lost=np.empty(states),
        loads=np.empty((states if with_loads else 0, links, 2)),
    )
