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
    """What `run` returns. `study["name"]` or `study[0]` is one run's result.

    Attributes
    ----------
    name : str
        The study's name, or else its file's.
    runs : tuple
        In the file's order. Each has a `name` and a `result`.

    Examples
    --------
    >>> import netavail
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "ring.toml")
    ...     _ = file.write_text('network = "cycle:4"\\ncommand = "reliability"')
    ...     study = netavail.run(file)
    >>> study.name, [run.name for run in study.runs]
    ('ring', ['reliability'])
    """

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
        return [Table("runs", "Runs", ("run", "answer"), answers, preview=0)] + [
            replace(table, name=f"{run.name}: {table.name}", title=f"{run.name}: {table.title}")
            for run in self.runs
            for table in run.result.tables()
        ]
