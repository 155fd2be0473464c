"""Mending the intact routes gives what routing afresh does."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netavail.service.baseline import baseline_of
from tests.cases import random_scenario


@settings(max_examples=60)
@given(st.integers(0, 10**6), st.sampled_from([5, 12, 70, 140]), st.booleans())
def test_mended_states_equal_fresh_ones(seed, nodes, in_full):
    judge = baseline_of(random_scenario(seed, nodes, 2 * nodes, least_nodes=nodes)).judge
    rng = np.random.default_rng(seed)
    judge = judge.with_(failed=[0] * (seed % 3 == 0), capacity=judge.rules.capacity / 2.5)
    mean_down = rng.choice([0.5, 2, 6], (24, 1))
    states = judge.states(rng.random((24, judge.components)) < mean_down / judge.components)
    fresh = judge.many(states, in_full=in_full, with_loads=in_full)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("netavail.service.fused._LEAST_NODES_TO_MEND", 2)
        patch.setattr("netavail.service.fused._LINKS_A_FAILURE", max(1, judge.links // 6))
        patch.setattr("netavail.service.fused._LOADS_A_CALL", 10 * judge.links)
        mended = judge.many(states, in_full=in_full, with_loads=in_full)
    for column, expected in zip(mended, fresh, strict=True):
        np.testing.assert_allclose(column, expected, rtol=1e-9)
