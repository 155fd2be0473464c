"""`evaluate`: the loads, delay and verdict of one state, or of a batch of them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Bools, Floats
from netavail.model.errors import InputError, listing
from netavail.model.notes import Notes, warn
from netavail.model.scenario import Scenario
from netavail.results.result import Result, Score, provenance
from netavail.results.table import Table
from netavail.service.baseline import baseline_of, intact_fault
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import exact, finite, format_number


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
    """One state. `delay` is None when the network is disconnected or overloaded."""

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
    """A batch of states, a row each. `delay` is NaN if disconnected, and infinite if overloaded."""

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


def evaluate(scenario: Scenario, down: Any = None, *, fail: Iterable[Any] | str = ()) -> Any:
    """Reroute the traffic around failures, and judge the result.

    down: a mask that is true where a link is down. One of shape (links,) gives an `Evaluation`;
        one of (states, links) gives `Evaluations`. To fail nodes and groups too, add a column for
        each node and then for each group. A DataFrame's columns may name them instead.
    fail: names of links, nodes or groups, such as "A-B" or "node A", that are down in every state.
    """
    if isinstance(down, str) or (isinstance(down, list | tuple | set) and _has_names(down)):
        down, fail = None, [*_names(down), *_names(fail)]
    base = baseline_of(scenario)
    if (
        isinstance(fail, tuple)
        and len(fail) == 2
        and all(str(n) in scenario.network.nodes for n in fail)
    ):
        raise InputError(
            f"fail is {fail}: write [{fail}] for the link, or {list(fail)} for the nodes."
        )
    mask = _mask(scenario, down)
    named = [scenario.components.find(name, "fail") for name in _names(fail)]
    states = base.judge.states(np.atleast_2d(mask)) | base.judge.state(named)
    found = base.judge.many(states, with_loads=True)
    fault = intact_fault(scenario)
    notes = base.notes | (warn(fault) if fault else Notes())
    if mask.ndim == 2:
        return Evaluations(
            method="exact",
            verdict=np.array(VERDICTS)[found.verdict],
            delay=found.delay,
            t_max=base.t_max,
            max_utilisation=found.utilisation,
            lost_traffic=found.lost,
            loads=found.loads,
            **provenance(scenario, notes),
        )
    failed = sorted({*named, *np.flatnonzero(mask).tolist()})
    links = _link_loads(scenario, failed, found.loads[0])
    return Evaluation(
        method="exact",
        failed=tuple(scenario.components.names[component] for component in failed),
        verdict=VERDICTS[found.verdict[0]],
        delay=finite(found.delay[0]),
        t_max=base.t_max,
        max_utilisation=float(found.utilisation[0]),
        lost_traffic=float(found.lost[0]),
        unit=base.unit,
        links=links,
        **provenance(scenario, notes | _parallel_warning(scenario, named, links)),
    )


def _has_names(values: Iterable[Any]) -> bool:
    return any(isinstance(value, str) for value in values)


def _names(fail: Iterable[Any] | str) -> list[Any]:
    return [fail] if isinstance(fail, str) else list(fail)


def _mask(scenario: Scenario, down: Any) -> Bools:
    links, nodes = len(scenario.network.links), len(scenario.network.nodes)
    if hasattr(down, "axes") and _has_names(labels := list(down.axes[-1])):  # pandas, by name
        named = np.zeros((*down.shape[:-1], len(scenario.components)), down.to_numpy().dtype)
        named[..., [scenario.components.find(label, "down") for label in labels]] = down.to_numpy()
        down = named
    try:
        mask = np.asarray(np.zeros(links, np.bool_) if down is None else down)
    except ValueError:
        raise InputError("down has rows of different lengths; it must be a mask.") from None
    if mask.shape == (0,):
        mask = np.zeros(links, np.bool_)
    widths = (links, links + nodes, len(scenario.components))
    if mask.ndim not in (1, 2) or mask.shape[-1] not in widths:
        raise InputError(
            f"down has the shape {mask.shape}; it must be ({links},) or (states, {links}), with a "
            "column for each link. To name links, use fail=['A-B']."
        )
    if mask.dtype != np.bool_ and not np.isin(mask, (0, 1)).all():
        raise InputError("down must hold only True and False, or 1 and 0.")
    return mask.astype(np.bool_, copy=False)


def _link_loads(scenario: Scenario, failed: list[int], loads: Floats) -> tuple[LinkLoad, ...]:
    base = baseline_of(scenario)
    down, _ = scenario.components.casualties(np.isin(range(len(scenario.components)), failed))
    utilisation = base.utilisation(loads)
    return tuple(
        LinkLoad(
            scenario.components.names[i],
            link.source,
            link.target,
            not down[i],
            float(loads[i].sum()),
            *loads[i].tolist(),
            *base.capacity[i].tolist(),
            float(utilisation[i]),
        )  # type: ignore[call-arg]
        for i, link in enumerate(scenario.network.links)
    )


def _parallel_warning(scenario: Scenario, named: list[int], links: tuple[LinkLoad, ...]) -> Notes:
    ranks = scenario.network.parallel_rank
    pairs = {
        frozenset((links[i].source, links[i].target))
        for i in named
        if i < len(links) and ranks[i] == 0
    }
    spared = [k.name for k in links if k.up and frozenset((k.source, k.target)) in pairs]
    return warn(f"Parallel links are still up: {listing(spared)}.") if spared else Notes()
