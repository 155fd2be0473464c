"""The coasts and borders behind a geographic network.

They are Natural Earth's, which are in the public domain; `analysis/coastlines.py` packs them. A
point outside the view is moved to its edge, which leaves a ring's inside as it was.
"""

from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats
from netavail.report.maps.layout import Projection

STEPS_A_DEGREE = 50
CREDIT = "Outlines: Natural Earth."

_LEAST_DEGREES = 1.0  # across a smaller network, the outlines are too coarse to be true
_MARGIN = 1.2  # round the network, whose longer side is 1
_GRAIN = 1e-3
_TURNS = (-360, 0, 360, 720)  # a view can hold the date line, and starts between 0 and 360


class Land(NamedTuple):
    """Lines of (points, 2) in the map's coordinates. The `coasts` are closed rings."""

    coasts: list[Floats]
    borders: list[Floats]


def land_around(projection: Projection | None, points: Floats) -> Land:
    """What lies round these points. It is empty if they are not on the globe."""
    if projection is None or projection.degrees < _LEAST_DEGREES:
        return Land([], [])
    low, high = points.min(axis=0) - _MARGIN, points.max(axis=0) + _MARGIN

    def visible(name: str, least_points: int) -> list[Floats]:
        lines = (projection(line + np.array([turn, 0])) for turn in _TURNS for line in _lines(name))
        near = (k for k in lines if (k.max(axis=0) > low).all() and (k.min(axis=0) < high).all())
        return [line for each in near if len(line := _clipped(each, low, high)) >= least_points]

    return Land(visible("land", 5), visible("border", 2))


@cache
def _lines(name: str) -> list[Floats]:
    """In degrees of longitude and latitude."""
    asset = files("netavail.report").joinpath("assets", "outlines.npz")
    with asset.open("rb") as file, np.load(file) as packed:
        points = packed[f"{name}_steps"].T.cumsum(axis=0) / STEPS_A_DEGREE
        return np.split(points, packed[f"{name}_sizes"].cumsum()[:-1])


def _clipped(line: Floats, low: Floats, high: Floats) -> Floats:
    """Held within the box, and with no more points than can be seen."""
    line = (np.clip(line, low, high) / _GRAIN).round()
    line = line[np.append(True, np.diff(line, axis=0).any(axis=1))]
    is_bend = np.ones(len(line), np.bool_)
    is_bend[1:-1] = ~((line[:-2] == line[1:-1]) & (line[1:-1] == line[2:])).any(axis=1)
    kept: Floats = line[is_bend] * _GRAIN
    return kept
