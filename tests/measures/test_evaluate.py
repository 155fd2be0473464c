import numpy as np
import pandas as pd
import pytest

from netavail import InputError, Link, Network, Scenario, evaluate, info, simulate
from tests.cases import DATA, chain, scenario


@pytest.mark.parametrize(
    ("name", "capacity", "delay"),
    [("cycle:10", 405, 0.00995347564), ("petersen", 150, 1 / 60), ("wheel:10", 210, 0.011)],
)
def test_default_capacity_and_t_max(name, capacity, delay):
    result = evaluate(scenario(name, traffic=5))
    assert result.links[0].capacity == capacity
    assert (result.delay, result.t_max) == pytest.approx((delay, 2 * delay))
    assert "default" in result.assumptions["capacity"]
    assert "default" in result.assumptions["t_max"]


def test_parallel_links_share_a_demand_under_ecmp():
    case = Scenario(chain("A-B", "A-B"), traffic={("A", "B"): 8}, routing="ecmp")
    assert evaluate(case, [[False, False], [True, False]]).loads.tolist() == [
        [[4, 0], [4, 0]],
        [[0, 0], [8, 0]],
    ]
    assert evaluate(case.replace(routing="single")).loads.tolist() == [[8, 0], [0, 0]]
    assert "A-B#2" in evaluate(case, fail="B-A").warnings[0]


def test_ties_are_noted_where_they_can_occur():
    def is_noted(name, **options):
        return "node order" in evaluate(scenario(name, **options)).assumptions["routing"]

    assert is_noted("cycle:4")
    assert is_noted("petersen")  # only once a link is down
    assert not is_noted("cycle:5")
    assert not is_noted("cycle:4", routing="ecmp")


def test_decimal_weights_tie():
    links = [Link("a", "b", weight=0.1), Link("b", "c", weight=0.2), Link("a", "c", weight=0.3)]
    case = Scenario(Network(links), traffic={("a", "c"): 2}, routing="ecmp")
    assert evaluate(case).loads[:, 0].tolist() == [1, 1, 1]


def test_one_more_failure_can_restore_service():
    case = scenario(DATA / "detour.csv", traffic={("s", "t"): 5})
    assert evaluate(case, ["s-t"]).verdict == "overloaded"
    assert evaluate(case, ["s-t", "s-x"]).verdict == "ok"


def test_rounding_never_decides_a_verdict():
    traffic = {("A", "B"): 0.1, ("B", "A"): 0.7}  # adds up to just under 0.8
    assert evaluate(Scenario(chain("A-B"), traffic=traffic, capacity=0.8)).verdict == "overloaded"
    assert evaluate(Scenario(chain("A-B"), capacity=5, t_max=(1 - 1e-12) / 3)).verdict == "ok"


def test_packet_size_and_propagation_give_seconds():
    network = chain("A-B", capacity=1e6, length_km=1000)
    options = {"packet_size": "125B", "propagation": True, "t_max": "20ms"}
    for traffic, unit in ((500, None), (0.5, "Mbps")):
        case = Scenario(network, traffic={("A", "B"): traffic}, traffic_unit=unit, **options)
        assert evaluate(case).delay == pytest.approx(1 / (1000 - 500) + 0.005)
        assert evaluate(case).t_max == 0.02


def test_each_direction_can_have_its_own_capacity():
    network = Network([Link("A", "B", capacity=10, reverse_capacity=2)])
    result = evaluate(Scenario(network))
    assert (result.max_utilisation, result.delay) == pytest.approx((0.5, (1 / 9 + 1) / 2))
    with pytest.raises(InputError, match="differs by direction on A-B"):
        evaluate(Scenario(network, duplex=False))


def test_a_group_takes_its_members_down():
    case = scenario(
        "cycle:4", groups={"duct": ["0-1", "node 2"]}, connect="demands", traffic={(0, 3): 1}
    )
    result = evaluate(case, fail="duct")
    assert [link.name for link in result.links if link.up] == ["0-3"]
    assert result.verdict == "ok"


def test_traffic_scales_to_a_utilisation():
    assert evaluate(
        scenario("wheel:7", capacity=40, utilisation="60%")
    ).max_utilisation == pytest.approx(0.6)


def test_a_link_with_no_capacity_is_named():
    case = Scenario(Network([Link("A", "B", capacity=50), Link("B", "C")]))
    assert evaluate(case).links[1].capacity == 12
    assert "B-C" in evaluate(case).warnings[0]
    assert evaluate(case.replace(default_capacity=30)).links[1].capacity == 30


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (
            Scenario(chain("A-B", "B-C", "X-Y")),
            "split into 2 parts, with X, Y.*largest_component=True",
        ),
        (Scenario(chain("A-B"), capacity=2), r"overloaded on A-B \(2 of 2\).*`capacity`"),
        (Scenario(chain("A-B"), t_max=0.01), "over T_max.*A-B.*`t_max`"),
    ],
)
def test_an_intact_network_out_of_service_is_explained(case, message):
    with pytest.raises(InputError, match=message):
        simulate(case)
    assert evaluate(case).verdict == info(case).verdict != "ok"
    assert "before anything fails" in info(case).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"traffic": 0}, "no traffic"),
        ({"traffic": np.eye(3)}, "no traffic"),
        ({"traffic": "5pps", "capacity": "1Gbps"}, "`packet_size`"),
        ({"traffic": "5Mbps", "t_max": "20ms"}, "`packet_size`"),
        ({"propagation": True}, "length.*0-1"),
        ({"utilisation": 0.5}, "needs capacities"),
    ],
)
def test_options_that_do_not_fit_together_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        evaluate(scenario("cycle:3", **options))


@pytest.mark.parametrize(
    "down", [[True], np.zeros((2, 2, 3), bool), [0, 2, 0], [[True], [True, False]]]
)
def test_a_bad_mask_is_refused(down):
    with pytest.raises(InputError, match="down"):
        evaluate(scenario("cycle:3"), down)


def test_info_counts_what_was_read():
    result = info(scenario("sndlib/germany50"))
    assert (result.nodes, result.links, result.demands, result.total_traffic) == (50, 88, 662, 2365)
    assert info(scenario("sndlib/polska", mirror=True)).demands == 132
    assert info(scenario("path:4000")).demands == 4000 * 3999


def test_a_frame_of_failures_is_matched_by_name():
    frame = pd.DataFrame([{"2-3": True, "0-1": False}])
    case = scenario("cycle:4")
    assert evaluate(case, frame).loads[0].tolist() == evaluate(case, fail=[(2, 3)]).loads.tolist()
    with pytest.raises(InputError, match="for the link"):
        evaluate(case, fail=(2, 3))


def test_a_scale_applies_on_top_of_a_utilisation():
    case = scenario("wheel:7", capacity=40, utilisation=0.4, traffic_scale=1.5)
    assert evaluate(case).max_utilisation == pytest.approx(0.6)
