"""netavail: how long a network works correctly, why it stops, and what to change.

What `__all__` lists is public and stays compatible. Each name is imported when it is first used,
so that `netavail --help` does not wait for NumPy.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from netavail.version import __version__ as __version__

if TYPE_CHECKING:
    from netavail.dynamic.lifetime.simulate import replay, simulate
    from netavail.dynamic.repair.availability import availability
    from netavail.dynamic.simulation import Simulation
    from netavail.formats.read import read_network, read_traffic
    from netavail.model.errors import InputError, LimitError
    from netavail.model.network import Group, Link, Network, Node
    from netavail.model.scenario import Scenario
    from netavail.model.traffic import Traffic
    from netavail.planning.advice.advise import advise
    from netavail.planning.compare import compare
    from netavail.planning.sweep import sweep
    from netavail.report.page import write_report
    from netavail.results.result import Result
    from netavail.routing.evaluate import evaluate
    from netavail.routing.info import info
    from netavail.sampling.estimates import Estimate
    from netavail.static.capacity.index import performance_index
    from netavail.static.experiments.convergence import convergence
    from netavail.static.experiments.polynomial import reliability_polynomial
    from netavail.static.experiments.random_links import random_links
    from netavail.static.experiments.states import state_table
    from netavail.static.experiments.status_errors import status_errors
    from netavail.static.reliability import reliability
    from netavail.study.convert import write_network
    from netavail.study.load import load_result
    from netavail.study.run import run

_HOMES = {
    "dynamic.lifetime.simulate": "replay simulate",
    "dynamic.repair.availability": "availability",
    "dynamic.simulation": "Simulation",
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
    "routing.evaluate": "evaluate",
    "routing.info": "info",
    "sampling.estimates": "Estimate",
    "static.capacity.index": "performance_index",
    "static.experiments.convergence": "convergence",
    "static.experiments.polynomial": "reliability_polynomial",
    "static.experiments.random_links": "random_links",
    "static.experiments.states": "state_table",
    "static.experiments.status_errors": "status_errors",
    "static.reliability": "reliability",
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
