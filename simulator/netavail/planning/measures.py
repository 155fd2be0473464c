"""Running measures as the parts of a larger run, and gathering their results."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from netavail.measures.registry import OPTIONS, PassedKeywords, comparable
from netavail.measures.simulation.engines import read_hooks
from netavail.model.errors import InputError
from netavail.model.lookup import look_up
from netavail.model.notes import Notes
from netavail.model.scenario import Scenario
from netavail.results.result import NoteFields, Result, note_fields
from netavail.runtime.runner import Execution, Runner

_Part = TypeVar("_Part")
_Outcome = TypeVar("_Outcome", bound=Result | str)


class Keywords(PassedKeywords, Execution, total=False):
    """What `compare` and `sweep` take besides their own: a measure's, and the execution's."""


class SharedFields(NoteFields):
    """The fields of a `Result` that follow from the results that it gathers."""

    method: str
    seed: int | None
    inputs: Mapping[str, str]


def run_parts(
    parts: Iterable[_Part],
    run: Callable[[_Part], _Outcome],
    after: Callable[[_Part, _Outcome], None] | None = None,
) -> list[_Outcome]:
    """Run each part in turn, and keep what finished if Ctrl-C stops one.

    `run` gives a result, or the reason that the part has none. `after` is called once that is safe
    in the list. The list is shorter than `parts` after Ctrl-C, or its last result is `interrupted`.
    If there is no result to keep, KeyboardInterrupt is raised.
    """
    outcomes: list[_Outcome] = []
    try:
        for part in parts:
            outcomes.append(outcome := run(part))
            if after:
                after(part, outcome)
            if isinstance(outcome, Result) and outcome.interrupted:
                break
    except KeyboardInterrupt:
        if not any(isinstance(each, Result) for each in outcomes):
            raise
    return outcomes


def run_measure(
    measure: str, scenario: Scenario, runner: Runner, seed: int, options: Mapping[str, object]
) -> Result:
    """Run one measure as a part of a larger run."""
    record = comparable(measure)
    shared = {"seed": seed, "scheduler": runner} if record.is_sampled else {}
    result: Result = look_up(str(record.function))(scenario, **options, **shared)
    return result


def split_options(options: Mapping[str, Any], whole: str) -> tuple[dict[str, object], Execution]:
    """Part a measure's own options from those of the execution, which the `whole` run shares."""
    for name, option in OPTIONS.items():
        if option.kind == "output" and option.is_for_one_run and options.get(name):
            raise InputError(
                f"`{name}` is one run's file, and {whole} has many runs. Run one alone."
            )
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
        heads = {text: f"{', '.join(where)}: " for text, where in labels.items()}
        said = [head + text.removeprefix(head) for text, head in heads.items()]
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
    defaults = frozenset(key for result in results.values() for key in result.defaults)
    return Notes(assumptions, tuple(warnings), defaults)


def shared_fields(results: Mapping[str, Result], notes: Notes, seed: int) -> SharedFields:
    """The fields of a `Result` that gathers these."""
    parts = results.values()
    return {
        "method": ", ".join(dict.fromkeys(result.method for result in parts)) or "none",
        "seed": seed if any(result.seed is not None for result in parts) else None,
        **note_fields(notes),
        "inputs": {name: sha for result in parts for name, sha in result.inputs.items()},
    }
