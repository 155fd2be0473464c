"""What was assumed on the way to a result, and what the user should be warned of."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Notes:
    """Assumptions, keyed by the option that would change them; and warnings, as sentences."""

    assumptions: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    def __or__(self, other: "Notes") -> "Notes":
        return Notes(
            {**self.assumptions, **other.assumptions},
            tuple(dict.fromkeys(self.warnings + other.warnings)),
        )


def assume(**assumptions: str) -> Notes:
    return Notes(assumptions)


def warn(*warnings: str) -> Notes:
    return Notes(warnings=warnings)
