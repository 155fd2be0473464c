"""What a failure leaves of each hop, as a linear function of what is bought.

A state of one plan's network names nodes, groups, bundles and members. The same failure in another
plan's network takes the same ones, and any further member that shares a risk with them.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from netavail.model.arrays import Bools, Floats, Ints, Words
from netavail.planning.design.plans import NOT_BOUGHT, Blueprint, Built
from netavail.states.packing import unpack


class Damage(NamedTuple):
    """With a row a state, and all the market's hops and offers.

    A hop has `capacity` plus `gain` times each amount that is bought for it, and so has `members`
    plus those of the offers that `survive`. Of each offer, `lost` members failed by themselves.
    """

    capacity: Floats  # (states, hops, 2), less that of the lost members
    gain: Floats  # (states, offers, 2)
    members: Floats  # (states, hops), less the lost members
    survive: Bools  # (states, offers): false for what is not a member
    lost: Floats  # (states, offers)
    is_cut_off: Bools  # (states, hops): one of its ends is down
    is_bundle_down: Bools  # (states, hops)
    has_lost_link: Bools  # (states, hops): one of its members failed by itself


def damage_in(blueprint: Blueprint, built: Built, states: Words) -> Damage:
    hops, offers, scenario = blueprint.market.hops, blueprint.market.offers, built.scenario
    components, network, judge = scenario.components, scenario.network, built.judge
    down = unpack(states | judge.failed, len(components))
    alone, groups = down[:, components.span["link"]], down[:, components.span["group"]]
    index = {group.name: number for number, group in enumerate(network.groups)}

    def is_hit(names: Sequence[Sequence[str]]) -> Bools:
        risks = np.zeros((len(index), len(names)), np.float32)
        for column, own in enumerate(names):
            risks[[index[name] for name in own], column] = 1
        return np.asarray(groups @ risks > 0)

    ends = [[network.node_index[end] for end in (hop.source, hop.target)] for hop in hops]
    is_cut_off = np.asarray(~judge.survivors(states).nodes[:, ends].all(axis=2))
    is_bundle_down = np.zeros_like(is_cut_off)
    for bundle, members in components.bundles.items():
        is_bundle_down[:, built.hop[members[0]]] = down[:, bundle]
    is_there = ~is_cut_off & ~is_bundle_down
    kept = np.flatnonzero(built.offer == NOT_BOUGHT)
    bought = np.flatnonzero(built.offer != NOT_BOUGHT)
    is_up = ~alone[:, kept] & is_there[:, built.hop[kept]]
    is_up &= ~is_hit([network.links[link].groups for link in kept])
    survive = is_there[:, blueprint.hop_of] & blueprint.is_member
    survive &= ~is_hit([offer.member.link.groups if offer.member else () for offer in offers])
    lost = _summed(alone[:, bought], built.offer[bought], len(offers))
    sizes = np.array([offer.sizes for offer in offers]).reshape(-1, 2)
    gain = survive[:, :, None] * sizes
    hop, rank = built.hop[kept], built.rank[kept]
    for number, offer in enumerate(offers):
        if offer.member is None:
            own = np.flatnonzero(hop == offer.hop)
            gain[:, number] = is_up[:, own] @ offer.gains[rank[own]]
    present = np.array([hops[h].capacity[r] for h, r in zip(hop, rank, strict=True)]).reshape(-1, 2)
    capacity = [
        _summed(is_up * present[:, way], hop, len(hops))
        - _summed(lost * gain[:, :, way], blueprint.hop_of, len(hops))
        for way in range(2)
    ]
    return Damage(
        capacity=np.stack(capacity, axis=2),
        gain=gain,
        members=_summed(is_up, hop, len(hops))
        - _summed(lost * survive, blueprint.hop_of, len(hops)),
        survive=survive,
        lost=lost,
        is_cut_off=is_cut_off,
        is_bundle_down=is_bundle_down,
        has_lost_link=_summed(alone, built.hop, len(hops)) > 0,
    )


def _summed(values: Floats | Bools, owner: Ints, owners: int) -> Floats:
    """Add up the columns of (states, things) by the owner of each."""
    rows = np.arange(len(owner))
    matrix = sparse.csr_array((np.ones(len(owner)), (owner, rows)), shape=(owners, len(owner)))
    return np.asarray(matrix @ values.T.astype(np.float64)).T
