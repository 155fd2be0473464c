"""What each figure draws, against the result that it is drawn from."""

import math
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import netavail
from netavail.measures.registry import MEASURES
from netavail.report.figures import marks
from netavail.report.maps.network_map import network_map_of
from netavail.report.plots import check_kind, save_plot
from netavail.report.what_if.choice import opening_of
from netavail.stats.estimates import exact
from tests.report.samples import DOLLARS, MAKERS, backbone, odd_names, sample, scenario


def draw(result, kind=None):
    ax = Figure().add_subplot()
    assert (sample(result) if isinstance(result, str) else result).plot(kind, ax) is ax
    return ax


def line(ax, label):
    (found,) = [each for each in ax.lines if each.get_label().startswith(label)]
    return found


def words(ax):
    return " ".join(text.get_text() for text in ax.texts).replace("\n", " ")


def links_by_band(ax):
    lines = (each for each in ax.collections if isinstance(each, LineCollection))
    return [(each.get_gid(), len(each.get_segments())) for each in lines]


def assert_band(ax, x, estimates):
    assert ax.lines[0].get_xydata().tolist() == [
        [at, estimate.value] for at, estimate in zip(x, estimates, strict=True)
    ]
    if not all(estimate.is_exact for estimate in estimates):
        corners = set(map(tuple, ax.collections[0].get_paths()[0].vertices))
        for at, estimate in zip(x, estimates, strict=True):
            assert {(at, estimate.low), (at, estimate.high)} <= corners


def test_every_measure_has_a_sample():
    assert set(MEASURES) == set(MAKERS)


@pytest.mark.parametrize("measure", [name for name, each in MEASURES.items() if each.plots])
def test_every_kind_has_a_title_and_labelled_axes(measure):
    for kind in MEASURES[measure].plots:
        ax = draw(measure, kind)
        assert ax.has_data()
        assert ax.get_title("left")
        assert ax.get_xlabel() or not ax.axison


ROWS = {
    ("simulate", "causes"): lambda r: r.causes.values(),
    ("availability", "causes"): lambda r: [
        r.downtime_hours_per_year,
        *(share.scaled(8760) for share in r.causes.values()),
    ],
    ("reliability", "unreliability"): lambda r: [r.unreliability, *r.causes.values()],
    ("compare", "ranking"): lambda r: [entry.score for entry in r.entries],
    ("compare", "differences"): lambda r: [each.difference for each in r.differences],
    ("advise", "gains"): lambda r: [each.gain for each in (*r.alternatives, *r.harmful)],
    ("advise", "importance"): lambda r: [each.gain for each in r.importance],
    ("random-links", "unreliability"): lambda r: [
        r.before.complement(),
        r.unreliability,
        *(each.unreliability for each in r.sets),
    ],
}


@pytest.mark.parametrize(("measure", "kind"), ROWS)
def test_rows_show_the_estimates_and_their_intervals(measure, kind):
    ax, expected = draw(measure, kind), list(ROWS[measure, kind](sample(measure)))
    dots = [each.get_xdata()[0] for each in ax.lines if each.get_marker() == "o"]
    assert dots == [estimate.value for estimate in expected]
    whiskers = [tuple(segment[:, 0]) for segment in ax.collections[0].get_segments()]
    assert whiskers == [(estimate.low, estimate.high) for estimate in expected]


@pytest.mark.parametrize(
    ("measure", "kind", "points", "x", "y"),
    [
        ("simulate", "survival", "survival", "step", "share"),
        ("convergence", "error", "points", "trials", "error"),
        ("convergence", "estimates", "points", "trials", "reliability"),
        ("status-errors", "flips", "points", "flips", "mean"),
        ("performance-index", "distribution", "distribution", "capacity", "at_least"),
    ],
)
def test_curves_show_the_estimates_and_their_bands(measure, kind, points, x, y):
    rows = sorted(getattr(sample(measure), points), key=lambda row: getattr(row, x))
    assert_band(draw(measure, kind), [getattr(r, x) for r in rows], [getattr(r, y) for r in rows])


def test_demands_are_drawn_against_the_sla():
    ax, demands = draw("availability", "demands"), sample("availability").demands
    assert_band(ax, range(1, 91), [demand.unavailability for demand in demands])
    assert line(ax, "SLA").get_ydata()[0] == pytest.approx(1e-4)


def test_delay_traces_are_drawn_against_t_max():
    ax, result = draw("simulate", "delay"), sample("simulate")
    assert line(ax, "T_max").get_ydata()[0] == result.t_max
    for trial in result.examples:
        expected = [(s.step, math.nan if s.delay is None else s.delay) for s in trial.states]
        np.testing.assert_array_equal(line(ax, f"Trial {trial.trial}").get_xydata()[::2], expected)


def test_the_running_estimate_ends_on_the_answer():
    last = draw("reliability", "running").lines[0].get_xydata()[-1]
    assert last.tolist() == [5000, sample("reliability").unreliability.value]


def test_a_sweep_takes_a_log_scale_and_marks_its_zero():
    ax = draw("sweep")
    values = [point.result.unreliability.value for point in sample("sweep").points]
    assert ax.get_yscale() == "log"
    np.testing.assert_array_equal(ax.lines[0].get_ydata(), [*values[:3], math.nan])
    assert ax.lines[1].get_xydata().tolist() == [[1, ax.get_ylim()[0]]]
    assert "▽ is 0" in words(ax)


def test_a_sweep_marks_an_infinite_figure_and_a_broken_network():
    endless = netavail.sweep(scenario(), "reliability", "0.9,1", trials=50, seed=1)
    assert "△ is infinite" in words(draw(endless))
    starved = netavail.sweep(scenario(), "capacity", "5,40", trials=50, seed=1)
    assert list(line(draw(starved), "Out of service").get_xdata()) == [5]


def test_stacked_causes_add_up_to_all_trials():
    bars = draw("compare", "causes").patches
    assert [bar.get_x() + bar.get_width() for bar in bars[-3:]] == pytest.approx([1] * 3)


def test_the_polynomial_and_the_states_agree_with_their_results():
    polynomial = sample("polynomial")
    assert draw(polynomial).lines[0].get_xydata()[90].tolist() == [
        0.9,
        polynomial.reliability_at(0.9),
    ]
    assert 10 ** line(draw(polynomial, "counts"), "Working").get_ydata()[9] == pytest.approx(2000)
    working = line(draw("states"), "Ok").get_ydata()
    assert sum(working) == pytest.approx(sample("states").reliability.value)


def test_the_weathermap_bands_each_direction_and_crosses_what_is_down():
    result = netavail.evaluate(backbone(), fail="fra-cr1")
    ax, drawn = draw(result), network_map_of(result)
    found = {
        half[:2].tobytes(): each.get_gid()
        for each in ax.collections
        if each.get_gid()
        for half in each.get_segments()
    }
    labels = ["under 25%", "25–50%", "50–75%", "75–90%", "90–100%", "100% or more"]
    expected = {
        half.tobytes(): labels[sum(load / link.capacity >= at for at in (0.25, 0.5, 0.75, 0.9, 1))]
        for link, curve in zip(result.links, drawn.curves, strict=True)
        for load, half in ((link.forward, curve[:2]), (link.backward, curve[:2:-1]))
        if link.up
    }
    assert found == expected
    assert set(found.values()) >= {labels[0], labels[-1]}
    (down,) = [each for each in ax.collections if each.get_label() == "Down"]
    is_down = [not link.up for link in result.links]
    np.testing.assert_array_equal(down.get_segments(), drawn.curves[is_down])
    assert down.zorder > max(each.zorder for each in ax.collections if each.get_gid())


def test_one_huge_bar_is_cut_short_and_keeps_its_figure():
    ax = Figure().add_subplot()
    marks.rows(ax, [(str(size), exact(size)) for size in (5000, 30, 20, 10, -4000)], "Size")
    assert -60 < ax.get_xlim()[0] < 30 < ax.get_xlim()[1] < 60
    assert {"//", "5,000"} <= {text.get_text() for text in ax.texts}


def test_each_demand_is_drawn_against_its_own_sla():
    result = sample("availability")
    for count, label, axis in ((4, "_limits", 0), (40, "Its own SLA", 1)):
        own = zip(result.demands, [0.9, 0.99] * (count // 2), strict=False)
        ax = draw(replace(result, demands=[replace(d, sla=sla) for d, sla in own]), "demands")
        assert line(ax, label).get_xydata()[:, axis] == pytest.approx([0.1, 0.01] * (count // 2))
        assert f"of these {count} miss" in words(ax)


@pytest.mark.filterwarnings("error")
def test_names_in_any_script_draw_without_warnings(tmp_path):
    names = ["東京都", "दिल्ली", "القاهرة", "서울시", "Москва"]
    links = tuple(map(netavail.Link, names, [*names[1:], names[0]]))
    result = netavail.evaluate(netavail.Scenario(netavail.Network(links, name="日本")))
    for kind in ("load", "utilisation"):
        draw(result, kind).figure.savefig(tmp_path / "plot.png")
    shown = [label.get_text() for label in draw(result, "utilisation").get_yticklabels()]
    assert len(set(shown)) == 5
    assert any("Москва" in name for name in shown)


def test_the_plan_joins_the_nodes_that_it_names():
    ax, advice = draw("advise", "plan"), sample("advise")
    points = network_map_of(advice).points
    for step, drawn in zip(advice.plan, ax.collections[1:3], strict=True):
        ends = points[[int(step.source), int(step.target)]]
        np.testing.assert_allclose(drawn.get_segments()[0][[0, -1]], ends)


def test_dollars_in_names_are_shown_as_they_are(tmp_path):
    result = netavail.simulate(odd_names(), trials=50, seed=1)
    both = netavail.compare({DOLLARS: odd_names(), "_b": scenario()}, trials=50, seed=1)
    for drawn, kind in ((result, "culprits"), (result, "load"), (both, "survival")):
        save_plot(drawn, tmp_path / "plot.svg", kind)
        assert "oops" in (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert len(draw(both, "survival").get_legend().get_texts()) == 2


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")]
)
def test_the_extension_picks_the_format(tmp_path, name, start):
    save_plot(sample("info"), tmp_path / name)
    assert [path.read_bytes()[: len(start)] for path in tmp_path.iterdir()] == [start]


def test_refusals_name_what_would_be_right_and_leave_no_file(tmp_path):
    with pytest.raises(netavail.InputError, match=r"survival, causes.*Did you mean 'survival'"):
        check_kind("simulate", "survivl")
    with pytest.raises(netavail.InputError, match=r"\.png, \.svg, \.pdf"):
        save_plot(sample("info"), tmp_path / "a.gif")
    with pytest.raises(netavail.InputError, match="kept no trials"):
        save_plot(replace(sample("simulate"), examples=()), tmp_path / "a.png", "delay")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "measure", [name for name, each in MEASURES.items() if each.plots] + ["run"]
)
def test_a_loaded_result_draws_the_same_main_figure(measure, tmp_path):
    kind = "peaks" if measure in ("diff", "design") else None  # their maps need the networks
    sample(measure).save(tmp_path / "saved.json")
    loaded, fresh = draw(netavail.load_result(tmp_path / "saved.json")), draw(measure, kind)
    assert loaded.get_title("left") == fresh.get_title("left")
    if not fresh.axison:  # a loaded map has a layout of its own
        assert links_by_band(loaded) == links_by_band(fresh)
        return
    for one, other in zip(loaded.lines, fresh.lines, strict=True):
        np.testing.assert_array_equal(one.get_xydata(), other.get_xydata())


def test_a_sweeps_point_refuses_a_map():
    with pytest.raises(netavail.InputError, match="does not hold its network"):
        draw(sample("sweep").points[0].result, "network")


def test_a_study_draws_the_first_run_that_has_the_kind():
    assert draw("run").get_title("left") == "Survival"
    assert draw("run", "unreliability").get_title("left") == "Unreliability"
    with pytest.raises(netavail.InputError, match="No run of this study has a 'plan' plot"):
        draw("run", "plan")


def test_an_interrupted_result_says_so():
    assert "interrupted" in words(draw(replace(sample("simulate"), interrupted=True)))


def test_with_no_axes_the_figure_is_pyplots_so_that_a_notebook_shows_it():
    from matplotlib import pyplot

    figure = sample("simulate").plot().figure
    assert pyplot.gcf() is figure
    pyplot.close(figure)


def test_checking_a_kind_does_not_import_matplotlib():
    code = (
        "import sys, netavail.report.plots as p; p.check_kind('info', 'load'); print(*sys.modules)"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "matplotlib" not in run.stdout.split()


def test_a_sweep_of_one_failure_names_it_and_draws_utilisation_in_per_cent():
    ring = netavail.Scenario(netavail.read_network("cycle:4"), routing="ecmp", capacity=10)
    result = netavail.sweep(ring, "traffic_scale", [1, 2], measure="evaluate", fail="0-1")
    assert result.summary().startswith("In cycle:4 with 0-1 down, max utilisation goes from 80%")
    assert opening_of(result) == "0-1"
    ax = draw(result)
    ax.figure.draw_without_rendering()
    assert "100%" in [label.get_text() for label in ax.get_yticklabels()]
    assert "40%" in words(draw(netavail.compare(ring, routing="single,ecmp", measure="evaluate")))


def test_a_link_with_two_alterations_shows_both_badges():
    def triangle(**first):
        links = (
            netavail.Link("A", "B", **first),
            *(netavail.Link(n, "C", capacity=9) for n in "AB"),
        )
        return netavail.Scenario(netavail.Network(links), mttf="1y")

    ax = draw(netavail.diff(triangle(capacity=9), triangle(capacity=20, weight=1.5)), "changes")
    assert line(ax, "C ").get_xydata().tolist() != line(ax, "W ").get_xydata().tolist()
