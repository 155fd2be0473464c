"""Ends that share a cell: both in one, as in `LON-PAR`, or a device with its port."""

import re
from collections import Counter

from netavail.formats.asides import TOTAL
from netavail.formats.columns import DEMAND, LINK_TABLE, fold, meaning
from netavail.formats.draft import Draft
from netavail.formats.rows import Row, Table

Plug = tuple[str, str | None]  # a node, and its port

_PAIR_TITLES = ("link", "edge", "pair", "odpair", "od", "nodepair", "span", "route", "connection")
# The surest first: a name may itself hold a hyphen.
_BETWEEN = (r"\s*(?:<-+>|-+>|[→↔]|<>)\s*", r"\s+(?:-+|–|to)\s+", r"--|–", "-")


def pair_column(titles: list[str]) -> int | None:
    """The position of a column such as `link`, if these cells are a header."""
    titles = titles[:200]
    if not any(meaning(title, known) for title in titles for known in (LINK_TABLE, DEMAND)):
        return None
    return next((i for i, title in enumerate(titles) if fold(title) in _PAIR_TITLES), None)


def with_ends_apart(table: Table, draft: Draft) -> Table:
    """The table with a source and a target column, if one of its columns holds both."""
    for start, header in enumerate(table.rows[:20]):
        if (at := pair_column(header.cells)) is None:
            continue
        body = [row for row in table.rows[start + 1 :] if not row.cells[0].startswith("#")]
        if pairs := _pairs([row.cell(at) for row in body]):
            draft.assume(ends_column=f"{header.cells[at]!r} names both ends")
            pairs[header.cells[at]] = ["source", "target"]
            rows = [
                Row(
                    r.line,
                    [*r.cells[:at], *pairs.get(r.cell(at), [r.cell(at), ""]), *r.cells[at + 1 :]],
                )
                for r in (header, *body)
            ]
            return table.having([*table.rows[:start], *rows])
    return table


def _pairs(cells: list[str]) -> dict[str, list[str]]:
    """The two names in each cell, if one separator parts them all."""
    named = [cell for cell in cells if cell and not TOTAL.fullmatch(cell)]
    for separator in _BETWEEN:
        pairs = {cell: re.split(separator, cell[:300]) for cell in named}
        if any(len(pair) != 2 for pair in pairs.values()):
            continue
        # In ids such as L-1 and L-2, no second half is ever a first.
        if not {near for near, _ in pairs.values()}.isdisjoint(far for _, far in pairs.values()):
            return pairs
    return {}


def with_ports_apart(links: list[tuple[Plug, Plug]], draft: Draft) -> list[tuple[Plug, Plug]]:
    """`r1:eth0` as a device and its port, where no two links would otherwise meet."""
    cables = {frozenset((near[0], far[0])) for near, far in links}
    uses = Counter(name for cable in cables for name in cable)
    if any(used > 1 or not re.fullmatch(r"[^:]+:[^:]+", name) for name, used in uses.items()):
        return links
    if draft.is_native or len({name.split(":")[0] for name in uses}) == len(uses):
        return links

    def apart(plug: Plug) -> Plug:
        device, port = plug[0].split(":")
        return device.strip(), port.strip()

    draft.warn(f"names such as {next(iter(links))[0][0]!r} are read as a device and its port.")
    return [(apart(near), apart(far)) for near, far in links]
