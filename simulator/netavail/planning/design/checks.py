"""A network's standing, from the measures themselves: no figure of a search is taken on trust."""

from dataclasses import replace
from typing import Any

from netavail.measures.availability.availability import availability
from netavail.measures.failures.failures import failures
from netavail.model.errors import IntactError
from netavail.model.scenario import Scenario
from netavail.planning.advice.explicit import remaining_options
from netavail.planning.design.record import DESIGN
from netavail.planning.design.request import Request
from netavail.planning.design.result import Standing
from netavail.runtime.runner import Runner, related_seed


def standing(
    scenario: Scenario, request: Request, runner: Runner, *, has_capacity: bool = True
) -> Standing:
    """Without capacity, only what does not depend on it."""
    target = request.target
    found = failures(scenario, kinds=target.kinds, depth=target.depth, scheduler=runner)
    if found.interrupted:
        raise KeyboardInterrupt
    if not has_capacity:
        return Standing(None, None, None, found.lost_traffic, None, found.late_demands)
    busiest = max(found.links, key=lambda link: link.worst_utilisation)
    worst = Standing(
        max_utilisation=found.max_utilisation,
        busiest=busiest.label,
        worst_failure=busiest.worst_failure,
        lost_traffic=found.lost_traffic,
        dropped_traffic=found.dropped_traffic,
        late_demands=found.late_demands,
    )
    if not request.is_by_sla:
        return worst
    try:
        checked = availability(scenario, scheduler=runner, **_sla_options(request, runner))
    except IntactError:
        return worst
    if checked.interrupted:
        raise KeyboardInterrupt
    return replace(
        worst,
        service_unavailability=checked.service_unavailability,
        demands_below_sla=checked.demands_below_sla,
    )


def checking_options(improved: Scenario, request: Request, runner: Runner) -> dict[str, Any]:
    """What the command that checks the plan needs besides the saved network."""
    options, target = remaining_options(improved, with_repair=True), request.target
    if request.is_by_sla:
        cuts = {"cut_rate": improved.cut_rate} if improved.cut_rate else {}
        return options | cuts | _sla_options(request, runner)
    options = {name: value for name, value in options.items() if name not in DESIGN.model}
    if target.kinds != ("link", "bundle", "node", "group"):
        options["kinds"] = ",".join(f"{kind}s" for kind in target.kinds)
    return options | ({} if target.depth == 1 else {"depth": target.depth})


def _sla_options(request: Request, runner: Runner) -> dict[str, Any]:
    """The seed is one that played no part in choosing."""
    options = {"method": "bounded", "seed": related_seed(runner.seed, 1)}
    return options | ({} if request.sla is None else {"sla": request.sla})
