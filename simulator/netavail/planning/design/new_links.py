"""Which new links to build.

A new link moves the routes, so each choice is priced afresh. The search adds, drops or swaps one
link for as long as that helps. Then it tries the other sets, the cheapest first, until the links
alone cost as much as the best plan: that proves the plan the best, unless the tries run out first.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping

from netavail.planning.design.capacity import Priced

_FURTHER_TRIES = 64


def best_links(
    prices: Mapping[int, float],
    price: Callable[[frozenset[int]], Priced],
    start: frozenset[int],
    effort: float,
) -> Priced:
    """The best plan that `price` gives for any set of the links, which cost `prices` each."""
    known = {start: price(start)}

    def is_hopeless(links: frozenset[int]) -> bool:
        best = known[chosen]
        return not best.miss and sum(prices[link] for link in links) >= best.cost

    def best_after(sets: list[frozenset[int]]) -> frozenset[int]:
        for links in sets:
            if links not in known and not is_hopeless(links):
                known[links] = price(links)
        return min(known, key=lambda links: (known[links].rank, len(links)))

    chosen, last = start, None
    while chosen != last:
        last = chosen
        chosen = best_after([chosen ^ {link} for link in prices])
        if chosen == last:
            others = [link for link in prices if link not in chosen]
            chosen = best_after([chosen ^ {out, link} for out in sorted(chosen) for link in others])
    most = len(known) + effort * _FURTHER_TRIES
    for links in _cheapest_first(prices):
        if is_hopeless(links):
            break
        if links not in known and len(known) >= most:
            return known[chosen]._replace(is_least=False)
        chosen = best_after([links])
    return known[chosen]._replace(is_least=all(each.is_least for each in known.values()))


def _cheapest_first(prices: Mapping[int, float]) -> Iterator[frozenset[int]]:
    links = sorted(prices, key=prices.__getitem__)
    waiting: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    while waiting:
        cost, places = heapq.heappop(waiting)
        yield frozenset(links[place] for place in places)
        for place in range(places[-1] + 1 if places else 0, len(links)):
            heapq.heappush(waiting, (cost + prices[links[place]], (*places, place)))
