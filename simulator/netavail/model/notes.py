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
    reads that, and never the text. `spelling_doubts` are those of the warnings which say that names
    may have been misread. In `a | b`, what `b` says of a key replaces what `a` says.
    """

    assumptions: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    defaults: frozenset[str] = frozenset()
    spelling_doubts: tuple[str, ...] = ()

    def __or__(self, other: "Notes") -> "Notes":
        return Notes(
            {**self.assumptions, **other.assumptions},
            tuple(dict.fromkeys(self.warnings + other.warnings)),
            self.defaults.difference(other.assumptions) | other.defaults,
            tuple(dict.fromkeys(self.spelling_doubts + other.spelling_doubts)),
        )


def assume(**assumptions: str) -> Notes:
    """Say what was taken for these options."""
    return Notes(assumptions)


def assume_default(**assumptions: str) -> Notes:
    """As `assume`, for options that the user did not give."""
    marked = {option: as_default(text) for option, text in assumptions.items()}
    return Notes(marked, defaults=frozenset(marked))


def as_default(text: str) -> str:
    """The text, marked for the reader as a default."""
    return f"{text} (default)"


def assume_marked(option: str, text: str, *, has_default: bool) -> Notes:
    """As `assume`, for a text of several parts, in which `as_default` has marked any default."""
    return Notes({option: text}, defaults=frozenset([option] if has_default else []))


def doubt_spelling(warning: str) -> Notes:
    """Warn that names may have been misread. An error about an unknown name repeats this."""
    return Notes(warnings=(warning,), spelling_doubts=(warning,))


def warn(*warnings: str) -> Notes:
    """Tell the user of something that may make the answer other than they expect."""
    return Notes(warnings=warnings)
