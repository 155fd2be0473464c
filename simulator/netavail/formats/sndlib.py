"""SNDlib networks and demand matrices, in the native format and in XML."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from netavail.formats.draft import Draft, is_on_earth
from netavail.formats.graph import note_one_way_demands
from netavail.formats.markup import parse_xml
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.errors import InputError, counted, one_of
from netavail.model.notes import assume

_PAIR = r"\S+ \( (\S+) (\S+) \)"
_ROWS = {
    "NODES": (r"(\S+)(?: \( (\S+) (\S+) \))?(?: \( \)){0,3}", "name ( longitude latitude )"),
    "LINKS": (
        _PAIR + r" (\S+) \S+ (\S+) \S+ \(((?: [^\s()]+)*) \)",
        "id ( source target ) capacity cost routing_cost setup_cost ( modules )",
    ),
    "DEMANDS": (
        _PAIR + r" (\S+) (\S+) (\S+)",
        "id ( source target ) routing_unit value max_path_length",
    ),
}
_SECTIONS = ("META", *_ROWS, "ADMISSIBLE_PATHS")


class _Instance:
    """What the two forms share: one way to fill the draft, and one account of what is left out."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.unused: Counter[str] = Counter()

    def set_unit(self, spelling: str) -> None:
        try:
            self.draft.unit = units.rate_unit(spelling, "")
        except InputError:
            self.draft.warn(f"the unit {spelling[:60]!r} is not a rate, so the amounts have none.")

    def add_node(self, name: str, x: str | None, y: str | None, place: str) -> None:
        axes = {"x": x, "y": y} if x and y else {}
        given = {axis: units.number(value, f"{place}: {axis}") for axis, value in axes.items()}
        self.draft.add_node(name, place, given)

    def add_link(
        self,
        ends: tuple[str, str],
        installed: str,
        cost: str,
        modules: list[tuple[str, str]],
        place: str,
    ) -> None:
        capacity = units.non_negative(installed, f"{place}: the installed capacity")
        given: dict[str, Any] = {"capacity": units.Rate(capacity, None)} if capacity else {}
        if modules:
            given["modules"] = tuple(
                (
                    units.positive(size, f"{place}: a module's capacity"),
                    units.non_negative(price, f"{place}: a module's cost"),
                )
                for size, price in modules
            )
        self.draft.add_link(*ends, place, given)
        self.unused["routing cost"] += units.number(cost, f"{place}: the routing cost") != 0
        self.unused["modules"] += bool(modules)

    def add_demand(
        self, ends: tuple[str, str], routing_unit: str, value: str, hops: str, place: str
    ) -> None:
        """The value counts routing units, each of which takes that much capacity."""
        size = units.positive(routing_unit, f"{place}: the routing unit")
        if size == 1:
            self.draft.add_demand(*ends, value, place)
        else:
            amount = size * units.non_negative(value, f"{place}: the demand's value")
            self.draft.add_demand(*ends, amount, place)
            self.draft.traffic_notes |= assume(routing_unit="each demand is its value times this")
        self.unused["hops"] += hops.upper() != "UNLIMITED"

    def finish(self) -> None:
        draft = self.draft
        note_one_way_demands(draft)
        if self.unused["modules"]:
            draft.notes |= assume(
                modules="capacity is what is installed, where that is not 0; netavail design "
                "buys the modules, and leaves setup costs out"
            )
        if count := self.unused["routing cost"]:
            draft.warn(f"the routing costs of {counted(count, 'link')} are prices, not weights.")
        if count := self.unused["hops"]:
            draft.warn(f"the hop limits of {counted(count, 'demand')} are not modelled.")
        if self.unused["paths"]:
            draft.warn("admissible paths are not modelled; traffic takes the shortest paths.")


def read(source: Source, draft: Draft) -> None:
    instance = _Instance(draft)
    (_read_xml if source.text.lstrip().startswith("<") else _read_native)(source, instance)
    if draft.geographic is None:
        draft.infer_geographic()
    instance.finish()


def _read_xml(source: Source, instance: _Instance) -> None:
    root = parse_xml(source, "network")
    if unit := root.text_at("meta", "unit"):
        instance.set_unit(unit)
    for node in root.all("networkStructure", "nodes", "node"):
        x, y = (node.text_at("coordinates", axis) for axis in "xy")
        instance.add_node(node.need("id"), x, y, node.place)
    for nodes in root.all("networkStructure", "nodes"):
        if kind := nodes.attributes.get("coordinatesType"):
            positions = instance.draft.positions("x", "y").values()
            instance.draft.geographic = kind == "geographical" and all(map(is_on_earth, positions))
    for link in root.all("networkStructure", "links", "link"):
        instance.add_link(
            (link.need("source"), link.need("target")),
            link.text_at("preInstalledModule", "capacity") or "0",
            link.text_at("routingCost") or "0",
            [
                (module.need("capacity"), module.need("cost"))
                for module in link.all("additionalModules", "addModule")
            ],
            link.place,
        )
    for demand in root.all("demands", "demand"):
        ends = demand.need("source"), demand.need("target")
        hops = demand.text_at("maxPathLength") or "UNLIMITED"
        routing_unit = demand.text_at("routingUnit") or "1"
        instance.add_demand(ends, routing_unit, demand.need("demandValue"), hops, demand.place)
        instance.unused["paths"] += len(demand.all("admissiblePaths", "admissiblePath"))


def _read_native(source: Source, instance: _Instance) -> None:
    for section, line, place in _section_lines(source):
        if section == "ADMISSIBLE_PATHS":
            instance.unused["paths"] += 1
        elif section == "META":
            if found := re.fullmatch(r"unit ?= ?(.+)", line):
                instance.set_unit(found[1])
        elif not (row := re.fullmatch(_ROWS[section][0], line)):
            raise InputError(f"{place} is {line[:60]!r}; it must be: {_ROWS[section][1]}.")
        elif section == "NODES":
            instance.add_node(row[1], row[2], row[3], place)
        elif section == "LINKS":
            words = row[5].split()
            if len(words) % 2:
                raise InputError(f"{place}: each module needs a capacity and a cost.")
            modules = list(zip(words[::2], words[1::2], strict=True))
            instance.add_link((row[1], row[2]), row[3], row[4], modules, place)
        else:
            instance.add_demand((row[1], row[2]), row[3], row[4], row[5], place)


def _section_lines(source: Source) -> Iterator[tuple[str, str, str]]:
    """Each line inside a section, with single spaces round its brackets."""
    section, depth = "", 0
    for number, raw in source.lines():
        place = source.at(number)
        words = re.findall(r"[()]|[^\s()]+", raw.partition("#")[0])
        if raw.startswith("?"):
            if re.search(r"type: *(model|solution)", raw):
                raise InputError(f"{place}: this is an SNDlib model or solution; give the network.")
        elif depth == 0:
            section = one_of(words[0], _SECTIONS, f"{place}: the section")
            if words[1:] not in (["("], ["(", ")"]):
                raise InputError(f"{place}: {section} must be followed by ( and then a new line.")
            depth = int(words[-1] == "(")
        elif words == [")"] and depth == 1:
            depth = 0
        else:
            if section == "ADMISSIBLE_PATHS":  # the one section whose entries span lines
                depth += words.count("(") - words.count(")")
            yield section, " ".join(words), place
    if depth:
        raise InputError(f"{source.name}: {section} is never closed with ); is the file whole?")
