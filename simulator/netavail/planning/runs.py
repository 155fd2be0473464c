"""Several results under one name: what a scenario file gives."""

from dataclasses import dataclass, replace
from typing import ClassVar

from netavail.model.errors import counted
from netavail.results.result import Result
from netavail.results.table import Table


@dataclass(frozen=True)
class Run:
    name: str
    result: Result


@dataclass(frozen=True, kw_only=True, repr=False)
class Study(Result):
    """The runs of a scenario file, in order. `study["name"]` or `study[0]` is one run's result."""

    measure: ClassVar[str] = "run"

    name: str
    runs: tuple[Run, ...]

    def __getitem__(self, key: str | int) -> Result:
        if isinstance(key, int):
            return self.runs[key].result
        return {run.name: run.result for run in self.runs}[key]

    def sections(self) -> list[tuple[str, Result]]:
        return [(run.name, run.result) for run in self.runs]

    def summary(self) -> str:
        return f"{self.name}: {counted(len(self.runs), 'run')}. {self[0].summary()}"

    def tables(self) -> list[Table]:
        answers = [(run.name, run.result.summary()) for run in self.runs]
        return [Table("runs", "Runs", ("run", "answer"), answers, len(answers))] + [
            replace(table, name=f"{run.name}: {table.name}", title=f"{run.name}: {table.title}")
            for run in self.runs
            for table in run.result.tables()
        ]
