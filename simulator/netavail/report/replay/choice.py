"""Which replay goes with which result: the one that its measure's record names."""

from typing import cast

from netavail.measures.performance_index.result import PerformanceIndex
from netavail.measures.registry import MEASURES
from netavail.planning.advice.result import Advice
from netavail.report.replay.draws import Drawable, draw_animation, flow_animation
from netavail.report.replay.frames import Animation
from netavail.report.replay.trials import trial_animation
from netavail.results.result import Result


def animation_of(result: Result) -> Animation | None:
    """None where no replay would show what the result measures. Advice has its measure's.

    Raises `NothingToDraw` if one would, and this result lacks what it needs.
    """
    measure = result.advised if isinstance(result, Advice) else result.measure
    match MEASURES[measure].replay:
        case "steps":
            return trial_animation(result, with_repair=False)
        case "hours":
            return trial_animation(result, with_repair=True)
        case "draws":
            return draw_animation(cast(Drawable, result))
        case "flows":
            return flow_animation(cast(PerformanceIndex, result))
        case None:
            return None
