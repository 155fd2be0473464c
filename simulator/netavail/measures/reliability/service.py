"""The simulator's judge, on states that lie side by side."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from netavail.model.arrays import Words
from netavail.routing.shortest_paths.tables import Scratch
from netavail.runtime.jit import kernel, trailing_zeros
from netavail.service.fused import Cache, FusedJudge, Tables, judge_cached
from netavail.service.judge import Judge
from netavail.service.outcome import VERDICTS
from netavail.states.bit_sliced import ONE, WORD_BITS, pack, unpack
from netavail.states.packing import flip


@dataclass(frozen=True, eq=False)
class ServiceCheck:
    judge: Judge
    verdicts: ClassVar[tuple[str, ...]] = VERDICTS

    @property
    def effort(self) -> float:
        return WORD_BITS * self.judge.effort

    def __call__(self, down: Words) -> Words:
        judge = self.judge
        if not isinstance(judge, FusedJudge):
            verdicts = judge.cached(judge.states(unpack(down, WORD_BITS * len(down)))).verdict
            return pack(verdicts[:, None] == np.arange(len(VERDICTS)))
        found = np.zeros((len(down), len(VERDICTS)), np.uint64)
        states = np.empty((WORD_BITS, judge.words), np.uint64)
        _judge_words(*judge.arrays, down, states, found)
        return found


@kernel
def _judge_words(
    tables: Tables, scratch: Scratch, cache: Cache, down: Words, states: Words, found: Words
) -> None:
    for row in range(len(down)):
        for bit in range(WORD_BITS):
            for word in range(states.shape[1]):
                states[bit, word] = 0
        for component in range(down.shape[1]):
            bits = down[row, component]
            while bits:
                flip(states[trailing_zeros(bits)], component)
                bits &= bits - ONE
        for bit in range(WORD_BITS):
            verdict = judge_cached(tables, scratch, cache, states[bit], False).verdict
            found[row, verdict] |= ONE << np.uint64(bit)
