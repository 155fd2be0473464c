"""Every state of a few independent components, by number.

With n components that vary there are 2^n states, and a state's number says which it is: bit i is
set when the i-th of them is down. So any range of states can be made on its own, in any order and
on any worker, and two states that differ in one component are 2^i apart.
"""

from dataclasses import dataclass

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.states.bit_sliced import WORD_BITS

MAX_VARYING = 62  # so that the number of states fits a signed word


@dataclass(frozen=True, eq=False)
class StateSpace:
    """States by number: bit i says that component `varying[i]` is down.

    `up` and `down` hold the chances of all the components. One that does not vary is up in every
    state, unless its chance of being up is 0.

    >>> space = StateSpace(np.array([0.5, 1, 0.75]), np.array([0.5, 0, 0.25]), np.array([0, 2]))
    >>> space.packed(np.arange(space.size)).ravel().tolist()
    [0, 1, 4, 5]
    >>> space.chance(np.arange(space.size)).tolist()
    [0.375, 0.375, 0.125, 0.125]
    """

    up: Floats
    down: Floats
    varying: Ints

    @property
    def size(self) -> int:
        """How many states there are."""
        return 1 << len(self.varying)

    def bits(self, numbers: Ints) -> Bools:
        """(states, varying components), true where one is down."""
        octets = np.ascontiguousarray(numbers, "<i8").view(np.uint8).reshape(-1, 8)
        bits = np.unpackbits(octets, axis=1, count=len(self.varying), bitorder="little")
        return bits.view(np.bool_)

    def mask(self, numbers: Ints) -> Bools:
        """(states, components), true where one is down."""
        mask = np.tile(self.up == 0, (len(numbers), 1))
        mask[:, self.varying] = self.bits(numbers)
        return mask

    def packed(self, numbers: Ints) -> Words:
        """(states, words): bit c % 64 of word c // 64 is set where component c is down."""
        states = np.zeros((len(numbers), -(-len(self.up) // WORD_BITS)), np.uint64)
        for component in np.setdiff1d(np.flatnonzero(self.up == 0), self.varying).tolist():
            states[:, component // WORD_BITS] |= np.uint64(1 << component % WORD_BITS)
        for bit, component in enumerate(self.varying.tolist()):
            word, place = divmod(component, WORD_BITS)
            states[:, word] |= (numbers >> bit & 1).astype(np.uint64) << np.uint64(place)
        return states

    def chance(self, numbers: Ints) -> Floats:
        """The chance of each of these states."""
        # The low bits are looked up, in a table that is no longer than the answer.
        low = StateSpace(self.up, self.down, self.varying[: (len(numbers) // 2).bit_length()])
        product: Floats = low.all_chances()[numbers & (low.size - 1)]
        for bit in range(len(low.varying), len(self.varying)):
            component = self.varying[bit]
            product *= np.where(numbers & (1 << bit), self.down[component], self.up[component])
        return product

    def all_chances(self) -> Floats:
        """The chance of every state, in order, for about one product each."""
        chances = np.ones(self.size)
        for bit, component in enumerate(self.varying.tolist()):
            known = chances[: 1 << bit]
            np.multiply(known, self.down[component], out=chances[1 << bit : 2 << bit])
            known *= self.up[component]
        return chances


def uncertain_space(up: Floats, down: Floats) -> StateSpace:
    """The states of the components that may be either up or down."""
    return StateSpace(up, down, np.flatnonzero((up > 0) & (down > 0)))
