"""The judgement of every state of a few components, for the exact methods."""

from dataclasses import dataclass

import numpy as np

from netavail.model.errors import LimitError
from netavail.runtime.memory import allowed_bytes
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally
from netavail.service.judge import Judge
from netavail.states.enumeration import StateSpace

MOST_COMPONENTS = 32
_STORED_AS = {"verdict": np.int8, "busiest": np.int32, "lost": np.float64}


def check_enumerable(
    components: int, bytes_a_state: int, memory_limit: float | str | None, way_out: str
) -> None:
    """Refuse, before any work, a chain whose 2^components states would not fit."""
    limit = allowed_bytes(memory_limit)
    most = min(MOST_COMPONENTS, int(limit // bytes_a_state).bit_length() - 1)
    if components > most:
        raise LimitError(
            f"{components:,} components can fail, and the exact method holds the states of at most "
            f"{max(0, most)} within its memory limit of {limit / 1e9:g} GB. Use {way_out}."
        )


def judge_all(judge: Judge, space: StateSpace, runner: Runner, fields: tuple[str, ...]) -> Tally:
    """The named fields of each state's outcome, by its number: "verdict", "busiest" or "lost"."""
    return runner.without_checkpoint().map(
        _AllStates(judge, space, fields),
        items=space.size,
        batch=min(2**14, max(16, 2 * 10**7 // judge.effort)),
        label="states",
    )


@dataclass(frozen=True)
class _AllStates:
    judge: Judge
    space: StateSpace
    fields: tuple[str, ...]

    def __call__(self, first: int, count: int) -> Tally:
        states = self.space.packed(np.arange(first, first + count))
        found = self.judge.many(states, in_full="lost" in self.fields)
        return {name: getattr(found, name).astype(_STORED_AS[name]) for name in self.fields}
