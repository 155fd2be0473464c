"""The base of every result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from netavail.model.errors import InputError, one_of
from netavail.model.notes import Notes
from netavail.model.scenario import Scenario
from netavail.results.encoding import UNSAVED, encode, to_json
from netavail.results.table import Table
from netavail.runtime.files import write_whole
from netavail.stats.estimates import Estimate
from netavail.version import __version__

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

FORMAT_VERSION = 1


class Score(NamedTuple):
    """The one figure that ranks a result. Near 1 it is the small complement, to keep its digits."""

    name: str
    estimate: Estimate
    higher_is_better: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class Result:
    """Figures, with how they were had and what was assumed.

    `seed` is None when nothing was sampled. `interrupted` says that Ctrl-C cut the run short.
    `inputs` maps each file that was read to its SHA-256. `scenario` is None in a loaded result.
    """

    measure: ClassVar[str]

    network: str
    method: str
    seed: int | None = None
    interrupted: bool = False
    assumptions: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
    version: str = __version__
    scenario: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)

    def summary(self) -> str:
        """The answer, in a sentence or two."""
        raise NotImplementedError

    def tables(self) -> list[Table]:
        """Every table of figures, the main one first."""
        raise NotImplementedError

    def score(self) -> Score:
        """What `compare` ranks by, and what a sweep plots."""
        raise NotImplementedError

    def estimates(self) -> dict[str, Estimate]:
        """The figures that have an interval, by name: the columns of a sweep."""
        found: dict[str, Estimate] = {}
        for part in fields(self):
            value = getattr(self, part.name)
            if isinstance(value, Estimate):
                found[part.name] = value
            elif part.name == "causes" and value:
                found.update(value)
        return found

    def how(self) -> list[tuple[str, str]]:
        """The method, the seed and the assumptions, as rows."""
        seed = {} if self.seed is None else {"seed": str(self.seed)}
        return list({"method": self.method, **seed, **self.assumptions}.items())

    def table(self, name: str | None = None) -> Table:
        """The main table, or the one with this name."""
        tables = {each.name: each for each in self.tables()}
        return tables[one_of(name or next(iter(tables)), tables, "table")]

    def to_frame(self, table: str | None = None) -> "pd.DataFrame":
        """The main table as a DataFrame, or the one with this name."""
        return self.table(table).to_frame()

    def sections(self) -> list[tuple[str, "Result"]]:
        """The named results that are shown one after another; most results are their only one."""
        return [("", self)]

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. An infinite figure is None, as strict JSON has no infinity."""
        saved = [part.name for part in fields(self) if part.metadata != UNSAVED]
        head = {"format_version": FORMAT_VERSION, "measure": self.measure}
        return head | {name: encode(getattr(self, name)) for name in saved}

    def save(self, path: str | PathLike[str]) -> None:
        """Write the result as JSON, which `netavail.load_result` reads."""
        if PurePath(path).suffix.lower() in (".csv", ".tsv", ".xlsx", ".parquet"):
            raise InputError(f"save writes JSON, not {path}. For a table, use to_frame().")
        write_whole(path, to_json(self.to_dict()))

    def plot(self, kind: str | None = None, ax: "Axes | None" = None) -> "Axes":
        """Draw the result's main figure, or the named kind, and return the Matplotlib axes."""
        from netavail.report.plots import plot

        return plot(self, kind, ax)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"

    def __str__(self) -> str:
        from netavail.report.terminal import as_text

        return as_text(self)

    def _repr_html_(self) -> str:
        from netavail.report.notebook import as_html

        return as_html(self)


def provenance(scenario: Scenario, notes: Notes) -> dict[str, Any]:
    """The fields of a `Result` that say where it came from, to pass on as keywords."""
    notes = scenario.network.notes | notes
    return {
        "network": scenario.network.name,
        "assumptions": dict(notes.assumptions),
        "warnings": notes.warnings,
        "inputs": scenario.inputs,
        "scenario": scenario,
    }
