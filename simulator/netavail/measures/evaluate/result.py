"""What `evaluate` returns."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Floats
from netavail.model.errors import listing
from netavail.results.result import Result, Score
from netavail.results.table import Table
from netavail.stats.estimates import exact, format_number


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

    @property
    def loads(self) -> Floats:
        """(links, 2): from source to target, and back."""
        return np.array([(link.forward, link.backward) for link in self.links]).reshape(-1, 2)

    def summary(self) -> str:
        state = f"With {listing(self.failed)} down" if self.failed else "With everything up"
        text = f"{state}, the verdict on {self.network} is {self.verdict}: "
        if self.delay is not None:
            text += f"mean delay is {format_number(self.delay)} against a T_max of "
            text += f"{format_number(self.t_max)}, and "
        elif self.verdict == "disconnected":
            text += f"traffic of {format_number(self.lost_traffic)} has no path, and "
        return text + f"the busiest channel is {self.max_utilisation:.1%} full."

    def tables(self) -> list[Table]:
        columns = ("up", "load", "forward", "backward", "capacity", "utilisation")
        rows = [(k.name, *(getattr(k, column) for column in columns)) for k in self.links]
        return [Table("links", "Links", ("link", *columns), rows, preview=100)]

    def score(self) -> Score:
        return Score("max_utilisation", exact(self.max_utilisation), higher_is_better=False)

    def estimates(self) -> dict[str, Any]:
        delay = exact(math.inf if self.delay is None else self.delay)
        return {"max_utilisation": self.score().estimate, "delay": delay, "verdict": self.verdict}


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

    def summary(self) -> str:
        working = int((self.verdict == "ok").sum())
        return f"{working:,} of {len(self.verdict):,} states of {self.network} are ok."

    def tables(self) -> list[Table]:
        names = ("verdict", "delay", "max_utilisation", "lost_traffic")
        rows = list(zip(*(getattr(self, name).tolist() for name in names), strict=True))
        return [Table("states", "States", names, rows)]
