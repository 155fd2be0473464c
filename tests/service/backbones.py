"""Random networks with every feature of a backbone."""

import random

from netavail import Demand, Group, Link, Network, Node, Scenario, TrafficClass

CLASSES = (
    TrafficClass("gold", priority=1, sla=0.999, max_latency=0.008),
    TrafficClass("silver", priority=2, sla=0.99),
    TrafficClass("bronze", priority=2),
)


def random_backbone(seed, nodes=6, pairs=8, **options):
    """A scenario, and its demands. Its classes are CLASSES."""
    rng = random.Random(seed)
    duplex = rng.random() < 0.6
    names = [f"r{number}" for number in range(nodes)]
    hops = [(names[node], rng.choice(names[:node])) for node in range(1, nodes)]
    hops += [tuple(rng.sample(names, 2)) for _ in range(nodes // 2 + 1)]
    links = []
    for number, (a, b) in enumerate(hops):
        size, weights = rng.choice([1, 1, 2, 3]), rng.choice([(1, 1), (1, 1), (2, 2), (1, 2)])
        least = rng.choice([None, None, min(size, 2)])
        for _ in range(size):
            way = rng.choice([1, -1])
            links.append(
                Link(
                    *(a, b)[::way],
                    name=f"c{len(links)}",
                    bundle=f"ae{number}" if size > 1 else None,
                    min_links=least,
                    weight=weights[::way][0],
                    reverse_weight=weights[::way][1],
                    capacity=rng.choice([4, 10, 25]),
                    reverse_capacity=rng.choice([None, None, 7]) if duplex else None,
                    latency=rng.choice([0.001, 0.002, 0.004]),
                    groups=("duct",) * (rng.random() < 0.15),
                )
            )
    rng.shuffle(links)
    sites = [f"S{number}" for number in range(nodes // 2)]
    node_data = [Node(name, site=rng.choice([*sites, None])) for name in names]
    ends = names + sorted({node.site for node in node_data} - {None})
    demands = {}
    for number in range(pairs):
        target = ends[number % len(ends)]
        source = rng.choice([end for end in ends if end != target])
        for name in rng.sample(["gold", "silver", "bronze", None], 2):
            limit = rng.choice([None, None, 0.004])
            amount = rng.choice([0.5, 1, 3, 5])
            demands[source, target, name] = Demand(
                source, target, amount, class_=name, max_latency=limit
            )
    network = Network(links, node_data=node_data, groups=[Group("duct")], classes=CLASSES)
    chosen = {
        "routing": rng.choice(["ecmp", "ecmp", "single"]),
        "duplex": duplex,
        "preset": "backbone",
    }
    return Scenario(network, traffic=list(demands.values()), **chosen | options), list(
        demands.values()
    )


def random_failures(scenario, seed, count):
    """Lists of components' names, of every kind."""
    rng = random.Random(seed)
    return [rng.sample(scenario.components.names, rng.randint(0, 3)) for _ in range(count)]
