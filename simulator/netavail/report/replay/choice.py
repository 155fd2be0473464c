"""Which replay goes with which result."""

from typing import Any

from netavail.report.replay.draws import draw_reel, flow_reel
from netavail.report.replay.frames import Reel
from netavail.report.replay.trials import trial_reel


def reel_of(result: Any) -> Reel | None:
    """None where no replay would show what the result measures.

    Raises `NothingToDraw` if one would, and this result lacks what it needs.
    """
    measure = result.advised if result.measure == "advise" else result.measure
    if measure in ("simulate", "replay", "availability"):
        return trial_reel(result, with_repair=measure == "availability")
    if measure in ("reliability", "states", "convergence", "status-errors"):
        return draw_reel(result)
    return flow_reel(result) if measure == "performance-index" else None
