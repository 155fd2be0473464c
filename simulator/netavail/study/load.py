"""Reading a saved result."""

import json
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path
from typing import Any

from netavail.formats.text import read_text
from netavail.model.errors import InputError
from netavail.results.encoding import decode
from netavail.results.result import FORMAT_VERSION, Result
from netavail.runtime.files import AnyPath

RESULT_CLASSES = {
    "advise": "planning.advice.result:Advice",
    "availability": "measures.availability.result:Availability",
    "compare": "planning.compare:Comparison",
    "convergence": "measures.experiments.convergence:Convergence",
    "evaluate": "measures.evaluate.evaluate:Evaluation",
    "evaluate-batch": "measures.evaluate.evaluate:Evaluations",
    "info": "measures.info.info:Info",
    "performance-index": "measures.performance_index.result:PerformanceIndex",
    "polynomial": "measures.experiments.polynomial:Polynomial",
    "random-links": "measures.experiments.random_links:RandomLinks",
    "reliability": "measures.reliability.reliability:Reliability",
    "replay": "measures.lifetime.result:Replay",
    "run": "planning.runs:Study",
    "simulate": "measures.lifetime.result:Lifetime",
    "states": "measures.experiments.states:StateTable",
    "status-errors": "measures.experiments.status_errors:StatusErrors",
    "sweep": "planning.sweep:Sweep",
}


def load_result(path: AnyPath) -> Result:
    """Open what `--json`, `--output FILE.json` or `Result.save` wrote."""
    name, text = Path(path).name, read_text(path)
    try:
        plain = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name} is not JSON, so it is not a saved result: {error}.") from None
    version = plain.get("format_version") if isinstance(plain, dict) else None
    if not isinstance(version, int):
        raise InputError(f"{name} is not a result that netavail saved: it has no format_version.")
    if version > FORMAT_VERSION:
        raise InputError(
            f"{name} was saved by netavail {plain.get('version')}; upgrade to open it."
        )
    try:
        result: Result = decode(plain, Result, _class_of)
    except KeyError as error:
        raise InputError(f"{name} is damaged: it lacks, or does not know, {error}.") from None
    except (TypeError, ValueError, AttributeError, OverflowError, RecursionError) as error:
        raise InputError(f"{name} is damaged: {error}.") from None
    return result


def _class_of(plain: Mapping[str, Any]) -> type:
    module, name = RESULT_CLASSES[plain["measure"]].split(":")
    found: type = getattr(import_module(f"netavail.{module}"), name)
    return found
