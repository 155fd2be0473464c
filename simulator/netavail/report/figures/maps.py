"""The network on its coordinates, or on a layout."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import Normalize
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from netavail.model.arrays import Bools, Floats
from netavail.model.errors import counted
from netavail.planning.advice.result import Advice
from netavail.report.figures import marks
from netavail.report.maps import layers
from netavail.report.maps.network_map import NetworkMap, network_map_of
from netavail.results.result import Result

_MOST_LABELS = 60
_LABEL_SIZE = 7
_CHANGE_COLOURS = {"add": marks.RED, "upgrade": marks.BLUE, "harden": marks.GREEN}


def network(result: Result, ax: Axes) -> None:
    drawing = network_map_of(result)
    _links(ax, drawing.curves, color=marks.GREY, linewidth=1.4 * _boldness(drawing))
    sizes = f"{counted(len(drawing.nodes), 'node')}, {counted(len(drawing.links), 'link')}"
    _finish(ax, drawing, drawing.marked)
    marks.entitle(ax, result, "Network", sizes)


def load(result: Result, ax: Axes) -> None:
    _shaded(result, ax, layers.load(result), "Load")


def criticality(result: Result, ax: Axes) -> None:
    _shaded(result, ax, layers.criticality(result), "Criticality")


def plan(result: Advice, ax: Axes) -> None:
    marks.require(result.plan, result, "plan")
    drawing = network_map_of(result)
    _links(ax, drawing.curves, color="#B8C0C9", linewidth=1.4 * _boldness(drawing))
    named: list[int] = []
    for number, step in enumerate(result.plan, start=1):
        label = marks.literal(f"{number}. {step.change} {step.component}", 40)
        style: dict[str, Any] = {"color": _CHANGE_COLOURS[step.change]}
        style["label"] = label if number <= marks.MOST_ROWS else None
        curves, nodes = drawing.place_of(step)
        named += nodes
        if len(curves):
            _links(ax, curves, linewidth=3, ls="--" if step.change == "add" else "-", **style)
        else:  # a node is ringed; a group has no place, and is in the legend alone
            ax.plot(*drawing.points[nodes].T, "o", ms=_ring(drawing), mfc="none", mew=2, **style)
    _finish(ax, drawing, named)
    figures = " to ".join(f"{each.value:.4g}" for each in (result.before, result.after))
    marks.entitle(ax, result, "What to change", f"{result.figure} from {figures}")


def _shaded(result: Result, ax: Axes, layer: layers.Layer, title: str) -> None:
    drawing = network_map_of(result)
    bold, norm = _boldness(drawing), Normalize(*layer.limits)
    down = np.zeros(len(drawing.links), np.bool_) if layer.links_down is None else layer.links_down
    known = np.flatnonzero(np.isfinite(layer.values))
    known = known[np.argsort(layer.values[known], kind="stable")]  # the highest on top
    if layer.alarms.any():
        style = {"color": marks.RED, "label": layer.alarm.capitalize()}
        _links(ax, drawing.curves[layer.alarms], linewidth=6.5 * bold, alpha=0.75, **style)
    _links(ax, drawing.curves[~np.isfinite(layer.values) & ~down], color="#C9CFD6", lw=1.4 * bold)
    if down.any():
        _links(ax, drawing.curves[down], color=marks.RED, lw=1.3, linestyle=":", label="Down")
    values = layer.values[known]
    widths = bold * (1.2 + 2.6 * np.asarray(norm(values)))
    _links(ax, drawing.curves[known], array=values, cmap=marks.RAMP, norm=norm, linewidths=widths)
    bar = ax.figure.colorbar(ScalarMappable(norm, marks.RAMP), ax=ax, shrink=0.8, label=layer.label)
    bar.outline.set_visible(False)
    bar.ax.tick_params(labelsize=9)
    bar.ax.yaxis.label.set_fontsize(9)
    if layer.is_share:
        marks.percent_ticks(bar.ax.yaxis)
    _flag_nodes(ax, drawing, layer.nodes_down, marker="X", label="Node down")
    _flag_nodes(ax, drawing, layer.cut_off, marker="o", mfc="none", mew=1.8, label="Cut off")
    _finish(ax, drawing, drawing.marked)
    marks.entitle(ax, result, title, layer.note.rstrip("."))


def _flag_nodes(ax: Axes, drawing: NetworkMap, mask: Bools | None, **style: Any) -> None:
    if mask is not None and mask.any():
        ax.plot(
            *drawing.points[mask].T, ls="", color=marks.RED, ms=_ring(drawing), zorder=4, **style
        )


def _ring(drawing: NetworkMap) -> float:
    """The size of a mark that goes round a node."""
    return 15 if drawing.has_short_names else float(10 * _boldness(drawing) ** 0.5)


def _boldness(drawing: NetworkMap) -> float:
    return float(np.clip(9 / np.sqrt(len(drawing.links) + 1), 0.35, 1))


def _links(ax: Axes, curves: Floats, **style: Any) -> None:
    t = np.linspace(0, 1, 9)[:, None]
    bezier = np.hstack([(1 - t) ** 2, 2 * t * (1 - t), t**2])
    ax.add_collection(LineCollection(list(bezier @ curves), **style))


def _finish(ax: Axes, drawing: NetworkMap, leading: Sequence[int]) -> None:
    size = 130 if drawing.has_short_names else min(26, 1200 / len(drawing.nodes))
    fill, edge = ("white", min(1, size**0.5 / 5)) if size > 6 else (marks.INK, 0)
    x, y = drawing.points.T
    ax.scatter(x, y, s=size, c=fill, edgecolors=marks.INK, lw=edge, zorder=3)
    if drawing.marked:
        points = drawing.points[list(drawing.marked)]
        ax.plot(*points.T, "s", c=marks.INK, ms=_ring(drawing), zorder=2.5, label="Terminal")
    if drawing.has_short_names:
        for name, (x, y) in zip(drawing.nodes, drawing.points.tolist(), strict=True):
            ax.text(x, y, marks.literal(name), ha="center", va="center", size=_LABEL_SIZE, zorder=5)
    else:
        others = range(len(drawing.nodes)) if len(drawing.nodes) <= _MOST_LABELS else ()
        _label(ax, drawing, list(dict.fromkeys([*leading, *others])))
    ax.set_aspect("equal", adjustable="datalim")
    ax.margins(0.07)
    ax.autoscale_view()
    ax.set_axis_off()
    marks.legend(ax, loc="upper center", bbox_to_anchor=(0.5, 0.01), ncols=2, markerscale=0.7)


def _label(ax: Axes, drawing: NetworkMap, nodes: Sequence[int]) -> None:
    """Name each node above or below it, and leave out a name that would cover another."""
    # In points, less what the layout will take.
    room = 0.8 * np.array(ax.bbox.size) * 72 / ax.figure.dpi
    points = drawing.points * (room / (drawing.points.max(axis=0) + 1e-9)).min()
    taken = [Bbox.from_bounds(x - 1, y - 1, 2, 2) for x, y in points[list(nodes)]]
    halo = [withStroke(linewidth=2, foreground="white")]
    for node in nodes:
        name = marks.literal(drawing.nodes[node], 20)
        width, (x, y) = 0.6 * _LABEL_SIZE * len(name), points[node]
        for rise in (7.5, -8.5):
            box = Bbox.from_bounds(x - width / 2, y + rise - 4, width, 8)
            if not box.count_overlaps(taken):
                taken.append(box)
                style: dict[str, Any] = {"ha": "center", "va": "center", "path_effects": halo}
                style |= {"textcoords": "offset points", "fontsize": _LABEL_SIZE, "zorder": 5}
                ax.annotate(name, tuple(drawing.points[node]), (0, rise), **style)
                break
