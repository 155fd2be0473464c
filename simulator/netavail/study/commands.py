"""Every command: the public function that it calls, and the options that it takes."""

from collections.abc import Iterable
from typing import NamedTuple

from netavail.study import options as groups


class Command(NamedTuple):
    function: str
    help: str
    own: tuple[str, ...]  # the function's keywords
    model: tuple[str, ...]  # those of Scenario that can shape its result
    required: tuple[str, ...] = ()

    @property
    def options(self) -> tuple[str, ...]:
        return (*self.own, *self.model, *groups.OUTPUT, *groups.READING)


def _command(
    function: str, text: str, own: str, *model: Iterable[str], required: str = ""
) -> Command:
    keywords = own.split()
    if "seed" in keywords and function != "replay":
        keywords += groups.EXECUTION
    shaping = [*groups.TRAFFIC, *groups.JUDGING, *(n for group in model for n in group)]
    return Command(
        function, text, tuple(keywords), (*shaping, *groups.NETWORK), (*required.split(),)
    )


_SAMPLING = "trials precision seed"
_STATIC = "terminals criterion"
_BOTH = (groups.CHANCES, groups.REPAIR)

COMMANDS = {
    "simulate": _command(
        "simulate",
        "Mean time of correct operation, its causes, and delay traces.",
        f"method engine {_SAMPLING} horizon sweep trace every_step per_trial memory_limit",
        groups.CHANCES,
    ),
    "compare": _command(
        "compare",
        "Rank several networks by one measure.",
        f"measure equal method engine {_SAMPLING} horizon sla states per_demand {_STATIC} source "
        "target memory_limit",
        *_BOTH,
    ),
    "evaluate": _command(
        "evaluate", "One state's loads, delay and verdict.", "fail sweep", groups.CHANCES
    ),
    "reliability": _command(
        "reliability",
        "The chance that the network works in one draw.",
        f"{_STATIC} method {_SAMPLING} sweep memory_limit",
        groups.CHANCES,
    ),
    "performance-index": _command(
        "performance_index",
        "Expected maximum flow, as a share of the intact one.",
        f"source target method {_SAMPLING} sweep memory_limit",
        groups.CHANCES,
        required="source target",
    ),
    "availability": _command(
        "availability",
        "Availability with repair, for the network and each demand.",
        f"sla method engine {_SAMPLING} horizon states per_demand sweep trace memory_limit",
        groups.REPAIR,
    ),
    "advise": _command(
        "advise",
        "Weak points, the worst case, and what to change.",
        f"measure {_STATIC} change count candidates budget save method trials seed",
        groups.CHANCES,
        groups.INDEPENDENT_REPAIR,
    ),
    "info": _command("info", "What was read, and what would be assumed.", "", *_BOTH),
    "replay": _command(
        "replay",
        "One trial of simulate, from its seed and number.",
        "seed trial horizon engine",
        groups.CHANCES,
        required="seed trial",
    ),
    "polynomial": _command(
        "reliability_polynomial",
        "Exact counts of the reliability polynomial.",
        f"{_STATIC} over memory_limit",
        groups.CHANCES,
    ),
    "states": _command(
        "state_table", "List every state, with its chance and verdict.", _STATIC, groups.CHANCES
    ),
    "status-errors": _command(
        "status_errors",
        "Reliability when random states' verdicts are flipped.",
        f"flips repeats {_STATIC} seed",
        groups.CHANCES,
    ),
    "random-links": _command(
        "random_links",
        "Reliability with random links added.",
        f"add added_reliability repeats {_STATIC} {_SAMPLING}",
        groups.CHANCES,
    ),
    "convergence": _command(
        "convergence",
        "Monte Carlo error against the number of trials.",
        f"trials repeats {_STATIC} seed",
        groups.CHANCES,
    ),
}
CONVERT_OPTIONS = (
    *groups.TRAFFIC,
    *groups.CHANCES,
    *groups.MEANS,
    *groups.NETWORK,
    *groups.READING,
)
