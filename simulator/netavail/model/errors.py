"""The errors that a user can cause, and help with wording them."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import TypeVar

_Choice = TypeVar("_Choice", bound=str)


class InputError(ValueError):
    """Input that cannot be used. It is a `ValueError`.

    Parameters
    ----------
    message : str
        Names the place, the value and what would be right.

    Examples
    --------
    >>> try:
    ...     netavail.Link("A", "B", reliability=95)
    ... except netavail.InputError as error:
    ...     print(error)
    link A-B: reliability is 95; it must be a chance from 0 to 1, such as 0.95 or 95%.
    """


class LimitError(InputError):
    """A request beyond a stated limit of size or memory. It is an `InputError`.

    Parameters
    ----------
    message : str
        Names the limit, and a way that works where there is one.

    Examples
    --------
    >>> scenario = netavail.Scenario(netavail.read_network("cycle:60"))
    >>> try:
    ...     netavail.state_table(scenario)
    ... except netavail.LimitError:
    ...     print("too many states to list")
    too many states to list
    """


class IntactError(InputError):
    """The network is out of service before anything fails."""


def listing(names: Iterable[object], most: int = 8) -> str:
    """Join names for a message, counting those past the first few."""
    words = [str(name) for name in names]
    shown = ", ".join(words[:most])
    return shown if len(words) <= most else f"{shown} and {len(words) - most:,} more"


def counted(number: int, noun: str) -> str:
    """Such as "1 link" or "1,200 links"."""
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, with its leading space; or nothing."""
    by_fold = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_fold, n=1)
    return f" Did you mean {by_fold[close[0]]!r}?" if close else ""


def one_of(value: object, choices: Iterable[_Choice], place: str) -> _Choice:
    """Return `value` if it is among the choices, and refuse it otherwise."""
    allowed = list(choices)
    for choice in allowed:
        if isinstance(value, str) and value == choice:
            return choice
    raise InputError(
        f"{place} is {value!r}; it must be one of {', '.join(allowed)}."
        + suggestion(str(value), allowed)
    )
