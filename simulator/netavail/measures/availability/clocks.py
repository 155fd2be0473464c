"""The times up and under repair that both engines draw."""

import math
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints, Words
from netavail.model.laws import (
    EXPONENTIAL,
    FIXED,
    KNOTS,
    LOGNORMAL,
    WEIBULL,
    Law,
    levels,
    mean_up_to,
)
from netavail.model.scenario import Scenario
from netavail.runtime.jit import kernel, kernel_part
from netavail.stats.streams import trial_key, uniform

UP, DOWN = 0, 1
_OPENING = 1 << 48  # draws for a stationary start, clear of those of the periods that follow
_CALENDAR = np.uint64(3 << 60)  # a stream that no component has


class Shapes(NamedTuple):
    """The clocks' laws, as arrays of (clocks, 2), and a row for each law that is tabulated."""

    kind: Ints
    shape: Floats
    row: Ints
    quantiles: Floats  # (rows, KNOTS)
    levels: Floats  # (KNOTS,)
    biased_levels: Floats  # (rows, KNOTS): with each time weighted by its length


class Clocks(NamedTuple):
    """The components that can fail. The arrays of (components, 2) are by phase: UP, DOWN."""

    component: Ints
    stream: Words
    scale: Floats
    down_share: Floats
    shapes: Shapes | None  # None if all are exponential, and then no other law is compiled


def clocks_of(scenario: Scenario) -> Clocks:
    repairs = scenario.repairs
    failing = repairs.failing
    laws = [each[c] for c in failing for each in (repairs.failure_laws, repairs.repair_laws)]
    means = np.column_stack([repairs.mttf, repairs.mttr])[failing].ravel().tolist()
    return Clocks(
        component=failing,
        stream=scenario.components.streams[failing],
        scale=np.array(list(map(Law.scale, laws, means)), np.float64).reshape(-1, 2),
        down_share=repairs.down[failing],
        shapes=_shapes_of(laws) if any(law.kind != EXPONENTIAL for law in laws) else None,
    )


def _shapes_of(laws: list[Law]) -> Shapes:
    rows = {law: row for row, law in enumerate(law for law in dict.fromkeys(laws) if law.table)}
    return Shapes(
        kind=np.array([law.kind for law in laws], np.int64).reshape(-1, 2),
        shape=np.array([law.shape for law in laws], np.float64).reshape(-1, 2),
        row=np.array([rows.get(law, -1) for law in laws], np.int64).reshape(-1, 2),
        quantiles=np.array([law.quantiles for law in rows]).reshape(-1, KNOTS),
        levels=levels(),
        biased_levels=np.array([mean_up_to(law.quantiles) for law in rows]).reshape(-1, KNOTS),
    )


@kernel
def period(clocks: Clocks, seed: int, trial: int, clock: int, number: int) -> float:
    """`draw_period`, for Python."""
    return draw_period(clocks, trial_key(seed, trial), clock, number)


@kernel
def opening(
    clocks: Clocks, seed: int, trial: int, clock: int, is_stationary: bool
) -> tuple[int, float]:
    """`draw_opening`, for Python."""
    return draw_opening(clocks, trial_key(seed, trial), clock, is_stationary)


@kernel
def starting_date(seed: int, trial: int, calendar_hours: float) -> float:
    """`draw_date`, for Python."""
    return draw_date(trial_key(seed, trial), calendar_hours)


@kernel_part
def draw_period(clocks: Clocks, key: np.uint64, clock: int, number: int) -> float:
    """The length of a component's period. Even numbers are times up, and odd ones repairs."""
    variate = _variate(clocks.shapes, key, clocks.stream[clock], clock, number)
    return float(clocks.scale[clock, number & 1] * variate)


@kernel_part
def draw_opening(
    clocks: Clocks, key: np.uint64, clock: int, is_stationary: bool
) -> tuple[int, float]:
    """The number of the period that a component is in at time 0, and how much of it is left.

    At a moment picked at random from a long run, the period in progress is picked in proportion to
    its length, and the moment is uniform within it. Starting so leaves no start-up bias.
    """
    stream, shapes = clocks.stream[clock], clocks.shapes
    is_down = is_stationary and uniform(key, stream, _OPENING) < clocks.down_share[clock]
    phase = DOWN if is_down else UP
    if is_stationary:
        return phase, _time_left(shapes, key, stream, clock, phase, clocks.scale[clock, phase])
    return phase, draw_period(clocks, key, clock, phase)


@kernel_part
def draw_date(key: np.uint64, calendar_hours: float) -> float:
    """Where in a calendar a trial begins: at a multiple of 2^-10 h, so windows meet exactly."""
    return float(np.rint(calendar_hours * uniform(key, _CALENDAR, 0) * 1024) / 1024)


@kernel_part
def _variate(
    shapes: Shapes | None, key: np.uint64, stream: np.uint64, clock: int, number: int
) -> float:
    chance = uniform(key, stream, 2 * number)
    if shapes is None:
        return -math.log(chance)
    phase = number & 1
    kind, shape = shapes.kind[clock, phase], shapes.shape[clock, phase]
    if kind == EXPONENTIAL:
        return -math.log(chance)
    if kind == WEIBULL:
        return float((-math.log(chance)) ** (1 / shape))
    if kind == LOGNORMAL:
        return math.exp(shape * _normal(key, stream, 2 * number))
    if kind == FIXED:
        return 1.0
    low, high, share = _between(shapes.quantiles[shapes.row[clock, phase]], shapes.levels, chance)
    return low + share * (high - low)


@kernel_part
def _time_left(
    shapes: Shapes | None, key: np.uint64, stream: np.uint64, clock: int, phase: int, scale: float
) -> float:
    afresh = -math.log(uniform(key, stream, 2 * phase))  # an exponential time has no memory
    if shapes is None:
        return scale * afresh
    kind, shape, whole = shapes.kind[clock, phase], shapes.shape[clock, phase], 1.0
    if kind == EXPONENTIAL:
        return scale * afresh
    if kind == WEIBULL:
        whole = _gamma(key, stream, _OPENING + 2, 1 + 1 / shape) ** (1 / shape)
    elif kind == LOGNORMAL:
        whole = math.exp(shape * (shape + _normal(key, stream, _OPENING + 2)))
    elif kind != FIXED:
        row, chance = shapes.row[clock, phase], uniform(key, stream, _OPENING + 2)
        low, high, share = _between(shapes.quantiles[row], shapes.biased_levels[row], chance)
        whole = math.sqrt(low * low + share * (high * high - low * low))
    return scale * whole * uniform(key, stream, _OPENING + 1)


@kernel_part
def _between(quantiles: Floats, chances: Floats, chance: float) -> tuple[float, float, float]:
    """The two quantiles that a chance falls between, and how far along it is."""
    low, high = 0, len(chances) - 1
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if chances[middle] <= chance else (low, middle)
    share = (chance - chances[low]) / (chances[high] - chances[low])
    return quantiles[low], quantiles[high], min(1.0, share)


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
