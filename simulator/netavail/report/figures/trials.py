"""Figures of trials in time: the time of correct operation, and availability."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from netavail.measures.availability.result import Availability, Event
from netavail.measures.lifetime.result import Lifetime, Replay
from netavail.model.arrays import Bools, Floats
from netavail.model.units import HOURS_A_YEAR, complement
from netavail.report.figures import marks
from netavail.report.figures.marks import VERDICT_COLOURS, VERDICT_MARKERS
from netavail.report.figures.words import delay_name, name_of
from netavail.report.replay.trials import recorded_trials
from netavail.stats.estimates import Estimate, format_number

_CULPRITS_A_CAUSE = 4


def survival(result: Lifetime, ax: Axes) -> None:
    marks.require(result.survival, result, "survival curve")
    survival_curve(result, ax)
    mean = result.mean_time.value
    label = f"Mean {'≥ ' * result.mean_time_is_lower_bound}{format_number(mean, 4)} steps"
    if mean <= result.survival[-1].step:
        ax.axvline(mean, color=marks.INK, linestyle=":", linewidth=1, label=label)
    else:
        ax.plot([], [], " ", label=f"{label}, past the curve's end")
    marks.legend(ax)
    detail = marks.details((point.share for point in result.survival), "95% band at each step")
    marks.entitle(ax, result, "Survival", detail)


def survival_curve(result: Lifetime, ax: Axes, **style: Any) -> None:
    steps = [point.step for point in result.survival]
    if steps[-1] < len(steps):  # with steps left out, stairs would overstate those between
        style["drawstyle"] = "steps-post"
    shares = [point.share for point in result.survival]
    marks.band(ax, steps, shares, marks.Scale("linear", 0, 1.03), **style)
    marks.dress(ax, "Time (steps)", "Share still working")
    marks.percent_ticks(ax.yaxis)
    marks.whole_ticks(ax.xaxis)


def causes(result: Lifetime, ax: Axes) -> None:
    named = [(name_of(cause), share) for cause, share in result.causes.items()]
    colours = [VERDICT_COLOURS[cause] for cause in result.causes]
    marks.rows(ax, named, "Share of trials", colours, as_percent=True)
    marks.entitle(ax, result, "Why it ends", marks.details(result.causes.values(), "95% intervals"))


def culprits(result: Lifetime, ax: Axes) -> None:
    last = [each for each in result.culprits if each.role == "failed"]
    marks.require(last, result, "trial that a failure ended")
    shown = [
        each
        for cause in result.causes
        for each in [each for each in last if each.cause == cause][:_CULPRITS_A_CAUSE]
    ]
    colours = [VERDICT_COLOURS[each.cause] for each in shown]
    ids = {}
    if scenario := result.scenario:
        links = len(scenario.network.links)
        ids = dict(zip(scenario.components.names[:links], scenario.components.labels, strict=False))
    named = [(ids.get(each.component, each.component), each.share) for each in shown]
    marks.rows(ax, named, "Share of that cause's trials", colours, as_percent=True)
    for cause in dict.fromkeys(each.cause for each in shown):
        ax.plot([], [], "o", color=VERDICT_COLOURS[cause], label=name_of(cause))
    marks.legend(ax, loc="upper right", bbox_to_anchor=(1.1, -0.2), ncols=3, columnspacing=0.3)
    detail = marks.details((each.share for each in shown), "95% intervals")
    marks.entitle(ax, result, "What failed last", detail)


def delay(result: Lifetime | Replay | Availability, ax: Axes) -> None:
    trials = recorded_trials(result)
    events = [event for trial in trials for event in trial.events]
    delays = np.array([[*(event.delay for event in events), result.t_max]], dtype=np.float64)
    scale = marks.scale_for(delays, may_log=True, from_zero=True)
    for trial, colour in zip(trials, marks.SERIES, strict=False):
        values = np.array([event.delay for event in trial.events], dtype=np.float64)
        times = [*(event.time for event in trial.events), trial.end]
        # Each state is a level stretch, so that one before a gap keeps its length.
        x, y = np.repeat(times, 2)[1:-1], np.repeat(values, 2)
        ax.plot(x, y, color=colour, linewidth=1.3, label=f"Trial {trial.number}")
        _mark_outages(ax, trial.events, scale.high, colour)
    marks.t_max_line(ax, result.t_max)
    for verdict in sorted({event.verdict for event in events} - {"ok"}):
        ax.plot([], [], VERDICT_MARKERS[verdict], color=marks.GREY, label=name_of(verdict))
    ax.set(yscale=scale.name, ylim=scale[1:])
    clock = "hours" if isinstance(result, Availability) else "steps"
    marks.dress(ax, f"Time ({clock})", delay_name(result.scenario))
    marks.whole_ticks(ax.xaxis)
    marks.legend(ax, outside=True)
    is_cut = any(event.delay is None for event in events)
    title = "Delay against T_max" if np.isfinite(result.t_max) else "Delay in the first trials"
    marks.entitle(ax, result, title, "top marks: no finite delay" * is_cut)


def _mark_outages(ax: Axes, events: Sequence[Event], top: float, colour: str) -> None:
    for verdict, marker in VERDICT_MARKERS.items():
        ended = [event for event in events if event.verdict == verdict != "ok"]
        if ended:
            heights = [top if event.delay is None else event.delay for event in ended]
            ax.plot([e.time for e in ended], heights, marker, color=colour, ms=4.5, clip_on=False)


def downtime(result: Availability, ax: Axes) -> None:
    named = [("All causes", result.downtime_hours_per_year)]
    named += [(name_of(name), share.scaled(HOURS_A_YEAR)) for name, share in result.causes.items()]
    colours = [marks.INK, *(VERDICT_COLOURS[cause] for cause in result.causes)]
    marks.rows(ax, named, name_of("downtime_hours_per_year"), colours)
    detail = marks.details((hours for _, hours in named), "95% intervals")
    marks.entitle(ax, result, "Downtime by cause", detail)


def demands(result: Availability, ax: Axes) -> None:
    """A row each if they are few, and else a curve."""
    marks.require(result.demands, result, f"demands: {result.missing.get('demands')}")
    listed = result.demands or ()
    out = [demand.unavailability for demand in listed]
    slas = [result.sla if demand.sla is None else demand.sla for demand in listed]
    allowed = np.array(list(map(complement, slas)))
    is_missed = np.array([demand.meets_sla is False for demand in listed])
    notes = [f"{is_missed.sum():,} of these {len(listed):,} miss their SLA"]
    if len(listed) <= marks.MOST_ROWS:
        names = (f"{d.source} → {d.target} {d.class_ or ''}".strip() for d in listed)
        colours = [marks.RED if each else marks.BLUE for each in is_missed]
        marks.rows(
            ax, list(zip(names, out, strict=True)), "Unavailability", colours, limits=allowed
        )
        notes.append("| is the SLA")
    else:
        notes.append(_demand_curve(ax, out, allowed, is_missed))
    detail = marks.details(out, "95% intervals", *notes)
    marks.entitle(ax, result, "Each demand's unavailability", detail)


def _demand_curve(ax: Axes, out: Sequence[Estimate], allowed: Floats, is_missed: Bools) -> str:
    """Returns a note on any figure that is off the scale."""
    figures, limits = marks.columns(out), np.unique(allowed)
    scale = marks.scale_for(np.hstack([figures, [limits] * 3]), may_log=True, from_zero=True)
    ranks = np.arange(1, len(out) + 1)
    marks.band(ax, ranks, out, scale, marker="." if len(ranks) <= 100 else "")
    if len(limits) == 1:
        label = f"SLA of {format_number(100 * (1 - limits[0]), 12)}%"
        ax.axhline(limits[0], color=marks.INK, linestyle="--", linewidth=1, label=label)
    else:
        size = max(3, 200 / len(ranks))
        ax.plot(ranks, allowed, "_", color=marks.INK, ms=size, label="Its own SLA")
    if is_missed.any():
        ax.plot(
            ranks[is_missed], figures[0, is_missed], "o", c=marks.RED, ms=3.5, label="Misses it"
        )
    marks.dress(ax, "Demands, worst first", "Unavailability")
    marks.whole_ticks(ax.xaxis)
    marks.legend(ax, outside=True)
    return marks.off_scale_note(figures, scale)
