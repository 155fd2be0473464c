"""Classes of traffic, and demands that have one or that carry promises of their own."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import partial
from typing import Any

from netavail.model import units
from netavail.model.attributes import attribute, attributes_of, read_name
from netavail.model.errors import InputError, listing, one_of


@dataclass(frozen=True, kw_only=True)
class _Promises:
    sla: float | None = attribute(partial(units.share, example="0.9999 or 99.99%"))
    max_latency: float | None = attribute(units.delay)

    def _validate(self, place: str) -> None:
        record: type = type(self)
        for name, declared in attributes_of(record).items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, declared.read(value, f"{place}: {name.rstrip('_')}"))


@dataclass(frozen=True)
class TrafficClass(_Promises):
    """A class of traffic: when it is served, and what its demands are promised.

    Parameters
    ----------
    name : str
        As demands name it.
    priority : int, optional
        A full channel serves 1 first. Classes that have none share the last place.
    sla : float or str, optional
        The availability that each of its demands is promised, such as "99.99%".
    max_latency : float or str, optional
        A demand whose path is slower than this is late. In seconds, or such as "16ms".

    Examples
    --------
    >>> netavail.TrafficClass("gold", priority=1, max_latency="16ms").max_latency
    0.016
    """

    name: str
    _: KW_ONLY
    priority: int | None = attribute(units.whole)

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", str(self.name))
        self._validate(f"class {self.name}")


@dataclass(frozen=True)
class Demand(_Promises):
    """Traffic of one class from one node or site to another. A list of them is a `traffic`.

    Parameters
    ----------
    source, target : str
        Nodes or sites.
    traffic : float
        How much is offered.
    class_ : str, optional
        The name of its `TrafficClass`.
    sla, max_latency : float or str, optional
        These overrule its class's.

    Examples
    --------
    >>> link = netavail.Network([netavail.Link("A", "B", capacity=10)])
    >>> traffic = [netavail.Demand("A", "B", 8, class_=name) for name in ("gold", "bulk")]
    >>> classes = {"gold": {"priority": 1}, "bulk": {"priority": 2}}
    >>> netavail.info(netavail.Scenario(link, traffic=traffic, classes=classes)).total_traffic
    16.0
    """

    source: str
    target: str
    traffic: float
    _: KW_ONLY
    class_: str | None = attribute(read_name, "name")

    def __post_init__(self) -> None:
        place = f"the demand from {self.source} to {self.target}"
        object.__setattr__(self, "source", str(self.source))
        object.__setattr__(self, "target", str(self.target))
        object.__setattr__(self, "traffic", units.non_negative(self.traffic, place))
        self._validate(place)

    @property
    def is_plain(self) -> bool:
        """Whether a traffic matrix says all that there is to say of it."""
        return (self.class_, self.sla, self.max_latency) == (None, None, None)


def read_classes(given: Any, place: str) -> tuple[TrafficClass, ...]:
    """From TrafficClasses, or a mapping such as `{"gold": {"priority": 1, "sla": "99.99%"}}`."""
    if isinstance(given, Mapping) and all(isinstance(each, Mapping) for each in given.values()):
        keys = attributes_of(TrafficClass)
        given = [
            TrafficClass(
                name, **{one_of(key, keys, f"{place}: a key"): v for key, v in own.items()}
            )
            for name, own in given.items()
        ]
    classes = tuple(given) if isinstance(given, Iterable) else (given,)
    if not all(isinstance(each, TrafficClass) for each in classes):
        raise InputError(
            f"{place} must be a list of TrafficClass, or a mapping such as "
            '{"gold": {"priority": 1, "sla": "99.99%"}}.'
        )
    names = [each.name for each in classes]
    if repeated := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise InputError(f"{place} lists a class more than once: {listing(repeated)}.")
    return classes
