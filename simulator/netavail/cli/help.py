"""`--help`: examples and the common options first, and then the rest by subject."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from typer.core import TyperCommand, TyperGroup

from netavail.measures.record import TOPICS, Example, Topic
from netavail.study.commands import by_subject


def command_class(
    name: str, examples: Sequence[Example], common: Sequence[str]
) -> type[TyperCommand]:
    """The class of one command, whose help has these examples and these options first."""

    class Command(TyperCommand):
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
        def format_options(self, ctx: Any, formatter: Any) -> None:
            _write_examples(formatter, examples)
            for topic, heading in TOPICS.items():
                names = [name for name in self.commands if topics[name] == topic]
                _write(formatter, heading, [(n, self.commands[n].help or "") for n in names])
            records = (each.get_help_record(ctx) for each in self.get_params(ctx))
            _write(formatter, "Options", filter(None, records))

    return Group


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
