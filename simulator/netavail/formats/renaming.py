"""The option `columns`: the user's word on what a file's headers mean."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from netavail.formats.spellings import fold
from netavail.model.errors import InputError, listing, suggestion


@dataclass(frozen=True)
class Renaming:
    """Pairs of our header and the file's. An empty one for the file's says that none is ours.

    One renaming serves every table that is read with it. It remembers the headers that it met, so
    that a pair which fitted none can be refused at the end.
    """

    pairs: tuple[tuple[str, str], ...] = ()
    _met: dict[str, None] = field(default_factory=dict, compare=False)
    _used: set[str] = field(default_factory=set, compare=False)

    def ours(self, header: str) -> list[str]:
        """What the user calls this header, whatever its case and spaces."""
        return [ours for ours, theirs in self.pairs if theirs and _key(theirs) == _key(header)]

    @property
    def unwanted(self) -> list[str]:
        return [ours for ours, theirs in self.pairs if not theirs]

    def meet(self, headers: Iterable[str], read: Iterable[str]) -> None:
        """Note a table's headers, and those of them that are read as the user says."""
        if self.pairs:
            self._met.update(dict.fromkeys(headers))
            self._used.update(map(_key, read))

    def check_used(self) -> None:
        """Refuse a pair that no table had a use for."""
        for ours, theirs in self.pairs:
            if not theirs or _key(theirs) in self._used:
                continue
            if _key(theirs) in map(_key, self._met):
                raise InputError(
                    f"`columns` has {ours}={theirs}, but the table with {theirs!r} takes no {ours}."
                )
            met = f"; those read have {listing(map(repr, self._met), 20)}" if self._met else ""
            raise InputError(
                f"`columns` has {ours}={theirs}, but no table has the column {theirs!r}{met}."
                + suggestion(theirs, self._met)
            )


NO_RENAMING = Renaming()


def split_pairs(given: object) -> tuple[tuple[str, str], ...]:
    """From `"source=A,target=B"`, a list of such texts, or a mapping."""
    if isinstance(given, Mapping):
        return tuple((str(ours), str(theirs or "")) for ours, theirs in given.items())
    pairs = []
    for text in given if isinstance(given, list | tuple) else [given]:
        # A comma belongs to a header unless another pair follows it.
        for pair in re.split(r",(?=[^,=]*=)", str(text)):
            ours, is_pair, theirs = pair.partition("=")
            if not is_pair:
                raise InputError(
                    f"`columns` is {pair[:60]!r}; it must be pairs of our name and the file's, "
                    "such as `columns='source=From,target=To'`."
                )
            pairs.append((ours.strip(), theirs.strip()))
    return tuple(pairs)


def as_option(pairs: Iterable[tuple[str, str]]) -> str:
    """The option, filled in, for a message."""
    text = ",".join(f"{ours}={theirs[:80]}" for ours, theirs in pairs)
    return f"`columns={text!r}`"


def _key(header: str) -> str:
    return re.sub(r"[\s_]+", "", header.casefold()) if fold(header) else header
