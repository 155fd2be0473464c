"""What advice is for: one measure's figure, and the states that count against it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.errors import IntactError
from netavail.model.scenario import Scenario
from netavail.planning.measures import run_measure
from netavail.runtime.runner import Runner
from netavail.service.baseline import baseline_of
from netavail.service.outcome import DISCONNECTED, OK
from netavail.stats.estimates import Estimate, exact

_MOST_ENUMERATED = 24


class _Advised(NamedTuple):
    """What advice needs to know of a measure."""

    figure: str
    is_lifetime: bool = False  # the figure is a time to the first bad state, and not a chance
    is_repaired: bool = False
    takes_terminals: bool = False
    sampled_method: str = "auto"
    options: Mapping[str, Any] = {}


ADVISED = {
    "simulate": _Advised("mean_time", is_lifetime=True),
    "availability": _Advised(
        "unavailability", is_repaired=True, sampled_method="bounded", options={"per_demand": False}
    ),
    "reliability": _Advised("unreliability", takes_terminals=True),
}


@dataclass(frozen=True)
class Objective:
    """`criterion` is "service" except for the measure "reliability"."""

    measure: str
    criterion: str
    terminals: tuple[str, ...] | None

    @property
    def figure(self) -> str:
        return ADVISED[self.measure].figure

    @property
    def higher_is_better(self) -> bool:
        return self.is_lifetime

    @property
    def is_lifetime(self) -> bool:
        return ADVISED[self.measure].is_lifetime

    @property
    def is_repaired(self) -> bool:
        return ADVISED[self.measure].is_repaired

    @property
    def takes_terminals(self) -> bool:
        return ADVISED[self.measure].takes_terminals

    @property
    def is_routed(self) -> bool:
        return self.criterion == "service"

    def chances(self, scenario: Scenario) -> tuple[Floats, Floats]:
        """Each component's chance of being up, and down: in a step, a draw or the long run."""
        shares = scenario.repairs if self.is_repaired else scenario.chances
        return shares.up, shares.down

    def verdicts(self, scenario: Scenario, down: Bools) -> Ints:
        """For a mask of (states, components)."""
        if self.is_routed:
            judge = baseline_of(scenario).judge
            return judge.many(judge.states(down), in_full=False).verdict
        from netavail.measures.reliability.check import holds

        is_ok = holds(scenario, down, terminals=self.terminals, criterion=self.criterion)
        return np.where(is_ok, OK, DISCONNECTED)

    def state_cost(self, scenario: Scenario) -> float:
        """A rough cost of one verdict, in nanoseconds."""
        if self.is_routed:
            return baseline_of(scenario).judge.effort
        return 100 + 10 * len(scenario.components)

    def exact_seconds(self, scenario: Scenario) -> float:
        """A repeatable estimate of the time for one exact figure; infinite if out of reach."""
        if not self.is_routed:
            from netavail.measures.reliability.choice import exact_seconds

            return exact_seconds(scenario, self.terminals, self.criterion)
        failing = np.count_nonzero(self.chances(scenario)[1])
        if failing > _MOST_ENUMERATED:
            return math.inf
        return float(2**failing * self.state_cost(scenario) / 1e9)

    def value(self, scenario: Scenario, runner: Runner, seed: int, *, is_exact: bool) -> Estimate:
        """The figure, from the measure itself."""
        advised = ADVISED[self.measure]
        options = {"method": "exact" if is_exact else advised.sampled_method, **advised.options}
        if advised.takes_terminals:
            options |= {"criterion": self.criterion, "terminals": self.terminals}
        try:
            result = run_measure(self.measure, scenario, runner, seed, options)
        except IntactError:  # a change has drawn traffic onto a link that cannot take it
            return exact(0.0 if self.higher_is_better else 1.0)
        if result.interrupted:
            raise KeyboardInterrupt
        return result.score().estimate
