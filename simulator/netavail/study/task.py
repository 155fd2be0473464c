"""One command with its options: read and checked first, and then carried out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import netavail
from netavail.model.errors import InputError
from netavail.model.notes import Notes, warn
from netavail.model.scenario import Scenario
from netavail.results.result import Result
from netavail.study.commands import COMMANDS
from netavail.study.inputs import as_list, load_scenario, split_names
from netavail.study.options import EXECUTION, JUDGING, OUTPUT, READING, TRAFFIC


@dataclass(frozen=True)
class Task:
    """`keywords` go to the command's function. `inputs` maps each file read to its SHA-256."""

    command: str
    scenarios: Mapping[str, Scenario]
    keywords: Mapping[str, Any]
    inputs: Mapping[str, str]
    notes: Notes

    @property
    def is_sampled(self) -> bool:
        return "workers" in COMMANDS[self.command].own

    def perform(self, **execution: Any) -> Result:
        """`execution` is passed on only if the command has any use for it."""
        keywords = {**self.keywords, **(execution if self.is_sampled else {})}
        scenario = next(iter(self.scenarios.values()))
        result: Result
        if self.command == "compare":
            result = netavail.compare(self.scenarios, **keywords)
        elif "sweep" in keywords:
            name, _, values = str(as_list(keywords.pop("sweep"))[0]).partition("=")
            result = netavail.sweep(scenario, name, values, measure=self.command, **keywords)
        else:
            result = getattr(netavail, COMMANDS[self.command].function)(scenario, **keywords)
        warnings = result.warnings + self.notes.warnings
        return replace(result, inputs={**result.inputs, **self.inputs}, warnings=warnings)


def prepare(command: str, networks: Sequence[str], options: Mapping[str, Any]) -> Task:
    """Read the inputs, and refuse what can be refused without running."""
    _check_options(command, options)
    loaded = [load_scenario(source, options) for source in networks]
    scenarios = dict(zip(_labels(networks, loaded), loaded, strict=True))
    keywords = {name: options[name] for name in COMMANDS[command].own if name in options}
    keywords.pop("save", None)
    first, notes = loaded[0], Notes()
    unread = idle_options(command, options)
    if idle := [name for name in options if name in unread]:
        notes = warn(f"Connectivity ignores {', '.join(idle)}; --criterion service judges traffic.")
    inputs = {name: sha for scenario in loaded for name, sha in scenario.inputs.items()}
    if "fail" in keywords:
        keywords["fail"] = split_names(keywords["fail"], first.components.is_named)
    if "terminals" in keywords:
        keywords["terminals"] = split_names(keywords["terminals"], first.network.nodes.__contains__)
    if isinstance(keywords.get("candidates"), str):
        from netavail.formats.candidates import read_candidates

        rows, draft = read_candidates(
            keywords["candidates"], options.get("encoding"), options.get("decimal")
        )
        keywords["candidates"], notes, inputs = (
            rows,
            notes | draft.notes,
            {**inputs, **draft.inputs},
        )
    return Task(command, scenarios, keywords, inputs, notes)


def usable_options(command: str, measure: object) -> set[str]:
    """The options that take effect, where `compare` and `advise` depend on their measure."""
    usable = set(COMMANDS[command].options)
    inner = COMMANDS.get(str(measure or "simulate").replace("_", "-"))
    if command not in ("compare", "advise") or inner is None:
        return usable
    own = {*COMMANDS[command].own} if command == "advise" else {"measure", "equal", "seed"}
    return usable & {*inner.options, *own, *EXECUTION, *OUTPUT, *READING}


def idle_options(command: str, options: Mapping[str, Any]) -> set[str]:
    """The options about traffic, where the measure is connectivity. Maps still read them."""
    measure = options.get("measure") if command == "compare" else command
    is_static = measure != "advise" and "criterion" in getattr(
        COMMANDS.get(str(measure)), "own", ()
    )
    return {*TRAFFIC, *JUDGING} if is_static and options.get("criterion") != "service" else set()


def _check_options(command: str, options: Mapping[str, Any]) -> None:
    measure = options.get("measure")
    for name in sorted(options.keys() - usable_options(command, measure)):
        by = (
            f" with the measure {measure or 'simulate'}"
            if name in COMMANDS[command].options
            else ""
        )
        raise InputError(f"{name} has no effect on {command}{by}; leave it out.")
    required = COMMANDS[command].required
    if command == "compare" and str(measure).replace("_", "-") in COMMANDS:
        required = COMMANDS[str(measure).replace("_", "-")].required
    if missing := [name for name in required if name not in options]:
        raise InputError(f"{command} needs {' and '.join(f'--{name}' for name in missing)}.")
    sweeps = as_list(options.get("sweep", "="))
    if len(sweeps) != 1 or "=" not in str(sweeps[0]):
        raise InputError(
            f"sweep is {' and '.join(map(repr, sweeps))}; write one NAME=START:STOP:STEP, such as "
            "reliability=0.9:0.99:0.01."
        )
    if "plot_kind" in options:
        from netavail.report.plots import check_kind

        check_kind("sweep" if "sweep" in options else command, options["plot_kind"])


def _labels(sources: Sequence[str], scenarios: Sequence[Scenario]) -> list[str]:
    """The networks' names, or as much more as tells them apart."""
    numbered = [f"{source} ({number})" for number, source in enumerate(sources, start=1)]
    choices = ([scenario.network.name for scenario in scenarios], list(sources), numbered)
    return next(labels for labels in choices if len(set(labels)) == len(labels))
