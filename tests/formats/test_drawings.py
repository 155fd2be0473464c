"""DOT, GEXF, Pajek, yEd's arrows, and the dialects of JSON."""

import json

import networkx as nx
import pytest

import netavail
from netavail.formats.read import read_network
from netavail.model.elements import Link
from netavail.model.errors import InputError, LimitError
from netavail.model.tunnels import Tunnel
from tests.formats import documents
from tests.formats.helpers import essence, full_network, pairs, save, warned


def test_dot_has_defaults_chains_ports_and_subgraphs(tmp_path):
    network = read_network(save(tmp_path, documents.DOT))
    assert network.links == (
        Link("core-1", "a", capacity=10),
        Link("a", "b", capacity=10),
        Link("b", "c", capacity=1),
        Link("b", "d", capacity=1),
        Link("d", "a", capacity=10, reliability=0.5),
    )
    assert (network.node_data[0].position, network.node_data[0].reliability) == ((1, 2), 0.99)
    assert network.notes.warnings == (
        "input.txt: left out, since they only shape the picture: 1 invisible edge.",
    )


def test_dot_arcs_pair_and_a_cost_of_0_everywhere_means_hops(tmp_path):
    text = 'digraph t {\na -> b [src_port=1, cost=0, capacity="1Gbps"];\nb -> a [cost=0];\n}'
    network = read_network(save(tmp_path, text))
    assert (network.links, network.duplex) == ((Link("a", "b", capacity=1),), True)
    assert "hops" in network.notes.assumptions["weight_column"]
    with pytest.raises(InputError, match="line 3: cost is '0'"):
        read_network(save(tmp_path, text.replace("cost=0,", "cost=2,")))


def test_dot_labels_name_numbered_nodes_and_are_no_values(tmp_path):
    text = 'graph {1 [label=<<b>Oslo</b>>]; 2 [label="Ber" + "gen"]; 1--2 [label="10G"]}'
    network = read_network(save(tmp_path, text))
    assert network.links == (Link("Oslo", "Bergen"),)
    assert "'10G'" in warned(network)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph g {\na -- b", "line 2: the file ends"),
        ("graph g {\ncore-a -- b }", "line 2: '-' stands .* between quotes"),
        ("graph g {\ncore-1 -- b }", "line 2: '-' stands .* between quotes"),
        ("graph g {a -- b} graph h {}", "must hold one"),
        ("graph g " + "{" * 200, "nested more than"),
        (documents.GEXF.replace('source="1"', 'source="7"'), "line 13: '7' is not among"),
        (documents.GEXF.replace('node id="1"', 'node id="0"'), "line 9: node '0' is listed again"),
        (documents.GEXF.replace('"0.9"', '"high"'), "not GEXF that NetworkX reads"),
        (documents.GEXF.replace('class="edge"', ""), "not GEXF that NetworkX reads"),
        (documents.PAJEK.replace("3 1 2", "3 1 5"), "line 10: a vertex's number is '5'"),
        ("*Vertices 999999999\n", "the limit is"),
    ],
)
def test_a_broken_drawing_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_network(save(tmp_path, text))


def test_gexf_has_labels_defaults_and_parallel_links(tmp_path):
    network = read_network(save(tmp_path, documents.GEXF))
    assert network.links == (
        Link("Köln", "Bonn", reliability=0.9),
        Link("Köln", "Bonn", reliability=0.5, weight=2),
    )
    assert (network.node_data[0].position, warned(network)) == ((15.5, 40), "")


def test_gexf_entities_never_reach_networkx(tmp_path):
    text = documents.GEXF.replace("<gexf", '<!DOCTYPE gexf [<!ENTITY a "b">]><gexf')
    with pytest.raises(LimitError, match="entities"):
        read_network(save(tmp_path, text))


def test_pajek_edges_after_an_empty_list_of_arcs_stay_edges(tmp_path):
    network = read_network(save(tmp_path, documents.PAJEK))
    assert network.nodes == ("New York", "Boston", "3", "4")
    assert pairs(network) == ["New York-Boston", "Boston-New York", "3-New York", "3-Boston"]
    assert (network.duplex, warned(network)) == (False, "")


def test_pajek_matrix(tmp_path):
    network = read_network(save(tmp_path, "*Vertices 3\n*Matrix\n0 2 0\n2 0 5\n0 5 0\n"))
    assert network.links == (Link("1", "2", weight=2), Link("2", "3", weight=5))
    assert "routing weights" in warned(network)


@pytest.mark.parametrize(
    "write",
    [
        nx.write_gexf,
        nx.write_pajek,
        lambda graph, path: path.write_text(json.dumps(nx.adjacency_data(graph))),
        lambda graph, path: path.write_text(json.dumps(nx.cytoscape_data(graph))),
    ],
)
@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes(tmp_path, write, kind):
    edges = [("New York", "é", "0.9", 2), ("New York", "é", "0.8", 3), ("é", "c", "0.7", 4)]
    graph = kind(nx.MultiGraph([(u, v, {"rel": rel, "weight": w}) for u, v, rel, w in edges]))
    write(graph, tmp_path / "graph")
    network = read_network(tmp_path / "graph")
    assert network.links == tuple(Link(u, v, reliability=r, weight=w) for u, v, r, w in edges)
    assert network.duplex == graph.is_directed()


def drawn(form, arrow):
    """Edges A to B, B to A and B to C in a graph that is marked directed."""
    ends = ["AB", "BA", "BC"]
    if form == "dot":
        edges = "".join(f"{u} -> {v};" for u, v in ends)
        return f"digraph {{ edge [dir={'forward' if arrow else 'none'}]; {edges} }}"
    if form == "gml":
        look = 'graphics [ fill "#000000"' + ' targetArrow "standard"' * arrow + " ]"
        nodes = "".join(f'node [ id "{name}" ]' for name in "ABC")
        edges = "".join(f'edge [ source "{u}" target "{v}" {look} ]' for u, v in ends)
        return f'Creator "yFiles"\ngraph [ directed 1 {nodes} {edges} ]'
    look = (
        f'<data key="g"><y:Arrows source="none" target="{"standard" if arrow else "none"}"/></data>'
    )
    nodes = "".join(f'<node id="{name}"/>' for name in "ABC")
    edges = "".join(f'<edge source="{u}" target="{v}">{look}</edge>' for u, v in ends)
    return f'<graphml xmlns:y="y"><graph edgedefault="directed">{nodes}{edges}</graph></graphml>'


@pytest.mark.parametrize("form", ["graphml", "gml", "dot"])
def test_edges_drawn_with_no_arrows_are_links(tmp_path, form):
    path = save(tmp_path, drawn(form, arrow=False))
    network = read_network(path)
    result = netavail.reliability(netavail.Scenario(network, reliability=0.9))
    assert (len(network.links), network.duplex) == (3, False)
    assert result.reliability.value == pytest.approx(0.891)
    assert "`directed=True`" in warned(network)
    assert len(read_network(path, directed=True).links) == 2
    assert len(read_network(save(tmp_path, drawn(form, arrow=True))).links) == 2


@pytest.mark.parametrize(
    "data",
    [
        {"graph": [], "nodes": [{"id": "k"}, {"id": "m"}], "links": [{"source": 0, "target": 1}]},
        {"nodes": ["k", "m"], "links": [[0, 1]]},
        {"nodes": ["k", "m"], "edges": [["k", "m", {}]]},
        {
            "nodes": [{"id": 1, "label": "k"}, {"id": 2, "label": "m"}],
            "edges": [{"from": 1, "to": 2}],
        },
        {"graph": {"nodes": {"k": {}, "m": {}}, "edges": [{"source": "k", "target": "m"}]}},
        {"nodes": [{"key": "k"}, {"key": "m"}], "edges": [{"source": "k", "target": "m"}]},
        {"links": [{"source": {"id": "k"}, "target": {"id": "m"}}]},
        [{"source": "k", "target": "m"}],
        [
            {"data": {"id": "k"}, "group": "nodes"},
            {"data": {"id": "m"}},
            {"data": {"source": "k", "target": "m"}, "group": "edges"},
        ],
    ],
)
def test_dialects_of_json(tmp_path, data):
    network = read_network(save(tmp_path, json.dumps(data)))
    assert (network.nodes, network.links) == (("k", "m"), (Link("k", "m"),))


@pytest.mark.parametrize(("attributes", "link"), [({}, "0-1"), ([["name", "old"]], "2-0")])
def test_numbered_nodes_out_of_order_go_by_id_but_in_networkx_1(tmp_path, attributes, link):
    nodes = [{"id": 2}, {"id": 0}, {"id": 1}]
    data = {"graph": attributes, "nodes": nodes, "links": [{"source": 0, "target": 1}]}
    network = read_network(save(tmp_path, json.dumps(data)))
    assert pairs(network) == [link]
    assert ("position" in warned(network)) == bool(attributes)


def test_adjacency_data_always_goes_by_id(tmp_path):
    graph = nx.Graph([(2, 0), (0, 1)])
    path = save(tmp_path, json.dumps(nx.adjacency_data(graph)))
    assert pairs(read_network(path)) == ["2-0", "0-1"]


def test_graphml_defaults_hold_through_networkx(tmp_path):
    path = save(
        tmp_path,
        """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
        <key id="r" for="edge" attr.name="reliability" attr.type="double">
        <default>0.5</default></key>
        <graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>
        <edge source="a" target="b"><data key="r">0.9</data></edge><edge source="b" target="c"/>
        </graph></graphml>""",
    )
    for source in (path, nx.read_graphml(path)):
        assert [link.reliability for link in read_network(source).links] == [0.9, 0.5]


def test_a_graph_may_list_tunnels():
    graph = nx.cycle_graph("abc")
    graph.graph["tunnels"] = '[{"source": "a", "target": "b", "path": ["a", "c", "b"]}]'
    assert read_network(graph).tunnels == (Tunnel("a", "b", path=("a", "c", "b")),)


def test_a_network_comes_back_from_networkx_the_same():
    for network in (full_network(), read_network("sndlib/polska"), read_network("petersen")):
        assert essence(read_network(network.to_networkx())) == essence(network)
