"""Each kernel past the edge of its words, blocks and batches."""

import math
from fractions import Fraction
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from scipy import stats

from netavail.measures.reliability import strata
from netavail.measures.reliability.check import check_for, holds
from netavail.measures.reliability.exact import frontier
from netavail.measures.reliability.monte_carlo import draws, draws_of
from netavail.measures.reliability.problem import pose
from netavail.measures.reliability.reliability import reliability
from netavail.model.elements import Group, Link, Node
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.states import bit_sliced
from netavail.states.bit_sliced import unpack
from tests.measures.reliability.naive import (
    figures,
    from_links,
    is_near,
    naive_holds,
    naive_reliability,
    named,
)

CRITERIA = [{}, {"criterion": "survivors"}, {"terminals": (3, 66, 69)}]


def same(expected):
    return pytest.approx(expected, rel=1e-11, abs=0)


def large(failing=0):
    """70 nodes, 105 links and 70 groups, of which `failing` links and nodes can fail."""
    pairs = list(nx.random_regular_graph(3, 70, seed=1).edges)
    weak = [n for n, pair in enumerate(pairs) if 69 in pair] + [105 + 66, 102, 103, 105 + 68, 64]
    chances = dict(zip(weak[:failing], np.linspace(0.5, 0.9, 8), strict=False))
    links = [
        Link(*pair, reliability=chances.get(n, 1), groups=[f"g{n % 70}"])
        for n, pair in enumerate(pairs)
    ]
    nodes = [Node(n, reliability=chances.get(105 + n, 1)) for n in range(69)]
    nodes.append(Node(69, reliability=1, groups=["g69"]))
    groups = [Group(f"g{n}", reliability=1) for n in range(70)]
    return Scenario(Network(links, node_data=nodes, groups=groups))


def complete_graph(nodes, up):
    """Gilbert's recursion on the size of the part that holds one node, in exact fractions."""
    joined = [None]
    for n in range(1, nodes + 1):
        parts = (
            math.comb(n - 1, k - 1) * joined[k] * (1 - up) ** (k * (n - k)) for k in range(1, n)
        )
        joined.append(1 - sum(parts))
    return float(joined[-1]), float(1 - joined[-1])


@pytest.fixture
def one_word_a_batch(monkeypatch):
    monkeypatch.setattr(bit_sliced, "_BATCH_WORDS", 1)


@pytest.mark.parametrize("keywords", CRITERIA)
def test_connectivity_of_many_components_over_several_batches(keywords, one_word_a_batch):
    scenario, rng = large(), np.random.default_rng(1)
    down = rng.random((131, len(scenario.components))) < rng.uniform(0, 0.15, (131, 1))
    expected = [naive_holds(scenario, state, **keywords) for state in down]
    assert 10 < sum(expected) < 121
    assert holds(scenario, down, **keywords).tolist() == expected


def test_connectivity_follows_a_path_that_doubles_back_again_and_again():
    scenario = named("complete:40")
    order = np.random.default_rng(1).permutation(40).tolist()
    path = [{a, b} for a, b in pairwise(order)]
    unused = [set(ends) not in path for ends in scenario.network.ends.tolist()]
    down = np.array([unused + [False] * 40] * 2)
    down[1, unused.index(False)] = True
    assert holds(scenario, down).tolist() == [True, False]


@pytest.mark.parametrize("failing", [0, 5, 6, 7, 8])
def test_enumeration_within_and_across_words(failing, one_word_a_batch):
    scenario = large(failing)
    assert len(scenario.chances.failing) == failing
    assert figures(reliability(scenario, method="enumeration")) == same(naive_reliability(scenario))


@pytest.mark.parametrize("chunk", [1, 127, 128, 129, 1 << 20])
def test_frontier_merges_states_across_blocks_and_calls(chunk, monkeypatch):
    monkeypatch.setattr(frontier, "_CHUNK", chunk)
    found = reliability(named("complete:9", 0.3), method="frontier")
    assert figures(found) == same(complete_graph(9, Fraction(3, 10)))


def test_subsets_go_on_from_where_the_kernel_paused():
    """18 nodes are the fewest whose terms do not fit one call."""
    found = reliability(named("complete:18", 0.2), method="subsets")
    assert figures(found) == same(complete_graph(18, Fraction(1, 5)))


@pytest.mark.parametrize("width", [63, 64, 65, 130])
def test_splitting_finds_a_cut_that_is_wider_than_a_word(width):
    """Links that are mostly down come first, so that the cut's are not the first in the list."""
    rows = [("a", "b", 0.01)] * 70 + [("a", "b", 1)] + [("b", "c", 0.2)] * width
    found = reliability(from_links(rows), method="rare-event", trials=1000, seed=1).unreliability
    assert is_near(found, 0.8**width)
    # One stage has a relative variance of about 3/64. A trial that misses the cut needs many.
    assert found.precision < 0.02


def test_sampling_counts_the_same_draws_whatever_the_batch(one_word_a_batch):
    scenario = large(8)
    down, ok = draws(scenario, seed=3, count=200)
    assert ok.tolist() == [naive_holds(scenario, state) for state in down]
    run = reliability(scenario, method="monte-carlo", trials=200, seed=3)
    assert run.reliability.value == ok.mean()


def test_deep_draws_follow_the_law_of_states_with_that_many_failures():
    chances = {0: 0.3, 63: 0.1, 64: 0.6, 65: 0.2, 69: 0.4}
    up = [1 - chances.get(link, link == 30) for link in range(70)]
    scenario = named("cycle:70", up)
    plain = draws_of(scenario, check_for(pose(scenario, None, "connected")), 1)
    tails = strata._tails(scenario.chances, 3)
    job = strata._DeepDraws(plain.check, plain.streams, plain.chances, 1, tails)
    words = job.down(range(200))
    assert (job.down(range(7, 9)) == words[7:9]).all()
    down = unpack(words, 200 * 64)
    assert np.flatnonzero(down.all(axis=0)).tolist() == [30]
    assert set(np.flatnonzero(down.any(axis=0))) == {30, *chances}
    deep = [state for state in product((False, True), repeat=5) if sum(state) >= 3]
    q = np.array(list(chances.values()))
    law = np.where(deep, q, 1 - q).prod(axis=1)
    assert tails[0, -1] == same(law.sum())
    seen = [(down[:, list(chances)] == state).all(axis=1).sum() for state in deep]
    assert stats.chisquare(seen, len(down) * law / law.sum()).pvalue > 0.001


def test_strata_list_every_state_over_several_batches(one_word_a_batch):
    scenario = named("cycle:9", [0] + [0.8] * 8, node_reliability=[0.9] * 3 + [1] * 6)
    found = reliability(scenario, criterion="survivors", method="rare-event")
    assert figures(found) == same(naive_reliability(scenario, criterion="survivors"))
