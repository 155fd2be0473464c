"""What the page holds of a network's failures. The scripts in `assets` read these fields by name.

Links and nodes are positions on the map. An arc is one direction of a link: twice its position,
plus 1 from target to source. A failure holds only what differs from the start.
"""

from dataclasses import dataclass, field

from netavail.model.arrays import Floats, Ints

NO_ROUTE = -1


@dataclass(frozen=True)
class Route:
    """The arcs that carry a demand, from its source on, and its share on each."""

    arcs: tuple[int, ...]
    shares: tuple[float, ...]


@dataclass(frozen=True, kw_only=True)
class Served:
    """What some of the followed demands get, in columns.

    `demands` are positions in `WhatIf.demands`, `causes` in `WhatIf.causes`, and `routes` in
    `WhatIf.routes`, or NO_ROUTE where the page has no room for a demand's. Latencies are in
    seconds.
    """

    demands: list[int] = field(default_factory=list)
    delivered: list[float] = field(default_factory=list)
    latencies: list[float] = field(default_factory=list)
    causes: list[int] = field(default_factory=list)
    routes: list[int] = field(default_factory=list)


@dataclass(frozen=True, eq=False, kw_only=True)
class Case:
    """One state, with the figures that `evaluate` gives it.

    `loads` are those of `arcs`, and `full` are the arcs whose channels are full. The amounts by
    class follow `WhatIf.classes`. `suffering` counts all the demands that are not available,
    followed or not. `tunnels` are the names and statuses of those that are not simply up.
    """

    name: str
    kind: str
    verdict: str
    max_utilisation: float
    lost: float
    dropped: float
    late: int
    lost_by_class: list[float]
    dropped_by_class: list[float]
    links_down: Ints
    nodes_down: Ints
    cut_off: Ints
    arcs: Ints
    loads: list[float]
    full: Ints
    suffering: int
    served: Served
    tunnels: list[tuple[str, str]]

    @property
    def size(self) -> int:
        """About how many numbers it holds."""
        marked = len(self.links_down) + len(self.cut_off) + len(self.full) + 6 * len(self.tunnels)
        return 60 + marked + 2 * len(self.arcs) + 5 * len(self.served.demands)


@dataclass(frozen=True)
class Followed:
    """A demand whose fate the page holds in every case."""

    source: str
    target: str
    class_: str | None
    traffic: float
    max_latency: float


@dataclass(frozen=True, eq=False, kw_only=True)
class WhatIf:
    """One scenario's start and its failures, worst first.

    `capacity` is by arc, and NaN for a link of the map that the scenario lacks. `worst` is each
    arc's highest utilisation over the single failures, and `behind` names the failure that gives a
    link its own; both are empty if there were too many to try. `note` says which failures are left
    out, and `demand_note` which demands.
    """

    title: str
    unit: str | None
    duplex: bool
    capacity: Floats
    classes: list[str]
    causes: tuple[str, ...]
    demands: list[Followed]
    routes: list[Route]
    start: Case
    failures: list[Case]
    worst: list[float]
    behind: list[str | None]
    note: str
    demand_note: str


def rounded(values: Floats, digits: int = 6) -> list[float]:
    """With no more digits than a page needs."""
    return [float(f"{value:.{digits}g}") for value in values.ravel().tolist()]
