"""Each demand's chance of being out in one plan's network, with the states that make it up.

The most probable states are listed. If those that are left could matter, draws stand for them, and
each demand's figure has a margin for the error of that sample.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from netavail.measures.availability.demands import Demands
from netavail.measures.availability.rerouting import Rerouted
from netavail.model.arrays import Bools, Floats, Words
from netavail.planning.design.plans import Built
from netavail.service.delivery import CONGESTED, UNROUTED
from netavail.service.judge import Judge
from netavail.states.most_probable import most_probable_states
from netavail.states.packing import single_failures, unpack

_CELLS_A_BATCH = 1 << 20
_FIRST_LISTED = 512
_SIGMAS = 3


@dataclass(frozen=True, eq=False)
class Outlook:
    """Masks are (states, demands), and no two of them hold at once."""

    built: Built
    states: Words
    chances: Floats
    draws: int  # how many of the states, at the end, were drawn
    is_cut: Bools
    is_late: Bools
    is_congested: Bools
    rerouting: Floats  # (demands,)

    def chance(self, mask: Bools) -> Floats:
        return np.asarray(np.einsum("s,sd->d", self.chances, mask))

    @cached_property
    def floor(self) -> Floats:
        """The unavailability that no capacity takes away, unless it changes what fails."""
        return self.chance(self.is_cut | self.is_late) + self.rerouting

    @cached_property
    def unavailability(self) -> Floats:
        return self.floor + self.chance(self.is_congested)

    @cached_property
    def margin(self) -> Floats:
        drawn = slice(len(self.states) - self.draws, None)
        hits = (self.is_cut[drawn] | self.is_late[drawn] | self.is_congested[drawn]).sum(axis=0)
        return np.asarray(_SIGMAS * np.sqrt(hits + 1) * self.chances[-1] * bool(self.draws))


def outlook_of(
    built: Built,
    *,
    most: int,
    negligible: float,
    seed: int | None,
    judge: Judge | None = None,
    perfect: Bools | None = None,
) -> Outlook:
    """List states until the rest are `negligible`, or there are `most`. With no seed, draw none.

    `judge` stands in for the network's own, and the links that are `perfect` never fail alone.
    """
    judge, repairs = judge or built.judge, built.scenario.repairs
    down = repairs.down
    if perfect is not None:
        down[: len(perfect)][perfect] = 0
    count = min(_FIRST_LISTED, most)
    while (found := most_probable_states(1 - down, down, count)).rest > negligible and count < most:
        count = min(8 * count, most)
    chances, listed = found.chances, len(found.chances)
    step = max(1, _CELLS_A_BATCH // max(len(down), len(judge.demands)))
    masks = [(found.listed, first, listed) for first in range(0, listed, step)]
    packed = [judge.states(make(first, min(step, end - first))) for make, first, end in masks]
    draws = most // 4 if seed is not None and found.rest > negligible else 0
    for first in range(0, draws, step):
        packed.append(judge.states(found.drawn(seed or 0, first, min(step, draws - first))))
    chances = np.append(chances, np.full(draws, found.rest / max(draws, 1)))
    parts = []
    for states in packed:
        got = judge.deliver(states)[1]
        parts.append((got.cause == UNROUTED, got.is_late, (got.cause == CONGESTED) & ~got.is_late))
    states = np.concatenate(packed)
    is_cut, is_late, is_congested = map(np.concatenate, zip(*parts, strict=True))
    rates = np.where(down > 0, 1 / repairs.mttf, 0.0)
    rerouting = _rerouting(built, judge, states[:listed], chances[:listed], rates, most)
    return Outlook(built, states, chances, draws, is_cut, is_late, is_congested, rerouting)


def _rerouting(
    built: Built, judge: Judge, states: Words, chances: Floats, rates: Floats, most: int
) -> Floats:
    """From the likeliest states, which stand for all: this is a small part of any SLA."""
    seconds, failing = built.scenario.reroute_time, np.flatnonzero(rates)
    if not seconds or not len(failing):
        return np.zeros(len(judge.demands))
    count = min(len(states), max(1, most // len(failing)))
    state, place = np.nonzero(~unpack(states[:count], len(rates))[:, failing])
    after = states[state] | single_failures(failing[place], judge.words)
    weights = chances[state] * rates[failing[place]] * chances.sum() / chances[:count].sum()
    sums = Rerouted(judge, Demands(judge.demands, len(rates)))(states[state], after, weights)
    return np.asarray(sums["rerouted"][0, : len(judge.demands)] * float(seconds) / 3600)
