"""A quick look at every single failure: which are the worst, and how full each channel can get."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from netavail.measures.failures.scan import Peaks, peaks_of
from netavail.model.arrays import Floats, Ints
from netavail.model.scenario import Scenario
from netavail.report.errors import NothingToDraw
from netavail.service.baseline import baseline_of
from netavail.states.contingencies import SingleFailure, contingencies

_NANOSECONDS = 3e10  # by the judge's own estimate, which a batch on a large network beats by far
_MOST_COMPONENTS = 20_000
_CELLS_A_BATCH = 1 << 19


class Survey(NamedTuple):
    """The `singles`, worst first.

    `worst` is (links, 2): each direction's highest utilisation. `behind` names the failure that
    gives a link its highest, or is None if none raises it. Both are empty if rerouting after each
    failure would take too long; the worst are then those that displace the most traffic.
    """

    singles: Sequence[SingleFailure]
    worst: Floats
    behind: list[str | None]


def survey_of(scenario: Scenario) -> Survey:
    """Of links, bundles, nodes and groups. Raises `NothingToDraw` if there are far too many."""
    if len(scenario.components) > _MOST_COMPONENTS:
        raise NothingToDraw(
            f"{scenario.network.name} has over {_MOST_COMPONENTS:,} components, which is too many "
            "to draw each one's failure. The command failures lists them."
        )
    base, tried = baseline_of(scenario), contingencies(scenario, None, 1)
    judge = base.judge
    batches = list(tried.batches(max(1, _CELLS_A_BATCH // judge.links)))

    def in_order(order: Ints) -> list[SingleFailure]:
        return [tried.singles[number - 1] for number in order.tolist() if number]

    if len(tried) * judge.effort > _NANOSECONDS:
        masks = (judge.survivors(tried.states(each)).capacity[:, :, 0] == 0 for each in batches)
        displaced = np.concatenate([mask @ base.loads.sum(axis=1) for mask in masks])
        return Survey(in_order(np.argsort(-displaced, kind="stable")), np.empty((0, 2)), [])
    worst, harms, highest = np.zeros((judge.links, 2)), [], []
    peaks = Peaks(np.full(judge.links, -np.inf), np.zeros(judge.links, np.int64))
    for numbers in batches:
        found = judge.many(tried.states(numbers), with_loads=True)
        channels = judge.rules.utilisation(found.loads)
        worst = np.maximum(worst, channels.max(axis=0))
        peaks = peaks.raised(peaks_of(channels.max(axis=2), numbers))
        excess = (np.maximum(channels - 1, 0) * base.capacity).sum(axis=(1, 2))
        harms.append(found.lost + excess / (1 if base.duplex else 2))
        highest.append(found.utilisation)
    order = np.lexsort([-np.concatenate(highest), -np.concatenate(harms)])
    return Survey(in_order(order), worst, tried.names(peaks.number))


def worst_case(scenario: Scenario) -> Floats:
    """The survey's `worst`. Raises `NothingToDraw` if it has none."""
    if not len(worst := survey_of(scenario).worst):
        raise NothingToDraw(
            f"Trying each failure of {scenario.network.name} takes too long for a map. The kind "
            "'network' draws it without colours."
        )
    return worst
