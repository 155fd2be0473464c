"""Scenario files: TOML whose keys are the flags' names."""

import os
import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError

from netavail.formats.text import Source, read_bytes
from netavail.measures.lifetime.record import SIMULATE
from netavail.measures.options import EXECUTION, OUTPUT, Kind
from netavail.measures.record import Measure
from netavail.measures.registry import OPTIONS
from netavail.model.errors import InputError, one_of, suggestion
from netavail.model.limits import MAX_NESTING
from netavail.model.notes import Notes, warn
from netavail.planning.record import COMPARE
from netavail.study.commands import COMMANDS, idle_options, usable_options
from netavail.study.inputs import as_list, is_traffic_amount, load_scenario
from netavail.study.record import REQUIRE
from netavail.study.task import preset_measure

FORMAT_VERSION = 1

_Value = str | int | float
_SHAPES: dict[Kind, tuple[Any, str]] = {
    "text": (_Value, "one value"),
    "each": (
        _Value | list[_Value] | dict[str, _Value | list[_Value]],
        "one value, a list, or a table of values by name",
    ),
    "names": (_Value | list[_Value], "a list of names"),
    "list": (str | list[str | dict[str, _Value]], "a list of texts or tables"),
    "input": (_Value | list[list[_Value] | dict[str, _Value]], "a file, a value or rows"),
    "inputs": (_Value | list[_Value], "a list of files or numbers"),
    "output": (str, "a file's name"),
    "switch": (bool, "true or false"),
    "toggle": (bool, "true or false"),
}
_OWN_SHAPES: dict[str, tuple[Any, str]] = {
    "classes": (str | dict[str, dict[str, _Value]], "a file, or a table for each class"),
    "tunnels": (
        str | list[dict[str, _Value | list[_Value]]],
        "a file, mesh, protected, or a table for each tunnel",
    ),
    "matrix_order": (str | list[_Value], "file, names, a file of nodes, or a list of them"),
    "columns": (str | list[str] | dict[str, str], "pairs such as source=From, or a table of them"),
}
_OWN_KEYS: dict[str, Kind] = {"name": "text", "command": "text", "network": "names"}
# At the top of a file, these are not defaults for each run.
_WHOLE_STUDY = (*EXECUTION, *OUTPUT, *REQUIRE)


@dataclass(frozen=True)
class PlannedRun:
    name: str
    command: Measure
    networks: list[str]
    options: dict[str, Any]


@dataclass(frozen=True)
class ScenarioFile:
    """`options` are those of the study as a whole: its seed, execution, outputs, requirements."""

    name: str
    runs: list[PlannedRun]
    options: dict[str, Any]
    inputs: Mapping[str, str]
    notes: Notes


def read_scenario_file(path: str | os.PathLike[str]) -> ScenarioFile:
    source = Source(os.fspath(path), read_bytes(path))
    document = {_normal(key): value for key, value in _parse(source).items()}
    version = document.pop("version", FORMAT_VERSION)
    if str(version) != str(FORMAT_VERSION):
        raise InputError(
            f"{_place(source, 'version')}: version is {version!r}; this netavail reads version "
            f"{FORMAT_VERSION}."
        )
    tables = as_list(document.pop("run", {}))
    if not tables or not all(isinstance(table, dict) for table in tables):
        raise InputError(f"{_place(source, 'run')}: start each run with a line [[run]].")
    shared = _checked(document, source)
    title = str(shared.pop("name", Path(source.name).stem))
    whole = {key: shared.pop(key) for key in (*_WHOLE_STUDY, "seed") if key in shared}
    runs: list[PlannedRun] = []
    for number, table in enumerate(tables, start=1):
        place = f"{source.name}, run {number}"
        runs.append(_planned(_checked(table, source), shared, place, [run.name for run in runs]))
    notes = source.notes
    if idle := [k for k in shared if k in OPTIONS and not any(k in run.options for run in runs)]:
        idle = [key for key in idle if key != "measure"]
        notes |= warn(*(f"{_place(source, key)}: no run has a use for {key}." for key in idle))
    return ScenarioFile(title, runs, whole, source.inputs, notes)


def _parse(source: Source) -> dict[str, Any]:
    too_deep = InputError(f"{source.name} nests more than {MAX_NESTING} deep, which is the limit.")
    if re.search(rf"(?:\.[^.\n=]*){{{MAX_NESTING}}}", re.sub(r"[=#].*", "", source.text)):
        raise too_deep
    try:
        return tomllib.loads(source.text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        found = re.search(r"at line (\d+)", str(error))
        line = source.text.split("\n")[int(found[1]) - 1] if found else ""
        hint = 'Text needs plain quotes, as in "petersen", and numbers a decimal point.'
        if "\\" in line:
            hint = "Write a path with / or in 'single quotes'."
        raise InputError(
            f"{source.name} is not TOML: {error}: {line.strip()[:80]} {hint}"
        ) from None


def _normal(key: str) -> str:
    key = key.strip().lower().replace("-", "_")
    return {"networks": "network", "runs": "run"}.get(key, key)


def _place(source: Source, key: str) -> str:
    spelt = "[-_]".join(map(re.escape, key.split("_")))
    found = re.search(rf"^[ \t\[\"']*(?:run\.)?{spelt}s?\b", source.text, re.MULTILINE | re.I)
    return source.at(source.text.count("\n", 0, found.start()) + 1) if found else source.name


def _checked(table: Mapping[str, Any], source: Source) -> dict[str, Any]:
    """The table under the options' own names, with its paths taken from the file's folder."""
    kinds = {name: option.kind for name, option in OPTIONS.items()} | _OWN_KEYS
    checked: dict[str, Any] = {}
    for written, value in table.items():
        key = _normal(written)
        if key not in kinds:
            raise InputError(
                f"{_place(source, key)}: {written!r} is not a key of scenario files."
                + suggestion(key, [*kinds, "version", "run"])
            )
        if key in checked:
            raise InputError(f"{_place(source, key)}: {key} is given twice.")
        shape, wanted = _OWN_SHAPES.get(key) or _SHAPES[kinds[key]]
        try:
            TypeAdapter(shape, config=ConfigDict(strict=True)).validate_python(value)
        except ValidationError:
            raise InputError(
                f"{_place(source, key)}: {key} is {value!r:.60}; it must be {wanted}."
            ) from None
        checked[key] = _located(key, kinds[key], value, Path(source.path).parent)
    return checked


def _located(key: str, kind: Kind, value: Any, folder: Path) -> Any:
    def locate(entry: Any) -> Any:
        if not isinstance(entry, str) or (key.startswith("traffic") and is_traffic_amount(entry)):
            return entry
        if key == "tunnels" and entry in ("mesh", "protected"):
            return entry
        if not entry or "\0" in entry:
            raise InputError(f"{key} is {entry!r}, which cannot name a file.")
        path = os.fspath(folder / entry.replace("\\", "/"))
        # Generators and catalogue names, such as sndlib/polska, have no extension.
        is_file = kind in ("output", "inputs") or Path(entry).suffix or os.path.exists(path)  # noqa: PTH110
        return path if is_file else entry

    if key == "network" or kind == "inputs":
        return [locate(entry) for entry in as_list(value)]
    return locate(value) if kind in ("input", "output") else value


def _planned(
    own: dict[str, Any], shared: Mapping[str, Any], place: str, earlier: list[str]
) -> PlannedRun:
    merged = {**shared, **own}
    networks = [str(network) for network in merged.get("network", ())]
    measure = merged.get("measure")
    has_routers = "," in str(merged.get("routing"))
    implied = COMPARE.name if len(networks) > 1 or has_routers else measure or SIMULATE.name
    written = str(merged.get("command", implied)).replace("_", "-")
    command = COMMANDS[one_of(written, COMMANDS, f"{place}: command")]
    networks = _networks_for(command, networks, place)
    if misplaced := [key for key in own if key in EXECUTION]:
        raise InputError(
            f"{place}: {misplaced[0]} is for the whole study; put it before any [[run]]."
        )
    with suppress(InputError):  # the run says what is wrong when it is prepared
        read = {key: value for key, value in merged.items() if key != "routing"}  # may be a list
        merged |= preset_measure(command, (load_scenario(n, read) for n in networks), merged)
    usable = usable_options(command, merged) - idle_options(command, merged)
    usable -= set(command.not_from_top)
    options = {key: value for key, value in shared.items() if key in usable}
    options |= {key: value for key, value in own.items() if key in OPTIONS}
    if "measure" not in usable and str(measure).replace("_", "-") == command.name:
        options.pop("measure", None)
    name = str(own.get("name", command.name))
    return PlannedRun(
        f"{name} {len(earlier) + 1}" if name in earlier else name, command, networks, options
    )


def _networks_for(command: Measure, networks: list[str], place: str) -> list[str]:
    """Those that the command takes. Too few are refused, and so are too many."""
    kinds = [argument.kind for argument in command.arguments if argument.kind != "word"]
    if not kinds:
        return []
    if not networks:
        raise InputError(f'{place} has no network. Add a line such as network = "petersen".')
    if "networks" in kinds or len(networks) == len(kinds):
        return networks
    if len(kinds) == 1:
        raise InputError(
            f"{place}: {command.name} takes one network; give each a [[run]] of its own."
        )
    raise InputError(f"{place}: {command.name} takes {len(kinds)} networks, not {len(networks)}.")
