"""Trials with a change, taken up at the step in which they ended without it.

Until then the network was in service, and a new link seldom spoils that. Most trials end in the
same step again, so they cost one verdict in place of one for each failure. A time from here is
never too short, and it is right unless the change ended the trial sooner.
"""

import numpy as np

from netavail.measures.lifetime.batch import NEVER, Risks, failure_step
from netavail.model.arrays import Floats, Ints
from netavail.runtime.jit import kernel
from netavail.service.judge import Judge
from netavail.service.outcome import OK


def resumed_times(judge: Judge, risks: Risks, seed: int, first: int, before: Floats) -> Floats:
    """For trials `first` onwards, whose times without the change were `before`, all finite."""
    steps = np.empty((len(before), len(risks.component)), np.int64)
    _fill_steps(risks, seed, first, steps)
    now, rows = before.astype(np.int64) + 1, np.arange(len(before))
    while len(rows):
        down = np.zeros((len(rows), judge.components), np.bool_)
        down[:, risks.component] = steps[rows] <= now[rows, None]
        rows = rows[judge.many(judge.states(down), in_full=False).verdict == OK]
        later = steps[rows] > now[rows, None]
        now[rows] = steps[rows].min(axis=1, where=later, initial=NEVER)
        rows = rows[now[rows] != NEVER]
    return np.where(now == NEVER, np.inf, now - 1)


@kernel
def _fill_steps(risks: Risks, seed: int, first: int, steps: Ints) -> None:
    for row in range(len(steps)):
        for risk in range(len(risks.stream)):
            stream, log_up = risks.stream[risk], risks.log_up[risk]
            steps[row, risk] = failure_step(seed, first + row, stream, log_up)
