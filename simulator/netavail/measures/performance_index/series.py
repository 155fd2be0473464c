"""A smaller problem with the same distribution of capacity."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from netavail.measures.performance_index.problem import Pipe, Problem


def reduced(problem: Problem) -> Problem:
    """Join links in series, and then the risks that take down the same links."""
    pipes = _join_series(problem)
    casualties = defaultdict(list)
    for position, pipe in enumerate(pipes):
        for risk in pipe.risks:
            casualties[risk].append(position)
    joined: dict[tuple[int, ...], int] = {}
    new_risk = {
        risk: joined.setdefault(tuple(casualties[risk]), len(joined)) for risk in sorted(casualties)
    }
    up, down = np.ones(len(joined)), np.zeros(len(joined))
    for old, new in new_risk.items():
        down[new] += up[new] * problem.down[old]  # summed, since 1 − up would lose its digits
        up[new] *= problem.up[old]
    pipes = [
        pipe._replace(risks=frozenset(map(new_risk.__getitem__, pipe.risks))) for pipe in pipes
    ]
    return replace(problem, pipes=tuple(pipes), up=up, down=down)


def _join_series(problem: Problem) -> list[Pipe]:
    """Replace each chain of nodes that have two links with one link."""
    touching = defaultdict(list)
    for position, pipe in enumerate(problem.pipes):
        touching[pipe.tail].append(position)
        touching[pipe.head].append(position)
    inner = {node for node, links in touching.items() if len(links) == 2}
    inner -= {problem.source, problem.target}
    used: set[int] = set()

    def follow(node: int, position: int) -> Pipe:
        chain = [problem.pipes[position].leaving(node)]
        while chain[-1].head in inner:
            position = sum(touching[chain[-1].head]) - position  # the other of the two
            chain.append(problem.pipes[position].leaving(chain[-1].head))
        used.add(position)
        _, heads, forward, backward, risks = zip(*chain, strict=True)
        return Pipe(node, heads[-1], min(forward), min(backward), frozenset().union(*risks))

    return [
        follow(node, position)
        for node in sorted(touching.keys() - inner)
        for position in touching[node]
        if position not in used
    ]
