"""The network on its coordinates, or on a layout."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from netavail.model.arrays import Floats, Ints
from netavail.model.errors import counted
from netavail.planning.advice.result import Advice
from netavail.planning.design.result import Design
from netavail.planning.diff.result import Diff
from netavail.report.figures import marks
from netavail.report.figures.canvas import QUIET, Canvas
from netavail.report.maps import layers
from netavail.report.maps.bands import BANDS, band_of
from netavail.report.maps.changes import ALTERATIONS, Badge, changes_of
from netavail.report.maps.network_map import network_map_of
from netavail.report.traits import scenario_of
from netavail.report.what_if.survey import worst_case
from netavail.results.digits import number
from netavail.results.result import Result
from netavail.results.styles import words

_CHANGE_COLOURS = {"add": marks.RED, "upgrade": marks.BLUE, "harden": marks.GREEN}
_MOST_ARROWS = 300  # links
_BADGE_STEP = 0.025  # of the map's width
_MOST_SHIFTS = 8
_PLATE = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": marks.GREY, "lw": 0.5}
_ARROW = 0.016  # its length, in the map's coordinates


def network(result: Result, ax: Axes) -> None:
    canvas = Canvas(ax, drawing := network_map_of(result))
    canvas.links(slice(None), 1.4, color=marks.GREY)
    sizes = f"{counted(len(drawing.nodes), 'node')}, {counted(len(drawing.links), 'link')}"
    canvas.finish()
    _legend_below(ax)
    marks.entitle(ax, result, "Network", sizes)


def load(result: Result, ax: Axes) -> None:
    _shaded(result, ax, layers.load(result), "Load")


def worst(result: Result, ax: Axes) -> None:
    layer = layers.weathermap(worst_case(layers.routable(result)), "over single failures")
    _shaded(result, ax, layer, "Worst case")


def criticality(result: Result, ax: Axes) -> None:
    _shaded(result, ax, layers.criticality(result), "Criticality")


def plan(result: Advice, ax: Axes) -> None:
    marks.require(result.plan, result, "plan")
    canvas = Canvas(ax, drawing := network_map_of(result))
    canvas.links(slice(None), 1.4, color=QUIET)
    named: list[int] = []
    for rank, step in enumerate(result.plan, start=1):
        label = marks.literal(f"{rank}. {step.change} {step.label or step.component}", 40)
        style: dict[str, Any] = {"color": _CHANGE_COLOURS[step.change]}
        style["label"] = label if rank <= marks.MOST_ROWS else None
        curves, nodes = drawing.place_of(step, scenario_of(result))
        named += nodes
        if len(curves):
            canvas.lines(curves, linewidth=3, ls="--" if step.change == "add" else "-", **style)
        else:  # a node is ringed
            ax.plot(*drawing.points[nodes].T, "o", ms=canvas.ring, mfc="none", mew=2, **style)
    canvas.finish(named)
    _legend_below(ax)
    figures = " to ".join(number(each.value) for each in (result.before, result.after))
    marks.entitle(ax, result, "What to change", f"{words(result.figure)} from {figures}")


def changes(result: Diff | Design, ax: Axes) -> None:
    """The worst case after, with what was altered, and the largest shifts from before."""
    found = changes_of(result)
    canvas, links = Canvas(ax, found.drawing), len(found.drawing.links)
    sides = [side.spread(worst_case(side.scenario), links) for side in found.sides]
    _weathermap(canvas, sides[-1])
    earlier = np.zeros(links, np.int64)
    for kind, altered in found.altered.items():
        if altered:
            _badges(canvas, altered, ALTERATIONS[kind], earlier[altered])
            earlier[altered] += 1
    canvas.links(found.altered["removed"], 1.2, color=marks.INK, ls=(0, (2, 2)))
    canvas.finish()
    before, after = sides[0].max(axis=1), sides[-1].max(axis=1)
    shift, said = np.nan_to_num(np.abs(after - before)), set[frozenset[int]]()
    for link in np.argsort(-shift, kind="stable")[: np.count_nonzero(shift >= 0.005)]:
        hop = frozenset(found.drawing.ends[link].tolist())
        if hop not in said and len(said) < _MOST_SHIFTS:
            said.add(hop)
            text = f"{_percent(before[link])} → {_percent(after[link])}"
            canvas.write(text, found.drawing.curves[link, 2], 9, bbox=_PLATE)
    marks.legend(ax, outside=True, title="Utilisation after", title_fontsize=9, alignment="left")
    marks.entitle(ax, result, "Before and after", "the worst over single failures")


def _badges(canvas: Canvas, links: list[int], badge: Badge, earlier: Ints) -> None:
    """A link's badge stands to the right of the `earlier` ones that it has."""
    style: dict[str, Any] = {"color": badge.colour, "alpha": 0.3, "zorder": 1}
    canvas.lines(canvas.drawing.curves[links], linewidth=6 * canvas.bold, **style)
    points, label = canvas.drawing.crosses[links], f"{badge.sign} {badge.label}"
    points = points + np.outer(earlier, (_BADGE_STEP, 0))
    canvas.ax.plot(*points.T, "o", c=badge.colour, mec="white", ms=9, zorder=6, label=label)
    canvas.reserve(points, 9)
    for x, y in points.tolist():
        style = {"ha": "center", "va": "center_baseline", "weight": "bold", "zorder": 7}
        canvas.ax.text(x, y, badge.sign, color="white", size=6, **style)


def _percent(share: float) -> str:
    """A channel that is not full never reads as 100%."""
    return ">99%" if 0.995 <= share < BANDS[-1].least else f"{share:.0%}"


def _shaded(result: Result, ax: Axes, layer: layers.Layer, title: str) -> None:
    canvas = Canvas(ax, network_map_of(result))
    if layer.directions is None:
        _ramp(canvas, layer)
    else:
        _weathermap(canvas, layer.directions)
    canvas.down(layer.links_down, layer.nodes_down, layer.cut_off)
    canvas.finish([] if layer.nodes_down is None else np.flatnonzero(layer.nodes_down).tolist())
    if layer.directions is None:
        _legend_below(ax)
    else:
        marks.legend(ax, outside=True, title=layer.label, title_fontsize=9, alignment="left")
    marks.entitle(ax, result, title, layer.note.rstrip("."))


def _weathermap(canvas: Canvas, directions: Floats) -> None:
    """Each half of a link shows the traffic that leaves its end. NaN is not drawn."""
    curves, gaps = canvas.drawing.curves, canvas.drawing.gaps.repeat(2)
    halves = np.stack([curves[:, :3], curves[:, :1:-1]], axis=1).reshape(-1, 3, 2)
    bands = np.where(np.isnan(directions), -1, band_of(directions)).ravel()
    heads = np.empty((0, 3, 2))
    if len(curves) <= _MOST_ARROWS:
        heads, halves = _arrows(halves, gaps, canvas.bold)
    for rank, band in enumerate(BANDS):
        own = bands == rank
        widths = canvas.widths(1.9 * band.width).repeat(2)[own]
        style: dict[str, Any] = {"color": band.colour, "zorder": 2 + rank / 20}
        if band is BANDS[-1]:
            edge = {"color": marks.INK, "zorder": style["zorder"]}
            canvas.lines(halves[own], linewidths=widths + 1.4, **edge)
        canvas.lines(halves[own], linewidths=widths, gid=band.label, **style)
        if len(heads):
            canvas.ax.add_collection(PolyCollection(list(heads[own]), linewidths=0, **style))
        canvas.ax.plot([], [], color=band.colour, linewidth=3 * band.width, label=band.label)


def _arrows(halves: Floats, gaps: Floats, bold: float) -> tuple[Floats, Floats]:
    """A triangle for the end of each half, and the halves cut short to meet them."""
    ahead = halves[:, 2] - halves[:, 1]
    length = np.maximum(np.linalg.norm(ahead, axis=1, keepdims=True), 1e-12)
    base = halves[:, 2] - ahead * np.minimum(0.9, _ARROW * bold / length)
    wing = np.where(gaps > 0, gaps / 2, _ARROW * bold / 2)[:, None]
    aside = ahead[:, ::-1] * (1, -1) / length * wing
    heads = np.stack([base + aside, halves[:, 2], base - aside], axis=1)
    return heads, np.stack([halves[:, 0], halves[:, 1], base], axis=1)


def _ramp(canvas: Canvas, layer: layers.Layer) -> None:
    ax, norm = canvas.ax, Normalize(*layer.limits)
    known = np.flatnonzero(np.isfinite(layer.values))
    known = known[np.argsort(layer.values[known], kind="stable")]  # the highest on top
    if layer.alarms.any():
        style = {"color": marks.RED, "label": layer.alarm.capitalize(), "alpha": 0.75}
        canvas.lines(canvas.drawing.curves[layer.alarms], linewidth=5.5 * canvas.bold, **style)
    canvas.links(~np.isfinite(layer.values), 1.4, color=QUIET)
    values = layer.values[known]
    widths = canvas.widths(3.8)[known] * (0.6 + 0.4 * np.asarray(norm(values)))
    canvas.lines(
        canvas.drawing.curves[known], array=values, cmap=marks.RAMP, norm=norm, linewidths=widths
    )
    bar = ax.figure.colorbar(ScalarMappable(norm, marks.RAMP), ax=ax, shrink=0.8, label=layer.label)
    bar.outline.set_visible(False)
    bar.ax.tick_params(labelsize=9)
    bar.ax.yaxis.label.set_fontsize(9)
    if layer.is_share:
        marks.percent_ticks(bar.ax.yaxis)


def _legend_below(ax: Axes) -> None:
    marks.legend(ax, loc="upper center", bbox_to_anchor=(0.5, 0.01), ncols=2, markerscale=0.7)
