"""What every map is drawn with: the land, the lines, the nodes and their names."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox

from netavail.model.arrays import Bools, Floats
from netavail.report.figures import marks
from netavail.report.maps.network_map import NetworkMap

QUIET = "#B8C0C9"  # a link with nothing to say

_MOST_LABELS = 60
_LABEL_SIZE = 7
_MARGIN = 0.07
_SEA, _LAND, _COAST = "#EAF1F7", "#FDFDFB", "#C5D0DA"


class Canvas:
    """One map on one axes. Lengths on the page are in points."""

    def __init__(self, ax: Axes, drawing: NetworkMap) -> None:
        self.ax, self.drawing = ax, drawing
        self.bold = float(np.clip(9 / np.sqrt(len(drawing.links) + 1), 0.35, 1))
        self._dead: set[int] = set()
        self._room = 0.85 * np.array(ax.bbox.size) * 72 / ax.figure.dpi  # less the layout's share
        self._scale = float((self._room / (np.ptp(drawing.points, axis=0) + 2 * _MARGIN)).min())
        self._taken: list[Bbox] = []
        self.reserve(drawing.points, 4)

    @property
    def ring(self) -> float:
        """The size of a mark that goes round a node."""
        return 15 if self.drawing.has_short_names else float(8 * self.bold**0.5)

    def widths(self, wanted: float) -> Floats:
        """For each link, this width or as much of it as its lane has room for."""
        lanes = np.where(self.drawing.gaps > 0, 0.75 * self._scale * self.drawing.gaps, np.inf)
        return np.minimum(wanted * self.bold, lanes)

    def lines(self, curves: Floats, **style: Any) -> None:
        self.ax.add_collection(LineCollection(list(curves), **style))

    def links(self, which: Any, width: float, **style: Any) -> None:
        """Those of a mask or a list, if there are any."""
        if len(curves := self.drawing.curves[which]):
            self.lines(curves, linewidths=self.widths(width)[which], **style)

    def down(self, links: Bools | None, nodes: Bools | None, cut_off: Bools | None) -> None:
        """Over all else, so that none of it is hidden."""
        if links is not None and links.any():
            self.links(links, 1.3, color=marks.INK, ls=(0, (2, 2)), zorder=2.6, label="Down")
            self.ax.plot(
                *self.drawing.crosses[links].T,
                "X",
                c=marks.INK,
                mec="white",
                mew=0.6,
                ms=7,
                zorder=6,
            )
        if nodes is not None:
            self._dead = set(np.flatnonzero(nodes).tolist())
        for mask, style in (
            (
                nodes,
                {
                    "marker": "o" if self.drawing.has_short_names else "X",
                    "c": marks.INK,
                    "mec": "white",
                    "label": "Node down",
                },
            ),
            (
                cut_off,
                {"marker": "o", "c": marks.RED, "mfc": "none", "mew": 1.8, "label": "Cut off"},
            ),
        ):
            if mask is not None and mask.any():
                self.ax.plot(
                    *self.drawing.points[mask].T, ls="", ms=self.ring + 2, zorder=4, **style
                )

    def reserve(self, points: Floats, size: float) -> None:
        """Keep texts off marks of this size."""
        corners = points * self._scale - size / 2
        self._taken += [Bbox.from_bounds(x, y, size, size) for x, y in corners.tolist()]

    def write(self, text: str, at: Floats, clear: float = 0, **style: Any) -> None:
        """Beside a point and so far `clear` of it, unless that would cover something."""
        width, (x, y) = 0.6 * _LABEL_SIZE * len(text), at * self._scale
        side, rise = clear + width / 2 + 4, clear + 7.5
        for shift in ((0, rise), (0, -rise), (side, 0), (-side, 0)):
            box = Bbox.from_bounds(x + shift[0] - width / 2, y + shift[1] - 4, width, 8)
            if not box.count_overlaps(self._taken):
                self._taken.append(box)
                style |= {"ha": "center", "va": "center", "textcoords": "offset points"}
                style["path_effects"] = [withStroke(linewidth=2, foreground="white")]
                self.ax.annotate(text, tuple(at), shift, fontsize=_LABEL_SIZE, zorder=5, **style)
                return

    def finish(self, leading: Iterable[int] = ()) -> None:
        """Add the nodes, the land and the legend. The `leading` nodes are named first."""
        ax, drawing = self.ax, self.drawing
        size = 130 if drawing.has_short_names else min(18, 1200 / len(drawing.nodes))
        fill, edge = ("white", min(1, size**0.5 / 5)) if size > 6 else (marks.INK, 0)
        x, y = drawing.points.T
        ax.scatter(x, y, s=size, c=fill, edgecolors=marks.INK, lw=edge, zorder=3)
        if drawing.marked:
            points = drawing.points[list(drawing.marked)]
            ax.plot(*points.T, "s", c=marks.INK, ms=self.ring, zorder=2.9, label="Terminal")
        self._name_nodes([*leading, *drawing.marked])
        ax.set_aspect("equal", adjustable="datalim")
        ax.margins(_MARGIN)
        ax.autoscale_view()
        ax.set_axis_off()
        self._land()

    def _name_nodes(self, leading: Sequence[int]) -> None:
        """A site's name stands for its nodes."""
        drawing = self.drawing
        if drawing.has_short_names:
            for node, (x, y) in enumerate(drawing.points.tolist()):
                style: dict[str, Any] = {"ha": "center", "va": "center", "zorder": 5}
                style["color"] = "white" if node in self._dead else marks.INK
                self.ax.text(x, y, marks.literal(drawing.nodes[node]), size=_LABEL_SIZE, **style)
            return
        sites = [fan for fan in drawing.fans if fan.site]
        others = set(range(len(drawing.nodes))).difference(*(fan.nodes for fan in sites))
        if len(sites) + len(others) > _MOST_LABELS:
            sites, others = [], set()
        for node in dict.fromkeys(leading):
            self.write(marks.literal(drawing.nodes[node], 20), drawing.points[node])
        for fan in sites:
            name = marks.literal(fan.site or "", 20)
            self.write(name, np.array(fan.centre), fan.radius * self._scale + 3, weight="bold")
        for node in sorted(others - set(leading)):
            self.write(marks.literal(drawing.nodes[node], 20), drawing.points[node])

    def _land(self) -> None:
        """As artists, which take no part in the limits."""
        ax, land = self.ax, self.drawing.land
        if not land.coasts:
            return
        sea = PathPatch(Path.unit_rectangle(), transform=ax.transAxes, fc=_SEA, lw=0, zorder=0)
        rings = Path.make_compound_path(*map(Path, land.coasts))
        ax.add_artist(sea)
        ax.add_artist(PathPatch(rings, fc=_LAND, ec=_COAST, lw=0.5, zorder=0.1))
        if land.borders:
            borders = Path.make_compound_path(*map(Path, land.borders))
            ax.add_artist(PathPatch(borders, fill=False, ec="#DEE3E8", lw=0.5, zorder=0.2))
