"""The recursion over node subsets, for small dense graphs (after Buzacott, 1980): 3^n steps.

Buzacott finds the chance that a set is joined as 1 minus the chance that it is not. Here nothing is
subtracted: without its highest node a joined set falls into joined parts, each with a link to that
node, and the part that holds the lowest node is summed over.
"""

import math
from collections.abc import Iterator
from itertools import product

import numpy as np

from netavail.measures.reliability.exact.budget import Budget
from netavail.measures.reliability.exact.graph import BROKEN, Graph, Part, groups_in, in_parallel
from netavail.model.arrays import Floats, Ints
from netavail.runtime.jit import kernel, trailing_zeros

_MOST_NODES, _MOST_GROUPS = 40, 40
_SET_BYTES = 90
_TERMS_A_CALL = 3 * 10**7


def subsets_cost(graph: Graph) -> tuple[float, float]:
    """Bytes and seconds."""
    nodes, groups = len(graph.nodes), len(groups_in(graph))
    if nodes > _MOST_NODES or groups > _MOST_GROUPS:
        return 0, math.inf
    each = 1e-4 + 2e-6 * nodes**2 + 1e-8 * nodes * 2**nodes + 1e-9 * 3**nodes
    return _SET_BYTES * 2.0**nodes, each * 2**groups


def solve_subsets(graph: Graph, budget: Budget) -> Part:
    budget.check(*subsets_cost(graph))
    up = down = 0.0
    for chance, failed in _group_states(graph):
        found = _solve(graph, failed)
        up, down = up + chance * found.up, down + chance * found.down
    return Part(up, down)


def _group_states(graph: Graph) -> Iterator[tuple[float, set[int]]]:
    groups = sorted(groups_in(graph))
    for state in product((False, True), repeat=len(groups)):
        failed = {group for group, is_down in zip(groups, state, strict=True) if is_down}
        parts = [(graph.groups[group], group in failed) for group in groups]
        yield math.prod(part.down if is_down else part.up for part, is_down in parts), failed


def _solve(graph: Graph, failed: set[int]) -> Part:
    terminals = graph.terminals or frozenset()
    order = sorted(graph.nodes, key=lambda node: node in terminals)
    place = {node: position for position, node in enumerate(order)}
    nodes = [BROKEN if graph.nodes[node].groups & failed else graph.nodes[node] for node in order]
    between = [[BROKEN] * len(order) for _ in order]
    for a, b, part in graph.links:
        if not part.groups & failed:
            i, j = place[a], place[b]
            between[i][j] = between[j][i] = in_parallel(between[i][j], part)
    joined = _joined_sets(between)
    for position, node in enumerate(nodes):
        _halves(joined, position)[1][...] *= node.up
    if graph.terminals is None:
        return _survivors(joined, nodes, between)
    return _terminals(joined, nodes, between, len(terminals))


def _halves(values: Floats, node: int) -> tuple[Floats, Floats]:
    """Views of the entries for the sets that lack a node, and for those that hold it."""
    split = values.reshape(-1, 2, 1 << node)
    return split[:, 0], split[:, 1]


def _to_sets(links: list[Part]) -> tuple[Floats, Floats]:
    """For each set of the nodes that these links lead to: the chance that some is up, and none."""
    some, none = np.zeros(1 << len(links)), np.ones(1 << len(links))
    for node, link in enumerate(links):
        size = 1 << node
        some[size : 2 * size] = some[:size] + none[:size] * link.up
        none[size : 2 * size] = none[:size] * link.down
    return some, none


def _joined_sets(between: list[list[Part]]) -> Floats:
    """For each set, the chance that the links inside it join it."""
    count = len(between)
    joined, apart = np.zeros(1 << count), np.zeros(1 << count)
    room = max(1, 1 << count >> 2)
    members, cuts = np.empty(room, np.int64), np.empty(room)
    for top in range(count):
        size = 1 << top
        some, apart[size : 2 * size] = _to_sets(between[top][:top])
        hanging = joined[:size] * some
        joined[size] = 1
        done = 1
        while done < size:
            done = _extend(hanging, apart, joined[size : 2 * size], done, members, cuts)
    return joined


@kernel
def _extend(
    hanging: Floats, apart: Floats, joined: Floats, first: int, members: Ints, cuts: Floats
) -> int:
    """Fill in `joined[s]`, the chance that set s and the top node are joined, from s = `first` on.

    hanging[s]: the chance that s is joined by itself and has a link up to the top node.
    apart[2^v + s]: the chance that node v has no link up to a set s of lower nodes.
    `hanging` and `joined` are (2^top,), `apart` is (2^nodes,), and the last two are scratch.
    Returns the next set to do: it stops early so that Ctrl-C gets through.
    """
    terms = 0
    for whole in range(first, len(joined)):
        if terms > _TERMS_A_CALL:
            return whole
        # List the parts that hold the lowest node, each with the chance of no link to the rest.
        seen, count = whole & -whole, 1
        members[0], cuts[0] = seen, 1.0
        while seen != whole:
            node = 1 << trailing_zeros(whole ^ seen)
            for i in range(count):
                part = members[i]
                members[count + i] = part | node
                cuts[count + i] = cuts[i] * apart[np.uint64(node | seen ^ part)]
                cuts[i] *= apart[np.uint64(node | part)]
            seen, count = seen | node, 2 * count
        total = 0.0
        for i in range(count):
            part = members[i]
            total += hanging[np.uint64(part)] * cuts[i] * joined[np.uint64(whole ^ part)]
        joined[whole] = total
        terms += count
    return len(joined)


def _terminals(joined: Floats, nodes: list[Part], between: list[list[Part]], count: int) -> Part:
    """Sum over the set that the top node reaches. The terminals are the `count` highest nodes."""
    for position, node in enumerate(nodes):
        none = _halves(_to_sets(between[position])[1], position)[0]
        _halves(joined, position)[0][...] *= node.down + node.up * none
    holds_top, holds_all = len(joined) // 2, len(joined) - (len(joined) >> count)
    missed = nodes[-1].down + joined[holds_top:holds_all].sum()
    return Part(float(joined[holds_all:].sum()), float(missed))


def _survivors(joined: Floats, nodes: list[Part], between: list[list[Part]]) -> Part:
    """Sum over the set that the highest node that is up reaches."""
    alone, stranded = joined, np.zeros(len(joined))  # no node outside the set is up; or some is
    for position, node in enumerate(nodes):
        cut_off = node.up * _to_sets(between[position])[1]
        cut_off[: 1 << position] = 0  # this node would be the highest
        none, others, only = (_halves(each, position)[0] for each in (cut_off, stranded, alone))
        others[...] = others * (node.down + none) + only * none
        only *= node.down
    all_down = math.prod(node.down for node in nodes)
    return Part(float(alone.sum()), float(stranded.sum()) + all_down)
