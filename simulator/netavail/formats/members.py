"""Risk groups that list their members, where links and nodes do not name their groups."""

import re
from collections.abc import Callable, Container, Iterable, Sequence
from typing import Any, NamedTuple

from netavail.model.components import Components, with_values
from netavail.model.elements import Link, Node
from netavail.model.errors import InputError
from netavail.model.network import Network


class Members(NamedTuple):
    """`names` is a cell with one name or several, or the two ends of a link."""

    group: str
    names: str | tuple[str, str]
    place: str


def with_members(network: Network, listed: Iterable[Members], left_out: Container[str]) -> Network:
    """The network with each member in its group. Names in `left_out` are passed over."""
    components = Components(network)
    joined: list[list[str]] = [[] for _ in components.records]
    for group, names, place in listed:
        for name in _split(names, lambda text: components.is_named(text) or text in left_out):
            text = name if isinstance(name, str) else "-".join(name)
            if text in left_out and not components.is_named(text):
                continue
            for component in _links_and_nodes(components, name, place):
                joined[component].append(group)
    changes: list[dict[str, Any]] = [{} for _ in joined]
    members: list[Link | Node] = [*network.links, *network.node_data]
    for change, groups, own in zip(changes, joined, members, strict=False):
        change["groups"] = (*own.groups, *groups)
    return with_values(network, changes)


def _split(
    names: str | tuple[str, str], is_known: Callable[[str], bool]
) -> list[str] | list[tuple[str, str]]:
    """At the surest separators first, and no further than it takes to find known names."""
    if not isinstance(names, str):
        return [names]
    parts = [names]
    for separator in (r"[;|\n]", ",", r"\s+"):
        finer: list[str] = []
        for part in parts:
            pieces = [piece.strip() for piece in re.split(separator, part) if piece.strip()]
            is_one = is_known(part) or (separator == r"\s+" and not all(map(is_known, pieces)))
            finer += [part] if is_one else pieces
        parts = finer
    return [part if is_known(part) else re.sub(r"\s*(?:<->|[-–↔])\s*", "-", part) for part in parts]


def _links_and_nodes(components: Components, name: object, place: str) -> list[int]:
    """A bundle stands for its links, and a site for its nodes."""
    found: list[int] = []
    for component in components.find_all(name, place):
        if component in components.bundles:
            found += components.bundles[component]
        elif component in components.shared_risks:
            raise InputError(f"{place}: {name} is a group; a group's members are links and nodes.")
        elif component in components.span["link"]:
            found += _meant_links(components, component, name, place)
        else:
            found.append(component)
    return found


def _meant_links(components: Components, link: int, name: object, place: str) -> Sequence[int]:
    """Two ends alone may mean any of the links between them, unless those are one bundle."""
    network = components.network
    own = network.links[link]
    between = network.links_between[frozenset((own.source, own.target))]
    if len(between) == 1 or name == own.name or re.search(r"#\d+$", str(name)):
        return [link]
    if len({network.next_hops[other] for other in between}) == 1:
        return between
    shown = components.names[link]
    raise InputError(
        f"{place}: {shown!r} could mean any of {len(between)} parallel links. Give the circuit's "
        f"id, or its number among them, as in {shown}#1."
    )
