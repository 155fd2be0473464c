"""Replays of trials in time, with and without repair.

A result records each trial's events, but no loads. So each state is judged again here, and its
loads are shown only if the verdict, delay and utilisation come out as they were recorded.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netavail.measures.availability import workload
from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import pose
from netavail.measures.availability.result import Availability, Event
from netavail.measures.availability.simulated import Simulator
from netavail.measures.lifetime.result import Lifetime, Replay, TrialTrace
from netavail.measures.lifetime.simulate import replay
from netavail.model.arrays import Bools
from netavail.model.errors import counted
from netavail.model.scenario import Scenario
from netavail.planning.advice.result import Advice
from netavail.report.errors import NothingToDraw
from netavail.report.maps.network_map import SEED
from netavail.report.maps.states import judged, mask_of
from netavail.report.replay.frames import Animation, Timeline, delay_unit, frame_of, most_frames
from netavail.report.replay.outages import own_outage, sampled_outage
from netavail.report.traits import scenario_of
from netavail.results.result import Result
from netavail.results.styles import words
from netavail.runtime.runner import open_runner
from netavail.service.baseline import baseline_of
from netavail.service.outcome import VERDICTS

_ILLUSTRATIONS = 3
_ILLUSTRATION = f"Sampled with seed {SEED} for illustration alone: no figure comes from these."
_SERIES = "Loads are not shown: the traffic changes, and only delays and verdicts were recorded."
_PROCESSES = (
    "Your own processes shaped this trial. Its failures, delays and verdicts are as recorded; "
    "loads, and any repairs that the processes made, were not recorded and are not shown."
)


class Trial(NamedTuple):
    """Either kind of trial, as events. Without repair, their times are steps."""

    number: int
    outcome: str
    events: Sequence[Event]

    @property
    def end(self) -> float:
        return self.events[-1].time + self.events[-1].hours

    @property
    def has_outage(self) -> bool:
        return any(event.verdict != "ok" for event in self.events)


def recorded_trials(result: Lifetime | Replay | Availability) -> list[Trial]:
    """The trials that the result kept. Raises `NothingToDraw` if it kept none."""
    if isinstance(result, Replay):
        return [_from_steps(result)]
    if not result.examples:
        raise NothingToDraw(
            f"This {result.measure} result kept no trials. They are kept by "
            "`method='monte-carlo'`, "
            "unless the run is interrupted or has processes or observers of your own."
        )
    if isinstance(result, Lifetime):
        return [_from_steps(trace) for trace in result.examples]
    return [_from_events(*pair) for pair in enumerate(result.examples)]


def trial_animation(result: Result, *, with_repair: bool) -> Animation:
    """The result's own trials; or, if its method samples none, a few for illustration."""
    scenario = scenario_of(result)
    if isinstance(result, Lifetime | Replay | Availability) and _has_own_trials(result):
        trials = recorded_trials(result)
        notes = [f"From this run's own trials, with seed {result.seed}."]
        is_calm = not any(trial.has_outage for trial in trials)
        if is_calm and isinstance(result, Availability) and result.unavailability.value:
            trials += _from_outage(own_outage(result, scenario))
    else:
        horizon = result.horizon if isinstance(result, Lifetime) else None
        trials = _with_repair(scenario) if with_repair else _without_repair(scenario, horizon)
        notes = [_ILLUSTRATION] + ["They are before any change."] * isinstance(result, Advice)
    base = baseline_of(scenario)
    if with_repair:
        trials.sort(key=lambda trial: not trial.has_outage)
    by_delay = math.isfinite(base.t_max)
    most = max(2, most_frames(scenario, base.judge.effort) // len(trials))
    timelines = tuple(_timeline(scenario, trial, most, by_delay=by_delay) for trial in trials)
    if any(len(trial.events) > most for trial in trials):
        notes.append(f"A long trial is thinned to {most} of its states, evenly spaced.")
    if any(timeline.frames[0].shares is None for timeline in timelines):
        notes.append(_SERIES if scenario.traffic_series else _PROCESSES)
    return Animation(
        clock="hour" if with_repair else "step",
        value_name="Mean delay" if by_delay else "Highest utilisation",
        value_unit=delay_unit(scenario) if by_delay else "%",
        reference_name="T_max" if by_delay else "Full",
        reference=base.t_max if by_delay else 100,
        share_name="Utilisation",
        note=" ".join(notes),
        timelines=timelines,
    )


def _has_own_trials(result: Lifetime | Replay | Availability) -> bool:
    """Whether it sampled plain trials. If it did and kept none, none are made up."""
    return isinstance(result, Replay) or result.method == "monte-carlo" or bool(result.examples)


def _from_steps(trace: TrialTrace | Replay) -> Trial:
    ends = [state.step for state in trace.states[1:]]
    ends.append(max(trace.states[-1].step, trace.time or 0))
    events = [
        Event(s.step, end - s.step, s.failed, (), s.delay, s.max_utilisation, s.verdict)
        for s, end in zip(trace.states, ends, strict=True)
    ]
    outcome = "never fails"
    if trace.time is not None:
        outcome = f"{counted(trace.time, 'step')}, then {words(str(trace.cause))}"
    return Trial(trace.trial, outcome, events)


def _from_events(number: int, events: Sequence[Event]) -> Trial:
    is_ok = [True, *(event.verdict == "ok" for event in events)]
    outages = sum(before and not after for before, after in pairwise(is_ok))
    outcome = f"first {counted(len(events), 'state')}, {counted(outages, 'outage')}"
    return Trial(number, outcome, events)


def _from_outage(found: tuple[int, list[Event]] | None) -> list[Trial]:
    return [Trial(found[0], "round its first outage", found[1])] if found else []


def _without_repair(scenario: Scenario, horizon: int | None) -> list[Trial]:
    return [
        _from_steps(replay(scenario, seed=SEED, trial=trial, horizon=horizon))
        for trial in range(_ILLUSTRATIONS)
    ]


def _with_repair(scenario: Scenario) -> list[Trial]:
    if not workload.event_rate(scenario):
        raise NothingToDraw(f"Nothing in {scenario.network.name} can fail, so nothing happens.")
    with open_runner("illustration", SEED) as runner:
        problem = pose(scenario, 0.0, runner, per_demand=False)
        found = Simulator(problem, "compiled", Span(math.inf)).examples(_ILLUSTRATIONS)
    trials = [_from_events(*pair) for pair in enumerate(found.figures["examples"])]
    if any(trial.has_outage for trial in trials):
        return trials
    return trials + _from_outage(sampled_outage(scenario))


def _timeline(scenario: Scenario, trial: Trial, most: int, *, by_delay: bool) -> Timeline:
    """Its first outage, and `most` of the trial's states, evenly spaced from first to last."""
    count = len(trial.events)
    shown = np.linspace(0, count - 1, min(count, most)).round().astype(np.int64).tolist()
    outages = [index for index, event in enumerate(trial.events) if event.verdict != "ok"]
    shown = sorted({*shown, *outages[:1]})
    events = [trial.events[index] for index in shown]
    down = _masks(scenario, trial.events, set(shown))
    found, utilisation = judged(scenario, down)
    is_true = not scenario.traffic_series and all(
        map(_agrees, events, found.verdict, found.delay, found.utilisation)
    )
    before = np.vstack([np.zeros_like(down[:1]), down[:-1]])
    frames = tuple(
        frame_of(
            scenario,
            now,
            shares if is_true else None,
            time=event.time,
            verdict=event.verdict,
            value=event.delay if by_delay else _percent(event.max_utilisation),
            before=then,
        )
        for event, now, then, shares in zip(events, down, before, utilisation, strict=True)
    )
    return Timeline(f"Trial {trial.number}: {trial.outcome}", frames, trial.end)


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _agrees(event: Event, verdict: int, delay: float, utilisation: float) -> bool:
    """Whether judging an event's failures again gives what was recorded."""
    pairs = ((event.delay, delay), (event.max_utilisation, utilisation))
    is_close = all(kept is None or math.isclose(kept, again) for kept, again in pairs)
    return is_close and event.verdict == VERDICTS[verdict]


def _masks(scenario: Scenario, events: Sequence[Event], shown: set[int]) -> Bools:
    """(shown, components): what is down after each of the events that are shown."""
    now, masks = mask_of(scenario, ()), []
    for index, event in enumerate(events):
        now = now & ~mask_of(scenario, event.repaired) | mask_of(scenario, event.failed)
        if index in shown:
            masks.append(now)
    return np.array(masks)
