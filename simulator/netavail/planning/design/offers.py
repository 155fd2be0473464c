"""What can be bought for each hop, and at what price.

The candidates are those of `advise`, read by the same code. A row to add between two nodes that a
hop joins already is one more size of member for it, unless it asks for another weight or bundle.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import median_low
from typing import Any, Literal

import numpy as np

from netavail.model.arrays import Floats
from netavail.model.capacities import conversion
from netavail.model.elements import LINK_VALUES, Link, by_direction
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario
from netavail.planning.advice.candidates import Proposer
from netavail.planning.advice.objective import Objective
from netavail.planning.advice.proposals import Proposal
from netavail.planning.design.hops import SHARED, Hop, Member, free_label, hops_of

OfferKind = Literal["member", "upgrade", "capacity"]


@dataclass(frozen=True, eq=False)
class Offer:
    """A `member` to add, any number of times; or `gains` in capacity for the hop's own members.

    An upgrade is bought once at most, and capacity in any amount. A price that is not known is NaN.
    """

    hop: int
    kind: OfferKind
    price: float
    member: Member | None = None
    gains: Floats = field(default_factory=lambda: np.empty((0, 2)))  # (members, 2)

    @property
    def sizes(self) -> Floats:
        """What one of it adds to the hop, each way."""
        if self.member is None:
            return np.asarray(self.gains.sum(axis=0))
        return np.array(by_direction(self.member.link, "capacity"), np.float64)

    @property
    def size(self) -> float:
        return float(self.sizes.max())


@dataclass(frozen=True, eq=False)
class Market:
    """The hops, with those that `add` may build, and all that is for sale on them."""

    hops: tuple[Hop, ...]
    offers: tuple[Offer, ...]
    has_prices: bool  # or else a price is the capacity that it buys
    can_grow: bool  # or else a new link is bought once, and nothing more
    lacks_capacity: bool  # some hop has none yet, and the default would stand in for it
    notes: Notes


def market_of(
    given: Scenario,
    fixed: Scenario,
    changes: Collection[str],
    rows: Sequence[Any] | None,
    *,
    fresh: bool,
    any_size: bool,
    with_repair: bool,
) -> Market:
    """What `changes` allow to be bought for `fixed`, which is `fixed_scenario(given)`."""
    hops, can_grow = hops_of(given, fixed), "capacity" in changes
    reader = _Candidates(given, fixed, hops, changes, with_repair=with_repair)
    offers, notes = reader.read(rows or ())
    if "add" in changes and not any(hop.is_new for hop in hops):
        raise InputError(
            "`change='add'` needs `candidates` with new links: a row for each, with its source, "
            "target, capacity and cost."
        )
    is_unknown = np.isnan(given.capacities.values[:, 0])
    down = set(fixed.failed_components)
    down |= {k for bundle, own in fixed.components.bundles.items() if bundle in down for k in own}
    factor = conversion(given.network.capacity_unit, fixed.network.capacity_unit, given.packet_bits)
    emptied, lacks_capacity = [], False
    for number, hop in enumerate(hops):
        if hop.is_new or not can_grow:
            continue
        own = [offer for offer in offers if offer.hop == number]
        offers = [offer for offer in offers if offer.hop != number]
        if down.issuperset(hop.places):
            continue
        modules, is_known = _modules(number, hop, factor), not is_unknown[hop.places[0]]
        is_empty = fresh or (bool(modules) and not is_known)
        own = [offer for offer in own if offer.member or not is_empty] + modules
        is_sold = any(offer.member for offer in own)
        if is_known or not is_empty:
            alike = _alike(number, hop)
            own += [offer for offer in alike if not (is_sold and math.isnan(offer.price))]
        if any_size or not own:
            own = [_by_the_unit(number, hop, own)]
        offers += own
        if is_empty:
            kept = hop.members if own[0].kind == "capacity" else ()
            hops[number] = replace(hop, members=kept, capacity=np.zeros((len(kept), 2)))
            emptied.append(hop.name)
            lacks_capacity |= not is_known
    if emptied:
        why = "" if fresh else ", which have modules and none installed"
        notes |= assume(capacity=f"none to start with on {counted(len(emptied), 'hop')}{why}")
    has_prices = any(not math.isnan(offer.price) for offer in offers)
    offers, said = _priced(sorted(offers, key=lambda offer: offer.hop), hops)
    return Market(tuple(hops), tuple(offers), has_prices, can_grow, lacks_capacity, notes | said)


def _alike(number: int, hop: Hop) -> list[Offer]:
    """One offer for each kind of member that the hop has. Of those, the cheapest sets the price."""
    kinds: dict[Member, list[float]] = {}
    for member in hop.members:
        plain = member._replace(link=replace(hop.facing(member.link), name=None, price=None))
        price = member.link.price
        kinds.setdefault(plain, []).extend([] if price is None else [price])
    return [
        Offer(number, "member", min(prices, default=math.nan), member)
        for member, prices in kinds.items()
    ]


def _modules(number: int, hop: Hop, factor: float) -> list[Offer]:
    first = hop.members[0]
    return [
        Offer(number, "member", price, _like(first, {"capacity": size * factor}))
        for size, price in first.link.modules
    ]


def _like(member: Member, values: Mapping[str, Any]) -> Member:
    changed: dict[str, Any] = {"name": None, "price": None, **values}
    if "capacity" in values:
        changed["reverse_capacity"] = None
    return Member(replace(member.link, **changed), member.never_fails and "mttf" not in values)


def _by_the_unit(number: int, hop: Hop, others: Sequence[Offer]) -> Offer:
    """Capacity in any amount, at the best rate on offer. A bundle's members keep their shares."""
    rates = [offer.price / offer.size for offer in others if not math.isnan(offer.price)]
    shares = hop.capacity / hop.capacity.sum(axis=0)
    return Offer(number, "capacity", min(rates, default=math.nan), gains=shares)


def _priced(offers: list[Offer], hops: Sequence[Hop]) -> tuple[list[Offer], Notes]:
    rates = [offer.price / offer.size for offer in offers if not math.isnan(offer.price)]
    lacking = dict.fromkeys(hops[offer.hop].name for offer in offers if math.isnan(offer.price))
    if not lacking:
        return offers, Notes()
    rate = median_low(rates) if rates else 1.0
    notes = assume_default(price="none is given, so the cost is the capacity that is added")
    if rates:
        rule = f"the median of the others, {rate:.6g} for each unit of capacity"
        notes = assume_default(price=f"{rule}, for {counted(len(lacking), 'hop')} with none")
        notes |= warn(f"No price is given for {listing(lacking)}; the default is {rule}.")
    return [replace(o, price=rate * o.size) if math.isnan(o.price) else o for o in offers], notes


class _Candidates:
    """Turns rows into offers, and appends a hop for each new link."""

    def __init__(
        self,
        given: Scenario,
        fixed: Scenario,
        hops: list[Hop],
        changes: Collection[str],
        *,
        with_repair: bool,
    ) -> None:
        self._given, self._fixed, self._hops, self._changes = given, fixed, hops, changes
        self._objective = Objective("availability" if with_repair else "simulate", "service", None)
        self._taken: set[tuple[frozenset[str], str | None]] = {
            (frozenset((hop.source, hop.target)), hop.label) for hop in hops
        }

    def read(self, rows: Sequence[Any]) -> tuple[list[Offer], Notes]:
        if not rows:
            return [], Notes()
        proposer = Proposer(self._fixed, self._objective, self._given)
        offers, unused = [], []
        for number, row in enumerate(rows, start=1):
            if isinstance(row, tuple | list) and len(row) == 2:
                row = {"source": row[0], "target": row[1]}
            if not isinstance(row, Mapping):
                raise InputError(
                    f"candidate {number} is {row!r}; it must be a pair of nodes or a mapping."
                )
            stated = {"place": f"candidate {number}"}
            stated |= {key: v for key, v in row.items() if v not in (None, "") and v == v}
            label = stated.pop("bundle", None)
            proposal = proposer.given([stated])[0][0]
            if offer := self._offer(proposal, stated, None if label is None else str(label)):
                offers.append(offer)
            else:
                unused.append(stated["place"])
        notes = assume(candidates=f"{counted(len(offers), 'candidate')} as given")
        if unused:
            notes |= warn(
                f"Not used: {listing(unused, 3)}. New links need `change='add'`, members and "
                "upgrades need `change='capacity'`, and only `advise` hardens."
            )
        return offers, notes

    def _offer(
        self, proposal: Proposal, stated: Mapping[str, Any], label: str | None
    ) -> Offer | None:
        link, can_grow = proposal.link, "capacity" in self._changes
        price = proposal.cost if "cost" in stated else math.nan
        if link is None:
            is_wanted = proposal.change == "upgrade" and can_grow
            return self._upgrade(proposal, price, stated["place"]) if is_wanted else None
        if math.isnan(price) and "price" in stated and link.price is not None:
            price = link.price
        values = {name: getattr(link, name) for name in LINK_VALUES if name in stated}
        for number, hop in enumerate(self._hops if can_grow else ()):
            is_beside = not hop.is_new and {hop.source, hop.target} == {link.source, link.target}
            weight = values.get("weight")
            if is_beside and label in (None, hop.label) and weight in (None, *hop.weights):
                own = {k: v for k, v in values.items() if k not in ("weight", "min_links", "name")}
                return Offer(number, "member", price, _like(hop.members[0], own))
        if "add" not in self._changes:
            return None
        return self._new_link(replace(link, bundle=label), values.keys(), price)

    def _new_link(self, link: Link, stated: Collection[str], price: float) -> Offer:
        """What the row leaves to the median link is the whole hop's, as a default would be."""
        shared = {name: getattr(link, name) for name in SHARED if name not in stated}
        moved: dict[str, Any] = dict.fromkeys(shared)
        weight = link.weight or 1.0
        self._hops.append(
            Hop(
                source=link.source,
                target=link.target,
                name=link.name or f"{link.source}-{link.target}",
                label=free_label(link, self._taken),
                weights=(weight, weight),
                min_links=1,
                members=(),
                capacity=np.empty((0, 2)),
                places=(),
                shared={name: value for name, value in shared.items() if value is not None},
            )
        )
        member = Member(replace(link, name=None, bundle=None, **moved))
        return Offer(len(self._hops) - 1, "member", price, member)

    def _upgrade(self, proposal: Proposal, price: float, place: str) -> Offer:
        links = self._fixed.network.links
        number = int(self._fixed.network.next_hops[next(iter(proposal.capacities))])
        hop = self._hops[number]
        gains = np.zeros_like(hop.capacity)
        for position, both in proposal.capacities.items():
            member = hop.places.index(position)
            way = 1 if links[position].source == hop.source else -1
            gains[member] = np.array(both[::way]) - hop.capacity[member]
        if gains.min() < 0 or not gains.any():
            raise InputError(
                f"{place}: an upgrade's capacity is the new total, so it must be more than the "
                f"{hop.capacity.sum(axis=0).max():g} that {hop.name} has."
            )
        return Offer(number, "upgrade", price, gains=gains)
