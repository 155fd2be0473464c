"""The simulator's judge, on states that lie side by side."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from netavail.model.arrays import Words
from netavail.routing.tables import VERDICTS, Scratch, Tables
from netavail.runtime.jit import kernel, trailing_zeros
from netavail.service.judge import Judge
from netavail.service.verdict import Cache, flip, judge_cached
from netavail.states.bit_sliced import LANES, ONE


@dataclass(frozen=True, eq=False)
class ServiceCheck:
    judge: Judge
    verdicts: ClassVar[tuple[str, ...]] = VERDICTS

    @property
    def effort(self) -> float:
        return LANES * self.judge.effort

    def __call__(self, down: Words) -> Words:
        judge = self.judge
        found = np.zeros((len(down), len(VERDICTS)), np.uint64)
        states = np.empty((LANES, judge.words), np.uint64)
        _judge_words(judge.tables, judge.scratch, judge.cache, down, states, found)
        return found


@kernel
def _judge_words(
    tables: Tables, scratch: Scratch, cache: Cache, down: Words, states: Words, found: Words
) -> None:
    for row in range(len(down)):
        for lane in range(LANES):
            for word in range(states.shape[1]):
                states[lane, word] = 0
        for component in range(down.shape[1]):
            lanes = down[row, component]
            while lanes:
                flip(states[trailing_zeros(lanes)], component)
                lanes &= lanes - ONE
        for lane in range(LANES):
            verdict = judge_cached(tables, scratch, cache, states[lane], False).verdict
            found[row, verdict] |= ONE << np.uint64(lane)
