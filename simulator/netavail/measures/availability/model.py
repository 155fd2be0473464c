"""The SimPy model with repair: components, crews, maintenance and traffic are processes."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
import simpy

from netavail.measures.availability.clocks import Clocks, opening, period, starting_date
from netavail.measures.availability.history import (
    History,
    Span,
    Spell,
    Visit,
    new_spells,
    visits_of,
)
from netavail.measures.availability.workload import calendar_hours
from netavail.measures.simulation.event_log import Event, filled, new_log
from netavail.measures.simulation.trial import Hooks, Simulation, Steps
from netavail.model.maintenance import Window
from netavail.model.scenario import Scenario
from netavail.service.judge import Judge
from netavail.service.outcome import OK


@dataclass(frozen=True)
class SimPyEngine:
    """`series` has a judge for each matrix of the traffic series, which holds for `interval`.

    `judge` has the mean traffic. A trial discards its first `warm_up` hours.
    """

    scenario: Scenario
    clocks: Clocks
    seed: int
    span: Span
    every_state: bool
    judge: Judge
    series: tuple[Judge, ...]
    interval: float
    warm_up: float
    hooks: Hooks

    def run(self, first: int, count: int, *, logged: bool) -> History:
        spells, visits, log, offered, events = [], [], [], [], 0
        judges: dict[Judge, int] = {}
        for number in range(first, first + count):
            trial = _Trial(self, number, logged, judges)
            trial.run()
            spells += trial.spells
            visits += trial.visits
            log += trial.log
            offered.append(trial.offered / self.span.hours)
            events += trial.events
        no_visits = visits_of(new_spells(0), np.empty((0, self.judge.words), np.uint64))
        return History(
            filled(new_spells(0), spells),
            filled(no_visits, visits),
            tuple(judges),
            filled(new_log(0, np.float64), log),
            events,
            np.array(offered) if self.series or self.hooks.processes else None,
        )


class _Trial(Simulation):
    def __init__(
        self, engine: SimPyEngine, trial: int, logged: bool, judges: dict[Judge, int]
    ) -> None:
        """`judges` numbers those that are in use, and grows as the trial meets more."""
        scenario = engine.scenario
        super().__init__(scenario, trial, engine.hooks)
        self.spells: list[Spell] = []
        self._open_spell: Spell | None = None
        self.visits: list[Visit] = []
        self._open_visit: Visit | None = None
        self._judge, self._judges = engine.judge, judges
        self.log: list[Event] = []
        self.events = 0
        self._engine, self._span, self._is_logged = engine, engine.span, logged
        self._begin = engine.warm_up
        calendar = calendar_hours(scenario, self._span)
        self._date = starting_date(engine.seed, trial, calendar) if calendar else 0.0
        self._since = 0.0  # the time of the last judgement
        self._traffic_now = 0.0
        self.offered = 0.0  # hours of the mean traffic
        self._crews = simpy.Resource(self.env, scenario.crews) if scenario.crews else None
        for clock in range(len(engine.clocks.component)):
            self.env.process(self._component(clock))
        for window in scenario.maintenance:
            self.env.process(self._maintenance(window))
        if engine.series:
            self.env.process(self._traffic())

    def run(self) -> None:
        monitor = self.env.process(self._monitor())
        end = self.env.timeout(self._begin + self._span.hours)
        self.env.run(monitor | end)
        self._close(self._span.hours)

    def _component(self, clock: int) -> Steps:
        engine, component = self._engine, int(self._engine.clocks.component[clock])
        source = (engine.clocks, engine.seed, self.trial, clock)
        first, hours = opening(*source, self._span.is_stationary)
        for number in count(first):
            if number % 2:
                self._hold(component)
                yield from self._repair(hours)
                self._release(component)
            else:
                yield self.env.timeout(hours)
            self.events += self._begin <= self.env.now < self._begin + self._span.hours
            hours = period(*source, number + 1)

    def _repair(self, hours: float) -> Steps:
        if self._crews is None:
            yield self.env.timeout(hours)
            return
        crew = self._crews.request()
        yield crew
        yield self.env.timeout(hours)
        self._crews.release(crew)

    def _maintenance(self, window: Window) -> Steps:
        component = self.scenario.components.find(window.component, "maintenance")
        start = window.start - self._date
        if window.every and self._span.is_stationary:
            start = start % window.every - window.every
        for repeat in count() if window.every else [0]:
            opens = start + repeat * (window.every or 0)
            if opens + window.duration > 0:
                yield self._until(opens)
                self._hold(component)
                yield self._until(opens + window.duration)
                self._release(component)

    def _traffic(self) -> Steps:
        series, interval = self._engine.series, self._engine.interval
        for turn in count(math.floor(self._date / interval)):
            self._use(series[turn % len(series)])
            yield self._until((turn + 1) * interval - self._date)

    def _monitor(self) -> Steps:
        yield self.env.timeout(self._begin)
        was_ok = not self._span.is_stationary
        while True:
            yield from self._rest_of_instant()
            now = self.env.now - self._begin
            if now >= self._span.hours:
                return
            self._close(now)
            self._record(now, was_ok)
            was_ok = self._outcome.verdict == OK
            if not was_ok and self._span.ends_at_outage:
                return
            yield self._changed

    def _record(self, now: float, was_ok: bool) -> None:
        failed, repaired = self._judge_now(in_full=True)
        judge, mean = self._judge, self._engine.judge.traffic
        verdict, lost = self._outcome.verdict, self._outcome.lost / mean
        self._traffic_now = judge.traffic / mean
        if verdict != OK:
            self._open_spell = Spell(self.trial, verdict, int(was_ok), now, math.nan, lost)
        if verdict != OK or self._engine.every_state:
            number = self._judges.setdefault(judge, len(self._judges))
            self._open_visit = Visit(self.trial, math.nan, verdict, lost, number, self._state)
        if self._is_logged:
            self.log += self._events(now, failed, repaired)

    def _close(self, now: float) -> None:
        """End the state that has held since the last judgement."""
        self.offered += self._traffic_now * (now - self._since)
        if self._open_visit:
            self.visits.append(self._open_visit._replace(hours=now - self._since))
            self._open_visit = None
        self._since = now
        if self._open_spell:
            self.spells.append(self._open_spell._replace(end=now))
            self._open_spell = None

    def _until(self, time: float) -> simpy.Event:
        return self.env.timeout(max(0.0, time - self.env.now))
