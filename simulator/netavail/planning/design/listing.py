"""A plan as the lines of its result."""

import numpy as np

from netavail.planning.design.capacity import Priced
from netavail.planning.design.plans import Blueprint, Built, Plan
from netavail.planning.design.result import Purchase, Saving, WeightChange


def purchases(blueprint: Blueprint, plan: Plan, built: Built) -> tuple[Purchase, ...]:
    """The dearest first."""
    names, found = _hop_names(built), []
    capacity = built.judge.rules.capacity.max(axis=1)
    for number in np.flatnonzero(plan.amounts):
        offer, amount = blueprint.market.offers[number], float(plan.amounts[number])
        hop, is_whole = blueprint.market.hops[offer.hop], offer.kind != "capacity"
        found.append(
            Purchase(
                source=hop.source,
                target=hop.target,
                hop=names[offer.hop],
                kind="link" if hop.is_new else offer.kind,
                count=round(amount) if is_whole else 1,
                capacity=offer.size if is_whole else amount,
                cost=amount * offer.price,
                total_capacity=float(capacity[built.hop == offer.hop].sum()),
            )
        )
    return tuple(sorted(found, key=lambda purchase: -purchase.cost))


def weight_changes(
    blueprint: Blueprint, plan: Plan, built: Built, *, by_direction: bool
) -> tuple[WeightChange, ...]:
    names, found = _hop_names(built), []
    for number, hop in enumerate(blueprint.market.hops):
        ways = np.flatnonzero(plan.weights[number] != hop.weights).tolist()
        for way in ways if by_direction else ways[:1]:
            source, target = (hop.source, hop.target)[:: -1 if way else 1]
            name, new = names.get(number, hop.name), round(plan.weights[number, way])
            found.append(
                WeightChange(source, target, name, hop.weights[way], new, not by_direction)
            )
    return tuple(found)


def savings(stages: dict[str, Priced], *, can_grow: bool) -> tuple[Saving, ...]:
    """`stages` start with capacity alone, which is no stage if none can be bought."""
    found: list[Saving] = []
    last: Priced | None = None
    for change, priced in stages.items():
        is_comparable = last is not None and last.rank[0] == priced.rank[0]
        saved = last.cost - priced.cost if last and is_comparable else None
        found.append(Saving(change, priced.cost, saved))
        last = priced
    found = found if can_grow else found[1:]
    return tuple(found) if len(found) > 1 else ()


def _hop_names(built: Built) -> dict[int, str]:
    components = built.scenario.components
    names = dict(zip(built.hop.tolist(), components.labels, strict=False))
    for bundle, members in components.bundles.items():
        names[int(built.hop[members[0]])] = components.labels[bundle]
    return names
