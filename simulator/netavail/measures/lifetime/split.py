"""The time until the network splits, which needs no routing.

A trial ends when the network splits, if not before, so this time bounds the time of correct
operation in the trial that has the same draws. It is found backwards, as Kruskal's algorithm finds
a widest tree: links are put back, the last to fail first, until all that must be joined is joined.
The link that does it is the one whose failure split the network.

No repair can split a network, so from any state the mean wait for the split is no longer than it is
with everything up. That bounds what a trial of a kind not yet seen can be worth.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from netavail.measures.lifetime.batch import NEVER, Risks, failure_step, risks_of
from netavail.model.arrays import Indices, Ints
from netavail.model.scenario import Scenario
from netavail.runtime.jit import kernel, kernel_part
from netavail.service.judge import Judge


class _Lists(NamedTuple):
    """List i is `items[first[i] : first[i + 1]]`."""

    first: Indices
    items: Indices


class _Wiring(NamedTuple):
    ends: Indices  # (links, 2)
    spared: Ints  # (links,): NEVER, or 0 for a link that is down throughout
    victims: _Lists  # the links that each risk takes down
    bundles: _Lists  # the members of each bundle that needs more than one
    quorums: Ints  # and how many it needs
    places: _Lists  # the nodes of each node or site that is in a pair
    pairs: Indices  # (pairs, 2): the places that must be joined


class _Scratch(NamedTuple):
    cut_at: Ints  # (links,): the step in which each goes down
    waiting: Indices  # (links,)
    cut_off_at: Ints  # (nodes,): the step in which each loses its last link
    leader: Indices  # (nodes,)


@dataclass(frozen=True, eq=False)
class SplitTimes:
    """The steps that end before the split in each trial of a seed, up to the horizon."""

    wiring: _Wiring
    nodes: int
    risks: Risks
    seed: int
    horizon: int

    @property
    def cost(self) -> float:
        """A rough cost of one trial, in nanoseconds."""
        wiring = self.wiring
        return 100 + 15 * len(self.risks.component) + 10 * (len(wiring.ends) + len(wiring.pairs))

    def __call__(self, first: int, count: int) -> Ints:
        links, steps = len(self.wiring.ends), np.empty(count, np.int64)
        scratch = _Scratch(
            cut_at=np.empty(links, np.int64),
            waiting=np.empty(links, np.uint32),
            cut_off_at=np.empty(self.nodes, np.int64),
            leader=np.empty(self.nodes, np.uint32),
        )
        _split_steps(self.wiring, self.risks, scratch, self.seed, first, steps)
        return np.where(steps == NEVER, self.horizon, np.clip(steps - 1, 0, self.horizon))


def split_times(scenario: Scenario, judge: Judge, seed: int, horizon: int) -> SplitTimes:
    network, components, risks = scenario.network, scenario.components, risks_of(scenario)
    first, taken = judge.casualties.first.tolist(), judge.casualties.taken.tolist()
    places = [[node] for node in range(len(network.nodes))] + [*map(list, network.sites.values())]
    pairs = _needed_pairs(judge, places)
    used, numbers = np.unique(pairs, return_inverse=True)
    is_up = judge.casualties.survivors(judge.failed[None])[0][0]
    victims = [taken[first[risk] : first[risk + 1]] for risk in risks.component.tolist()]
    wiring = _Wiring(
        ends=network.ends.astype(np.uint32),
        spared=np.where(is_up, NEVER, 0),
        victims=_lists([[each for each in own if each < judge.links] for own in victims]),
        bundles=_lists([list(components.bundles[bundle]) for bundle in components.quorums]),
        quorums=np.array(list(components.quorums.values()), np.int64),
        places=_lists([places[place] for place in used.tolist()]),
        pairs=numbers.reshape(-1, 2).astype(np.uint32),
    )
    return SplitTimes(wiring, len(network.nodes), risks, seed, horizon)


def _needed_pairs(judge: Judge, places: list[list[int]]) -> Ints:
    """Few pairs of places that are all joined just when the judge's are."""
    nodes = judge.casualties.nodes
    if judge.rules.needs_all:
        return np.column_stack([np.zeros(nodes - 1, np.int64), np.arange(1, nodes)])
    talks = judge.traffic_matrix() > 0
    talks |= talks.T
    # Joining is transitive between nodes, so a forest of their demands will do. Sites may split.
    pairs, is_new = [], np.ones(nodes, np.bool_)
    for root in range(nodes):
        reached = [root] * int(is_new[root])
        is_new[root] = False
        for node in reached:
            found = np.flatnonzero(talks[node, :nodes] & is_new)
            is_new[found] = False
            reached += found.tolist()
        pairs += [(root, node) for node in reached[1:]]
    for site, other in np.argwhere(talks[nodes:]).tolist():
        if other < nodes + site and set(places[other]).isdisjoint(places[nodes + site]):
            pairs.append((nodes + site, other))
    return np.array(pairs, np.int64).reshape(-1, 2)


def _lists(lists: list[list[int]]) -> _Lists:
    first = np.cumsum([0, *map(len, lists)]).astype(np.uint32)
    return _Lists(first, np.array([item for each in lists for item in each], np.uint32))


@kernel
def _split_steps(
    wiring: _Wiring, risks: Risks, scratch: _Scratch, seed: int, first: int, steps: Ints
) -> None:
    """Fill `steps` (trials,) with the step in which the network splits, or NEVER."""
    cut_at, victims = scratch.cut_at, wiring.victims
    for index in range(len(steps)):
        for link in range(len(cut_at)):
            cut_at[link] = wiring.spared[link]
        for risk in range(len(risks.component)):
            step = failure_step(seed, first + index, risks.stream[risk], risks.log_up[risk])
            for entry in range(victims.first[risk], victims.first[risk + 1]):
                cut_at[victims.items[entry]] = min(cut_at[victims.items[entry]], step)
        _apply_quorums(wiring, cut_at)
        steps[index] = _rejoin(wiring, scratch, _first_isolation(wiring, scratch))


@kernel_part
def _apply_quorums(wiring: _Wiring, cut_at: Ints) -> None:
    """Cut each bundle's members in the step that leaves too few of them."""
    first, members = wiring.bundles
    for bundle in range(len(wiring.quorums)):
        last = 0
        for one in range(first[bundle], first[bundle + 1]):
            lasting = 0
            for other in range(first[bundle], first[bundle + 1]):
                lasting += cut_at[members[other]] >= cut_at[members[one]]
            if lasting >= wiring.quorums[bundle]:
                last = max(last, cut_at[members[one]])
        for one in range(first[bundle], first[bundle + 1]):
            cut_at[members[one]] = min(cut_at[members[one]], last)


@kernel_part
def _first_isolation(wiring: _Wiring, scratch: _Scratch) -> int:
    """The first step in which a place loses its last link. The split comes no later."""
    cut_off_at, places = scratch.cut_off_at, wiring.places
    for node in range(len(cut_off_at)):
        cut_off_at[node] = 0
    for link in range(len(wiring.ends)):
        for side in range(2):
            end = wiring.ends[link, side]
            cut_off_at[end] = max(cut_off_at[end], scratch.cut_at[link])
    step = NEVER
    for place in range(len(places.first) - 1):
        last = 0
        for entry in range(places.first[place], places.first[place + 1]):
            last = max(last, cut_off_at[places.items[entry]])
        step = min(step, last)
    return step


@kernel_part
def _rejoin(wiring: _Wiring, scratch: _Scratch, step: int) -> int:
    """Go back from `step` to the latest one that begins with all the pairs joined.

    Most links outlast the first isolation, so they go in at once and nothing is sorted.
    """
    cut_at, waiting, _, leader = scratch
    for node in range(len(leader)):
        leader[node] = node
    count, joined = len(waiting), 0
    for link in range(count):
        waiting[link] = link
    while True:
        kept = 0
        for entry in range(count):
            link = waiting[entry]
            if cut_at[link] >= step:
                a, b = _find(leader, wiring.ends[link, 0]), _find(leader, wiring.ends[link, 1])
                leader[max(a, b)] = min(a, b)
            else:
                waiting[kept] = link
                kept += 1
        while joined < len(wiring.pairs) and _are_joined(wiring, leader, joined):
            joined += 1
        if joined == len(wiring.pairs) or not kept:
            return step
        count = step = 0
        for entry in range(kept):
            link = waiting[entry]
            if _find(leader, wiring.ends[link, 0]) != _find(leader, wiring.ends[link, 1]):
                waiting[count], step = link, max(step, cut_at[link])
                count += 1


@kernel_part
def _are_joined(wiring: _Wiring, leader: Indices, pair: int) -> bool:
    first, nodes = wiring.places
    a, b = wiring.pairs[pair, 0], wiring.pairs[pair, 1]
    for one in range(first[a], first[a + 1]):
        for other in range(first[b], first[b + 1]):
            if _find(leader, nodes[one]) == _find(leader, nodes[other]):
                return True
    return False


@kernel_part
def _find(leader: Indices, node: np.uint32) -> np.uint32:
    while leader[node] != node:
        leader[node] = leader[leader[node]]
        node = leader[node]
    return node
