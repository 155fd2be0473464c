"""Moving values out of a scenario's options and into its network, where a file can hold them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Unpack

from netavail.model.arrays import Floats
from netavail.model.components import KINDS, option_name, with_values
from netavail.model.elements import directed_values
from netavail.model.scenario import Scenario, ScenarioChanges
from netavail.model.traffic import Traffic


@dataclass(frozen=True, kw_only=True, eq=False)
class NetworkValues:
    """What to write into a network. Whatever is left out stays as it is.

    `failures` maps "reliability", "mttf" or "mttr" to new values by component number. `capacity`
    is (links, 2), by direction, in `capacity_unit`; a link with NaN keeps what it has.
    """

    failures: Mapping[str, Mapping[int, float | None]] = field(default_factory=dict)
    capacity: Floats | None = None
    capacity_unit: str | None = None
    traffic: Traffic | None = None
    duplex: bool | None = None


def write_in(
    scenario: Scenario, values: NetworkValues, /, **changes: Unpack[ScenarioChanges]
) -> Scenario:
    """The scenario with `values` in its network, and without the options that would overrule them.

    `changes` are applied as well, as by `Scenario.replace`.
    """
    records: list[dict[str, Any]] = [{} for _ in scenario.components.records]
    whole: dict[str, Any] = {}
    options: dict[str, Any] = {}
    for name, by_component in values.failures.items():
        for component, value in by_component.items():
            records[component][name] = value
        options |= {option_name(kind, name): None for kind in KINDS}
    if "reliability" in values.failures:
        options["reliability_powers"] = None
    if values.capacity is not None:
        for link, (ahead, back) in enumerate(values.capacity.tolist()):
            if not math.isnan(ahead):
                records[link] |= directed_values("capacity", ahead, back)
        whole["capacity_unit"] = values.capacity_unit
        options |= {"capacity": None, "capacity_unit": None, "default_capacity": None}
    if values.traffic is not None:
        whole["traffic"] = values.traffic
        options |= {"traffic": None, "traffic_unit": None, "traffic_scale": 1.0, "mirror": False}
        options |= {"by_site": False, "classes": None}
    if values.duplex is not None:
        whole["duplex"] = values.duplex
    options["network"] = replace(with_values(scenario.network, records), **whole)
    options.update(changes)
    return scenario.replace(**options)
