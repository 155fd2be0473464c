"""Availability from independent replications, on either engine."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any

from netavail.measures.availability import workload
from netavail.measures.availability.clocks import clocks_of
from netavail.measures.availability.compiled import CompiledEngine
from netavail.measures.availability.events import Plan, operations_of
from netavail.measures.availability.figures import (
    ENOUGH_FOR_A_RATIO,
    Findings,
    is_whole,
    long_run_figures,
)
from netavail.measures.availability.history import Engine, History, Span
from netavail.measures.availability.job import PERIODS, AvailabilityJob, FirstOutageJob
from netavail.measures.availability.problem import SECONDS_AN_HOUR, Problem
from netavail.measures.availability.result import Event
from netavail.measures.availability.service_figures import ServiceFigures
from netavail.measures.availability.sums import TrialSums
from netavail.measures.availability.trace import state_rows
from netavail.measures.availability.unseen import Unseen
from netavail.measures.availability.visits import DemandSums
from netavail.measures.simulation.engines import power_of_two, round_trials
from netavail.model.laws import FIXED
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.units import HOURS_A_YEAR
from netavail.runtime.runner import related_seed
from netavail.runtime.tally import Sample, Tally
from netavail.stats.estimates import Estimate, exact, finite, proportion, quotient, ratio
from netavail.stats.gamma_intervals import sparse_mean
from netavail.stats.histogram import quantile
from netavail.stats.stopping import StoppingRule

if TYPE_CHECKING:
    from netavail.measures.simulation.trial import Observer, Process

_LEVELS = (0.5, 0.9, 0.99)
_EXAMPLES = 3
_EXAMPLE_EVENTS = 100
_LEAST_FOR_PRECISION = 32
_LEAST_PASSAGES = 30
_UNEVEN = 5
_ENOUGH_UNEVEN = 200
_PATIENCE = 1000  # a first outage is given up on after this many mean times between outages


@dataclass(frozen=True)
class Simulator:
    """Runs a problem's trials over `span` on the named engine."""

    problem: Problem
    engine: str
    span: Span
    processes: tuple["Process", ...] = ()
    observers: tuple["Observer", ...] = ()

    @property
    def is_hooked(self) -> bool:
        return bool(self.processes or self.observers)

    @cached_property
    def is_random(self) -> bool:
        scenario = self.problem.scenario
        repairs = scenario.repairs
        laws = (repairs.failure_laws, repairs.repair_laws)
        is_timed = len(repairs.failing) or scenario.maintenance or scenario.traffic_series
        return bool(
            self.processes
            or (self.span.is_stationary and is_timed)
            or any(each[c].kind != FIXED for c in repairs.failing for each in laws)
        )

    def default_trials(self) -> int:
        return round_trials(self._cost(self.engine), least=10) if self.is_random else 1

    def findings(self, stopping: StoppingRule, rows: Callable[[Tally], None] | None) -> Findings:
        """Every figure that simulation gives."""
        sample = self.sample(stopping, rows)
        found = self._long_run(sample) | self.spread(sample)
        down = found.figures["unavailability"]
        details: dict[str, Any] = {
            "engine": self.engine,
            "trials": sample.trials,
            "seed": self.problem.runner.seed,
            "events": int(sample.tally["events"][0]),
            "interrupted": sample.stopped == "interrupted",
        }
        if not self.span.is_stationary:
            details |= {"horizon": self.span.hours, "downtime_hours": down.scaled(self.span.hours)}
        notes = (
            stopping.notes(sample, self._main_figure(sample.tally, sample.trials))
            | self._start_notes()
        )
        if self.is_random:
            own = self._mean(self._main_sums(sample.tally), sample.trials, self.span.hours)
            notes |= self._unseen.notes(own, sample.trials)
        if self.is_random and not (down.value or self._main_sums(sample.tally)[0]):
            notes |= warn(
                f"No outage was seen in {sample.trials * self.span.hours / HOURS_A_YEAR:,.6g} "
                "simulated years, so the unavailability is only bounded, and no precision can be "
                "reached. For independent components, `method='bounded'` or exact measures it."
            )
        no_bounds = {"bounds": "simulation guarantees none; `method='bounded'` does"}
        found |= Findings(details, no_bounds, notes)
        if sample.stopped == "interrupted":
            return found | Findings(missing={"mean_time_to_failure": "the run was interrupted"})
        rate = found.figures["outages_per_year"].value / HOURS_A_YEAR
        return found | self.first_outage(rate, sample.trials) | self.examples(sample.trials)

    def sample(self, stopping: StoppingRule, rows: Callable[[Tally], None] | None = None) -> Sample:
        stride = power_of_two(3e7 / self._cost("compiled"), 2**12)
        patience = 10 * self.default_trials()

        def is_precise(tally: Tally, done: int) -> bool:
            if not self.is_random:
                return True
            if done % min(stride, 256) or done < _LEAST_FOR_PRECISION:
                return False
            down = self._main_figure(tally, done)
            return stopping.is_met(down) or (down.value == 0 and done >= patience)

        engine = self._engine(self.span, self.problem.runner.seed)
        batch = power_of_two(3e7 / self._cost("simpy" if rows else self.engine), stride)
        if stopping.precision:
            batch = min(batch, 256)
        demands = None if self.problem.demands is None else DemandSums(self.problem.demands)
        stopping.announce(self._cost(self.engine))
        return self.problem.runner.sample(
            AvailabilityJob(
                engine, self.span, self.problem.allowed, demands, with_log=rows is not None
            ),
            trials=stopping.trials,
            batch=batch,
            label="trials",
            until=is_precise if stopping.precision else None,
            rows=rows,
            in_process=self.is_hooked,
        )

    def spread(self, sample: Sample) -> Findings:
        """The figures that need events in time, and not only the chances of states."""
        tally, figures, missing = sample.tally, dict[str, Any](), {}
        for name, key, reason in (
            ("outage_hours", "outage_seconds", "no whole outage was seen"),
            ("yearly_downtime_hours", "year_seconds", "the horizon is shorter than a year"),
        ):
            if key in tally and tally[key].any():
                unit = 1 / SECONDS_AN_HOUR
                figures[name] = tuple(quantile(tally[key], level, unit=unit) for level in _LEVELS)
            else:
                missing[name] = reason
        chances = {
            name: self._miss_chance(tally[f"missed_{name}"], sample.trials, length)
            for name, length in PERIODS.items()
            if f"missed_{name}" in tally
        }
        if not chances:
            missing["sla_miss"] = "the horizon is shorter than a month"
        return Findings(figures | {"sla_miss": chances or None}, missing)

    def first_outage(self, rate: float, trials: int) -> Findings:
        """Sample the mean time to failure, for about the work that `trials` trials took."""
        name = "mean_time_to_failure"
        if not self.problem.is_ok_at_first:
            return Findings()
        if self.is_hooked:
            return Findings(
                missing={name: "it needs trials of its own, which would call your hooks"}
            )
        outages = rate * self.span.hours * trials
        passages = min(trials, int(outages)) if self.is_random else min(1, math.ceil(outages))
        if passages < (_LEAST_PASSAGES if self.is_random else 1):
            return Findings(
                missing={name: f"it takes {_LEAST_PASSAGES} trials and outages to sample"}
            )
        repairs = self.problem.scenario.repairs
        span = Span(_PATIENCE / rate + 10 * self.span.hours, ends_at_outage=True)
        span = replace(span, hours=min(span.hours, workload.longest_hours(repairs)))
        runner = self.problem.runner
        cost = replace(self, span=Span(1 / rate))._cost(self.engine)
        sample = runner.sample(
            FirstOutageJob(self._engine(span, related_seed(runner.seed, 1 << 40))),
            trials=passages,
            batch=power_of_two(3e7 / cost, 2**12),
            label="first outages",
        )
        was_cut = {"interrupted": True} if sample.stopped == "interrupted" else {}
        if sample.tally["seen"][0] < sample.trials:
            return Findings(was_cut, {name: f"some trials had no outage in {span.hours:,.3g} h"})
        estimate = self._mean(sample.tally["time"], sample.trials, 1.0)
        notes = assume(**{name: f"from {sample.trials:,} more trials that start with all up"})
        return Findings({name: estimate, **was_cut}, notes=notes)

    def history(self, first: int, count: int, *, logged: bool) -> History:
        """What happens in these trials of the run."""
        return self._engine(self.span, self.problem.runner.seed).run(first, count, logged=logged)

    def examples(self, trials: int) -> Findings:
        """The first events of the first few trials."""
        if self.is_hooked:  # running them again would call the hooks again
            return Findings()
        scenario = self.problem.scenario
        hours = min(
            self.span.hours, 2 * _EXAMPLE_EVENTS / (workload.event_rate(scenario) or 1e-300)
        )
        alone = replace(self, problem=replace(self.problem, demands=None))
        short = replace(alone, span=replace(self.span, hours=hours))
        log = short.history(0, min(trials, _EXAMPLES), logged=True).log
        rows = state_rows(log, hours, scenario.components.names)
        events = [
            (
                trial,
                Event(float(time), float(lasted), failed, mended, finite(d), finite(u), verdict),
            )
            for trial, time, lasted, failed, mended, d, u, verdict in zip(
                *rows.values(), strict=True
            )
        ]
        by_trial = groupby(events, key=lambda pair: pair[0])
        examples = (tuple(event for _, event in pairs)[:_EXAMPLE_EVENTS] for _, pairs in by_trial)
        return Findings({"examples": tuple(examples)})

    def _long_run(self, sample: Sample) -> Findings:
        tally, trials, hours = sample.tally, sample.trials, self.span.hours

        found = long_run_figures(
            [self._time_share(moments, trials) for moments in tally["downtime"].T],
            [self._count(moments, trials).scaled(1 / hours) for moments in tally["outages"].T],
            self._lost(tally, trials),
            self._mean_outage(tally, trials),
        )
        service = self._service(tally, trials)
        return found | service.findings() if service else found

    def _mean_outage(self, tally: Tally, trials: int) -> Estimate | None:
        """By the delta method. None where that would be too narrow: with few outages, or where a
        few long ones hold the downtime, or may."""
        downtime, outages = tally["downtime"][:, 0], tally["outages"][:, 0]
        if not self.is_random or outages[0] < ENOUGH_FOR_A_RATIO or trials < 2:
            return None
        hours, count = (self._mean(moments, trials, 1.0) for moments in (downtime, outages))
        if self._unseen.more(hours, trials) or self._unseen.more(count, trials, in_outages=True):
            return None
        # As precise as so many outages of one length would be; exponential ones count half.
        alike = (hours.value / hours.stderr) ** 2
        if self._unseen.applies and alike < min(outages[0] / _UNEVEN, _ENOUGH_UNEVEN):
            return None
        cross = tally["downtime_by_outages"][0]
        return ratio(downtime[0], outages[0], downtime[1], outages[1], cross, trials)

    def _main_sums(self, tally: Tally) -> Any:
        """The hours that the main figure counts, and their squares, with no time to reroute."""
        by_service = self.problem.is_by_service and "service" in tally
        return tally["service" if by_service else "downtime"][:, 0]

    def _main_figure(self, tally: Tally, trials: int) -> Estimate:
        if self.problem.is_by_service and (service := self._service(tally, trials)):
            return service.unavailability()
        return self._time_share(tally["downtime"][:, 0], trials)

    def _service(self, tally: Tally, trials: int) -> ServiceFigures | None:
        if (demands := self.problem.demands) is None:
            return None
        hours = self.span.hours
        sums = TrialSums(tally, trials * hours, lambda moments: self._time_share(moments, trials))

        def rerouted(moments: tuple[float, ...]) -> Estimate:
            each = demands.reroute_hours
            count = self._count((moments[0] / each, moments[1] / each**2), trials)
            return count.scaled(each / hours)

        rerouting = TrialSums(tally, trials * hours, rerouted)
        return ServiceFigures(
            self.problem,
            demands,
            sums,
            rerouting if demands.reroute_hours else None,
            is_whole(tally, trials),
            by_offered=demands.is_varying and not self._offers_the_mean,
        )

    def _lost(self, tally: Tally, trials: int) -> Estimate:
        """All the traffic that had no path, over all that was offered."""
        if "lost_of_mean" not in tally or not is_whole(tally, trials):
            return self._time_share(tally["lost"], trials)
        lost = self._time_share(tally["lost_of_mean"], trials)
        if self._offers_the_mean:
            return lost
        offered = self._mean(tally["traffic"], trials, 1.0).scaled(1 / self.span.hours)
        return quotient(lost, offered)

    @property
    def _offers_the_mean(self) -> bool:
        """Whether the traffic that is offered over time is known to be the problem's mean."""
        return self.span.is_stationary and not self.processes

    def _mean(self, moments: Any, trials: int, typical: float) -> Estimate:
        if not self.is_random:
            return exact(moments[0] / trials)
        return sparse_mean(moments[0], moments[1], trials, typical=typical)

    def _time_share(self, moments: Any, trials: int) -> Estimate:
        hours = self._mean(moments, trials, self.span.hours)
        if self.is_random and (more := self._unseen.more(hours, trials)):
            hours = replace(hours, high=hours.high + more)
        return hours.scaled(1 / self.span.hours)

    def _count(self, moments: Any, trials: int) -> Estimate:
        count = self._mean(moments, trials, 1.0)
        if not self.is_random:
            return count
        return replace(count, high=count.high + self._unseen.more(count, trials, in_outages=True))

    @cached_property
    def _unseen(self) -> Unseen:
        return Unseen(self.problem, self.span)

    def _miss_chance(self, moments: Any, trials: int, length: float) -> Estimate:
        if self.is_random and (self.span.hours < 2 * length or moments[0] == trials):
            return proportion(moments[0], trials)
        return self._mean(moments, trials, 1.0).clipped(0, 1)

    def _cost(self, engine: str) -> float:
        return workload.trial_cost(self.problem, engine, self.span)

    def _start_notes(self) -> Notes:
        if not self.span.is_stationary:
            return assume(horizon=f"each trial runs {self.span.hours:,g} h from all up")
        text = "none: each trial is a year of the long run, with components in independent phases"
        if warm_up := workload.warm_up(self.problem.scenario):
            text += f", after {warm_up:,.0f} h for the queue of repairs to settle"
        return assume_default(horizon=text)

    def _engine(self, span: Span, seed: int) -> Engine:
        scenario = self.problem.scenario
        judge, demands = self.problem.judge, self.problem.demands
        every_state = demands is not None and demands.needs_every_state and not span.ends_at_outage
        clocks, series = clocks_of(scenario), self.problem.series
        warm_up = workload.warm_up(scenario) if span.is_stationary else 0.0
        if self.engine == "compiled":
            plan = Plan(clocks, seed, warm_up, float(span.hours), span.is_stationary)
            operations = operations_of(scenario, clocks, span)
            return CompiledEngine(plan, operations, judge, series, every_state, span.ends_at_outage)
        from netavail.measures.availability.model import SimPyEngine
        from netavail.measures.simulation.trial import Hooks

        return SimPyEngine(
            scenario,
            clocks,
            seed,
            span,
            every_state,
            judge,
            series,
            workload.traffic_interval(scenario),
            warm_up,
            Hooks(self.processes, self.observers),
        )
