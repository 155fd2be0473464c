"""The words that people put at the head of a column, and the field that each stands for.

A word is folded: it has no case, spaces or punctuation. Where two columns give one field, the word
that comes first in a vocabulary wins. `columns.py` reads a header with these.
"""

import re
from collections.abc import Iterator, Mapping
from itertools import product

from netavail.model.attributes import Attribute
from netavail.model.elements import GROUP_ATTRIBUTES, LINK_ATTRIBUTES, NODE_ATTRIBUTES

Vocabulary = Mapping[str, str]  # a folded spelling, and the field that it stands for

SPELLED: dict[str, str] = {}  # each folded word as it is written here, for messages


def fold(header: str) -> str:
    """Without case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", header.casefold())


def _vocabulary(**spellings: str) -> dict[str, str]:
    words = {word: field for field, more in spellings.items() for word in (field, *more.split())}
    for word in words:
        SPELLED.setdefault(fold(word), word)
    return {fold(word): field for word, field in words.items()}


def _declared(attributes: Mapping[str, Attribute]) -> dict[str, str]:
    """The headers of a record's attributes. Messages list them so: those that nodes have, first."""
    names = sorted(attributes, key=lambda name: name not in NODE_ATTRIBUTES)
    return _vocabulary(**{name: attributes[name].aliases for name in names})


def _joined(firsts: str, seconds: str) -> str:
    return " ".join(f"{a}_{b}" for a, b in product(firsts.split(), seconds.split()))


def _at_end(sides: str, nouns: str) -> str:
    """Such as `source_device` and `device_source`, in the order of the nouns."""

    def both_ways() -> Iterator[str]:
        for noun, side in product(nouns.split(), sides.split()):
            yield from (f"{side}_{noun}", f"{noun}_{side}")

    return " ".join(both_ways())


_NEAR = "source src from start origin ingress local a a_end side_a a_side 1"
_FAR = (
    "target dst dest destination to end egress remote peer neighbor neighbour b z b_end z_end "
    "side_b side_z b_side z_side 2"
)
_PLACES = (
    "node node_name device device_name router switch hostname host ne vertex site pop city "
    "location station termination"
)
_AHEAD, _BACK = "az ab a_to_z a_to_b forward", "za ba z_to_a b_to_a reverse backward"
_PORTS = "port interface intf if name port_name interface_name"

ENDS = _vocabulary(
    source="src from origin ingress from_node node_from source_node src_node source_id from_id "
    "node1 node_a a_node a_end end_a site_a from_site endpoint1 endpoint_a "
    f"{_at_end(_NEAR, _PLACES)} src_id side_a a_side init_node orig start head_end",
    target="dst dest destination to egress tgt to_node node_to target_node dst_node dest_node "
    "destination_node target_id to_id node2 node_b node_z b_node z_node b_end z_end end_b site_b "
    f"site_z to_site endpoint2 endpoint_b {_at_end(_FAR, _PLACES)} dst_id side_b side_z b_side "
    "z_side end_z endpoint_z term_node sink end tail_end",
)

# The field's own name and its declared aliases leave no doubt, so two of them are a conflict.
_LINK = _declared(LINK_ATTRIBUTES)
_NODE = _declared(NODE_ATTRIBUTES) | _vocabulary(
    longitude="lon lng long", latitude="lat", x="", y=""
)
_AMOUNT = _vocabulary(traffic="demand amount volume value rate load flow packets bandwidth bw")
FIRM = frozenset([*_LINK, *_NODE, *_AMOUNT]) - {"cost"}

_FAILING = _vocabulary(
    availability="avail",
    unavailability="unavail",
    failure_probability="prob_failure unreliability p_fail p_failure prob_fail fail_prob "
    "failure_prob fail_probability probability_of_failure prob_of_failure failure_chance",
    failure_rate="fail_rate fit fits fit_rate afr annual_failure_rate "
    + _joined("failures faults cuts outages", "per_year year yr per_hour"),
    repair_rate="repairs_per_hour repairs_per_day",
    mttf="mean_time_to_failure mean_time_between_failures",
    mttr="mean_time_to_repair mean_time_to_restore time_to_repair mean_repair_time",
)
_RUNS = "route fibre fiber span cable path"

LINK = (
    _LINK
    | _FAILING
    | _vocabulary(
        status="",
        capacity="capacities port_speed line_rate bit_rate data_rate commit_rate",
        weight="isis_metric ospf_metric isis_cost igp_weight ospf_weight routing_weight",
        length_km="miles kilometres kilometers " + _joined(_RUNS, "km miles length distance"),
        latency="one_way_latency propagation_delay prop_delay one_way_delay",
        name="circuit_id",
        bundle="lag_id lag_name bundle_id bundle_name port_channel",
        min_links="minimum_links",
        reservable="reservable_share percent_reservable_bandwidth",
        price="mrc capex",
        groups="srlg_id srlg_ids shared_risk_group conduit conduits",
    )
)
# In a graph's file these would be an edge's own id, or mean something else.
LINK_TABLE = (
    LINK
    | {
        fold(f"{prefix} {word}"): field
        for prefix in ("link", "circuit", "edge")
        for word, field in (_LINK | _FAILING).items()
    }
    | _vocabulary(
        name="circuit cid circuit_ref circuit_number link_id edge_id cable_id",
        groups=_joined("srlg duct group risk_group", "1 2 3 4 5 6 7 8 9"),
        latency="delay link_delay",
        status="link_status circuit_status oper_status operational_status service_status "
        "in_service active enabled",
        source_port=_at_end(_NEAR, _PORTS),
        target_port=_at_end(_FAR, _PORTS),
        source_site=_at_end(_NEAR, "site pop"),
        target_site=_at_end(_FAR, "site pop"),
        capacity=_at_end(_AHEAD, "capacity bandwidth"),
        reverse_capacity=_at_end(_BACK, "capacity bandwidth"),
        weight=_at_end(_AHEAD, "weight metric igp_metric"),
        reverse_weight=_at_end(_BACK, "weight metric igp_metric"),
    )
)
# Here `cost` is a price, and not another word for a link's weight.
CANDIDATE = (
    {
        word: "cost" if field == "price" else field
        for word, field in LINK.items()
        if field != "status"
    }
    | ENDS
    | _vocabulary(change="", component="", cost="")
)
NODE = _NODE | _FAILING
NODE_TABLE = NODE | _vocabulary(
    name="node node_name router router_name device device_name hostname host switch node_id",
    site="site_name site_code site_id pop_name pop_code",
    status="",
)
# With no better column, a node goes by one of these, if the links do.
NODE_KEYS = frozenset(map(fold, ("id", "label", "city", "site", "pop", "location", "code")))
GROUP = (
    _declared(GROUP_ATTRIBUTES)
    | _FAILING
    | _vocabulary(
        name="group srlg risk_group shared_risk_group duct conduit group_name srlg_name srlg_id"
    )
)
GROUP_TABLE = GROUP | _vocabulary(
    members="member member_links member_circuits links circuits edges link circuit link_ids "
    "circuit_ids link_id circuit_id link_name",
    member_nodes="nodes routers devices node router device",
)
TUNNEL = _vocabulary(
    name="tunnel lsp tunnel_name lsp_name tunnel_id lsp_id",
    bandwidth="bw setup_bw setup_bandwidth configured_setup_bw reserved_bandwidth reserved_bw "
    "reservation signalled_bandwidth signaled_bandwidth capacity",
    path="primary primary_path working_path explicit_path explicit_route ero route working",
    backup="backup_path secondary secondary_path protection_path protect_path standby_path "
    "backup_route standby",
    status="admin_status enabled",
)

_CLASS = "class_name traffic_class service_class class_of_service cos qos qos_class"
_PROMISES = _vocabulary(
    sla="availability_target target_availability availability_sla sla_availability slo",
    max_latency="latency_limit latency_sla latency_budget latency_target maximum_latency max_delay",
)
DEMAND = (
    _AMOUNT
    | _vocabulary(
        traffic="trips throughput demand_value traffic_volume traffic_demand offered_load "
        "offered_traffic peak_traffic bit_rate data_rate"
    )
    | _vocabulary(**{"class": _CLASS})
    | _PROMISES
)
DEMAND_TABLE = DEMAND | _vocabulary(time="timestamp period hour date datetime slot interval")
CLASS = (
    _vocabulary(name=f"class {_CLASS}", priority="prio")
    | _PROMISES
    | _vocabulary(sla="availability", max_latency="latency")
)

# The units that a word implies, by how it ends.
IMPLIED_UNITS = {
    "linkspeedraw": "bps",
    "km": "km",
    "percentreservablebandwidth": "%",
    "miles": "mi",
    **dict.fromkeys(("fit", "fits", "fitrate"), "FIT"),
    **dict.fromkeys(("afr", "annualfailurerate", "year", "yr"), "/y"),
    "perhour": "/h",
    "perday": "/d",
}
# These describe and never shape a result, so leaving them out needs no warning.
DESCRIPTIVE = frozenset(
    fold(word)
    for word in re.findall(
        r"\S+",
        "id key name label link link_id edge_id index note notes comment comments description "
        "type color colour graphics LabelGraphics Country Internal hyperedge LinkType LinkLabel "
        "LinkNote LinkSpeedUnits geocode_id geocode_country geocode_append geocode_extra url "
        "ecmp_fwd ecmp_bwd remarks",
    )
)
