"""A *state* is a bit set of the components that are down, in the numbering of `Components`.

It is an array of 64-bit words, and a batch of states is an array of (states, words).
"""

from collections.abc import Iterable

import numpy as np

from netavail.model.arrays import Bools, Ints, Words
from netavail.runtime.jit import inline_kernel


def words_for(components: int) -> int:
    """How many words a state of so many components has."""
    return -(-components // 64)


def state_of(down: Iterable[int], words: int) -> Words:
    """The state in which these components are down."""
    bits = sum(1 << int(component) for component in set(down))
    return np.frombuffer(bytearray(bits.to_bytes(8 * words, "little")), np.uint64)


def pack(down: Bools, words: int) -> Words:
    """From a mask of (states, components). Components past its width are up."""
    packed = np.zeros((len(down), 8 * words), np.uint8)
    bits = np.packbits(down, axis=1, bitorder="little")
    packed[:, : bits.shape[1]] = bits
    return packed.view(np.uint64)


def unpack(states: Words, components: int) -> Bools:
    """To a mask of (states, components)."""
    octets = np.ascontiguousarray(states).view(np.uint8)
    return np.unpackbits(octets, axis=1, count=components, bitorder="little").view(np.bool_)


def single_failures(components: Ints, words: int) -> Words:
    """For each entry, the state in which that component alone is down; none for −1."""
    states = np.zeros((len(components), words), np.uint64)
    rows = np.flatnonzero(components >= 0)
    word, bit = np.divmod(components[rows], 64)
    states[rows, word] = np.uint64(1) << bit.astype(np.uint64)
    return states


def distinct(states: Words) -> tuple[Ints, Ints]:
    """The first row of each different state, and for each row its place among those."""
    words = states.shape[1]
    keys = states if words == 1 else np.ascontiguousarray(states).view(f"V{8 * words}")
    _, firsts, which = np.unique(keys.ravel(), return_index=True, return_inverse=True)
    return firsts, which


@inline_kernel
def flip(state: Words, component: int) -> None:
    """Take a component down if it is up, and up if it is down."""
    place = np.uint64(component)
    state[place >> np.uint64(6)] ^= np.uint64(1) << (place & np.uint64(63))


@inline_kernel
def is_down(state: Words, component: int) -> bool:
    place = np.uint64(component)
    return bool(state[place >> np.uint64(6)] >> (place & np.uint64(63)) & np.uint64(1))
