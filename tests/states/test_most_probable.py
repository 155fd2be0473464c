import numpy as np

from netavail.states.most_probable import most_probable_states

DOWN = np.r_[np.random.default_rng(1).uniform(0.001, 0.03, 130), 0, 1, 0.97]


def test_listed_and_drawn_states_give_each_of_many_components_its_chance():
    states, trials = most_probable_states(1 - DOWN, DOWN, 500), 40_000
    listed, drawn = states.listed(0, 500), states.drawn(1, 0, trials)
    assert np.allclose(states.chances, np.where(listed, DOWN, 1 - DOWN).prod(axis=1), atol=0)
    assert not {row.tobytes() for row in listed} & {row.tobytes() for row in drawn}
    share = np.clip((DOWN - states.chances @ listed) / states.rest, 0, 1)
    margin = 4.5 * np.sqrt(share * (1 - share) / trials) + 1e-9
    assert (np.abs(drawn.mean(axis=0) - share) <= margin).all()


def test_a_batch_is_a_slice_of_the_whole():
    states = most_probable_states(1 - DOWN, DOWN, 500)
    assert (states.listed(70, 61) == states.listed(0, 500)[70:131]).all()
    assert (states.drawn(1, 70, 61) == states.drawn(1, 0, 200)[70:131]).all()
