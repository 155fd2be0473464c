# The public names, one to a line. `__init__.py` reads this list.

from netavail.formats.read import read_network as read_network
from netavail.formats.read import read_traffic as read_traffic
from netavail.measures.availability.availability import availability as availability
from netavail.measures.availability.result import Availability as Availability
from netavail.measures.evaluate.evaluate import evaluate as evaluate
from netavail.measures.evaluate.result import Evaluation as Evaluation
from netavail.measures.evaluate.result import Evaluations as Evaluations
from netavail.measures.experiments.convergence import Convergence as Convergence
from netavail.measures.experiments.convergence import convergence as convergence
from netavail.measures.experiments.polynomial import Polynomial as Polynomial
from netavail.measures.experiments.polynomial import (
    reliability_polynomial as reliability_polynomial,
)
from netavail.measures.experiments.random_links import RandomLinks as RandomLinks
from netavail.measures.experiments.random_links import random_links as random_links
from netavail.measures.experiments.states import StateTable as StateTable
from netavail.measures.experiments.states import state_table as state_table
from netavail.measures.experiments.status_errors import StatusErrors as StatusErrors
from netavail.measures.experiments.status_errors import status_errors as status_errors
from netavail.measures.failures.failures import failures as failures
from netavail.measures.failures.result import Failures as Failures
from netavail.measures.info.info import Info as Info
from netavail.measures.info.info import info as info
from netavail.measures.lifetime.result import Lifetime as Lifetime
from netavail.measures.lifetime.result import Replay as Replay
from netavail.measures.lifetime.simulate import replay as replay
from netavail.measures.lifetime.simulate import simulate as simulate
from netavail.measures.performance_index.index import performance_index as performance_index
from netavail.measures.performance_index.result import PerformanceIndex as PerformanceIndex
from netavail.measures.reliability.reliability import Reliability as Reliability
from netavail.measures.reliability.reliability import reliability as reliability
from netavail.measures.simulation.trial import Simulation as Simulation
from netavail.model.classes import Demand as Demand
from netavail.model.classes import TrafficClass as TrafficClass
from netavail.model.elements import Group as Group
from netavail.model.elements import Link as Link
from netavail.model.elements import Node as Node
from netavail.model.errors import InputError as InputError
from netavail.model.errors import LimitError as LimitError
from netavail.model.network import Network as Network
from netavail.model.scenario import Scenario as Scenario
from netavail.model.traffic import Traffic as Traffic
from netavail.planning.advice.advise import advise as advise
from netavail.planning.advice.result import Advice as Advice
from netavail.planning.compare import Comparison as Comparison
from netavail.planning.compare import compare as compare
from netavail.planning.runs import Study as Study
from netavail.planning.sweep import Sweep as Sweep
from netavail.planning.sweep import sweep as sweep
from netavail.report.page import write_report as write_report
from netavail.results.result import Result as Result
from netavail.stats.estimates import Estimate as Estimate
from netavail.study.convert import write_network as write_network
from netavail.study.load import load_result as load_result
from netavail.study.run import run as run
from netavail.version import __version__ as __version__
