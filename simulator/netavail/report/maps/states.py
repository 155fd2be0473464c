"""What a state looks like: what is down, what is cut off, and how full each link is."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse.csgraph import connected_components

from netavail.model.arrays import Bools, Floats
from netavail.model.scenario import Scenario
from netavail.report.maps.layout import adjacency
from netavail.service.baseline import baseline_of
from netavail.service.outcome import Outcomes


def mask_of(scenario: Scenario, names: Iterable[str]) -> Bools:
    """A mask of the scenario's components that is true for these names."""
    mask = np.zeros(len(scenario.components), np.bool_)
    mask[[scenario.components.find(name, "A recorded component") for name in names]] = True
    return mask


def judged(scenario: Scenario, down: Bools) -> tuple[Outcomes, Floats]:
    """For a mask of (states, components), the outcomes and (states, links, 2) utilisation."""
    base = baseline_of(scenario)
    found = base.judge.many(base.judge.states(down), with_loads=True)
    return found, base.judge.rules.utilisation(found.loads)


def casualties(scenario: Scenario, down: Bools) -> tuple[Bools, Bools]:
    """The links and the nodes that a mask takes down, with what is down throughout."""
    down = down.copy()
    down[list(scenario.failed_components)] = True
    return scenario.components.casualties(down)


def cut_off(scenario: Scenario, links_down: Bools, nodes_down: Bools) -> Bools:
    """The nodes that are up, and outside the largest part. Of equal parts, the first stays."""
    graph = adjacency(len(nodes_down), scenario.network.ends[~links_down])
    _, part = connected_components(graph, directed=False)
    is_apart: Bools = part != np.bincount(part, ~nodes_down).argmax()
    return is_apart & ~nodes_down
