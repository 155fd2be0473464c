"""Make the maps' outlines from Natural Earth's, which are in the public domain.

    python analysis/coastlines.py countries-50m.json

The input is the TopoJSON file of that name in the npm package world-atlas 2.0.2. The output is
`report/assets/outlines.npz`: the rings of the land, and the borders between countries. Each line is
rounded to a fiftieth of a degree, and stored as the steps from point to point, which compress well.
"""

import json
import sys
from collections import Counter
from pathlib import Path

import numpy as np

from netavail.report.maps.land import STEPS_A_DEGREE

TARGET = Path(__file__).parents[1] / "simulator/netavail/report/assets/outlines.npz"
ANTARCTICA = -60  # it circles the pole, so it has no outline on a flat map


def rings_of(collection):
    for shape in collection["geometries"]:
        for polygon in shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]]:
            yield from polygon


def packed(lines, least_points):
    kept = []
    for line in lines:
        whole = np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])
        points = (whole * STEPS_A_DEGREE).round().astype(np.int16)
        points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
        if len(points) >= least_points and line[:, 1].max() > ANTARCTICA:
            kept.append(points)
    steps = np.diff(np.vstack(kept), axis=0, prepend=0).astype(np.int16)
    return steps.T.copy(), np.array([len(line) for line in kept])


def main(source):
    world = json.loads(Path(source).read_text(encoding="utf-8"))
    scale, shift = world["transform"]["scale"], world["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in world["arcs"]]
    land = [
        np.vstack([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])
        for ring in rings_of(world["objects"]["land"])
    ]
    uses = Counter(max(a, ~a) for ring in rings_of(world["objects"]["countries"]) for a in ring)
    land_steps, land_sizes = packed(land, 4)
    border_steps, border_sizes = packed([arcs[a] for a, count in uses.items() if count > 1], 2)
    np.savez_compressed(
        TARGET,
        land_steps=land_steps,
        land_sizes=land_sizes,
        border_steps=border_steps,
        border_sizes=border_sizes,
    )


if __name__ == "__main__":
    main(sys.argv[1])
