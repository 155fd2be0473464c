"""An integer program over what to buy, solved by HiGHS.

Most hops share no row with any other. Branching on them all at once would multiply their choices,
so each independent part is solved alone.
"""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from netavail.model.arrays import Floats
from netavail.model.tolerance import TOLERANCE
from netavail.planning.design.plans import Blueprint

_MOST_NODES = 20_000  # of the search tree: a count, so that a plan never depends on the clock
_FREE = 1e-6  # of the least price: what is free costs this much, or any amount would do


class _Variable(NamedTuple):
    cost: float
    most: float
    is_whole: bool


class _Row(NamedTuple):
    terms: tuple[tuple[int, float], ...]
    least: float


class Solution(NamedTuple):
    amounts: Floats  # (offers,)
    is_least: bool  # proved so


class Program:
    """Its first variables are the amounts of the offers. Only the new links `added` are built.

    No hop is ever given more than `most_capacity` in members of one kind, and a few to spare.
    """

    def __init__(self, blueprint: Blueprint, added: Collection[int], most_capacity: float) -> None:
        hops, offers = blueprint.market.hops, blueprint.market.offers
        self._offers = len(offers)
        self._variables: list[_Variable] = []
        self._rows: dict[_Row, None] = {}
        self._switches: dict[_Row, int] = {}
        scale = min((price for price in blueprint.prices.tolist() if price), default=1.0)
        for offer in offers:
            hop = hops[offer.hop]
            enough = math.ceil(most_capacity / offer.sizes.min()) if offer.member else 0
            most = {"member": enough + hop.min_links + 2, "upgrade": 1, "capacity": math.inf}
            is_built = offer.hop in added or not hop.is_new
            cost = max(offer.price / scale, _FREE)
            self._variables.append(
                _Variable(
                    cost, most[offer.kind] * 1.0 if is_built else 0.0, offer.kind != "capacity"
                )
            )
        for number, hop in enumerate(hops):
            own = blueprint.offers_on[number]
            if not hop.members and (number in added or not hop.is_new):
                self.require(dict.fromkeys(own, 1.0), hop.min_links)
            if upgrades := [each for each in own if offers[each].kind == "upgrade"]:
                self.require(dict.fromkeys(upgrades, -1.0), -1)

    def require(self, terms: Mapping[int, float], least: float) -> bool:
        """Hold the sum of the terms to `least` or more. Returns whether that is news."""
        row = _row(terms, least)
        is_new = row not in self._rows
        self._rows[row] = None
        return is_new

    def share(self) -> int:
        """A new variable from 0 to 1, at no cost."""
        self._variables.append(_Variable(0.0, 1.0, False))
        return len(self._variables) - 1

    def only_if(self, terms: Mapping[int, float], least: float) -> int:
        """A variable that is 0 or 1, and 1 only if these positive terms add up to `least`."""
        key = _row(terms, least)
        if key not in self._switches:
            self._switches[key] = len(self._variables)
            self._variables.append(_Variable(0.0, 1.0, True))
            self.require({**{v: c / least for v, c in terms.items()}, self._switches[key]: -1}, 0)
        return self._switches[key]

    def whether(self, offers: Collection[int], least: int) -> int:
        """A variable that is 1 if these offers' amounts add up to `least`, and else 0."""
        switch = self.only_if(dict.fromkeys(offers, 1.0), least)
        most = sum(self._variables[offer].most for offer in offers)
        self.require({**dict.fromkeys(offers, -1.0), switch: most}, 1 - least)
        return switch

    def solve(self) -> Solution | None:
        """None if no purchase meets every row."""
        if any(row.least > 0 and not row.terms for row in self._rows):
            return None
        rows = [row for row in self._rows if row.terms]
        pairs = [(row.terms[0][0], variable) for row in rows for variable, _ in row.terms]
        size, ends = len(self._variables), np.array(pairs, np.int64).reshape(-1, 2).T
        graph = sparse.coo_array((np.ones(len(pairs)), (ends[0], ends[1])), shape=(size, size))
        part = connected_components(graph, directed=False)[1]
        parts: dict[int, list[_Row]] = {}
        for row in rows:
            parts.setdefault(int(part[row.terms[0][0]]), []).append(row)
        values, is_least = np.zeros(size), True
        for number, own in parts.items():
            variables = np.flatnonzero(part == number).tolist()
            place = {variable: at for at, variable in enumerate(variables)}
            found = _solve(
                tuple(self._variables[variable] for variable in variables),
                tuple(_Row(tuple((place[v], c) for v, c in row.terms), row.least) for row in own),
            )
            if found is None:
                return None
            values[variables], is_least = found.amounts, is_least and found.is_least
        return Solution(values[: self._offers], is_least)


def quiet_highs() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    return highs


def _row(terms: Mapping[int, float], least: float) -> _Row:
    return _Row(tuple(sorted((int(v), float(c)) for v, c in terms.items() if c)), float(least))


@lru_cache(maxsize=1024)
def _solve(variables: tuple[_Variable, ...], rows: tuple[_Row, ...]) -> Solution | None:
    highs, count = quiet_highs(), len(variables)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_abs_gap", _FREE / 10)
    highs.setOptionValue("mip_max_nodes", _MOST_NODES)
    highs.setOptionValue("mip_feasibility_tolerance", TOLERANCE)
    highs.setOptionValue("primal_feasibility_tolerance", TOLERANCE)
    highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # it takes 10 ms to start
    cost, most, is_whole = np.array(variables, np.float64).T
    every = np.arange(count, dtype=np.int32)
    highs.addVars(count, np.zeros(count), np.ascontiguousarray(most))
    highs.changeColsCost(count, every, np.ascontiguousarray(cost))
    highs.changeColsIntegrality(count, every, is_whole.astype(np.uint8))
    for row in rows:
        columns, values = zip(*row.terms, strict=True)
        highs.addRow(row.least, np.inf, len(values), np.array(columns, np.int32), np.array(values))
    highs.run()
    if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None
    found = np.maximum(highs.getSolution().col_value, 0.0)
    is_least = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Solution(np.where(is_whole, found.round(), found), is_least)
