"""Sizes past which input is refused at once. All are well above real use."""

from netavail.model.errors import LimitError

MAX_NODES = 100_000
MAX_LINKS = 1_000_000
MAX_ROUTED_NODES = 10_000  # traffic and routes take memory in proportion to nodes squared
MAX_FILE_BYTES = 256 * 2**20
MAX_NESTING = 100
MAX_SWEEP_POINTS = 10_000
DEFAULT_MEMORY_LIMIT = 4e9  # bytes that an exact method may use


def check_size(place: str, nodes: int = 0, links: int = 0) -> None:
    """Refuse a network past the limits; call it before building one."""
    for count, limit, noun in ((nodes, MAX_NODES, "nodes"), (links, MAX_LINKS, "links")):
        if count > limit:
            raise LimitError(f"{place} has {count:,} {noun}; the limit is {limit:,}.")


def check_routable(place: str, nodes: int) -> None:
    """Refuse a traffic matrix past the limit; call it before allocating one."""
    if nodes > MAX_ROUTED_NODES:
        raise LimitError(
            f"{place} has {nodes:,} nodes; traffic is routed among at most {MAX_ROUTED_NODES:,}. "
            "Connectivity (netavail reliability) needs no traffic."
        )
