"""The rows of an integer program that keep each demand's congestion within its budget.

In one state a demand is clear of congestion once every full hop on its route has gained enough: a
set of *needs*. States with the same needs are one term of the demand's row, with their chances
added up. A need whose states alone pass a budget must be met, which settles most of them at once.
The least likely terms are left out. That only loosens a row, and the caller tries the plan anyway.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Ints
from netavail.planning.design.damage import damage_in
from netavail.planning.design.outlook import Outlook
from netavail.planning.design.plans import Blueprint
from netavail.planning.design.program import Program
from netavail.routing.router import Pairs
from netavail.service.congestion import blocked_pairs
from netavail.service.verdict import FULL

_CELLS_A_BATCH = 1 << 19
_LEFT_OUT = 0.01  # of a budget, at most
_MOST_SUMS = 2000

_Form = tuple[tuple[int, float], ...]  # offers, each with the capacity that one of it leaves


class _Needs(NamedTuple):
    """A row for each full channel on each demand's route in each state."""

    state: Ints
    demand: Ints
    form: Ints  # its number: what the hop gains in this state, as a sum over its offers
    amount: Floats  # what that sum must reach

    def rows(self, which: Ints) -> "_Needs":
        return _Needs._make(column[which] for column in self)


def require_budgets(
    program: Program, blueprint: Blueprint, outlook: Outlook, demands: Ints, budgets: Floats
) -> bool:
    """For these demands, which are over their `budgets` now. Returns whether any row is news."""
    numbers: dict[_Form, int] = {}
    batches = list(_needs(blueprint, outlook, demands, numbers))
    if not batches:
        return False
    needs, forms = _Needs._make(map(np.concatenate, zip(*batches, strict=True))), list(numbers)
    forced, has_news = np.zeros(len(forms)), False
    for number, form in enumerate(forms):
        rows = np.flatnonzero(needs.form == number)
        needs.amount[rows] = _next_sums(form, needs.amount[rows])
        forced[number] = _forced(needs.rows(rows), outlook.chances, budgets)
        if forced[number]:
            has_news |= program.require({offer: g / forced[number] for offer, g in form}, 1)
    needs = needs.rows(np.flatnonzero(needs.amount > forced[needs.form]))
    shares: dict[frozenset[tuple[int, float]], int] = {}
    for demand in demands:
        terms: dict[frozenset[tuple[int, float]], float] = {}
        for state, own in _by_state(needs.rows(np.flatnonzero(needs.demand == demand))).items():
            terms[own] = terms.get(own, 0.0) + outlook.chances[state]
        budget = budgets[demand]
        if (over := sum(terms.values()) - budget) <= 0:
            continue
        spare, row = min(over / 2, _LEFT_OUT * budget), {}
        for own, chance in sorted(terms.items(), key=lambda term: term[1]):
            if (spare := spare - chance) >= 0:
                continue
            if own not in shares:  # 1 unless all these needs are met
                shares[own] = program.share()
                for number, amount in sorted(own):
                    is_met = program.only_if(dict(forms[number]), amount)
                    program.require({shares[own]: 1, is_met: 1}, 1)
            row[shares[own]] = -chance / budget
        has_news |= program.require(row, -1)
    for number, form in enumerate(forms):  # to meet a need is to meet the lesser ones
        amounts = sorted({amount for own in shares for each, amount in own if each == number})
        for less, more in pairwise(program.only_if(dict(form), amount) for amount in amounts):
            program.require({less: 1, more: -1}, 0)
    return has_news


def _needs(
    blueprint: Blueprint, outlook: Outlook, demands: Ints, forms: dict[_Form, int]
) -> Iterator[_Needs]:
    """Each `amount` is here what the sum must pass. New forms are added to `forms`."""
    built, table = outlook.built, outlook.built.judge.demands
    size, duplex = len(built.router.traffic), built.judge.rules.duplex
    for rank in np.unique(table.rank[demands]):
        own = demands[table.rank[demands] == rank]
        served = replace(table, traffic=table.traffic * (table.rank <= rank))
        router = built.router.with_(traffic=served.matrix(size))
        congested = np.flatnonzero(outlook.is_congested[:, own].any(axis=1))
        step = max(1, _CELLS_A_BATCH // (len(built.hops) * size))
        for first in range(0, len(congested), step):
            states = congested[first : first + step]
            survivors = built.survivors(outlook.states[states])
            flows = router.route(survivors, Pairs(table.source[own], table.target[own]))
            assert flows.forwarding is not None
            loads = built.judge.rules.channel_loads(flows.loads)
            is_full = (loads >= FULL * survivors.capacity) & (loads > 0)
            state, place, way = np.nonzero(is_full[:, :, : 1 + duplex])
            damage, hop = damage_in(blueprint, built, outlook.states[states]), built.hops[place]
            amount = loads[state, place, way] / FULL - damage.capacity[state, hop, way]
            form = np.zeros(len(state), np.int64)
            for each in np.unique(hop):
                rows, offers = np.flatnonzero(hop == each), blueprint.offers_on[each]
                gains = damage.gain[state[rows, None], np.array(offers, np.int64), way[rows, None]]
                kinds, which = np.unique(gains, axis=0, return_inverse=True)
                found = (tuple(zip(offers, kind, strict=True)) for kind in kinds.tolist())
                form[rows] = np.array([forms.setdefault(f, len(forms)) for f in found])[
                    which.ravel()
                ]
            turn = np.arange(len(state)) - np.searchsorted(state, state)
            for number in range(turn.max(initial=-1) + 1):  # one full channel of each state
                rows, mask = np.flatnonzero(turn == number), np.zeros_like(is_full)
                mask[state[rows], place[rows], way[rows]] = True
                crosses = blocked_pairs(
                    flows.forwarding, mask if duplex else mask | mask[:, :, ::-1]
                )
                crosses &= outlook.is_congested[states[:, None], own]
                row, demand = np.nonzero(crosses[state[rows]])
                yield _Needs(
                    states[state[rows[row]]], own[demand], form[rows[row]], amount[rows[row]]
                )


def _next_sums(form: _Form, amounts: Floats) -> Floats:
    """For each amount, the least sum over it that whole purchases make. So needs come to match."""
    gains, sums = [gain for _, gain in form if gain], np.zeros(1)
    if not gains or not len(amounts):
        return np.ones(len(amounts))
    top = amounts.max() + max(gains)
    for gain in gains:
        if len(sums) > _MOST_SUMS:
            return amounts * (2 - FULL) ** 2
        sums = np.unique(sums[:, None] + gain * np.arange(top // gain + 2))
        sums = sums[: np.searchsorted(sums, top, side="right") + 1]
    return sums[np.searchsorted(sums, amounts, side="right")]


def _forced(needs: _Needs, chances: Floats, budgets: Floats) -> float:
    """Of one form's needs, the largest that some demand cannot afford to leave unmet; or 0."""
    needs = needs.rows(np.lexsort((-needs.amount, needs.demand)))
    so_far = np.append(0, np.cumsum(chances[needs.state]))
    own = so_far[1:] - so_far[np.searchsorted(needs.demand, needs.demand)]
    return float(needs.amount[own > budgets[needs.demand]].max(initial=0))


def _by_state(needs: _Needs) -> dict[int, frozenset[tuple[int, float]]]:
    found: dict[int, set[tuple[int, float]]] = {}
    columns = (needs.state.tolist(), needs.form.tolist(), needs.amount.tolist())
    for state, form, amount in zip(*columns, strict=True):
        found.setdefault(state, set()).add((form, amount))
    return {state: frozenset(own) for state, own in found.items()}
