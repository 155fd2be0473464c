"""The base of every result."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from os import PathLike
from pathlib import PurePath
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypedDict

from netavail.model.errors import InputError, one_of
from netavail.model.network import Network
from netavail.model.notes import Notes
from netavail.model.scenario import Scenario
from netavail.results.encoding import UNSAVED, Document, encode, to_json
from netavail.results.requirement import Requirement
from netavail.results.table import Table
from netavail.runtime.consoles import printable
from netavail.runtime.files import write_whole
from netavail.stats.estimates import Estimate
from netavail.version import __version__

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

FORMAT_VERSION = 1
BY_CAUSE = {"by_cause": True}  # the metadata of the field that splits the main figure by cause


class Score(NamedTuple):
    """The one figure that ranks a result. Near 1 it is the small complement, to keep its digits."""

    name: str
    estimate: Estimate
    higher_is_better: bool


class Improvement(NamedTuple):
    """A changed network to save, and how to get its stated figure from the saved file.

    That takes `command`, with `options`, and with those in `kept` as this run was given them.
    """

    network: Network
    command: str
    options: Mapping[str, object]
    kept: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Document):
    """Figures, with how they were had and what was assumed.

    Every measure returns a subclass, which adds its own figures.

    Attributes
    ----------
    measure : str
        The command that gives it.
    network : str
        The network's name.
    method : str
        How the figures were had, such as "exact" or "monte-carlo".
    seed : int or None
        The seed that repeats the run. None when nothing was sampled.
    interrupted : bool
        Whether Ctrl-C cut the run short.
    assumptions : mapping of str to str
        What was taken for each option, in words.
    defaults : tuple of str
        The keys of the assumptions that were left to their defaults, wholly or in part. It is empty
        in a result that 0.1.0 saved.
    warnings : tuple of str
        What may make the answer other than expected.
    inputs : mapping of str to str
        The SHA-256 of each file that was read.
    version : str
        Of the netavail that made it.
    requirements : tuple
        One for each `require` of the command or the scenario file. Each has its `text`, a `status`
        of "met", "not_met" or "undecided", the deciding `figure`, a `reason` and a study's `run`.
    scenario : Scenario or None
        What was measured. None in a loaded result.

    Examples
    --------
    >>> import netavail
    >>> result = netavail.reliability(netavail.Scenario(netavail.read_network("cycle:4")))
    >>> result.measure, result.seed, result.defaults[0]
    ('reliability', None, 'reliability')
    >>> result.score().name
    'unreliability'
    """

    measure: ClassVar[str]

    network: str
    method: str
    seed: int | None = None
    interrupted: bool = False
    assumptions: Mapping[str, str] = field(default_factory=dict)
    defaults: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    inputs: Mapping[str, str] = field(default_factory=dict)
    version: str = __version__
    requirements: tuple[Requirement, ...] = ()
    scenario: Scenario | None = field(default=None, compare=False, metadata=UNSAVED)

    @property
    def meets_requirements(self) -> bool:
        """Whether every requirement is met. One that is undecided is not."""
        return all(each.status == "met" for each in self.requirements)

    def summary(self) -> str:
        """The answer, in a sentence or two."""
        raise NotImplementedError

    def tables(self) -> list[Table]:
        """Every table of figures, the main one first."""
        raise NotImplementedError

    def score(self) -> Score:
        """What `compare` ranks by, and what a sweep plots."""
        from netavail.measures.registry import MEASURES

        if (ranking := MEASURES[self.measure].score) is None:
            raise NotImplementedError(f"No one figure ranks the results of {self.measure}.")
        return Score(ranking.figure, self.estimates()[ranking.figure], ranking.higher_is_better)

    def estimates(self) -> dict[str, Estimate]:
        """The figures that have an interval, by name: the columns of a sweep."""
        found: dict[str, Estimate] = {}
        for part in fields(self):
            value = getattr(self, part.name)
            if isinstance(value, Estimate):
                found[part.name] = value
            elif part.metadata == BY_CAUSE:
                found.update(value)
        return found

    def by_cause(self) -> Mapping[str, Estimate]:
        """The main figure's share or chance for each cause. Empty if it is not split."""
        marked = (part.name for part in fields(self) if part.metadata == BY_CAUSE)
        return next((getattr(self, name) for name in marked), {})

    def improvement(self) -> Improvement | None:
        """The changed network that it proposes, if any: what `save` writes on the command line."""
        return None

    def how(self) -> list[tuple[str, str]]:
        """The method, the seed and the assumptions, as rows."""
        seed = {} if self.seed is None else {"seed": str(self.seed)}
        return list({"method": self.method, **seed, **self.assumptions}.items())

    def table(self, name: str | None = None) -> Table:
        """The main table, or the one with this name."""
        tables = {each.name: each for each in self.tables()}
        return tables[one_of(name or next(iter(tables)), tables, "table")]

    def to_frame(self, table: str | None = None, *, numeric: bool = False) -> "pd.DataFrame":
        """One table as a DataFrame.

        Parameters
        ----------
        table : str, optional
            The name of one of `tables()`; by default the main one.
        numeric : bool
            Make every column a float. Columns of names and words become the index, yes and no
            become 1 and 0, and a cell that is empty, or is a word among numbers, becomes NaN.

        Returns
        -------
        pandas.DataFrame
            An estimate `x` takes the columns x, x_stderr, x_low and x_high.
        """
        return self.table(table).to_frame(numeric=numeric)

    def to_text(self, *, full: bool = False) -> str:
        """What `print` shows: one screen, and the warnings. With `full`, every table, whole."""
        from netavail.report.terminal import as_text

        return printable(as_text(self, full=full))

    def sections(self) -> list[tuple[str, "Result"]]:
        """The named results that are shown one after another; most results are their only one."""
        return [("", self)]

    def answers(self) -> list[str]:
        """The summary, or that of each section under its number and name."""
        return [
            f"{number}. {name}: " * bool(name) + part.summary()
            for number, (name, part) in enumerate(self.sections(), 1)
        ]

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
        return printable(f"<{type(self).__name__}: {self.summary()}>")

    def __str__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        from netavail.report.notebook import as_html

        return as_html(self)


class NoteFields(TypedDict):
    """The fields of a `Result` that hold its notes."""

    assumptions: Mapping[str, str]
    defaults: tuple[str, ...]
    warnings: tuple[str, ...]


class Provenance(NoteFields):
    """The fields of a `Result` that say where it came from."""

    network: str
    inputs: Mapping[str, str]
    scenario: Scenario


def note_fields(notes: Notes) -> NoteFields:
    """The notes as a result holds them, to pass on as keywords."""
    return {
        "assumptions": dict(notes.assumptions),
        "defaults": tuple(key for key in notes.assumptions if key in notes.defaults),
        "warnings": notes.warnings,
    }


def provenance(scenario: Scenario, notes: Notes) -> Provenance:
    """Where a result of this scenario came from, to pass on as keywords."""
    return {
        "network": scenario.network.name,
        "inputs": scenario.inputs,
        "scenario": scenario,
        **note_fields(scenario.network.notes | notes),
    }
