"""`design(until="sla")`: against brute force over exact availability, and by taking its advice."""

import re
import shlex

import pytest

import netavail
from netavail import Link, Network, Scenario, design
from tests.commands import cli, cli_json
from tests.planning.designs import cheapest_by_force, grown, random_case


def missing(scenario, **options):
    demands = netavail.availability(scenario, method="exact", workers=1, **options).demands
    return {(d.source, d.target, d.class_) for d in demands if not d.meets_sla}


@pytest.mark.parametrize("seed", range(6))
def test_plans_equal_a_brute_force_search(seed):
    """Hops fail as a whole; or their members fail alone; or rerouting takes time too."""
    values = {"mttf": 400} if seed % 3 == 1 else {}
    options = [{"mttf": 900}, {}, {"mttf": 900, "reroute_time": "10min"}][seed % 3]
    hops, scenario = random_case(seed, **values)
    offers = list(enumerate(hop[0] for hop in hops))
    found = design(scenario(hops, **options), until="sla", seed=1, workers=1)
    hopeless = {(d.source, d.target, d.class_) for d in found.beyond_capacity}
    assert found.is_met and found.is_least
    assert missing(found.improved) == hopeless
    assert found.after.demands_below_sla == len(hopeless)
    if hopeless:
        assert missing(scenario(grown(hops, offers, [2] * 5), capacity=99, **options)) == hopeless
    least = cheapest_by_force(
        hops, offers, lambda h: missing(scenario(h, **options)) <= hopeless, found.total_cost
    )
    assert least == found.total_cost


def spur(**options):
    """A triangle whose long way round takes 8 ms, and D on a spur."""
    pairs = ("AB", "BC", "CA", "CD")
    links = [Link(*pair, capacity=10, latency=0.004, price=1) for pair in pairs]
    traffic = {("A", "B"): 6, ("A", "D"): 5}
    whole = {"traffic": traffic, "mttf": 5000, "mttr": 10, "preset": "backbone", **options}
    return Scenario(Network(links), **whole)


def test_a_demand_with_no_second_path_is_named_and_a_new_link_saves_it():
    found = design(spur(), until="sla", seed=1)
    (lone,) = found.beyond_capacity
    assert (lone.target, lone.cause) == ("D", "no_path")
    assert lone.remedy.startswith("a path that survives C-D")
    assert lone.unavailability == pytest.approx(0.002, rel=0.01)
    assert missing(found.improved) == {("A", "D", None)} and found.total_cost == 2
    lower = re.search(r"an SLA of (\S+)", lone.remedy)[1]
    assert not design(spur(), until="sla", sla=lower, seed=1).beyond_capacity
    rows = [{"source": "B", "target": "D", "cost": 7}, {"source": "A", "target": "D", "cost": 9}]
    joined = design(spur(), until="sla", change="capacity,add", candidates=rows, seed=1)
    assert not joined.beyond_capacity and not missing(joined.improved)
    assert sum(each.kind == "link" for each in joined.purchases) == 1


def test_a_demand_with_no_short_path_is_told_its_limit():
    options = {"traffic": {("A", "B"): 6}}
    (slow,) = design(spur(max_latency="5ms", **options), until="sla", seed=1).beyond_capacity
    assert slow.cause == "late"
    assert slow.remedy.startswith(
        "a path within 5 ms that survives A-B; or a latency limit of 8 ms"
    )
    assert not missing(spur(max_latency="8ms", **options))


def test_the_printed_command_gives_the_stated_figure(folder):
    asked = "--capacity 10 --mttf 1000 --preset backbone --until sla --sla 99.9% --traffic-scale 4"
    done = cli(f"design wheel:5 {asked} --effort 0.1 --save out.csv --output plan.json")
    command = shlex.split(done.stderr.split("Run the improved network with: ")[1].splitlines()[0])
    plan, again = netavail.load_result("plan.json"), cli_json(shlex.join(command[1:]))
    assert command[1] == "availability" and plan.purchases
    assert again["demands_below_sla"] == plan.after.demands_below_sla == 0
    assert plan.before.demands_below_sla > 0
    assert again["service_unavailability"]["value"] == pytest.approx(
        plan.after.service_unavailability.value
    )
