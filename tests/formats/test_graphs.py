import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from netavail.formats.read import read_network
from netavail.model.elements import Link
from netavail.model.errors import InputError
from tests.formats import documents
from tests.formats.helpers import pairs, save, warned

WRITERS = {
    "edgelist": nx.write_edgelist,
    "tabs": lambda graph, path: nx.write_edgelist(graph, path, delimiter="\t"),
    "commas": lambda graph, path: nx.write_edgelist(graph, path, delimiter=","),
    "gml": nx.write_gml,
    "graphml": nx.write_graphml,
    "json": lambda graph, path: path.write_text(
        json.dumps(nx.node_link_data(graph, edges="edges"))
    ),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes_reads_as_the_graph_itself(tmp_path, writer, kind):
    graph = nx.MultiGraph()
    graph.add_edge("a#1", "é", rel=0.9, capacity=10)
    graph.add_edge("a#1", "é", rel=0.8, weight=2.5)
    graph.add_edge("é", "007", rel=1e-7)
    graph = kind(graph)
    WRITERS[writer](graph, tmp_path / "graph")
    network = read_network(tmp_path / "graph")
    assert network.links == read_network(graph).links
    assert [link.reliability for link in network.links] == [0.9, 0.8, 1e-7]
    assert network.duplex == graph.is_directed()


def test_a_graph_keeps_its_node_order_and_attributes():
    graph = nx.Graph()
    graph.add_node(10, pos=np.array([1.0, 2.0]), reliability=0.5)
    graph.add_node(2)
    graph.add_edge(10, 1, mtbf="30d", capacity=np.float32(0.1), srlg={"b", "a"}, delay=3)
    network = read_network(graph)
    assert network.nodes == ("10", "2", "1")
    assert (network.node_data[0].position, network.node_data[0].reliability) == ((1, 2), 0.5)
    assert network.links == (Link("10", "1", mttf=720, capacity=0.1, groups=("a", "b")),)
    assert "'delay'" in warned(network)
    assert read_network(network) is network


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ([(0, 1, {"reliability": float("nan")})], "edge 0-1: reliability is nan"),
        ([(0, 1, {"reliabilty": 0.9})], "Did you mean 'reliability'"),
        ([(1, "1", {})], "listed again"),
        ([(0, 1, {"rel": 0.9}), (1, 0, {"rel": 0.8})], "Both directions fail together"),
    ],
)
def test_a_bad_graph_is_refused(edges, message):
    with pytest.raises(InputError, match=message):
        read_network(nx.DiGraph(edges))


def test_directions_that_disagree_are_named():
    graph = nx.DiGraph([(0, 1, {"length": 10}), (1, 0, {"length": 20, "capacity": 5})])
    network = read_network(graph)
    assert network.links == (Link("0", "1", length_km=15, capacity=5),)
    assert "the mean is used" in warned(network)
    assert "one way only" in warned(network)


def test_edge_list_is_in_natural_order_and_takes_numpy_scalars(tmp_path):
    network = read_network(save(tmp_path, documents.EDGE_LIST))
    assert network.nodes == ("0", "1", "2", "10")
    assert network.links[0] == Link("0", "1", reliability=0.9, capacity=5)
    assert network.links[2].groups == ("a", "b")


def test_a_grid_has_the_same_names_in_every_form(tmp_path):
    graph = nx.grid_2d_graph(2, 3)
    for write in (WRITERS["edgelist"], WRITERS["json"], nx.write_adjlist):
        write(graph, tmp_path / "grid")
        assert pairs(read_network(tmp_path / "grid")) == pairs(read_network(graph))


def test_bare_and_weighted_edge_lists(tmp_path):
    assert pairs(read_network(save(tmp_path, "0 1\n1 2 # spare\n"))) == ["0-1", "1-2"]
    network = read_network(save(tmp_path, "0 1 5\n1 2 0.5\n2 0 4\n"))
    assert [link.weight for link in network.links] == [5, 0.5, 4]
    assert "routing weight" in warned(network)
    with pytest.raises(InputError, match="may be reliabilities or weights"):
        read_network(save(tmp_path, "0 1 0.9\n1 2 1\n"))


def test_adjacency_list_keeps_isolated_nodes(tmp_path):
    network = read_network(save(tmp_path, documents.ADJACENCY_LIST))
    assert (network.nodes, pairs(network)) == (("b", "a", "c", "lone"), ["b-a", "b-c", "a-c"])


def test_adjacency_list_that_names_each_link_twice(tmp_path):
    network = read_network(save(tmp_path, "a b c\nb a c\nc a b\n"), format="adjlist")
    assert pairs(network) == ["a-b", "a-c", "b-c"]


@pytest.mark.parametrize("text", ["New York Boston {}\n", "a b\nNew York Boston\n", "a b\nb c 1\n"])
def test_spaces_in_names_are_ambiguous(tmp_path, text):
    with pytest.raises(InputError, match=r"ambiguous\. Names with spaces"):
        read_network(save(tmp_path, text))


def test_attributes_are_never_run(tmp_path):
    witness = tmp_path / "witness"
    with pytest.raises(InputError, match="must be plain values"):
        read_network(save(tmp_path, f"a b {{'rel': open({str(witness)!r}, 'w')}}\n"))
    assert not witness.exists()


def test_d3_links_point_at_positions(tmp_path):
    text = '{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0}]}'
    assert pairs(read_network(save(tmp_path, text))) == ["y-x"]


def test_data_frames():
    frame = pd.DataFrame({"From": [1.0, 2.0], "To": [2, 10], "capacity": [1.234, None]})
    assert read_network(frame).links == (Link("1", "2", capacity=1.234), Link("2", "10"))
    with pytest.raises(InputError, match="needs the columns source and target; it has 0, 1"):
        read_network(pd.DataFrame([(0, 2), (1, 2), (2, 3)]))
    adjacency = nx.to_pandas_adjacency(nx.path_graph(3))
    assert pairs(read_network(adjacency)) == ["0-1", "1-2"]
    with pytest.raises(InputError, match=r"DataFrame, row 1: reliability is '1\.5'"):
        read_network(frame.assign(reliability=[0.9, 1.5]))
