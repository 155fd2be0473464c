"""Figures of the static measures and their experiments."""

import math

import numpy as np
from matplotlib.axes import Axes

from netavail.measures.experiments.convergence import Convergence
from netavail.measures.experiments.polynomial import Polynomial
from netavail.measures.experiments.random_links import RandomLinks
from netavail.measures.experiments.status_errors import StatusErrors
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.reliability.reliability import Reliability
from netavail.report.figures import marks
from netavail.report.figures.words import interval_name, name_of
from netavail.report.replay.draws import running_estimate
from netavail.stats.estimates import exact, format_number


def unreliability(result: Reliability, ax: Axes) -> None:
    named = [("All causes" if result.causes else f"Not {result.criterion}", result.unreliability)]
    named += [(name_of(cause), chance) for cause, chance in result.causes.items()]
    colours = [marks.INK, *(marks.VERDICT_COLOURS[cause] for cause in result.causes)]
    marks.rows(ax, named, "Chance in one draw", colours, may_log=True)
    detail = marks.details((chance for _, chance in named), "95% intervals")
    marks.entitle(ax, result, "Unreliability", detail)


def running(result: Reliability, ax: Axes) -> None:
    counts, so_far, note = running_estimate(result)
    final = result.unreliability
    figures = marks.columns([*so_far, final])
    scale = marks.scale_for(figures, may_log=True, from_zero=True)
    marks.band(ax, counts, so_far, scale, label="Estimate so far, with its 95% band")
    _level(ax, final.value, f"Answer: {format_number(final.value, 4)}")
    ax.set_xscale("log")
    marks.dress(ax, "Draws", "Unreliability")
    marks.legend(ax)
    detail = " · ".join(filter(None, [note.rstrip("."), marks.off_scale_note(figures, scale)]))
    marks.entitle(ax, result, "Running estimate", detail)


def distribution(result: PerformanceIndex, ax: Axes) -> None:
    marks.require(result.distribution, result, "distribution of capacity")
    levels = result.distribution[::-1]
    capacities, chances = [level.capacity for level in levels], [k.at_least for k in levels]
    dots = "o" if len(levels) <= 40 else ""
    scale = marks.Scale("linear", 0, 1.03)
    marks.band(ax, capacities, chances, scale, drawstyle="steps-pre", marker=dots, ms=4)
    mean = result.expected_capacity
    ax.axvline(mean.value, color=marks.INK, linestyle=":", linewidth=1, label=f"Expected: {mean}")
    ax.set_xlim(-0.03 * result.max_capacity, 1.03 * result.max_capacity)
    unit = f" ({result.unit})" if result.unit else ""
    marks.dress(ax, f"Capacity{unit}", "Chance of this much or more")
    marks.percent_ticks(ax.yaxis)
    marks.legend(ax, loc="lower left")
    ends = f"{result.source} to {result.target}"
    detail = marks.details(chances, interval_name([result]), ends)
    marks.entitle(ax, result, "Distribution of the maximum flow", detail)


def error(result: Convergence, ax: Axes) -> None:
    trials, errors = [p.trials for p in result.points], [p.error for p in result.points]
    theory = [point.expected_error for point in result.points]
    figures = marks.columns([*errors, *map(exact, theory)])
    scale = marks.log_scale(figures)
    marks.band(ax, trials, errors, scale, marker="o", ms=4, label="Measured")
    ax.plot(trials, theory, "--", color=marks.INK, linewidth=1, label="√(R(1 − R) / trials)")
    ax.set_xscale("log")
    marks.dress(ax, "Trials", "Root mean square error")
    marks.legend(ax)
    more = (f"{result.repeats:,} repeats", marks.off_scale_note(figures, scale))
    marks.entitle(ax, result, "Monte Carlo error", marks.details(errors, "95% band", *more))


def estimates(result: Convergence, ax: Axes) -> None:
    found = [point.reliability for point in result.points]
    scale = marks.scale_for(marks.columns([*found, result.reference]), may_log=False)
    trials = [point.trials for point in result.points]
    marks.band(ax, trials, found, scale, marker="o", ms=4, label="First repeat")
    _level(ax, result.reference.value, f"Reference: {result.reference}")
    ax.set_xscale("log")
    marks.dress(ax, "Trials", "Reliability")
    marks.legend(ax)
    marks.entitle(ax, result, "Monte Carlo convergence", "95% band")


def polynomial(result: Polynomial, ax: Axes) -> None:
    chances = [step / 100 for step in range(101)]
    ax.plot(chances, [result.reliability_at(p) for p in chances], color=marks.BLUE)
    marks.dress(ax, f"Reliability of each {result.over[:-1]}", "Reliability of the network")
    marks.entitle(ax, result, "Reliability polynomial", f"exact · criterion {result.criterion}")


def counts(result: Polynomial, ax: Axes) -> None:
    for name, sets, style in (
        ("Working", result.counts, {"color": marks.BLUE, "marker": "o"}),
        ("Failing", result.failing_counts, {"color": marks.RED, "marker": "X"}),
    ):
        # Logarithms by hand, since a count can be too large for a float.
        powers = [math.log10(count) if count else math.nan for count in sets]
        ax.plot(range(len(sets)), powers, label=name, ms=4, linewidth=1, **style)  # type: ignore[arg-type]
    marks.dress(ax, f"{result.over.capitalize()} up", "Sets")
    marks.whole_ticks(ax.xaxis)
    marks.whole_ticks(ax.yaxis)
    ax.yaxis.set_major_formatter("$10^{{{x:.0f}}}$")
    marks.legend(ax)
    marks.entitle(ax, result, f"Sets of {result.over}, by size", "exact")


def random_links(result: RandomLinks, ax: Axes) -> None:
    named = [("No new links", result.before.complement()), ("Redrawn", result.unreliability)]
    if sets := result.sets:
        ranks = {"Best": 0, "Median": len(sets) // 2, "Worst": -1}
        named += [(f"{name} fixed set", sets[rank].unreliability) for name, rank in ranks.items()]
    colours = [marks.GREY, marks.BLUE, *[marks.GREEN] * (len(named) - 2)]
    marks.rows(ax, named, "Unreliability", colours, may_log=True)
    marks.entitle(ax, result, f"Random new links: {result.add:,}", "95% intervals")


def flips(result: StatusErrors, ax: Axes) -> None:
    flipped, means = [p.flips for p in result.points], [p.mean for p in result.points]
    expected = np.array([point.expected for point in result.points])
    scale = marks.scale_for(marks.columns([*means, *map(exact, expected)]), may_log=False)
    marks.band(ax, flipped, means, scale, label=f"Mean of {result.repeats:,} repeats")
    ax.plot(flipped, expected, "--", color=marks.INK, linewidth=1, label="Closed form")
    marks.dress(ax, "States with a flipped verdict", "Reliability")
    marks.whole_ticks(ax.xaxis)
    marks.legend(ax)
    marks.entitle(ax, result, "Status errors", marks.details(means, "95% band"))


def _level(ax: Axes, value: float, label: str) -> None:
    ax.axhline(value, color=marks.INK, linestyle="--", linewidth=1, label=label)
