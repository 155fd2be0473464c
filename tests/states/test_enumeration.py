import math

import numpy as np
import pytest

from netavail.states.enumeration import StateSpace, uncertain_space


@pytest.mark.parametrize("varying", [[], [5], [130, 0, 63, 64, 127, 128, 7, 9, 70]])
def test_every_form_of_a_state_says_the_same(varying):
    up = np.random.default_rng(1).random(131)
    up[[3, 100]] = 0
    space = StateSpace(up, 1 - up, np.array(varying, np.int64))
    numbers = np.arange(space.size)
    masks, words, chances = space.mask(numbers), space.packed(numbers), space.chance(numbers)
    for number in range(2 ** len(varying)):
        down = {c for bit, c in enumerate(varying) if number >> bit & 1} | {3, 100}
        assert set(np.flatnonzero(masks[number])) == down
        assert int.from_bytes(words[number].tobytes(), "little") == sum(1 << c for c in down)
        assert chances[number] == math.prod(1 - up[c] if c in down else up[c] for c in varying)
    assert space.all_chances().tolist() == chances.tolist()
    assert space.chance(numbers[3::37]).tolist() == chances[3::37].tolist()


def test_numbers_past_32_bits_name_the_last_components():
    space = uncertain_space(np.r_[1, 0, [0.5] * 62], np.r_[0, 1, [0.5] * 62])
    numbers = np.array([2**61 + 2**32])
    assert np.flatnonzero(space.mask(numbers)).tolist() == [1, 34, 63]
    assert space.packed(numbers).tolist() == [[2**63 + 2**34 + 2]]
