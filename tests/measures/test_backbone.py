"""The example backbone, against answers that were computed apart from netavail."""

from pathlib import Path

import pandas as pd
import pytest

import netavail
from tests.cases import DATA, scenario
from tests.commands import cli

REFERENCE = Path(__file__).parent / "reference"
BACKBONE = DATA / "backbone.xlsx"


@pytest.mark.parametrize(("scale", "overloading"), [(1, 8), (1.3, 61)])
def test_every_single_failure(scale, overloading):
    result = netavail.failures(scenario(BACKBONE, traffic_scale=scale))
    rows = {row.name: row for row in (result.initial, *result.failures)}
    expected = pd.read_csv(REFERENCE / "backbone-failures.csv").query("traffic_scale == @scale")
    assert (result.tried, result.overloading, len(expected)) == (167, overloading, 168)
    assert not result.warnings
    for known in expected.itertuples():
        row = rows[known.name]
        assert (row.kind, row.late_demands) == (known.kind, known.late_demands)
        assert row.max_utilisation == pytest.approx(known.max_utilisation)
        assert row.lost_traffic == pytest.approx(known.lost_traffic)
        assert row.dropped_traffic == pytest.approx(known.dropped_traffic)


def test_each_demands_latency():
    found = {
        (d.source, d.target, d.class_): d for d in netavail.failures(scenario(BACKBONE)).demands
    }
    expected = pd.read_csv(REFERENCE / "backbone-demands.csv")
    assert len(found) == len(expected) == 312
    for source, target, name, intact, worst, *_ in expected.itertuples(index=False):
        demand = found[source, target, name]
        assert [demand.latency, demand.worst_latency] == pytest.approx(
            [intact / 1000, worst / 1000]
        )


def test_which_failure_hurts_most():
    result = netavail.failures(scenario(BACKBONE))
    first, second, *_ = result.failures
    assert (first.name, first.lost_at_own_end) == ("dub-cr1", pytest.approx(291.1))
    assert (second.kind, second.dropped_traffic) == ("link", pytest.approx(84.04))
    assert second.dropped_by_class == pytest.approx({"Gold": 0, "Best effort": 84.04})
    assert "dub-cr1: it loses 291.1 Gbps" in cli(f"failures {BACKBONE} --quiet").stdout


def test_taking_a_circuit_out():
    result = netavail.failures(scenario(BACKBONE), fail="CID-1058")
    assert (result.initial.lost_traffic, result.initial.max_utilisation) == (
        0,
        pytest.approx(0.9999),
    )
    worst = [row for row in result.failures if row.lost_traffic == pytest.approx(709.76)]
    assert [row.is_new for row in worst] == [True] * 4
    assert not next(row for row in result.failures if row.name == "RHINE-E").lost_traffic
