"""The times up and under repair that both engines draw."""

import math
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints, Words
from netavail.model.laws import EXPONENTIAL, LOGNORMAL, WEIBULL
from netavail.model.scenario import Scenario
from netavail.runtime.jit import inline_kernel, kernel, kernel_part
from netavail.stats.streams import trial_key, uniform

UP, DOWN = 0, 1
_OPENING = 1 << 48  # draws for a stationary start, clear of those of the periods that follow
_CALENDAR = np.uint64(3 << 60)  # a stream that no component has


class Clocks(NamedTuple):
    """The components that can fail. The arrays of (components, 2) are by phase: UP, DOWN."""

    component: Ints
    stream: Words
    law: Ints
    scale: Floats
    shape: Floats
    down_share: Floats
    cycle: Floats  # the mean time from one failure to the next


def clocks_of(scenario: Scenario) -> Clocks:
    repairs = scenario.repairs
    failing = repairs.failing
    phases = [
        (laws[component], means[component])
        for component in failing
        for laws, means in (
            (repairs.failure_laws, repairs.mttf),
            (repairs.repair_laws, repairs.mttr),
        )
    ]
    return Clocks(
        component=failing,
        stream=scenario.components.streams[failing],
        law=np.array([law.kind for law, _ in phases], np.int64).reshape(-1, 2),
        scale=np.array([law.scale(mean) for law, mean in phases], np.float64).reshape(-1, 2),
        shape=np.array([law.shape for law, _ in phases], np.float64).reshape(-1, 2),
        down_share=repairs.down[failing],
        cycle=(repairs.mttf + repairs.mttr)[failing],
    )


@inline_kernel
def period(clocks: Clocks, seed: int, trial: int, clock: int, number: int) -> float:
    """The length of a component's period. Even numbers are times up, and odd ones repairs."""
    key, stream, phase = trial_key(seed, trial), clocks.stream[clock], number & 1
    law, shape = clocks.law[clock, phase], clocks.shape[clock, phase]
    variate = 1.0
    if law == EXPONENTIAL:
        variate = -math.log(uniform(key, stream, 2 * number))
    elif law == WEIBULL:
        variate = (-math.log(uniform(key, stream, 2 * number))) ** (1 / shape)
    elif law == LOGNORMAL:
        variate = math.exp(shape * _normal(key, stream, 2 * number))
    return float(clocks.scale[clock, phase] * variate)


@kernel
def opening(
    clocks: Clocks, seed: int, trial: int, clock: int, is_stationary: bool
) -> tuple[int, float]:
    """The number of the period that a component is in at time 0, and how much of it is left.

    At a moment picked at random from a long run, the period in progress is picked in proportion to
    its length, and the moment is uniform within it. Starting so leaves no start-up bias.
    """
    if not is_stationary:
        return UP, period(clocks, seed, trial, clock, UP)
    key, stream = trial_key(seed, trial), clocks.stream[clock]
    phase = DOWN if uniform(key, stream, _OPENING) < clocks.down_share[clock] else UP
    law, shape = clocks.law[clock, phase], clocks.shape[clock, phase]
    if law == EXPONENTIAL:
        return phase, period(clocks, seed, trial, clock, phase)
    variate = 1.0
    if law == WEIBULL:
        variate = _gamma(key, stream, _OPENING + 2, 1 + 1 / shape) ** (1 / shape)
    elif law == LOGNORMAL:
        variate = math.exp(shape * (shape + _normal(key, stream, _OPENING + 2)))
    return phase, clocks.scale[clock, phase] * variate * uniform(key, stream, _OPENING + 1)


@kernel
def calendar_share(seed: int, trial: int) -> float:
    """Where in a long calendar a trial begins, from 0 to 1."""
    return uniform(trial_key(seed, trial), _CALENDAR, 0)


@kernel_part
def _normal(key: np.uint64, stream: np.uint64, draw: int) -> float:
    """Box and Muller's transform, on two draws."""
    radius = math.sqrt(-2 * math.log(uniform(key, stream, draw)))
    return radius * math.cos(2 * math.pi * uniform(key, stream, draw + 1))


@kernel_part
def _gamma(key: np.uint64, stream: np.uint64, draw: int, shape: float) -> float:
    """Marsaglia and Tsang's rejection method (2000), for a shape of 1 or more."""
    centre = shape - 1 / 3
    while True:
        normal = _normal(key, stream, draw)
        cube = (1 + normal / math.sqrt(9 * centre)) ** 3
        if cube > 0:
            bound = normal**2 / 2 + centre * (1 - cube + math.log(cube))
            if math.log(uniform(key, stream, draw + 2)) < bound:
                return centre * cube
        draw += 3
