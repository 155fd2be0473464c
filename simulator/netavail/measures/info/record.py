"""The record of `info`."""

from netavail.measures.options import CHANCES, REPAIR
from netavail.measures.record import MAPS, NETWORK_MAP, Example, Measure

INFO = Measure(
    name="info",
    help="What was read, and what would be assumed.",
    topic="files",
    examples=(Example("Check a network before a run:", "sndlib/polska"),),
    common=("traffic", "columns"),
    function="measures.info.info:info",
    result="measures.info.info:Info",
    model=CHANCES | REPAIR,
    plots=NETWORK_MAP | MAPS,
)
