"""Every state in turn: the baseline that checks the other methods.

The chance of a verdict is the sum of the chances of the states that have it. Six components run
through their 64 states within a word, and the others from word to word. They are independent, so a
state's chance is that of its place in the word times that of the word.
"""

import math
from dataclasses import dataclass

import numpy as np

from netavail.measures.reliability.answer import Answer, exact_answer
from netavail.measures.reliability.check import Check
from netavail.model.chances import Chances
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import ALL, WORD_BITS, batch_words, pack
from netavail.states.enumeration import MAX_VARYING, StateSpace, uncertain_space

_BITS_WITHIN = 6  # of a state's number, which pick its place in a word


def enumeration_seconds(check: Check, chances: Chances) -> float:
    space = uncertain_space(chances.up, chances.down)
    if len(space.varying) > MAX_VARYING:
        return math.inf
    return max(1, space.size // WORD_BITS) * _word_effort(check, chances) * 1e-9


def enumerate_states(check: Check, chances: Chances, runner: Runner) -> Answer:
    varying = uncertain_space(chances.up, chances.down).varying
    within, across = (
        StateSpace(chances.up, chances.down, part) for part in np.split(varying, [_BITS_WITHIN])
    )
    job = _Words(check, within, across)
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
        places, words = np.arange(self.within.size), np.arange(first, first + count)
        found = self.check(self.across.mask(words) * ALL | pack(self.within.mask(places)))
        bit_chance = np.zeros(WORD_BITS)
        bit_chance[places] = self.within.chance(places)
        # For each byte of a word and each value that it can have, the chance of its set bits.
        set_bits = np.arange(256)[:, None] >> np.arange(8) & 1
        by_byte = (bit_chance.reshape(8, 1, 8) * set_bits).sum(axis=2)
        octets = found.view(np.uint8).reshape(count, -1, 8)
        in_word = by_byte[np.arange(8), octets].sum(axis=2)
        return {"chances": np.multiply(in_word.T, self.across.chance(words), order="C").sum(axis=1)}
