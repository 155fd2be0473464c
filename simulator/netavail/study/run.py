"""`run`: a whole study from a scenario file."""

import shlex
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from netavail.measures.options import EXECUTION, OUTPUT
from netavail.model.errors import InputError, listing
from netavail.model.notes import warn
from netavail.planning.measures import run_parts, shared_fields
from netavail.planning.runs import Run, Study
from netavail.results.result import Result
from netavail.runtime.files import AnyPath
from netavail.runtime.runner import Execution, open_runner
from netavail.study.inputs import as_list
from netavail.study.outputs import check_outputs, write_outputs
from netavail.study.requirements import UnknownKeyError
from netavail.study.scenario_file import PlannedRun, read_scenario_file
from netavail.study.task import Task, prepare


def run(
    path: AnyPath,
    *,
    seed: int | None = None,
    require: str | Sequence[str] = (),
    **execution: Unpack[Execution],
) -> Study:
    """Run a scenario file, and write the outputs that it names.

    Parameters
    ----------
    path : str or path
        The TOML file. Paths in it start from its own folder.
    seed : int, optional
        Overrules the file's. With neither, a fresh one.
    require : str or sequence of str, optional
        Requirements such as "max_utilisation<=90%", besides the file's. Each holds for every run
        that has its figure.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, which overrule the file's.

    Returns
    -------
    Study
        Each run's result, by name. After Ctrl-C, those of the runs that started. An unmet
        requirement raises nothing: read `meets_requirements` and `requirements`.

    Examples
    --------
    >>> import netavail
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "ring.toml")
    ...     _ = file.write_text('network = "cycle:4"\\ncommand = "reliability"\\nreliability = 0.9')
    ...     study = netavail.run(file)
    >>> round(study["reliability"].reliability.value, 4)
    0.9477
    """
    overrides = {"seed": seed, "require": require, **execution}
    return run_study(path, overrides, lambda _: None, lambda result: result)


def run_study(
    path: AnyPath,
    overrides: Mapping[str, Any],
    show: Callable[[Result], None],
    reword: Callable[[Result], Result],
) -> Study:
    """As `run`, where outputs can be overruled too.

    `show` gets the study even if an output fails. Whatever is written or shown goes through
    `reword` first, which puts its messages in the caller's terms.
    """
    plan = read_scenario_file(path)
    whole = plan.options | {name: value for name, value in overrides.items() if value is not None}
    progress = whole.pop("progress", None)
    file_name = Path(path).name
    tasks = []
    for planned in plan.runs:
        with _naming(file_name, planned.name):
            needs_seed = "seed" in planned.command.required and "seed" in whole
            seed = {"seed": whole["seed"]} if needs_seed else {}
            tasks.append(prepare(planned.command, planned.networks, seed | planned.options))
    # A flag adds to the file's requirements, so that none is dropped unseen.
    for text in (*as_list(plan.options.get("require", [])), *as_list(overrides.get("require", []))):
        tasks = _with_requirement(text, plan.runs, tasks, file_name)
    inputs = {name: sha for task in tasks for name, sha in task.inputs.items()}
    inputs |= plan.inputs
    check_outputs([whole, *(planned.options for planned in plan.runs)], inputs)
    identity = [
        (
            task.command.name,
            [s.fingerprint for s in task.scenarios],
            sorted(task.keywords.items()),
        )
        for task in tasks
    ]
    execution = {name: whole[name] for name in EXECUTION if name in whole}
    with open_runner(identity, whole.get("seed"), progress=progress, **execution) as runner:
        command = shlex.join(["netavail", "run", str(path), "--seed", str(runner.seed)])

        def perform(part: tuple[PlannedRun, Task]) -> Result:
            planned, task = part
            with _naming(file_name, planned.name):
                return task.perform(scheduler=runner)

        def write(part: tuple[PlannedRun, Task], result: Result) -> None:
            planned, _ = part
            with _naming(file_name, planned.name):
                write_outputs(reword(result), planned.options, command)

        done = run_parts(zip(plan.runs, tasks, strict=True), perform, write)
    results = {planned.name: result for planned, result in zip(plan.runs, done, strict=False)}
    notes = plan.notes | warn(*(text for result in results.values() for text in result.warnings))
    if skipped := [planned.name for planned in plan.runs if planned.name not in results]:
        notes |= warn(f"Interrupted: {listing(skipped)} did not run.")
    provenance = shared_fields(results, notes, runner.seed)
    provenance["inputs"] = inputs
    study = Study(
        name=plan.name,
        network=", ".join(dict.fromkeys(result.network for result in results.values())),
        interrupted=bool(skipped) or any(result.interrupted for result in results.values()),
        runs=tuple(Run(name, result) for name, result in results.items()),
        requirements=tuple(
            replace(each, run=name)
            for name, result in results.items()
            for each in result.requirements
        ),
        **provenance,
    )
    worded = reword(study)
    try:
        write_outputs(worded, {name: whole[name] for name in OUTPUT if name in whole}, command)
    finally:
        show(worded)
    return study


def _with_requirement(
    text: object, runs: Sequence[PlannedRun], tasks: Sequence[Task], file_name: str
) -> list[Task]:
    """Put a requirement of the whole study on each run that has its figure. One must have it."""
    changed, refusals = [], []
    for planned, task in zip(runs, tasks, strict=True):
        try:
            with _naming(file_name, planned.name):
                changed.append(replace(task, limits=[*task.limits, task.limit(text)]))
        except UnknownKeyError as error:
            changed.append(task)
            refusals.append(str(error))
    if len(refusals) == len(tasks):
        raise InputError(" ".join(refusals))
    return changed


@contextmanager
def _naming(file_name: str, run_name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{file_name}, run {run_name!r}: {error}") from None
