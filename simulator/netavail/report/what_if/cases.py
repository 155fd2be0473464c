"""Judging the failures that a page holds, and writing each as its differences from the start."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.report.maps.changes import Side
from netavail.report.maps.states import cut_off
from netavail.report.what_if.records import NO_ROUTE, Case, Served, rounded
from netavail.report.what_if.routes import Routes
from netavail.service.baseline import baseline_of
from netavail.service.judge import Judge
from netavail.service.losses import losses_in, losses_of
from netavail.service.outcome import VERDICTS
from netavail.service.verdict import is_full

_CELLS_A_BATCH = 1 << 17
_MOST_TUNNELS = 50


class Named(NamedTuple):
    """Components that fail together."""

    name: str
    kind: str
    components: tuple[int, ...]


def in_batches(judge: Judge, named: Sequence[Named]) -> Iterator[tuple[Sequence[Named], Words]]:
    """A few at a time, with their states."""
    targets = np.count_nonzero(judge.traffic_matrix().any(axis=0))
    step = max(1, _CELLS_A_BATCH // (judge.links * int(targets)))
    for first in range(0, len(named), step):
        some = named[first : first + step]
        yield some, np.array([judge.state(each.components) for each in some])


def cases(
    side: Side, named: Sequence[Named], followed: Ints, is_traced: Bools, routes: Routes
) -> Iterator[Case]:
    """The first of `named` is the start, and is given whole.

    `followed` are rows of demands, and `is_traced` says which of those get their routes.
    """
    scenario, judge = side.scenario, baseline_of(side.scenario).judge
    has_tunnels = bool(judge.tunnels(judge.state()))
    start: tuple[Floats, Floats] | None = None
    for some, states in in_batches(judge, named):
        if len(followed):
            found, got = judge.deliver(states)
            losses, suffering = losses_of(judge, got), np.count_nonzero(got.cause, axis=1)
            taken = np.full((len(states), len(followed)), NO_ROUTE)
            taken[:, is_traced] = routes.number(judge.forwarding(states), followed[is_traced])
            columns = [each[:, followed] for each in (got.delivered, got.latency, got.cause)]
            fates = np.stack([*columns, taken], axis=2)
        else:
            found = judge.many(states, with_loads=True)
            losses, suffering = losses_in(judge, states, found), np.zeros(len(states), np.int64)
            fates = np.empty((len(states), 0, 4))
        up = judge.survivors(states)
        for row, each in enumerate(some):
            loads = found.loads[row].ravel()
            arcs = _changed(loads[:, None], start and start[0][:, None])
            demands = _changed(fates[row], start and start[1])
            start = start or (loads, fates[row])
            links, nodes = up.capacity[row, :, 0] == 0, ~up.nodes[row]
            tunnels = judge.tunnels(states[row]) if has_tunnels else ()
            yield Case(
                name=each.name,
                kind=each.kind,
                verdict=VERDICTS[found.verdict[row]],
                max_utilisation=float(found.utilisation[row]),
                lost=float(found.lost[row]),
                dropped=float(losses.dropped[row].sum()),
                late=int(losses.late[row]),
                lost_by_class=rounded(losses.lost[row]),
                dropped_by_class=rounded(losses.dropped[row]),
                links_down=side.links[links],
                nodes_down=side.nodes[nodes],
                cut_off=side.nodes[cut_off(scenario, links, nodes)],
                arcs=side.arcs.ravel()[arcs],
                loads=rounded(loads[arcs]),
                full=side.arcs[is_full(judge.rules.utilisation(found.loads[row]))],
                suffering=int(suffering[row]),
                served=_served(demands, fates[row, demands]),
                tunnels=[(t.name, t.status) for t in tunnels if t.status != "up"][:_MOST_TUNNELS],
            )


def _changed(now: Floats, start: Floats | None) -> Ints:
    """The rows that differ from the start's; with no start, all."""
    if start is None:
        return np.arange(len(now))
    return np.flatnonzero(~np.isclose(now, start, rtol=1e-9, atol=0, equal_nan=True).all(axis=1))


def _served(demands: Ints, fates: Floats) -> Served:
    delivered, latencies, causes, routes = fates.T
    return Served(
        demands=demands.tolist(),
        delivered=rounded(delivered),
        latencies=rounded(latencies),
        causes=causes.astype(np.int64).tolist(),
        routes=routes.astype(np.int64).tolist(),
    )
