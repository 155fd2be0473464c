import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from netavail.measures.performance_index.flow import flow_graph, intact_flow
from netavail.measures.performance_index.index import performance_index
from netavail.measures.performance_index.intervals import bounded_mean
from netavail.measures.performance_index.monte_carlo import FlowTrials
from netavail.measures.performance_index.problem import pose
from netavail.model.elements import Link
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.stats.estimates import mean, proportion
from netavail.stats.streams import trial_key, uniform
from tests.measures.performance_index import twin


def sample(scenario, source="s", target="t", **options):
    return performance_index(
        scenario, source=source, target=target, method="monte-carlo", **options
    )


@twin.examples(40)
@given(twin.scenarios(most_failing=12, most_nodes=12, most_links=40))
def test_each_trial_has_the_flow_that_networkx_finds(scenario):
    posed, streams = pose(scenario, 0, 1), scenario.components.streams
    graph = flow_graph(posed.problem)
    job = FlowTrials(graph, streams[posed.components], *intact_flow(graph), seed=7)
    for trial, loss in enumerate(pickle.loads(pickle.dumps(job)).losses(5, 6), 5):
        key = np.uint64(trial_key(7, trial))
        draws = np.array([uniform(key, stream, 0) for stream in streams])
        down = np.flatnonzero(draws < scenario.chances.down).tolist()
        assert (job.top - loss) * posed.step == approx(float(twin.max_flow(scenario, down)))


def test_the_bridge_is_sampled_within_its_intervals(bridge):
    result = sample(bridge, seed=1)
    truth = performance_index(bridge, source="s", target="t")
    assert result.performance_index.value == approx(5.98347 / 7, abs=4 * result.shortfall.stderr)
    assert (result.seed, result.trials) == (1, 100_000)
    assert result.assumptions["trials"] == "100,000 (default)"
    for seen, true in zip(result.distribution, truth.distribution, strict=True):
        assert seen.capacity == true.capacity
        assert seen.probability.value == approx(
            true.probability.value, abs=4 * seen.probability.stderr
        )


def test_workers_and_row_order_change_nothing(bridge):
    options = {"seed": 3, "precision": 0.003}
    first = sample(bridge, workers=1, **options)
    assert first.performance_index.precision <= 0.003
    with ThreadPoolExecutor(3) as pool:
        assert sample(bridge, scheduler=pool, workers=3, **options) == first
    shuffled = Scenario(Network(bridge.network.links[::-1]))
    assert sample(shuffled, **options).distribution == first.distribution


def test_a_fresh_seed_is_reported_and_repeats_the_run(bridge):
    first = sample(bridge, trials=500)
    assert sample(bridge, trials=500, seed=first.seed) == first


def test_ctrl_c_keeps_the_finished_trials_and_a_checkpoint_resumes(bridge, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    cut_short = sample(bridge, seed=1, checkpoint=tmp_path / "run", progress=interrupt)
    assert cut_short.interrupted and 0 < cut_short.trials < 100_000
    assert sample(bridge, checkpoint=tmp_path / "run") == sample(bridge, seed=1)


def test_the_interval_holds_when_no_loss_is_seen(bridge):
    result = sample(bridge.replace(reliability=1 - 1e-9), trials=1000, seed=1)
    index = result.performance_index
    assert (index.value, index.high) == (1, 1)
    assert index.low == approx(0.025 ** (1 / 1000))
    assert index.stderr > 0


def test_close_capacities_are_pooled_but_no_loss_and_total_loss_are_not():
    links = (Link("s", "t", capacity=1e6), Link("s", "t", capacity=1), Link("s", "t", capacity=2))
    result = sample(Scenario(Network(links), reliability=0.5), trials=4000, seed=1)
    assert "distribution" in result.assumptions
    top, *_, bottom = result.distribution
    assert (top.capacity, bottom.capacity) == (1e6 + 3, 0)
    assert top.probability.low < 1 / 8 < top.probability.high
    assert bottom.probability.low < 1 / 8 < bottom.probability.high


@pytest.mark.parametrize("hits", [0, 1, 7, 49, 50])
def test_zeros_and_ones_get_the_clopper_pearson_interval(hits):
    found, wanted = bounded_mean(hits, hits, 50, hits // 50, min(hits, 1)), proportion(hits, 50)
    assert (found.low, found.high) == approx((wanted.low, wanted.high))


def test_a_long_run_gets_students_interval():
    found, wanted = bounded_mean(3e5, 1e5, 10**6, 0, 1), mean(3e5, 1e5, 10**6)
    assert found.high - found.low == approx(wanted.high - wanted.low, rel=0.01)


@pytest.mark.parametrize(
    ("shares", "chances"),
    [
        ([0, 0.01, 1], [0.898, 0.1, 0.002]),
        ([0, 0.3, 1], [0.99, 0.009, 0.001]),
        ([0, 0.5, 0.51], [0.003, 0.9, 0.097]),
        ([0, 0.4, 1], [0.3, 0.4, 0.3]),
    ],
)
def test_the_interval_covers_with_rare_extremes(shares, chances):
    covered = 0
    for values in np.random.default_rng(1).choice(shares, (1000, 300), p=chances):
        found = bounded_mean(values.sum(), values @ values, 300, values.min(), values.max())
        covered += found.low <= np.dot(shares, chances) <= found.high
    assert covered >= 940
