"""What a report holds, read without a browser."""

import re

import numpy as np
import pytest

import netavail
from netavail.report.page import MOST_ROWS
from tests.report.samples import sample, scenario


@pytest.fixture
def page_of(tmp_path):
    def write(result):
        netavail.write_report(result, tmp_path / "report.html")
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


def test_germany50_is_small_and_refers_to_nothing_outside(page_of):
    germany = scenario("sndlib/germany50", mttf=2000, mttr=12)
    page = page_of(netavail.availability(germany, method="monte-carlo", trials=3, seed=1))
    assert len(page.encode()) < 3e6
    targets = re.findall(r'(?:src|href)="([^"]*)', page)
    assert targets
    assert all(target.startswith(("data:", "#")) for target in targets)


def test_a_huge_table_is_cut_and_says_so(page_of):
    page = page_of(netavail.evaluate(scenario(), np.zeros((MOST_ROWS + 5, 15), bool)))
    assert "The first 1,000 of 1,005 rows" in page
    assert page.count("<tr>") == MOST_ROWS + 1


def test_a_loaded_result_keeps_its_figures_and_says_why_it_has_no_map(page_of, tmp_path):
    sample("replay").save(tmp_path / "saved.json")
    page = page_of(netavail.load_result(tmp_path / "saved.json"))
    assert 'data-kind="delay"' in page
    assert 'class="views"' not in page
    assert "does not hold its network" in page


def test_guaranteed_bounds_are_not_called_an_interval(page_of):
    grid = scenario("grid:6x6", capacity=1)
    result = netavail.performance_index(
        grid, source=0, target=35, method="decomposition", precision="5%"
    )
    assert result.bounds
    assert re.findall(r'class="interval">([^<]*) <', page_of(result)) == ["guaranteed bounds"] * 3


def test_bad_arguments_are_refused(tmp_path):
    with pytest.raises(netavail.InputError, match="takes a result, not Scenario"):
        netavail.write_report(scenario(), tmp_path / "report.html")
    with pytest.raises(netavail.InputError, match="folder does not exist"):
        netavail.write_report(sample("info"), tmp_path / "nowhere" / "report.html")
    assert not list(tmp_path.iterdir())
