"""Networks and shortcuts that many tests share."""

import random
from pathlib import Path

import pytest

from netavail import Group, Link, Network, Node, Scenario, read_network

ROOT = Path(__file__).parents[1]
DATA = ROOT / "scenarios" / "data"


def scenario(source, **options):
    return Scenario(read_network(source), **options)


def chain(*pairs, **values):
    """A network from links written as "A-B", all with the same values."""
    return Network([Link(*pair.split("-"), **values) for pair in pairs])


def covers(estimate, truth, widths=2.0):
    """Within the interval, stretched so that a seeded test does not hang on luck."""
    below, above = estimate.value - estimate.low, estimate.high - estimate.value
    slack = 1e-9 * abs(truth)
    return (
        estimate.value - widths * below - slack <= truth <= estimate.value + widths * above + slack
    )


def figures(result):
    """A result's JSON, without what says how it was run."""
    plain = result.to_dict()
    return {key: value for key, value in plain.items() if key not in ("engine", "assumptions")}


def nearly(plain):
    """Nested JSON that compares equal where its floats differ by rounding alone."""
    if isinstance(plain, dict):
        return {key: nearly(value) for key, value in plain.items()}
    if isinstance(plain, list):
        return [nearly(value) for value in plain]
    return pytest.approx(plain, rel=1e-9) if isinstance(plain, float) else plain


def random_scenario(seed, most_nodes=6, most_extra=4, least_nodes=2, **options):
    """A connected multigraph with tied weights, uneven directions, groups and sparse traffic."""
    rng = random.Random(seed)
    size = rng.randint(least_nodes, most_nodes)
    pairs = [(node, rng.randrange(node)) for node in range(1, size)]
    pairs += [rng.sample(range(size), 2) for _ in range(rng.randint(0, most_extra))]
    rng.shuffle(pairs)
    weights = rng.choice([[1], [1, 2], [0.1, 0.2, 0.3]])
    duplex = rng.random() < 0.5
    links = [
        Link(
            *pair,
            weight=rng.choice(weights),
            reverse_weight=rng.choice([None, None, rng.choice(weights)]),
            length_km=rng.choice([100, 900]),
            reliability=rng.choice([0.5, 0.8, 0.9, 1]),
            groups=("duct",) * (rng.random() < 0.25),
        )
        for pair in pairs
    ]
    nodes = [
        Node(node, reliability=rng.choice([1, 1, 1, 0.9]), groups=("duct",) * (rng.random() < 0.1))
        for node in rng.sample(range(size), size)
    ]
    traffic = {
        (s, t): rng.choice([0, 0, 1, 2.5]) for s in range(size) for t in range(size) if s != t
    }
    traffic[0, 1] = 2
    return Scenario(
        Network(links, node_data=nodes, groups=[Group("duct", reliability=0.9)]),
        **{
            "traffic": traffic,
            "routing": rng.choice(["single", "ecmp"]),
            "duplex": duplex,
            "connect": rng.choice(["all", "demands"]),
            "propagation": rng.random() < 0.3,
        }
        | options,
    )
