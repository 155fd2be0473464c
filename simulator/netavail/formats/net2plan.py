"""Net2Plan's .n2p files: the old schema with no version, and the later ones with layers."""

import math
import re
from typing import Any

from netavail.formats import values
from netavail.formats.draft import Draft
from netavail.formats.markup import Element, parse_xml
from netavail.formats.text import Source
from netavail.model import units
from netavail.model.elements import Group
from netavail.model.errors import InputError, counted, listing
from netavail.model.notes import assume

_NOT_MODELLED = {
    "route": "fixed routes",
    "forwardingRule": "forwarding rules",
    "protectionSegment": "protection segments",
    "multicastDemand": "multicast demands",
    "resource": "resources",
}
_WEIGHT_KEYS = ("igp-linkWeight", "ospf-linkWeight", "linkWeight")  # the newest first
_VIRTUAL_TAG = re.compile(r"\W*TAGNODE_INDICATIONVIRTUAL(ORIGIN|DESTINATION)NODE")


def read(source: Source, draft: Draft) -> None:
    root = parse_xml(source, "network")
    layer = _layer(root, draft)
    nodes = _by_id(root.all("node") + root.all("physicalTopology", "node"))
    links = _by_id(layer.all("link") + layer.all("physicalTopology", "link"))
    virtual = _virtual_nodes(nodes, draft)
    nodes = {key: node for key, node in nodes.items() if key not in virtual}
    links = {key: link for key, link in links.items() if virtual.isdisjoint(_link_ends(link))}
    members = _read_groups(root, layer, draft)
    for key, node in nodes.items():
        given: dict[str, Any] = {
            axis: units.number(node.attributes.get(f"{axis}Coord", 0), f"{node.place}: {axis}Coord")
            for axis in "xy"
        }
        given["groups"] = tuple(members.get(("node", key), ()))
        draft.add_node(key, node.place, given, node.attributes.get("name"))
    draft.infer_geographic()
    for key, link in links.items():
        given = {**_link_values(link), "groups": tuple(members.get(("link", key), ()))}
        draft.add_link(*_link_ends(link), link.place, given, True, _circuit(key, link))
    if not any(entry.values.get("length_km") for entry in draft.entries):  # 0 is "not given"
        for entry in draft.entries:
            entry.values.pop("length_km", None)
    if any(entry.values["groups"] for entry in draft.entries):
        _leave_failures_to_groups(draft)
    _read_demands(layer, virtual, draft, has_links=bool(links))
    if unused := [text for tag, text in _NOT_MODELLED.items() if root.below(tag)]:
        draft.warn(f"not modelled, and left out: {listing(unused)}.")
    if down := [
        e for e in (*nodes.values(), *links.values()) if e.attributes.get("isUp") == "false"
    ]:
        draft.warn(f"{len(down):,} nodes or links are saved as down; here all start up.")


def _by_id(elements: list[Element]) -> dict[str, Element]:
    """The old schema has no ids, and counts from 0."""
    found: dict[str, Element] = {}
    for position, element in enumerate(elements):
        key = element.attributes.get("id", str(position)).strip()
        if found.setdefault(key, element) is not element:
            raise InputError(f"{element.place}: the id {key!r} is used twice.")
    return found


def _virtual_nodes(nodes: dict[str, Element], draft: Draft) -> set[str]:
    """The NIW library joins two stand-ins for anycast to every node; they are no equipment."""
    found = {
        key: node.attributes.get("name", key).rstrip(",")
        for key, node in nodes.items()
        if any(_VIRTUAL_TAG.fullmatch(tag.attributes.get("value", "")) for tag in node.all("tag"))
    }
    if found:
        draft.warn(f"left out, with their links: NIW's virtual nodes {listing(found.values())}.")
    return set(found)


def _leave_failures_to_groups(draft: Draft) -> None:
    """In Net2Plan only shared-risk groups fail, so cuts by length would count twice."""
    for entry in draft.entries:
        entry.values["mttf"] = math.inf
    draft.notes |= assume(failures="links fail only with their shared-risk groups, as in Net2Plan")


def _link_ends(link: Element) -> tuple[str, str]:
    return link.need("originNodeId"), link.need("destinationNodeId")


def _layer(root: Element, draft: Draft) -> Element:
    layers = root.all("layer")
    if not layers:
        return root
    chosen = next((e for e in layers if e.attributes.get("isDefaultLayer") == "true"), layers[0])
    if others := [_title(layer) for layer in layers if layer is not chosen]:
        draft.warn(f"one layer is modelled, {_title(chosen)}; left out: {listing(others)}.")
    draft.capacity_unit = _unit(chosen, "linkCapacityUnitsName", draft)
    draft.traffic_unit = _unit(chosen, "demandTrafficUnitsName", draft)
    return chosen


def _title(layer: Element) -> str:
    return repr(layer.attributes.get("name") or f"layer {layer.attributes.get('id')}")


def _unit(layer: Element, attribute: str, draft: Draft) -> str | None:
    spelling = layer.attributes.get(attribute, "").strip()
    if spelling and values.fits_unit("capacity", spelling):
        return units.rate_unit(spelling, layer.place)
    if spelling:
        draft.warn(f"{attribute} is {spelling[:60]!r}, which is not a rate; it is not converted.")
    return None


def _number(element: Element, new: str, old: str) -> float:
    name = old if old in element.attributes else new
    return units.non_negative(element.attributes.get(name, 0), f"{element.place}: {name}")


def _link_values(link: Element) -> dict[str, Any]:
    given: dict[str, Any] = {"length_km": _number(link, "lengthInKm", "linkLengthInKm")}
    if capacity := _number(link, "capacity", "linkCapacityInErlangs"):
        given["capacity"] = units.Rate(capacity, None)
    extras = {**link.attributes, **{e.need("key"): e.need("value") for e in link.all("attribute")}}
    if key := next((key for key in _WEIGHT_KEYS if key in extras), None):
        given["weight"] = units.positive(extras[key], f"{link.place}: {key}")
    return given


def _circuit(key: str, link: Element) -> str:
    partner = link.attributes.get("bidirectionalPairId", "-1")
    return "" if partner == "-1" else min(key, partner)


def _read_groups(root: Element, layer: Element, draft: Draft) -> dict[tuple[str, str], list[str]]:
    """Add the shared-risk groups, and return those of each ("node", id) and ("link", id)."""
    members: dict[tuple[str, str], list[str]] = {}
    own_layer = layer.attributes.get("id")
    for key, srg in _by_id(root.below("srg")).items():
        if srg.attributes.get("isDynamic") == "true":
            draft.warn(f"the dynamic shared-risk group {key} is not modelled, and is left out.")
            continue
        mttf = _number(srg, "meanTimeToFailInHours", "mttf") or None
        mttr = _number(srg, "meanTimeToRepairInHours", "mttr") or None
        draft.groups.append(Group(f"srg{key}", mttf=mttf, mttr=mttr))
        for kind in ("node", "link"):
            entries = [e.attributes for e in srg.all(kind) + srg.all(f"{kind}Entry")]
            ids = srg.attributes.get(f"{kind}s", "").split() + [
                entry.get(f"{kind}Id", entry.get("id", ""))
                for entry in entries
                if entry.get("layerId", own_layer) == own_layer
            ]
            for member in ids:
                members.setdefault((kind, member), []).append(f"srg{key}")
    return members


def _read_demands(layer: Element, virtual: set[str], draft: Draft, *, has_links: bool) -> None:
    anycast = 0
    for demand in layer.all("demand") + layer.all("demandSet", "demandEntry"):
        amount = _number(demand, "offeredTraffic", "offeredTrafficInErlangs")
        ends = demand.need("ingressNodeId"), demand.need("egressNodeId")
        if virtual.isdisjoint(ends):
            draft.add_demand(*ends, amount, demand.place)
        else:
            anycast += 1
    if anycast:
        draft.warn(f"not modelled, and left out: {counted(anycast, 'anycast demand')}.")
    # A file of demands alone has stand-in nodes, such as "Node 0".
    is_nameless = all(re.fullmatch(r"(Node ?)?\d+", node.label) for node in draft.nodes.values())
    if draft.demands and is_nameless and not has_links:
        draft.match_demands_by_position()
