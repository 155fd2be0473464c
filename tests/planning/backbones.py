"""Small random networks with all that a backbone has."""

import random

from netavail import Demand, Link, Network, Node, Scenario

CLASSES = {"gold": {"priority": 1, "sla": "99.9%", "max_latency": "9ms"}, "bulk": {"priority": 2}}


def random_backbone(seed, **options):
    """A ring of three or four sites, with circuit ids, uneven bundles and two classes."""
    rng = random.Random(seed)
    sites = ["A", "B", "C", "D"][: rng.randint(3, 4)]
    nodes = [Node(f"{site.lower()}1", site=site) for site in sites]
    pairs = [(a.name, b.name) for a, b in zip(nodes, [*nodes[1:], nodes[0]], strict=True)]
    nodes.append(Node("a2", site="A", mttf=3000, reliability=0.99))
    pairs += [("a1", "a2"), ("a2", "c1")]
    links = []
    for number, pair in enumerate(pairs):
        members = 2 if number < 2 else 1
        shared = {"weight": rng.choice([1, 2]), "length_km": rng.choice([300, 900])}
        links += [
            Link(
                *pair[:: rng.choice([1, -1])],
                name=f"CID-{len(links) + member}",
                bundle="ae1" if members > 1 else None,
                capacity=rng.choice([40, 60]) / members,
                mttf=2000 if member else None,
                **shared,
            )
            for member in range(members)
        ]
    traffic = [
        Demand(s, t, rng.choice([1, 2, 5]), class_=name)
        for s in sites
        for t in sites
        for name in CLASSES
        if s != t
    ]
    network = Network(links, node_data=nodes, name=f"backbone {seed}")
    return Scenario(network, **{"traffic": traffic, "classes": CLASSES} | options)
