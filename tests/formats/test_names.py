"""Networks by name: generators and the catalogue."""

import subprocess
import sys

import networkx as nx
import pytest
import topohub

from netavail.formats.read import read_network, read_traffic
from netavail.model.errors import InputError, LimitError
from tests.formats.helpers import pairs, save


def grid(rows, columns):
    return nx.convert_node_labels_to_integers(nx.grid_2d_graph(rows, columns))


TWINS = {
    **{f"cycle:{n}": nx.cycle_graph(n) for n in (3, 10)},
    **{f"path:{n}": nx.path_graph(n) for n in (1, 20)},
    **{f"wheel:{n}": nx.wheel_graph(n) for n in (4, 10)},
    **{f"grid:{r}x{c}": grid(r, c) for r, c in ((1, 4), (4, 1), (3, 5))},
    "complete:5": nx.complete_graph(5),
    "petersen": nx.petersen_graph(),
    "dodecahedron": nx.dodecahedral_graph(),
}


@pytest.mark.parametrize("name", TWINS)
def test_generators_match_networkx(name):
    network = read_network(name)
    assert network.nodes == tuple(map(str, TWINS[name]))
    assert pairs(network) == [f"{u}-{v}" for u, v in TWINS[name].edges]
    assert len({node.position for node in network.node_data}) == len(network.nodes)
    assert not network.geographic


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("cycle", "like cycle:10"),
        ("cycle:2", "3 or more"),
        ("grid:8", "like grid:8x8"),
        ("path:-1", "like path:20"),
        ("petersen:3", "no size"),
        ("peterson", "Did you mean 'petersen'"),
        ("germany50", "Did you mean 'sndlib/germany50'"),
        ("sndlib/germany5", "Did you mean 'sndlib/germany50'"),
        ("sndlib/../topozoo/Abilene", "is not a file"),
        ("missing.csv", "is not a file"),
        (42, "must be a path"),
    ],
)
def test_a_wrong_name_gets_help(name, message):
    with pytest.raises(InputError, match=message):
        read_network(name)


@pytest.mark.parametrize("name", ["complete:1000000", "complete:2000", "grid:99999x99999"])
def test_a_huge_generator_is_refused_before_it_is_built(name):
    with pytest.raises(LimitError, match="the limit is"):
        read_network(name)


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_the_catalogue_keeps_topohubs_order_and_demands():
    network, theirs = read_network("SNDlib/Germany50"), topohub.get("sndlib/germany50", True)
    assert network.name == "sndlib/germany50"
    assert network.nodes == tuple(node["id"] for node in theirs["nodes"])
    assert pairs(network) == [f"{edge['source']}-{edge['target']}" for edge in theirs["edges"]]
    assert network.lengths_km.tolist() == [edge["dist"] for edge in theirs["edges"]]
    assert network.traffic.matrix.sum() == read_traffic(network.name).matrix.sum() == 2365
    assert network.notes.warnings == ()


@pytest.mark.parametrize(
    ("name", "geographic", "has_lengths"),
    [
        ("topozoo/Abilene", True, True),
        ("sndlib/atlanta", False, False),
        ("sndlib/india35", False, False),
        ("gabriel/25/0", False, True),
    ],
)
def test_lengths_are_kept_only_where_they_are_kilometres(name, geographic, has_lengths):
    network = read_network(name)
    assert network.geographic == geographic
    assert (network.lengths_km > 0).all() == has_lengths


def test_common_inputs_import_no_heavy_library(tmp_path):
    table = save(tmp_path, "source,target\na,b\n")
    code = (
        "import sys; from netavail.formats.read import read_network\n"
        f"for name in ('petersen', 'sndlib/polska', {str(table)!r}): read_network(name)\n"
        "print({'networkx', 'pandas', 'scipy', 'openpyxl', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
