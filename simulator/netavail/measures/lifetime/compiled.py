"""The compiled engine: the SimPy model's trials, jumping from one failure to the next.

A component's failure step is one geometric draw, so nothing is done for a step in which nothing
fails. With plain shortest paths the whole trial runs inside one kernel.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.measures.lifetime.batch import (
    CENSORED,
    NEVER,
    Risks,
    Trials,
    failure_step,
    new_trials,
)
from netavail.measures.lifetime.general import GeneralEngine
from netavail.measures.lifetime.job import Engine
from netavail.measures.simulation.event_log import (
    NO_COMPONENT,
    EventLog,
    concatenated,
    new_log,
    selected,
)
from netavail.model.arrays import Ints, Words
from netavail.routing.shortest_paths.tables import Scratch
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros
from netavail.service.fused import Cache, FusedJudge, Tables, judge_cached
from netavail.service.judge import Judge
from netavail.service.outcome import OK, Outcome
from netavail.states.packing import flip

_LOG_ROWS = 1 << 14


class _Plan(NamedTuple):
    risks: Risks
    seed: int
    horizon: int
    steps: Ints  # working memory: when each risk fails in the present trial
    state: Words  # working memory


def compiled_engine(judge: Judge, risks: Risks, seed: int, horizon: int) -> Engine:
    """The fastest engine for this judge. All give the same trials."""
    if isinstance(judge, FusedJudge):
        return _FusedEngine(judge, risks, seed, horizon)
    return GeneralEngine(judge, risks, seed, horizon)


@dataclass(frozen=True)
class _FusedEngine:
    judge: FusedJudge
    risks: Risks
    seed: int
    horizon: int

    def run(self, first: int, count: int, *, logged: bool) -> tuple[Trials, EventLog]:
        judge, risks = self.judge, self.risks
        trials = new_trials(count, judge.components, judge.links)
        plan = _Plan(risks, self.seed, self.horizon, np.empty_like(risks.component), judge.state())
        logs: list[EventLog] = []
        done = 0
        while done < count:
            log = new_log(_LOG_ROWS + len(risks.component) if logged else 0, np.int64)
            rest = trials._replace(time=trials.time[done:], cause=trials.cause[done:])
            ran, rows = _run(*judge.arrays, plan, first + done, rest, log)
            logs.append(selected(log, slice(rows)))
            done += ran
        return trials, concatenated(logs)


@kernel
def _run(
    tables: Tables,
    scratch: Scratch,
    cache: Cache,
    plan: _Plan,
    first: int,
    out: Trials,
    log: EventLog,
) -> tuple[int, int]:
    """Run trials until `out` or the log is full, and return how many trials and rows were made."""
    risks, steps, state = plan.risks, plan.steps, plan.state
    is_logged = len(log.trial) > 0
    rows = 0
    for index in range(len(out.time)):
        if is_logged and rows + len(steps) >= len(log.trial):
            return index, rows
        trial = first + index
        for word in range(len(state)):
            state[word] = 0
        for risk in range(len(steps)):
            steps[risk] = failure_step(plan.seed, trial, risks.stream[risk], risks.log_up[risk])
        now = 0
        while True:
            following = _fail_step(plan, now)
            outcome = judge_cached(tables, scratch, cache, state, False)
            if is_logged:
                rows = _log_step(log, rows, plan, trial, now, outcome)
            if outcome.verdict != OK or following == NEVER or following > plan.horizon:
                break
            now = following
        cause = out.cause[index] = outcome.verdict
        out.time[index] = plan.horizon if cause == CENSORED else max(0, now - 1)
        if cause != CENSORED:
            for risk in range(len(steps)):
                out.last_failed[cause, risks.component[risk]] += steps[risk] == now
            if outcome.busiest >= 0:
                out.busiest[cause, outcome.busiest] += 1
    return len(out.time), rows


@kernel_part
def _fail_step(plan: _Plan, now: int) -> int:
    """Take down what fails in this step, and return the step of the next failure."""
    following = NEVER
    for first in range(0, len(plan.steps), 64):
        # Gathered in a word first: a branch for each risk would be mispredicted at every failure.
        failing = np.uint64(0)
        for bit in range(np.uint64(min(64, len(plan.steps) - first))):
            step = plan.steps[np.uint64(first) + bit]
            following = min(following, step if step > now else NEVER)
            failing |= np.uint64(step == now) << bit
        while failing:
            flip(plan.state, plan.risks.component[first + np.int64(trailing_zeros(failing))])
            failing &= failing - np.uint64(1)
    return following


@kernel_part
def _log_step(log: EventLog, rows: int, plan: _Plan, trial: int, now: int, outcome: Outcome) -> int:
    for risk in range(len(plan.steps) if now else 1):
        if not now or plan.steps[risk] == now:
            log.trial[rows], log.time[rows], log.is_failure[rows] = trial, now, now > 0
            log.component[rows] = plan.risks.component[risk] if now else NO_COMPONENT
            log.verdict[rows], log.delay[rows] = outcome.verdict, outcome.delay
            log.utilisation[rows] = outcome.utilisation
            rows += 1
    return rows
