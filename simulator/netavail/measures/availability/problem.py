"""What is asked of `availability`, in the form that its methods share."""

from dataclasses import dataclass

import numpy as np

from netavail.measures.availability.demands import MOST_DEMANDS, Demands
from netavail.model.arrays import Floats
from netavail.model.errors import InputError
from netavail.model.scenario import Scenario
from netavail.runtime.runner import Runner
from netavail.service.baseline import working_baseline
from netavail.service.judge import Judge


@dataclass(frozen=True)
class Problem:
    """`series` has a judge for each matrix of the traffic series. `demands` is None when they are
    not followed one by one. `allowed` is 1 minus the SLA."""

    scenario: Scenario
    judge: Judge
    series: tuple[Judge, ...]
    demands: Demands | None
    allowed: float
    runner: Runner


def pose(scenario: Scenario, allowed: float, runner: Runner, *, per_demand: bool) -> Problem:
    base = working_baseline(scenario)
    matrices = _series_matrices(scenario, base.traffic_factor)
    mean = sum(matrices[1:], matrices[0]) / len(matrices) if matrices else base.traffic
    is_followed = per_demand and np.count_nonzero(mean) <= MOST_DEMANDS
    # Made from the mean's judge, each of the series can route every demand that is followed.
    every = base.judge.with_(traffic=mean) if matrices else base.judge
    return Problem(
        scenario,
        base.judge,
        tuple(every.with_(traffic=matrix) for matrix in matrices),
        Demands(mean) if is_followed else None,
        allowed,
        runner,
    )


def _series_matrices(scenario: Scenario, factor: float) -> list[Floats]:
    for number, demand in enumerate(scenario.demand_series, start=1):
        place = f"Matrix {number} of traffic_series"
        if demand.unit != scenario.demand.unit:
            raise InputError(
                f"{place} is in {demand.unit or 'no unit'}, but the traffic is in "
                f"{scenario.demand.unit or 'no unit'}. Give them all in one."
            )
        if not demand.matrix.any():
            raise InputError(f"{place} has no traffic between different nodes.")
    return [demand.matrix * factor for demand in scenario.demand_series]
