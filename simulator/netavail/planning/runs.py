"""Several results under one name: what a scenario file gives."""

from dataclasses import dataclass, replace
from typing import ClassVar

from netavail.model.errors import counted
from netavail.planning.measures import shared_notes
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

    def how(self) -> list[tuple[str, str]]:
        """With the assumptions of all its runs, which are told apart by number."""
        shared = shared_notes({f"run {n}": run.result for n, run in enumerate(self.runs, 1)})
        own = dict(super().how())
        return [*own.items(), *(row for row in shared.assumptions.items() if row[0] not in own)]

    def tables(self) -> list[Table]:
        answers = [(run.name, run.result.summary()) for run in self.runs]
        return [Table("runs", "Runs", ("run", "answer"), answers, preview=0)] + [
            table for run in self.runs for table in _tables_of(run)
        ]


def _tables_of(run: Run) -> list[Table]:
    """Under the run's name. A short view of a study has room for one table of each run."""
    tables = run.result.tables()
    lead = next((table for table in tables if table.preview and table.rows), None)
    return [
        replace(
            table,
            name=f"{run.name}: {table.name}",
            title=f"{run.name}: {table.title}",
            preview=table.preview * (table is lead),
        )
        for table in tables
    ]
