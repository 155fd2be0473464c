"""The changes to choose among: the user's own, or every one of the kinds asked for."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from statistics import median_low
from typing import Any

import numpy as np

from netavail.model import units
from netavail.model.capacities import conversion
from netavail.model.components import Kind
from netavail.model.elements import (
    GROUP_ATTRIBUTES,
    LINK_ATTRIBUTES,
    LINK_VALUES,
    Link,
    by_direction,
    directed_values,
)
from netavail.model.errors import InputError, counted, listing, one_of
from netavail.model.notes import Notes, assume_default, warn
from netavail.model.repairs import mttf_of_length
from netavail.model.scenario import Scenario
from netavail.planning.advice.objective import Objective
from netavail.planning.advice.proposals import CHANGES, PERFECT, Proposal
from netavail.service.baseline import baseline_of
from netavail.service.verdict import is_full

UPGRADE_FACTOR = 2
HARDEN_FACTOR = 10
_MOST_RANKED_NODES = 3000  # ranking pairs inverts a matrix of this size
_VALUES = {"add": LINK_VALUES, "upgrade": ("capacity",), "harden": tuple(GROUP_ATTRIBUTES)}
_KEYS = ("change", "component", "source", "target", "cost", *_VALUES["add"])


class Proposer:
    """Makes proposals for an explicit scenario. `given` is that scenario as the user gave it."""

    def __init__(self, scenario: Scenario, objective: Objective, given: Scenario) -> None:
        self._scenario, self._objective = scenario, objective
        self._by_length = given.mttf is None and not any(
            given.components.records[hop].mttf for hop in _hops(given)
        )
        self._bare_unit = given.capacities.unit or ("bps" if given.packet_bits else None)
        self._idle: list[str] = []
        self._repairs = objective.is_repaired
        self._failing = objective.failing(scenario).tolist()
        self._typical = _typical_link(scenario, with_repair=self._repairs)

    def perfect(self) -> list[Proposal]:
        values = {"mttf": math.inf} if self._repairs else {"reliability": 1.0}
        names = self._scenario.components.names
        return [Proposal(PERFECT, names[c], values=values) for c in self._failing]

    def every(self, changes: Sequence[str], most_links: int) -> tuple[list[Proposal], Notes]:
        """All the changes of these kinds, with at most `most_links` new links."""
        found: list[Proposal] = []
        said = []
        network = self._scenario.network
        if "add" in changes:
            pairs, which = self._pairs(most_links)
            found += [self._add(network.nodes[u], network.nodes[v], 1.0, {}) for u, v in pairs]
            said.append(f"add a link like the median one between {which}")
        if "upgrade" in changes and self._objective.is_routed:
            found += [self._upgrade(hop, 1.0, {}) for hop in _hops(self._scenario)]
            what = "a link or a whole bundle" if network.bundle_members else "a link"
            more = "" if self._objective.works(self._scenario) else ", and again while it is full"
            said.append(f"upgrade {what} to {UPGRADE_FACTOR} × its capacity{more}")
        if "harden" in changes:
            found += [self._harden(component, 1.0, {}) for component in self._failing]
            said.append(f"harden a component to fail {HARDEN_FACTOR} times less often")
        return found, assume_default(candidates="; ".join([*said, "each costs 1"]))

    def given(self, rows: Iterable[Any]) -> tuple[list[Proposal], Notes]:
        """From (source, target) pairs to add, or mappings with the keys of a candidates table."""
        found = [self._read(row, f"candidate {n}") for n, row in enumerate(rows, start=1)]
        if not found:
            raise InputError("candidates is empty: it needs a row for each change to choose among.")
        used, unused = (
            ("mttf and mttr", "reliability") if self._repairs else ("reliability", "mttf and mttr")
        )
        idle = f"This measure reads {used}, so it ignores the {unused} of {listing(self._idle, 3)}."
        return found, warn(*[idle] * bool(self._idle)) | assume_default(
            candidates=f"{counted(len(found), 'candidate')} as given; unless one says, it costs "
            f"1, a new link is like the median one, an upgrade is to {UPGRADE_FACTOR} × and "
            f"hardening to {HARDEN_FACTOR} times fewer failures"
        )

    def _read(self, row: Any, place: str) -> Proposal:
        if isinstance(row, tuple | list) and len(row) == 2:
            row = {"source": row[0], "target": row[1]}
        if not isinstance(row, Mapping):
            raise InputError(f"{place} is {row!r}; it must be a pair of nodes or a mapping.")
        place = row.get("place", place)  # a row from a file knows its line
        given = {
            one_of(key, _KEYS, f"{place}: a key"): value
            for key, value in row.items()
            if key != "place" and value not in (None, "") and value == value
        }
        change = one_of(given.pop("change", "add"), CHANGES, f"{place}: change")
        cost = units.positive(given.pop("cost", 1), f"{place}: cost")
        ends = (given.pop("source", None), given.pop("target", None))
        name = given.pop("component", None)
        if None in ends and (change == "add" or name is None):
            or_else = "" if change == "add" else ", or a component"
            raise InputError(f"{place} needs a source and a target{or_else}.")
        for key in given:
            one_of(key, _VALUES[change], f"{place}: a value to {change}")
        if "capacity" in given:
            given["capacity"] = self._capacity(given["capacity"], f"{place}: capacity")
        values = {key: LINK_ATTRIBUTES[key].read(given[key], f"{place}: {key}") for key in given}
        timed = bool(values.keys() & {"mttf", "mttr"})
        if timed != ("reliability" in values) and timed != self._repairs:
            self._idle.append(place)
        network = self._scenario.network
        for group in values.get("groups", ()):
            self._scenario.components.find(group, place, "group")
        if change == "add":
            u, v = (network.nodes[network.find_node(end, f"{place}: an end")] for end in ends)
            if u == v:
                raise InputError(f"{place} joins {u} to itself.")
            if "bundle" in values:
                return self._add_member(u, v, cost, values, place)
            return self._add(u, v, cost, values)
        component = self._find(name, ends, "link" if change == "upgrade" else None, place)
        return (self._upgrade if change == "upgrade" else self._harden)(component, cost, values)

    def _find(self, name: Any, ends: tuple[Any, Any], kind: Kind | None, place: str) -> int:
        """A bundle counts as a link, and two ends mean the bundle that is between them."""
        components = self._scenario.components
        if name in self._scenario.network.bundle_members:
            return components.find(name, place, "bundle")
        if name is not None:
            return components.find(name, place, kind)
        link = components.find(ends, place, kind)
        return next((b for b, members in components.bundles.items() if link in members), link)

    def _capacity(self, value: Any, place: str) -> float:
        """In the explicit network's unit. A bare number is in that of the links as given."""
        scenario = self._scenario
        amount, unit = units.rate(value, place)
        unit = unit or self._bare_unit
        if unit and not scenario.network.capacity_unit:
            raise InputError(f"{place} is in {unit}, but the network's capacities have no unit.")
        return amount * conversion(unit, scenario.network.capacity_unit, scenario.packet_bits)

    def _add(self, source: str, target: str, cost: float, values: dict[str, Any]) -> Proposal:
        scenario = self._scenario
        own: dict[str, Any] = dict(self._typical)
        length = scenario.network.length_of(Link(source, target, length_km=values.get("length_km")))
        if not math.isnan(length):
            own["length_km"] = length
            own.pop("latency", None)  # its length says more than the other links' latencies do
        if self._repairs and self._by_length and "length_km" in own:
            own["mttf"] = mttf_of_length(own["length_km"], scenario.cut_rate)
        link = replace(Link(source, target, **own), **values)
        return Proposal("add", f"{source}-{target}", cost, link)

    def _add_member(
        self, source: str, target: str, cost: float, values: dict[str, Any], place: str
    ) -> Proposal:
        """One more member for a bundle, like its first but for `values`."""
        network, label = self._scenario.network, values["bundle"]
        fellows = [
            link
            for link in network.links
            if link.bundle == label and {link.source, link.target} == {source, target}
        ]
        if not fellows:
            return self._add(source, target, cost, values)
        if len(fellows) == 1:
            raise InputError(
                f"{place}: {label} between {source} and {target} is a single link, which advice "
                "cannot turn into a bundle. Make the change an upgrade, with the new capacity."
            )
        link = replace(replace(fellows[0], name=None), **values)
        return Proposal("add", "/".join([*sorted((source, target)), label]), cost, link)

    def _upgrade(self, component: int, cost: float, values: dict[str, Any]) -> Proposal:
        """A capacity that is given for a bundle is its total, which its members share as now."""
        scenario = self._scenario
        members = list(scenario.components.bundles.get(component, [component]))
        links = scenario.network.links
        old = np.array([by_direction(links[k], "capacity") for k in members], np.float64)
        if "capacity" in values:
            new = values["capacity"] * (old / old.sum(axis=0))
        else:
            new = old * self._upgrade_factor(members)
        return Proposal(
            "upgrade",
            scenario.components.names[component],
            cost,
            values=directed_values("capacity", *new.sum(axis=0).tolist()),
            capacities={k: (a, b) for k, (a, b) in zip(members, new.tolist(), strict=True)},
        )

    def _upgrade_factor(self, members: list[int]) -> float:
        """The usual one, as often as it takes for the intact load to fit."""
        factor = float(UPGRADE_FACTOR)
        if self._objective.is_routed:
            base = baseline_of(self._scenario)
            while is_full(base.utilisation(base.loads)[members] / factor).any():
                factor *= UPGRADE_FACTOR
        return factor

    def _harden(self, component: int, cost: float, values: dict[str, Any]) -> Proposal:
        scenario = self._scenario
        if self._repairs and not values.keys() & {"mttf", "mttr"}:
            values = {"mttf": HARDEN_FACTOR * float(scenario.repairs.mttf[component])}
        elif not self._repairs and "reliability" not in values:
            down = Decimal(repr(float(scenario.chances.down[component])))
            values = {"reliability": float(1 - down / HARDEN_FACTOR)}
        return Proposal("harden", scenario.components.names[component], cost, values=values)

    def _pairs(self, most: int) -> tuple[list[tuple[int, int]], str]:
        size = len(self._scenario.network.nodes)
        if size * (size - 1) // 2 <= most:
            return list(combinations(range(size), 2)), "any two nodes"
        pairs = self._least_joined(most)
        return pairs, f"the {len(pairs):,} pairs of nodes that are least well joined"

    def _least_joined(self, most: int) -> list[tuple[int, int]]:
        """By effective resistance: a link there multiplies the spanning trees most."""
        network = self._scenario.network
        size = len(network.nodes)
        if size > _MOST_RANKED_NODES:
            raise InputError(
                f"{network.name} has too many nodes ({size:,}) to rank every new link. "
                "List some with `candidates`, or use `change='upgrade,harden'`."
            )
        laplacian = np.zeros((size, size))
        np.add.at(laplacian, (network.ends.ravel(), network.ends[:, ::-1].ravel()), -1)
        inverse = np.linalg.inv(laplacian + np.diag(1e-6 - laplacian.sum(axis=1)) + 1 / size)
        first, second = np.triu_indices(size, 1)
        resistance = inverse[first, first] + inverse[second, second] - 2 * inverse[first, second]
        pairs: list[tuple[int, int]] = []
        uses: Counter[int] = Counter()
        each = 2 + 4 * most // size  # so that one remote node does not take every place
        for index in np.argsort(-resistance.astype(np.float32), kind="stable"):
            u, v = int(first[index]), int(second[index])
            if max(uses[u], uses[v]) < each:
                pairs.append((u, v))
                uses.update((u, v))
                if len(pairs) == most:
                    break
        return pairs


def _hops(scenario: Scenario) -> list[int]:
    """The components that are next hops: the bundles, and the links that are in none."""
    components = scenario.components
    bundled = {link for members in components.bundles.values() for link in members}
    return [*(k for k in components.span["link"] if k not in bundled), *components.bundles]


def _typical_link(scenario: Scenario, *, with_repair: bool) -> dict[str, float]:
    """The median of each value over the next hops. A bundle counts once, with all its capacity."""
    components, network = scenario.components, scenario.network
    found: dict[str, list[float]] = defaultdict(list)
    for hop in _hops(scenario):
        members = list(components.bundles.get(hop, [hop]))
        first, own = network.links[members[0]], components.records[hop]
        values = {
            "capacity": first.capacity and sum(network.links[k].capacity or 0 for k in members),
            "weight": first.weight,
            "length_km": float(network.lengths_km[members[0]]),
            "latency": first.latency,
        }
        for name in ("mttf", "mttr") if with_repair else ("reliability",):
            shared = getattr(own, name)
            values[name] = getattr(first, name) if shared is None else shared
        for name, value in values.items():
            if value is not None and not math.isnan(value):
                found[name].append(value)
    return {name: median_low(values) for name, values in found.items()}
