"""The Judge seam: states go in, and outcomes come out. It is all that a measure may know."""

from collections.abc import Collection, Iterable
from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.model.demand_table import DemandTable, plain_demands
from netavail.routing.forwarding import Forwarding
from netavail.routing.router import Flows, Pairs, Router, Shortfalls, Survivors, TunnelState
from netavail.service.congestion import blocked_pairs
from netavail.service.delivery import Deliveries, Service, deliver, new_deliveries, service_of
from netavail.service.outcome import DISCONNECTED, Outcome, Outcomes, new_outcomes
from netavail.service.verdict import Rules, is_full, judge_all_loads
from netavail.states import packing
from netavail.states.casualties import Casualties

_NANOSECONDS_A_CALL = 10**8  # short calls let Ctrl-C through
_CELLS_A_CALL = 1 << 19
_MOST_REMEMBERED = 1 << 17
_DERIVED = ("demands", "_service", "_known", "_cache", "_tables")


class Judge:
    """Judges states under any router. It is safe on threads, and picklable.

    `FusedJudge` gives the same outcomes sooner, for plain shortest paths.
    """

    def __init__(
        self,
        casualties: Casualties,
        router: Router,
        rules: Rules,
        demands: DemandTable | None = None,
        latencies: Floats | None = None,
    ) -> None:
        """`demands` divides the router's traffic into classes. `latencies` are the links'."""
        self.casualties, self.router, self.rules = casualties, router, rules
        self.components = casualties.components
        self.links = len(casualties.ends)
        self.words = packing.words_for(self.components)
        self.latencies = np.full(self.links, np.nan) if latencies is None else latencies
        self.failed = self.state()  # what is down in every state
        self._demands = demands
        self._forget()

    def __getstate__(self) -> dict[str, Any]:
        """What a copy or a pickle takes: all but what is worked out from it."""
        return {name: value for name, value in vars(self).items() if name not in _DERIVED}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._forget()

    @cached_property
    def demands(self) -> DemandTable:
        """The demands, in the order in which `deliver` gives them."""
        return plain_demands(self.router.traffic) if self._demands is None else self._demands

    @property
    def effort(self) -> int:
        """A rough cost of one state, in nanoseconds, for sizing batches."""
        return self.router.effort

    @property
    def traffic(self) -> float:
        """All the traffic that is offered."""
        return self.router.total

    @property
    def has_services(self) -> bool:
        """Whether the demands are more than the cells of the traffic matrix."""
        return self._demands is not None

    @property
    def has_paths(self) -> bool:
        """Whether demands can be followed: `deliver`, `unserved` and the like need that."""
        return self.router.has_paths

    def traffic_matrix(self) -> Floats:
        return self.router.traffic

    def with_(
        self,
        *,
        weights: Floats | None = None,
        capacity: Floats | None = None,
        traffic: Floats | DemandTable | None = None,
        failed: Collection[int] = (),
    ) -> Self:
        """A judge at the same T_max, for about the cost of one state.

        `weights` and `capacity` are (links, 2). `traffic` is in the same unit: a matrix, which each
        pair's classes share as they do now, or new demands. `failed` stay down in every state.
        """
        judge = copy(self)
        if capacity is not None:
            judge.rules = judge.rules._replace(capacity=np.array(capacity, np.float64))
        if isinstance(traffic, DemandTable):
            judge._demands, matrix = traffic, traffic.matrix(len(self.router.traffic))
            # A router keeps its targets, so it can still follow the demands that are now 0.
            listed = replace(traffic, traffic=np.ones(len(traffic))).matrix(len(matrix))
            judge.router, traffic = self.router.with_(traffic=listed), matrix
        elif traffic is not None and self._demands is not None:
            judge._demands = self._demands.scaled_to(traffic)
        if weights is not None or traffic is not None:
            judge.router = judge.router.with_(weights=weights, traffic=traffic)
        if traffic is not None:
            change = self.traffic / float(traffic.sum())
            judge.rules = judge.rules._replace(
                transit=self.rules.transit * change, per_packet=self.rules.per_packet * change
            )
        if failed:
            judge.failed = self.failed | self.state(failed)
        return judge

    def state(self, down: Iterable[int] = ()) -> Words:
        """The state in which these components are down."""
        return packing.state_of(down, self.words)

    def states(self, down: Bools) -> Words:
        """Pack a mask of (states, components). Components past its width are up."""
        return packing.pack(down, self.words)

    def many(self, states: Words, *, in_full: bool = True, with_loads: bool = False) -> Outcomes:
        """Judge (states, words), with no cache.

        Unless `in_full`, a disconnected state gets its verdict and nothing more. Loads need it.
        """
        found = new_outcomes(len(states), self.links, with_loads=with_loads)
        states = np.ascontiguousarray(states)
        for part in self._parts(len(states), self.links):
            self._judge(states[part], in_full, found.rows(part))
        return found

    def cached(self, states: Words, *, in_full: bool = False) -> Outcomes:
        """As `many`, but a state that repeats, here or in recent calls, is judged once."""
        firsts, which = packing.distinct(states)
        known = self._known[in_full]
        keys = [state.tobytes() for state in states[firsts]]
        rows: list[Any] = list(map(known.get, keys))
        if new := [place for place, row in enumerate(rows) if row is None]:
            judged = self.many(states[firsts[new]], in_full=in_full)
            if len(known) > _MOST_REMEMBERED:
                known.clear()
            columns = (getattr(judged, name).tolist() for name in Outcome._fields)
            for place, row in zip(new, zip(*columns, strict=True), strict=True):
                rows[place] = known[keys[place]] = row
        found = new_outcomes(len(rows))
        for column, values in zip(found, zip(*rows, strict=True), strict=False):
            column[:] = values
        return found.rows(which)

    def one(self, state: Words, *, in_full: bool = False) -> Outcome:
        """Judge one state, through the cache."""
        if row := self._known[in_full].get(state.tobytes()):
            return Outcome._make(row)
        return self.cached(state[None], in_full=in_full).row(0)

    def on_loads(self, loads: Floats, factors: Floats | None = None) -> Outcomes:
        """Judge (states, links, 2) loads that lose no traffic, each times its factor."""
        found = new_outcomes(len(loads))
        found.lost[:] = 0
        judge_all_loads(
            self.rules, loads, np.ones(len(loads)) if factors is None else factors, found
        )
        return found

    def unserved(self, states: Words, pairs: Pairs) -> Bools:
        """A mask of (states, pairs): those that have no path, or cross a full channel."""
        down = np.zeros((len(states), len(pairs.source)), np.bool_)
        for part in self._traced_parts(len(states)):
            flows, forwarding = self._trace(self.survivors(states[part]), pairs)
            down[part] = blocked_pairs(forwarding, is_full(self.rules.utilisation(flows.loads)))
        return down

    def deliver(self, states: Words) -> tuple[Outcomes, Deliveries]:
        """Judge (states, words) in full, with their loads, and say what each demand gets."""
        found = new_outcomes(len(states), self.links, with_loads=True)
        deliveries = new_deliveries(len(states), len(self.demands))
        for part in self._traced_parts(len(states)):
            survivors = self.survivors(states[part])
            flows, forwarding = self._trace(survivors, self._pairs)
            is_split = self._is_split(survivors)
            self._record(flows, np.arange(len(is_split)), is_split, True, found.rows(part))
            own = Deliveries._make(column[part] for column in deliveries)
            deliver(self._service, self.rules, flows.loads, forwarding, own)
        return found, deliveries

    def shortfalls(self, states: Words) -> Shortfalls:
        """What `demands` lose and drop, under a router that has no paths."""
        return self.router.shortfalls(self.survivors(states), self.demands)

    def tunnels(self, state: Words) -> tuple[TunnelState, ...]:
        """Where each tunnel lies in one state; none, if the router has none."""
        return self.router.tunnels(self.survivors(state[None]))

    def carried_by(self, states: Words, links: Bools) -> Bools:
        """(states, demands): those with no path, or with traffic on one of (states, links)."""
        found = np.zeros((len(states), len(self.demands)), np.bool_)
        for part in self._traced_parts(len(states)):
            _, forwarding = self._trace(self.survivors(states[part]), self._pairs)
            found[part] = blocked_pairs(forwarding, np.repeat(links[part, :, None], 2, axis=2))
        return found

    def forwarding(self, states: Words) -> Forwarding:
        """The way that each of `demands` goes, in a few states."""
        return self._trace(self.survivors(states), self._pairs)[1]

    def survivors(self, states: Words) -> Survivors:
        """What is up in each state, as the router takes it."""
        links_up, nodes_up = self.casualties.survivors(states | self.failed)
        return Survivors(np.where(links_up[:, :, None], self.rules.capacity, 0.0), nodes_up)

    @cached_property
    def _service(self) -> Service:
        return service_of(self.demands, self.latencies)

    @property
    def _pairs(self) -> Pairs:
        return Pairs(self.demands.source, self.demands.target)

    def _trace(self, survivors: Survivors, pairs: Pairs) -> tuple[Flows, Forwarding]:
        flows = self.router.route(survivors, pairs)
        assert flows.forwarding is not None
        return flows, flows.forwarding

    def _traced_parts(self, states: int) -> list[slice]:
        return self._parts(states, self.links * len(self.router.traffic))

    def _forget(self) -> None:
        self._known: dict[bool, dict[bytes, tuple[Any, ...]]] = {False: {}, True: {}}

    def _parts(self, states: int, cells_a_state: int) -> list[slice]:
        step = max(1, min(_NANOSECONDS_A_CALL // self.effort, _CELLS_A_CALL // (1 + cells_a_state)))
        return [slice(first, first + step) for first in range(0, states, step)]

    def _judge(self, states: Words, in_full: bool, found: Outcomes) -> None:
        """Fill in the outcomes of a few states."""
        survivors = self.survivors(states)
        is_cut = self._is_split(survivors)
        routed = np.flatnonzero(~is_cut | in_full)
        flows = self.router.route(Survivors(survivors.capacity[routed], survivors.nodes[routed]))
        self._record(flows, routed, is_cut, in_full, found)

    def _is_split(self, survivors: Survivors) -> Bools:
        """Whether each state is disconnected, whatever becomes of the traffic."""
        if not self.rules.needs_all:
            return np.zeros(len(survivors.nodes), np.bool_)
        return ~self.casualties.are_joined(survivors.capacity[:, :, 0] > 0)

    def _record(
        self, flows: Flows, routed: Ints, is_split: Bools, in_full: bool, found: Outcomes
    ) -> None:
        """Fill the `routed` rows of `found` from their flows, and those that are split."""
        judged = self.on_loads(flows.loads)._replace(lost=flows.lost)
        for name in Outcome._fields:
            getattr(found, name)[routed] = getattr(judged, name)
        if len(found.loads):
            found.loads[routed] = flows.loads
        is_cut = is_split.copy()
        is_cut[routed] |= flows.lost > 0
        found.verdict[is_cut], found.delay[is_cut] = DISCONNECTED, np.nan
        if not in_full:
            found.utilisation[is_cut] = found.lost[is_cut] = np.nan
            found.busiest[is_cut] = -1
