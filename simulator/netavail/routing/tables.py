"""The arrays that the routing kernels work on.

A link is two arcs. Arcs are sorted by tail, then head, then link, so that the first arc of a node
that lies on a shortest path is the one that `single` routing picks. A *target* is a node that
traffic is sent to. Targets are routed a *block* at a time, each in a lane of its own.

A *state* is a bit set of the components that are down, in the numbering of `Components`.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Indices, Ints
from netavail.routing.lanes import new_rows

TOLERANCE = 1e-9  # values this close, relatively, are equal

VERDICTS = ("ok", "disconnected", "overloaded", "delay_exceeded")
OK, DISCONNECTED, OVERLOADED, DELAY_EXCEEDED = range(4)


class Graph(NamedTuple):
    first_arc: Indices  # (nodes + 1,): where each node's outgoing arcs start
    head: Indices  # (arcs,)
    twin: Indices  # (arcs,): the arc that runs the other way
    weight: Floats  # (arcs,): scaled to whole numbers, so that ties are exact
    link_arcs: Indices  # (links, 2): source to target, and back
    first_casualty: Indices  # (components + 1,): where each one's entries in `casualties` start
    casualties: Indices  # the links that a component takes down
    splits: bool  # ECMP


class Blocks(NamedTuple):
    targets: Ints  # (blocks, lanes): nodes that lie close together, or −1 in a spare lane
    order: Indices  # (blocks, nodes): all nodes, by their intact distance from the block
    demand: Floats  # (blocks × nodes, lanes): what each node sends to each target


class Rules(NamedTuple):
    """What a verdict is measured against, in the unit of the loads."""

    capacity: Floats  # (links, 2)
    transit: Floats  # (links,): the mean delay that a unit of load adds by propagation
    duplex: bool
    needs_all: bool  # every node must be joined, not only the pairs with a demand
    per_packet: float  # 1 / G, with G in packets a second
    t_max: float


class Tables(NamedTuple):
    graph: Graph
    blocks: Blocks
    rules: Rules


class Scratch(NamedTuple):
    """One thread's working memory. What has lanes, or is a mask, is for the block in hand."""

    weight: Floats  # (arcs,): infinite where the arc is dead
    load: Floats  # (arcs,)
    loads: Floats  # (links, 2): the last state's loads, by direction
    distance: Floats  # (nodes, lanes)
    fraction: Floats  # (nodes, lanes): the part of a node's traffic that each of its ways takes
    waiting: Floats  # (nodes, lanes): traffic that a node has yet to pass on
    sent: Floats  # (nodes, lanes): what a node has sent on each of its ways
    ways: Indices  # (arcs,): a mask of the targets for which the arc is forwarded on
    stranded: Indices  # (nodes,): a mask of the targets that the node has no path to
    is_due: Bools  # (nodes,): the node has news for its neighbours; all false between passes


class Outcome(NamedTuple):
    """The judgement of one state. Figures that it does not define are NaN."""

    verdict: int  # an index into VERDICTS
    delay: float  # infinite when overloaded
    utilisation: float  # of the busiest channel
    busiest: int  # that channel's link, or −1
    lost: float  # the traffic that has no path


def new_scratch(graph: Graph) -> Scratch:
    nodes, arcs = len(graph.first_arc) - 1, len(graph.head)
    return Scratch(
        weight=graph.weight.copy(),
        load=np.zeros(arcs),
        loads=np.zeros((arcs // 2, 2)),
        distance=new_rows(nodes),
        fraction=new_rows(nodes),
        waiting=new_rows(nodes),
        sent=new_rows(nodes),
        ways=np.zeros(arcs, np.uint32),
        stranded=np.zeros(nodes, np.uint32),
        is_due=np.zeros(nodes, np.bool_),
    )
