"""The Router seam: what is up and the traffic go in, and loads come out.

A router knows nothing of verdicts, of time or of chances. It is a function of the state alone,
which is why caches and exact methods hold for every router.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol, Self

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.demand_table import DemandTable
from netavail.routing.forwarding import Forwarding


class Topology(NamedTuple):
    """The intact network, as a router sees it. Arrays of (links, 2) are by direction.

    The rows of a traffic matrix are the nodes, and then the `sites`. Traffic enters in equal parts
    at a site's nodes that have a path, and leaves at the nearest one that is up.
    """

    nodes: int
    ends: Ints  # (links, 2)
    weights: Floats  # (links, 2)
    sites: tuple[tuple[int, ...], ...] = ()  # the nodes of each
    duplex: bool = True  # else a link's directions share its capacity


class Survivors(NamedTuple):
    """What is up in each of a batch of states."""

    capacity: Floats  # (states, links, 2): 0 where a link is down
    nodes: Bools  # (states, nodes)


class Pairs(NamedTuple):
    """Sources and targets of traffic, as places in the traffic matrix."""

    source: Ints
    target: Ints


class Flows(NamedTuple):
    """Where the traffic goes in each of a batch of states."""

    loads: Floats  # (states, links, 2): what is offered to each direction
    lost: Floats  # (states,): the traffic that has no path
    forwarding: Forwarding | None  # only if pairs were asked for


class Shortfalls(NamedTuple):
    """Arrays of (states, demands). Demands of one priority share its drops in proportion."""

    lost: Floats
    dropped: Floats


@dataclass(frozen=True)
class TunnelState:
    """Where a tunnel lies. `status` is up, backup, or why it is down: no_room, no_path or broken.

    A tunnel is broken when it has an explicit path, and neither that nor its backup is whole.
    """

    name: str
    source: str
    target: str
    status: str
    path: tuple[str, ...]
    links: tuple[str, ...]
    reserved: float
    traffic: float


class Router(Protocol):
    """Routes one traffic matrix over one topology. It is picklable, and safe on threads."""

    @property
    def has_paths(self) -> bool:
        """Whether it says which way each demand goes. If not, it has `shortfalls`."""
        return True

    @property
    def reads_capacity(self) -> bool:
        """Whether routes depend on capacity or on amounts, so that loads do not just scale."""
        return True

    @property
    def traffic(self) -> Floats:
        """What each source sends to each target."""

    @property
    def total(self) -> float:
        """The sum of `traffic`."""

    @property
    def effort(self) -> int:
        """A rough cost of one state in nanoseconds. Batch sizes follow from it."""

    def route(self, survivors: Survivors, pairs: Pairs | None = None) -> Flows:
        """The loads in each state; and, for the `pairs` if any, the way that each one goes."""

    def with_(self, *, weights: Floats | None = None, traffic: Floats | None = None) -> Self:
        """A router like this one, with other weights or other traffic."""

    def shortfalls(self, survivors: Survivors, demands: DemandTable) -> Shortfalls:
        """What is lost and dropped, where no forwarding tells."""
        raise TypeError("This router has paths, from which the judge finds the drops.")

    def tunnels(self, survivors: Survivors) -> tuple[TunnelState, ...]:
        """Its tunnels in the first of these states, if it has any."""
        return ()
