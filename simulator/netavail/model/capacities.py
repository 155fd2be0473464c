"""Link capacities as given, and whether their unit fits the traffic's."""

from dataclasses import dataclass

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats
from netavail.model.components import Components, Setting
from netavail.model.demand import OfferedTraffic
from netavail.model.elements import by_direction
from netavail.model.errors import InputError
from netavail.model.notes import Notes, assume, warn


@dataclass(frozen=True, eq=False)
class Capacities:
    """Capacities in one unit. `values` is (links, 2), by direction, and NaN where none is given."""

    values: Floats
    unit: str | None
    notes: Notes


def resolve_capacities(
    components: Components,
    setting: Setting | None,
    default: float | str | None,
    unit: str | None,
    packet_size: float | None,
) -> Capacities:
    """Take each capacity from the option, or else the file, or else `default`."""
    network = components.network
    if unit and network.capacity_unit and unit != network.capacity_unit:
        raise InputError(
            f"capacity_unit is {unit}, but {network.name} says that it is {network.capacity_unit}."
        )
    fallback = None if default is None else units.rate(default, "default_capacity")
    rates: list[units.Rate | None] = []
    filled = 0
    for link, given in zip(
        network.links, components.spread(setting, "link", units.rate, "capacity"), strict=True
    ):
        for own in by_direction(link, "capacity"):
            rates.append(given or (units.Rate(own, network.capacity_unit) if own else fallback))
        filled += not given and not link.capacity
    found = list(dict.fromkeys(rate.unit or unit for rate in rates if rate))
    if None in found and len(found) > 1 and packet_size is None:
        raise InputError(
            f"Some capacities are in {next(filter(None, found))} and others have no unit. "
            "Give each its unit, such as 10Gbps, or name it with `capacity_unit`."
        )
    common = next(filter(None, found), None)
    values = [
        rate.value * conversion(rate.unit or unit or (common and "bps"), common, packet_size)
        if rate
        else np.nan
        for rate in rates
    ]
    notes = Notes()
    if fallback and filled:
        notes = assume(default_capacity=f"{default} on the {filled} links that have none")
    by_link = np.array(values, dtype=np.float64).reshape(-1, 2)
    for name, members in network.bundle_members.items():
        if len(set(np.isnan(by_link[list(members), 0]).tolist())) > 1:
            raise InputError(
                f"Some members of the bundle {name} have a capacity and others have none. Traffic "
                "spreads in proportion to capacity, so give each one, or give `default_capacity`."
            )
    return Capacities(by_link, common, notes)


def conversion(source: str | None, target: str | None, packet_size: float | None) -> float:
    """The factor that takes a rate from one unit to another; 1 if either is bare."""
    if source is None or target is None:
        return 1.0
    factor = units.unit_size(source) / units.unit_size(target)
    if units.is_bit_rate(source) == units.is_bit_rate(target):
        return factor
    if packet_size is None:
        raise InputError(
            f"Rates in {source} and in {target} do not fit together: one counts bits and the other "
            "packets. Give `packet_size`, such as 1500B."
        )
    return factor / packet_size if units.is_bit_rate(source) else factor * packet_size


def in_traffic_unit(
    capacities: Capacities, demand: OfferedTraffic, packet_size: float | None, *, is_scaled: bool
) -> Capacities:
    """The capacities in the unit that loads will have. Scaled traffic needs no unit of its own."""
    notes = capacities.notes
    source, target = capacities.unit, demand.unit
    if packet_size is not None:
        source, target = source or "bps", target or "pps"
        bare = ["capacity is in bit/s"] * (capacities.unit is None)
        bare += ["traffic is in packets a second"] * (demand.unit is None)
        notes |= assume(packet_size="; ".join([f"{packet_size:g} bits", *bare]))
    elif source and not target:
        target = source
        if not is_scaled:
            notes |= warn(
                f"Capacity is in {source} and traffic has no unit, so it is taken as {source} too. "
                "If it is not, give its unit (`traffic_unit`) or a packet size (`packet_size`)."
            )
    return Capacities(capacities.values * conversion(source, target, packet_size), target, notes)
