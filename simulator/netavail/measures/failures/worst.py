"""The worst of what a scan finds, kept in memory that does not grow with the failures."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from netavail.measures.failures.result import Failure, WorstDemand, WorstLink
from netavail.measures.failures.scan import Batch, Rows
from netavail.model.arrays import Floats, Ints
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario
from netavail.runtime.tally import Tally
from netavail.service.baseline import baseline_of
from netavail.service.losses import why_not_followed
from netavail.service.outcome import VERDICTS
from netavail.service.verdict import is_full
from netavail.states.contingencies import Contingencies

MOST_PAIRS = 20_000
MOST_LISTED_DEMANDS = 5000
TRACE_TYPES = {
    **dict.fromkeys(("name", "kind", "verdict"), "string"),
    **dict.fromkeys(("max_utilisation", "lost_traffic", "dropped_traffic"), "float64"),
    "late_demands": "int64",
}


class Worst:
    """Takes the batches in order, and keeps only what the result needs."""

    def __init__(
        self, scenario: Scenario, tried: Contingencies, write: Callable[..., None] | None
    ) -> None:
        self._scenario, self._tried, self._write = scenario, tried, write
        self._judge = baseline_of(scenario).judge
        self._so_far: Batch
        self._rows: list[Rows] = []
        self.harmful = self.overloading = self.new_risks = self.unsettled = self.late = 0
        self.utilisation = self.lost = self.dropped = 0.0

    def add(self, tally: Tally) -> None:
        batch = Batch.from_tally(tally)
        rows, is_failure = batch.rows, batch.rows.number > 0
        self.harmful += int(np.count_nonzero(rows.shortfall[is_failure]))
        self.overloading += int(is_full(rows.utilisation[is_failure]).sum())
        self.new_risks += int(rows.is_new.sum())
        self.unsettled += int((~rows.is_settled).sum())
        self.utilisation = max(self.utilisation, float(rows.utilisation.max()))
        self.lost = max(self.lost, float(rows.lost.sum(axis=1).max()))
        self.dropped = max(self.dropped, float(rows.dropped.sum(axis=1).max()))
        self.late = max(self.late, int(rows.late.max()))
        if self._rows:
            batch = self._so_far._replace(
                utilisation=self._so_far.utilisation.raised(batch.utilisation),
                latency=self._so_far.latency.raised(batch.latency),
                least_delivered=np.minimum(self._so_far.least_delivered, batch.least_delivered),
            )
        self._so_far = batch
        self._rows.append(rows)
        if sum(len(each.number) for each in self._rows) > len(self._tried.singles) + 2 * MOST_PAIRS:
            self._rows = [self._kept()]
        if self._write:
            records = self._records(rows)
            self._write({name: [getattr(r, name) for r in records] for name in TRACE_TYPES})

    def listed(self) -> list[Failure]:
        """The initial state, and then the failures, worst first."""
        rows = self._kept()
        order = np.argsort(rows.number > 0, kind="stable")
        return self._records(Rows._make(column[order] for column in rows))

    def links(self) -> tuple[WorstLink, ...]:
        components, peaks = self._scenario.components, self._so_far.utilisation
        figures = (self._so_far.first_utilisation.tolist(), peaks.value.tolist())
        behind = self._tried.names(peaks.number)
        return tuple(map(WorstLink, components.names, components.labels, *figures, behind))

    def demands(self, picked: Sequence[int]) -> tuple[tuple[WorstDemand, ...], Notes]:
        batch, notes = self._so_far, Notes()
        if not len(batch.least_delivered):
            return (), assume(demands=f"not listed: {why_not_followed(self._judge)}")
        table, ends = self._judge.demands, np.array(self._scenario.demand.ends, object)
        rows: Ints = np.array(picked) if picked else np.arange(len(table))
        if len(rows) > MOST_LISTED_DEMANDS:
            rows = np.sort(np.argsort(-batch.latency.value, kind="stable")[:MOST_LISTED_DEMANDS])
            notes = assume(demands=f"the slowest {len(rows):,} of {len(table):,} are listed")
        numbers, which = np.unique(batch.latency.number[rows], return_inverse=True)
        classes = np.array([*(each.name for each in table.classes), None], object)
        found = map(
            WorstDemand,
            ends[table.source[rows]].tolist(),
            ends[table.target[rows]].tolist(),
            classes[table.class_index[rows]].tolist(),
            table.traffic[rows].tolist(),
            _or_none(batch.first_latency[rows]),
            _or_none(batch.latency.value[rows]),
            np.array(self._tried.names(numbers), object)[which].tolist(),
            _or_none(table.max_latency[rows]),
            batch.least_delivered[rows].tolist(),
        )
        return tuple(found), notes

    def _kept(self) -> Rows:
        """Every single failure and the worst pairs, worst first."""
        rows = Rows._make(map(np.concatenate, zip(*self._rows, strict=True)))
        order = rows.worst_first()
        is_pair = rows.number[order] > len(self._tried.singles)
        kept = order[~is_pair | (np.cumsum(is_pair) <= MOST_PAIRS)]
        return Rows._make(column[kept] for column in rows)

    def _records(self, rows: Rows) -> list[Failure]:
        judge, singles = self._judge, self._tried.singles
        labels = (*self._scenario.components.labels, None)
        classes = [each.name for each in judge.demands.classes] if judge.has_services else []
        kinds = ["none", *(each.kind for each in singles), "pair"]
        records = []
        names = self._tried.names(rows.number)
        for name, cells in zip(names, zip(*(c.tolist() for c in rows), strict=True), strict=True):
            row: Any = Rows._make(cells)
            records.append(
                Failure(
                    name=name or "intact",
                    kind=kinds[min(row.number, len(singles) + 1)],
                    verdict=VERDICTS[row.verdict],
                    max_utilisation=row.utilisation,
                    busiest=labels[row.busiest],
                    lost_traffic=math.fsum(row.lost),
                    lost_at_own_end=row.lost_at_own_end,
                    dropped_traffic=math.fsum(row.dropped),
                    late_demands=row.late,
                    lost_by_class=dict(zip(classes, row.lost, strict=False)),
                    dropped_by_class=dict(zip(classes, row.dropped, strict=False)),
                    is_new=row.is_new,
                )
            )
        return records


def _or_none(values: Floats) -> list[float | None]:
    plain: list[float | None] = np.where(np.isfinite(values), values, np.array(None)).tolist()
    return plain
