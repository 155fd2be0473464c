"""Whatever advice tells a user to do is done here, and must have the effect that it stated."""

import json
import random
import re
from dataclasses import replace

import numpy as np
import pytest

import netavail
from netavail import InputError, Link, Network, Scenario, advise, availability, evaluate
from netavail.planning.advice.worst_case import worst_case
from netavail.service.baseline import pinned
from tests.cases import chain, covers, random_scenario, scenario
from tests.commands import cli, cli_json
from tests.planning.backbones import random_backbone

SHOWN = {"count": 0, "method": "monte-carlo", "trials": 2, "seed": 1}


def verdicts(case):
    """With everything up, and after each single failure that leaves the network joined."""
    down = np.eye(len(case.components), dtype=bool)[case.chances.failing]
    found = evaluate(case, np.vstack([np.zeros_like(down[:1]), down])).verdict.tolist()
    return {found[0], *(verdict for verdict in found if verdict != "disconnected")}


def any_case(seed):
    if seed % 4 == 0:
        return random_backbone(seed, t_max=0.1 if seed % 8 else None, reliability=0.9)
    options = {"capacity": random.Random(seed).choice([None, 3, 40]), "propagation": seed % 5 == 0}
    return random_scenario(seed, most_nodes=7, most_extra=7, reliability=0.9, **options)


@pytest.mark.parametrize("seed", range(60))
def test_needed_capacity_and_traffic_growth_hold(seed):
    fixed = pinned(any_case(seed))
    worst, _ = worst_case(fixed, fixed.chances.failing)
    needed = np.array([link.needed_capacity for link in worst.links])
    assert verdicts(fixed.replace(capacity=needed)) == {"ok"}
    assert verdicts(fixed.replace(traffic_scale=worst.traffic_growth)) == {"ok"}
    assert verdicts(fixed.replace(traffic_scale=1.001 * worst.traffic_growth)) != {"ok"}


@pytest.mark.parametrize("seed", range(8))
def test_they_hold_as_they_are_printed(seed):
    fixed = pinned(any_case(seed))
    advice = advise(fixed, measure="simulate", **SHOWN)
    loads = advice.to_frame("worst_loads")
    shown = {
        k: f"{needed:.6g}" for k, needed in zip(loads.link, loads.needed_capacity, strict=True)
    }
    assert verdicts(fixed.replace(capacity=shown)) == {"ok"}
    [growth] = advice.to_frame("traffic_growth").traffic_growth
    assert verdicts(fixed.replace(traffic_scale=f"{growth:.6g}")) == {"ok"}


def run_printed_command(line):
    """The advice, and what the command that it prints gives when it is solved exactly."""
    done = cli(f"advise {line} --method exact --json")
    assert done.exit_code == 0, done.stderr
    [printed] = re.findall(r"improved network with: netavail (.*)", done.stderr)
    return json.loads(done.stdout), cli_json(f"{printed} --method exact")


@pytest.mark.parametrize("seed", range(12))
def test_the_printed_command_gives_the_stated_figure(folder, seed):
    case = random_scenario(seed, most_nodes=4, most_extra=2, least_nodes=3)
    traffic = case.demand.as_traffic()
    netavail.write_network(replace(case.network, traffic=traffic), "given.json")
    measure = [
        "--reliability 0.9",
        "--measure availability --mttf 30d --mttr 1d",
        "--measure reliability --criterion service",
    ][seed % 3]
    sizes = ["", "--capacity 3", "--capacity 20 --utilisation 60% --duplex", "--preset backbone"]
    measure += " --measure simulate" * (seed % 3 == 0)
    saved = f"better.{['csv', 'graphml', 'json'][seed // 4]}"
    advice, again = run_printed_command(
        f"given.json --routing {case.routing} {measure} {sizes[seed % 4]} --save {saved}"
    )
    assert again[advice["figure"]]["value"] == pytest.approx(advice["after"]["value"])


@pytest.mark.parametrize(
    ("saved", "options"),
    [
        ("better.csv", "--cut-rate 40"),
        ("better.json", "--cut-rate 40 --fail CID-0 --reroute-time 5s"),
        ("better.graphml", "--cut-rate 40 --no-duplex --rank-by unavailability"),
        ("better.csv", "--measure simulate --fail CID-0"),
    ],
)
def test_a_backbone_is_saved_whole(folder, saved, options):
    case = random_backbone(1)
    netavail.write_network(replace(case.network, traffic=case.demand.as_traffic()), "given.csv")
    rows = ["upgrade,a1,b1,", "harden,b1,c1,", "add,a2,b1,", "add,b1,c1,ae1"]
    (folder / "c.csv").write_text("\n".join(["change,source,target,bundle", *rows]))
    advice, again = run_printed_command(
        f"given.csv --candidates c.csv --count 3 {options} --save {saved}"
    )
    assert advice["plan"]
    assert again[advice["figure"]]["value"] == pytest.approx(advice["after"]["value"])
    names = {link.name for link in netavail.read_network(saved).links}
    assert names - {None} == {link.name for link in case.network.links}


BACKBONE_CHANGES = [
    {"change": "upgrade", "source": "a1", "target": "b1"},
    {"change": "upgrade", "component": "CID-2", "capacity": 90},
    {"change": "harden", "component": "b1/c1/ae1"},
    {"change": "harden", "component": "CID-1"},
    {"source": "a1", "target": "b1", "bundle": "ae1"},
    {"source": "a2", "target": "b1"},
]


@pytest.mark.parametrize("method", ["exact", "monte-carlo"])
@pytest.mark.parametrize("fail", [(), "CID-3"])
def test_each_change_to_a_backbone_gains_what_it_says(method, fail):
    case = random_backbone(2, cut_rate=60, utilisation="90%")

    def figure(changed):
        return availability(changed, method="exact").service_unavailability.value

    before, gains = figure(case.with_failed(fail)), []
    for candidate in BACKBONE_CHANGES:
        advice = advise(case, candidates=[candidate], fail=fail, method=method, trials=500, seed=1)
        assert advice.figure == "service_unavailability"
        assert covers(advice.before, before)
        gains += [(step.gain, before - figure(advice.improved)) for step in advice.plan]
    assert len(gains) >= (2 if fail else 3)
    assert all(covers(stated, true) for stated, true in gains)


def test_a_bundle_is_upgraded_and_hardened_as_a_whole():
    case = random_backbone(2, cut_rate=60, utilisation="90%")
    upgraded = advise(case, candidates=[BACKBONE_CHANGES[0] | {"capacity": 500}], method="exact")
    old, new = ([k.capacity for k in s.network.links[:2]] for s in (case, upgraded.improved))
    assert upgraded.plan[0].component == "a1/b1/ae1"
    assert new == pytest.approx([500 * each / sum(old) for each in old])
    hardened = advise(case, candidates=[BACKBONE_CHANGES[2]], method="exact").improved
    bundle = case.components.find("b1/c1/ae1", "")
    assert hardened.repairs.mttf[bundle] == pytest.approx(10 * case.repairs.mttf[bundle])
    labels = {each.component: each.label for each in upgraded.importance}
    assert labels["a1/b1/ae1"] is None
    assert "CID-1" in labels.values()


@pytest.mark.parametrize("seed", range(15))
def test_an_overloaded_network_is_brought_into_service(seed):
    case = random_scenario(seed, most_nodes=5, most_extra=2, least_nodes=3, reliability=0.9)
    case = case.replace(capacity=10, utilisation="50%", traffic_scale=[2, 3, 10][seed % 3])
    measure = [{}, {"measure": "reliability", "criterion": "service"}][seed % 2]
    advice = advise(case, method="exact", **measure)
    assert (advice.verdict_before, advice.verdict_after) == ("overloaded", "ok")
    assert evaluate(advice.improved).verdict == "ok"
    full = [link.name for link in evaluate(case).links if link.utilisation > 1 - 1e-9]
    assert sorted(step.component for step in advice.plan) == sorted(full)
    assert advice.total_cost == len(full)
    assert sum(step.gain.value for step in advice.plan) == pytest.approx(
        abs(advice.after.value - advice.before.value)
    )
    assert "overloaded before anything fails" in advice.summary()
    assert advice.worst_case.traffic_growth < 1


def test_an_overloaded_network_has_its_true_figure():
    # A-B is too small for the demand, so there is service only when it is down and the rest is up.
    case = Scenario(chain("A-B", "A-C", "C-B"), traffic={("A", "B"): 2}, capacity=[1, 9, 9])
    options = {"measure": "reliability", "criterion": "service", "count": 0, "seed": 1}
    for method in ("exact", "monte-carlo"):
        assert advise(case, method=method, **options).before.value == pytest.approx(
            1 - 0.05 * 0.95**2
        )


def test_a_plan_that_is_cut_short_says_so_and_more_finishes_it():
    case = scenario("path:4", capacity=5)
    short = advise(case, count=1, method="exact")
    assert "leaves it overloaded" in short.summary()
    assert "larger `count`" in short.warnings[-1]
    longer = advise(case, count=4, method="exact")
    assert (len(longer.plan), longer.verdict_after) == (4, "ok")
    cheap = [{"change": "upgrade", "component": f"{n}-{n + 1}", "cost": 2} for n in range(3)]
    dear = {"source": 0, "target": 3, "capacity": 50, "cost": 90}
    assert advise(case, candidates=[dear, *cheap], budget=7, method="exact").total_cost == 6


@pytest.mark.parametrize(
    ("case", "verdict"),
    [
        (Scenario(chain("A-B", "C-D"), capacity=50), "disconnected"),
        (scenario("path:3", capacity=5, t_max=0.5), "delay_exceeded"),
    ],
)
def test_other_faults_of_the_intact_network_are_mended(case, verdict):
    advice = advise(case, method="exact")
    assert (advice.verdict_before, evaluate(advice.improved).verdict) == (verdict, "ok")
    assert advice.after.value == netavail.simulate(advice.improved, method="exact").mean_time.value


def test_a_plan_never_takes_the_intact_network_out_of_service():
    # The thin link overloads A to B for good, but that saves the far larger demand from A to C.
    traffic = {("A", "B"): 1.5, ("A", "C"): 50}
    links = [Link("A", "C", weight=1), Link("C", "B", weight=9), Link("A", "D"), Link("D", "C")]
    case = Scenario(Network(links), traffic=traffic, capacity=[52, 9, 51, 51], mttf=90, mttr=30)
    case = case.replace(preset="backbone")
    thin = {"source": "A", "target": "B", "capacity": 1, "mttf": 1e6, "weight": 0.5}
    advice = advise(case, candidates=[thin], method="exact")
    assert advice.alternatives[0].gain.value > 0
    assert not advice.plan


def test_no_search_is_not_a_search_that_found_nothing():
    ring = scenario("cycle:4")
    assert "no change was considered" in advise(ring, count=0).summary()
    idle = advise(ring, measure="reliability", change="upgrade")
    assert "leave out `change`" in idle.warnings[0]
    assert advise(ring, measure="reliability").plan


def test_a_plan_shows_its_total_cost():
    rows = [{"source": 0, "target": 3, "cost": 1200}, {"source": 0, "target": 2, "cost": 50.5}]
    advice = advise(scenario("path:4"), measure="reliability", candidates=rows, count=2)
    assert advice.total_cost == 1250.5
    assert "total cost of 1,250.5" in advice.summary()


def test_the_trials_that_a_warning_asks_for_narrow_the_interval(monkeypatch):
    monkeypatch.setattr("netavail.planning.advice.search.ROUND_NANOSECONDS", 1e7)
    options = {"change": "harden", "method": "monte-carlo", "seed": 3}
    first = advise(scenario("cycle:8"), trials=12, **options)
    [more] = re.findall(r"`trials=(\d+)`", first.warnings[0])
    before, after = (
        first.plan[0].gain,
        advise(scenario("cycle:8"), trials=more, **options).plan[0].gain,
    )
    assert after.high - after.low < (before.high - before.low) / 2


def test_the_ways_out_of_an_error_work():
    worn = scenario("cycle:4", mttf=500)
    with pytest.raises(InputError, match="leave out crews"):
        advise(worn.replace(crews=1), measure="availability")
    improved = advise(worn, measure="availability").improved
    assert availability(improved.replace(crews=1), trials=3, seed=1).unavailability.value < 0.01
    with pytest.raises(InputError, match="`criterion='service'`"):
        advise(worn, measure="reliability", fail="0-1")
    assert advise(worn, measure="reliability", criterion="service", fail="0-1").single_points
    with pytest.raises(InputError, match="needs `measure='availability'`"):
        advise(worn, rank_by="service_unavailability")
    assert advise(worn, measure="availability", rank_by="service_unavailability").plan


def test_a_search_that_stops_at_enough_states_has_honest_gains_and_one_bar():
    case, seen = (
        scenario("wheel:7", preset="backbone", mttf=2000, utilisation="70%", capacity=9),
        [],
    )
    advice = advise(
        case, method="monte-carlo", count=2, seed=1, progress=lambda *report: seen.append(report)
    )
    before, after = (
        availability(each, method="exact").service_unavailability.value
        for each in (case, advice.improved)
    )
    assert not advice.before.is_exact
    assert covers(advice.before, before)
    assert covers(advice.after, after)
    assert sum(step.gain.value for step in advice.plan) == pytest.approx(before - after, rel=0.01)
    assert {(label, total) for label, _, total in seen} == {("advice", 100)}
    counts = [done for _, done, _ in seen]
    assert counts == sorted(counts)
    assert (len(set(counts)) > 10, counts[-1]) == (True, 100)
