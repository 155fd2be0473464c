"""The traffic that a scenario offers, as a matrix in node order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, read_only
from netavail.model.errors import InputError, counted
from netavail.model.limits import check_routable
from netavail.model.network import Network
from netavail.model.notes import Notes, as_default, assume, assume_marked, warn
from netavail.model.traffic import Traffic, as_traffic

PATTERNS = ("uniform", "gravity")


@dataclass(frozen=True, eq=False)
class Demand:
    """`matrix[s, t]`, with a zero diagonal. A made-up pattern `is_relative`: it has no unit."""

    matrix: Floats
    unit: str | None
    is_relative: bool
    notes: Notes
    inputs: Mapping[str, str]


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


def resolve_demand(
    network: Network, given: Any, *, unit: str | None, mirror: bool, scale: float
) -> Demand:
    """Build the matrix from the option, or else the network's own demands, or else the default."""
    check_routable(network.name, len(network.nodes))
    given = network.traffic if given is None else given
    inputs: Mapping[str, str] = {}
    size = len(network.nodes)
    is_relative = given is None or (isinstance(given, str) and given in PATTERNS)
    own_unit, notes = None, Notes()
    if isinstance(given, Traffic):
        matrix, own_unit, inputs = given.on(network.nodes), given.unit, given.inputs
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
    np.fill_diagonal(matrix, 0)
    if unit and own_unit and unit != own_unit:
        raise InputError(f"traffic_unit is {unit}, but the traffic says that it is in {own_unit}.")
    unit = unit or own_unit
    if mirror:
        unanswered = (matrix == 0) & (matrix.T > 0)
        matrix = np.where(unanswered, matrix.T, matrix)
        notes |= assume(mirror=f"{counted(int(unanswered.sum()), 'demand')} added in reverse")
    elif "mirror" not in notes.assumptions and size > 2 and not (matrix * matrix.T).any():
        notes |= assume(mirror="demands run one way, as listed; `mirror=True` adds their reverses")
    if scale != 1:
        matrix *= scale
        text += f", times {scale:g}"
    text += f", in {unit}" if unit else ""
    notes |= assume_marked("traffic", text, has_default=given is None)
    return Demand(read_only(matrix), unit, is_relative and not unit, notes, inputs)


def _gravity(network: Network) -> Floats:
    size = len(network.nodes)
    degree = np.bincount(network.ends.ravel(), minlength=size).astype(np.float64)
    matrix: Floats = np.outer(degree, degree)
    np.fill_diagonal(matrix, 0)
    return matrix * (size * (size - 1) / matrix.sum()) if matrix.any() else matrix
