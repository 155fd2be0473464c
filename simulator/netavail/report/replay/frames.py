"""Sampled trials as frames that can be played."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from netavail.model.arrays import Bools, Floats
from netavail.model.scenario import Scenario
from netavail.report.maps.layers import is_overloaded
from netavail.report.maps.states import cut_off
from netavail.service.baseline import baseline_of

_CELLS = 300_000  # frames × links, which bounds the size of a page
_NANOSECONDS = 3e9
_FEWEST_FRAMES = 10


@dataclass(frozen=True)
class Frame:
    """One state, from `time` on. Links and nodes are given by their positions.

    `shares` is what colours each link, and is None if it is not known. `value` is the point on the
    reel's chart: a delay, a running estimate with its `interval`, or a flow.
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
class Film:
    """One trial, or one series of draws. `end` is when its last frame stops."""

    title: str
    frames: tuple[Frame, ...]
    end: float


@dataclass(frozen=True)
class Reel:
    """Films on one clock. Their chart plots `value_name` against the level `reference`."""

    clock: str
    value_name: str
    reference_name: str
    reference: float
    share_name: str
    note: str
    films: tuple[Film, ...]


def frame_of(
    scenario: Scenario, down: Bools, shares: Floats | None, *, is_load: bool = True, **known: Any
) -> Frame:
    """The frame of a mask of components. `known` are the fields that a mask does not give."""

    def positions(mask: Bools) -> tuple[int, ...]:
        return tuple(np.flatnonzero(mask).tolist())

    links, nodes = scenario.components.casualties(down)
    if shares is not None:
        known["shares"] = tuple(float(f"{share:.4g}") for share in shares.tolist())
        known["overloaded"] = positions(is_overloaded(shares)) if is_load else ()
    return Frame(
        links_down=positions(links),
        nodes_down=positions(nodes),
        cut_off=positions(cut_off(scenario, links, nodes)),
        **known,
    )


def most_frames(scenario: Scenario, nanoseconds: float) -> int:
    """How many frames of this cost a reel can have."""
    affordable = min(_CELLS / len(scenario.components), _NANOSECONDS / nanoseconds)
    return max(_FEWEST_FRAMES, int(affordable))


def delay_name(scenario: Scenario | None) -> str:
    if scenario is None:
        return "Mean delay"
    return f"Mean delay ({'s' if baseline_of(scenario).delay_is_seconds else '1 / traffic unit'})"
