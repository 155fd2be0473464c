"""A figure for each link, to colour a map by.

`load` and `criticality` work for any result that holds its scenario: by default they route its
traffic, with everything up and then with each link down in turn. A result class that has a better
answer registers it.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import singledispatch
from typing import Any, cast

import networkx as nx
import numpy as np

from netavail.measures.evaluate.result import Evaluation
from netavail.measures.info.info import Info
from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.reliability.check import check_for, verdicts_of
from netavail.measures.reliability.monte_carlo import draws_of
from netavail.measures.reliability.problem import pose
from netavail.model.arrays import Bools, Floats
from netavail.model.errors import InputError, counted, listing
from netavail.model.scenario import Scenario
from netavail.planning.advice.result import Advice
from netavail.planning.sweep import Sweep
from netavail.report.errors import NothingToDraw
from netavail.report.maps.flows import Flows
from netavail.report.maps.network_map import SEED
from netavail.report.maps.states import casualties, cut_off, judged, mask_of
from netavail.report.traits import HasCriterion, is_routed, scenario_of
from netavail.results.result import Result
from netavail.service.baseline import baseline_of, intact_fault
from netavail.service.outcome import DISCONNECTED, OK
from netavail.service.verdict import is_full
from netavail.states import k_failures
from netavail.states.bit_sliced import WORD_BITS, count_bits

_NANOSECONDS = 1e10  # of estimated work for one layer
_MOST_ROUTED_NODES = 3000
_MOST_WORDS = 160
_SINGLE_POINT = "its failure alone ends service"


@dataclass(frozen=True, eq=False)
class Layer:
    """A value for each link, NaN where it has none, and what else the map should mark.

    `label` names the values, and `note` says how they were had. `alarms` is true for the links
    that the phrase `alarm` describes. Shares are shown as percentages. The three masks are given
    when the layer shows one state. Without `from_zero`, the colours start at the least value.
    `directions` is (links, 2), and makes the layer a weathermap of those utilisations.
    """

    label: str
    note: str
    values: Floats
    alarms: Bools
    alarm: str
    is_share: bool = True
    links_down: Bools | None = None
    nodes_down: Bools | None = None
    cut_off: Bools | None = None
    from_zero: bool = True
    directions: Floats | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """The ends of the colour scale."""
        known = self.values[np.isfinite(self.values)]
        most = float(known.max(initial=0))
        least = float(known.min(initial=most))
        if self.from_zero or math.isclose(least, most):
            least = min(least, 0.0)
        return least, most if most > least else least + 1


@singledispatch
def load(result: Result) -> Layer:
    """Each link's utilisation: in the state that was evaluated, or else with everything up."""
    scenario = routable(result)
    note = f"With {listing(scenario.failed)} down" if scenario.failed else "With everything up"
    note += ", before the sweep" * isinstance(result, Sweep)
    note += ", under the traffic that fixes capacity" * bool(scenario.traffic_series)
    return load_when(scenario, (), f"{note}.")


def load_when(scenario: Scenario, failed: Iterable[str], note: str) -> Layer:
    """The weathermap of the state in which these components are down."""
    down = mask_of(scenario, failed)
    links, nodes = casualties(scenario, down)
    layer = weathermap(np.where(links[:, None], np.nan, judged(scenario, down[None])[1][0]), note)
    apart = cut_off(scenario, links, nodes)
    return replace(layer, links_down=links, nodes_down=nodes, cut_off=apart)


def weathermap(directions: Floats, note: str) -> Layer:
    """Of (links, 2) utilisations."""
    values = directions.max(axis=1)
    return Layer("Utilisation", note, values, is_full(values), "overloaded", directions=directions)


@singledispatch
def criticality(result: Result) -> Layer:
    """How much each link matters to what the result measures."""
    if isinstance(result, HasCriterion) and not is_routed(result):
        return _risk_when_down(scenario_of(result), result)
    return _after_failure(routable(result))


@load.register
def _evaluated(result: Evaluation) -> Layer:
    is_down = np.array([not link.up for link in result.links])
    note = f"{counted(int(is_down.sum()), 'link')} down: {result.verdict.replace('_', ' ')}."
    if result.scenario is not None:
        return load_when(result.scenario, result.failed, note)
    # Where the directions share a channel, neither alone comes to the link's utilisation.
    own = result.loads / [(link.capacity, link.reverse_capacity) for link in result.links]
    whole = np.array([[link.utilisation] for link in result.links])
    directions = own if np.allclose(own.max(axis=1, keepdims=True), whole) else whole.repeat(2, 1)
    layer = weathermap(np.where(is_down[:, None], np.nan, directions), note)
    return replace(layer, links_down=is_down)


def routable(result: Result) -> Scenario:
    """The result's scenario, if its traffic can be routed."""
    scenario = scenario_of(result)
    nodes = len(scenario.network.nodes)
    if isinstance(result, Info) and nodes > _MOST_ROUTED_NODES:
        raise NothingToDraw(f"info does not route {nodes:,} nodes; evaluate gives their loads.")
    try:
        baseline_of(scenario)
    except InputError as error:
        raise NothingToDraw(f"There are no loads to draw. {error}") from None
    return scenario


def _each_alone(scenario: Scenario) -> Bools:
    """(links, components): the states in which one link is down."""
    links = np.arange(len(scenario.network.links))
    sets = next(k_failures.k_failures(links, 1, batch=len(links)), links[:, None])
    return k_failures.mask_of(sets, len(scenario.components))


def _afford(scenario: Scenario, nanoseconds_a_link: float) -> float:
    """How many times over each link can be tried. Raises `NothingToDraw` if not even once."""
    links = len(scenario.network.links)
    times = _NANOSECONDS / (max(1, links) * nanoseconds_a_link)
    if times < 1 or links * len(scenario.components) > 2e8:
        raise NothingToDraw(
            f"Failing each of the {links:,} links of {scenario.network.name} in turn takes too "
            "long for a figure. The kind 'network' draws it without colours."
        )
    return times


def _after_failure(scenario: Scenario) -> Layer:
    if fault := intact_fault(scenario):
        raise NothingToDraw(f"No link's criticality can be shown. {fault}")
    judge = baseline_of(scenario).judge
    try:
        _afford(scenario, judge.effort)
    except NothingToDraw:
        return _traffic_displaced(scenario)
    found = judge.many(judge.states(_each_alone(scenario)))
    return Layer(
        "Highest utilisation once this link fails",
        "Each link fails alone and traffic is rerouted; the figure is the busiest channel's.",
        np.where(found.verdict == DISCONNECTED, np.nan, found.utilisation),
        found.verdict != OK,
        _SINGLE_POINT,
        from_zero=False,  # most links change little, and would all get one colour
    )


def _traffic_displaced(scenario: Scenario) -> Layer:
    """A stand-in that needs no rerouting."""
    base, ends = baseline_of(scenario), scenario.network.ends.tolist()
    graph: nx.MultiGraph[Any] = nx.MultiGraph(map(tuple, ends))
    bridges = set(map(frozenset, cast(Any, nx.bridges(graph))))
    return Layer(
        "Traffic displaced once this link fails",
        "As a share of all traffic. The network is too large to reroute after every failure.",
        base.loads.sum(axis=1) / base.judge.traffic,
        np.array([frozenset(pair) in bridges for pair in ends], np.bool_),
        "its failure alone splits the network",
    )


def _risk_when_down(scenario: Scenario, asked: HasCriterion) -> Layer:
    check = check_for(pose(scenario, asked.terminals, asked.criterion))
    if verdicts_of(check, mask_of(scenario, ())[None])[0] != OK:
        name = scenario.network.name
        raise NothingToDraw(f"{name} is split before anything fails, so no link is critical.")
    words = math.ceil(min(_MOST_WORDS, _afford(scenario, check.effort) / 10))
    drawn, trials = draws_of(scenario, check, SEED).down(range(words)), words * WORD_BITS
    values = np.empty(len(scenario.network.links))
    for link in range(len(values)):
        forced = drawn.copy()
        forced[:, link] = ~np.uint64(0)
        values[link] = 1 - count_bits(check(forced), 0, trials)[0] / trials
    widest = float(np.minimum(values, 0.5).max(initial=0))
    margin = max(2 * math.sqrt(widest * (1 - widest) / trials), 3 / trials)  # 3/n if none was seen
    return Layer(
        "Unreliability while this link is down",
        f"Estimated for this map from {trials:,} draws of seed {SEED}, so each figure is within "
        f"about {100 * margin:.2g} percentage points. Links that are closer than that may be in "
        "either order.",
        values,
        verdicts_of(check, _each_alone(scenario)) != OK,
        _SINGLE_POINT,
    )


@criticality.register
def _flow_lost(result: PerformanceIndex) -> Layer:
    scenario = scenario_of(result)
    flows = Flows(scenario, result.source, result.target)
    links = np.arange(len(flows.intact))
    _afford(scenario, 3e4 * np.count_nonzero(flows.intact))
    kept = np.array([flows(links == link)[0] for link in links])
    note = f"Of the flow from {result.source} to {result.target}, when each link fails alone."
    label = "Maximum flow lost once this link fails"
    return Layer(label, note, 1 - kept, kept == 0, "its failure alone stops all flow")


@criticality.register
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
