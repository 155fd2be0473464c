"""Running a measure as one part of a larger run, and gathering the parts."""

from collections.abc import Mapping
from typing import Any

from netavail.measures.registry import OPTIONS, comparable
from netavail.measures.simulation.engines import read_hooks
from netavail.model.errors import InputError
from netavail.model.lookup import look_up
from netavail.model.notes import Notes
from netavail.model.scenario import Scenario
from netavail.results.result import Result
from netavail.runtime.runner import Execution, Runner


def run_measure(
    measure: str, scenario: Scenario, runner: Runner, seed: int, options: Mapping[str, Any]
) -> Result:
    """Run one measure as a part of a larger run."""
    record = comparable(measure)
    shared = {"seed": seed, "scheduler": runner} if record.is_sampled else {}
    result: Result = look_up(str(record.function))(scenario, **options, **shared)
    return result


def split_options(options: Mapping[str, Any], whole: str) -> tuple[dict[str, Any], Execution]:
    """Part a measure's own options from those of the execution, which the `whole` run shares."""
    for name, option in OPTIONS.items():
        if option.kind == "output" and option.is_for_one_run and options.get(name):
            raise InputError(f"{name} is one run's file, and {whole} has many runs. Run one alone.")
    read_hooks(
        options.get("processes", ()), options.get("observers", ()), options.get("checkpoint")
    )
    own = {name: v for name, v in options.items() if name not in Execution.__annotations__}
    execution: Any = {name: value for name, value in options.items() if name not in own}
    return own, execution


def shared_notes(results: Mapping[str, Result]) -> Notes:
    """The notes of several labelled results: said once where all agree, and else for each."""
    assumptions = {}
    for key in dict.fromkeys(key for result in results.values() for key in result.assumptions):
        labels: dict[str, list[str]] = {}
        for label, result in results.items():
            if key in result.assumptions:
                labels.setdefault(result.assumptions[key], []).append(label)
        said = [f"{', '.join(where)}: {text}" for text, where in labels.items()]
        if len(said) == 1 and len(next(iter(labels.values()))) == len(results):
            said = list(labels)
        elif len(said) > 6:
            said = [said[0], "…", said[-1]]
        assumptions[key] = "\n".join(said)
    warned: dict[str, list[str]] = {}
    for label, result in results.items():
        for text in result.warnings:
            warned.setdefault(text, []).append(label)
    warnings = [
        text if len(where) == len(results) else f"{', '.join(where)}: {text}"
        for text, where in warned.items()
    ]
    return Notes(assumptions, tuple(warnings))


def shared_fields(results: Mapping[str, Result], notes: Notes, seed: int) -> dict[str, Any]:
    """The fields of a `Result` that gathers these."""
    parts = results.values()
    return {
        "method": ", ".join(dict.fromkeys(result.method for result in parts)) or "none",
        "seed": seed if any(result.seed is not None for result in parts) else None,
        "assumptions": dict(notes.assumptions),
        "warnings": notes.warnings,
        "inputs": {name: sha for result in parts for name, sha in result.inputs.items()},
    }
