"""Each demand's availability, with classes, drops, latency and rerouting."""

import math
import random
from collections import defaultdict
from itertools import combinations

import pytest

from netavail import Demand, InputError, Scenario, availability, load_result, read_network
from netavail.service.judge import Judge
from tests.cases import DATA, chain, covers, figures, nearly, scenario
from tests.service import twin
from tests.service.backbones import CLASSES, random_backbone

FIXED = {"failure_law": "fixed", "repair_law": "fixed"}
METHODS = {
    "exact": {"method": "exact"},
    "bounded": {"method": "bounded", "states": 2, "trials": 4000, "seed": 1},
    "compiled": {"engine": "compiled", "trials": 2000, "seed": 1},
    "simpy": {"engine": "simpy", "trials": 60, "seed": 1},
}


def triangle(**options):
    network = chain("A-B", "B-C", "A-C", capacity=10, latency="5ms")
    given = {"traffic": {("A", "B"): 1}, "mttf": 1000, "mttr": 10, "preset": "backbone"}
    return Scenario(network, **given | options)


@pytest.mark.parametrize("method", METHODS)
def test_a_triangle_with_a_time_to_reroute(method):
    result = availability(triangle(reroute_time="2s"), **METHODS[method])
    (demand,) = result.demands
    known = {"no_path": 201 / 101**3, "rerouting": (100 / 101) ** 3 * 2 / 3600 / 1000}
    for estimate, truth in (
        *((demand.causes[cause], share) for cause, share in known.items()),
        (demand.unavailability, sum(known.values())),
        (result.service_unavailability, sum(known.values())),
        (result.unavailability, known["no_path"]),
    ):
        assert covers(estimate, truth)
    assert result.score() == ("service_unavailability", result.service_unavailability, False)


@pytest.mark.parametrize("method", METHODS)
def test_a_demand_is_late_while_the_verdict_is_ok(method):
    result = availability(triangle(max_latency="8ms"), demand="A,B", **METHODS[method])
    (demand,) = result.demands
    p, q = 100 / 101, 1 / 101
    assert covers(demand.causes["late"], q * p * p)
    assert (demand.latency, demand.meets_sla) == (0.005, False)
    assert demand.failures[0].name == "A-B"
    assert sum(each.unavailability.value for each in demand.failures) == pytest.approx(
        demand.unavailability.value
    )
    assert result.summary().startswith("No: traffic from A to B misses 99.99% within 8 ms")


def random_case(seed, nodes=6, pairs=8):
    """A backbone in which four components fail, with their names and mean times up."""
    case, demands = random_backbone(seed, nodes, pairs, mttf="inf", reroute_time="1min")
    rng, components = random.Random(seed), case.components
    links = rng.sample([*components.span["link"], *components.span["bundle"]], 2)
    node = rng.choice(components.span["node"])
    mttf = {components.names[c]: rng.choice([40, 90]) for c in links}
    case = case.replace(
        mttf={"*": "inf", **mttf}, node_mttf={components.names[node]: 70}, group_mttf=110
    )
    return case, demands, mttf | {components.names[node]: 70, "group duct": 110}


def by_the_twin(case, demands, mttf, mttr=12):
    """Each demand's share of time by cause, and the amounts that it is short of and drops."""
    states = [frozenset(down) for k in range(len(mttf) + 1) for down in combinations(mttf, k)]
    served = {state: twin.serve(case, demands, CLASSES, state).demands for state in states}
    found = defaultdict(lambda: defaultdict(float))
    for state in states:
        chance = math.prod((mttr if c in state else up) / (up + mttr) for c, up in mttf.items())
        for demand in demands:
            key = (demand.source, demand.target, demand.class_)
            own, sums = served[state][key], found[key]
            sums[own.cause] += chance
            sums["short"] += chance * (demand.traffic - own.delivered)
            sums["dropped"] += (
                chance * (demand.traffic - own.delivered) * bool(own.latency is not None)
            )
            for name in set(mttf) - state:
                after = served[state | {name}][key]
                is_moved = own.links & twin.down_of(case.network, state | {name})[0]
                if is_moved and own.cause == after.cause == "available":
                    sums["rerouting"] += chance / mttf[name] / 60
    return found


@pytest.mark.parametrize(("seed", "nodes", "pairs"), [*((s, 6, 8) for s in range(8)), (8, 36, 36)])
def test_exact_and_bounded_match_the_twin(seed, nodes, pairs):
    case, demands, mttf = random_case(seed, nodes, pairs)
    truth = by_the_twin(case, demands, mttf)
    total = sum(demand.traffic for demand in demands)
    for method in ("exact", "bounded"):
        result = availability(case, method=method)
        assert len(result.demands) == len(demands)
        for demand in result.demands:
            own = truth[demand.source, demand.target, demand.class_]
            shares = {cause: share.value for cause, share in demand.causes.items()}
            assert shares == pytest.approx({cause: own[cause] for cause in shares}, abs=1e-12)
            assert demand.unavailability.value == pytest.approx(
                1 - own["available"] + own["rerouting"], abs=1e-12
            )
        weighted = sum(each.traffic * each.unavailability.value for each in result.demands)
        assert result.service_unavailability.value == pytest.approx(weighted / total)
        dropped = sum(own["dropped"] for own in truth.values())
        assert result.dropped_traffic.value == pytest.approx(dropped / total, abs=1e-9)
        for each in result.classes:
            short = sum(own["short"] for key, own in truth.items() if key[2] == each.name)
            assert each.delivered.value == pytest.approx(1 - short / each.traffic)
            assert each.worst_demand == next(d for d in result.demands if d.class_ == each.name)


@pytest.mark.parametrize("seed", range(3))
def test_samples_agree_with_the_exact_figures_and_the_engines_with_each_other(seed):
    case, demands, _ = random_case(seed)
    pick = (demands[0].source, demands[0].target)
    exact = availability(case, method="exact", demand=pick)
    for options in (METHODS["bounded"], {"engine": "compiled", "trials": 100, "seed": 1}):
        sampled = availability(case, demand=pick, **options)
        for name in ("service_unavailability", "dropped_traffic"):
            assert covers(getattr(sampled, name), getattr(exact, name).value)
        for ours, true in zip(sampled.demands, exact.demands, strict=True):
            assert all(covers(ours.causes[name], e.value) for name, e in true.causes.items())
            assert covers(ours.bandwidth[0].traffic, true.bandwidth[0].traffic.value)
    simpy, compiled = (
        figures(availability(case, engine=engine, trials=3, horizon=900, seed=1))
        for engine in ("simpy", "compiled")
    )
    assert simpy == nearly(compiled)


def test_plain_demands_drop_traffic_where_a_state_is_both_cut_and_full():
    network = chain("A-B", "A-B", "B-C", capacity=10)
    traffic = {("A", "B"): 12, ("C", "B"): 4}
    case = Scenario(network, traffic=traffic, routing="ecmp", mttf=["inf", 9, 4], mttr=1)
    result = availability(case, method="exact")
    assert result.dropped_traffic.value == pytest.approx(0.1 * 2 / 16)
    assert result.service_unavailability.value == pytest.approx((0.1 * 12 + 0.2 * 4) / 16)
    assert [d.causes["congested"].value for d in result.demands] == pytest.approx([0, 0.1])
    assert result.score().name == "unavailability"


def test_the_bandwidth_that_each_class_gets(tmp_path):
    traffic = [Demand("A", "B", 8, class_=name) for name in ("gold", "bulk")]
    classes = {"gold": {"priority": 1, "sla": "99.99%"}, "bulk": {"priority": 2, "sla": "99.9%"}}
    network = chain("A-B", "A-B", capacity=10)
    case = Scenario(network, traffic=traffic, classes=classes, preset="backbone", mttf=3999, mttr=1)
    result = availability(case, method="exact", demand="A,B")
    assert [[got.traffic.value for got in each.bandwidth] for each in result.demands] == [
        [8, 8],
        [8, 2],
    ]
    assert [each.meets_sla for each in result.demands] == [True, True]
    assert availability(case, method="exact", sla="99.99%").demands_below_sla == 1
    result.save(tmp_path / "result.json")
    assert load_result(tmp_path / "result.json") == result
    assert result.to_dict()["demands"][0]["class"] == "gold"


@pytest.mark.parametrize("method", METHODS)
def test_what_is_taken_out_may_leave_the_network_out_of_service(method):
    case = triangle(traffic={("A", "B"): 1, ("A", "C"): 3})
    result = availability(case, fail="C", **METHODS[method])
    assert covers(result.unavailability, 1)
    assert covers(result.service_unavailability, 3 / 4 + 1 / 404)
    assert result.mean_time_to_failure is None
    assert "with C down" in result.warnings[0]


def test_a_backbone_may_be_overloaded_with_all_up():
    result = availability(triangle(traffic={("A", "B"): 20, ("B", "C"): 1}, mttf="inf"))
    assert result.dropped_traffic.value == pytest.approx(10 / 21)
    with pytest.raises(InputError, match="overloaded"):
        availability(triangle(traffic={("A", "B"): 20}, preset="classic"))


@pytest.mark.parametrize("method", METHODS)
def test_routing_with_no_paths_has_drops_and_no_demands(method):
    case = triangle(traffic={("A", "B"): 15}, routing="optimal", reroute_time="1s")
    result = availability(case, **METHODS[method])
    p, q = 100 / 101, 1 / 101
    assert covers(result.dropped_traffic, (q * p * p + p * (1 - p * p)) / 3)
    assert "no unique paths" in result.missing["service_unavailability"]
    assert (result.demands, result.score().name) == (None, "unavailability")
    with pytest.raises(InputError, match="no unique paths"):
        availability(case, demand="A,B")


def test_drops_that_do_not_settle_are_warned_of(monkeypatch):
    def deliver(judge, states, deliver=Judge.deliver):
        outcomes, deliveries = deliver(judge, states)
        deliveries.is_settled[:] = False
        return outcomes, deliveries

    monkeypatch.setattr(Judge, "deliver", deliver)
    result = availability(triangle(max_latency="8ms"), method="exact")
    assert any("did not settle" in warning for warning in result.warnings)


@pytest.mark.parametrize("interval", ["1y", "1mo"])
def test_lost_traffic_is_a_share_of_all_that_a_series_offers(interval):
    series = [{(0, 1): 100, (0, 2): 1}, {(0, 1): 1, (0, 2): 1}]
    options = {"traffic_series": series, "traffic_interval": interval, "t_max": "inf"}
    case = scenario("path:3", mttf=["inf", 500], mttr=10, **options)
    lost = availability(case, trials=100, seed=1).lost_traffic
    assert covers(lost, 3.807e-4, 1)
    assert lost.value == pytest.approx(3.807e-4, rel=0.05)


@pytest.mark.parametrize("connect", ["all", "demands"])
def test_a_demand_that_is_cut_off_is_down_even_while_it_sends_nothing(connect):
    series = [{(0, 1): 1}, {(0, 1): 1, (0, 2): 1}]
    options = {"traffic_series": series, "traffic_interval": 10, "connect": connect}
    case = scenario("path:3", mttf=["inf", 5], mttr=5, t_max="inf", **options, **FIXED)
    result = availability(case, horizon=20)
    assert [(d.target, d.unavailability.value) for d in result.demands] == [("2", 0.5), ("1", 0)]
    assert result.lost_traffic.value == pytest.approx(5 / 30)


def test_traffic_that_a_process_sets_is_what_drops_are_a_share_of():
    def surge(simulation):
        yield simulation.env.timeout(5)
        simulation.scale_traffic(15)

    result = availability(triangle(mttf="inf"), horizon=10, trials=1, processes=[surge])
    assert result.dropped_traffic.value == pytest.approx(5 / 16)


def test_the_backbone():
    case = Scenario(read_network(DATA / "backbone.xlsx"))
    result = availability(case, method="bounded", seed=1)
    assert 2.084e-4 <= result.service_unavailability.value <= 2.088e-4
    assert [(c.name, c.demands_below_sla) for c in result.classes] == [
        ("Gold", 6),
        ("Best effort", 26),
    ]
    picked = availability(case, method="bounded", states=3000, seed=1, demand="MAD,BER")
    gold, rest = picked.demands
    assert (gold.meets_sla, rest.meets_sla) == (False, True)
    assert gold.latency == pytest.approx(13.52e-3, abs=5e-6)
    assert gold.unavailability.value == pytest.approx(1.79e-4, abs=1e-6)
    assert rest.unavailability.value == pytest.approx(9.4e-5, abs=1e-6)
    assert picked.summary().startswith("No: Gold from MAD to BER misses 99.99% within 16 ms")
