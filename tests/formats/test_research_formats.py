import math
import re

import pytest

import netavail
from netavail.formats.read import read_network, read_traffic
from netavail.model.elements import Group, Link
from netavail.model.errors import InputError
from netavail.model.tunnels import Tunnel
from tests.formats import documents
from tests.formats.helpers import demands, essence, pairs, save, warned


def test_zoo_keeps_parallel_links_and_nodes_with_one_label(tmp_path):
    network = read_network(save(tmp_path, documents.ZOO_GML))
    assert network.nodes == ("Köln", "Paris", "None (2)", "None (3)")
    assert pairs(network) == ["Köln-Paris", "Köln-Paris", "Paris-None (2)"]
    assert [link.capacity for link in network.links] == [1e10, None, None]
    assert (network.capacity_unit, network.duplex) == ("bps", False)
    assert network.lengths_km[0] == pytest.approx(403, abs=1)
    for topic in ("self-loop", "OC-192c", "share a label", "no coordinates"):
        assert topic in warned(network)
    assert "not used" not in warned(network)


@pytest.mark.parametrize(("one", "other"), [("gml", "graphml"), ("sndlib", "sndlib-xml")])
def test_two_forms_of_one_network_agree(tmp_path, one, other):
    a, b = (read_network(save(tmp_path, documents.NETWORKS[form])) for form in (one, other))
    assert essence(a) == essence(b)


def test_yed_labels_defaults_and_groups(tmp_path):
    network = read_network(save(tmp_path, documents.YED))
    assert network.nodes == ("Core router", "East", "West")
    assert [link.reliability for link in network.links] == [0.5, 0.9]
    assert network.node_data[0].position == (10, -20)
    assert not network.geographic
    assert not network.duplex
    for topic in ("Site", "'10G'", "2 arcs with no reverse"):
        assert topic in warned(network)


@pytest.mark.parametrize("text", [documents.SNDLIB, documents.SNDLIB_XML])
def test_sndlib_has_installed_capacity_and_demands_as_listed(tmp_path, text):
    path = save(tmp_path, text)
    network = read_network(path)
    assert network.links == (Link("Oslo", "Bergen", capacity=155), Link("Bodo", "Oslo"))
    assert [link.modules for link in network.links] == [((622, 40), (2488, 90)), ()]
    assert network.capacity_unit == network.traffic.unit == "Mbps"
    assert network.geographic
    assert demands(read_traffic(path)) == {("Oslo", "Bodo"): 12.5, ("Bergen", "Bodo"): 4}
    assert "`mirror=True`" in network.traffic.notes.assumptions["mirror"]
    for topic in ("routing costs", "hop limits", "admissible paths"):
        assert topic in warned(network)


@pytest.mark.parametrize(
    "text",
    [
        documents.SNDLIB.replace("10.75 59.91", "410.5 259.0"),
        re.sub(r"(\d)\.(75|91|32|39|40|28)", r"\1", documents.SNDLIB),
        documents.SNDLIB_XML.replace("geographical", "pixel"),
    ],
)
def test_a_drawing_gives_no_lengths(tmp_path, text):
    assert not read_network(save(tmp_path, text)).geographic


def test_sndlib_demand_matrix_is_traffic_and_fits_only_its_own_network(tmp_path):
    path = save(tmp_path, re.sub("<link .*</link>", "", documents.SNDLIB_XML, flags=re.DOTALL))
    assert read_traffic(path).on(["Bodo", "Bergen", "Oslo"])[2, 0] == 12.5
    with pytest.raises(InputError, match="which the network lacks"):
        read_traffic(path).on(["Bodo", "Bergen", "Molde"])
    with pytest.raises(InputError, match="traffic but no links"):
        read_network(path)


def test_repetita_pairs_arcs_and_counts_nodes_by_position(tmp_path):
    network = read_network(save(tmp_path, documents.REPETITA))
    assert network.links == (
        Link("0_Rome", "1_Bari", capacity=1e6, reverse_capacity=5e5, weight=10, reverse_weight=20),
        Link("1_Bari", "2_None", capacity=2500, weight=5),
    )
    assert (network.duplex, network.geographic, network.capacity_unit) == (True, True, "kbps")
    assert network.node_data[2].position is None
    traffic = read_traffic(save(tmp_path, documents.REPETITA_DEMANDS))
    assert (traffic.nodes, traffic.unit) == (None, "kbps")
    assert demands(traffic) == {(2, 0): 300, (0, 1): 45}
    with pytest.raises(InputError, match="3 × 3"):
        traffic.on("abcd")


def test_rocketfuel_has_commas_in_names_and_a_weight_each_way(tmp_path):
    network = read_network(save(tmp_path, documents.ROCKETFUEL))
    assert network.links[0] == Link("Lima,+Peru12", "Cusco,+Peru7", weight=2.5, reverse_weight=4)
    assert (len(network.links), network.duplex, warned(network)) == (2, True, "")
    with pytest.raises(InputError, match="latencies, not weights"):
        read_network(save(tmp_path, documents.ROCKETFUEL, "latencies.intra"))


@pytest.mark.parametrize("delimiter", ["\t", " ", ",", ";"])
def test_pyntm_pairs_by_circuit(tmp_path, delimiter):
    network = read_network(save(tmp_path, documents.PYNTM.replace("\t", delimiter), "model.csv"))
    assert network.nodes == ("Q", "P", "R")
    assert network.links[:2] == (
        Link("P", "Q", capacity=100, weight=4, reverse_weight=5),
        Link("P", "Q", capacity=50, weight=6),
    )
    assert (network.duplex, network.geographic) == (True, False)
    assert demands(network.traffic) == {("P", "R"): 25}
    assert network.tunnels == (Tunnel("P", "R", name="tunnel"),)
    assert "RSVP" not in warned(network)


def test_pyntm_lsps_have_their_bandwidth(tmp_path):
    more = "P\tR\tfixed\t7.5\nP\tR\tfixed\t9\nR\tP\tback\t\t10\n"
    network = read_network(save(tmp_path, documents.PYNTM + more))
    assert [tunnel.bandwidth for tunnel in network.tunnels] == [None, 7.5, None]
    assert "repeating an earlier LSP" in warned(network)
    assert "manual_metric" in warned(network)
    with pytest.raises(InputError, match="'Z' is not a node"):
        read_network(save(tmp_path, documents.PYNTM + "P\tZ\tlost\n"))


@pytest.mark.parametrize("circuit", ["", " circuit_id"])
def test_pyntm_says_what_each_direction_may_reserve(tmp_path, circuit):
    text = f"""INTERFACES_TABLE
node_object_name remote_node_object_name name cost capacity{circuit} rsvp_enabled percent_reservable
A B ab 1 100{circuit and " 1"} True 50
B A ba 1 100{circuit and " 1"}
B C bc 1 100{circuit and " 2"} T
C B cb 1 100{circuit and " 2"} False 80
C A ca 1 100{circuit and " 3"} true 100
A C ac 1 100{circuit and " 3"}
"""
    network = read_network(save(tmp_path, text.replace(" ", "\t")))
    shares = [(link.reservable, link.reverse_reservable) for link in network.links]
    assert (shares, warned(network)) == ([(0.5, 1), (1, 0), (None, None)], "")


def test_net2plan_without_a_version(tmp_path):
    network = read_network(save(tmp_path, documents.NET2PLAN_OLD))
    assert network.links == (
        Link(
            "Lugo",
            "Vigo",
            capacity=25,
            reverse_capacity=30,
            length_km=150,
            groups=("srg0",),
            mttf=math.inf,
        ),
    )
    assert network.groups == (Group("srg0", mttf=8748, mttr=12),)
    assert network.node_data[0].groups == ("srg0",)
    assert demands(network.traffic) == {("Vigo", "Lugo"): 2}


def test_net2plan_reads_the_default_layer_and_names_the_rest(tmp_path):
    network = read_network(save(tmp_path, documents.NET2PLAN))
    assert network.links == (
        Link(
            "Vigo", "Lugo", capacity=10, weight=3, length_km=150, groups=("srg14",), mttf=math.inf
        ),
    )
    assert (network.capacity_unit, network.traffic.unit) == ("Gbps", "Mbps")
    assert "'WDM'" in warned(network)
    assert "fixed routes" in warned(network)


@pytest.mark.parametrize("key", ["igp-linkWeight", "ospf-linkWeight", "linkWeight"])
def test_net2plan_weights_under_each_name_that_it_has_used(tmp_path, key):
    text = documents.NET2PLAN.replace("igp-linkWeight", key)
    assert read_network(save(tmp_path, text)).links[0].weight == 3


def test_net2plan_links_fail_only_with_their_groups(tmp_path):
    text = documents.NET2PLAN.replace('"500"', '"7988"').replace('Hours="6"', 'Hours="12"')
    scenario = netavail.Scenario(read_network(save(tmp_path, text)), t_max="inf")
    assert netavail.availability(scenario).unavailability.value == pytest.approx(12 / 8000)
    without = re.sub("<srg .*/>", "", text)
    assert read_network(save(tmp_path, without)).links[0].mttf is None


def test_niw_virtual_nodes_are_no_equipment(tmp_path):
    node = """<node id="3" name="ANYCASTORIGIN," xCoord="0.0" yCoord="0.0">
      <tag value="$$$TAGNODE_INDICATIONVIRTUALORIGINNODE"/></node>"""
    arcs = """<link id="20" originNodeId="3" destinationNodeId="4"
        capacity="1.7976931348623157E308"/>
      <demand id="21" ingressNodeId="3" egressNodeId="7" offeredTraffic="5"/>"""
    text = documents.NET2PLAN.replace('<node id="4"', f'{node}<node id="4"')
    network = read_network(
        save(tmp_path, text.replace("<sourceRouting>", f"{arcs}<sourceRouting>"))
    )
    assert essence(network) == essence(read_network(save(tmp_path, documents.NET2PLAN)))
    assert "ANYCASTORIGIN" in warned(network)
    assert "1 anycast demand" in warned(network)


@pytest.mark.parametrize(
    "text",
    [
        documents.SNDLIB.replace("1 12.50", "16 10"),
        documents.SNDLIB_XML.replace(
            "<demandValue> 12.5 ", "<routingUnit>16</routingUnit><demandValue>10"
        ),
    ],
)
def test_an_sndlib_demand_counts_routing_units(tmp_path, text):
    assert demands(read_traffic(save(tmp_path, text)))["Oslo", "Bodo"] == 160


@pytest.mark.parametrize(
    ("form", "old", "new"),
    [
        ("sndlib", "59.91 )", "59.91 )#the capital"),
        ("sndlib", "59.91 )", "59.91 ) () ()"),
        ("repetita", "NODES 3", "NODES"),
        ("repetita", "NODES 3", "# Italy\nNODES 3"),
        ("pyntm", "P\tR\t5\tsecond\n", "P\tR\t5\tsecond\nP\tR\t60\tsecond\n"),
        ("pyntm", "Q\tR\tthree\t1\t10\t3\n", "Q\tR\tthree\t1\t10\t3\n" * 2),
        ("pyntm", "P\t25\t0\n", "P\t25\t0\nR\t\t\tTrue\n"),
    ],
)
def test_what_a_format_allows_changes_nothing(tmp_path, form, old, new):
    text = documents.NETWORKS[form]
    assert old in text
    changed = read_network(save(tmp_path, text.replace(old, new)))
    assert essence(changed) == essence(read_network(save(tmp_path, text)))
    assert ("repeating an earlier" in warned(changed)) == (
        new.count(old[:4]) > 1 and form == "pyntm"
    )


def test_net2plan_demands_alone_go_by_position(tmp_path):
    text = re.sub("<physicalTopology>.*</physicalTopology>", "", documents.NET2PLAN_OLD, flags=re.S)
    traffic = read_traffic(save(tmp_path, text))
    assert (traffic.nodes, demands(traffic)) == (None, {(0, 1): 2})


@pytest.mark.parametrize(
    ("form", "old", "new", "message"),
    [
        ("gml", "source 1 target 2", "source 1 target 9", "line 10: '9' is not among the nodes"),
        ("gml", "id 3", "id 2", "line 6: node '2' is listed again"),
        ("gml", "source 2 target 2 ]\n]", "source 2", "line 11: this . is never closed"),
        ("gml", "source 1 target 2", "source 1", "line 10: this block needs exactly one target"),
        ("graphml", "10000000000.0", "fast", "line 15: LinkSpeedRaw is 'fast'"),
        ("graphml", "</graph>", "<hyperedge/></graph>", "hyperedges are not modelled"),
        ("graphml", "</graph>", "</graph><graph/>", "holds 2 graphs"),
        ("graphml", "</graphml>", "", "not well-formed XML"),
        ("sndlib", "( Bodo Oslo )", "( Bodo )", "line 14 is .* it must be: id"),
        ("sndlib", "( Oslo Bodo )", "( Oslo Bod )", "line 17: 'Bod' .* Did you mean 'Bodo'"),
        ("sndlib", "type: network", "type: model", "give the network"),
        ("sndlib", "  )\n)\n", "", "never closed"),
        ("sndlib-xml", "<demandValue>4</demandValue>", "", "has no 'demandValue'"),
        ("repetita", "EDGES 4", "EDGES 6", "announces 6 EDGES but lists 4"),
        ("repetita", "0 1 10", "0 1 0", "line 9: weight is '0'"),
        ("pyntm", "10\t3\nR", "10\t4\nR", "line 7: circuit_id '4' needs exactly one"),
        ("pyntm", "source\tdest\ttraffic\tname\n", "", "must start with the header"),
        ("net2plan", 'id="11"', 'id="10"', "'10' is used twice"),
        ("json", '"key": 0', '"source": "b"', "the key 'source' twice"),
        ("json", '"key": 0}', "}", "line 2, column .*not valid JSON"),
    ],
)
def test_a_broken_file_is_refused_with_its_place(tmp_path, form, old, new, message):
    with pytest.raises(InputError, match=f"input.txt.*{message}"):
        read_network(save(tmp_path, documents.NETWORKS[form].replace(old, new)))


@pytest.mark.parametrize("form", documents.NETWORKS)
def test_every_format_survives_windows_and_can_be_named(tmp_path, form):
    text = documents.NETWORKS[form]
    expected = essence(read_network(save(tmp_path, text)))
    for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "cp1252"):
        path = save(tmp_path, text.replace("\n", "\r\n").encode(encoding))
        assert essence(read_network(path)) == expected
    format = form.partition("-")[0].replace("yed", "graphml")
    assert essence(read_network(path, format=format)) == expected
