"""`diff`: what changed between two networks, and what got better or worse."""

from collections.abc import Callable, Iterable
from typing import Literal, NamedTuple, Unpack

import numpy as np

from netavail.measures.availability.availability import availability
from netavail.measures.availability.result import Availability
from netavail.measures.failures.failures import failures
from netavail.measures.failures.result import Failures
from netavail.model.capacities import conversion
from netavail.model.errors import InputError, IntactError
from netavail.model.explicit import NetworkValues, write_in
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario, check_scenario
from netavail.planning.diff import shifts
from netavail.planning.diff.edits import edits, given_capacities
from netavail.planning.diff.matching import match_links
from netavail.planning.diff.result import DemandShift, Diff, Shift, Trend
from netavail.planning.measures import shared_fields, shared_notes
from netavail.results.result import Result
from netavail.runtime.runner import Execution, open_runner
from netavail.service.baseline import baseline_of, pinned
from netavail.states.contingencies import Kinds


def diff(
    old: Scenario,
    new: Scenario,
    *,
    kinds: Kinds = None,
    sla: float | str | None = None,
    trials: int | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> Diff:
    """List what differs between two networks, and which worst cases and SLAs moved.

    Links are matched by circuit id, or else by their ends. A default capacity or T_max would follow
    each network's own load and hide a change, so the new network is given the old one's.

    Parameters
    ----------
    old, new : Scenario
        The network before and after.
    kinds : str or list of str, optional
        The single failures to try, as for `failures`.
    sla, trials, precision, seed
        As for `availability`, which runs if both networks have an mttf or a length for every link.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, which change no figure.

    Returns
    -------
    Diff
        A sampled figure has moved only if its two intervals do not meet.

    Examples
    --------
    >>> line, ring = (netavail.Scenario(netavail.read_network(n)) for n in ("path:4", "cycle:4"))
    >>> found = netavail.diff(line, ring, kinds="links")
    >>> found.trend, [(edit.name, edit.change) for edit in found.links]
    ('better', [('0-3', 'added')])
    """
    check_scenario(old)
    check_scenario(new)
    names = old.network.name, new.network.name
    if names[0] == names[1]:
        names = f"the old {names[0]}", f"the new {names[1]}"
    factor, notes = _unit_factor(old, new)
    matched = match_links(old.network, new.network)
    listed = edits(old, new, matched, factor)
    renamed = {old.components.labels[was]: new.components.labels[k] for k, was in matched.items()}
    new, said = _with_old_defaults(old, new, factor)
    notes |= said
    identity = ("diff", old.fingerprint, new.fingerprint, sla, trials, precision)
    with open_runner(identity, seed, **execution) as runner:

        def every_failure(scenario: Scenario) -> Failures:
            found = failures(scenario, kinds=kinds, scheduler=runner)
            if found.interrupted:
                raise KeyboardInterrupt
            return found

        def available(scenario: Scenario) -> Availability:
            is_coupled = scenario.crews or scenario.maintenance or scenario.traffic_series
            return availability(
                scenario,
                method="monte-carlo" if is_coupled else "bounded",
                sla=sla,
                trials=trials,
                precision=precision,
                seed=runner.seed,  # the same for both, so that networks which are alike agree
                scheduler=runner,
            )

        before, after = every_failure(old), every_failure(new)
        promises = _promises(dict(zip(names, (old, new), strict=True)), available)
    figures = [*shifts.worst_cases(before, after, factor), *promises.figures]
    moved = shifts.failure_shifts(before, after, renamed, factor)
    crossed = [each.trend for each in promises.demands if shifts.crosses_sla(each)]
    trend = _overall([*(each.trend for each in figures), *crossed])
    if trend == "same":
        trend = _overall([each.trend for each in moved] + [d.trend for d in promises.demands])
    tried: dict[str, Result] = dict(zip(names, (before, after), strict=True))
    notes = shared_notes(promises.results) | shared_notes(tried) | notes
    if promises.reason:
        notes |= warn(f"SLAs were not compared. {promises.reason}")
    return Diff(
        network=", ".join(names),
        interrupted=promises.interrupted,
        old=names[0],
        new=names[1],
        trend=trend,
        unit=after.unit,
        **listed,
        figures=tuple(figures),
        failures=tuple(moved),
        worse_failures=sum(each.trend == "worse" for each in moved),
        better_failures=sum(each.trend == "better" for each in moved),
        demands=tuple(promises.demands),
        slas_broken=None if promises.reason else crossed.count("worse"),
        slas_restored=None if promises.reason else crossed.count("better"),
        missing={"slas": promises.reason} if promises.reason else {},
        scenario=new,
        old_scenario=old,
        new_scenario=new,
        **shared_fields(promises.results or tried, notes, runner.seed),
    )


class _Promises(NamedTuple):
    """What `availability` says of the two networks; or the `reason` why SLAs are not compared."""

    results: dict[str, Result]
    figures: list[Shift]
    demands: list[DemandShift]
    reason: str | None = None
    interrupted: bool = False


def _promises(named: dict[str, Scenario], run: Callable[[Scenario], Availability]) -> _Promises:
    for name, scenario in named.items():
        try:
            _ = scenario.repairs
        except InputError as error:
            return _Promises({}, [], [], f"There is no failure data for {name}. {error}")
    found = []
    try:
        for scenario in named.values():
            found.append(run(scenario))
            if found[-1].interrupted:
                raise KeyboardInterrupt
    except IntactError as fault:
        return _Promises({}, [], [], str(fault))
    except KeyboardInterrupt:
        return _Promises({}, [], [], "The run was interrupted.", interrupted=True)
    old, new = found
    results: dict[str, Result] = dict(zip(named, found, strict=True))
    figures = shifts.availability_shifts(old, new)
    if old.demands is None or new.demands is None:
        reason = {**old.missing, **new.missing}["demands"]
        return _Promises(results, figures, [], f"No demand has figures of its own: {reason}.")
    return _Promises(results, figures, shifts.demand_shifts(old.demands, new.demands))


def _overall(trends: Iterable[Trend]) -> Literal["better", "worse", "mixed", "same"]:
    moved: set[Trend] = {trend for trend in trends if trend != "same"}
    return "mixed" if len(moved) > 1 else next(iter(moved), "same")


def _unit_factor(old: Scenario, new: Scenario) -> tuple[float, Notes]:
    """What takes the old network's traffic to the unit of the new one's."""
    before, after = baseline_of(old).unit, baseline_of(new).unit
    notes = Notes()
    if (before is None) != (after is None):
        notes = warn(
            f"Only one network has a unit, {before or after}, so the other is taken to be in it "
            "too. If it is not, give its unit with `traffic_unit`."
        )
    return conversion(before, after, new.packet_bits or old.packet_bits), notes


def _with_old_defaults(old: Scenario, new: Scenario, factor: float) -> tuple[Scenario, Notes]:
    """The new scenario, with the old one's capacity and T_max where both leave them to default."""
    before, after = baseline_of(old), baseline_of(new)
    lacked, capacity = np.isnan(given_capacities(old)), given_capacities(new)
    lacks, held, notes = np.isnan(capacity), new, Notes()
    if lacked.any() and lacks.any():
        capacity[lacks] = default = factor * float(before.capacity[lacked][0])
        held = write_in(pinned(new), NetworkValues(capacity=capacity, capacity_unit=after.unit))
        held = held.replace(t_max=new.t_max, duplex=new.duplex)
        text = f"{default:.6g} for every link with none, in both: the old network's"
        notes = assume_default(capacity=text)
    if lacked.any() != lacks.any() or lacked.all() != lacks.all():
        notes |= warn(
            "Links that have no capacity get a default, which is set against real capacities in "
            "the other network. Give `default_capacity`."
        )
    if all(each.t_max is None and not each.is_backbone for each in (old, new)):
        t_max = before.t_max / (1.0 if before.delay_is_seconds else factor)
        held = held.replace(t_max=t_max)
        notes |= assume_default(t_max=f"{t_max:.6g} in both: the old network's")
    return held, notes | assume(links="matched by circuit id, or else by their ends")
