"""The files that a run writes: checked before it starts, and written whole when it ends."""

import os
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from netavail.measures.registry import OPTIONS
from netavail.model.errors import InputError, one_of
from netavail.results.result import Result
from netavail.runtime.files import check_writable, write_whole

_ONE_TABLE = (".csv", ".tsv", ".parquet")


def check_outputs(runs: Iterable[Mapping[str, Any]], inputs: Iterable[str]) -> None:
    """Refuse an output that has an unknown type, cannot be written, or is another file too."""
    taken: set[str] = set()
    inputs = list(inputs)
    for options in runs:
        for name, path in options.items():
            if OPTIONS[name].kind != "output":
                continue
            suffix = Path(path).suffix.lower()
            one_of(suffix, OPTIONS[name].suffixes or [suffix], f"`{name}` {path}: the extension")
            if suffix == ".parquet" and not find_spec("pyarrow"):
                raise InputError(f"Writing {path} needs pyarrow: install the `parquet` extra.")
            if os.path.realpath(path) in taken:
                raise InputError(f"{path} is named for two outputs; give each its own file.")
            taken.add(os.path.realpath(path))
            check_writable(path, inputs)
        if "table" in options and not str(options.get("output")).lower().endswith(_ONE_TABLE):
            raise InputError("`table` says which table to save, so it needs `output='FILE.csv'`.")
        if "plot_kind" in options and "plot" not in options:
            raise InputError("`plot_kind` says which figure to draw, so it needs `plot='FILE'`.")


def write_outputs(result: Result, options: Mapping[str, Any], command: str | None) -> None:
    """Write the files that the options name. `command` reproduces the result."""
    if path := options.get("output"):
        _write_result(result, path, options.get("table"))
    if path := options.get("save"):
        from netavail.study.convert import write_network

        if (improved := result.improvement()) is None:
            raise InputError(f"This result has no changed network to write to {path}.")
        write_network(improved.network, path)
    if path := options.get("report"):
        from netavail.report.page import write_report

        write_report(result, path, command=command)
    if path := options.get("plot"):
        from netavail.report.plots import save_plot

        save_plot(result, path, options.get("plot_kind"))


def _write_result(result: Result, path: str, table: str | None) -> None:
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        result.save(path)
        return
    from netavail.report import spreadsheet

    if suffix == ".txt":
        from netavail.report.terminal import FILE_WIDTH, as_text

        write_whole(path, f"{as_text(result, full=True, width=FILE_WIDTH)}\n")
    elif suffix == ".xlsx":
        write_whole(path, spreadsheet.workbook(result))
    elif suffix == ".parquet":
        write_whole(path, spreadsheet.parquet(result.table(table)))
    else:
        write_whole(
            path, spreadsheet.delimited(result.table(table), "," if suffix == ".csv" else "\t")
        )
