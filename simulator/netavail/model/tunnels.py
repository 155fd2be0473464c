"""Traffic-engineered tunnels (RSVP-TE LSPs), as the user describes them."""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

from netavail.model import units
from netavail.model.errors import InputError, one_of

if TYPE_CHECKING:
    from netavail.model.network import Network

TunnelPattern = Literal["mesh", "protected"]

_SEPARATORS = (r"\s*-?>\s*", r"\s*[;|]\s*", r"\s*,\s*", r"\s+-\s+", r"\s+")


@dataclass(frozen=True)
class Tunnel:
    """A tunnel from one node to another. It carries traffic under `routing="tunnels"`.

    Parameters
    ----------
    source, target : str
        Nodes.
    name : str, optional
        For results and messages.
    bandwidth : float, optional
        What it reserves, in the traffic's unit. By default its share of its pair's traffic.
    unit : str, optional
        That of `bandwidth`, such as "Gbps", where it may not be the traffic's.
    path, backup : sequence of str, or str, optional
        The nodes that it must follow, from source to target, as a list or such as "A > B > C"; and
        those that it follows when that path is broken. By default it finds a path with room.

    Examples
    --------
    >>> ring = netavail.read_network("cycle:3")
    >>> detour = netavail.Tunnel(0, 1, path=[0, 2, 1])
    >>> scenario = netavail.Scenario(ring, traffic={(0, 1): 1}, routing="tunnels", tunnels=[detour])
    >>> netavail.evaluate(scenario).tunnels[0].path
    ('0', '2', '1')
    """

    source: str
    target: str
    _: KW_ONLY
    name: str | None = None
    bandwidth: float | None = None
    unit: str | None = None
    path: tuple[str, ...] | str | None = None
    backup: tuple[str, ...] | str | None = None

    def __post_init__(self) -> None:
        for key in ("source", "target", "name", "path", "backup"):
            value = getattr(self, key)
            if isinstance(value, Iterable) and not isinstance(value, str):
                object.__setattr__(self, key, tuple(map(str, value)))
            elif value is not None:
                object.__setattr__(self, key, str(value))
        if self.bandwidth is not None:
            rate = units.rate(self.bandwidth, f"{self.place}: bandwidth", allow_zero=True)
            object.__setattr__(self, "bandwidth", rate.value)
            object.__setattr__(self, "unit", rate.unit or self.unit)
        if self.unit is not None:
            object.__setattr__(self, "unit", units.rate_unit(self.unit, f"{self.place}: unit"))
        if self.source == self.target:
            raise InputError(f"{self.place} starts and ends at {self.source}.")
        if self.backup is not None and self.path is None:
            raise InputError(f"{self.place} has a backup and no path; a backup stands in for one.")

    @property
    def place(self) -> str:
        """How a message names it."""
        return f"The tunnel {self.name or f'from {self.source} to {self.target}'}"


Tunnels: TypeAlias = TunnelPattern | tuple[Tunnel, ...]


def read_tunnels(given: Any, place: str) -> Tunnels:
    """From "mesh" or "protected"; or from Tunnels, mappings with their keys, or a DataFrame."""
    if isinstance(given, str):
        pattern: TunnelPattern = one_of(given, get_args(TunnelPattern), place)
        return pattern
    rows = given.astype(object).to_dict("records") if hasattr(given, "columns") else given
    if isinstance(rows, Mapping) or not isinstance(rows, Iterable):
        raise InputError(f"{place} must be mesh, protected, or a list of tunnels.")
    return tuple(_read_row(row, f"{place}, row {number}") for number, row in enumerate(rows, 1))


def fitted(tunnel: Tunnel, network: "Network") -> Tunnel:
    """The tunnel with each path as a tuple of nodes. Refuses one that the network cannot carry."""
    network.find_node(tunnel.source, f"{tunnel.place}: its source")
    network.find_node(tunnel.target, f"{tunnel.place}: its target")

    def nodes_of(given: Sequence[str] | None, key: str) -> tuple[str, ...] | None:
        if given is None:
            return None
        place, names = f"{tunnel.place}: its {key}", path_nodes(given, network.node_index)
        nodes = [network.nodes[network.find_node(name, f"{place}: a node")] for name in names]
        shown = f"{place} is {' > '.join(nodes)}"
        if nodes[:1] + nodes[-1:] != [tunnel.source, tunnel.target] or len(set(nodes)) < len(nodes):
            raise InputError(
                f"{shown}; it must run from {tunnel.source} to {tunnel.target}, and pass no node "
                "twice."
            )
        for near, far in pairwise(nodes):
            if frozenset((near, far)) not in network.links_between:
                raise InputError(f"{shown}, but no link joins {near} and {far}.")
        return tuple(nodes)

    return replace(
        tunnel, path=nodes_of(tunnel.path, "path"), backup=nodes_of(tunnel.backup, "backup")
    )


def tunnel_record(tunnel: Tunnel, nodes: Container[str]) -> dict[str, Any]:
    """What is given, as a mapping that `read_tunnels` takes, with each path as a list."""
    record = {part.name: getattr(tunnel, part.name) for part in fields(tunnel)}
    return {
        key: list(path_nodes(value, nodes)) if key in ("path", "backup") else value
        for key, value in record.items()
        if value is not None
    }


def path_nodes(path: Sequence[str] | str, nodes: Container[str]) -> tuple[str, ...]:
    """A path's names. Text is split at the first kind of separator that leaves known nodes."""
    if not isinstance(path, str):
        return tuple(path)
    readings = [re.split(separator, path.strip()) for separator in _SEPARATORS]
    readings.append(_split_at_hyphens(path.strip(), nodes))
    return tuple(max(readings, key=lambda names: sum(name in nodes for name in names) / len(names)))


def _split_at_hyphens(text: str, nodes: Container[str]) -> list[str]:
    """Names may hold hyphens themselves, so each takes as many pieces as still make a node."""
    pieces, names = text.split("-"), []
    while pieces:
        sizes = range(min(len(pieces), 8), 0, -1)
        size = next((size for size in sizes if "-".join(pieces[:size]) in nodes), 1)
        names.append("-".join(pieces[:size]))
        del pieces[:size]
    return names


def _read_row(row: Any, place: str) -> Tunnel:
    if isinstance(row, Tunnel):
        return row
    if not isinstance(row, Mapping) or not {"source", "target"} <= row.keys():
        raise InputError(f"{place} is {row!r:.60}; it needs a source and a target.")
    keys = [part.name for part in fields(Tunnel)]
    # A blank cell of a DataFrame is NaN, which is not equal to itself.
    return Tunnel(
        **{
            one_of(key, keys, f"{place}: a key"): value
            for key, value in row.items()
            if value == value and value != ""
        }
    )
