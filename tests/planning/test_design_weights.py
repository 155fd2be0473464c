"""The search for weights, and the bound on it."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import netavail
from netavail import Link, Network, Scenario, design
from netavail.planning.design.capacity import Target
from netavail.planning.design.hops import fixed_scenario
from netavail.planning.design.offers import market_of
from netavail.planning.design.plans import Blueprint, Plan
from netavail.planning.design.weights import Freedom, WeightSearch
from tests.cases import ROOT
from tests.planning.backbones import random_backbone
from tests.planning.designs import random_case

QUICK = {"effort": 0.1, "seed": 1}


def polska():
    network = netavail.read_network("sndlib/polska")
    return Scenario(network, routing="ecmp", duplex=True, capacity=1000)


def detour(**options):
    """All of 15 takes A-B, unless half goes round by C, which is slower."""
    links = [Link(*pair, capacity=10, latency=0.004) for pair in ("AB", "AC", "CB")]
    return Scenario(Network(links), traffic={("A", "B"): 15}, routing="ecmp", **options)


def wide():
    """More targets than one block of the kernel holds, and weights that are not whole."""
    rng, grid = random.Random(1), netavail.read_network("cycle:36")
    links = [*grid.links, *(Link(str(n), str((n + 7) % 36)) for n in range(0, 36, 3))]
    links = [replace(k, weight=rng.choice([0.5, 1, 1.5]), latency=0.001) for k in links]
    return Scenario(Network(links), routing="ecmp", capacity=200, max_latency="8ms")


@pytest.mark.parametrize("case", range(5))
def test_the_kernel_judges_weights_as_failures_does(case):
    scenario = wide() if case == 4 else random_backbone(case, routing=["single", "ecmp"][case % 2])
    scenario = scenario.replace(duplex=case < 3)
    fixed, rng = fixed_scenario(scenario), np.random.default_rng(case)
    market = market_of(scenario, fixed, (), None, fresh=False, any_size=False, with_repair=False)
    blueprint = Blueprint(fixed, market)
    target = Target(0.9, ("link", "bundle", "node", "group"), 1)
    search = WeightSearch(blueprint, target, (), Freedom(None, True, 1))

    def late(scenario):
        demands = netavail.evaluate(scenario).demands
        return {
            (d.source, d.target, d.class_)
            for d in demands
            if d.latency > (d.max_latency or np.inf) * (1 + 1e-9)
        }

    for _ in range(8):
        is_changed = rng.random(blueprint.weights.shape) < 2 / len(market.hops)
        weights = np.where(is_changed, rng.integers(1, 5, is_changed.shape), blueprint.weights)
        changed = blueprint.build(Plan(np.empty(0), weights)).scenario
        peak = netavail.failures(changed, workers=1).max_utilisation
        assert search.figure(weights) == pytest.approx(
            np.inf if late(changed) - late(fixed) else peak
        )


@pytest.mark.parametrize("seed", range(3))
def test_one_change_is_the_best_of_all(seed):
    hops, scenario = random_case(seed)

    def peak(number, weight):
        changed = [[replace(k, weight=weight) for k in hops[number]], *hops[number + 1 :]]
        found = netavail.failures(scenario(hops[:number] + changed), kinds="groups", workers=1)
        return found.max_utilisation

    found = design(scenario(hops), change="weights", count=1, kinds="groups", **QUICK)
    assert found.after.max_utilisation == pytest.approx(
        min(peak(*each) for each in product(range(5), range(1, 8)))
    )
    assert len(found.weight_changes) <= 1


@pytest.mark.parametrize(("depth", "optimal"), [(0, 0.9945), (1, 1.4785)])
def test_polska_comes_near_its_known_bound(depth, optimal):
    found = design(
        polska(), change="weights", by_direction=True, kinds="links", depth=depth, seed=1
    )
    assert found.bound == pytest.approx(optimal, rel=1e-7)
    assert 0 <= found.gap < (0.1 if depth else 0.04) and found.objective == "max_utilisation"
    assert found.gap == pytest.approx(found.after.max_utilisation / optimal - 1, abs=1e-6)


@pytest.mark.parametrize("by_direction", [False, True])
def test_every_change_gains_something(by_direction):
    options = {"change": "weights", "by_direction": by_direction, "depth": 0, **QUICK}
    found = design(polska(), **options)
    links = list(found.improved.network.links)
    assert by_direction or all(link.reverse_weight is None for link in links)
    assert len(design(polska(), count=2, **options).weight_changes) == 2 < len(found.weight_changes)
    for change in found.weight_changes:
        ends = {change.source, change.target}
        ((place, link),) = [
            each for each in enumerate(links) if {each[1].source, each[1].target} == ends
        ]
        ways = [link.weight, link.reverse_weight or link.weight]
        assert ways[link.source != change.source] == change.new == int(change.new)
        ways[link.source != change.source] = change.old
        undone = replace(link, weight=ways[0], reverse_weight=ways[1] if by_direction else None)
        network = replace(
            found.improved.network, links=(*links[:place], undone, *links[place + 1 :])
        )
        worse = netavail.failures(found.improved.replace(network=network), depth=0)
        assert worse.max_utilisation > found.after.max_utilisation


def test_no_demand_becomes_late_with_all_up():
    options = {"change": "weights", "depth": 0, **QUICK}
    assert design(detour(max_latency="8ms"), **options).after.max_utilisation == 0.75
    held = design(detour(max_latency="7ms"), **options)
    assert (held.weight_changes, held.is_met, held.bound) == ((), False, pytest.approx(0.75))


def test_new_lateness_under_failures_is_reported():
    """With A-B down, C is too small to carry it all, and the way by D is too slow."""
    links = [Link("A", "B", capacity=20, latency=0.001)]
    links += [Link(*pair, capacity=10, latency=0.002) for pair in ("AC", "CB")]
    links += [Link(*pair, capacity=20, latency=0.009, weight=3) for pair in ("AD", "DB")]
    scenario = Scenario(Network(links), traffic={("A", "B"): 15}, max_latency="5ms")
    found = design(scenario, change="weights", kinds="links", **QUICK)
    assert (found.before.late_demands, found.after.max_utilisation) == (0, 0.75)
    assert [(d.worst_failure, d.worst_latency) for d in found.newly_late] == [("A-B", 0.018)]
    assert any("late in some failures" in warning for warning in found.warnings)


def test_three_weights_save_on_the_backbone():
    network = netavail.read_network(ROOT / "scenarios/data/backbone.xlsx")
    scenario = Scenario(network, traffic_scale=1.3)
    found = design(scenario, change="capacity,weights", count=3, effort=0.3, seed=1)
    assert found.total_cost <= 15_340 and len(found.weight_changes) == 3
    assert [each.saved for each in found.savings] == [None, 19_940 - found.total_cost]
    assert netavail.failures(found.improved).max_utilisation <= 0.9
    assert netavail.evaluate(found.improved).late_demands == 0


class Travelling(ThreadPoolExecutor):
    """Sends its work through a pickle, as a cluster does."""

    def submit(self, *call):
        return super().submit(*pickle.loads(pickle.dumps(call)))


def test_workers_and_checkpoints_change_nothing(folder):
    options = {"change": "weights", "depth": 0, **QUICK}
    whole = design(polska(), workers=1, **options)
    assert design(polska(), workers=3, **options) == whole
    with Travelling(2) as elsewhere:
        assert design(polska(), scheduler=elsewhere, **options) == whole

    def interrupt(label, done, total):
        if label == "weights" and done == 2:
            raise KeyboardInterrupt

    cut = design(polska(), progress=interrupt, checkpoint="c.json", **options)
    assert cut.interrupted and cut.bound is None
    assert netavail.failures(cut.improved, depth=0).max_utilisation == cut.after.max_utilisation
    assert whole.after.max_utilisation <= cut.after.max_utilisation < cut.before.max_utilisation
    assert design(polska(), checkpoint="c.json", **options) == whole
