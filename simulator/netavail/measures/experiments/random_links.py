"""`random_links`: what a few new links, placed at random, are worth."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Literal, Unpack

import numpy as np

from netavail.measures.experiments.picks import distinct_picks
from netavail.measures.reliability.choice import solve
from netavail.measures.reliability.connectivity import ConnectivityCheck, Wiring, wire
from netavail.measures.reliability.exact.budget import budget_for
from netavail.measures.reliability.monte_carlo import Draws, Effort, draws_of, monte_carlo
from netavail.measures.reliability.problem import Problem, Terminals, pose
from netavail.measures.reliability.reliability import StaticResult
from netavail.model import units
from netavail.model.arrays import Ints, Words
from netavail.model.elements import Group, Link
from netavail.model.errors import InputError, counted, one_of
from netavail.model.network import Network
from netavail.model.notes import Notes, assume, assume_default, warn
from netavail.model.scenario import Scenario
from netavail.results.digits import chance
from netavail.results.result import provenance
from netavail.results.styles import CHANCE
from netavail.results.table import Table
from netavail.runtime.runner import Execution, Runner, open_runner, related_seed
from netavail.runtime.tally import Tally
from netavail.states.bit_sliced import ONE, WORD_BITS, count_bits, draw, word_range
from netavail.stats.estimates import Estimate

MAX_ADDED = 1000
_FIRST_STREAM = 5 << 60  # apart from every component's
_DEFAULT_REPEATS = 100


@dataclass(frozen=True)
class LinkSet:
    """The ends of some new links, and the figures of the network that has them."""

    links: tuple[tuple[str, str], ...]
    reliability: Estimate
    unreliability: Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class RandomLinks(StaticResult):
    """What `random_links` returns.

    Attributes
    ----------
    add : int
        How many links were added.
    added_reliability : float
        That of each new link.
    before : Estimate
        The reliability with no new links.
    reliability, unreliability : Estimate
        With the new links redrawn in each trial.
    trials : int
        How many such trials ran.
    sets : tuple of LinkSet
        Fixed choices of the links, the best first.

    Examples
    --------
    >>> from netavail import Scenario, random_links, read_network
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> random_links(ring, add=2, repeats=1, trials=1000, seed=1).sets[0].links
    (('0', '2'), ('1', '3'))
    """

    measure: ClassVar[str] = "random-links"

    add: int
    added_reliability: float
    before: Estimate
    reliability: Estimate
    unreliability: Estimate
    trials: int
    sets: tuple[LinkSet, ...]

    def summary(self) -> str:
        text = (
            f"With {counted(self.add, 'random new link')}, redrawn in each trial, the reliability "
            f"of {self.network} goes from {chance(self.before)} to {chance(self.reliability)}."
        )
        if not self.sets:
            return text
        worst, best = (chance(self.sets[i].reliability.value) for i in (-1, 0))
        return f"{text} Over {counted(len(self.sets), 'fixed set')} it runs from {worst} to {best}."

    def tables(self) -> list[Table]:
        figures = [(self.before, self.reliability, self.unreliability)]
        sets = [
            (rank, ", ".join(map("-".join, each.links)), each.reliability, each.unreliability)
            for rank, each in enumerate(self.sets, 1)
        ]
        columns = ("reliability", "unreliability")
        return [
            Table(
                "redrawn",
                "Links redrawn in each trial",
                ("before", *columns),
                figures,
                styles={"before": CHANCE},
            ),
            Table("sets", "Fixed sets, the best first", ("rank", "links", *columns), sets, 10),
        ]


def random_links(
    scenario: Scenario,
    *,
    add: int = 1,
    added_reliability: float | str | None = None,
    repeats: int | None = None,
    terminals: Terminals = None,
    criterion: Literal["connected", "survivors"] = "connected",
    trials: int | str | None = None,
    precision: float | str | None = None,
    seed: int | None = None,
    **execution: Unpack[Execution],
) -> RandomLinks:
    """Add links between distinct random pairs of nodes that have none, and see what is gained.

    Parameters
    ----------
    scenario : Scenario
        The network, and the reliability of each link, node and group.
    add : int, default 1
        How many links to add.
    added_reliability : float or str, optional
        That of each new link; by default, the median of the network's links.
    repeats : int, optional
        How many fixed sets of links to solve as well, to show their spread; by default 100.
    terminals : list of str or int, optional
        The nodes that must be up and joined; by default, all. Only for the criterion "connected".
    criterion : {"connected", "survivors"}, default "connected"
        What must hold, as for `reliability`.
    trials, precision : optional
        When to stop sampling, as for `reliability`: in the run that redraws the links, and for
        sets that are too hard to solve exactly.
    seed : int, optional
        Makes a sampled run repeatable. By default a fresh one is drawn, and given in the result.
    **execution
        `workers`, `scheduler`, `checkpoint` and `progress`, none of which changes a figure.

    Returns
    -------
    RandomLinks
        The reliability before, with the links redrawn in each trial, and with each fixed set.

    Examples
    --------
    >>> from netavail import Scenario, random_links, read_network
    >>> ring = Scenario(read_network("cycle:4"), reliability=0.9)
    >>> found = random_links(ring, add=1, repeats=1, trials=1000, seed=1)
    >>> round(found.before.value, 4), round(found.sets[0].reliability.value, 4)
    (0.9477, 0.9769)
    """
    problem = pose(scenario, terminals, one_of(criterion, ("connected", "survivors"), "criterion"))
    pairs = _FreePairs.of(scenario.network)
    if not pairs.count:
        raise InputError(f"{scenario.network.name} has a link between every pair of nodes already.")
    add = units.whole(add, "add", 1, min(pairs.count, MAX_ADDED))
    count = _DEFAULT_REPEATS if repeats is None else units.whole(repeats, "repeats", 0, 10**5)
    chance, notes = _added_reliability(scenario, added_reliability)
    effort = Effort(trials, precision)
    identity = (problem, "random-links", add, chance, count, effort)
    with open_runner(identity, seed, **execution) as runner:
        wiring = wire(problem)
        plain = draws_of(scenario, ConnectivityCheck(wiring), runner.seed)
        job = _Redrawn(
            plain.check, plain.streams, plain.chances, plain.seed, wiring, pairs, add, chance
        )
        before = solve(problem, "auto", effort, budget_for(None), runner)
        redrawn = monte_carlo(job, effort, runner)
        is_cut_short = before.interrupted or redrawn.interrupted
        sets = _fixed_sets(problem, job, 0 if is_cut_short else count, effort, runner)
    notes |= (assume_default if repeats is None else assume)(repeats=f"{len(sets):,} fixed sets")
    if len(sets) < count:
        notes |= warn(f"Interrupted: {len(sets):,} of {count:,} fixed sets were solved.")
    return RandomLinks(
        method="monte-carlo",
        seed=runner.seed,
        interrupted=is_cut_short or len(sets) < count,
        add=add,
        added_reliability=chance,
        before=before.reliability,
        reliability=redrawn.reliability,
        unreliability=redrawn.unreliability,
        trials=redrawn.trials or 0,
        sets=tuple(sorted(sets, key=lambda each: each.unreliability.value)),
        **problem.fields,
        **provenance(scenario, problem.notes() | redrawn.notes | notes),
    )


def _added_reliability(scenario: Scenario, given: float | str | None) -> tuple[float, Notes]:
    if given is not None:
        chance = units.probability(given, "added_reliability")
        return chance, assume(added_reliability=f"{chance:.15g}")
    up, components = scenario.chances.up.tolist(), scenario.components
    hops = {link: up[link] for link in components.span["link"]}
    for bundle, members in components.bundles.items():  # each counts once, at its best member
        hops[bundle] = up[bundle] * max(hops.pop(member) for member in members)
    links = sorted(hops.values())
    if not links:
        raise InputError(f"{scenario.network.name} has no links to go by: give added_reliability.")
    chance = links[len(links) // 2]
    return chance, assume_default(added_reliability=f"{chance:.15g}, the links' median")


@dataclass(frozen=True, eq=False)
class _FreePairs:
    """The pairs of nodes that have no link, by rank. Pair a < b has the number b(b − 1)/2 + a."""

    count: int
    free_before: Ints  # for each pair that has a link, how many free ones have a lower number

    @classmethod
    def of(cls, network: Network) -> "_FreePairs":
        a, b = np.sort(network.ends, axis=1).T
        taken = np.unique(b * (b - 1) // 2 + a)
        return cls(math.comb(len(network.nodes), 2) - len(taken), taken - np.arange(len(taken)))

    def pick(self, seed: int, trials: range, add: int) -> Ints:
        """(trials, add, 2): the ends of distinct random pairs."""
        ranks = distinct_picks(seed, trials, self.count, add)
        numbers = ranks + np.searchsorted(self.free_before, ranks, side="right")
        b = ((1 + np.sqrt(1 + 8 * numbers)) // 2).astype(np.int64)
        return np.stack([numbers - b * (b - 1) // 2, b], axis=2)


@dataclass(frozen=True, eq=False)
class _Redrawn(Draws):
    """Each of a word's 64 trials gets links of its own, which are down in the other 63."""

    wiring: Wiring
    pairs: _FreePairs
    add: int
    up: float

    @property
    def effort(self) -> float:
        return super().effort + 200 + 100 * self.add

    def __call__(self, first: int, count: int) -> Tally:
        words, components = word_range(first, count), len(self.streams)
        streams = np.arange(self.add, dtype=np.uint64) + np.uint64(_FIRST_STREAM)
        failed = draw(self.seed, words, streams, np.full(self.add, units.complement(self.up)))
        elsewhere = ~(ONE << np.arange(WORD_BITS, dtype=np.uint64))
        new_down = (failed[:, None, :] | elsewhere[:, None]).reshape(len(words), -1)
        down = np.hstack([self.down(words), new_down])
        trials = range(WORD_BITS * words.start, WORD_BITS * words.stop)
        ends = self.pairs.pick(self.seed, trials, self.add).reshape(len(words), -1, 2)
        old = len(self.wiring.links)
        links = np.vstack([self.wiring.links, np.empty((WORD_BITS * self.add, 3), np.uint32)])
        links[old:, 0] = np.arange(components, down.shape[1])
        check = ConnectivityCheck(self.wiring._replace(links=links))
        found: Words = np.empty((len(words), 2), np.uint64)
        for row in range(len(words)):
            links[old:, 1:] = old + ends[row]  # nodes are numbered after the network's own links
            found[row] = check(down[row : row + 1])
        return {"verdicts": count_bits(found, first, count)}


def _fixed_sets(
    problem: Problem, job: _Redrawn, count: int, effort: Effort, runner: Runner
) -> list[LinkSet]:
    """Solve `count` sets; fewer if Ctrl-C comes first."""
    nodes, sets = problem.scenario.network.nodes, []
    for number in range(count):
        (ends,) = job.pairs.pick(related_seed(runner.seed, 1), range(number, number + 1), job.add)
        links = tuple((nodes[a], nodes[b]) for a, b in sorted(ends.tolist()))
        larger = replace(problem, scenario=_with_links(problem.scenario, links, job.up))
        try:
            answer = solve(larger, "auto", effort, budget_for(None), runner)
        except KeyboardInterrupt:
            break
        if answer.interrupted:
            break
        sets.append(LinkSet(links, answer.reliability, answer.unreliability))
        runner.report("fixed sets", number + 1, count)
    return sets


def _with_links(scenario: Scenario, ends: tuple[tuple[str, str], ...], up: float) -> Scenario:
    network, span = scenario.network, scenario.components.span
    chances = {kind: scenario.chances.up[places].tolist() for kind, places in span.items()}
    bundles = zip(network.bundle_members, chances["bundle"], strict=True)
    return Scenario(
        replace(
            network,
            links=(*network.links, *(Link(a, b) for a, b in ends)),
            bundles=tuple(Group(name, reliability=chance) for name, chance in bundles),
        ),
        failed=scenario.failed,
        reliability=chances["link"] + [up] * len(ends),
        node_reliability=chances["node"],
        group_reliability=chances["group"],
    )
