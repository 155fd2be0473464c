"""The SimPy model of a trial: each component is a process, and a monitor judges the state."""

import math
from dataclasses import dataclass

import numpy as np

from netavail.measures.lifetime.batch import (
    CENSORED,
    Risks,
    Trials,
    failure_step,
    new_trials,
)
from netavail.measures.simulation.event_log import Event, EventLog, filled, new_log
from netavail.measures.simulation.trial import Hooks, Simulation, Steps
from netavail.model.scenario import Scenario
from netavail.service.outcome import OK


@dataclass(frozen=True)
class SimPyEngine:
    scenario: Scenario
    risks: Risks
    seed: int
    horizon: int
    hooks: Hooks

    def run(self, first: int, count: int, *, logged: bool) -> tuple[Trials, EventLog]:
        trials = new_trials(count, len(self.scenario.components), len(self.scenario.network.links))
        rows = []
        for index in range(count):
            trial = _Trial(self, first + index)
            trial.run()
            trial.add_to(trials, index)
            rows += trial.log if logged else []
        return trials, filled(new_log(0, np.int64), rows)


class _Trial(Simulation):
    def __init__(self, engine: SimPyEngine, trial: int) -> None:
        super().__init__(engine.scenario, trial, engine.hooks)
        self.log: list[Event] = []
        self._step = 0  # of the last judgement
        self._horizon = engine.horizon
        self._last_failed: list[int] = []
        for component, stream, log_up in zip(*engine.risks, strict=True):
            step = failure_step(engine.seed, trial, stream, log_up)
            self.env.process(self._component(int(component), step))

    def run(self) -> None:
        monitor = self.env.process(self._monitor())
        while monitor.is_alive and self.env.peek() <= self._horizon:
            self.env.step()

    def add_to(self, trials: Trials, index: int) -> None:
        cause = trials.cause[index] = self._outcome.verdict
        if cause == CENSORED:
            trials.time[index] = self._horizon
            return
        trials.time[index] = self._step - 1
        trials.last_failed[cause, self._last_failed] += 1
        if self._outcome.busiest >= 0:
            trials.busiest[cause, self._outcome.busiest] += 1

    def _component(self, component: int, step: int) -> Steps:
        yield self.env.timeout(step)
        self._hold(component)

    def _monitor(self) -> Steps:
        self._notify()
        self._record()
        while self._outcome.verdict == OK:
            yield self._changed
            step = max(1, math.ceil(self.env.now))
            yield self.env.timeout(step - self.env.now)
            yield from self._rest_of_instant()
            self._step, (self._last_failed, _) = step, self._judge_now(in_full=False)
            self._record()

    def _record(self) -> None:
        self.log += self._events(self._step, self._last_failed, [])
