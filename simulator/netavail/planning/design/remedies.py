"""What would save a demand that no capacity can."""

import math

import numpy as np

from netavail.model import units
from netavail.model.arrays import Bools, Floats
from netavail.model.errors import listing
from netavail.planning.design.outlook import Outlook
from netavail.planning.design.result import BeyondCapacity
from netavail.states.packing import unpack

_MOST_NAMED = 4


def beyond_capacity(outlook: Outlook, slas: Floats, which: Bools) -> tuple[BeyondCapacity, ...]:
    """For the demands in `which`, the furthest from its SLA first."""
    table, ends = outlook.built.judge.demands, outlook.built.scenario.demand.ends
    parts = {
        "no_path": outlook.chance(outlook.is_cut),
        "late": outlook.chance(outlook.is_late),
        "rerouting": outlook.rerouting,
    }
    found = []
    for row in np.flatnonzero(which).tolist():
        allowed, floor = units.complement(float(slas[row])), float(outlook.floor[row])
        cause = max(parts, key=lambda name: parts[name][row])
        remedies = [_path(outlook, row, allowed, is_late=cause == "late")]
        if cause == "rerouting":
            remedies = ["a shorter time to reroute"]
        if (room := allowed - floor + parts["late"][row]) > 0:
            remedies.append(f"a latency limit of {_limit(outlook, row, room):g} ms")
        if (most := _rounded_up(1.01 * floor, 2)) < 0.5:
            remedies.append(f"an SLA of {100 * (1 - most):.12g}%")
        found.append(
            BeyondCapacity(
                source=ends[table.source[row]],
                target=ends[table.target[row]],
                class_=table.class_of(row),
                sla=float(slas[row]),
                unavailability=floor,
                cause=cause,
                remedy="; or ".join(remedies),
            )
        )
    return tuple(sorted(found, key=lambda each: (1 - each.sla) / each.unavailability))


def _path(outlook: Outlook, row: int, allowed: float, *, is_late: bool) -> str:
    """Name the failures that cost most, until the demand would meet its SLA but for them."""
    scenario, table = outlook.built.scenario, outlook.built.judge.demands
    components, limit = scenario.components, table.max_latency[row]
    path = f"a path within {1000 * limit:g} ms" if is_late else "a path"
    states = np.flatnonzero(outlook.is_cut[:, row] | outlook.is_late[:, row])
    down, chances = unpack(outlook.states[states], len(components)), outlook.chances[states]
    if not down.any(axis=1).all():
        return f"{path} with everything up"
    culprits: list[int] = []
    while chances.any() and chances.sum() + outlook.rerouting[row] > allowed:
        culprits.append(int((chances @ down).argmax()))
        chances = chances * ~down[:, culprits[-1]]
    nodes = components.span["node"]
    own = [nodes[end] for end in (table.source[row], table.target[row]) if end < len(nodes)]
    own += [
        nodes[site[0]]
        for name, site in scenario.network.sites.items()
        if len(site) == 1
        and name in (scenario.demand.ends[end] for end in (table.source[row], table.target[row]))
    ]
    steps = [f"a second router beside {components.labels[c]}" for c in culprits if c in own]
    if others := [components.labels[c] for c in culprits if c not in own]:
        steps.append(f"{path} that survives {listing(others, _MOST_NAMED)}")
    return ", and ".join(steps) or path


def _limit(outlook: Outlook, row: int, room: float) -> float:
    """In ms, the least limit at which the demand is late for no more than `room` of the time."""
    states, judge = np.flatnonzero(outlook.is_late[:, row]), outlook.built.judge
    parts = np.array_split(states, 1 + len(states) * len(judge.demands) // 10**6)
    latency = np.concatenate([judge.deliver(outlook.states[p])[1].latency[:, row] for p in parts])
    order = np.argsort(-latency)
    is_needed = np.cumsum(outlook.chances[states[order]]) > room
    return _rounded_up(1000 * float(latency[order[is_needed.argmax()]]), 3)


def _rounded_up(value: float, digits: int) -> float:
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return math.ceil(value / step - 1e-9) * step
