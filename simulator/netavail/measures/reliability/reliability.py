"""`reliability`: the chance that a criterion holds in one independent draw."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Unpack

from netavail.measures.reliability.check import holds
from netavail.measures.reliability.choice import METHODS, exact_seconds, solve
from netavail.measures.reliability.exact.budget import budget_for
from netavail.measures.reliability.monte_carlo import Effort
from netavail.measures.reliability.problem import Terminals, condition, pose
from netavail.model.errors import one_of
from netavail.model.scenario import Scenario
from netavail.results.result import Result, Score, provenance
from netavail.results.table import Table
from netavail.routing.tables import VERDICTS
from netavail.runtime.runner import Execution, open_runner
from netavail.stats.estimates import Estimate

__all__ = ["METHODS", "Reliability", "StaticResult", "exact_seconds", "holds", "reliability"]


@dataclass(frozen=True, kw_only=True, repr=False)
class StaticResult(Result):
    """A result about one criterion. `terminals` is None when all nodes count."""

    criterion: str
    terminals: tuple[str, ...] | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Reliability(StaticResult):
    """`causes` splits the unreliability of service by verdict, and is empty for other criteria.

    `trials` is None when nothing was sampled.
    """

    measure: ClassVar[str] = "reliability"

    reliability: Estimate
    unreliability: Estimate
    causes: Mapping[str, Estimate] = field(default_factory=dict)
    trials: int | None = None

    def summary(self) -> str:
        return (
            f"In {self.network}, the chance that {condition(self.criterion, self.terminals)} is "
            f"{self.reliability}; the unreliability is {self.unreliability}."
        )

    def tables(self) -> list[Table]:
        row = (self.reliability, self.unreliability)
        tables = [Table("reliability", "Reliability", ("reliability", "unreliability"), [row])]
        if self.causes:
            tables.append(Table("causes", "Causes", ("cause", "chance"), list(self.causes.items())))
        return tables

    def score(self) -> Score:
        return Score("unreliability", self.unreliability, higher_is_better=False)


def reliability(
    scenario: Scenario,
    *,
    terminals: Terminals = None,
    criterion: str = "connected",
    method: str = "auto",
    trials: int | str | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    memory_limit: float | str | None = None,
    **execution: Unpack[Execution],
) -> Reliability:
    """The chance that the network works when each link, node and group is drawn once.

    terminals: the nodes that must be up and joined; by default, all.
    criterion: "connected"; "survivors", for the nodes that are up; or "service", for the verdict
        ok under the scenario's traffic.
    method: "auto" is exact if that is quick, and samples otherwise. "exact" picks among
        "enumeration", "frontier" and "subsets". "monte-carlo" and "rare-event" sample.
    trials, precision: when to stop sampling. A precision of "1%" asks for a 95% interval within
        1% of the unreliability.
    memory_limit: for exact methods, such as "500MB"; by default 4 GB. A run that would pass it
        raises `LimitError`.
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
