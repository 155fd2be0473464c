"""`design`: the cheapest change that meets a target."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from netavail.measures.availability.availability import DEFAULT_SLA
from netavail.model.errors import counted, listing
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.planning.advice.advise import candidate_rows
from netavail.planning.design import listing as lines
from netavail.planning.design.bound import Bound, least_cost, least_peak
from netavail.planning.design.capacity import Report, cheapest
from netavail.planning.design.checks import checking_options, standing
from netavail.planning.design.hops import fixed_scenario
from netavail.planning.design.lateness import newly_late
from netavail.planning.design.offers import Market, market_of
from netavail.planning.design.plans import Blueprint, Built
from netavail.planning.design.request import Request, read_request
from netavail.planning.design.result import Design, Standing
from netavail.planning.design.search import Pricer, Search
from netavail.planning.design.sla import SlaPlanner
from netavail.results.result import provenance
from netavail.runtime.runner import Execution, Runner, open_runner
from netavail.service.baseline import baseline_of
from netavail.service.defaults import capacity_notes
from netavail.states.contingencies import Kinds


def design(
    scenario: Scenario,
    *,
    max_utilisation: float | str | None = None,
    until: Literal["utilisation", "sla"] | None = None,
    sla: float | str | None = None,
    change: str | Iterable[str] | None = None,
    count: int | None = None,
    by_direction: bool = False,
    kinds: Kinds = None,
    depth: int = 1,
    candidates: Iterable[Any] | None = None,
    fresh: bool = False,
    any_size: bool = False,
    effort: float = 1,
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> Design:
    """Find the cheapest change that keeps every channel within a limit, or every SLA met.

    The plan holds over the failures that `failures` would try on the new network, so those of
    what it buys are included. Ctrl-C returns the best plan so far.

    Parameters
    ----------
    scenario : Scenario
        Its `traffic_scale` is the growth to plan for. Routing must be "single" or "ecmp".
    max_utilisation : float or str, default "90%"
        What no channel may pass. It may reach it.
    until : {"utilisation", "sla"}, default "utilisation"
        With "sla", buy until each demand meets its SLA, by the chances of the failures.
    sla : float or str, optional
        With `until="sla"`, one SLA for all demands. By default each one's own, or else 99.99%.
    change : str or iterable of str, default "capacity"
        Any of "capacity", "weights" and "add". Weights alone make the peak utilisation least, and
        anything else makes the cost least.
    count : int, optional
        The most weights that may change. By default any number.
    by_direction : bool, default False
        Let a weight differ by direction. Each direction then counts as a change.
    kinds, depth
        The failures, as for `failures`.
    candidates : iterable or DataFrame, optional
        As for `advise`: new links for "add"; and other sizes of member, or upgrades, for hops.
    fresh : bool, default False
        Build from no capacity, on the same links.
    any_size : bool, default False
        Raise capacities by any amount, in place of buying whole members.
    effort : float, default 1
        Multiplies the counts that limit the searches and the bound.
    seed : int, optional
        By default a fresh one, which the result records if anything was drawn.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, which change no figure.

    Returns
    -------
    Design
        The `purchases` and `weight_changes`, the worst case `before` and `after`, and the `bound`.

    Examples
    --------
    >>> link = netavail.Link("A", "B", capacity=100, price=7)
    >>> scenario = netavail.Scenario(netavail.Network([link]), traffic=150, duplex=True)
    >>> plan = netavail.design(scenario)
    >>> plan.purchases[0].count, plan.total_cost, plan.after.max_utilisation
    (2, 14.0, 0.75)
    """
    check_scenario(scenario)
    request = read_request(
        scenario,
        max_utilisation=max_utilisation,
        until=until,
        sla=sla,
        change=change,
        count=count,
        by_direction=by_direction,
        kinds=kinds,
        depth=depth,
        fresh=fresh,
        any_size=any_size,
        effort=effort,
    )
    rows, fixed = candidate_rows(candidates), fixed_scenario(scenario)
    market = market_of(
        scenario,
        fixed,
        request.changes,
        rows,
        fresh=request.fresh,
        any_size=request.any_size,
        with_repair=request.is_by_sla,
    )
    blueprint, base = Blueprint(fixed, market), baseline_of(scenario)
    identity = ("design", scenario.fingerprint, request, rows, blueprint.prices.tolist())
    with open_runner(identity, seed, **execution) as runner:
        planner = None
        if request.is_by_sla:
            planner = SlaPlanner(blueprint, request.sla, request.freedom.effort, runner)
        before = standing(fixed, request, runner, has_capacity=not market.lacks_capacity)
        search = _search(blueprint, request, planner, runner)
        best = search.best
        built = blueprint.build(best.plan, is_final=True)
        after = standing(built.scenario, request, runner.without_checkpoint())
        bound = Bound(None, "the run was interrupted")
        try:
            bound = (
                bound if search.interrupted else _bound(blueprint, request, built, runner.report)
            )
        except KeyboardInterrupt:
            search.interrupted = True
    bought = lines.purchases(blueprint, best.plan, built)
    late = newly_late(blueprint, best.plan, built, request.target)
    hopeless = planner.hopeless[blueprint.added(best.plan)] if planner else ()
    is_met, is_peak = best.miss <= len(hopeless), request.changes == ("weights",)
    is_least, gap = search.is_least and is_met, None
    if bound.value and (is_met or is_peak):
        figure = (after.max_utilisation or 0.0) if is_peak else best.cost
        gap = round(figure / bound.value - 1, 7) + 0.0
    notes = _model_notes(scenario, market) | request.notes | market.notes
    notes |= _plan_notes(blueprint, built, after, bound)
    if planner:
        notes = scenario.repairs.notes | notes | _sla_notes(request, after, len(hopeless))
    if late:
        notes |= warn(f"The new routes make {counted(len(late), 'demand')} late in some failures.")
    elif (more := after.late_demands - before.late_demands) > 0:
        # A longer member makes its whole hop slower, on the same routes.
        notes |= warn(f"At worst, the plan makes {counted(more, 'more demand')} late.")
    if search.interrupted:
        notes |= warn("Interrupted: this is the best plan so far.")
    return Design(
        method="annealing" if "weights" in request.changes else "exact" if is_least else "search",
        seed=runner.seed if "weights" in request.changes or planner else None,
        interrupted=search.interrupted,
        objective="max_utilisation" if is_peak else "cost" if market.has_prices else "capacity",
        until="sla" if planner else "utilisation",
        limit=None if planner else request.target.limit,
        is_met=is_met,
        is_least=is_least,
        total_cost=best.cost,
        added_capacity=math.fsum(each.count * each.capacity for each in bought),
        unit=base.unit,
        purchases=bought,
        weight_changes=lines.weight_changes(
            blueprint, best.plan, built, by_direction=request.freedom.by_direction
        ),
        savings=lines.savings(search.stages, can_grow=market.can_grow),
        before=before,
        after=after,
        bound=bound.value,
        gap=gap,
        newly_late=tuple(late),
        beyond_capacity=hopeless,
        improved_options=checking_options(built.scenario, request, runner),
        original=fixed,
        improved=built.scenario,
        **provenance(scenario, notes),
    )


def _search(
    blueprint: Blueprint, request: Request, planner: SlaPlanner | None, runner: Runner
) -> Search:
    pricer: Pricer = planner or partial(cheapest, blueprint, request.target, runner.report)
    try:
        first, changes = pricer((), blueprint.weights), request.changes
    except KeyboardInterrupt:
        if planner is None or planner.latest is None:
            raise
        first, changes = planner.latest, ()
    search = Search(blueprint, request.target, pricer, first, request.freedom, runner)
    search.interrupted = not changes
    search.run(changes)
    return search


def _bound(blueprint: Blueprint, request: Request, built: Built, report: Report) -> Bound:
    if request.is_by_sla:
        return Bound(None, "optimal routing gives no demand a route, and so no availability")
    if request.changes == ("weights",):
        return least_peak(built, request.target, request.freedom.effort, report)
    return least_cost(blueprint, request.target, request.freedom.effort, report)


def _model_notes(scenario: Scenario, market: Market) -> Notes:
    """Without the warnings of a default capacity, if no link is left with it."""
    base, given = baseline_of(scenario), scenario.capacities.values
    is_unknown = np.isnan(given[:, 0])
    kept = [link for hop in market.hops if hop.capacity.any() for link in hop.places]
    if not is_unknown.any() or is_unknown[kept].any():
        return base.notes
    idle = capacity_notes(scenario, given, float(base.capacity[is_unknown].max()), base.unit)
    return replace(
        base.notes, warnings=tuple(w for w in base.notes.warnings if w not in idle.warnings)
    )


def _plan_notes(blueprint: Blueprint, built: Built, after: Standing, bound: Bound) -> Notes:
    notes = Notes()
    if bound.value is None:
        notes |= assume(bound=f"left out, since {bound.why_not}")
    elif blueprint.market.offers:
        notes |= assume(bound="with optimal routing, and any part of a member at that part's price")
    if after.lost_traffic:
        notes |= assume(lost_traffic="what a failure cuts off needs no capacity, and stays lost")
    hops, kept = blueprint.market.hops, set(built.hop.tolist())
    if idle := [hop.name for at, hop in enumerate(hops) if at not in kept and not hop.is_new]:
        notes |= warn(f"No traffic ever takes {listing(idle)}, so the plan does not build them.")
    return notes


def _sla_notes(request: Request, after: Standing, hopeless: int) -> Notes:
    notes = assume_default(sla=f"each demand's own, or else {100 * DEFAULT_SLA:g}%")
    if request.sla is not None:
        notes = assume(sla=f"{100 * request.sla:.12g}% for every demand")
    if hopeless:
        notes |= assume(beyond_capacity="nothing is bought for a demand that cannot be saved")
    if after.demands_below_sla is None:
        return notes | warn("`availability` could not check the plan: it is out of service intact.")
    if after.demands_below_sla > hopeless:
        notes |= warn(
            f"On fresh seeds, availability finds {counted(after.demands_below_sla, 'demand')} "
            f"below the SLA, and not {hopeless:,}. A higher `effort` weighs more states."
        )
    return notes | assume(check="by availability, on a seed that played no part in choosing")
