"""Downtime that a simulation is too short to have seen, which its variance cannot show."""

import numpy as np

from netavail.measures.availability.history import Span
from netavail.measures.availability.problem import Problem
from netavail.model.arrays import Floats
from netavail.model.errors import listing
from netavail.model.laws import LOGNORMAL, WEIBULL
from netavail.model.notes import Notes, warn
from netavail.service.outcome import OK

_FEW_FAILURES = 20  # with fewer to expect, a run to a precision could stop by luck
_SLOWER = 10  # a repair this many times as long as the commonest is of another kind


class BlindSpots:
    """A component that fails rarely and stays down long can hold most of the downtime."""

    def __init__(self, problem: Problem, span: Span) -> None:
        self._scenario, judge = problem.scenario, problem.judge
        repairs = self._scenario.repairs
        mttf, mttr = repairs.mttf, repairs.mttr
        self._failures_a_trial = (span.hours + span.is_stationary * mttr) / (mttf + mttr)
        down = repairs.down if span.is_stationary else np.minimum(repairs.down, span.hours / mttf)
        lengths = mttr if span.is_stationary else np.minimum(mttr, span.hours)
        # The interval already allows for more outages like those that were seen.
        commonest = float(lengths[(mttf + mttr).argmin()])
        self._at_stake = np.where(lengths > _SLOWER * commonest, down, 0.0)
        for component in np.flatnonzero(self._at_stake).tolist():
            if judge.one(judge.state([component])).verdict == OK:  # it takes another failure too
                self._at_stake[component] *= min(1.0, float(down.sum() - down[component]))

    def share(self, trials: int) -> float:
        """The share of time that could be missing from this many trials."""
        return float(self._unseen(trials).sum())

    def notes(self, trials: int, arm: float) -> Notes:
        """Warnings, where what is missing could pass the sample's own error, `arm`."""
        repairs, notes = self._scenario.repairs, Notes()
        if self.share(trials) > arm:
            unseen = self._unseen(trials)
            ranked = np.argsort(-unseen, kind="stable")[: np.count_nonzero(unseen)]
            notes = warn(
                f"The trials are too few to see the rare, long failures of "
                f"{listing(self._scenario.components.names[c] for c in ranked)}. The intervals of "
                "downtime are widened for them; raise `trials`."
            )
        laws = {repairs.repair_laws[component] for component in repairs.failing}
        if any(
            (law.kind == LOGNORMAL and law.shape > 1.5) or (law.kind == WEIBULL and law.shape < 0.4)
            for law in laws
        ):
            notes |= warn(
                "Repair times have a heavy tail, so simulated intervals are too narrow until the "
                "trials hold many thousands of outages."
            )
        return notes

    def _unseen(self, trials: int) -> Floats:
        return np.where(trials * self._failures_a_trial < _FEW_FAILURES, self._at_stake, 0.0)
