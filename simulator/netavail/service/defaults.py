"""What a scenario's options mean for its judge, with the defaults and how they are worded."""

import math
from dataclasses import replace

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats
from netavail.model.capacities import conversion
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario
from netavail.routing.choice import routing_of

CAPACITY_FACTOR = 3
T_MAX_FACTOR = 2

_CONNECT = {
    "all": "every node must be up and joined",
    "demands": "only the pairs that have a demand must be joined",
}


def choose_duplex(scenario: Scenario, capacity: Floats) -> tuple[bool, Notes]:
    uneven = np.flatnonzero(np.nan_to_num(capacity[:, 0] - capacity[:, 1]))
    duplex = scenario.duplex
    if duplex is None:
        duplex = scenario.is_backbone or scenario.network.duplex or bool(len(uneven))
    elif not duplex and len(uneven):
        raise InputError(
            f"Capacity differs by direction on "
            f"{listing(scenario.components.names[link] for link in uneven)}, so the directions "
            "cannot share a channel. Use `duplex=True`, or one `capacity`."
        )
    text = "each direction is a channel" if duplex else "both directions share a link's capacity"
    if scenario.duplex is not None:
        return bool(duplex), assume(duplex=text)
    if duplex and not scenario.is_backbone:
        return True, assume(duplex=f"{text} (as the file lists them)")
    return bool(duplex), assume_default(duplex=text)


def utilisation_factor(scenario: Scenario, loads: Floats, capacity: Floats) -> float:
    if scenario.utilisation is None:
        return 1.0
    highest = float(np.nan_to_num(loads / capacity).max(initial=0))
    if not highest:
        raise InputError(
            "utilisation needs capacities, and no link that carries traffic has one. "
            "Give `capacity`, or `default_capacity`."
        )
    return float(scenario.utilisation) * float(scenario.traffic_scale) / highest


def packets_a_unit(scenario: Scenario, unit: str | None) -> float | None:
    """Packets a second in one unit of load; None for bit rates with no packet size."""
    if unit and units.is_bit_rate(unit) and scenario.packet_bits is None:
        if scenario.propagation or units.has_unit(scenario.t_max):
            wish = "propagation" if scenario.propagation else f"t_max {scenario.t_max}"
            raise InputError(
                f"{wish} needs delay in seconds, but traffic is in {unit} with no packet size. "
                "Give `packet_size`, such as 1500B."
            )
        return None
    return conversion(unit, "pps", scenario.packet_bits)


def transit_lengths(scenario: Scenario) -> Floats:
    lengths = scenario.network.lengths_km
    if not scenario.propagation:
        return np.zeros(len(lengths))
    if lacking := [scenario.components.names[i] for i in np.flatnonzero(np.isnan(lengths))]:
        raise InputError(
            f"propagation needs each link's length, and there is none for {listing(lacking)}. "
            "Give a length_km column, or geographic coordinates."
        )
    return lengths


def choose_t_max(scenario: Scenario, intact_delay: float) -> tuple[float, Notes]:
    if scenario.t_max is not None:
        t_max = units.delay(scenario.t_max, "t_max")
        return t_max, assume(t_max=f"{t_max:.6g}" if math.isfinite(t_max) else "none")
    if scenario.is_backbone:
        return math.inf, assume_default(t_max="none")
    if not math.isfinite(intact_delay):
        return math.inf, assume(t_max="none: the intact network has no delay to take it from")
    t_max = T_MAX_FACTOR * intact_delay
    return t_max, assume_default(t_max=f"{t_max:.6g}, {T_MAX_FACTOR} × the intact delay")


def routing_notes(scenario: Scenario, has_ties: bool) -> Notes:
    def said(option: str, text: str) -> Notes:
        return (assume if scenario.is_given(option) else assume_default)(**{option: text})

    name, chosen = routing_of(scenario)
    routing = said("routing", f"{name}: {chosen.description}")
    if has_ties:
        ties = "paths can tie, so the result depends on node order, which under ecmp it does not"
        routing = replace(
            routing, assumptions={"routing": f"{routing.assumptions['routing']}; {ties}"}
        )
    return routing | said("connect", f"{scenario.connect}: {_CONNECT[scenario.connect]}")


def no_delay_notes(scenario: Scenario) -> Notes:
    """For a routing that has no paths, and so no delay or latency."""
    table = scenario.demand.table
    idle = ["`t_max`"] * math.isfinite(units.delay(scenario.t_max or "inf", "t_max"))
    idle += ["limits on latency"] * (table is not None and table.has_latency_limits)
    return assume(t_max="none: this routing has no delay") | warn(
        *[f"This routing has no unique paths, so it ignores {' and '.join(idle)}."] * bool(idle)
    )


def tunnel_hint(scenario: Scenario) -> Notes:
    if scenario.routing == "tunnels" or not (scenario.tunnels or scenario.network.tunnels):
        return Notes()
    return warn("There are tunnels, but they carry no traffic unless you give `routing='tunnels'`.")


def link_latencies(scenario: Scenario) -> Floats:
    """Each link's latency, NaN where it is not known. A limit on latency needs them all."""
    latencies = scenario.network.latencies
    tables = (each.table for each in (scenario.demand, *scenario.demand_series))
    if any(table is not None and table.has_latency_limits for table in tables):
        labels = scenario.components.labels
        if lacking := [labels[link] for link in np.flatnonzero(np.isnan(latencies))]:
            raise InputError(
                f"A latency limit needs each link's latency, and there is none for "
                f"{listing(lacking)}. Give a latency or length_km column, or coordinates."
            )
    return latencies


def backbone_notes(scenario: Scenario) -> Notes:
    """The preset, or a hint of it; what is down throughout; and names that cannot be used."""
    network, table, notes = scenario.network, scenario.demand.table, scenario.components.notes
    features = {
        "sites": bool(network.sites),
        "bundles": bool(network.bundle_members),
        "classes": table is not None and bool(table.classes),
    }
    if scenario.preset:
        notes |= assume(preset=scenario.preset)
    elif scenario.is_backbone:
        notes |= assume_default(preset="backbone, since demands end at sites")
    elif found := [name for name, is_there in features.items() if is_there]:
        notes |= warn(
            f"{network.name} has {' and '.join(found)}, as a backbone does, but runs with the "
            "classic defaults. For those of an IP network, give `preset='backbone'`."
        )
    if table is not None and table.has_latency_limits:
        by_length = sum(link.latency is None for link in network.links)
        if by_length:
            notes |= assume_default(
                latency=f"5 µs a km, for {counted(by_length, 'link')} with none"
            )
    if scenario.failed:
        notes |= assume(fail=f"{listing(scenario.failed)} down throughout")
    return notes


def capacity_notes(scenario: Scenario, given: Floats, default: float, unit: str | None) -> Notes:
    lacking = [scenario.components.names[i] for i in np.flatnonzero(np.isnan(given).any(axis=1))]
    rule = f"{default:.6g}, {CAPACITY_FACTOR} × the largest intact load"
    rule += " under ECMP" * routing_of(scenario)[1].needs_capacity
    if not lacking:
        least, most = given.min(initial=math.inf), given.max(initial=0)
        span = f"{least:.6g}" if least == most else f"{least:.6g} to {most:.6g}"
        return assume(capacity=f"{span} {unit or ''}".strip())
    if len(lacking) == len(given):
        hidden = "traffic_scale changes little, since the default capacity grows with the traffic."
        return assume_default(capacity=f"{rule}, for every link") | warn(
            *[f"{hidden} Give `capacity`, or sweep it."] * (scenario.traffic_scale != 1)
        )
    return assume_default(capacity=f"{rule}, for {counted(len(lacking), 'link')} with none") | warn(
        f"No capacity is given for {listing(lacking)}; the default is {rule}. "
        "Set another with `default_capacity`."
    )
