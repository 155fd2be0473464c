"""When to stop sampling: after a number of trials, at a precision, or at whichever comes first.

A precision is met when the longer arm of the 95% interval is within that share of the value. A rule
always has a cap on trials, since a figure that is 0 never reaches any precision.
"""

import logging
from dataclasses import dataclass

from netavail.model import units
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.runtime.tally import Sample
from netavail.stats.estimates import Estimate

_NANOSECONDS_A_DAY = 86_400e9


@dataclass(frozen=True)
class StoppingRule:
    """Stop at `trials`, or sooner once the 95% interval is within `precision` of the value."""

    trials: int
    precision: float | None = None
    is_default: bool = False
    noun: str = "trials"

    def __repr__(self) -> str:
        # Part of a checkpoint's identity, so it is spelt as in the first release.
        return (
            f"Goal(trials={self.trials!r}, precision={self.precision!r}, "
            f"is_default={self.is_default!r}, noun={self.noun!r})"
        )

    def is_met(self, estimate: Estimate) -> bool:
        return self.precision is not None and estimate.precision <= self.precision

    def announce(self, nanoseconds: float) -> None:
        """Say at once if the run would take days, given a rough cost of one trial.

        It is a notice, and no refusal: the run may be meant for a cluster, or to end by Ctrl-C.
        """
        days = self.trials * nanoseconds / _NANOSECONDS_A_DAY
        if self.precision is None and days >= 1:
            length = f"{days / 365:,.0f} years" if days > 730 else f"{max(2, days):,.0f} days"
            logging.getLogger("netavail").warning(
                f"{self.trials:,} {self.noun} will take roughly {length} on one core. Give fewer "
                "`trials`, or a `precision`. Ctrl-C gives the figures so far."
            )

    def notes(self, sample: Sample, estimate: Estimate) -> Notes:
        """Say how many trials ran, and warn if that is not what was asked."""
        count = f"{sample.trials:,}"
        if sample.stopped == "interrupted":
            return assume(trials=count) | warn(
                f"Interrupted: the figures are for the {count} {self.noun} that finished."
            )
        said = assume_default if self.is_default else assume
        if self.precision is None:
            return said(trials=count)
        notes = said(trials=f"{count}, for a precision of {100 * self.precision:g}%")
        if self.is_met(estimate) or self.is_default:
            return notes
        return notes | warn(
            f"The precision of {100 * self.precision:g}% was not reached in {count} {self.noun}; "
            f"the estimate is {estimate}. Raise `trials` to go on."
        )


def choose_stopping_rule(
    trials: int | str | None,
    precision: float | str | None,
    *,
    default: int,
    most: int,
    noun: str = "trials",
) -> StoppingRule:
    """Validate the two options. A precision alone stops after `most` trials, so that it ends."""
    share = None if precision is None else units.share(precision, "precision")
    if trials is not None:
        return StoppingRule(units.whole(trials, "trials", 1, 10**15), share, noun=noun)
    return (
        StoppingRule(most, share, noun=noun)
        if share
        else StoppingRule(default, is_default=True, noun=noun)
    )
