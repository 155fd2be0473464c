"""Tunnels as a file lists them, checked against the network so that an error can name the line."""

import json
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from netavail.model.errors import InputError
from netavail.model.network import Network
from netavail.model.tunnels import Tunnel, fitted, path_nodes

# What tools write for a tunnel that has no explicit path.
_COMPUTED = ("dynamic", "cspf", "auto", "any")


class ListedTunnel(NamedTuple):
    tunnel: Tunnel
    place: str


def listed_tunnel(record: Mapping[str, Any], place: str) -> ListedTunnel:
    """From a row's checked values. A bandwidth keeps its unit, if it states one."""
    given = dict(record)
    if "bandwidth" in given:
        given["bandwidth"], given["unit"] = given["bandwidth"]
    for key in ("path", "backup"):
        if key in given:
            given[key] = _path(given[key])
    with _at(place):
        return ListedTunnel(Tunnel(**given), place)


def checked_tunnels(listed: Iterable[ListedTunnel], network: Network) -> tuple[Tunnel, ...]:
    """The tunnels, each path as a tuple of nodes. Refuses one that does not fit the network."""
    found = []
    for tunnel, place in listed:
        with _at(place):
            found.append(fitted(tunnel, network))
    return tuple(found)


def path_text(path: Sequence[str], nodes: Container[str]) -> str:
    """A cell that reads back as this path: `A > B`, or a JSON list where names would blur that."""
    names = path_nodes(path, nodes)
    text = " > ".join(names)
    is_clear = _path(text) == text and path_nodes(text, nodes) == names
    return text if is_clear else json.dumps(names, ensure_ascii=False)


def _path(cell: str) -> tuple[str, ...] | str | None:
    """Text, unless it is a list as JSON or Python prints it."""
    if cell.startswith("[") and cell.endswith("]"):
        for spelling in (cell, cell.replace("'", '"')):
            try:
                return tuple(map(str, json.loads(spelling)))
            except (ValueError, RecursionError):
                continue
    return None if cell.lower() in _COMPUTED else cell.replace("→", ">")


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
