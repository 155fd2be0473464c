"""`write_report`: a result as one HTML file that works offline."""

import base64
import io
import warnings
from collections.abc import Iterator
from importlib.resources import files
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from matplotlib import rc_context

from netavail.model.errors import InputError
from netavail.report.figures.words import interval_name, is_lower_bound, name_of
from netavail.report.maps.network_map import NothingToDraw
from netavail.report.plots import KINDS, figure_of
from netavail.report.scenes import ramp, scenes_of
from netavail.results.result import Result
from netavail.results.table import Cell, Table, cell_text
from netavail.runtime.files import AnyPath, check_writable, write_whole
from netavail.stats.estimates import Estimate, format_number

MOST_ROWS = 1000
_MOST_TILES = 4
_FIGURE_SIZE = (5.4, 3.7)
_SCRIPTS = ("elements.js", "map.js", "chart.js", "replay.js", "page.js")


def write_report(result: Result, path: AnyPath, *, command: str | None = None) -> None:
    """Write the answer, map, replay, figures, tables and assumptions as one HTML page.

    command: the command line that reproduces the result, to be shown at the end.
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
    page = environment.get_template("page.html").render(
        result=result,
        figures=result.to_dict(),
        sections=[_section(name, part) for name, part in result.sections()],
        command=command,
        ramp=ramp(),
        style=_asset("page.css"),
        script="\n".join(map(_asset, _SCRIPTS)),
    )
    write_whole(path, page.encode(errors="backslashreplace"))


def _asset(name: str) -> str:
    return files("netavail.report").joinpath("assets", name).read_text(encoding="utf-8")


def _section(name: str, result: Result) -> dict[str, Any]:
    scenes, absences = scenes_of(result)
    return {
        "name": name,
        "result": result,
        "tiles": list(_tiles(result))[:_MOST_TILES],
        "scenes": scenes,
        "absences": absences,
        "figures": list(_figures(result)),
        "tables": [_table(table) for table in result.tables() if table.rows],
    }


def _tiles(result: Result) -> Iterator[dict[str, str]]:
    """The leading estimates, with the digits that their intervals support."""
    for key, estimate in result.estimates().items():
        if not isinstance(estimate, Estimate) or result.measure == "evaluate":
            continue
        value, _, interval = str(estimate).partition(" ")
        if estimate.is_exact and not 0.99 < estimate.value < 1:  # the tables have every digit
            value = format_number(estimate.value)
        label = name_of(key)
        if key in getattr(result, "causes", ()):
            label += " (share of trials)" if result.measure == "simulate" else " (chance)"
        elif key in ("before", "after"):
            label += f": {name_of(getattr(result, 'figure', 'reliability')).lower()}"
        yield {
            "key": key,
            "label": label,
            "value": "≥ " * (key == "mean_time" and is_lower_bound(result)) + value,
            "interval_name": interval_name([result]) if interval else "exact",
            "interval": interval,
        }


def _figures(result: Result) -> Iterator[dict[str, str]]:
    """Each as an image, in which no name can act on the page. The page draws its own maps."""
    for kind, painter in KINDS[result.measure].items():
        if painter.startswith("maps:"):
            continue
        try:
            figure = figure_of(result, kind, _FIGURE_SIZE)
        except NothingToDraw:
            continue
        svg = io.BytesIO()
        # Text stays text, so the browser finds a font for the glyphs that Matplotlib's lacks.
        settings: Any = {"svg.fonttype": "none", "svg.hashsalt": "netavail"}
        with rc_context(settings), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(svg, format="svg", dpi=150, metadata={"Date": None})
        source = f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"
        yield {"kind": kind, "title": figure.axes[0].get_title("left"), "source": source}


def _table(table: Table) -> dict[str, Any]:
    rows = table.rows[:MOST_ROWS]
    return {
        "name": table.name,
        "title": table.title,
        "is_open": table.preview > 0,
        "total": len(table.rows),
        "columns": [
            (name, any(isinstance(row[place], str) for row in rows))
            for place, name in enumerate(table.columns)
        ],
        "rows": [[(cell_text(cell), _sort_key(cell)) for cell in row] for row in rows],
    }


def _sort_key(cell: Cell) -> str | None:
    """A number in full, as JavaScript reads it; None for text."""
    if cell is None or isinstance(cell, str):
        return None
    number = cell.value if isinstance(cell, Estimate) else cell + 0  # True becomes 1
    return str(number).replace("inf", "Infinity")
