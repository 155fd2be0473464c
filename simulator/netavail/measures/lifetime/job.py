"""A batch of trials boiled down to sums, whichever engine ran it."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from netavail.measures.lifetime.batch import CAUSES, NEVER, Trials
from netavail.measures.lifetime.control import Control
from netavail.measures.lifetime.figures import moments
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
    control: Control | None = None

    def __call__(self, first: int, count: int) -> Tally:
        trials, log = self.engine.run(first, count, logged=self.with_log)
        ended = trials.time[trials.time != NEVER]
        tally: Tally = {
            "moments": moments(ended),
            "trials": np.array([count]),
            "endless": np.array([count - len(ended)]),
            "histogram": histogram(ended),
            "causes": np.bincount(trials.cause, minlength=len(CAUSES)),
            "last_failed": trials.last_failed,
            "busiest": trials.busiest,
        }
        if self.control:
            tally |= self.control.paired(first, trials.time)
        if self.with_log or self.with_trials:
            numbers = np.arange(first, first + count)
            tally[ROWS + "trials"] = np.stack([numbers, trials.time, trials.cause])
        if self.with_log:
            tally |= log.as_rows()
        return tally


def is_from_first_release(tally: Tally, trials: int) -> bool:
    """Whether a checkpoint of 0.1.0 began this tally. Those did not count their trials in it."""
    return "trials" not in tally or bool(tally["trials"][0] != trials)
