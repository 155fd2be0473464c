"""How figures and options are named on axes and pages."""

from collections.abc import Iterable

from netavail.model.scenario import Scenario
from netavail.report.replay.frames import delay_unit
from netavail.report.traits import has_bounds
from netavail.results.result import Result

_NAMES = {
    "mean_time": "Mean time of correct operation (steps)",
    "shortfall": "Shortfall (1 − performance index)",
    "max_utilisation": "Highest utilisation",
    "downtime_hours_per_year": "Downtime (hours a year)",
    "reliability": "Reliability",
    "t_max": "T_max",
    "cut_rate": "Cuts per 1,000 km a year",
}


def name_of(key: str) -> str:
    """A snake_case key for people, with its unit where it always has the same one."""
    return _NAMES.get(key) or key.replace("_", " ").capitalize()


def interval_name(results: Iterable[Result]) -> str:
    """What the ends of these results' estimates are."""
    names = {"guaranteed bounds" if has_bounds(result) else "95% interval" for result in results}
    return " or ".join(sorted(names))


def delay_name(scenario: Scenario | None) -> str:
    """With its unit, which only the scenario knows."""
    return "Mean delay" if scenario is None else f"Mean delay ({delay_unit(scenario)})"
