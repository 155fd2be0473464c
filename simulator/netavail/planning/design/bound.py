"""What could be reached if traffic split freely in each failure: a bound on any plan.

One linear program with a flow for every failure would be huge, so it is solved by Benders'
decomposition. A small *master* program chooses capacities. For one failure at a time, a flow
program finds the least excess that every channel must be allowed for the traffic to fit. If there
is any, its dual prices give an inequality that all capacities which fit must meet, and the master
gains that row. When every failure fits, the master's cost is the large program's.

For the least peak utilisation the master has one variable, by which all capacities are multiplied.
"""

from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from netavail.model.arrays import Bools, Floats, Ints
from netavail.planning.design.capacity import Report, Target
from netavail.planning.design.damage import damage_in
from netavail.planning.design.plans import Blueprint, Built
from netavail.planning.design.program import quiet_highs
from netavail.planning.design.routings import routings_of
from netavail.routing.optimal.flow_model import FlowModel
from netavail.routing.router import Topology

_WORK = 4 * 10**8  # simplex steps times variables, for an `effort` of 1
_STEPS_A_SOLVE = 20  # what a solve costs before its first step
_FIRST_SOLVES = 5  # enough to tell what the others will take
_MOST_CELLS = 10**7
_FITS = 1e-8  # an excess below this share of the mean demand on a hop is rounding


class Bound(NamedTuple):
    value: float | None
    why_not: str = ""


class _State(NamedTuple):
    """A failure, in which the hops have `capacity + gain @ variables`."""

    capacity: Floats  # (hops × 2,)
    gain: sparse.csr_array  # (hops × 2, variables)
    surely_up: Bools  # (hops,): under every plan
    maybe_up: Bools  # (hops,): under some plan
    nodes: Bools
    fits_from: float = np.inf  # a cost at which the traffic is known to fit


def least_peak(built: Built, target: Target, effort: float, report: Report) -> Bound:
    """The least peak utilisation of a network. Its own routes show which failures need no LP."""
    routings = routings_of(built, target)
    capacity = routings.capacity
    peaks = (built.loads(routings) / np.where(capacity > 0, capacity, np.inf)).max(axis=(1, 2))
    ends = built.scenario.network.ends
    leaders = np.unique(built.scenario.network.next_hops, return_index=True)[1]
    states = [
        _State(
            np.zeros(capacity[0].size),
            sparse.csr_array(capacity[state].reshape(-1, 1)),
            capacity[state, :, 0] > 0,
            capacity[state, :, 0] > 0,
            routings.nodes[state],
            float(peaks[state]),
        )
        for state in np.argsort(-peaks, kind="stable")
    ]
    flows = _Flows(built, ends[leaders], effort)
    return _decompose(flows, states, np.ones(1), np.full(1, np.inf), report)


def least_cost(blueprint: Blueprint, target: Target, effort: float, report: Report) -> Bound:
    """The least cost, if any part of an offer could be bought at that part of its price."""
    market, built = blueprint.market, blueprint.build(blueprint.least(blueprint.new_links))
    index = built.scenario.network.node_index
    ends = np.array([(index[hop.source], index[hop.target]) for hop in market.hops], np.int64)
    flows, tried = _Flows(built, ends, effort), target.failures(built)
    if len(tried) * (len(market.hops) + len(market.offers)) > _MOST_CELLS:
        return _too_large(flows, len(tried))
    packed = tried.states(np.arange(len(tried)))
    damage, survivors = damage_in(blueprint, built, packed), built.survivors(packed)
    is_up = np.zeros_like(damage.is_cut_off)
    is_up[:, built.hops] = survivors.capacity[:, :, 0] > 0
    is_new = np.array([hop.is_new for hop in market.hops])
    # A hop that cannot gain members, or can always fail as a whole, is down under every plan.
    is_gone = ~is_up & (damage.has_lost_link | damage.is_bundle_down)
    is_gone &= not market.can_grow or (target.fails("link") and target.fails("bundle"))
    rows = (2 * blueprint.hop_of[:, None] + np.arange(2)).ravel()
    columns, shape = np.repeat(np.arange(len(market.offers)), 2), (ends.size, len(market.offers))
    states: dict[bytes, _State] = {}
    for state in range(len(tried)):
        gain = damage.gain[state] * ~is_gone[state, blueprint.hop_of, None]
        capacity = damage.capacity[state].copy()
        # Another plan need not have the member that fails here, but it has one at least as small.
        for offer in np.flatnonzero(damage.lost[state]):
            hop, lost = blueprint.hop_of[offer], damage.lost[state, offer]
            capacity[hop] += lost * damage.gain[state, offer]
            capacity[hop] -= lost * gain[blueprint.offers_on[hop]].min(axis=0) * (not is_new[hop])
        capacity[is_gone[state]] = 0
        matrix = sparse.csr_array((target.limit * gain.ravel(), (rows, columns)), shape=shape)
        maybe_up = is_up[state] | (matrix.sum(axis=1)[::2] > 0)
        found = _State(
            target.limit * capacity.ravel(),
            matrix,
            is_up[state] & ~is_new,
            maybe_up,
            survivors.nodes[state],
        )
        parts = (capacity, gain, found.surely_up, found.nodes)
        states.setdefault(b"".join(part.tobytes() for part in parts), found)
    is_once = [offer.kind == "upgrade" or not market.can_grow for offer in market.offers]
    most = np.where(is_once, 1.0, np.inf)
    return _decompose(flows, list(states.values()), blueprint.prices, most, report)


class _Flows:
    """The least excess of load over capacity, alike on all channels, at which the traffic fits.

    Only bounds change from one call to the next, so each starts from the basis that its state had
    last time, or else from the last call's.
    """

    def __init__(self, built: Built, ends: Ints, effort: float) -> None:
        scenario, traffic = built.scenario, built.judge.traffic_matrix()
        topology = Topology(
            len(scenario.network.nodes),
            ends,
            np.ones(ends.shape),
            tuple(scenario.network.sites.values()) if scenario.has_site_demands else (),
            duplex=built.judge.rules.duplex,
        )
        self.model = FlowModel(topology, np.flatnonzero(traffic.any(axis=0)))
        self.unit = float(traffic.sum()) / len(ends)  # keeps the solver's numbers near 1
        self.variables = len(self.model.targets) * self.model.arcs + 1
        self.steps_left = effort * _WORK / self.variables
        self._sent = traffic[:, self.model.targets] / self.unit
        self._supplies: dict[bytes, Floats] = {}
        self._highs: highspy.Highs | None = None
        self._bases: dict[int, highspy.HighsBasis] = {}
        self._last = 0  # the state that the solver holds
        self._upper = np.full(1, np.nan)  # the rows' bounds, as last set

    def excess(self, state: _State, capacity: Floats) -> tuple[float, Floats] | None:
        """The excess, and how it falls with each capacity. None once the steps are used up."""
        highs, model = self._highs or self._start(), self.model
        supply, room = self._supply(state), model.by_channel(capacity.reshape(-1, 2)) / self.unit
        upper = np.append(supply, room)
        for row in np.flatnonzero(upper != self._upper).tolist():
            highs.changeRowBounds(row, upper[row] if row < len(supply) else -np.inf, upper[row])
        self._upper = upper
        highs.setOptionValue("simplex_iteration_limit", int(np.clip(self.steps_left, 0, 2**30)))
        if self._last != id(state) and id(state) in self._bases:
            highs.setBasis(self._bases[id(state)])
        highs.run()
        self._last, self._bases[id(state)] = id(state), highs.getBasis()
        self.steps_left -= _STEPS_A_SOLVE + highs.getInfo().simplex_iteration_count
        if self.steps_left < 0 or highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        prices = np.zeros(len(capacity))
        duals = np.array(highs.getSolution().row_dual[len(supply) :])
        prices[:: len(prices) // len(room)] = np.maximum(-duals, 0)
        return highs.getObjectiveValue() * self.unit, prices

    def _supply(self, state: _State) -> Floats:
        """What enters at each node under every plan: traffic with no path need not be carried."""
        key = b"".join(each.tobytes() for each in (state.surely_up, state.maybe_up, state.nodes))
        if key not in self._supplies:
            masks = {each.tobytes(): each for each in (state.surely_up, state.maybe_up)}.values()
            amounts = [self.model.supply(self._sent, up, state.nodes).amounts for up in masks]
            self._supplies[key] = np.min(amounts, axis=0)[self.model.is_transit]
        return self._supplies[key]

    def _start(self) -> highspy.Highs:
        loads = self.model.channel_loads
        flows = sparse.vstack([self.model.conservation, loads])
        excess = np.append(np.zeros(flows.shape[0] - loads.shape[0]), -np.ones(loads.shape[0]))
        matrix = sparse.csr_array(sparse.hstack([flows, sparse.csr_array(excess[:, None])]))
        highs = self._highs = quiet_highs()
        highs.addVars(self.variables, np.zeros(self.variables), np.full(self.variables, np.inf))
        highs.changeColCost(self.variables - 1, 1.0)
        zeros = np.zeros(matrix.shape[0])
        starts, columns = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        highs.addRows(len(zeros), zeros, zeros, matrix.nnz, starts, columns, matrix.data)
        return highs


def _decompose(
    flows: _Flows,
    states: Sequence[_State],
    costs: Floats,
    most: Floats,
    report: Report,
) -> Bound:
    unsure = sum(state.fits_from == np.inf for state in states)
    if flows.steps_left < _STEPS_A_SOLVE * unsure + flows.variables / 10:
        return _too_large(flows, len(states))
    master, every = quiet_highs(), np.arange(len(costs), dtype=np.int32)
    master.setOptionValue("primal_feasibility_tolerance", _FITS / 10)
    master.addVars(len(costs), np.zeros(len(costs)), most)
    master.changeColsCost(len(costs), every, costs / (costs.max(initial=0) or 1))
    chosen, fitting, solves, steps = np.zeros(len(costs)), 0, 0, flows.steps_left
    # Going on to the next failure after each row takes far fewer solves than settling one first.
    for state in cycle(states):
        if fitting == len(states):
            break
        fitting += 1
        if costs @ chosen >= state.fits_from:
            continue
        found, solves = flows.excess(state, state.capacity + state.gain @ chosen), solves + 1
        still_needed = (steps - flows.steps_left) / solves * (unsure - fitting)
        if found is None or (solves >= _FIRST_SOLVES and still_needed > flows.steps_left):
            return _too_large(flows, len(states))
        report("bound", solves, None)
        excess, prices = found
        if excess <= _FITS * flows.unit:
            continue
        slope = state.gain.T @ prices / flows.unit
        master.addRow(slope @ chosen + excess / flows.unit, np.inf, len(costs), every, slope)
        master.run()
        if master.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return Bound(None, "no routing could meet the target with what is on offer")
        chosen, fitting = np.array(master.getSolution().col_value), 0
    return Bound(float(costs @ chosen))


def _too_large(flows: _Flows, states: int) -> Bound:
    return Bound(
        None,
        f"its linear program, with {flows.variables:,} variables for each of {states:,} states, is "
        "too large; a higher `effort` allows more",
    )
