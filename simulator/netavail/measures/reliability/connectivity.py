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
from netavail.runtime.jit import kernel, kernel_part
from netavail.states.bit_sliced import ALL, NONE


class Wiring(NamedTuple):
    """A network in the numbering of `Components`."""

    links: Indices  # (links, 3): the link and its two ends, nearest the first required node first
    members: Indices  # (memberships, 2): a group or a bundle, and a component that it takes down
    failed: Indices  # down throughout
    quorums: Indices  # (bundles, 3): where each starts and stops in `bundled`, and its min_links
    bundled: Indices
    required: Indices
    sources: int  # if not 0, any of the first so many required nodes must reach any of the others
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
    bundles = [components.bundles[bundle] for bundle in components.quorums]
    starts = np.cumsum([0, *map(len, bundles)])
    quorums = zip(starts[:-1], starts[1:], components.quorums.values(), strict=True)
    return Wiring(
        links=np.column_stack([order, network.ends[order] + first_node]).astype(np.uint32, "C"),
        members=np.array(members, np.uint32).reshape(-1, 2),
        failed=np.array(problem.scenario.failed_components, np.uint32),
        quorums=np.array(list(quorums), np.uint32).reshape(-1, 3),
        bundled=np.array([link for own in bundles for link in own], np.uint32),
        sources=len(problem.sides[0]) if problem.sides else 0,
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
    for row in range(len(wiring.failed)):
        up[wiring.failed[row]] = NONE
    for row in range(len(wiring.members)):
        up[wiring.members[row, 1]] &= up[wiring.members[row, 0]]
    for row in range(len(links)):
        up[links[row, 0]] &= up[links[row, 1]] & up[links[row, 2]]
    _apply_quorums(wiring, up, reached)
    started, required = NONE, wiring.required
    for row in range(wiring.sources or len(required)):  # all the sources, or the first node up
        reached[required[row]] = up[required[row]] & (ALL if wiring.sources else ~started)
        started |= up[required[row]]
    first, stop, step = 0, len(links), 1
    while True:  # outwards and inwards in turn, since a detour may run in either direction
        gained = NONE
        for row in range(first, stop, step):
            link, a, b = links[row, 0], links[row, 1], links[row, 2]
            crossing = (reached[a] ^ reached[b]) & up[link]
            reached[a] |= crossing
            reached[b] |= crossing
            gained |= crossing
        if wiring.sources:
            joined = NONE
            for row in range(wiring.sources, len(required)):
                joined |= reached[required[row]]
        else:
            joined = started
            for node in required:
                joined &= reached[node] | (~up[node] if wiring.may_be_down else NONE)
        if joined == ALL or not gained:
            return joined
        first, stop, step = stop - step, first - step, -step


@kernel_part
def _apply_quorums(wiring: Wiring, up: Words, more_than: Words) -> None:
    """Take down the members of each bundle in the states where too few of them are up.

    `more_than` (components,) starts clear. At the place of a bundle's j-th member it gathers the
    states in which more than j members are up.
    """
    bundled = wiring.bundled
    for row in range(len(wiring.quorums)):
        first, stop, least = wiring.quorums[row, 0], wiring.quorums[row, 1], wiring.quorums[row, 2]
        enough = NONE
        for member in range(first, stop):
            carry = up[bundled[member]]
            for count in range(first, first + least):
                before = more_than[bundled[count]]
                enough = more_than[bundled[count]] = before | carry
                carry &= before
        for member in range(first, stop):
            up[bundled[member]] &= enough


@kernel
def _check_words(wiring: Wiring, down: Words, scratch: Words, found: Words) -> None:
    """From `down` (words, components), fill `found` (words, 2): joined, and not joined."""
    for row in range(len(down)):
        joined = joined_bits(wiring, down[row], scratch)
        found[row, 0], found[row, 1] = joined, ~joined
