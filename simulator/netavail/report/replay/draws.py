"""Replays of independent draws, and the estimate that builds up from them.

Random streams are stateless, so the first draws of a Monte Carlo run can be made again from its
seed. Other methods have no draws of their own, and get some that are labelled as illustration.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netavail.measures.experiments.convergence import Convergence
from netavail.measures.experiments.states import StateTable
from netavail.measures.experiments.status_errors import StatusErrors
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.reliability.monte_carlo import draws
from netavail.measures.reliability.reliability import Reliability
from netavail.model.arrays import Bools, Floats
from netavail.planning.advice.result import Advice
from netavail.report.maps.flows import Flows
from netavail.report.maps.network_map import SEED
from netavail.report.maps.states import judged
from netavail.report.replay.frames import Animation, Timeline, frame_of, most_frames
from netavail.report.traits import scenario_of
from netavail.service.baseline import baseline_of
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import Estimate, proportion

_MOST_DRAWS = 200
_MOST_FLOWS = 60
_RUNNING_A_FRAME = 50  # a draw that is only counted costs far less than one that is shown
_RUNNING_POINTS = 150

Drawable = Reliability | StateTable | Convergence | StatusErrors | Advice


class Running(NamedTuple):
    """The estimate of unreliability after each number of draws in `counts`."""

    counts: list[int]
    estimates: list[Estimate]
    note: str


def running_estimate(result: Reliability) -> Running:
    """The estimate over the first draws, at counts that are evenly spaced on a log scale."""
    _, holds, note = _first_draws(result, _RUNNING_A_FRAME * _affordable(result))
    failures = np.cumsum(~holds)
    counts = np.unique(np.geomspace(1, len(holds), _RUNNING_POINTS).round()).astype(int).tolist()
    return Running(counts, [proportion(failures[count - 1], count) for count in counts], note)


def draw_animation(result: Drawable) -> Animation:
    """A frame for each draw, with the share of draws so far that fail."""
    scenario = scenario_of(result)
    down, holds, note = _first_draws(result, _affordable(result))
    verdicts = ["ok" if is_ok else "disconnected" for is_ok in holds]
    shares: Sequence[Floats | None] = [None] * len(down)
    if result.criterion == "service":
        found, utilisation = judged(scenario, down)
        verdicts, shares = [VERDICTS[verdict] for verdict in found.verdict], list(utilisation)
    frames = []
    for draw, failures in enumerate(np.cumsum(~holds).tolist()):
        so_far = proportion(failures, draw + 1)
        frame = frame_of(
            scenario,
            down[draw],
            shares[draw],
            time=draw + 1,
            verdict=verdicts[draw],
            value=so_far.value,
            interval=(so_far.low, so_far.high),
        )
        frames.append(frame)
    title = f"{len(frames)} draws, of which {np.count_nonzero(~holds)} fail"
    return Animation(
        clock="draw",
        value_name="Unreliability so far",
        reference_name="Answer",
        reference=_unreliability(result).value,
        share_name="Utilisation",
        note=note,
        timelines=(Timeline(title, tuple(frames), len(frames)),),
    )


def flow_animation(result: PerformanceIndex) -> Animation:
    """A frame for each draw, with a maximum flow through the links that are up."""
    scenario = scenario_of(result)
    count = min(_MOST_FLOWS, most_frames(scenario, 1e5 * len(scenario.network.links)))
    down, _ = draws(scenario, terminals=(result.source, result.target), seed=SEED, count=count)
    flows, frames = Flows(scenario, result.source, result.target), []
    for draw, mask in enumerate(down, start=1):
        kept, shares = flows(scenario.components.casualties(mask)[0])
        verdict = "ok" if kept == 1 else "reduced" if kept else "disconnected"
        frames.append(
            frame_of(scenario, mask, shares, time=draw, verdict=verdict, value=kept, is_load=False)
        )
    return Animation(
        clock="draw",
        value_name="Share of flow kept",
        reference_name="Index",
        reference=result.performance_index.value,
        share_name="Share of the intact flow",
        note=f"{_illustration(count)} Each shows one of the flows that reach its maximum.",
        timelines=(Timeline(f"{count} draws", tuple(frames), count),),
    )


def _unreliability(result: Drawable) -> Estimate:
    """The result's own answer, which the running estimate should approach."""
    if isinstance(result, Advice):
        return result.before
    if isinstance(result, Convergence):
        return result.reference.complement()
    if isinstance(result, StatusErrors):
        return result.reliability.complement()
    return result.unreliability


def _affordable(result: Drawable) -> int:
    scenario = scenario_of(result)
    cost = baseline_of(scenario).judge.effort if result.criterion == "service" else 1
    return min(_MOST_DRAWS, most_frames(scenario, _RUNNING_A_FRAME * cost))


def _first_draws(result: Drawable, count: int) -> tuple[Bools, Bools, str]:
    """What is down in each draw, whether the criterion holds in it, and where they come from."""
    seed, note = SEED, _illustration(count)
    if isinstance(result, Reliability) and result.method == "monte-carlo":
        assert result.seed is not None
        assert result.trials is not None
        seed, count = result.seed, min(count, result.trials)
        note = f"The first {count:,} of this run's {result.trials:,} draws, with seed {seed}."
    down, holds = draws(
        scenario_of(result),
        terminals=result.terminals,
        criterion=result.criterion,
        seed=seed,
        count=count,
    )
    return down, holds, note


def _illustration(count: int) -> str:
    return f"{count:,} draws of seed {SEED}, for illustration alone: no figure comes from them."
