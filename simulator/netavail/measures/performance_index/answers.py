"""Each method's findings in one form, with capacities still whole."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import TYPE_CHECKING

from netavail.measures.performance_index.intervals import bounded
from netavail.measures.performance_index.levels import BINS, Levels, bin_width
from netavail.measures.performance_index.result import Bounds, CapacityLevel, Stopped
from netavail.model.notes import Notes, assume, warn
from netavail.stats.estimates import Estimate, exact, proportion
from netavail.stats.stopping import StoppingRule

if TYPE_CHECKING:
    from netavail.measures.performance_index.decomposition import Pass
    from netavail.measures.performance_index.monte_carlo import Sampled

_POOLED = assume(
    distribution=f"capacities within 1/{BINS:,} of the maximum of each other may be listed as one, "
    "at their mean; the index is not affected"
)
_WHY_STOPPED: dict[Stopped, str] = {
    "work": "Decomposition reached its work limit",
    "memory": "Decomposition reached memory_limit",
    "interrupted": "Interrupted",
}


@dataclass(frozen=True)
class Answer:
    method: str
    top: int
    index: Estimate
    shortfall: Estimate
    distribution: list[CapacityLevel]
    notes: Notes = field(default_factory=Notes)
    bounds: Bounds | None = None
    trials: int | None = None
    interrupted: bool = False
    cutsets: Iterable[tuple[int, ...]] = ()
    paths: Iterable[tuple[int, ...]] = ()

    def noting(self, notes: Notes) -> "Answer":
        return replace(self, notes=self.notes | notes)


def exact_answer(method: str, levels: Levels) -> Answer:
    index, shortfall = (exact(min(1.0, part / levels.top)) for part in (levels.kept, levels.lost))
    notes = _POOLED if levels.is_pooled else Notes()
    return Answer(method, levels.top, index, shortfall, _distribution(levels, 0.0), notes)


def decomposed_answer(best: "Pass", stopped: Stopped) -> Answer:
    """Exact if the pass left nothing closed, and otherwise bounds that say why it stopped."""
    if not best.unresolved:
        return exact_answer("decomposition", best.levels)
    notes = assume(
        bounds=f"low and high are guaranteed; states with a chance of {best.unresolved:.3g} in "
        "all are bounded and not solved"
    )
    if best.levels.is_pooled:
        notes |= _POOLED
    if stopped in _WHY_STOPPED:
        notes |= warn(
            f"{_WHY_STOPPED[stopped]}: the figures are bounds, within "
            f"{100 * best.index.precision:.2g}% of the index. "
            "`method='monte-carlo'` may be tighter."
        )
    return Answer(
        "decomposition",
        best.levels.top,
        best.index,
        best.shortfall,
        _distribution(best.levels, best.unresolved),
        notes,
        Bounds(best.index.low, best.index.high, best.unresolved, stopped),
        interrupted=stopped == "interrupted",
    )


def sampled_answer(sampled: "Sampled", stopping: StoppingRule) -> Answer:
    sample, shortfall = sampled.sample, sampled.shortfall
    capacities, counts = (column.tolist() for column in sampled.falling())
    distribution = [
        CapacityLevel(capacity, proportion(count, sample.trials), proportion(above, sample.trials))
        for capacity, count, above in zip(capacities, counts, accumulate(counts), strict=True)
    ]
    notes = stopping.notes(sample, shortfall.complement())
    return Answer(
        "monte-carlo",
        sampled.top,
        shortfall.complement(),
        shortfall,
        distribution,
        notes | _POOLED if bin_width(sampled.top) > 1 else notes,
        trials=sample.trials,
        interrupted=sample.stopped == "interrupted",
    )


def _distribution(levels: Levels, unresolved: float) -> list[CapacityLevel]:
    """The unresolved states could be at any level; the values share them out in proportion."""
    capacities, chances = (column.tolist() for column in levels.falling())
    resolved = sum(chances)

    def estimate(chance: float) -> Estimate:
        if unresolved:
            return bounded(chance / resolved, chance, chance + unresolved)
        return exact(min(1.0, chance))

    return [
        CapacityLevel(capacity, estimate(chance), estimate(above))
        for capacity, chance, above in zip(capacities, chances, accumulate(chances), strict=True)
    ]
