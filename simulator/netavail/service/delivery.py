"""What each demand gets: how much arrives, how late, and whether its promise is kept.

Routing ignores load, so a channel may be offered more than it can carry. It serves priorities in
order. Within one, every flow passes the same share, min(1, room / arriving), and only what passes
goes on. What arrives at one channel thus depends on the shares at the others, so the shares are
found as a fixed point, starting from no drops. A priority never affects those above it, so they are
solved one after another. With no full channel none of this runs, and a state costs one pass.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.demand_table import DemandTable
from netavail.model.tolerance import TOLERANCE
from netavail.routing.forwarding import NO_PATH, Forwarding, Steps
from netavail.runtime.jit import kernel, kernel_part
from netavail.service.verdict import FULL, Rules, is_full

# Why a demand is not available: the first of these that holds.
CAUSES = ("available", "no_path", "congested", "late")
AVAILABLE, UNROUTED, CONGESTED, LATE = range(4)

_SETTLED = 1e-12  # well inside TOLERANCE, since the last step understates what is left
_UNDAMPED_ROUNDS = 8  # without a cycle of full channels, a few plain rounds give the exact answer
_ROUNDS_A_CHECK = 24
_MOST_ROUNDS = 20_000


class Deliveries(NamedTuple):
    """Arrays of (states, demands), in the order of the judge's `demands`."""

    cause: NDArray[np.int8]  # an index into CAUSES
    delivered: Floats  # an amount
    latency: Floats  # of the slowest path; NaN with no path, or where a link's is not known
    is_late: Bools  # whether or not an earlier cause holds too
    is_settled: Bools  # (states,): whether the drops reached their fixed point

    def lost(self, traffic: Floats) -> Floats:
        """The traffic that has no path."""
        return np.where(self.cause == UNROUTED, traffic, 0.0)

    def dropped(self, traffic: Floats) -> Floats:
        """The traffic that has a path, and does not fit."""
        return np.where(self.cause == UNROUTED, 0.0, traffic - self.delivered)


class Service(NamedTuple):
    """The demands and links as the kernel takes them. Arcs are numbered as in `Steps`."""

    traffic: Floats
    max_latency: Floats
    by_rank: Ints  # the demands in order of priority
    first_of_rank: Ints  # (ranks + 1,)
    latency: Floats  # (arcs + 1,): infinite where it is not known


class _Work(NamedTuple):
    """Working memory. Arrays by channel have one more entry, for the steps over no link."""

    channel: Ints  # (arcs + 1,)
    capacity: Floats
    offered: Floats  # before any drop, by this priority and those above
    room: Floats  # what those above have left
    arriving: Floats
    passing: Floats
    at_place: Floats
    is_blocked: Bools  # (places,)


def service_of(demands: DemandTable, latencies: Floats) -> Service:
    rank = demands.rank
    by_rank = np.argsort(rank, kind="stable")
    return Service(
        demands.traffic,
        demands.max_latency,
        by_rank,
        np.searchsorted(rank[by_rank], np.arange(rank.max(initial=0) + 2)),
        np.append(np.repeat(np.nan_to_num(latencies, nan=np.inf), 2), 0.0),
    )


def new_deliveries(states: int, demands: int) -> Deliveries:
    types = (np.int8, np.float64, np.float64, np.bool_)
    columns = (np.empty((states, demands), dtype) for dtype in types)
    return Deliveries._make([*columns, np.ones(states, np.bool_)])


def deliver(
    service: Service, rules: Rules, loads: Floats, forwarding: Forwarding, out: Deliveries
) -> None:
    """Fill `out` for the states that have these (states, links, 2) loads and this forwarding."""
    arcs = rules.capacity.size
    work = _Work(
        np.arange(arcs + 1) & (-1 if rules.duplex else -2),
        np.append(rules.capacity, np.inf),
        *np.empty((4, arcs + 1)),
        at_place=np.empty(forwarding.places),
        is_blocked=np.empty(forwarding.places, np.bool_),
    )  # type: ignore[misc]
    is_congested = is_full(rules.utilisation(loads).max(axis=(1, 2), initial=0))
    _deliver(service, is_congested, forwarding, work, out)


@kernel
def _deliver(
    service: Service, is_congested: Bools, forwarding: Forwarding, work: _Work, out: Deliveries
) -> None:
    for state in range(len(is_congested)):
        first, end = forwarding.first_step[state], forwarding.first_step[state + 1]
        every = forwarding.steps
        steps = Steps(
            every.tail[first:end],
            every.head[first:end],
            every.arc[first:end],
            every.share[first:end],
        )
        origin = forwarding.origin[state]
        _find_latencies(service, steps, origin, work.at_place, out, state)
        if not is_congested[state]:
            continue
        for channel in range(len(work.capacity)):
            work.offered[channel], work.room[channel] = 0.0, work.capacity[channel]
        for rank in range(len(service.first_of_rank) - 1):
            own = service.by_rank[service.first_of_rank[rank] : service.first_of_rank[rank + 1]]
            out.is_settled[state] &= _find_drops(service, steps, origin, own, work)
            _bring_back_drops(steps, work)
            for demand in own:
                if origin[demand] != NO_PATH and work.is_blocked[origin[demand]]:
                    out.cause[state, demand] = CONGESTED
                    out.delivered[state, demand] *= max(0.0, 1 - work.at_place[origin[demand]])


@kernel_part
def _find_latencies(
    service: Service, steps: Steps, origin: Ints, slowest: Floats, out: Deliveries, state: int
) -> None:
    """Fill a state's row of `out` as if nothing were congested."""
    for place in range(len(slowest)):
        slowest[place] = 0.0
    for step in range(len(steps.tail)):
        onward = service.latency[steps.arc[step]] + slowest[steps.head[step]]
        slowest[steps.tail[step]] = max(slowest[steps.tail[step]], onward)
    for demand in range(len(origin)):
        is_routed = origin[demand] != NO_PATH
        latency = slowest[origin[demand]] if is_routed else np.nan
        is_late = latency > service.max_latency[demand] * (1 + TOLERANCE)
        out.latency[state, demand] = latency if latency < np.inf else np.nan
        out.is_late[state, demand] = is_late
        out.delivered[state, demand] = service.traffic[demand] if is_routed else 0.0
        out.cause[state, demand] = LATE if is_late else AVAILABLE if is_routed else UNROUTED


@kernel_part
def _find_drops(service: Service, steps: Steps, origin: Ints, own: Ints, work: _Work) -> bool:
    """Settle `work.passing` for the demands of one priority, and say whether it did settle."""
    for channel in range(len(work.passing)):
        work.passing[channel] = 1.0
    change, rounds, stride, widest, widest_before = 1.0, 0, 1.0, 0.0, 1.0
    while change > _SETTLED and rounds < _MOST_ROUNDS:
        _send(service, steps, origin, own, work)
        change = 0.0
        for channel in range(len(work.passing)):
            arriving, room = work.arriving[channel], work.room[channel]
            if rounds == 0:
                work.offered[channel] += arriving
            gap = (1.0 if arriving * FULL <= room else room / arriving) - work.passing[channel]
            work.passing[channel] += stride * gap
            change = max(change, abs(gap))
        rounds, widest = rounds + 1, max(widest, change)
        if rounds == _UNDAMPED_ROUNDS:
            stride = 0.5
        elif rounds % _ROUNDS_A_CHECK == 0:
            # A long chain of full channels swings to and fro, unless the strides are shorter.
            stride *= 0.5 if widest > widest_before * (1 - stride / 2) else 1.0
            widest, widest_before = 0.0, widest
    for channel in range(len(work.passing)):
        left = work.room[channel] - work.arriving[channel]
        work.room[channel] = left if left >= TOLERANCE * work.capacity[channel] else 0.0
    return change <= TOLERANCE


@kernel_part
def _send(service: Service, steps: Steps, origin: Ints, own: Ints, work: _Work) -> None:
    """Fill `work.arriving`, with each channel passing on its present share."""
    waiting = work.at_place
    for place in range(len(waiting)):
        waiting[place] = 0.0
    for channel in range(len(work.arriving)):
        work.arriving[channel] = 0.0
    for demand in own:
        if origin[demand] != NO_PATH:
            waiting[origin[demand]] += service.traffic[demand]
    for step in range(len(steps.tail) - 1, -1, -1):
        amount, channel = (
            waiting[steps.tail[step]] * steps.share[step],
            work.channel[steps.arc[step]],
        )
        work.arriving[channel] += amount
        waiting[steps.head[step]] += amount * work.passing[channel]


@kernel_part
def _bring_back_drops(steps: Steps, work: _Work) -> None:
    """For each place, the share that is dropped further on, and whether a channel there is full."""
    dropped, is_blocked = work.at_place, work.is_blocked
    for place in range(len(dropped)):
        dropped[place], is_blocked[place] = 0.0, False
    for step in range(len(steps.tail)):
        tail, head, channel = steps.tail[step], steps.head[step], work.channel[steps.arc[step]]
        passing = work.passing[channel]
        dropped[tail] += steps.share[step] * (1 - passing + passing * dropped[head])
        is_blocked[tail] |= is_blocked[head] | (
            work.offered[channel] >= FULL * work.capacity[channel]
        )
