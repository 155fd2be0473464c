"""Typer commands made from the table of options."""

from collections.abc import Callable, Mapping
from inspect import Parameter, Signature
from typing import Any

import typer

from netavail.measures.options import Option

_REPEATABLE = ("each", "names", "list", "inputs")


def argument(name: str, text: str, annotation: Any = str, default: Any = ...) -> Parameter:
    info = typer.Argument(default, metavar=name.upper(), help=text, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=info, annotation=annotation)


def switch(name: str, text: str) -> Parameter:
    info = typer.Option(False, f"--{name.replace('_', '-')}", help=text, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=info, annotation=bool)


def flags(options: Mapping[str, Option]) -> list[Parameter]:
    """Values stay text: the library reads them, so every way in gives the same message."""
    return [_flag(name, option) for name, option in options.items()]


def with_parameters(
    action: Callable[..., None], parameters: list[Parameter]
) -> Callable[..., None]:
    """A function that Typer sees these parameters on. `action` gets those that were given."""

    def command(**values: Any) -> None:
        is_switch = {p.name for p in parameters if p.annotation is bool}
        action(
            **{
                name: value
                for name, value in values.items()
                if value not in (None, [], ()) and (value or name not in is_switch)
            }
        )

    command.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _flag(name: str, option: Option) -> Parameter:
    kind, metavar, text = option.kind, option.metavar, option.help
    if kind == "switch":
        return switch(name, text)
    dashed = name.replace("_", "-")
    annotation: Any = list[str] | None if kind in _REPEATABLE else str | None
    spelling = f"--{dashed}"
    if kind == "toggle":
        annotation, spelling = bool | None, f"--{dashed}/--no-{dashed}"
    info = typer.Option(None, spelling, metavar=metavar or None, help=text, show_default=False)
    return Parameter(name, Parameter.KEYWORD_ONLY, default=info, annotation=annotation)
