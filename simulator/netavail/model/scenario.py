"""A network with everything that is asked of it: what each measure takes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any, Literal, TypedDict, Unpack, get_args

import numpy as np

from netavail.model import units
from netavail.model.capacities import Capacities, conversion, resolve_capacities
from netavail.model.chances import Chances, resolve_chances
from netavail.model.classes import read_classes
from netavail.model.components import KINDS, Components, Kind, Setting, option_name, with_groups
from netavail.model.demand import (
    OfferedTraffic,
    TrafficOptions,
    check_series,
    check_traffic,
    resolve_demand,
)
from netavail.model.elements import Group, Link, Node
from netavail.model.errors import InputError, one_of
from netavail.model.fingerprint import NoFingerprint, fingerprint
from netavail.model.maintenance import read_windows
from netavail.model.matrix_order import MatrixOrder, read_matrix_order, with_order
from netavail.model.network import Network
from netavail.model.repairs import (
    LawSetting,
    RepairOptions,
    Repairs,
    check_repair,
    resolve_repairs,
    tabulated,
)
from netavail.model.traffic import Traffic
from netavail.model.tunnels import Tunnel, read_tunnels

RoutingName = Literal["single", "ecmp", "tunnels", "optimal"]
Routing = RoutingName | Callable[..., Any]
Connect = Literal["all", "demands"]
Preset = Literal["classic", "backbone"]


_PRESET_DEFAULTS = {
    "routing": {"classic": "single", "backbone": "ecmp"},
    "connect": {"classic": "all", "backbone": "demands"},
}


class NotGiven(str):
    """The value of an option that was left out. It reads, prints and compares as the plain word."""

    __slots__ = ()


def _option(read: Callable[[Any, str], object], default: object = None) -> Any:
    """A field whose value, when it is given, is replaced by `read(value, its name)`."""
    return field(default=default, metadata={"read": read})


def _choice(choices: object, default: str) -> Any:
    """A field that holds one of a Literal's words, and knows whether it was given."""

    def read(value: object, place: str) -> object:
        chosen = one_of(value, get_args(choices), place)
        return value if isinstance(value, NotGiven) else chosen

    return _option(read, NotGiven(default))


def _read_routing(value: object, place: str) -> object:
    if callable(value) or isinstance(value, NotGiven):
        return value
    return one_of(value, get_args(RoutingName), place)


def _switch(value: object, place: str) -> object:
    if value not in (True, False, None):
        raise InputError(f"{place} is {value!r}; it must be true or false.")
    return value


def _delay_as_written(value: object, place: str) -> object:
    units.delay(value, place)
    return value  # whether it has a unit matters later


class ScenarioChanges(TypedDict, total=False):
    """The keywords of `Scenario.replace`, for editors. A test holds them equal to its fields."""

    network: Network
    traffic: Any
    traffic_unit: str | None
    traffic_scale: float | str
    mirror: bool
    utilisation: float | str | None
    capacity: Setting | None
    capacity_unit: str | None
    default_capacity: float | str | None
    t_max: float | str | None
    packet_size: float | str | None
    routing: Routing
    duplex: bool | None
    connect: Connect
    propagation: bool
    largest_component: bool
    groups: Mapping[str, Iterable[Any]] | None
    reliability: Setting | None
    reliability_powers: Setting | None
    node_reliability: Setting | None
    group_reliability: Setting | None
    mttf: Setting | None
    mttr: Setting | None
    node_mttf: Setting | None
    node_mttr: Setting | None
    group_mttf: Setting | None
    group_mttr: Setting | None
    cut_rate: float | str | None
    failure_law: LawSetting | None
    repair_law: LawSetting | None
    crews: int | None
    maintenance: Any
    traffic_series: Any
    traffic_interval: float | str | None
    preset: Preset | None
    by_site: bool
    classes: Any
    max_latency: float | str | Mapping[str, float | str] | None
    reroute_time: float | str | None
    failed: tuple[Any, ...]
    tunnels: Any
    matrix_order: MatrixOrder | None
    steady_state: bool


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """A network, its traffic, how it routes and how it fails: what every measure takes.

    A scenario is frozen, and a bad value is refused when it is built. An option overrules the
    network's own values. An option marked *each* takes one value for all, a sequence in order, or
    a mapping by name, such as `{"A-B": 0.9}`, in which "*" stands for all the others. Values may
    carry units: "99%", "10Gbps", "20ms", "30d". A bare time is in hours.

    Parameters
    ----------
    network : Network
        What `read_network` returns.
    traffic : number, str, matrix, DataFrame, mapping or Traffic, optional
        One amount for every ordered pair; "uniform" or "gravity"; a square matrix in node order;
        `{(source, target): amount}`; or what `read_traffic` returns. By default the network's own
        demands, or else 1 between every ordered pair.
    traffic_unit : str, optional
        The unit of traffic that states none, such as "Mbps" or "pps".
    traffic_scale : float, default 1
        Multiplies all traffic.
    mirror : bool, default False
        Answer each demand that is listed one way with its reverse.
    utilisation : float or str, optional
        Scale the traffic until the intact network's busiest channel is this full, such as "50%".
        `traffic_scale` applies on top of that.
    capacity : each link, optional
        In the traffic's unit, or with its own. By default the file's, or else `default_capacity`,
        or else 3 times the largest load on the intact network.
    capacity_unit : str, optional
        The unit of capacities that state none.
    default_capacity : float or str, optional
        The capacity of the links that have none.
    t_max : float or str, optional
        The limit on mean delay, in seconds or such as "20ms"; "inf" for none. By default twice the
        intact network's delay.
    packet_size : float or str, optional
        In bits, or such as "1500B". Bare capacities are then in bit/s, and bare traffic is in
        packets a second.
    routing : {"single", "ecmp", "tunnels", "optimal"} or function, default "single"
        Follow one shortest path; split equally over all next hops that lie on one; follow
        `tunnels`; or split freely to make the peak utilisation least. A function gets the surviving
        links as a NetworkX multigraph and a list of `Demand`, and returns for each demand a list of
        nodes, a list of (nodes, share), or None.
    tunnels : {"mesh", "protected"} or sequence of Tunnel, optional
        For `routing="tunnels"`: one for each pair that has traffic, which finds its own path or has
        two disjoint ones; or those listed. By default the network's, or else "mesh".
    duplex : bool, optional
        Whether each direction of a link has its own queue and capacity. By default, as the network
        says.
    connect : {"all", "demands"}, default "all"
        Whether all nodes must be joined, or only the pairs that have a demand.
    propagation : bool, default False
        Add 5 µs for each kilometre to the delay.
    largest_component : bool, default False
        Keep only the network's largest connected part.
    groups : mapping, optional
        More shared-risk groups, each with the names of its links and nodes, as in
        `{"duct": ["A-B", "B-C"]}`. They become part of `network`.
    reliability : each link, optional
        The chance of surviving one step, or of being up in one draw. By default the file's, or
        else 0.95.
    reliability_powers : each link, optional
        Raise each link's reliability to a power, for links that share one base chance.
    node_reliability, group_reliability : each node or group, optional
        As `reliability`. By default the file's, or else they never fail.
    mttf : each link, optional
        The mean time up, for measures with repair; "inf" for never failing. By default the file's,
        or else it follows from the link's length and `cut_rate`.
    mttr : each link, optional
        The mean time under repair. By default the file's, or else 12 hours.
    node_mttf, group_mttf : each node or group, optional
        As `mttf`. By default the file's, or else they never fail.
    node_mttr, group_mttr : each node or group, optional
        As `mttr`.
    cut_rate : float, optional
        Cuts per 1,000 km a year, for links that have a length and no mttf. By default 2.13.
    failure_law, repair_law : str, SciPy distribution or mapping, optional
        The law of the times up, and under repair: "exponential" (the default), "fixed",
        "weibull:SHAPE", "gamma:SHAPE", "lognormal:SIGMA" or such as `scipy.stats.lomax(3)`. It is
        scaled to each component's mean. One for all components, or a mapping by name.
    crews : int, optional
        How many repairs can be under way at once. By default no repair waits.
    maintenance : str or sequence, optional
        Planned outages, each such as "A-B at 2d for 4h every 30d".
    traffic_series : sequence, optional
        Matrices that follow one another in a cycle, for `availability`. Each is what `traffic` may
        be.
    traffic_interval : float or str, optional
        How long each matrix of the series holds. By default 1 hour.
    preset : {"classic", "backbone"}, optional
        "backbone" changes four defaults to those of an IP network: ECMP, duplex links,
        `connect="demands"` and no T_max. It is the default when a demand ends at a site.
    by_site : bool, default False
        Add the traffic up by site, and leave out what stays within one.
    classes : sequence of TrafficClass, or mapping, optional
        The classes that demands name, as in `{"gold": {"priority": 1, "sla": "99.99%"}}`. By
        default the traffic's, or else the network's.
    max_latency : float, str or mapping, optional
        The latency past which a demand is late, such as "16ms": for all demands, or by class.
    reroute_time : float or str, optional
        How long a failure interrupts the demands that it moves, such as "2s", for `availability`.
    failed : sequence of str, optional
        Components that are down throughout: what a measure's `fail` sets. Capacity and T_max are
        still fixed with everything up.
    matrix_order : {"file", "names"} or sequence of str, optional
        The nodes that the rows of a traffic matrix with no labels stand for: in the network's
        order, which is the default; in the natural order of their names; or as listed here.
    steady_state : bool, default False
        Give what has no reliability its long-run share of time up, mttf / (mttf + mttr).

    Raises
    ------
    InputError
        If a value is not valid, or names something that the network lacks.

    Examples
    --------
    >>> ring = netavail.read_network("cycle:4")
    >>> scenario = netavail.Scenario(ring, reliability={"*": "99%", "0-1": 0.9}, routing="ecmp")
    >>> print(netavail.reliability(scenario).reliability)
    0.9967617
    """

    network: Network
    _: KW_ONLY
    traffic: Any = None
    traffic_unit: str | None = _option(units.rate_unit)
    traffic_scale: float | str = _option(units.positive, 1.0)
    mirror: bool = _option(_switch, False)
    utilisation: float | str | None = _option(units.share)
    capacity: Setting | None = None
    capacity_unit: str | None = _option(units.rate_unit)
    default_capacity: float | str | None = None
    t_max: float | str | None = _option(_delay_as_written)
    packet_size: float | str | None = _option(units.bits)
    routing: Routing = _option(_read_routing, NotGiven("single"))
    duplex: bool | None = _option(_switch)
    connect: Connect = _choice(Connect, "all")
    propagation: bool = _option(_switch, False)
    largest_component: bool = _option(_switch, False)
    groups: Mapping[str, Iterable[Any]] | None = None
    reliability: Setting | None = None
    reliability_powers: Setting | None = None
    node_reliability: Setting | None = None
    group_reliability: Setting | None = None
    mttf: Setting | None = None
    mttr: Setting | None = None
    node_mttf: Setting | None = None
    node_mttr: Setting | None = None
    group_mttf: Setting | None = None
    group_mttr: Setting | None = None
    cut_rate: float | str | None = _option(units.positive)
    failure_law: LawSetting | None = _option(tabulated)
    repair_law: LawSetting | None = _option(tabulated)
    crews: int | None = _option(partial(units.whole, least=1))
    maintenance: Any = ()
    traffic_series: Any = ()
    traffic_interval: float | str | None = _option(units.hours)
    preset: Preset | None = _option(lambda value, place: one_of(value, get_args(Preset), place))
    by_site: bool = _option(_switch, False)
    classes: Any = _option(read_classes)
    max_latency: float | str | Mapping[str, float | str] | None = None
    reroute_time: float | str | None = _option(units.seconds)
    failed: tuple[Any, ...] = ()
    tunnels: Any = None
    matrix_order: MatrixOrder | None = _option(read_matrix_order)
    steady_state: bool = _option(_switch, False)

    def __post_init__(self) -> None:
        if not isinstance(self.network, Network):
            raise InputError(
                f"A Scenario takes a Network, not {type(self.network).__name__}: "
                "pass it through netavail.read_network() first."
            )
        self._set("traffic", check_traffic(self.traffic, self.network.nodes))
        self._set("traffic_series", check_series(self.traffic_series, self.network.nodes))
        if self.tunnels is not None:
            self._set("tunnels", read_tunnels(self.tunnels, "`tunnels`"))
        self._set("maintenance", read_windows(self.maintenance))
        for option in fields(self):  # copied, so that a later edit by the caller changes nothing
            value = getattr(self, option.name)
            if isinstance(value, np.ndarray | np.generic):
                self._set(option.name, value := value.tolist())
            if isinstance(value, Iterable) and not isinstance(value, str):
                self._set(option.name, dict(value) if hasattr(value, "keys") else tuple(value))
        for option in fields(self):
            value = getattr(self, option.name)
            if "read" in option.metadata and value is not option.default:
                self._set(option.name, option.metadata["read"](value, option.name))
        if self.groups is not None:
            if not isinstance(self.groups, Mapping):
                raise InputError(
                    'groups must map names to members, as in {"duct": ["A-B", "B-C"]}.'
                )
            self._set("network", with_groups(self.network, self.groups))
            self._set("groups", None)  # they are in the network now
        if self.largest_component:
            self._keep_largest_component()
        if self.by_site and not self.network.sites:
            raise InputError(
                f"`by_site` is given, but no node of {self.network.name} has a site. Give the "
                "nodes a column named site."
            )
        for name, words in _PRESET_DEFAULTS.items():
            if not self.is_given(name):
                self._set(name, NotGiven(words["backbone" if self.is_backbone else "classic"]))
        # Resolved now, so that a bad value is refused where it was given.
        _ = self.chances, self.capacities, self.failed_components
        check_repair(self._repair_options())
        for window in self.maintenance:
            self.components.find(window.component, "maintenance")
        if self.traffic_interval is not None and not self.traffic_series:
            raise InputError("traffic_interval is given, but there is no traffic_series.")
        if isinstance(self.traffic, Traffic) or self.max_latency is not None:
            _ = self.demand

    def __repr__(self) -> str:
        given = [
            f"{option.name}={getattr(self, option.name)!r:.60}"
            for option in fields(self)[1:]
            if self.is_given(option.name)
            and (self.is_backbone or getattr(self, option.name) != option.default)
        ]
        return f"Scenario({', '.join([repr(self.network), *given])})"

    def replace(self, **changes: Unpack[ScenarioChanges]) -> "Scenario":
        """A scenario like this one, with some options changed.

        Parameters
        ----------
        **changes
            Any of `Scenario`'s parameters. The others stay as they were given, or left out.

        Returns
        -------
        Scenario

        Examples
        --------
        >>> scenario = netavail.Scenario(netavail.read_network("cycle:4"), reliability=0.99)
        >>> scenario.replace(routing="ecmp")
        Scenario(<Network cycle:4: 4 nodes, 4 links>, routing='ecmp', reliability=0.99)
        """
        for name in changes:
            one_of(name, [option.name for option in fields(self)], "An option")
        return replace(self, **changes)

    def is_given(self, option: str) -> bool:
        """Whether an option was given, and not left to its default.

        `routing` and `connect` count as given even when they spell out the default. Any other
        option counts when it differs from its default.
        """
        defaults = {part.name: part.default for part in fields(self)[1:]}
        value, default = getattr(self, one_of(option, defaults, "An option")), defaults[option]
        if isinstance(default, NotGiven):
            return not isinstance(value, NotGiven)
        return bool(value != default)

    def by_kind(self, attribute: str) -> dict[Kind, Setting | None]:
        """The options that set "reliability", "mttf" or "mttr", for links, nodes and groups."""
        return {kind: getattr(self, option_name(kind, attribute)) for kind in KINDS}

    def with_failed(self, names: Iterable[Any] | str) -> "Scenario":
        """The scenario with these down throughout, as a measure's `fail` names them."""
        more = (names,) if isinstance(names, str) else tuple(names)
        return self.replace(failed=(*self.failed, *more)) if more else self

    @cached_property
    def failed_components(self) -> tuple[int, ...]:
        found = (self.components.find_all(name, "fail") for name in self.failed)
        return tuple(sorted({component for each in found for component in each}))

    @cached_property
    def has_site_demands(self) -> bool:
        """Whether any demand starts or ends at a site."""
        own = self.network.traffic if self.traffic is None else self.traffic
        if not self.network.sites:
            return self.by_site
        return self.by_site or any(
            isinstance(each, Traffic) and self._in_order(each).names_any(self.network.sites)
            for each in (own, *self.traffic_series)
        )

    @property
    def is_backbone(self) -> bool:
        """Whether the backbone preset holds, by choice or by default."""
        return self.has_site_demands if self.preset is None else self.preset == "backbone"

    @cached_property
    def components(self) -> Components:
        return Components(self.network)

    @cached_property
    def chances(self) -> Chances:
        return resolve_chances(
            self._repair_options(), self.reliability_powers, steady_state=self.steady_state
        )

    @cached_property
    def demand(self) -> OfferedTraffic:
        """The traffic that fixes capacity and T_max: `traffic`, or else a series' largest."""
        if self.traffic is None and self.traffic_series:
            return max(self.demand_series, key=lambda demand: float(demand.matrix.sum()))
        return self._demand_of(self.traffic)

    @cached_property
    def demand_series(self) -> tuple[OfferedTraffic, ...]:
        return tuple(map(self._demand_of, self.traffic_series))

    @cached_property
    def repairs(self) -> Repairs:
        """Each component's mean times and laws. Refuses a link with no way to an mttf."""
        return resolve_repairs(self._repair_options())

    @cached_property
    def capacities(self) -> Capacities:
        """The capacities that were given. The default for the rest needs routes: see `routing`."""
        return resolve_capacities(
            self.components,
            self.capacity,
            self.default_capacity,
            self.capacity_unit,
            self.packet_bits,
        )

    @property
    def packet_bits(self) -> float | None:
        return None if self.packet_size is None else float(self.packet_size)

    @property
    def inputs(self) -> dict[str, str]:
        """Each file that went into this scenario, with its SHA-256."""
        sources = (self.network, self.traffic, *self.traffic_series)
        read = [source for source in sources if isinstance(source, Network | Traffic)]
        return {name: sha for source in read for name, sha in source.inputs.items()}

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that can shape a figure, and not of file names or notes."""
        if callable(self.routing):
            return NoFingerprint()
        return fingerprint(self, self._idle_attributes())

    def in_load_unit(self, tunnels: Iterable[Tunnel]) -> list[Tunnel]:
        """The tunnels with each bandwidth in the traffic's unit, or else the capacities'."""
        bare = self.capacities.unit if self.packet_bits is None else "pps"
        unit, found = self.demand.unit or bare, []
        for tunnel in tunnels:
            if tunnel.bandwidth and tunnel.unit and not unit:
                raise InputError(
                    f"{tunnel.place} asks for {tunnel.bandwidth:g} {tunnel.unit}, but traffic and "
                    "capacity have no unit. Give `traffic_unit`."
                )
            factor = conversion(tunnel.unit, unit, self.packet_bits)
            amount = tunnel.bandwidth and tunnel.bandwidth * factor
            found.append(replace(tunnel, bandwidth=amount, unit=None))
        return found

    def _idle_attributes(self) -> dict[type, set[str]]:
        """What shapes no figure here. The first release did not read these, so its checkpoints of
        files that have them still resume."""
        options = [getattr(self, option.name) for option in fields(self)[1:]]
        named = [name for value in options if isinstance(value, Mapping) for name in value]
        named += [*self.failed, *(window.component for window in self.maintenance)]
        labels = {link.name for link in self.network.links}
        traffic = (self.network.traffic, self.traffic, *self.traffic_series)
        is_classed = any(isinstance(each, Traffic) and each.demands for each in traffic)
        of_links = {"price", "modules", "availability"}
        if not any(isinstance(name, str) and name in labels for name in named):
            of_links.add("name")
        if self.max_latency is None and not is_classed:
            of_links.add("latency")
        idle = (
            set() if self.routing == "tunnels" else {"tunnels", "reservable", "reverse_reservable"}
        )
        of_links |= idle
        return {
            Network: {*idle, "name", "notes", "inputs"},
            Traffic: {"name", "notes", "inputs"},
            Link: of_links,
            Node: {"availability"} | (set() if self.has_site_demands or self.failed else {"site"}),
            Group: {"availability"},
        }

    def _demand_of(self, traffic: Any) -> OfferedTraffic:
        options = TrafficOptions(
            unit=self.traffic_unit,
            mirror=self.mirror,
            scale=float(self.traffic_scale),
            has_sites=self.has_site_demands,
            by_site=self.by_site,
            classes=self.classes or (),
            max_latency=self.max_latency,
        )
        given = self.network.traffic if traffic is None else traffic
        return resolve_demand(self.network, self._in_order(given), options)

    def _in_order(self, traffic: Any) -> Any:
        if not isinstance(traffic, Traffic):
            return traffic
        return with_order(traffic, self.network, self.matrix_order)

    def _repair_options(self) -> RepairOptions:
        return RepairOptions(
            self.components,
            mttf=self.by_kind("mttf"),
            mttr=self.by_kind("mttr"),
            reliability=self.by_kind("reliability"),
            cut_rate=self.cut_rate,
            laws={"failure_law": self.failure_law, "repair_law": self.repair_law},
        )

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _keep_largest_component(self) -> None:
        whole = self.network
        kept = whole.parts()[0]

        def within(traffic: Any) -> Any:
            if not isinstance(traffic, Traffic):
                return traffic
            return whole.traffic_within(self._in_order(traffic), kept)

        self._set("traffic", within(self.traffic))
        self._set("traffic_series", tuple(map(within, self.traffic_series)))
        if len(kept) < len(whole.nodes):
            ordered = replace(whole, traffic=self._in_order(whole.traffic))
            self._set("network", ordered.largest_component())


def check_scenario(given: object) -> None:
    """Refuse what is passed in place of a Scenario, such as its network."""
    if not isinstance(given, Scenario):
        raise InputError(
            f"scenario is a {type(given).__name__}; it must be a Scenario, such as "
            "netavail.Scenario(netavail.read_network('petersen'))."
        )
