"""From a tally of trials to estimates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netavail.measures.lifetime.batch import CAUSES, CENSORED, NO_HORIZON
from netavail.measures.lifetime.result import QUANTILE_LEVELS, Culprit, Survival
from netavail.model.arrays import Floats, Ints
from netavail.model.components import Components
from netavail.runtime.tally import Sample, Tally
from netavail.stats.estimates import Estimate, exact, proportion
from netavail.stats.gamma_intervals import gamma_mean, sparse_mean
from netavail.stats.histogram import bin_starts, quantile

MOST_CULPRITS = 10
MOST_SURVIVAL_POINTS = 200


def moments(values: Ints | Floats) -> Floats:
    """The sum of the values, and that of their squares."""
    values = values.astype(np.float64)
    return np.array([values.sum(), np.square(values).sum()])


def mean_time(tally: Tally, trials: int, horizon: int, *, is_random: bool) -> Estimate:
    """The mean of the times. Trials that a horizon stopped count as that long."""
    if tally["endless"][0]:
        return exact(math.inf)
    if not is_random:
        return exact(tally["moments"][0] / trials)
    return capped_mean(tally["moments"], trials, tally["causes"][CENSORED], horizon)


def capped_mean(sums: Floats, trials: int, censored: int, horizon: int) -> Estimate:
    """From the `moments` of random times, of which `censored` were stopped at the horizon."""
    total, squares = sums
    if 2 * censored <= trials:
        estimate = sparse_mean(total, squares, trials, typical=1.0)
    else:  # most trials reach the horizon, so the error is in how far the few fall short of it
        short = max(0.0, trials * float(horizon) - total)
        short_squares = max(0.0, squares - 2 * horizon * total + trials * float(horizon) ** 2)
        shortfall = proportion(0, trials).scaled(horizon)
        if short:
            shortfall = gamma_mean(short, short_squares, trials, large=horizon / 2)
        estimate = shortfall.complement().shifted(horizon - 1)
    return replace(estimate, value=total / trials).clipped(
        0, math.inf if horizon == NO_HORIZON else horizon
    )


def sampled_figures(sample: Sample, components: Components, *, is_random: bool) -> dict[str, Any]:
    """The fields of `Lifetime` that follow from the trials, other than the mean."""
    tally, trials = sample.tally, sample.trials

    def share(hits: float, among: float) -> Estimate:
        return proportion(hits, among) if is_random else exact(hits / among)

    counts = tally["causes"]
    ended = np.cumsum(tally["histogram"])
    uncensored = tally["histogram"].copy()
    uncensored[-1] -= counts[CENSORED] - tally["endless"][0]  # those stopped at the horizon
    return {
        "causes": by_cause([share(count, trials) for count in counts]),
        "quantiles": tuple(
            quantile(uncensored, level, unseen=counts[CENSORED]) for level in QUANTILE_LEVELS
        ),
        "survival": tuple(
            Survival(step, share(alive, trials))
            for step, alive in _survivors(ended, trials, is_open=counts[CENSORED] > 0)
        ),
        "culprits": culprits(tally, counts, components, share),
    }


def by_cause(shares: Sequence[Estimate]) -> dict[str, Estimate]:
    named = dict(zip(CAUSES, shares, strict=True))
    return {name: named[name] for name in (*CAUSES[1:], CAUSES[CENSORED])}


def culprits(
    weights: Tally, totals: Any, components: Components, share: Callable[[float, float], Estimate]
) -> tuple[Culprit, ...]:
    """The components most often behind each cause, from counts or from chances."""
    found, names, links = [], components.names, components.span["link"]
    ids = {k: components.labels[k] for k in links if components.labels[k] != names[k]}
    for cause in range(1, len(CAUSES)):
        for role, key in (("failed", "last_failed"), ("busiest", "busiest")):
            row = weights[key][cause]
            # Rounded, so that components that are equal by symmetry stay in their order.
            ranked = np.argsort(-np.round(row / (totals[cause] or 1), 12), kind="stable")
            found += [
                Culprit(CAUSES[cause], role, names[c], share(row[c], totals[cause]), ids.get(c))
                for c in ranked[:MOST_CULPRITS].tolist()
                if row[c] > 0
            ]
    return tuple(found)


def _survivors(ended: Ints, trials: int, *, is_open: bool) -> list[tuple[int, int]]:
    """(step, trials that lasted that long), at the starts of bins, where the count is exact."""
    alive = trials - np.append(0, ended)
    starts = bin_starts(len(alive) - is_open)  # nothing is known past the last censored trial
    wanted = np.linspace(0, starts[-1], MOST_SURVIVAL_POINTS)
    bins = np.unique(np.minimum(np.searchsorted(starts, wanted), len(starts) - 1))
    return [(int(starts[index]), int(alive[index])) for index in bins]
