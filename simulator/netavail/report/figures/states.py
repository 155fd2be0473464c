"""Figures of single states, and of lists of them."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes

from netavail.measures.evaluate.result import Evaluation, Evaluations
from netavail.measures.experiments.states import StateTable
from netavail.report.figures import marks
from netavail.report.figures.marks import MOST_ROWS, VERDICT_COLOURS, VERDICT_MARKERS
from netavail.report.figures.words import delay_name, name_of
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import exact

_MOST_VECTOR_POINTS = 2000


def utilisation(result: Evaluation, ax: Axes) -> None:
    links = sorted((k for k in result.links if k.up), key=lambda link: -link.utilisation)
    marks.require(links, result, "link that is up")
    named = [(link.label or link.name, exact(link.utilisation)) for link in links[:MOST_ROWS]]
    marks.rows(ax, named, "Utilisation", marks.band_colours(named), as_percent=True)
    marks.full_line(ax)
    marks.entitle(ax, result, "Busiest links", marks.first_of(len(links), "links"))


def verdicts(result: Evaluations, ax: Axes) -> None:
    counts = Counter(result.verdict.tolist())
    named = [(name_of(verdict), exact(counts[verdict])) for verdict in VERDICTS]
    marks.rows(ax, named, "States", [VERDICT_COLOURS[verdict] for verdict in VERDICTS])
    marks.whole_ticks(ax.xaxis)
    marks.entitle(ax, result, "Verdicts")


def delay(result: Evaluations, ax: Axes) -> None:
    is_finite = np.isfinite(result.delay)
    marks.require(is_finite.any(), result, "state with a finite delay")
    for verdict in VERDICTS:
        if len(states := np.flatnonzero(is_finite & (result.verdict == verdict))):
            ax.plot(
                states,
                result.delay[states],
                VERDICT_MARKERS[verdict],
                color=VERDICT_COLOURS[verdict],
                ms=4,
                label=name_of(verdict),
                rasterized=len(states) > _MOST_VECTOR_POINTS,
            )
    marks.t_max_line(ax, result.t_max)
    ax.set_yscale(marks.scale_for(result.delay[None], may_log=True).name)
    marks.dress(ax, "State", delay_name(result.scenario))
    marks.whole_ticks(ax.xaxis)
    marks.legend(ax, outside=True)
    left = int((~is_finite).sum())
    marks.entitle(ax, result, "Delay against T_max", f"{left:,} with no finite delay" * (left > 0))


def failures(result: StateTable, ax: Axes) -> None:
    sizes = np.array([len(state.down) for state in result.states])
    for verdict in dict.fromkeys(state.verdict for state in result.states):
        weights = [state.chance * (state.verdict == verdict) for state in result.states]
        chances = np.bincount(sizes, weights)
        seen = np.flatnonzero(chances)
        marker, colour = VERDICT_MARKERS.get(verdict, "X"), VERDICT_COLOURS.get(verdict, marks.BLUE)
        ax.plot(seen, chances[seen], marker=marker, color=colour, lw=1, label=name_of(verdict))
    ax.set_yscale("log")
    marks.dress(ax, "Components down", "Total chance of the states")
    marks.whole_ticks(ax.xaxis)
    marks.legend(ax)
    marks.entitle(ax, result, "States by their number of failures", "exact")
