"""A plan, and the network that it builds."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.model.elements import Group, Link, directed_values
from netavail.model.errors import InputError
from netavail.model.scenario import Scenario
from netavail.planning.design.hops import Hop, Member
from netavail.planning.design.offers import Market
from netavail.routing.bundles import Bundled
from netavail.routing.router import Router, Survivors
from netavail.service.baseline import baseline_of
from netavail.service.judge import Judge

NOT_BOUGHT = -1
_MOST_MEMBERS = 5000
_NEXT_TO_NONE = 1e-15  # of all the traffic: stands for no capacity, since 0 would mean down


@dataclass(frozen=True, eq=False)
class Plan:
    amounts: Floats  # (offers,): how many of each are bought
    weights: Floats  # (hops, 2)


class _Row(NamedTuple):
    place: float
    member: Member
    hop: int
    offer: int
    rank: int


@dataclass(frozen=True, eq=False)
class Built:
    """A plan's scenario, and where each of its links came from."""

    scenario: Scenario
    hop: Ints  # (links,)
    offer: Ints  # (links,): or NOT_BOUGHT
    rank: Ints  # (links,): for one that was not bought, its place among its hop's members

    @property
    def judge(self) -> Judge:
        return baseline_of(self.scenario).judge

    @cached_property
    def hops(self) -> Ints:
        """The hops that are built, in the order in which `router` has them."""
        return self.hop[np.unique(self.scenario.network.next_hops, return_index=True)[1]]

    @property
    def router(self) -> Router:
        """The router over whole hops."""
        router = self.judge.router
        return router.inner if isinstance(router, Bundled) else router

    def survivors(self, states: Words) -> Survivors:
        """What is left of each of `hops`."""
        router, survivors = self.judge.router, self.judge.survivors(states)
        return router.by_hop(survivors) if isinstance(router, Bundled) else survivors

    def loads(self, survivors: Survivors, router: Router | None = None) -> Floats:
        """(states, hops, 2): the load on the channel that each direction uses."""
        return self.judge.rules.channel_loads((router or self.router).route(survivors).loads)


@dataclass(frozen=True, eq=False)
class Blueprint:
    """A fixed scenario and its market, from which any plan can be built."""

    scenario: Scenario
    market: Market

    @cached_property
    def prices(self) -> Floats:
        return np.array([offer.price for offer in self.market.offers], np.float64)

    @cached_property
    def hop_of(self) -> Ints:
        """For each offer, its hop."""
        return np.array([offer.hop for offer in self.market.offers], np.int64)

    @cached_property
    def is_member(self) -> Bools:
        """For each offer, whether it adds a link."""
        return np.array([offer.kind == "member" for offer in self.market.offers], np.bool_)

    @cached_property
    def offers_on(self) -> list[list[int]]:
        """For each hop, its offers."""
        found: list[list[int]] = [[] for _ in self.market.hops]
        for number, offer in enumerate(self.market.offers):
            found[offer.hop].append(number)
        return found

    @cached_property
    def weights(self) -> Floats:
        """(hops, 2), as they are now."""
        return np.array([hop.weights for hop in self.market.hops], np.float64)

    @cached_property
    def new_links(self) -> list[int]:
        """The hops that are built only if a plan adds them."""
        return [number for number, hop in enumerate(self.market.hops) if hop.is_new]

    @cached_property
    def traffic(self) -> float:
        return float(self.scenario.demand.matrix.sum())

    def cost(self, plan: Plan) -> float:
        return math.fsum(self.prices * plan.amounts)

    def added(self, plan: Plan) -> frozenset[int]:
        return frozenset(h for h in self.new_links if plan.amounts[self.offers_on[h]].any())

    def is_whole(self, plan: Plan, added: Collection[int]) -> bool:
        """Whether each hop that should be there has enough members, and one upgrade at most."""
        for number, (hop, own) in enumerate(zip(self.market.hops, self.offers_on, strict=True)):
            members = len(hop.members) + plan.amounts[own] @ self.is_member[own]
            upgrades = [each for each in own if self.market.offers[each].kind == "upgrade"]
            is_wanted = number in added or not hop.is_new
            if (is_wanted and members < hop.min_links) or plan.amounts[upgrades].sum() > 1:
                return False
        return True

    def least(self, added: Collection[int] = (), weights: Floats | None = None) -> Plan:
        """The plan that buys only the members without which a hop would not be there."""
        amounts = np.zeros(len(self.prices))
        for number, hop in enumerate(self.market.hops):
            if not hop.members and (number in added or not hop.is_new):
                amounts[min(self.offers_on[number], key=self.prices.__getitem__)] = hop.min_links
        return Plan(amounts, self.weights if weights is None else weights)

    def build(self, plan: Plan, *, is_final: bool = False) -> Built:
        """Links keep their order, and new ones follow. A final one leaves out those of no size."""
        if (count := plan.amounts[self.is_member].sum()) > _MOST_MEMBERS:
            raise InputError(
                f"The plan would take {count:,.0f} new members or more. Check the units of traffic "
                "and capacity, offer larger members in `candidates`, or use `any_size=True`."
            )
        rows, bundles, perfect = list[_Row](), [], []
        for number, hop in enumerate(self.market.hops):
            own = list(self._rows(number, plan, is_final))
            whole: dict[str, Any] = {k: v for k, v in hop.shared.items() if v != math.inf}
            is_perfect = len(whole) < len(hop.shared)
            if len(own) == 1:
                link, never_fails = own[0].member
                whole = {k: v for k, v in whole.items() if getattr(link, k) is None}
                never_fails |= is_perfect and link.mttf is None
                own = [own[0]._replace(member=Member(replace(link, **whole), never_fails))]
            elif own:
                own = [_with(row, bundle=hop.label) for row in own]
                name = "/".join([*sorted((hop.source, hop.target)), hop.label])
                bundles.append(Group(name, **whole))
                perfect += [name] * is_perfect
            rows += own
        rows.sort(key=lambda row: row.place)
        network = replace(
            self.scenario.network, links=tuple(r.member.link for r in rows), bundles=tuple(bundles)
        )
        scenario = self.scenario.replace(network=network)
        names = (k for k, row in enumerate(rows) if row.member.never_fails)
        if perfect := perfect + [scenario.components.names[k] for k in names]:
            scenario = scenario.replace(mttf=dict.fromkeys(perfect, "inf"))
        columns = np.array([(row.hop, row.offer, row.rank) for row in rows], np.int64)
        return Built(scenario, *columns.reshape(-1, 3).T)

    def _rows(self, number: int, plan: Plan, is_final: bool) -> Iterator[_Row]:
        hop, offers = self.market.hops[number], self.market.offers
        capacity, bought = hop.capacity, []
        for offer in self.offers_on[number]:
            if member := offers[offer].member:
                priced = offers[offer].price if self.market.has_prices else None
                member = member._replace(link=replace(member.link, price=priced))
                bought += [(member, offer)] * round(plan.amounts[offer])
            else:
                capacity = capacity + plan.amounts[offer] * offers[offer].gains
        if is_final and not capacity.any() and not bought:
            return
        capacity = np.where(capacity > 0, capacity, _NEXT_TO_NONE * self.traffic)
        rows = [
            _Row(place, member, number, NOT_BOUGHT, rank)
            for rank, (place, member) in enumerate(zip(hop.places, hop.members, strict=False))
        ]
        if not np.array_equal(capacity, hop.capacity):
            rows = [_directed(row, hop, "capacity", capacity[row.rank]) for row in rows]
        for member, offer in bought:  # a hop that starts with none keeps its place
            place = math.inf if rows or hop.is_new else hop.places[0]
            rows.append(_Row(place, member, number, offer, 0))
        if tuple(plan.weights[number]) != hop.weights:
            rows = [_directed(row, hop, "weight", plan.weights[number]) for row in rows]
        yield from rows


def _with(row: _Row, **values: Any) -> _Row:
    link: Link = row.member.link
    if all(getattr(link, name) == value for name, value in values.items()):
        return row
    return row._replace(member=row.member._replace(link=replace(link, **values)))


def _directed(row: _Row, hop: Hop, name: str, both: Floats) -> _Row:
    way = 1 if row.member.link.source == hop.source else -1
    return _with(row, **directed_values(name, *both[::way].tolist()))
