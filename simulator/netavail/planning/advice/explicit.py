"""A scenario with its options written into its network, so that a change moves nothing else."""

import math
from dataclasses import fields, replace
from typing import Any

from netavail.model.components import option_name
from netavail.model.explicit import NetworkValues, write_in
from netavail.model.scenario import Scenario
from netavail.service.baseline import baseline_of, pinned

_Failures = dict[str, dict[int, float | None]]


def explicit(scenario: Scenario, *, with_traffic: bool, with_repair: bool) -> Scenario:
    """The same model, with each value on the link, node or group that it belongs to.

    Capacity and T_max are fixed as on the intact network. Left as options are only what a network's
    file cannot hold: T_max, routing, packet size, laws, and components that never fail.
    """
    # All three are named, so that the options of the model that is not in use go too.
    failures: _Failures = {"reliability": {}, "mttf": {}, "mttr": {}}
    failures |= _means(scenario) if with_repair else _reliabilities(scenario)
    perfect = _perfect_links(scenario) if with_repair else {}
    values = NetworkValues(failures=failures)
    if with_traffic:
        base, network = baseline_of(scenario), scenario.network
        traffic = scenario.demand.as_traffic(base.traffic_factor, unit=base.unit, name=network.name)
        values = replace(values, traffic=traffic, duplex=base.duplex)
        scenario = pinned(scenario)
    if isinstance(scenario.tunnels, tuple):
        network = replace(scenario.network, tunnels=scenario.tunnels)
        scenario = scenario.replace(network=network, tunnels=None)
    return write_in(scenario, values, mttf=perfect or None, capacity=None, largest_component=False)


def remaining_options(scenario: Scenario, *, with_repair: bool) -> dict[str, Any]:
    """The options that an explicit scenario's network needs, to give the same results."""
    given = {option: getattr(scenario, option.name) for option in fields(scenario)[1:]}
    # A file says whether it is duplex, but only the option can overrule the preset.
    held: tuple[str, ...] = (
        ("cut_rate",) if scenario.is_backbone and not scenario.duplex else ("cut_rate", "duplex")
    )
    held += ("matrix_order",)  # the saved traffic has labels
    options: dict[str, Any] = {
        option.name: "inf" if value == math.inf else value
        for option, value in given.items()
        if scenario.is_given(option.name) and isinstance(value, str | int | float | dict)
        if option.name not in held
    }
    components = scenario.components
    for component in scenario.failed_components:
        name = components.names[component]
        if with_repair:
            options.setdefault("fail", []).append(name)
        else:  # with no repair, to be down throughout is to fail at once
            option = option_name(components.kind(component), "reliability")
            options[option] = {**options.get(option, {}), name: 0}
    return options


def _reliabilities(scenario: Scenario) -> _Failures:
    links, chances = scenario.components.span["link"], scenario.chances.up.tolist()
    return {
        "reliability": {c: up if c in links or up < 1 else None for c, up in enumerate(chances)}
    }


def _means(scenario: Scenario) -> _Failures:
    repairs, links = scenario.repairs, scenario.components.span["link"]
    failing = repairs.failing.tolist()
    # A node or a group with no mttf never fails. A link needs an option to say so.
    mttf: dict[int, float | None] = dict.fromkeys(range(len(links), len(scenario.components)))
    return {
        "mttf": mttf | {component: float(repairs.mttf[component]) for component in failing},
        "mttr": {component: float(repairs.mttr[component]) for component in failing},
    }


def _perfect_links(scenario: Scenario) -> dict[str, str]:
    components, mttf = scenario.components, scenario.repairs.mttf
    # A member with no mttf leaves failing to its bundle, so it needs no option if that does fail.
    covered = {k for b, own in components.bundles.items() if math.isfinite(mttf[b]) for k in own}
    perfect = (k for k in components.span["link"] if math.isinf(mttf[k]) and k not in covered)
    return {components.names[link]: "inf" for link in perfect}
