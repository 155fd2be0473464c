"""Whether networks are compared on like terms: their capacities, and their limits on delay."""

import math
from collections.abc import Mapping

from netavail.model.errors import InputError, listing
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario
from netavail.service.baseline import baseline_of
from netavail.service.defaults import T_MAX_FACTOR


def unequal_warning(named: Mapping[str, Scenario]) -> Notes:
    """Say which defaults differ. Capacities that were given are real, and stay as they are."""
    bases = {name: baseline_of(scenario) for name, scenario in named.items()}
    lacking = [name for name, base in bases.items() if "capacity" in base.notes.defaults]
    capacities = {float(base.capacity.max(initial=0)) for base in bases.values()}
    has_own_limit = len({base.t_max for base in bases.values()}) > 1 and any(
        "t_max" in base.notes.defaults and math.isfinite(base.t_max) for base in bases.values()
    )
    has_real = any(map(_has_capacities, named.values()))
    if not has_real and has_own_limit and len(capacities) > 1:
        return warn(
            "The default capacity and T_max come from each intact network, so they differ, and "
            "this does not compare equal hardware. `equal=True` does, as do `capacity` and `t_max`."
        )
    notes = Notes()
    if not has_real and len(capacities) > 1:
        notes = warn(
            "The default capacity comes from each intact network, so it differs, and this does "
            "not compare equal hardware. `equal=True` does, as does `capacity`."
        )
    elif has_real and lacking:
        notes = warn(
            f"Links with no capacity in {listing(lacking)} get a default that follows their "
            "network's load, and are set against real ones. Give `default_capacity`."
        )
    if has_own_limit:
        notes |= warn(
            f"The default T_max is {T_MAX_FACTOR} × each network's own intact delay, so they are "
            "held to different limits. Give all one with `t_max`, or none with `t_max='inf'`."
        )
    return notes


def equalised(named: Mapping[str, Scenario]) -> tuple[dict[str, Scenario], Notes]:
    """The scenarios with one capacity on every link, and one T_max."""
    bases = [baseline_of(scenario) for scenario in named.values()]
    if len(found := {base.unit or "no unit" for base in bases}) > 1:
        raise InputError(
            f"`equal` needs the loads in one unit, and they are in {listing(sorted(found))}. "
            "Give the networks the same `traffic`."
        )
    capacity = max(float(base.capacity.max(initial=0)) for base in bases)
    notes = Notes()
    if replaced := [
        name
        for (name, scenario), base in zip(named.items(), bases, strict=True)
        if _has_capacities(scenario) and (base.capacity < capacity).any()
    ]:
        notes = warn(f"`equal` replaces the capacities that were given for {listing(replaced)}.")
    spelt = f"{capacity!r}{bases[0].unit or ''}"
    named = {
        name: scenario.replace(
            capacity=spelt,
            utilisation=None,
            traffic_scale=float(scenario.traffic_scale) * base.traffic_factor,
        )
        for (name, scenario), base in zip(named.items(), bases, strict=True)
    }
    # A network with no intact delay has no default limit, which must not lift the others'.
    sized = [baseline_of(scenario) for scenario in named.values()]
    t_max = max((b.t_max for b in sized if math.isfinite(b.intact.delay)), default=math.inf)
    rule = "the loosest of those given"
    if all(scenario.t_max is None for scenario in named.values()):
        rule = f"{T_MAX_FACTOR} × the highest intact delay at that capacity"
    notes |= assume(
        capacity=f"{capacity:.6g} for every link, the largest that any network has (equal)",
        t_max=f"{t_max:.6g}, {rule} (equal)" if math.isfinite(t_max) else "none (equal)",
    )
    return {name: scenario.replace(t_max=t_max) for name, scenario in named.items()}, notes


def _has_capacities(scenario: Scenario) -> bool:
    return not all(map(math.isnan, scenario.capacities.values.flat))
