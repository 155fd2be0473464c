"""Rare loss of connectivity, by splitting on the creation process.

Think of a clock that runs from 0 to 1, with each component still down at time t with chance q^t
(Elperin, Gertsbakh and Lomonosov, 1991). The network fails if it is still cut at time 1. A trial
follows one cut state through stages that each leave about a quarter of its 64 offspring cut, and
multiplies those shares (Botev, L'Ecuyer, Rubino, Simard and Tuffin, 2013).

It stops as soon as the components whose repair alone would join the network form a cut themselves:
the network then fails exactly if they all stay down. That happens at a failure level q^t which does
not depend on q, so the relative error stays bounded as q falls. Repair must never harm: see
`Problem.is_monotone`.
"""

import math
import sys
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from netavail.measures.reliability.answer import Answer, exact_answer
from netavail.measures.reliability.connectivity import (
    ConnectivityCheck,
    Wiring,
    joined_bits,
    new_scratch,
)
from netavail.measures.reliability.monte_carlo import Draws, Effort, monte_carlo, sample_until
from netavail.model.arrays import Floats, Indices, Words
from netavail.model.notes import assume
from netavail.runtime.jit import kernel, kernel_part, trailing_zeros
from netavail.runtime.runner import MAX_SEED, Runner
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import ALL, NONE, ONE, WORD_BITS, kept_bits, thin, unpack
from netavail.stats.estimates import Estimate, proportion
from netavail.stats.gamma_intervals import gamma_mean
from netavail.stats.streams import mix, trial_key, uniform

_CUT_SHARE = 0.25
_PILOT_WORDS, _PILOT_STAGES = 16, 10
_PILOT_SEED = MAX_SEED + 1  # no run has it, so the stages are independent of every run's trials
_CHOICE_STREAM = np.uint64(3 << 60)
_DEFAULT_TRIALS = 100_000
# Values span hundreds of orders of magnitude, so their powers are summed in bands, each scaled.
_BAND, _BANDS = 100.0, 7


class _Process(NamedTuple):
    streams: Words
    log_chances: Floats  # of being down at time 1
    steps: Floats  # the length of each stage; the last repeats until time 1


class _Scratch(NamedTuple):
    down: Indices  # the components that are down in the state being followed
    slices: Words  # (components,): 64 offspring of that state
    search: Words  # (2, components)


def split(plain: Draws, check: ConnectivityCheck, effort: Effort, runner: Runner) -> Answer:
    best, worst = (plain.chances >= 1) * ALL, (plain.chances > 0) * ALL
    at_best, at_worst = check(np.stack([best, worst]))[:, 0]
    if at_best == at_worst:
        return exact_answer("rare-event", (1, 0) if at_best else (0, 1))
    steps = _stage_lengths(plain, check)
    if steps[0] >= 1:
        answer = monte_carlo(plain, effort, runner)
        why = assume(method="rare-event: failures are common here, so plain draws were counted")
        return replace(answer, notes=why | answer.notes)
    with np.errstate(divide="ignore"):
        process = _Process(plain.streams, np.log(plain.chances), np.array(steps))
    job = _Trials(check.wiring, process, runner.seed)
    down = float((plain.chances ** steps[0]).sum())
    nanoseconds = WORD_BITS * plain.effort + check.effort * (4 + 1.5 * down / WORD_BITS)
    batch = max(1, int(2e7 / nanoseconds))
    return sample_until(job, batch, _read, effort.announced(nanoseconds, _DEFAULT_TRIALS), runner)


def _stage_lengths(plain: Draws, check: ConnectivityCheck) -> list[float]:
    """A pilot run finds stages that each leave about `_CUT_SHARE` of the states cut."""
    parents = np.full((_PILOT_WORDS, len(plain.streams)), ALL)
    steps: list[float] = []

    def offspring(step: float) -> tuple[Words, Words]:
        down = parents.copy()
        thin(_PILOT_SEED, len(steps) * _PILOT_WORDS, plain.streams, plain.chances**step, down)
        return down, check(down)[:, 1:]

    def is_short(step: float) -> bool:
        return bool(np.bitwise_count(offspring(step)[1]).mean() >= _CUT_SHARE * WORD_BITS)

    while len(steps) < _PILOT_STAGES:
        step = 1 - sum(steps)
        if is_short(step):
            return [*steps, 1.0]
        while not is_short(step):
            step /= 2
        for factor in (2**0.5, 2**0.25, 2**0.125, 2**0.0625):
            step *= factor if is_short(step * factor) else 1
        down, cut = offspring(step)
        states = np.flatnonzero(unpack(cut, _PILOT_WORDS * WORD_BITS))
        chosen = states[np.arange(_PILOT_WORDS) * len(states) // _PILOT_WORDS]
        rows, places = np.divmod(chosen, WORD_BITS)
        parents = (down[rows] >> places.astype(np.uint64)[:, None] & ONE) * ALL
        steps.append(step)
    return steps


@dataclass(frozen=True, eq=False)
class _Trials:
    wiring: Wiring
    process: _Process
    seed: int

    def __call__(self, first: int, count: int) -> Tally:
        size = len(self.process.streams)
        scratch = _Scratch(np.empty(size, np.uint32), np.empty(size, np.uint64), new_scratch(size))
        logs = np.empty(count)
        _run_trials(self.wiring, self.process, scratch, self.seed, first, logs)
        bands = np.minimum(-logs / _BAND, _BANDS - 1).astype(np.int64)
        scaled = np.exp(logs + _BAND * bands)
        sums = [np.bincount(bands, scaled**power, _BANDS) for power in (1, 2, 3)]
        return {"powers": np.array(sums), "hits": np.array([np.isfinite(logs).sum()])}


def _read(tally: Tally, trials: int) -> Answer:
    powers = tally["powers"]
    if not tally["hits"][0]:
        failure = proportion(0, trials)  # every value is at most 1
    elif not powers[2].any():  # too small for a float
        failure = Estimate(0, sys.float_info.min, 0, sys.float_info.min)
    else:
        top = int(np.flatnonzero(powers[0])[0])
        shrink = np.exp(-_BAND * np.outer((1, 2, 3), np.arange(_BANDS - top)))
        total, squares, cubes = (powers[:, top:] * shrink).sum(axis=1).tolist()
        failure = gamma_mean(total, squares, trials, large=cubes / squares)
        failure = failure.scaled(math.exp(-_BAND * top))
    failure = failure.clipped(0, 1)
    return Answer("rare-event", failure.complement(), failure, (failure,))


@kernel
def _run_trials(
    wiring: Wiring, process: _Process, scratch: _Scratch, seed: int, first: int, logs: Floats
) -> None:
    """Fill `logs` (trials,) with the logarithm of each trial's unbiased estimate."""
    down, slices = scratch.down, scratch.slices
    for trial in range(len(logs)):
        key, count = trial_key(seed, first + trial), len(slices)
        for component in range(count):
            down[component] = component
        left, stage, log = 1.0, 0, 0.0
        while left > 0:
            step = min(left, process.steps[min(stage, len(process.steps) - 1)])
            key, left, stage = mix(key + ONE), left - step, stage + 1
            _fill(slices, down[:0])
            for component in down[:count]:
                chance = math.exp(process.log_chances[component] * step)
                slices[component] = kept_bits(key, process.streams[component], chance, ALL)
            cut = ~joined_bits(wiring, slices, scratch.search)
            if not cut:
                log = -math.inf
                break
            chosen, choices = _pick_bit(cut, uniform(key, _CHOICE_STREAM, 0))
            log += math.log(choices / WORD_BITS)
            count = _follow(down, count, slices, chosen)
            pivots = _pivotal_cut(wiring, scratch, count) if left > 0 else 0
            if pivots:
                for component in down[:pivots]:
                    log += process.log_chances[component] * left
                break
        logs[trial] = log


@kernel_part
def _fill(slices: Words, down: Indices) -> None:
    """Make all 64 states the one that has these components down."""
    for component in range(len(slices)):
        slices[component] = NONE
    for failed in down:
        slices[failed] = ALL


@kernel_part
def _pick_bit(bits: np.uint64, random: float) -> tuple[np.uint64, int]:
    """One of the set bits at random, and how many there are."""
    count, rest = 0, bits
    while rest:
        rest &= rest - ONE
        count += 1
    for _ in range(int(random * count)):
        bits &= bits - ONE
    return bits & (NONE - bits), count


@kernel_part
def _follow(down: Indices, count: int, slices: Words, chosen: np.uint64) -> int:
    """Keep in `down[:count]` those that are down in the `chosen` state, and count them."""
    kept = 0
    for place in range(count):
        down[kept] = down[place]
        kept += (slices[down[place]] & chosen) != NONE
    return kept


@kernel_part
def _pivotal_cut(wiring: Wiring, scratch: _Scratch, count: int) -> int:
    """Move the components whose repair alone joins the network to the front of `scratch.down`.

    Returns their number if they cut the network by themselves, and 0 otherwise.
    """
    down, slices = scratch.down, scratch.slices
    pivots = 0
    for first in range(0, count, WORD_BITS):
        _fill(slices, down[:count])
        for place in range(first, min(count, first + WORD_BITS)):
            slices[down[place]] = ~(ONE << np.uint64(place - first))
        joined = joined_bits(wiring, slices, scratch.search)
        while joined:
            place = first + int(np.int64(trailing_zeros(joined)))
            down[pivots], down[place] = down[place], down[pivots]
            pivots += 1
            joined &= joined - ONE
    _fill(slices, down[:pivots])
    return 0 if joined_bits(wiring, slices, scratch.search) else pivots
