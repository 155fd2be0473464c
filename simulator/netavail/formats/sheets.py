"""Which sheet of a workbook holds what: by the user's word, its title, or else its columns."""

import re
from collections.abc import Callable

from netavail.formats.columns import CLASS, DEMAND, GROUP, LINK_TABLE, Vocabulary, fold, meaning
from netavail.formats.draft import Draft
from netavail.formats.records import keyed_header
from netavail.formats.rows import Table, end_columns
from netavail.formats.spellings import GROUP_TABLE, TUNNEL
from netavail.formats.square import is_labelled_matrix
from netavail.formats.table import SECTIONS, node_key, split_sections
from netavail.formats.text import Source
from netavail.formats.workbook import Sheet, load_sheets
from netavail.model.errors import InputError, listing, one_of

_TITLES = {**{name: name for name in SECTIONS}, "edges": "links", "demands": "traffic"}
_OF_TUNNELS = re.compile(r"tunnel|(?<![a-z])lsps?(?![a-z])", re.IGNORECASE)
_OF_RISKS = re.compile(r"srl?g|risk", re.IGNORECASE)
# Where the columns fit links and traffic alike, a title with one of these settles it.
_HINTS = {
    "traffic": ("traffic", "demand", "flow", "busyhour", "forecast"),
    "links": ("link", "circuit", "edge", "cable", "topology", "adjacency", "span"),
}
_EITHER = "links or traffic"
_RATES = "traffic, unless no other sheet has links"  # its amounts are headed by a bare unit
_NOT_ONLY_OF_LINKS = ("name", "status", "latency", "price", "availability")


def read_sheets(source: Source, draft: Draft, is_traffic: bool) -> dict[str, Table]:
    """The sections of a native table. Every sheet that is left out is named in a warning."""
    sheets = load_sheets(source)
    for title, more in ((source.sheet, []), (source.traffic_sheet, ["none"])):
        if title is not None:
            one_of(title, [*sheets, *more], f"{source.name}: the sheet")
    stated = (source.sheet, source.traffic_sheet)
    sheets = {title: s for title, s in sheets.items() if s.table.rows or title in stated}
    if not sheets:
        raise InputError(f"{source.name} is empty.")
    kinds = {title: _kind(title, sheet.table) for title, sheet in sheets.items()}
    has_links = is_traffic or source.sheet or "links" in kinds.values()
    rates = "traffic" if has_links else _EITHER
    kinds = {title: rates if kind == _RATES else kind for title, kind in kinds.items()}
    if source.traffic_sheet:
        kinds[source.traffic_sheet] = "traffic"
    main = source.sheet or _main_sheet(sheets, kinds, "traffic" if is_traffic else "links", source)
    sections = split_sections(sheets[main].table)
    rest = {title: sheet for title, sheet in sheets.items() if title != main}
    chosen = {}
    if set(sections) == {""}:
        chosen = _companions(rest, kinds, sections[""], source, is_traffic)
    for title in (main, *chosen.values()):
        for remark in sheets[title].remarks:
            draft.warn(remark)
        if sheets[title].is_hidden and title not in stated:
            draft.warn(f"the sheet {title!r} is hidden, and is read all the same.")
    unread = [title for title in rest if title not in chosen.values()]
    if is_traffic:  # the sheets of a network are no loss to its traffic
        unread = [t for t in unread if kinds[t] in ("traffic", _EITHER) and not source.sheet]
    if unread:
        _warn_unread(unread, kinds, draft, has_traffic=is_traffic or "traffic" in chosen)
    return sections | {section: sheets[title].table for section, title in chosen.items()}


def named_sheet(source: Source, draft: Draft, name: str) -> Table:
    """The sheet of this name, in any letter case; or the only one, or the only one of that kind."""
    sheets = {title.strip().lower(): s for title, s in load_sheets(source).items() if s.table.rows}
    fitting = [s for t, s in sheets.items() if len(sheets) == 1 or _kind(t, s.table) == name]
    if name not in sheets and len(fitting) != 1:
        raise InputError(f"{source.name} has no sheet named {name!r}.")
    sheet = sheets.get(name) or fitting[0]
    for remark in sheet.remarks:
        draft.warn(remark)
    return sheet.table


def _titled(title: str) -> str | None:
    return _TITLES.get(title.strip().lower())


def _kind(title: str, table: Table) -> str | None:
    """Its section, as far as the sheet alone shows it. Nodes and groups show only beside links."""
    if fold(title) == "candidates":
        return "candidates"
    start = table.header()
    if _titled(title) == "members" and not _lists(table, GROUP_TABLE):
        return None
    if _titled(title) and not (_titled(title) == "network" and start is not None):
        return _titled(title)
    if _has_members(title, table):
        return "members"
    if start is not None:
        kind = _kind_of_pairs(table, table.rows[start].cells[:200])
        if kind != "traffic" and _has_tunnels(title, table, start):
            return "tunnels"
    elif is_labelled_matrix(table):
        kind = _EITHER
    else:
        return "classes" if _lists(table, CLASS) else None
    hinted = (own for own, words in _HINTS.items() if any(word in fold(title) for word in words))
    return next(hinted, kind) if kind in (_EITHER, _RATES) else kind


def _kind_of_pairs(table: Table, titles: list[str]) -> str:
    of_links, of_demands, in_doubt = False, False, "links"
    for title in titles:
        link, demand = (meaning(title, known, table.renaming) for known in (LINK_TABLE, DEMAND))
        of_links |= bool(link and not demand and link.field not in _NOT_ONLY_OF_LINKS)
        of_demands |= bool(demand and not link and demand.field in ("traffic", "class"))
        if link and demand:
            in_doubt = _RATES if demand.unit == title else _EITHER
    return "links" if of_links else "traffic" if of_demands else in_doubt


def _fields(table: Table, start: int, known: Vocabulary) -> dict[str, int]:
    """The position of each field that the header gives."""
    columns = (meaning(cell, known, table.renaming) for cell in table.rows[start].cells[:200])
    return {column.field: position for position, column in enumerate(columns) if column}


def _has_tunnels(title: str, table: Table, start: int) -> bool:
    """Whether it has no column of links alone, and speaks of tunnels or has paths from the ends."""
    titles = table.rows[start].cells
    if _fields(table, start, LINK_TABLE).keys() - {"capacity", "weight", *_NOT_ONLY_OF_LINKS}:
        return False
    own = _fields(table, start, TUNNEL)
    if _OF_TUNNELS.search(title) or ("name" in own and _OF_TUNNELS.search(titles[own["name"]])):
        return True
    if "path" not in own or any(word in fold(title) for word in _HINTS["links"]):
        return False
    near, far = map(titles.index, end_columns(titles, table.renaming) or ())
    paths = ((row.cell(own["path"]), row) for row in table.rows[start + 1 :])
    return any(path.startswith(r.cell(near)) and path.endswith(r.cell(far)) for path, r in paths)


def _has_members(title: str, table: Table) -> bool:
    """Whether it lists what is in each risk group, and says nothing else of links."""
    if (start := keyed_header(table, GROUP)) is None:
        return False
    own = _fields(table, start, GROUP_TABLE)
    if table.header() is not None:
        others = _fields(table, start, LINK_TABLE).keys() - {"name", "groups", *GROUP.values()}
        return bool(_OF_RISKS.search(title)) and not others
    key = meaning(table.rows[start].cells[own["name"]], LINK_TABLE)
    is_of_risks = _OF_RISKS.search(title) or (key and key.field == "groups")
    return bool(is_of_risks) and "members" in own


def _lists(table: Table, known: Vocabulary) -> bool:
    """Whether it has a column of names, and another that is in the vocabulary."""
    start = keyed_header(table, known)
    cells = [] if start is None else table.rows[start].cells[:200]
    return len({c.field for cell in cells if (c := meaning(cell, known, table.renaming))}) > 1


def _best(titles: list[str], sheets: dict[str, Sheet]) -> list[str]:
    """Those with a section's own title, if any; and of them, those in sight, if any."""
    titles = [title for title in titles if _titled(title)] or titles
    return [title for title in titles if not sheets[title].is_hidden] or titles


def _main_sheet(
    sheets: dict[str, Sheet], kinds: dict[str, str | None], wanted: str, source: Source
) -> str:
    wide = [t for t, s in sheets.items() if sum(len(row.cells) > 1 for row in s.table.rows) > 1]
    of_kind = ([t for t in sheets if kinds[t] == kind] for kind in (wanted, _EITHER))
    unknown = [title for title in wide if kinds[title] is None]
    untitled = [title for title in wide if not _titled(title)]
    overlay = [title for title in wide if kinds[title] == "tunnels"]  # its links may be called so
    titles = _best(next(filter(None, (*of_kind, unknown, overlay, untitled, list(sheets)))), sheets)
    if len(titles) > 1:
        option = "traffic_sheet" if wanted == "traffic" else "sheet"
        raise InputError(
            f"{source.name} has the sheets {listing(map(repr, sheets))}; name one with `{option}`"
            f", as in `{option}={titles[0]!r}`, for the {wanted}."
        )
    return titles[0]


def _companions(
    sheets: dict[str, Sheet],
    kinds: dict[str, str | None],
    main: Table,
    source: Source,
    is_traffic: bool,
) -> dict[str, str]:
    """For each other section, the title of the one sheet that holds it."""
    naming = [main, *(sheet.table for title, sheet in sheets.items() if kinds[title] == "members")]
    mentioned = {cell for table in naming for row in table.rows for cell in row.cells}
    parts = {part.strip() for cell in mentioned for part in cell.replace(",", ";").split(";")}
    ends = main.link_ends()

    def nodes_named(table: Table) -> int:
        found = node_key(table, ends)
        return found.matches if found else 0

    def groups_named(table: Table) -> int:
        if not _lists(table, GROUP):
            return 0
        return len({cell for row in table.rows for cell in row.cells[:2] if cell} & parts - ends)

    scores: dict[str, Callable[[Table], int]] = {"nodes": nodes_named, "groups": groups_named}
    chosen: dict[str, str] = {}
    for section in ["classes"] if is_traffic else SECTIONS[1:]:
        free = [t for t in sheets if t not in chosen.values()]
        free = [t for t in free if _titled(t) or not sheets[t].is_hidden]
        titles = [title for title in free if kinds[title] == section]
        if section == "traffic" and source.traffic_sheet:
            titles = [title for title in sheets if title == source.traffic_sheet]
        elif not titles and section in scores:
            score = {t: scores[section](sheets[t].table) for t in free if kinds[t] is None}
            titles = [title for title in score if score[title] == max(1, *score.values())]
        if len(titles := _best(titles, sheets)) == 1:
            chosen[section] = titles[0]
    return chosen


def _warn_unread(
    titles: list[str], kinds: dict[str, str | None], draft: Draft, *, has_traffic: bool
) -> None:
    remedy = (
        "`sheet` names the one with the links, and `traffic_sheet` the one with the traffic; "
        "others are read if they are named nodes, groups, classes or tunnels."
    )
    if maybe := [title for title in titles if kinds[title] in ("traffic", _EITHER)]:
        which = "other" if has_traffic else "its"
        remedy = f"For {which} traffic, name the sheet, as in `traffic_sheet={maybe[0]!r}`."
    draft.warn(f"these sheets are not read: {listing(map(repr, titles))}. {remedy}")
