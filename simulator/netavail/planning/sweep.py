"""`sweep`: one measure over a range of one option."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby, islice
from typing import Any, ClassVar, Unpack

from netavail.measures.evaluate.result import Evaluation, failed_labels
from netavail.measures.options import SCENARIO, sweepable
from netavail.measures.record import Measure
from netavail.measures.registry import ComparableName, comparable
from netavail.model import units
from netavail.model.components import OTHERS
from netavail.model.errors import InputError, IntactError, LimitError, listing, one_of
from netavail.model.limits import MAX_SWEEP_POINTS
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.planning.compare import Comparison, by_name, compare, on_like_terms
from netavail.planning.measures import (
    Keywords,
    run_measure,
    run_parts,
    shared_fields,
    shared_notes,
    split_options,
)
from netavail.planning.ranking import (
    DEFAULT_MEASURE,
    choose_figure,
    choose_measure,
    common_figure,
    ranks_as,
    score_by,
)
from netavail.planning.routers import Routers, read_routers, the_one, under_ecmp
from netavail.results.result import Result, Score
from netavail.results.styles import UNROUNDED, Style, style_of, words
from netavail.results.table import Cell, Table
from netavail.runtime.runner import open_runner
from netavail.service.baseline import baseline_of, pinned
from netavail.stats.estimates import format_number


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
        is out of service, and `reason` says why. With several networks, it is their `Comparison`.
    figure : str or None
        The figure that is plotted. It is None in a result that 0.1.0 saved.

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
    figure: str | None = None

    def curves(self) -> dict[str, list[Result | None]]:
        """For each network, its own result at each point; None where it is out of service."""
        found: dict[str, list[Result | None]] = {}
        for position, point in enumerate(self.points):
            for name, result in _parts(point.result, self.network).items():
                found.setdefault(name, [None] * len(self.points))[position] = result
        return found

    def score_of(self, result: Result) -> Score:
        """The figure that is plotted, from one of the results in `curves`."""
        return score_by(result, self.figure)

    def summary(self) -> str:
        curves = self.curves()
        text = self._leaders() if len(curves) > 1 else self._change(*curves.values())
        for name, results in curves.items():
            dead = [self._at(p) for p, found in zip(self.points, results, strict=True) if not found]
            if dead:
                text += (
                    f" {name if len(curves) > 1 else 'It'} is out of service at {listing(dead)}."
                )
        return text

    def _at(self, point: Point) -> str:
        return f"{point.value:.12g}{self.unit or ''}"

    def _change(self, results: list[Result | None]) -> str:
        pairs = zip(self.points, results, strict=True)
        scores = [(self._at(point), self.score_of(result)) for point, result in pairs if result]
        (start, first), (stop, last) = scores[0], scores[-1]
        style, one = style_of(first.name), next(filter(None, results))
        down = (
            f" with {listing(failed_labels(one))} down"
            if isinstance(one, Evaluation) and one.failed
            else ""
        )
        return (
            f"In {self.network}{down}, {style.label} goes from {style.text(first.estimate)} to "
            f"{style.phrase(last.estimate)} as {self._swept} goes from {start} to {stop}."
        )

    @property
    def _swept(self) -> str:
        """The option in words. The links' reliability is set apart from the network's."""
        return "link " * (self.name == self.figure) + words(self.name)

    def _leaders(self) -> str:
        leaders = [(_leader(p.result), p) for p in self.points if isinstance(p.result, Comparison)]
        spans = []
        for leader, run in groupby(leaders, key=lambda pair: pair[0]):
            first, *others = (self._at(point) for _, point in run)
            where = f"from {first} to {others[-1]}" if others else f"at {first}"
            spans.append(f"{leader or 'no network clearly'} ranks first {where}")
        return f"By {words(str(self.figure))}, as {self._swept} varies, {listing(spans, 4)}."

    def tables(self) -> list[Table]:
        curves = self.curves()
        figures = {
            network: [result.estimates() if result else {} for result in results]
            for network, results in curves.items()
        }
        names = list(dict.fromkeys(n for each in figures.values() for row in each for n in row))
        # The swept reliability is the links'; the figure of that name is the network's.
        column = f"link_{self.name}" if self.name in names else self.name
        leading = next(self.score_of(r).name for results in curves.values() for r in results if r)
        by = words(self.name)
        compared = (p.result.varied for p in self.points if isinstance(p.result, Comparison))
        styles = {
            column: replace(UNROUNDED, unit=self.unit),
            "network": Style("name", next(compared, "network")),
        }
        is_one = len(curves) == 1

        def table(name: str, title: str, shown: list[str], preview: int) -> Table:
            rows: list[list[Cell]] = [
                [point.value, *[network] * (not is_one), *map(each[position].get, shown)]
                for position, point in enumerate(self.points)
                for network, each in figures.items()
            ]
            columns = (column, *["network"] * (not is_one), *shown)
            return Table(name, title, columns, rows, preview, styles=styles)

        brief = [name for name in names if name in (leading, names[0], "verdict")]
        return [
            table("sweep", f"Every figure by {by}", names, 0),
            table("scores", f"By {by}", brief, 200),
        ]


def _parts(result: Result | None, network: str) -> Mapping[str, Result | None]:
    if isinstance(result, Comparison):
        dead = dict.fromkeys(each.name for each in result.out_of_service)
        return {entry.name: entry.result for entry in result.entries} | dead
    return {network: result} if result else {}


def _leader(comparison: Comparison) -> str | None:
    """The network that ranks first, if it can be told from all the others."""
    first = comparison.entries[0].name
    is_clear = all(gap.distinct for gap in comparison.differences if gap.better == first)
    return first if is_clear else None


def sweep(
    scenario: Scenario | Iterable[Scenario] | Mapping[str, Scenario],
    name: str,
    values: str | Iterable[float | str],
    *,
    measure: ComparableName = DEFAULT_MEASURE,
    rank_by: str | None = None,
    equal: bool = False,
    routing: Routers | None = None,
    seed: int | None = None,
    **options: Unpack[Keywords],
) -> Sweep:
    """Run a measure at each value of one of the scenario's options.

    Each point is the run that this value and seed would give alone; values that the scenario sets
    by name stay. The exception is `traffic_scale`, which holds capacity and T_max where the
    unscaled traffic puts them: their defaults would otherwise grow with the traffic and hide it.

    Parameters
    ----------
    scenario : Scenario, or an iterable or mapping of them
        What stays the same. Several are compared at each value, as by `compare`.
    name : str
        The option to vary, such as "reliability" or "mttr". The measure must depend on it.
    values : str or iterable
        Numbers, "A,B,C", or "START:STOP:STEP", which includes STOP. They may have a unit.
    measure : {"simulate", "availability", "reliability", "performance-index", "evaluate"}
        What to run at each value. By default "simulate", or "availability" for a backbone.
    rank_by : str, optional
        The figure to plot, and to rank several networks by: as for `compare`.
    equal : bool
        With several networks, as for `compare`.
    routing : sequence or mapping, optional
        Routers to compare on one scenario at each value, as for `compare`.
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
    routers, notes = None, Notes()
    if routing is not None:
        routers = read_routers(only := the_one(scenario), routing)
        reference, notes = under_ecmp(only, routers)
        named = {only.network.name: reference}
    elif isinstance(scenario, Iterable) and not isinstance(scenario, str):
        named = by_name(scenario)
    else:
        check_scenario(scenario)
        named = {scenario.network.name: scenario}
    single = scenario if isinstance(scenario, Scenario) and not routers else None
    if len(named) == 1 and equal:
        raise InputError("`equal` is for several networks, and this sweep has one.")
    chosen, said = choose_measure(measure, named.values())
    notes |= said
    record = comparable(chosen)
    figure, said = choose_figure(record, rank_by, named.values(), is_swept=True)
    notes |= said
    own, execution = split_options(options, "a sweep")
    name = _swept_name(name, record, own.get("criterion"))
    numbers, unit = _read_values(values, name)
    prints = single.fingerprint if single else [equal, *(s.fingerprint for s in named.values())]
    if routers:
        prints = [only.replace(routing=each).fingerprint for each in routers.values()]
    identity = ("sweep", record.name, prints, name, numbers, unit, sorted(own.items()))
    if name == "traffic_scale":
        named, said = _held(named, equal=equal)
        if routers:  # each point says what its routers are
            said = assume(sweep=f"{said.assumptions['sweep']}, under ECMP")
        notes, equal = notes | said, False

    def varied(number: float) -> dict[str, Scenario]:
        return {label: _varied(each, name, number, unit) for label, each in named.items()}

    for extreme in (min(numbers), max(numbers)):  # refused now, and not after the other points
        varied(extreme)
    with open_runner(identity, seed, **execution) as runner:
        passed: Any = own | {"measure": record.name, "seed": runner.seed, "scheduler": runner}

        def run(number: float) -> Result | str:
            try:
                if not single:
                    terms: Any = {"rank_by": ranks_as(figure), "equal": equal, "routing": routers}
                    return _bare(compare(varied(number), **terms, **passed))
                [case] = varied(number).values()
                result = run_measure(record.name, case, runner, runner.seed, own)
            except IntactError as fault:
                return str(fault)
            return replace(result, scenario=None)

        outcomes = run_parts(numbers, run)
    points = [
        Point(number, outcome) if isinstance(outcome, Result) else Point(number, None, outcome)
        for number, outcome in zip(numbers, outcomes, strict=False)
    ]
    results = {f"at {format_number(point.value)}": point.result for point in points if point.result}
    if not results:
        raise IntactError(f"At every value of {name}: {points[-1].reason}")
    notes = shared_notes(_warning_once(results)) | notes | assume(**{name: "swept"})
    notes |= warn(
        *(f"At {name} {point.value:g}: {point.reason}" for point in points if point.reason)
    )
    parts = [_parts(result, ", ".join(named)) for result in results.values()]
    figure, said = common_figure(figure, {n: r for each in parts for n, r in each.items() if r})
    notes |= said
    scores = [{n: r and score_by(r, figure) for n, r in each.items()} for each in parts]
    if len(results) == len(points) > 1 and all(each == scores[0] for each in scores):
        notes |= warn(f"{name} changes nothing over this range.")
    if len(points) < len(numbers):
        notes |= warn(f"Interrupted after {len(points)} of {len(numbers)} points.")
    return Sweep(
        network=", ".join(named),
        interrupted=len(points) < len(numbers) or any(r.interrupted for r in results.values()),
        swept=record.name,
        name=name,
        unit=unit,
        points=tuple(points),
        figure=figure,
        scenario=single,
        **shared_fields(results, notes, runner.seed),
    )


def _held(named: dict[str, Scenario], *, equal: bool) -> tuple[dict[str, Scenario], Notes]:
    """The scenarios at a traffic_scale of 1, with their capacities and T_max fixed there."""
    named = {label: each.replace(traffic_scale=1) for label, each in named.items()}
    if len(named) == 1:
        notes = baseline_of(*named.values()).notes
    else:
        named, notes = on_like_terms(named, equal=equal, is_judged=True)
    notes |= assume(sweep="capacity and T_max stay as they are at a traffic_scale of 1")
    return {label: pinned(each) for label, each in named.items()}, notes


def _varied(scenario: Scenario, name: str, number: float, unit: str | None) -> Scenario:
    if name == "traffic_scale":
        scale = units.positive(number, name) * float(scenario.traffic_scale)
        return scenario.replace(traffic_scale=scale)
    value, named = f"{number!r}{unit}" if unit else number, getattr(scenario, name)
    change: dict[str, Any] = {name: {**named, OTHERS: value} if isinstance(named, dict) else value}
    return scenario.replace(**change)


def _warning_once(results: Mapping[str, Result]) -> dict[str, Result]:
    """With a network's being out of service warned of only where it first is."""
    found, seen = dict(results), set[str]()
    for label, result in results.items():
        if isinstance(result, Comparison):
            again = {each.warning for each in result.out_of_service if each.name in seen}
            seen |= {each.name for each in result.out_of_service}
            kept = tuple(text for text in result.warnings if text not in again)
            found[label] = replace(result, warnings=kept)
    return found


def _bare(comparison: Comparison) -> Comparison:
    """Without its scenarios, of which a long sweep would hold too many."""
    entries = (replace(e, result=replace(e.result, scenario=None)) for e in comparison.entries)
    return replace(comparison, entries=tuple(entries))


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
