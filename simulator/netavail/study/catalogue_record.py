"""The record of `catalogue`."""

from netavail.measures.record import Argument, Example, Measure

CATALOGUE = Measure(
    name="catalogue",
    help="The networks that come with netavail.",
    topic="files",
    examples=(Example("SNDlib's networks, which have demands:", "sndlib"),),
    function="study.catalogue:catalogue",
    result="study.catalogue:Catalogue",
    arguments=(Argument("word", "word", "Part of a name, such as geant or sndlib."),),
    traffic="never",
)
