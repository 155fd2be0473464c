"""How figures and options are named on axes and pages."""

from collections.abc import Iterable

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
    names = {
        "guaranteed bounds"
        if result.measure == "performance-index" and getattr(result, "bounds", None)
        else "95% interval"
        for result in results
    }
    return " or ".join(sorted(names))


def is_lower_bound(result: Result) -> bool:
    """Whether a horizon cut trials short, so that the true mean time is higher."""
    return bool(getattr(result, "mean_time_is_lower_bound", False))
