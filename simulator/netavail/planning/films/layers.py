"""A figure for each link, to colour a map by."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.model.arrays import Bools, Floats
from netavail.model.errors import InputError
from netavail.model.scenario import Scenario
from netavail.planning.advice.result import Advice
from netavail.planning.films.atlas import SEED, NothingToDraw, scenario_of
from netavail.planning.films.flows import Flows
from netavail.planning.films.states import casualties, judged, mask_of
from netavail.results.result import Result
from netavail.routing.baseline import baseline_of
from netavail.routing.evaluate import Evaluation
from netavail.routing.tables import DISCONNECTED, OK, TOLERANCE
from netavail.static.capacity.result import PerformanceIndex
from netavail.static.check import check_for, verdicts_of
from netavail.static.lanes import LANES, count_lanes
from netavail.static.monte_carlo import draws_of
from netavail.static.problem import pose

_NANOSECONDS = 1e10  # of estimated work for one layer
_MOST_ROUTED_NODES = 3000
_MOST_WORDS = 160
_SINGLE_POINT = "its failure alone ends service"


@dataclass(frozen=True, eq=False)
class Layer:
    """`values` is NaN where a link has none. `alarms` are the links that `alarm` is true of."""

    label: str
    note: str
    values: Floats
    alarms: Bools
    alarm: str
    is_share: bool = True
    links_down: Bools | None = None
    nodes_down: Bools | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of the colour scale."""
        known = self.values[np.isfinite(self.values)]
        least, most = float(known.min(initial=0)), float(known.max(initial=0))
        return least, most if most > least else least + 1


def is_routed(result: Any) -> bool:
    """Whether traffic takes part in the result's figures."""
    if result.measure == "advise":
        return result.worst_case is not None
    if result.measure == "sweep":
        return is_routed(next(point.result for point in result.points if point.result))
    is_service = getattr(result, "criterion", "service") == "service"
    return is_service and result.measure != "performance-index"


def is_overloaded(utilisation: Floats) -> Bools:
    return utilisation >= 1 - TOLERANCE


def load(result: Result) -> Layer:
    """Each link's utilisation: in the state that was evaluated, or else with everything up."""
    links_down = nodes_down = None
    if isinstance(result, Evaluation):
        values = np.array([link.utilisation if link.up else np.nan for link in result.links])
        note, links_down = "In the state that was evaluated.", np.isnan(values)
        if result.scenario:
            _, nodes_down = casualties(result.scenario, mask_of(result.scenario, result.failed))
    else:
        scenario = _routable(result)
        values = judged(scenario, mask_of(scenario, ())[None])[1][0]
        note = "With everything up" + ", before the sweep" * (result.measure == "sweep") + "."
    alarms = is_overloaded(values)
    return Layer("Utilisation", note, values, alarms, "overloaded", True, links_down, nodes_down)


def criticality(result: Any) -> Layer:
    """How much each link matters to what the result measures."""
    if isinstance(result, Advice):
        return _importance(result)
    if isinstance(result, PerformanceIndex):
        return _flow_lost(result)
    if is_routed(result):
        return _after_failure(_routable(result))
    return _risk_when_down(scenario_of(result), result.criterion, result.terminals)


def _routable(result: Result) -> Scenario:
    scenario = scenario_of(result)
    nodes = len(scenario.network.nodes)
    if result.measure == "info" and nodes > _MOST_ROUTED_NODES:
        raise NothingToDraw(f"info does not route {nodes:,} nodes; evaluate gives their loads.")
    try:
        baseline_of(scenario)
    except InputError as error:
        raise NothingToDraw(f"There are no loads to draw. {error}") from None
    return scenario


def _each_alone(scenario: Scenario) -> Bools:
    return np.eye(len(scenario.network.links), len(scenario.components), dtype=np.bool_)


def _afford(scenario: Scenario, nanoseconds_a_link: float) -> float:
    """How many times over each link can be tried."""
    links = len(scenario.network.links)
    times = _NANOSECONDS / (max(1, links) * nanoseconds_a_link)
    if times < 1 or links * len(scenario.components) > 2e8:
        raise NothingToDraw(
            f"Failing each of the {links:,} links of {scenario.network.name} in turn takes too "
            "long for a figure. Use advise with --count 0, and plot its criticality."
        )
    return times


def _after_failure(scenario: Scenario) -> Layer:
    judge = baseline_of(scenario).judge
    _afford(scenario, judge.effort)
    found = judge.many(judge.states(_each_alone(scenario)))
    return Layer(
        "Highest utilisation once this link fails",
        "Each link fails alone and traffic is rerouted; the figure is the busiest channel's.",
        np.where(found.verdict == DISCONNECTED, np.nan, found.utilisation),
        found.verdict != OK,
        _SINGLE_POINT,
    )


def _risk_when_down(scenario: Scenario, criterion: str, terminals: Any) -> Layer:
    check = check_for(pose(scenario, terminals, criterion))
    words = math.ceil(min(_MOST_WORDS, _afford(scenario, check.effort) / 10))
    drawn, trials = draws_of(scenario, check, SEED).down(range(words)), words * LANES
    values = np.empty(len(scenario.network.links))
    for link in range(len(values)):
        forced = drawn.copy()
        forced[:, link] = ~np.uint64(0)
        values[link] = 1 - count_lanes(check(forced), 0, trials)[0] / trials
    return Layer(
        "Unreliability while this link is down",
        f"Estimated for this map from {trials:,} draws of seed {SEED}, so each figure is within "
        f"about {100 / math.sqrt(trials):.1f} percentage points.",
        values,
        verdicts_of(check, _each_alone(scenario)) != OK,
        _SINGLE_POINT,
    )


def _flow_lost(result: PerformanceIndex) -> Layer:
    scenario = scenario_of(result)
    flows = Flows(scenario, result.source, result.target)
    links = np.arange(len(flows.intact))
    _afford(scenario, 3e4 * np.count_nonzero(flows.intact))
    kept = np.array([flows(links == link)[0] for link in links])
    note = f"Of the flow from {result.source} to {result.target}, when each link fails alone."
    label = "Maximum flow lost once this link fails"
    return Layer(label, note, 1 - kept, kept == 0, "its failure alone stops all flow")


def _importance(advice: Advice) -> Layer:
    scenario = scenario_of(advice)
    links = scenario.components.names[: len(scenario.network.links)]
    gains = {each.component: each.gain.value for each in advice.importance}
    single = {point.components[0] for point in advice.single_points}
    return Layer(
        f"Gain in {advice.figure.replace('_', ' ')} if this link never failed",
        "The table of gains has the intervals, and any nodes and groups.",
        np.array([gains.get(link, np.nan) for link in links]),
        np.array([link in single for link in links], np.bool_),
        _SINGLE_POINT,
        is_share=False,
    )
