"""From options as people type them to a Scenario and keywords."""

import csv
import glob
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from netavail.formats.candidates import read_candidates
from netavail.formats.columns import read_renaming
from netavail.formats.draft import Draft
from netavail.formats.read import (
    read_class_file,
    read_network,
    read_traffic,
    read_traffic_series,
    read_tunnel_file,
)
from netavail.formats.text import Source, read_bytes
from netavail.measures.options import READING, SCENARIO
from netavail.model import units
from netavail.model.components import OTHERS, Components
from netavail.model.demand import PATTERNS
from netavail.model.errors import InputError, suggestion
from netavail.model.matrix_order import ORDERS
from netavail.model.network import Network, natural_order
from netavail.model.scenario import Scenario
from netavail.model.tunnels import TunnelPattern

_MOST_COMMAS_A_NAME = 8


def load_scenario(source: str, options: Mapping[str, Any]) -> Scenario:
    reading = {name: options[name] for name in READING if name in options}
    reading["columns"] = renaming = read_renaming(reading.get("columns"))
    encoding, decimal = reading.get("encoding"), reading.get("decimal")
    row = reading.pop("traffic_row", None)
    # The traffic's sheet is in the network's workbook, unless the traffic has a file of its own.
    has_own_file = any(
        _is_file_of_traffic(each)
        for name in ("traffic", "traffic_series")
        for each in as_list(options.get(name))
    )
    sheet = reading.pop("traffic_sheet", None) if has_own_file else None
    network = read_network(source, **reading)
    shared: dict[str, Any] = {
        "encoding": encoding,
        "decimal": decimal,
        "sheet": sheet,
        "columns": renaming,
    }

    def series(value: Any) -> list[Any]:
        return read_traffic_series(value, **shared) if _is_file_of_traffic(value) else [value]

    given = {name: options[name] for name in SCENARIO if name in options}
    for name, value in given.items():
        if SCENARIO[name].kind == "each":
            given[name] = _by_name(value, name)
    if _is_file_of_traffic(given.get("traffic")):
        given["traffic"] = read_traffic(given["traffic"], row=row, **shared)
    elif row is not None:
        raise InputError("`traffic_row` picks a matrix from a file; name the file with `traffic`.")
    if "traffic_series" in given:
        entries = as_list(given["traffic_series"])
        given["traffic_series"] = [
            m for entry in entries for each in _expanded(entry) for m in series(each)
        ]
    if isinstance(given.get("classes"), str):
        draft = read_class_file(given["classes"], encoding, decimal, renaming)
        given["classes"], network = draft.classes, _having_read(network, draft)
    if _is_file_of_tunnels(given.get("tunnels")):
        draft = read_tunnel_file(given["tunnels"], encoding, decimal, renaming)
        given["tunnels"], network = draft.tunnels_on(network), _having_read(network, draft)
    if isinstance(order := given.get("matrix_order"), str) and order not in ORDERS:
        given["matrix_order"], network = _listed_nodes(order, network, encoding)
    if renaming.pairs and isinstance(options.get("candidates"), str):
        read_candidates(options["candidates"], encoding, decimal, renaming)  # it may use a pair
    renaming.check_used()
    if "reliability_powers" in given:
        given["reliability_powers"] = split_names(given["reliability_powers"], lambda _: False)
    if "groups" in given:
        if not isinstance(given["groups"], Mapping) or OTHERS in given["groups"]:
            raise InputError("`groups` needs a name and members, as in `groups='duct=A-B,B-C'`.")
        is_member = Components(network).is_named
        given["groups"] = {
            group: split_names(members, is_member) for group, members in given["groups"].items()
        }
    return Scenario(network, **given)


def _is_file_of_traffic(value: object) -> bool:
    return isinstance(value, str) and not is_traffic_amount(value)


def _is_file_of_tunnels(value: object) -> bool:
    """Any other bare word is left for the Scenario to refuse, which offers the right ones."""
    if not isinstance(value, str) or value in get_args(TunnelPattern):
        return False
    return os.path.exists(value) or not value.isalpha()  # noqa: PTH110 (never raises)


def _having_read(network: Network, file: Draft | Source) -> Network:
    """The network with one more file's hash and notes, so that results repeat them."""
    return replace(
        network, inputs={**network.inputs, **file.inputs}, notes=network.notes | file.notes
    )


def _listed_nodes(text: str, network: Network, encoding: str | None) -> tuple[list[str], Network]:
    """The names in `A,B,C`, or in a file that has one on each line."""
    if os.path.isfile(text):  # noqa: PTH113 (never raises)
        file = Source(text, read_bytes(text), encoding)
        return [line for _, line in file.lines()], _having_read(network, file)
    if "," not in text:
        raise InputError(
            f"`matrix_order` is {text!r}; it must be file, names, a list such as A,B,C, or a file "
            f"with a node on each line.{suggestion(text, ORDERS)}"
        )
    return split_names(text, network.node_index.__contains__), network


def is_traffic_amount(text: str) -> bool:
    """Whether `traffic` is a number or a pattern, and so not a file. A bad number counts."""
    if text in PATTERNS or text.lower() in ("nan", "inf"):
        return True
    return units.is_quantity(text) and not Path(text).suffix[1:].isalpha()


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def split_names(value: Any, is_known: Callable[[str], bool]) -> list[Any]:
    """Names from lists like `A,B`. A name may hold commas itself, or be put in quotes."""
    return [
        name
        for entry in as_list(value)
        for name in (_split(entry, is_known) if isinstance(entry, str) else [entry])
    ]


def _split(text: str, is_known: Callable[[str], bool]) -> list[str]:
    if is_known(text):
        return [text]
    pieces = text.split(",")
    # readings[n]: up to two ways to read the first n pieces as known names.
    readings: list[list[list[str]]] = [[[]]]
    for end in range(1, len(pieces) + 1):
        starts = range(max(0, end - 1 - _MOST_COMMAS_A_NAME), end)
        names = {start: ",".join(pieces[start:end]).strip() for start in starts}
        ways = [[*way, name] for s, name in names.items() if is_known(name) for way in readings[s]]
        readings.append(ways[:2])
    if len(readings[-1]) > 1:
        first, second = readings[-1]
        raise InputError(f"{text!r} could mean {first} or {second}. Put each name in quotes.")
    if readings[-1]:
        return readings[-1][0]
    quoted = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))
    return [name.strip() for name in quoted] or [text]


def _by_name(value: Any, option: str) -> Any:
    """`["0.99", "A-B=0.9"]` as a mapping. One value, or a list of bare ones, stays as it is."""
    entries = as_list(value)
    if not any(isinstance(entry, str) and "=" in entry for entry in entries):
        return entries[0] if len(entries) == 1 else value
    found: dict[str, Any] = {}
    for entry in entries:
        split = str(entry).partition if option == "groups" else str(entry).rpartition
        name, is_named, each = split("=")
        name, each = (name, each) if is_named else (OTHERS, entry)
        if name in found:
            raise InputError(f"`{option}` is given twice for {'all' if name == OTHERS else name}.")
        found[name] = each
    return found


def _expanded(entry: Any) -> list[Any]:
    if not isinstance(entry, str) or Path(entry).exists() or not any(c in entry for c in "*?["):
        return [entry]
    if not (found := natural_order(glob.glob(entry))):  # noqa: PTH207 (the pattern may be absolute)
        raise InputError(f"`traffic_series` is {entry!r}, and no file matches that.")
    return list(found)
