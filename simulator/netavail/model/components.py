"""Everything that can fail, in one numbering: the links, then the nodes, then the groups."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from netavail.model.arrays import Bools, Words
from netavail.model.errors import InputError, counted, listing, suggestion
from netavail.model.network import Group, Link, Network, Node

Kind = Literal["link", "node", "group"]
KINDS: tuple[Kind, ...] = ("link", "node", "group")

# One value for all, one for each in order, or values by name.
Setting: TypeAlias = float | str | Mapping[Any, float | str] | Iterable[float | str]

OTHERS = "*"  # the key, in such a mapping, of the value for all that it does not name

_Value = TypeVar("_Value")


def option_name(kind: Kind, attribute: str) -> str:
    """The option that sets an attribute: `mttf` for links, `node_mttf` for nodes, and so on."""
    return attribute if kind == "link" else f"{kind}_{attribute}"


class Components:
    """Names, random streams and group membership for a network's components."""

    def __init__(self, network: Network) -> None:
        self.network = network
        first_node = len(network.links)
        first_group = first_node + len(network.nodes)
        self.span: dict[Kind, range] = {
            "link": range(first_node),
            "node": range(first_node, first_group),
            "group": range(first_group, first_group + len(network.groups)),
        }
        self.records: tuple[Link | Node | Group, ...] = (
            *network.links,
            *network.node_data,
            *network.groups,
        )

    def __len__(self) -> int:
        return len(self.records)

    def kind(self, component: int) -> Kind:
        return next(kind for kind, span in self.span.items() if component in span)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Such as `A-B`, `A-B#2` for its parallel, `node A` and `group duct`; no two alike."""
        network = self.network
        others = [f"node {name}" for name in network.nodes]
        others += [f"group {group.name}" for group in network.groups]
        spellings = [self._link_spellings(link) for link in self.span["link"]]
        uses = Counter([*others, *(name for both in spellings for name in set(both[:2]))])
        return (*(both[0] if uses[both[0]] == 1 else both[2] for both in spellings), *others)

    @cached_property
    def streams(self) -> Words:
        """Each component's random stream.

        A link's stream follows from its ends, not its row, so shuffling the rows or adding a
        link leaves the draws of all the others as they were.
        """
        ends = np.sort(self.network.ends, axis=1)
        links = ends[:, 0] << 40 | ends[:, 1] << 20 | np.array(self.network.parallel_rank, np.int64)
        nodes = 1 << 60 | np.arange(len(self.span["node"]), dtype=np.int64)
        groups = 2 << 60 | np.arange(len(self.span["group"]), dtype=np.int64)
        return np.concatenate([links, nodes, groups]).astype(np.uint64)

    @cached_property
    def members(self) -> tuple[tuple[int, ...], ...]:
        """For each group, the components (links and nodes) that it takes down."""
        found: dict[str, list[int]] = {group.name: [] for group in self.network.groups}
        for component, record in enumerate(_members_of(self.network)):
            for name in record.groups:
                found[name].append(component)
        return tuple(map(tuple, found.values()))

    def casualties(self, down: Bools) -> tuple[Bools, Bools]:
        """The links and the nodes that one mask of components takes down."""
        down = down.copy()
        for group, members in zip(self.span["group"], self.members, strict=True):
            down[list(members)] |= down[group]
        nodes = down[self.span["node"]]
        return down[: len(self.network.links)] | nodes[self.network.ends].any(axis=1), nodes

    def is_named(self, text: str) -> bool:
        return text in self._spellings

    def find(self, name: object, place: str, kind: Kind | None = None) -> int:
        """The component that `name` means. A link may be either way round, or a pair of nodes."""
        text = f'"{name[0]}"-"{name[1]}"' if _is_pair(name) else str(name)  # type: ignore[index]
        span = self.span[kind] if kind else range(len(self))
        for spelling in (text, text.strip(), text.strip().replace("–", "-")):
            matches = [found for found in self._spellings.get(spelling, ()) if found in span]
            if exact := [found for found in matches if self.names[found] == spelling]:
                return exact[0]
            if len(matches) == 1:
                return matches[0]
            if matches:
                options = " or ".join(self.names[found] for found in matches)
                raise InputError(f"{place}: {text!r} could mean {options}; write one of those.")
        known = [self.names[component] for component in span]
        raise InputError(
            f"{place}: {self.network.name} has no {kind or 'link, node or group'} {text!r}; it has "
            f"{listing(known) or 'none'}.{suggestion(text, known)}"
        )

    def spread(
        self, setting: Setting | None, kind: Kind, read: Callable[[Any, str], _Value], place: str
    ) -> list[_Value | None]:
        """What an option says of each component of one kind; None where it is silent."""
        span = self.span[kind]
        values: list[_Value | None] = [None] * len(span)
        if isinstance(setting, Mapping):
            if OTHERS in setting:
                values = [read(setting[OTHERS], place)] * len(span)
            for name, value in named_entries(setting):
                values[self.find(name, place, kind) - span.start] = read(value, f"{place}[{name}]")
        elif isinstance(setting, Iterable) and not isinstance(setting, str):
            values = [read(value, f"{place}[{i}]") for i, value in enumerate(setting)]
            if len(values) != len(span):
                raise InputError(
                    f"{place} has {counted(len(values), 'value')}, but {self.network.name} has "
                    f"{counted(len(span), kind)}."
                )
        elif setting is not None:
            values = [read(setting, place)] * len(span)
            if not span and kind == "group":
                raise InputError(
                    f"{place} is given, but {self.network.name} has no shared-risk groups. "
                    "Name each link's groups in a column named groups."
                )
        return values

    def values(
        self,
        attribute: str,
        kind: Kind,
        setting: Setting | None,
        read: Callable[[Any, str], float],
    ) -> list[float | None]:
        """An attribute of each component of one kind: the option's value, or else the file's."""
        given = self.spread(setting, kind, read, option_name(kind, attribute))
        return [
            getattr(self.records[component], attribute) if value is None else value
            for component, value in zip(self.span[kind], given, strict=True)
        ]

    def _link_spellings(self, position: int) -> list[str]:
        link, rank = self.network.links[position], self.network.parallel_rank[position]
        ways = [(link.source, link.target), (link.target, link.source)]
        return [
            f"{quote}{a}{quote}-{quote}{b}{quote}{suffix}"
            for suffix in ([f"#{rank + 1}"] if rank else ["", "#1"])
            for quote in ("", '"')
            for a, b in ways
        ]

    @cached_property
    def _spellings(self) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for component, record in enumerate(self.records):
            if isinstance(record, Link):
                spellings = self._link_spellings(component)
            else:
                spellings = [record.name, self.names[component]]
            for spelling in dict.fromkeys(spellings):
                found.setdefault(spelling, []).append(component)
        return found


def with_groups(network: Network, groups: Mapping[str, Iterable[Any]]) -> Network:
    """The network with more shared-risk groups, each given by the names of its links and nodes."""
    components = Components(network)
    joined: dict[int, list[str]] = {}
    for group, members in groups.items():
        for member in [members] if isinstance(members, str) else members:
            component = components.find(member, f"groups[{group}]")
            if components.kind(component) == "group":
                raise InputError(f"groups[{group}] holds a group; its members are links and nodes.")
            joined.setdefault(component, []).append(group)
    values: list[dict[str, Any]] = [{} for _ in components.records]
    records = _members_of(network)
    for component, names in joined.items():
        values[component]["groups"] = (*records[component].groups, *names)
    return with_values(network, values)


def with_values(network: Network, values: Iterable[Mapping[str, Any]]) -> Network:
    """The network with new attributes: one mapping for each component, in their order."""
    each = iter(values)
    return replace(
        network,
        links=tuple(replace(link, **next(each)) for link in network.links),
        node_data=tuple(replace(node, **next(each)) for node in network.node_data),
        groups=tuple(replace(group, **next(each)) for group in network.groups),
    )


def named_entries(setting: Mapping[Any, _Value]) -> list[tuple[Any, _Value]]:
    return [(name, value) for name, value in setting.items() if name != OTHERS]


def _members_of(network: Network) -> tuple[Link | Node, ...]:
    """The components that can be in a group, in their numbering."""
    return (*network.links, *network.node_data)


def _is_pair(name: object) -> bool:
    return isinstance(name, tuple | list) and len(name) == 2
