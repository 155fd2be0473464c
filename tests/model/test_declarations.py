"""Each option and attribute is declared once, and all that must follow it does."""

import inspect
import re
from dataclasses import fields
from typing import get_type_hints

import pytest

import netavail
from netavail.measures.options import SCENARIO
from netavail.model.elements import (
    GROUP_ATTRIBUTES,
    LINK_ATTRIBUTES,
    NODE_ATTRIBUTES,
    by_direction,
    directed_values,
)
from netavail.model.scenario import ScenarioChanges
from tests.cases import scenario

SAMPLES = {"name": "one", "names": ("one", "two")}


def test_the_keywords_of_replace_are_the_fields():
    hints = get_type_hints(netavail.Scenario)
    expected = {part.name: hints[part.name] for part in fields(netavail.Scenario)}
    assert get_type_hints(ScenarioChanges) == expected


def test_every_option_is_a_flag():
    assert {"network", "failed", *SCENARIO} == {part.name for part in fields(netavail.Scenario)}


@pytest.mark.parametrize("name", ["Scenario", "Network", "Link", "Node", "Group", "Traffic"])
def test_every_field_is_described(name):
    record = getattr(netavail, name)
    entries = re.findall(r"^(\w[\w, ]*) : ", inspect.getdoc(record), re.MULTILINE)
    assert sorted(", ".join(entries).split(", ")) == sorted(part.name for part in fields(record))


@pytest.mark.parametrize("suffix", [".csv", ".graphml", ".json"])
def test_every_attribute_is_written_and_read_back(folder, suffix):
    def values(attributes):
        numbered = enumerate(attributes.items(), start=2)
        distinct = {name: SAMPLES.get(declared.form, n) for n, (name, declared) in numbered}
        return distinct | {"reliability": 0.5, "availability": 0.75}

    network = netavail.Network(
        [netavail.Link("A", "B", **values(LINK_ATTRIBUTES) | {"min_links": 2})] * 2,
        node_data=[netavail.Node("A", **values(NODE_ATTRIBUTES)), netavail.Node("B")],
        groups=[netavail.Group("one", **values(GROUP_ATTRIBUTES))],
    )
    netavail.write_network(network, f"all{suffix}")
    back = netavail.read_network(f"all{suffix}")
    assert (back.links, back.node_data) == (network.links, network.node_data)
    assert back.groups == network.groups


@pytest.mark.parametrize("name", [name for name, each in LINK_ATTRIBUTES.items() if each.reverse])
@pytest.mark.parametrize("both", [(2.0, 3.0), (2.0, 2.0), (None, None)])
def test_values_by_direction_come_back(name, both):
    assert by_direction(netavail.Link("A", "B", **directed_values(name, *both)), name) == both


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"reliability": {"0-1": 0.9}, "node_mttf": {"0": 50}, "traffic_scale": 2},
        {"reliability": 0.9, "mttr": 3, "traffic": 2, "failure_law": "exponential"},
        {"failure_law": {"0-1": "fixed"}, "repair_law": {"*": "fixed"}},
    ],
)
def test_the_defaults_that_are_recorded_are_those_that_are_shown(options):
    case = scenario("cycle:4", mttf=100, **options)
    notes = case.chances.notes | case.repairs.notes | case.demand.notes
    assert notes.defaults
    assert notes.defaults == {key for key, text in notes.assumptions.items() if "(default)" in text}


def test_an_unknown_node_recalls_a_guessed_code_page_and_no_other_warning(folder):
    (folder / "t.csv").write_bytes("source,target,traffic,extra\nŁódź,B,1,x\n".encode("cp1250"))
    traffic = netavail.read_traffic("t.csv")
    assert len(traffic.notes.warnings) == 2
    with pytest.raises(netavail.InputError, match="read as Windows-1252") as refusal:
        traffic.on(["Łódź", "B"])
    assert "extra" not in str(refusal.value)
