"""Drops, latency, sites and bundles: by hand, and against a twin that lists paths."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail import Demand, InputError, Link, Network, Node, Scenario
from netavail.service.baseline import baseline_of
from tests.cases import chain
from tests.service import twin
from tests.service.backbones import CLASSES, random_backbone, random_failures

RING = ["A-B", "B-C", "C-D", "D-E", "E-A"]
RANKED = {"x": {"priority": 1}, "y": {"priority": 2}}
GOLDEN = (1 + 5**0.5) / 2


@pytest.mark.parametrize(
    ("links", "demands", "classes", "delivered"),
    [
        (["A-B"], [("A", "B", 12, "x"), ("A", "B", 4, "y")], None, [7.5, 2.5]),
        (["A-B"], [("A", "B", 8, "x"), ("A", "B", 8, "y")], RANKED, [8, 2]),
        (["A-B", "B-C"], [("A", "C", 16, None)], None, [10]),
        (["A-B", "B-C"], [("A", "C", 20, None), ("B", "C", 10, None)], None, [5, 5]),
        (
            RING,
            [(*pair, 10, None) for pair in ("AC", "BD", "CE", "DA", "EB")],
            None,
            [10 / GOLDEN**2] * 5,
        ),
    ],
)
def test_drops_by_hand(links, demands, classes, delivered):
    traffic = [Demand(*row, class_=name) for *row, name in demands]
    case = Scenario(chain(*links, capacity=10), traffic=traffic, classes=classes, preset="backbone")
    result = netavail.evaluate(case)
    assert [demand.delivered for demand in result.demands] == pytest.approx(delivered, rel=1e-9)
    assert result.dropped_traffic == pytest.approx(sum(row[2] for row in demands) - sum(delivered))
    assert result.max_utilisation > 1


def check_against_the_twin(case, demands, failures):
    judge = baseline_of(case).judge
    for failed in failures:
        expected, result = (
            twin.serve(case, demands, CLASSES, failed),
            netavail.evaluate(case, fail=failed),
        )
        assert result.loads == pytest.approx(expected.loads)
        assert len(result.demands) == len(expected.demands)
        state = judge.state([case.components.find(name, "") for name in failed])[None]
        marked = np.arange(judge.links) % 3 == 0
        carried = judge.carried_by(state, marked[None])[0]
        for demand, is_carried in zip(result.demands, carried, strict=True):
            served = expected.demands[demand.source, demand.target, demand.class_]
            assert demand.status == served.cause
            assert demand.delivered == pytest.approx(served.delivered, abs=1e-7)
            assert demand.latency == pytest.approx(served.latency)
            assert is_carried == (served.latency is None or marked[list(served.links)].any())
        lost = sum(d.traffic for d in result.demands if d.status == "no_path")
        assert result.lost_traffic == pytest.approx(lost)
        assert (result.verdict == "disconnected") == (lost > 0)
        assert [not link.up for link in result.links] == [
            i in twin.down_of(case.network, failed)[0] for i in range(judge.links)
        ]


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_every_feature_matches_the_twin(seed):
    case, demands = random_backbone(seed)
    check_against_the_twin(case, demands, random_failures(case, seed, 3))


def test_more_than_a_block_of_destinations_matches_the_twin():
    case, demands = random_backbone(2, nodes=34, pairs=50, routing="ecmp")
    assert len({demand.target for demand in demands}) > 40
    check_against_the_twin(case, demands, random_failures(case, 2, 2))


@pytest.mark.parametrize("seed", range(5))
def test_shuffling_the_demands_changes_nothing(seed):
    case, demands = random_backbone(seed)
    demands += [Demand(d.source, d.target, 0.1 * d.traffic, class_=d.class_) for d in demands]
    one, other = (
        case.replace(traffic=random.Random(n).sample(demands, len(demands))) for n in (1, 2)
    )
    assert netavail.failures(one).to_dict() == netavail.failures(other).to_dict()


@settings(max_examples=20)
@given(st.integers(0, 10**6))
def test_a_picked_demands_paths_are_the_twins(seed):
    case, (demand, *_) = random_backbone(seed)
    ends, expected = case.network.ends, {}
    for arcs, share in twin.paths_of(case, [])(demand.source, demand.target):
        nodes = [ends[arc] for arc in arcs] + [ends[link, 1 - way] for link, way in arcs[-1:]]
        names = tuple(case.network.nodes[node] for node in nodes)
        expected[names] = expected.get(names, 0) + share
    paths = netavail.evaluate(case, demand=(demand.source, demand.target)).demands[0].paths
    found = {}
    for path in paths:
        found[path.nodes] = found.get(path.nodes, 0) + path.share
    assert found == pytest.approx(expected)
    assert [path.share for path in paths] == pytest.approx(
        sorted((p.share for p in paths), reverse=True)
    )


@pytest.mark.parametrize("passing", [0.9, 0.99])
def test_drops_settle_on_a_long_ring_of_full_channels(passing):
    nodes, hops = 81, 40
    capacity = sum(passing**hop for hop in range(1, hops + 1))
    ring = chain(*(f"{node}-{(node + 1) % nodes}" for node in range(nodes)), capacity=capacity)
    traffic = {(str(node), str((node + hops) % nodes)): 1 for node in range(nodes)}
    result = netavail.evaluate(Scenario(ring, traffic=traffic))
    assert result.dropped_traffic == pytest.approx(nodes * (1 - passing**hops), rel=1e-8)
    assert not any("did not settle" in warning for warning in result.warnings)


def test_drops_that_do_not_settle_are_said_to(monkeypatch):
    def unsettled(*arguments):
        arguments[-1].is_settled[:] = False
        return solve(*arguments)

    solve = netavail.service.judge.deliver
    monkeypatch.setattr("netavail.service.judge.deliver", unsettled)
    case = Scenario(chain("A-B", capacity=1), traffic=2)
    for result in (netavail.evaluate(case), netavail.failures(case)):
        assert any("did not settle" in warning for warning in result.warnings)


def pair_of_sites(**options):
    links = [Link(*ends, capacity=10, latency="2ms") for ends in ("ab", "ac", "bd", "cd")]
    nodes = [Node(name, site=site) for name, site in zip("abcd", "WWEE", strict=True)]
    return Scenario(Network(links, node_data=nodes), **options)


def test_one_router_of_a_pair_cuts_nobody_off():
    case = pair_of_sites(traffic={("W", "E"): 8})
    assert (case.routing, case.connect, case.is_backbone) == ("ecmp", "demands", True)
    assert netavail.evaluate(case).loads[:, 0].tolist() == [0, 4, 4, 0]
    assert netavail.evaluate(case, fail="a").loads[:, 0].tolist() == [0, 0, 8, 0]
    assert netavail.evaluate(case, fail="W").lost_traffic == 8


def test_an_option_overrules_the_preset_and_the_preset_can_be_left():
    case = pair_of_sites(traffic={("W", "E"): 8}, routing="single", t_max=9)
    assert (case.routing, netavail.evaluate(case).t_max) == ("single", 9)
    assert case.replace(preset="classic").connect == "all"
    assert "preset='backbone'" in "".join(netavail.evaluate(pair_of_sites()).warnings)
    assert not netavail.evaluate(pair_of_sites(preset="classic")).warnings


def test_traffic_adds_up_by_site():
    result = netavail.evaluate(pair_of_sites(by_site=True))
    assert [(d.source, d.target, d.traffic) for d in result.demands] == [
        ("W", "E", 4),
        ("E", "W", 4),
    ]
    assert "4 that stays within a site is left out" in result.assumptions["by_site"]


def test_a_slow_path_is_late():
    case = pair_of_sites(traffic={("a", "d"): 1}, preset="backbone")
    late = [netavail.evaluate(case.replace(max_latency=t)).late_demands for t in ("4ms", "3.9ms")]
    assert late == [0, 1]


def lag(**values):
    return Network([Link("A", "B", bundle="ae1", name=f"c{n}", **values) for n in (1, 2)])


def test_a_bundle_fails_as_a_whole_and_a_member_only_by_its_own_value():
    assert Scenario(lag()).chances.up.tolist() == [1, 1, 1, 1, 0.95]
    given = Scenario(lag(reliability=0.5), reliability={"*": 0.9, "c2": 0.8})
    assert given.chances.up.tolist() == [1, 0.8, 1, 1, 0.9]
    assert Scenario(lag(reliability=0.5)).chances.up.tolist() == [0.5, 0.5, 1, 1, 1]
    uneven = Network([Link("A", "B", bundle="x", length_km=km) for km in (500, 1000)])
    assert Scenario(uneven).repairs.mttf.tolist() == [*[np.inf] * 4, 8760 / 2.13]
    assert Scenario(lag(), mttf={"A/B/ae1": 7}).repairs.mttf[-1] == 7


def test_names_that_repeat_or_clash_are_warned_of_and_the_ends_win():
    links = [Link("A", "B", name="B-C"), Link("B", "C", name="x"), Link("C", "A", name="x")]
    result = netavail.evaluate(Scenario(Network(links)), fail="B-C")
    assert [link.up for link in result.links] == [True, False, True]
    assert "B-C, x" in result.warnings[0]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: Network([Link("A", "B", bundle="x", weight=w) for w in (1, 2)]),
            "A/B/x differ in weight",
        ),
        (lambda: lag(min_links=3), "min_links 3 and 2 members"),
        (lambda: Network([Link("A", "B")], node_data=[Node("A", site="B"), Node("B")]), "site 'B'"),
        (
            lambda: Scenario(lag(), traffic=[Demand("A", "B", 1, class_="gld")], classes=CLASSES),
            "class 'gld'.*Did you mean 'gold'",
        ),
        (lambda: netavail.evaluate(Scenario(lag(), max_latency="5ms")), "none for c1, c2"),
        (lambda: Scenario(lag(), capacity={"c1": 5}), "Some members of the bundle A/B/ae1"),
        (lambda: Scenario(lag(), by_site=True), "no node of network has a site"),
        (lambda: netavail.evaluate(Scenario(lag()), demand="A,Z"), "names 'Z'"),
    ],
)
def test_bad_input_names_its_cause(make, message):
    with pytest.raises(InputError, match=message):
        make()
