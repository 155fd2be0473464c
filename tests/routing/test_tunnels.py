"""Tunnels against pyNTM's outcomes, and against a twin that tries every path."""

import json
import random
from collections import defaultdict
from itertools import combinations, pairwise
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netavail
from netavail import Group, InputError, Link, Network, Scenario, Traffic
from netavail.model.tunnels import Tunnel
from tests.cases import chain, scenario
from tests.service import twin
from tests.service.backbones import CLASSES, random_backbone, random_failures

MODELS = sorted((Path(__file__).parent / "reference").glob("pyntm_*.json"))


def pyntm_scenario(given):
    """The scenario, and the name of each (link, direction)'s interface."""
    circuits = defaultdict(list)
    for interface in given["interfaces"]:
        circuits[interface["circuit"]].append(interface)
    links = []
    for ahead, back in circuits.values():
        values = {}
        for prefix, end in (("", ahead), ("reverse_", back)):
            values[f"{prefix}capacity"], values[f"{prefix}weight"] = end["capacity"], end["cost"]
            values[f"{prefix}reservable"] = end["rsvp"] * end["percent_reservable"] / 100
        groups = [
            g for g, own in given["srlgs"].items() if {ahead["name"], back["name"]} & set(own)
        ]
        links.append(
            Link(ahead["source"], ahead["target"], name=ahead["name"], groups=groups, **values)
        )
    tunnels = [Tunnel(source, target, name=name) for name, source, target in given["lsps"]]
    traffic = Traffic.from_demands(row[1:] for row in given["demands"])
    case = Scenario(
        Network(links, tunnels=tunnels), traffic=traffic, routing="tunnels", preset="backbone"
    )
    return case, np.array([[end["name"] for end in both] for both in circuits.values()])


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_ours_is_among_pyntms_outcomes(path):
    model = json.loads(path.read_text())
    case, interfaces = pyntm_scenario(model["input"])
    links = {link.name: (number, link) for number, link in enumerate(case.network.links)}
    pair_of = {name: (source, target) for name, source, target in model["input"]["lsps"]}

    def placed(name, path, reserved):
        return (pair_of[name], list(path or ()), round(reserved or 0, 1))

    for state, known in model["states"].items():
        kind, _, name = state.partition(":")
        if kind == "link":
            name = case.network.links[np.argwhere(interfaces == name)[0, 0]].name
        result = netavail.evaluate(case, fail=[name] if name else [])
        loads = {
            n: load for n, load in zip(interfaces.flat, result.loads.flat, strict=True) if load
        }
        tunnels = []
        for tunnel in result.tunnels:
            hops = zip(tunnel.path, map(links.get, tunnel.links), strict=False)
            used = [interfaces[number, int(link.source != tail)] for tail, (number, link) in hops]
            tunnels.append(placed(tunnel.name, used, tunnel.reserved))
        if (model["model"], state) == ("traffic_eng_test_model", "srlg:g1"):
            # pyNTM gives no route here, since A-D has RSVP off. Plain IP still runs on it.
            assert loads == {"A-to-D": 150, "D-to-E": 150}
            continue
        assert any(
            loads == pytest.approx(outcome["traffic"], abs=0.11)
            and sorted(tunnels) == sorted(placed(n, **lsp) for n, lsp in outcome["lsps"].items())
            for outcome in known["outcomes"]
        ), state


def slow_placement(case, tunnels, dead):
    """Each tunnel's (nodes, reservation), by sorting every path that has room."""
    network, matrix = case.network, case.demand.matrix
    graph, booked = nx.MultiDiGraph(), defaultdict(float)
    graph.add_nodes_from(range(len(network.nodes)))
    for number, ((u, v), link) in enumerate(zip(network.ends.tolist(), network.links, strict=True)):
        if number not in dead:
            graph.add_edges_from([(u, v, number, {"link": link}), (v, u, number, {"link": link})])

    def channel(edge):
        return edge if case.duplex else edge[2]

    def best(pair, asked):
        def order(path):
            return (
                sum(network.links[k].weight for *_, k in path),
                len(path),
                [e[1:] for e in path],
            )

        def fits(edge):
            link = network.links[edge[2]]
            return (
                link.reservable
                and booked[channel(edge)] + asked <= link.capacity * link.reservable + 1e-9
            )

        paths = (p for p in nx.all_simple_edge_paths(graph, *pair) if all(map(fits, p)))
        return min(paths, key=order, default=None)

    def book(path, amount):
        for edge in path or ():
            booked[channel(edge)] += amount

    found, by_pair = {}, defaultdict(list)
    for tunnel in tunnels:
        by_pair[int(tunnel.source), int(tunnel.target)].append(tunnel)
    for pair in sorted(by_pair, key=lambda pair: (-matrix[pair], pair)):
        for tunnel in by_pair[pair]:
            asked = (
                matrix[pair] / len(by_pair[pair]) if tunnel.bandwidth is None else tunnel.bandwidth
            )
            path = best(pair, asked)
            found[tunnel.name] = (path, asked if path else 0)
            book(path, asked)
        up = [tunnel for tunnel in by_pair[pair] if found[tunnel.name][0]]
        for tunnel in up if len(up) < len(by_pair[pair]) else ():
            if tunnel.bandwidth is None:
                book(found[tunnel.name][0], -found[tunnel.name][1])
                if path := best(pair, matrix[pair] / len(up)):
                    found[tunnel.name] = (path, matrix[pair] / len(up))
                book(*found[tunnel.name])
    return {
        name: (tuple(f"c{e[2]}" for e in path or ()), size) for name, (path, size) in found.items()
    }


@settings(max_examples=80)
@given(st.integers(0, 10**6))
def test_placement_matches_the_twin(seed):
    rng = random.Random(seed)
    pairs = [*pairwise(range(6)), *(rng.sample(range(6), 2) for _ in range(5))]
    links = [
        Link(
            *pair,
            name=f"c{n}",
            weight=rng.choice([1, 2, 3]),
            capacity=rng.choice([4, 10]),
            reservable=rng.choice([1, 1, 1, 0.5, 0]),
        )
        for n, pair in enumerate(pairs)
    ]
    ends = [tuple(rng.sample(range(6), 2)) for _ in range(6)]
    tunnels = [
        Tunnel(*rng.choice(ends), name=f"t{n}", bandwidth=rng.choice([None, None, 3]))
        for n in range(10)
    ]
    traffic = {pair: rng.choice([2, 6, 12]) for pair in ends[1:]}
    case = Scenario(
        Network(links), traffic=traffic, routing="tunnels", tunnels=tunnels, duplex=seed % 2 == 0
    )
    dead = rng.sample(range(len(links)), rng.randint(0, 2))
    result = netavail.evaluate(case, fail=[f"c{number}" for number in dead])
    assert {t.name: (t.links, t.reserved) for t in result.tunnels} == slow_placement(
        case, tunnels, dead
    )


def test_long_paths_outgrow_the_first_pool():
    case = scenario("path:40", routing="tunnels", capacity=1e4)
    assert netavail.evaluate(case).loads == pytest.approx(
        netavail.evaluate(case.replace(routing="ecmp")).loads
    )


@settings(max_examples=25)
@given(st.integers(0, 10**6))
def test_what_demands_get_follows_from_the_tunnels_paths(seed):
    case, demands = random_backbone(seed, routing="ecmp")
    demands = [d for d in demands if {d.source, d.target} <= set(case.network.nodes)]
    case, (failed,) = case.replace(traffic=demands), random_failures(case, seed, 1)
    result = netavail.evaluate(case.replace(routing="tunnels"), fail=failed)
    network, dead = case.network, twin.down_of(case.network, failed)[0]
    tunnels = {(t.source, t.target): t for t in result.tunnels if t.path}

    def paths(source, target):
        if (source, target) not in tunnels:
            return twin.paths_of(case, failed)(source, target)
        found, tunnel = [([], 1.0)], tunnels[source, target]
        for tail, label in zip(tunnel.path, tunnel.links, strict=False):
            members = network.bundle_members.get(label) or [case.components.find(label, "")]
            arcs = [(k, int(network.links[k].source != tail)) for k in members if k not in dead]
            sizes = {arc: twin.capacity_of(case, arc) for arc in arcs}
            found = [([*p, a], s * sizes[a] / sum(sizes.values())) for p, s in found for a in arcs]
        return found

    expected = twin.serve(case, demands, CLASSES, failed, paths)
    assert result.loads == pytest.approx(expected.loads)
    for demand in result.demands:
        served = expected.demands[demand.source, demand.target, demand.class_]
        assert (demand.status, demand.latency) == (served.cause, pytest.approx(served.latency))
        assert demand.delivered == pytest.approx(served.delivered, abs=1e-7)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_with_no_tunnel_and_one_shortest_path_sites_route_as_under_ecmp(seed):
    case, _ = random_backbone(seed, routing="ecmp")
    weights = np.random.default_rng(seed).random(len(case.network.links))[case.network.next_hops]
    links = [
        netavail.Link(**vars(k) | {"weight": w, "reverse_weight": None})
        for k, w in zip(case.network.links, weights, strict=True)
    ]
    case = case.replace(
        network=Network(
            links, node_data=case.network.node_data, groups=[Group("duct")], classes=CLASSES
        )
    )
    for failed in random_failures(case, seed, 2):
        expected = netavail.evaluate(case, fail=failed)
        for options in ({"tunnels": []}, {}):
            result = netavail.evaluate(case.replace(routing="tunnels", **options), fail=failed)
            assert result.lost_traffic == pytest.approx(expected.lost_traffic)
        result = netavail.evaluate(case.replace(routing="tunnels", tunnels=[]), fail=failed)
        assert result.loads == pytest.approx(expected.loads)
        assert [d.delivered for d in result.demands] == pytest.approx(
            [d.delivered for d in expected.demands]
        )


def test_an_explicit_path_falls_to_its_backup_and_then_is_lost():
    tunnel = {"source": "a-1", "target": "b", "path": "a-1-b", "backup": "a-1 > c > b"}
    network = Network(
        [Link(*ends) for ends in (("a-1", "b"), ("a-1", "c"), "cb", ("a-1", "d"), "db")]
    )
    case = Scenario(network, traffic={("a-1", "b"): 2}, tunnels=[tunnel], routing="tunnels")
    states = [
        netavail.evaluate(case, fail=down) for down in ([], [("a-1", "b")], [("a-1", "b"), "c"])
    ]
    assert [(s.tunnels[0].status, s.lost_traffic) for s in states] == [
        ("up", 0),
        ("backup", 0),
        ("broken", 2),
    ]
    assert "routing='tunnels'" in netavail.evaluate(case.replace(routing="ecmp")).warnings[0]


def test_a_protected_pair_has_its_closed_form():
    network = chain("A-B", "B-C", "A-D", "D-E", "E-C", "B-E", "C-F")
    case = Scenario(
        network,
        traffic={("A", "C"): 1},
        routing="tunnels",
        tunnels="protected",
        preset="backbone",
        mttf=90,
        mttr=10,
    )
    result = netavail.availability(case, method="exact")
    assert result.unavailability.value == pytest.approx((1 - 0.9**2) * (1 - 0.9**3))
    assert result.demands[0].unavailability.value == pytest.approx(result.unavailability.value)
    assert "A>F" in netavail.evaluate(case.replace(traffic={("A", "F"): 1})).warnings[0]


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_protected_paths_are_the_shortest_disjoint_two(seed):
    rng = random.Random(seed)
    pairs = [*pairwise(range(6)), *(rng.sample(range(6), 2) for _ in range(6))]
    links = [
        Link(*pair, name=f"c{n}", weight=rng.randint(1, 5), groups=rng.choice([(), (), "x", "y"]))
        for n, pair in enumerate(pairs)
    ]
    graph = nx.MultiGraph((*pair, n, {}) for n, pair in enumerate(pairs))

    def risks(path):
        return {r for _, node, n in path for r in (f"c{n}", node, *links[n].groups)} - {5}

    every = combinations(nx.all_simple_edge_paths(graph, 0, 5), 2)
    sums = [sum(links[n].weight for *_, n in a + b) for a, b in every if not risks(a) & risks(b)]
    case = Scenario(Network(links), traffic={(0, 5): 1}, routing="tunnels", tunnels="protected")
    tunnels = netavail.evaluate(case).tunnels
    assert len(tunnels) == bool(sums)
    if sums:
        (backup,) = netavail.evaluate(case, fail=tunnels[0].links).tunnels
        weights = [
            sum(links[int(name[1:])].weight for name in t.links) for t in (tunnels[0], backup)
        ]
        assert (sum(weights), backup.status) == (min(sums), "backup")
        assert weights == sorted(weights)


@pytest.mark.parametrize(
    ("tunnel", "message"),
    [
        ({"target": "Z"}, "tunnel t: its target is 'Z'"),
        ({"path": "A C"}, "its path is A > C, but no link joins A and C"),
        ({"path": ["A", "B"]}, "must run from A to C"),
        ({"path": "A B C", "backup": "A Q C"}, "its backup: a node is 'Q'"),
        ({"backup": "A B C"}, "a backup and no path"),
    ],
)
def test_a_bad_tunnel_is_refused(tunnel, message):
    rows = [{"name": "t", "source": "A", "target": "C"} | tunnel]
    with pytest.raises(InputError, match=message):
        netavail.evaluate(Scenario(chain("A-B", "B-C"), routing="tunnels", tunnels=rows))
