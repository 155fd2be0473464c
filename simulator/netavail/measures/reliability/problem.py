"""What a static measure asks of a scenario: a criterion, and the nodes that it is about."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias, TypedDict, get_args

from netavail.model.errors import InputError, listing, one_of
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario, check_scenario

Criterion: TypeAlias = Literal["connected", "survivors", "service"]
Terminals: TypeAlias = Iterable[str | int] | None

CRITERIA: tuple[Criterion, ...] = get_args(Criterion)


class ProblemFields(TypedDict):
    criterion: Criterion
    terminals: tuple[str, ...] | None


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """`terminals` holds node positions; None means every node."""

    scenario: Scenario
    criterion: Criterion
    terminals: tuple[int, ...] | None

    def __repr__(self) -> str:
        # A checkpoint's identity. The fingerprint is not worked out until one asks for it.
        return f"Problem({self.scenario.fingerprint}, {self.criterion}, {self.terminals})"

    @property
    def required(self) -> Sequence[int]:
        """The nodes that must be joined."""
        return self.terminals or range(len(self.scenario.network.nodes))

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
        nodes = self.scenario.network.nodes
        names = tuple(nodes[node] for node in self.terminals) if self.terminals else None
        return {"criterion": self.criterion, "terminals": names}

    def notes(self, *, with_chances: bool = True) -> Notes:
        notes = assume(criterion=f"{self.criterion}: {condition(**self.fields)}")
        if with_chances:
            notes |= self.scenario.chances.notes
        if self.criterion != "service":
            return notes | self._split_warning()
        from netavail.service.baseline import working_baseline

        return notes | working_baseline(self.scenario).notes

    def _split_warning(self) -> Notes:
        network, required = self.scenario.network, set(self.required)
        parts = [found for part in network.parts() if (found := required.intersection(part))]
        if len(parts) == 1:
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
    nodes = tuple(scenario.network.find_node(name, "A terminal") for name in names)
    if len(set(nodes)) < max(2, len(nodes)):
        raise InputError(
            f"terminals is [{listing(names)}]; it must name two or more nodes, each of them once. "
            "Leave it out to join all nodes."
        )
    return Problem(scenario, chosen, nodes)


def condition(criterion: str, terminals: Sequence[str] | None) -> str:
    """What must hold, as a clause."""
    if criterion == "service":
        return "the network is connected, with no overload and a delay within T_max"
    if criterion == "survivors":
        return "some node is up and the nodes that are up are joined"
    who = f"the terminals {listing(terminals)}" if terminals else "all nodes"
    return f"{who} are up and joined"
