"""The live network that SimPy processes act on, in both models."""

import math
from collections import Counter
from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any, TypeAlias

import simpy

from netavail.measures.simulation.event_log import NO_COMPONENT, Event
from netavail.model import units
from netavail.model.arrays import Floats
from netavail.model.errors import InputError
from netavail.model.scenario import Scenario
from netavail.model.traffic import as_traffic
from netavail.service.baseline import baseline_of
from netavail.service.judge import Judge
from netavail.service.outcome import VERDICTS

Steps: TypeAlias = Generator[simpy.Event, Any, None]
Process: TypeAlias = Callable[["Simulation"], Steps]
Observer: TypeAlias = Callable[["Simulation"], object]


@dataclass(frozen=True)
class Hooks:
    """The user's own processes and observers."""

    processes: tuple[Process, ...] = ()
    observers: tuple[Observer, ...] = ()


class Simulation:
    """One trial in progress: what your own processes and observers are handed.

    Changes made at one instant are judged together. Capacity and T_max stay as they were fixed on
    the intact network.

    Attributes
    ----------
    env : simpy.Environment
        Its clock counts steps in `simulate`, and hours in `availability`.
    scenario : Scenario
    trial : int
        The trial's number, from 0.
    verdict, delay, max_utilisation
        Those of the last judgement.

    Examples
    --------
    >>> def storm(simulation):
    ...     yield simulation.env.timeout(3)
    ...     simulation.fail("node 0")
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"), reliability=1)
    >>> netavail.simulate(ring, processes=[storm], trials=1).mean_time.value
    2.0
    """

    def __init__(self, scenario: Scenario, trial: int, hooks: Hooks) -> None:
        self.env = simpy.Environment()
        self.scenario = scenario
        self.trial = trial
        self._baseline = baseline_of(scenario)
        self._judge = self._baseline.judge
        self._outcome = self._baseline.intact
        self._holds: Counter[int] = Counter()
        self._by_hand: set[int] = set()
        self._judged_down: set[int] = set()
        self._state = self._judge.state()  # the same, packed
        self._changed = self.env.event()
        self._observers = hooks.observers
        for process in hooks.processes:
            steps = process(self)
            if not isinstance(steps, Generator):
                raise InputError(f"processes holds {process!r}, which does not yield events.")
            self.env.process(steps)

    @property
    def verdict(self) -> str:
        return VERDICTS[self._outcome.verdict]

    @property
    def delay(self) -> float:
        return self._outcome.delay

    @property
    def max_utilisation(self) -> float:
        return self._outcome.utilisation

    @property
    def down(self) -> tuple[str, ...]:
        """The names of the components that are down."""
        return tuple(self.scenario.components.names[c] for c in sorted(self._holds))

    def fail(self, name: object) -> None:
        """Take a link, node or group down, until `restore`."""
        component = self.scenario.components.find(name, "fail")
        if component not in self._by_hand:
            self._by_hand.add(component)
            self._hold(component)

    def restore(self, name: object) -> None:
        """Undo `fail`. A component that has also failed by chance stays down."""
        component = self.scenario.components.find(name, "restore")
        if component in self._by_hand:
            self._by_hand.remove(component)
            self._release(component)

    def scale_traffic(self, factor: float) -> None:
        """Multiply the present traffic."""
        self._route(self._judge.traffic_matrix() * units.positive(factor, "The traffic's factor"))

    def set_traffic(self, traffic: Any) -> None:
        """Replace the traffic with a matrix, mapping or DataFrame in the scenario's unit."""
        ends = self.scenario.demand.ends
        matrix = as_traffic(traffic, ends).on(ends)
        matrix.flat[:: len(matrix) + 1] = 0
        self._route(matrix)

    def _route(self, matrix: Floats) -> None:
        if not 0 < matrix.sum() < math.inf:
            raise InputError(f"A process set the traffic to {matrix.sum():g} in all.")
        self._use(self._judge.with_(traffic=matrix))

    def _use(self, judge: Judge) -> None:
        self._judge = judge
        self._signal()

    def _hold(self, component: int) -> None:
        """Add one reason for a component to be down. It is up when none is left."""
        self._holds[component] += 1
        self._signal()

    def _release(self, component: int) -> None:
        self._holds -= Counter([component])
        self._signal()

    def _signal(self) -> None:
        if not self._changed.triggered:
            self._changed.succeed()

    def _rest_of_instant(self) -> Steps:
        while self.env.peek() == self.env.now:
            yield self.env.timeout(0)

    def _judge_now(self, *, in_full: bool) -> tuple[list[int], list[int]]:
        """Judge the present state. Returns what has failed, and returned, since the last time."""
        before, self._judged_down = self._judged_down, set(self._holds)
        if self._judged_down != before:
            self._state = self._judge.state(self._holds)
        self._outcome = self._judge.one(self._state, in_full=in_full)
        self._changed = self.env.event()
        self._notify()
        return sorted(self._judged_down - before), sorted(before - self._judged_down)

    def _events(self, time: float, failed: list[int], repaired: list[int]) -> list[Event]:
        """The log's lines for the last judgement."""
        outcome = self._outcome
        figures = (outcome.verdict, outcome.delay, outcome.utilisation)
        return [
            Event(self.trial, time, component, component in failed, *figures)
            for component in sorted(failed + repaired) or [NO_COMPONENT]
        ]

    def _notify(self) -> None:
        for observer in self._observers:
            observer(self)
