"""The choice between the compiled engine and SimPy, and how much work to give either."""

import math
from collections.abc import Sequence
from typing import Any, Literal, get_args

from netavail.model.errors import InputError, one_of
from netavail.model.notes import Notes, assume

EngineName = Literal["auto", "simpy", "compiled"]


def choose_engine(engine: EngineName, needs_simpy: Sequence[str]) -> tuple[EngineName, Notes]:
    """`needs_simpy` names what the run has that only SimPy models."""
    one_of(engine, get_args(EngineName), "engine")
    reason = " and ".join(needs_simpy)
    if engine == "compiled" and reason:
        raise InputError(f"The compiled engine does not model {reason}. Use `engine='simpy'`.")
    if engine != "auto":
        return engine, Notes()
    if reason:
        return "simpy", assume(engine=f"simpy, since only it models {reason}")
    return "compiled", Notes()


def read_hooks(
    processes: Any, observers: Any, checkpoint: object = None
) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """The user's own processes and observers, each given as a function or several."""
    found = [(given,) if callable(given) else tuple(given) for given in (processes, observers)]
    if strays := [hook for hooks in found for hook in hooks if not callable(hook)]:
        raise InputError(f"processes and observers are functions, and {strays[0]!r} is not one.")
    if checkpoint and any(found):
        raise InputError(
            "A checkpoint cannot tell whether your own processes or observers have changed, so it "
            "does not go with them."
        )
    return found[0], found[1]


def round_trials(nanoseconds: float, *, least: int) -> int:
    """A default number of trials: a power of ten, up to 100,000, that takes seconds at most."""
    return max(least, int(10 ** min(5, math.floor(math.log10(1e10 / nanoseconds)))))


def power_of_two(wanted: float, most: int) -> int:
    """The largest power of two up to `wanted`, from 1 to `most`: a batch size.

    Each engine's batches then divide the compiled ones, so that all check a precision at the same
    trials, and stop at the same one.
    """
    return min(most, 1 << max(1, int(min(wanted, most))).bit_length() - 1)
