"""Colours, titles and the marks that figures share. Nothing here changes Matplotlib's settings."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.ticker import MaxNLocator, PercentFormatter

from netavail.model.arrays import Bools, Floats
from netavail.report.errors import NothingToDraw
from netavail.report.maps.bands import BANDS, band_of
from netavail.report.text_layout import escaped
from netavail.results.digits import number, percent
from netavail.results.result import Result
from netavail.stats.estimates import Estimate, format_number

# Okabe and Ito's colours, which the colour-blind can tell apart.
BLUE, ORANGE, GREEN, PURPLE = "#0072B2", "#E69F00", "#009E73", "#CC79A7"
RED, SKY, INK, GREY = "#D55E00", "#56B4E9", "#1C2733", "#8793A0"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, INK)
DASHES = ("-", "--", "-.", ":")
VERDICT_COLOURS = {
    "ok": GREEN,
    "disconnected": BLUE,
    "overloaded": RED,
    "delay_exceeded": ORANGE,
    "censored": GREY,
}
VERDICT_MARKERS = {"ok": "o", "disconnected": "X", "overloaded": "^", "delay_exceeded": "s"}
# Viridis from light to dark, less the yellow that a white page would hide.
RAMP = ListedColormap(colormaps["viridis_r"](np.linspace(0.14, 1, 64)))
MOST_ROWS = 12

_MOST_EDGE_MARKS = 60
_TOWERING = 8  # a bar this many times as long as the next is cut short
_LOG_SPAN = 30  # figures further apart than this factor call for a log scale


def literal(text: str, most: int = 200) -> str:
    """Text that Matplotlib shows as it is: `$` starts no formula, and `_` hides no legend entry."""
    text = escaped(text)
    if len(text) > most:
        text = f"{text[: most // 2]}…{text[1 - most // 2 :]}"
    return " " * text.startswith("_") + text.replace("$", r"\$")


def require(figures: object, result: Result, what: str) -> None:
    """Raise `NothingToDraw` if `figures` is empty or None; `what` names them in the message."""
    if not figures:
        raise NothingToDraw(f"This {result.measure} result on {result.network} has no {what}.")


def entitle(ax: Axes, result: Result, title: str, detail: str = "") -> None:
    """A title, with the network and the detail in smaller type below it."""
    network = escaped(result.network)
    network = network if len(network) < 50 else f"{network[:48]}…"
    parts = [network, detail, "interrupted" * result.interrupted]
    is_named = ax.axison and not ax.get_ylabel()  # rows' names take from the width
    indent = max((len(label.get_text()) for label in ax.get_yticklabels()), default=0)
    letters = ax.bbox.width * 72 / ax.figure.dpi / 4.7 - 1.1 * max(0, indent - 7) * is_named
    lines = textwrap.wrap(" · ".join(filter(None, parts)), max(24, int(letters)))
    ax.set_title(literal(title), loc="left", fontsize=11, weight="bold", pad=8 + 11 * len(lines))
    below = "\n".join(map(literal, lines))
    place: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points"}
    ax.annotate(below, (0, 1), (0, 5), va="bottom", fontsize=8.5, color="#55616E", **place)


def dress(ax: Axes, x: str, y: str = "", grid: Literal["both", "x", "y"] = "both") -> None:
    """Label the axes, and give them the frame, ticks and grid that every figure has."""
    ax.set(xlabel=literal(x), ylabel=literal(y), axisbelow=True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.tick_params(which="both", color=GREY, labelsize=9)
    if y and ax.get_yscale() == "linear":  # a common factor or offset would sit on the title
        ax.yaxis.set_major_formatter(lambda value, _: format_number(value, 10))
    ax.grid(axis=grid, color="#E4E8EC", linewidth=0.7)


def legend(ax: Axes, *, outside: bool = False, **more: Any) -> None:
    if outside:
        more |= {"loc": "upper left", "bbox_to_anchor": (1, 1), "frameon": False}
    if "handles" in more or ax.get_legend_handles_labels()[0]:
        ax.legend(fontsize=8.5, edgecolor="none", **more)


def whole_ticks(axis: Any) -> None:
    axis.set_major_locator(MaxNLocator(nbins="auto", integer=True, min_n_ticks=1))


def percent_ticks(axis: Any) -> None:
    axis.set_major_formatter(PercentFormatter(1))


def columns(estimates: Iterable[Estimate | None]) -> Floats:
    """(3, estimates): the values, the low ends and the high ends; NaN where there is none."""
    rows = [(e.value, e.low, e.high) if e else (math.nan,) * 3 for e in estimates]
    return np.array(rows).reshape(-1, 3).T


class Scale(NamedTuple):
    """The range of an axis. An infinite figure, or 0 on a log scale, is drawn at its edge."""

    name: str
    low: float
    high: float

    def held(self, values: Floats) -> Floats:
        return np.clip(values, self.low, self.high)


def scale_for(figures: Floats, *, may_log: bool, from_zero: bool = False) -> Scale:
    """For what `columns` gives, or for a single row of values."""
    known = figures[np.isfinite(figures)]
    leading = np.where(figures[0] == 0, figures[-1], figures[0])  # an unseen case has its bound
    leading = leading[np.isfinite(leading) & (leading > 0)]
    if may_log and len(leading) and known.min() >= 0 and leading.max() > _LOG_SPAN * leading.min():
        return log_scale(figures)
    known = np.append(known, [0.0] * (from_zero or not len(known)))
    low, high = float(known.min()), float(known.max())
    margin = 0.06 * (high - low) if high - low > 1e-12 * abs(high) else 0.05 * abs(high) or 1
    return Scale("linear", 0 if from_zero and low == 0 else low - margin, high + margin)


def log_scale(figures: Floats) -> Scale:
    """A linear one if nothing is above 0."""
    positive = figures[np.isfinite(figures) & (figures > 0)]
    if not len(positive):
        return Scale("linear", 0, 1)
    return Scale("log", float(positive.min()) / 3, float(positive.max()) * 2)


def band(
    ax: Axes, x: Any, estimates: Sequence[Estimate | None], scale: Scale, **style: Any
) -> None:
    """A line with its intervals as a band. A figure off the scale is a triangle at its edge."""
    x, figures = np.asarray(x), columns(estimates)
    value, (held, low, high) = figures[0], scale.held(figures)
    colour = style.setdefault("color", BLUE)
    step: Any = style.get("drawstyle", "").removeprefix("steps-") or None
    ax.plot(x, np.where(held == value, value, np.nan), **style)
    if len(x) == 1:
        ax.vlines(x, low, high, color=colour)
        ax.plot(x, held, "o", color=colour, ms=4)
    if (low < high).any():
        is_shown = (figures[1] <= scale.high) & (figures[2] >= scale.low)
        ax.fill_between(x, low, high, is_shown, color=colour, alpha=0.18, linewidth=0, step=step)
    for marker, is_off in (("v", value < scale.low), ("^", value > scale.high)):
        if is_off.any():
            edge: dict[str, Any] = {"mfc": "white", "ms": 5, "clip_on": False}
            edge["markevery"] = math.ceil(len(x) / _MOST_EDGE_MARKS)
            ax.plot(x[is_off], held[is_off], marker, color=colour, **edge)
    ax.set_yscale(scale.name)
    ax.set_ylim(scale.low, scale.high)


def off_scale_note(figures: Floats, scale: Scale) -> str:
    notes = ["▽ is 0"] * bool((figures[0] < scale.low).any())
    return ", ".join(notes + ["△ is infinite"] * bool((figures[0] > scale.high).any()))


def details(estimates: Iterable[Estimate | None], interval: str, *more: str) -> str:
    """The small print of a figure: what its intervals are, and anything `more`."""
    is_exact = all(estimate.is_exact for estimate in estimates if estimate)
    return " · ".join(filter(None, ["exact" if is_exact else interval, *more]))


def rows(
    ax: Axes,
    named: Sequence[tuple[str, Estimate]],
    label: str,
    colours: Sequence[str] | None = None,
    *,
    may_log: bool = False,
    as_percent: bool = False,
    limits: Floats | None = None,
) -> None:
    """A row for each estimate, from the top: its name, a dot with its interval, and its value.

    A bar that would flatten the others is cut short. `limits` are marked with a tick on each row.
    """
    figures = columns(estimate for _, estimate in named)
    scale = scale_for(figures, may_log=may_log, from_zero=True)
    is_cut = np.zeros(len(named), np.bool_)
    if limits is not None:
        scale = scale_for(np.hstack([figures, [limits] * 3]), may_log=True, from_zero=True)
    elif scale.name == "linear" and not (as_percent and figures[0].max(initial=0) <= 1):
        is_cut = _towering(np.abs(figures[0]))
        rest = figures[:, ~is_cut]
        stubs = np.sign(figures[:, is_cut]) * 1.5 * np.abs(rest[0]).max(initial=0)
        scale = scale_for(np.hstack([rest, stubs]), may_log=False, from_zero=True)
    value, low, high = scale.held(figures)
    y, colours = np.arange(len(named)), colours or [BLUE] * len(named)
    if scale.name == "linear":
        ax.barh(y, value, 0.6, color=colours, alpha=0.25)
    ax.hlines(y, low, high, colors=colours, linewidth=2)
    for row, figure in enumerate(figures[0]):
        marker = "<" if figure < scale.low else ">" if figure > scale.high else "o"
        ax.plot(value[row], row, marker, color=colours[row], ms=5, clip_on=False)
        if is_cut[row]:
            ax.text(0.85 * value[row], row, "//", ha="center", va="center", size=13, color=INK)
        text = percent(figure, 4) if as_percent else number(figure)
        place: dict[str, Any] = {"xycoords": ax.get_yaxis_transform(), "va": "center"}
        ax.annotate(text, (1, row), (7, 0), textcoords="offset points", fontsize=9, **place)
    if limits is not None:
        ax.plot(scale.held(limits), y, "|", color=INK, ms=14, mew=1.5, label="_limits")
    spare = max(0, 3 - len(named)) / 2
    ax.set(xscale=scale.name, xlim=scale[1:], ylim=(len(named) - 0.4 + spare, -0.6 - spare))
    ax.set_yticks(y, [literal(name, 32) for name, _ in named])
    if scale.name == "linear":
        ax.locator_params(axis="x", nbins=4)
        ax.ticklabel_format(axis="x", scilimits=(-3, 5))
    if as_percent:
        percent_ticks(ax.xaxis)
    dress(ax, label, grid="x")


def _towering(sizes: Floats) -> Bools:
    """The few, if any, beside which all the others would be too short to compare."""
    ranked = np.sort(sizes[np.isfinite(sizes) & (sizes > 0)])[::-1]
    for few in range((len(ranked) - 1) // 2, 0, -1):
        if ranked[few - 1] > _TOWERING * ranked[few]:
            return np.isin(sizes, ranked[:few])
    return np.zeros(len(sizes), np.bool_)


def band_colours(named: Iterable[tuple[str, Estimate]]) -> list[str]:
    """The weathermap's colour for each utilisation."""
    return [BANDS[band].colour for band in band_of(np.array([each.value for _, each in named]))]


def full_line(ax: Axes) -> None:
    ax.axvline(1, color=RED, linestyle="--", linewidth=1)


def first_of(count: int, noun: str, most: int = MOST_ROWS) -> str:
    """Says that a figure leaves some out, if it does."""
    return f"first {most} of {count:,} {noun}" if count > most else ""


def t_max_line(ax: Axes, t_max: float) -> None:
    if math.isfinite(t_max):
        ax.axhline(t_max, color=INK, linestyle="--", linewidth=1, label="T_max")
