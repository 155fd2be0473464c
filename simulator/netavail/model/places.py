"""The ends that a static measure may be asked about: the nodes, and after them the sites."""

from netavail.model.errors import InputError, listing
from netavail.model.network import Network


def place_names(network: Network) -> tuple[str, ...]:
    return (*network.nodes, *network.sites)


def find_place(network: Network, name: object, role: str) -> int:
    """The number of a node or a site. A name that is both means the node."""
    text = str(name).strip()
    if text in network.sites and text not in network.node_index:
        return place_names(network).index(text)
    try:
        return network.find_node(name, role)
    except InputError as error:
        if not network.sites:
            raise
        raise InputError(f"{error} Its sites are {listing(network.sites)}.") from None


def nodes_at(network: Network, place: int) -> tuple[int, ...]:
    if place < len(network.nodes):
        return (place,)
    return network.sites[place_names(network)[place]]


def check_apart(network: Network, first: int, second: int) -> None:
    """Refuse a site together with one of its own nodes."""
    node, site = sorted((first, second))
    if node != site and node in nodes_at(network, site):
        names = place_names(network)
        raise InputError(
            f"{names[node]!r} is at the site {names[site]!r}, so no link lies between them. "
            "Name two nodes, or another site."
        )
