"""`design` with capacity and new links: against brute force, known answers and `failures`."""

import random
import shlex
from dataclasses import replace
from functools import partial
from itertools import combinations

import pytest

import netavail
from netavail import InputError, Link, Network, Scenario, design
from tests.cases import ROOT
from tests.commands import cli, cli_json, refusal
from tests.planning.backbones import random_backbone
from tests.planning.designs import cheapest_by_force, random_case

BACKBONE = ROOT / "scenarios/data/backbone.xlsx"
NO_BOUND = {"effort": 1e-9}
FAILURES = [
    {},
    {"kinds": "links"},
    {"kinds": "bundles,groups"},
    {"kinds": "links,groups"},
    {"kinds": "nodes,sites"},
    {"kinds": "links", "depth": 2},
    {"depth": 2},
]


def holds(scenario, limit=0.9, **tried):
    return netavail.failures(scenario, workers=1, **tried).max_utilisation <= limit + 1e-9


def one_link(traffic, *more, **values):
    links = [Link("A", "B", **{"capacity": 100} | values), *more]
    return Scenario(Network(links), traffic={("A", "B"): traffic}, routing="ecmp")


@pytest.mark.parametrize("seed", range(14))
def test_capacity_plans_equal_a_brute_force_search(seed):
    hops, scenario = random_case(seed)
    scenario = partial(scenario, traffic_scale=0.6 if seed % 7 > 4 else 1)  # pairs need much more
    tried, offers, rows = FAILURES[seed % 7], list(enumerate(hop[0] for hop in hops)), []
    if seed % 2:  # another size, which may lie in another duct
        number, groups = seed % 5, ["duct"] * (seed % 4 == 1)
        member = replace(hops[number][0], capacity=25, price=6, groups=groups)
        offers.append((number, member))
        ends = {"source": member.target, "target": member.source}
        rows = [{**ends, "capacity": 25, "cost": 6, "groups": groups}]
    found = design(scenario(hops), candidates=rows or None, workers=1, **tried)
    assert found.is_met and found.is_least and holds(found.improved, **tried)
    assert found.bound <= found.total_cost + 1e-6
    assert found.total_cost == sum(each.cost for each in found.purchases)
    least = cheapest_by_force(hops, offers, lambda h: holds(scenario(h), **tried), found.total_cost)
    assert least == found.total_cost


@pytest.mark.parametrize("seed", range(3))
def test_new_links_equal_a_brute_force_search(seed):
    hops, scenario = random_case(100 + seed)
    new = [Link(*pair, capacity=30, weight=w, price=2) for pair, w in (("BD", 1), ("AC", 3))]
    keys = ("source", "target", "capacity", "weight")
    rows = [{key: getattr(link, key) for key in keys} | {"cost": 2} for link in new]
    found = design(scenario(hops), change="capacity,add", candidates=rows, workers=1)
    costs = []
    for added in (each for size in range(3) for each in combinations(new, size)):
        every = [*hops, *([replace(link, bundle="new")] for link in added)]
        alone = design(scenario(every), workers=1, **NO_BOUND)
        costs.append(alone.total_cost + 2 * len(added))
    assert (found.total_cost, found.is_least) == (min(costs), True)
    assert [each.saved for each in found.savings] == [None, costs[0] - min(costs)]
    assert found.bound <= found.total_cost + 1e-6 and holds(found.improved)


@pytest.mark.parametrize("seed", range(4))
def test_fresh_members_equal_a_brute_force_search(seed):
    hops, scenario = random_case(200 + seed)
    scenario, tried = partial(scenario, traffic_scale=0.7), FAILURES[seed % 4]
    found = design(scenario(hops), fresh=True, workers=1, **tried)
    least = [hop[:1] * (hop[0].min_links or 1) for hop in hops]
    more = found.total_cost - sum(link.price for hop in least for link in hop)
    offers = list(enumerate(hop[0] for hop in hops))
    assert cheapest_by_force(least, offers, lambda h: holds(scenario(h), **tried), more) == more
    assert holds(found.improved, **tried) and found.gap >= 0


def test_routes_that_follow_capacity_are_refused():
    with pytest.raises(InputError, match="routes that do not depend on capacity"):
        design(one_link(50).replace(routing="optimal"))


def test_the_backbone_needs_22_members():
    backbone = Scenario(netavail.read_network(BACKBONE), traffic_scale=1.3)
    found = design(backbone, **NO_BOUND)
    assert (found.total_cost, len(found.purchases)) == (19_940, 16)
    assert sum(each.count for each in found.purchases) == 22
    assert found.before.max_utilisation == netavail.failures(backbone).max_utilisation
    assert found.after.max_utilisation <= 0.9
    assert found.bound is None and "too large" in found.assumptions["bound"]


@pytest.mark.parametrize(
    ("name", "optimal", "ecmp"),
    [("polska", 20_092.5, 25_907.75), ("nobel-us", 9587.8, 12_047.3333)],
)
def test_a_fresh_build_takes_the_known_total_capacity(name, optimal, ecmp):
    scenario = Scenario(netavail.read_network(f"sndlib/{name}"), routing="ecmp", duplex=True)
    found = design(scenario, fresh=True, kinds="links", max_utilisation="100%")
    assert (found.bound, found.total_cost) == pytest.approx((optimal, ecmp), rel=1e-7)
    assert found.gap == pytest.approx(ecmp / optimal - 1, abs=1e-6)
    assert found.after.max_utilisation == pytest.approx(1)
    assert found.objective == "capacity" and "price" in found.defaults
    assert found.before.max_utilisation is None


@pytest.mark.parametrize(
    ("traffic", "values", "tried", "count"),
    [
        (90, {}, {}, 0),  # it may reach the limit
        (90.001, {}, {"depth": 0}, 1),
        (90.001, {}, {}, 2),  # one more would be left alone by the loss of the other
        (180, {}, {}, 2),
        (180, {}, {"depth": 2}, 3),
    ],
)
def test_a_link_that_grows_must_bear_the_loss_of_a_member(traffic, values, tried, count):
    found = design(one_link(traffic, price=5, **values), **tried)
    assert found.total_cost == 5 * count
    assert len(found.improved.network.bundle_members) == bool(count)


def test_a_new_bundle_fails_as_its_link_did():
    scenario = one_link(150, groups=["duct"], name="CID-1", length_km=1000)
    for options in ({}, {"mttf": 500, "mttr": 5}, {"mttf": "inf"}):
        before = scenario.replace(group_mttf=3000, **options)
        after = design(before).improved
        assert [link.name for link in after.network.links] == ["CID-1", None, None]
        assert all(link.groups == ("duct",) for link in after.network.links)
        assert sorted(after.repairs.down[after.repairs.failing]) == sorted(
            before.repairs.down[before.repairs.failing]
        )
    own = design(one_link(150, mttf=500)).improved.repairs
    assert own.mttf[own.failing].tolist() == [500] * 3


def test_modules_are_bought_from_none():
    modules = [(155, 156), (622, 468)]
    found = design(one_link(900, capacity=None, modules=modules), max_utilisation=1, depth=0)
    assert sorted((each.capacity, each.count) for each in found.purchases) == [(155, 2), (622, 1)]
    assert (found.total_cost, found.bound) == (780, pytest.approx(900 / 622 * 468))
    assert [link.capacity for link in found.improved.network.links] == [155, 155, 622]


def test_an_upgrade_is_bought_once_where_it_is_cheaper():
    row = {"change": "upgrade", "component": "A-B", "capacity": 400, "cost": 9}
    found = design(one_link(300, price=5), candidates=[row])
    assert [(each.kind, each.total_capacity) for each in found.purchases] == [("upgrade", 400)]
    assert design(one_link(100, price=4), candidates=[row]).total_cost == 8
    assert design(one_link(700, price=50), candidates=[row, row], depth=0).total_cost == 209


def test_a_missing_price_is_assumed_aloud():
    links = [Link("A", "B", capacity=10, price=30), Link("B", "C", capacity=20)]
    found = design(Scenario(Network(links), traffic={("A", "C"): 19}), depth=0)
    assert found.total_cost == 2 * 30 + 60
    assert any("No price is given for B-C" in warning for warning in found.warnings)


def test_a_link_that_is_never_used_is_not_built():
    links = [Link("A", "B"), Link("B", "C"), Link("A", "C", weight=9)]
    found = design(Scenario(Network(links), traffic={("A", "C"): 9}), fresh=True, depth=0)
    assert [link.capacity for link in found.improved.network.links] == pytest.approx([10, 10])
    assert any("A-C" in warning for warning in found.warnings)


def test_links_alone_may_fall_short():
    row = {"source": "A", "target": "B", "capacity": 100, "cost": 3}
    found = design(one_link(150), change="add", candidates=[row, row, row], kinds="links")
    assert (found.total_cost, found.is_met, found.after.max_utilisation) == (6, True, 0.75)
    short = design(one_link(150), change="add", candidates=[row], kinds="links")
    assert not short.is_met and short.bound is None and "still over" in short.summary()


@pytest.mark.parametrize("seed", range(6))
def test_the_printed_command_gives_the_stated_figure(folder, seed):
    rng, scenario = random.Random(seed), random_backbone(seed)
    netavail.write_network(replace(scenario.network, traffic=scenario.traffic), "in.json")
    (folder / "new.csv").write_text("source,target,capacity,cost\na1,c1,50,20\n")
    asked = [
        "--traffic-scale 4",
        "--change capacity,weights --count 2 --utilisation 80% --routing single --no-duplex",
        "--change weights --by-direction --kinds links,sites --traffic-scale 2",
        "--fresh --depth 2 --kinds links,bundles --mttf 900",
        "--any-size --capacity 9 --max-utilisation 70%",
        "--change capacity,add,weights --candidates new.csv --traffic-scale 5",
    ][seed % 6]
    saved = f"out.{rng.choice(['csv', 'json', 'graphml'])}"
    done = cli(f"design in.json {asked} --effort 0.02 --seed 1 --save {saved} --output plan.json")
    assert done.exit_code == 0, done.stderr
    command = shlex.split(done.stderr.split("Run the improved network with: ")[1].splitlines()[0])
    plan, again = netavail.load_result("plan.json"), cli_json(shlex.join(command[1:]))
    assert command[:3] == ["netavail", "failures", saved]
    assert plan.purchases or plan.weight_changes
    for key in ("max_utilisation", "lost_traffic", "dropped_traffic", "late_demands"):
        assert again[key] == pytest.approx(getattr(plan.after, key), rel=1e-9)
    assert plan.is_met == (again["max_utilisation"] <= plan.limit + 1e-8)
    assert plan.gap is None or plan.gap >= 0


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"change": "harden"}, "capacity, weights"),
        ({"change": "add"}, "needs `candidates`"),
        ({"count": 0}, "no effect without `change='weights'`"),
        ({"change": "weights", "fresh": True}, "no effect without `change='capacity'`"),
        ({"sla": 0.99}, "no effect without `until='sla'`"),
        ({"until": "sla", "max_utilisation": 0.5}, "two targets"),
        ({"until": "sla", "change": "capacity,weights"}, "whole members"),
        ({"max_utilisation": 90}, "max_utilisation"),
        ({"max_utilisation": 0}, "above"),
        ({"max_utilisation": 1e-6}, "any_size"),
        ({"candidates": [{"change": "upgrade", "component": "A-B", "capacity": 50}]}, "new total"),
        ({"candidates": [("A", "B"), ("A", "X")]}, "candidate 2: an end is 'X'"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        design(one_link(50), **options)


def test_messages_name_flags():
    assert "--change weights" in refusal("design cycle:4 --by-direction")


def test_a_longer_member_that_makes_a_demand_late_is_said():
    network = Network([Link("A", "B", capacity=10, latency=0.004, price=50)])
    scenario = Scenario(network, traffic={("A", "B"): 15}, max_latency="5ms")
    row = {"source": "A", "target": "B", "capacity": 10, "cost": 1, "latency": 0.009}
    found = design(scenario, candidates=[row], depth=0)
    assert (found.before.late_demands, found.after.late_demands) == (0, 1)
    assert "At worst, the plan makes 1 more demand late." in found.warnings


def test_a_limit_with_no_per_cent_sign_is_refused_as_a_share():
    ring = netavail.Scenario(netavail.read_network("cycle:4"), capacity=10)
    with pytest.raises(netavail.InputError, match="is 80; it must be a share of at most 100%"):
        design(ring, max_utilisation=80)
