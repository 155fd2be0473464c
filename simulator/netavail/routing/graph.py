"""A network as sorted arcs with whole-number weights."""

from decimal import Decimal

import numpy as np

from netavail.model.arrays import Floats, Indices
from netavail.model.components import Components
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import Notes, assume, warn
from netavail.routing.tables import Graph

_EXACT_UP_TO = 2**53  # floats add whole numbers exactly below this


def build_graph(components: Components, *, splits: bool) -> Graph:
    network = components.network
    tails, heads = network.ends.ravel(), network.ends[:, ::-1].ravel()
    order = np.lexsort((heads, tails))  # stable, so parallel links stay as listed
    position = np.argsort(order)
    first_casualty, casualties = _casualties(components)
    return Graph(
        first_arc=np.searchsorted(tails[order], np.arange(len(network.nodes) + 1)).astype(
            np.uint32
        ),
        head=heads[order].astype(np.uint32),
        twin=position[order ^ 1].astype(np.uint32),
        weight=_whole_weights(components)[order],
        link_arcs=position.reshape(-1, 2).astype(np.uint32),
        first_casualty=first_casualty,
        casualties=casualties,
        splits=splits,
    )


def weight_notes(components: Components) -> Notes:
    links = components.network.links
    lacking = [components.names[i] for i, link in enumerate(links) if link.weight is None]
    if len(lacking) == len(links):
        return assume(weight="1 for every link, so routes go by hop count (default)")
    if not lacking:
        return Notes()
    return assume(weight=f"1 for {counted(len(lacking), 'link')} with none (default)") | warn(
        f"No weight is given for {listing(lacking)}; the default is 1."
    )


def _whole_weights(components: Components) -> Floats:
    """Scale the weights, read as decimals, to whole numbers: then 0.1 + 0.2 is exactly 0.3."""
    weights = [
        weight or 1.0
        for link in components.network.links
        for weight in (link.weight, link.reverse_weight or link.weight)
    ]
    decimals = {weight: Decimal(f"{weight:.15g}").normalize() for weight in set(weights)}
    needed = max((-int(value.as_tuple().exponent) for value in decimals.values()), default=0)
    longest = max(decimals.values(), default=Decimal(1)) * len(components.network.nodes)
    places = min(needed, (_EXACT_UP_TO / longest).adjusted())
    scaled = {weight: value.scaleb(places) for weight, value in decimals.items()}
    if any(abs(value - round(value)) > value / 10**6 for value in scaled.values()):
        raise InputError(
            f"The weights run from {min(weights):g} to {max(weights):g}, too wide a range to add "
            "exactly. Bring them within a factor of a million."
        )
    return np.array([round(scaled[weight]) for weight in weights], dtype=np.float64)


def _casualties(components: Components) -> tuple[Indices, Indices]:
    network = components.network
    taken: list[list[int]] = [[link] for link in components.span["link"]]
    incident: list[list[int]] = [[] for _ in network.nodes]
    for link, (source, target) in enumerate(network.ends.tolist()):
        incident[source].append(link)
        incident[target].append(link)
    taken += incident
    taken += [[link for member in group for link in taken[member]] for group in components.members]
    starts = np.cumsum([0, *map(len, taken)]).astype(np.uint32)
    return starts, np.array([link for links in taken for link in links], dtype=np.uint32)
