"""Tunnels as a section, a sheet and a file of their own, and back out again."""

from dataclasses import replace

import openpyxl
import pytest

import netavail
from netavail import InputError, Link, Network, Tunnel, read_network
from netavail.study.convert import as_network
from netavail.study.inputs import load_scenario
from tests.formats.helpers import demands, pairs, save, warned

LINKS = "source,target,capacity (Gbps)\nA,B,10\nB,C,10\nA,C,10\n"
HEADER = "name,source,target,bandwidth,path,backup\n"


def book(folder, **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title)
        for line in text.splitlines():
            sheet.append(line.split(","))
    workbook.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize("path", ["A > B > C", "A-B-C", "A B C", '"A,B,C"', "A→B→C", "A;B;C"])
def test_a_section(tmp_path, path):
    rows = f"t1,A,C,2,{path},A>C\nt2,B,C,,dynamic,\n"
    network = read_network(save(tmp_path, f"{LINKS}[tunnels]\n{HEADER}{rows}"))
    assert network.tunnels == (
        Tunnel("A", "C", name="t1", bandwidth=2, path=("A", "B", "C"), backup=("A", "C")),
        Tunnel("B", "C", name="t2"),
    )
    assert not warned(network)


@pytest.mark.parametrize(
    ("title", "text"),
    [
        ("Tunnels", "source,target,bandwidth\nA,C,2"),
        ("RSVP LSPs", "From,To,Bandwidth\nA,C,2"),
        ("Sheet3", "LSP,Head-end,Tail-end,Setup BW\nt,A,C,2"),
        ("TE", "source,target,bandwidth,path\nA,C,2,A > B > C"),
    ],
)
def test_a_sheet_is_neither_links_nor_demands(tmp_path, title, text):
    sheets = {title: text, "Fibre": LINKS, "Peak": "source,target,traffic\nA,C,7"}
    network = read_network(book(tmp_path, **sheets))
    assert pairs(network) == ["A-B", "B-C", "A-C"]
    assert demands(network.traffic) == {("A", "C"): 7}
    assert [(t.source, t.target, t.bandwidth) for t in network.tunnels] == [("A", "C", 2)]


def test_the_links_of_an_overlay_may_be_called_tunnels(tmp_path):
    network = read_network(book(tmp_path, Tunnels=LINKS, Nodes="name\nC\nB\nA"))
    assert (len(network.links), network.nodes, network.tunnels) == (3, ("C", "B", "A"), ())


@pytest.mark.parametrize(
    ("header", "cell"), [("bandwidth", "4000"), ("bandwidth", "4G"), ("bandwidth (Gbps)", "4")]
)
@pytest.mark.parametrize("is_own_file", [True, False])
def test_a_bandwidth_ends_in_the_unit_of_the_traffic(tmp_path, header, cell, is_own_file):
    table = f"source,target,{header}\nA,C,{cell}\n"
    traffic = save(tmp_path, "source,target,traffic (Mbps)\nA,C,1000\n", "t.csv")
    options = {"traffic": str(traffic), "routing": "tunnels"}
    if is_own_file:
        options["tunnels"] = str(save(tmp_path, table, "tunnels.csv"))
    text = LINKS if is_own_file else f"{LINKS}[tunnels]\n{table}"
    scenario = load_scenario(str(save(tmp_path, text)), options)
    assert netavail.evaluate(scenario).tunnels[0].reserved == 4000
    assert (options.get("tunnels") in scenario.inputs) == is_own_file


def test_a_unit_that_nothing_can_be_converted_to():
    tunnels = [Tunnel(0, 1, bandwidth="4Gbps")]
    scenario = netavail.Scenario(read_network("cycle:3"), routing="tunnels", tunnels=tunnels)
    with pytest.raises(InputError, match=r"4 Gbps, but .* Give `traffic_unit`"):
        netavail.evaluate(scenario)


def test_words_pass_through_and_a_slip_is_corrected():
    for word in ("mesh", "protected"):
        assert load_scenario("cycle:3", {"tunnels": word}).tunnels == word
    with pytest.raises(InputError, match="Did you mean 'protected'"):
        load_scenario("cycle:3", {"tunnels": "protect"})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("t,A,Z,,,", "its target is 'Z', which is not a node"),
        ("t,A,D,,A > D,", "no link joins A and D"),
        ("t,A,C,,A > B,", "must run from A to C"),
        ("t,A,C,,,A > C", "has a backup and no path"),
        ("t,A,A,,,", "starts and ends at A"),
        ("t,A,C,-1,,", "bandwidth is '-1'"),
    ],
)
def test_an_error_names_the_file_and_the_line(tmp_path, row, message):
    links = save(tmp_path, LINKS + "C,D,10\n")
    tunnels = save(tmp_path, f"{HEADER}ok,A,B,,,\n{row}\n", "lsps.csv")
    with pytest.raises(InputError, match=f"^lsps.csv, line 3: .*{message}"):
        load_scenario(str(links), {"tunnels": str(tunnels)})


def test_the_advice_on_a_header_works(tmp_path):
    options = {"tunnels": str(save(tmp_path, "Head,Tail\n0,1\n1,2\n"))}
    with pytest.raises(InputError, match="columns='source=Head,target=Tail'"):
        load_scenario("cycle:3", options)
    scenario = load_scenario("cycle:3", options | {"columns": "source=Head,target=Tail"})
    assert scenario.tunnels == (Tunnel("0", "1"), Tunnel("1", "2"))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".graphml", ".json"])
def test_tunnels_and_reservable_shares_are_written(tmp_path, suffix):
    odd = "x > y"
    links = [Link("A", odd, reservable=0), Link(odd, "=C", reservable=0.8, reverse_reservable=1.5)]
    tunnels = (
        Tunnel("A", "=C", name="007", bandwidth="2.5Gbps", path=("A", odd, "=C")),
        Tunnel("=C", "A", bandwidth=0, path=("=C", "A"), backup=("=C", odd, "A")),
        Tunnel("A", odd, bandwidth=3),
        Tunnel("A", odd),
    )
    network = Network([*links, Link("A", "=C")], tunnels=tunnels)
    netavail.write_network(network, path := tmp_path / f"out{suffix}")
    for back in (read_network(path), read_network(network.to_networkx())):
        assert (back.links, back.tunnels, warned(back)) == (network.links, tunnels, "")
    assert load_scenario(str(path), {"tunnels": str(path)}).tunnels == tunnels


def test_either_makes_a_file_version_2_and_convert_writes_the_option_in(tmp_path):
    plain = Network([Link("A", "B")])
    with_tunnel = as_network(netavail.Scenario(plain, tunnels=[Tunnel("A", "B")]))
    for network in (with_tunnel, replace(plain, links=[Link("A", "B", reservable=0)])):
        netavail.write_network(network, tmp_path / "out.csv")
        assert "netavail_format,2" in (tmp_path / "out.csv").read_text()
    with pytest.raises(InputError, match="cannot hold it"):
        as_network(netavail.Scenario(plain, tunnels="mesh"))
