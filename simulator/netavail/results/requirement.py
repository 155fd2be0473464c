"""How a result stands against one limit that the user set on it."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from netavail.stats.estimates import Estimate

Status: TypeAlias = Literal["met", "undecided", "not_met"]

_HEADINGS: dict[Status, str] = {"met": "Met", "undecided": "Undecided", "not_met": "Not met"}


@dataclass(frozen=True)
class Requirement:
    """One requirement, judged.

    Attributes
    ----------
    text : str
        As it was written, such as "max_utilisation<=90%".
    status : str
        "met" or "not_met"; or "undecided" if the interval spans the limit or there is no figure.
    figure : Estimate or None
        The figure that decides it: among several rows, the worst.
    reason : str
        That figure and its row, in words.
    run : str or None
        In a study, the name of the run that was judged.
    """

    text: str
    status: Status
    figure: Estimate | None
    reason: str
    run: str | None = None

    def __str__(self) -> str:
        where = "" if self.run is None else f" in run {self.run!r}"
        return f"{_HEADINGS[self.status]}{where}: {self.text}: {self.reason}."
