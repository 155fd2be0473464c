"""The sets of failures that end service."""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations
from typing import TypedDict

import numpy as np

from netavail.model.arrays import Bools
from netavail.model.notes import Notes, assume
from netavail.model.scenario import Scenario
from netavail.planning.advice.objective import Objective
from netavail.planning.advice.proposals import circuit_id
from netavail.planning.advice.result import FailureSet
from netavail.service.outcome import OK, VERDICTS
from netavail.states.k_failures import k_failures, mask_of
from netavail.states.most_probable import most_probable_states

MOST_LISTED = 100
_NANOSECONDS = 3e9
_CELLS_A_CALL = 1 << 22
_PROBABLE_STATES = 5000
_MOST_SETS_A_SIZE = 2 * 10**6


class FailureSets(TypedDict):
    """The fields of `Advice` that list sets, each the most probable first."""

    single_points: tuple[FailureSet, ...]
    smallest_sets: tuple[FailureSet, ...]
    likeliest_sets: tuple[FailureSet, ...]


def failure_sets(scenario: Scenario, objective: Objective) -> tuple[FailureSets, Notes]:
    """Try every set, size by size, until some end service; and then the most probable states.

    A set is listed only if no part of it ends service. Verdicts are not monotone, so a part is
    never assumed to: each was judged, being both smaller and more probable.
    """
    up, down = objective.chances(scenario)
    failing = objective.failing(scenario)
    batch = max(1, _CELLS_A_CALL // len(down))
    affordable = min(_MOST_SETS_A_SIZE, _NANOSECONDS / objective.state_cost(scenario))
    found: dict[tuple[int, ...], int] = {}
    size = 0
    while size < len(failing) and not found:
        if size and math.comb(len(failing), size + 1) > affordable:
            break
        size += 1
        masks = (mask_of(sets, len(down)) for sets in k_failures(failing, size, batch))
        found |= _ending(scenario, objective, masks)
    smallest = set(found)
    # Capped at even odds, so that the search starts from all up.
    probable = most_probable_states(
        np.maximum(up, down), down, int(min(_PROBABLE_STATES, affordable))
    )
    rows = probable.listed(1, len(probable.chances) - 1)
    rows = rows[rows.sum(axis=1) > size]
    larger = (rows[first : first + batch] for first in range(0, len(rows), batch))
    for members, verdict in sorted(_ending(scenario, objective, larger).items(), key=_by_size):
        if not any(set(part) <= set(members) for part in _parts_among(members, found)):
            found[members] = verdict
    names = scenario.components.names
    chances = {members: math.prod(down[c] for c in members) for members in found}
    ranked = sorted(found, key=lambda members: (-float(f"{chances[members]:.12g}"), members))

    def records(sets: list[tuple[int, ...]]) -> tuple[FailureSet, ...]:
        return tuple(
            FailureSet(
                tuple(names[c] for c in s),
                VERDICTS[found[s]],
                float(chances[s]),
                tuple(circuit_id(scenario, c) or names[c] for c in s),
            )
            for s in sets
        )

    return {
        "single_points": records([members for members in ranked if len(members) == 1]),
        "smallest_sets": records(
            [members for members in ranked if members in smallest][:MOST_LISTED]
        ),
        "likeliest_sets": records(ranked[:MOST_LISTED]),
    }, assume(
        failure_sets=f"every set of up to {size} was tried, and {len(smallest):,} end service; so "
        f"were the likeliest {len(probable.chances):,} states; up to {MOST_LISTED} are listed"
    )


def _by_size(item: tuple[tuple[int, ...], int]) -> int:
    return len(item[0])


def _parts_among(
    members: tuple[int, ...], found: dict[tuple[int, ...], int]
) -> Iterator[tuple[int, ...]]:
    """The sets in `found` that could be parts of `members`, by whichever search is shorter."""
    if 2 ** len(members) > len(found):
        return iter(found)
    parts = (part for size in range(1, len(members)) for part in combinations(members, size))
    return (part for part in parts if part in found)


def _ending(
    scenario: Scenario, objective: Objective, masks: Iterable[Bools]
) -> dict[tuple[int, ...], int]:
    """The components that are down, and the verdict, of each state that ends service."""
    found: dict[tuple[int, ...], int] = {}
    for mask in masks:
        verdicts = objective.verdicts(scenario, mask)
        for row in np.flatnonzero(verdicts != OK):
            found[tuple(np.flatnonzero(mask[row]).tolist())] = int(verdicts[row])
    return found
