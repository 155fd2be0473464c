"""One network under several routers, on the same hardware."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from netavail.model.errors import InputError
from netavail.model.notes import Notes, assume_default, assume_marked
from netavail.model.scenario import Routing, Scenario
from netavail.routing.choice import routing_of
from netavail.service.baseline import baseline_of, pinned

Routers: TypeAlias = str | Iterable[Routing] | Mapping[str, Routing]

_FIXED = ("capacity", "t_max", "utilisation", "duplex", "traffic")


def the_one(scenarios: Scenario | Iterable[Scenario] | Mapping[str, Scenario]) -> Scenario:
    """The scenario on which routers are compared, given alone or as the only one."""
    if isinstance(scenarios, Scenario):
        return scenarios
    given: list[Any] = [scenarios]
    if isinstance(scenarios, Iterable):
        given = list(scenarios.values() if isinstance(scenarios, Mapping) else scenarios)
    if len(given) != 1 or not isinstance(given[0], Scenario):
        raise InputError(
            "Several routers in `routing` are compared on one network. Give one, or one router."
        )
    return given[0]


def read_routers(scenario: Scenario, routers: Routers) -> dict[str, Routing]:
    """Two routers or more, by name. Those that are no routers are refused."""
    if isinstance(routers, str):
        words: list[Any] = [word.strip() for word in routers.split(",")]
        routers = words
    pairs: list[tuple[str, Routing]]
    if isinstance(routers, Mapping):
        pairs = [(str(name), each) for name, each in routers.items()]
    else:
        given = list(routers) if isinstance(routers, Iterable) else [routers]
        pairs = [(routing_of(scenario.replace(routing=each))[0], each) for each in given]
    if len(dict(pairs)) < max(2, len(pairs)):
        raise InputError(
            "`routing` must list two routers or more to compare, each under a name of its own."
        )
    return dict(pairs)


def under_ecmp(scenario: Scenario, routers: Mapping[str, Routing]) -> tuple[Scenario, Notes]:
    """The scenario that fixes the defaults. A default T_max goes if a router escapes it."""
    scenario = scenario.replace(routing="ecmp")
    if scenario.t_max is None and "optimal" in routers.values():
        why = "none, since optimal has no delay, and would win by escaping the limit"
        return scenario.replace(t_max="inf"), assume_default(t_max=why)
    return scenario, Notes()


def by_router(scenario: Scenario, routers: Routers) -> tuple[dict[str, Scenario], Notes]:
    """The scenario under each router, with capacity, T_max and traffic fixed once, under ECMP."""
    named = read_routers(scenario, routers)
    reference, limit = under_ecmp(scenario, named)
    fixed, said, notes = pinned(reference), baseline_of(reference).notes, Notes()
    for key in _FIXED:
        if key in said.assumptions:
            is_derived = key == "utilisation" or (key in said.defaults and key in _FIXED[:2])
            text = said.assumptions[key] + "; under ECMP, for every router" * is_derived
            notes |= assume_marked(key, text, has_default=key in said.defaults)
    plain = fixed
    if "tunnels" in named.values():  # so that the others do not hint at them
        plain = fixed.replace(tunnels=None, network=replace(fixed.network, tunnels=()))
    return {
        name: (fixed if each == "tunnels" else plain).replace(routing=each)
        for name, each in named.items()
    }, notes | limit
