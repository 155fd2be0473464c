"""Tables as reports, databases and joins leave them."""

import pytest

from netavail import InputError, read_network, read_traffic
from netavail.formats.candidates import read_candidates
from netavail.study.inputs import load_scenario
from tests.formats.helpers import demands, pairs, save, warned
from tests.formats.test_tunnel_files import book

CIRCUITS = "circuit id,source,target,status\nC1,A,B,up\nC2,B,C,up\nC3,A,C,up\nC4,C,D,planned\n"


@pytest.mark.parametrize(
    "text",
    [
        "source,target,capacity\nA,B,10\nB,C,20\nTotal,,30\n",
        "source,target,capacity\nA,B,10\nA Total,,10\nB,C,20\n,Grand total:,30\n",
        "id,source,target,capacity\n1,A,B,10\n2,B,C,20\nTotal,,,30\n",
        "source,target,capacity\nA,B,10\nB,C,20\nTotal,Total,30\n",
        " source | target | capacity\n-----+----+----\n A | B | 10\n B | C | 20\n(2 rows)\n",
        "+---+\n| source | target | speed |\n+---+\n| A | B | 10 |\n| B | C | 20 |\n+---+\n",
        '"source,target,capacity"\n"A,B,10"\n"B,""C"",20"\n',
        '"source"\t"target"\t"capacity"\n""\t"A "\t""\t" B"\t"10"\n""\t"B"\t""\t"C"\t"20"\n',
        "capacity,target,source\n10,B,A\n20,C,B\n,,[nodes]\n,,name\n,,A\n,,B\n,,C\n",
        "source,target,capacity,note\nA,B,10,ok\nB,C,20,ok\n[nodes],,,ok\nname,,,ok\nA,,,ok\n",
        "Link\tCapacity\nA-B\t10\nB-C\t20\nTotal\t30\n",
        "\x1b[1msource,target,capacity\x1b[0m\n\x1b[32mA\x1b[m,B,10\nB,C,20\x1b[K\n",
        "Link,Capacity\nA-B,10\nB-C,20\n",
        "Capacity;Edge\n10;A <-> B\n20;B <-> C\n",
        "source,target,capacity\nA:eth0,B:eth0,10\nB:eth1,C:eth0,20\nB:eth0,A:eth0,10\n",
    ],
)
def test_the_same_two_links(tmp_path, text):
    network = read_network(save(tmp_path, text))
    assert (network.nodes, pairs(network)) == (("A", "B", "C"), ["A-B", "B-C"])
    assert [link.capacity for link in network.links] == [10, 20]
    assert ("row of totals" in warned(network)) == ("otal" in text)


def test_what_only_looks_like_those(tmp_path):
    text = "source,target\nTotal,a:1\na:1,a:2\n[nodes]\nname,reliability\nTotal,0.5\n"
    network = read_network(save(tmp_path, text))
    assert pairs(network) == ["Total-a:1", "a:1-a:2"]
    assert network.node_data[0].reliability == 0.5
    with pytest.raises(InputError, match="no 'source' column"):
        read_network(save(tmp_path, "link,capacity\nL-1,10\nL-2,20\n"))


def test_demands_with_both_ends_in_a_cell(tmp_path):
    traffic = read_traffic(save(tmp_path, "OD pair,Mbps\nams-1->lon-1,5\nlon-1->ams-1,7\n"))
    assert demands(traffic) == {("ams-1", "lon-1"): 5, ("lon-1", "ams-1"): 7}


@pytest.mark.parametrize(
    ("more", "section"), [("source,target,traffic\nA,B,5", "traffic"), ("node,site\nA,X", "nodes")]
)
def test_the_advice_on_a_second_table_works(tmp_path, more, section):
    with pytest.raises(InputError, match=rf"line 4 is the header of another .*\[{section}\]"):
        read_network(save(tmp_path, f"source,target\nA,B\n\n{more}\n"))
    assert pairs(read_network(save(tmp_path, f"source,target\nA,B\n[{section}]\n{more}"))) == [
        "A-B"
    ]


@pytest.mark.parametrize(
    ("other", "cell", "price", "is_warned"),
    [
        ("0,5", "$1,200", 1200, True),
        ("0,5", "1.200 €", 1200, False),
        ("0,5", "1,20 €", 1.2, False),
        ("0.5", "$1,200", 1200, False),
        ("5", "$1,200", 1200, False),
    ],
)
def test_money_has_no_third_decimal(tmp_path, other, cell, price, is_warned):
    path = save(tmp_path, f"source;target;length;price\nA;B;{other};{cell}\n")
    network = read_network(path)
    assert (network.links[0].price, "thousands" in warned(network)) == (price, is_warned)
    if is_warned:
        assert read_network(path, decimal=",").links[0].price == 1.2


def test_a_reliability_as_a_percentage(tmp_path):
    network = read_network(save(tmp_path, "source,target,reliability\nA,B,99.95\nB,C,100\n"))
    assert [link.reliability for link in network.links] == [0.9995, 1]
    assert "percentage" in network.notes.assumptions["reliability_unit"]
    with pytest.raises(InputError, match="a chance from 0 to 1"):
        read_network(save(tmp_path, "source,target,reliability\nA,B,1.5\n"))


@pytest.mark.parametrize(
    "groups",
    [
        "SRLG,Members,mttr\nduct,C1;C2;C4,4\nroom,A-C;C,",
        "SRLG,Links,Nodes,mttr\nduct,B-A C-B,,4\nroom,A - C,C,",
        "Risk group,Circuit ID,mttr\nduct,C1,4\nduct,C2,4\nroom,C3,\nroom,C,",
        "SRLG,A-End,Z-End,Nodes,mttr\nduct,A,B,,4\nduct,C,B,,\nduct,C,D,,\nroom,A,C,C,",
    ],
)
@pytest.mark.parametrize("is_workbook", [False, True])
def test_groups_that_list_their_members(tmp_path, groups, is_workbook):
    path = save(tmp_path, f"{CIRCUITS}[groups]\n{groups}\n")
    network = read_network(book(tmp_path, Risks=groups, Sheet2=CIRCUITS) if is_workbook else path)
    assert [link.groups for link in network.links] == [("duct",), ("duct",), ("room",)]
    assert [node.groups for node in network.node_data] == [(), (), ("room",)]
    assert [(group.name, group.mttr) for group in network.groups] == [("duct", 4), ("room", None)]
    assert len(network.notes.warnings) == 1  # of the planned circuit


def test_members_and_failure_data_on_two_sheets(tmp_path):
    sheets = {"Ducts": "duct,mttr\nd1,4", "Map": "duct,circuit\nd1,C1\nd1,C3"}
    network = read_network(book(tmp_path, Circuits=CIRCUITS, LAGs="name,members\nae1,C1", **sheets))
    assert [link.groups for link in network.links] == [("d1",), (), ("d1",)]
    assert network.groups[0].mttr == 4
    assert "not read: 'LAGs'" in warned(network)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("d,C1;C9,", "line 9: .* has no link, node or group 'C9'"),
        ("d,C1,4\nd,C2,5", "line 10: the group 'd' is listed again"),
        ("d,B-C,", "line 9: 'B-C' could mean"),
    ],
)
def test_members_that_are_refused(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        read_network(save(tmp_path, f"{CIRCUITS}C5,B,C,up\n[groups]\nname,links,mttr\n{rows}\n"))


@pytest.mark.parametrize(("columns", "cells"), [("srlg", "101;102"), ("SRLG 1,SRLG 2", "101,102")])
def test_several_groups(tmp_path, columns, cells):
    network = read_network(save(tmp_path, f"source,target,{columns}\nA,B,{cells}\n"))
    assert (network.links[0].groups, warned(network)) == (("101", "102"), "")


def test_numbers_with_spaces_between_them_are_one_name_with_a_warning(tmp_path):
    """The first release stored a group of such a name in just this way."""
    network = read_network(save(tmp_path, "source,target,groups\nA,B,101 102\n"))
    assert network.links[0].groups == ("101 102",)
    assert "'101 102' is read as one name" in warned(network)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("C1,A,B,d1\nC1,A,B,d2", "C1 is listed more than once"),
        ("C1,A,B,d1\nC2,B,C,d2\nC3,A,C,d1/d2", "'d1/d2' is read as one name"),
        ("C1,A,B;C,\nC2,B,C,", "'B;C' is read as one name"),
        ("C1,A,B,TBD\nC2,B,C,TBD", "'TBD' is read as a risk group"),
    ],
)
def test_doubtful_names(tmp_path, rows, warning):
    assert warning in warned(read_network(save(tmp_path, f"name,source,target,srlg\n{rows}\n")))


def test_candidates_take_columns(tmp_path):
    path = str(save(tmp_path, 'Left,Right,Quote,Size\nNA,1,"$1,200",10\nTotal,,1200,\n'))
    with pytest.raises(InputError, match="columns='source=Left,target=Right'"):
        read_candidates(path, None, None)
    columns = "source=Left,target=Right,cost=Quote,capacity_gbps=Size"
    [row], _ = read_candidates(path, None, None, columns)
    assert [row[k] for k in ("source", "target", "cost", "capacity")] == [
        "NA",
        "1",
        1200,
        "10.0Gbps",
    ]
    load_scenario("cycle:3", {"candidates": path, "columns": columns})
    with pytest.raises(InputError, match="no table has the column 'Metric'"):
        load_scenario("cycle:3", {"candidates": path, "columns": columns + ",weight=Metric"})


def test_a_count_of_members_is_no_member(tmp_path):
    text = "source,target,srlg\n1,2,d\n2,3,d\n[groups]\nname,links,mttr\nd,2,4\n"
    network = read_network(save(tmp_path, text))
    assert not any(node.groups for node in network.node_data)
    assert "taken for counts" in warned(network)
