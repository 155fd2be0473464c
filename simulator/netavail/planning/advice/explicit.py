"""A scenario with its options written into its network, so that a change moves nothing else."""

import math
from dataclasses import fields, replace
from typing import Any

from netavail.model.components import with_values
from netavail.model.scenario import Scenario
from netavail.model.traffic import Traffic
from netavail.service.baseline import baseline_of, pinned

_KINDS = ("", "node_", "group_")


def explicit(scenario: Scenario, *, with_traffic: bool, with_repair: bool) -> Scenario:
    """The same model, with each value on the link, node or group that it belongs to.

    Capacity and T_max are fixed as on the intact network. Left as options are only what a network's
    file cannot hold: T_max, routing, packet size, laws, and components that never fail.
    """
    options: dict[str, Any] = {
        f"{kind}{mean}": None for kind in _KINDS for mean in ("mttf", "mttr")
    }
    values: list[dict[str, Any]] = [{} for _ in scenario.components.records]
    if with_repair:
        options |= _write_repairs(scenario, values)
    else:
        for component, up in enumerate(scenario.chances.up.tolist()):
            is_link = component < len(scenario.network.links)
            values[component]["reliability"] = up if is_link or up < 1 else None
    options |= {f"{kind}reliability": None for kind in _KINDS} | {"reliability_powers": None}
    options |= {"capacity": None, "largest_component": False}
    network = scenario.network
    if with_traffic:
        base, fixed = baseline_of(scenario), pinned(scenario)
        traffic = Traffic(base.traffic, network.nodes, base.unit, name=network.name)
        network = replace(fixed.network, traffic=traffic, duplex=base.duplex)
        options |= {"traffic": None, "traffic_unit": None, "traffic_scale": 1.0, "mirror": False}
        scenario = fixed
    return scenario.replace(network=with_values(network, values), **options)


def remaining_options(scenario: Scenario) -> dict[str, Any]:
    """The options that an explicit scenario's network needs, to give the same results."""
    given = {option: getattr(scenario, option.name) for option in fields(scenario)[1:]}
    return {
        option.name: "inf" if value == math.inf else value
        for option, value in given.items()
        if value != option.default and isinstance(value, str | int | float | dict)
        if option.name not in ("duplex", "cut_rate")
    }


def _write_repairs(scenario: Scenario, values: list[dict[str, Any]]) -> dict[str, Any]:
    repairs, components = scenario.repairs, scenario.components
    perfect = {}
    for component, (mttf, mttr) in enumerate(zip(repairs.mttf, repairs.mttr, strict=True)):
        if math.isfinite(mttf):
            values[component] = {"mttf": float(mttf), "mttr": float(mttr)}
        elif components.kind(component) == "link":
            perfect[components.names[component]] = "inf"
        else:
            values[component] = {"mttf": None}
    return {"mttf": perfect or None}
