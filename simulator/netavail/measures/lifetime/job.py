"""A batch of trials boiled down to sums, whichever engine ran it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from netavail.measures.lifetime.batch import CAUSES, NEVER, Trials
from netavail.measures.simulation.event_log import EventLog
from netavail.runtime.tally import ROWS, Tally
from netavail.stats.histogram import histogram


class Engine(Protocol):
    def run(self, first: int, count: int, *, logged: bool) -> tuple[Trials, EventLog]: ...


@dataclass(frozen=True)
class LifetimeJob:
    engine: Engine
    with_log: bool = False
    with_trials: bool = False

    def __call__(self, first: int, count: int) -> Tally:
        trials, log = self.engine.run(first, count, logged=self.with_log)
        ended = trials.time[trials.time != NEVER]
        times = ended.astype(np.float64)
        tally: Tally = {
            "moments": np.array([times.sum(), np.square(times).sum()]),
            "endless": np.array([count - len(ended)]),
            "histogram": histogram(ended),
            "causes": np.bincount(trials.cause, minlength=len(CAUSES)),
            "last_failed": trials.last_failed,
            "busiest": trials.busiest,
        }
        if self.with_log or self.with_trials:
            numbers = np.arange(first, first + count)
            tally[ROWS + "trials"] = np.stack([numbers, trials.time, trials.cause])
        if self.with_log:
            tally |= log.as_rows()
        return tally
