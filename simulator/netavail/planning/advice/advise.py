"""`advise`: where a network is weak, and what to buy."""

import math
from collections.abc import Iterable, Sequence
from statistics import median
from typing import Any, Literal, Unpack, get_args

import numpy as np

from netavail.measures.parallels import spared_parallels
from netavail.measures.registry import comparable
from netavail.model import units
from netavail.model.errors import InputError, one_of
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.planning.advice.candidates import Proposer
from netavail.planning.advice.explicit import explicit, remaining_options
from netavail.planning.advice.objective import ADVISED, Objective, ServiceObjective
from netavail.planning.advice.plan import Plan, best_plan
from netavail.planning.advice.progress import OverallProgress
from netavail.planning.advice.proposals import CHANGES, Proposal, circuit_id
from netavail.planning.advice.result import Advice, Change, Importance, WorstCase
from netavail.planning.advice.search import LEAST_SIZE, ROUND_NANOSECONDS, Search, falling
from netavail.planning.advice.weak_points import FailureSets, failure_sets
from netavail.planning.advice.worst_case import worst_case
from netavail.planning.ranking import DEFAULT_MEASURE, SERVICE, choose_figure, choose_measure
from netavail.results.result import provenance
from netavail.runtime.runner import Execution, open_runner
from netavail.service.baseline import baseline_of, intact_fault
from netavail.service.losses import why_not_followed
from netavail.service.outcome import DISCONNECTED, OK, VERDICTS
from netavail.stats.estimates import Estimate

Method = Literal["auto", "exact", "monte-carlo"]
METHODS: tuple[str, ...] = get_args(Method)
_NEW_LINKS = (100, 2000)  # the least and the most that are tried, however slow or quick each is
_MOST_TRIALS = 10**7
_MORE_TRIALS = 10  # the factor that a warning suggests


def advise(
    scenario: Scenario,
    *,
    measure: Literal["simulate", "availability", "reliability"] = DEFAULT_MEASURE,
    rank_by: str | None = None,
    criterion: Literal["connected", "survivors", "service"] | None = None,
    terminals: Sequence[Any] | None = None,
    change: str | Iterable[str] = CHANGES,
    count: int | None = None,
    candidates: Iterable[Any] | None = None,
    budget: float | None = None,
    fail: Iterable[Any] | str = (),
    method: Method = "auto",
    trials: int | None = None,
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> Advice:
    """Find a network's weak points and worst case, and the changes that improve a measure most.

    Capacity and T_max are fixed as on the network that is given, so a change moves nothing else.
    If it is out of service with everything up, the plan starts with the changes that mend that.

    Parameters
    ----------
    scenario : Scenario
        The network to improve.
    measure : {"simulate", "availability", "reliability"}, optional
        Whose figure to improve: the mean time in service, unavailability or unreliability. By
        default "simulate", or "availability" for a backbone.
    rank_by : str, optional
        With `measure="availability"`, "unavailability" or "service_unavailability". The second is
        the default for a backbone.
    criterion : {"connected", "survivors", "service"}, optional
        With `measure="reliability"`, as for `reliability`.
    terminals : sequence of str, optional
        With `measure="reliability"`, the nodes that must be joined. By default all.
    change : str or iterable of str, optional
        Which of "add", "upgrade" and "harden" to consider. By default all three.
    count : int, optional
        How many changes to plan, one on top of another. By default 1, or with a budget as many as
        it buys, or as many as restore service. With 0 there is no search.
    candidates : iterable or DataFrame, optional
        The changes to choose among: (source, target) pairs to add, or rows with the keys `change`,
        `source` and `target` or `component`, `cost`, and any of a link's values. By default every
        change of the kinds asked for, at a cost of 1.
    budget : float, optional
        The most that the plan may cost.
    fail : str or iterable of str, optional
        Components that are down throughout.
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
    scenario = scenario.with_failed(fail)
    objective, notes = _objective(scenario, measure, rank_by, criterion, terminals)
    kinds = [change] if isinstance(change, str) else list(change)
    kinds = [one_of(k.strip(), CHANGES, "change") for kind in kinds for k in kind.split(",")]
    money = None if budget is None else units.positive(budget, "budget")
    asked = None if count is None else units.whole(count, "count")
    steps = asked if asked is not None else 1 if money is None else 10**6
    size = None if trials is None else units.whole(trials, "trials", 2, _MOST_TRIALS)
    rows = candidate_rows(candidates)
    said, with_traffic = _model_notes(scenario, objective)
    notes |= said | spared_parallels(scenario)
    fixed = explicit(scenario, with_traffic=with_traffic, with_repair=objective.is_repaired)
    proposer = Proposer(fixed, objective, scenario)
    identity = ("advise", scenario.fingerprint, objective, kinds, steps, rows, money, method, size)
    works, progress = objective.works(fixed), OverallProgress(None)
    # With a checkpoint, each pass reports its own count, which shows how much of it was saved.
    if callable(report := execution.get("progress")) and not execution.get("checkpoint"):
        execution["progress"] = progress = OverallProgress(report)
    with open_runner(identity if works else (identity, asked), seed, **execution) as runner:
        search = Search(objective, one_of(method, METHODS, "method"), size, runner, progress)
        proposals: list[Proposal] = []
        if steps:
            most = _NEW_LINKS[0]
            if works:
                affordable = 2 * ROUND_NANOSECONDS / (LEAST_SIZE * search.screen(fixed).unit_cost)
                most = int(np.clip(affordable, *_NEW_LINKS))
            proposals, said = proposer.every(kinds, most) if rows is None else proposer.given(rows)
            proposals = [proposal for proposal in proposals if proposal.change in kinds]
            notes |= said | _choice_notes(proposals, kinds, money)
        search.prepare(fixed, len(proposals), _likely_steps(proposals, steps, money))
        before = search.value(fixed)
        if np.isinf(before.value):
            raise InputError(f"{scenario.network.name} can work for ever, so no change gains time.")
        perfect = proposer.perfect() if works else []
        gains = search.measure(fixed, perfect, "components")
        chosen = best_plan(search, fixed, proposals, asked, money, are_defaults=rows is None)
        improved, plan = chosen.improved, _changes(fixed, chosen.steps)
        after = search.value(improved) if plan else before
    sets = FailureSets(single_points=(), smallest_sets=(), likeliest_sets=())
    if works:
        sets, said = failure_sets(fixed, objective)
        notes |= said
    worst, said = _worst_case(fixed, objective) if with_traffic else (None, Notes())
    notes |= said | _plan_notes(search, chosen)
    importance = tuple(
        Importance(perfect[i].component, gains[i], _label(fixed, perfect[i]))
        for i in falling(gain.value for gain in gains).tolist()
    )
    progress.finish()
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
        total_cost=float(sum(step.cost for step in plan)),
        verdict_before=_verdict(fixed, objective),
        verdict_after=_verdict(improved, objective),
        alternatives=_changes(fixed, chosen.first.best),
        harmful=_changes(fixed, chosen.first.worst),
        candidates=len(proposals),
        importance=importance,
        worst_case=worst,
        improved=improved,
        improved_options=remaining_options(improved, with_repair=objective.is_repaired),
        **sets,
        **provenance(scenario, notes),
    )


def _objective(
    scenario: Scenario,
    measure: str,
    rank_by: str | None,
    criterion: str | None,
    terminals: Sequence[Any] | None,
) -> tuple[Objective, Notes]:
    measure, notes = choose_measure(measure, [scenario])
    figure, said = choose_figure(
        comparable(one_of(measure, ADVISED, "measure")), rank_by, [scenario]
    )
    if figure == SERVICE.figure and (why := why_not_followed(baseline_of(scenario).judge)):
        if rank_by:
            raise InputError(f"There is no {figure} to rank by: {why}. Leave out `rank_by`.")
        figure = ADVISED[measure].figure
        said = assume_default(rank_by=f"{figure}, since there is none by demand: {why}")
    objective = (ServiceObjective if figure == SERVICE.figure else Objective)(
        measure, "service", None
    )
    if objective.takes_terminals:
        from netavail.measures.reliability.problem import pose

        if scenario.failed and criterion != "service":
            raise InputError(
                "`fail` goes with the measures that route traffic. Give `criterion='service'`, or "
                "give what is down a `reliability` of 0."
            )
        problem = pose(scenario, terminals, criterion or "connected")
        return Objective(measure, problem.criterion, problem.fields["terminals"]), notes
    if criterion not in (None, "service") or terminals is not None:
        raise InputError("criterion and terminals go with `measure='reliability'`.")
    is_coupled = scenario.crews or scenario.maintenance or scenario.traffic_series
    if objective.is_repaired and is_coupled:
        raise InputError(
            "Advice on availability takes components as independent, so leave out crews, "
            "maintenance and traffic_series; then run the improved network with them."
        )
    if figure == SERVICE.figure and scenario.reroute_time:
        said |= assume(
            rerouting="before and after include the time to reroute; sampled gains do not"
        )
    return objective, notes | said


def candidate_rows(candidates: Any) -> list[Any] | None:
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
    try:
        base = baseline_of(scenario)
    except InputError as error:
        if objective.is_routed:
            raise
        # Connectivity needs no traffic, so advice on it goes on.
        return notes | warn(f"There is no worst case. {error}"), False
    fault = intact_fault(scenario)
    if not objective.is_routed and base.intact.verdict == DISCONNECTED:
        return notes | warn(f"There is no worst case. {fault}"), False
    return notes | base.notes | (warn(fault) if fault else Notes()), True


def _likely_steps(proposals: list[Proposal], most: int, budget: float | None) -> int:
    if not proposals or budget is None:
        return min(most, len(proposals))
    costs = [proposal.cost for proposal in proposals]
    plans = 2 if most > 1 and len(set(costs)) > 1 else 1
    return plans * min(most, len(costs), math.ceil(budget / median(costs)))


def _worst_case(scenario: Scenario, objective: Objective) -> tuple[WorstCase | None, Notes]:
    if baseline_of(scenario).intact.verdict == DISCONNECTED:
        return None, Notes()
    return worst_case(scenario, objective.failing(scenario))


def _verdict(scenario: Scenario, objective: Objective) -> str:
    return VERDICTS[baseline_of(scenario).intact.verdict if objective.is_routed else OK]


def _plan_notes(search: Search, plan: Plan) -> Notes:
    notes = Notes()
    if plan.steps and not search.objective.works(plan.improved):
        notes = warn(
            "The plan does not restore service. That takes a larger `count` or `budget`, or other "
            "`candidates`."
        )
    if unsure := [each.component for each, gain in plan.steps[plan.relieving :] if gain.low <= 0]:
        more = min(_MOST_TRIALS, _MORE_TRIALS * search.largest_size)
        notes |= warn(
            f"The gain from {', '.join(unsure)} cannot be told from none; `trials={more}` narrows "
            "its interval."
        )
    if search.has_sampled:
        notes |= assume(gains="chosen on common random numbers, and measured again on fresh ones")
    return notes


def _label(scenario: Scenario, proposal: Proposal) -> str | None:
    if proposal.link:
        return proposal.link.name
    return circuit_id(scenario, scenario.components.find(proposal.component, "component"))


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
            label=_label(scenario, proposal),
        )
        for proposal, gain in pairs
    )


def _choice_notes(proposals: list[Proposal], kinds: list[str], budget: float | None) -> Notes:
    if not proposals:
        return warn(f"There is nothing to {' or '.join(kinds)} here; leave out `change`.")
    if budget is None:
        return Notes()
    notes = assume(budget=f"{budget:,.12g}")
    if (cheapest := min(proposal.cost for proposal in proposals)) > budget:
        notes |= warn(
            f"A budget of {budget:,.12g} buys nothing: the cheapest costs {cheapest:,.12g}."
        )
    return notes
