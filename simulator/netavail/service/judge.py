"""The Judge seam: states go in, and outcomes come out. It is all that a measure may know."""

from collections.abc import Iterable
from copy import copy
from typing import Any, Self

import numpy as np

from netavail.model.arrays import Bools, Floats, Words
from netavail.routing.router import Pairs, Router, Survivors
from netavail.service.congestion import blocked_pairs
from netavail.service.outcome import DISCONNECTED, Outcome, Outcomes, new_outcomes
from netavail.service.verdict import Rules, is_full, judge_all_loads
from netavail.states import packing
from netavail.states.casualties import Casualties

_NANOSECONDS_A_CALL = 10**8  # short calls let Ctrl-C through
_CELLS_A_CALL = 1 << 19
_MOST_REMEMBERED = 1 << 17


class Judge:
    """Judges states under any router. It is safe on threads, and picklable.

    `FusedJudge` gives the same outcomes sooner, for plain shortest paths.
    """

    def __init__(self, casualties: Casualties, router: Router, rules: Rules) -> None:
        self.casualties, self.router, self.rules = casualties, router, rules
        self.components = casualties.components
        self.links = len(casualties.ends)
        self.words = packing.words_for(self.components)
        self._forget()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.casualties, self.router, self.rules)

    @property
    def effort(self) -> int:
        """A rough cost of one state, in nanoseconds, for sizing batches."""
        return self.router.effort

    @property
    def traffic(self) -> float:
        """All the traffic that is offered."""
        return self.router.total

    def traffic_matrix(self) -> Floats:
        return self.router.traffic

    def with_(
        self,
        *,
        weights: Floats | None = None,
        capacity: Floats | None = None,
        traffic: Floats | None = None,
    ) -> Self:
        """A judge at the same T_max, for about the cost of one state.

        `weights` and `capacity` are (links, 2), and `traffic` is a matrix in the same unit.
        """
        judge = copy(self)
        if weights is not None or traffic is not None:
            judge.router = self.router.with_(weights=weights, traffic=traffic)
        if capacity is not None:
            judge.rules = judge.rules._replace(capacity=np.array(capacity, np.float64))
        if traffic is not None:
            change = self.traffic / float(traffic.sum())
            judge.rules = judge.rules._replace(
                transit=self.rules.transit * change, per_packet=self.rules.per_packet * change
            )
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
        for part in self._parts(len(states), self.links * len(self.router.traffic)):
            flows = self.router.route(self.survivors(states[part]), pairs)
            assert flows.forwarding is not None
            down[part] = blocked_pairs(
                flows.forwarding, is_full(self.rules.utilisation(flows.loads))
            )
        return down

    def survivors(self, states: Words) -> Survivors:
        """What is up in each state, as the router takes it."""
        links_up, nodes_up = self.casualties.survivors(states)
        return Survivors(np.where(links_up[:, :, None], self.rules.capacity, 0.0), nodes_up)

    def __copy__(self) -> Self:
        judge = object.__new__(type(self))
        judge.__dict__.update(self.__dict__)
        judge._forget()
        return judge

    def _forget(self) -> None:
        self._known: dict[bool, dict[bytes, tuple[Any, ...]]] = {False: {}, True: {}}

    def _parts(self, states: int, cells_a_state: int) -> list[slice]:
        step = max(1, min(_NANOSECONDS_A_CALL // self.effort, _CELLS_A_CALL // (1 + cells_a_state)))
        return [slice(first, first + step) for first in range(0, states, step)]

    def _judge(self, states: Words, in_full: bool, found: Outcomes) -> None:
        """Fill in the outcomes of a few states."""
        survivors = self.survivors(states)
        is_cut = np.zeros(len(states), np.bool_)
        if self.rules.needs_all:
            is_cut = ~self.casualties.are_joined(survivors.capacity[:, :, 0] > 0)
        routed = np.flatnonzero(~is_cut | in_full)
        flows = self.router.route(Survivors(survivors.capacity[routed], survivors.nodes[routed]))
        judged = self.on_loads(flows.loads)._replace(lost=flows.lost)
        for name in Outcome._fields:
            getattr(found, name)[routed] = getattr(judged, name)
        if len(found.loads):
            found.loads[routed] = flows.loads
        is_cut[routed] |= flows.lost > 0
        found.verdict[is_cut], found.delay[is_cut] = DISCONNECTED, np.nan
        if not in_full:
            found.utilisation[is_cut] = found.lost[is_cut] = np.nan
            found.busiest[is_cut] = -1
