"""The weathermap's bands of utilisation. They are fixed, so that any two maps compare.

Blues are calm and warm colours are not, a contrast that the colour-blind keep. A full channel is
also the widest, and the only one with a dark edge.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.service.verdict import FULL


class Band(NamedTuple):
    """Utilisations from `least` up to the next band's. `width` is relative."""

    least: float
    label: str
    colour: str
    width: float


BANDS = (
    Band(0.0, "under 25%", "#A9BCCB", 0.7),
    Band(0.25, "25–50%", "#56B4E9", 0.85),
    Band(0.5, "50–75%", "#0067A5", 1.0),
    Band(0.75, "75–90%", "#F0C419", 1.1),
    Band(0.9, "90–100%", "#E8710A", 1.2),
    Band(FULL, "100% or more", "#E0004D", 1.4),
)


def band_of(utilisation: Floats) -> Ints:
    """Positions in `BANDS`."""
    return np.searchsorted([band.least for band in BANDS], utilisation, side="right") - 1
