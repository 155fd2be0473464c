"""`compare`: one measure on several networks, ranked."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from itertools import combinations
from typing import ClassVar, Unpack

from netavail.measures.evaluate.result import Evaluation
from netavail.measures.registry import ComparableName, comparable
from netavail.model.errors import InputError, IntactError, listing
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario
from netavail.planning.hardware import equalised, unequal_warning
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
    score_by,
)
from netavail.planning.routers import Routers, by_router, the_one
from netavail.planning.traces import joined_trace
from netavail.results.result import Result
from netavail.results.styles import Style, figure_text, style_of, words
from netavail.results.table import Cell, Table
from netavail.runtime.files import AnyPath
from netavail.runtime.runner import open_runner, related_seed
from netavail.service.baseline import baseline_of
from netavail.service.outcome import DISCONNECTED, VERDICTS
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


@dataclass(frozen=True)
class Unranked:
    """A network that is out of service, and so comes after all that are ranked."""

    name: str
    reason: str

    @property
    def warning(self) -> str:
        return f"{self.name} is not ranked. {self.reason}"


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
    out_of_service : tuple
        The networks that have no figure to rank by. Each has a `name` and a `reason`.
    varied : {"network", "routing"}
        What the entries are: networks, or routers on one network.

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
    out_of_service: tuple[Unranked, ...] = ()
    varied: str = "network"

    def summary(self) -> str:
        dead = listing(each.name for each in self.out_of_service)
        return self._lead() + f" Out of service, and so last: {dead}." * bool(dead)

    def _lead(self) -> str:
        best = self.entries[0]
        score = figure_text(self.figure, best.score)
        text = f"{best.name} ranks first, with {words(self.figure)} {score}"
        if len(self.entries) < 2:
            return text + "."
        if close := [f"{d.better} and {d.worse}" for d in self.differences if not d.distinct]:
            return f"{text}, but these cannot be told apart: {listing(close)}."
        lead = self.differences[0]
        return f"{text}, ahead of {lead.worse} by {figure_text(self.figure, lead.difference)}."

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
        rows = list(map(row, self.entries))
        blanks = [None] * (len(ranking) - 2)
        rows += [[None, each.name, *blanks] for each in self.out_of_service]
        causes = list(self.entries[0].result.by_cause())
        by_cause = [[e.name, *map(e.result.by_cause().get, causes)] for e in self.entries]
        own = self.entries[0].result.table()  # causes are shown as the measure shows them
        differences = [(d.better, d.worse, d.difference, d.distinct) for d in self.differences]
        named = {"network": Style("name", self.varied)}
        is_exact = all(each.difference.is_exact for each in self.differences)
        return [
            Table("ranking", "Ranking", ranking, rows, len(rows), styles=named),
            Table(
                "differences",
                "Differences" if is_exact else "Differences, each with its own 95% interval",
                ("better", "worse", "difference", "distinct"),
                differences,
                preview=10,
                styles={"difference": replace(style_of(self.figure), label="")},
            ),
            Table(
                "causes",
                "Causes",
                ("network", *causes),
                by_cause if causes else [],
                styles=named | {cause: own.style(cause) for cause in causes},
            ),
        ]


def compare(
    scenarios: Scenario | Iterable[Scenario] | Mapping[str, Scenario],
    *,
    measure: ComparableName = DEFAULT_MEASURE,
    rank_by: str | None = None,
    equal: bool = False,
    routing: Routers | None = None,
    trace: AnyPath | None = None,
    every_step: bool = False,
    seed: int | None = None,
    **options: Unpack[Keywords],
) -> Comparison:
    """Rank scenarios by one measure. To do so over a range of an option, give them to `sweep`.

    Parameters
    ----------
    scenarios : iterable or mapping of Scenario
        Two or more, or one with `routing`. A mapping names them; otherwise their networks do.
    measure : {"simulate", "availability", "reliability", "performance-index", "evaluate"}
        What to run on each. By default "simulate", or "availability" if all are backbones.
    rank_by : str, optional
        The measure's own figure, or "service_unavailability" for availability. That is the default
        if all are backbones.
    equal : bool
        Give every link of every network the largest capacity that any has, and all one T_max.
    routing : sequence or mapping, optional
        Routers to rank on one scenario: names such as "ecmp", or your own functions. All get the
        capacity and T_max that ECMP gives, and the same seed, so they meet the same failures.
    trace : path, optional
        One CSV or Parquet file for all the networks' traces, with a first column `network`.
    every_step : bool
        As for `simulate`.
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

    Raises
    ------
    InputError
        If every network is out of service before anything fails.

    Examples
    --------
    >>> import netavail
    >>> cases = [netavail.Scenario(netavail.read_network(n)) for n in ("cycle:4", "wheel:4")]
    >>> [entry.name for entry in netavail.compare(cases, measure="reliability").entries]
    ['wheel:4', 'cycle:4']
    """
    if routing is None:
        named, notes = by_name(scenarios), Notes()
    elif equal:
        raise InputError("`equal` is for several networks. Routers always share their hardware.")
    else:
        named, notes = by_router(the_one(scenarios), routing)
        notes |= assume(differences="the routers share a seed, so their intervals are added")
    chosen, said = choose_measure(measure, named.values())
    notes |= said
    record = comparable(chosen)
    figure, said = choose_figure(record, rank_by, named.values())
    notes |= said
    own, execution = split_options(options, "a comparison")
    for option, value in (("trace", trace), ("every_step", every_step)):
        if value and option not in record.keywords:
            raise InputError(f"`{option}` has no effect on {record.name}; leave it out.")
    own |= {"every_step": True} if every_step else {}
    is_judged = record.judges_traffic(own.get("criterion"))
    if routing is None:
        named, said = on_like_terms(named, equal=equal, is_judged=is_judged)
        notes |= said
    elif not is_judged:
        raise InputError(
            f"Routing has no effect on {record.name} as it is asked for. Compare routers by a "
            "measure that judges traffic, such as `measure='availability'`."
        )
    apart = _SEEDS_APART if routing is None else 0
    if is_judged and (tied := [name for name, s in named.items() if baseline_of(s).has_ties]):
        notes |= warn(
            f"Shortest paths can tie in {listing(tied)}, so with single-path routing the result "
            "depends on node order. With `routing='ecmp'` it does not."
        )
    fingerprints = [scenario.fingerprint for scenario in named.values()]
    identity = ("compare", record.name, fingerprints, sorted(own.items()))
    with (
        open_runner(identity if apart else (identity, apart), seed, **execution) as runner,
        ExitStack() as files,
    ):
        traces = files.enter_context(joined_trace(trace, list(named))) if trace else {}

        def run(numbered: tuple[int, str]) -> Result | str:
            number, name = numbered
            own_seed = related_seed(runner.seed, number * apart)
            keywords = own | ({"trace": traces[name]} if traces else {})
            try:
                result = run_measure(record.name, named[name], runner, own_seed, keywords)
            except IntactError as fault:
                return str(fault)
            return _why_unranked(result) or result

        outcomes = dict(zip(named, run_parts(enumerate(named), run), strict=False))
        results = {name: each for name, each in outcomes.items() if isinstance(each, Result)}
        dead = [Unranked(name, each) for name, each in outcomes.items() if isinstance(each, str)]
        if not results:
            raise IntactError(f"No network is in service. {dead[0].reason}")
    notes |= warn(*(each.warning for each in dead))
    if skipped := [name for name in named if name not in outcomes]:
        notes |= warn(f"Interrupted: {listing(skipped)} did not run.")
    figure, said = common_figure(figure, results)
    higher_is_better = score_by(next(iter(results.values())), figure).higher_is_better
    entries = _ranked(named, results, figure, higher_is_better, is_judged)
    return Comparison(
        network=", ".join(outcomes) if routing is None else named[entries[0].name].network.name,
        interrupted=bool(skipped) or any(result.interrupted for result in results.values()),
        compared=record.name,
        figure=figure,
        higher_is_better=higher_is_better,
        entries=entries,
        differences=tuple(
            _difference(*pair, higher_is_better, are_independent=routing is None)
            for pair in combinations(entries, 2)
        ),
        out_of_service=tuple(dead),
        varied="network" if routing is None else "routing",
        **shared_fields(results, shared_notes(results) | notes | said, runner.seed),
    )


def by_name(
    scenarios: Scenario | Iterable[Scenario] | Mapping[str, Scenario],
) -> dict[str, Scenario]:
    """Two scenarios or more, under names that differ."""
    scenarios = [scenarios] if isinstance(scenarios, Scenario) else scenarios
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
        raise InputError(
            f"compare needs two networks or more, and was given {len(named)}. For one, list the "
            "routers to compare, as in `routing='single,ecmp'`."
        )
    return named


def on_like_terms(
    named: dict[str, Scenario], *, equal: bool, is_judged: bool
) -> tuple[dict[str, Scenario], Notes]:
    """The scenarios made `equal`, or else as they are, with a warning if their defaults differ."""
    if equal:
        return equalised(named)
    return named, unequal_warning(named) if is_judged else Notes()


def _why_unranked(result: Result) -> str | None:
    if isinstance(result, Evaluation) and result.verdict == VERDICTS[DISCONNECTED]:
        return "It is disconnected, and traffic that has no path lowers its utilisation."
    return None


def _ranked(
    named: Mapping[str, Scenario],
    results: Mapping[str, Result],
    figure: str,
    higher: bool,
    is_judged: bool,
) -> tuple[Entry, ...]:
    scores = {name: score_by(result, figure).estimate for name, result in results.items()}
    order = sorted(results, key=lambda name: scores[name].value, reverse=higher)
    entries = []
    for rank, name in enumerate(order, start=1):
        network, result = named[name].network, results[name]
        capacity = t_max = None
        if is_judged:
            base = baseline_of(named[name])
            capacity = (float(base.capacity.min()), float(base.capacity.max()))
            t_max = finite(base.t_max)
        sizes = (len(network.nodes), len(network.links))
        entries.append(Entry(rank, name, *sizes, capacity, t_max, scores[name], result))
    return tuple(entries)


def _difference(
    better: Entry, worse: Entry, higher_is_better: bool, *, are_independent: bool
) -> Difference:
    first, second = (better, worse) if higher_is_better else (worse, better)
    gap = difference(first.score, second.score)
    if not (are_independent or gap.is_exact):  # this holds however the two are correlated
        ends = first.score.low - second.score.high, first.score.high - second.score.low
        gap = Estimate(gap.value, first.score.stderr + second.score.stderr, *ends)
    is_distinct = gap.low > _SAME * min(abs(first.score.value), abs(second.score.value))
    return Difference(better.name, worse.name, gap, is_distinct)
