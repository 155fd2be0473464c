"""The routing with the least peak utilisation, from a linear program.

Many routings share that peak. The program also counts each unit on each link, at a cost too small
to raise the peak, so the one that it gives takes no needless detour. Every state starts from the
intact network's optimal basis: a failure changes only bounds, so a few dual simplex steps mend it.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from netavail.model.arrays import Bools, Floats
from netavail.model.demand_table import DemandTable
from netavail.model.errors import InputError
from netavail.model.tolerance import TOLERANCE
from netavail.routing.optimal.flow_model import FlowModel
from netavail.routing.optimal.solver import Program, solve
from netavail.routing.router import Flows, Pairs, Router, Shortfalls, Survivors, Topology

_PEAK_PREMIUM = 100  # on the most that a higher peak could save in detours


@dataclass(frozen=True, eq=False)
class Optimal(Router):
    """`capacity` is the intact network's, as (links, 2)."""

    topology: Topology
    matrix: Floats
    capacity: Floats

    def __reduce__(self) -> tuple[Any, ...]:
        return Optimal, (self.topology, self.matrix, self.capacity)  # a basis does not pickle

    @property
    def traffic(self) -> Floats:
        return self.matrix

    @property
    def total(self) -> float:
        return float(self.matrix.sum())

    @property
    def effort(self) -> int:
        return 500_000 + 1000 * len(self._model.targets) * self._model.arcs

    @property
    def has_paths(self) -> bool:
        return False

    def with_(self, *, weights: Floats | None = None, traffic: Floats | None = None) -> "Optimal":
        return self if traffic is None else replace(self, matrix=traffic)

    def route(self, survivors: Survivors, pairs: Pairs | None = None) -> Flows:
        if pairs is not None:
            raise InputError("Optimal routing has no unique paths, so it has no figures by demand.")
        loads, lost = np.zeros(survivors.capacity.shape), np.zeros(len(survivors.nodes))
        for row, (capacity, nodes_up) in enumerate(zip(*survivors, strict=True)):
            program, lost[row] = self._program(capacity, nodes_up)
            flows = solve(program, self._basis).x[:-1] * self._unit
            loads[row] = flows.reshape(-1, *capacity.shape).sum(axis=0)
        return Flows(loads, lost, None)

    def shortfalls(self, survivors: Survivors, demands: DemandTable) -> Shortfalls:
        """The least that must be dropped, priority by priority."""
        rank, ends = demands.rank, len(self.matrix)
        keys, commodity = np.unique(rank * ends + demands.target, return_inverse=True)
        model, sent = FlowModel(self.topology, keys % ends), np.zeros((ends, len(keys)))
        np.add.at(sent, (demands.source, commodity), demands.traffic)
        found = Shortfalls(*np.zeros((2, len(survivors.nodes), len(demands))))
        for row, (capacity, nodes_up) in enumerate(zip(*survivors, strict=True)):
            supply = model.supply(sent / self._unit, capacity[:, 0] > 0, nodes_up)
            found.lost[row] = demands.traffic * supply.is_lost[demands.source, commodity]
            routed = demands.traffic - found.lost[row]
            dropped = self._least_dropped(model, keys // ends, supply.amounts, capacity)
            totals = np.bincount(rank, routed)
            found.dropped[row] = routed * (dropped / np.where(totals, totals, 1))[rank]
        return found

    @cached_property
    def _model(self) -> FlowModel:
        return FlowModel(self.topology, np.flatnonzero(self.matrix.any(axis=0)))

    @cached_property
    def _unit(self) -> float:
        """Amounts are divided by this, so that the solver's tolerances hold in any unit."""
        return float(self.matrix[self.matrix > 0].mean())

    @cached_property
    def _flows(self) -> sparse.csc_array:
        return sparse.csc_array(
            sparse.vstack([self._model.conservation, self._model.channel_loads])
        )

    @cached_property
    def _basis(self) -> Any:
        return solve(self._program(self.capacity, np.ones(self.topology.nodes, np.bool_))[0]).basis

    def _program(self, capacity: Floats, nodes_up: Bools) -> tuple[Program, float]:
        """Its last variable is the peak, in units of the largest capacity. Also, what is lost."""
        model, flows, links_up = self._model, self._flows, capacity[:, 0] > 0
        sent = self.matrix[:, model.targets]
        supply = model.supply(sent / self._unit, links_up, nodes_up)
        amounts = supply.amounts[model.is_transit]
        # A link that is down keeps its intact size, so that the basis still fits; bounds close it.
        sizes = model.by_channel(np.where(capacity, capacity, self.capacity)) / self.capacity.max()
        matrix = sparse.csc_array(
            (
                np.append(flows.data, -sizes),
                np.append(flows.indices, len(amounts) + np.arange(len(sizes))).astype(np.int32),
                np.append(flows.indptr, flows.nnz + len(sizes)).astype(np.int32),
            ),
            (flows.shape[0], flows.shape[1] + 1),
        )
        program = Program(
            cost=np.append(np.ones(flows.shape[1]), _PEAK_PREMIUM * len(nodes_up) * model.arcs),
            upper=np.append(model.upper_bounds(links_up), np.inf),
            matrix=matrix,
            least=np.append(amounts, np.full(len(sizes), -np.inf)),
            most=np.append(amounts, np.zeros(len(sizes))),
        )
        return program, float(sent[supply.is_lost].sum())

    def _least_dropped(
        self, model: FlowModel, ranks: Any, amounts: Floats, capacity: Floats
    ) -> Floats:
        """For each priority in turn, admit the most that leaves those above it what they got."""
        offered = amounts[model.is_transit]
        of_rank = (ranks[np.nonzero(model.is_transit)[0]] == np.unique(ranks)[:, None]) * 1.0
        admitted = sparse.csr_array(of_rank) @ model.conservation
        sizes = model.by_channel(capacity) / self._unit
        matrix = sparse.csc_array(
            sparse.vstack([model.conservation, model.channel_loads, admitted])
        )
        least = np.zeros(matrix.shape[0])
        most = np.concatenate([offered, sizes, np.full(len(of_rank), np.inf)])
        upper, wanted, basis = np.full(matrix.shape[1], np.inf), of_rank @ offered, None
        carried = np.zeros(len(of_rank))
        for rank in range(len(of_rank)):
            gain = admitted[[rank]].toarray()[0]
            flows, basis = solve(Program(-gain, upper, matrix, least, most), basis)
            carried[rank] = gain @ flows
            least[rank - len(of_rank)] = carried[rank] * (1 - TOLERANCE / 1000)
        dropped = wanted - carried
        return np.where(dropped > TOLERANCE * wanted.sum(), dropped * self._unit, 0.0)
