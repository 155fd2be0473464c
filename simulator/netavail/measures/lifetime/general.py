"""Trials under any judge: all that are still live advance by one failure at a time.

Each round is then one batch of states, in which those that repeat are judged once. The draws come
from the same stateless streams as in the other engines, so the trials are the same.
"""

from dataclasses import dataclass

import numpy as np

from netavail.measures.lifetime.batch import (
    CENSORED,
    NEVER,
    Risks,
    Trials,
    failure_step,
    new_trials,
)
from netavail.measures.simulation.event_log import (
    NO_COMPONENT,
    EventLog,
    concatenated,
    new_log,
    selected,
)
from netavail.model.arrays import Bools, Ints
from netavail.runtime.jit import kernel
from netavail.service.judge import Judge
from netavail.service.outcome import OK, Outcomes


@dataclass(frozen=True)
class GeneralEngine:
    judge: Judge
    risks: Risks
    seed: int
    horizon: int

    def run(self, first: int, count: int, *, logged: bool) -> tuple[Trials, EventLog]:
        steps = np.full((count, self.judge.components), NEVER)
        _draw_steps(self.risks, self.seed, first, steps)
        return self.follow(first, steps, logged=logged)

    def follow(self, first: int, steps: Ints, *, logged: bool) -> tuple[Trials, EventLog]:
        """The trials in which components fail in these steps, of (trials, components)."""
        judge, count = self.judge, len(steps)
        trials, logs = new_trials(count, judge.components, judge.links), [new_log(0, np.int64)]
        live, now = np.arange(count), np.zeros(count, np.int64)
        while len(live):
            is_down, has_just_failed = steps <= now[:, None], steps == now[:, None]
            found = judge.cached(judge.states(is_down))
            if logged:
                logs.append(_lines(first + live, now, has_just_failed, found))
            following = np.where(is_down, NEVER, steps).min(axis=1)
            has_ended = found.verdict != OK
            trials.cause[live] = found.verdict
            trials.time[live] = np.where(has_ended, np.maximum(0, now - 1), self.horizon)
            _count_culprits(trials, has_just_failed, found)
            goes_on = ~has_ended & (following != NEVER) & (following <= self.horizon)
            live, now, steps = live[goes_on], following[goes_on], steps[goes_on]
        log = concatenated(logs)
        return trials, selected(log, np.argsort(log.trial, kind="stable"))


def _count_culprits(trials: Trials, has_just_failed: Bools, found: Outcomes) -> None:
    has_ended = found.verdict != CENSORED
    rows, components = np.nonzero(has_just_failed & has_ended[:, None])
    np.add.at(trials.last_failed, (found.verdict[rows], components), 1)
    has_busiest = has_ended & (found.busiest >= 0)
    np.add.at(trials.busiest, (found.verdict[has_busiest], found.busiest[has_busiest]), 1)


def _lines(trial: Ints, now: Ints, has_just_failed: Bools, found: Outcomes) -> EventLog:
    rows, components = np.nonzero(has_just_failed)
    if not len(rows):  # the first round, with everything up
        rows, components = np.arange(len(trial)), np.full(len(trial), NO_COMPONENT)
    return EventLog(
        trial=trial[rows],
        time=now[rows],
        component=components,
        is_failure=(components != NO_COMPONENT).astype(np.int64),
        verdict=found.verdict[rows],
        delay=found.delay[rows],
        utilisation=found.utilisation[rows],
    )


@kernel
def _draw_steps(risks: Risks, seed: int, first: int, steps: Ints) -> None:
    """Fill (trials, components) with the step in which each that can fail does."""
    for index in range(len(steps)):
        for risk in range(len(risks.component)):
            step = failure_step(seed, first + index, risks.stream[risk], risks.log_up[risk])
            steps[index, risks.component[risk]] = step
