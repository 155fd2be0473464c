"""The public interface as data. Run this module to pin what has been added."""

import inspect
import json
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args, get_type_hints

import typer

import netavail
from netavail.cli.main import build_app
from netavail.measures.registry import MEASURES
from netavail.model.lookup import look_up
from netavail.results.encoding import UNSAVED, key_of

PINNED = Path(__file__).parent / "samples" / "interface.json"
MEMBERS = {
    "Estimate": ["value", "stderr", "low", "high"],
    "Result": [
        "summary",
        "tables",
        "table",
        "to_frame",
        "to_dict",
        "save",
        "plot",
        "score",
        "by_cause",
    ],
    "Scenario": ["replace"],
    "Traffic": ["from_demands"],
}


def signature(function):
    """Each parameter, with what a caller can depend on: its position, and whether it is needed."""
    for position, (name, part) in enumerate(inspect.signature(function).parameters.items()):
        if part.kind is part.VAR_KEYWORD:
            yield from (key for keys in get_args(part.annotation) for key in keys.__annotations__)
            continue
        place = "" if part.kind is part.KEYWORD_ONLY else f" at {position}"
        is_plain = isinstance(part.default, str | int | float | tuple | None)
        yield name + place + (f" = {part.default!r}" if is_plain else "")


def python_names():
    for name in netavail.__all__:
        found = getattr(netavail, name)
        yield name
        if name == "Simulation":
            yield from (f"{name}.{member}" for member in vars(found) if member[0] != "_")
        elif not (isinstance(found, type) and issubclass(found, netavail.Result | Exception)):
            # Users read results and do not build them, so their fields are pinned as JSON keys.
            yield from (f"{name}({parameter})" for parameter in signature(found))
        for member in MEMBERS.get(name, ()):
            if hasattr(found, member) or member in get_type_hints(found):
                yield f"{name}.{member}"


def flags():
    for name, command in typer.main.get_command(build_app()).commands.items():
        for parameter in command.params:
            yield from (f"{name} {flag}" for flag in parameter.opts + parameter.secondary_opts)


def keys_of(hint, path):
    if is_dataclass(hint):
        if hint is not netavail.Result:  # a nested result has its own entry
            hints = get_type_hints(hint)
            for part in fields(hint):
                if part.metadata != UNSAVED:
                    yield f"{path}.{key_of(part.name)}"
                    if netavail.Estimate not in (hints[part.name], *get_args(hints[part.name])):
                        yield from keys_of(hints[part.name], f"{path}.{key_of(part.name)}")
    else:
        for argument in get_args(hint):
            yield from keys_of(argument, path)


def json_keys():
    for name, record in MEASURES.items():
        yield from keys_of(look_up(record.result), name)


def interface():
    kinds = (f"{name} {kind}" for name, record in MEASURES.items() for kind in record.plots)
    parts = {"python": python_names(), "flags": flags(), "json": json_keys(), "plots": kinds}
    return {part: sorted(set(entries)) for part, entries in parts.items()}


def lost(pinned, present):
    return [entry for part in pinned for entry in pinned[part] if entry not in present[part]]


if __name__ == "__main__":
    if PINNED.exists() and (gone := lost(json.loads(PINNED.read_text()), interface())):
        raise SystemExit(f"These are public, and must stay: {gone}")
    PINNED.write_text(json.dumps(interface(), indent=0) + "\n")
