"""Demands that a plan's new routes make late."""

import numpy as np

from netavail.model.arrays import Bools
from netavail.planning.design.capacity import Target
from netavail.planning.design.plans import Blueprint, Built, Plan
from netavail.planning.design.result import LateDemand

_CELLS_A_BATCH = 1 << 19


def late_with_all_up(blueprint: Blueprint, plan: Plan) -> Bools:
    """For each demand, or for none if no demand has a limit."""
    table = blueprint.scenario.demand.table
    if table is None or not table.has_latency_limits:
        return np.zeros(0, np.bool_)
    judge = blueprint.build(plan).judge
    return np.asarray(judge.deliver(judge.state()[None])[1].is_late[0])


def newly_late(blueprint: Blueprint, plan: Plan, built: Built, target: Target) -> list[LateDemand]:
    """Those that are late in a failure where the old weights and links would not have made them."""
    judge, demands = built.judge, built.judge.demands
    added = np.flatnonzero(np.isin(built.hop, blueprint.new_links)).tolist()
    if not demands.has_latency_limits or not (added or (plan.weights != blueprint.weights).any()):
        return []
    network, hops = built.scenario.network, blueprint.market.hops
    old_weights = [
        hops[hop].weights[:: 1 if link.source == hops[hop].source else -1]
        for link, hop in zip(network.links, built.hop, strict=True)
    ]
    old, tried = judge.with_(weights=np.array(old_weights), failed=added), target.failures(built)
    counts, worst = np.zeros(len(demands), np.int64), np.zeros(len(demands))
    behind = np.zeros(len(demands), np.int64)
    for numbers in tried.batches(max(1, _CELLS_A_BATCH // len(demands))):
        states = tried.states(numbers)
        now = judge.deliver(states)[1]
        is_new = now.is_late & ~old.deliver(states)[1].is_late
        latency = np.where(is_new, now.latency, 0.0)
        behind = np.where(latency.max(axis=0) > worst, numbers[latency.argmax(axis=0)], behind)
        counts, worst = counts + is_new.sum(axis=0), np.maximum(worst, latency.max(axis=0))
    ends, rows = built.scenario.demand.ends, np.flatnonzero(counts)
    found = [
        LateDemand(
            source=ends[demands.source[row]],
            target=ends[demands.target[row]],
            class_=demands.class_of(row),
            failures=int(counts[row]),
            worst_failure=name,
            worst_latency=float(worst[row]),
            max_latency=float(demands.max_latency[row]),
        )
        for row, name in zip(rows.tolist(), tried.names(behind[rows]), strict=True)
    ]
    return sorted(found, key=lambda each: each.max_latency - each.worst_latency)
