"""The changes to choose among: the user's own, or every one of the kinds asked for."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import combinations
from statistics import median_low
from typing import Any

import numpy as np

from netavail.model import units
from netavail.model.capacities import conversion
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

UPGRADE_FACTOR = 2
HARDEN_FACTOR = 10
_MOST_RANKED_NODES = 3000  # ranking pairs inverts a matrix of this size
_VALUES = {"add": LINK_VALUES, "upgrade": ("capacity",), "harden": tuple(GROUP_ATTRIBUTES)}
_KEYS = ("change", "component", "source", "target", "cost", *_VALUES["add"])


class Proposer:
    """Makes proposals for an explicit scenario. `given` is that scenario as the user gave it."""

    def __init__(self, scenario: Scenario, objective: Objective, given: Scenario) -> None:
        self._scenario, self._objective = scenario, objective
        self._by_length = given.mttf is None and not any(k.mttf for k in given.network.links)
        self._bare_unit = given.capacities.unit or ("bps" if given.packet_bits else None)
        self._idle: list[str] = []
        self._repairs = objective.is_repaired
        self._failing = np.flatnonzero(objective.chances(scenario)[1]).tolist()
        network = scenario.network
        wanted = ["capacity", "weight", *(("mttf", "mttr") if self._repairs else ("reliability",))]
        found = {name: [getattr(link, name) for link in network.links] for name in wanted}
        found["length_km"] = [km for km in network.lengths_km.tolist() if not math.isnan(km)]
        self._typical = {
            name: median_low(known)
            for name, values in found.items()
            if (known := [value for value in values if value is not None])
        }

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
            found += [self._upgrade(link, 1.0, {}) for link in range(len(network.links))]
            said.append(f"upgrade a link to {UPGRADE_FACTOR} × its capacity")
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
            return self._add(u, v, cost, values)
        kind: Any = "link" if change == "upgrade" else None
        component = self._scenario.components.find(ends if name is None else name, place, kind)
        return (self._upgrade if change == "upgrade" else self._harden)(component, cost, values)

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
        if self._repairs and self._by_length and "length_km" in own:
            own["mttf"] = mttf_of_length(own["length_km"], scenario.cut_rate)
        link = replace(Link(source, target, **own), **values)
        return Proposal("add", f"{source}-{target}", cost, link)

    def _upgrade(self, position: int, cost: float, values: dict[str, Any]) -> Proposal:
        link = self._scenario.network.links[position]
        ahead = back = values.get("capacity")
        if ahead is None:
            ahead, back = (old and UPGRADE_FACTOR * old for old in by_direction(link, "capacity"))
        values = directed_values("capacity", ahead, back)
        return Proposal("upgrade", self._scenario.components.names[position], cost, values=values)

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
