"""Figures of results: which kinds there are, and drawing or saving one.

Matplotlib is imported only when something is drawn.
"""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from netavail.model.errors import InputError, one_of
from netavail.report.errors import NothingToDraw
from netavail.results.result import Result
from netavail.runtime.files import AnyPath, whole_file

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_NETWORK = {"network": "maps:network"}
_LOAD = {"load": "maps:load", **_NETWORK}
_CRITICALITY = {"criticality": "maps:criticality", **_NETWORK}
_MAPS = {"criticality": "maps:criticality", **_LOAD}

# For each measure, its kinds with the main one first, and the function in `figures` for each.
KINDS: dict[str, dict[str, str]] = {
    "simulate": {
        "survival": "trials:survival",
        "causes": "trials:causes",
        "delay": "trials:delay",
        "culprits": "trials:culprits",
        **_MAPS,
    },
    "replay": {"delay": "trials:delay", **_MAPS},
    "availability": {
        "causes": "trials:downtime",
        "demands": "trials:demands",
        "delay": "trials:delay",
        **_MAPS,
    },
    "reliability": {"unreliability": "static:unreliability", "running": "static:running", **_MAPS},
    "performance-index": {"distribution": "static:distribution", **_CRITICALITY},
    "evaluate": {"load": "maps:load", "utilisation": "states:utilisation", **_NETWORK},
    "evaluate-batch": {"verdicts": "states:verdicts", "delay": "states:delay", **_NETWORK},
    "info": {**_NETWORK, **_MAPS},
    "compare": {
        "ranking": "several:ranking",
        "survival": "several:survivals",
        "causes": "several:causes_by_network",
        "differences": "several:differences",
    },
    "sweep": {"curve": "several:curve", "causes": "several:causes_by_value", **_LOAD},
    "advise": {
        "gains": "advice:gains",
        "plan": "maps:plan",
        "importance": "advice:importance",
        "worst-case": "advice:worst_case",
        **_MAPS,
    },
    "convergence": {"error": "static:error", "estimates": "static:estimates", **_MAPS},
    "polynomial": {"curve": "static:polynomial", "counts": "static:counts", **_NETWORK},
    "random-links": {"unreliability": "static:random_links", **_NETWORK},
    "states": {"failures": "states:failures", **_MAPS},
    "status-errors": {"flips": "static:flips", **_NETWORK},
}
MAP_KINDS = ("network", "load", "criticality", "plan")  # the page draws these for itself
_FORMATS = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}  # no time stamps
_SIZE = (6.4, 4.2)


def kinds_of(measure: str) -> Mapping[str, str]:
    """A measure's kinds of plot, the main one first, with the function in `figures` for each."""
    return KINDS[measure]


def check_kind(measure: str, kind: str | None) -> None:
    """Refuse a kind that results of this measure do not have. A study has those of its runs."""
    if kind is None:
        return
    measures = KINDS if measure == "run" else [one_of(measure, KINDS, "measure")]
    kinds = dict.fromkeys(name for each in measures for name in KINDS[each])
    one_of(kind, kinds, f"The plot kind for {measure}")


def plot(result: Result, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Draw on `ax`, or on a new pyplot figure, which a notebook shows.

    With no kind, it is the first one that this result has the figures for.
    """
    if ax is not None:
        return _draw(result, kind, ax)
    from matplotlib import pyplot

    figure, ax = pyplot.subplots(figsize=_SIZE, layout="constrained")
    try:
        return _draw(result, kind, ax)
    except InputError:
        pyplot.close(figure)
        raise


def figure_of(result: Result, kind: str | None, size: tuple[float, float] = _SIZE) -> "Figure":
    """A figure that pyplot knows nothing of, so that it needs no backend and no closing."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=size, layout="constrained")
    _draw(result, kind, figure.add_subplot())
    return figure


def save_plot(result: Result, path: AnyPath, kind: str | None = None) -> None:
    """Write a figure as PNG, SVG or PDF, by the extension of `path`."""
    from matplotlib import rc_context

    suffix = one_of(Path(path).suffix.lower(), _FORMATS, f"plot {path}: the extension")
    figure = figure_of(result, kind)
    # Publishers refuse the Type 3 fonts that a PDF would have by default.
    with rc_context({"pdf.fonttype": 42, "svg.hashsalt": "netavail"}), whole_file(path) as scratch:
        figure.savefig(
            scratch, format=suffix[1:], dpi=200, bbox_inches="tight", metadata=_FORMATS[suffix]
        )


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
    raise refusals[0] if refusals else InputError(f"No run of this study has a {kind!r} plot.")


def _candidates(result: Result, kind: str | None) -> Iterator[tuple[Result, Callable[..., Any]]]:
    """Each part of the result that has the kind, or any kind, with the function that draws it."""
    for _, part in result.sections():
        for name, place in kinds_of(part.measure).items():
            if kind in (None, name):
                module, function = place.split(":")
                yield part, getattr(import_module(f"netavail.report.figures.{module}"), function)
