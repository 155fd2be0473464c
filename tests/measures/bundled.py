"""Small random networks with sites, bundles, quorums, circuit ids and classes."""

import random
from itertools import count

from netavail import Group, Link, Network, Node, Scenario, Traffic
from netavail.model.classes import Demand, TrafficClass


def random_backbone(seed, most_failing=None):
    """Nodes 0 and 1 are the site West, and 2 and 3 are East. Members may fail alone, or by duct."""
    rng = random.Random(seed)
    while True:
        case = _draw(rng)
        if most_failing is None or len(case.chances.failing) <= most_failing:
            return case


def _draw(rng):
    size, ids, links = rng.randint(4, 5), count(), []
    pairs = [(node, rng.randrange(node)) for node in range(1, size)]
    pairs += [rng.sample(range(size), 2) for _ in range(rng.randint(0, 2))]

    def ducts(chance):
        return tuple(name for name in ("north", "south") if rng.random() < chance)

    for number, pair in enumerate(pairs):
        members = rng.choice([1, 1, 2, 3, 4])
        least, shared = rng.randint(1, members), ducts(0.2)
        own, apart = rng.choice([[None], [None, 0.8], [0.7, 1]]), rng.choice([0, 0, 0.3])
        links += [
            Link(
                *rng.sample(pair, 2),
                name=f"CID-{next(ids)}",
                bundle=f"ae{number}",
                min_links=least,
                capacity=rng.choice([6, 10]),
                reliability=rng.choice(own),
                groups=tuple(sorted({*shared, *ducts(apart)})),
            )
            for _ in range(members)
        ]
    sites = ["West", "West", "East", "East", None]
    nodes = [
        Node(node, site=sites[node], reliability=rng.choice([1, 1, 0.9]), groups=ducts(0.05))
        for node in range(size)
    ]
    demands = [Demand("West", "East", 2, class_="gold"), Demand("East", "0", 1, class_="rest")]
    demands += [Demand("1", str(size - 1), 2, class_="rest")] * rng.randint(0, 1)
    classes = [TrafficClass("gold", priority=1), TrafficClass("rest", priority=2)]
    groups = [Group("north", reliability=0.9), Group("south", reliability=0.75)]
    return Scenario(
        Network(links, node_data=nodes, groups=groups),
        traffic=Traffic.from_demands(demands, classes=classes),
        connect=rng.choice(["all", "demands", "demands"]),
    )
