"""Tables of risk groups: how each fails, and what is in it."""

from typing import Any

from netavail.formats.draft import Draft
from netavail.formats.members import Members
from netavail.formats.records import keyed_header, read_records, skip_title
from netavail.formats.rows import Table
from netavail.formats.spellings import GROUP_TABLE
from netavail.model.errors import InputError


def read_groups(tables: list[Table], draft: Draft) -> None:
    """A group has one row; or, with its members, as many rows as it likes, which must agree."""
    groups: dict[str, tuple[dict[str, Any], str]] = {}
    described: set[str] = set()
    for table in (table for table in tables if table.rows):
        ends = ("source", "target") if table.header() is not None else ()
        table = skip_title(table, keyed_header(table, GROUP_TABLE) or 0, draft)
        records = list(read_records(table, GROUP_TABLE, draft, ("name", *ends)))
        _drop_counts([record for _, record in records], draft)
        for place, record in records:
            name = record["name"]
            pair = tuple(record.pop(end) for end in ends)
            # Beside the ends, a circuit id tells parallel links apart.
            named = (record.pop("members", pair), record.pop("member_nodes", None))
            listed = [names for names in named if names]
            draft.members += [Members(name, names, place) for names in listed]
            known, first = groups.setdefault(name, (record, place))
            clashes = any(known.setdefault(key, value) != value for key, value in record.items())
            if clashes or (name in described and not listed):
                raise InputError(
                    f"{place}: the group {name!r} is listed again (first: {first}). Give how it "
                    "fails once."
                )
            if not listed:
                described.add(name)
    for record, place in groups.values():
        draft.add_group(record, place)


def _drop_counts(groups: list[dict[str, Any]], draft: Draft) -> None:
    """Where links name their groups already, one number for each says how many members it has."""
    names = {group["name"] for group in groups}
    if len(names) < len(groups) or names.isdisjoint(draft.names_in_use()):
        return
    for key in ("members", "member_nodes"):
        cells = [group[key] for group in groups if key in group]
        if cells and all(map(str.isdigit, cells)):
            draft.warn(f"numbers such as {cells[0]} are taken for counts of a group's members.")
            for group in groups:
                group.pop(key, None)
