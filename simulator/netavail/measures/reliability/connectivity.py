"""Whether nodes are joined, for 64 states at a time.

Each node has a word whose bit j says that it has been reached in state j. A sweep over the links
passes those bits across each link that is up. Bits are only ever added, so the sweeps end; and when
one adds nothing, every node that has a path from the start has been reached.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from netavail.measures.reliability.distances import hop_counts, neighbours_of
from netavail.measures.reliability.problem import Problem
from netavail.model.arrays import Indices, Words
from netavail.runtime.jit import kernel
from netavail.states.bit_sliced import ALL, NONE


class Wiring(NamedTuple):
    """A network in the numbering of `Components`."""

    links: Indices  # (links, 3): the link and its two ends, nearest the first required node first
    members: Indices  # (memberships, 2): a group, and a component that it takes down
    required: Indices
    may_be_down: bool  # survivors: a required node counts only while it is up


@dataclass(frozen=True, eq=False)
class ConnectivityCheck:
    wiring: Wiring
    verdicts: ClassVar[tuple[str, ...]] = ("ok", "disconnected")

    @property
    def effort(self) -> float:
        return 30 + 8 * len(self.wiring.links) + 2 * len(self.wiring.required)

    def __call__(self, down: Words) -> Words:
        found = np.empty((len(down), 2), np.uint64)
        _check_words(self.wiring, down, new_scratch(down.shape[1]), found)
        return found


def wire(problem: Problem) -> Wiring:
    components, network = problem.scenario.components, problem.scenario.network
    first_node = components.span["node"].start
    neighbours = neighbours_of(len(network.nodes), network.ends.tolist())
    hops = np.array(hop_counts(neighbours, problem.required[0]))
    order = np.argsort(hops[network.ends].sum(axis=1), kind="stable")
    groups = zip(components.shared_risks, components.members, strict=True)
    members = [(group, member) for group, held in groups for member in held]
    return Wiring(
        links=np.column_stack([order, network.ends[order] + first_node]).astype(np.uint32, "C"),
        members=np.array(members, np.uint32).reshape(-1, 2),
        required=(np.array(problem.required) + first_node).astype(np.uint32),
        may_be_down=problem.criterion == "survivors",
    )


def new_scratch(components: int) -> Words:
    """Working memory for `joined_bits`."""
    return np.empty((2, components), np.uint64)


@kernel
def joined_bits(wiring: Wiring, down: Words, scratch: Words) -> np.uint64:
    """A bit for each of the 64 states in `down` (components,), set where the criterion holds.

    `scratch` is (2, components).
    """
    up, reached, links = scratch[0], scratch[1], wiring.links
    for component in range(len(down)):
        up[component], reached[component] = ~down[component], NONE
    for row in range(len(wiring.members)):
        up[wiring.members[row, 1]] &= up[wiring.members[row, 0]]
    for row in range(len(links)):
        up[links[row, 0]] &= up[links[row, 1]] & up[links[row, 2]]
    started = NONE
    for node in wiring.required:  # each state starts from its first node that is up
        reached[node] = up[node] & ~started
        started |= up[node]
    first, stop, step = 0, len(links), 1
    while True:  # outwards and inwards in turn, since a detour may run in either direction
        gained = NONE
        for row in range(first, stop, step):
            link, a, b = links[row, 0], links[row, 1], links[row, 2]
            crossing = (reached[a] ^ reached[b]) & up[link]
            reached[a] |= crossing
            reached[b] |= crossing
            gained |= crossing
        joined = started
        for node in wiring.required:
            joined &= reached[node] | (~up[node] if wiring.may_be_down else NONE)
        if joined == ALL or not gained:
            return joined
        first, stop, step = stop - step, first - step, -step


@kernel
def _check_words(wiring: Wiring, down: Words, scratch: Words, found: Words) -> None:
    """From `down` (words, components), fill `found` (words, 2): joined, and not joined."""
    for row in range(len(down)):
        joined = joined_bits(wiring, down[row], scratch)
        found[row, 0], found[row, 1] = joined, ~joined
