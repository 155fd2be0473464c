"""`run`: a whole study from a scenario file."""

import shlex
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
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
from netavail.study.outputs import check_outputs, write_outputs
from netavail.study.scenario_file import PlannedRun, read_scenario_file
from netavail.study.task import Task, prepare


def run(path: AnyPath, *, seed: int | None = None, **execution: Unpack[Execution]) -> Study:
    """Run a scenario file, and write the outputs that it names.

    Parameters
    ----------
    path : str or path
        The TOML file. Paths in it start from its own folder.
    seed : int, optional
        Overrules the file's. With neither, a fresh one.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, which overrule the file's.

    Returns
    -------
    Study
        Each run's result, by name. After Ctrl-C, those of the runs that started.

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
    return run_study(path, {"seed": seed, **execution}, lambda _: None, lambda result: result)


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
        **provenance,
    )
    worded = reword(study)
    try:
        write_outputs(worded, {name: whole[name] for name in OUTPUT if name in whole}, command)
    finally:
        show(worded)
    return study


@contextmanager
def _naming(file_name: str, run_name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{file_name}, run {run_name!r}: {error}") from None
