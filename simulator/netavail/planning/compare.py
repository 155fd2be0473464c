"""`compare`: one measure on several networks, ranked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import combinations
from typing import ClassVar, Unpack

from netavail.measures.registry import ComparableName, comparable
from netavail.model.errors import InputError, listing
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario
from netavail.planning.measures import (
    Keywords,
    run_measure,
    run_parts,
    shared_fields,
    shared_notes,
    split_options,
)
from netavail.results.result import Result
from netavail.results.table import Cell, Table
from netavail.runtime.runner import open_runner, related_seed
from netavail.service.baseline import baseline_of
from netavail.service.defaults import T_MAX_FACTOR
from netavail.stats.estimates import Estimate, difference, finite, format_number

_SEEDS_APART = 1 << 32
_SAME = 1e-12  # exact figures this close, relatively, differ by rounding alone


@dataclass(frozen=True)
class Entry:
    """One network. `capacity` is the least and greatest; both limits are None if not in play."""

    rank: int
    name: str
    nodes: int
    links: int
    capacity: tuple[float, float] | None
    t_max: float | None
    score: Estimate
    result: Result


@dataclass(frozen=True)
class Difference:
    """By how much `better` beats `worse`. It is `distinct` if the 95% interval excludes 0."""

    better: str
    worse: str
    difference: Estimate
    distinct: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class Comparison(Result):
    """What `compare` returns.

    Attributes
    ----------
    compared : str
        The measure.
    figure : str
        Its figure that ranks the networks.
    higher_is_better : bool
        Which way that figure ranks them.
    entries : tuple
        The networks, the best first. Each has `rank`, `name`, `score` and its own `result`.
    differences : tuple
        Each pair has `better`, `worse` and `difference`, and is `distinct` if the 95% interval of
        that excludes 0.

    Examples
    --------
    >>> import netavail
    >>> cases = [netavail.Scenario(netavail.read_network(n)) for n in ("cycle:4", "wheel:4")]
    >>> [gap] = netavail.compare(cases, measure="reliability").differences
    >>> gap.better, gap.distinct
    ('wheel:4', True)
    """

    measure: ClassVar[str] = "compare"

    compared: str
    figure: str
    higher_is_better: bool
    entries: tuple[Entry, ...]
    differences: tuple[Difference, ...]

    def summary(self) -> str:
        best = self.entries[0]
        text = f"{best.name} ranks first, with {self.figure} {best.score}"
        if len(self.entries) < 2:
            return text + "."
        if close := [f"{d.better} and {d.worse}" for d in self.differences if not d.distinct]:
            return f"{text}, but these cannot be told apart: {listing(close)}."
        lead = self.differences[0]
        return f"{text}, ahead of {lead.worse} by {lead.difference}."

    def tables(self) -> list[Table]:
        def row(entry: Entry) -> list[Cell]:
            limits: list[Cell] = []
            if entry.capacity:
                least, most = entry.capacity
                span = f"{format_number(least)} to {format_number(most)}"
                limits = [least if least == most else span, entry.t_max]
            return [entry.rank, entry.name, entry.score, entry.links, *limits]

        limits = ("capacity", "t_max") if self.entries[0].capacity else ()
        ranking = ("rank", "network", self.figure, "links", *limits)
        causes = list(self.entries[0].result.by_cause())
        by_cause = [[e.name, *map(e.result.by_cause().get, causes)] for e in self.entries]
        differences = [(d.better, d.worse, d.difference, d.distinct) for d in self.differences]
        return [
            Table("ranking", "Ranking", ranking, list(map(row, self.entries)), len(self.entries)),
            Table(
                "differences",
                "Differences, each with its own 95% interval",
                ("better", "worse", "difference", "distinct"),
                differences,
            ),
            Table("causes", "Causes", ("network", *causes), by_cause if causes else []),
        ]


def compare(
    scenarios: Iterable[Scenario] | Mapping[str, Scenario],
    *,
    measure: ComparableName = "simulate",
    equal: bool = False,
    seed: int | None = None,
    **options: Unpack[Keywords],
) -> Comparison:
    """Rank scenarios by one measure.

    Parameters
    ----------
    scenarios : iterable or mapping of Scenario
        Two or more. A mapping gives them names; otherwise they take their networks'.
    measure : {"simulate", "availability", "reliability", "performance-index", "evaluate"}
        What to rank them by.
    equal : bool
        Give every link of every network the largest capacity that any has, and all one T_max.
    seed : int, optional
        By default a fresh one. Each network gets a seed of its own from it, so that the
        differences' intervals hold.
    **options
        The measure's keywords, such as `trials`; and `workers`, `scheduler`, `checkpoint` and
        `progress`, which all the runs share.

    Returns
    -------
    Comparison
        The ranking, and each pair's difference. After Ctrl-C, those of the networks that ran.

    Examples
    --------
    >>> import netavail
    >>> cases = [netavail.Scenario(netavail.read_network(n)) for n in ("cycle:4", "wheel:4")]
    >>> [entry.name for entry in netavail.compare(cases, measure="reliability").entries]
    ['wheel:4', 'cycle:4']
    """
    record = comparable(measure)
    named = _named(scenarios)
    own, execution = split_options(options, "a comparison")
    is_judged = record.judges_traffic(own.get("criterion"))
    notes = Notes()
    if equal:
        named, notes = _equalised(named)
    elif is_judged:
        notes = _unequal_warning(named)
    if is_judged and (tied := [name for name, s in named.items() if baseline_of(s).has_ties]):
        notes |= warn(
            f"Shortest paths can tie in {listing(tied)}, so with single-path routing the result "
            "depends on node order. With `routing='ecmp'` it does not."
        )
    fingerprints = [scenario.fingerprint for scenario in named.values()]
    identity = ("compare", record.name, fingerprints, sorted(own.items()))
    with open_runner(identity, seed, **execution) as runner:

        def run(numbered: tuple[int, Scenario]) -> Result:
            number, scenario = numbered
            own_seed = related_seed(runner.seed, number * _SEEDS_APART)
            return run_measure(record.name, scenario, runner, own_seed, own)

        results = dict(zip(named, run_parts(enumerate(named.values()), run), strict=False))
    if skipped := [name for name in named if name not in results]:
        notes |= warn(f"Interrupted: {listing(skipped)} did not run.")
    figure, _, higher_is_better = next(iter(results.values())).score()
    entries = _ranked(named, results, higher_is_better, is_judged)
    return Comparison(
        network=", ".join(results),
        interrupted=bool(skipped) or any(result.interrupted for result in results.values()),
        compared=record.name,
        figure=figure,
        higher_is_better=higher_is_better,
        entries=entries,
        differences=tuple(
            _difference(*pair, higher_is_better) for pair in combinations(entries, 2)
        ),
        **shared_fields(results, shared_notes(results) | notes, runner.seed),
    )


def _named(scenarios: Iterable[Scenario] | Mapping[str, Scenario]) -> dict[str, Scenario]:
    labelled = (
        scenarios.items() if isinstance(scenarios, Mapping) else ((None, s) for s in scenarios)
    )
    named: dict[str, Scenario] = {}
    for label, scenario in labelled:
        if not isinstance(scenario, Scenario):
            raise InputError(f"compare takes Scenarios, not {type(scenario).__name__}.")
        name = str(scenario.network.name if label is None else label)
        named[f"{name} ({len(named) + 1})" if name in named else name] = scenario
    if len(named) < 2:
        raise InputError(f"compare needs two networks or more, and was given {len(named)}.")
    return named


def _unequal_warning(named: Mapping[str, Scenario]) -> Notes:
    bases = [baseline_of(scenario) for scenario in named.values()]
    limits = {(float(base.capacity.max(initial=0)), base.t_max) for base in bases}
    is_default = any(base.notes.defaults & {"capacity", "t_max"} for base in bases)
    if len(limits) == 1 or not is_default:
        return Notes()
    return warn(
        "The default capacity and T_max come from each intact network, so they differ, and this "
        "does not compare equal hardware. `equal=True` does, as do `capacity` and `t_max`."
    )


def _equalised(named: Mapping[str, Scenario]) -> tuple[dict[str, Scenario], Notes]:
    bases = [baseline_of(scenario) for scenario in named.values()]
    if len(found := {base.unit or "no unit" for base in bases}) > 1:
        raise InputError(
            f"`equal` needs the loads in one unit, and they are in {listing(sorted(found))}. "
            "Give the networks the same `traffic`."
        )
    capacity = max(float(base.capacity.max(initial=0)) for base in bases)
    spelt = f"{capacity!r}{bases[0].unit or ''}"
    named = {
        name: scenario.replace(
            capacity=spelt,
            utilisation=None,
            traffic_scale=float(scenario.traffic_scale) * base.traffic_factor,
        )
        for (name, scenario), base in zip(named.items(), bases, strict=True)
    }
    limits = [baseline_of(scenario).t_max for scenario in named.values()]
    t_max = max(limits)
    rule = "the loosest of those given"
    if all(scenario.t_max is None for scenario in named.values()):
        rule = f"{T_MAX_FACTOR} × the highest intact delay at that capacity"
    return {name: scenario.replace(t_max=t_max) for name, scenario in named.items()}, assume(
        capacity=f"{capacity:.6g} for every link, the largest that any network has (equal)",
        t_max=f"{t_max:.6g}, {rule} (equal)",
    )


def _ranked(
    named: Mapping[str, Scenario], results: Mapping[str, Result], higher: bool, is_judged: bool
) -> tuple[Entry, ...]:
    order = sorted(results, key=lambda name: results[name].score().estimate.value, reverse=higher)
    entries = []
    for rank, name in enumerate(order, start=1):
        network, result = named[name].network, results[name]
        capacity = t_max = None
        if is_judged:
            base = baseline_of(named[name])
            capacity = (float(base.capacity.min()), float(base.capacity.max()))
            t_max = finite(base.t_max)
        sizes = (len(network.nodes), len(network.links))
        entries.append(Entry(rank, name, *sizes, capacity, t_max, result.score().estimate, result))
    return tuple(entries)


def _difference(better: Entry, worse: Entry, higher_is_better: bool) -> Difference:
    first, second = (better, worse) if higher_is_better else (worse, better)
    gap = difference(first.score, second.score)
    is_distinct = gap.low > _SAME * min(abs(first.score.value), abs(second.score.value))
    return Difference(better.name, worse.name, gap, is_distinct)
