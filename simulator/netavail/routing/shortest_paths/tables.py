"""The arrays that the shortest-path kernels work on.

A link is two arcs. Arcs are sorted by tail, then head, then link, so that the first arc of a node
that lies on a shortest path is the one that `single` routing picks. An *end* is a node or a site,
and a *target* is an end that traffic is sent to. Targets are routed a *block* at a time, each in a
lane of its own.
"""

from typing import NamedTuple

import numpy as np

from netavail.model.arrays import Bools, Floats, Indices, Ints
from netavail.routing.shortest_paths.lanes import new_rows


class Graph(NamedTuple):
    first_arc: Indices  # (nodes + 1,): where each node's outgoing arcs start
    head: Indices  # (arcs,)
    twin: Indices  # (arcs,): the arc that runs the other way
    weight: Floats  # (arcs,): scaled to whole numbers, so that ties are exact
    link_arcs: Indices  # (links, 2): source to target, and back
    direction: Indices  # (arcs,): 2 × its link, plus 1 if it runs from target to source
    first_node: Ints  # (ends + 1,): where each end's entries in `end_nodes` start
    end_nodes: Ints  # a node's is itself, and a site's are its nodes
    splits: bool  # ECMP


class Blocks(NamedTuple):
    targets: Ints  # (blocks, lanes): ends that lie close together, or −1 in a spare lane
    lane: Ints  # (ends,): a target's place in `targets` as a flat array, or −1
    order: Indices  # (blocks, nodes): all nodes, by their intact distance from the block
    demand: Floats  # (blocks × ends, lanes): what each end sends to each target


class Scratch(NamedTuple):
    """One thread's working memory. What has lanes, or is a mask, is for the block in hand."""

    weight: Floats  # (arcs,): infinite where the arc is dead
    load: Floats  # (arcs,)
    loads: Floats  # (links, 2): the last state's loads, by direction
    distance: Floats  # (nodes, lanes)
    fraction: Floats  # (nodes, lanes): the part of a node's traffic that each next hop takes
    waiting: Floats  # (nodes, lanes): traffic that a node has yet to pass on
    sent: Floats  # (nodes, lanes): what a node has sent on each of its next hops
    serves: Indices  # (arcs,): a mask of the targets for which the arc is a next hop
    stranded: Indices  # (nodes,): a mask of the targets that the node has no path to
    is_due: Bools  # (nodes,): the node has news for its neighbours; all false between passes


def new_scratch(nodes: int, arcs: int) -> Scratch:
    return Scratch(
        weight=np.zeros(arcs),
        load=np.zeros(arcs),
        loads=np.zeros((arcs // 2, 2)),
        distance=new_rows(nodes),
        fraction=new_rows(nodes),
        waiting=new_rows(nodes),
        sent=new_rows(nodes),
        serves=np.zeros(arcs, np.uint32),
        stranded=np.zeros(nodes, np.uint32),
        is_due=np.zeros(nodes, np.bool_),
    )
