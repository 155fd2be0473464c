"""What the renderers ask of any result.

Each question has an answer for a result class that it has never met, so a new measure needs no
edit here.
"""

from collections.abc import Mapping
from typing import NamedTuple, Protocol, runtime_checkable

from netavail.measures.availability.result import Availability
from netavail.measures.lifetime.result import Lifetime
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.registry import MEASURES
from netavail.model.scenario import Scenario
from netavail.planning.advice.result import Advice
from netavail.planning.sweep import Sweep
from netavail.report.errors import NothingToDraw
from netavail.results.result import Result
from netavail.stats.estimates import Estimate


@runtime_checkable
class HasCriterion(Protocol):
    """A result that says what counts as working, and for which nodes. None means all of them."""

    @property
    def criterion(self) -> str: ...

    @property
    def terminals(self) -> tuple[str, ...] | None: ...


class Causes(NamedTuple):
    """A result's failures by verdict, and the name of what they add up to.

    Shares of trials add up to 1. Otherwise they are chances, which may be tiny.
    """

    shares: Mapping[str, Estimate]
    total_name: str
    are_of_trials: bool = False


def causes_of(result: Result) -> Causes:
    """With no shares, if the result does not split its failures."""
    if isinstance(result, Lifetime):
        return Causes(result.by_cause(), "Share of trials", are_of_trials=True)
    total_name = "Unavailability" if isinstance(result, Availability) else "Unreliability"
    return Causes(result.by_cause(), total_name)


def scenario_of(result: Result) -> Scenario:
    """The scenario that the result was computed on. Raises `NothingToDraw` if it kept none."""
    if result.scenario is None:
        raise NothingToDraw(
            f"This {result.measure} result does not hold its network: a loaded result and a "
            "sweep's point keep their figures alone. Run the measure again to draw it."
        )
    return result.scenario


def terminals_of(result: Result) -> tuple[str, ...]:
    """The nodes that the result is about; empty if it is about all of them."""
    if isinstance(result, PerformanceIndex):
        return result.source, result.target
    return (result.terminals or ()) if isinstance(result, HasCriterion) else ()


def is_routed(result: Result) -> bool:
    """Whether routed traffic takes part in the result's figures."""
    if isinstance(result, Advice):
        return result.worst_case is not None
    if isinstance(result, Sweep):
        return is_routed(next(point.result for point in result.points if point.result))
    criterion = result.criterion if isinstance(result, HasCriterion) else None
    return MEASURES[result.measure].judges_traffic(criterion)


def has_bounds(result: Result) -> bool:
    """Whether the ends of its estimates are guaranteed, where others' are 95% intervals."""
    return isinstance(result, PerformanceIndex) and result.bounds is not None


def is_lower_bound(result: Result) -> bool:
    """Whether a horizon cut trials short, so that the true mean time is higher."""
    return isinstance(result, Lifetime) and result.mean_time_is_lower_bound
