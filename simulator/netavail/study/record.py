"""The record of `run`. Its plots are those of its runs."""

from netavail.measures.options import Option
from netavail.measures.record import Example, Measure

# Every command takes it too.
REQUIRE = {
    "require": Option("list", "KEY<=VALUE", "Or >=. Exit with 1 unless it is met; repeatable.")
}

RUN = Measure(
    name="run",
    help="A whole study from a scenario file.",
    topic="files",
    examples=(
        Example(
            "The study that `netavail init` writes, with a report:",
            "study.toml --report study.html",
        ),
    ),
    result="planning.runs:Study",
    keywords=REQUIRE,
)
