"""`write_report`: a result as one HTML file that works offline."""

import base64
import io
import math
import warnings
from collections.abc import Iterator
from importlib.resources import files
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context

from netavail.measures.availability.result import Availability
from netavail.measures.evaluate.result import Evaluation
from netavail.measures.experiments.random_links import RandomLinks
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.registry import MEASURES
from netavail.measures.reliability.reliability import Reliability
from netavail.model.errors import InputError
from netavail.planning.advice.result import Advice
from netavail.planning.runs import Study
from netavail.report.errors import NothingToDraw
from netavail.report.figures.words import interval_name, name_of
from netavail.report.plots import MAP_KINDS, figure_of
from netavail.report.traits import causes_of, is_lower_bound
from netavail.report.views import NetworkView, palette, views_of
from netavail.report.wording import as_flags
from netavail.results.encoding import encode
from netavail.results.result import Result
from netavail.results.styles import CHANCE, SHARE, style_of, words
from netavail.results.table import Cell, Table
from netavail.runtime.files import AnyPath, check_writable, write_whole
from netavail.stats.estimates import Estimate

MOST_ROWS = 1000
_MOST_TILES = 4
_FIGURE_SIZE = (5.4, 3.7)
_SCRIPTS = (
    "elements",
    "tooltip",
    "viewport",
    "labels",
    "map",
    "key",
    "state",
    "lists",
    "details",
    "explorer",
    "chart",
    "replay",
    "tables",
    "page",
)


class _Tile(NamedTuple):
    """One leading estimate, at the head of the page. An exact one has an empty `interval`."""

    key: str
    label: str
    value: str
    interval_name: str
    interval: str


class _Image(NamedTuple):
    kind: str
    title: str
    source: str


class _Column(NamedTuple):
    name: str
    heading: str
    is_text: bool


class _ShownTable(NamedTuple):
    """The first rows of a table of `total` rows. A cell is its text and its sort key."""

    name: str
    title: str
    is_open: bool
    total: int
    columns: list[_Column]
    rows: list[list[tuple[str, str | None]]]


class _Section(NamedTuple):
    """What the page shows of one result. `absences` say why a map or a replay is left out."""

    name: str
    result: Result
    tiles: list[_Tile]
    views: list[NetworkView]
    absences: list[str]
    figures: list[_Image]
    figures_lead: bool
    tables: list[_ShownTable]


def write_report(result: Result, path: AnyPath, *, command: str | None = None) -> None:
    """Write a result as one HTML page that needs no network.

    The page has the answer, a map on which a click fails a link, the replay, the figures, the
    tables and the assumptions. A loaded result does not hold its network, so its page has no
    failures to click and no replay, and says so.

    Parameters
    ----------
    result : Result
        What a measure, a comparison, a sweep or `load_result` returned.
    path : str or path-like
        The file to write, in a folder that exists. A file that is there is replaced.
    command : str, optional
        The command line that reproduces the result, to be shown at the end of the page.

    Returns
    -------
    None
        The file is written whole or not at all.

    Raises
    ------
    InputError
        If `result` is not a result, or `path` cannot be written.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import netavail
    >>> result = netavail.info(netavail.Scenario(netavail.read_network("cycle:5")))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "ring.html")
    ...     netavail.write_report(result, path)
    ...     "<h2>Map</h2>" in path.read_text(encoding="utf-8")
    True
    """
    if not isinstance(result, Result):
        raise InputError(
            f"write_report takes a result, not {type(result).__name__}: pass what a measure such "
            "as netavail.simulate() returns, and then the file's name."
        )
    check_writable(path)
    environment = Environment(
        loader=PackageLoader("netavail.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.filters |= {"encode": encode, "words": words}
    parts = result.sections()
    page = environment.get_template("page.html").render(
        result=result,
        is_study=isinstance(result, Study),
        figures=result.to_dict(),
        sections=[
            _section(name, part, 1 / len(parts), in_flags=bool(command)) for name, part in parts
        ],
        command=command,
        palette=palette(),
        style=_asset("page.css"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )
    write_whole(path, page.encode(errors="backslashreplace"))


def _asset(name: str) -> str:
    return files("netavail.report").joinpath("assets", name).read_text(encoding="utf-8")


def _section(name: str, result: Result, share: float, *, in_flags: bool) -> _Section:
    """`in_flags` names options as flags, for a reader who came from the command line."""
    views, absences = views_of(result, share)
    # One state's figures are in its summary, and none is an estimate of anything.
    estimates = {} if isinstance(result, Evaluation) else result.estimates()
    if isinstance(result, Availability):  # a backbone's answer is its service's, so that leads
        estimates = {result.score().name: result.score().estimate} | estimates
    if isinstance(result, Reliability) and result.by_cause():  # leaves a tile for every cause
        estimates = {key: each for key, each in estimates.items() if key != "unreliability"}
    return _Section(
        name=name,
        result=result,
        tiles=[_tile(result, *pair) for pair in estimates.items()][:_MOST_TILES],
        views=views,
        absences=list(map(as_flags, absences)) if in_flags else absences,
        figures=list(_figures(result)),
        figures_lead=MEASURES[result.measure].topic == "coursework",  # there they are the answer
        tables=[_table(table) for table in result.tables() if table.rows],
    )


def _tile(result: Result, key: str, estimate: Estimate) -> _Tile:
    """An estimate, in the digits and the unit that the terminal gives it."""
    figure = result.figure if isinstance(result, Advice) and key in ("before", "after") else key
    causes = causes_of(result)
    style = style_of(figure)
    if key in causes.shares or (isinstance(result, RandomLinks) and key == "before"):
        style = SHARE if causes.are_of_trials else CHANCE
    value, bracket, ends = style.text(estimate).partition(" [")
    if key == "mean_time" and is_lower_bound(result):
        value = f"≥ {value}"
    label, interval = _tile_label(result, key), interval_name([result])
    if estimate.is_exact or not math.isfinite(estimate.value):
        return _Tile(key, label, value, "exact", "")
    return _Tile(key, label, value, interval, f"[{ends}" if bracket else "within the last digit")


def _tile_label(result: Result, key: str) -> str:
    label, causes = name_of(key), causes_of(result)
    if isinstance(result, PerformanceIndex) and result.unit and style_of(key).kind == "traffic":
        return f"{label} ({result.unit})"
    if key in causes.shares:
        return f"{label} ({'share of trials' if causes.are_of_trials else 'chance'})"
    if isinstance(result, Advice) and key in ("before", "after"):
        return f"{label}: {name_of(result.figure).lower()}"
    if isinstance(result, RandomLinks) and key == "before":
        return f"{label}: reliability"
    return label


def _figures(result: Result) -> Iterator[_Image]:
    """Each as an image, in which no name can act on the page. The page draws its own maps."""
    for kind in MEASURES[result.measure].plots:
        if kind in MAP_KINDS:
            continue
        try:
            figure = figure_of(result, kind, _FIGURE_SIZE, has_fonts=True)
        except NothingToDraw:
            continue
        svg = io.BytesIO()
        # Text stays text, so the browser finds a font for the glyphs that Matplotlib's lacks.
        settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "netavail"}
        with rc_context(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(svg, format="svg", dpi=150, metadata={"Date": None})
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
        yield _Image(kind, figure.axes[0].get_title("left"), source)


def _table(table: Table) -> _ShownTable:
    rows = table.leading(MOST_ROWS)
    return _ShownTable(
        name=table.name,
        title=table.title,
        is_open=table.preview > 0,
        total=len(table.rows),
        columns=[
            _Column(name, heading, any(isinstance(row[place], str) for row in rows))
            for place, (name, heading) in enumerate(
                zip(table.columns, table.headings(), strict=True)
            )
        ],
        rows=[list(zip(table.texts(row), map(_sort_key, row), strict=True)) for row in rows],
    )


def _sort_key(cell: Cell) -> str | None:
    """A number in full, as JavaScript reads it; None for text."""
    if cell is None or isinstance(cell, str):
        return None
    number = cell.value if isinstance(cell, Estimate) else cell + 0  # True becomes 1
    return str(number).replace("inf", "Infinity")
