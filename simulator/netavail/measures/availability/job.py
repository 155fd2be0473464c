"""A batch of simulated histories boiled down to sums, whichever engine ran it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.measures.availability.history import Engine, Span, Spells
from netavail.measures.availability.problem import SECONDS_AN_HOUR
from netavail.measures.availability.visits import DemandSums
from netavail.model.arrays import Floats, Ints
from netavail.model.tolerance import TOLERANCE
from netavail.model.units import HOURS_A_YEAR
from netavail.runtime.tally import Tally
from netavail.service.outcome import VERDICTS
from netavail.stats.histogram import histogram

PERIODS = {"month": HOURS_A_YEAR / 12, "year": HOURS_A_YEAR}


@dataclass(frozen=True)
class AvailabilityJob:
    """Each entry of its tally holds sums over trials, and below them the sums of squares.

    "downtime" and "outages" have a column for the total, and then one for each cause.
    """

    engine: Engine
    span: Span
    allowed: float  # the share of a period that the SLA lets the network be down
    demands: DemandSums | None
    with_log: bool = False

    def __call__(self, first: int, count: int) -> Tally:
        history = self.engine.run(first, count, logged=self.with_log)
        spells = history.spells._replace(trial=history.spells.trial - first)
        hours = spells.end - spells.start
        downtime = _by_cause(spells, hours, count)
        outages = _by_cause(spells, spells.is_onset, count)
        lost = np.bincount(spells.trial, hours * spells.lost, count)
        tally = {
            "count": np.array([count]),
            "downtime": _moments(downtime),
            "outages": _moments(outages),
            "downtime_by_outages": np.array([(downtime[:, 0] * outages[:, 0]).sum()]),
            "lost": _moments(lost),
            "outage_seconds": self._durations(spells),
            "events": np.array([history.events]),
        }
        for name, length in PERIODS.items():
            if periods := int(self.span.hours / length):
                trial, down = _by_period(spells, length, periods)
                is_missed = down > self.allowed * length * (1 + TOLERANCE)
                tally[f"missed_{name}"] = _moments(np.bincount(trial[is_missed]) / periods)
                if name == "year":
                    tally["year_seconds"] = histogram(_seconds(down))
                    tally["year_seconds"][0] += count * periods - len(down)
        if history.offered is not None:
            # "lost" stays a share of each trial's own traffic, as checkpoints of 0.1.0 hold it.
            tally["lost_of_mean"], tally["lost"] = tally["lost"], _moments(lost / history.offered)
            tally["traffic"] = _moments(history.offered * self.span.hours)
        if self.demands is not None:
            visits = history.visits._replace(trial=history.visits.trial - first)
            tally |= self.demands(visits, history.judges, count)
        if self.with_log:
            tally |= history.log.as_rows()
        return tally

    def _durations(self, spells: Spells) -> Floats:
        """A histogram of how long outages last."""
        is_first = np.append(True, np.diff(spells.trial) != 0)[: len(spells.trial)]
        firsts = np.flatnonzero(is_first | (spells.is_onset > 0))
        ends = spells.end[np.append(firsts[1:], len(spells.end))[: len(firsts)] - 1]
        lengths, total = ends - spells.start[firsts], self.span.hours
        if not self.span.is_stationary:
            return histogram(_seconds(lengths), np.ones(len(lengths)))
        # A long outage is less likely to fit in the trial whole, so one that does counts for more.
        whole = lengths[(spells.is_onset[firsts] > 0) & (ends < total)]
        return histogram(_seconds(whole), total / (total - whole))


@dataclass(frozen=True)
class FirstOutageJob:
    """Sums of the time from all up to the first outage, and how many trials saw one."""

    engine: Engine

    def __call__(self, first: int, count: int) -> Tally:
        times = self.engine.run(first, count, logged=False).spells.start
        return {"time": _moments(times), "seen": np.array([len(times)])}


def _moments(values: Any) -> Floats:
    return np.array([values.sum(axis=0), np.square(values).sum(axis=0)], np.float64)


def _seconds(hours: Floats) -> Ints:
    return np.rint(hours * SECONDS_AN_HOUR).astype(np.int64)


def _by_cause(spells: Spells, values: Any, count: int) -> Floats:
    cells = spells.trial * len(VERDICTS) + spells.verdict
    table = np.bincount(cells, values, count * len(VERDICTS)).reshape(count, -1).astype(np.float64)
    table[:, 0] = table.sum(axis=1)
    return table


def _by_period(spells: Spells, length: float, periods: int) -> tuple[Ints, Floats]:
    """The trial and the downtime of each whole period that has any."""
    opening = (spells.start // length).astype(np.int64)
    pieces = np.maximum(0, np.minimum(np.ceil(spells.end / length), periods) - opening).astype(int)
    spell = np.repeat(np.arange(len(pieces)), pieces)
    period = opening[spell] + np.arange(len(spell)) - (np.cumsum(pieces) - pieces)[spell]
    hours = np.minimum(spells.end[spell], (period + 1) * length)
    hours -= np.maximum(spells.start[spell], period * length)
    keys, which = np.unique(spells.trial[spell] * periods + period, return_inverse=True)
    return keys // periods, np.bincount(which, hours).astype(np.float64)
