"""The failures that a planner tries: each link, bundle, node, group or site, and pairs of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from netavail.model import units
from netavail.model.arrays import Ints, Words
from netavail.model.components import TOGETHER
from netavail.model.errors import one_of
from netavail.model.notes import Notes, assume, assume_default
from netavail.model.scenario import Scenario
from netavail.states.packing import state_of, words_for

FailureKind = Literal["link", "bundle", "node", "group", "site"]
Kinds = str | Iterable[str] | None

_PLURALS = {f"{kind}s": kind for kind in get_args(FailureKind)}


class SingleFailure(NamedTuple):
    name: str  # `fail` takes it
    kind: FailureKind
    components: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Contingencies:
    """Numbered states: 0 has no failure, the `singles` follow, and at depth 2 so do their pairs.

    A state is made from its number when it is asked for, so memory does not grow with the pairs.
    """

    singles: Sequence[SingleFailure]
    depth: int
    packed: Words  # a state for each of `singles`, and then one with nothing down
    notes: Notes

    def __len__(self) -> int:
        count = len(self.singles)
        return 1 + count + (count * (count - 1) // 2 if self.depth == 2 else 0)

    def parts(self, numbers: Ints) -> Ints:
        """(states, 2): the places in `singles` of what fails in each, or −1."""
        count = len(self.singles)
        starts = 1 + count + np.append(0, np.cumsum(np.arange(count - 1, 0, -1)))
        first = np.searchsorted(starts, numbers, side="right") - 1
        pairs = np.stack([first, first + 1 + numbers - starts[first]], axis=1)
        alone = np.stack([numbers - 1, np.full(len(numbers), -1)], axis=1)
        return np.where((first < 0)[:, None], alone, pairs)

    def states(self, numbers: Ints) -> Words:
        first, second = self.parts(numbers).T
        states: Words = self.packed[first] | self.packed[second]
        return states

    def batches(self, size: int) -> Iterator[Ints]:
        """All the numbers, a few at a time."""
        return (np.arange(at, min(at + size, len(self))) for at in range(0, len(self), size))

    def names(self, numbers: Ints) -> list[str | None]:
        """None for the state with no failure."""
        return [
            TOGETHER.join(self.singles[place].name for place in parts if place >= 0) or None
            for parts in self.parts(numbers).tolist()
        ]


def contingencies(scenario: Scenario, kinds: Kinds, depth: int | str) -> Contingencies:
    """Validate `kinds` and `depth`. What the scenario has down already is not failed again."""
    components, levels = scenario.components, units.whole(depth, "depth", 0, 2)
    chosen = _read_kinds(kinds)
    singles = []
    for kind in chosen if levels else ():
        if kind == "site":
            names = map(components.site_label, scenario.network.sites)
            singles += [SingleFailure(n, kind, components.find_all(n, "site")) for n in names]
        else:
            singles += [
                SingleFailure(components.labels[c], kind, (c,)) for c in components.span[kind]
            ]
    singles = [each for each in singles if set(each.components) - set(scenario.failed_components)]
    words = words_for(len(components))
    packed = np.array(
        [*(state_of(each.components, words) for each in singles), state_of((), words)]
    )
    said = assume_default if kinds is None else assume
    notes = said(kinds=", ".join(f"{kind}s" for kind in chosen)) | assume(
        depth=("no failure", "single failures", "single failures, and pairs of them")[levels]
    )
    return Contingencies(singles, levels, packed, notes)


def _read_kinds(kinds: Kinds) -> list[FailureKind]:
    every: tuple[FailureKind, ...] = get_args(FailureKind)
    if kinds is None:
        return [kind for kind in every if kind != "site"]
    given = [kinds] if isinstance(kinds, str) else kinds
    typed = [word.strip() for each in given for word in str(each).split(",")]
    words = [f"{word}s" if word in every else word for word in typed]
    chosen = {_PLURALS[one_of(word, _PLURALS, "`kinds`: a kind")] for word in words}
    return [kind for kind in every if kind in chosen]
