"""The demands whose own availability is followed, and what a state does to them.

All that is asked of them is linear in time: each figure is a number for every state, averaged over
the long run. So this module gives those numbers, under the names below, and every method averages
them in its own way.

    demands                    1 for each demand that is not available
    no_path, congested, late   the same, by the first cause that holds
    service                    for each group, the share of its traffic whose demands are down
    undelivered                for each group, the share that is lost or dropped
    offered                    for each group, what is offered, as a share of its mean
    dropped                    the share of all traffic that has a path and does not fit
    unsettled                  1 if the drops did not reach their fixed point
    short, blame               for the picked demands: see `promises`

The groups are all the demands together, and then each class.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from netavail.measures.availability import promises
from netavail.model.arrays import Floats, Ints, Words
from netavail.model.demand_table import DemandTable
from netavail.model.tolerance import TOLERANCE
from netavail.routing.router import Pairs
from netavail.runtime.tally import Tally
from netavail.service.delivery import AVAILABLE, CAUSES, UNROUTED, Deliveries
from netavail.service.judge import Judge
from netavail.service.losses import losses_in
from netavail.service.outcome import DISCONNECTED, OVERLOADED, Outcome, Outcomes, new_outcomes
from netavail.states.packing import distinct

COUNTS = ("demands", *CAUSES[1:], "short")  # the names whose numbers are all 0 or 1
CELLS_A_CALL = 1 << 21

Harm: TypeAlias = dict[str, Any]  # arrays of (states, columns); a name that is left out is all 0


@dataclass(frozen=True, eq=False)
class Demands:
    """`table` has the mean traffic. Every judge that is passed in must number its rows alike."""

    table: DemandTable
    components: int
    picked: tuple[int, ...] = ()
    reroute_hours: float = 0.0
    is_varying: bool = False  # the traffic changes with time, and a demand may be 0 for a while
    has_paths: bool = True  # without them, only what is offered and dropped in all is known

    def __len__(self) -> int:
        return len(self.table)

    @cached_property
    def needs_every_state(self) -> bool:
        """Whether a demand can suffer while the network's verdict is ok."""
        is_timed = bool(self.reroute_hours) or self.table.has_latency_limits
        return self.is_varying or (is_timed and self.has_paths)

    @cached_property
    def groups(self) -> list[Ints]:
        """The rows of all the demands, and then of each class, with those that have none last."""
        index = self.table.class_index
        used = sorted(set(index.tolist()), key=lambda own: (own < 0, own))
        by_class = [np.flatnonzero(index == own) for own in used if self.table.classes]
        return [np.arange(len(self)), *by_class]

    @cached_property
    def widths(self) -> dict[str, int]:
        """How many columns each name has."""
        return {
            **dict.fromkeys(("demands", *CAUSES[1:]), len(self)),
            **dict.fromkeys(("service", "undelivered", "offered"), len(self.groups)),
            **dict.fromkeys(("dropped", "unsettled"), 1),
            "short": len(self.picked) * promises.LEVELS,
            "blame": len(self.picked) * (self.components + 1),
        }

    def by_group(self, shares: Any, traffic: Floats | None = None) -> Floats:
        """From (states, demands) shares of `traffic`, to (states, groups) shares of the mean."""
        weights = self._scales * (self.table.traffic if traffic is None else traffic)
        found: Floats = np.einsum("sd,gd->sg", shares, weights)  # not BLAS: its order varies
        return found

    def over_states(
        self, judge: Judge, states: Words, verdicts: Ints, lost: Floats, weights: Floats
    ) -> Tally:
        """Weighted sums over states. Those not in COUNTS have the sums of squares below them."""
        return self._summed(self.harm(judge, states, verdicts, lost), weights)

    def judged_over_states(
        self, judge: Judge, states: Words, weights: Floats
    ) -> tuple[Outcomes, Tally]:
        """The states' outcomes too, from the same routing. It follows the demands in every one."""
        outcomes = new_outcomes(len(states))

        def harms() -> Iterator[tuple[Ints, Harm]]:
            for rows in self._parts(np.arange(len(states))):
                own, found = judge.deliver(states[rows])
                for name in Outcome._fields:
                    getattr(outcomes, name)[rows] = getattr(own, name)
                yield rows, self._in_detail(judge, states[rows], found)

        return outcomes, self._summed(harms(), weights)

    def harm(
        self, judge: Judge, states: Words, verdicts: Ints, lost: Floats
    ) -> Iterator[tuple[Ints, Harm]]:
        """Some rows of `states` at a time, with their harm. A row that never comes up does none.

        `lost` is each state's share of the traffic that has no path.
        """
        is_detailed = (verdicts == OVERLOADED) | self.needs_every_state
        if not self.has_paths:
            for rows in self._parts(np.flatnonzero(is_detailed | (verdicts == DISCONNECTED))):
                yield rows, self._in_all(judge, states[rows])
            return
        for rows in self._parts(np.flatnonzero((verdicts == DISCONNECTED) & ~is_detailed)):
            down = judge.unserved(states[rows], Pairs(self.table.source, self.table.target))
            shares = self.by_group(down)
            # If more is unserved than is lost, a channel is full, and it takes the slower way.
            is_detailed[rows] = shares[:, 0] > lost[rows] * (1 + TOLERANCE)
            if not (kept := ~is_detailed[rows]).all():
                rows, down, shares = rows[kept], down[kept], shares[kept]
            harm = {"demands": down, "no_path": down, "service": shares, "undelivered": shares}
            yield rows, harm | promises.harm(judge, states[rows], self.picked)
        for rows in self._parts(np.flatnonzero(is_detailed)):
            yield rows, self._in_detail(judge, states[rows], judge.deliver(states[rows])[1])

    def _summed(self, harms: Iterator[tuple[Ints, Harm]], weights: Floats) -> Tally:
        tally = {"demands": np.zeros(len(self))}
        for rows, harm in harms:
            for name, values in harm.items():
                sums = np.einsum("s,sc->c", weights[rows], values)
                if name not in COUNTS:
                    sums = np.array([sums, np.einsum("s,sc,sc->c", weights[rows], values, values)])
                tally[name] = tally.get(name, 0) + sums
        return tally

    def _in_all(self, judge: Judge, states: Words) -> Harm:
        firsts, which = distinct(states)
        found = judge.cached(states[firsts], in_full=True)
        dropped = losses_in(judge, states[firsts], found).dropped[which]
        offered = self.by_group(
            np.ones((len(states), len(self))), judge.demands.traffic[: len(self)]
        )
        return {
            "dropped": dropped.sum(axis=1)[:, None] / self.table.traffic.sum(),
            "offered": offered,
        }

    def _in_detail(self, judge: Judge, states: Words, found: Deliveries) -> Harm:
        own = slice(len(self))
        cause, traffic = found.cause[:, own], judge.demands.traffic[own]
        short = traffic - found.delivered[:, own]
        down, ones = cause != AVAILABLE, np.ones(len(self))
        harm = {
            "demands": down,
            "service": self.by_group(down),
            "undelivered": self.by_group(short, ones),
            "dropped": self.by_group(short * (cause != UNROUTED), ones)[:, :1],
            "unsettled": 1.0 * ~found.is_settled[:, None],
        }
        for index, name in enumerate(CAUSES[1:], start=1):
            if (holds := cause == index).any():
                harm[name] = holds
        if self.is_varying:
            harm["offered"] = self.by_group(ones[None], traffic).repeat(len(states), axis=0)
        return harm | promises.harm(judge, states, self.picked, found)

    @cached_property
    def _scales(self) -> Floats:
        """(groups, demands): 1 over the group's traffic, for its own demands."""
        scales = np.zeros((len(self.groups), len(self)))
        for group, rows in enumerate(self.groups):
            scales[group, rows] = 1 / (self.table.traffic[rows].sum() or 1.0)
        return scales

    def _parts(self, rows: Ints) -> list[Ints]:
        step = max(1, CELLS_A_CALL // (len(self) + self.widths["short"] + self.widths["blame"]))
        return [rows[first : first + step] for first in range(0, len(rows), step)]
