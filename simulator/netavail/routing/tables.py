"""The arrays that the routing kernels work on.

A link is two arcs. Arcs are sorted by tail, then head, then link, so that the first arc of a node
that lies on a shortest path is the one that `single` routing picks. A *target* is a node that
traffic is sent to; arrays with a row a target follow `Graph.targets`.

A *state* is a bit set of the components that are down, in the numbering of `Components`.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Floats, Indices, Ints, Words

FAR = 1 << 61  # the distance of a node with no path, and the weight of a dead arc
TOLERANCE = 1e-9  # values this close, relatively, are equal

VERDICTS = ("ok", "disconnected", "overloaded", "delay_exceeded")
OK, DISCONNECTED, OVERLOADED, DELAY_EXCEEDED = range(4)


class Graph(NamedTuple):
    first_arc: Indices  # (nodes + 1,): where each node's outgoing arcs start
    head: Indices  # (arcs,)
    twin: Indices  # (arcs,): the arc that runs the other way
    weight: Ints  # (arcs,): scaled to whole numbers, so that ties are exact
    link_arcs: Indices  # (links, 2): source to target, and back
    first_casualty: Indices  # (components + 1,): where each one's entries in `casualties` start
    casualties: Indices  # the links that a component takes down
    targets: Indices
    splits: bool  # ECMP


class Routes(NamedTuple):
    """The intact network's routes, from which those of every other state are repaired."""

    demand: Floats  # (targets, nodes): what each node sends to the target
    distance: Ints  # (targets, nodes)
    ways: Indices  # (targets, nodes): how many of a node's arcs lie on a shortest path
    order: Indices  # (targets, nodes): the nodes, nearest first
    rank: Indices  # (targets, nodes): each node's place in `order`
    through: Floats  # (targets, nodes): a node's own traffic plus what it relays
    first_hop: Indices  # (targets, nodes + 1): where each node's entries in `hops` start
    hops: Indices  # the arcs that carry traffic
    load: Floats  # (arcs,)
    lost: float  # the traffic that has no path


class Rules(NamedTuple):
    """What a verdict is measured against, in the unit of the loads."""

    capacity: Floats  # (links, 2)
    transit: Floats  # (links,): the mean delay that a unit of load adds by propagation
    duplex: bool
    needs_all: bool  # every node must be joined, not only the pairs with a demand
    is_split: bool  # the intact network is already disconnected
    per_packet: float  # 1 / G, with G in packets a second
    t_max: float


class Tables(NamedTuple):
    graph: Graph
    routes: Routes
    rules: Rules


class Scratch(NamedTuple):
    """One thread's working memory. Between targets, the arrays with a row a node hold zeros."""

    weight: Ints  # (arcs,): FAR where the arc is dead
    dead: Indices  # the links that are down
    load: Floats  # (arcs,)
    loads: Floats  # (links, 2): the last state's loads, by direction
    broken: Indices  # (nodes,): how many of its shortest ways a node has lost
    rise: Ints  # (nodes,): how much farther a node has become
    surplus: Floats  # (nodes,): the change in what a node must pass on
    pending: Words  # a bit for each rank whose node has a surplus to pass on
    touched: Indices  # the nodes that have lost a way
    orphans: Indices  # the nodes that have lost every way
    settled: Indices  # the orphans that still have a path, nearest first
    chosen: Indices  # one node's new arcs
    heap_keys: Ints
    heap_nodes: Indices


class Outcome(NamedTuple):
    """The judgement of one state. Figures that it does not define are NaN."""

    verdict: int  # an index into VERDICTS
    delay: float  # infinite when overloaded
    utilisation: float  # of the busiest channel
    busiest: int  # that channel's link, or −1
    lost: float  # the traffic that has no path


def new_scratch(graph: Graph) -> Scratch:
    nodes, arcs = len(graph.first_arc) - 1, len(graph.head)

    def indices(size: int) -> Indices:
        return np.zeros(size + 1, np.uint32)  # one spare, for writes that skip a branch

    return Scratch(
        weight=graph.weight.copy(),
        dead=indices(arcs // 2),
        load=np.zeros(arcs),
        loads=np.zeros((arcs // 2, 2)),
        broken=indices(nodes),
        rise=np.zeros(nodes, np.int64),
        surplus=np.zeros(nodes),
        pending=np.zeros(nodes // 64 + 1, np.uint64),
        touched=indices(nodes),
        orphans=indices(nodes),
        settled=indices(nodes),
        chosen=indices(arcs),
        heap_keys=np.zeros(nodes + arcs + 1, np.int64),
        heap_nodes=indices(nodes + arcs),
    )
