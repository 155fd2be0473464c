"""Drawing or saving one figure of a result.

A measure's record lists its kinds of figure, and names the function in `figures` that draws each.
Matplotlib is imported only when something is drawn.
"""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netavail.measures.registry import MEASURES
from netavail.model.errors import InputError, one_of
from netavail.model.lookup import look_up
from netavail.planning.runs import Study
from netavail.report.errors import NothingToDraw
from netavail.results.result import Result
from netavail.runtime.files import AnyPath, whole_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAP_KINDS = ("network", "load", "worst", "criticality", "plan", "changes")  # the page has its own
_FORMATS = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}  # no time stamps
_SIZE = (6.4, 4.2)
_MAP_SIZE = (8.0, 6.4)


def check_kind(measure: str, kind: str | None) -> None:
    """Refuse a kind that results of this measure do not have. A study has those of its runs."""
    if kind is None:
        return
    record = MEASURES[one_of(measure, MEASURES, "measure")]
    records = MEASURES.values() if record is MEASURES[Study.measure] else [record]
    kinds = dict.fromkeys(name for each in records for name in each.plots)
    if not kinds:
        raise _no_plots(measure)
    one_of(kind, kinds, f"The plot kind for {measure}")


def plot(result: Result, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw on `ax`, or on a new pyplot figure, which a notebook shows.

    With no kind, it is the first one that this result has the figures for.
    """
    from netavail.report.figures.fonts import fit_fonts

    if ax is not None:
        fit_fonts(_draw(result, kind, ax))
        return ax
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=_size_for(result, kind), layout="constrained")
    try:
        return plot(result, kind, ax)
    except InputError:
        pyplot.close(figure)
        raise


def figure_of(
    result: Result, kind: str | None, size: tuple[float, float] = _SIZE, *, has_fonts: bool = False
) -> "Figure":
    """A figure that pyplot knows nothing of, so that it needs no backend and no closing.

    If whatever shows it `has_fonts` of its own, as a browser does, texts are left as they are.
    """
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    (_draw if has_fonts else plot)(result, kind, figure.add_subplot())
    return figure


def save_plot(result: Result, path: AnyPath, kind: str | None = None) -> None:
    """Write a figure as PNG, SVG or PDF, by the extension of `path`."""
    from matplotlib import rc_context

    suffix = one_of(Path(path).suffix.lower(), _FORMATS, f"plot {path}: the extension")
    figure = figure_of(result, kind, _size_for(result, kind))
    # Publishers refuse the Type 3 fonts that a PDF would have by default.
    with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "netavail"}), whole_file(path) as scratch:
        figure.savefig(
            scratch, format=suffix[1:], dpi=200, bbox_inches="tight", metadata=_FORMATS[suffix]
        )


def _size_for(result: Result, kind: str | None) -> tuple[float, float]:
    """A map needs more room than a chart."""
    first = next(iter(MEASURES[result.measure].plots), None)
    return _MAP_SIZE if (kind or first) in MAP_KINDS else _SIZE


def _draw(result: Result, kind: str | None, ax: "Axes") -> "Axes":
    check_kind(result.measure, kind)
    refusals = []
    for part, draw in _candidates(result, kind):
        try:
            draw(part, ax)
        except NothingToDraw as refusal:  # raised before anything is drawn
            refusals.append(refusal)
        else:
            return ax
    if refusals:
        raise refusals[0]
    if kind is None:
        raise _no_plots(result.measure)
    raise InputError(f"No run of this study has a {kind!r} plot.")


def _no_plots(measure: str) -> InputError:
    return InputError(f"This {measure} result has no plots. Its report shows its tables.")


def _candidates(result: Result, kind: str | None) -> Iterator[tuple[Result, Callable[..., Any]]]:
    """Each part of the result that has the kind, or any kind, with the function that draws it."""
    for _, part in result.sections():
        for name, place in MEASURES[part.measure].plots.items():
            if kind in (None, name):
                yield part, look_up(place, within="netavail.report.figures")
