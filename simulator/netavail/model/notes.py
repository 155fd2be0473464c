"""What was assumed on the way to a result, and what the user should be warned of.

A message names an option as its keyword in backquotes: `capacity`, `method='exact'` or
`mirror=True`. The command line shows these as flags.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Notes:
    """Assumptions, keyed by the option that would change them; and warnings, as sentences.

    `defaults` holds the keys of the assumptions that the user left to us, wholly or in part. Logic
    reads that, and never the text. In `a | b`, what `b` says of a key replaces what `a` says.
    """

    assumptions: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    defaults: frozenset[str] = frozenset()

    def __or__(self, other: "Notes") -> "Notes":
        return Notes(
            {**self.assumptions, **other.assumptions},
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            self.defaults.difference(other.assumptions) | other.defaults,
        )


def assume(**assumptions: str) -> Notes:
    """Say what was taken for these options."""
    return Notes(assumptions)


def assume_default(**assumptions: str) -> Notes:
    """As `assume`, for options that the user did not give."""
    marked = {option: f"{text} (default)" for option, text in assumptions.items()}
    return Notes(marked, defaults=frozenset(marked))


def warn(*warnings: str) -> Notes:
    """Tell the user of something that may make the answer other than they expect."""
    return Notes(warnings=warnings)
