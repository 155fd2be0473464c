"""A bound on what a simulation can have missed, which the sample's own variance cannot show.

An interval from a sample allows for a few more events like those that it holds. It knows nothing of
a week-long cut that has yet to happen among a thousand one-second flaps. But the model does: it
says how often each *episode* comes and how long it lasts. An episode is

- one failure, or one matrix of a series, while the run is too short to hold many of it;
- the overlap of a failure or a window with a longer one, which is of too many kinds ever to be seen
  in full; or
- a long repair that keeps others waiting for a crew.

A run in which 6 episodes are to be expected holds none of them once in 400 times. So the most
that it plausibly lacks is the 6 largest that it could be expected to hold, and each interval's
upper end moves out by as much as those are larger than the events that the sample did hold. In an
ordinary run none is larger, and nothing moves.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netavail.measures.availability import workload
from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import Problem
from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.errors import listing
from netavail.model.laws import Law
from netavail.model.notes import Notes, warn
from netavail.service.outcome import OK
from netavail.states.packing import single_failures
from netavail.stats.estimates import Estimate

_MISSED = 6
_WELL_SEEN = 30  # with this many of one episode to expect, the sample speaks for it
_ALIKE = 1.5  # the sample's own interval allows for events up to this many times its own
_LOPSIDED = 10  # times as long as the commonest
_NEGLIGIBLE = 0.1  # of the interval's arm
_HEAVY_TAIL = 4.75  # a law's mean square over the exponential's, as for lognormal:1.5


class _Sources(NamedTuple):
    """What comes and goes: the components that fail, then the windows, then a series' turns."""

    names: list[str]
    share: Floats  # of the time that it is on
    rate: Floats  # how often it comes, an hour
    length: Floats  # of one that matters: longer than the mean under a heavy tail


class _Episodes(NamedTuple):
    source: Ints
    expected: Floats  # how many a trial holds
    repeats: Floats  # how many of just its kind a trial holds; 0 if its kinds are countless
    downtime: Floats  # the most hours that one adds
    outages: Floats  # the most outages that begin during one


class Unseen:
    """Widens estimates of the mean of a trial, in hours of downtime or in outages."""

    def __init__(self, problem: Problem, span: Span) -> None:
        self._problem, self._span = problem, span
        self._sources = _sources_of(problem, span)
        # A run that release 0.1.0 began ends with that release's figures, where they were sound.
        length, rate = self._sources.length, self._sources.rate
        is_lopsided = len(rate) > 0 and length.max() > _LOPSIDED * length[rate.argmax()]
        self.applies = is_lopsided or not problem.runner.is_of_first_release
        self._taken: dict[tuple[int, bool, bool], tuple[Ints, Floats, Floats]] = {}

    def more(self, own: Estimate, trials: int, *, in_outages: bool = False) -> float:
        """What to add to the upper end of an estimate that rests on the sample alone."""
        return float(self._lacking(own, trials, in_outages)[1].sum())

    def notes(self, own: Estimate, trials: int) -> Notes:
        """Warnings, where the downtime that may be missing passes the sample's own error."""
        sources, hours = self._lacking(own, trials, False)
        notes = Notes()
        if hours.sum() > own.high - own.value:
            by_source = np.bincount(sources, hours)
            ranked = np.argsort(-by_source, kind="stable")
            names = (self._sources.names[s] for s in ranked if by_source[s] > by_source.max() / 10)
            notes = warn(
                f"The trials are too few to see the rare, long failures of {listing(names)}. The "
                "intervals are widened for them; raise `trials`."
            )
        repairs = self._problem.scenario.repairs
        if any(_tail(repairs.repair_laws[c]) > _HEAVY_TAIL for c in repairs.failing):
            notes |= warn(
                "Repair times have a heavy tail, so simulated intervals are too narrow until the "
                "trials hold many thousands of outages."
            )
        return notes

    def _lacking(self, own: Estimate, trials: int, in_outages: bool) -> tuple[Ints, Floats]:
        """The sources of the episodes that may be missing, and what each adds to a trial's mean."""
        none = (np.empty(0, np.int64), np.empty(0))
        # With no downtime seen, the interval allows for whole trials out of service already.
        if own.high == np.inf or not (own.value or in_outages) or not self.applies:
            return none
        # For a sum of random events, the variance over the mean is about the size of one.
        event = trials * own.stderr**2 / own.value if own.value else 1.0
        # Assuming the worst of each failure needs no judge, and mostly settles the matter.
        for is_judged in (False, True):
            sources, counts, sizes = self._largest(trials, in_outages, is_judged)
            added = counts * np.maximum(0, sizes - _ALIKE * event) / trials
            if added.sum() <= _NEGLIGIBLE * (own.high - own.value):
                return none
        return sources, added

    def _largest(
        self, trials: int, in_outages: bool, is_judged: bool
    ) -> tuple[Ints, Floats, Floats]:
        """The sources, expected counts and sizes of the largest episodes that may be missed."""
        key = (trials, in_outages, is_judged)
        if key not in self._taken:
            episodes = self._judged if is_judged else self._at_worst
            sizes = episodes.outages if in_outages else episodes.downtime
            order = np.argsort(-sizes, kind="stable")
            order = order[trials * episodes.repeats[order] < _WELL_SEEN]
            running = np.minimum(_MISSED, np.cumsum(trials * episodes.expected[order]))
            counts = np.diff(running, prepend=0)
            if len(self._taken) > 8:
                self._taken.clear()
            order, counts = order[counts > 0], counts[counts > 0]
            self._taken[key] = (episodes.source[order], counts, sizes[order])
        return self._taken[key]

    @cached_property
    def _at_worst(self) -> _Episodes:
        either = np.ones(len(self._sources.names), np.bool_)
        return self._episodes(may_harm=either, may_be_harmless=either)

    @cached_property
    def _judged(self) -> _Episodes:
        problem, failing = self._problem, self._problem.scenario.repairs.failing
        judge, demands = problem.judge, problem.demands
        states = single_failures(failing, judge.words)
        found = judge.many(states)
        harms = np.ones(len(self._sources.names), np.bool_)
        harms[: len(failing)] = found.verdict != OK
        spares = ~harms
        if demands is not None and demands.has_paths:
            for rows, harm in demands.harm(
                judge, states, found.verdict, found.lost / judge.traffic
            ):
                harms[rows] |= harm["demands"].any(axis=1)
                spares[rows] |= ~harm["demands"].all(axis=1) & bool(demands.reroute_hours)
        return self._episodes(may_harm=harms, may_be_harmless=spares)

    def _episodes(self, *, may_harm: Bools, may_be_harmless: Bools) -> _Episodes:
        scenario, hours = self._problem.scenario, self._span.hours
        _, share, rate, length = self._sources
        every, failing = np.arange(len(share)), len(scenario.repairs.failing)
        others, others_rate = share.sum() - share, rate.sum() - rate

        def episodes(on: Floats, lasting: Floats, harm: Floats, begin: Floats) -> _Episodes:
            """On for this share of the time, and out of service for the share `harm` of that."""
            lasting = np.minimum(lasting, hours)
            none = np.zeros(len(on))
            return _Episodes(every, on * hours / lasting, none, lasting * harm, lasting * begin)

        # A failure that does no harm alone is down only while something else is too.
        harm = np.where(may_harm, 1.0, np.minimum(1, others))
        alone = episodes(share, length, harm, others_rate * may_be_harmless)
        repeats = alone.expected.copy()
        repeats[failing:] = np.inf  # from all up, every trial has the same windows and turns
        if self._span.is_stationary:
            repeats[failing:] = alone.expected[failing:]
            if scenario.traffic_series:
                repeats[-1] /= len(scenario.traffic_series)
        kinds = [alone._replace(repeats=repeats)]

        order = np.argsort(-length, kind="stable")
        longer, longer_rate = np.zeros((2, len(share)))
        longer[order[1:]] = np.cumsum(share[order])[:-1]
        longer_rate[order[1:]] = np.cumsum((share / length)[order])[:-1]
        overlap = 1 / (1 / length + longer_rate / np.maximum(longer, np.finfo(float).tiny))
        ones = np.ones(len(share))
        kinds.append(episodes(share * np.minimum(1, longer), overlap, ones, others_rate))

        if scenario.crews and scenario.crews < failing:
            spare, is_repaired = scenario.crews - 1, every < failing
            load = np.minimum(1, (share[:failing].sum() - share).clip(0) / max(1, spare))
            waits = np.minimum(1, (rate[:failing].sum() - rate).clip(0) * length) * load**spare
            kinds.append(episodes(share * waits * is_repaired, length, ones, 0 * ones))
        return _Episodes._make(map(np.concatenate, zip(*kinds, strict=True)))


def _sources_of(problem: Problem, span: Span) -> _Sources:
    scenario = problem.scenario
    repairs, failing = scenario.repairs, scenario.repairs.failing
    mttf, mttr, down = repairs.mttf[failing], repairs.mttr[failing], repairs.down[failing]
    names = [scenario.components.names[c] for c in failing]
    tails = np.array([max(1.0, _tail(repairs.repair_laws[c])) for c in failing])
    if not span.is_stationary:
        down = np.minimum(down, span.hours / mttf)
    rows = list(zip(down, 1 / (mttf + mttr), mttr * tails, strict=True))
    for window in scenario.maintenance:
        every = window.every or max(span.hours, window.duration)
        names.append(f"{window.component} in maintenance")
        rows.append((window.duration / every, 1 / every, window.duration))
    if scenario.traffic_series:
        interval = workload.traffic_interval(scenario)
        names.append("the traffic series")
        rows.append((1.0, 1 / interval, interval))
    share, rate, length = np.array(rows, np.float64).reshape(-1, 3).T
    return _Sources(names, share, rate, length)


def _tail(law: Law) -> float:
    return law.mean_square / Law().mean_square
