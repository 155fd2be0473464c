"""What `evaluate` returns."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.errors import counted, listing
from netavail.results.result import Result, Score
from netavail.results.styles import NAME, NUMBER, PERCENT, figure_text, words
from netavail.results.table import Table
from netavail.routing.router import TunnelState
from netavail.stats.estimates import exact


@dataclass(frozen=True)
class LinkLoad:
    """`load` is `forward` (source to target) plus `backward`. `utilisation` is per channel."""

    name: str
    source: str
    target: str
    up: bool
    load: float
    forward: float
    backward: float
    capacity: float
    reverse_capacity: float
    utilisation: float
    label: str | None = None  # its circuit id


@dataclass(frozen=True)
class DemandPath:
    """A path, with every link that carries its `share` of a demand. `latency` is in seconds."""

    nodes: tuple[str, ...]
    links: tuple[str, ...]
    share: float
    latency: float | None


@dataclass(slots=True)
class DemandState:
    """What a demand gets. `status` is available, or else no_path, congested or late.

    `delivered` is an amount, and latencies are in seconds. Only a picked demand has its `paths`.
    """

    source: str
    target: str
    class_: str | None
    traffic: float
    delivered: float
    latency: float | None
    max_latency: float | None
    status: str
    paths: tuple[DemandPath, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class Evaluation(Result):
    """One state: what `evaluate` returns.

    Attributes
    ----------
    verdict : {"ok", "disconnected", "overloaded", "delay_exceeded"}
    delay : float or None
        Kleinrock's mean delay; None when the network is disconnected or overloaded.
    max_utilisation : float
        That of the busiest channel.
    lost_traffic : float
        What has no path, in `unit`.
    dropped_traffic : float
        What has a path, and does not fit.
    late_demands : int
        How many are over their `max_latency`.
    demands
        What each demand gets.
    tunnels
        Each tunnel's path and reservation, or why it is down.
    links
        Each link's load and capacity.

    Examples
    --------
    >>> netavail.evaluate(netavail.Scenario(netavail.read_network("path:3"))).links[0].load
    4.0
    """

    measure: ClassVar[str] = "evaluate"

    failed: tuple[str, ...]
    verdict: str
    delay: float | None
    t_max: float
    max_utilisation: float
    lost_traffic: float
    unit: str | None
    links: tuple[LinkLoad, ...]
    dropped_traffic: float | None = None  # None in a result that 0.1.0 saved
    late_demands: int = 0
    demands: tuple[DemandState, ...] = ()
    tunnels: tuple[TunnelState, ...] = ()
    is_picked: bool = False  # whether `demands` holds only those that were asked for

    @property
    def loads(self) -> Floats:
        """(links, 2): from source to target, and back."""
        return np.array([(link.forward, link.backward) for link in self.links]).reshape(-1, 2)

    def summary(self) -> str:
        failed = listing(failed_labels(self))
        state = f"With {failed} down" if failed else "With everything up"
        if self.is_picked:
            return f"{state}, {'; '.join(map(self._served, self.demands))}."
        text = f"{state}, the verdict on {self.network} is {words(self.verdict)}: "
        if self.delay is not None and math.isfinite(self.t_max):
            text += f"mean delay is {NUMBER.text(self.delay)} against a T_max of "
            text += f"{NUMBER.text(self.t_max)}, and "
        elif self.verdict == "disconnected":
            text += f"traffic of {self._amount(self.lost_traffic)} has no path, and "
        text += f"the busiest channel is {PERCENT.text(self.max_utilisation)} full."
        if self.dropped_traffic:
            text += f" Traffic of {self._amount(self.dropped_traffic)} is dropped."
        return text + f" Late: {counted(self.late_demands, 'demand')}." * bool(self.late_demands)

    def _amount(self, traffic: float) -> str:
        return figure_text("traffic", traffic, self.unit)

    def _served(self, demand: DemandState) -> str:
        name = f"{demand.class_ or 'traffic'} from {demand.source} to {demand.target}"
        if not demand.paths:
            return f"{name} has no path"
        text = f"{name} gets {NUMBER.text(demand.delivered)} of {self._amount(demand.traffic)}"
        if demand.latency is not None:
            text += f" in {figure_text('latency', demand.latency)}"
        status = "" if demand.status == "available" else f", and is {demand.status}"
        return f"{text} over {counted(len(demand.paths), 'path')}{status}"

    def tables(self) -> list[Table]:
        columns = ("up", "load", "forward", "backward", "capacity", "utilisation")
        rows = [(k.name, *(getattr(k, column) for column in columns)) for k in self.links]
        shown = ("traffic", "delivered", "latency", "status")
        demands = sorted(self.demands, key=lambda demand: demand.status == "available")
        harmed = sum(demand.status != "available" for demand in demands)
        paths = [
            (d.source, d.target, d.class_, path.share, path.latency, " > ".join(path.nodes))
            for d in self.demands
            for path in d.paths
        ]
        tunnels = [
            (t.name, t.status, t.reserved, t.traffic, " > ".join(t.path))
            for t in sorted(self.tunnels, key=lambda tunnel: tunnel.status == "up")
        ]
        links = self.links
        return [
            Table(
                "links",
                "Links: any that are down, and then the busiest"
                if self.failed
                else "Links, the busiest first",
                ("link", *columns),
                rows,
                preview=0 if self.is_picked else 20,
                brief=("link", *["up"] * bool(self.failed), "utilisation", *columns[2:5]),
                order=sorted(range(len(links)), key=lambda k: (links[k].up, -links[k].utilisation)),
                unit=self.unit,
                aliases={k.name: f"{k.label} ({k.source}-{k.target})" for k in links if k.label},
            ),
            Table(
                "demands",
                "Demands" if self.is_picked else "Demands, any that suffer first",
                ("source", "target", "class", *shown),
                [(d.source, d.target, d.class_, *(getattr(d, n) for n in shown)) for d in demands],
                preview=len(demands) if self.is_picked else min(harmed, 10),
                unit=self.unit,
            ),
            Table(
                "paths", "Paths", ("source", "target", "class", "share", "latency", "path"), paths
            ),
            Table(
                "tunnels",
                "Tunnels",
                ("tunnel", "status", "reserved", "traffic", "path"),
                tunnels,
                preview=10,
                unit=self.unit,
            ),
        ]

    def score(self) -> Score:
        return Score("max_utilisation", exact(self.max_utilisation), higher_is_better=False)

    def estimates(self) -> dict[str, Any]:
        delay = exact(math.inf if self.delay is None else self.delay)
        return {"max_utilisation": self.score().estimate, "delay": delay, "verdict": self.verdict}


def failed_labels(state: Evaluation) -> list[str]:
    """What is down, with links by their circuit ids."""
    labels = {link.name: link.label for link in state.links}
    return [labels.get(name) or name for name in state.failed]


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class Evaluations(Result):
    """A batch of states, with a row each: what `evaluate` returns for a two-dimensional mask.

    Attributes
    ----------
    verdict, max_utilisation, lost_traffic : ndarray
        As in `Evaluation`.
    delay : ndarray
        NaN where the network is disconnected, and infinite where it is overloaded.
    loads : ndarray
        (states, links, 2): from source to target, and back.
    dropped_traffic, late_demands : ndarray or None
        As in `Evaluation`. They take time, so they are None unless the scenario has the backbone
        preset, classes or latency limits.
    components : tuple of str
        The links, nodes, groups and bundles, by their circuit ids where they have them.
    down : ndarray or None
        (states, components): True where one failed. `failed` has the same by name. It is None in a
        result that 0.1.0 saved.

    Examples
    --------
    >>> line = netavail.Scenario(netavail.read_network("path:3"))
    >>> netavail.evaluate(line, [[False, False], [True, False]]).lost_traffic.tolist()
    [0.0, 4.0]
    """

    measure: ClassVar[str] = "evaluate-batch"

    verdict: NDArray[np.str_]
    delay: Floats
    t_max: float
    max_utilisation: Floats
    lost_traffic: Floats
    loads: Floats  # (states, links, 2): from source to target, and back
    dropped_traffic: Floats | None = None
    late_demands: Ints | None = None
    components: tuple[str, ...] = ()
    down: Bools | None = None

    @cached_property
    def failed(self) -> tuple[tuple[str, ...], ...]:
        """The names of what failed in each state."""
        rows = [] if self.down is None else self.down.tolist()
        return tuple(tuple(compress(self.components, row)) for row in rows)

    def summary(self) -> str:
        working = int((self.verdict == "ok").sum())
        return f"{working:,} of {len(self.verdict):,} states of {self.network} are ok."

    def tables(self) -> list[Table]:
        names = ("verdict", "delay", "max_utilisation", "lost_traffic")
        columns = {name: getattr(self, name).tolist() for name in names}
        if self.down is not None:
            columns["down"] = [", ".join(failed) or "nothing" for failed in self.failed]
        rows = list(zip(*columns.values(), strict=True))
        brief = sorted(columns, key=lambda name: name != "down")
        return [Table("states", "States", tuple(columns), rows, brief=brief, styles={"down": NAME})]
