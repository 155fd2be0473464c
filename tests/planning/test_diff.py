import random
from dataclasses import replace

import pytest

import netavail
from netavail import Link, Network, Scenario, availability, diff, evaluate
from netavail.planning.diff.matching import turned
from tests.cases import chain, scenario
from tests.commands import cli
from tests.planning.backbones import random_backbone


def with_links(case, links):
    return case.replace(network=replace(case.network, links=tuple(links)))


def rows(edits):
    return [(each.name, each.change, each.attribute, each.old, each.new) for each in edits]


@pytest.mark.parametrize("has_ids", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_shuffling_and_turning_the_rows_changes_nothing(seed, has_ids):
    old, rng = random_backbone(seed), random.Random(seed)
    first, *others = (k if has_ids else replace(k, name=None) for k in old.network.links)
    old = with_links(old, [replace(first, reverse_capacity=77), *others])
    links = [rng.choice([link, turned(link)]) for link in old.network.links]
    found = diff(old, with_links(old, rng.sample(links, len(links))), seed=1)
    assert found.summary().startswith("Nothing differs")
    assert (found.failures, found.demands, found.slas_broken) == ((), (), 0)


def test_every_kind_of_edit_is_listed():
    was = [
        Link("A", "B", name="C1", capacity=10),
        Link("B", "C", name="C2", capacity=10, weight=2),
        Link("C", "A", name="C3", capacity=10),
        Link("C", "D", capacity=10, length_km=5),
    ]
    now = [
        Link("B", "A", name="C1", capacity=10, reverse_capacity=40),
        Link("B", "D", name="C2", capacity=10, weight=3),
        Link("C", "A", name="C9", capacity=10),
        Link("D", "C", name="C4", capacity=10, length_km=6, groups=["duct"]),
        Link("D", "E", capacity=10),
    ]
    found = diff(
        Scenario(Network(was), traffic={("A", "B"): 1, ("A", "C"): 2}, duplex=True),
        Scenario(Network(now), traffic={("A", "B"): 4, ("A", "D"): 1}, routing="ecmp"),
    )
    assert rows(found.nodes) == [("E", "added", None, None, None)]
    assert rows(found.links) == [
        ("C3", "removed", "ends", "C-A", None),
        ("C2", "changed", "ends", "B-C", "B-D"),
        ("C9", "added", "ends", None, "C-A"),
        ("C4", "changed", "length_km", 5, 6),
        ("C4", "changed", "groups", None, "duct"),
        ("C4", "changed", "name", None, "C4"),
        ("D-E", "added", "ends", None, "D-E"),
    ]
    assert rows(found.capacities) == [("C1", "changed", "capacity to B", 10, 40)]
    assert rows(found.weights) == [("C2", "changed", "weight", 2, 3)]
    assert [(d.target, d.old, d.new) for d in found.traffic] == [
        ("B", 1, 4),
        ("C", 2, 0),
        ("D", 0, 1),
    ]
    assert rows(found.others) == [
        ("option", "changed", "routing", "single", "ecmp"),
        ("group duct", "added", None, None, None),
    ]
    assert found.slas_broken is None
    assert "no failure data" in found.missing["slas"]


@pytest.mark.parametrize("seed", range(4))
def test_what_moved_is_what_running_each_network_shows(seed):
    old = random_backbone(seed, cut_rate=8)
    links = list(old.network.links)
    links[0] = replace(links[0], capacity=3)
    new = with_links(old, [Link("a2", "b1", name="CID-99", capacity=50, length_km=200), *links])
    new = new.replace(traffic_scale=1.5)
    found = diff(old, new, seed=1)

    def harm(case, name):
        state = evaluate(case, fail=name)
        figures = (state.lost_traffic + state.dropped_traffic, state.late_demands)
        return tuple(round(figure, 6) for figure in (*figures, state.max_utilisation))

    moved = {each.name: each.trend for each in found.failures}
    for name in old.components.labels:
        before, after = harm(old, name), harm(new, name)
        assert moved.get(name) == (
            None if before == after else "worse" if after > before else "better"
        )
    before, after = (
        {(d.source, d.target, d.class_): d for d in availability(case, method="exact").demands}
        for case in (old, new)
    )
    assert found.demands
    for each in found.demands:
        was, now = (side[each.source, each.target, each.class_] for side in (before, after))
        assert (each.trend == "worse") == (now.unavailability.value > was.unavailability.value)
    crossed = [(before[key].meets_sla, after[key].meets_sla) for key in before]
    assert found.slas_broken == crossed.count((True, False))
    assert found.slas_restored == crossed.count((False, True))
    assert (found.old_scenario, found.new_scenario) == (old, new)


def test_a_broken_sla_is_in_the_first_line():
    ring = scenario("cycle:4", mttf="1y", mttr=12, capacity=99, t_max="inf")
    found = diff(ring, with_links(ring, ring.network.links[1:]), kinds="links")
    assert (found.trend, found.slas_broken, found.slas_restored) == ("worse", 12, 0)
    assert "12 SLAs broken" in found.summary()
    assert "service unavailability goes from 6.229e-6 to 0.002278" in found.summary()
    assert diff(found.new_scenario, ring, kinds="links").slas_restored == 12


def test_a_difference_inside_the_intervals_is_no_change():
    ring = scenario("cycle:4", mttf=100, crews=1, mttr=10, capacity=99, t_max="inf")
    found = diff(ring, ring.replace(mttr=10.01), trials=5, seed=1)
    down = found.figures[-1]
    assert down.old.value != down.new.value
    assert (found.trend, found.demands) == ("same", ())


def test_a_default_capacity_does_not_grow_with_the_traffic():
    ring = scenario("cycle:4", routing="ecmp")
    found = diff(ring, ring.replace(traffic=2), kinds="links")
    intact = found.figures[0]
    assert (intact.old.value, intact.new.value) == pytest.approx((1 / 3, 2 / 3))
    assert (found.trend, found.capacities) == ("worse", ())
    assert evaluate(found.new_scenario).t_max == evaluate(ring).t_max
    assert "old network's" in found.assumptions["capacity"]


def test_a_default_against_real_capacities_is_warned_of():
    ring = scenario("cycle:4", mttf=500, routing="ecmp")
    found = diff(ring, ring.replace(capacity=50))
    assert "Give `default_capacity`" in found.warnings[-1]
    assert rows(found.capacities)[0] == ("0-1", "changed", "capacity", None, 50)
    assert not diff(ring.replace(default_capacity=50), ring.replace(capacity=50)).warnings


def test_another_unit_is_no_change():
    ring = chain("A-B", "B-C", "C-A", mttf=500)
    found = diff(
        Scenario(ring, traffic="2Gbps", capacity="9Gbps"),
        Scenario(ring, traffic="2000Mbps", capacity="9Gbps"),
    )
    assert found.summary().startswith("Nothing differs")
    assert (found.unit, found.old_traffic) == ("Mbps", 12_000)


def test_a_network_that_is_out_of_service_still_has_its_worst_cases():
    ring = scenario("cycle:4", mttf=500, capacity=9)
    found = diff(ring, ring.replace(traffic=5))
    assert found.trend == "worse"
    assert "overloaded" in found.missing["slas"]


def test_the_command_answers_first_and_its_result_opens_again(folder):
    done = cli("diff path:4 cycle:4 --mttf 1y --kinds links --output d.json")
    assert done.stdout.startswith("cycle:4 is better than path:4")
    assert netavail.load_result("d.json").links[0].name == "0-3"
