import pytest

import netavail
from netavail.formats.catalogue import catalogue_names
from netavail.model.errors import InputError
from tests.formats.helpers import warned


@pytest.mark.parametrize(("name", "kept", "whole"), [("Cynet", 4, 30), ("Internode", 20, 66)])
def test_a_network_that_lost_nodes_names_the_zoos_file(name, kept, whole):
    network = netavail.read_network(f"topozoo/{name}")
    assert len(network.nodes) == kept
    assert f"which has {whole} nodes" in warned(network)
    assert f"{name}.gml" in warned(network)


def test_a_whole_network_has_no_warning():
    assert warned(netavail.read_network("topozoo/Abilene")) == ""


def test_every_zoo_network_has_its_true_size():
    found = netavail.catalogue("topozoo")
    assert len(found.networks) == 203
    assert all(entry.zoo_nodes >= entry.nodes for entry in found.networks)
    assert sum(entry.zoo_nodes > entry.nodes for entry in found.networks) == 129
    assert "129 networks" in found.warnings[0]


def test_a_search_gives_the_sizes_that_are_read():
    found = netavail.catalogue("GEANT").networks
    assert len(found) == 5
    for entry in found:
        network = netavail.read_network(entry.name)
        assert (entry.nodes, entry.links) == (len(network.nodes), len(network.links))
    assert netavail.catalogue("polska").networks[0].demands == 66


def test_with_no_word_all_are_listed():
    found = netavail.catalogue()
    assert sorted(entry.name for entry in found.networks) == list(catalogue_names())
    assert found.to_frame("families")["networks"].sum() == len(found.networks)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("topozoo/Geant", "Geant2001.*Geant2009.*Geant2010.*Geant2012"),
        ("topozoo/Garr", "netavail catalogue garr"),
        ("topozoo/polska", "sndlib/polska"),
        ("topozoo/cogentco", r"topohub does not: give Cogentco\.gml"),
    ],
)
def test_a_name_that_is_not_there_suggests_those_that_are(name, message):
    with pytest.raises(InputError, match=message):
        netavail.read_network(name)


def test_a_search_that_finds_nothing_suggests_a_word():
    with pytest.raises(InputError, match="Did you mean 'polska'"):
        netavail.catalogue("polsak")
