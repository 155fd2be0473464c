"""Plain sampling, 64 independent states to a machine word.

Each trial draws every component by its own chance, so the share of trials with a verdict is an
unbiased estimate of that verdict's chance, and its count is binomial. A draw depends only on the
seed, the trial and the component, so batches and workers do not change it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from netavail.measures.reliability.answer import Answer
from netavail.measures.reliability.check import Check, check_for, verdicts_of
from netavail.measures.reliability.problem import Terminals, pose
from netavail.model import units
from netavail.model.arrays import Bools, Floats, Words
from netavail.model.scenario import Scenario
from netavail.runtime.runner import MAX_SEED, Runner
from netavail.runtime.tally import Job, Tally
from netavail.states.bit_sliced import WORD_BITS, batch_words, count_bits, draw, unpack, word_range
from netavail.stats.estimates import proportion
from netavail.stats.stopping import StoppingRule, choose_stopping_rule

_DEFAULT_SECONDS, _MOST_SECONDS = 5, 300  # of estimated work, so that the counts are repeatable
_FEWEST_TRIALS = 1000


@dataclass(frozen=True)
class Effort:
    """The `trials` and `precision` that were asked for, if any."""

    trials: int | str | None = None
    precision: float | str | None = None

    def __post_init__(self) -> None:
        self.stopping(1, 1)  # a bad value is refused even if the answer is exact

    def stopping(self, nanoseconds: float, default: int = 10**6) -> StoppingRule:
        """The rule for trials of this cost. Costly ones get a lower default, and a lower cap."""

        def affordable(seconds: float) -> int:
            return max(_FEWEST_TRIALS, int(float(f"{seconds * 1e9 / nanoseconds:.0e}")))

        return choose_stopping_rule(
            self.trials,
            self.precision,
            default=min(default, affordable(_DEFAULT_SECONDS)),
            most=min(10**10, affordable(_MOST_SECONDS)),
        )

    def announced(self, nanoseconds: float, default: int = 10**6) -> StoppingRule:
        """As `stopping`, for a run that is about to start: one that would take days says so."""
        stopping = self.stopping(nanoseconds, default)
        stopping.announce(nanoseconds)
        return stopping


@dataclass(frozen=True, eq=False)
class Draws:
    """A job that counts each verdict."""

    check: Check
    streams: Words
    chances: Floats
    seed: int

    @property
    def effort(self) -> float:
        """Nanoseconds a trial."""
        return (self.check.effort + 15 * len(self.streams)) / WORD_BITS

    @property
    def batch(self) -> int:
        return WORD_BITS * batch_words(WORD_BITS * self.effort, len(self.streams))

    def down(self, words: range) -> Words:
        return draw(self.seed, words, self.streams, self.chances)

    def __call__(self, first: int, count: int) -> Tally:
        found = self.check(self.down(word_range(first, count)))
        return {"verdicts": count_bits(found, first, count)}


def draws_of(scenario: Scenario, check: Check, seed: int) -> Draws:
    return Draws(check, scenario.components.streams, scenario.chances.down, seed)


def monte_carlo(job: Draws, effort: Effort, runner: Runner) -> Answer:
    def read(tally: Tally, trials: int) -> Answer:
        ok, *causes = tally["verdicts"].tolist()
        shares = tuple(proportion(count, trials) for count in causes)
        return Answer(
            "monte-carlo", proportion(ok, trials), proportion(trials - ok, trials), shares
        )

    return sample_until(job, job.batch, read, effort.announced(job.effort), runner)


def sample_until(
    job: Job,
    batch: int,
    read: Callable[[Tally, int], Answer],
    stopping: StoppingRule,
    runner: Runner,
) -> Answer:
    """Sample until the unreliability that `read(tally, trials)` gives meets the stopping rule."""

    def is_met(tally: Tally, trials: int) -> bool:
        return trials >= _FEWEST_TRIALS and stopping.is_met(read(tally, trials).unreliability)

    until = is_met if stopping.precision else None
    sample = runner.sample(job, trials=stopping.trials, batch=batch, label="trials", until=until)
    answer = read(sample.tally, sample.trials)
    return replace(
        answer,
        trials=sample.trials,
        interrupted=sample.stopped == "interrupted",
        notes=answer.notes | stopping.notes(sample, answer.unreliability),
    )


def draws(
    scenario: Scenario,
    *,
    terminals: Terminals = None,
    criterion: str = "connected",
    seed: int,
    count: int,
) -> tuple[Bools, Bools]:
    """The first draws of the `monte-carlo` run that has this seed.

    Returns what is down, as (count, components), and whether the criterion holds, as (count,).
    """
    check = check_for(pose(scenario, terminals, criterion))
    count = units.whole(count, "count", 0, 10**9 // len(scenario.components))
    job = draws_of(scenario, check, units.whole(seed, "seed", 0, MAX_SEED))
    down = unpack(job.down(word_range(0, count)), count)
    return down, verdicts_of(check, down) == 0
