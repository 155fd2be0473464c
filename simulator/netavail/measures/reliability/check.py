"""The test of any criterion on bit-sliced states, for enumeration and for sampling."""

from typing import Protocol

import numpy as np

from netavail.measures.reliability.connectivity import ConnectivityCheck, wire
from netavail.measures.reliability.problem import Problem, Terminals, pose
from netavail.model.arrays import Bools, Ints, Words
from netavail.model.errors import InputError
from netavail.model.scenario import Scenario
from netavail.states.bit_sliced import WORD_BITS, batch_words, pack, unpack


class Check(Protocol):
    """Picklable, and safe on threads."""

    @property
    def verdicts(self) -> tuple[str, ...]:
        """The names of the outcomes. The first is "ok"."""

    @property
    def effort(self) -> float:
        """A rough cost of 64 states, in nanoseconds."""

    def __call__(self, down: Words) -> Words:
        """(words, components) to (words, verdicts): a bit is set where a state has that verdict."""


def check_for(problem: Problem) -> Check:
    if problem.criterion != "service":
        return ConnectivityCheck(wire(problem))
    from netavail.measures.reliability.service import ServiceCheck
    from netavail.service.baseline import working_baseline

    return ServiceCheck(working_baseline(problem.scenario).judge)


def verdicts_of(check: Check, down: Bools) -> Ints:
    """For a mask of (states, components), each state's place in `check.verdicts`."""
    found = np.empty(len(down), np.int64)
    step = WORD_BITS * batch_words(check.effort, down.shape[1])
    for first in range(0, len(down), step):
        part = down[first : first + step]
        found[first : first + step] = unpack(check(pack(part)), len(part)).argmax(axis=1)
    return found


def holds(
    scenario: Scenario, down: Bools, *, terminals: Terminals = None, criterion: str = "connected"
) -> Bools:
    """Whether the criterion holds in each state of a mask of (states, components)."""
    problem, mask = pose(scenario, terminals, criterion), np.asarray(down, np.bool_)
    if mask.ndim != 2 or mask.shape[1] != len(scenario.components):
        raise InputError(
            f"down has the shape {mask.shape}; it must be (states, {len(scenario.components)}), "
            "with a column for each link, node, group and bundle."
        )
    is_ok: Bools = verdicts_of(check_for(problem), mask) == 0
    return is_ok
