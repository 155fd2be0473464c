import csv
import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netavail.formats import values
from netavail.formats.read import read_network
from netavail.formats.write import network_files
from netavail.model.elements import Group, Link, Node
from netavail.model.errors import InputError
from netavail.model.network import Network
from netavail.model.traffic import Traffic
from tests.formats import documents
from tests.formats.helpers import essence, full_network, save

EXTENSIONS = ("csv", "tsv", "graphml", "json")
SAMPLES = sorted((Path(__file__).parent / "samples").iterdir())


def written(network, path, format=None):
    for target, data in network_files(network, path, format).items():
        target.write_bytes(data)
    return path


def assert_round_trips(network, folder):
    for extension in EXTENSIONS:
        back = read_network(written(network, folder / f"out.{extension}"))
        assert essence(back) == essence(network), extension


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_files_from_every_release_still_open(path):
    assert essence(read_network(path)) == essence(full_network())


def test_a_network_with_everything(tmp_path):
    assert_round_trips(full_network(), tmp_path)


@pytest.mark.parametrize("form", documents.NETWORKS)
def test_every_format_converts_without_loss(tmp_path, form):
    assert_round_trips(read_network(save(tmp_path, documents.NETWORKS[form])), tmp_path)


def test_a_plain_network_is_a_plain_table(tmp_path):
    path = written(read_network("cycle:3"), tmp_path / "out.csv")
    assert path.read_text() == "source,target\n0,1\n0,2\n1,2\n"
    network = Network((Link("a", "b", capacity=10, reliability=0.9),), capacity_unit="Gbps")
    text = written(network, path).read_text()
    assert text == "source,target,reliability,capacity (Gbps)\na,b,0.9,10\n"


def test_no_name_is_a_formula_in_a_spreadsheet(tmp_path):
    links = tuple(Link(name, "b", groups=(name,)) for name in ("=1+1", "+1", "-x", "@a"))
    with written(Network(links), tmp_path / "out.csv").open() as file:
        assert not [cell for row in csv.reader(file) for cell in row if cell[0] in "=+-@"]


def test_networkx_opens_what_is_written(tmp_path):
    network = full_network()
    data = json.loads(written(network, tmp_path / "out", "json").read_bytes())
    graphml = nx.read_graphml(written(network, tmp_path / "out.graphml"))
    for graph in (nx.node_link_graph(data, edges="edges"), graphml):
        assert (tuple(graph), graph.number_of_edges()) == (network.nodes, 4)
        assert graph.graph["netavail_format"] == 1


def test_what_cannot_be_written_is_refused():
    with pytest.raises(InputError, match=r"the extension is '\.gml'"):
        network_files(full_network(), "out.gml")
    with pytest.raises(InputError, match="would be read back as 'a'"):
        network_files(Network((Link("a ", "b"),)), "out.csv")


TRICKY = ["source", "target", "name", "0", "1", "2", "NA", "-", "---", "'=1", "#", "# a", "[nodes]"]
TRICKY += ['="a"', "a;b", '["a"]', "1,000", "graph [", "{}", "<a>", "a  b", "total", "sep=;", "'"]
names = st.sampled_from(TRICKY) | st.text(max_size=4).map(values.tidy).filter(values.is_name)
amounts = st.sampled_from([1.0, 1.234, 1e22]) | st.floats(1e-9, 1e15)


def some(**options):
    return st.fixed_dictionaries({}, optional=options)


@st.composite
def networks(draw):
    nodes = draw(st.lists(names, min_size=2, max_size=4, unique=True))
    failing = {"reliability": st.floats(0, 1), "mttf": amounts}
    member = {**failing, "groups": st.lists(names, max_size=2).map(tuple)}
    carrying = dict.fromkeys(("capacity", "reverse_capacity", "weight", "length_km"), amounts)
    ends = st.permutations(nodes).map(lambda order: order[:2])
    links = [Link(*e, **draw(some(**member, **carrying))) for e in draw(st.lists(ends, max_size=4))]
    network = Network(tuple(links), () if links and draw(st.booleans()) else tuple(nodes))
    demand = st.tuples(*[st.sampled_from(network.nodes)] * 2, amounts | st.just(0))
    node_data = [
        Node(name, **draw(some(**member, position=st.tuples(amounts, amounts))))
        for name in network.nodes
    ]
    changes = some(
        node_data=st.just(tuple(node_data)),
        groups=st.builds(lambda name, given: (Group(name, **given),), names, some(**failing)),
        traffic=st.lists(demand, max_size=3).map(Traffic.from_demands),
        duplex=st.booleans(),
        geographic=st.booleans(),
        capacity_unit=st.sampled_from(["MBps", "Mbps", "pps"]),
    )
    return replace(network, **draw(changes))


@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(networks())
def test_any_network_round_trips(tmp_path_factory, network):
    assert_round_trips(network, tmp_path_factory.getbasetemp())
