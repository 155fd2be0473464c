"""Changes that could be made to an explicit scenario, and how each is carried out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from netavail.model.components import option_name
from netavail.model.elements import LINK_ATTRIBUTES, LINK_VALUES, Link
from netavail.model.scenario import Scenario

CHANGES = ("add", "upgrade", "harden")
PERFECT = "perfect"  # not a change that can be bought: what `importance` measures


@dataclass(frozen=True)
class Proposal:
    """A `link` to add, or new `values` for the component with this name."""

    change: str
    component: str
    cost: float = 1.0
    link: Link | None = None
    values: Mapping[str, float | None] = field(default_factory=dict)

    def detail(self, capacity_unit: str | None) -> str:
        values = self.values or vars(self.link or Link("", ""))
        shown = [name for name in LINK_VALUES if not LINK_ATTRIBUTES[name].is_text]
        return ", ".join(
            f"{name} {values[name]:.{10 if name == 'reliability' else 6}g}"
            + (capacity_unit or "") * (LINK_ATTRIBUTES[name].form == "rate")
            for name in shown
            if values.get(name) is not None
        )

    def apply(self, scenario: Scenario) -> Scenario:
        """A new link comes last among the links; nothing else changes its place."""
        network, components = scenario.network, scenario.components
        if self.link:
            return scenario.replace(network=replace(network, links=(*network.links, self.link)))
        component = components.find(self.component, "component")
        kind = components.kind(component)
        if self.values.get("mttf") == math.inf:  # only an option can say that
            option = option_name(kind, "mttf")
            perfect = {**(getattr(scenario, option) or {}), self.component: "inf"}
            changes: dict[str, Any] = {option: perfect}
            return scenario.replace(**changes)
        attribute = {"link": "links", "node": "node_data", "group": "groups"}[kind]
        records: list[Any] = list(getattr(network, attribute))
        position = component - components.span[kind].start
        records[position] = replace(records[position], **self.values)
        changed: dict[str, Any] = {attribute: tuple(records)}
        return scenario.replace(network=replace(network, **changed))

    @property
    def keeps_routes(self) -> bool:
        """Whether every state keeps its verdict, and only its chance changes."""
        return self.change in ("harden", PERFECT)
