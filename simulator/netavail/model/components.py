"""Everything that can fail, in one numbering: links, nodes, groups and then bundles."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np

from netavail.model.arrays import Bools, Words
from netavail.model.elements import Group, Link, Node
from netavail.model.errors import InputError, counted, listing, suggestion
from netavail.model.network import Network
from netavail.model.notes import Notes, assume, warn

Kind = Literal["link", "node", "group", "bundle"]
KINDS: tuple[Kind, ...] = ("link", "node", "group")  # those that have options of their own

# One value for all, one for each in order, or values by name.
Setting: TypeAlias = float | str | Mapping[Any, float | str] | Iterable[float | str]

OTHERS = "*"  # the key, in such a mapping, of the value for all that it does not name

TOGETHER = " + "  # between the names of failures that happen at once

_Value = TypeVar("_Value")


def option_name(kind: Kind, attribute: str) -> str:
    """The option that sets an attribute: `mttf` for links, `node_mttf` for nodes, and so on."""
    return attribute if kind in ("link", "bundle") else f"{kind}_{attribute}"


class Components:
    """Names, random streams and group membership for a network's components."""

    def __init__(self, network: Network) -> None:
        self.network = network
        first_node = len(network.links)
        first_group = first_node + len(network.nodes)
        first_bundle = first_group + len(network.groups)
        end = first_bundle + len(network.bundle_members)
        self.span: dict[Kind, range] = {
            "link": range(first_node),
            "node": range(first_node, first_group),
            "group": range(first_group, first_bundle),
            "bundle": range(first_bundle, end),
        }
        # Groups and bundles: what takes its `members` down with it.
        self.shared_risks = range(first_group, end)
        self.bundles = dict(zip(self.span["bundle"], network.bundle_members.values(), strict=True))
        described = {bundle.name: bundle for bundle in network.bundles}
        self.records: tuple[Link | Node | Group, ...] = (
            *network.links,
            *network.node_data,
            *network.groups,
            *(described.get(name) or Group(name) for name in network.bundle_members),
        )

    def __len__(self) -> int:
        return len(self.records)

    def kind(self, component: int) -> Kind:
        return next(kind for kind, span in self.span.items() if component in span)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Such as `A-B`, its parallel `A-B#2`, `node A`, `group duct` or `A/B/ae1`; all differ."""
        network = self.network
        others = [f"node {name}" for name in network.nodes]
        others += [f"group {group.name}" for group in network.groups]
        others += network.bundle_members
        spellings = [self._link_spellings(link) for link in self.span["link"]]
        uses = Counter([*others, *(name for both in spellings for name in set(both[:2]))])
        return (*(both[0] if uses[both[0]] == 1 else both[2] for both in spellings), *others)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What a planner calls each: its circuit id or bare name, if that means nothing else."""
        return tuple(
            record.name if record.name and self._spellings.get(record.name) == [component] else name
            for component, (record, name) in enumerate(zip(self.records, self.names, strict=True))
        )

    @cached_property
    def notes(self) -> Notes:
        """A warning for the links' names that repeat or clash."""
        links = zip(self.network.links, self.labels, strict=False)
        if not any(link.name for link in self.network.links):
            return Notes()
        if unusable := [link.name for link, label in links if link.name not in (None, label)]:
            return warn(
                f"Some links' names repeat, or are those of something else: "
                f"{listing(dict.fromkeys(unusable))}. Those links go by their ends, as in A-B."
            )
        return Notes()

    @property
    def bundle_notes(self) -> Notes:
        """How bundles fail, for the measures in which they do."""
        if not self.bundles:
            return Notes()
        return assume(
            bundles=f"{counted(len(self.bundles), 'bundle')}: a default, or a value for all links, "
            "fails one as a whole; a member fails alone only by a value of its own"
        )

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
        bundles = 5 << 60 | links[[members[0] for members in self.bundles.values()]]
        return np.concatenate([links, nodes, groups, bundles]).astype(np.uint64)

    @cached_property
    def members(self) -> tuple[tuple[int, ...], ...]:
        """For each of `shared_risks`, the components (links and nodes) that it takes down."""
        found: dict[str, list[int]] = {group.name: [] for group in self.network.groups}
        for component, record in enumerate(_members_of(self.network)):
            for name in record.groups:
                found[name].append(component)
        return (*map(tuple, found.values()), *self.bundles.values())

    @cached_property
    def quorums(self) -> dict[int, int]:
        """For each bundle that needs more than one member to be up, how many."""
        links = self.network.links
        least = {b: max(links[k].min_links or 1 for k in own) for b, own in self.bundles.items()}
        return {bundle: count for bundle, count in least.items() if count > 1}

    def casualties(self, down: Bools) -> tuple[Bools, Bools]:
        """The links and the nodes that one mask of components takes down."""
        down = down.copy()
        for group, members in zip(self.shared_risks, self.members, strict=True):
            down[list(members)] |= down[group]
        nodes = down[self.span["node"]]
        links = down[: len(self.network.links)] | nodes[self.network.ends].any(axis=1)
        for bundle, least in self.quorums.items():
            own = list(self.bundles[bundle])
            links[own] |= np.count_nonzero(~links[own]) < least
        return links, nodes

    def is_named(self, text: str) -> bool:
        """Whether `find_all` knows this name."""
        parts = text.split(TOGETHER)
        is_set = len(parts) > 1 and all(map(self.is_named, parts))
        return text in self._spellings or text in self._sites or is_set

    def find_all(self, name: object, place: str) -> tuple[int, ...]:
        """As `find`, but a site means its nodes, and `A + B` both failures."""
        if isinstance(name, str) and name not in self._spellings and self.is_named(name):
            if name in self._sites:
                return self._sites[name]
            return tuple(c for part in name.split(TOGETHER) for c in self.find_all(part, place))
        return (self.find(name, place),)

    def site_label(self, site: str) -> str:
        """The name by which `find_all` knows a site."""
        return f"site {site}" if site in self._spellings else site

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
        known = [self.labels[component] for component in span]
        close = [*known, *(self.names[component] for component in span)]
        # A bundle's name ends with what its file calls it.
        word = next((each for each in close if each.endswith(f"/{text}")), text)
        raise InputError(
            f"{place}: {self.network.name} has no {kind or 'link, node or group'} {text!r}; it has "
            f"{listing(known) or 'none'}.{suggestion(word, close)}"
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
    ) -> dict[int, float | None]:
        """An attribute of the components of one kind: the option's value, or else the file's.

        None calls for the default. The links' options cover bundles too, and what is left out of
        the answer never fails by itself: see `_with_bundles`.
        """
        place, of_bundles = option_name(kind, attribute), {}
        if kind == "link" and isinstance(setting, Mapping):
            bundles = {self.names[bundle]: bundle for bundle in self.bundles}
            of_bundles = {bundles[n]: read(v, place) for n, v in setting.items() if n in bundles}
            setting = {name: value for name, value in setting.items() if name not in bundles}
        found = {
            component: getattr(self.records[component], attribute) if value is None else value
            for component, value in zip(
                self.span[kind], self.spread(setting, kind, read, place), strict=True
            )
        }
        if kind != "link" or not self.bundles:
            return found
        for_all, named = None, set(self.span["link"])
        if isinstance(setting, Mapping):
            for_all = setting.get(OTHERS)
            named = {self.find(name, place, kind) for name, _ in named_entries(setting)}
        elif isinstance(setting, str) or not isinstance(setting, Iterable):
            for_all, named = setting, set()
        if for_all is not None:
            of_bundles = dict.fromkeys(self.bundles, read(for_all, place)) | of_bundles
        return self._with_bundles(attribute, found, of_bundles, None if for_all is None else named)

    def _with_bundles(
        self,
        attribute: str,
        links: dict[int, float | None],
        of_bundles: Mapping[int, float],
        named: set[int] | None,
    ) -> dict[int, float | None]:
        """Members share their fibre, so the default and a value for all links are the bundle's.

        A member fails alone only by a value of its own. Where a value for all links overrules the
        file, only the `named` links have one. A bundle is mended as slowly as its slowest member.
        """
        found = dict(links)
        for bundle, members in self.bundles.items():
            value = of_bundles.get(bundle, getattr(self.records[bundle], attribute))
            if attribute == "mttr":
                found[bundle] = value or max(links[k] or 0 for k in members) or None
                continue
            sharing = [
                k for k in members if (links[k] is None if named is None else k not in named)
            ]
            for member in sharing:
                del found[member]
            if sharing or value is not None:
                found[bundle] = value
        return found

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
        taken = set(found)  # a circuit id never takes the place of another name
        for component, link in enumerate(self.network.links):
            if link.name is not None and link.name not in taken:
                found.setdefault(link.name, []).append(component)
        return found

    @cached_property
    def _sites(self) -> dict[str, tuple[int, ...]]:
        first = self.span["node"].start
        return {
            spelling: tuple(first + node for node in nodes)
            for site, nodes in self.network.sites.items()
            for spelling in (site, f"site {site}")
        }


def with_groups(network: Network, groups: Mapping[str, Iterable[Any]]) -> Network:
    """The network with more shared-risk groups, each given by the names of its links and nodes."""
    components = Components(network)
    joined: dict[int, list[str]] = {}
    for group, members in groups.items():
        for member in [members] if isinstance(members, str) else members:
            component = components.find(member, f"groups[{group}]")
            if component in components.shared_risks:
                raise InputError(
                    f"groups[{group}] holds a group or a bundle; its members are links and nodes."
                )
            joined.setdefault(component, []).append(group)
    values: list[dict[str, Any]] = [{} for _ in components.records]
    records = _members_of(network)
    for component, names in joined.items():
        values[component]["groups"] = (*records[component].groups, *names)
    return with_values(network, values)


def with_values(network: Network, values: Iterable[Mapping[str, Any]]) -> Network:
    """The network with new attributes: one mapping for each component, in their order."""
    each, components = iter(values), Components(network)
    return replace(
        network,
        links=tuple(replace(link, **next(each)) for link in network.links),
        node_data=tuple(replace(node, **next(each)) for node in network.node_data),
        groups=tuple(replace(group, **next(each)) for group in network.groups),
        bundles=tuple(
            replace(components.records[bundle], **next(each))  # type: ignore[misc]
            for bundle in components.bundles
        ),
    )


def named_entries(setting: Mapping[Any, _Value]) -> list[tuple[Any, _Value]]:
    return [(name, value) for name, value in setting.items() if name != OTHERS]


def _members_of(network: Network) -> tuple[Link | Node, ...]:
    """The components that can be in a group, in their numbering."""
    return (*network.links, *network.node_data)


def _is_pair(name: object) -> bool:
    return isinstance(name, tuple | list) and len(name) == 2
