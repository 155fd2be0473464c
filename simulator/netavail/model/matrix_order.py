"""Which node each row of a traffic matrix is, when the matrix has no labels."""

from collections.abc import Iterable
from dataclasses import replace

from netavail.model.errors import InputError, counted, listing
from netavail.model.network import Network, natural_order
from netavail.model.notes import assume, warn
from netavail.model.traffic import Traffic

ORDERS = ("file", "names")
MatrixOrder = str | tuple[str, ...]


def read_matrix_order(given: object, place: str) -> MatrixOrder:
    """One of `ORDERS`, or the names of the rows."""
    if isinstance(given, str) and given in ORDERS:
        return given
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{place} is {given!r}; it must be file, names, or a list of nodes.")
    return tuple(map(str, given))


def with_order(traffic: Traffic, network: Network, order: MatrixOrder | None) -> Traffic:
    """The traffic with the labels that `order` gives it. With none it follows the node order."""
    if traffic.nodes is not None or order == "file":
        return traffic
    size, nodes = len(traffic.matrix), network.nodes
    if isinstance(order, tuple):
        if len(order) != size:
            raise InputError(
                f"{traffic.name} is {size} × {size}, but `matrix_order` lists "
                f"{counted(len(order), 'node')}."
            )
        return _labelled(traffic, order)
    if size < len(nodes):
        raise InputError(
            f"{traffic.name} is {size} × {size}, but the network has {counted(len(nodes), 'node')}"
            ". Give a row and a column for each node, or rows of source,target,traffic; or list "
            "the nodes that it is between in `matrix_order`."
        )
    by_name = natural_order(nodes)
    if size > len(nodes) or by_name == nodes:
        return traffic
    if order == "names":
        return _labelled(traffic, by_name)
    if any(by_name == tuple(map(str, range(first, first + size))) for first in (0, 1)):
        doubt = warn(
            f"The traffic matrix has no labels, so its rows follow the order in which "
            f"{network.name} lists its nodes: {listing(nodes, 12)}. If they go by number, give "
            "`matrix_order='names'`; `matrix_order='file'` keeps this order."
        )
        return replace(traffic, notes=traffic.notes | doubt)
    return traffic


def _labelled(traffic: Traffic, names: tuple[str, ...]) -> Traffic:
    said = assume(matrix_order=f"the rows of a matrix with no labels are {listing(names)}")
    return replace(traffic, nodes=names, partial=True, notes=traffic.notes | said)
