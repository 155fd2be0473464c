"""An engine's log as the rows of a time-stamped trace."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from netavail.measures.simulation.event_log import EventLog, joined, names_by_row, row_starts
from netavail.service.outcome import VERDICTS

TRACE_TYPES = {
    "trial": "int64",
    "time": "float64",
    "hours": "float64",
    "failed": "string",
    "repaired": "string",
    "delay": "float64",
    "max_utilisation": "float64",
    "verdict": "string",
}


def state_rows(log: EventLog, end: float, names: Sequence[str]) -> dict[str, Any]:
    """A row for each state: when it began, how many hours it lasted, and what changed."""
    starts, is_last = row_starts(log.trial, log.time)
    time = log.time[starts]
    return {
        "trial": log.trial[starts],
        "time": time,
        "hours": np.where(is_last, end, np.roll(time, -1)) - time,
        "failed": names_by_row(starts, np.where(log.is_failure, log.component, -1), names),
        "repaired": names_by_row(starts, np.where(log.is_failure, -1, log.component), names),
        "delay": log.delay[starts],
        "max_utilisation": log.utilisation[starts],
        "verdict": np.array(VERDICTS, dtype=object)[log.verdict[starts]],
    }


def trace_rows(log: EventLog, end: float, names: Sequence[str]) -> dict[str, Any]:
    rows = state_rows(log, end, names)
    return rows | {column: joined(rows[column]) for column in ("failed", "repaired")}
