"""Slow, obvious twins of the static methods, and random networks to try them on."""

import math
from itertools import product

import networkx as nx
from hypothesis import settings
from hypothesis import strategies as st

from netavail.formats.read import read_network
from netavail.model.elements import Group, Link, Node
from netavail.model.network import Network
from netavail.model.scenario import Scenario

CHANCES = st.sampled_from([0.9, 0.5, 0.75, 0.1, 0.999999, 1e-6, 1.0, 0.0])


def quick(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def named(name, reliability=None, **options):
    return Scenario(read_network(name), reliability=reliability, **options)


def from_links(rows, **options):
    """A scenario from (source, target, reliability) rows."""
    return Scenario(Network([Link(a, b, reliability=p) for a, b, p in rows]), **options)


def ring(*chords):
    return from_links([(i, i % 20 + 1, 0.95) for i in range(1, 21)] + list(chords))


def eight_nodes(node_reliability=None):
    pairs = ["01", "02", "04", "06", "12", "15", "23", "24"]
    pairs += ["35", "36", "45", "47", "56", "57", "67"]
    return from_links([(a, b, 1) for a, b in pairs], node_reliability=node_reliability)


def detour():
    rows = [("s", "t", 10, 1), ("s", "x", 1, 1), ("x", "t", 100, 1)]
    rows += [("s", "y", 100, 2), ("y", "t", 100, 2)]
    links = [Link(a, b, reliability=0.9, capacity=c, weight=w) for a, b, c, w in rows]
    return Scenario(Network(links), traffic={("s", "t"): 5})


@st.composite
def cases(draw, nodes=5, links=6, groups=2):
    """A multigraph whose links, nodes and groups may fail, and what to ask of it."""
    size = draw(st.integers(1, nodes))
    risks = [Group(f"g{i}", reliability=draw(CHANCES)) for i in range(draw(st.integers(0, groups)))]

    def failing(chances):
        names = [risk.name for risk in risks if draw(st.integers(0, 4)) == 4]
        return {"reliability": draw(chances), "groups": names}

    node = st.integers(0, size - 1)
    pairs = [(i, draw(st.integers(0, i - 1))) for i in range(1, size) if draw(st.integers(0, 19))]
    pairs += [(draw(node), draw(node)) for _ in range(draw(st.integers(0, links - len(pairs))))]
    network = Network(
        [Link(a, b, **failing(CHANCES)) for a, b in pairs],
        node_data=[Node(i, **failing(st.just(1.0) | CHANCES)) for i in range(size)],
        groups=risks,
    )
    choices = [st.just({}), st.just({"criterion": "survivors"})]
    if size > 1:
        terminals = st.lists(node, min_size=2, max_size=4, unique=True)
        choices.append(st.fixed_dictionaries({"terminals": terminals}))
    return Scenario(network), draw(st.one_of(choices))


def naive_holds(scenario, down, terminals=None, criterion="connected"):
    network = scenario.network
    records = (*network.links, *network.node_data, *network.groups)
    first_group = len(records) - len(network.groups)
    failed = {records[i].name for i in range(first_group, len(records)) if down[i]}
    graph = nx.Graph()
    for record, is_down in reversed(list(zip(records[:first_group], down, strict=False))):
        if is_down or failed.intersection(record.groups):
            continue
        if isinstance(record, Node):
            graph.add_node(record.name)
        elif record.source in graph and record.target in graph:
            graph.add_edge(record.source, record.target)
    needed = set(graph) if criterion == "survivors" else set(map(str, terminals or network.nodes))
    return any(needed <= part for part in nx.connected_components(graph))


def naive_reliability(scenario, **keywords):
    """Reliability and unreliability."""
    sides = zip(scenario.chances.up, scenario.chances.down, strict=True)
    options = [[(bit, p) for bit, p in enumerate(side) if p] for side in sides]
    totals = {True: 0.0, False: 0.0}
    for state in product(*options):
        down, chances = zip(*state, strict=True)
        totals[naive_holds(scenario, down, **keywords)] += math.prod(chances)
    return totals[True], totals[False]


def figures(result):
    return result.reliability.value, result.unreliability.value


def covers(estimate, value):
    return estimate.low <= value <= estimate.high


def is_near(estimate, value):
    """Within twice the 95% interval: a fair test for a single seeded run."""
    slack = (estimate.high - estimate.low) / 2 + 1e-9 * value
    return estimate.low - slack <= value <= estimate.high + slack
