"""A maximum flow link by link, which the performance index's own methods do not keep."""

import networkx as nx
import numpy as np
from networkx.algorithms.flow import edmonds_karp

from netavail.measures.performance_index.problem import pose
from netavail.model.arrays import Bools, Floats
from netavail.model.places import find_place
from netavail.model.scenario import Scenario
from netavail.report.maps.states import casualties, mask_of


class Flows:
    """Flows from `source` to `target`, as shares of the most that the intact network carries."""

    def __init__(self, scenario: Scenario, source: str, target: str) -> None:
        ends = [find_place(scenario.network, name, "An end") for name in (source, target)]
        self._posed = pose(scenario, ends[0], ends[1], with_gates=False)
        self._scenario = scenario
        self._links = len(scenario.network.links)
        self._top, flows = self._solve(self._with_consequences(np.zeros(self._links, np.bool_)))
        self.intact = flows / self._top

    def __call__(self, links_down: Bools) -> tuple[float, Floats]:
        """The share that gets through, and the share on each link in one such flow."""
        links_down = self._with_consequences(links_down)
        if not self.intact[links_down].any():
            return 1.0, self.intact
        value, flows = self._solve(links_down)
        return value / self._top, flows / self._top

    def _with_consequences(self, links_down: Bools) -> Bools:
        """With what is down throughout, and the bundles that are left too few members."""
        down = mask_of(self._scenario, ())
        down[: self._links] |= links_down
        return casualties(self._scenario, down)[0]

    def _solve(self, links_down: Bools) -> tuple[int, Floats]:
        problem = self._posed.problem
        graph: nx.DiGraph[int] = nx.DiGraph()
        graph.add_nodes_from([problem.source, problem.target])
        # Each link gets a node at its middle, numbered below 0, which keeps parallel links apart.
        for link, pipe in zip(self._posed.links, problem.pipes, strict=True):
            if not links_down[link]:
                nx.add_path(graph, [pipe.tail, ~link, pipe.head], capacity=pipe.forward)
                nx.add_path(graph, [pipe.head, ~link, pipe.tail], capacity=pipe.backward)
        value, sent = nx.maximum_flow(graph, problem.source, problem.target, flow_func=edmonds_karp)
        flows = np.zeros(self._links)
        for link in filter(lambda link: ~link in sent, self._posed.links):
            flows[link] = sum(sent[~link].values())
        return int(value), flows
