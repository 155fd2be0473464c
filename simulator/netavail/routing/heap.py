"""A binary heap of (distance, node) on arrays that the caller owns."""

from netavail.model.arrays import Indices, Ints
from netavail.sampling.jit import kernel_part


@kernel_part
def push(keys: Ints, nodes: Indices, size: int, key: int, node: int) -> int:
    """Add an entry, and return the new size."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], nodes[at] = keys[parent], nodes[parent]
        at = parent
    keys[at], nodes[at] = key, node
    return size + 1


@kernel_part
def drop_least(keys: Ints, nodes: Indices, size: int) -> int:
    """Remove entry 0, and return the new size."""
    size -= 1
    key, node = keys[size], nodes[size]
    at, child = 0, 1
    while child < size:
        child += keys[child + 1] < keys[child]  # may pick the old last entry, which ends the loop
        if keys[child] >= key:
            break
        keys[at], nodes[at] = keys[child], nodes[child]
        at, child = child, 2 * child + 1
    keys[at], nodes[at] = key, node
    return size
