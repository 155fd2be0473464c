"""`advise`: where a network is weak, and what to buy."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, Unpack, get_args

import numpy as np

from netavail.model import units
from netavail.model.errors import InputError, one_of
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.planning.advice.candidates import Proposer
from netavail.planning.advice.explicit import explicit, remaining_options
from netavail.planning.advice.objective import ADVISED, Objective
from netavail.planning.advice.plan import best_plan
from netavail.planning.advice.proposals import CHANGES, Proposal
from netavail.planning.advice.result import Advice, Change, Importance
from netavail.planning.advice.search import LEAST_SIZE, ROUND_NANOSECONDS, Search, falling
from netavail.planning.advice.weak_points import failure_sets
from netavail.planning.advice.worst_case import worst_case
from netavail.results.result import provenance
from netavail.runtime.runner import Execution, open_runner
from netavail.service.baseline import baseline_of, intact_fault, working_baseline
from netavail.stats.estimates import Estimate

Method = Literal["auto", "exact", "monte-carlo"]
METHODS: tuple[str, ...] = get_args(Method)
_NEW_LINKS = (100, 2000)  # the least and the most that are tried, however slow or quick each is


def advise(
    scenario: Scenario,
    *,
    measure: Literal["simulate", "availability", "reliability"] = "simulate",
    criterion: Literal["connected", "survivors", "service"] | None = None,
    terminals: Sequence[Any] | None = None,
    change: str | Iterable[str] = CHANGES,
    count: int | None = None,
    candidates: Iterable[Any] | None = None,
    budget: float | None = None,
    method: Method = "auto",
    trials: int | None = None,
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> Advice:
    """Find a network's weak points and worst case, and the changes that improve a measure most.

    Capacity and T_max are fixed as on the network that is given, so a change moves nothing else.

    Parameters
    ----------
    scenario : Scenario
        The network to improve.
    measure : {"simulate", "availability", "reliability"}, default "simulate"
        Whose figure to improve: the mean time in service, unavailability or unreliability.
    criterion : {"connected", "survivors", "service"}, optional
        With `measure="reliability"`, as for `reliability`.
    terminals : sequence of str, optional
        With `measure="reliability"`, the nodes that must be joined. By default all.
    change : str or iterable of str, optional
        Which of "add", "upgrade" and "harden" to consider. By default all three.
    count : int, optional
        How many changes to plan, one on top of another. By default 1, or with a budget as many as
        it buys. With 0 there is no search.
    candidates : iterable or DataFrame, optional
        The changes to choose among: (source, target) pairs to add, or rows with the keys `change`,
        `source` and `target` or `component`, `cost`, and any of a link's values. By default every
        change of the kinds asked for, at a cost of 1.
    budget : float, optional
        The most that the plan may cost.
    method : {"auto", "exact", "monte-carlo"}, default "auto"
        "exact" solves every candidate, and "monte-carlo" races them on common random numbers.
        "auto" is exact where that is quick.
    trials : int, optional
        How many trials, or states, each final measurement takes.
    seed : int, optional
        By default a fresh one, which the result records if anything was sampled.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, as for `simulate`.

    Returns
    -------
    Advice
        The `plan`, the figure `before` and `after` it, and the `improved` scenario.

    Examples
    --------
    >>> chain = netavail.Scenario(netavail.read_network("path:4"), reliability=0.9)
    >>> advice = netavail.advise(chain, measure="reliability", change="add")
    >>> advice.plan[0].component
    '0-3'
    >>> print(advice.before, advice.after)
    0.271 0.0523
    """
    check_scenario(scenario)
    objective = _objective(scenario, measure, criterion, terminals)
    kinds = [change] if isinstance(change, str) else list(change)
    kinds = [one_of(k.strip(), CHANGES, "change") for kind in kinds for k in kind.split(",")]
    money = None if budget is None else units.positive(budget, "budget")
    steps = 1 if money is None else 10**6
    if count is not None:
        steps = units.whole(count, "count")
    size = None if trials is None else units.whole(trials, "trials", 2, 10**7)
    rows = _rows(candidates)
    notes, with_traffic = _model_notes(scenario, objective)
    fixed = explicit(scenario, with_traffic=with_traffic, with_repair=objective.is_repaired)
    proposer = Proposer(fixed, objective, scenario)
    identity = ("advise", scenario.fingerprint, objective, kinds, steps, rows, money, method, size)
    with open_runner(identity, seed, **execution) as runner:
        search = Search(objective, one_of(method, METHODS, "method"), size, runner)
        proposals: list[Proposal] = []
        if steps:
            affordable = 2 * ROUND_NANOSECONDS / (LEAST_SIZE * search.screen(fixed).unit_cost)
            most = int(np.clip(affordable, *_NEW_LINKS))
            proposals, said = proposer.every(kinds, most) if rows is None else proposer.given(rows)
            proposals = [proposal for proposal in proposals if proposal.change in kinds]
            notes |= said | _budget_notes(proposals, money)
        before = search.value(fixed)
        if np.isinf(before.value):
            raise InputError(f"{scenario.network.name} can work for ever, so no change gains time.")
        perfect = proposer.perfect()
        gains = search.measure(fixed, perfect, "components")
        chosen = best_plan(search, fixed, proposals, steps, money)
        improved, plan = chosen.improved, _changes(fixed, chosen.steps)
        after = search.value(improved) if plan else before
    sets, said = failure_sets(fixed, objective)
    worst = None
    if with_traffic:
        worst, more = worst_case(fixed, np.flatnonzero(objective.chances(fixed)[1]))
        said |= more
    if unsure := [step.component for step in plan if step.gain.low <= 0]:
        said |= warn(f"The gain from {', '.join(unsure)} cannot be told from none; raise `trials`.")
    if search.has_sampled:
        said |= assume(gains="chosen on common random numbers, and measured again on fresh ones")
    importance = tuple(
        Importance(perfect[i].component, gains[i]) for i in falling(g.value for g in gains).tolist()
    )
    return Advice(
        method="monte-carlo" if search.has_sampled else "exact",
        seed=runner.seed if search.has_sampled else None,
        advised=objective.measure,
        criterion=objective.criterion,
        terminals=objective.terminals,
        figure=objective.figure,
        higher_is_better=objective.higher_is_better,
        before=before,
        after=after,
        plan=plan,
        alternatives=_changes(fixed, chosen.first.best),
        harmful=_changes(fixed, chosen.first.worst),
        candidates=len(proposals),
        importance=importance,
        worst_case=worst,
        improved=improved,
        improved_options=remaining_options(improved),
        **sets,
        **provenance(scenario, notes | said),
    )


def _objective(
    scenario: Scenario, measure: str, criterion: str | None, terminals: Sequence[Any] | None
) -> Objective:
    objective = Objective(one_of(measure, ADVISED, "measure"), "service", None)
    if objective.takes_terminals:
        from netavail.measures.reliability.problem import pose

        problem = pose(scenario, terminals, criterion or "connected")
        return Objective(measure, problem.criterion, problem.fields["terminals"])
    if criterion not in (None, "service") or terminals is not None:
        raise InputError("criterion and terminals go with `measure='reliability'`.")
    is_coupled = scenario.crews or scenario.maintenance or scenario.traffic_series
    if objective.is_repaired and is_coupled:
        raise InputError(
            "Advice on availability takes components as independent, so leave out crews, "
            "maintenance and traffic_series; then run the improved network with them."
        )
    return objective


def _rows(candidates: Any) -> list[Any] | None:
    if hasattr(candidates, "to_dict"):
        return list(candidates.to_dict("records"))
    if isinstance(candidates, str):
        raise InputError("candidates must be a list of pairs or of mappings, or a DataFrame.")
    return None if candidates is None else list(candidates)


def _model_notes(scenario: Scenario, objective: Objective) -> tuple[Notes, bool]:
    """What was assumed, and whether the traffic can be routed for a worst case."""
    notes = scenario.repairs.notes if objective.is_repaired else scenario.chances.notes
    if objective.is_repaired:
        notes |= assume(crews="no repair waits for one, and there is no maintenance")
    if objective.is_routed:
        return notes | working_baseline(scenario).notes, True
    try:
        fault = intact_fault(scenario)
    except InputError as error:  # connectivity needs no traffic, so advice on it goes on
        fault = str(error)
    if fault:
        return notes | warn(f"There is no worst case. {fault}"), False
    return notes | baseline_of(scenario).notes, True


def _changes(scenario: Scenario, pairs: list[tuple[Proposal, Estimate]]) -> tuple[Change, ...]:
    return tuple(
        Change(
            change=proposal.change,
            component=proposal.component,
            source=proposal.link.source if proposal.link else None,
            target=proposal.link.target if proposal.link else None,
            detail=proposal.detail(scenario.network.capacity_unit),
            cost=proposal.cost,
            gain=gain,
        )
        for proposal, gain in pairs
    )


def _budget_notes(proposals: list[Proposal], budget: float | None) -> Notes:
    if budget is None:
        return Notes()
    notes = assume(budget=f"{budget:,.12g}")
    if proposals and (cheapest := min(proposal.cost for proposal in proposals)) > budget:
        notes |= warn(
            f"A budget of {budget:,.12g} buys nothing: the cheapest costs {cheapest:,.12g}."
        )
    return notes
