"""A scenario made ready to judge: capacity and T_max are fixed here, on the intact network."""

import math
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.capacities import in_traffic_unit
from netavail.model.errors import InputError, IntactError, listing
from netavail.model.explicit import NetworkValues, write_in
from netavail.model.network import SECONDS_A_KM
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario, check_scenario
from netavail.model.tolerance import TOLERANCE
from netavail.routing.bundles import Bundled
from netavail.routing.choice import ROUTINGS, router_of, routing_of, weight_notes
from netavail.routing.router import Router
from netavail.routing.shortest_paths.router import ShortestPaths
from netavail.service import defaults
from netavail.service.fused import new_judge
from netavail.service.judge import Judge
from netavail.service.outcome import DISCONNECTED, OK, OVERLOADED, Outcome
from netavail.service.verdict import Rules, is_full
from netavail.states.casualties import casualties_of

_TIE_NANOSECONDS = 10**7

_known: WeakKeyDictionary[Scenario, "Baseline"] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Baseline:
    """A scenario's judge, and what was fixed to make it. Loads and capacities are in `unit`."""

    judge: Judge
    intact: Outcome
    loads: Floats  # (links, 2), with everything up but the scenario's `failed`
    capacity: Floats  # (links, 2)
    t_max: float
    duplex: bool
    unit: str | None
    delay_is_seconds: bool
    traffic: Floats  # (ends, ends), as routed
    traffic_factor: float  # what `utilisation` multiplied the scenario's traffic by
    has_ties: bool  # single-path routing has to choose between equal paths
    notes: Notes

    def utilisation(self, loads: Floats) -> Floats:
        """For loads of (..., links, 2), that of each link's fuller channel."""
        channels = self.judge.rules.utilisation(loads)
        return np.maximum(channels[..., 0], channels[..., 1])


def baseline_of(scenario: Scenario) -> Baseline:
    """Route the intact network and fix the defaults. It need not be in service."""
    check_scenario(scenario)
    if scenario not in _known:
        _known[scenario] = _build(scenario)
    return _known[scenario]


def working_baseline(scenario: Scenario) -> Baseline:
    """As `baseline_of`, but an intact network that is out of service raises `IntactError`."""
    if fault := intact_fault(scenario):
        raise IntactError(fault)
    return baseline_of(scenario)


def pinned(scenario: Scenario) -> Scenario:
    """The same scenario with capacity and T_max spelt out, so that changes no longer move them."""
    base = baseline_of(scenario)
    return write_in(
        scenario,
        NetworkValues(capacity=base.capacity, capacity_unit=base.unit),
        traffic_scale=float(scenario.traffic_scale) * base.traffic_factor,
        traffic_unit=scenario.traffic_unit or (None if scenario.demand.unit else base.unit),
        utilisation=None,
        t_max=base.t_max,
        duplex=base.duplex,
    )


def intact_fault(scenario: Scenario) -> str | None:
    """Why the network is out of service with everything up, and the way out; or None."""
    base = baseline_of(scenario)
    network = scenario.network
    if base.intact.verdict == OK:
        return None
    start = f"{network.name} is out of service before anything fails:"
    if scenario.failed:
        start = f"{network.name} is out of service with {listing(scenario.failed)} down:"
        if base.intact.verdict == DISCONNECTED:
            return f"{start} it is disconnected."
    if base.intact.verdict == DISCONNECTED:
        parts = network.parts()
        apart = listing(network.nodes[node] for part in parts[1:] for node in part)
        or_else = ", or `connect='demands'`" if not base.intact.lost else ""
        return (
            f"{start} it is split into {len(parts)} parts, with {apart} outside the largest. "
            f"Add links, or use `largest_component=True`{or_else}."
        )
    if base.intact.verdict == OVERLOADED:
        loads = base.judge.rules.channel_loads(base.loads)
        utilisation = loads / base.capacity
        full = [
            f"{scenario.components.names[link]} ({loads[link, way]:g} of "
            f"{base.capacity[link, way]:g})"
            for link in np.argsort(-utilisation.max(axis=1), kind="stable")
            if is_full(utilisation[link])[way := utilisation[link].argmax()]
        ]
        return (
            f"{start} it is overloaded on {listing(full, 5)}. Raise `capacity`, or scale the "
            "traffic down with `utilisation='50%'` or `traffic_scale`."
        )
    return (
        f"{start} its mean delay, {base.intact.delay:g}, is over T_max, {base.t_max:g}; the "
        f"busiest link is {scenario.components.names[base.intact.busiest]}. Raise `t_max` or "
        "`capacity`, or leave T_max to its default."
    )


def _build(scenario: Scenario) -> Baseline:
    demand, matrix = scenario.demand, scenario.demand.matrix
    if not matrix.any():
        raise InputError(
            f"There is no traffic between different nodes of {scenario.network.name}. "
            "Give some with `traffic`, or leave it out to send 1 between every pair."
        )
    given = in_traffic_unit(
        scenario.capacities,
        demand,
        scenario.packet_bits,
        is_scaled=scenario.utilisation is not None,
    )
    duplex, notes = defaults.choose_duplex(scenario, given.values)
    casualties, (_, routing) = casualties_of(scenario.components), routing_of(scenario)
    # Capacity is fixed first, so a router that needs it cannot be the one to fix it by.
    reference = ROUTINGS["ecmp"] if routing.needs_capacity else routing
    router, _ = router_of(scenario, reference, matrix, given.values, duplex=duplex)
    links = len(scenario.network.links)
    # Only for the loads, which depend on capacity by how a bundle's members share them.
    provisional = Rules(
        np.nan_to_num(given.values, nan=1.0), np.zeros(links), duplex, False, 0.0, math.inf
    )
    loads = _loads(new_judge(casualties, router, provisional), [()])[0]
    factor = defaults.utilisation_factor(scenario, provisional.channel_loads(loads), given.values)
    if scenario.utilisation is not None:
        matrix, loads = matrix * factor, loads * factor
        router = router.with_(traffic=matrix)
        notes |= assume(
            utilisation=f"traffic times {factor:.6g}, which fills the busiest channel to "
            f"{100 * float(scenario.utilisation) * float(scenario.traffic_scale):g}%"
        )
    busiest = float(provisional.channel_loads(loads).max(initial=0)) or float(matrix.sum())
    capacity = np.nan_to_num(given.values, nan=defaults.CAPACITY_FACTOR * busiest)
    per_unit = defaults.packets_a_unit(scenario, given.unit)
    total = float(matrix.sum())
    if not math.isfinite(defaults.CAPACITY_FACTOR * total) or not math.isfinite(1 / total):
        raise InputError(f"The traffic adds up to {total:g}; rescale it to an ordinary range.")
    if routing.needs_capacity:
        router, said = router_of(scenario, routing, matrix, capacity, duplex=duplex)
        notes |= said
    rules = Rules(
        capacity=capacity,
        transit=defaults.transit_lengths(scenario) * SECONDS_A_KM / total,
        duplex=duplex,
        needs_all=scenario.connect == "all",
        per_packet=1 / (total * (per_unit or 1.0)) if router.has_paths else math.nan,
        t_max=math.inf,
    )
    t_max, t_max_notes = defaults.choose_t_max(
        scenario, _intact(new_judge(casualties, router, rules)).delay
    )
    if not router.has_paths:
        t_max, t_max_notes = math.inf, defaults.no_delay_notes(scenario)
    table = None if demand.table is None else demand.table.scaled_to(matrix)
    latencies = defaults.link_latencies(scenario)
    judge = new_judge(casualties, router, rules._replace(t_max=t_max), table, latencies)
    has_ties = _has_ties(judge)
    if scenario.failed or routing.needs_capacity:
        judge = judge.with_(failed=scenario.failed_components)
        loads = _loads(judge, [()])[0]
    notes = (
        demand.notes
        | defaults.routing_notes(scenario, has_ties)
        | weight_notes(scenario)
        | notes
        | given.notes
        | defaults.capacity_notes(
            scenario, given.values, defaults.CAPACITY_FACTOR * busiest, given.unit
        )
        | t_max_notes
        | defaults.backbone_notes(scenario)
        | defaults.tunnel_hint(scenario)
    )
    if per_unit is None:
        notes |= assume(packet_size=f"none, so delay is in units of 1 / {given.unit}, not seconds")
    return Baseline(
        judge=judge,
        intact=_intact(judge),
        loads=loads,
        capacity=capacity,
        t_max=t_max,
        duplex=duplex,
        unit=given.unit,
        delay_is_seconds=per_unit is not None,
        traffic=matrix,
        traffic_factor=factor,
        has_ties=has_ties,
        notes=notes,
    )


def _intact(judge: Judge) -> Outcome:
    return judge.many(judge.state()[None]).row(0)


def _loads(judge: Judge, failures: list[tuple[int, ...]]) -> Floats:
    return judge.many(np.array(list(map(judge.state, failures))), with_loads=True).loads


def _splitting(router: Router) -> Router | None:
    """ECMP in place of single-path routing; None for any other."""
    if isinstance(router, Bundled):
        inner = _splitting(router.inner)
        return inner and replace(router, inner=inner)
    if isinstance(router, ShortestPaths) and not router.graph.splits:
        return replace(router, graph=router.graph._replace(splits=True))
    return None


def _has_ties(judge: Judge) -> bool:
    """Whether splitting would change the loads, with all up or after one of some link failures."""
    if (ecmp := _splitting(judge.router)) is None:
        return False
    splitting = new_judge(judge.casualties, ecmp, judge.rules)
    some = range(0, judge.links, 1 + judge.links * judge.effort // _TIE_NANOSECONDS)
    rounds: list[list[tuple[int, ...]]] = [[()], [(link,) for link in some] or [()]]
    return not all(
        np.allclose(_loads(judge, failures), _loads(splitting, failures), rtol=TOLERANCE, atol=0)
        for failures in rounds
    )
