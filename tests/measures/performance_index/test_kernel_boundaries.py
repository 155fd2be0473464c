"""Each kernel past the edge of its batches and tables, and on more than 64 of everything."""

import numpy as np
import pytest
from pytest import approx

from netavail.formats.read import read_network
from netavail.measures.performance_index import boxes, decomposition, enumeration, levels
from netavail.measures.performance_index.flow import flow_graph, intact_flow
from netavail.measures.performance_index.index import performance_index
from netavail.measures.performance_index.monte_carlo import FlowTrials
from netavail.measures.performance_index.problem import pose
from netavail.model.elements import Link
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.stats.streams import trial_key, uniform
from tests.measures.performance_index import twin


def wide(reliability):
    """A grid of 72 nodes and 127 uneven links, with the source and target on opposite sides."""
    rng, ends = np.random.default_rng(1), (read_network("grid:8x9").ends + 2).tolist()
    ends += [(0, 2 + 9 * row) for row in range(8)] + [(1, 10 + 9 * row) for row in range(8)]
    amounts = rng.integers(1, 30, (len(ends), 2)).tolist()
    links = [
        Link(*pair, capacity=ahead, reverse_capacity=back, reliability=reliability(n))
        for n, (pair, (ahead, back)) in enumerate(zip(ends, amounts, strict=True))
    ]
    return Scenario(Network(links))


def posed(scenario):
    return pose(scenario, *map(scenario.network.nodes.index, "01"))


def test_repaired_flows_on_a_large_network_are_those_of_networkx():
    scenario = wide(lambda _: 0.8)
    problem, streams = posed(scenario), scenario.components.streams
    graph = flow_graph(problem.problem)
    job = FlowTrials(graph, streams[problem.components], *intact_flow(graph), seed=7)
    for trial, loss in enumerate(job.losses(60, 10), 60):
        key = np.uint64(trial_key(7, trial))
        draws = np.array([uniform(key, stream, 0) for stream in streams])
        down = np.flatnonzero(draws < scenario.chances.down).tolist()
        assert (job.top - loss) * problem.step == twin.max_flow(scenario, down)


@pytest.fixture(scope="module")
def solved():
    _, flow = intact_flow(flow_graph(posed(wide(lambda _: 1)).problem))
    busiest = np.argsort(-np.abs(flow), kind="stable")[:5]
    scenario = wide(lambda link: 0.7 if link in busiest else 1)
    return scenario, {float(k): float(p) for k, p in twin.distribution(scenario).items()}


@pytest.mark.parametrize(
    ("method", "module", "limit", "value"),
    [
        ("enumeration", enumeration, "_SLICE_WORK", 7 * 143),
        ("decomposition", decomposition, "_SLICE_LEVELS", 3),
        ("decomposition", decomposition, "_SLICE_WORK", 1),
    ],
)
def test_a_pause_loses_no_state(solved, monkeypatch, method, module, limit, value):
    scenario, expected = solved
    monkeypatch.setattr(module, limit, value)
    result = performance_index(scenario, source="0", target="1", method=method)
    assert len(expected) > 3
    assert {k.capacity: k.probability.value for k in result.distribution} == approx(expected)


@pytest.mark.parametrize("count", [0, 1, 2, 8, 17, 150])
def test_risks_are_sorted_at_every_gap(count):
    loads = np.random.default_rng(count).random(150)
    keys, items = loads.copy(), np.arange(150)
    boxes._sort_falling(keys, items, count)
    assert items.tolist() == [*np.argsort(-loads[:count]), *range(count, 150)]
    assert (keys == loads[items]).all()


def test_levels_from_before_the_table_filled_are_pooled_with_the_rest():
    top = 10 * levels.BINS
    found, capacities = levels.Levels(top), np.random.default_rng(1).permutation(top + 1)
    for part in np.array_split(capacities, 5):
        found.add(part, np.full(len(part), 1 / (top + 1)))
    pooled, chances = found.falling()
    assert found.is_pooled
    assert (pooled[0], pooled[-1], chances.sum(), pooled @ chances) == approx((top, 0, 1, top / 2))
