"""One command with its options: read and checked first, and then carried out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

from netavail.measures.record import Measure
from netavail.model.errors import InputError
from netavail.model.lookup import look_up
from netavail.model.notes import Notes, warn
from netavail.model.scenario import Scenario
from netavail.planning.record import COMPARE, SWEEP
from netavail.results.result import Result
from netavail.runtime.runner import Execution
from netavail.service.baseline import baseline_of
from netavail.study.commands import (
    idle_options,
    keywords_of,
    measured_by,
    options_of,
    usable_options,
)
from netavail.study.figures import keys_of
from netavail.study.inputs import as_list, load_scenario, split_names
from netavail.study.requirements import Limit, judge, read_limit


@dataclass(frozen=True)
class Task:
    """`arguments` and `keywords` go to the command's function.

    `scenarios` are those among the arguments. `inputs` maps each file read to its SHA-256.
    """

    command: Measure
    arguments: Sequence[Scenario | Mapping[str, Scenario] | str | None]
    scenarios: Sequence[Scenario]
    keywords: Mapping[str, Any]
    inputs: Mapping[str, str]
    notes: Notes
    limits: Sequence[Limit] = ()

    def limit(self, text: object) -> Limit:
        """Read a requirement on the result that this will give."""
        records = [SWEEP] * ("sweep" in self.keywords) + [self.command]
        given = {**self.keywords, **preset_measure(self.command, self.scenarios, self.keywords)}
        if (measured := measured_by(self.command, given)) is not self.command:
            records.append(measured)
        keys = keys_of([look_up(record.result) for record in records])
        limit = read_limit(text, keys, measured.name)
        if limit.is_delay_in_seconds and not all(
            baseline_of(scenario).delay_is_seconds for scenario in self.scenarios
        ):
            raise InputError(
                f"`require` {text!r}: delay is not in seconds here. Give `packet_size`, or write "
                "a bare number."
            )
        return limit

    def perform(self, **execution: Unpack[Execution]) -> Result:
        """`execution` is passed on only if the command has any use for it."""
        keywords = {**self.keywords, **(execution if self.command.is_sampled else {})}
        result: Result
        if "sweep" in keywords:
            from netavail.planning.sweep import sweep

            name, _, values = str(as_list(keywords.pop("sweep"))[0]).partition("=")
            if not self.command.inner:
                keywords["measure"] = self.command.name
            [swept] = self.arguments
            assert isinstance(swept, Scenario | Mapping)
            result = sweep(swept, name, values, **keywords)
        else:
            result = look_up(str(self.command.function))(*self.arguments, **keywords)
        warnings = result.warnings + self.notes.warnings
        return replace(
            result,
            inputs={**result.inputs, **self.inputs},
            warnings=warnings,
            requirements=tuple(judge(limit, result) for limit in self.limits),
        )


def prepare(command: Measure, words: Sequence[str], options: Mapping[str, Any]) -> Task:
    """Read the inputs, and refuse what can be refused without running.

    `words` are the positional arguments as they were written.
    """
    routers = _routers(command, options)
    read = {name: value for name, value in options.items() if name not in routers}
    arguments, loaded = _arguments(command, words, read)
    _check_options(command, {**options, **preset_measure(command, loaded, options)})
    taken = keywords_of(command)
    keywords = {name: options[name] for name in taken if name in options and name != "save"}
    notes, unread = Notes(), idle_options(command, options)
    if idle := [name for name in options if name in unread]:
        notes = warn(
            f"Connectivity ignores {', '.join(idle)}; `criterion='service'` judges traffic."
        )
    inputs = {name: sha for scenario in loaded for name, sha in scenario.inputs.items()}
    for name, value in keywords.items():
        if taken[name].names == "components":
            keywords[name] = split_names(value, loaded[0].components.is_named)
        elif taken[name].names == "nodes":
            keywords[name] = split_names(value, loaded[0].network.nodes.__contains__)
    if isinstance(keywords.get("candidates"), str):
        from netavail.formats.candidates import read_candidates

        rows, draft = read_candidates(
            keywords["candidates"],
            options.get("encoding"),
            options.get("decimal"),
            options.get("columns"),
        )
        keywords["candidates"], notes, inputs = (
            rows,
            notes | draft.notes,
            {**inputs, **draft.inputs},
        )
    task = Task(command, arguments, loaded, keywords | routers, inputs, notes)
    return replace(task, limits=[task.limit(text) for text in as_list(options.get("require", []))])


def preset_measure(
    command: Measure, scenarios: Iterable[Scenario], options: Mapping[str, Any]
) -> dict[str, str]:
    """The `measure` that the command takes for these scenarios, if it works through one."""
    if "measure" in options or not command.inner:
        return {}
    from netavail.planning.ranking import DEFAULT_MEASURE, choose_measure

    return {"measure": choose_measure(DEFAULT_MEASURE, scenarios)[0]}


def _routers(command: Measure, options: Mapping[str, Any]) -> dict[str, Any]:
    """A list in `routing` is for a comparison to go through, and is no part of its scenario."""
    is_list = command is COMPARE and "," in str(options.get("routing"))
    return {"routing": options["routing"]} if is_list else {}


def _arguments(
    command: Measure, words: Sequence[str], options: Mapping[str, Any]
) -> tuple[list[Scenario | Mapping[str, Scenario] | str | None], list[Scenario]]:
    """What the function takes by position, and the scenarios among that."""
    arguments: list[Scenario | Mapping[str, Scenario] | str | None] = []
    loaded: list[Scenario] = []
    for position, argument in enumerate(command.arguments):
        if argument.kind == "word":
            arguments.append(words[position] if position < len(words) else None)
        elif argument.kind == "network":
            loaded.append(load_scenario(words[position], options))
            arguments.append(loaded[-1])
        else:
            rest = [load_scenario(source, options) for source in words[position:]]
            arguments.append(dict(zip(_labels(words[position:], rest), rest, strict=True)))
            loaded += rest
    return arguments, loaded


def _check_options(command: Measure, options: Mapping[str, Any]) -> None:
    for name in sorted(options.keys() - usable_options(command, options)):
        by = f" with the measure {options.get('measure') or command.inner}"
        by = by if command.inner else " without `sweep`"
        raise InputError(
            f"`{name}` has no effect on {command.name}{by * (name in options_of(command))}; "
            "leave it out."
        )
    if missing := [name for name in measured_by(command, options).required if name not in options]:
        raise InputError(f"{command.name} needs {' and '.join(f'`{name}`' for name in missing)}.")
    sweeps = as_list(options.get("sweep", "="))
    if len(sweeps) != 1 or "=" not in str(sweeps[0]):
        raise InputError(
            f"`sweep` is {' and '.join(map(repr, sweeps))}; write one NAME=START:STOP:STEP, "
            "such as reliability=0.9:0.99:0.01."
        )
    if "plot_kind" in options:
        from netavail.report.plots import check_kind

        check_kind((SWEEP if "sweep" in options else command).name, options["plot_kind"])


def _labels(sources: Sequence[str], scenarios: Sequence[Scenario]) -> list[str]:
    """The networks' names, or as much more as tells them apart."""
    numbered = [f"{source} ({number})" for number, source in enumerate(sources, start=1)]
    choices = ([scenario.network.name for scenario in scenarios], list(sources), numbered)
    return next(labels for labels in choices if len(set(labels)) == len(labels))
