"""What a reader has found so far. Every format fills a Draft, which builds the model's types."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any, NamedTuple

from netavail.formats import doubts, values
from netavail.formats.arcs import Entry, pair_arcs, settle_direction
from netavail.formats.columns import Column, Vocabulary, match_columns
from netavail.formats.failure_data import in_model_terms
from netavail.formats.members import Members, with_members
from netavail.formats.renaming import NO_RENAMING, Renaming
from netavail.formats.status import is_in_service
from netavail.formats.tunnels import ListedTunnel, checked_tunnels
from netavail.model import units
from netavail.model.classes import Demand, TrafficClass
from netavail.model.elements import Group, Link, Node
from netavail.model.errors import InputError, counted, listing, suggestion
from netavail.model.limits import check_routable, check_size
from netavail.model.network import Network, natural_order
from netavail.model.notes import Notes, assume, warn
from netavail.model.traffic import Traffic
from netavail.model.tunnels import Tunnel

Position = tuple[float, float]


class _Declared(NamedTuple):
    label: str
    place: str
    values: dict[str, Any]


@dataclass
class Draft:
    """Nodes are known by the file's ids until the end, when they get their labels as names.

    `geographic` and `duplex` are None unless the format says. `unit` is that of capacities and
    demands that have none. `demands` is None when the file has no place for them.
    """

    name: str
    inputs: Mapping[str, str] = field(default_factory=dict)
    notes: Notes = field(default_factory=Notes)
    geographic: bool | None = None
    duplex: bool | None = None
    unit: str | None = None
    capacity_unit: str | None = None
    nodes: dict[str, _Declared] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    demands: list[tuple[str, str, units.Rate, str]] | None = None
    traffic_unit: str | None = None
    traffic_notes: Notes = field(default_factory=Notes)
    matrix: Traffic | None = None
    series: list[Traffic] = field(default_factory=list)  # all the matrices, if there are several
    no_link: str | None = None  # the user's word on what an adjacency matrix has for no link
    renaming: Renaming = NO_RENAMING
    is_native: bool = False  # it says that `convert` wrote it, so nothing is left to guess
    classes: list[TrafficClass] = field(default_factory=list)
    # A demand's class and promises, by its position in `demands`, as keywords of `Demand`.
    details: dict[int, dict[str, Any]] = field(default_factory=dict)
    times: dict[int, str] = field(default_factory=dict)  # and when it holds, in a series
    sites: dict[str, str] = field(default_factory=dict)  # of nodes, as the links' rows give them
    members: list[Members] = field(default_factory=list)  # of groups that list their own
    tunnels: list[Tunnel] = field(default_factory=list)
    tunnel_places: dict[int, str] = field(default_factory=dict)  # by position in `tunnels`

    def assume(self, **assumptions: str) -> None:
        self.notes |= assume(**assumptions)

    def match_columns(
        self, headers: Iterable[str], known: Vocabulary, noun: str = "column"
    ) -> dict[str, Column]:
        """The headers that mean something, with the user's `columns`. The rest are noted."""
        columns, notes = match_columns(headers, known, self.name, noun, self.renaming)
        self.notes |= notes
        return columns

    def in_model_terms(self, given: dict[str, Any] | None, place: str) -> dict[str, Any]:
        """A row's values, with failure data in any spelling turned into the model's."""
        found, notes = in_model_terms(given or {}, place)
        if notes:
            self.notes |= notes
        return found

    def warn(self, text: str) -> None:
        self.notes |= warn(f"{self.name}: {text}")

    def assume_weights(self, amounts: Collection[float], remedy: str) -> None:
        """Take values with no name for weights, aloud; but not if they could be chances."""
        if min(amounts) < 1 and max(amounts) <= 1:
            raise InputError(
                f"{self.name}: values such as {min(amounts):g} may be reliabilities or weights; "
                f"{remedy}."
            )
        self.warn(f"the values are read as routing weights. To say what they are, {remedy}.")

    def add_node(
        self, id: object, place: str, given: dict[str, Any] | None = None, label: object = None
    ) -> None:
        key = values.name(id, f"{place}: a node's id")
        if key in self.nodes:
            raise InputError(
                f"{place}: node {key!r} is listed again (first: {self.nodes[key].place}); "
                "each node needs an id of its own."
            )
        text = "" if label is None else " ".join(str(label).split())
        given = self.in_model_terms(given, place)
        self.nodes[key] = _Declared(values.name(text or key, f"{place}: label"), place, given)
        check_size(self.name, nodes=len(self.nodes))

    def add_link(
        self,
        source: object,
        target: object,
        place: str,
        given: dict[str, Any] | None = None,
        is_arc: bool | None = None,
        circuit: str = "",
    ) -> None:
        given = self.in_model_terms(given, place)
        if str(given.get("bundle")).lower() in ("no", "false"):  # a column that asks "LAG?"
            del given["bundle"]
        self.entries.append(Entry(*_ends(source, target, place), place, given, is_arc, circuit))
        check_size(self.name, links=len(self.entries) // (2 if is_arc else 1))

    def add_demand(
        self, source: object, target: object, amount: object, place: str, unit: str = ""
    ) -> None:
        if self.demands is None:
            self.demands = []
        rate = values.parse("traffic", amount, f"{place}: traffic", unit)
        self.demands.append((*_ends(source, target, place), rate, place))

    def add_demand_record(self, record: dict[str, Any], place: str) -> None:
        """Add a demand from checked values: source, target, traffic, and any class or promise."""
        if self.demands is None:
            self.demands = []
        rest = dict(self.in_model_terms(record, place))
        row = (rest.pop("source"), rest.pop("target"), rest.pop("traffic"), place)
        if "time" in rest:
            self.times[len(self.demands)] = rest.pop("time")
        if "class" in rest:
            rest["class_"] = rest.pop("class")
        if rest:
            self.details[len(self.demands)] = rest
        self.demands.append(row)

    def place_at_site(self, node: str, site: str, place: str) -> None:
        if self.sites.setdefault(node, site) != site:
            raise InputError(
                f"{place}: {node} is at {site!r} here, and at {self.sites[node]!r} in an earlier "
                "row. A node is at one site."
            )

    def add_group(self, record: dict[str, Any], place: str) -> None:
        self.groups.append(Group(**self.in_model_terms(record, place)))

    def add_class(self, record: dict[str, Any], place: str) -> None:
        self.classes.append(TrafficClass(**self.in_model_terms(record, place)))

    def add_tunnel(self, listed: ListedTunnel) -> None:
        self.tunnel_places[len(self.tunnels)] = listed.place
        self.tunnels.append(listed.tunnel)

    def tunnels_on(self, network: Network) -> tuple[Tunnel, ...]:
        places = (self.tunnel_places.get(i, f"{self.name}: tunnels[{i}]") for i in count())
        return checked_tunnels(map(ListedTunnel, self.tunnels, places), network)

    def names_in_use(self) -> set[str]:
        """The nodes and groups that the links name."""
        return {name for e in self.entries for name in (*e[:2], *e.values.get("groups", ()))}

    def declare_link_ends(self) -> list[str]:
        """Add the nodes that only links name, after the others, and return them."""
        added = []
        for entry in self.entries:
            for end in (entry.source, entry.target):
                if end not in self.nodes:
                    self.add_node(end, entry.place)
                    added.append(end)
        return added

    def match_demands_by_position(self) -> None:
        """Make the demands a matrix with no labels. With no nodes listed, ends count from 0."""
        if not self.nodes:
            ends = [(end, place) for s, t, _, place in self.demands or () for end in (s, t)]
            last = max(units.whole(end, f"{at}: a node's position") for end, at in ends)
            check_routable(self.name, last + 1)
            for position in range(last + 1):
                self.add_node(position, self.name)
        listed = self._listed_traffic({key: key for key in self.nodes})
        self.matrix = replace(listed, matrix=listed.on(list(self.nodes)), nodes=None, partial=False)

    def network(self, directed: bool | None = None) -> Network:
        if not self.entries and (self.demands or self.matrix) and self.duplex is None:
            raise InputError(f"{self.name} holds traffic but no links; give it as `traffic`.")
        if not self.entries and not self.nodes:
            raise InputError(f"{self.name} has no links.")
        if len(self.series) > 1:
            self.warn(f"of its {len(self.series):,} traffic matrices, only the first is used.")
        self._settle_sites()
        self._settle_latencies()
        listed = self.entries
        gone = self._leave_out_by_status()
        names, notes = self._names()
        entries = [
            e._replace(
                source=self._find(e.source, e.place, names),
                target=self._find(e.target, e.place, names),
            )
            for e in self.entries
        ]
        capacity_unit = _unify_capacities(entries) or self.capacity_unit
        entries, direction_notes = settle_direction(entries, directed, self.name)
        entries, is_paired, pairing_notes = pair_arcs(entries, self.name)
        node_data, geographic, map_notes = self._node_data(names)
        notes |= self._doubtful_names()
        if not self.is_native:
            notes |= doubts.repeated_circuits(entries, self.name)
        has_capacity = any("capacity" in entry.values for entry in entries)
        network = Network(
            tuple(Link(entry.source, entry.target, **entry.values) for entry in entries),
            node_data=node_data,
            groups=tuple(self.groups),
            classes=tuple(self.classes),
            traffic=self._own_traffic(names, gone),
            name=self.name,
            duplex=is_paired if self.duplex is None else self.duplex,
            geographic=geographic,
            capacity_unit=capacity_unit or (self.unit if has_capacity else None),
            notes=self.notes | notes | direction_notes | pairing_notes | map_notes,
            inputs=self.inputs,
        )
        if self.members:
            known = {*gone, *(name for entry in listed for name in _names_of(entry))}
            network = with_members(network, self.members, known)
        return replace(network, tunnels=self.tunnels_on(network)) if self.tunnels else network

    def traffic(self) -> Traffic:
        """The file's traffic as one matrix."""
        if self.matrix is None and not self.demands:
            raise InputError(
                f"{self.name} holds no demands. Give a matrix, or rows of source,target,traffic."
            )
        found = self._with_origin(self.matrix or self._listed_traffic(self._names()[0]))
        if len(self.series) < 2:
            return found
        doubt = warn(
            f"{self.name} holds {len(self.series):,} matrices, one on each line; only the first "
            "is used. `traffic_row` picks another, and `traffic_series` takes them all."
        )
        return replace(found, notes=found.notes | doubt)

    def traffic_series(self) -> list[Traffic]:
        """A matrix for each line, or for each time in the order in which they first come."""
        if not self.times:
            return [self._with_origin(each) for each in self.series] or [self.traffic()]
        demands = self.demands or []
        by_time: dict[str, list[int]] = {}
        for position, (*_, place) in enumerate(demands):
            if position not in self.times:
                raise InputError(f"{place} has no time; in a series, each demand needs one.")
            by_time.setdefault(self.times[position], []).append(position)
        return [
            replace(
                self,
                demands=[demands[i] for i in own],
                details={at: self.details[i] for at, i in enumerate(own) if i in self.details},
                times={},
            ).traffic()
            for own in by_time.values()
        ]

    def _with_origin(self, found: Traffic) -> Traffic:
        notes = self.notes | found.notes
        return replace(found, notes=notes, inputs=self.inputs, classes=tuple(self.classes))

    def _settle_sites(self) -> None:
        """A table of nodes overrules the sites in the links' rows."""
        if self.sites and not self.nodes:
            for name in natural_order({end for entry in self.entries for end in entry[:2]}):
                self.add_node(name, self.name)
        for name, site in self.sites.items():
            self.nodes[name].values.setdefault("site", site)

    def _settle_latencies(self) -> None:
        """Bare latencies are seconds, unless one would then be slower than any satellite."""
        bare = [e.values for e in self.entries if isinstance(e.values.get("latency"), values.Bare)]
        longest = max((given["latency"] for given in bare), default=0)
        if longest >= 1 and not self.is_native:
            self.warn(
                f"the latencies have no unit and reach {longest:g}, so they are read as "
                "milliseconds. To name the unit, give such as `columns='latency_us=latency'`."
            )
            for given in bare:
                given["latency"] = units.seconds(f"{given['latency']!r}ms", self.name)
        elif bare and not self.is_native:
            self.assume(latency_unit="latencies with no unit are in seconds")

    def _leave_out_by_status(self) -> list[str]:
        """Drop what is not in service, and return the nodes that go, or are left with no link."""
        parts = [(f"{e.source}-{e.target}", e.values) for e in self.entries]
        parts += [(key, node.values) for key, node in self.nodes.items()]
        stated = [(name, given["status"]) for name, given in parts if "status" in given]
        states = {word: is_in_service(word) for word in dict.fromkeys(word for _, word in stated)}
        if unclear := [repr(word) for word, state in states.items() if state is None]:
            self.warn(f"the status {listing(unclear)} is not known, and counts as in service.")

        def is_out(given: dict[str, Any]) -> bool:
            return states.get(given.pop("status", "")) is False

        out = {key for key, node in self.nodes.items() if is_out(node.values)}
        before = {end for entry in self.entries for end in entry[:2]}
        self.entries = [e for e in self.entries if not is_out(e.values) and out.isdisjoint(e[:2])]
        left = [f"{name} ({word})" for name, word in stated if states[word] is False]
        if not left:
            return []
        stranded = sorted(before.difference(out, *(entry[:2] for entry in self.entries)))
        more = f"; and with them the nodes {listing(stranded)}" if stranded else ""
        text = f"left out by their status: {listing(left)}{more}. `columns='status='` keeps them."
        if not self.entries:
            raise InputError(f"{self.name} has no links but those {text}")
        self.warn(text)
        gone = [*sorted(out), *stranded]
        for key in gone:
            self.nodes.pop(key, None)
        return gone

    def _own_traffic(self, names: Mapping[str, str], gone: list[str]) -> Traffic | None:
        found = self.matrix if self.demands is None else self._listed_traffic(names, gone)
        if not (found and found.nodes and gone):
            return found
        absent = set(gone)
        return found.among(found.nodes, [i for i, n in enumerate(found.nodes) if n not in absent])

    def _names(self) -> tuple[dict[str, str], Notes]:
        """Each node's label; or, where labels repeat, such as `None (12)` with its id."""
        uses = Counter(node.label for node in self.nodes.values())
        names, taken = {}, set(uses)
        for key, node in self.nodes.items():
            name = node.label
            while uses[node.label] > 1 and name in taken:
                name = f"{name} ({key})"
            names[key] = name
            taken.add(name)
        renamed = [name for key, name in names.items() if name != self.nodes[key].label]
        if not renamed:
            return names, Notes()
        return names, warn(
            f"{self.name}: {len(renamed):,} nodes share a label with another, and are kept apart "
            f"by their ids: {listing(renamed, 4)}."
        )

    def _doubtful_names(self) -> Notes:
        notes = Notes()
        if not self.nodes:
            ends = [end for entry in self.entries for end in (entry.source, entry.target)]
            remedy = "If it lists several nodes, give each link a row of its own."
            notes |= doubts.lists_as_names(ends, r"\s*[;,|]\s*", remedy, self.name)
            notes |= doubts.lookalikes(ends, "nodes", self.name)
        described = [entry.values for entry in self.entries] + [
            n.values for n in self.nodes.values()
        ]
        named = [name for given in described for name in given.get("groups", ())]
        named += [members.group for members in self.members]
        notes |= doubts.lookalikes(
            [*named, *(group.name for group in self.groups)], "groups", self.name
        )
        if not self.is_native:
            remedy = "If it lists several groups, split them by ;"
            notes |= doubts.lists_as_names(named, r"\s*[/+&]\s*|\s+", remedy, self.name)
            declared = {group.name for group in self.groups}
            notes |= doubts.placeholder_groups(sorted(set(named) - declared), self.name)
        bundles = (
            "/".join((*sorted(entry[:2]), entry.values.get("bundle", ""))) for entry in self.entries
        )
        notes |= doubts.lookalikes(
            (g["site"] for g in described if "site" in g), "sites", self.name
        )
        if idle := {group.name for group in self.groups}.difference(named, bundles):
            notes |= warn(f"{self.name}: no link or node is in the group {listing(sorted(idle))}.")
        return notes

    def _find(self, key: str, place: str, names: Mapping[str, str]) -> str:
        if names and key not in names:
            raise InputError(
                f"{place}: {key!r} is not among the nodes that the file lists "
                f"({listing(names)}).{suggestion(key[:80], names)}"
            )
        return names.get(key, key)

    def _listed_traffic(self, names: Mapping[str, str], gone: Iterable[str] = ()) -> Traffic:
        demands = self.demands or []
        amounts, unit = values.in_one_unit([(rate, place) for _, _, rate, place in demands])
        if not names:
            names = {end: end for entry in self.entries for end in (entry.source, entry.target)}
        if names:
            sites = (node.values["site"] for node in self.nodes.values() if "site" in node.values)
            names = {**{name: name for name in (*sites, *gone)}, **names}
        pairs = [(self._find(s, at, names), self._find(t, at, names)) for s, t, _, at in demands]
        classes = (own["class_"] for own in self.details.values() if "class_" in own)
        notes = self.traffic_notes | doubts.lookalikes(classes, "classes", self.name)
        if len(times := set(self.times.values())) > 1:
            notes |= warn(
                f"{self.name}: the demands of all its {len(times):,} times add up. `traffic_row` "
                "picks one time, and `traffic_series` takes them in turn."
            )
        details = [self.details.get(position, {}) for position in range(len(pairs))]
        uses = Counter((*pair, *own.items()) for pair, own in zip(pairs, details, strict=True))
        if repeated := [f"{s} → {t}" for (s, t, *_), used in uses.items() if used > 1]:
            notes |= warn(
                f"{self.name}: demands listed more than once add up: {listing(repeated)}."
            )
        return Traffic.from_demands(
            (
                Demand(*pair, amount, **own) if own else (*pair, amount)
                for pair, amount, own in zip(pairs, amounts, details, strict=True)
            ),
            unit=unit or self.traffic_unit or self.unit,
            name=self.name,
            notes=notes,
            inputs=self.inputs,
        )

    def _node_data(self, names: Mapping[str, str]) -> tuple[tuple[Node, ...], bool, Notes]:
        degrees = self.positions("longitude", "latitude")
        positions = degrees or self.positions("x", "y")
        geographic, notes = self.geographic, Notes()
        if geographic is None:
            geographic = bool(degrees) and all(map(is_on_earth, degrees.values()))
            if degrees and not geographic:
                notes = warn(
                    f"{self.name}: some longitudes or latitudes are out of range, so the "
                    "coordinates are taken as a drawing's, and give no lengths."
                )
        unplaced = [name for key, name in names.items() if key not in positions]
        if geographic and positions and unplaced:
            notes |= warn(
                f"{self.name}: no coordinates for {counted(len(unplaced), 'node')}, and so no "
                f"distances to them: {listing(unplaced, 4)}."
            )
        nodes = tuple(
            Node(
                names[key],
                position=positions.get(key),
                **{k: v for k, v in node.values.items() if k not in _COORDINATES},
            )
            for key, node in self.nodes.items()
        )
        return nodes, geographic, notes

    def positions(self, across: str, up: str) -> dict[str, Position]:
        return {
            key: (node.values[across], node.values[up])
            for key, node in self.nodes.items()
            if across in node.values and up in node.values
        }

    def infer_geographic(self) -> None:
        """For formats whose x and y may be degrees or a drawing's, and that do not say which."""
        positions = self.positions("x", "y").values()
        self.geographic = look_like_degrees(positions)
        if positions:
            self.notes |= assume(
                coordinates="longitude and latitude, as their values suggest"
                if self.geographic
                else "those of a drawing, as their values suggest, so they give no lengths"
            )


_COORDINATES = ("longitude", "latitude", "x", "y")


def is_on_earth(position: Position) -> bool:
    return -180 <= position[0] <= 360 and abs(position[1]) <= 90


def look_like_degrees(positions: Iterable[Position]) -> bool:
    """All in range, and not all whole numbers, as those of a small drawing are."""
    points = list(positions)
    return all(map(is_on_earth, points)) and any(x % 1 or y % 1 for x, y in points)


def _ends(source: object, target: object, place: str) -> tuple[str, str]:
    return values.name(source, f"{place}: source"), values.name(target, f"{place}: target")


def _names_of(link: Entry) -> tuple[str, ...]:
    name = link.values.get("name", "")
    return f"{link.source}-{link.target}", f"{link.target}-{link.source}", name


def _unify_capacities(entries: list[Entry]) -> str | None:
    """Turn each capacity from a Rate into a number in the unit that is returned."""
    slots = [(e, field) for e in entries for field in values.RATES if field in e.values]
    amounts, unit = values.in_one_unit([(e.values[field], e.place) for e, field in slots])
    for (entry, slot), amount in zip(slots, amounts, strict=True):
        entry.values[slot] = amount
    return unit
