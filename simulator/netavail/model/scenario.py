"""A network with everything that is asked of it: what each measure takes."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass, fields, is_dataclass, replace
from functools import cached_property, partial
from typing import Any, Literal

import numpy as np

from netavail.model import units
from netavail.model.capacities import Capacities, resolve_capacities
from netavail.model.chances import Chances, resolve_chances
from netavail.model.components import Components, Setting, with_groups
from netavail.model.demand import Demand, check_series, check_traffic, resolve_demand
from netavail.model.errors import InputError, one_of
from netavail.model.maintenance import read_windows
from netavail.model.network import Network
from netavail.model.repairs import Repairs, check_repair, resolve_repairs
from netavail.model.traffic import Traffic


class NotGiven(str):
    """The value of an option that was left out. It reads, prints and compares as the plain word."""

    __slots__ = ()


_SINGLE: Any = NotGiven("single")
_ALL: Any = NotGiven("all")


@dataclass(frozen=True, eq=False, repr=False)
class Scenario:
    """A network, its traffic, how it routes and how it fails.

    An option overrides the network's own values. Those that describe links, nodes or groups take
    one value for all, a sequence in order, or a mapping by name, such as `{"A-B": 0.9}`, in which
    "*" stands for all the others. Values may carry units: "99%", "10Gbps", "20ms", "30d".

    traffic: a number for every ordered pair, "uniform", "gravity", a matrix, a DataFrame, a
        `{(source, target): amount}` mapping, or what `read_traffic` returns.
    traffic_scale: multiplies the traffic. mirror: answers each one-way demand with its reverse.
    utilisation: scales the traffic until the intact network's busiest channel is this full;
        `traffic_scale` applies on top of that.
    default_capacity: for the links that have no capacity.
    t_max: the limit on mean delay; "inf" for none.
    duplex: each direction is a channel; by default, as the network says.
    connect: "all" nodes must be joined, or only the pairs that have "demands".
    propagation: adds 5 µs a km to the delay.
    largest_component: keeps only the network's largest connected part.
    groups: more shared-risk groups, each with the names of its links and nodes.
    reliability_powers: raises each link's reliability to a power, for links that share one p.

    For `availability`:
    mttf, mttr: mean hours up ("inf" for never failing) and under repair.
    cut_rate: cuts per 1,000 km a year, for links that have a length and no mttf.
    failure_law, repair_law: "exponential", "fixed", "weibull:SHAPE" or "lognormal:SIGMA"; one for
        all components, or a mapping by name.
    crews: how many repairs can be under way at once.
    maintenance: windows, each such as "A-B at 2d for 4h every 30d".
    traffic_series: matrices that follow one another in a cycle, each for `traffic_interval`.
    """

    network: Network
    _: KW_ONLY
    traffic: Any = None
    traffic_unit: str | None = None
    traffic_scale: float | str = 1.0
    mirror: bool = False
    utilisation: float | str | None = None
    capacity: Setting | None = None
    capacity_unit: str | None = None
    default_capacity: float | str | None = None
    t_max: float | str | None = None
    packet_size: float | str | None = None
    routing: Literal["single", "ecmp"] = _SINGLE
    duplex: bool | None = None
    connect: Literal["all", "demands"] = _ALL
    propagation: bool = False
    largest_component: bool = False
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
    cut_rate: float | str | None = None
    failure_law: str | Mapping[Any, str] | None = None
    repair_law: str | Mapping[Any, str] | None = None
    crews: int | None = None
    maintenance: Any = ()
    traffic_series: Any = ()
    traffic_interval: float | str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.network, Network):
            raise InputError(
                f"A Scenario takes a Network, not {type(self.network).__name__}: "
                "pass it through netavail.read_network() first."
            )
        self._set("traffic", check_traffic(self.traffic, self.network.nodes))
        self._set("traffic_series", check_series(self.traffic_series, self.network.nodes))
        self._set("maintenance", read_windows(self.maintenance))
        for option in fields(self):  # copied, so that a later edit by the caller changes nothing
            value = getattr(self, option.name)
            if isinstance(value, np.ndarray | np.generic):
                self._set(option.name, value := value.tolist())
            if isinstance(value, Iterable) and not isinstance(value, str):
                self._set(option.name, dict(value) if hasattr(value, "keys") else tuple(value))
        for name, read in (
            ("traffic_unit", units.rate_unit),
            ("capacity_unit", units.rate_unit),
            ("traffic_scale", units.positive),
            ("utilisation", units.share),
            ("packet_size", units.bits),
            ("cut_rate", units.positive),
            ("traffic_interval", units.hours),
            ("crews", partial(units.whole, least=1)),
        ):
            if getattr(self, name) is not None:
                self._set(name, read(getattr(self, name), name))
        for name in ("mirror", "duplex", "propagation", "largest_component"):
            if getattr(self, name) not in (True, False, None):
                raise InputError(f"{name} is {getattr(self, name)!r}; it must be true or false.")
        if self.t_max is not None:
            units.delay(self.t_max, "t_max")
        one_of(self.routing, ("single", "ecmp"), "routing")
        one_of(self.connect, ("all", "demands"), "connect")
        if self.groups is not None:
            if not isinstance(self.groups, Mapping):
                raise InputError(
                    'groups must map names to members, as in {"duct": ["A-B", "B-C"]}.'
                )
            self._set("network", with_groups(self.network, self.groups))
            self._set("groups", None)  # they are in the network now
        if self.largest_component:
            self._keep_largest_component()
        # Resolved now, so that a bad value is refused where it was given.
        _ = self.chances, self.capacities
        check_repair(self)
        if isinstance(self.traffic, Traffic):
            _ = self.demand

    def __repr__(self) -> str:
        given = [
            f"{option.name}={getattr(self, option.name)!r:.60}"
            for option in fields(self)[1:]
            if getattr(self, option.name) != option.default
        ]
        return f"Scenario({', '.join([repr(self.network), *given])})"

    def replace(self, **changes: Any) -> "Scenario":
        """A scenario like this one, with some options changed."""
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

    @cached_property
    def components(self) -> Components:
        return Components(self.network)

    @cached_property
    def chances(self) -> Chances:
        return resolve_chances(
            self.components,
            {
                "link": self.reliability,
                "node": self.node_reliability,
                "group": self.group_reliability,
            },
            self.reliability_powers,
        )

    @cached_property
    def demand(self) -> Demand:
        """The traffic that fixes capacity and T_max: `traffic`, or else a series' largest."""
        if self.traffic is None and self.traffic_series:
            return max(self.demand_series, key=lambda demand: float(demand.matrix.sum()))
        return self._demand_of(self.traffic)

    @cached_property
    def demand_series(self) -> tuple[Demand, ...]:
        return tuple(map(self._demand_of, self.traffic_series))

    @cached_property
    def repairs(self) -> Repairs:
        """Each component's mean times and laws. Refuses a link with no way to an mttf."""
        return resolve_repairs(self)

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
        return {
            name: sha for source in sources for name, sha in getattr(source, "inputs", {}).items()
        }

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that can shape a figure, and not of file names or notes."""
        digest = hashlib.sha256()
        for piece in _pieces(self):
            digest.update(piece)
        return digest.hexdigest()

    def _demand_of(self, traffic: Any) -> Demand:
        scale = float(self.traffic_scale)
        return resolve_demand(
            self.network, traffic, unit=self.traffic_unit, mirror=self.mirror, scale=scale
        )

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _keep_largest_component(self) -> None:
        whole = self.network
        kept = whole.parts()[0]

        def within(traffic: Any) -> Any:
            return traffic.among(whole.nodes, kept) if isinstance(traffic, Traffic) else traffic

        self._set("traffic", within(self.traffic))
        self._set("traffic_series", tuple(map(within, self.traffic_series)))
        self._set("network", whole.largest_component())


def check_scenario(given: object) -> None:
    """Refuse what is passed in place of a Scenario, such as its network."""
    if not isinstance(given, Scenario):
        raise InputError(
            f"scenario is a {type(given).__name__}; it must be a Scenario, such as "
            "netavail.Scenario(netavail.read_network('petersen'))."
        )


def _pieces(value: object) -> Iterator[bytes]:
    if is_dataclass(value):
        ignored = ("name", "notes", "inputs") if isinstance(value, Network | Traffic) else ()
        for part in fields(value):
            member = getattr(value, part.name)
            # Defaults are left out, so that a release that adds an option keeps old fingerprints.
            kind = str if isinstance(part.default, NotGiven) else type(part.default)
            is_alike = type(member) in (kind, type(part.default))
            is_default = is_alike and member == part.default
            if part.name not in ignored and not is_default:
                yield f"{part.name}=".encode()
                yield from _pieces(member)
    elif isinstance(value, np.ndarray):
        yield value.tobytes()
    elif isinstance(value, Mapping):
        yield from _pieces(tuple(value.items()))
    elif isinstance(value, tuple | list):
        yield b"("
        for member in value:
            yield from _pieces(member)
        yield b")"
    else:
        yield f"{value!r},".encode(errors="backslashreplace")
