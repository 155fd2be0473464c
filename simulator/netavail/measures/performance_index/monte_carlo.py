"""Sampled states, each solved by repairing the intact network's flow.

A failure of links that carry nothing leaves that flow maximum, so most trials need no search at
all. The mean loss over the trials is an unbiased estimate of the expected loss.
"""

import math
from dataclasses import dataclass

import numpy as np

from netavail.measures.performance_index.flow import (
    FlowGraph,
    Workspace,
    carried,
    copy_flow,
    count_on_links,
    fail,
    flow_graph,
    intact_flow,
    workspace,
)
from netavail.measures.performance_index.intervals import bounded_mean
from netavail.measures.performance_index.levels import BINS, bin_of, bin_width
from netavail.measures.performance_index.problem import Problem
from netavail.model.arrays import Floats, Ints, Words
from netavail.model.errors import LimitError
from netavail.runtime.jit import kernel
from netavail.runtime.runner import Runner
from netavail.runtime.tally import Sample, Tally
from netavail.stats.estimates import Estimate
from netavail.stats.stopping import StoppingRule
from netavail.stats.streams import trial_key, uniform

_BATCH_DRAWS = 10**6
_MOST_DRAWS = 10**14
_DRAW_NANOSECONDS = 10


@dataclass(frozen=True, eq=False)
class FlowTrials:
    """The job: a histogram of the capacity that each trial loses."""

    graph: FlowGraph
    streams: Words
    top: int
    intact: Ints
    seed: int

    def losses(self, first: int, count: int) -> Ints:
        space, losses = workspace(self.graph), np.empty(count, np.int64)
        space.exposure[:] = 0  # a trial leaves nothing undecided
        flows = np.stack([self.intact, self.intact])
        hits = np.empty(len(self.streams), np.int64)
        _run_trials(self.graph, space, self.streams, flows, hits, self.seed, first, losses)
        return losses

    def __call__(self, first: int, count: int) -> Tally:
        losses = self.losses(first, count)
        bins = bin_of(losses, self.top)
        return {
            "counts": np.bincount(bins),
            "losses": np.bincount(bins, losses),
            "squares": np.array([np.square(losses / self.top).sum()]),
        }


@dataclass(frozen=True, eq=False)
class Sampled:
    """The trials' tally, in whole capacities out of `top`."""

    sample: Sample
    top: int

    @property
    def shortfall(self) -> Estimate:
        return _shortfall(self.sample.tally, self.sample.trials, self.top)

    def falling(self) -> tuple[Floats, Ints]:
        """The capacities that were seen, from the highest down, and how often."""
        counts, losses = self.sample.tally["counts"], self.sample.tally["losses"]
        seen = np.flatnonzero(counts)
        levels = np.where(seen > BINS, 0.0, self.top - losses[seen] / counts[seen])
        return levels, counts[seen]


def sample_states(
    problem: Problem, streams: Words, stopping: StoppingRule, runner: Runner
) -> Sampled:
    size = len(problem.pipes) + len(streams)
    if stopping.precision is None and stopping.trials * size > _MOST_DRAWS:
        raise LimitError(
            f"trials is {stopping.trials:,}; on this network the limit is {_MOST_DRAWS // size:,}. "
            "For a tight answer, use `method='decomposition'` with `precision`."
        )
    stopping.announce(_DRAW_NANOSECONDS * size)
    graph = flow_graph(problem)
    top, flow = intact_flow(graph)
    sample = runner.sample(
        FlowTrials(graph, streams, top, flow, runner.seed),
        trials=stopping.trials,
        batch=max(1, min(20_000, _BATCH_DRAWS // size)),
        label="trials",
        until=(
            (lambda tally, done: stopping.is_met(_shortfall(tally, done, top).complement()))
            if stopping.precision
            else None
        ),
    )
    return Sampled(sample, top)


def _shortfall(tally: Tally, trials: int, top: int) -> Estimate:
    seen, width = np.flatnonzero(tally["counts"]).tolist(), bin_width(top)
    least = min(top, max(0, (seen[0] - 1) * width + 1)) / top
    most = min(top, seen[-1] * width) / top
    total = math.fsum(tally["losses"]) / top
    return bounded_mean(total, float(tally["squares"][0]), trials, least, most)


@kernel
def _run_trials(
    graph: FlowGraph,
    space: Workspace,
    streams: Words,
    flows: Ints,
    hits: Ints,
    seed: int,
    first: int,
    losses: Ints,
) -> None:
    """Fill `losses` (trials,) with the capacity that each trial from `first` on loses.

    `flows` (2, links) has the intact flow in row 0, and room for a copy in row 1. `streams` and the
    scratch `hits` are (risks,).
    """
    for row in range(len(losses)):
        key, count = trial_key(seed, first + row), 0
        for link in range(len(space.blocks)):
            space.blocks[link] = 0
        for risk in range(len(streams)):
            if uniform(key, streams[risk], 0) >= graph.down[risk]:
                continue
            if carried(graph, flows[0], risk):
                hits[count] = risk
                count += 1
            else:  # idle links go first, so that no repair leans on one
                count_on_links(graph, space.blocks, risk, 1)
        losses[row] = 0
        if count:
            copy_flow(flows[0], flows[1])
        for risk in hits[:count]:
            losses[row] += fail(graph, space, flows[1], risk)
