"""Reels of independent draws, and the estimate that builds up from them."""

from typing import Any, NamedTuple

import numpy as np

from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.reliability.monte_carlo import draws
from netavail.model.arrays import Bools
from netavail.model.scenario import Scenario
from netavail.report.maps.flows import Flows
from netavail.report.maps.network_map import SEED, scenario_of
from netavail.report.maps.states import judged
from netavail.report.replay.frames import Film, Reel, frame_of, most_frames
from netavail.routing.tables import VERDICTS
from netavail.service.baseline import baseline_of
from netavail.stats.estimates import Estimate, proportion

_MOST_DRAWS = 200
_MOST_FLOWS = 60
_RUNNING_A_FRAME = 50  # a draw that is only counted costs far less than one that is shown
_RUNNING_POINTS = 150


class Running(NamedTuple):
    """The estimate of unreliability after each number of draws in `counts`."""

    counts: list[int]
    estimates: list[Estimate]
    note: str


def running_estimate(result: Any) -> Running:
    _, holds, note = _first_draws(result, _RUNNING_A_FRAME * _affordable(result))
    failures = np.cumsum(~holds)
    counts = np.unique(np.geomspace(1, len(holds), _RUNNING_POINTS).round()).astype(int).tolist()
    return Running(counts, [proportion(failures[count - 1], count) for count in counts], note)


def draw_reel(result: Any) -> Reel:
    """For a static result that has a `reliability` or a `reference` one, or for advice on it."""
    scenario = scenario_of(result)
    down, holds, note = _first_draws(result, _affordable(result))
    verdicts = ["ok" if is_ok else "disconnected" for is_ok in holds]
    shares: Any = [None] * len(down)
    if result.criterion == "service":
        found, shares = judged(scenario, down)
        verdicts = [VERDICTS[verdict] for verdict in found.verdict]
    frames = []
    for draw, failures in enumerate(np.cumsum(~holds).tolist()):
        so_far = proportion(failures, draw + 1)
        known: dict[str, Any] = {"time": draw + 1, "verdict": verdicts[draw], "value": so_far.value}
        known |= {"interval": (so_far.low, so_far.high), "failed": _names(scenario, down[draw])}
        frames.append(frame_of(scenario, down[draw], shares[draw], **known))
    final = getattr(result, "unreliability", None) or getattr(result, "before", None)
    final = final or (getattr(result, "reference", None) or result.reliability).complement()
    title = f"{len(frames)} draws, of which {np.count_nonzero(~holds)} fail"
    film = Film(title, tuple(frames), len(frames))
    return Reel("Draw", "Unreliability so far", "Answer", final.value, "Utilisation", note, (film,))


def flow_reel(result: PerformanceIndex) -> Reel:
    scenario = scenario_of(result)
    count = min(_MOST_FLOWS, most_frames(scenario, 1e5 * len(scenario.network.links)))
    down, _ = draws(scenario, terminals=(result.source, result.target), seed=SEED, count=count)
    flows, frames = Flows(scenario, result.source, result.target), []
    for draw, mask in enumerate(down, start=1):
        share, on_links = flows(scenario.components.casualties(mask)[0])
        verdict = "ok" if share == 1 else "reduced" if share else "disconnected"
        known = {"time": draw, "verdict": verdict, "value": share, "failed": _names(scenario, mask)}
        frames.append(frame_of(scenario, mask, on_links, is_load=False, **known))
    return Reel(
        "Draw",
        "Share of flow kept",
        "Index",
        result.performance_index.value,
        "Share of the intact flow",
        f"{_illustration(count)} Each shows one of the flows that reach its maximum.",
        (Film(f"{count} draws", tuple(frames), count),),
    )


def _affordable(result: Any) -> int:
    scenario = scenario_of(result)
    cost = baseline_of(scenario).judge.effort if result.criterion == "service" else 1
    return min(_MOST_DRAWS, most_frames(scenario, _RUNNING_A_FRAME * cost))


def _first_draws(result: Any, count: int) -> tuple[Bools, Bools, str]:
    seed, note = SEED, _illustration(count)
    if result.measure == "reliability" and result.method == "monte-carlo":
        seed, count = result.seed, min(count, result.trials)
        note = f"The first {count:,} of this run's {result.trials:,} draws, with seed {seed}."
    problem = {"terminals": result.terminals, "criterion": result.criterion}
    return *draws(scenario_of(result), **problem, seed=seed, count=count), note


def _illustration(count: int) -> str:
    return f"{count:,} draws of seed {SEED}, for illustration alone: no figure comes from them."


def _names(scenario: Scenario, down: Bools) -> tuple[str, ...]:
    return tuple(scenario.components.names[component] for component in np.flatnonzero(down))
