"""Which format a file is in, by its content."""

import re

from netavail.formats.ends import pair_column
from netavail.formats.rows import find_delimiter, header_line
from netavail.formats.text import Source
from netavail.formats.unread import refuse_unread
from netavail.model.errors import InputError

# These two come before all else: their statements can pass for a table's header, or for GML.
_OPENINGS = {
    "dot": r"(?:\s++|(?://|#)[^\n]*+|/\*.*?\*/)*+(strict\s+)?(di)?graph\b\s*+"
    r'("[^"]*"|[\w.-]+)?\s*\{(?!\'|\}\n)',
    "pajek": r"(?:\s++|[%#][^\n]*+)*+\*(vertices|network)\b",
}
_SIGNS = {
    "sndlib": r"\A\s*\?SNDlib|^NODES *\(",
    "repetita": r"\A\s*(NODES|DEMANDS)[ \t]+\d+[ \t]*$|^(NODES|DEMANDS)[ \t\d]*\nlabel[ \t]",
    "pyntm": r"^\"?INTERFACES_TABLE\b",
    "gml": r"(^[ \t]*|\" +)graph\s*\[",
    "json": r"\A\s*(\{|\[\s*[\[{\"\]\d])",
    "edgelist": r"^[^#\n][^{\n]*[ \t,;]\{(\}|'.*\})[ \t]*$",
}
_XML_ROOTS = (
    (r"<(\w+:)?graphml\b", "graphml"),
    (r"<gexf\b", "gexf"),
    (r"<(\w+:)?networkStructure\b|sndlib\.zib\.de", "sndlib"),
    (r"<network\b", "net2plan"),
)


def is_workbook(source: Source) -> bool:
    if source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{source.name} is an old or encrypted Excel file; save it as plain .xlsx or as CSV."
        )
    return source.data.startswith(b"PK\x03\x04")


def detect(source: Source, is_traffic: bool) -> str | None:
    """A format's name; or None for a table or a matrix, which the table reader tells apart."""
    if is_workbook(source):
        return None
    lines = [line[:2000] for line in source.text.lstrip()[:100_000].split("\n") if line.strip()]
    if not lines:
        raise InputError(f"{source.name} is empty.")
    head = "\n".join(lines)
    if re.match(r"<[?!]|<\w[^<>]*>\s*(<|$)", head):
        return _xml_format(source, head)
    for format, opening in _OPENINGS.items():
        if re.match(opening, head, re.IGNORECASE | re.DOTALL):
            return format
    header = header_line(lines)
    if header and header[0] == 0 and head[0] not in "{[#":
        return None
    signed = (format for format, sign in _SIGNS.items() if re.search(sign, head, re.MULTILINE))
    found = next(signed, None)
    if found in (None, "json", "edgelist"):
        refuse_unread(source, head)
    if found and not (header and found == "edgelist"):
        return found
    return None if is_traffic or header else _list_format(source, head)


def _xml_format(source: Source, head: str) -> str:
    for sign, format in _XML_ROOTS:
        if re.search(sign, source.text[:1_000_000]):
            return format
    refuse_unread(source, head)
    raise InputError(f"{source.name} is XML, but not GraphML, GEXF, SNDlib or Net2Plan.")


def _list_format(source: Source, head: str) -> str | None:
    """Bare lists of names have no mark of their own, so here the file's name counts too."""
    from netavail.formats import counted, edge_list, tgf

    name = source.name.lower()
    if name.endswith(".intra") or re.match(r"\S+,\+\S+\d \S+,\+\S+\d [\d.]+$", head, re.MULTILINE):
        return "rocketfuel"
    if name.endswith(".json"):
        return "json"
    if name.endswith("adjlist") or re.search(r"^# GMT ", head, re.MULTILINE):
        return "adjlist"
    if name.endswith(".tgf") or (
        re.search(r"^#\s*$", source.text, re.MULTILINE) and tgf.is_tgf(source)
    ):
        return "tgf"
    if counted.is_counted(source):
        return "counted"
    if name.endswith((".edgelist", ".edges")):
        return "edgelist"
    if (delimiter := find_delimiter(head)) not in " \t":
        return None
    titles = head.partition("\n")[0].split(None if delimiter == " " else delimiter)
    if len(titles) > 1 and pair_column(titles) == 0:
        return None
    return None if edge_list.looks_like_matrix(source) else "edgelist"
