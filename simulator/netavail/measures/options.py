"""The options that measures share. A name is the flag, the keyword and the scenario file's key.

An option that one measure alone takes is in that measure's record. This module imports nothing
heavy, since `--help` reads it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

# text: one value. each: one for all, or values by name. names: a list of nodes or components.
# list: a list of texts. input, inputs, output: files. switch: on. toggle: on or off.
Kind = Literal["text", "each", "names", "list", "input", "inputs", "output", "switch", "toggle"]


@dataclass(frozen=True)
class Option:
    """How an option is written, and what may be done with it."""

    kind: Kind
    metavar: str
    help: str
    can_sweep: bool = False
    # It is about one network or one run, so a comparison does not take it.
    is_for_one_run: bool = False
    # What a list of names holds, which tells a comma in a name from one between names.
    names: Literal["components", "nodes"] | None = None
    # The extensions that an output may have; with none, any.
    suffixes: tuple[str, ...] = ()


def each(metavar: str, text: str) -> Option:
    """One value for all components, or values by name."""
    return Option("each", f"[NAME=]{metavar}", text)


def switch(text: str) -> Option:
    """An option that is off unless it is given."""
    return Option("switch", "", text)


def output(text: str, *suffixes: str, metavar: str = "FILE") -> Option:
    """A file that one run writes."""
    return Option("output", metavar, text, is_for_one_run=True, suffixes=suffixes)


def swept(option: Option) -> Option:
    """The same option, as a number that `sweep` can vary."""
    return replace(option, can_sweep=True)


def sweepable(options: Mapping[str, Option]) -> tuple[str, ...]:
    """The names of those that `sweep` can vary."""
    return tuple(name for name, option in options.items() if option.can_sweep)


def methods(*names: str) -> dict[str, Option]:
    """The keyword `method`, with a help that lists a measure's methods besides `auto`."""
    return {"method": replace(_KEYWORDS["method"], help=f"auto (default), {', '.join(names)}.")}


def shared(*names: str) -> dict[str, Option]:
    """These of the keywords that several measures take."""
    return {name: _KEYWORDS[name] for name in names}


READING = {
    "format": Option("text", "NAME", "The network file's format, if its content is misjudged."),
    "encoding": Option("text", "NAME", "The code page of files that are not Unicode."),
    "decimal": Option("text", ".|,", "The decimal mark of tables."),
    "sheet": Option("text", "NAME", "The workbook's sheet that holds the links."),
    "traffic_sheet": Option("text", "NAME", "The workbook's sheet that holds the traffic."),
    "directed": Option("toggle", "", "Whether each row is one direction of a link."),
    "columns": Option("list", "OURS=THEIRS,…", "What headers mean, as in source=From,weight=OSPF."),
    "no_link": Option("text", "VALUE", "What stands for no link in an adjacency matrix."),
    "traffic_row": Option("text", "N", "Which matrix of a file that has one on each line."),
}
NETWORK = {
    "largest_component": switch("Keep only the largest connected part."),
    "groups": Option("each", "NAME=A-B,C", "A shared-risk group of links and nodes; repeatable."),
}
TRAFFIC = {
    "traffic": Option(
        "input", "FILE|NUMBER", "A file, an amount for each pair, uniform or gravity. Default: 1."
    ),
    "traffic_unit": Option("text", "UNIT", "The unit of bare traffic figures, such as Mbps."),
    "traffic_scale": swept(Option("text", "FACTOR", "Multiply all traffic.")),
    "mirror": switch("Add the reverse of each demand that is listed one way."),
    "matrix_order": Option(
        "input", "file|names|LIST", "The nodes of a matrix with no labels. Default: file."
    ),
    "by_site": switch("Add the traffic up by site."),
    "classes": Option("input", "FILE", "A table of classes: class, priority, sla, max_latency."),
    "tunnels": Option("input", "FILE|mesh|protected", "For --routing tunnels. Default: mesh."),
    "max_latency": Option("each", "[CLASS=]TIME", "A demand is late past this, such as 16ms."),
    "capacity": swept(each("RATE", "Of a link, such as 10Gbps. Default: 3 × the largest load.")),
    "capacity_unit": Option("text", "UNIT", "The unit of bare capacities, such as Mbps."),
    "default_capacity": swept(Option("text", "RATE", "The capacity of links that have none.")),
    "duplex": Option("toggle", "", "Give each direction its own queue and capacity."),
}
JUDGING = {
    "preset": Option(
        "text", "classic|backbone", "backbone: ecmp, duplex, connect demands, and no T_max."
    ),
    "utilisation": swept(
        Option("text", "SHARE", "Scale traffic until the busiest link is this full.")
    ),
    "t_max": swept(
        Option(
            "text", "DELAY", "The most mean delay: 0.02, 20ms or inf. Default: 2 × the intact one."
        )
    ),
    "packet_size": swept(
        Option("text", "SIZE", "In bits, or such as 1500B. Capacity is then in bit/s.")
    ),
    "routing": Option(
        "text", "single|ecmp|tunnels|optimal", "How traffic finds its way. Default: single."
    ),
    "connect": Option("text", "all|demands", "Which nodes must be joined. Default: all."),
    "propagation": switch("Add 5 µs for each km to the delay."),
}
CHANCES = {
    "reliability": swept(each("CHANCE", "Of a link, such as 0.99 or 99%. Default: 0.95.")),
    "reliability_powers": Option("names", "K,K,…", "Raise each link's reliability to a power."),
    "node_reliability": swept(each("CHANCE", "Of a node. Default: nodes never fail.")),
    "group_reliability": swept(each("CHANCE", "Of a risk group. Default: groups never fail.")),
    "steady_state": switch("With no reliability, take mttf / (mttf + mttr)."),
}
MEANS = {
    "mttf": swept(each("TIME", "A link's mean time up, such as 1000 or 2y. Default: from length.")),
    "mttr": swept(each("TIME", "A link's mean time under repair. Default: 12h.")),
    "node_mttf": swept(each("TIME", "A node's mean time up. Default: it never fails.")),
    "node_mttr": swept(each("TIME", "A node's mean time under repair. Default: 12h.")),
    "group_mttf": swept(each("TIME", "A group's mean time up. Default: it never fails.")),
    "group_mttr": swept(each("TIME", "A group's mean time under repair. Default: 12h.")),
}
INDEPENDENT_REPAIR = {
    **MEANS,
    "cut_rate": swept(Option("text", "NUMBER", "Cuts per 1,000 km a year. Default: 2.13.")),
    "reroute_time": swept(Option("text", "TIME", "What a failure costs the demands it moves.")),
    "failure_law": each(
        "LAW", "exponential (default), fixed, weibull:SHAPE, gamma:SHAPE, lognormal:SIGMA."
    ),
    "repair_law": each("LAW", "As --failure-law."),
}
REPAIR = {
    **INDEPENDENT_REPAIR,
    "crews": swept(Option("text", "N", "How many repairs can be under way at once.")),
    "maintenance": Option("list", "WINDOW", "Such as 'A-B at 2d for 4h every 30d'; repeatable."),
    "traffic_series": Option(
        "inputs", "FILE|NUMBER", "Matrices in a cycle; repeatable, or a glob."
    ),
    "traffic_interval": Option("text", "TIME", "How long each of them holds. Default: 1h."),
}
SCENARIO = NETWORK | TRAFFIC | JUDGING | CHANCES | REPAIR

_KEYWORDS = {
    "measure": Option("text", "NAME", "simulate (default), availability, reliability, …"),
    "sweep": Option(
        "list", "NAME=START:STOP:STEP", "Run over a range of one option.", is_for_one_run=True
    ),
    "fail": Option(
        "names",
        "A-B",
        "A link, bundle, node, group or site that is down; repeatable.",
        is_for_one_run=True,
        names="components",
    ),
    "horizon": Option("text", "LENGTH", "Stop each trial here: steps, or with repair a time."),
    "candidates": Option("input", "FILE", "A table of the changes to choose among, with costs."),
    "save": output("Write the improved network.", ".csv", ".tsv", ".graphml", ".json"),
    "repeats": Option("text", "N", "How often the experiment is repeated."),
    "method": Option("text", "NAME", "auto (default), exact, monte-carlo, or the measure's own."),
    "engine": Option("text", "auto|simpy|compiled", "What runs the trials. Default: auto."),
    "trials": Option("text", "N", "How many trials; with --precision, the most."),
    "precision": Option("text", "SHARE", "Sample until the 95% interval is within, say, 1%."),
    "seed": Option("text", "N", "Repeats a run. Default: a fresh one, which is printed."),
    "memory_limit": Option("text", "SIZE", "For exact methods. Default: 4GB."),
    "trace": output("Stream every state to .csv or .parquet.", ".csv", ".parquet"),
}
SAMPLING = shared("trials", "precision", "seed")
CRITERION = {
    "terminals": Option(
        "names", "A,B", "The nodes that must be joined. Default: all.", names="nodes"
    ),
    "criterion": Option(
        "text",
        "connected|survivors|service",
        "What counts as working; service gives Pr[T < T_max]. Default: connected.",
    ),
}
EXECUTION = {
    "workers": Option("text", "N", "Threads. Default: one a core."),
    "scheduler": Option("text", "ADDRESS", "Run on this Dask cluster."),
    "checkpoint": Option("output", "FILE", "Save progress here, and resume from it."),
}
OUTPUT = {
    "output": output(
        "Save as .json, .csv, .tsv, .xlsx, .parquet or .txt.",
        *(".json", ".csv", ".tsv", ".xlsx", ".parquet", ".txt"),
    ),
    "table": Option("text", "NAME", "Which table a .csv, .tsv or .parquet output holds."),
    "plot": output("Draw a figure as .png, .svg or .pdf.", ".png", ".svg", ".pdf"),
    "plot_kind": Option("text", "NAME", "Which figure; by default the main one."),
    "report": output("Write a report that opens offline.", ".html", ".htm", metavar="FILE.html"),
}
