"""An undirected multigraph whose links, nodes and shared-risk groups can fail."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, Ints, read_only
from netavail.model.attributes import attribute, attributes_of, read_names, reverse_of
from netavail.model.errors import InputError, counted, listing, suggestion
from netavail.model.limits import check_size
from netavail.model.notes import Notes, warn
from netavail.model.traffic import Traffic

_EARTH_RADIUS_KM = 6371.0088
_GROUP_HEADERS = "group duct ducts srlg srlgs risk_group risk_groups shared_risk_groups"


@dataclass(frozen=True, kw_only=True)
class _Failing:
    """What links, nodes and groups share. None means that nothing gives the value."""

    reliability: float | None = attribute(units.probability, aliases="rel availability")
    mttf: float | None = attribute(units.hours, aliases="mtbf")
    mttr: float | None = attribute(units.hours, aliases="repair_time")

    def _validate(self, place: str) -> None:
        record: type = type(self)
        for name, declared in attributes_of(record).items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, declared.read(value, f"{place}: {name}"))


@dataclass(frozen=True)
class Link(_Failing):
    """A link between two nodes. Its two directions fail together.

    A value that is left out is None, and a scenario's option or the default takes its place.

    Parameters
    ----------
    source, target : str
        The names of its ends.
    capacity : float, optional
        In the network's `capacity_unit`.
    weight : float, optional
        The routing metric.
    length_km : float, optional
        For failure rates and propagation delay.
    reverse_capacity, reverse_weight : float, optional
        The values from target to source, where that direction differs.
    groups : sequence of str, optional
        The shared-risk groups that it is in.
    reliability : float or str, optional
        The chance of surviving one step, or of being up in one draw, such as 0.99 or "99%".
    mttf, mttr : float or str, optional
        The mean times up and under repair: hours, or such as "30d".

    Examples
    --------
    >>> link = netavail.Link("A", "B", capacity=100, reliability="99.9%", mttr="2d")
    >>> link.reliability, link.mttr
    (0.999, 48.0)
    """

    source: str
    target: str
    _: KW_ONLY
    capacity: float | None = attribute(
        units.positive,
        "rate",
        aliases="cap bandwidth bw speed link_speed link_capacity LinkSpeedRaw",
    )
    weight: float | None = attribute(
        units.positive, aliases="cost metric igp_metric igp_cost ospf_cost"
    )
    length_km: float | None = attribute(
        units.non_negative, "distance", aliases="length distance dist km link_length"
    )
    reverse_capacity: float | None = reverse_of("capacity")
    reverse_weight: float | None = reverse_of("weight")
    groups: tuple[str, ...] = attribute(read_names, "names", aliases=_GROUP_HEADERS)

    def __post_init__(self) -> None:
        object.__setattr__(self, "source", str(self.source))
        object.__setattr__(self, "target", str(self.target))
        self._validate(f"link {self.source}-{self.target}")


@dataclass(frozen=True)
class Node(_Failing):
    """What is known of a node. A node that fails takes its links down.

    Parameters
    ----------
    name : str
        As the links name it.
    position : (float, float), optional
        (x, y); on a map, (longitude, latitude).
    groups : sequence of str, optional
        The shared-risk groups that it is in.
    reliability : float or str, optional
        The chance of surviving one step, or of being up in one draw, such as 0.99 or "99%".
    mttf, mttr : float or str, optional
        The mean times up and under repair: hours, or such as "30d".

    Examples
    --------
    >>> netavail.Node("Oslo", position=(10.75, 59.91), mttf="1y").mttf
    8760.0
    """

    name: str
    _: KW_ONLY
    position: tuple[float, float] | None = None
    groups: tuple[str, ...] = attribute(read_names, "names", aliases=_GROUP_HEADERS)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name))
        self._validate(f"node {self.name}")
        if self.position is not None:
            x, y = (units.number(v, f"node {self.name}: a coordinate") for v in self.position)
            object.__setattr__(self, "position", (x, y))


@dataclass(frozen=True)
class Group(_Failing):
    """A shared risk, such as a duct. When it fails, so do the links and nodes that name it.

    Parameters
    ----------
    name : str
        As its members name it in their `groups`.
    reliability : float or str, optional
        The chance of surviving one step, or of being up in one draw, such as 0.99 or "99%".
    mttf, mttr : float or str, optional
        The mean times up and under repair: hours, or such as "30d".

    Examples
    --------
    >>> pair = [netavail.Link("A", "B", groups=["duct"], reliability=1)] * 2
    >>> network = netavail.Network(pair, groups=[netavail.Group("duct", reliability=0.99)])
    >>> print(netavail.reliability(netavail.Scenario(network)).reliability)
    0.99
    """

    name: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name))
        self._validate(f"group {self.name}")


LINK_ATTRIBUTES = attributes_of(Link)
NODE_ATTRIBUTES = attributes_of(Node)
GROUP_ATTRIBUTES = attributes_of(Group)
ATTRIBUTES = {**GROUP_ATTRIBUTES, **NODE_ATTRIBUTES, **LINK_ATTRIBUTES}
# What describes a link as a whole, or from source to target: those that only links have come first.
LINK_VALUES = tuple(
    name
    for name in sorted(LINK_ATTRIBUTES, key=lambda name: name in NODE_ATTRIBUTES)
    if not LINK_ATTRIBUTES[name].reverse_of
)


def by_direction(link: Link, name: str) -> tuple[float | None, float | None]:
    """A link's attribute from source to target, and back."""
    ahead = getattr(link, name)
    back = getattr(link, LINK_ATTRIBUTES[name].reverse or name)
    return ahead, ahead if back is None else back


def directed_values(name: str, ahead: float | None, back: float | None) -> dict[str, float | None]:
    """The keywords of `Link` for which `by_direction` gives these two values."""
    reverse = LINK_ATTRIBUTES[name].reverse
    assert reverse, f"{name} has no direction"
    return {name: ahead, reverse: None if back == ahead else back}


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """Links between named nodes: an undirected multigraph. `read_network` makes one from a file.

    Self-loops are dropped, with a warning in `notes`.

    Parameters
    ----------
    links : sequence of Link
        Links between the same nodes are parallel, and fail apart.
    nodes : sequence of str, optional
        The node order, which breaks ties in routing and labels a bare matrix. By default that of
        `node_data`, or else natural order: "2" before "10".
    node_data : sequence of Node, optional
        What is known of the nodes. Once built, it has one entry for each, in order.
    groups : sequence of Group, optional
        Once built, it holds every group that a link or a node names.
    traffic : Traffic, optional
        The network's own demands.
    name : str, default "network"
        For messages and results.
    duplex : bool, default False
        Whether each direction of a link has its own queue and capacity.
    geographic : bool, default False
        Whether positions are degrees, so that they give lengths.
    capacity_unit : str, optional
        The unit of the links' capacities, such as "Gbps".
    notes : Notes, optional
        What a reader assumed or warned of. Results repeat it.
    inputs : mapping, optional
        Each file that was read, with its SHA-256.

    Raises
    ------
    InputError
        If there is no node, a name is listed twice, or a link ends at a node that is not listed.

    Examples
    --------
    >>> links = [netavail.Link("r10", "r2"), netavail.Link("r2", "r1", capacity=40)]
    >>> netavail.Network(links).nodes
    ('r1', 'r2', 'r10')
    """

    links: tuple[Link, ...]
    nodes: tuple[str, ...] = ()
    _: KW_ONLY
    node_data: tuple[Node, ...] = ()
    groups: tuple[Group, ...] = ()
    traffic: Traffic | None = None
    name: str = "network"
    duplex: bool = False
    geographic: bool = False
    capacity_unit: str | None = None
    notes: Notes = field(default_factory=Notes)
    inputs: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        links = tuple(self.links)
        ends = {end for link in links for end in (link.source, link.target)}
        details = {node.name: node for node in self.node_data}
        nodes = tuple(map(str, self.nodes)) or tuple(node.name for node in self.node_data)
        nodes = nodes or natural_order(ends)
        check_size(self.name, len(nodes), len(links))
        if not nodes:
            raise InputError(f"{self.name} has no nodes.")
        _refuse_repeats(self.name, "node", nodes)
        _refuse_repeats(self.name, "group", [group.name for group in self.groups])
        if unknown := natural_order((ends | set(details)) - set(nodes)):
            raise InputError(f"{self.name} uses nodes that it does not list: {listing(unknown)}.")
        notes = self.notes
        if loops := [link.source for link in links if link.source == link.target]:
            notes |= warn(f"Dropped {counted(len(loops), 'self-loop')}, at {listing(loops)}.")
        links = tuple(link for link in links if link.source != link.target)
        node_data = tuple(details.get(name) or Node(name) for name in nodes)
        named = {name for members in (links, node_data) for m in members for name in m.groups}
        unlisted = natural_order(named - {group.name for group in self.groups})
        unit = self.capacity_unit
        for name, value in {
            "links": links,
            "nodes": nodes,
            "node_data": node_data,
            "groups": (*self.groups, *map(Group, unlisted)),
            "capacity_unit": unit and units.rate_unit(unit, f"{self.name}: the capacity unit"),
            "notes": notes,
        }.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        sizes = f"{counted(len(self.nodes), 'node')}, {counted(len(self.links), 'link')}"
        return f"<Network {self.name}: {sizes}>"

    @cached_property
    def node_index(self) -> Mapping[str, int]:
        return {name: position for position, name in enumerate(self.nodes)}

    @cached_property
    def ends(self) -> Ints:
        """(links, 2): the positions of each link's source and target."""
        pairs = [(self.node_index[k.source], self.node_index[k.target]) for k in self.links]
        return read_only(np.array(pairs, dtype=np.int64).reshape(-1, 2))

    @cached_property
    def parallel_rank(self) -> tuple[int, ...]:
        """For each link, how many links between the same nodes are listed before it."""
        seen: Counter[frozenset[str]] = Counter()
        ranks = []
        for link in self.links:
            pair = frozenset((link.source, link.target))
            ranks.append(seen[pair])
            seen[pair] += 1
        return tuple(ranks)

    @cached_property
    def lengths_km(self) -> Floats:
        """Each link's length: as given, or else by great circle, or else NaN."""
        return read_only(np.array([self.length_of(link) for link in self.links], dtype=np.float64))

    def length_of(self, link: Link) -> float:
        """The length of a link between these nodes, which need not be one of `links`."""
        if link.length_km is not None:
            return link.length_km
        a, b = (self.node_data[self.node_index[end]].position for end in (link.source, link.target))
        return _great_circle_km(a, b) if self.geographic and a and b else math.nan

    def find_node(self, name: object, place: str) -> int:
        """The position of a node; 0 and "0" are the same name."""
        for spelling in (str(name), str(name).strip()):
            if spelling in self.node_index:
                return self.node_index[spelling]
        raise InputError(
            f"{place} is {str(name)!r}, which is not a node of {self.name}; its nodes are "
            f"{listing(self.nodes)}.{suggestion(str(name), self.nodes)}"
        )

    def parts(self) -> list[list[int]]:
        """The connected parts as node positions, the largest first."""
        leader = list(range(len(self.nodes)))

        def find(node: int) -> int:
            while leader[node] != node:
                leader[node] = leader[leader[node]]
                node = leader[node]
            return node

        for u, v in self.ends.tolist():
            leader[find(u)] = find(v)
        members: dict[int, list[int]] = {}
        for node in range(len(leader)):
            members.setdefault(find(node), []).append(node)
        return sorted(members.values(), key=len, reverse=True)

    def largest_component(self) -> "Network":
        """The largest connected part, with a warning that names what was left out."""
        kept = self.parts()[0]
        if len(kept) == len(self.nodes):
            return self
        names = {self.nodes[position] for position in kept}
        links = tuple(link for link in self.links if link.source in names)
        dropped = [name for name in self.nodes if name not in names]
        warning = (
            f"Kept the largest component: left out {counted(len(self.links) - len(links), 'link')} "
            f"and {counted(len(dropped), 'node')} ({listing(dropped)})."
        )
        return replace(
            self,
            links=links,
            nodes=tuple(self.nodes[position] for position in kept),
            node_data=tuple(self.node_data[position] for position in kept),
            traffic=self.traffic and self.traffic.among(self.nodes, kept),
            notes=self.notes | warn(warning),
        )


def natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Sort names with runs of digits as numbers: "2" before "10", and "r2" before "r10"."""

    def key(name: str) -> tuple[list[tuple[int, str]], str]:
        # Digits compare by length, then text, since int() refuses very long runs.
        pieces = enumerate(re.split(r"([0-9]+)", name))
        return [(len(p.lstrip("0")), p.lstrip("0")) if i % 2 else (0, p) for i, p in pieces], name

    return tuple(sorted(names, key=key))


def _refuse_repeats(place: str, noun: str, names: Iterable[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{place} lists a {noun} more than once: {listing(repeated)}.")


def _great_circle_km(a: tuple[float, float], b: tuple[float, float]) -> float:
    lon_a, lat_a, lon_b, lat_b = map(math.radians, (*a, *b))
    haversine = (
        math.sin((lat_b - lat_a) / 2) ** 2
        + math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * _EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, max(0.0, haversine))))
