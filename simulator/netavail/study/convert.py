"""Writing a network, with what the options add to it."""

import math
from dataclasses import replace
from typing import Any

from netavail.formats.write import network_files
from netavail.model import units
from netavail.model.components import KINDS, option_name, with_values
from netavail.model.network import Network
from netavail.model.scenario import Scenario
from netavail.model.traffic import Traffic
from netavail.runtime.files import AnyPath, check_writable, write_whole


def write_network(network: Network, path: AnyPath, *, format: str | None = None) -> None:
    """Write a network and its traffic as the native table, GraphML or JSON, by the extension.

    Reading the file back gives the same results. It never replaces a file that was read.
    """
    files = network_files(network, path, format)
    read = [*network.inputs, *(network.traffic.inputs if network.traffic else ())]
    for target in files:
        check_writable(target, read)
    for target, content in files.items():
        write_whole(target, content)


def as_network(scenario: Scenario) -> Network:
    """The network with the scenario's options written in. No default is."""
    network, components = scenario.network, scenario.components
    values: list[dict[str, Any]] = [{} for _ in components.records]
    for kind in KINDS:
        for name, read in (
            ("reliability", units.probability),
            ("mttf", units.hours),
            ("mttr", units.hours),
        ):
            setting = getattr(scenario, option_name(kind, name))
            found = components.values(name, kind, setting, read)
            for component, value in zip(components.span[kind], found, strict=True):
                values[component][name] = value
    for link, (ahead, back) in enumerate(scenario.capacities.values.tolist()):
        if scenario.reliability_powers is not None:
            values[link]["reliability"] = float(scenario.chances.up[link])
        if not math.isnan(ahead):
            values[link] |= {"capacity": ahead, "reverse_capacity": None if back == ahead else back}
    traffic = network.traffic
    is_changed = scenario.mirror or scenario.traffic_unit or scenario.traffic_scale != 1
    if scenario.traffic is not None or is_changed:
        demand = scenario.demand
        traffic = Traffic(
            demand.matrix, network.nodes, demand.unit, notes=demand.notes, inputs=demand.inputs
        )
    return replace(
        with_values(network, values),
        traffic=traffic,
        capacity_unit=scenario.capacities.unit,
        duplex=network.duplex if scenario.duplex is None else scenario.duplex,
    )
