"""Maps and replays as the data that the page's script draws.

The records here are written into the page as JSON, so the scripts in `assets` read their fields by
name. Links and nodes are given by their positions.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from matplotlib.colors import to_hex

from netavail.measures.registry import MEASURES
from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.errors import IntactError
from netavail.planning.advice.result import Advice
from netavail.planning.compare import Comparison
from netavail.report.errors import NothingToDraw
from netavail.report.figures.marks import RAMP
from netavail.report.maps import layers
from netavail.report.maps.network_map import NetworkMap, network_map_of
from netavail.report.replay.choice import animation_of
from netavail.report.replay.frames import Animation
from netavail.report.traits import is_routed
from netavail.results.result import Result

_MOST_NETWORKS = 8
_DECIMALS = 5  # of coordinates, which run from 0 to 1

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class PlanStep:
    """One advised change: the curve of its link, if it has one, and its nodes."""

    change: str
    text: str
    gain: str
    curves: Floats
    nodes: list[int]


@dataclass(frozen=True, eq=False, kw_only=True)
class LayerView:
    """A `Layer` with the title of its tab, and positions in place of masks."""

    title: str
    label: str
    note: str
    shares: Floats
    limits: tuple[float, float]
    is_share: bool
    alarm: str
    alarms: Ints
    links_down: Ints
    nodes_down: Ints
    cut_off: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class NetworkView:
    """All that the page shows of one network: a `NetworkMap`, and what can be drawn on it."""

    name: str
    nodes: tuple[str, ...]
    points: Floats
    links: tuple[str, ...]
    ends: Ints
    curves: Floats
    has_short_names: bool
    marked: tuple[int, ...]
    note: str
    plan: list[PlanStep]
    layers: list[LayerView]
    animation: Animation | None


def ramp() -> list[str]:
    """The colours that the figures use too, from low to high."""
    return [to_hex(RAMP(step)) for step in range(RAMP.N)]


def views_of(result: Result) -> tuple[list[NetworkView], list[str]]:
    """A view of each network of the result, and why anything that it should have is absent."""
    parts, absences = [(result.network, result)], []
    if isinstance(result, Comparison):
        parts = [(entry.name, entry.result) for entry in result.entries[:_MOST_NETWORKS]]
        if len(result.entries) > _MOST_NETWORKS:
            absences.append(f"Only the first {_MOST_NETWORKS} networks have a map and a replay.")
    views = [view for name, part in parts if (view := _view(name, part, absences))]
    return views, list(dict.fromkeys(absences))


def _view(name: str, result: Result, absences: list[str]) -> NetworkView | None:
    """None if there is no map. The reason for each part that is left out joins `absences`."""

    def attempt(make: Callable[[Result], T]) -> T | None:
        try:
            return make(result)
        except (NothingToDraw, IntactError) as absence:
            absences.append(str(absence))
            return None

    network_map = attempt(network_map_of)
    if network_map is None:
        return None
    found = {title: attempt(make) for title, make in _layer_makers(result).items()}
    return NetworkView(
        name=name,
        nodes=network_map.nodes,
        points=network_map.points.round(_DECIMALS),
        links=network_map.links,
        ends=network_map.ends,
        curves=network_map.curves.round(_DECIMALS),
        has_short_names=network_map.has_short_names,
        marked=network_map.marked,
        note=network_map.note,
        plan=_plan(result, network_map) if isinstance(result, Advice) else [],
        layers=[_layer_view(title, layer) for title, layer in found.items() if layer],
        animation=attempt(animation_of),
    )


def _layer_makers(result: Result) -> dict[str, Callable[[Result], layers.Layer]]:
    """The layers that suit the result, by the titles of their tabs."""
    kinds = MEASURES[result.measure].plots
    makers: dict[str, Callable[[Result], layers.Layer]] = {}
    if "criticality" in kinds:
        makers["Criticality"] = layers.criticality
    if "load" in kinds and is_routed(result):
        makers["Load"] = layers.load
    return makers


def _plan(advice: Advice, network_map: NetworkMap) -> list[PlanStep]:
    steps = []
    for step in advice.plan:
        curves, nodes = network_map.place_of(step)
        steps.append(
            PlanStep(
                change=step.change,
                text=f"{step.change} {step.component}",
                gain=str(step.gain),
                curves=curves.round(_DECIMALS),
                nodes=nodes,
            )
        )
    return steps


def _layer_view(title: str, layer: layers.Layer) -> LayerView:
    return LayerView(
        title=title,
        label=layer.label,
        note=layer.note,
        shares=layer.values,
        limits=layer.limits,
        is_share=layer.is_share,
        alarm=layer.alarm,
        alarms=_positions(layer.alarms),
        links_down=_positions(layer.links_down),
        nodes_down=_positions(layer.nodes_down),
        cut_off=_positions(layer.cut_off),
    )


def _positions(mask: Bools | None) -> Ints:
    return np.flatnonzero([] if mask is None else mask)
