"""Which replay goes with which result."""

from typing import Any

from netavail.report.replay.draws import draw_animation, flow_animation
from netavail.report.replay.frames import Animation
from netavail.report.replay.trials import trial_animation


def animation_of(result: Any) -> Animation | None:
    """None where no replay would show what the result measures.

    Raises `NothingToDraw` if one would, and this result lacks what it needs.
    """
    measure = result.advised if result.measure == "advise" else result.measure
    if measure in ("simulate", "replay", "availability"):
        return trial_animation(result, with_repair=measure == "availability")
    if measure in ("reliability", "states", "convergence", "status-errors"):
        return draw_animation(result)
    return flow_animation(result) if measure == "performance-index" else None
