"""What both engines fill in for a batch of trials, and the draw that they share."""

import math
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints, Words
from netavail.model.scenario import Scenario
from netavail.runtime.jit import inline_kernel
from netavail.service.outcome import OK, VERDICTS
from netavail.stats.streams import trial_key, uniform

NEVER = 1 << 62  # the step of a failure that never comes, and the time of a trial that never ends
NO_HORIZON = NEVER
CENSORED = OK  # a trial's cause is its last verdict
CAUSES = ("censored", *VERDICTS[1:])


class Risks(NamedTuple):
    """The components that can fail."""

    component: Ints
    stream: Words
    log_up: Floats  # the logarithm of the chance of surviving one step


class Trials(NamedTuple):
    time: Ints  # (trials,)
    cause: Ints  # (trials,)
    last_failed: Ints  # (causes, components): how often each failed in a trial's last step
    busiest: Ints  # (causes, links): how often each was the fullest at the end


def risks_of(scenario: Scenario) -> Risks:
    chances = scenario.chances
    failing = chances.failing
    up, down = chances.up[failing], chances.down[failing]
    with np.errstate(divide="ignore"):
        log_up = np.where(down < 0.5, np.log1p(-down), np.log(up))
    return Risks(failing, scenario.components.streams[failing], log_up)


def new_trials(count: int, components: int, links: int) -> Trials:
    shapes = (count, count, (len(CAUSES), components), (len(CAUSES), links))
    return Trials(*(np.zeros(shape, np.int64) for shape in shapes))


@inline_kernel
def failure_step(seed: int, trial: int, stream: np.uint64, log_up: float) -> int:
    """The step, from 1, in which a component fails: one geometric draw in place of one a step."""
    return int(math.log(uniform(trial_key(seed, trial), stream, 0)) / log_up) + 1
