"""`reliability_polynomial`: how many sets of working links, or nodes, meet the criterion."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar, Literal

import numpy as np

from netavail.measures.reliability.check import check_for, verdicts_of
from netavail.measures.reliability.enumeration import enumeration_seconds
from netavail.measures.reliability.exact.budget import Budget, OverBudget, budget_for
from netavail.measures.reliability.problem import Criterion, Problem, Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model import units
from netavail.model.chances import Chances
from netavail.model.errors import InputError, LimitError, counted, listing, one_of
from netavail.model.notes import Notes, assume, assume_default
from netavail.model.scenario import Scenario
from netavail.results.result import provenance
from netavail.results.table import Table
from netavail.states.bit_sliced import WORD_BITS
from netavail.states.enumeration import StateSpace

_STATES_A_CALL = 1024 * WORD_BITS


@dataclass(frozen=True, kw_only=True, repr=False)
class Polynomial(StaticResult):
    """What `reliability_polynomial` returns.

    If each of the m works with chance p, reliability is Σ counts[k] · p^k · (1 − p)^(m − k).

    Attributes
    ----------
    over : {"links", "nodes"}
        What was counted.
    counts : tuple of int
        `counts[k]` sets of exactly k working links, or nodes, meet the criterion.

    Examples
    --------
    >>> from netavail import Scenario, read_network, reliability_polynomial
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> polynomial = reliability_polynomial(ring)
    >>> polynomial.reliability_at(0.5), polynomial.failing_counts
    (0.3125, (1, 4, 6, 0, 0))
    """

    measure: ClassVar[str] = "polynomial"

    over: str
    counts: tuple[int, ...]

    @property
    def failing_counts(self) -> tuple[int, ...]:
        """For each k, the sets of k working links or nodes that fail the criterion."""
        size = len(self.counts) - 1
        return tuple(math.comb(size, k) - count for k, count in enumerate(self.counts))

    def reliability_at(self, p: float | str) -> float:
        """The reliability if each link, or node, works with chance `p`."""
        return _value(self.counts, p)

    def unreliability_at(self, p: float | str) -> float:
        """1 − `reliability_at(p)`, with all its digits."""
        return _value(self.failing_counts, p)

    def summary(self) -> str:
        size, noun = len(self.counts) - 1, self.over[:-1]
        text = (
            f"{sum(self.counts):,} of the 2^{size} sets of working {self.over} of {self.network} "
            f"meet the criterion {self.criterion!r}."
        )
        cuts = [(size - k, count) for k, count in enumerate(self.failing_counts) if count]
        if not cuts or not cuts[-1][0]:
            return text
        fewest, sets = cuts[-1]
        least = f"{counted(fewest, noun)} down, in {counted(sets, 'way')}"
        return f"{text} The least that breaks it is {least}."

    def tables(self) -> list[Table]:
        size = len(self.counts) - 1
        pairs = zip(self.counts, self.failing_counts, strict=True)
        rows = [(k, size - k, *pair) for k, pair in enumerate(pairs)]
        columns = ("up", "down", "working_sets", "failing_sets")
        return [Table("counts", f"Sets of {self.over}, by size", columns, rows, preview=100)]


def reliability_polynomial(
    scenario: Scenario,
    *,
    terminals: Terminals = None,
    criterion: Criterion = "connected",
    over: Literal["links", "nodes"] | None = None,
    memory_limit: float | str | None = None,
) -> Polynomial:
    """Count, exactly and by size, the sets of working links or nodes that meet the criterion.

    Parameters
    ----------
    scenario : Scenario
        The network. Its reliabilities are not used.
    terminals : list of str or int, optional
        The nodes that must be up and joined; by default, all. Only for the criterion "connected".
    criterion : {"connected", "survivors", "service"}, default "connected"
        What must hold, as for `reliability`.
    over : {"links", "nodes"}, optional
        What fails; all else never does. By default "links", or "nodes" for the criterion
        "survivors", which then counts the joined sets of nodes. A bundle counts as one link.
    memory_limit : float or str, optional
        Such as "500MB". A bare number is in GB; by default 4.

    Returns
    -------
    Polynomial
        The counts, from which the reliability follows for any one chance of working.

    Raises
    ------
    LimitError
        If the count would pass `memory_limit`, or take more than an hour.

    Examples
    --------
    >>> from netavail import Scenario, read_network, reliability_polynomial
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> reliability_polynomial(ring).counts
    (0, 0, 0, 4, 1)
    """
    problem, budget = pose(scenario, terminals, criterion), budget_for(memory_limit)
    default = "nodes" if criterion == "survivors" else "links"
    chosen = one_of(default if over is None else over, ("links", "nodes"), "over")
    if scenario.failed:
        raise InputError(
            f"The scenario has {listing(scenario.failed)} down throughout, but the polynomial "
            "counts the states of a whole network. Remove them from the network instead."
        )
    components = scenario.components
    down = np.zeros(len(components))
    down[components.span["link" if chosen == "links" else "node"]] = 0.5
    if chosen == "links":  # as under a reliability for all links, a bundle fails as a whole
        for bundle, members in components.bundles.items():
            down[bundle], down[list(members)] = 0.5, 0
    coins = Chances(1 - down, down, Notes())
    is_service = problem.criterion == "service"
    try:
        counts = (_by_enumeration if is_service else _by_frontier)(problem, coins, budget)
    except OverBudget as error:
        raise LimitError(
            f"The reliability polynomial of {scenario.network.name} {error}. "
            "Sweep the reliability instead, which gives its values."
        ) from None
    what = chosen + ", each bundle as one" * (chosen == "links" and bool(components.bundles))
    said = (assume_default if over is None else assume)(over=f"{what}; nothing else fails")
    given = (*scenario.by_kind("reliability").values(), scenario.reliability_powers)
    if any(chance is not None for chance in given):
        said |= assume(reliability="not used, since the counts hold for every chance")
    return Polynomial(
        method="enumeration" if is_service else "frontier",
        over=chosen,
        counts=tuple(counts),
        **problem.fields,
        **provenance(scenario, problem.notes(with_chances=False) | said),
    )


def _value(counts: Sequence[int], p: float | str) -> float:
    """In whole numbers, since counts can pass the range of a float."""
    up, whole = Fraction(repr(units.probability(p, "p"))).as_integer_ratio()
    total, power = 0, 1
    for count in counts:
        total, power = total * (whole - up) + count * power, power * up
    return float(total / whole ** (len(counts) - 1))


def _by_enumeration(problem: Problem, coins: Chances, budget: Budget) -> list[int]:
    check, space = check_for(problem), StateSpace(coins.up, coins.down, coins.failing)
    budget.check(0, enumeration_seconds(check, coins))
    counts = np.zeros(len(space.varying) + 1, np.int64)
    for first in range(0, space.size, _STATES_A_CALL):
        numbers = np.arange(first, min(space.size, first + _STATES_A_CALL))
        working = numbers[verdicts_of(check, space.mask(numbers)) == 0]
        counts += np.bincount(np.bitwise_count(working), minlength=len(counts))
    return [int(count) for count in reversed(counts)]


def _by_frontier(problem: Problem, coins: Chances, budget: Budget) -> list[int]:
    """Each state carries a polynomial in one integer, a digit a size (Kronecker substitution)."""
    from netavail.measures.reliability.exact.frontier import FIRST_STATE, JOINED, layers
    from netavail.measures.reliability.exact.graph import graph_of
    from netavail.measures.reliability.exact.plan import TOO_WIDE, best_steps

    size = len(coins.failing)
    digit = size + 1  # bits: no count reaches 2^size
    length = 100 + size * digit / 7  # bytes in the longest integer
    budget.check(4 * length, size * length * 1e-8)
    if (steps := best_steps(graph_of(problem, coins))) is None:
        raise OverBudget(TOO_WIDE)
    budget = replace(budget, state_bytes=3 * length, state_seconds=1e-7 + 1e-9 * length)
    values = [0] * FIRST_STATE + [1]
    for part, arrows, rows in layers(steps, budget):
        shift, before, values = digit if part.down else 0, values, [0] * rows
        values[JOINED] = (before[JOINED] << shift) + (before[JOINED] if shift else 0)
        for value, (if_down, if_up) in zip(
            before[FIRST_STATE:], arrows[FIRST_STATE:].tolist(), strict=True
        ):
            values[if_down] += value
            values[if_up] += value << shift
    return [values[JOINED] >> k * digit & (1 << digit) - 1 for k in range(size + 1)]
