"""`state_table`: every state of a small network, with its chance and its verdict."""

from dataclasses import dataclass
from itertools import compress
from typing import ClassVar

import numpy as np

from netavail.measures.reliability.answer import exact_answer
from netavail.measures.reliability.check import check_for, verdicts_of
from netavail.measures.reliability.problem import Criterion, Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model.errors import LimitError, counted
from netavail.model.scenario import Scenario
from netavail.results.digits import chance
from netavail.results.result import provenance
from netavail.results.table import Table
from netavail.states.enumeration import StateSpace
from netavail.stats.estimates import Estimate

MAX_LISTED_COMPONENTS = 18


@dataclass(frozen=True)
class State:
    """The names of the components that are down, the chance of just that, and its verdict."""

    down: tuple[str, ...]
    chance: float
    verdict: str


@dataclass(frozen=True, kw_only=True, repr=False)
class StateTable(StaticResult):
    """What `state_table` returns.

    Attributes
    ----------
    components : tuple of str
        The links, nodes and groups that can fail.
    reliability, unreliability : Estimate
        The chances that the criterion holds and that it does not, each with all its digits.
    states : tuple of State
        Bit i of a state's place here says that `components[i]` is down.

    Examples
    --------
    >>> from netavail import Scenario, read_network, state_table
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> table = state_table(ring)
    >>> table.states[0b0011].down == table.components[:2], table.states[0b0011].verdict
    (True, 'disconnected')
    """

    measure: ClassVar[str] = "states"

    components: tuple[str, ...]
    reliability: Estimate
    unreliability: Estimate
    states: tuple[State, ...]

    def summary(self) -> str:
        working = sum(state.verdict == "ok" for state in self.states)
        return (
            f"{self.network} is ok in {working:,} of its {counted(len(self.states), 'state')}, "
            f"whose chances add up to {chance(self.reliability)}."
        )

    def tables(self) -> list[Table]:
        rows = [
            (number, len(state.down), ", ".join(state.down), state.chance, state.verdict)
            for number, state in enumerate(self.states)
        ]
        columns = ("state", "failures", "down", "chance", "verdict")
        return [Table("states", "States", columns, rows, preview=64)]


def state_table(
    scenario: Scenario, *, terminals: Terminals = None, criterion: Criterion = "connected"
) -> StateTable:
    """List every up-or-down state of the links, nodes and groups that can fail.

    Parameters
    ----------
    scenario : Scenario
        The network, and the reliability of each link, node and group.
    terminals : list of str or int, optional
        The nodes that must be up and joined; by default, all. Only for the criterion "connected".
    criterion : {"connected", "survivors", "service"}, default "connected"
        What must hold, as for `reliability`.

    Returns
    -------
    StateTable
        Each state with its chance and its verdict, and their totals.

    Raises
    ------
    LimitError
        If more than 18 components can fail.

    Examples
    --------
    >>> from netavail import Scenario, read_network, state_table
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> table = state_table(ring)
    >>> len(table.states), sum(state.verdict == "ok" for state in table.states)
    (16, 5)
    """
    problem = pose(scenario, terminals, criterion)
    space = StateSpace(scenario.chances.up, scenario.chances.down, scenario.chances.failing)
    if len(space.varying) > MAX_LISTED_COMPONENTS:
        raise LimitError(
            f"{scenario.network.name} has {len(space.varying):,} components that can fail; a state "
            f"table takes at most {MAX_LISTED_COMPONENTS}. The reliability polynomial counts the "
            "states of larger networks without listing them."
        )
    check, numbers = check_for(problem), np.arange(space.size)
    verdicts, chances = verdicts_of(check, space.mask(numbers)), space.chance(numbers)
    total = exact_answer("enumeration", np.bincount(verdicts, chances, len(check.verdicts)))
    names = tuple(scenario.components.names[component] for component in space.varying)
    rows = zip(space.bits(numbers).tolist(), chances.tolist(), verdicts.tolist(), strict=True)
    return StateTable(
        method=total.method,
        components=names,
        reliability=total.reliability,
        unreliability=total.unreliability,
        states=tuple(
            State(tuple(compress(names, bits)), chance, check.verdicts[verdict])
            for bits, chance, verdict in rows
        ),
        **problem.fields,
        **provenance(scenario, problem.notes()),
    )
