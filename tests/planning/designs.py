"""Small random networks to design, and a brute-force search that shares no code with `design`."""

import random
from dataclasses import replace
from itertools import product

from netavail import Demand, Group, Link, Network, Node, Scenario

CLASSES = {"gold": {"priority": 1, "sla": "99.9%"}, "bulk": {"priority": 2, "sla": "99%"}}


def random_hops(rng, **values):
    """A ring of four with a chord: lists of members, some of them unlike or with a quorum."""
    hops = []
    for pair in ("AB", "BC", "CD", "DA", "AC"):
        members = rng.choice([1, 1, 2])
        link = Link(
            *pair,
            capacity=rng.choice([10, 20]) / members,
            weight=rng.choice([1, 1, 2]),
            price=rng.choice([3, 4, 5]),
            bundle="ae" if members > 1 else None,
            min_links=rng.choice([None, 2]) if members > 1 else None,
            groups=["duct"] * (rng.random() < 0.3),
            **values,
        )
        hops.append([link, replace(link, source=pair[1], target=pair[0])][:members])
    return hops


def random_case(seed, *, sites=True, **values):
    """Its hops, and a function from such hops to a scenario."""
    rng = random.Random(seed)
    hops = random_hops(rng, **values)
    has_sites = sites and rng.random() < 0.3
    ends = "SCD" if has_sites else "ABCD"
    pairs = rng.sample([(s, t) for s in ends for t in ends if s != t], 4)
    traffic = [Demand(*pair, rng.randint(2, 7), class_=rng.choice([*CLASSES])) for pair in pairs]
    nodes = [Node(name, site="S" if has_sites and name in "AB" else None) for name in "ABCD"]
    options = {"routing": rng.choice(["single", "ecmp"]), "duplex": rng.random() < 0.6}

    def scenario(hops, **more):
        links = [link for hop in hops for link in hop]
        groups = [Group("duct", mttf=20_000)]
        network = Network(links, node_data=nodes, groups=groups, name=f"case {seed}")
        whole = {"traffic": traffic, "classes": CLASSES, "preset": "backbone", **options, **more}
        return Scenario(network, **whole)

    return hops, scenario


def grown(hops, offers, counts):
    """With so many of each offer, which is a hop's number and a member."""
    hops = [list(hop) for hop in hops]
    for (number, member), count in zip(offers, counts, strict=True):
        hops[number] += [member] * count
    return [[replace(k, bundle="ae") for k in hop] if len(hop) > 1 else hop for hop in hops]


def cheapest_by_force(hops, offers, works, up_to):
    """The least cost of any purchase that works, of all that cost `up_to` or less; or None."""
    prices = [member.price for _, member in offers]
    every = product(*(range(int(up_to // price) + 1) for price in prices))
    costed = ((sum(p * c for p, c in zip(prices, each, strict=True)), each) for each in every)
    for cost, counts in sorted(entry for entry in costed if entry[0] <= up_to):
        if works(grown(hops, offers, counts)):
            return cost
    return None
