"""Changes that could be made to an explicit scenario, and how each is carried out."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from netavail.model.components import option_name
from netavail.model.elements import LINK_ATTRIBUTES, LINK_VALUES, Link, directed_values
from netavail.model.scenario import Scenario

CHANGES = ("add", "upgrade", "harden")
PERFECT = "perfect"  # not a change that can be bought: what `importance` measures


@dataclass(frozen=True)
class Proposal:
    """A `link` to add, or new `values` for the component with this name.

    An upgrade sets `capacities`, each way, by the link's position. Its `values` are their sum.
    """

    change: str
    component: str
    cost: float = 1.0
    link: Link | None = None
    values: Mapping[str, float | None] = field(default_factory=dict)
    capacities: Mapping[int, tuple[float, float]] = field(default_factory=dict)

    def is_like(self, other: "Proposal") -> bool:
        """Whether both are the same change to the same place, which a plan makes once."""
        return (self.change, self.component) == (other.change, other.component)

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
        if self.capacities:
            links = list(network.links)
            for position, both in self.capacities.items():
                capacity: dict[str, Any] = directed_values("capacity", *both)
                links[position] = replace(links[position], **capacity)
            return scenario.replace(network=replace(network, links=tuple(links)))
        component = components.find(self.component, "component")
        kind = components.kind(component)
        if self.values.get("mttf") == math.inf:  # only an option can say that
            option = option_name(kind, "mttf")
            perfect = {**(getattr(scenario, option) or {}), self.component: "inf"}
            changes: dict[str, Any] = {option: perfect}
            return scenario.replace(**changes)
        attribute = {"link": "links", "node": "node_data", "group": "groups", "bundle": "bundles"}
        records: list[Any] = [components.records[each] for each in components.span[kind]]
        position = component - components.span[kind].start
        records[position] = replace(records[position], **self.values)
        changed: dict[str, Any] = {attribute[kind]: tuple(records)}
        return scenario.replace(network=replace(network, **changed))

    @property
    def keeps_routes(self) -> bool:
        """Whether every state keeps its verdict, and only its chance changes."""
        return self.change in ("harden", PERFECT)


def circuit_id(scenario: Scenario, component: int) -> str | None:
    """A link's own name, if it has one that can be used."""
    components = scenario.components
    label = components.labels[component]
    is_own = components.kind(component) == "link" and label != components.names[component]
    return label if is_own else None
