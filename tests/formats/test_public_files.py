"""Public data that may not be redistributed: skipped unless it lies beside the checkout."""

from pathlib import Path

import numpy as np
import pytest

from netavail.formats.read import read_network, read_traffic
from netavail.model.errors import InputError
from tests.formats.helpers import essence

FOLDER = Path(__file__).parents[3] / "shared" / "formats"
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the public data files are absent")


def unordered(network):
    """The Zoo's two forms list the links in different orders, which changes no result."""
    return essence(network) | {"links": sorted(network.links, key=repr)}


def matching(pattern):
    paths = sorted(FOLDER.glob(pattern))
    assert paths
    return paths


@pytest.mark.parametrize(
    ("pattern", "nodes", "links", "parts"),
    [
        ("zoo-*/Abilene.*", 11, 14, 1),
        ("zoo-*/Geant2012.*", 40, 61, 1),
        ("zoo-*/Cogentco.*", 197, 245, 1),
        ("zoo-gml/Kdl.*", 754, 899, 1),
        ("zoo-gml/Rediris.*", 19, 32, 1),
        ("zoo-gml/Interoute.*", 110, 156, 1),
        ("zoo-gml/DialtelecomCz.*", 193, 151, 56),
        ("sndlib-*/polska.*", 12, 18, 1),
        ("sndlib-*/abilene.*", 12, 15, 1),
        ("sndlib-*/germany50.*", 50, 88, 1),
        ("repetita/Abilene.graph", 11, 14, 1),
        ("rocketfuel/*", 108, 153, 3),
        ("pyntm/sample*", 8, 14, 1),
        ("pyntm/parallel*", 10, 20, 1),
        ("net2plan/abilene*", 12, 15, 1),
        ("net2plan/niw*", 7, 8, 1),
        ("repetita/Geant2012.graph", 40, 61, 1),
        ("repetita/Renater2010.graph", 43, 56, 1),
        ("teal/B4.json", 12, 19, 1),
        ("yates/abilene.dot", 24, 27, 1),
        ("counted/*", 14, 22, 1),
        ("yed/*", 61, 89, 1),
    ],
)
def test_networks_have_their_true_size_in_every_form(pattern, nodes, links, parts):
    first, *others = map(read_network, matching(pattern))
    assert (len(first.nodes), len(first.links), len(first.parts())) == (nodes, links, parts)
    assert all(unordered(other) == unordered(first) for other in others)


@pytest.mark.parametrize(
    ("pattern", "count", "total"),
    [
        ("sndlib-*/polska.*", 66, 9943),
        ("sndlib-*/abilene.*", 132, 3_000_002),
        ("sndlib-*/germany50.*", 662, 2365),
        ("sndlib-xml/demandMatrix*", 132, 2541.720094),
        ("repetita/Abilene*.demands", 110, 59_063_946),
        ("pyntm/sample*", 11, 446),
        ("pyntm/parallel*", 12, 406),
        ("net2plan/abilene*", 132, 75.00005),
        ("csv-matrix/*", 466, 10_784_077.341),
    ],
)
def test_demands_have_their_true_total(pattern, count, total):
    for path in matching(pattern):
        matrix = read_traffic(path).matrix.copy()
        np.fill_diagonal(matrix, 0)
        assert (np.count_nonzero(matrix), matrix.sum()) == (count, pytest.approx(total, rel=1e-10))


def test_speeds_are_read_where_the_zoo_has_them():
    links = read_network(FOLDER / "zoo-gml/Geant2012.gml").links
    assert sum(link.capacity is not None for link in links) == 39


def test_a_matrix_for_the_other_abilene_is_refused():
    for matrix, network in [
        ("sndlib-xml/demandMatrix*", "zoo-gml/Abilene.gml"),
        ("repetita/*.demands", "sndlib-xml/abilene.xml"),
    ]:
        with pytest.raises(InputError):
            read_traffic(matching(matrix)[0]).on(read_network(FOLDER / network).nodes)


def test_an_edge_list_with_spaces_in_names_is_refused():
    with pytest.raises(InputError, match="Names with spaces"):
        read_network(matching("edgelist/*")[0])
