"""Maps and replays as the plain data that the page's script draws."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.colors import to_hex

from netavail.model.arrays import Bools, Floats
from netavail.planning.advice.result import Advice
from netavail.planning.compare import Comparison
from netavail.report.figures.marks import RAMP
from netavail.report.maps import layers
from netavail.report.maps.network_map import Atlas, NothingToDraw, atlas_of
from netavail.report.plots import KINDS
from netavail.report.replay.choice import reel_of
from netavail.results.encoding import encode
from netavail.results.result import Result

_MOST_SCENES = 8


def ramp() -> list[str]:
    """The colours that the figures use too, from low to high."""
    return [to_hex(RAMP(step)) for step in range(RAMP.N)]


def scenes_of(result: Result) -> tuple[list[dict[str, Any]], list[str]]:
    """A scene for each network of the result, and why anything that it should have is absent."""
    parts, absences = [(result.network, result)], []
    if isinstance(result, Comparison):
        parts = [(entry.name, entry.result) for entry in result.entries[:_MOST_SCENES]]
        if len(result.entries) > _MOST_SCENES:
            absences.append(f"Only the first {_MOST_SCENES} networks have a map and a replay.")

    def attempt(make: Callable[[Any], Any], part: Result) -> Any:
        try:
            return make(part)
        except NothingToDraw as absence:
            absences.append(str(absence))
            return None

    scenes = []
    for name, part in parts:
        if atlas := attempt(atlas_of, part):
            found = {title: attempt(make, part) for title, make in _layer_makers(part).items()}
            scenes.append(
                {
                    "name": name,
                    **_atlas(atlas),
                    "plan": _plan(part, atlas),
                    "layers": [_layer(title, layer) for title, layer in found.items() if layer],
                    "reel": encode(attempt(reel_of, part)),
                }
            )
    return scenes, list(dict.fromkeys(absences))


def _layer_makers(result: Result) -> dict[str, Callable[[Any], layers.Layer]]:
    kinds = KINDS[result.measure]
    makers: dict[str, Callable[[Any], layers.Layer]] = {}
    if "criticality" in kinds:
        makers["Criticality"] = layers.criticality
    if "load" in kinds and layers.is_routed(result):
        makers["Load"] = layers.load
    return makers


def _atlas(atlas: Atlas) -> dict[str, Any]:
    return {
        "nodes": atlas.nodes,
        "points": _coordinates(atlas.points),
        "links": atlas.links,
        "ends": atlas.ends.tolist(),
        "curves": _coordinates(atlas.curves),
        "has_short_names": atlas.has_short_names,
        "marked": atlas.marked,
        "note": atlas.note,
    }


def _plan(result: Result, atlas: Atlas) -> list[dict[str, Any]]:
    steps = []
    for step in result.plan if isinstance(result, Advice) else ():
        curves, nodes = atlas.place_of(step)
        text = f"{step.change} {step.component}"
        place = {"curves": _coordinates(curves), "nodes": nodes}
        steps.append({"change": step.change, "text": text, "gain": str(step.gain), **place})
    return steps


def _layer(title: str, layer: layers.Layer) -> dict[str, Any]:
    return {
        "title": title,
        "label": layer.label,
        "note": layer.note,
        "shares": encode(layer.values),
        "limits": layer.limits,
        "is_share": layer.is_share,
        "alarm": layer.alarm,
        "alarms": _positions(layer.alarms),
        "links_down": _positions(layer.links_down),
        "nodes_down": _positions(layer.nodes_down),
        "cut_off": _positions(layer.cut_off),
    }


def _coordinates(points: Floats) -> Any:
    return points.round(5).tolist()


def _positions(mask: Bools | None) -> Any:
    return [] if mask is None else np.flatnonzero(mask).tolist()
