"""How much to sample: a number of trials, a precision, or a precision with a cap."""

from dataclasses import dataclass

from netavail.model import units
from netavail.model.notes import Notes, assume, warn
from netavail.sampling.estimates import Estimate
from netavail.sampling.tally import Sample


@dataclass(frozen=True)
class Goal:
    """Stop at `trials`, or sooner once the 95% interval is within `precision` of the value."""

    trials: int
    precision: float | None = None
    is_default: bool = False
    noun: str = "trials"

    def is_met(self, estimate: Estimate) -> bool:
        return self.precision is not None and estimate.precision <= self.precision

    def notes(self, sample: Sample, estimate: Estimate) -> Notes:
        """Say how many trials ran, and warn if that is not what was asked."""
        count = f"{sample.trials:,}"
        if sample.stopped == "interrupted":
            return assume(trials=count) | warn(
                f"Interrupted: the figures are for the {count} {self.noun} that finished."
            )
        default = " (default)" if self.is_default else ""
        if self.precision is None:
            return assume(trials=count + default)
        notes = assume(trials=f"{count}, for a precision of {100 * self.precision:g}%{default}")
        if self.is_met(estimate) or self.is_default:
            return notes
        return notes | warn(
            f"The precision of {100 * self.precision:g}% was not reached in {count} {self.noun}; "
            f"the estimate is {estimate}. Raise --trials to go on."
        )


def choose_goal(
    trials: int | str | None,
    precision: float | str | None,
    *,
    default: int,
    most: int,
    noun: str = "trials",
) -> Goal:
    """Validate the two options. A precision alone stops after `most` trials, so that it ends."""
    share = None if precision is None else units.share(precision, "precision")
    if trials is not None:
        return Goal(units.whole(trials, "trials", 1, 10**15), share, noun=noun)
    return Goal(most, share, noun=noun) if share else Goal(default, is_default=True, noun=noun)
