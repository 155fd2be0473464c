"""Figures of advice."""

import numpy as np
from matplotlib.axes import Axes

from netavail.planning.advice.result import Advice
from netavail.report.figures import marks
from netavail.report.figures.marks import MOST_ROWS
from netavail.report.figures.words import name_of

_MOST_HARMFUL = 3


def gains(result: Advice, ax: Axes) -> None:
    """The best first changes, and the worst: each is measured alone, so they compare."""
    harmful = result.harmful[:_MOST_HARMFUL]
    best = [each for each in result.alternatives if each not in harmful]
    changes = [*best[: MOST_ROWS - len(harmful)], *harmful]
    marks.require(changes, result, "changes")
    named = [(f"{each.change} {each.label or each.component}", each.gain) for each in changes]
    colours = [marks.BLUE if each.gain.value >= 0 else marks.RED for each in changes]
    marks.rows(ax, named, _gain_name(result), colours)
    ax.axvline(0, color=marks.GREY, linewidth=0.8)
    detail = marks.details((each.gain for each in changes), "95% intervals")
    marks.entitle(ax, result, "Gain from one change", detail)


def importance(result: Advice, ax: Axes) -> None:
    marks.require(result.importance, result, "component that can fail")
    named = [(each.label or each.component, each.gain) for each in result.importance[:MOST_ROWS]]
    marks.rows(ax, named, _gain_name(result))
    left_out = marks.first_of(len(result.importance), "components")
    detail = marks.details((gain for _, gain in named), "95% intervals", left_out)
    marks.entitle(ax, result, "Gain if it never failed", detail)


def worst_case(result: Advice, ax: Axes) -> None:
    links = result.worst_case.links if result.worst_case else ()
    marks.require(links, result, "worst case")
    shown = sorted(links, key=lambda link: -link.single)[:MOST_ROWS]
    for values, label, marker, size, colour in (
        ([link.double for link in shown], "Up to two down", "D", 8, marks.ORANGE),
        ([link.single for link in shown], "One down", "s", 5.5, marks.BLUE),
        ([link.intact for link in shown], "Intact", "o", 4, marks.GREY),
    ):
        if None not in values:
            ax.plot(np.array(values), range(len(shown)), marker, color=colour, ms=size, label=label)
    ax.axvline(1, color=marks.RED, linestyle="--", linewidth=1, label="Full")
    ax.set_yticks(range(len(shown)), [marks.literal(link.label or link.link, 32) for link in shown])
    ax.invert_yaxis()
    ax.set_xlim(left=0)
    ax.locator_params(axis="x", nbins=4)
    marks.percent_ticks(ax.xaxis)
    marks.dress(ax, "Highest utilisation")
    marks.legend(ax, outside=True)
    marks.entitle(ax, result, "Worst case", marks.first_of(len(links), "links"))


def _gain_name(result: Advice) -> str:
    name = "mean time (steps)" if result.figure == "mean_time" else name_of(result.figure).lower()
    return f"{'Rise' if result.higher_is_better else 'Fall'} in {name}"
