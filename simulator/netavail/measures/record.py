"""What the rest of the program knows of a measure.

Commands, scenario files, sweeps, comparisons, saved results and plots all read this record, so none
of them knows a measure by name. A record names its code as "module:name" and does not import it:
`--help` reads every record, and must not wait for NumPy.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from netavail.measures.options import JUDGING, TRAFFIC, Option, sweepable

Topic = Literal["measures", "planning", "files", "coursework"]
TOPICS: dict[Topic, str] = {
    "measures": "Measure a network",
    "planning": "Decide what to change",
    "files": "Networks, files and studies",
    "coursework": "Coursework experiments",
}


class Argument(NamedTuple):
    """A positional argument.

    The function gets a Scenario for a "network", Scenarios by name for "networks", and the text or
    None for a "word", which may be left out.
    """

    name: str
    kind: Literal["network", "networks", "word"]
    help: str = (
        "A file; a catalogue name such as sndlib/germany50; or a generator such as cycle:10."
    )


class Example(NamedTuple):
    """What a user wants, and the words after the command that get it."""

    purpose: str
    words: str


class Ranking(NamedTuple):
    """Which of a result's estimates ranks it, and which way."""

    figure: str
    higher_is_better: bool


@dataclass(frozen=True, kw_only=True)
class Measure:
    """One measure, or any other command that gives a result.

    Attributes
    ----------
    name
        The command, and the `measure` of its results.
    help
        One sentence for `--help`.
    topic
        Its heading in the list of commands.
    examples, common
        What its `--help` shows first: an example or two, and the options that most runs need.
    result
        Its result class, as "module:name".
    function
        Its function, as "module:name". None for a result that only another command gives.
    arguments
        What the function takes by position.
    keywords
        The function's keywords that are options too.
    model
        The options of Scenario that it takes, besides those on the network and its traffic.
    required
        The keywords that have no default.
    not_from_top
        Options that it takes from its own [[run]] of a scenario file, and never from the top. A key
        there reaches only the commands that took it in 0.1.0, so that old files keep their meaning.
    traffic
        When traffic takes part in its verdicts. "by criterion" is with `criterion='service'` alone.
    score
        What ranks its results.
    sweeps
        The options that its figures depend on and a sweep can vary, besides those on traffic. None
        if it can be neither swept nor compared.
    inner
        If it works through the measure that its keyword `measure` names, the default one.
    passes_keywords
        Whether it also takes that measure's keywords, and passes them on.
    plots
        Each kind of figure, the main one first, and its function in `report.figures`.
    replay
        What the report plays back: trials in "steps" or in "hours", "draws", or "flows".
    """

    name: str
    help: str
    topic: Topic = "measures"
    examples: tuple[Example, ...] = ()
    common: tuple[str, ...] = ()
    result: str
    function: str | None = None
    arguments: tuple[Argument, ...] = (Argument("network", "network"),)
    keywords: Mapping[str, Option] = field(default_factory=dict)
    model: Mapping[str, Option] = field(default_factory=dict)
    required: tuple[str, ...] = ()
    not_from_top: tuple[str, ...] = ()
    traffic: Literal["always", "by criterion", "never"] = "always"
    score: Ranking | None = None
    sweeps: tuple[str, ...] | None = None
    inner: str | None = None
    passes_keywords: bool = False
    plots: Mapping[str, str] = field(default_factory=dict)
    replay: Literal["steps", "hours", "draws", "flows"] | None = None

    @property
    def is_sampled(self) -> bool:
        """Whether it takes a seed and runs in batches, on threads or a cluster."""
        return "workers" in self.keywords

    def judges_traffic(self, criterion: object = None) -> bool:
        """Whether capacity and T_max take part in its verdicts, under this `criterion`."""
        if self.traffic == "by criterion":
            return criterion == "service"
        return self.traffic == "always"

    def can_sweep(self, criterion: object = None) -> tuple[str, ...]:
        """The options that its figures depend on under this `criterion`, and a sweep can vary."""
        on_traffic = sweepable(TRAFFIC | JUDGING) if self.judges_traffic(criterion) else ()
        return (*(self.sweeps or ()), *on_traffic)


# The maps that most results can draw.
NETWORK_MAP = {"network": "maps:network"}
LOAD_MAP = {"load": "maps:load"}
CRITICALITY_MAP = {"criticality": "maps:criticality"}
MAPS = CRITICALITY_MAP | LOAD_MAP | NETWORK_MAP
