"""Rare failure under any criterion, by the number of components that are down.

Every state with at most a few failures is judged, and only the states with more are sampled (Van
Slyke and Frank, 1971). The chance of that remainder is known exactly, so the sampling error is
scaled down by it. Nothing is assumed of how verdicts depend on failures.
"""

import math
from dataclasses import dataclass

import numpy as np

from netavail.measures.reliability.answer import Answer, exact_answer
from netavail.measures.reliability.check import verdicts_of
from netavail.measures.reliability.monte_carlo import Draws, Effort, sample_until
from netavail.model.arrays import Floats, Ints, Words
from netavail.model.chances import Chances
from netavail.model.notes import assume
from netavail.runtime.jit import kernel
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import ALL, NONE, ONE, WORD_BITS
from netavail.states.enumeration import uncertain_space
from netavail.states.k_failures import k_failures, mask_of
from netavail.stats.estimates import Estimate, proportion
from netavail.stats.streams import trial_key, uniform

_LISTING_NANOSECONDS = 2e9
_MOST_LISTED = 500_000


def stratify(plain: Draws, chances: Chances, effort: Effort, runner: Runner) -> Answer:
    varying = uncertain_space(chances.up, chances.down).varying
    depth = _depth(len(varying), plain.effort + 2 * len(plain.streams))
    known = np.sum([_listed(plain, chances, varying, size) for size in range(depth + 1)], axis=0)
    tails = _tails(chances, depth + 1)
    if not (rest := float(tails[0, -1])):
        return exact_answer("rare-event", known)
    notes = assume(
        strata=f"every state with up to {depth} down was judged; the others, whose chance is "
        f"{rest:.3g}, were sampled"
    )

    def read(tally: Tally, trials: int) -> Answer:
        def chance(listed: float, hits: int) -> Estimate:
            return proportion(hits, trials).scaled(rest).shifted(listed).clipped(0, 1)

        counts = tally["verdicts"].tolist()
        ok, *causes = map(chance, known, counts)
        failure = chance(known[1:].sum(), trials - counts[0])
        return Answer("rare-event", ok, failure, tuple(causes), notes=notes)

    job = _DeepDraws(plain.check, plain.streams, plain.chances, plain.seed, tails)
    return sample_until(job, job.batch, read, effort.announced(job.effort), runner)


def _depth(components: int, nanoseconds: float) -> int:
    """The most failures up to which every state can be judged."""
    budget = min(_MOST_LISTED, _LISTING_NANOSECONDS / nanoseconds)
    for size in range(1, components + 1):
        budget -= math.comb(components, size)
        if budget < 0:
            return size - 1
    return components


def _listed(plain: Draws, chances: Chances, varying: Ints, size: int) -> Floats:
    """The chance of each verdict with exactly `size` of the varying components down."""
    found = np.zeros(len(plain.check.verdicts))
    for sets in k_failures(varying, size, max(WORD_BITS, plain.batch // WORD_BITS)):
        down = mask_of(sets, len(chances.up)) | (chances.up == 0)
        weights = np.where(down, chances.down, chances.up).prod(axis=1)
        found += np.bincount(verdicts_of(plain.check, down), weights, len(found))
    return found


def _tails(chances: Chances, most: int) -> Floats:
    """[i, k]: the chance that k or more of the varying components from i on are down."""
    tails = np.zeros((len(chances.up) + 1, most + 1))
    tails[:, 0] = 1
    for i in reversed(range(len(chances.up))):
        up, down = (chances.up[i], chances.down[i]) if chances.up[i] else (1, 0)
        tails[i, 1:] = up * tails[i + 1, 1:] + down * tails[i + 1, :-1]
    return tails


@dataclass(frozen=True, eq=False)
class _DeepDraws(Draws):
    """Draws given that more components are down than in any listed state."""

    tails: Floats

    @property
    def effort(self) -> float:
        return self.check.effort / WORD_BITS + 4 * len(self.streams)

    def down(self, words: range) -> Words:
        down = np.empty((len(words), len(self.streams)), np.uint64)
        _draw_deep(self.seed, words.start, self.streams, self.chances, self.tails, down)
        return down


@kernel
def _draw_deep(
    seed: int, first_word: int, streams: Words, chances: Floats, tails: Floats, down: Words
) -> None:
    """Fill `down` (words, components), deciding each component given the failures still owed.

    `streams` and `chances` are (components,), and `tails` is (components + 1, failures + 1).
    """
    for row in range(len(down)):
        for i in range(len(streams)):
            down[row, i] = ALL if chances[i] >= 1 else NONE
        for bit in range(WORD_BITS):
            key = trial_key(seed, (first_word + row) * WORD_BITS + bit)
            owed = tails.shape[1] - 1
            for i in range(len(streams)):
                if 0 < chances[i] < 1:
                    joint = chances[i] * tails[i + 1, max(owed - 1, 0)]
                    if uniform(key, streams[i], 0) * tails[i, owed] < joint:
                        down[row, i] |= ONE << np.uint64(bit)
                        owed = max(owed - 1, 0)
