"""The fields of `Availability` that are about demands and classes, from any method's sums."""

import math
from bisect import bisect_right
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from netavail.measures.availability.demands import Demands
from netavail.measures.availability.figures import Findings
from netavail.measures.availability.problem import Problem
from netavail.measures.availability.promises import LEVELS
from netavail.measures.availability.result import (
    Bandwidth,
    ClassAvailability,
    Culprit,
    DemandAvailability,
)
from netavail.measures.availability.sums import Sums
from netavail.model import units
from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.notes import Notes, assume, warn
from netavail.model.tolerance import TOLERANCE
from netavail.service.delivery import CAUSES
from netavail.stats.estimates import Z_95, Estimate, added, exact, finite, quotient

MOST_LISTED = 5000
SERVICE_FIELDS = ("service_unavailability", "dropped_traffic")
_BANDWIDTH_LEVELS = (0.999, 0.9999)
_MOST_CULPRITS = 10
_NO_FAILURE = "nothing down"


@dataclass(frozen=True)
class ServiceFigures:
    """`sums` has the names of `Demands`, and `rerouting` the share of time under "rerouted".

    Unless `is_whole`, a checkpoint of the first release made the sums, which hold "demands" alone.
    With `by_offered`, the traffic that was offered is not known beforehand, and is in `sums`.
    """

    problem: Problem
    demands: Demands
    sums: Sums
    rerouting: Sums | None = None
    is_whole: bool = True
    by_offered: bool = False

    def findings(self) -> Findings:
        if not self.demands.has_paths:
            return Findings({"dropped_traffic": self._of_offered("dropped", 0)})
        found = self._listing()
        if not self.is_whole:
            reason = "the checkpoint is of release 0.1.0, which did not keep it"
            return found | Findings(missing=dict.fromkeys(SERVICE_FIELDS, reason))
        figures = {
            "service_unavailability": self.unavailability(),
            "dropped_traffic": self._of_offered("dropped", 0),
            "classes": tuple(map(self._class, range(1, len(self.demands.groups)))),
        }
        notes = Notes()
        if unsettled := self.sums.values("unsettled", 1)[0]:
            notes = warn(
                f"The drops did not settle in states that hold {unsettled:.2g} of the time, so the "
                "traffic that is dropped and delivered in them is approximate."
            )
        return found | Findings(figures, notes=notes)

    def unavailability(self, group: int = 0) -> Estimate:
        """That of a group's demands, weighted by their traffic."""
        return self._with_rerouting(self.sums.estimate("service", group), len(self.demands) + group)

    def _listing(self) -> Findings:
        demands, notes = self.demands, Notes()
        below = Findings({"demands_below_sla": int(self._is_below.sum())})
        if demands.picked:
            return below | Findings({"demands": tuple(map(self._promise, demands.picked))})
        if not self.problem.lists_demands:
            return below | Findings(missing={"demands": "per_demand is off"})
        listed = tuple(map(self._demand, self._worst_first(demands.groups[0])[:MOST_LISTED]))
        if len(listed) < len(demands):
            notes = assume(demands=f"the worst {len(listed):,} of {len(demands):,} are listed")
        return below | Findings({"demands": listed}, notes=notes)

    def _demand(self, row: int) -> DemandAvailability:
        table, ends = self.demands.table, self.problem.scenario.demand.ends
        share = self._with_rerouting(self.sums.estimate("demands", row), row)
        allowed = self._allowed[row]
        causes = {name: self._cause(name, row) for name in CAUSES[1:] if self.is_whole}
        if self.rerouting is not None:
            causes["rerouting"] = self.rerouting.estimate("rerouted", row).clipped(0, 1)
        return DemandAvailability(
            source=ends[table.source[row]],
            target=ends[table.target[row]],
            traffic=float(table.traffic[row]),
            availability=share.complement(),
            unavailability=share,
            meets_sla=True if share.high <= allowed else False if share.low > allowed else None,
            class_=table.class_of(row),
            sla=float(self._slas[row]),
            max_latency=finite(table.max_latency[row]),
            causes={name: share for name, share in causes.items() if share is not None},
        )

    def _cause(self, name: str, row: int) -> Estimate | None:
        if name == "late" and math.isinf(self.demands.table.max_latency[row]):
            return None
        share = self.sums.estimate(name, row)
        return share if share.high <= 1 else share.clipped(0, 1)

    def _promise(self, row: int) -> DemandAvailability:
        """A picked demand, with its latency, its bandwidth and the failures behind its downtime."""
        judge, pick = self.problem.judge, self.demands.picked.index(row)
        return replace(
            self._demand(row),
            latency=finite(judge.deliver(judge.state()[None])[1].latency[0, row]),
            bandwidth=tuple(self._bandwidth(pick, row, level) for level in _BANDWIDTH_LEVELS),
            failures=self._culprits(pick),
        )

    def _bandwidth(self, pick: int, row: int, level: float) -> Bandwidth:
        allowed = units.complement(level) * (1 + TOLERANCE)

        def reached(end: Callable[[Estimate], float]) -> float:
            def short(step: int) -> float:
                share = self.sums.estimate("short", pick * LEVELS + step)
                return end(self._with_rerouting(share, row))

            return bisect_right(range(LEVELS), allowed, key=short) / LEVELS

        value = reached(lambda short: short.value)
        low = min(value, reached(lambda short: short.high))
        high = max(value, reached(lambda short: short.low))
        share = Estimate(value, (high - low) / (2 * Z_95), low, high)
        return Bandwidth(level, share.scaled(float(self.demands.table.traffic[row])), share)

    def _culprits(self, pick: int) -> tuple[Culprit, ...]:
        names = (*self.problem.scenario.components.labels, _NO_FAILURE)
        first = pick * len(names)
        blame = self.sums.values("blame", self.demands.widths["blame"])[first : first + len(names)]
        worst = np.argsort(-blame.astype(np.float32), kind="stable")[:_MOST_CULPRITS].tolist()
        return tuple(
            Culprit(names[each], self.sums.estimate("blame", first + each).clipped(0, 1))
            for each in worst
            if blame[each]
        )

    def _class(self, group: int) -> ClassAvailability:
        table, rows = self.demands.table, self.demands.groups[group]
        return ClassAvailability(
            name=table.class_of(rows[0]),
            traffic=float(table.traffic[rows].sum()),
            unavailability=self.unavailability(group),
            delivered=self._of_offered("undelivered", group).complement(),
            demands=len(rows),
            demands_below_sla=int(self._is_below[rows].sum()),
            worst_demand=self._demand(self._worst_first(rows)[0]),
        )

    def _of_offered(self, name: str, group: int) -> Estimate:
        offered = self.sums.estimate("offered", group) if self.by_offered else exact(1.0)
        share = self.sums.estimate(name, group)
        return (quotient(share, offered) if offered.value else exact(0.0)).clipped(0, 1)

    def _with_rerouting(self, share: Estimate, column: int) -> Estimate:
        if self.rerouting is not None:
            share = added(share, self.rerouting.estimate("rerouted", column))
        return share.clipped(0, 1)

    def _worst_first(self, rows: Ints) -> list[int]:
        # Rounded, so that demands that are equal by symmetry stay in their order.
        order = np.argsort(-self._down[rows].astype(np.float32), kind="stable")
        return list(map(int, rows[order[:MOST_LISTED]]))

    @cached_property
    def _down(self) -> Floats:
        count = len(self.demands)
        down = self.sums.values("demands", count)
        if self.rerouting is None:
            return down
        return down + self.rerouting.values("rerouted", count + len(self.demands.groups))[:count]

    @cached_property
    def _slas(self) -> Floats:
        return np.nan_to_num(self.demands.table.sla, nan=units.complement(self.problem.allowed))

    @cached_property
    def _allowed(self) -> Floats:
        slas, which = np.unique(self._slas, return_inverse=True)
        return np.array([units.complement(sla) * (1 + TOLERANCE) for sla in slas])[which]

    @cached_property
    def _is_below(self) -> Bools:
        return self._down > self._allowed
