"""Figures of several results at once: comparisons and sweeps."""

from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes

from netavail.measures.lifetime.result import Lifetime
from netavail.model.errors import listing
from netavail.planning.compare import Comparison
from netavail.planning.sweep import Sweep
from netavail.report.figures import marks
from netavail.report.figures.marks import MOST_ROWS, VERDICT_COLOURS, VERDICT_MARKERS
from netavail.report.figures.trials import survival_curve
from netavail.report.figures.words import interval_name, name_of
from netavail.report.traits import causes_of, is_lower_bound
from netavail.results.result import Result
from netavail.results.styles import style_of, words

_SMALL_CHANCES = ("unreliability", "unavailability", "service_unavailability", "shortfall")
_LARGE_CHANCES = ("reliability", "performance_index")
_MOST_RANKED = 20
_CROSSES = "x+1234X"  # one for each of the series, so that they show through each other


def ranking(result: Comparison, ax: Axes) -> None:
    entries = result.entries[:_MOST_RANKED]
    named = [(e.name + " (at least)" * is_lower_bound(e.result), e.score) for e in entries]
    marks.rows(
        ax, named, name_of(result.figure), may_log=True, as_percent=_is_percent(result.figure)
    )
    detail = marks.details(
        (entry.score for entry in entries),
        interval_name(entry.result for entry in entries),
        marks.first_of(len(result.entries), "networks", _MOST_RANKED),
        _out_of_service(result),
    )
    marks.entitle(ax, result, "Ranking, the best first", detail)


def differences(result: Comparison, ax: Axes) -> None:
    marks.require(result.differences, result, "two networks to set against each other")
    shown = result.differences[:MOST_ROWS]
    named = [(f"{each.better} over {each.worse}", each.difference) for each in shown]
    colours = [marks.BLUE if each.distinct else marks.GREY for each in shown]
    label = f"Lead in {name_of(result.figure).lower()}"
    marks.rows(ax, named, label, colours, as_percent=_is_percent(result.figure))
    detail = marks.details(
        (each.difference for each in shown),
        interval_name(entry.result for entry in result.entries),
        "grey cannot be told from 0" * (marks.GREY in colours),
        marks.first_of(len(result.differences), "pairs"),
    )
    marks.entitle(ax, result, "Differences", detail)


def survivals(result: Comparison, ax: Axes) -> None:
    curves = {
        entry.name: entry.result
        for entry in result.entries
        if isinstance(entry.result, Lifetime) and entry.result.survival
    }
    marks.require(curves, result, "survival curves, which the measure simulate gives")
    styles = zip(marks.SERIES, cycle(marks.DASHES), strict=False)
    for (name, lifetime), (colour, dashes) in zip(curves.items(), styles, strict=False):
        survival_curve(lifetime, ax, color=colour, linestyle=dashes, label=marks.literal(name, 32))
    marks.legend(ax)
    shares = (point.share for curve in curves.values() for point in curve.survival)
    left_out = marks.first_of(len(curves), "networks", len(marks.SERIES))
    dead = _out_of_service(result)
    marks.entitle(ax, result, "Survival", marks.details(shares, "95% bands", left_out, dead))


def causes_by_network(result: Comparison, ax: Axes) -> None:
    entries = result.entries[:_MOST_RANKED]
    causes = causes_of(entries[0].result)
    marks.require(causes.shares, result, "causes")
    y, start = np.arange(len(entries)), np.zeros(len(entries))
    for cause in causes.shares:
        shares = np.array([entry.result.estimates()[cause].value for entry in entries])
        if shares.any():
            ax.barh(y, shares, 0.6, start, color=VERDICT_COLOURS[cause], label=name_of(cause))
        start += shares
    ax.set_yticks(y, [marks.literal(entry.name, 32) for entry in entries])
    ax.invert_yaxis()
    ax.locator_params(axis="x", nbins=4)
    marks.dress(ax, causes.total_name, grid="x")
    marks.legend(ax, outside=True)
    marks.entitle(ax, result, "Causes", marks.first_of(len(result.entries), "networks", len(y)))


def curve(result: Sweep, ax: Axes) -> None:
    values, curves = _in_order(result)
    results = [each for row in curves.values() for each in row if each]
    name, _, higher_is_better = result.score_of(results[0])
    scores = {
        network: [result.score_of(each).estimate if each else None for each in curves[network]]
        for network in list(curves)[: len(marks.SERIES)]
    }
    every = [score for row in scores.values() for score in row]
    figures = marks.columns(every)
    may_log = name not in _LARGE_CHANCES
    scale = marks.scale_for(figures, may_log=may_log, from_zero=name in _SMALL_CHANCES)
    dots, is_one = "o" if len(values) <= 60 else "", len(curves) == 1
    for number, (network, row) in enumerate(scores.items()):
        colour, dashes = marks.SERIES[number], marks.DASHES[number % len(marks.DASHES)]
        style = {"color": colour, "linestyle": dashes, "marker": dots, "ms": 4}
        marks.band(
            ax, values, row, scale, label=None if is_one else marks.literal(network, 32), **style
        )
        label = "Out of service when intact" if is_one else f"{network}: out of service"
        cross = _Cross(label, marks.RED if is_one else colour, _CROSSES[number])
        _mark_dead(ax, values, curves[network], cross, at_top=not higher_is_better)
    _dress_sweep(ax, result, name_of(name))
    if _is_percent(name):
        marks.percent_ticks(ax.yaxis)
        if scale.low < 1 < scale.high:
            ax.axhline(1, color=marks.RED, linestyle="--", linewidth=1)
    detail = marks.details(
        every,
        interval_name(results),
        marks.off_scale_note(figures, scale),
        "a lower bound where trials outlast the horizon" * any(map(is_lower_bound, results)),
        marks.first_of(len(curves), "networks", len(scores)),
    )
    marks.entitle(ax, result, f"Sweep of {words(result.name)}", detail)


def causes_by_value(result: Sweep, ax: Axes) -> None:
    values, curves = _in_order(result)
    marks.require(len(curves) == 1, result, "causes of one network; sweep each alone for those")
    [results] = curves.values()
    found = [each.by_cause() if each else {} for each in results]
    series = {cause: [each.get(cause) for each in found] for each in found for cause in each}
    series = {cause: row for cause, row in series.items() if any(e and e.value for e in row)}
    marks.require(series, result, "causes")
    causes = next(causes_of(each) for each in results if each)
    every = [estimate for row in series.values() for estimate in row]
    figures = marks.columns(every)
    scale = marks.scale_for(figures, may_log=not causes.are_of_trials, from_zero=True)
    for cause, row in series.items():
        style = {"color": VERDICT_COLOURS[cause], "marker": VERDICT_MARKERS.get(cause, "o")}
        marks.band(ax, values, row, scale, label=name_of(cause), ms=4, **style)
    _mark_dead(
        ax, values, results, _Cross("Out of service when intact", marks.RED, "x"), at_top=True
    )
    _dress_sweep(ax, result, causes.total_name)
    detail = marks.details(every, "95% bands", marks.off_scale_note(figures, scale))
    marks.entitle(ax, result, "Causes", detail)


def _is_percent(figure: str) -> bool:
    return style_of(figure).kind == "percent"


def _out_of_service(result: Comparison) -> str:
    names = listing((each.name for each in result.out_of_service), 3)
    return names and f"out of service: {names}"


def _in_order(result: Sweep) -> tuple[list[float], dict[str, list[Result | None]]]:
    """The swept values, rising, and each network's results at them."""
    values = [point.value for point in result.points]
    order = sorted(range(len(values)), key=values.__getitem__)
    return sorted(values), {n: [row[at] for at in order] for n, row in result.curves().items()}


class _Cross(NamedTuple):
    label: str
    colour: str
    marker: str


def _mark_dead(
    ax: Axes, values: list[float], results: list[Result | None], cross: _Cross, *, at_top: bool
) -> None:
    """Crosses where there is no result, at the bad end of the axis."""
    if dead := [value for value, each in zip(values, results, strict=True) if not each]:
        style: dict[str, Any] = {"transform": ax.get_xaxis_transform(), "clip_on": False, "ms": 8}
        style |= {"color": cross.colour, "label": marks.literal(cross.label, 48)}
        ax.plot(dead, [int(at_top)] * len(dead), cross.marker, **style)


def _dress_sweep(ax: Axes, result: Sweep, figure: str) -> None:
    values = np.sort([point.value for point in result.points])
    # Values that are bunched at the low end were chosen for a log scale.
    if 0 < 30 * values[0] < values[-1] and np.median(values) < values[-1] / 4:
        ax.set_xscale("log")
    name = "Link reliability" if result.name == "reliability" else name_of(result.name)
    unit = result.unit or ("h" if result.name.endswith(("mttf", "mttr")) else None)
    marks.dress(ax, f"{name} ({unit})" if unit else name, figure)
    marks.legend(ax)
