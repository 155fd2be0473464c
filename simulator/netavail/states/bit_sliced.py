"""States side by side, so that one machine instruction works on 64 of them (bit slicing).

A *slice* is one word that holds one component in 64 states: bit j is set if it is down in state j.
An array of (words, components) holds 64 states a row. A rule that is made of and, or and not, such
as "this link and both its ends are up", is then worked out for a whole row at once.
"""

import numpy as np

from netavail.model.arrays import Bools, Floats, Words
from netavail.runtime.jit import kernel, kernel_part
from netavail.stats.streams import random_bits, trial_key

WORD_BITS = 64
NONE = np.uint64(0)
ONE = np.uint64(1)
ALL = np.uint64(2**64 - 1)

_BATCH_NANOSECONDS = 2 * 10**7
_BATCH_WORDS = 1 << 18  # so that a batch stays in the processor's cache


def pack(mask: Bools) -> Words:
    """(states, columns) to (words, columns). Spare bits are clear."""
    packed = np.zeros((mask.shape[1], 8 * -(-len(mask) // WORD_BITS)), np.uint8)
    bits = np.packbits(mask.T, axis=1, bitorder="little")
    packed[:, : bits.shape[1]] = bits
    return np.ascontiguousarray(packed.view(np.uint64).T)


def unpack(words: Words, states: int) -> Bools:
    """(words, columns) to (states, columns)."""
    octets = np.ascontiguousarray(words.T).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=states, bitorder="little").T.astype(np.bool_)


def batch_words(nanoseconds: float, components: int) -> int:
    """How many words make a batch, if each takes so long."""
    return max(1, min(int(_BATCH_NANOSECONDS / nanoseconds), _BATCH_WORDS // components))


def word_range(first: int, count: int) -> range:
    """The words that hold these trials."""
    return range(first // WORD_BITS, -(-(first + count) // WORD_BITS))


def count_bits(words: Words, first: int, count: int) -> Words:
    """For each column of the words of `word_range`, the set bits among these trials."""
    kept = np.full((len(words), 1), ALL)
    kept[0] &= ALL << np.uint64(first % WORD_BITS)
    kept[-1] &= ALL >> np.uint64(-(first + count) % WORD_BITS)
    counts: Words = np.bitwise_count(words & kept).sum(axis=0, dtype=np.uint64)
    return counts


def draw(seed: int, words: range, streams: Words, chances: Floats) -> Words:
    """Fresh states, in which each component is down with its chance."""
    down = np.full((len(words), len(streams)), ALL)
    thin(seed, words.start, streams, chances, down)
    return down


@kernel
def thin(seed: int, first_word: int, streams: Words, chances: Floats, down: Words) -> None:
    """Keep each set bit of `down` (words, components) with its component's chance.

    `streams` and `chances` are (components,). Row 0 is word `first_word` of the seed's trials.
    """
    for row in range(len(down)):
        key = trial_key(seed, first_word + row)
        for component in range(len(streams)):
            was = down[row, component]
            down[row, component] = kept_bits(key, streams[component], chances[component], was)


@kernel_part
def kept_bits(key: np.uint64, stream: np.uint64, chance: float, undecided: np.uint64) -> np.uint64:
    """Those bits of `undecided` whose uniform number is below `chance`.

    The 64 numbers are compared with the chance one binary digit at a time (Knuth and Yao, 1976),
    which settles all of them in about eight random words.
    """
    if chance <= 0 or chance >= 1:
        return undecided if chance >= 1 else NONE
    digits, kept, place = np.uint64(chance * 2.0**64), NONE, 0
    while undecided and digits:
        for _ in range(4):  # unrolled: the loop's exit is hard to predict
            bits = random_bits(key, stream, place)
            digit = NONE - (digits >> np.uint64(63))
            kept |= undecided & digit & ~bits
            undecided &= ~(digit ^ bits)
            digits <<= ONE
            place += 1
    return kept
