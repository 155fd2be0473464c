"""Lines that are no links: counts, headers and lists of nodes. And formats that are not read."""

import pytest

import netavail
from netavail.formats.read import read_network
from netavail.model.errors import InputError
from tests.formats import documents
from tests.formats.helpers import pairs, save, warned

RING = "1 2\n2 3\n3 4\n4 1\n1 3\n"
RING_FROM_0 = "0 1\n1 2\n2 3\n3 0\n0 2\n"
BOTH_WAYS = RING + "2 1\n3 2\n4 3\n1 4\n3 1\n"


def all_terminal(network):
    return float(
        netavail.reliability(netavail.Scenario(network, reliability=0.9)).reliability.value
    )


@pytest.mark.parametrize(
    "text",
    [
        "4 5\n" + RING,
        "4 5\n" + RING_FROM_0,
        "5 4\n" + RING_FROM_0,
        "4\n5\n" + RING,
        "4\n" + RING,
        "Ring of 2024\n4\n5\n" + RING,
        "5\n" + RING,
        "4 5\n" + BOTH_WAYS,
        "4 10\n" + BOTH_WAYS,
        "Nodes: 4\nLinks: 5\n" + RING,
        "4 nodes 5 edges\n" + RING,
        "4 5\n" + RING.replace("\n", " 30\n"),
        "4 5\n" + RING.replace("\n", " 30 100\n"),
        ("4 5\n" + RING).replace(" ", ","),
        ("4 5\n" + RING).replace(" ", "\t"),
        "4 5\n" + RING.translate(str.maketrans("1234", "abcd")),
        "%%MatrixMarket matrix coordinate pattern symmetric\n% a ring\n4 4 5\n" + RING,
        "% sym unweighted\n% 5 4 4\n" + RING,
        RING.replace(" ", " -- "),
        "Left Right\n" + RING,
        "My little ring\n" + RING,
        documents.COUNTED,
    ],
)
def test_only_the_links_become_links(tmp_path, text):
    network = read_network(save(tmp_path, text))
    assert (len(network.nodes), len(network.links)) == (4, 5)
    assert all_terminal(network) == pytest.approx(0.97686)


def test_counts_that_could_be_a_link_name_the_other_reading(tmp_path):
    path = save(tmp_path, "4 5\n" + RING)
    assert "`format='edgelist'`" in warned(read_network(path))
    assert pairs(read_network(path, format="edgelist"))[0] == "4-5"


def test_counts_that_miss_by_a_little_are_a_link_with_a_warning(tmp_path):
    network = read_network(save(tmp_path, "4 6\n" + RING))
    assert len(network.links) == 6
    assert "counts" in warned(network)


@pytest.mark.parametrize("text", [RING, RING_FROM_0, "9 2\n1 2\n1 9\n", "n 1\nm 1\nm n\n"])
def test_a_first_link_stays_a_link(tmp_path, text):
    network = read_network(save(tmp_path, text))
    assert (len(network.links), warned(network)) == (text.count("\n"), "")


def test_a_counted_node_with_no_link_is_kept(tmp_path):
    network = read_network(save(tmp_path, "6\n5\n" + RING))
    assert network.nodes == tuple("123456")
    assert "no link: 5, 6" in warned(network)


def test_a_third_column_under_counts_is_a_weight_with_a_warning(tmp_path):
    network = read_network(save(tmp_path, "3\n2\n1 2 400\n2 3 700\n"))
    assert [link.weight for link in network.links] == [400, 700]
    assert "routing weights" in warned(network)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4\n6\n" + RING, "opens with 4 and 6, .* 4 nodes and 5 links"),
        ("4 4\n2 3 4\n1 3\n1 2\n1\n", "line 3 has 2 words.*METIS"),
        ("a 5\nb 2 3\nc 4\nd 1 3\n", "line 2: 'b 2 3' is 3 words"),
        ("1000000\n5\n" + RING, "the limit is"),
    ],
)
def test_lines_that_do_not_fit_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_network(save(tmp_path, text))


@pytest.mark.parametrize(
    "text",
    [
        documents.TGF,
        "1 1\n2 2\n3 3\n#\n1 2\n2 3\n3 1\n",
        "1\n2\n3\n#\n1 2 dark fibre\n2 3\n3 1\n",
        "Device A\tDevice B\nr1\tr2\nr2\tr3\nr3\tr1\n",
        "Switch here\tSwitch there\nr1\tr2\nr2\tr3\nr3\tr1\n",
        "1\t2 100\n2\t3 100\n3\t1 100\n",
        "a\tb 100\nb\tc 100\nc\ta 100\n",
        "\t1 \t\t 2\t 100\n2 3\t100\n3   1 100\n",
        "Town 1\tTown 2\nTown 2\tTown 3\nTown 3\tTown 1\n",
        "Router 1\tRouter 2\nRouter 2\tRouter 3\nRouter 3\tRouter 1\n",
        "1 2\n2 3\n#\n3 1\n",
    ],
)
def test_a_triangle_however_it_is_written(tmp_path, text):
    network = read_network(save(tmp_path, text))
    assert (len(network.nodes), len(network.links)) == (3, 3)
    assert all_terminal(network) == pytest.approx(0.972)


def test_tgf_has_labels_for_names(tmp_path):
    assert read_network(save(tmp_path, documents.TGF)).nodes == ("Alpha", "Beta", "Gamma")


def test_a_header_with_unknown_ends_still_names_its_values(tmp_path):
    network = read_network(save(tmp_path, documents.NETWORKS["edgelist-header"]))
    assert [link.capacity for link in network.links] == [10, 40]


def test_a_first_line_that_meets_no_other_is_doubted(tmp_path):
    network = read_network(save(tmp_path, "foo bar\na b\nb c\n"))
    assert len(network.links) == 3
    assert "'foo bar', is read as a link that meets no other" in warned(network)


@pytest.mark.parametrize(
    ("text", "what"),
    [
        ('name: lab\ntopology:\n  links:\n    - endpoints: ["a:e1", "b:e1"]\n', "YAML"),
        ("---\nlinks:\n- source: a\n  target: b\n", "YAML"),
        ("Topology: ( 2 Nodes, 1 Edges )\nModel (1 - RTWaxman): 2\n\nNodes: ( 2 )\n", "BRITE"),
        ("c from a to b\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("p sp 2 1\na 1 2 7\n", "DIMACS"),
        ("1 @Town,+AA\t(1) -> <2> =r1 r0\n", "Rocketfuel"),
        ("7 @Town,+AA + bb\t(2) &1 -> <2> {-3} =r1 r0\n", "Rocketfuel"),
        ("R1#show ip ospf database\n\n  OSPF Router with ID (1.1.1.1) (Process ID 1)\n", "OSPF"),
        ("    OSPF database, Area 0.0.0.0\n Type       ID          Adv Rtr    Seq\n", "OSPF"),
        ('{\n "routerId":"1.1.1.1",\n "routerLinkStates":{}}', "OSPF"),
        ("<rpc-reply>\n<ospf-database-information>\n", "OSPF"),
        ("IS-IS Level-2 Link State Database:\nLSPID   LSP Seq Num  LSP Checksum\n", "IS-IS"),
        ("IS-IS level 2 link-state database:\n\nr1.00-00 Sequence: 0x3, Checksum: 0x1\n", "IS-IS"),
        ("Area 1:\nIS-IS Level-2 link-state database:\nLSP ID   PduLen  SeqNumber\n", "IS-IS"),
        ("Device ID    Local Intrfce   Holdtme\nsw2   Gig 0/1   120\n", "neighbours"),
        ("hostname r1\n!\ninterface Gi0/0\n ip address 10.0.0.1 255.0.0.0\n", "configuration"),
        ("from mininet.topo import Topo\n", "Mininet"),
        ('{"elements": [{"uid": "a"}], "connections": []}', "GNPy"),
    ],
)
def test_a_format_that_is_not_read_is_named(tmp_path, text, what):
    with pytest.raises(InputError, match=rf"input.txt is .*{what}.*, which is not read\. \w+"):
        read_network(save(tmp_path, text))
