"""The kinds of change taken together: capacity first, then weights, then new links.

Each stage starts from the best plan so far and can only improve on it, so what a kind of change
saved is the fall in cost over its stage, and Ctrl-C always leaves a whole plan.
"""

from collections.abc import Callable, Collection

from netavail.model.arrays import Floats
from netavail.model.tolerance import TOLERANCE
from netavail.planning.design.capacity import Priced, Target
from netavail.planning.design.lateness import late_with_all_up
from netavail.planning.design.new_links import best_links
from netavail.planning.design.plans import Blueprint
from netavail.planning.design.weights import Freedom, WeightSearch, without_idle_changes
from netavail.runtime.runner import Runner

Pricer = Callable[[Collection[int], Floats], Priced]


class Search:
    """`pricer` gives the cheapest plan that has some new links and weights. `first` has none."""

    def __init__(
        self,
        blueprint: Blueprint,
        target: Target,
        pricer: Pricer,
        first: Priced,
        freedom: Freedom,
        runner: Runner,
    ) -> None:
        self._blueprint, self._target, self._pricer = blueprint, target, pricer
        self._freedom, self._runner = freedom, runner
        self._priced = 0
        self.best = first
        self._late = late_with_all_up(blueprint, self.best.plan)
        self.stages = {"capacity": self.best}  # the best plan after each kind of change
        self.is_least = self.best.is_least
        self.interrupted = False

    def run(self, changes: Collection[str]) -> None:
        stage = "weights"
        try:
            if "weights" in changes:
                self._change_weights(frozenset())
                self.stages[stage] = self.best
            if "add" in changes:
                stage = "add"
                self._add_links(is_alone="weights" not in changes)
                self.stages[stage] = self.best
        except KeyboardInterrupt:
            self.stages[stage], self.interrupted, self.is_least = self.best, True, False

    def _add_links(self, *, is_alone: bool) -> None:
        """Weights that suit one set of links may not suit another, so each is tried on both."""
        weights = self.best.plan.weights
        found = self._best_links(self._blueprint.weights)
        self.is_least = found.is_least and (is_alone or found.rank == (0, 0))
        if is_alone:
            return
        if added := self._blueprint.added(found.plan):
            self._change_weights(added)
        if (weights != self._blueprint.weights).any():
            self._best_links(weights)
            self._undo_idle_changes(self.best)

    def _best_links(self, weights: Floats) -> Priced:
        blueprint = self._blueprint
        prices = {
            hop: float(blueprint.prices[blueprint.offers_on[hop][0]]) for hop in blueprint.new_links
        }

        def price(added: frozenset[int]) -> Priced:
            self._priced += 1
            self._runner.report("new links", self._priced, None)
            return self._offer(self._price(added, weights))

        return best_links(prices, price, frozenset(), self._freedom.effort)

    def _change_weights(self, added: frozenset[int]) -> None:
        """Ctrl-C ends the search, and once more the undoing; what was found is kept either way."""
        blueprint = self._blueprint
        is_peak = not blueprint.new_links and not blueprint.market.can_grow
        if self.best.rank == (0, 0) and not is_peak:
            return
        search = WeightSearch(blueprint, self._target, added, self._freedom)
        weights, tried, self.is_least = blueprint.weights, 0, False
        try:
            for found in search.improvements(self._runner):
                weights = found
        except KeyboardInterrupt:
            self.interrupted = True
        figure = search.figure(weights)

        def is_no_worse(trial: Floats) -> bool:
            nonlocal figure, weights, tried
            self._runner.report("undoing idle changes", tried := tried + 1, None)
            if (found := search.figure(trial)) > figure * (1 + TOLERANCE):
                return False
            figure, weights = min(figure, found), trial
            return True

        try:
            without_idle_changes(
                weights, blueprint.weights, self._freedom.by_direction, is_no_worse
            )
        except KeyboardInterrupt:
            self.interrupted = True
        priced = self._price(added, weights)
        if is_peak:
            self.best = priced  # the peak is the figure, even where it is within the limit
        elif self._offer(priced) is self.best and not self.interrupted:
            self._undo_idle_changes(priced)
        if self.interrupted:
            raise KeyboardInterrupt

    def _undo_idle_changes(self, priced: Priced) -> None:
        """By the true cost, of which the search for weights had only an estimate."""
        added = self._blueprint.added(priced.plan)

        def is_no_worse(trial: Floats) -> bool:
            if (found := self._price(added, trial)).rank > self.best.rank:
                return False
            self.best = found
            return True

        given, by_direction = self._blueprint.weights, self._freedom.by_direction
        without_idle_changes(priced.plan.weights, given, by_direction, is_no_worse)

    def _price(self, added: frozenset[int], weights: Floats) -> Priced:
        priced = self._pricer(added, weights)
        if (late_with_all_up(self._blueprint, priced.plan) & ~self._late).any():
            return priced._replace(miss=float("inf"))
        return priced

    def _offer(self, priced: Priced) -> Priced:
        if priced.rank < self.best.rank:
            self.best = priced
        return priced
