"""How much memory and time an exact method may take."""

from dataclasses import dataclass

from netavail.model.errors import LimitError
from netavail.model.limits import DEFAULT_MEMORY_LIMIT
from netavail.runtime.memory import allowed_bytes

MOST_SECONDS = 3600.0
STATE_BYTES = 100  # on the frontier: a state, its successors, chances, arrows and hash slots
STATE_SECONDS = 5e-8
_MOST_BYTES = 1e11  # past this, rows would not fit the frontier's 32-bit arrows


class OverBudget(LimitError):
    """The message is a clause, such as "would need about 9 GB", for the caller to complete."""


class OverMemoryLimit(OverBudget):
    """A higher `memory_limit` would help."""


@dataclass(frozen=True)
class Budget:
    """Times are estimated from counts, never read from a clock, so that a run is repeatable."""

    memory: float = DEFAULT_MEMORY_LIMIT
    seconds: float = MOST_SECONDS
    state_bytes: float = STATE_BYTES
    state_seconds: float = STATE_SECONDS

    def allows(self, memory: float, seconds: float) -> bool:
        return memory <= self.memory and seconds <= self.seconds

    def check_states(self, at_once: float, in_all: float) -> None:
        self.check(at_once * self.state_bytes, in_all * self.state_seconds)

    def check(self, memory: float, seconds: float) -> None:
        if memory > self.memory:
            raise OverMemoryLimit(
                f"would need {_size(memory)} or more, over the memory limit of {_size(self.memory)}"
            )
        if seconds > self.seconds:
            raise OverBudget(f"would take {duration(seconds)}")


def budget_for(memory_limit: float | str | None) -> Budget:
    return Budget(min(allowed_bytes(memory_limit), _MOST_BYTES))


def duration(seconds: float) -> str:
    if seconds < 1:
        return "under a second"
    for unit, length, most in (("s", 1, 120), ("minutes", 60, 120), ("hours", 3600, 1000)):
        if seconds < length * most:
            return f"about {seconds / length:.0f} {unit}"
    return "months or more"


def _size(memory: float) -> str:
    return f"{memory / 1e9:,.1f} GB" if memory >= 1e9 else f"{memory / 1e6:.3g} MB"
