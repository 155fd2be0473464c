"""`--help`: examples and the common options first, and then the rest by subject.

A word that a command cannot place is refused here too, with a pointer to where it belongs.
"""

import shlex
from collections.abc import Iterable, Mapping, Sequence
from itertools import takewhile
from typing import Any

from typer.core import TyperCommand, TyperGroup

from netavail.measures.record import TOPICS, Example, Topic
from netavail.study.commands import COMMANDS, by_subject, options_of


def command_class(
    name: str, examples: Sequence[Example], common: Sequence[str]
) -> type[TyperCommand]:
    """The class of one command, whose help has these examples and these options first."""

    class Command(TyperCommand):
        allow_extra_args = True  # so that `parse_args` words the refusal

        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            own = {flag for each in self.params for flag in (*each.opts, *each.secondary_opts)}
            for word in takewhile("--".__ne__, args):
                flag = word.partition("=")[0]
                if flag.startswith("--") and flag not in own and (others := _takers(flag)):
                    ctx.fail(f"{name} has no option {flag}. It belongs to {', '.join(others)}.")
            if extra := super().parse_args(ctx, args):
                ctx.fail(
                    f"{name} has no place for {shlex.join(extra)}. Join a list with commas, as in "
                    "A,B, and quote a value that has spaces. To rank networks, use compare."
                )
            return extra

        def format_options(self, ctx: Any, formatter: Any) -> None:
            _write_examples(
                formatter, [(purpose, f"{name} {words}") for purpose, words in examples]
            )
            arguments = [each for each in self.params if each.param_type_name == "argument"]
            _write(formatter, "Arguments", [(str(a.metavar), vars(a)["help"]) for a in arguments])
            options = {
                str(each.name): each.get_help_record(ctx)
                for each in self.params
                if each not in arguments
            }
            for subject, names in by_subject(options, common).items():
                _write(formatter, subject, filter(None, map(options.get, names)))

    return Command


def group_class(examples: Sequence[Example], topics: Mapping[str, Topic]) -> type[TyperGroup]:
    """The class of the top level, which lists each command under its topic."""

    class Group(TyperGroup):
        def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
            return super().parse_args(ctx, [*args[1:2], "--help"] if args[:1] == ["help"] else args)

        def format_options(self, ctx: Any, formatter: Any) -> None:
            _write_examples(formatter, examples)
            for topic, heading in TOPICS.items():
                names = [name for name in self.commands if topics[name] == topic]
                _write(formatter, heading, [(n, self.commands[n].help or "") for n in names])
            records = (each.get_help_record(ctx) for each in self.get_params(ctx))
            _write(formatter, "Options", filter(None, records))

    return Group


def _takers(flag: str) -> list[str]:
    """The commands that have this flag."""
    option = flag.removeprefix("--").replace("-", "_")
    if "_" in flag:  # a misspelling, for which the parser suggests the right flag
        return []
    return [name for name, command in COMMANDS.items() if option in options_of(command)]


def _write(formatter: Any, heading: str, rows: Iterable[tuple[str, str]]) -> None:
    if rows := list(rows):
        with formatter.section(heading):
            formatter.write_dl(rows, col_max=26)


def _write_examples(formatter: Any, examples: Sequence[tuple[str, str]]) -> None:
    if examples:
        with formatter.section("Examples"):
            for purpose, words in examples:
                formatter.write_text(purpose)
                formatter.write(
                    f"    netavail {words}\n"
                )  # never wrapped, so that it can be pasted
