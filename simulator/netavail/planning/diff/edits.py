"""What differs in the two descriptions: nodes, links, capacities, weights, traffic and the rest."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from typing import TypedDict

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.elements import Group, Link, Node, by_direction, given_attributes
from netavail.model.scenario import Scenario
from netavail.model.tolerance import TOLERANCE
from netavail.planning.diff.result import Edit, TrafficEdit
from netavail.routing.choice import routing_of
from netavail.service.baseline import baseline_of

_Value = float | str | None
_Values = Mapping[str, _Value]
_DemandKey = tuple[str, str, str | None]

_DIRECTED = ("capacity", "reverse_capacity", "weight", "reverse_weight")
# What these options do shows in the capacities and the traffic.
_SHOWN_ELSEWHERE = ("network", "capacity", "default_capacity", "traffic", "traffic_scale")


class Edits(TypedDict):
    """The fields of `Diff` that list what differs."""

    nodes: tuple[Edit, ...]
    links: tuple[Edit, ...]
    capacities: tuple[Edit, ...]
    weights: tuple[Edit, ...]
    others: tuple[Edit, ...]
    traffic: tuple[TrafficEdit, ...]
    old_traffic: float
    new_traffic: float


def edits(old: Scenario, new: Scenario, matched: Mapping[int, int], factor: float) -> Edits:
    """`matched` is what `match_links` gives. `factor` takes the old unit of traffic to the new."""
    old_labels, labels = old.components.labels, new.components.labels
    old_capacity, capacity = factor * given_capacities(old), given_capacities(new)
    gone = sorted(set(old.components.span["link"]) - set(matched.values()))
    links = [Edit(old_labels[k], "removed", "ends", _ends(old.network.links[k])) for k in gone]
    capacities: list[Edit] = []
    weights: list[Edit] = []
    for position, link in enumerate(new.network.links):
        name = labels[position]
        if position not in matched:
            links.append(Edit(name, "added", "ends", None, _ends(link)))
            continue
        was = old.network.links[matched[position]]
        way = -1 if was.source == link.target or was.target == link.source else 1
        if {was.source, was.target} != {link.source, link.target}:
            links.append(Edit(name, "changed", "ends", _ends(was), _ends(link)))
        links += _changed(name, _values(was), _values(link))
        then = old_capacity[matched[position], ::way]
        capacities += _directed(name, link, "capacity", then.tolist(), capacity[position].tolist())
        weights += _directed(name, link, "weight", _weights(was)[::way], _weights(link))
    old_amounts, amounts = _amounts(old, factor), _amounts(new, 1.0)
    traffic = [
        TrafficEdit(*key, old_amounts.get(key, 0.0), amounts.get(key, 0.0))
        for key in old_amounts | amounts
        if not is_same(old_amounts.get(key), amounts.get(key))
    ]
    old_promises, promises = _promises(old), _promises(new)
    others = _between(_shared_risks(old), _shared_risks(new))
    others += _between(_tunnels(old), _tunnels(new))
    for name in promises.keys() & old_promises.keys():
        others += _changed(name, old_promises[name], promises[name])
    others.sort(key=lambda edit: edit.name)
    return {
        "nodes": tuple(
            _between(*({n.name: _values(n) for n in s.network.node_data} for s in (old, new)))
        ),
        "links": tuple(links),
        "capacities": tuple(capacities),
        "weights": tuple(weights),
        "others": (*_changed("option", _options(old), _options(new)), *others),
        "traffic": tuple(sorted(traffic, key=lambda edit: -abs(edit.new - edit.old))),
        "old_traffic": math.fsum(old_amounts.values()),
        "new_traffic": math.fsum(amounts.values()),
    }


def given_capacities(scenario: Scenario) -> Floats:
    """(links, 2), in the unit of the traffic; NaN where the capacity is left to the default."""
    return np.where(np.isnan(scenario.capacities.values), np.nan, baseline_of(scenario).capacity)


def is_same(old: _Value, new: _Value) -> bool:
    """Whether two values differ by rounding at most."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=TOLERANCE)
    return old == new


def _between(old: Mapping[str, _Values], new: Mapping[str, _Values]) -> list[Edit]:
    found = [Edit(name, "removed") for name in old if name not in new]
    for name, values in new.items():
        found += _changed(name, old[name], values) if name in old else [Edit(name, "added")]
    return found


def _changed(name: str, old: _Values, new: _Values) -> Iterator[Edit]:
    for attribute in {**old, **new}:
        if not is_same(old.get(attribute), new.get(attribute)):
            yield Edit(name, "changed", attribute, old.get(attribute), new.get(attribute))


def _directed(
    name: str, link: Link, attribute: str, old: list[float], new: list[float]
) -> Iterator[Edit]:
    """One edit if both directions are alike, and else one for each that changed."""
    ways = [f"{attribute} to {end}" for end in (link.target, link.source)]
    if is_same(_plain(old[0]), _plain(old[1])) and is_same(_plain(new[0]), _plain(new[1])):
        ways = [attribute]
    before, after = (dict(zip(ways, map(_plain, both), strict=False)) for both in (old, new))
    return _changed(name, before, after)


def _plain(value: object) -> _Value:
    if isinstance(value, tuple):
        return ", ".join(sorted(map(str, value))) or None
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else None
    return None if value is None else str(value)


def _values(record: Link | Node | Group) -> _Values:
    given = given_attributes(record)
    return {name: _plain(value) for name, value in given.items() if name not in _DIRECTED}


def _ends(link: Link) -> str:
    return f"{link.source}-{link.target}"


def _weights(link: Link) -> list[float]:
    return [weight or 1.0 for weight in by_direction(link, "weight")]


def _shared_risks(scenario: Scenario) -> dict[str, _Values]:
    components = scenario.components
    return {components.names[c]: _values(components.records[c]) for c in components.shared_risks}


def _options(scenario: Scenario) -> _Values:
    names = (part.name for part in fields(scenario) if part.name not in _SHOWN_ELSEWHERE)
    found = {name: _plain(getattr(scenario, name)) for name in names if name != "traffic_series"}
    return found | {
        "duplex": _plain(baseline_of(scenario).duplex),
        "routing": routing_of(scenario)[0],
        "tunnels": scenario.tunnels if isinstance(scenario.tunnels, str) else None,
    }


def _tunnels(scenario: Scenario) -> dict[str, _Values]:
    given = scenario.network.tunnels if scenario.tunnels is None else scenario.tunnels
    found: dict[str, _Values] = {}
    seen: Counter[str] = Counter()
    for tunnel in () if isinstance(given, str) else given:
        name = f"tunnel {tunnel.name or f'from {tunnel.source} to {tunnel.target}'}"
        seen[name] += 1
        found[f"{name} ({seen[name]})" if seen[name] > 1 else name] = {
            key: " > ".join(value) or None if isinstance(value, tuple) else _plain(value)
            for key, value in vars(tunnel).items()
        }
    return found


def _demand_keys(scenario: Scenario) -> Iterable[_DemandKey]:
    table, ends = baseline_of(scenario).judge.demands, scenario.demand.ends
    pairs = zip(table.source.tolist(), table.target.tolist(), strict=True)
    return ((ends[s], ends[t], table.class_of(row)) for row, (s, t) in enumerate(pairs))


def _amounts(scenario: Scenario, factor: float) -> dict[_DemandKey, float]:
    found: dict[_DemandKey, float] = defaultdict(float)
    amounts = baseline_of(scenario).judge.demands.traffic * factor
    for key, amount in zip(_demand_keys(scenario), amounts.tolist(), strict=True):
        found[key] += amount
    return dict(found)


def _promises(scenario: Scenario) -> dict[str, _Values]:
    """Each class's priority, and each demand's SLA and limit on latency."""
    table = baseline_of(scenario).judge.demands
    found: dict[str, _Values] = {
        f"class {each.name}": {"priority": _plain(each.priority)} for each in table.classes
    }
    rows = zip(_demand_keys(scenario), table.sla.tolist(), table.max_latency.tolist(), strict=True)
    for (source, target, class_), sla, limit in rows:
        name = f"{class_ or 'traffic'} from {source} to {target}"
        found[name] = {"sla": _plain(sla), "max_latency": _plain(limit)}
    return found
