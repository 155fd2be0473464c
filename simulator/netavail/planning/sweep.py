"""`sweep`: one measure over a range of one option."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from typing import Any, ClassVar, Unpack

from netavail.measures.options import SCENARIO, sweepable
from netavail.measures.record import Measure
from netavail.measures.registry import ComparableName, comparable
from netavail.model import units
from netavail.model.components import OTHERS
from netavail.model.errors import InputError, IntactError, LimitError, one_of
from netavail.model.limits import MAX_SWEEP_POINTS
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.planning.measures import (
    Keywords,
    run_measure,
    run_parts,
    shared_fields,
    shared_notes,
    split_options,
)
from netavail.results.result import Result
from netavail.results.table import Table, cell_text
from netavail.runtime.runner import open_runner
from netavail.service.baseline import baseline_of, pinned


@dataclass(frozen=True)
class Point:
    """`result` is None where the intact network is out of service, and `reason` says why."""

    value: float
    result: Result | None
    reason: str | None = None


@dataclass(frozen=True, kw_only=True, repr=False)
class Sweep(Result):
    """What `sweep` returns.

    Attributes
    ----------
    swept : str
        The measure.
    name : str
        The option that was varied.
    unit : str or None
        The unit of its values.
    points : tuple
        Each has a `value` and the measure's `result` there. That is None where the intact network
        is out of service, and `reason` says why.

    Examples
    --------
    >>> import netavail
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"))
    >>> curve = netavail.sweep(ring, "reliability", "0.5:0.9:0.2", measure="reliability")
    >>> [point.value for point in curve.points]
    [0.5, 0.7, 0.9]
    """

    measure: ClassVar[str] = "sweep"

    swept: str
    name: str
    unit: str | None
    points: tuple[Point, ...]

    def summary(self) -> str:
        scores = [(point.value, point.result.score()) for point in self.points if point.result]
        (start, first), (stop, last) = scores[0], scores[-1]
        unit = self.unit or ""
        return (
            f"In {self.network}, {first.name} goes from {first.estimate} to {last.estimate} as "
            f"{self.name} goes from {start:.12g}{unit} to {stop:.12g}{unit}."
        )

    def tables(self) -> list[Table]:
        figures = [point.result.estimates() if point.result else {} for point in self.points]
        names = list(dict.fromkeys(name for found in figures for name in found))
        # The swept reliability is the links'; the figure of that name is the network's.
        column = f"link_{self.name}" if self.name in names else self.name
        leading = next(point.result.score().name for point in self.points if point.result)
        brief = [name for name in names if name in (leading, names[0], "verdict")]

        def table(name: str, title: str, shown: list[str], preview: int) -> Table:
            rows = [
                [point.value, *map(found.get, shown)]
                for point, found in zip(self.points, figures, strict=True)
            ]
            return Table(name, title, (column, *shown), rows, preview)

        unit = f", in {self.unit}" if self.unit else ""
        return [
            table("sweep", f"Every figure by {self.name}{unit}", names, 0),
            table("scores", f"By {self.name}{unit}", brief, 200),
        ]


def sweep(
    scenario: Scenario,
    name: str,
    values: str | Iterable[float | str],
    *,
    measure: ComparableName = "simulate",
    seed: int | None = None,
    **options: Unpack[Keywords],
) -> Sweep:
    """Run a measure at each value of one of the scenario's options.

    Each point is the run that this value and seed would give alone; values that the scenario sets
    by name stay. The exception is `traffic_scale`, which holds capacity and T_max where the
    unscaled traffic puts them: their defaults would otherwise grow with the traffic and hide it.

    Parameters
    ----------
    scenario : Scenario
        What stays the same.
    name : str
        The option to vary, such as "reliability" or "mttr". The measure must depend on it.
    values : str or iterable
        Numbers, "A,B,C", or "START:STOP:STEP", which includes STOP. They may have a unit.
    measure : {"simulate", "availability", "reliability", "performance-index", "evaluate"}
        What to run at each value.
    seed : int, optional
        By default a fresh one. Every point uses it.
    **options
        The measure's keywords, such as `trials`; and `workers`, `scheduler`, `checkpoint` and
        `progress`, which all the runs share.

    Returns
    -------
    Sweep
        A result for each value. After Ctrl-C, for those that ran.

    Examples
    --------
    >>> import netavail
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"))
    >>> curve = netavail.sweep(ring, "reliability", [0.5, 0.9], measure="reliability")
    >>> [round(point.result.reliability.value, 4) for point in curve.points]
    [0.3125, 0.9477]
    """
    check_scenario(scenario)
    record = comparable(measure)
    own, execution = split_options(options, "a sweep")
    name = _swept_name(name, record, own.get("criterion"))
    numbers, unit = _read_values(values, name)
    base, notes = scenario, Notes()
    if name == "traffic_scale":
        unscaled = scenario.replace(traffic_scale=1)
        base = pinned(unscaled)
        notes = baseline_of(unscaled).notes | assume(
            sweep="capacity and T_max stay as they are at a traffic_scale of 1"
        )

    def varied(number: float) -> Scenario:
        if name == "traffic_scale":
            scale = units.positive(number, name) * float(base.traffic_scale)
            return base.replace(traffic_scale=scale)
        value, named = f"{number!r}{unit}" if unit else number, getattr(base, name)
        change: dict[str, Any] = {
            name: {**named, OTHERS: value} if isinstance(named, dict) else value
        }
        return base.replace(**change)

    for extreme in (min(numbers), max(numbers)):  # refused now, and not after the other points
        varied(extreme)
    keywords = sorted(own.items())
    identity = ("sweep", record.name, scenario.fingerprint, name, numbers, unit, keywords)
    with open_runner(identity, seed, **execution) as runner:

        def run(number: float) -> Result | str:
            try:
                result = run_measure(record.name, varied(number), runner, runner.seed, own)
            except IntactError as fault:
                return str(fault)
            return replace(result, scenario=None)

        outcomes = run_parts(numbers, run)
    points = [
        Point(number, outcome) if isinstance(outcome, Result) else Point(number, None, outcome)
        for number, outcome in zip(numbers, outcomes, strict=False)
    ]
    results = {f"at {cell_text(point.value)}": point.result for point in points if point.result}
    if not results:
        raise IntactError(f"At every value of {name}: {points[-1].reason}")
    notes = shared_notes(results) | notes | assume(**{name: "swept"})
    notes |= warn(
        *(f"At {name} {point.value:g}: {point.reason}" for point in points if point.reason)
    )
    if len(results) > 1 and len({result.score().estimate for result in results.values()}) == 1:
        notes |= warn(f"{name} changes nothing over this range.")
    if len(points) < len(numbers):
        notes |= warn(f"Interrupted after {len(points)} of {len(numbers)} points.")
    return Sweep(
        network=scenario.network.name,
        interrupted=len(points) < len(numbers) or any(r.interrupted for r in results.values()),
        swept=record.name,
        name=name,
        unit=unit,
        points=tuple(points),
        scenario=scenario,
        **shared_fields(results, notes, runner.seed),
    )


def _swept_name(name: str, measure: Measure, criterion: object) -> str:
    """Refuse an option that the measure does not read: its sweep would be a flat line."""
    name = one_of(str(name).strip().replace("-", "_"), sweepable(SCENARIO), "The swept option")
    return one_of(name, measure.can_sweep(criterion), f"The option swept for {measure.name}")


def _read_values(values: str | Iterable[float | str], name: str) -> tuple[list[float], str | None]:
    place = f"The sweep of {name}"
    is_range = isinstance(values, str) and ":" in values
    if isinstance(values, str):
        values = values.split(":" if is_range else ",")
    parts = [
        units.quantity(value, f"{place}: a value") for value in islice(values, MAX_SWEEP_POINTS + 1)
    ]
    found = {unit for _, unit in parts} - ({""} if is_range else set())
    if len(found) > 1:
        raise InputError(f"{place} mixes units; write all its values in one.")
    numbers = [number for number, _ in parts]
    if is_range:
        numbers = _stepped(numbers, place)
    if not numbers:
        raise InputError(f"{place} has no values.")
    if len(numbers) > MAX_SWEEP_POINTS:
        raise LimitError(f"{place} has more than {MAX_SWEEP_POINTS:,} points, which is the limit.")
    return [float(number) for number in numbers], next(iter(found), "") or None


def _stepped(bounds: list[Decimal], place: str) -> list[Decimal]:
    """In decimals, so that 0.1:0.3:0.1 ends on 0.3."""
    if len(bounds) != 3 or not bounds[2] or (bounds[1] - bounds[0]) * bounds[2] < 0:
        raise InputError(f"{place} must be START:STOP:STEP, with a step that leads to STOP.")
    start, stop, step = bounds
    count = int(min((stop - start) / step, Decimal(MAX_SWEEP_POINTS))) + 1
    return [start + step * index for index in range(count)]
