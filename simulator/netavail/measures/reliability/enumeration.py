"""Every state in turn: the baseline that checks the other methods."""

import math
from dataclasses import dataclass

import numpy as np

from netavail.measures.reliability.answer import Answer, exact_answer
from netavail.measures.reliability.check import Check
from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.chances import Chances
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import ALL, LANES, batch_words, pack

MAX_VARYING = 62  # a state's number is one signed word
_LANE_BITS = 6


@dataclass(frozen=True, eq=False)
class StateSpace:
    """States by number: bit i says that component `varying[i]` is down."""

    chances: Chances
    varying: Ints

    @property
    def size(self) -> int:
        return 1 << len(self.varying)

    def down(self, numbers: Ints) -> Bools:
        """(states, components). A component that is never up is down in all of them."""
        mask = np.tile(self.chances.up == 0, (len(numbers), 1))
        mask[:, self.varying] = self.bits(numbers)
        return mask

    def chance(self, numbers: Ints) -> Floats:
        up, down = self.chances.up[self.varying], self.chances.down[self.varying]
        product: Floats = np.where(self.bits(numbers), down, up).prod(axis=1)
        return product

    def bits(self, numbers: Ints) -> Bools:
        return (numbers[:, None] >> np.arange(len(self.varying)) & 1).astype(np.bool_)


def uncertain_space(chances: Chances) -> StateSpace:
    """The states of the components that may be either up or down."""
    return StateSpace(chances, np.flatnonzero((chances.up > 0) & (chances.down > 0)))


def enumeration_seconds(check: Check, chances: Chances) -> float:
    space = uncertain_space(chances)
    if len(space.varying) > MAX_VARYING:
        return math.inf
    return max(1, space.size // LANES) * _word_effort(check, chances) * 1e-9


def enumerate_states(check: Check, chances: Chances, runner: Runner) -> Answer:
    varying = uncertain_space(chances).varying
    job = _Words(
        check, StateSpace(chances, varying[:_LANE_BITS]), StateSpace(chances, varying[_LANE_BITS:])
    )
    batch = batch_words(_word_effort(check, chances), len(chances.up))
    sample = runner.sample(job, trials=job.across.size, batch=batch, label="states")
    return exact_answer("enumeration", sample.whole()["chances"])


def _word_effort(check: Check, chances: Chances) -> float:
    return check.effort + 100 + 5 * len(chances.up)


@dataclass(frozen=True, eq=False)
class _Words:
    """The first few components vary `within` a word, and the rest `across` words."""

    check: Check
    within: StateSpace
    across: StateSpace

    def __call__(self, first: int, count: int) -> Tally:
        lanes, words = np.arange(self.within.size), np.arange(first, first + count)
        found = self.check(self.across.down(words) * ALL | pack(self.within.down(lanes)))
        lane_chance = np.zeros(LANES)
        lane_chance[lanes] = self.within.chance(lanes)
        # For each byte of a word and each value that it can have, the chance of its set lanes.
        set_bits = np.arange(256)[:, None] >> np.arange(8) & 1
        by_byte = (lane_chance.reshape(8, 1, 8) * set_bits).sum(axis=2)
        octets = found.view(np.uint8).reshape(count, -1, 8)
        in_word = by_byte[np.arange(8), octets].sum(axis=2)
        return {"chances": np.multiply(in_word.T, self.across.chance(words), order="C").sum(axis=1)}
