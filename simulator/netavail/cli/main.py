"""The `netavail` command. Nothing heavy is imported until a command runs."""

import gc
import io
import os
import sys
from collections.abc import Callable, Collection
from functools import partial
from inspect import Parameter
from typing import Annotated, Any, NamedTuple

import typer

from netavail.cli.exit_codes import BAD_INPUT, INTERRUPTED
from netavail.cli.flags import argument, flags, switch, with_parameters
from netavail.cli.help import command_class, group_class
from netavail.measures.options import EXECUTION, OUTPUT, shared
from netavail.measures.record import Argument, Example, Measure, Topic
from netavail.model.lookup import look_up
from netavail.runtime.consoles import STAND_IN
from netavail.study.commands import COMMANDS, CONVERT_OPTIONS, options_of
from netavail.study.record import REQUIRE, RUN
from netavail.version import __version__


class _Page(NamedTuple):
    """As much of a measure's record as `--help` needs."""

    help: str
    topic: Topic
    examples: tuple[Example, ...]
    common: tuple[str, ...] = ()


_ABOUT = """How long a network works correctly, why it stops, and what to change.

Each command has its own --help, with examples.
"""
_EXAMPLES = (
    Example("Which network lasts longest?", "compare cycle:10 petersen wheel:10 --traffic 5"),
    Example(
        "Which failure hurts most?", "failures sndlib/polska --preset backbone --capacity 1500"
    ),
    Example(
        "Pr[T < T_max], the chance that the mean delay is within its limit:",
        "reliability petersen --criterion service --t-max 0.15",
    ),
)
# The commands that give no result.
_INIT = _Page(
    "Write a commented scenario file to start from.",
    "files",
    (Example("Start a study:", "study.toml"),),
)
_CONVERT = _Page(
    "Write a network as a table, GraphML or JSON.",
    "files",
    (Example("A catalogue network as a table to edit:", "sndlib/polska links.csv"),),
)


def build_app(words: Collection[str] | None = None) -> typer.Typer:
    """Only commands that are among `words` get their flags, which is most of the start-up time."""
    pages: dict[str, Measure | _Page] = {
        **COMMANDS,
        RUN.name: RUN,
        "init": _INIT,
        "convert": _CONVERT,
    }
    app = typer.Typer(
        cls=group_class(_EXAMPLES, {name: page.topic for name, page in pages.items()}),
        help=_ABOUT,
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    app.callback()(_root)

    def add(name: str, action: Callable[..., None], made: Callable[[], list[Parameter]]) -> None:
        page, parameters = pages[name], made() if words is None or name in words else []
        cls = command_class(name, page.examples, page.common)
        app.command(name, cls=cls, help=page.help)(with_parameters(action, parameters))

    for name, command in COMMANDS.items():
        add(name, _action("measure", command), partial(_measure_flags, command))
    add(RUN.name, _action("run"), _run_flags)
    add("init", _action("init"), _init_flags)
    add("convert", _action("convert"), _convert_flags)
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console that lacks a letter must not stop us
            stream.reconfigure(errors=STAND_IN)
    gc.set_threshold(200_000)  # importing Numba makes many objects, and none is garbage
    try:
        build_app(sys.argv[1:3])(prog_name="netavail")
    except SystemExit as end:
        if end.code == INTERRUPTED:  # leave at once, and not when the workers' batches end
            sys.stdout.flush()
            os._exit(INTERRUPTED)
        gc.freeze()
        raise


def _print_version(is_wanted: bool) -> None:
    if is_wanted:
        print(f"netavail {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def _action(name: str, *arguments: Measure) -> Callable[..., None]:
    def act(**values: Any) -> None:
        from netavail.cli.notices import say
        from netavail.model.errors import InputError
        from netavail.report.wording import as_flags

        try:
            look_up(f"cli.actions:{name}")(*arguments, **values)
        except InputError as error:
            say(f"Error: {as_flags(str(error))}")
            raise typer.Exit(BAD_INPUT) from None
        except MemoryError:
            say("Error: out of memory. Lower --memory-limit, or use a sampled method.")
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            say("Interrupted.")
            raise typer.Exit(INTERRUPTED) from None

    return act


def _printing() -> list[Parameter]:
    return [
        switch("full", "Print every row, column and table, and not just one screen."),
        switch("json", "Print one JSON object, with every digit."),
        switch("quiet", "Print the answer and the warnings alone."),
    ]


def _measure_flags(command: Measure) -> list[Parameter]:
    return [*map(_positional, command.arguments), *flags(options_of(command)), *_printing()]


def _positional(given: Argument) -> Parameter:
    if given.kind == "word":
        return argument(given.name, given.help, str | None, None)
    return argument(given.name, given.help, list[str] if given.kind == "networks" else str)


def _run_flags() -> list[Parameter]:
    file = argument("file", "A scenario file, such as study.toml.")
    return [file, *flags(shared("seed") | EXECUTION | OUTPUT | REQUIRE), *_printing()]


def _init_flags() -> list[Parameter]:
    return [argument("file", "Where to write it; by default study.toml.", default="study.toml")]


def _convert_flags() -> list[Parameter]:
    file = argument("file", "The file to write: .csv, .tsv, .graphml or .json.", str | None, None)
    output = typer.Option(None, "--output", metavar="FILE", help="The same, as a flag.")
    as_flag = Parameter("output", Parameter.KEYWORD_ONLY, default=output, annotation=str | None)
    return [_positional(Argument("network", "network")), file, as_flag, *flags(CONVERT_OPTIONS)]
