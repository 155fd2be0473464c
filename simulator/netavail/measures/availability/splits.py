"""The share of time in which a large network is split, from states that are not routed.

Most of a large network's downtime is disconnection, and a union-find tells that in a small part of
the time that routing takes. So each state that is drawn and routed comes with many more that are
only tested for a split. Those give the share that is disconnected, and the routed ones the small
remainder. The remainder keeps an interval of its own, which is above 0 even if none was seen.
"""

import numpy as np

from netavail.measures.availability.problem import Problem
from netavail.measures.availability.sums import Sums
from netavail.runtime.runner import related_seed
from netavail.runtime.tally import Sample, Tally
from netavail.service.fused import FusedJudge
from netavail.service.judge import Judge
from netavail.service.outcome import DISCONNECTED, VERDICTS
from netavail.states.most_probable import ProbableStates
from netavail.stats.estimates import Estimate, added, proportion

_DRAWS_A_STATE = 32  # together they cost about as much as the routed one


def is_large(problem: Problem) -> bool:
    """Whether routing is slow enough to spare, in a run that the first release did not begin."""
    judge = problem.judge
    is_slow = isinstance(judge, FusedJudge) and judge.mends_batches
    return is_slow and not problem.runner.is_of_first_release


def splits_help(problem: Problem) -> bool:
    """Whether the main figure counts splits, and a state is disconnected just when it is split."""
    return is_large(problem) and problem.judge.rules.needs_all and not problem.is_by_service


def count_splits(judge: Judge, states: ProbableStates, seed: int, first: int, count: int) -> Tally:
    """The draws that go with the routed states from `first` on, and are independent of them."""
    seed, casualties, splits = related_seed(seed, 1 << 42), judge.casualties, 0
    for start in range(first * _DRAWS_A_STATE, (first + count) * _DRAWS_A_STATE, count):
        down = judge.states(states.drawn(seed, start, count)) | judge.failed
        splits += int(np.count_nonzero(~casualties.are_joined(casualties.survivors(down)[0])))
    return {"splits": np.array([splits, count * _DRAWS_A_STATE])}


def shares_with_splits(routed: Sums, known: Tally, sample: Sample, rest: float) -> list[Estimate]:
    """The unavailability, and then its causes. `known` sums the listed states."""
    shares = [routed.estimate("down", cause) for cause in range(len(VERDICTS))]
    listed, drawn = known["down"][0], sample.tally["down"][0]
    split = proportion(*sample.tally["splits"].tolist()).scaled(rest)
    other = proportion(drawn[0] - drawn[DISCONNECTED], sample.trials).scaled(rest)
    shares[DISCONNECTED] = split.shifted(float(listed[DISCONNECTED]))
    shares[0] = added(split, other).shifted(float(listed[0]))
    return shares
