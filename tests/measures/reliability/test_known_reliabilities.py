"""Values that were computed apart from this project."""

import math

import pytest

from netavail.measures.reliability.reliability import reliability
from tests.measures.reliability.naive import detour, eight_nodes, from_links, named, ring

EXACT = ("enumeration", "frontier", "subsets")
CHORDS = [(1, 10, 0.8), (5, 15, 0.7), (3, 8, 0.4), (8, 13, 0.4), (13, 18, 0.4), (3, 18, 0.4)]


def value(scenario, method="exact", **keywords):
    return reliability(scenario, method=method, **keywords).reliability.value


@pytest.mark.parametrize(
    ("name", "p", "terminals", "expected"),
    [
        ("path:20", 0.95, None, 0.37735360253),
        ("cycle:20", 0.95, None, 0.73583952494),
        ("grid:10x10", 0.9, None, 0.914321046795),
        ("grid:12x12", 0.9, None, 0.903002735137),
        ("grid:13x13", 0.9, None, 0.897122538229),
        ("grid:10x10", 0.9, (0, 99), 0.975661623142),
        ("grid:10x10", 0.9, (0, 9, 90, 99), 0.951915610804),
        ("sndlib/polska", 0.9, None, 0.964393058537),
        ("sndlib/geant", 0.9, None, 0.883153412855),
        ("sndlib/germany50", 0.9, None, 0.872211216352),
        ("sndlib/germany50", 0.9, ("Aachen", "Wuerzburg"), 0.998578858320),
    ],
)
def test_named_networks(name, p, terminals, expected):
    assert value(named(name, p), terminals=terminals) == pytest.approx(expected, abs=1e-11)


def test_germany50_with_node_failures():
    scenario = named("sndlib/germany50", 0.9, node_reliability=0.95)
    found = value(scenario, terminals=("Aachen", "Wuerzburg"))
    assert found == pytest.approx(0.896493723620, abs=1e-12)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    ("chords", "expected"), [(2, 0.870536990935), (5, 0.909329271605), (6, 0.919260874609)]
)
def test_ring_with_chords(chords, expected, method):
    assert value(ring(*CHORDS[:chords]), method) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    ("p", "digits", "expected"),
    [
        (0.05, None, 0.00063066254141),
        (0.5, None, 0.7109375),
        (0.85, None, 0.99739453609),
        (0.05, "2021455516", 0.00033146557037),
        (0.5, "2021455516", 0.5242919921875),
        (0.9, "2021455516", 0.99824763829806),
    ],
)
def test_complete_five(p, digits, expected, method):
    chances = [p ** math.ceil(int(digit) / 3) for digit in digits] if digits else p
    assert value(named("complete:5", chances), method) == pytest.approx(expected, rel=2e-11)


@pytest.mark.parametrize("method", EXACT)
@pytest.mark.parametrize(
    ("p", "expected"), [(0.05, 0.310387), (0.25, 0.650223), (0.5, 0.785156), (0.9, 0.997066)]
)
def test_survivors(p, expected, method):
    assert value(eight_nodes(p), method, criterion="survivors") == pytest.approx(expected, abs=5e-7)


@pytest.mark.parametrize("method", EXACT)
def test_bridge(method):
    bridge = from_links([(a, b, 0.9) for a, b in ("sa", "sb", "ab", "at", "bt")])
    assert value(bridge, method, terminals=("s", "t")) == pytest.approx(0.97848, abs=1e-15)


@pytest.mark.parametrize(
    ("p", "expected"),
    [(0.9, 2.8796012533933e-3), (0.999, 2.0060180892154e-9), (0.999999, 2.000006000018e-18)],
)
def test_tiny_unreliability_keeps_its_digits(p, expected):
    found = reliability(named("dodecahedron", p), terminals=(0, 15)).unreliability
    assert found.value == pytest.approx(expected, rel=1e-12, abs=0)
    assert found.stderr == 0


@pytest.mark.parametrize("method", EXACT)
def test_tiny_reliability_keeps_its_digits(method):
    spanning_trees = 6**4
    assert value(named("complete:6", 1e-15), method) == pytest.approx(
        spanning_trees * 1e-75, rel=1e-12, abs=0
    )


@pytest.mark.parametrize(
    ("name", "expected"), [("cycle:10", 0.9138616441), ("petersen", 0.9663664718)]
)
def test_service(name, expected):
    result = reliability(named(name, 0.95, traffic=5), criterion="service")
    assert result.reliability.value == pytest.approx(expected, abs=1e-10)
    assert list(result.causes) == ["disconnected", "overloaded", "delay_exceeded"]
    assert sum(map(float, result.causes.values())) == pytest.approx(1 - expected, abs=1e-10)
    assert result.causes["disconnected"].value == pytest.approx(1 - value(named(name, 0.95)))


def test_service_that_is_not_monotone():
    assert value(detour(), criterion="service") == pytest.approx(0.89667, abs=1e-12)
