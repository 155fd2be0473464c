"""The record of `run`. Its plots are those of its runs."""

from netavail.measures.record import Measure

RUN = Measure(name="run", help="A whole study from a scenario file.", result="planning.runs:Study")
