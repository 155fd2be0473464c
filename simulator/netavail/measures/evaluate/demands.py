"""What each demand gets in one state, and the paths of those that were picked."""

from collections.abc import Sequence

import numpy as np

from netavail.measures.evaluate.result import DemandPath, DemandState
from netavail.model.arrays import Words
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario
from netavail.routing.forwarding import Path
from netavail.service.delivery import CAUSES, Deliveries
from netavail.service.judge import Judge
from netavail.stats.estimates import finite

MOST_LISTED = 5000
MOST_PATHS = 32


def demand_states(
    scenario: Scenario, judge: Judge, state: Words, found: Deliveries, picked: Sequence[int]
) -> tuple[tuple[DemandState, ...], Notes]:
    """The `picked` rows of the judge's demands with their paths; or with none picked, all."""
    table, ends, notes = judge.demands, scenario.demand.ends, Notes()
    rows = list(picked) or list(range(min(len(table), MOST_LISTED)))
    if not picked and len(table) > MOST_LISTED:
        worst = np.lexsort([-found.cause[0], found.delivered[0] - table.traffic])
        rows = sorted(worst[:MOST_LISTED].tolist())
        notes = assume(demands=f"the worst {MOST_LISTED:,} of {len(table):,} are listed")
    paths: dict[int, tuple[DemandPath, ...]] = {}
    if picked:
        forwarding = judge.forwarding(state[None])
        for row in picked:
            paths[row] = tuple(
                _named(scenario, path) for path in forwarding.paths(0, row, MOST_PATHS)
            )
        if any(len(each) == MOST_PATHS for each in paths.values()):
            notes = assume(paths=f"the {MOST_PATHS} that carry the most of a demand are listed")
    columns = (table.source, table.target, table.traffic, table.max_latency)
    columns += (found.delivered[0], found.latency[0], found.cause[0])  # type: ignore[assignment]
    return tuple(
        DemandState(
            ends[source],
            ends[target],
            table.class_of(row),
            traffic,
            delivered,
            finite(latency),
            finite(limit),
            CAUSES[cause],
            paths.get(row, ()),
        )
        for row, source, target, traffic, limit, delivered, latency, cause in zip(
            rows, *(column[rows].tolist() for column in columns), strict=True
        )
    ), notes


def _named(scenario: Scenario, path: Path) -> DemandPath:
    network, labels = scenario.network, scenario.components.labels
    ends = network.ends.ravel()
    hops = [arcs for arcs in path.hops if arcs[0] < len(ends)]  # not the step out of a site
    nodes = [ends[arcs[0]] for arcs in hops] + [ends[arcs[0] ^ 1] for arcs in hops[-1:]]
    return DemandPath(
        nodes=tuple(network.nodes[node] for node in nodes),
        links=tuple(labels[arc // 2] for arcs in hops for arc in arcs),
        share=path.share,
        latency=finite(sum(network.latencies[np.array(arcs) // 2].max() for arcs in hops)),
    )
