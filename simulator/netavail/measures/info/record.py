"""The record of `info`."""

from netavail.measures.options import CHANCES, REPAIR
from netavail.measures.record import MAPS, NETWORK_MAP, Measure

INFO = Measure(
    name="info",
    help="What was read, and what would be assumed.",
    function="measures.info.info:info",
    result="measures.info.info:Info",
    model=CHANCES | REPAIR,
    plots=NETWORK_MAP | MAPS,
)
