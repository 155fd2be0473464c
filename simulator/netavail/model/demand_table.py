"""Demands as columns, with what each one's class says of it filled in."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, Ints
from netavail.model.classes import Demand, TrafficClass
from netavail.model.components import OTHERS, named_entries
from netavail.model.errors import InputError, listing, one_of, suggestion
from netavail.model.notes import Notes, assume, warn

NO_CLASS = -1


@dataclass(frozen=True, eq=False)
class DemandTable:
    """A row a demand. `source` and `target` are places in the traffic matrix.

    Rows go by source, target and class, whatever order they were given in.
    """

    source: Ints
    target: Ints
    traffic: Floats
    class_index: Ints  # into `classes`, or NO_CLASS
    sla: Floats  # NaN where there is none
    max_latency: Floats  # infinite where there is none
    classes: tuple[TrafficClass, ...] = ()  # by priority, and then by name

    def __len__(self) -> int:
        return len(self.source)

    @property
    def rank(self) -> Ints:
        """For each demand, how many of the priorities in use are served before its own."""
        priorities = [math.inf if each.priority is None else each.priority for each in self.classes]
        own = np.array([*priorities, math.inf])[self.class_index]
        return np.unique(own, return_inverse=True)[1]

    @property
    def has_latency_limits(self) -> bool:
        return bool(np.isfinite(self.max_latency).any())

    def class_of(self, row: int) -> str | None:
        index = self.class_index[row]
        return None if index == NO_CLASS else self.classes[index].name

    def matrix(self, ends: int) -> Floats:
        """All classes added up."""
        cells = np.bincount(self.source * ends + self.target, self.traffic, ends * ends)
        return cells.reshape(ends, ends).astype(np.float64)

    def scaled_to(self, matrix: Floats) -> "DemandTable":
        """These demands with another matrix, which each pair's classes share as they do now.

        Every row keeps its number. Pairs that had no traffic are added at the end, with no class.
        """
        own = self.matrix(len(matrix))
        factor = np.divide(matrix, own, out=np.zeros_like(own), where=own > 0)
        scaled = replace(self, traffic=self.traffic * factor[self.source, self.target])
        return _joined([scaled, plain_demands(np.where(own > 0, 0.0, matrix))], self.classes)

    def rows(self, ends: Sequence[str]) -> list[Demand]:
        """As records, each with only the promises in which it differs from its class."""
        found = []
        for row in range(len(self)):
            index = self.class_index[row]
            usual = TrafficClass("") if index == NO_CLASS else self.classes[index]
            sla, limit = float(self.sla[row]), float(self.max_latency[row])
            found.append(
                Demand(
                    ends[self.source[row]],
                    ends[self.target[row]],
                    float(self.traffic[row]),
                    class_=self.class_of(row),
                    sla=None if math.isnan(sla) or sla == usual.sla else sla,
                    max_latency=None if limit == (usual.max_latency or math.inf) else limit,
                )
            )
        return found


def plain_demands(matrix: Floats) -> DemandTable:
    """The pairs that have traffic, with no class and no promise."""
    source, target = np.nonzero(matrix)
    count = len(source)
    return DemandTable(
        source,
        target,
        matrix[source, target],
        np.full(count, NO_CLASS),
        np.full(count, np.nan),
        np.full(count, np.inf),
    )


def classed_demands(
    rows: Iterable[tuple[int, int, Demand]], defined: Sequence[TrafficClass], place: str
) -> tuple[DemandTable, Notes]:
    """From demands with the places of their ends. Those alike in all but amount add up."""
    rows = [row for row in rows if row[0] != row[1] and row[2].traffic]
    classes, notes = _classes_in_use({demand.class_ for *_, demand in rows}, defined, place)
    index = {each.name: position for position, each in enumerate(classes)}
    amounts: dict[tuple[int, int, int, float, float], list[float]] = {}
    for source, target, demand in rows:
        own = NO_CLASS if demand.class_ is None else index[demand.class_]
        usual = TrafficClass("") if own == NO_CLASS else classes[own]
        promises = (
            demand.sla or usual.sla or 0,
            demand.max_latency or usual.max_latency or math.inf,
        )
        amounts.setdefault((source, target, own, *promises), []).append(demand.traffic)
    keys = sorted(amounts)
    table = _from_keys(np.array(keys, np.float64).reshape(-1, 5), classes)
    return replace(table, traffic=np.array([math.fsum(amounts[key]) for key in keys])), notes


def with_max_latency(table: DemandTable, setting: Any) -> tuple[DemandTable, Notes]:
    """Apply the option `max_latency`: one limit for all demands, or limits by class."""
    by_class = setting if isinstance(setting, Mapping) else {OTHERS: setting}
    limits, names = table.max_latency.copy(), [each.name for each in table.classes]
    if OTHERS in by_class:
        limits[:] = units.delay(by_class[OTHERS], "max_latency")
    for name, value in named_entries(by_class):
        if not names:
            raise InputError(
                f"`max_latency` is given for the class {name!r}, but no demand has one."
            )
        index = names.index(one_of(str(name), names, "A class in `max_latency`"))
        limits[table.class_index == index] = units.delay(value, f"max_latency[{name}]")
    said = (
        f"{1000 * units.delay(value, name):g} ms for {'all' if name == OTHERS else name}"
        for name, value in by_class.items()
    )
    return replace(table, max_latency=limits), assume(max_latency=listing(said))


def aligned(tables: Sequence[DemandTable]) -> list[DemandTable]:
    """The same tables with the same rows: each has every demand that any has, if only with 0."""
    classes = _in_order({each.name: each for table in tables for each in table.classes}.values())
    whole = _joined(tables, classes)
    columns = (whole.source, whole.target, whole.class_index, np.nan_to_num(whole.sla))
    keys, row = np.unique(np.stack([*columns, whole.max_latency], 1), axis=0, return_inverse=True)
    shared, starts = _from_keys(keys, classes), np.cumsum([len(table) for table in tables])[:-1]
    return [
        replace(shared, traffic=np.bincount(rows, table.traffic, len(keys)).astype(np.float64))
        for table, rows in zip(tables, np.split(row.ravel(), starts), strict=True)
    ]


def _from_keys(keys: Floats, classes: tuple[TrafficClass, ...]) -> DemandTable:
    """From rows of source, target, class, SLA or 0, and latency limit. There is no traffic yet."""
    source, target, index = np.ascontiguousarray(keys[:, :3].T, np.int64)
    sla = np.where(keys[:, 3] > 0, keys[:, 3], np.nan)
    return DemandTable(source, target, np.zeros(len(keys)), index, sla, keys[:, 4].copy(), classes)


def _joined(tables: Sequence[DemandTable], classes: tuple[TrafficClass, ...]) -> DemandTable:
    names = [each.name for each in classes]

    def renumbered(table: DemandTable) -> Ints:
        places = [names.index(each.name) for each in table.classes]
        return np.array([*places, NO_CLASS], np.int64)[table.class_index]

    return DemandTable(
        np.concatenate([table.source for table in tables]),
        np.concatenate([table.target for table in tables]),
        np.concatenate([table.traffic for table in tables]),
        np.concatenate([renumbered(table) for table in tables]),
        np.concatenate([table.sla for table in tables]),
        np.concatenate([table.max_latency for table in tables]),
        classes,
    )


def _in_order(classes: Iterable[TrafficClass]) -> tuple[TrafficClass, ...]:
    return tuple(
        sorted(classes, key=lambda each: (each.priority is None, each.priority, each.name))
    )


def _classes_in_use(
    used: set[str | None], defined: Sequence[TrafficClass], place: str
) -> tuple[tuple[TrafficClass, ...], Notes]:
    known = {each.name: each for each in defined}
    names = sorted(name for name in used if name is not None)
    if known and (unknown := [name for name in names if name not in known]):
        raise InputError(
            f"{place} has demands of the class {listing(map(repr, unknown))}, but the classes are "
            f"{listing(known)}.{suggestion(unknown[0], known)}"
        )
    classes = _in_order(known.get(name) or TrafficClass(name) for name in names)
    unranked = [each.name for each in classes if each.priority is None]
    unranked += ["the demands with no class"] * (None in used and bool(classes))
    if len(used) < 2 or not unranked:
        return classes, Notes()
    fate = "all share one" if len(unranked) == len(used) else "they are served last"
    return classes, warn(
        f"No priority is given for {listing(unranked)}, so {fate}. Give `classes` a priority for "
        "each, where 1 is served first."
    )
