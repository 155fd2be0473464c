"""Figures of every failure in turn, and of what a change does to the worst of them."""

from matplotlib.axes import Axes

from netavail.measures.failures.result import Failure, Failures
from netavail.planning.design.result import Design
from netavail.planning.diff.result import Diff
from netavail.report.figures import marks
from netavail.report.figures.marks import MOST_ROWS
from netavail.stats.estimates import exact


def losses(result: Failures, ax: Axes) -> None:
    harmful = [each for each in result.failures if each.lost_traffic + each.dropped_traffic]
    marks.require(harmful, result, "failure that loses or drops traffic")
    shown = harmful[:MOST_ROWS]
    kinds = {"Mostly lost": marks.BLUE, "Mostly dropped": marks.RED}
    colours = [marks.BLUE if f.lost_traffic >= f.dropped_traffic else marks.RED for f in shown]
    named = [(_name(each), exact(each.lost_traffic + each.dropped_traffic)) for each in shown]
    unit = f" ({result.unit})" if result.unit else ""
    marks.rows(ax, named, f"Traffic lost or dropped{unit}", colours)
    for label, colour in kinds.items():
        if colour in colours:
            ax.plot([], [], "s", color=colour, label=label)
    marks.legend(ax, loc="lower right")
    marks.entitle(ax, result, "The worst failures", marks.first_of(result.harmful, "that do harm"))


def _name(failure: Failure) -> str:
    """A node's or a group's name alone would not say what it is."""
    prefix = f"{failure.kind} " * (failure.kind in ("node", "group", "site"))
    return prefix + failure.name.removeprefix(prefix)


def utilisation(result: Failures, ax: Axes) -> None:
    shown = sorted(result.links, key=lambda link: -link.worst_utilisation)[:MOST_ROWS]
    marks.require(shown, result, "links")
    named = [(link.label, exact(link.worst_utilisation)) for link in shown]
    marks.rows(ax, named, "Utilisation", marks.band_colours(named), as_percent=True)
    start = [link.utilisation for link in shown]
    ax.plot(start, range(len(shown)), "|", color=marks.INK, ms=9, mew=1.5)
    marks.full_line(ax)
    detail = ["| is before any failure", marks.first_of(len(result.links), "links")]
    marks.entitle(ax, result, "Each link's worst utilisation", " · ".join(filter(None, detail)))


def peaks(result: Diff | Design, ax: Axes) -> None:
    if isinstance(result, Diff):
        shift = next(each for each in result.figures if each.figure == "max_utilisation")
        before, after, limit = shift.old.value, shift.new.value, None
    else:
        before, after = result.before.max_utilisation, result.after.max_utilisation  # type: ignore[assignment]
        limit = result.limit
    pairs = (("Before", before), ("After", after))
    named = [(name, exact(value)) for name, value in pairs if value is not None]
    marks.require(named, result, "utilisation")
    marks.rows(ax, named, "Highest utilisation", marks.band_colours(named), as_percent=True)
    marks.full_line(ax)
    if limit is not None:
        ax.axvline(limit, color=marks.INK, linestyle=":", linewidth=1, label="Limit")
    marks.legend(ax)
    marks.entitle(ax, result, "The worst case, before and after")
