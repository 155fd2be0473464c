"""The report in Chromium. `visit` fails a test on any console error or network request."""

import json
import re
import subprocess
import sys
from functools import cache

import pytest

import netavail
from netavail.results.digits import percent
from tests.report.samples import (
    MAKERS,
    MARKUP,
    backbone,
    backbone_failures,
    odd_names,
    sample,
    scenario,
)


def names_of(page, selector):
    return set(page.locator(selector).evaluate_all("(all) => all.map((e) => e.dataset.name)"))


def links_down(page):
    return names_of(page, ".replay .link.down")


def seek(page, frame):
    page.locator(".slider").fill(str(frame))


@pytest.fixture(scope="module")
def report_of(tmp_path_factory):
    @cache
    def write(measure):
        path = tmp_path_factory.mktemp("report") / f"{measure}.html"
        netavail.write_report(sample(measure), path)
        return path

    return write


@pytest.mark.parametrize("measure", MAKERS)
def test_every_result_has_a_report_that_fits_a_phone(visit, report_of, measure):
    result = sample(measure)
    page = visit(report_of(measure))
    assert page.locator("h1").text_content() == result.summary()
    assert json.loads(page.locator("#figures").text_content()) == result.to_dict()
    assert page.locator(".overview .link").count() >= 5 or measure == "catalogue"
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth > 0)")
    tables = [t for _, part in result.sections() for t in part.tables() if t.rows]
    assert page.locator("table").count() == len(tables)
    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")


def test_the_figures_equal_the_commands_json(visit, folder):
    flags = "simulate petersen --trials 500 --seed 4 --report out.html --json --quiet"
    command = [sys.executable, "-m", "netavail", *flags.split()]
    run = subprocess.run(command, capture_output=True, check=True)
    printed, page = json.loads(run.stdout), visit(folder / "out.html")
    assert json.loads(page.locator("#figures").text_content()) == printed
    shown = page.locator("[data-figure=mean_time] .value").text_content()
    assert float(shown) == pytest.approx(printed["mean_time"]["value"], abs=0.006)
    cells = page.locator("[data-table=figures] td[data-key]")
    keys = [float(cell.get_attribute("data-key")) for cell in cells.all()]
    assert keys == [each["value"] for each in (printed["mean_time"], *printed["causes"].values())]
    assert page.locator("#command").text_content().startswith("netavail simulate petersen")
    with page.expect_download() as saved:
        page.click("#download")
    assert netavail.load_result(saved.value.path()).to_dict() == printed


def test_the_slider_shows_each_state_and_ends_on_the_cause(visit, report_of):
    page = visit(report_of("simulate"))
    for number, trial in enumerate(sample("simulate").examples[:2]):
        page.locator(".trial").select_option(index=number)
        failed, pictures = set(), set()
        for frame, state in enumerate(trial.states):
            seek(page, frame)
            failed |= set(state.failed)
            assert links_down(page) == failed
            assert page.locator(".clock").text_content() == f"Step {state.step}"
            pictures.add(page.locator(".replay .links").inner_html())
        assert len(pictures) == len(trial.states) > 1
        assert page.locator(".replay .verdict").get_attribute("data-verdict") == trial.cause


def test_play_advances_and_pause_holds(visit, report_of):
    page = visit(report_of("simulate"))
    page.clock.install(time=0)
    page.clock.pause_at(60)
    page.click(".play")
    page.clock.run_for(1000)
    assert page.locator(".slider").input_value() == "1"
    page.get_by_role("button", name="Pause").click()
    page.clock.run_for(5000)
    assert page.locator(".slider").input_value() == "1"
    page.click(".play")
    page.clock.run_for(60_000)
    assert page.locator(".slider").input_value() == page.locator(".slider").get_attribute("max")
    assert page.locator(".play").text_content() == "Play"


def test_a_table_sorts_by_number_both_ways(visit, report_of):
    table = visit(report_of("simulate")).locator("[data-table=survival]")
    table.locator("summary").click()
    steps = [point.step for point in sample("simulate").survival]
    assert steps[-1] > 10  # so that sorting them as text would differ
    for expected in (steps, steps[::-1]):
        table.get_by_role("button", name="step").click()
        assert list(map(int, table.locator("td:first-child").all_text_contents())) == expected


def test_links_return_when_they_are_repaired(visit, report_of):
    events = sample("availability").examples[0]
    frame = next(index for index, event in enumerate(events) if event.repaired)
    page = visit(report_of("availability"))
    seek(page, frame - 1)
    before = links_down(page)
    seek(page, frame)
    assert before - links_down(page) == set(events[frame].repaired)


def test_the_largest_part_stands_out_when_the_network_splits(visit):
    chances = {"1-2": 0.01, "*": 1}
    page = visit(netavail.replay(scenario("path:5", reliability=chances), seed=1, trial=0))
    assert page.locator(".replay .map.is-split").count() == 0
    page.click(".skip")
    assert names_of(page, ".replay .is-split .node.apart") == {"0", "1"}
    assert "3 of 5 nodes" in page.locator(".facts").text_content()


def test_a_comparison_shows_the_network_that_is_chosen(visit, report_of):
    page = visit(report_of("compare"))
    for number, entry in enumerate(sample("compare").entries):
        page.locator(".network").select_option(index=number)
        assert page.locator(".replay .link").count() == entry.links


def test_the_map_changes_its_layer_and_zooms(visit, report_of):
    page = visit(report_of("simulate"))
    assert page.locator(".side .rows b").first.text_content() == "33.3%"
    page.get_by_role("button", name="Criticality").click()
    assert page.locator(".side .rows b").first.text_content() != "33.3%"
    link = page.locator(".overview .link .half").first
    whole = link.get_attribute("d")
    page.locator(".overview").get_by_label("Zoom in").click()
    assert link.get_attribute("d") != whole
    page.locator(".overview").get_by_label("Show the whole network").click()
    assert link.get_attribute("d") == whole


def test_a_name_that_looks_like_markup_stays_text(visit, tmp_path):
    result = netavail.simulate(odd_names(), trials=50, seed=1)
    netavail.write_report(result, tmp_path / "odd.html", command=MARKUP)
    page = visit(tmp_path / "odd.html")
    page.click(".skip")
    page.locator(".overview .node").first.hover()
    assert page.locator("#tooltip").text_content() in result.scenario.network.nodes
    page.locator(".lists .rows button", has_text=MARKUP).first.click()
    page.get_by_role("button", name="Demands", exact=True).click()
    page.locator(".lists .rows button", has_text=MARKUP).first.click()
    assert MARKUP in page.locator(".side h3").text_content()
    assert MARKUP in page.locator(".demand h4").text_content()
    assert MARKUP in page.locator(".overview .labels text").all_text_contents()
    assert MARKUP in page.locator("h1").text_content()
    assert page.locator("#command").text_content() == MARKUP
    assert page.locator("b", has_text=re.compile("^x")).count() == 0
    assert json.loads(page.locator("#figures").text_content()) == result.to_dict()


def figures_in(text):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*\.?\d*", text)]


def assert_shows(page, failure):
    """The figures, the map and the sufferers are what `evaluate` gives for the backbone."""
    truth = netavail.evaluate(backbone(), fail=failure)
    assert failure in page.locator(".side h3").text_content()
    assert page.locator(".overview .verdict").get_attribute("data-verdict") == truth.verdict
    for key in ("max_utilisation", "lost_traffic", "dropped_traffic", "late_demands"):
        (shown,) = figures_in(page.locator(f"[data-outcome={key}] dd").first.text_content())
        scale = 100 if key == "max_utilisation" else 1
        assert shown == pytest.approx(scale * getattr(truth, key), rel=1e-3)
    assert names_of(page, ".overview .link.down") == {k.label for k in truth.links if not k.up}
    full = names_of(page, ".overview .link:has([data-band='100% or more'])")
    assert full == {link.label for link in truth.links if link.utilisation >= 1}
    harmed = [demand for demand in truth.demands if demand.status != "available"]
    assert f"Who suffers: {len(harmed)} demands" in page.locator(".side").first.text_content()
    return truth


@pytest.fixture(scope="module")
def backbone_report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "backbone.html"
    netavail.write_report(backbone_failures(), path)
    assert path.stat().st_size < 3e6
    return path


def pixel_of(page, link):
    """A point on the link's lane."""
    page.locator(".overview .map").scroll_into_view_if_needed()
    script = """(path) => {
        const point = path.getPointAtLength(0.8 * path.getTotalLength());
        const { x, y } = point.matrixTransform(path.getScreenCTM());
        return [x, y];
    }"""
    return page.locator(f".overview .link[data-name='{link}'] .half").first.evaluate(script)


@pytest.mark.parametrize("width", [1400, 390])
def test_a_click_shows_what_evaluate_says_of_that_failure(visit, backbone_report, width):
    page = visit(backbone_report, width)
    page.mouse.click(*pixel_of(page, "CID-1044"))
    truth = assert_shows(page, "CID-1044")

    page.mouse.move(*pixel_of(page, "CID-1045"))
    (twin,) = [link for link in truth.links if link.label == "CID-1045"]
    said = [figures_in(text) for text in page.locator("#tooltip dd").all_text_contents()]
    for shown, load in zip(said, (twin.forward, twin.backward), strict=True):
        assert shown == pytest.approx([100 * load / twin.capacity, load, twin.capacity], rel=2e-3)

    page.locator(".overview .node[data-name='dub-cr1']").click()
    assert_shows(page, "dub-cr1")
    page.locator("[data-table=worst] tr", has_text="ae16").click()
    assert_shows(page, "fra-cr2/zrh-cr2/ae16")
    page.get_by_label("Search the list").fill("berlin-w")
    page.locator(".lists .rows button").click()
    assert_shows(page, "BERLIN-W")

    page.locator(".side .rows button").first.click()
    source, target, own = re.split(" → | · ", page.locator(".demand h4").text_content()[:-1])
    for role, fail in (("before", ()), ("after", "BERLIN-W")):
        demands = netavail.evaluate(backbone(), fail=fail, demand=[(source, target)]).demands
        (demand,) = [each for each in demands if each.class_ == own]
        links = {link for path in demand.paths for link in path.links}
        assert names_of(page, f".route.{role}") == links
        shown = figures_in(page.locator(f".demand .{role} p").nth(1).text_content())
        expected = [demand.delivered, demand.traffic, 1000 * demand.latency]
        assert shown == pytest.approx(expected, rel=1e-3)

    table = page.locator("[data-table=failures]")
    table.locator("summary").click()
    table.get_by_label("Search this table").fill("northsea")
    assert table.locator("tbody tr:visible").count() == 1
    page.wait_for_function(
        "() => [document.documentElement, ...document.querySelectorAll('[open] .scroll')]"
        ".every((each) => each.scrollWidth <= each.clientWidth)"
    )


def test_a_diff_shows_one_failure_before_and_after(visit, report_of):
    result, page = sample("diff"), visit(report_of("diff"))
    page.locator(".lists .rows button[data-name='1-2']").click()
    for title, each in (("Before", result.old_scenario), ("After", result.new_scenario)):
        page.get_by_role("button", name=title, exact=True).click()
        (shown,) = figures_in(page.locator(".outcome dd").first.text_content())
        truth = netavail.evaluate(each, fail="1-2")
        assert shown == pytest.approx(100 * truth.max_utilisation, rel=5e-3)
        assert page.locator(".overview .link:not(.absent)").count() == len(truth.links)


def test_the_script_rounds_a_share_as_the_tables_do(visit, report_of):
    shares = [0.9125, 0.3625, 0.3875, 1.6625, 0.99994, 0.0, 2 / 3, 0.03125]
    shown = visit(report_of("diff")).evaluate("(shares) => shares.map(percentText)", shares)
    assert shown == [percent(share) for share in shares]
