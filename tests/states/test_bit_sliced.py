import numpy as np
import pytest

from netavail.states.bit_sliced import count_bits, draw, pack, thin, unpack, word_range
from netavail.stats.streams import random_bits, trial_key


@pytest.mark.parametrize("states", [1, 63, 64, 65, 128, 131])
def test_state_j_is_bit_j_of_its_word(states):
    mask = np.random.default_rng(states).random((states, 70)) < 0.5
    words = pack(mask)
    for column in range(70):
        found = sum(int(word) << 64 * row for row, word in enumerate(words[:, column]))
        assert found == sum(1 << state for state in np.flatnonzero(mask[:, column]).tolist())
    assert (unpack(words, states) == mask).all()


@pytest.mark.parametrize("first", [0, 1, 63, 64, 100])
@pytest.mark.parametrize("count", [1, 27, 28, 63, 64, 65, 130])
def test_only_the_trials_asked_for_are_counted(first, count):
    mask = np.random.default_rng(1).random((256, 9)) < 0.8
    found = count_bits(pack(mask)[word_range(first, count)], first, count)
    assert found.tolist() == mask[first : first + count].sum(axis=0).tolist()


def test_a_bit_is_kept_when_its_own_uniform_number_is_below_the_chance():
    chances = np.array([0, 1, 0.5, 0.3, 0.999, 0.01, 2**-5, 1e-30])
    streams = np.arange(10, 18, dtype=np.uint64)
    expected = np.empty((3 * 64, len(chances)), np.bool_)
    for row in range(3):
        key = np.uint64(trial_key(5, 7 + row))
        for column, stream in enumerate(streams):
            digits = [int(random_bits(key, stream, place)) for place in range(64)]
            for bit in range(64):
                number = int("".join(str(word >> bit & 1) for word in digits), 2)
                expected[64 * row + bit, column] = number < int(chances[column] * 2**64)
    assert (draw(5, range(7, 10), streams, chances) == pack(expected)).all()
    before = np.random.default_rng(1).random(expected.shape) < 0.5
    thinned = pack(before)
    thin(5, 7, streams, chances, thinned)
    assert (thinned == pack(before & expected)).all()
