"""Which link of one network is which link of the other.

A circuit id that both networks have settles it, even if the circuit has moved. The others go by
their ends, except that two different ids are two different circuits. Among parallel links, those
that are alike in every value pair off first, so that the order of the rows does not matter.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any

from netavail.model.elements import Link, by_direction, directed_values
from netavail.model.network import Network


def match_links(old: Network, new: Network) -> dict[int, int]:
    """For each link of `new` that `old` has too, its position there."""
    repeated = {
        name
        for network in (old, new)
        for name, count in Counter(link.name for link in network.links).items()
        if count > 1
    }
    matched: dict[int, int] = {}

    def circuit(link: Link) -> str | None:
        return None if link.name in repeated else link.name

    def pair_off(key: Callable[[Link], Hashable]) -> None:
        free, taken = defaultdict(list), set(matched.values())
        for position, link in enumerate(old.links):
            if position not in taken:
                free[key(link)].append(position)
        for position, link in enumerate(new.links):
            if position in matched or (own := key(link)) is None:
                continue
            for other in free[own]:
                if len({circuit(link), circuit(old.links[other])} - {None}) < 2:
                    matched[position] = other
                    free[own].remove(other)
                    break

    pair_off(circuit)
    pair_off(lambda link: turned(link) if link.source > link.target else link)
    pair_off(lambda link: (frozenset((link.source, link.target)), link.bundle))
    pair_off(lambda link: frozenset((link.source, link.target)))
    return matched


def turned(link: Link) -> Link:
    """The same link, listed from its other end."""
    values: dict[str, Any] = {}
    for name in ("capacity", "weight"):
        values |= directed_values(name, *reversed(by_direction(link, name)))
    return replace(link, source=link.target, target=link.source, **values)
