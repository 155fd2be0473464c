"""The frontier dynamic program (Sekine and Imai, 1995; Hardy, Lucet and Limnios, 2007).

Parts are decided one at a time. The *frontier* is the nodes that have both decided and undecided
links. The rest of the graph can tell only how those are joined to each other, so histories that
agree on that are merged, and the work is exponential in the frontier's width alone.

A state is two words. The first has four bits a slot, which name the *leader* of the slot's block:
the member that stays longest, so that no departure renames a block. The second holds the flags.

`layers` knows only which state leads to which. What flows along those arrows is up to its user:
chances here, and counts for the reliability polynomial.
"""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netavail.measures.reliability.exact.budget import STATE_SECONDS, Budget
from netavail.measures.reliability.exact.graph import Part
from netavail.measures.reliability.exact.steps import CLOSED, MARKS, NOTHING, SURELY, Rule, Step
from netavail.model.arrays import Floats, Ints, Words
from netavail.runtime.jit import kernel, kernel_part
from netavail.states.bit_sliced import NONE, ONE
from netavail.stats.streams import mix

Rows: TypeAlias = NDArray[np.int32]

# The first rows of every layer are not states, but outcomes.
FAILED, JOINED, IMPOSSIBLE, FIRST_STATE = range(4)

_STEP_SECONDS = 1.5e-5
_CHUNK = 1 << 20  # states to a kernel call, so that Ctrl-C gets through
_BLOCK = 128
_TRUSTED_STATES = 100_000  # a layer this large says how good the estimates are
_RULE_SIZE = len(Rule._fields)
_ALONE = np.uint64(0xFEDCBA9876543210)  # every slot leads itself
_LOW_BITS = np.uint64(0x1111111111111111)
_NIBBLE = np.uint64(15)


class Layer(NamedTuple):
    part: Part
    arrows: Rows  # (rows before, 2): each state's next row if the part is down, and if it is up
    rows: int


def frontier_seconds(steps: list[Step]) -> float:
    return sum(_STEP_SECONDS + step.states * STATE_SECONDS for step in steps)


def solve_frontier(steps: list[Step], budget: Budget) -> Part:
    chances = np.zeros(FIRST_STATE + 1)
    chances[FIRST_STATE] = 1
    spare = cycle([_Buffer(np.float64), _Buffer(np.float64)])
    for part, arrows, rows in layers(steps, budget):
        before, chances = chances, next(spare).take(rows)
        _flow(before, arrows, part.down, part.up, chances)
    return Part(float(chances[JOINED]), float(chances[FAILED]))


def layers(steps: list[Step], budget: Budget) -> Iterator[Layer]:
    """One layer a step, from a single state to none. Each is overwritten by the next.

    Raises `OverBudget` as soon as the budget is seen to be too small.
    """
    rules = np.array([step.rule for step in steps], np.int64)
    states = np.zeros((FIRST_STATE + 1, 2), np.uint64)
    states[FIRST_STATE, 0] = _ALONE
    forecast, block = _Forecast(steps, budget), np.empty((2 * _BLOCK, 4), np.uint64)
    spare = cycle([_Buffer(np.uint64, 2), _Buffer(np.uint64, 2)])
    all_arrows, all_slots = _Buffer(np.int32, 2), _Buffer(np.int32)
    for time, step in enumerate(steps):
        size, rows = len(states), FIRST_STATE
        forecast.check(time, size)
        arrows, after = all_arrows.take(size), next(spare).take(2 * size)
        table = all_slots.take(1 << (3 * size).bit_length())
        table.fill(-1)
        possible = (step.part.down > 0) | (step.part.up > 0) << 1
        for first in range(FIRST_STATE, size, _CHUNK):
            chunk, merged = slice(first, first + _CHUNK), (table, after, block)
            rows = _expand(rules[time], possible, states[chunk], arrows[chunk], merged, rows)
        states = after[:rows]
        yield Layer(step.part, arrows, rows)


class _Buffer:
    """Memory that is used again: asking the system for fresh pages costs as much as the work."""

    def __init__(self, dtype: type, *columns: int) -> None:
        self._array: NDArray[Any] = np.empty((0, *columns), dtype)

    def take(self, rows: int) -> NDArray[Any]:
        if rows > len(self._array):
            self._array = np.empty((2 * rows, *self._array.shape[1:]), self._array.dtype)
        return self._array[:rows]


class _Forecast:
    """The memory and time still to come, corrected by the layers seen so far."""

    def __init__(self, steps: list[Step], budget: Budget) -> None:
        self._budget, self._done = budget, 0
        self._expected = np.array([1.0] + [step.states for step in steps])
        self._peak = np.maximum.accumulate(self._expected[::-1])[::-1]
        self._work = self._expected[::-1].cumsum()[::-1]

    def check(self, time: int, size: int) -> None:
        self._done += size
        self._budget.check_states(size, self._done)
        if size > _TRUSTED_STATES or not time:
            # Halved, since a forecast must not refuse what would have fitted.
            scale = (size / self._expected[time] if time else 1) / 2
            self._budget.check_states(scale * self._peak[time], scale * self._work[time])


@kernel
def _flow(before: Floats, arrows: Rows, down: float, up: float, after: Floats) -> None:
    """Send the chances `before` (rows,) along `arrows` (rows, 2) into `after` (next rows,)."""
    for row in range(len(after)):
        after[row] = 0
    for row in range(FIRST_STATE, len(before)):
        after[np.uint32(arrows[row, 0])] += before[row] * down
        after[np.uint32(arrows[row, 1])] += before[row] * up
    after[FAILED] += before[FAILED]
    after[JOINED] += before[JOINED]


@kernel
def _expand(
    plan: Ints,
    possible: int,
    states: Words,
    arrows: Rows,
    merged: tuple[Rows, Words, Words],
    rows: int,
) -> int:
    """Add the successors of `states` to the next layer, each once, and return its rows.

    `states` and `arrows` are (states, 2). `plan` is a `Rule`, and then each slot's time to leave.
    `merged` is that layer's hash table (a power of 2,), its states (rows, 2), and room for one
    block of successors (2 · _BLOCK, 4).
    """
    rule = Rule(
        plan[0], plan[1], plan[2], plan[3], plan[4], plan[5], plan[6], plan[7], plan[8], plan[9]
    )
    exits, (table, after, block) = plan[_RULE_SIZE:], merged
    for first in range(0, len(states), _BLOCK):
        count = 0
        for row in range(first, min(first + _BLOCK, len(states))):
            for is_up in range(2):
                found, leaders, flags = _decide(rule, exits, states[row, 0], states[row, 1], is_up)
                arrows[row, is_up] = found if possible >> is_up & 1 else IMPOSSIBLE
                block[count, 0], block[count, 1], block[count, 2] = leaders, flags, 2 * row + is_up
                count += arrows[row, is_up] == FIRST_STATE
        rows = _merge(block[:count], table, after, arrows, rows)
    return rows


@kernel_part
def _merge(block: Words, table: Rows, after: Words, arrows: Rows, rows: int) -> int:
    """Find or add the states of a block. Its columns: two words, the arrow to them, and scratch."""
    last_slot = np.uint64(len(table) - 1)
    for i in range(len(block)):
        block[i, 3] = mix(block[i, 0] + block[i, 1] * _ALONE) & last_slot
    # These reads have no branch between them, so their cache misses overlap; the search's cannot.
    warmed = NONE
    for i in range(len(block)):
        warmed ^= after[min(np.uint32(table[block[i, 3]]), np.uint32(rows)), 0]
    after[IMPOSSIBLE, 0] = warmed
    for i in range(len(block)):
        leaders, flags, arrow, slot = block[i, 0], block[i, 1], block[i, 2], block[i, 3]
        # An empty slot reads as the next free row, which matches: there is no branch to mispredict.
        after[rows, 0], after[rows, 1] = leaders, flags
        while True:
            found = min(np.uint32(table[slot]), np.uint32(rows))
            if not after[found, 0] ^ leaders | after[found, 1] ^ flags:
                break
            slot = (slot + ONE) & last_slot
        table[slot] = arrows[arrow >> ONE, arrow & ONE] = found
        rows += found == rows
    return rows


@kernel_part
def _decide(
    rule: Rule, exits: Ints, leaders: np.uint64, word: np.uint64, is_up: int
) -> tuple[int, np.uint64, np.uint64]:
    """FAILED or JOINED; or else FIRST_STATE, with the state that follows."""
    flags = int(np.int64(word)) | rule.enter
    if is_up and not flags & rule.blocked_by:
        leaders, flags = _join(leaders, flags | rule.if_up, rule.a, rule.b, exits)
    elif rule.is_vital:
        return FAILED, leaders, word
    else:
        flags |= rule.if_down
    marks = flags & MARKS
    if flags & CLOSED and marks:
        return FAILED, leaders, word
    if rule.awaits == NOTHING and not marks & (marks - 1):
        return JOINED if flags & (CLOSED | MARKS) else FAILED, leaders, word
    for side in range(2):
        if rule.leaving >> side & 1:
            slot = rule.b if side else rule.a
            if flags >> slot & 1:  # a marked leader leaves last, so its block is finished
                flags ^= 1 << slot | CLOSED
                if flags & MARKS or rule.awaits == SURELY:
                    return FAILED, leaders, word
            leaders ^= (leaders ^ _ALONE) & _NIBBLE << np.uint64(4 * slot)
    return FIRST_STATE, leaders, np.uint64(flags & ~rule.forget)


@kernel_part
def _join(leaders: np.uint64, flags: int, a: int, b: int, exits: Ints) -> tuple[np.uint64, int]:
    first, second = leaders >> np.uint64(4 * a) & _NIBBLE, leaders >> np.uint64(4 * b) & _NIBBLE
    stays = first if exits[first] > exits[second] else second
    goes = first ^ second ^ stays
    differs = leaders ^ goes * _LOW_BITS
    differs |= differs >> np.uint64(1)
    followers = ~(differs | differs >> np.uint64(2)) & _LOW_BITS
    mark = flags >> int(np.int64(goes)) & 1
    flags = flags & ~(1 << int(np.int64(goes))) | mark << int(np.int64(stays))
    return leaders ^ followers * (first ^ second), flags
