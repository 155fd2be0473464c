"""What is asked of `availability`, in the form that its methods share."""

from dataclasses import dataclass, replace

import numpy as np

from netavail.measures.availability.demands import Demands
from netavail.measures.picked import Picks, picked_rows
from netavail.model.demand_table import DemandTable, aligned
from netavail.model.errors import InputError
from netavail.model.scenario import Scenario
from netavail.runtime.runner import Runner
from netavail.service.baseline import baseline_of
from netavail.service.judge import Judge
from netavail.service.losses import why_not_followed
from netavail.service.outcome import OK

SECONDS_AN_HOUR = 3600
_DETAIL_WORK = 4  # how many times the cost of a state grows with latencies and drops


@dataclass(frozen=True)
class Problem:
    """`series` has a judge for each matrix of the traffic series, and `judge` then has their mean.

    `why_not_followed` says why the demands have no figures of their own. `demands` is then None,
    unless it is for want of paths. `allowed` is 1 minus the SLA of the network, and of the demands
    that have none of their own.
    """

    scenario: Scenario
    judge: Judge
    series: tuple[Judge, ...]
    demands: Demands | None
    allowed: float
    _runner: Runner | None
    why_not_followed: str | None
    lists_demands: bool = True

    def on(self, runner: Runner) -> "Problem":
        """The same, ready to run. A runner's identity holds the method, which this helps choose."""
        return replace(self, _runner=runner)

    @property
    def runner(self) -> Runner:
        assert self._runner is not None
        return self._runner

    @property
    def is_ok_at_first(self) -> bool:
        """Whether the network is in service before anything fails by chance."""
        return baseline_of(self.scenario).intact.verdict == OK

    @property
    def is_by_service(self) -> bool:
        """Whether the main figure is `service_unavailability`."""
        return self.scenario.is_backbone and not self.why_not_followed

    @property
    def state_work(self) -> int:
        """The cost of all that is asked of one state, in judgements."""
        is_timed = self.demands is not None and self.demands.table.has_latency_limits
        return _DETAIL_WORK if is_timed else 1


def pose(
    scenario: Scenario,
    allowed: float,
    runner: Runner | None,
    *,
    per_demand: bool,
    picks: Picks = None,
    overrules_slas: bool = False,
    has_processes: bool = False,
) -> Problem:
    base = baseline_of(scenario)
    judge, tables = base.judge, _series_tables(scenario, base.traffic_factor)
    if tables:
        mean = np.mean([table.traffic for table in tables], axis=0)
        judge = judge.with_(traffic=replace(tables[0], traffic=mean))
    elif has_processes:  # with a table of its own, a judge keeps its rows when the traffic changes
        judge = judge.with_(traffic=judge.demands)
    series = tuple(judge.with_(traffic=table) for table in tables)
    reason = why_not_followed(judge)
    if picks and reason:
        raise InputError(f"`demand` needs figures for each demand, but {reason}.")
    if not (per_demand or picks or scenario.is_backbone):
        return Problem(scenario, judge, series, None, allowed, runner, "per_demand is off")
    if reason and judge.has_paths:
        return Problem(scenario, judge, series, None, allowed, runner, reason)
    table = judge.demands
    demands = Demands(
        replace(table, sla=np.full(len(table), np.nan)) if overrules_slas else table,
        judge.components,
        tuple(picked_rows(picks, table, scenario.demand.ends)),
        reroute_hours=0.0 if reason else float(scenario.reroute_time or 0) / SECONDS_AN_HOUR,
        is_varying=bool(tables) or has_processes,
        has_paths=judge.has_paths,
    )
    return Problem(scenario, judge, series, demands, allowed, runner, reason, per_demand)


def _series_tables(scenario: Scenario, factor: float) -> list[DemandTable]:
    for number, demand in enumerate(scenario.demand_series, start=1):
        place = f"Matrix {number} of traffic_series"
        if demand.unit != scenario.demand.unit:
            raise InputError(
                f"{place} is in {demand.unit or 'no unit'}, but the traffic is in "
                f"{scenario.demand.unit or 'no unit'}. Give them all in one."
            )
        if not demand.matrix.any():
            raise InputError(f"{place} has no traffic between different nodes.")
    tables = [demand.demands for demand in scenario.demand_series]
    return [replace(each, traffic=each.traffic * factor) for each in tables and aligned(tables)]
