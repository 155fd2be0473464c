"""Maps, failures and replays as the data that the page's script draws.

The records here are written into the page as JSON, so the scripts in `assets` read their fields by
name. Links and nodes are given by their positions.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np
from matplotlib.colors import to_hex

from netavail.measures.registry import MEASURES
from netavail.model.arrays import Bools, Floats, Ints
from netavail.model.errors import IntactError
from netavail.planning.advice.result import Advice
from netavail.planning.compare import Comparison
from netavail.planning.design.result import Design
from netavail.planning.diff.result import Diff
from netavail.report.errors import NothingToDraw
from netavail.report.figures.marks import RAMP
from netavail.report.maps import layers
from netavail.report.maps.bands import BANDS
from netavail.report.maps.changes import ALTERATIONS, Alteration, Side, changes_of, only_side
from netavail.report.maps.fans import Fan
from netavail.report.maps.network_map import NetworkMap, network_map_of
from netavail.report.replay.choice import animation_of
from netavail.report.replay.frames import Animation
from netavail.report.traits import is_routed, scenario_of
from netavail.report.what_if.choice import opening_of, picked_of, what_if_of
from netavail.report.what_if.records import WhatIf
from netavail.results.digits import plain
from netavail.results.result import Result

_MOST_NETWORKS = 8
_DECIMALS = 5  # of coordinates, which run from 0 to 1

T = TypeVar("T")


@dataclass(frozen=True, eq=False, kw_only=True)
class PlanStep:
    """One advised change: the lines of its links, if it has any, and its nodes."""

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
    directions: Floats | None
    limits: tuple[float, float]
    is_share: bool
    alarm: str
    alarms: Ints
    links_down: Ints
    nodes_down: Ints
    cut_off: Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class NetworkView:
    """All that the page shows of one network: a `NetworkMap`, and what can be drawn on it.

    `coasts` and `borders` are SVG paths. There are two `what_ifs` for before and after, and then
    `altered` has the links by what became of them. `opening` is the failure to show first, and
    `picked` the demand.
    """

    name: str
    nodes: tuple[str, ...]
    points: Floats
    links: tuple[str, ...]
    ends: Ints
    curves: Floats
    gaps: Floats
    crosses: Floats
    fans: tuple[Fan, ...]
    coasts: str
    borders: str
    has_short_names: bool
    marked: tuple[int, ...]
    note: str
    plan: list[PlanStep]
    layers: list[LayerView]
    what_ifs: list[WhatIf]
    altered: dict[Alteration, list[int]]
    opening: str | None
    picked: tuple[str, str, str | None] | None
    animation: Animation | None


def palette() -> dict[str, object]:
    """The colours that the figures use too."""
    return {
        "ramp": [to_hex(RAMP(step)) for step in range(RAMP.N)],
        "bands": [band._asdict() for band in BANDS],
        "alterations": {kind: badge._asdict() for kind, badge in ALTERATIONS.items()},
    }


def views_of(result: Result, share: float = 1.0) -> tuple[list[NetworkView], list[str]]:
    """A view of each network of the result, and why anything that it should have is absent.

    Their failures take about this `share` of a page's time and size.
    """
    parts, absences = [(result.network, result)], []
    if isinstance(result, Comparison):
        parts = [(entry.name, entry.result) for entry in result.entries[:_MOST_NETWORKS]]
        if len(result.entries) > _MOST_NETWORKS:
            absences.append(f"Only the first {_MOST_NETWORKS} networks have a map and a replay.")
    found = (_view(name, part, share / len(parts), absences) for name, part in parts)
    return list(filter(None, found)), list(dict.fromkeys(absences))


def _view(name: str, result: Result, share: float, absences: list[str]) -> NetworkView | None:
    """None if there is no map. The reason for each part that is left out joins `absences`."""

    def attempt(make: Callable[..., T], *more: object) -> T | None:
        try:
            return make(result, *more)
        except (NothingToDraw, IntactError) as absence:
            absences.append(str(absence))
            return None

    if not MEASURES[result.measure].plots and result.scenario is None:
        return None  # it is about no network
    changes = attempt(changes_of) if isinstance(result, Diff | Design) else None
    drawing = changes.drawing if changes else attempt(network_map_of)
    if drawing is None:
        return None
    sides: Sequence[Side] = changes.sides if changes else ()
    if not changes and result.scenario and is_routed(result):
        sides = [only_side(scenario)] if (scenario := attempt(layers.routable)) else []
    what_if = partial(what_if_of, links=len(drawing.links), share=share / max(1, len(sides)))
    what_ifs = list(filter(None, (attempt(what_if, side) for side in sides)))
    makers = _layer_makers(result, has_loads=bool(what_ifs))
    return NetworkView(
        name=name,
        nodes=drawing.nodes,
        points=drawing.points.round(_DECIMALS),
        links=drawing.labels,
        ends=drawing.ends,
        curves=drawing.curves.round(_DECIMALS),
        gaps=drawing.gaps.round(_DECIMALS),
        crosses=drawing.crosses.round(_DECIMALS),
        fans=drawing.fans,
        coasts=_path(drawing.land.coasts),
        borders=_path(drawing.land.borders),
        has_short_names=drawing.has_short_names,
        marked=drawing.marked,
        note=drawing.note,
        plan=_plan(result, drawing) if isinstance(result, Advice) else [],
        layers=[_layer_view(t, layer) for t, make in makers.items() if (layer := attempt(make))],
        what_ifs=what_ifs,
        altered=changes.altered if changes else {},
        opening=opening_of(result),
        picked=picked_of(result),
        animation=attempt(animation_of),
    )


def _path(lines: Sequence[Floats]) -> str:
    """In thousandths of the map, as steps from point to point."""
    steps = (np.diff((1000 * line).round().astype(int), axis=0, prepend=0) for line in lines)
    return "".join(
        "M{} {}l".format(*each[0]) + " ".join(map(str, each[1:].ravel())) for each in steps
    )


def _layer_makers(
    result: Result, *, has_loads: bool
) -> dict[str, Callable[[Result], layers.Layer]]:
    """The layers that suit the result, by the titles of their tabs."""
    kinds = MEASURES[result.measure].plots
    makers: dict[str, Callable[[Result], layers.Layer]] = {}
    if "criticality" in kinds:
        makers["Criticality"] = layers.criticality
    if "load" in kinds and is_routed(result) and not has_loads:
        makers["Load"] = layers.load
    return makers


def _plan(advice: Advice, drawing: NetworkMap) -> list[PlanStep]:
    steps = []
    for step in advice.plan:
        curves, nodes = drawing.place_of(step, scenario_of(advice))
        steps.append(
            PlanStep(
                change=step.change,
                text=f"{step.change} {step.label or step.component}",
                gain=plain(step.gain),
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
        directions=None if layer.directions is None else layer.directions.ravel(),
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
