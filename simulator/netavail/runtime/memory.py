"""How much memory an exact method may take."""

import os

from netavail.model import units
from netavail.model.limits import DEFAULT_MEMORY_LIMIT

_SHARE_OF_MACHINE = 0.8


def allowed_bytes(memory_limit: float | str | None) -> float:
    """The limit that was given, or the default; but no more than the machine can spare."""
    limit = DEFAULT_MEMORY_LIMIT
    if memory_limit is not None:
        limit = units.memory(memory_limit, "memory_limit")
    if not hasattr(os, "sysconf"):
        return limit
    return min(limit, _SHARE_OF_MACHINE * os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
