"""Tables as planners, inventories and researchers keep them. Each has one right value."""

import math
from pathlib import Path

import pytest

import netavail
from netavail.formats.read import read_network, read_traffic, read_traffic_series
from netavail.model.errors import InputError
from netavail.study.convert import as_network
from netavail.study.inputs import load_scenario
from tests.formats.helpers import demands, pairs, save, warned

BACKBONE = Path(__file__).parents[2] / "scenarios" / "data" / "backbone.xlsx"


def joined(network, **options):
    """All-terminal reliability, by trying every state of a few links."""
    up = netavail.Scenario(network, **options).chances.up
    total = 0.0
    for state in range(2 ** len(network.links)):
        alive = [link for i, link in enumerate(network.links) if state >> i & 1]
        chances = (up[i] if state >> i & 1 else 1 - up[i] for i in range(len(network.links)))
        total += math.prod(chances) * (len(netavail.Network(alive, network.nodes).parts()) == 1)
    return total


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("Bandwidth", "10G", {"capacity": 10}),
        ("Link Speed", "100GbE", {"capacity": 100}),
        ("capacity", "4x100G", {"capacity": 400}),
        ("capacity", "OC-192c", {"capacity": 9953.28}),
        ("Gbps", "40", {"capacity": 40}),
        ("Weights", "4", {"weight": 4}),
        ("length_ft", "300", {"length_km": 0.09144}),
        ("Route miles", "100", {"length_km": 160.9344}),
        ("length,length_unit", "300,m", {"length_km": 0.3}),
        ("mttr,Unit,length", "2,days,5", {"mttr": 48, "length_km": 5}),
        ("Distance (km),Distance (km)", "80,80", {"length_km": 80}),
        ("Distance (km),Distance (km)", ",80", {"length_km": 80}),
        ("mttr (h)", "4:30", {"mttr": 4.5}),
        ("prob_failure", ".004", {"reliability": 0.996}),
        ("unreliability", "0.1%", {"reliability": 0.999}),
        ("unavailability", "1e-3", {"availability": 0.999, "reliability": 0.999}),
        ("availability", "99.95", {"availability": 0.9995}),
        ("reliability,availability", "0.9,0.99", {"availability": 0.99, "reliability": 0.9}),
        ("failure_rate,repair_rate", "0.001,0.1", {"mttf": 1000, "mttr": 10}),
        ("failure rate (per million hours)", "2", {"mttf": 5e5}),
        ("Fail rate (per 1000h)", "2", {"mttf": 500}),
        ("FIT", "500", {"mttf": 2e6}),
        ("failure rate (FIT)", "500", {"mttf": 2e6}),
        ("failure rate (1/year)", "2", {"mttf": 4380}),
        ("failure_rate_per_day", "2", {"mttf": 12}),
        ("Failures per year", "2", {"mttf": 4380}),
        ("AFR (%)", "50", {"mttf": 17520}),
        ("failure_rate", "0", {"mttf": math.inf}),
        ("Cost ($)", "100", {"price": 100, "weight": None}),
        ("cost", '"€1,200.50"', {"price": 1200.5, "weight": None}),
        ("Monthly cost,metric", "7,3", {"price": 7, "weight": 3}),
        ("cost_usd", "7", {"price": 7, "weight": None}),
        ("Circuit ID,LAG,Min links", "C1,ae1,1", {"name": "C1", "bundle": "ae1", "min_links": 1}),
        ("Delay (us)", "250", {"latency": 0.00025}),
        ("LATENCY\uff08MS\uff09", "2", {"latency": 0.002}),
        ("Metric A-Z,Metric Z-A", "2,3", {"weight": 2, "reverse_weight": 3}),
    ],
)
def test_what_a_column_means(tmp_path, columns, cells, expected):
    network = read_network(save(tmp_path, f"source,target,{columns}\nA,B,{cells}\n"))
    assert {name: getattr(network.links[0], name) for name in expected} == expected
    assert warned(network) == ""


@pytest.mark.parametrize(
    ("column", "cell", "said"),
    [("availability", "99.95", "is a percentage"), ("failure_rate", "1", "taken to be per hour")],
)
def test_an_assumed_unit_is_noted(tmp_path, column, cell, said):
    network = read_network(save(tmp_path, f"source,target,{column}\nA,B,{cell}\n"))
    assert said in " ".join(network.notes.assumptions.values())


@pytest.mark.parametrize(
    "text",
    [
        "source_device,source_port,target_device,target_port\nr1,e1,r2,e1\n",
        "side_a_device,side_a_name,side_b_device,side_b_name\nr1,e1,r2,e1\n",
        "StartDevice,StartPort,EndDevice,EndPort\nr1,e1,r2,e1\n",
        "A Site,A Device,Z Site,Z Device\nx,r1,y,r2\n",
        "Device A\tDevice B\nr1\tr2\n",
        "# u,v,weight\nr1,r2,4\n",
        "to_node   from_node   capacity\n\tr2 \t\t r1\t 100\n",
        "source\ttarget\tcapacity\nr1 \t\t r2    100\n",
        "id source target\n1 r1 r2\n",
        "source,target,capacity,length\n,,Gbps,(m)\nr1,r2,10,5\n",
    ],
)
def test_headers_of_inventories(tmp_path, text):
    assert pairs(read_network(save(tmp_path, text))) == ["r1-r2"]


@pytest.mark.parametrize("gap", ["\t", ","])
def test_nodes_that_are_named_like_a_header(tmp_path, gap):
    text = "Router 1,Router 2\nRouter 2,Router 3\nRouter 3,Router 1\n".replace(",", gap)
    assert len(read_network(save(tmp_path, text)).links) == 3


def test_ports_tell_a_second_cable_from_the_same_one_again(tmp_path):
    text = "local device,local port,remote device,remote port\na,1,b,1\nb,1,a,1\nb,2,a,2\nb,3,c,1\n"
    network = read_network(save(tmp_path, text))
    assert (pairs(network), warned(network)) == (["a-b", "b-a", "b-c"], "")


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("unreliabilty", "0.1", "Did you mean 'unreliability'"),
        ("lenght (mi)", "3", "Did you mean 'length', in mi"),
        ("length_yd", "3", "'yd' is not a unit of length"),
        ("length,length_unit", "3,yd", "line 2: length has the unit 'yd'"),
        ("failure rate (%)", "3", "has the unit '%'"),
        ("availability", "1.5", "availability is '1.5'"),
        ("mttf,failure_rate", "1000,0.1", "the mttf is 1000, but the failure_rate makes it 10"),
        ("status", "Planned", "no links but those left out by their status"),
        ("price", "-3", "price is '-3'"),
    ],
)
def test_no_column_is_taken_for_another(tmp_path, columns, cells, message):
    with pytest.raises(InputError, match=message):
        read_network(save(tmp_path, f"source,target,{columns}\nA,B,{cells}\n"))


@pytest.mark.parametrize(
    ("columns", "cells", "field", "value", "warning"),
    [
        ("cost", "5", "weight", 5, "`columns='price=cost'`"),
        ("latency", "2.5", "latency", 0.0025, "read as milliseconds"),
        ("price", "TBD", "price", None, "'price' is left out in line 2"),
        ("latency (ms)", "<5", "latency", None, "latency (ms) is '<5'"),
        ("status", "up\nA,,planned", "target", "B", "incomplete and not in service: line 3"),
        ("length,length", "80,82", "length_km", 81, "their mean is used"),
        ("status", "Amber", "source", "A", "'Amber' is not known"),
    ],
)
def test_a_doubt_is_said_aloud(tmp_path, columns, cells, field, value, warning):
    network = read_network(save(tmp_path, f"source,target,{columns}\nA,B,{cells}\n"))
    assert getattr(network.links[0], field) == value
    assert warning in warned(network)


def test_what_is_not_in_service_is_left_out(tmp_path):
    text = (
        "source,target,status,weight\nA,B,In service,1\nB,C,,1\nA,C,Planned (Q3),\nC,D,retired,1\n"
    )
    path = save(
        tmp_path, text + "[nodes]\nname\nA\nB\nC\nD\n[traffic]\nfrom,to,demand\nA,D,1\nA,B,2"
    )
    network = read_network(path)
    assert joined(network, reliability=0.9) == pytest.approx(0.81)
    assert "A-C (Planned (Q3)), C-D (retired); and with them the nodes D" in warned(network)
    assert demands(network.traffic) == {("A", "B"): 2}
    assert "Left out 1 demand" in warned(network.traffic)
    kept = read_network(path, columns="status=")
    assert (len(kept.links), warned(kept)) == (4, "")


def test_means_are_warned_of_and_can_stand_in_for_a_reliability(tmp_path):
    network = read_network(save(tmp_path, "source,target,mttf,mttr\nA,B,9999,1\nB,C,9999,1\n"))
    assert "`steady_state=True`" in netavail.Scenario(network).chances.notes.warnings[0]
    steady = netavail.Scenario(network, steady_state=True)
    assert steady.chances.notes.warnings == ()
    assert joined(network, steady_state=True) == pytest.approx(0.9999**2, rel=1e-12)
    assert joined(as_network(steady)) == pytest.approx(0.9999**2, rel=1e-12)


@pytest.mark.parametrize(
    ("more", "cell", "mttr"),
    [("mttr", 4, 4), ("length_km", 10, 12), ("mttf", 99, 1), ("lag", 1, 12)],
)
def test_an_availability_holds_with_repair(tmp_path, more, cell, mttr):
    text = f"source,target,availability,{more}\nA,B,0.99,{cell}\nA,B,0.99,{cell}\n"
    scenario = netavail.Scenario(read_network(save(tmp_path, text)))
    repairs = scenario.repairs
    assert repairs.failing.tolist() == [0, 1]
    assert repairs.up[:2] == pytest.approx([0.99, 0.99], rel=1e-12)
    assert (repairs.mttr[0], repairs.notes.warnings) == (pytest.approx(mttr), ())
    assert scenario.replace(mttf={"A-B": 5}).repairs.mttf[0] == 5


def test_an_availability_that_the_means_overrule_is_warned_of(tmp_path):
    network = read_network(save(tmp_path, "source,target,availability,mttf,mttr\nA,B,.5,99,1\n"))
    assert "availability of A-B is not used" in netavail.Scenario(network).repairs.notes.warnings[0]


@pytest.mark.parametrize(
    "text",
    [
        "left,right\nA,B\nB,C\n",
        "ref;left;right;cores\nx;A;B;1\ny;B;C;2\nz;C;D;2\n",
        "source,right,capacity\nA,B,1\nB,C,1\n",
    ],
)
def test_the_advice_on_a_header_works(tmp_path, text):
    path = save(tmp_path, text)
    with pytest.raises(InputError, match="`columns='") as error:
        read_network(path)
    advice = str(error.value).split("`columns='")[1].split("'`")[0]
    assert pairs(read_network(path, columns=advice))[:2] == ["A-B", "B-C"]


def test_one_renaming_serves_links_nodes_and_traffic(tmp_path):
    links = save(tmp_path, "P,Q,OSPF,Size\nA,B,7,10\n[nodes]\nBox,Town\nA,X\nB,Y\n")
    traffic = save(tmp_path, "Van Naar Piek\nA B 3\n", "traffic.txt")
    columns = ["source=P,target=Q,weight=ospf,capacity_gbps=Size,name=Box,site=Town"]
    columns += ["source=Van,target=Naar,traffic (Mbps)=Piek"]
    scenario = load_scenario(str(links), {"columns": columns, "traffic": str(traffic)})
    assert scenario.network.links == (netavail.Link("A", "B", weight=7, capacity=10),)
    assert (scenario.network.capacity_unit, list(scenario.network.sites)) == ("Gbps", ["X", "Y"])
    assert (demands(scenario.traffic), scenario.traffic.unit) == ({("A", "B"): 3}, "Mbps")
    with pytest.raises(InputError, match="no table has the column 'Van'"):
        load_scenario(str(links), {"columns": columns})
    with pytest.raises(InputError, match=r"`columns` names 'wieght'.*Did you mean 'weight'"):
        read_network(links, columns={"wieght": "OSPF"})


@pytest.mark.parametrize("marker", ["9999", "inf", "-1", "∞", "65535"])
def test_markers_for_no_link(tmp_path, marker):
    network = read_network(save(tmp_path, f",a,b,c\na,0,2,{marker}\nb,2,0,3\nc,{marker},3,0\n"))
    assert pairs(network) == ["a-b", "b-c"]
    assert ("`no_link=0`" in warned(network)) == marker.isdigit()


def test_a_large_value_that_is_a_link(tmp_path):
    path = save(tmp_path, ",a,b,c\na,0,2,9999\nb,2,0,3\nc,9999,3,0\n")
    assert len(read_network(path, no_link=0).links) == 3
    assert pairs(read_network(path, no_link=3)) == ["a-b", "a-c"]
    assert len(read_network(save(tmp_path, "0,2,9999\n2,0,0\n9999,0,0\n")).links) == 2


def test_the_order_of_a_matrix_with_no_labels(tmp_path):
    network = netavail.Network([netavail.Link("0", "2"), netavail.Link("2", "1")], ["0", "2", "1"])
    traffic = read_traffic(save(tmp_path, "0 0 5\n0 0 0\n0 0 0\n"))

    def offered(order):
        demand = netavail.Scenario(network, traffic=traffic, matrix_order=order).demand
        return demands(demand.as_traffic()), "`matrix_order='names'`" in str(demand.notes.warnings)

    assert offered(None) == ({("0", "1"): 5}, True)
    assert offered("file") == ({("0", "1"): 5}, False)
    assert offered("names") == ({("0", "2"): 5}, False)
    assert offered(["1", "0", "2"]) == ({("1", "2"): 5}, False)


def test_a_matrix_on_each_line(tmp_path):
    path = save(tmp_path, "0 1 2 3 0 4 5 6 0\n0 2 2 3 0 4 5 7 0\n")
    first, second = [[0, 1, 2], [3, 0, 4], [5, 6, 0]], [[0, 2, 2], [3, 0, 4], [5, 7, 0]]
    assert [each.matrix.tolist() for each in read_traffic_series(path)] == [first, second]
    assert read_traffic(path).matrix.tolist() == first
    assert "`traffic_row`" in warned(read_traffic(path))
    assert (read_traffic(path, row=2).matrix.tolist(), warned(read_traffic(path, row=2))) == (
        second,
        "",
    )
    with pytest.raises(InputError, match="at most 2"):
        read_traffic(path, row=3)
    hosts = save(tmp_path, "4\n0\n2\n", "hosts.txt")
    scenario = load_scenario("cycle:5", {"traffic_series": str(path), "matrix_order": str(hosts)})
    assert [each.matrix[2, 0] for each in scenario.demand_series] == [6, 7]
    assert str(hosts) in scenario.inputs


def test_an_unknown_header_over_demands(tmp_path):
    with pytest.raises(InputError, match="`columns='source=x,target=y,traffic=z'`"):
        read_traffic(save(tmp_path, "x,y,z\na,b,1\nb,c,2\n"))


def test_origins_and_destinations(tmp_path):
    assert demands(read_traffic(save(tmp_path, "O,D,Trips\n0,1,5\n"))) == {("0", "1"): 5}


def test_classes_from_a_file_of_their_own(tmp_path):
    traffic = save(tmp_path, "from,to,CoS,Mbps,SLA\n0,1,gold,1,99.95\n0,1,bulk,2,\n")
    classes = save(tmp_path, "Class;Priority;Max latency (ms)\ngold;1;16\nbulk;2;\n", "classes.csv")
    options = {"traffic": str(traffic), "classes": str(classes), "max_latency": ["bulk=1ms"]}
    scenario = load_scenario("cycle:3", options)
    table = scenario.demand.demands
    assert (table.max_latency.tolist(), table.sla[0]) == ([0.016, 0.001], 0.9995)
    assert scenario.demand.notes.warnings == ()


def test_the_backbone_reads_as_it_is():
    network = read_network(BACKBONE)
    assert network.links[0] == netavail.Link(
        *("lon-cr1", "ams-cr1"),
        name="CID-1001",
        bundle="ae1",
        capacity=400,
        weight=48,
        price=1060,
        latency=0.00252,
        length_km=483,
        groups=["NORTHSEA"],
    )
    sizes = (network.links, network.nodes, network.sites, network.groups, network.traffic.demands)
    assert list(map(len, sizes)) == [95, 25, 13, 13, 312]
    gold = netavail.TrafficClass("Gold", priority=1, sla=0.9999, max_latency=0.016)
    assert (network.classes[0], network.capacity_unit, network.traffic.unit) == (
        gold,
        "Gbps",
        "Gbps",
    )
    assert netavail.Scenario(network).demand.notes.warnings == network.notes.warnings == ()


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".json"])
@pytest.mark.parametrize("options", [{}, {"mttf": "3y", "max_latency": ["Gold=inf", "9ms"]}])
def test_the_backbone_is_written_whole(tmp_path, suffix, options):
    scenario = load_scenario(str(BACKBONE), options)
    netavail.write_network(as_network(scenario), tmp_path / f"copy{suffix}")
    back = netavail.Scenario(read_network(tmp_path / f"copy{suffix}"))
    assert back.network.notes.warnings == ()
    assert back.network.node_data == scenario.network.node_data
    assert back.network.latencies.tolist() == scenario.network.latencies.tolist()
    assert back.components.labels == scenario.components.labels
    assert back.repairs.down.tolist() == scenario.repairs.down.tolist()
    tables = [each.demand.demands for each in (back, scenario)]
    assert tables[0].rows(back.demand.ends) == tables[1].rows(scenario.demand.ends)
    assert tables[0].classes == tables[1].classes


@pytest.mark.parametrize(("link", "version"), [({"name": "C1"}, 1), ({"bundle": "ae1"}, 2)])
def test_the_stored_version_is_the_earliest_that_will_do(tmp_path, link, version):
    netavail.write_network(netavail.Network([netavail.Link("A", "B", **link)]), tmp_path / "a.json")
    assert f'"netavail_format": {version}' in (tmp_path / "a.json").read_text()


def test_sites_in_the_rows_of_links(tmp_path):
    text = "A Site,A Device,Z Site,Z Device\nLON,r10,AMS,r2\nLON,r1,AMS,r2\n"
    network = read_network(save(tmp_path, text + "[traffic]\nfrom,to,demand\nLON,AMS,5\n"))
    assert (network.nodes, network.sites) == (("r1", "r2", "r10"), {"LON": (0, 2), "AMS": (1,)})
    with pytest.raises(InputError, match="line 4: r1 is at 'PAR' here, and at 'LON'"):
        read_network(save(tmp_path, text + "PAR,r1,AMS,r2\n"))


def test_sites_as_ends_offer_the_devices(tmp_path):
    path = save(tmp_path, "Site A,Device A,Site B,Device B\nLON,r1,AMS,r2\n")
    assert pairs(read_network(path)) == ["LON-AMS"]
    assert "`columns='source=Device A,target=Device B'`" in warned(read_network(path))
    finer = read_network(path, columns="source=Device A,target=Device B")
    assert (pairs(finer), list(finer.sites), warned(finer)) == (["r1-r2"], ["LON", "AMS"], "")


def test_demands_with_a_time(tmp_path):
    path = save(tmp_path, "hour,from,to,Mbps\n9,A,B,5\n10,A,B,7\n9,B,A,1\n")
    expected = [{("A", "B"): 5, ("B", "A"): 1}, {("A", "B"): 7}]
    assert list(map(demands, read_traffic_series(path))) == expected
    assert demands(read_traffic(path, row=2)) == expected[1]
    assert demands(read_traffic(path))["A", "B"] == 12
    assert "`traffic_series`" in warned(read_traffic(path))


def test_a_matrix_a_line_under_a_title_or_with_a_bad_value(tmp_path):
    assert len(read_traffic_series(save(tmp_path, "Monday\n" + "0,1,2,3,0,4,5,6,0\n" * 2))) == 2
    with pytest.raises(InputError, match="line 1: value 2 is 'NaN'"):
        read_traffic(save(tmp_path, "0,NaN,2,3,0,4,5,6,0\n"))


def test_classes_that_differ_only_in_case(tmp_path):
    traffic = read_traffic(save(tmp_path, "from,to,class,demand\nA,B,Gold,1\nB,A,gold,1\n"))
    assert "different classes: 'Gold' and 'gold'" in warned(traffic)
