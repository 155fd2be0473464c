"""The judge of an explicit scenario with one more link, made from the judge that it has.

Capacity, traffic and T_max are already fixed, so a new link only adds a row to each table. That is
far quicker than a new scenario and its baseline, which take longer than a candidate's first round.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from netavail.measures.lifetime.batch import Risks
from netavail.model.arrays import Floats
from netavail.model.elements import Link, by_direction
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.routing.choice import link_weights
from netavail.routing.router import Topology
from netavail.routing.shortest_paths.graph import build_graph
from netavail.routing.shortest_paths.tables import new_scratch
from netavail.runtime.per_thread import PerThread
from netavail.service.baseline import baseline_of
from netavail.service.fused import FusedJudge
from netavail.states.casualties import Casualties


@dataclass(frozen=True, eq=False)
class NewLinks:
    """Its judges give verdicts, and know nothing of classes or latency. A new link comes last."""

    network: Network
    judge: FusedJudge
    weights: Floats
    is_repaired: bool

    def chance_up(self, link: Link) -> float | None:
        """None for a link that needs a scenario: it shares a risk, or leaves a value open."""
        if link.groups or link.bundle or not link.capacity:
            return None
        if self.is_repaired:
            return 1 / (1 + link.mttr / link.mttf) if link.mttf and link.mttr else None
        return link.reliability if 0 < (link.reliability or 0) < 1 else None

    def judge_with(self, link: Link) -> FusedJudge:
        router, rules = self.judge.router, self.judge.rules
        casualties = _with_link(self.judge.casualties, self._ends(link))
        weights = np.vstack([self.weights, [each or 1 for each in by_direction(link, "weight")]])
        topology = Topology(casualties.nodes, casualties.ends, weights)
        graph = build_graph(topology, splits=router.graph.splits)
        # The blocks stay: any order of the nodes gives the same routes.
        scratch = PerThread(new_scratch, casualties.nodes, len(graph.head))
        capacity = np.vstack([rules.capacity, np.array(by_direction(link, "capacity"), np.float64)])
        return FusedJudge(
            casualties,
            replace(router, graph=graph, scratch=scratch),
            rules._replace(capacity=capacity, transit=np.append(rules.transit, 0.0)),
        )

    def risks_with(self, link: Link, risks: Risks) -> Risks:
        """The link draws from the stream that `Components.streams` would give it."""
        assert link.reliability
        added, (low, high) = self.judge.links, sorted(self._ends(link))
        rank = int((np.sort(self.network.ends, axis=1) == (low, high)).all(axis=1).sum())
        return Risks(
            np.append(risks.component + (risks.component >= added), added),
            np.append(risks.stream, np.uint64(low << 40 | high << 20 | rank)),
            np.append(risks.log_up, math.log(link.reliability)),
        )

    def _ends(self, link: Link) -> tuple[int, int]:
        return self.network.nodes.index(link.source), self.network.nodes.index(link.target)


def new_links(scenario: Scenario, *, is_repaired: bool) -> NewLinks | None:
    """None unless routing is by plain shortest paths, with no `fail` and no propagation."""
    base, network = baseline_of(scenario), scenario.network
    if not isinstance(base.judge, FusedJudge) or scenario.failed or scenario.propagation:
        return None
    if network.capacity_unit != base.unit and network.capacity_unit is not None:
        return None
    return NewLinks(network, base.judge, link_weights(network), is_repaired)


def _with_link(old: Casualties, ends: tuple[int, int]) -> Casualties:
    """The new link goes down by itself, and with whatever takes down one of its ends."""
    added = len(old.ends)
    owner = np.repeat(np.arange(old.components), np.diff(old.first))
    takers = np.unique(owner[(old.taken == added + ends[0]) | (old.taken == added + ends[1])])
    owner = np.append(owner, takers)
    owner = np.append(owner + (owner >= added), added)
    taken = np.append(old.taken + (old.taken >= added), np.full(len(takers) + 1, added))
    return Casualties(
        np.append(0, np.cumsum(np.bincount(owner))).astype(np.uint32),
        taken[np.argsort(owner, kind="stable")].astype(np.uint32),
        np.vstack([old.ends, ends]),
        old.nodes,
        np.append(old.next_hop, added),
        np.append(old.min_links, 1),
    )
