"""`reliability`: the chance that a criterion holds in one independent draw."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Unpack

from netavail.measures.reliability.check import holds
from netavail.measures.reliability.choice import METHODS, ReliabilityMethod, exact_seconds, solve
from netavail.measures.reliability.exact.budget import budget_for
from netavail.measures.reliability.monte_carlo import Effort
from netavail.measures.reliability.problem import Criterion, Terminals, condition, pose
from netavail.model.errors import one_of
from netavail.model.scenario import Scenario
from netavail.results.digits import chance
from netavail.results.result import BY_CAUSE, Result, provenance
from netavail.results.table import Table
from netavail.runtime.runner import Execution, open_runner
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import Estimate

__all__ = ["METHODS", "Reliability", "StaticResult", "exact_seconds", "holds", "reliability"]


@dataclass(frozen=True, kw_only=True, repr=False)
class StaticResult(Result):
    """A result about one criterion.

    Attributes
    ----------
    criterion : {"connected", "survivors", "service"}
        What had to hold.
    terminals : tuple of str or None
        The nodes that had to be joined; None when all nodes count.
    """

    criterion: Criterion
    terminals: tuple[str, ...] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Reliability(StaticResult):
    """What `reliability` returns.

    Attributes
    ----------
    reliability, unreliability : Estimate
        The chances that the criterion holds and that it does not, each with all its digits.
    causes : mapping of str to Estimate
        The unreliability of service, split by verdict. Empty for the other criteria.
    trials : int or None
        How many trials ran; None when nothing was sampled.

    Examples
    --------
    >>> from netavail import Scenario, read_network, reliability
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> found = reliability(ring, method="monte-carlo", trials=10_000, seed=1)
    >>> found.trials, found.reliability.low < 0.9477 < found.reliability.high
    (10000, True)
    """

    measure: ClassVar[str] = "reliability"

    reliability: Estimate
    unreliability: Estimate
    causes: Mapping[str, Estimate] = field(default_factory=dict, metadata=BY_CAUSE)
    trials: int | None = None

    def summary(self) -> str:
        return (
            f"In {self.network}, the chance that {condition(self.criterion, self.terminals)} is "
            f"{chance(self.reliability)}; the unreliability is {chance(self.unreliability)}."
        )

    def tables(self) -> list[Table]:
        row = (self.reliability, self.unreliability)
        tables = [Table("reliability", "Reliability", ("reliability", "unreliability"), [row])]
        if self.causes:
            tables.append(Table("causes", "Causes", ("cause", "chance"), list(self.causes.items())))
        return tables


def reliability(
    scenario: Scenario,
    *,
    terminals: Terminals = None,
    criterion: Criterion = "connected",
    method: ReliabilityMethod = "auto",
    trials: int | str | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    memory_limit: float | str | None = None,
    **execution: Unpack[Execution],
) -> Reliability:
    """The chance that the network works when each link, node and group is drawn once.

    Parameters
    ----------
    scenario : Scenario
        The network, and the reliability of each link, node and group.
    terminals : list of str or int, optional
        The nodes that must be up and joined; by default, all. Only for the criterion "connected".
        Either of two terminals may be a site, which is reached at any of its nodes.
    criterion : {"connected", "survivors", "service"}, default "connected"
        "connected": the terminals are up and joined. "survivors": some node is up, and those that
        are up are joined. "service": the verdict under the scenario's traffic is ok.
    method : {"auto", "exact", "enumeration", "frontier", "subsets", "monte-carlo", "rare-event"}
        "auto", the default, is exact if that is quick, and samples otherwise. "exact" picks the
        quickest of "enumeration", "frontier" and "subsets". The last two methods sample.
    trials : int or str, optional
        How many trials to sample; with `precision`, the most.
    precision : float or str, optional
        Stop once the 95% interval is within this share of the unreliability, such as "1%".
    seed : int, optional
        Makes a sampled run repeatable. By default a fresh one is drawn, and given in the result.
    memory_limit : float or str, optional
        For the methods that do not sample, such as "500MB". A bare number is in GB; by default 4.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, none of which changes a figure.

    Returns
    -------
    Reliability
        The reliability and the unreliability, with intervals if they were sampled.

    Raises
    ------
    LimitError
        If an exact method would pass `memory_limit`, or take more than an hour.

    Examples
    --------
    >>> from netavail import Scenario, read_network, reliability
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> round(reliability(ring).reliability.value, 4)
    0.9477
    >>> round(reliability(ring, terminals=[0, 2]).reliability.value, 4)
    0.9639
    """
    problem = pose(scenario, terminals, criterion)
    method = one_of(method, METHODS, "method")
    effort, budget, notes = Effort(trials, precision), budget_for(memory_limit), problem.notes()
    with open_runner((problem, method, effort, memory_limit), seed, **execution) as runner:
        answer = solve(problem, method, effort, budget, runner)
    causes = VERDICTS[1:] if problem.criterion == "service" else ()
    return Reliability(
        method=answer.method,
        seed=None if answer.trials is None else runner.seed,
        interrupted=answer.interrupted,
        reliability=answer.reliability,
        unreliability=answer.unreliability,
        causes=dict(zip(causes, answer.causes, strict=False)),
        trials=answer.trials,
        **problem.fields,
        **provenance(scenario, notes | answer.notes),
    )
