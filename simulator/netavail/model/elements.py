"""What a network is made of: links, nodes and shared-risk groups, with their attributes."""

from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any

from netavail.model import units
from netavail.model.attributes import attribute, attributes_of, read_name, read_names, reverse_of

_GROUP_HEADERS = "group duct ducts srlg srlgs risk_group risk_groups shared_risk_groups"


@dataclass(frozen=True, kw_only=True)
class _Failing:
    """What links, nodes and groups share. None means that nothing gives the value."""

    reliability: float | None = attribute(units.probability, aliases="rel")
    mttf: float | None = attribute(units.time_up, aliases="mtbf")
    mttr: float | None = attribute(units.hours, aliases="repair_time")
    availability: float | None = attribute(units.probability)

    def _validate(self, place: str) -> None:
        record: type = type(self)
        for name, declared in attributes_of(record).items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, declared.read(value, f"{place}: {name}"))
        if self.reliability is None:
            object.__setattr__(self, "reliability", self.availability)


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
    name : str, optional
        Such as a circuit id. It works wherever "A-B" does.
    bundle : str, optional
        Links with the same ends and the same label here (a LAG) are one next hop.
    min_links : int, optional
        The bundle is down while fewer of its members than this are up.
    latency : float or str, optional
        One way, in seconds or such as "2.5ms". By default 5 µs for each kilometre.
    reservable, reverse_reservable : float or str, optional
        The share of the capacity that tunnels may reserve, each way. By default all; 0 bars them.
    price : float, optional
        What one more link like this one costs.
    modules : sequence of (float, float), optional
        The capacity and the price of each size of member that `design` can buy for it.
    reliability : float or str, optional
        The chance of surviving one step, or of being up in one draw, such as 0.99 or "99%".
    mttf, mttr : float or str, optional
        The mean times up and under repair: hours, or such as "30d".
    availability : float or str, optional
        The long-run share of time up. It gives the mttf or the mttr, where one is missing, and is
        the reliability too, unless that is given.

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
    name: str | None = attribute(read_name, "name")
    bundle: str | None = attribute(read_name, "name", aliases="lag")
    min_links: int | None = attribute(partial(units.whole, least=1))
    latency: float | None = attribute(units.seconds)
    reservable: float | None = attribute(units.fraction)
    reverse_reservable: float | None = reverse_of("reservable")
    price: float | None = attribute(units.non_negative)
    # Not an attribute, so no table has a column for it.
    modules: tuple[tuple[float, float], ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "source", str(self.source))
        object.__setattr__(self, "target", str(self.target))
        self._validate(f"link {self.source}-{self.target}")
        if self.modules:
            place = f"link {self.source}-{self.target}: a module's"
            sizes = tuple(
                (
                    units.positive(size, f"{place} capacity"),
                    units.non_negative(price, f"{place} price"),
                )
                for size, price in self.modules
            )
            object.__setattr__(self, "modules", sizes)


@dataclass(frozen=True)
class Node(_Failing):
    """What is known of a node. A node that fails takes its links down.

    Parameters
    ----------
    name : str
        As the links name it.
    position : (float, float), optional
        (x, y); on a map, (longitude, latitude).
    site : str, optional
        The place that it shares with other nodes. A demand may start or end at a site.
    groups : sequence of str, optional
        The shared-risk groups that it is in.
    reliability : float or str, optional
        The chance of surviving one step, or of being up in one draw, such as 0.99 or "99%".
    mttf, mttr : float or str, optional
        The mean times up and under repair: hours, or such as "30d".
    availability : float or str, optional
        The long-run share of time up. It gives the mttf or the mttr, where one is missing, and is
        the reliability too, unless that is given.

    Examples
    --------
    >>> netavail.Node("Oslo", position=(10.75, 59.91), mttf="1y").mttf
    8760.0
    """

    name: str
    _: KW_ONLY
    position: tuple[float, float] | None = None
    groups: tuple[str, ...] = attribute(read_names, "names", aliases=_GROUP_HEADERS)
    site: str | None = attribute(read_name, "name", aliases="pop")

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
    availability : float or str, optional
        The long-run share of time up. It gives the mttf or the mttr, where one is missing, and is
        the reliability too, unless that is given.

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


def given_attributes(record: Link | Node | Group) -> dict[str, Any]:
    """The attributes that have a value."""
    kind: type = type(record)
    values = {name: getattr(record, name) for name in attributes_of(kind)}
    return {name: value for name, value in values.items() if value not in (None, ())}
