"""Formats that are known by sight and not read, so that a refusal names its real cause."""

import re
from typing import NamedTuple

from netavail.formats.text import Source
from netavail.model.errors import InputError

_AS_TABLE = "as a CSV table with the header source,target"
_FROM_ROUTERS = (
    "List each adjacency as a row of a CSV table with the header source,target,weight, and give "
    "`directed=True` if each direction has its own row."
)


class _Unread(NamedTuple):
    what: str
    sign: str
    remedy: str
    endings: tuple[str, ...] = ()


# Each sign is looked for at the start of a line. YAML's is the weakest, so it comes last.
_UNREAD = (
    _Unread(
        "a router's OSPF database",
        r" *(OSPF(v3)? (Routing Process .{0,40}|Router )with ID \(|OSPF3? (link state )?database, "
        r"|(Router|Net) Link States \(Area|LS age: \d|Link ID +ADV Router|Type +ID +Adv Rtr"
        r'|"(routerLinkStates|Router Link States|ospf-database-information)" ?:'
        r"|<ospf3?-database-information)",
        _FROM_ROUTERS,
    ),
    _Unread(
        "a router's IS-IS database",
        r" *(IS-?IS .{0,60}(?i:link[- ]state database|LSP \S+)|LSP ?ID +(LSP Seq|PduLen|Seq)"
        r'|\S+\.\w\w-\w\w +Sequence: 0x|"isis-database-information" ?:|<isis-database-information)',
        _FROM_ROUTERS,
    ),
    _Unread(
        "a router's list of neighbours",
        r" *(Capability [Cc]odes:|Device ID +Local Int|Neighbor ID +Pri +|System Id +(Type +)?Int"
        r"|Local Interface +(Parent Interface +)?Chassis Id|Address +Interface +State +ID )",
        f"It shows one router's links. Gather those of all routers {_AS_TABLE}.",
    ),
    _Unread(
        "a router's configuration",
        r"(router (ospf|isis|bgp)\b.*\n +\w|interface \S+\n +(ip|description|no) "
        r"|set protocols \w)",
        _FROM_ROUTERS,
    ),
    _Unread(
        "a BRITE topology",
        r"Topology: *\( *\d+ Nodes, *\d+ Edges",
        "Save the columns from, to and bandwidth of its Edges section as a CSV table with the "
        "header source,target,capacity.",
        (".brite",),
    ),
    _Unread(
        "a DIMACS graph",
        r"p +(edges?|col|sp|max|min|asn|mat|tw) +\d+ +\d+ *$",
        "Keep the lines that start with e or a, without that letter, under a header such as: "
        "source target weight.",
        (".dimacs",),
    ),
    _Unread(
        "a Rocketfuel router map (.cch)",
        r"-?\d+ @\S+ .{0,20}\(\d+\) .{0,20}->",
        "Give the same network's weights.intra instead, or convert it with the fnss package.",
        (".cch",),
    ),
    _Unread(
        "a Mininet script",
        r"(from|import) mininet\b",
        f"Write the ends of each addLink call {_AS_TABLE}.",
    ),
    _Unread(
        "YAML",
        r"(%YAML |[\w-]+: *\n(#.*\n){0,9}( +[\w\"'.-]+:( |$)| *- +[\w\"'\[{]))",
        f"Write its links (in containerlab, each pair of endpoints) {_AS_TABLE}, or as node-link "
        "JSON.",
        (".yml", ".yaml"),
    ),
)


def refuse_unread(source: Source, head: str) -> None:
    """Refuse a file whose name, or whose first lines, show one of these formats."""
    head = head.replace("\t", " ")
    for each in _UNREAD:
        is_named = source.name.lower().endswith(each.endings) and head[0] not in "{["
        if is_named or re.search(f"^{each.sign}", head, re.MULTILINE):
            raise InputError(f"{source.name} is {each.what}, which is not read. {each.remedy}")
