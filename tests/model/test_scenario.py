import numpy as np
import pandas as pd
import pytest

from netavail import InputError, LimitError, Link, Network, Node, Scenario
from tests.cases import chain, scenario


def test_links_alone_give_natural_order():
    assert chain("10-2", "r10-r2", "2-r2").nodes == ("2", "10", "r2", "r10")


def test_a_self_loop_is_dropped_with_a_note():
    network = chain("A-B", "B-B")
    assert len(network.links) == 1
    assert "self-loop" in network.notes.warnings[0]


def test_lengths_come_only_from_geographic_coordinates():
    nodes = [Node("A", position=(0, 0)), Node("B", position=(90, 0))]
    links = [Link("A", "B")]
    assert Network(links, node_data=nodes, geographic=True).lengths_km[0] == pytest.approx(10007.56)
    assert np.isnan(Network(links, node_data=nodes).lengths_km[0])


@pytest.mark.parametrize("weight", [0, -1, float("nan")])
def test_a_weight_must_be_above_zero(weight):
    with pytest.raises(InputError, match="link A-B: weight"):
        Link("A", "B", weight=weight)


def test_too_many_nodes_are_refused():
    with pytest.raises(LimitError):
        Network([], [str(node) for node in range(100_001)])


def test_an_option_overrides_the_file_and_a_gap_is_named():
    network = Network([Link("A", "B", reliability=0.5), Link("B", "C")])
    chances = Scenario(network).chances
    assert chances.up[:2].tolist() == [0.5, 0.95]
    assert "B-C" in chances.notes.warnings[0]
    assert Scenario(network, reliability="90%").chances.up[:2].tolist() == [0.9, 0.9]
    assert Scenario(network, reliability={"*": 0.7, "C-B": 0.8}).chances.up[:2].tolist() == [
        0.7,
        0.8,
    ]
    assert Scenario(network, reliability=0.5, reliability_powers=[1, 3]).chances.up[1] == 0.125


def test_names_with_hyphens_stay_apart():
    components = Scenario(Network([Link("a-b", "c"), Link("a", "b-c"), Link("a", "c")])).components
    assert components.names[:3] == ('"a-b"-"c"', '"a"-"b-c"', "a-c")
    assert components.find(("c", "a-b"), "fail") == 0
    with pytest.raises(InputError, match="could mean"):
        components.find("a-b-c", "fail")


@pytest.mark.parametrize(
    "traffic",
    [
        [[0, 3], [0, 0]],
        {(0, 1): 3},
        pd.DataFrame([[0, 3], [0, 0]]).stack(),
        {("0", "1"): 3},
        pd.DataFrame([[0, 0], [3, 0]], index=["1", "0"], columns=["1", "0"]),
        pd.DataFrame([[3, 0], [0, 0]], index=[0, 1], columns=[1, 0]),
        pd.DataFrame({"source": [0, 0], "target": [1, 1], "traffic": [1, 2]}),
    ],
)
def test_traffic_in_any_form(traffic):
    assert scenario("path:2", traffic=traffic).demand.matrix.tolist() == [[0, 3], [0, 0]]


def test_the_diagonal_is_ignored_with_a_note():
    demand = scenario("path:2", traffic=[[7, 1], [1, 0]]).demand
    assert demand.matrix.sum() == 2
    assert "diagonal" in demand.notes.warnings[0]


def test_gravity_traffic_follows_degree():
    matrix = scenario("path:3", traffic="gravity").demand.matrix
    assert (matrix.sum(), matrix[0, 1] / matrix[0, 2]) == pytest.approx((6, 2))


def test_the_largest_component_keeps_its_own_demands():
    traffic = {("A", "C"): 2, ("X", "Y"): 5}
    case = Scenario(chain("X-Y", "A-B", "B-C"), traffic=traffic, largest_component=True)
    assert case.replace(routing="ecmp").network.nodes == ("A", "B", "C")
    assert case.demand.matrix.sum() == 2
    assert "1 demand (5)" in case.demand.notes.warnings[0]


def test_failure_rates_follow_length():
    network = Network([Link("A", "B", length_km=1000), Link("B", "C", length_km=0)])
    repairs = Scenario(network).repairs
    assert repairs.mttf[:2] == pytest.approx([8760 / 2.13, 8760e3 / 2.13])
    assert repairs.mttr[0] == 12
    assert "2.13" in repairs.notes.assumptions["mttf"]


def test_a_scenario_keeps_its_own_copy_and_fingerprint():
    given = {"0-1": 0.5}
    case = scenario("cycle:3", reliability=given)
    given["0-1"] = 0.6
    assert case.fingerprint == scenario("cycle:3", reliability={"0-1": 0.5}).fingerprint
    assert case.fingerprint != scenario("cycle:3", reliability=given).fingerprint


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reliability": 95}, "reliability is 95"),
        ({"reliability": [0.9]}, "1 value.*3 links"),
        ({"reliability": {"0-9": 0.9}}, "no link '0-9'"),
        ({"group_reliability": 0.9}, "no shared-risk groups"),
        ({"traffic": np.ones((2, 2))}, "2 × 2.*3 nodes"),
        ({"traffic": np.ones((3, 2))}, "square"),
        ({"traffic": {(0, "Z"): 1}}, "'Z'"),
        ({"traffic": {(0, 1): -1}}, "from 0 to 1 is -1"),
        ({"traffic": np.ma.masked_equal(np.eye(3), 1)}, "masked"),
        ({"mttr": "1,5h"}, "with a point"),
        ({"traffic": -1}, "traffic is -1"),
        ({"traffic": "matrix.csv"}, "read_traffic"),
        ({"routing": "ecpm"}, "Did you mean 'ecmp'"),
        ({"duplex": "yes"}, "true or false"),
        ({"failure_law": "weibull"}, "weibull:SHAPE"),
        ({"crews": 0}, "crews is 0"),
        ({"mttf": "soon"}, "mttf is 'soon'"),
        ({"maintenance": "0-1 on Sunday"}, "at 2d for 4h"),
        ({"maintenance": "0-1 at 0 for 2d every 1d"}, "must be longer"),
        ({"traffic_interval": "1h"}, "no traffic_series"),
    ],
)
def test_a_bad_option_is_refused_where_it_is_given(options, message):
    with pytest.raises(InputError, match=message):
        scenario("cycle:3", **options)


def test_a_frames_default_index_is_labels_where_the_nodes_have_those_names():
    frame = pd.DataFrame([[0, 5, 0], [0, 0, 0], [0, 0, 0]])
    for nodes, place in ((("2", "0", "1"), [1, 2]), (("x", "y", "z"), [0, 1])):
        network = Network([Link(*nodes[:2]), Link(*nodes[1:])], nodes)
        assert np.argwhere(Scenario(network, traffic=frame).demand.matrix).tolist() == [place]
