"""Which measures are commands, and which options each of them takes."""

from collections.abc import Collection, Mapping, Sequence

from netavail.measures.options import (
    CHANCES,
    EXECUTION,
    JUDGING,
    MEANS,
    NETWORK,
    OUTPUT,
    READING,
    REPAIR,
    TRAFFIC,
    Option,
)
from netavail.measures.record import Measure
from netavail.measures.registry import COMPARABLE, MEASURES
from netavail.planning.record import SWEEP
from netavail.study.record import REQUIRE

COMMANDS = {name: record for name, record in MEASURES.items() if record.function}
CONVERT_OPTIONS = TRAFFIC | CHANCES | MEANS | NETWORK | READING

# The headings of `--help`. An option is under the first that has it.
_SUBJECTS = {
    "Traffic and capacity": (
        *(n for n in TRAFFIC if n != "tunnels"),
        "traffic_series",
        "traffic_interval",
    ),
    "Routing, and what counts as working": (*JUDGING, "tunnels"),
    "Failures and repair": (*CHANCES, *REPAIR, "groups"),
    "Method and precision": (
        *("method", "engine", "trials", "precision", "seed"),
        *("states", "effort", "memory_limit"),
    ),
    "Output": (*OUTPUT, *REQUIRE, "full", "json", "quiet", "trace", "every_step", "per_trial"),
    "Reading files": (*READING, "largest_component"),
    "Long runs": (*EXECUTION,),
}


def by_subject(names: Collection[str], common: Sequence[str]) -> dict[str, list[str]]:
    """These options under headings, each once: the common ones, the command's own, and the rest."""
    own = "More options" if common else "Options"
    subjects: dict[str, list[str]] = {"Common options": list(common), own: []}
    subjects |= {subject: [] for subject in _SUBJECTS}
    for name in names:
        if name not in common:
            subject = next((s for s, members in _SUBJECTS.items() if name in members), own)
            subjects[subject].append(name)
    return subjects


def keywords_of(command: Measure) -> dict[str, Option]:
    """The options that go to its function: its own, and those that it passes on."""
    passed = {
        name: option
        for record in (COMPARABLE.values() if command.passes_keywords else ())
        for name, option in record.keywords.items()
        if not option.is_for_one_run
    }
    if "sweep" in command.keywords:
        passed |= SWEEP.keywords
    return {**command.keywords, **passed, **command.keywords}  # its own come first, and win


def options_of(command: Measure) -> dict[str, Option]:
    """Every option that it takes."""
    if all(argument.kind == "word" for argument in command.arguments):
        return keywords_of(command) | OUTPUT | REQUIRE
    return {
        **keywords_of(command),
        **TRAFFIC,
        **JUDGING,
        **command.model,
        **NETWORK,
        **OUTPUT,
        **REQUIRE,
        **READING,
    }


def inner_of(command: Measure, given: Mapping[str, object]) -> Measure | None:
    """The measure that it works through. None if it has none, or if it will refuse the name."""
    if command.inner is None:
        return None
    return COMMANDS.get(str(given.get("measure") or command.inner).replace("_", "-"))


def measured_by(command: Measure, given: Mapping[str, object]) -> Measure:
    """The measure that gets the keywords."""
    return (command.passes_keywords and inner_of(command, given)) or command


def usable_options(command: Measure, given: Mapping[str, object]) -> set[str]:
    """The options that take effect, which can depend on the measure that `given` names."""
    usable = set(options_of(command))
    if inner := inner_of(command, given):
        usable &= {*options_of(inner), *command.keywords}
    if "sweep" not in given:
        usable -= SWEEP.keywords.keys() - command.keywords.keys()
    return usable


def idle_options(command: Measure, given: Mapping[str, object]) -> set[str]:
    """The options about traffic, where the measure is connectivity. Maps still read them."""
    measure = measured_by(command, given)
    if measure.traffic == "by criterion" and not measure.judges_traffic(given.get("criterion")):
        return {*TRAFFIC, *JUDGING}
    return set()
