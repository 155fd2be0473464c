"""`evaluate`: the loads, delay and verdict of one state, or of a batch of them."""

from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from netavail.measures.evaluate.result import Evaluation, Evaluations, LinkLoad
from netavail.model.arrays import Bools, Floats
from netavail.model.errors import InputError, listing
from netavail.model.notes import Notes, warn
from netavail.model.scenario import Scenario
from netavail.results.result import provenance
from netavail.service.baseline import baseline_of, intact_fault
from netavail.service.outcome import VERDICTS
from netavail.stats.estimates import finite

Names = Iterable[Any] | str


@overload
def evaluate(
    scenario: Scenario, down: Sequence[bool | str] | None = None, *, fail: Names = ()
) -> Evaluation: ...
@overload
def evaluate(
    scenario: Scenario, down: Sequence[Sequence[bool]], *, fail: Names = ()
) -> Evaluations: ...
@overload
def evaluate(
    scenario: Scenario, down: ArrayLike, *, fail: Names = ()
) -> Evaluation | Evaluations: ...
def evaluate(scenario: Scenario, down: Any = None, *, fail: Names = ()) -> Evaluation | Evaluations:
    """Reroute the traffic around failures, and judge the result.

    Parameters
    ----------
    scenario : Scenario
    down : array_like of bool, optional
        True where a link is down: of shape (links,) for one state, or (states, links) for many. To
        fail nodes and groups too, add a column for each node and then for each group. A
        DataFrame's columns may name them instead.
    fail : str or list of str
        Links, nodes or groups, such as "A-B" or "node A", that are down in every state.

    Returns
    -------
    Evaluation or Evaluations
        The second if `down` has a row for each of several states.

    Examples
    --------
    >>> ring = netavail.Scenario(netavail.read_network("cycle:4"))
    >>> netavail.evaluate(ring, fail=["0-1", "2-3"]).verdict
    'disconnected'
    """
    if isinstance(down, str) or (isinstance(down, list | tuple | set) and _has_names(down)):
        down, fail = None, [*_names(down), *_names(fail)]
    base = baseline_of(scenario)
    if (
        isinstance(fail, tuple)
        and len(fail) == 2
        and all(str(n) in scenario.network.nodes for n in fail)
    ):
        raise InputError(
            f"fail is {fail}: write [{fail}] for the link, or {list(fail)} for the nodes."
        )
    mask = _mask(scenario, down)
    named = [scenario.components.find(name, "fail") for name in _names(fail)]
    states = base.judge.states(np.atleast_2d(mask)) | base.judge.state(named)
    found = base.judge.many(states, with_loads=True)
    fault = intact_fault(scenario)
    notes = base.notes | (warn(fault) if fault else Notes())
    if mask.ndim == 2:
        return Evaluations(
            method="exact",
            verdict=np.array(VERDICTS)[found.verdict],
            delay=found.delay,
            t_max=base.t_max,
            max_utilisation=found.utilisation,
            lost_traffic=found.lost,
            loads=found.loads,
            **provenance(scenario, notes),
        )
    failed = sorted({*named, *np.flatnonzero(mask).tolist()})
    links = _link_loads(scenario, failed, found.loads[0])
    return Evaluation(
        method="exact",
        failed=tuple(scenario.components.names[component] for component in failed),
        verdict=VERDICTS[found.verdict[0]],
        delay=finite(found.delay[0]),
        t_max=base.t_max,
        max_utilisation=float(found.utilisation[0]),
        lost_traffic=float(found.lost[0]),
        unit=base.unit,
        links=links,
        **provenance(scenario, notes | _parallel_warning(scenario, named, links)),
    )


def _has_names(values: Iterable[Any]) -> bool:
    return any(isinstance(value, str) for value in values)


def _names(fail: Iterable[Any] | str) -> list[Any]:
    return [fail] if isinstance(fail, str) else list(fail)


def _mask(scenario: Scenario, down: Any) -> Bools:
    links, nodes = len(scenario.network.links), len(scenario.network.nodes)
    if hasattr(down, "axes") and _has_names(labels := list(down.axes[-1])):  # pandas, by name
        named = np.zeros((*down.shape[:-1], len(scenario.components)), down.to_numpy().dtype)
        named[..., [scenario.components.find(label, "down") for label in labels]] = down.to_numpy()
        down = named
    try:
        mask = np.asarray(np.zeros(links, np.bool_) if down is None else down)
    except ValueError:
        raise InputError("down has rows of different lengths; it must be a mask.") from None
    if mask.shape == (0,):
        mask = np.zeros(links, np.bool_)
    widths = (links, links + nodes, len(scenario.components))
    if mask.ndim not in (1, 2) or mask.shape[-1] not in widths:
        raise InputError(
            f"down has the shape {mask.shape}; it must be ({links},) or (states, {links}), with a "
            "column for each link. To name links, use fail=['A-B']."
        )
    if mask.dtype != np.bool_ and not np.isin(mask, (0, 1)).all():
        raise InputError("down must hold only True and False, or 1 and 0.")
    return mask.astype(np.bool_, copy=False)


def _link_loads(scenario: Scenario, failed: list[int], loads: Floats) -> tuple[LinkLoad, ...]:
    base = baseline_of(scenario)
    down, _ = scenario.components.casualties(np.isin(range(len(scenario.components)), failed))
    utilisation = base.utilisation(loads)
    return tuple(
        LinkLoad(
            scenario.components.names[i],
            link.source,
            link.target,
            not down[i],
            float(loads[i].sum()),
            *loads[i].tolist(),
            *base.capacity[i].tolist(),
            float(utilisation[i]),
        )  # type: ignore[call-arg]
        for i, link in enumerate(scenario.network.links)
    )


def _parallel_warning(scenario: Scenario, named: list[int], links: tuple[LinkLoad, ...]) -> Notes:
    ranks = scenario.network.parallel_rank
    pairs = {
        frozenset((links[i].source, links[i].target))
        for i in named
        if i < len(links) and ranks[i] == 0
    }
    spared = [k.name for k in links if k.up and frozenset((k.source, k.target)) in pairs]
    return warn(f"Parallel links are still up: {listing(spared)}.") if spared else Notes()
