"""The traffic that a scenario offers, as a matrix in node order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, read_only
from netavail.model.classes import Demand, TrafficClass
from netavail.model.demand_table import (
    DemandTable,
    classed_demands,
    plain_demands,
    with_max_latency,
)
from netavail.model.errors import InputError, counted
from netavail.model.limits import check_routable
from netavail.model.network import Network
from netavail.model.notes import Notes, as_default, assume, assume_marked, warn
from netavail.model.traffic import Traffic, as_traffic

PATTERNS = ("uniform", "gravity")

_Rows = list[tuple[int, int, Demand]]  # demands, with the places of their ends


@dataclass(frozen=True, eq=False)
class OfferedTraffic:
    """`matrix[s, t]`, with a zero diagonal. A made-up pattern `is_relative`: it has no unit.

    `ends` names its rows: the nodes, and after them the sites if any demand ends at one. `table`
    divides it into classes and promises, and is None if there are none.
    """

    matrix: Floats
    unit: str | None
    is_relative: bool
    notes: Notes
    inputs: Mapping[str, str]
    ends: tuple[str, ...]
    table: DemandTable | None
    has_sites: bool

    @property
    def demands(self) -> DemandTable:
        return plain_demands(self.matrix) if self.table is None else self.table

    def as_traffic(self, factor: float = 1.0, /, **details: Any) -> Traffic:
        """What gives these demands again, times `factor`. `details` are as for `Traffic`."""
        details = {"unit": self.unit} | details
        if self.table is None and not self.has_sites:
            return Traffic(self.matrix * factor, self.ends, **details)
        table = replace(self.demands, traffic=self.demands.traffic * factor)
        return Traffic.from_demands(table.rows(self.ends), classes=table.classes, **details)


class TrafficOptions(NamedTuple):
    """What a scenario's options say of any of its matrices."""

    unit: str | None
    mirror: bool
    scale: float
    has_sites: bool
    by_site: bool
    classes: tuple[TrafficClass, ...]
    max_latency: Any


def check_traffic(given: Any, nodes: Sequence[str]) -> "Traffic | float | str | None":
    """Validate the `traffic` option, without building a matrix for a number or a pattern."""
    if given is None or (isinstance(given, str) and given in PATTERNS):
        return given
    if isinstance(given, PurePath) or (
        isinstance(given, str) and PurePath(given).suffix[1:].isalpha()
    ):
        raise InputError(f"traffic is {str(given)!r}; read a file with netavail.read_traffic().")
    if isinstance(given, str) or np.isscalar(given):
        amount = units.rate(given, "traffic", allow_zero=True)
        return str(given) if amount.unit else amount.value
    return as_traffic(given, nodes)


def check_series(given: Any, nodes: Sequence[str]) -> tuple[Any, ...]:
    """Validate `traffic_series`: each of its entries is what `traffic` may be."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable | None):
        raise InputError("traffic_series must be a list of traffic matrices.")
    return tuple(check_traffic(each, nodes) for each in (() if given is None else given))


def resolve_demand(network: Network, given: Any, options: TrafficOptions) -> OfferedTraffic:
    """Build the matrix from the option, or else the network's own demands, or else the default."""
    check_routable(network.name, len(network.nodes))
    given = network.traffic if given is None else given
    inputs: Mapping[str, str] = {}
    size, unit, scale = len(network.nodes), options.unit, options.scale
    ends = (*network.nodes, *network.sites) if options.has_sites else network.nodes
    is_relative = given is None or (isinstance(given, str) and given in PATTERNS)
    own_unit, notes = None, Notes()
    if isinstance(given, Traffic):
        matrix, own_unit, inputs = _placed(given, network, ends), given.unit, given.inputs
        notes, text = given.notes, f"from {given.name}"
        if diagonal := matrix.trace():
            notes |= warn(f"{given.name}: the diagonal ({diagonal:g} in all) is ignored.")
    elif given == "gravity":
        matrix, text = _gravity(network), "gravity, by the product of node degrees; 1 on average"
    else:
        amount, own_unit = units.rate(1 if is_relative else given, "traffic", allow_zero=True)
        matrix = np.full((size, size), amount)
        text = f"{amount:g} between every ordered pair"
        text = as_default(text) if given is None else text
    matrix = np.pad(matrix, (0, len(ends) - len(matrix))) if options.has_sites else matrix
    np.fill_diagonal(matrix, 0)
    index = {name: position for position, name in enumerate(ends)}
    details = given.demands if isinstance(given, Traffic) else ()
    rows = [(index[each.source], index[each.target], each) for each in details]
    if options.by_site:
        matrix, rows, said = _by_site(network, matrix, rows)
        notes |= said
    if unit and own_unit and unit != own_unit:
        raise InputError(f"traffic_unit is {unit}, but the traffic says that it is in {own_unit}.")
    unit = unit or own_unit
    if options.mirror:
        unanswered = (matrix == 0) & (matrix.T > 0)
        matrix = np.where(unanswered, matrix.T, matrix)
        rows += [(t, s, each) for s, t, each in rows if unanswered[t, s]]
        notes |= assume(mirror=f"{counted(int(unanswered.sum()), 'demand')} added in reverse")
    elif "mirror" not in notes.assumptions and size > 2 and not (matrix * matrix.T).any():
        notes |= assume(mirror="demands run one way, as listed; `mirror=True` adds their reverses")
    if scale != 1:
        matrix *= scale
        text += f", times {scale:g}"
    text += f", in {unit}" if unit else ""
    notes |= assume_marked("traffic", text, has_default=given is None)
    table, said = _table(network, given, matrix, rows, options)
    return OfferedTraffic(
        read_only(matrix),
        unit,
        is_relative and not unit,
        notes | said,
        inputs,
        ends,
        table,
        options.has_sites,
    )


def _placed(traffic: Traffic, network: Network, ends: tuple[str, ...]) -> Floats:
    if not traffic.names_any(network.sites):
        return traffic.on(network.nodes)
    return replace(traffic, partial=True).on(ends)


def _by_site(network: Network, matrix: Floats, rows: _Rows) -> tuple[Floats, _Rows, Notes]:
    """Add a matrix up by site. A node that is at no site stays as it is."""
    home = np.arange(len(matrix))
    for site, nodes in enumerate(network.sites.values(), start=len(network.nodes)):
        home[list(nodes)] = site
    summed = np.zeros_like(matrix)
    np.add.at(summed, (home[:, None], home), matrix)
    text = f"traffic is added up over {counted(len(network.sites), 'site')}"
    if within := summed.trace():
        text += f"; the {within:g} that stays within a site is left out"
    np.fill_diagonal(summed, 0)
    return summed, [(int(home[s]), int(home[t]), each) for s, t, each in rows], assume(by_site=text)


def _table(
    network: Network, given: Any, matrix: Floats, rows: _Rows, options: TrafficOptions
) -> tuple[DemandTable | None, Notes]:
    table, notes = None, Notes()
    if rows:
        defined = options.classes or given.classes or network.classes
        table, notes = classed_demands(rows, defined, given.name)
        table = table.scaled_to(matrix)
    elif options.classes:
        notes = warn("`classes` has no effect, since no demand has a class.")
    if options.max_latency is not None:
        whole = plain_demands(matrix) if table is None else table
        table, said = with_max_latency(whole, options.max_latency)
        notes |= said
    if table is not None and (np.isfinite(table.max_latency) & (table.max_latency >= 1)).any():
        notes |= warn("A latency limit is 1 s or more. A bare number is seconds; write 16ms.")
    return table, notes


def _gravity(network: Network) -> Floats:
    size = len(network.nodes)
    degree = np.bincount(network.ends.ravel(), minlength=size).astype(np.float64)
    matrix: Floats = np.outer(degree, degree)
    np.fill_diagonal(matrix, 0)
    return matrix * (size * (size - 1) / matrix.sum()) if matrix.any() else matrix
