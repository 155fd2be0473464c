"""A warning for `fail='A-B'`, which reads like the whole hop but means its first link alone."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from netavail.model.components import TOGETHER
from netavail.model.errors import listing
from netavail.model.notes import Notes, warn
from netavail.model.scenario import Scenario


def spared_parallels(scenario: Scenario, fail: Iterable[Any] = ()) -> Notes:
    """Warn of the links that stay up beside one that was named by its ends.

    The names are those in `fail`, and those that the scenario has down throughout.
    """
    components, network = scenario.components, scenario.network
    down, by_ends = np.zeros(len(components), np.bool_), []
    for name in (*scenario.failed, *fail):
        found = components.find_all(name, "fail")
        down[list(found)] = True
        parts = [part.strip() for part in str(name).split(TOGETHER)]
        by_ends += [
            link
            for link in found
            if link in components.span["link"]
            and network.parallel_rank[link] == 0
            and network.links[link].name not in parts
        ]
    if not by_ends:
        return Notes()
    is_down, _ = components.casualties(down)
    ends, notes = np.sort(network.ends, axis=1), Notes()
    for link in dict.fromkeys(by_ends):
        spared = np.flatnonzero((ends == ends[link]).all(axis=1) & ~is_down)
        if len(spared):
            text = f"Parallel links are still up: {listing(components.labels[k] for k in spared)}."
            for bundle, members in components.bundles.items():
                if link in members and not is_down[list(members)].all():
                    text += f" To take the whole bundle down, name {components.names[bundle]}."
            notes |= warn(text)
    return notes
