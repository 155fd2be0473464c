"""Gains in the time of correct operation, from the same trials with and without each change."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from netavail.measures.lifetime.batch import NEVER, NO_HORIZON, Risks, risks_of
from netavail.measures.lifetime.compiled import compiled_engine
from netavail.measures.lifetime.job import Engine
from netavail.measures.lifetime.simulate import trial_cost
from netavail.model.arrays import Floats
from netavail.model.scenario import Scenario
from netavail.planning.advice.new_links import NewLinks, new_links
from netavail.planning.advice.proposals import Proposal
from netavail.planning.advice.resumed_trials import resumed_times
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Tally
from netavail.service.baseline import baseline_of
from netavail.service.judge import Judge
from netavail.stats.estimates import Estimate, exact, mean, unseen_share

_NANOSECONDS_A_CALL = 2e8
_TRIALS_A_CHECK = 16


@dataclass(frozen=True)
class PairedTrials:
    """A link's failure times follow from its ends, so a change leaves the others' alone.

    With `resumes`, a new link's trials start where they ended without it, as long as a few that are
    run whole agree. That can miss a rare harm, so it is for the rounds that choose, not for a gain
    that is stated.
    """

    scenario: Scenario
    resumes: bool = False

    @property
    def unit_cost(self) -> float:
        return trial_cost(self.scenario)

    def gains(
        self, proposals: Sequence[Proposal], size: int, seed: int, runner: Runner, label: str
    ) -> list[Estimate]:
        """Each proposal's gain over `size` trials."""
        judge = baseline_of(self.scenario).judge
        step = max(1, min(size, int(_NANOSECONDS_A_CALL / self.unit_cost)))
        pieces = -(-size // step)
        before = runner.map(
            _Times(compiled_engine(judge, risks_of(self.scenario), seed, NO_HORIZON)),
            items=size,
            batch=step,
            label=label,
        )["time"]
        links = new_links(self.scenario, is_repaired=False)
        job = _Differences(
            self.scenario, judge, links, tuple(proposals), seed, before, step, self.resumes
        )
        sums = runner.map(job, items=pieces * len(proposals), batch=1, label=label)["sums"]
        typical = max(1.0, float(before[np.isfinite(before)].sum()) / size)
        return [
            _gain(total, squares, size, typical)
            for total, squares in sums.reshape(pieces, len(proposals), 2).sum(axis=0).tolist()
        ]


@dataclass(frozen=True)
class _Times:
    engine: Engine

    def __call__(self, first: int, count: int) -> Tally:
        time = self.engine.run(first, count, logged=False)[0].time
        return {"time": np.where(time == NEVER, np.inf, time)}


@dataclass(frozen=True)
class _Differences:
    """An item is one proposal on one piece of the trials.

    A piece's proposals come together, since those that keep the routes meet the same states.
    """

    scenario: Scenario
    judge: Judge
    links: NewLinks | None
    proposals: tuple[Proposal, ...]
    seed: int
    before: Floats
    step: int
    resumes: bool

    def __call__(self, item: int, _: int) -> Tally:
        piece, number = divmod(item, len(self.proposals))
        before = self.before[piece * self.step :][: self.step]
        after = self._after(self.proposals[number], piece * self.step, before)
        differences = after[after != before] - before[after != before]
        return {"sums": np.array([[differences.sum(), np.square(differences).sum()]])}

    def _after(self, proposal: Proposal, first: int, before: Floats) -> Floats:
        judge, risks = self._model(proposal)
        times = _Times(compiled_engine(judge, risks, self.seed, NO_HORIZON))
        if self.resumes and proposal.link and np.isfinite(before).all():
            resumed = resumed_times(judge, risks, self.seed, first, before)
            checked = -(-len(before) // _TRIALS_A_CHECK)
            if np.array_equal(times(first, checked)["time"], resumed[:checked]):
                return resumed
        whole: Floats = times(first, len(before))["time"]
        return whole

    def _model(self, proposal: Proposal) -> tuple[Judge, Risks]:
        if (link := proposal.link) and self.links and self.links.chance_up(link):
            return self.links.judge_with(link), self.links.risks_with(link, risks_of(self.scenario))
        changed = proposal.apply(self.scenario)
        judge = self.judge if proposal.keeps_routes else baseline_of(changed).judge
        return judge, risks_of(changed)


def _gain(total: float, squares: float, trials: int, typical: float) -> Estimate:
    if not np.isfinite(total):  # with the change, some trials never end
        return exact(total)
    return mean(total, squares, trials).widened(unseen_share(trials) * typical)
