"""What every method of `reliability` hands back."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from netavail.model.notes import Notes
from netavail.stats.estimates import Estimate, exact


@dataclass(frozen=True)
class Answer:
    """`causes` has the chance of each verdict but "ok". `trials` is None if nothing was sampled."""

    method: str
    reliability: Estimate
    unreliability: Estimate
    causes: tuple[Estimate, ...] = ()
    trials: int | None = None
    interrupted: bool = False
    notes: Notes = field(default_factory=Notes)


def exact_answer(method: str, chances: Iterable[float]) -> Answer:
    """From the chance of each verdict, "ok" first. Rounding may have taken a sum just past 1."""
    ok, *causes = (min(1.0, float(chance)) for chance in chances)
    return Answer(method, exact(ok), exact(min(1.0, sum(causes))), tuple(map(exact, causes)))
