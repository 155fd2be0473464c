"""What a replay is made of.

An `Animation` holds a few timelines. A `Timeline` is one trial, or one series of draws, and each
of its frames is one state of the network.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from netavail.model.arrays import Bools, Floats
from netavail.model.scenario import Scenario
from netavail.report.maps.states import casualties, cut_off
from netavail.service.baseline import baseline_of
from netavail.service.verdict import is_full

_CELLS = 150_000  # frames × links, which bounds the size of a page
_NANOSECONDS = 3e9
_FEWEST_FRAMES = 10

Clock = Literal["step", "hour", "draw"]


@dataclass(frozen=True)
class Frame:
    """One state, from `time` on. Links and nodes are given by their positions.

    `shares` is what colours each link, and is None if it is not known; utilisations come in pairs,
    one for each direction. `value` is the point on the chart: a delay, a utilisation, a running
    estimate with its `interval`, or a flow. `failed` and `repaired` name the components that
    changed since the last frame; for a draw, `failed` names all that are down.
    """

    time: float
    verdict: str
    value: float | None
    links_down: tuple[int, ...]
    nodes_down: tuple[int, ...]
    cut_off: tuple[int, ...]
    shares: tuple[float, ...] | None = None
    overloaded: tuple[int, ...] = ()
    interval: tuple[float, float] | None = None
    failed: tuple[str, ...] = ()
    repaired: tuple[str, ...] = ()


@dataclass(frozen=True)
class Timeline:
    """One trial, or one series of draws. `end` is when its last frame stops."""

    title: str
    frames: tuple[Frame, ...]
    end: float


@dataclass(frozen=True, kw_only=True)
class Animation:
    """Timelines of one network, with the words that the page shows beside them.

    `clock` is what a frame's time counts. The chart plots each frame's value, called `value_name`,
    against the level `reference`. `share_name` says what colours the links, and `note` where the
    timelines come from.
    """

    clock: Clock
    value_name: str
    value_unit: str | None = None
    reference_name: str
    reference: float
    share_name: str
    note: str
    timelines: tuple[Timeline, ...]


def frame_of(
    scenario: Scenario,
    down: Bools,
    shares: Floats | None,
    *,
    time: float,
    verdict: str,
    value: float | None,
    interval: tuple[float, float] | None = None,
    before: Bools | None = None,
    is_load: bool = True,
) -> Frame:
    """The frame of the state in which the components of the mask `down` are down.

    Failures and repairs are named against the mask `before`, by default the intact network. If
    `is_load`, the shares are (links, 2) utilisations, and full links are marked as overloaded.
    """

    def positions(mask: Bools) -> tuple[int, ...]:
        return tuple(np.flatnonzero(mask).tolist())

    def names(mask: Bools) -> tuple[str, ...]:
        labels, named = scenario.components.labels, scenario.components.names
        return tuple(labels[c] if c < len(links) else named[c] for c in positions(mask))

    links, nodes = casualties(scenario, down)
    before = np.zeros_like(down) if before is None else before
    return Frame(
        time=time,
        verdict=verdict,
        value=value,
        links_down=positions(links),
        nodes_down=positions(nodes),
        cut_off=positions(cut_off(scenario, links, nodes)),
        shares=None if shares is None else tuple(map(_short, shares.ravel().tolist())),
        overloaded=positions(is_full(shares.max(1))) if is_load and shares is not None else (),
        interval=interval,
        failed=names(down & ~before),
        repaired=names(before & ~down),
    )


def _short(share: float) -> float:
    """With few digits, unless rounding would make it look full."""
    short = float(f"{share:.4g}")
    return share if short == 1 else short


def most_frames(scenario: Scenario, nanoseconds: float) -> int:
    """How many frames of this cost an animation can have."""
    affordable = min(_CELLS / len(scenario.components), _NANOSECONDS / nanoseconds)
    return max(_FEWEST_FRAMES, int(affordable))


def delay_unit(scenario: Scenario) -> str:
    return "s" if baseline_of(scenario).delay_is_seconds else "1 / traffic unit"
