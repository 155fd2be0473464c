"""The figures behind maps and replays, against the measures themselves."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path
from scipy.spatial.distance import pdist

import netavail
from netavail import Link, Network, Node
from netavail.report.errors import NothingToDraw
from netavail.report.maps import layers
from netavail.report.maps.fans import LANE
from netavail.report.maps.layout import lay_out
from netavail.report.maps.network_map import network_map_of
from netavail.report.replay import frames as frame_limits
from netavail.report.replay.choice import animation_of
from tests.report.samples import backbone, backbone_failures, sample, scenario


def path_through(*positions, **options):
    nodes = tuple(Node(str(i), position=position) for i, position in enumerate(positions))
    links = tuple(Link(str(i), str(i + 1)) for i in range(len(nodes) - 1))
    return Network(links, node_data=nodes, **options)


def test_a_node_with_no_coordinates_lies_between_its_neighbours():
    points, note, _ = lay_out(path_through((0, 0), None, (10, 0), (10, 10)))
    assert points[0, 0] < points[1, 0] < points[2, 0] == points[3, 0]
    assert "1 node with none" in note


def test_a_map_stays_whole_across_the_date_line():
    points, *_ = lay_out(path_through((170, 0), (-170, 0), (-150, 0), geographic=True))
    assert points[:, 0].tolist() == pytest.approx([0, 0.5, 1])


@pytest.mark.parametrize(
    "graph",
    [nx.path_graph(2), nx.star_graph(30), nx.complete_graph(6), nx.Graph(["ab", "cd", "de"])],
)
def test_a_layout_keeps_nodes_apart(graph):
    points, note, _ = lay_out(netavail.read_network(graph))
    assert pdist(points).min() > 0.02
    assert points.max() == 1
    assert "not geographic" in note


def test_a_large_layout_keeps_neighbours_close():
    grid = netavail.read_network(nx.convert_node_labels_to_integers(nx.grid_2d_graph(25, 30)))
    points, *_ = lay_out(grid)
    assert np.linalg.norm(np.subtract(*points[grid.ends.T]), axis=1).max() < 0.06


def test_parallel_links_do_not_lie_on_each_other():
    links = (Link("a", "b"), Link("b", "a"), Link("a", "b"), Link("b", "c"))
    drawn = network_map_of(netavail.info(netavail.Scenario(Network(links))))
    assert (drawn.curves[:, ::4] == drawn.points[drawn.ends]).all()
    assert pdist(drawn.curves[:3, 2]).min() == pytest.approx(LANE)
    assert pdist(drawn.crosses[:3]).min() > 2 * LANE


def test_nodes_at_one_place_fan_out_round_it():
    drawn = network_map_of(backbone_failures())
    assert pdist(drawn.points).min() > 0.02
    (london,) = [fan for fan in drawn.fans if fan.site == "LON"]
    assert [drawn.nodes[node] for node in london.nodes] == ["lon-cr1", "lon-cr2"]
    assert drawn.points[list(london.nodes)].mean(axis=0) == pytest.approx(london.centre)


@pytest.mark.parametrize(
    ("ashore", "at_sea"),
    [
        ([(-3.7, 40.4), (13.4, 52.5), (-1.9, 52.5)], [(3, 56), (5, 40)]),
        ([(149.1, -35.3), (-119.8, 36.7), (138, 36.3)], [(180, 0), (-140, 30)]),  # the Pacific
    ],
)
def test_the_land_lies_under_cities_and_not_under_the_sea(ashore, at_sea):
    network = path_through(*ashore, *at_sea, geographic=True)
    drawn = network_map_of(netavail.info(netavail.Scenario(network)))
    inside = sum(Path(ring).contains_points(drawn.points) for ring in drawn.land.coasts)
    assert inside.tolist() == [1] * len(ashore) + [0] * len(at_sea)
    assert "Natural Earth" in drawn.note
    assert not network_map_of(netavail.info(netavail.Scenario(path_through(*ashore)))).land.coasts


def test_a_site_can_be_an_end_of_a_flow():
    result = netavail.performance_index(
        backbone(), source="MAD", target="BER", method="monte-carlo", trials=100, seed=1
    )
    drawn = network_map_of(result)
    assert [drawn.nodes[node][:3] for node in drawn.marked] == ["mad", "mad", "ber", "ber"]
    assert 0 < layers.criticality(result).values.max() < 1


def test_criticality_is_what_evaluate_says_of_each_single_failure():
    lollipop = scenario(nx.lollipop_graph(4, 2))
    layer = layers.criticality(netavail.info(lollipop))
    singles = netavail.evaluate(lollipop, np.eye(8, dtype=bool))
    is_cut = singles.verdict == "disconnected"
    assert is_cut.sum() == 2
    np.testing.assert_array_equal(layer.values, np.where(is_cut, np.nan, singles.max_utilisation))
    np.testing.assert_array_equal(layer.alarms, singles.verdict != "ok")


def test_a_network_too_large_to_reroute_shows_displaced_traffic_and_bridges(monkeypatch):
    monkeypatch.setattr(layers, "_NANOSECONDS", 1)
    links = (Link("a", "b"), Link("a", "b"), Link("b", "c"))
    layer = layers.criticality(netavail.info(netavail.Scenario(Network(links))))
    assert layer.values.tolist() == pytest.approx([4 / 6, 0, 4 / 6])
    assert layer.alarms.tolist() == [False, False, True]
    assert "too large" in layer.note


def test_criticality_for_connectivity_is_the_unreliability_with_the_link_down():
    ring = scenario("cycle:5", reliability=0.9)
    layer = layers.criticality(netavail.reliability(ring, terminals=[0, 1]))
    expected = [1 - 0.9**4 if name == "0-1" else 0.1 for name in ring.components.names[:5]]
    assert layer.values.tolist() == pytest.approx(expected, abs=0.015)


def test_criticality_for_flow_is_the_share_that_is_lost():
    links = (Link("s", "a", capacity=3), Link("s", "a", capacity=2), Link("a", "t", capacity=4))
    result = netavail.performance_index(netavail.Scenario(Network(links)), source="s", target="t")
    layer = layers.criticality(result)
    assert layer.values.tolist() == [0.5, 0.25, 1]
    assert layer.alarms.tolist() == [False, False, True]


def test_a_network_that_is_split_from_the_start_has_no_critical_link():
    split = scenario(nx.Graph(["ab", "cd"]))
    for result in (netavail.info(split), netavail.reliability(split)):
        with pytest.raises(NothingToDraw, match="before anything fails"):
            layers.criticality(result)


def test_frames_with_failing_nodes_and_groups_are_what_evaluate_gives():
    groups = {"groups": {"duct": ["0-1", "node 3"]}, "group_mttf": 200, "group_mttr": 9}
    ring = scenario("cycle:5", mttf=100, mttr=9, node_mttf=300, node_mttr=9, **groups)
    result = netavail.availability(ring, trials=1, seed=1, horizon=1000)
    (timeline,), down, seen = animation_of(result).timelines, set(), set()
    for frame, event in zip(timeline.frames, result.examples[0], strict=True):
        down = down - set(event.repaired) | set(event.failed)
        seen |= down
        links = netavail.evaluate(ring, fail=down).links
        assert (frame.time, frame.verdict, frame.value) == (event.time, event.verdict, event.delay)
        assert frame.links_down == tuple(i for i, link in enumerate(links) if not link.up)
        assert frame.shares == pytest.approx(np.repeat([k.utilisation for k in links], 2), rel=1e-3)
        assert (3 in frame.nodes_down) == bool(down & {"node 3", "group duct"})
    assert "group duct" in seen


def test_loads_are_left_out_when_the_traffic_changed():
    def surge(simulation):
        yield simulation.env.timeout(1)
        simulation.scale_traffic(1.1)

    hooked = netavail.replay(scenario(), seed=1, trial=3, processes=[surge])
    series = scenario("cycle:5", mttf=100, mttr=5, traffic_series=[1, 0.5])
    varied = netavail.availability(series, trials=1, seed=1, horizon=20)
    for result, states in ((hooked, hooked.states), (varied, varied.examples[0])):
        found = animation_of(result)
        frames = found.timelines[0].frames
        assert [frame.value for frame in frames] == [state.delay for state in states]
        assert {frame.shares for frame in frames} == {None}
        assert "not shown" in found.note


@pytest.mark.parametrize("horizon", [None, 30_000])
def test_an_availability_replay_holds_the_runs_first_outage(horizon, tmp_path):
    ring = scenario("cycle:5", mttf=10_000, mttr=2, capacity=100, t_max="inf")
    options = {"method": "monte-carlo", "trials": 300, "seed": 1, "horizon": horizon}
    result = netavail.availability(ring, trace=tmp_path / "all.csv", **options)
    assert {event.verdict for trial in result.examples for event in trial} == {"ok"}
    first = pd.read_csv(tmp_path / "all.csv").query("verdict != 'ok'").iloc[0]
    timeline = animation_of(result).timelines[0]
    outage = next(frame for frame in timeline.frames if frame.verdict != "ok")
    assert timeline.title.startswith(f"Trial {first.trial}:")
    assert (outage.time, len(outage.links_down)) == (pytest.approx(first.time), 2)
    assert outage.shares is not None


def test_an_exact_result_gets_an_outage_if_a_short_search_finds_one():
    ring = scenario("cycle:5", mttf=10_000, mttr=2, capacity=100, t_max="inf")
    result = netavail.availability(ring, method="exact", seed=1)
    for each in (result, replace(result, examples=())):
        frames = animation_of(each).timelines[0].frames
        assert "disconnected" in {frame.verdict for frame in frames}


def test_a_run_that_kept_no_trials_gets_none_made_up():
    with pytest.raises(NothingToDraw, match="kept no trials"):
        animation_of(replace(sample("simulate"), examples=()))


def test_exact_results_get_trials_that_are_labelled_as_illustration():
    ring = scenario("cycle:5", mttf=1e8, mttr=1)
    for measure in (netavail.simulate, netavail.availability, netavail.reliability):
        result = measure(ring, method="exact")
        found = animation_of(result)
        assert "seed 1" in found.note
        assert "illustration" in found.note
        assert any(frame.links_down for frame in found.timelines[0].frames)
        assert found == animation_of(result)


def test_a_thinned_trial_keeps_its_end(monkeypatch):
    monkeypatch.setattr(frame_limits, "_CELLS", 1)
    roomy = scenario("complete:12", reliability=0.999, capacity=1000, t_max="inf")
    result = netavail.replay(roomy, seed=1, trial=0)
    found = animation_of(result)
    frames = found.timelines[0].frames
    assert len(frames) < len(result.states)
    assert frames[-1].verdict == result.cause
    assert len(frames[-1].links_down) == sum(len(state.failed) for state in result.states)
    assert "thinned" in found.note


@pytest.mark.parametrize("criterion", ["connected", "service"])
def test_the_draws_shown_are_the_runs_own(criterion):
    options = {"criterion": criterion, "method": "monte-carlo", "trials": 150, "seed": 9}
    result = netavail.reliability(scenario(reliability=0.7), **options)
    frames, answer = animation_of(result).timelines[0].frames, result.unreliability
    assert (frames[-1].value, frames[-1].interval) == (answer.value, (answer.low, answer.high))
    assert sum(frame.verdict != "ok" for frame in frames) / 150 == answer.value
    assert all(bool(frame.cut_off) == (frame.verdict == "disconnected") for frame in frames)


def test_each_draws_flow_is_the_maximum():
    result = sample("performance-index")
    ends = result.scenario.network.ends.tolist()
    for frame in animation_of(result).timelines[0].frames:
        graph = nx.empty_graph(10)
        graph.add_edges_from(pair for i, pair in enumerate(ends) if i not in frame.links_down)
        assert frame.value == nx.edge_connectivity(graph, 0, 7) / 3
        leaving = sum(share for share, pair in zip(frame.shares, ends, strict=True) if 0 in pair)
        assert leaving == pytest.approx(frame.value, abs=1e-3)
