"""`evaluate`: the loads, delay and verdict of one state, or of a batch of them."""

from collections.abc import Iterable, Sequence
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from netavail.measures.evaluate.demands import demand_states
from netavail.measures.evaluate.result import DemandState, Evaluation, Evaluations, LinkLoad
from netavail.measures.parallels import spared_parallels
from netavail.measures.picked import Picks, picked_rows
from netavail.model.arrays import Bools, Floats, Words
from netavail.model.errors import InputError
from netavail.model.notes import Notes, assume, warn
from netavail.model.scenario import Scenario
from netavail.results.result import provenance
from netavail.service.baseline import baseline_of, intact_fault
from netavail.service.losses import Losses, losses_in, losses_of, settling_notes, why_not_followed
from netavail.service.outcome import VERDICTS, Outcomes
from netavail.stats.estimates import finite

Names = Iterable[Any] | str


@overload
def evaluate(
    scenario: Scenario,
    down: Sequence[bool | str] | None = None,
    *,
    fail: Names = (),
    demand: Picks = None,
) -> Evaluation: ...
@overload
def evaluate(
    scenario: Scenario, down: Sequence[Sequence[bool]], *, fail: Names = (), demand: Picks = None
) -> Evaluations: ...
@overload
def evaluate(
    scenario: Scenario, down: ArrayLike, *, fail: Names = (), demand: Picks = None
) -> Evaluation | Evaluations: ...
def evaluate(
    scenario: Scenario, down: Any = None, *, fail: Names = (), demand: Picks = None
) -> Evaluation | Evaluations:
    """Reroute the traffic around failures, and judge the result.

    Parameters
    ----------
    scenario : Scenario
    down : array_like of bool, optional
        True where a link is down: of shape (links,) for one state, or (states, links) for many. To
        fail nodes and groups too, add a column for each node and then for each group. A
        DataFrame's columns may name them instead.
    fail : str or list of str
        Links, bundles, nodes, groups or sites, such as "A-B" or "node A", that are down in every
        state.
    demand : str, pair or list of those, optional
        List only these demands, with their paths. Each is as "A,B" or ("A", "B").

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
    named = [c for name in _names(fail) for c in scenario.components.find_all(name, "fail")]
    named += scenario.failed_components
    states = base.judge.states(np.atleast_2d(mask)) | base.judge.state(named)
    found = base.judge.many(states, with_loads=True)
    fault = intact_fault(scenario)
    notes = base.notes | (warn(fault) if fault else Notes())
    if mask.ndim == 2:
        if demand:
            raise InputError("`demand` shows the paths of one state, and `down` has several.")
        is_detailed = scenario.is_backbone or base.judge.has_services
        losses = losses_in(base.judge, states, found) if is_detailed else None
        notes |= settling_notes(int((~losses.is_settled).sum()) if losses else 0)
        failed_in = np.zeros((len(mask), len(scenario.components)), np.bool_)
        failed_in[:, : mask.shape[1]] = mask
        failed_in[:, named] = True
        return Evaluations(
            method="exact",
            verdict=np.array(VERDICTS)[found.verdict],
            delay=found.delay,
            t_max=base.t_max,
            max_utilisation=found.utilisation,
            lost_traffic=found.lost,
            loads=found.loads,
            dropped_traffic=losses.dropped.sum(axis=1) if losses else None,
            late_demands=losses.late if losses else None,
            components=scenario.components.labels,
            down=failed_in,
            **provenance(scenario, notes),
        )
    failed = sorted({*named, *np.flatnonzero(mask).tolist()})
    links = _link_loads(scenario, failed, found.loads[0])
    losses, demands, said = _service(scenario, states, found, demand)
    notes |= said | settling_notes(int(not losses.is_settled[0]))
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
        dropped_traffic=float(losses.dropped.sum()),
        late_demands=int(losses.late[0]),
        demands=demands,
        is_picked=bool(demand),
        tunnels=base.judge.tunnels(states[0]),
        **provenance(scenario, notes | spared_parallels(scenario, _names(fail))),
    )


def _service(
    scenario: Scenario, states: Words, found: Outcomes, picks: Picks
) -> tuple[Losses, tuple[DemandState, ...], Notes]:
    judge = baseline_of(scenario).judge
    if not picks and (reason := why_not_followed(judge)):
        said = assume(demands=f"not listed: {reason}")
        return losses_in(judge, states, found), (), said
    picked = picked_rows(picks, judge.demands, scenario.demand.ends)
    _, deliveries = judge.deliver(states)
    return losses_of(judge, deliveries), *demand_states(
        scenario, judge, states[0], deliveries, picked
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
    widths = (
        links,
        links + nodes,
        scenario.components.span["group"].stop,
        len(scenario.components),
    )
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
            name=scenario.components.names[i],
            source=link.source,
            target=link.target,
            up=not down[i],
            load=float(loads[i].sum()),
            forward=float(loads[i, 0]),
            backward=float(loads[i, 1]),
            capacity=float(base.capacity[i, 0]),
            reverse_capacity=float(base.capacity[i, 1]),
            utilisation=float(utilisation[i]),
            label=link.name,
        )
        for i, link in enumerate(scenario.network.links)
    )
