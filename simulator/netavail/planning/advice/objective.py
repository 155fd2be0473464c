"""What advice is for: one measure's figure, and the states that count against it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.errors import InputError, IntactError
from netavail.model.scenario import Scenario
from netavail.planning.advice.state_sums import exact_sum, sampled_sum
from netavail.planning.measures import run_measure
from netavail.planning.ranking import SERVICE, score_by
from netavail.runtime.runner import Runner
from netavail.service.baseline import baseline_of
from netavail.service.delivery import AVAILABLE
from netavail.service.outcome import DISCONNECTED, OK
from netavail.states.packing import distinct
from netavail.stats.estimates import Estimate, exact

_MOST_ENUMERATED = 24
_SUMMED_NANOSECONDS = 1e8
_SUMMED_STATES = (1000, 10_000)  # the least and the most, however slow or quick each is
_CELLS_A_CALL = 1 << 20
_LEAST_STATES = 512
_PRECISE = 0.002  # of the figure: a gain that is smaller still decides nothing
_DELIVERY_COST = 4  # following each demand, as a multiple of a verdict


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

    @property
    def counts_verdicts(self) -> bool:
        """Whether a judge's verdict is all that `losses` needs."""
        return self.is_routed

    @property
    def joins_all(self) -> bool:
        """Whether all that is asked is that every node be up and joined."""
        return self.criterion == "connected" and self.terminals is None

    def chances(self, scenario: Scenario) -> tuple[Floats, Floats]:
        """Each component's chance of being up, and down: in a step, a draw or the long run."""
        shares = scenario.repairs if self.is_repaired else scenario.chances
        return shares.up, shares.down

    def works(self, scenario: Scenario) -> bool:
        """Whether it is in service with everything up. Connectivity has a figure either way."""
        return not self.is_routed or baseline_of(scenario).intact.verdict == OK

    def failing(self, scenario: Scenario) -> Ints:
        """The components that can fail, less those that are down throughout."""
        can_fail = np.flatnonzero(self.chances(scenario)[1])
        return can_fail[~np.isin(can_fail, scenario.failed_components)]

    def losses(self, scenario: Scenario, down: Bools) -> Floats:
        """How much each of (states, components) counts against the figure, from 0 to 1."""
        return np.not_equal(self.verdicts(scenario, down), OK).astype(np.float64)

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

    def enough_states(self, scenario: Scenario, most: int, seed: int) -> int | None:
        """A number of states, below `most`, past which more are no use; or None."""
        return None

    def value(
        self,
        scenario: Scenario,
        runner: Runner,
        seed: int,
        *,
        is_exact: bool,
        states: int | None = None,
    ) -> Estimate:
        """The figure, from the measure itself. `states` is what `enough_states` gave."""
        advised = ADVISED[self.measure]
        options: dict[str, Any] = {"method": "exact" if is_exact else advised.sampled_method}
        options |= self._options
        if states and not is_exact:
            options |= {"states": states // 2}
        if advised.takes_terminals:
            options |= {"criterion": self.criterion, "terminals": self.terminals}
        try:
            result = run_measure(self.measure, scenario, runner, seed, options)
        except IntactError:
            return self._out_of_service(scenario, seed, is_exact=is_exact)
        if result.interrupted:
            raise KeyboardInterrupt
        name, estimate, _ = score_by(result, self.figure)
        if name != self.figure:
            raise InputError(
                f"{scenario.network.name} has no {self.figure}; give `rank_by={name!r}`."
            )
        return estimate

    @property
    def _options(self) -> Mapping[str, Any]:
        return ADVISED[self.measure].options

    def _out_of_service(self, scenario: Scenario, seed: int, *, is_exact: bool) -> Estimate:
        if self.is_lifetime:
            return exact(0.0)
        losses, (up, down) = partial(self.losses, scenario), self.chances(scenario)
        if is_exact:
            return exact_sum(losses, up, down)
        size = int(np.clip(_SUMMED_NANOSECONDS / self.state_cost(scenario), *_SUMMED_STATES))
        return sampled_sum(losses, up, down, size, seed)


class ServiceObjective(Objective):
    """The demands' unavailability, weighted by traffic: a state counts by how much it hurts."""

    @property
    def figure(self) -> str:
        return SERVICE.figure

    @property
    def counts_verdicts(self) -> bool:
        return False

    def losses(self, scenario: Scenario, down: Bools) -> Floats:
        judge = baseline_of(scenario).judge
        states, traffic = judge.states(down), judge.demands.traffic
        firsts, which = distinct(states)
        found, step = np.empty(len(firsts)), max(1, _CELLS_A_CALL // len(traffic))
        for first in range(0, len(firsts), step):
            is_out = judge.deliver(states[firsts[first : first + step]])[1].cause != AVAILABLE
            found[first : first + step] = np.einsum("sd,d->s", is_out, traffic)
        losses: Floats = found[which] / traffic.sum()
        return losses

    def enough_states(self, scenario: Scenario, most: int, seed: int) -> int | None:
        """A few likely states hold nearly all of this figure: double them until it is precise."""
        losses, (up, down) = partial(self.losses, scenario), self.chances(scenario)
        size = _LEAST_STATES
        while 2 * size < most and sampled_sum(losses, up, down, size, seed).precision > _PRECISE:
            size *= 2
        return 2 * size if 2 * size < most else None

    def state_cost(self, scenario: Scenario) -> float:
        return _DELIVERY_COST * super().state_cost(scenario)

    @property
    def _options(self) -> Mapping[str, Any]:
        return {}
