"""Every option, once. Its name is its flag, its keyword and its key in a scenario file.

This module imports nothing heavy, since `--help` reads it.
"""

from typing import Literal, NamedTuple

# text: one value. each: one for all, or values by name. names: a list of nodes or components.
# list: a list of texts. input, inputs, output: files. switch: on. toggle: on or off.
Kind = Literal["text", "each", "names", "list", "input", "inputs", "output", "switch", "toggle"]


class Option(NamedTuple):
    kind: Kind
    metavar: str
    help: str


def _each(metavar: str, text: str) -> Option:
    return Option("each", f"[NAME=]{metavar}", text)


def _switch(text: str) -> Option:
    return Option("switch", "", text)


READING = {
    "format": Option("text", "NAME", "The network file's format, if its content is misjudged."),
    "encoding": Option("text", "NAME", "The code page of files that are not Unicode."),
    "decimal": Option("text", ".|,", "The decimal mark of tables."),
    "sheet": Option("text", "NAME", "The workbook's sheet that holds the links."),
    "traffic_sheet": Option("text", "NAME", "The workbook's sheet that holds the traffic."),
    "directed": Option("toggle", "", "Whether each row is one direction of a link."),
}
NETWORK = {
    "largest_component": _switch("Keep only the largest connected part."),
    "groups": Option("each", "NAME=A-B,C", "A shared-risk group of links and nodes; repeatable."),
}
TRAFFIC = {
    "traffic": Option("input", "FILE|NUMBER", "Or uniform, or gravity. Default: 1 for each pair."),
    "traffic_unit": Option("text", "UNIT", "The unit of bare traffic figures, such as Mbps."),
    "traffic_scale": Option("text", "FACTOR", "Multiply all traffic."),
    "mirror": _switch("Add the reverse of each demand that is listed one way."),
    "capacity": _each("RATE", "Such as 150 or 10Gbps. Default: 3 × the largest load."),
    "capacity_unit": Option("text", "UNIT", "The unit of bare capacities, such as Mbps."),
    "default_capacity": Option("text", "RATE", "The capacity of links that have none."),
    "duplex": Option("toggle", "", "Give each direction its own queue and capacity."),
}
JUDGING = {
    "utilisation": Option("text", "SHARE", "Scale traffic until the busiest link is this full."),
    "t_max": Option("text", "DELAY", "Such as 0.02, 20ms or inf. Default: 2 × the intact delay."),
    "packet_size": Option("text", "SIZE", "In bits, or such as 1500B. Capacity is then in bit/s."),
    "routing": Option("text", "single|ecmp", "Default: single."),
    "connect": Option("text", "all|demands", "Which nodes must be joined. Default: all."),
    "propagation": _switch("Add 5 µs for each km to the delay."),
}
CHANCES = {
    "reliability": _each("CHANCE", "Of a link, such as 0.99 or 99%. Default: 0.95."),
    "reliability_powers": Option("names", "K,K,…", "Raise each link's reliability to a power."),
    "node_reliability": _each("CHANCE", "Default: nodes never fail."),
    "group_reliability": _each("CHANCE", "Default: groups never fail."),
}
MEANS = {
    "mttf": _each("TIME", "A link's mean time up, such as 1000 or 2y. Default: from length."),
    "mttr": _each("TIME", "A link's mean time under repair. Default: 12h."),
    "node_mttf": _each("TIME", "Default: nodes never fail."),
    "node_mttr": _each("TIME", "Default: 12h."),
    "group_mttf": _each("TIME", "Default: groups never fail."),
    "group_mttr": _each("TIME", "Default: 12h."),
}
INDEPENDENT_REPAIR = {
    **MEANS,
    "cut_rate": Option("text", "NUMBER", "Cuts per 1,000 km a year. Default: 2.13."),
    "failure_law": _each("LAW", "exponential (default), fixed, weibull:SHAPE, lognormal:SIGMA."),
    "repair_law": _each("LAW", "As --failure-law."),
}
REPAIR = {
    **INDEPENDENT_REPAIR,
    "crews": Option("text", "N", "How many repairs can be under way at once."),
    "maintenance": Option("list", "WINDOW", "Such as 'A-B at 2d for 4h every 30d'; repeatable."),
    "traffic_series": Option(
        "inputs", "FILE|NUMBER", "Matrices in a cycle; repeatable, or a glob."
    ),
    "traffic_interval": Option("text", "TIME", "How long each of them holds. Default: 1h."),
}
SCENARIO = NETWORK | TRAFFIC | JUDGING | CHANCES | REPAIR

MEASURE = {
    "measure": Option("text", "NAME", "simulate (default), availability, reliability, …"),
    "sweep": Option("list", "NAME=START:STOP:STEP", "Run over a range of one option."),
    "fail": Option("names", "A-B", "A link, node or group that is down; repeatable."),
    "terminals": Option("names", "A,B", "The nodes that must be joined. Default: all."),
    "criterion": Option("text", "connected|survivors|service", "Default: connected."),
    "source": Option("text", "NODE", "Where the flow starts."),
    "target": Option("text", "NODE", "Where the flow ends."),
    "horizon": Option("text", "LENGTH", "Stop each trial here: steps, or with repair a time."),
    "sla": Option("text", "SHARE", "The availability to meet. Default: 99.99%."),
    "per_demand": Option("toggle", "", "Follow each demand's availability. Default: on."),
    "states": Option("text", "N", "How many of the likeliest states `bounded` sums."),
    "equal": _switch("Compare at one capacity and one T_max."),
    "trial": Option("text", "N", "The trial's number, from 0."),
    "change": Option("names", "add,upgrade,harden", "What to consider. Default: all three."),
    "count": Option("text", "K", "How many changes to plan. Default: 1, or as the budget buys."),
    "candidates": Option("input", "FILE", "A table of the changes to choose among, with costs."),
    "budget": Option("text", "COST", "The most that the changes may cost."),
    "over": Option("text", "links|nodes", "What the polynomial counts."),
    "flips": Option("text", "K", "The most verdicts to flip. Default: 20."),
    "add": Option("text", "K", "How many random links to add. Default: 1."),
    "added_reliability": Option("text", "CHANCE", "Of each added link. Default: the median."),
    "repeats": Option("text", "N", "How often the experiment is repeated."),
    "method": Option("text", "NAME", "auto (default), exact, monte-carlo, or the measure's own."),
    "engine": Option("text", "auto|simpy|compiled", "Default: auto."),
    "trials": Option("text", "N", "How many trials; with --precision, the most."),
    "precision": Option("text", "SHARE", "Sample until the 95% interval is within, say, 1%."),
    "seed": Option("text", "N", "Default: a fresh one, which is printed."),
    "memory_limit": Option("text", "SIZE", "For exact methods. Default: 4GB."),
    "trace": Option("output", "FILE", "Stream every state to .csv or .parquet."),
    "every_step": _switch("Give the trace a row for every step."),
    "per_trial": Option("output", "FILE", "Each trial's time and cause, as .csv or .parquet."),
}
EXECUTION = {
    "workers": Option("text", "N", "Threads. Default: one a core."),
    "scheduler": Option("text", "ADDRESS", "Run on this Dask cluster."),
    "checkpoint": Option("output", "FILE", "Save progress here, and resume from it."),
}
OUTPUT = {
    "output": Option("output", "FILE", "Save as .json, .csv, .tsv, .xlsx, .parquet or .txt."),
    "table": Option("text", "NAME", "Which table a .csv, .tsv or .parquet output holds."),
    "plot": Option("output", "FILE", "Draw a figure as .png, .svg or .pdf."),
    "plot_kind": Option("text", "NAME", "Which figure; by default the main one."),
    "report": Option("output", "FILE.html", "Write a report that opens offline."),
}
SAVE = {"save": Option("output", "FILE", "Write the improved network.")}

OPTIONS = READING | SCENARIO | MEASURE | EXECUTION | OUTPUT | SAVE
