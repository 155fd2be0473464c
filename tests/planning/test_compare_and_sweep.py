import pytest

from netavail import InputError, LimitError, compare, reliability, simulate, sweep
from tests.cases import covers, scenario

DEMO = ("cycle:10", "petersen", "wheel:10")


def test_networks_are_ranked_with_their_limits():
    result = compare([scenario(name, traffic=5) for name in DEMO], trials=30_000, seed=1)
    assert [(e.name, e.links, e.capacity[0]) for e in result.entries] == [
        ("wheel:10", 18, 210),
        ("petersen", 15, 150),
        ("cycle:10", 10, 405),
    ]
    assert covers(result.differences[2].difference, 3.827185528 - 3.616081235)
    assert all(difference.distinct for difference in result.differences)
    assert "`equal=True`" in result.warnings[0]
    assert "cycle:10, petersen, wheel:10" in result.warnings[1]


@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
def test_a_network_cannot_be_told_from_itself(method):
    result = compare([scenario("cycle:5")] * 2, method=method, trials=5000, seed=1)
    assert "cannot be told apart" in result.summary()


def test_an_equal_comparison_has_one_capacity_and_t_max():
    result = compare(
        [scenario(name, traffic=5, routing="ecmp") for name in DEMO], equal=True, trials=100
    )
    assert len({(entry.capacity, entry.t_max) for entry in result.entries}) == 1
    assert not result.warnings


@pytest.mark.parametrize("measure", ["availability", "reliability"])
def test_lower_is_better_for_the_chance_of_failure(measure):
    cases = {name: scenario(name, mttf=1000) for name in ("path:4", "complete:4")}
    result = compare(cases, measure=measure, method="exact")
    assert [entry.name for entry in result.entries] == ["complete:4", "path:4"]
    assert result.differences[0].difference.value > 0


def test_each_point_of_a_sweep_is_the_run_alone():
    case = scenario("cycle:6")
    result = sweep(case, "reliability", "0.1:0.3:0.1", trials=2000, seed=4)
    assert [point.value for point in result.points] == [0.1, 0.2, 0.3]
    alone = simulate(case.replace(reliability=0.3), trials=2000, seed=4)
    assert result.points[2].result == alone
    assert result.to_frame()["mean_time"].iloc[2] == alone.mean_time.value


def test_a_traffic_sweep_holds_capacity_and_t_max():
    case = scenario("cycle:6", traffic=5, routing="ecmp")
    result = sweep(case, "traffic-scale", [1, 1.6, 4], measure="reliability", criterion="service")
    first, second, third = result.points
    assert first.result.reliability == reliability(case, criterion="service").reliability
    assert second.result.reliability.value == pytest.approx(0.95**6)
    assert third.result is None
    assert "overloaded" in third.reason
    assert list(result.to_frame().columns[:2]) == ["traffic_scale", "reliability"]


def test_a_sweep_takes_units():
    result = sweep(
        scenario("path:2", mttf="9d"), "mttr", "1d:3d:2d", measure="availability", method="exact"
    )
    assert [point.result.availability.value for point in result.points] == pytest.approx(
        [0.9, 0.75]
    )


@pytest.mark.parametrize(
    ("name", "values", "error", "message"),
    [
        ("reliabilty", "0:1:0.5", InputError, "Did you mean 'reliability'"),
        ("mttf", "1:2:1", InputError, "swept for simulate"),
        ("reliability", "0.9:1.1:0.1", InputError, "reliability is 1.1"),
        ("reliability", "0.9:0.1:0.1", InputError, "leads to STOP"),
        ("reliability", "0:1:0", InputError, "leads to STOP"),
        ("reliability", "0:1:1e-12", LimitError, "10,000 points"),
        ("capacity", "1Gbps,2Mbps", InputError, "mixes units"),
    ],
)
def test_a_bad_sweep_is_refused(name, values, error, message):
    with pytest.raises(error, match=message):
        sweep(scenario("cycle:4"), name, values)


def test_a_sweep_replaces_the_scenarios_own_value_but_not_those_by_name():
    case = scenario("path:3", traffic_scale=3, capacity=40, reliability={"0-1": 0.5})
    scaled = sweep(case, "traffic_scale", [2], measure="evaluate").points[0].result
    assert scaled.max_utilisation == pytest.approx(0.2)
    found = sweep(case, "reliability", [0.8], measure="reliability").points[0].result
    assert found.reliability.value == pytest.approx(0.4)


def test_a_flat_sweep_is_warned_of():
    result = sweep(scenario("path:3"), "t_max", [5, 6], method="exact")
    assert "changes nothing" in result.warnings[0]


def test_a_traffic_sweep_does_not_warn_that_its_capacity_grows():
    assert not sweep(scenario("wheel:5"), "traffic_scale", [1, 1.5], method="exact").warnings
