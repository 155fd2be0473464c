import pandas as pd
import pytest

import netavail
from netavail import InputError, LimitError, availability, compare, reliability, simulate, sweep
from netavail.report.plots import figure_of
from tests.cases import chain, covers, scenario
from tests.commands import cli, cli_json, refusal
from tests.planning.backbones import random_backbone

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


def test_a_network_that_is_out_of_service_comes_last():
    cases = [scenario(name, capacity=7, t_max="inf") for name in ("path:5", "wheel:5", "cycle:4")]
    result = compare(cases, method="exact")
    assert [entry.name for entry in result.entries] == ["wheel:5", "cycle:4"]
    assert [(each.name, "overloaded" in each.reason) for each in result.out_of_service] == [
        ("path:5", True)
    ]
    assert result.summary().endswith("last: path:5.")
    assert list(result.to_frame().network) == ["wheel:5", "cycle:4", "path:5"]
    with pytest.raises(InputError, match="No network is in service"):
        compare([cases[0]] * 2)


def test_a_split_network_does_not_win_by_carrying_less_or_lift_the_limit():
    cases = {"split": netavail.Scenario(chain("0-1", "2-3")), "ring": scenario("cycle:4")}
    assert [e.name for e in compare(cases, measure="evaluate", equal=True).entries] == ["ring"]
    assert compare(cases, equal=True, method="exact").entries[0].t_max is not None


@pytest.mark.parametrize(
    ("first", "second", "warning", "remedy"),
    [
        ({"capacity": 50}, {"capacity": 90}, "The default T_max is", {"t_max": "inf"}),
        ({"capacity": 50}, {"capacity": 90}, "The default T_max is", {"t_max": 1}),
        ({"capacity": 50, "t_max": 1}, {"t_max": 1}, "in wheel:5 get", {"default_capacity": 50}),
        ({"t_max": 1}, {"t_max": 1}, "The default capacity comes", {"capacity": 50}),
        ({}, {}, "The default capacity and T_max", {"capacity": 50, "t_max": 1}),
    ],
)
def test_only_defaults_are_called_so_and_the_remedy_works(first, second, warning, remedy):
    cases = [
        scenario("cycle:5", routing="ecmp", **first),
        scenario("wheel:5", routing="ecmp", **second),
    ]
    [said] = compare(cases, method="exact").warnings
    assert warning in said
    assert ("`equal=True`" in said) == ("capacity" not in first)
    assert not compare([case.replace(**remedy) for case in cases], method="exact").warnings


def test_equal_says_that_it_replaces_real_capacities():
    cases = [scenario(n, capacity=c, routing="ecmp") for n, c in (("cycle:5", 50), ("wheel:5", 90))]
    assert "given for cycle:5." in compare(cases, equal=True, method="exact").warnings[0]


def test_each_point_of_a_swept_comparison_is_the_comparison_alone(folder):
    cases = [scenario(name) for name in ("cycle:5", "wheel:5", "path:5")]
    result = sweep(cases, "reliability", [0.8, 0.9], trials=500, seed=2, equal=True)
    alone = compare([c.replace(reliability=0.9) for c in cases], trials=500, seed=2, equal=True)
    assert result.points[1].result == alone
    frame = result.to_frame().set_index(["reliability", "network"])
    assert frame.mean_time[0.9, "wheel:5"] == alone.entries[0].score.value
    assert "wheel:5 ranks first from 0.8 to 0.9" in result.summary()
    curves = [line.get_label() for line in figure_of(result, None).axes[0].lines]
    assert curves == ["wheel:5", "cycle:5", "path:5"]
    result.save("s.json")
    assert netavail.load_result("s.json") == result


def test_a_swept_comparison_holds_its_hardware_as_traffic_grows():
    line = (
        "compare path:4 complete:4 --equal --routing ecmp --method exact --sweep traffic_scale=1,3"
    )
    low, high = (point["result"] for point in cli_json(line)["points"])
    assert [each["name"] for each in high["out_of_service"]] == ["path:4"]
    assert len({(*e["capacity"], e["t_max"]) for e in low["entries"] + high["entries"]}) == 1


@pytest.mark.parametrize(("measure", "edge"), [("simulate", 0), ("availability", 1)])
def test_a_dead_network_is_drawn_at_the_bad_end(measure, edge):
    result = sweep(
        scenario("cycle:4", mttf=500), "capacity", [1, 40], measure=measure, method="exact"
    )
    [cross] = [k for k in figure_of(result, "curve").axes[0].lines if k.get_marker() == "x"]
    assert (list(cross.get_xdata()), list(cross.get_ydata())) == ([1], [edge])
    assert result.summary().endswith("It is out of service at 1.")


@pytest.mark.parametrize(("suffix", "read"), [("csv", pd.read_csv), ("parquet", pd.read_parquet)])
def test_one_trace_holds_every_networks_own(folder, suffix, read):
    cases = {'a, "ring"': scenario("cycle:4"), "dead": scenario("path:4", capacity=1)}
    cases["wheel"] = scenario("wheel:5")
    result = compare(cases, trials=20, seed=1, trace=f"all.{suffix}", every_step=True)
    assert [file.name for file in folder.iterdir()] == [f"all.{suffix}"]
    whole = read(f"all.{suffix}")
    assert whole.columns[0] == "network"
    for entry in result.entries:
        run = {"trials": 20, "seed": entry.result.seed, "every_step": True}
        simulate(cases[entry.name], trace=f"one.{suffix}", **run)
        own = whole[whole.network == entry.name].drop(columns="network").reset_index(drop=True)
        pd.testing.assert_frame_equal(own, read(f"one.{suffix}"))


def test_a_trace_is_refused_where_there_is_none(folder):
    line = "compare cycle:4 cycle:5 --trace t.csv"
    assert "--trace has no effect" in refusal(f"{line} --measure reliability")
    assert "many runs" in refusal(f"{line} --sweep reliability=0.8,0.9")
    assert "no trace" in refusal(f"{line} --method exact")
    assert not list(folder.iterdir())


def test_backbones_are_ranked_by_their_service():
    cases = [random_backbone(seed, cut_rate=40) for seed in (1, 2)]
    own = sorted(availability(c, method="exact").service_unavailability.value for c in cases)
    result = compare(cases, method="exact")
    assert (result.compared, result.figure) == ("availability", "service_unavailability")
    assert [entry.score.value for entry in result.entries] == own
    plain = compare(cases, method="exact", rank_by="unavailability")
    assert all(entry.score == entry.result.unavailability for entry in plain.entries)
    assert compare(cases, measure="simulate", method="exact").figure == "mean_time"
    rings = [scenario(name, mttf=500) for name in ("cycle:4", "cycle:5")]
    blind = compare(
        rings,
        measure="availability",
        rank_by="service_unavailability",
        per_demand=False,
        method="exact",
    )
    assert blind.figure == "unavailability"
    assert "There is no service_unavailability" in blind.warnings[-1]
    assert (
        "service unavailability goes" in sweep(cases[0], "mttr", [4, 8], method="exact").summary()
    )


def test_the_command_line_ranks_by_service(folder):
    line = "availability cycle:4 --mttf 500 --method exact --rank-by service_unavailability"
    assert "service unavailability goes" in cli(f"{line} --sweep mttr=4,8").stdout
    assert "without --sweep" in refusal(line)
    found = cli_json("compare cycle:4 wheel:4 --preset backbone --mttf 500 --method exact")
    assert found["figure"] == "service_unavailability"


def test_a_scenario_files_keys_reach_the_measure_that_the_preset_chooses(folder):
    (folder / "s.toml").write_text(
        'networks = ["cycle:4", "wheel:4"]\npreset = "backbone"\nmttf = 500\nmethod = "exact"\n'
        'trace = "unused.csv"\n[[run]]\n[[run]]\nsweep = "mttr=4,8"\n'
    )
    compared, swept = (run.result for run in netavail.run("s.toml").runs)
    assert (compared.figure, compared.assumptions["mttf"]) == ("service_unavailability", "500 h")
    assert [point.result.figure for point in swept.points] == [compared.figure] * 2
    assert not (folder / "unused.csv").exists()


def test_a_sweep_can_show_the_reliability_itself():
    line = "cycle:3 --sweep reliability=0.5,0.9 --rank-by reliability --quiet"
    assert (
        "reliability goes from 0.5 to 0.972 as link reliability"
        in cli(f"reliability {line}").stdout
    )
    assert "cycle:3 ranks first" in cli(f"compare path:3 {line} --measure reliability").stdout
