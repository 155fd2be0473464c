"""The frontier dynamic program (Sekine and Imai, 1995; Hardy, Lucet and Limnios, 2007).

Parts are decided one at a time, and histories that look alike from the undecided side are merged.
A state is two words. The first has four bits a slot, which name the *leader* of the slot's block:
the member that stays longest, so that no departure renames a block. The second holds the flags.

`Layers` knows only which state leads to which. What flows along those arrows is up to its user:
chances here, and counts for the reliability polynomial.
"""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Floats, Ints, Words
from netavail.sampling.jit import inline_kernel, kernel
from netavail.static.exact.budget import Budget
from netavail.static.exact.graph import Part
from netavail.static.exact.steps import CLOSED, MARKS, NOTHING, SURELY, Rule, Step

Rows: TypeAlias = NDArray[np.int32]

# The first rows of every layer are not states, but outcomes.
FAILED, JOINED, IMPOSSIBLE, FIRST_STATE = range(4)

STATE_BYTES = 100  # a state, up to two successors, their chances, arrows and hash slots
STATE_SECONDS = 2.5e-8
STEP_SECONDS = 1.5e-5

_CHUNK = 1 << 20  # states to a kernel call, so that Ctrl-C gets through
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
    return sum(STEP_SECONDS + step.states * STATE_SECONDS for step in steps)


def solve_frontier(steps: list[Step], budget: Budget) -> Part:
    chances = np.zeros(FIRST_STATE + 1)
    chances[FIRST_STATE] = 1
    for part, arrows, rows in layers(steps, budget):
        before, chances = chances, np.zeros(rows)
        _flow(before, arrows, part.down, part.up, chances)
    return Part(float(chances[JOINED]), float(chances[FAILED]))


def layers(steps: list[Step], budget: Budget) -> Iterator[Layer]:
    """One layer a step, from a single state to none. Raises LimitError ahead of the budget."""
    rules = np.array([step.rule for step in steps], np.int64)
    states = np.zeros((FIRST_STATE + 1, 2), np.uint64)
    states[FIRST_STATE, 0] = _ALONE
    expected = np.array([1.0] + [step.states for step in steps])
    peak, work = np.maximum.accumulate(expected[::-1])[::-1], expected[::-1].cumsum()[::-1]
    budget.check(peak[0] * STATE_BYTES / 2, work[0] * STATE_SECONDS / 2)
    done = 0
    for time, step in enumerate(steps):
        size = len(states)
        done += size
        budget.check(size * STATE_BYTES, done * STATE_SECONDS)
        if size > _TRUSTED_STATES:
            scale = size / expected[time] / 2  # halved: a forecast must not refuse what would fit
            budget.check(scale * peak[time] * STATE_BYTES, scale * work[time] * STATE_SECONDS)
        arrows = np.empty((size, 2), np.int32)
        table = np.zeros(1 << (3 * size).bit_length(), np.int32)
        after, rows = np.empty((2 * size, 2), np.uint64), FIRST_STATE
        possible = (step.part.down > 0) | (step.part.up > 0) << 1
        for first in range(FIRST_STATE, size, _CHUNK):
            chunk = slice(first, first + _CHUNK)
            rows = _expand(rules[time], possible, states[chunk], arrows[chunk], table, after, rows)
        states = after[:rows]
        del table
        yield Layer(step.part, arrows, rows)


@kernel
def _flow(before: Floats, arrows: Rows, down: float, up: float, after: Floats) -> None:
    for row in range(FIRST_STATE, len(before)):
        after[np.uint32(arrows[row, 0])] += before[row] * down
        after[np.uint32(arrows[row, 1])] += before[row] * up
    after[FAILED] += before[FAILED]
    after[JOINED] += before[JOINED]


@kernel
def _expand(
    plan: Ints, possible: int, states: Words, arrows: Rows, table: Rows, after: Words, rows: int
) -> int:
    """Add the successors of `states` to `after`, each once, and return its new number of rows."""
    rule = Rule(
        plan[0], plan[1], plan[2], plan[3], plan[4], plan[5], plan[6], plan[7], plan[8], plan[9]
    )
    exits, last_slot = plan[_RULE_SIZE:], np.uint64(len(table) - 1)
    for row in range(len(states)):
        for is_up in range(2):
            if not possible >> is_up & 1:
                arrows[row, is_up] = IMPOSSIBLE
                continue
            found, leaders, flags = _decide(rule, exits, states[row, 0], states[row, 1], is_up)
            if found == FIRST_STATE:
                slot = _hash(leaders, flags) & last_slot
                found = table[slot]
                while found and (after[found, 0] != leaders or after[found, 1] != flags):
                    slot = (slot + np.uint64(1)) & last_slot
                    found = table[slot]
                if not found:
                    table[slot] = found = rows
                    after[rows, 0], after[rows, 1] = leaders, flags
                    rows += 1
            arrows[row, is_up] = found
    return rows


@inline_kernel
def _hash(leaders: np.uint64, flags: np.uint64) -> np.uint64:
    bits = (leaders ^ leaders >> np.uint64(29) ^ flags * _ALONE) * np.uint64(0x9E3779B97F4A7C15)
    return bits >> np.uint64(32)


@inline_kernel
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


@inline_kernel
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
