"""Which failures and demands a page holds: all of them, or the worst that fit its time and size."""

from collections import Counter
from collections.abc import Sequence
from typing import get_args

import numpy as np

from netavail.measures.availability.result import Availability
from netavail.measures.evaluate.result import Evaluation
from netavail.measures.failures.result import Failures
from netavail.model.arrays import Bools, Ints
from netavail.model.components import TOGETHER
from netavail.model.errors import counted, listing
from netavail.model.scenario import Scenario
from netavail.planning.sweep import Sweep
from netavail.report.maps.changes import Side
from netavail.report.what_if.cases import Named, cases, in_batches
from netavail.report.what_if.records import Case, Followed, WhatIf, rounded
from netavail.report.what_if.routes import Routes, route_sizes
from netavail.report.what_if.survey import Survey, survey_of
from netavail.results.result import Result
from netavail.service.baseline import baseline_of
from netavail.service.delivery import CAUSES
from netavail.service.losses import why_not_followed
from netavail.states.contingencies import FailureKind, contingencies

_NANOSECONDS = 4e9
_NANOSECONDS_A_DEMAND = 150
_NUMBERS = 650_000  # of about six bytes each
_NUMBERS_FOR_ROUTES = 300_000
_FEWEST_FAILURES = 8
_MOST_OWN = 50  # of the rows of a table of failures, which may be pairs
_MOST_DEMANDS = 2500
_MOST_LISTED = 200
_SUFFERERS_A_FAILURE = 10
_KINDS = ("evaluated", *get_args(FailureKind), "pair")  # the order of failures that do equal harm


def what_if_of(result: Result, side: Side, links: int, share: float = 1.0) -> WhatIf:
    """For a map with so many `links`. It takes about this `share` of a page's time and size."""
    scenario, base = side.scenario, baseline_of(side.scenario)
    judge, survey = base.judge, survey_of(scenario)
    reason = why_not_followed(judge)
    cost = 3 * judge.effort + (0 if reason else _NANOSECONDS_A_DEMAND * len(judge.demands))
    wanted = _candidates(result, scenario, survey)
    start = Named(listing(scenario.failed), "start", ())
    named = [start, *wanted[: max(_FEWEST_FAILURES, int(share * _NANOSECONDS / cost))]]
    followed = np.empty(0, np.int64) if reason else _followed(result, scenario, named, share)
    is_traced = _traced(scenario, named, followed, share)
    routes, kept, size = Routes(side.arcs.ravel()), [], 0
    for case in cases(side, named, followed, is_traced, routes):
        kept.append(case)
        size += case.size
        if size + routes.size > share * _NUMBERS and len(kept) > _FEWEST_FAILURES:
            break
    usual = {each.name: (_KINDS.index(each.kind), each.components) for each in wanted}
    failures = sorted(sorted(kept[1:], key=lambda case: usual[case.name]), key=_harm, reverse=True)
    behind = dict(zip(side.links.tolist(), survey.behind, strict=False))
    return WhatIf(
        title=side.title,
        unit=base.unit,
        duplex=base.duplex,
        capacity=side.spread(base.capacity, links).ravel(),
        classes=[each.name for each in judge.demands.classes] if judge.has_services else [],
        causes=CAUSES,
        demands=_records(scenario, followed),
        routes=routes.found,
        start=kept[0],
        failures=failures,
        worst=rounded(side.spread(survey.worst, links), 10) if behind else [],
        behind=list(map(behind.get, range(links))) if behind else [],
        note=_left_out(len(failures), len(wanted), is_ranked=bool(behind)),
        demand_note=_demands_left_out(scenario, is_traced, reason),
    )


def opening_of(result: Result) -> str | None:
    """The failure that the result is about, if it is about one."""
    state = result.points[0].result if isinstance(result, Sweep) else result
    if not isinstance(state, Evaluation) or result.scenario is None:
        return None
    components = result.scenario.components
    down = (components.find(name, "A recorded component") for name in state.failed)
    labels = [components.labels[c] for c in down if c not in result.scenario.failed_components]
    return TOGETHER.join(labels) or None


def picked_of(result: Result) -> tuple[str, str, str | None] | None:
    """The source, target and class of the first demand that was picked, if any was."""
    if isinstance(result, Evaluation) and result.is_picked:
        return next(((d.source, d.target, d.class_) for d in result.demands), None)
    listed = result.demands if isinstance(result, Availability) else None
    return next(((d.source, d.target, d.class_) for d in listed or () if d.bandwidth), None)


def _harm(case: Case) -> list[float]:
    """As `failures` ranks them, less the digits in which equal figures differ. Sites come last."""
    figures = [case.kind != "site", case.lost + case.dropped, case.max_utilisation]
    return rounded(np.array(figures), 9)


def _candidates(result: Result, scenario: Scenario, survey: Survey) -> list[Named]:
    """In the order in which they get a place: the result's own, then the worst of each kind.

    Kinds take turns, since every node loses its own traffic and would crowd out the links.
    """
    components = scenario.components
    singles = [*survey.singles, *contingencies(scenario, "sites", 1).singles]
    by_name = {each.name: Named(*each) for each in singles}
    own = [f.name for f in result.failures[:_MOST_OWN]] if isinstance(result, Failures) else []
    turns, seen = [], Counter[str]()
    for each in singles:
        turns.append(seen[each.kind])
        seen[each.kind] += 1
    first = [
        by_name.get(name) or Named(name, "pair", components.find_all(name, "A listed failure"))
        for name in own
    ]
    if isinstance(result, Evaluation) and (name := opening_of(result)):
        down = tuple(components.find(each, "A recorded component") for each in result.failed)
        first = [by_name.get(name) or Named(name, "evaluated", down)]
    rest = [Named(*singles[place]) for place in np.argsort(turns, kind="stable")]
    mixed = [*first[: _FEWEST_FAILURES // 2], *rest[:_FEWEST_FAILURES], *first, *rest]
    return list(dict.fromkeys(mixed))


def _followed(result: Result, scenario: Scenario, named: Sequence[Named], share: float) -> Ints:
    """Those that the result lists first, and then all others, or the worst off and the largest."""
    judge = baseline_of(scenario).judge
    table, most = judge.demands, int(share * _MOST_DEMANDS)
    place = {name: at for at, name in enumerate(scenario.demand.ends)}
    listed = result.demands if isinstance(result, Evaluation | Availability | Failures) else None
    pairs = [place[d.source] * len(place) + place[d.target] for d in (listed or ())[:_MOST_LISTED]]
    rows = np.flatnonzero(np.isin(table.source * len(place) + table.target, pairs)).tolist()
    largest = np.argsort(-table.traffic, kind="stable")
    if len(table) <= most:
        return np.array(list(dict.fromkeys([*rows, *largest.tolist()])))
    for _, states in in_batches(judge, named):
        _, got = judge.deliver(states)
        for cause, delivered in zip(got.cause, got.delivered, strict=True):
            harmed = np.flatnonzero(cause)
            order = np.argsort(delivered[harmed] - table.traffic[harmed], kind="stable")
            rows += harmed[order[:_SUFFERERS_A_FAILURE]].tolist()
    return np.array(list(dict.fromkeys([*rows, *largest[: most // 5].tolist()]))[:most])


def _traced(scenario: Scenario, named: Sequence[Named], followed: Ints, share: float) -> Bools:
    """Which followed demands have room for their routes: the first, and then the cheapest."""
    is_traced = np.zeros(len(followed), np.bool_)
    if not len(followed):
        return is_traced
    judge = baseline_of(scenario).judge
    down = [
        judge.survivors(states).capacity[:, :, 0] == 0 for _, states in in_batches(judge, named)
    ]
    sizes = route_sizes(judge.forwarding(judge.state()[None]), followed, np.vstack(down))
    order = np.append(0, 1 + np.argsort(sizes[1:], kind="stable"))
    is_traced[order] = np.cumsum(sizes[order]) <= max(sizes[0], share * _NUMBERS_FOR_ROUTES)
    return is_traced


def _records(scenario: Scenario, rows: Ints) -> list[Followed]:
    table, ends = baseline_of(scenario).judge.demands, scenario.demand.ends
    return [
        Followed(
            ends[table.source[row]],
            ends[table.target[row]],
            table.class_of(row),
            traffic,
            float(table.max_latency[row]),
        )
        for row, traffic in zip(rows.tolist(), rounded(table.traffic[rows]), strict=True)
    ]


def _left_out(held: int, wanted: int, *, is_ranked: bool) -> str:
    if held == wanted:
        return ""
    which = "the worst" if is_ranked else "those that displace the most traffic"
    return f"This page holds {held:,} of {wanted:,} failures: {which}, of each kind."


def _demands_left_out(scenario: Scenario, is_traced: Bools, reason: str | None) -> str:
    if reason:
        return f"Demands are not listed: {reason}."
    held, total, said = len(is_traced), len(baseline_of(scenario).judge.demands), []
    if held < total:
        said.append(
            f"This page follows {held:,} of {total:,} demands: those that suffer most, and the "
            "largest. The totals count them all."
        )
    if not is_traced.all():
        said.append(f"It has room for the paths of {counted(int(is_traced.sum()), 'demand')}.")
    return " ".join(said)
