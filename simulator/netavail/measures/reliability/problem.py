"""What a static measure asks of a scenario: a criterion, and the nodes that it is about."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypedDict, get_args

from netavail.model.errors import InputError, listing, one_of
from netavail.model.notes import Notes, assume, warn
from netavail.model.places import (
    check_apart,
    find_place,
    nodes_at,
    place_names,
)
from netavail.model.scenario import Scenario, check_scenario

Criterion: TypeAlias = Literal["connected", "survivors", "service"]
Terminals: TypeAlias = Iterable[str | int] | None

CRITERIA: tuple[Criterion, ...] = get_args(Criterion)


class ProblemFields(TypedDict):
    criterion: Criterion
    terminals: tuple[str, ...] | None


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """`terminals` holds node positions, and sites count on after the nodes. None means all."""

    scenario: Scenario
    criterion: Criterion
    terminals: tuple[int, ...] | None

    def __repr__(self) -> str:
        # A checkpoint's identity. The fingerprint is not worked out until one asks for it.
        return f"Problem({self.scenario.fingerprint}, {self.criterion}, {self.terminals})"

    @property
    def required(self) -> Sequence[int]:
        """The nodes that must be joined; or, with `sides`, those of both."""
        if sides := self.sides:
            return (*sides[0], *sides[1])
        return self.terminals or range(len(self.scenario.network.nodes))

    @property
    def sides(self) -> tuple[tuple[int, ...], ...] | None:
        """If a terminal is a site, the nodes of the two terminals. Any one of each will do."""
        network = self.scenario.network
        if not self.terminals or max(self.terminals) < len(network.nodes):
            return None
        return tuple(nodes_at(network, place) for place in self.terminals)

    @property
    def is_monotone(self) -> bool:
        """Whether one more failure can never help. Losing a stranded survivor can."""
        if self.criterion != "survivors":
            return self.criterion == "connected"
        components, down = self.scenario.components, self.scenario.chances.down
        nodes, groups = components.span["node"], components.shared_risks
        held = zip(groups, components.members, strict=True)
        at_risk = (member in nodes for group, members in held if down[group] for member in members)
        return not (down[nodes].any() or any(at_risk))

    @property
    def fields(self) -> ProblemFields:
        """The `criterion` and `terminals` of a result, to pass on as keywords."""
        places = place_names(self.scenario.network)
        names = tuple(places[place] for place in self.terminals) if self.terminals else None
        return {"criterion": self.criterion, "terminals": names}

    def notes(self, *, with_chances: bool = True) -> Notes:
        notes = assume(criterion=f"{self.criterion}: {condition(**self.fields)}")
        if with_chances:
            notes |= self.scenario.chances.notes
        if self.sides:
            notes |= assume(terminals="a site is reached at any of its nodes that is up")
        if self.criterion != "service":
            return notes | self._split_warning()
        from netavail.service.baseline import working_baseline

        return notes | working_baseline(self.scenario).notes

    def _split_warning(self) -> Notes:
        network, required = self.scenario.network, set(self.required)
        parts = [found for part in network.parts() if (found := required.intersection(part))]
        sides = self.sides or ()
        if len(parts) == 1 or (sides and any(all(map(part.intersection, sides)) for part in parts)):
            return Notes()
        apart = listing(network.nodes[node] for part in parts[1:] for node in sorted(part))
        remedy = "" if self.terminals else " Use `largest_component=True` to leave the rest out."
        return warn(
            f"{network.name} is split before anything fails: there is no path from "
            f"{network.nodes[min(parts[0])]} to {apart}.{remedy}"
        )


def pose(scenario: Scenario, terminals: Terminals, criterion: str) -> Problem:
    """Validate the options that every static measure shares."""
    check_scenario(scenario)
    chosen = one_of(criterion, CRITERIA, "criterion")
    if terminals is None:
        return Problem(scenario, chosen, None)
    if chosen != "connected":
        raise InputError(
            f"terminals are given, but the criterion {chosen!r} is about the whole network. "
            "Leave them out, or use the criterion 'connected'."
        )
    if isinstance(terminals, str) or not isinstance(terminals, Iterable):
        raise InputError(f"terminals is {terminals!r}; it must be a list, such as ['A', 'B'].")
    names = list(terminals)
    nodes = tuple(find_place(scenario.network, name, "A terminal") for name in names)
    if len(set(nodes)) < max(2, len(nodes)):
        raise InputError(
            f"terminals is [{listing(names)}]; it must name two or more nodes, each of them once. "
            "Leave it out to join all nodes."
        )
    if max(nodes) >= len(scenario.network.nodes):
        if len(nodes) > 2:
            raise InputError(
                f"terminals is [{listing(names)}]; with a site among them there must be just two, "
                "since each pair could be joined through different nodes. Name nodes instead."
            )
        check_apart(scenario.network, *nodes)
    return Problem(scenario, chosen, nodes)


def condition(criterion: str, terminals: Sequence[str] | None) -> str:
    """What must hold, as a clause."""
    if criterion == "service":
        return "the network is connected, with no overload and a delay within T_max"
    if criterion == "survivors":
        return "some node is up and the nodes that are up are joined"
    who = f"the terminals {listing(terminals)}" if terminals else "all nodes"
    return f"{who} are up and joined"
