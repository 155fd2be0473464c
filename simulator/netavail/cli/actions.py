"""What each command does with its flags."""

import shlex
import sys
from collections.abc import Mapping
from importlib.resources import files
from pathlib import Path
from typing import Any

import typer

from netavail.cli.exit_codes import NOT_MET
from netavail.cli.notices import Notices, notices, say
from netavail.cli.wording import with_flags
from netavail.measures.record import Measure
from netavail.model.errors import InputError, counted
from netavail.report.wording import as_flags
from netavail.results.encoding import to_json
from netavail.results.result import Result
from netavail.runtime.files import check_writable, write_whole
from netavail.study.inputs import as_list, load_scenario
from netavail.study.outputs import check_outputs, write_outputs
from netavail.study.task import prepare

_NARROWEST = 60  # columns; a narrower terminal wraps the lines itself


def measure(
    command: Measure, /, json: bool = False, quiet: bool = False, full: bool = False, **options: Any
) -> None:
    words = [word for each in command.arguments for word in as_list(options.pop(each.name, []))]
    with notices(quiet=quiet) as shown:
        task = prepare(command, words, options)
        check_outputs([options], task.inputs)
        result = with_flags(task.perform(progress=shown.progress if shown else None))
        repeat = _command_line(command.name, words, options | _seed_of(result))
        try:  # files first, since a reader of our output may leave early
            write_outputs(result, options, repeat)
        finally:
            _show(result, shown, as_json=json, full=full)
        if "save" in options and shown and (improved := result.improvement()):
            kept = {name: options[name] for name in improved.kept if name in options}
            again = _command_line(improved.command, [options["save"]], {**improved.options, **kept})
            say(f"Run the improved network with: {again}")
    _end(result)


def run(
    file: str, json: bool = False, quiet: bool = False, full: bool = False, **options: Any
) -> None:
    from netavail.study.run import run_study

    with notices(quiet=quiet) as shown:
        options["progress"] = shown and shown.progress
        study = run_study(
            file, options, lambda result: _show(result, shown, as_json=json, full=full), with_flags
        )
    _end(study)


def convert(
    network: str, file: str | None = None, output: str | None = None, **options: Any
) -> None:
    from netavail.study.convert import as_network, write_network

    if (path := file or output) is None or (file and output):
        raise InputError("convert needs one file to write, such as links.csv or network.graphml.")
    found = as_network(load_scenario(network, options))
    write_network(found, path)
    for warning in (found.notes | (found.traffic or found).notes).warnings:
        say(f"Warning: {as_flags(warning)}")
    say(f"Wrote {path}: {counted(len(found.nodes), 'node')}, {counted(len(found.links), 'link')}.")


def init(file: str) -> None:
    check_writable(file)
    if Path(file).exists():
        raise InputError(f"{file} exists already; give another name, as in: netavail init new.toml")
    write_whole(file, files("netavail.study").joinpath("starter.toml").read_bytes())
    say(f"Wrote {file}. Edit it, then: netavail run {shlex.quote(file)}")


def _end(result: Result) -> None:
    if result.interrupted:
        raise KeyboardInterrupt
    if not result.meets_requirements:
        raise typer.Exit(NOT_MET)


def _show(result: Result, shown: Notices | None, *, as_json: bool, full: bool) -> None:
    if shown:
        shown.clear()
    if as_json:
        sys.stdout.write(to_json(result.to_dict()))
    elif shown or full:
        _print(result, full=full)
    else:
        from netavail.report.text_layout import escaped

        answers = [part.summary() for _, part in result.sections()]
        print(*map(escaped, [*answers, *map(str, result.requirements)]), sep="\n")
    sys.stdout.flush()
    if shown or not as_json:  # quiet JSON holds its own warnings
        for warning in result.warnings:
            say(f"Warning: {warning}")
    if shown and as_json:
        for requirement in result.requirements:
            say(str(requirement))


def _print(result: Result, *, full: bool) -> None:
    from rich.console import Console

    from netavail.report.terminal import FILE_WIDTH, WIDTH, full_view, short_view

    console = Console() if sys.stdout.isatty() else None
    width = max(console.width, _NARROWEST) if console else FILE_WIDTH
    for line in (
        full_view(result, width) if full else short_view(result, min(width, WIDTH), "--full")
    ):
        if console and line.style:
            console.out(line.text, style=line.style, highlight=False)
        else:
            print(line.text)


def _seed_of(result: Result) -> dict[str, int]:
    return {} if result.seed is None else {"seed": result.seed}


def _command_line(command: str, networks: list[str], options: Mapping[str, Any]) -> str:
    words = ["netavail", command, *networks]
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
        elif isinstance(value, Mapping):
            words += [
                word for key, each in value.items() for word in (f"--{flag}", f"{key}={each}")
            ]
        else:
            words += [word for each in as_list(value) for word in (f"--{flag}", str(each))]
    return shlex.join(words)
