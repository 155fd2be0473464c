"""Digits, frames, workbooks and the notebook's view."""

import io
import math
import random

import numpy as np
import openpyxl
import pytest

import netavail
from netavail import Estimate
from netavail.report.spreadsheet import workbook
from netavail.results.digits import chance, number, percent, plain
from netavail.results.styles import SECONDS, SHARE, Style
from tests.cases import ROOT
from tests.commands import cli
from tests.report.samples import backbone_failures

STORED = sorted((ROOT / "tests" / "samples").glob("result-*.json"))


def read(text):
    return float(text.replace(",", ""))


def scenario(source="cycle:4", **options):
    return netavail.Scenario(netavail.read_network(source), **options)


def test_a_shown_number_is_the_number_to_its_digits():
    draw = random.Random(1)
    for _ in range(2000):
        value = draw.choice([-1, 1]) * 10 ** draw.uniform(-15, 15)
        assert read(number(value)) == float(f"{value:.3e}")
        gap = 10 ** draw.uniform(-10, -1.01)
        assert 1 - read(chance(1 - gap)) == pytest.approx(gap, rel=0.006, abs=0)


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (chance(Estimate(0.99957845677, 1e-9, 0.99957845505, 0.9995784584)), "0.999578"),
        (chance(Estimate(0.999, 1e-3, 0.99639, 0.99988)), "0.999 [0.99639, 0.99988]"),
        (chance(Estimate(1, 1e-4, 0.99963, 1)), "1 [0.99963, 1]"),
        (chance(1 - 1e-15), "1"),
        (plain(Estimate(0, 1e-8, 0, 7.2e-8)), "0 [0, 7.2e-8]"),
        (plain(Estimate(15.267, 0.004, 15.259, 15.275)), "15.3"),
        (plain(Estimate(2, math.inf, -math.inf, math.inf)), "2 [-infinite, infinite]"),
        (percent(0.999999), "99.9999%"),
        (percent(1.00001), "100.001%"),
        (SECONDS.named("latency").phrase(0.013524), "13.52 ms"),
        (Style().tight_text(Estimate(0.607, 0.001, 0.6049, 0.6081)), "0.607 ±0.003"),
        (SHARE.tight_text(Estimate(1, 0.1, 0.69, 1)), "100% [69%, 100%]"),
    ],
)
def test_figures(shown, expected):
    assert shown == expected


def test_an_estimate_is_a_float_and_prints_no_empty_interval():
    value = 1.48699246760569e-06
    estimate = Estimate(value, 1e-22, math.nextafter(value, 0), math.nextafter(value, 1))
    assert (str(estimate), float(estimate)) == ("1.486992468e-06", value)
    assert round(estimate, 7) == 1.5e-6


@pytest.mark.parametrize("file", STORED, ids=lambda file: file.stem)
def test_a_numeric_frame_holds_the_same_numbers_as_floats(file):
    result = netavail.load_result(file)
    for table in result.tables():
        mixed, numeric = result.to_frame(table.name), result.to_frame(table.name, numeric=True)
        assert all(dtype == np.float64 for dtype in numeric.dtypes)
        assert {*numeric.columns, *numeric.index.names} - {None} == set(mixed.columns)
        for name in numeric:
            cells = [math.nan if isinstance(c, str | None) else c for c in mixed[name]]
            np.testing.assert_array_equal(numeric[name], np.array(cells, float))


def test_the_rows_of_a_batch_are_named(folder):
    down = np.array([[0, 0, 0, 0], [1, 0, 0, 1]], bool)
    states = netavail.evaluate(scenario(), down)
    down[:] = True
    assert states.failed == ((), ("0-1", "2-3"))
    assert states.to_frame()["down"].tolist() == ["nothing", "0-1, 2-3"]
    assert netavail.evaluate(scenario(), ~down, fail="node 2").failed[0] == ("2",)
    states.save("r.json")
    assert netavail.load_result("r.json").failed == states.failed


def test_a_workbook_is_laid_out_and_keeps_every_digit():
    result = netavail.evaluate(scenario("path:3", capacity=7))
    book = openpyxl.load_workbook(io.BytesIO(workbook(result)))
    sheet = book["links"]
    assert [cell.value for cell in sheet[1]] == list(result.to_frame().columns)
    assert (sheet.auto_filter.ref, sheet.freeze_panes) == ("A1:G3", "A2")
    assert sheet["G2"].value == pytest.approx(4 / 7, rel=1e-15)
    assert (sheet["G2"].number_format, sheet["F2"].number_format) == ("0.0%", "#,##0")
    assert book["about"].column_dimensions["B"].width > 3 * sheet.column_dimensions["G"].width


def test_the_notebook_shows_requirements_in_the_same_formats(folder):
    cli("evaluate path:3 --capacity 7 --require max_utilisation<=50% --output r.json")
    html = netavail.load_result("r.json")._repr_html_()
    assert "Not met: max_utilisation&lt;=50%" in html
    assert "<td>57.1%</td>" in html


def test_a_workbook_says_which_columns_are_in_which_unit():
    book = openpyxl.load_workbook(io.BytesIO(workbook(backbone_failures())))
    about = dict(book["about"].values)
    assert about["in seconds"] == "latency, worst_latency"
    assert about["in Gbps"].startswith("lost_traffic, dropped_traffic")
