"""Small stories whose answers can be worked out by hand."""

import math

import pytest

from netavail import Scenario, availability
from tests.cases import chain, covers, scenario

FIXED = {"failure_law": "fixed", "repair_law": "fixed"}
ENGINES = ["simpy", "compiled"]


def timeline(result):
    return [
        (event.time, event.failed, event.repaired, event.verdict) for event in result.examples[0]
    ]


def test_one_link_is_up_nine_hours_in_ten():
    case = Scenario(chain("A-B"), mttf=9, mttr=1)
    assert availability(case, method="exact").availability.value == pytest.approx(0.9)
    assert covers(availability(case, engine="compiled", trials=100, seed=1).availability, 0.9)


@pytest.mark.parametrize("engine", ENGINES)
def test_the_outage_that_is_open_at_the_end_counts(engine):
    result = availability(
        Scenario(chain("A-B"), mttf=9, mttr=1, **FIXED), horizon=19.5, engine=engine
    )
    assert result.downtime_hours.value == pytest.approx(1.5)
    assert (result.downtime_hours.stderr, result.trials) == (0, 1)
    assert result.mean_time_to_failure.value == 9


@pytest.mark.parametrize("engine", ENGINES)
def test_overlapping_outages_count_once(engine):
    case = Scenario(chain("A-B", "B-C"), mttf=[5, 7], mttr=[4, 4], **FIXED)
    result = availability(case, horizon=13, engine=engine)
    up = sum(event.hours for event in result.examples[0] if event.verdict == "ok")
    assert (up, result.downtime_hours.value) == pytest.approx((7, 6))
    assert result.outages_per_year.value == pytest.approx(8760 / 13)
    assert result.lost_traffic.value == pytest.approx((2 * 4 + 2 * 6 + 2 * 4) / (6 * 13))


@pytest.mark.parametrize("engine", ENGINES)
def test_one_crew_mends_two_links_in_turn(engine):
    case = Scenario(chain("A-B", "B-C"), mttf=10, mttr=1, crews=1, **FIXED)
    result = availability(case, horizon=15, engine=engine)
    assert timeline(result)[1:] == [
        (10, ("A-B", "B-C"), (), "disconnected"),
        (11, (), ("A-B",), "disconnected"),
        (12, (), ("B-C",), "ok"),
    ]


@pytest.mark.parametrize("engine", ENGINES)
def test_a_link_returns_only_when_it_and_its_group_are_mended(engine):
    case = Scenario(
        chain("A-B", groups="duct"), mttf=10, mttr=3, group_mttf=11, group_mttr=4, **FIXED
    )
    result = availability(case, horizon=20, engine=engine)
    assert [(time, verdict) for time, _, _, verdict in timeline(result)] == [
        (0, "ok"),
        (10, "disconnected"),
        (11, "disconnected"),
        (13, "disconnected"),
        (15, "ok"),
    ]


@pytest.mark.parametrize("method", ["auto", "bounded", "monte-carlo"])
def test_a_run_to_a_precision_ends_on_a_network_that_never_fails(method):
    result = availability(scenario("cycle:4", mttf="inf"), precision="1%", method=method)
    assert result.unavailability.high == 0
    assert "never fails" in result.summary()


def test_a_run_to_a_precision_ends_where_failures_never_matter():
    case = Scenario(chain("A-B", "A-B"), mttf=["inf", "10y"])
    result = availability(case, precision="1%", method="monte-carlo", seed=1)
    assert any("No outage was seen" in warning for warning in result.warnings)


def test_one_crew_matches_the_machine_repair_queue():
    case = scenario("path:5", mttf=200, mttr=40, crews=1)
    all_up = 1 / sum(math.perm(4, k) * 0.2**k for k in range(5))
    result = availability(case, trials=80, seed=1, per_demand=False)
    assert covers(result.availability, all_up)
    assert not covers(result.availability, (200 / 240) ** 4)
    assert covers(result.mean_time_to_failure, 50)


def test_maintenance_takes_its_share_of_the_long_run():
    case = Scenario(chain("A-B"), mttf="inf", maintenance="A-B at 0 for 30d every 2y")
    assert covers(availability(case, trials=1000, seed=1).unavailability, 30 / 730)


def test_maintenance_and_a_fault_overlap():
    window = {"component": "A-B", "start": 9, "duration": "2h"}
    case = Scenario(chain("A-B"), mttf=10, mttr=3, maintenance=[window], **FIXED)
    assert availability(case, horizon=20).downtime_hours.value == pytest.approx(4)


def test_a_traffic_series_overloads_the_busy_hours():
    series = [{("A", "B"): 1}, {("A", "B"): 12}, {("B", "A"): 1}]
    options = {"mttf": "inf", "capacity": 10, "traffic": 1, "traffic_interval": "8h"}
    result = availability(Scenario(chain("A-B"), traffic_series=series, **options), horizon="3d")
    assert result.causes["overloaded"].value == pytest.approx(1 / 3)
    # Both directions share the channel, so the demand that sends nothing then has no room either.
    assert [d.unavailability.value for d in result.demands] == pytest.approx([1 / 3, 1 / 3])


def test_your_own_process_and_observer():
    def storm(simulation):
        yield simulation.env.timeout(5)
        simulation.fail("A-B")
        yield simulation.env.timeout(2)
        simulation.restore("A-B")

    seen = []
    result = availability(
        Scenario(chain("A-B"), mttf="inf"),
        horizon=10,
        trials=1,
        processes=[storm],
        observers=[lambda simulation: seen.append((simulation.env.now, simulation.down))],
    )
    assert seen == [(0, ()), (5, ("A-B",)), (7, ())]
    assert result.downtime_hours.value == pytest.approx(2)
