"""What a batch of trials boils down to: named sums, which add up across batches."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netavail.model.errors import InputError

Tally: TypeAlias = dict[str, NDArray[Any]]

# job(first, count) runs those trials. It must be picklable, safe on threads, and depend on nothing
# but its own fields and its arguments: that is why figures do not change with the workers.
Job: TypeAlias = Callable[[int, int], Tally]

ROWS = "rows."  # keys with this prefix hold per-trial rows: they are streamed, and never summed

Stop: TypeAlias = Literal["trials", "precision", "interrupted"]


@dataclass(frozen=True)
class Sample:
    """The sums over trials 0 to `trials` − 1, and why sampling stopped there."""

    tally: Tally
    trials: int
    stopped: Stop

    def whole(self) -> Tally:
        """The tally, for a sum that means nothing if it was cut short."""
        if self.stopped == "interrupted":
            raise KeyboardInterrupt
        return self.tally


def pickled(job: Job, dumps: Callable[[Job], bytes]) -> bytes:
    """The job as it travels to another process. It may hold a function of the user's own."""
    try:
        return dumps(job)
    except Exception as error:  # pickling runs the objects' own code, which may raise anything
        raise InputError(
            f"The work cannot be sent to the workers of `scheduler`: {error}. Define your own "
            "functions at the top of a module, with no open file or lock, or leave `scheduler` out."
        ) from error


def add_tally(total: Tally, more: Tally) -> Tally:
    """A new tally with the sums. A histogram may be shorter in one; it is padded with zeros."""
    result = dict(total)
    for name, values in more.items():
        if name.startswith(ROWS):
            continue
        if name not in total:
            result[name] = values
        elif total[name].shape == values.shape:
            result[name] = total[name] + values
        else:
            shorter, longer = sorted((total[name], values), key=len)
            result[name] = np.array(longer)
            result[name][: len(shorter)] += shorter
    return result
