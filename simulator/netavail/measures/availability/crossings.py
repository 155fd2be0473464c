"""How often outages begin at a state, from the verdicts of the states one repair away.

In the long run, two states that differ by one component pass to each other equally often. Where
just one of them is ok, outages therefore begin at the rate of that repair, whether it is the
failure or the repair that begins them. That rate is booked to the state with more down.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Words
from netavail.service.judge import Judge
from netavail.service.outcome import OK, VERDICTS, Outcomes
from netavail.states.packing import single_failures, unpack


class Crossings(NamedTuple):
    """A row a state. Column 0 is the total, and the others are by cause."""

    down: Floats  # 1 where the state is out of service
    rates: Floats  # outages an hour between it and the states that are one repair away


def crossings(judge: Judge, states: Words, own: Outcomes, repair_rates: Floats) -> Crossings:
    """Judge the neighbours of states whose `own` outcomes are known, with rates by component."""
    shape = (len(states), len(VERDICTS))
    out = Crossings(np.zeros(shape), np.zeros(shape))
    rows = np.flatnonzero(own.verdict != OK)
    out.down[rows, 0] = out.down[rows, own.verdict[rows]] = 1
    rows, repaired = np.nonzero(unpack(states, judge.components))
    # In full, since that is how the cache holds them: most were listed before these.
    other = judge.cached(
        states[rows] ^ single_failures(repaired, judge.words), in_full=True
    ).verdict
    crosses = (own.verdict[rows] == OK) != (other == OK)
    rows, rates = rows[crosses], repair_rates[repaired[crosses]]
    np.add.at(out.rates, (rows, 0), rates)
    np.add.at(out.rates, (rows, own.verdict[rows] + other[crosses]), rates)
    return out
