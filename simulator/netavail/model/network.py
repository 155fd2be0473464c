"""An undirected multigraph whose links, nodes and shared-risk groups can fail."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, Ints, read_only
from netavail.model.bundles import find_bundles
from netavail.model.classes import TrafficClass, read_classes
from netavail.model.elements import Group, Link, Node, given_attributes
from netavail.model.errors import InputError, counted, listing, suggestion
from netavail.model.limits import check_size
from netavail.model.notes import Notes, warn
from netavail.model.traffic import Traffic
from netavail.model.tunnels import Tunnel, read_tunnels, tunnel_record

if TYPE_CHECKING:
    import networkx as nx

SECONDS_A_KM = 5e-6  # light in fibre
_EARTH_RADIUS_KM = 6371.0088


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
    classes : sequence of TrafficClass, optional
        The classes that its demands, or a scenario's, may name.
    bundles : sequence of Group, optional
        How bundles fail as a whole, each under its name, such as "ams/lon/ae1". One of `groups`
        that has a bundle's name moves here.
    tunnels : sequence of Tunnel, optional
        They carry traffic only under `routing="tunnels"`.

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
    classes: tuple[TrafficClass, ...] = ()
    bundles: tuple[Group, ...] = ()
    tunnels: tuple[Tunnel, ...] = ()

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
            places = listing(dict.fromkeys(loops))
            notes |= warn(f"Dropped {counted(len(loops), 'self-loop')}, at {places}.")
        links = tuple(link for link in links if link.source != link.target)
        node_data = tuple(details.get(name) or Node(name) for name in nodes)
        named = {name for members in (links, node_data) for m in members for name in m.groups}
        unlisted = natural_order(named - {group.name for group in self.groups})
        unit, bundled = self.capacity_unit, find_bundles(links)
        shared = {each.name: each for each in (*self.bundles, *self.groups) if each.name in bundled}
        groups = tuple(group for group in self.groups if group.name not in bundled)
        for name, value in {
            "links": links,
            "nodes": nodes,
            "node_data": node_data,
            "groups": (*groups, *map(Group, unlisted)),
            "bundles": tuple(each for each in shared.values() if each != Group(each.name)),
            "tunnels": read_tunnels(tuple(self.tunnels), f"The tunnels of {self.name}"),
            "classes": read_classes(self.classes, self.name),
            "capacity_unit": unit and units.rate_unit(unit, f"{self.name}: the capacity unit"),
            "notes": notes,
        }.items():
            object.__setattr__(self, name, value)
        for site, members in self.sites.items():
            if site in self.node_index and self.node_index[site] not in members:
                raise InputError(
                    f"{self.name} has a site {site!r}, and a node of that name which is not at it, "
                    "so a demand there could mean either. Rename one of them."
                )

    def to_networkx(self) -> "nx.MultiGraph[str]":
        """The network as a NetworkX multigraph, with the attributes that are given.

        `read_network` makes the same network of it, but for classes and how bundles fail. An
        edge's key is the link's position. Where NetworkX lists its ends the other way round, its
        `source` says so. The graph's own attributes hold the units, risk groups, demands and
        tunnels.

        Returns
        -------
        networkx.MultiGraph

        Examples
        --------
        >>> graph = netavail.Network([netavail.Link("A", "B", capacity=10)]).to_networkx()
        >>> list(graph.edges(data=True))
        [('A', 'B', {'capacity': 10.0})]
        """
        import networkx as nx

        graph: nx.MultiGraph[str] = nx.MultiGraph(name=self.name)
        graph.graph.update(duplex=self.duplex, geographic=self.geographic)
        if self.capacity_unit:
            graph.graph["capacity_unit"] = self.capacity_unit
        if self.groups:
            graph.graph["risk_groups"] = [
                {"name": group.name, **given_attributes(group)} for group in self.groups
            ]
        if self.traffic and not self.traffic.names_any(self.sites):
            rows = zip(self.nodes, self.traffic.on(self.nodes).tolist(), strict=True)
            graph.graph["demands"] = {
                source: {end: amount for end, amount in zip(self.nodes, row, strict=True) if amount}
                for source, row in rows
            }
            if self.traffic.unit:
                graph.graph["traffic_unit"] = self.traffic.unit
        if self.tunnels:
            graph.graph["tunnels"] = [tunnel_record(t, self.node_index) for t in self.tunnels]
        for node in self.node_data:
            place = {"pos": node.position} if node.position else {}
            graph.add_node(node.name, **given_attributes(node), **place)
        for position, link in enumerate(self.links):
            values = given_attributes(link)
            if self.node_index[link.source] > self.node_index[link.target]:
                values["source"] = link.source
            graph.add_edge(link.source, link.target, key=position, **values)
        return graph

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
    def links_between(self) -> Mapping[frozenset[str], Sequence[int]]:
        """For each pair of nodes that a link joins, the positions of its links."""
        found: dict[frozenset[str], list[int]] = {}
        for position, link in enumerate(self.links):
            found.setdefault(frozenset((link.source, link.target)), []).append(position)
        return found

    @cached_property
    def bundle_members(self) -> Mapping[str, tuple[int, ...]]:
        """For each bundle of two links or more, by name, the positions of its members."""
        return find_bundles(self.links)

    @cached_property
    def next_hops(self) -> Ints:
        """For each link, the number of its next hop, which a bundle's members share."""
        first = np.arange(len(self.links))
        for members in self.bundle_members.values():
            first[list(members)] = members[0]
        return read_only(np.unique(first, return_inverse=True)[1])

    @cached_property
    def sites(self) -> Mapping[str, tuple[int, ...]]:
        """For each site, its nodes. One that is just the node of its own name is left out."""
        found: dict[str, tuple[int, ...]] = {}
        for position, node in enumerate(self.node_data):
            if node.site is not None:
                found[node.site] = (*found.get(node.site, ()), position)
        return {
            site: nodes for site, nodes in found.items() if nodes != (self.node_index.get(site),)
        }

    @cached_property
    def latencies(self) -> Floats:
        """Each link's latency in seconds: as given, or else from its length, or else NaN."""
        given = np.array([math.nan if k.latency is None else k.latency for k in self.links])
        return read_only(np.where(np.isnan(given), self.lengths_km * SECONDS_A_KM, given))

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

    def traffic_within(self, traffic: Traffic, kept: Sequence[int]) -> Traffic:
        """The demands between the kept nodes and their sites, with a warning for the others."""
        if not traffic.nodes or not traffic.names_any(self.sites):
            return traffic.among(self.nodes, kept)
        left = {name for node in kept for name in (self.nodes[node], self.node_data[node].site)}
        gone = {*self.nodes, *self.sites} - left
        labels = traffic.nodes
        return traffic.among(labels, [i for i, label in enumerate(labels) if label not in gone])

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
            tunnels=tuple(each for each in self.tunnels if {each.source, each.target} <= names),
            nodes=tuple(self.nodes[position] for position in kept),
            node_data=tuple(self.node_data[position] for position in kept),
            traffic=self.traffic and self.traffic_within(self.traffic, kept),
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
