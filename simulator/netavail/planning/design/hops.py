"""A network as next hops, each of which can gain members and still fail as it did.

A link that gains a member becomes a bundle. What was given for all links then fails the bundle, as
a default does, and a value of the link's own fails each member alone. A hop keeps the two apart, so
that it can be built with any number of members.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats
from netavail.model.components import KINDS, OTHERS, named_entries
from netavail.model.elements import Link, by_direction, directed_values
from netavail.model.explicit import NetworkValues, write_in
from netavail.model.scenario import Scenario
from netavail.service.baseline import baseline_of, pinned

SHARED = ("reliability", "mttf", "mttr")  # what a bundle can have as a whole
_READERS = dict(zip(SHARED, (units.probability, units.time_up, units.hours), strict=True))


class Member(NamedTuple):
    link: Link
    never_fails: bool = False  # its own mttf is infinite, which a Link cannot hold


@dataclass(frozen=True, eq=False)
class Hop:
    """A link or a bundle. Pairs of values run from `source` to `target`, and then back."""

    source: str
    target: str
    name: str  # as `failures` prints it
    label: str  # its members' `bundle`, once it has two
    weights: tuple[float, float]
    min_links: int
    members: tuple[Member, ...]  # those that it has before anything is bought
    capacity: Floats  # (members, 2); 0 where that has yet to be bought
    places: tuple[int, ...]  # where its links stood in the network; none for a new link
    shared: Mapping[str, float] = field(default_factory=dict)  # how it fails as a whole

    @property
    def is_new(self) -> bool:
        return not self.places

    def facing(self, link: Link) -> Link:
        """The same link, listed from this hop's source."""
        if link.source == self.source:
            return link
        values: dict[str, Any] = {"source": self.source, "target": self.target}
        for name in ("capacity", "weight"):
            values |= directed_values(name, *by_direction(link, name)[::-1])
        return replace(link, **values)


def fixed_scenario(given: Scenario) -> Scenario:
    """The same model, with its scaled traffic, capacities and failure values in its network."""
    base, scenario = baseline_of(given), pinned(given)
    failures = {
        name: {c: None if value == math.inf else value for c, value in _given(given, name).items()}
        for name in SHARED
    }
    traffic = given.demand.as_traffic(base.traffic_factor, unit=base.unit, name=given.network.name)
    return write_in(
        scenario,
        NetworkValues(failures=failures, traffic=traffic, duplex=base.duplex),
        t_max=given.t_max,
        largest_component=False,
        traffic_series=(),
        traffic_interval=None,
    )


def hops_of(given: Scenario, fixed: Scenario) -> list[Hop]:
    """The next hops of `fixed`, which is `fixed_scenario(given)`."""
    network, components = fixed.network, fixed.components
    values = {name: _given(given, name) for name in SHARED}
    for_all = {name: _set_for_all(given, name) for name in SHARED}
    bundle_of = {members[0]: bundle for bundle, members in components.bundles.items()}
    taken = {(frozenset((k.source, k.target)), k.bundle) for k in network.links}
    hops = []
    for leader in np.unique(network.next_hops, return_index=True)[1].tolist():
        whole, first = bundle_of.get(leader, leader), network.links[leader]
        places = components.bundles.get(whole, (leader,))
        shared = {
            name: value
            for name in SHARED
            if (value := values[name][whole]) is not None
            if whole != leader or leader in for_all[name]
        }
        moved: dict[str, Any] = dict.fromkeys(shared if whole == leader else ())
        members = tuple(
            Member(
                replace(network.links[k], **moved),
                values["mttf"][k] == math.inf and "mttf" not in moved,
            )
            for k in places
        )
        ahead, back = by_direction(first, "weight")
        hop = Hop(
            source=first.source,
            target=first.target,
            name=components.labels[whole],
            label=first.bundle or free_label(first, taken),
            weights=(ahead or 1.0, back or 1.0),
            min_links=components.quorums.get(whole, 1),
            members=members,
            capacity=np.empty((0, 2)),
            places=places,
            shared=shared,
        )
        capacity = [by_direction(hop.facing(member.link), "capacity") for member in members]
        hops.append(replace(hop, capacity=np.array(capacity, np.float64)))
    return hops


def free_label(link: Link, taken: set[tuple[frozenset[str], str | None]]) -> str:
    """A bundle's label that nothing else between the link's ends has. It is added to `taken`."""
    ends, label, number = frozenset((link.source, link.target)), link.bundle or "lag", 1
    while (ends, label) in taken:
        number += 1
        label = f"{link.bundle or 'lag'}{number}"
    taken.add((ends, label))
    return label


def _given(scenario: Scenario, name: str) -> dict[int, float | None]:
    """An attribute of every component: the option's value, or else the file's."""
    components, settings = scenario.components, scenario.by_kind(name)
    found: dict[int, float | None] = dict.fromkeys(range(len(components)))
    for kind in KINDS:
        found |= components.values(name, kind, settings[kind], _READERS[name])
    if name == "reliability" and scenario.reliability_powers is not None:
        raised = (*components.span["link"], *components.bundles)
        found |= {c: float(scenario.chances.up[c]) for c in raised}
    return found


def _set_for_all(scenario: Scenario, name: str) -> set[int]:
    """The links that take an attribute from an option for all links."""
    components, setting = scenario.components, scenario.by_kind(name)["link"]
    links = set(components.span["link"])
    if isinstance(setting, Mapping):
        named = {components.find(each, name) for each, _ in named_entries(setting)}
        return links - named if OTHERS in setting else set()
    is_one = isinstance(setting, str) or not isinstance(setting, Iterable | None)
    return links if is_one else set()
