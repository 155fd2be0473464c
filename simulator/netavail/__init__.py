"""netavail: how long a network works correctly, why it stops, and what to change.

What `__all__` lists is public and stays compatible. Each name is imported when it is first used,
so that `netavail --help` does not wait for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from netavail.version import __version__ as __version__

if TYPE_CHECKING:
    from netavail.formats.read import read_network, read_traffic
    from netavail.measures.availability.availability import availability
    from netavail.measures.evaluate.evaluate import evaluate
    from netavail.measures.experiments.convergence import convergence
    from netavail.measures.experiments.polynomial import reliability_polynomial
    from netavail.measures.experiments.random_links import random_links
    from netavail.measures.experiments.states import state_table
    from netavail.measures.experiments.status_errors import status_errors
    from netavail.measures.info.info import info
    from netavail.measures.lifetime.simulate import replay, simulate
    from netavail.measures.performance_index.index import performance_index
    from netavail.measures.reliability.reliability import reliability
    from netavail.measures.simulation.trial import Simulation
    from netavail.model.errors import InputError, LimitError
    from netavail.model.network import Group, Link, Network, Node
    from netavail.model.scenario import Scenario
    from netavail.model.traffic import Traffic
    from netavail.planning.advice.advise import advise
    from netavail.planning.compare import compare
    from netavail.planning.sweep import sweep
    from netavail.report.page import write_report
    from netavail.results.result import Result
    from netavail.stats.estimates import Estimate
    from netavail.study.convert import write_network
    from netavail.study.load import load_result
    from netavail.study.run import run

_HOMES = {
    "measures.lifetime.simulate": "replay simulate",
    "measures.availability.availability": "availability",
    "measures.simulation.trial": "Simulation",
    "formats.read": "read_network read_traffic",
    "model.errors": "InputError LimitError",
    "model.network": "Group Link Network Node",
    "model.scenario": "Scenario",
    "model.traffic": "Traffic",
    "planning.advice.advise": "advise",
    "planning.compare": "compare",
    "planning.sweep": "sweep",
    "report.page": "write_report",
    "results.result": "Result",
    "measures.evaluate.evaluate": "evaluate",
    "measures.info.info": "info",
    "stats.estimates": "Estimate",
    "measures.performance_index.index": "performance_index",
    "measures.experiments.convergence": "convergence",
    "measures.experiments.polynomial": "reliability_polynomial",
    "measures.experiments.random_links": "random_links",
    "measures.experiments.states": "state_table",
    "measures.experiments.status_errors": "status_errors",
    "measures.reliability.reliability": "reliability",
    "study.convert": "write_network",
    "study.load": "load_result",
    "study.run": "run",
}

__all__ = [
    "Estimate", "Group", "InputError", "LimitError", "Link", "Network", "Node", "Result",
    "Scenario", "Simulation", "Traffic", "advise", "availability", "compare", "convergence",
    "evaluate", "info", "load_result", "performance_index", "random_links", "read_network",
    "read_traffic", "reliability", "reliability_polynomial", "replay", "run", "simulate",
    "state_table", "status_errors", "sweep", "write_network", "write_report",
]  # fmt: skip


def __getattr__(name: str) -> object:
    for home, names in _HOMES.items():
        if name in names.split():
            return getattr(import_module(f"netavail.{home}"), name)
    raise AttributeError(f"module 'netavail' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
