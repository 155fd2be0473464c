"""What a report holds, read without a browser."""

import json
import re
from dataclasses import dataclass, replace

import numpy as np
import pytest

import netavail
from netavail.measures.record import MAPS, Measure
from netavail.measures.registry import MEASURES
from netavail.report.page import MOST_ROWS
from netavail.results.digits import plain
from netavail.results.requirement import Requirement
from netavail.results.table import Table
from netavail.stats.estimates import exact
from tests.report.samples import sample, scenario


@pytest.fixture
def page_of(tmp_path):
    def write(result, **options):
        netavail.write_report(result, tmp_path / "report.html", **options)
        return (tmp_path / "report.html").read_text(encoding="utf-8")

    return write


def test_germany50_is_small_and_refers_to_nothing_outside(page_of):
    germany = scenario("sndlib/germany50", mttf=2000, mttr=12)
    page = page_of(netavail.availability(germany, method="monte-carlo", trials=3, seed=1))
    assert len(page.encode()) < 3e6
    targets = re.findall(r'(?:src|href)="([^"]*)', page)
    assert targets
    assert all(target.startswith(("data:", "#")) for target in targets)


def test_a_500_node_network_holds_its_worst_failures_and_says_so(page_of):
    """Under ECMP on a grid, routes are as wide as any can be. Few targets make routing quick."""
    sent = {(str(node), str(hub)): 1 for hub in (0, 24, 475, 499) for node in range(25, 475)}
    page = page_of(netavail.evaluate(scenario("grid:20x25", routing="ecmp", traffic=sent)))
    (what_if,) = only_view(page)["what_ifs"]
    assert len(page.encode()) < 10e6
    assert what_if["note"].startswith(f"This page holds {len(what_if['failures'])} of 1,455 ")
    assert len(what_if["failures"]) >= 50
    assert "room for the paths of" in what_if["demand_note"]
    assert {failure["kind"] for failure in what_if["failures"]} == {"link", "node"}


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


def test_a_commands_page_gives_the_remedy_for_an_absent_replay_as_a_flag(page_of):
    bare = replace(sample("simulate"), examples=())
    assert "kept by --method monte-carlo" in page_of(bare, command="netavail simulate petersen")


def test_guaranteed_bounds_are_not_called_an_interval(page_of):
    grid = scenario("grid:6x6", capacity=1)
    result = netavail.performance_index(
        grid, source=0, target=35, method="decomposition", precision="5%"
    )
    assert result.bounds
    assert re.findall(r'class="interval">([^<]*) <', page_of(result)) == ["guaranteed bounds"] * 3


@dataclass(frozen=True, kw_only=True, repr=False)
class Girth(netavail.Result):
    """The result of a measure that the renderers have never met."""

    measure = "girth"
    girth: netavail.Estimate

    def summary(self):
        return f"The shortest cycle has {self.girth} links."

    def tables(self):
        return [Table("girth", "Girth", ("links",), [[self.girth]])]


def new_result(monkeypatch, **record):
    monkeypatch.setitem(MEASURES, "girth", Measure(name="girth", help="", result="", **record))
    return Girth(network="petersen", method="exact", girth=exact(5), scenario=scenario())


def only_view(page):
    (view,) = json.loads(re.search(r'class="views">(.*?)</script>', page)[1])
    return view


def test_a_new_measure_with_no_plots_has_a_page_with_a_plain_map(page_of, monkeypatch):
    result = new_result(monkeypatch)
    page = page_of(result)
    assert 'data-figure="girth"' in page
    assert 'data-table="girth"' in page
    view = only_view(page)
    assert (len(view["links"]), view["layers"], view["animation"]) == (15, [], None)
    for kind in (None, "load"):
        with pytest.raises(netavail.InputError, match="This girth result has no plots"):
            result.plot(kind)


def test_a_new_measure_gets_the_maps_that_its_record_lists(page_of, monkeypatch):
    layers = only_view(page_of(new_result(monkeypatch, plots=MAPS)))["layers"]
    assert [layer["title"] for layer in layers] == ["Criticality"]
    assert layers == only_view(page_of(sample("info")))["layers"]


def test_a_tile_has_the_digits_that_the_terminal_prints(page_of):
    pattern = r'data-figure="mean_time">.*?"value">(.*?)<.*?<span>(.*?)<'
    shown = re.search(pattern, page_of(sample("simulate"))).groups()
    assert " ".join(shown) == plain(sample("simulate").mean_time)


def test_the_page_shows_the_requirements(page_of):
    unmet = Requirement("max_utilisation<=0.1", "not_met", exact(0.3), "it is 0.3")
    page = page_of(replace(sample("evaluate"), requirements=(unmet,)))
    assert '<li data-status="not_met">Not met: max_utilisation&lt;=0.1: it is 0.3.</li>' in page


def test_bad_arguments_are_refused(tmp_path):
    with pytest.raises(netavail.InputError, match="takes a result, not Scenario"):
        netavail.write_report(scenario(), tmp_path / "report.html")
    with pytest.raises(netavail.InputError, match="folder does not exist"):
        netavail.write_report(sample("info"), tmp_path / "nowhere" / "report.html")
    assert not list(tmp_path.iterdir())


def test_every_cause_of_unreliability_has_a_tile(page_of):
    ring = netavail.Scenario(netavail.read_network("cycle:4"))
    result = netavail.reliability(ring, criterion="service")
    page = page_of(result)
    assert len(result.by_cause()) == 3
    assert all(f'data-figure="{key}"' in page for key in ("reliability", *result.by_cause()))
    assert page.index("<h2>Map") < page.index("<h2>Figures")


def test_an_experiment_leads_with_its_figure(page_of):
    page = page_of(sample("states"))
    assert page.count("<h2>Figures") == 1
    assert page.index("<h2>Figures") < page.index("<h2>Map")
