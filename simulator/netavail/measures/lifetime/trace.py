"""An engine's log as the rows of a trace or of a per-trial table."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from netavail.measures.lifetime.batch import CAUSES, NEVER
from netavail.measures.simulation.event_log import EventLog, joined, names_by_row, row_starts
from netavail.model.arrays import Ints
from netavail.model.errors import LimitError
from netavail.service.outcome import OK, VERDICTS

TRACE_TYPES = {
    "trial": "int64",
    "step": "int64",
    "steps": "Int64",
    "failed": "string",
    "delay": "float64",
    "max_utilisation": "float64",
    "verdict": "string",
}
TRIAL_TYPES = {"trial": "int64", "time": "Int64", "cause": "string"}
_MOST_STEPS_A_STATE = 10**6
_ROWS_A_PIECE = 100_000

Rows = dict[str, Any]


def state_rows(log: EventLog, horizon: int, names: Sequence[str]) -> Rows:
    """A row for each state. `steps` counts the steps that ended ok in it; NEVER if all do."""
    starts, is_last = row_starts(log.trial, log.time)
    trial, step, verdict = log.trial[starts], log.time[starts], log.verdict[starts]
    steps = np.where(is_last, horizon + 1, np.roll(step, -1)) - np.maximum(step, 1)
    steps[is_last & (horizon == NEVER)] = NEVER
    steps[verdict != OK] = 0
    return {
        "trial": trial,
        "step": step,
        "steps": steps,
        "failed": names_by_row(starts, log.component, names),
        "delay": log.delay[starts],
        "max_utilisation": log.utilisation[starts],
        "verdict": np.array(VERDICTS, dtype=object)[verdict],
    }


def trace_rows(states: Rows, *, every_step: bool) -> Iterator[Rows]:
    """The states as columns for a file, in pieces of a bounded length."""
    rows = states | {"failed": joined(states["failed"])}
    for piece in _each_step(rows) if every_step else [rows]:
        yield piece | {"steps": _blank_if_never(piece["steps"])}


def trial_rows(trials: Ints) -> Rows:
    number, time, cause = trials
    return {"trial": number, "time": _blank_if_never(time), "cause": np.array(CAUSES)[cause]}


def _each_step(rows: Rows) -> Iterator[Rows]:
    steps = np.where(rows["steps"] == NEVER, 0, rows["steps"])
    if steps.max() > _MOST_STEPS_A_STATE:
        raise LimitError(
            f"A state lasts {steps.max():,} steps, and every_step writes at most "
            f"{_MOST_STEPS_A_STATE:,} rows for one. Give a `horizon`, or trace the states alone."
        )
    lengths = np.where(rows["step"] == 0, steps + 1, np.maximum(steps, 1))
    ends = np.cumsum(lengths)
    for first in range(0, ends[-1], _ROWS_A_PIECE):
        numbers = np.arange(first, min(first + _ROWS_A_PIECE, ends[-1]))
        state = np.searchsorted(ends, numbers, side="right")
        offset = numbers - (ends - lengths)[state]
        piece = {name: column[state] for name, column in rows.items()}
        step = piece["step"] + offset
        ended_ok = ((step > 0) & (piece["verdict"] == "ok")).astype(np.int64)
        yield piece | {
            "step": step,
            "steps": np.where(piece["steps"] == NEVER, NEVER, ended_ok),
            "failed": np.where(offset == 0, piece["failed"], np.array(None)),
        }


def _blank_if_never(values: Ints) -> Any:
    from pandas.arrays import IntegerArray

    return IntegerArray(np.ascontiguousarray(values), values == NEVER)
