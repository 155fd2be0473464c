"""A directed traffic matrix, and how it is matched to a network's nodes."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from netavail.model import units
from netavail.model.arrays import Floats, read_only
from netavail.model.classes import Demand, TrafficClass, read_classes
from netavail.model.errors import InputError, counted, listing, suggestion
from netavail.model.limits import check_routable
from netavail.model.notes import Notes, warn

_ROW_KEYS = ["source", "target", "traffic"]
_DETAILS = {
    "class": "class_",
    "sla": "sla",
    "max_latency": "max_latency",
}  # a row may have these too


@dataclass(frozen=True, eq=False)
class Traffic:
    """A directed traffic matrix. `read_traffic` makes one from a file.

    Parameters
    ----------
    matrix : square array
        `matrix[s, t]` is what node s sends to node t: finite, and 0 or more.
    nodes : sequence of str, optional
        The labels of both axes. Without them, positions follow the network's node order.
    unit : str, optional
        Such as "Mbps" or "pps".
    partial : bool, default False
        Whether the matrix may leave out some of the network's nodes, as a list of demands does.
    name : str, default "traffic"
        For messages and results.
    notes : Notes, optional
        What a reader assumed or warned of. Results repeat it.
    inputs : mapping, optional
        Each file that was read, with its SHA-256.
    demands : sequence of Demand, optional
        How the matrix divides into classes and promises. `from_demands` fills it.
    classes : sequence of TrafficClass, optional
        The classes that the demands name.

    Examples
    --------
    >>> traffic = netavail.Traffic([[0, 5], [2, 0]], nodes=["B", "A"], unit="Mbit/s")
    >>> traffic.on(["A", "B"]).tolist(), traffic.unit
    ([[0.0, 2.0], [5.0, 0.0]], 'Mbps')
    """

    matrix: Floats
    nodes: tuple[str, ...] | None = None
    unit: str | None = None
    partial: bool = False
    name: str = "traffic"
    notes: Notes = field(default_factory=Notes)
    inputs: Mapping[str, str] = field(default_factory=dict)
    demands: tuple[Demand, ...] = ()
    classes: tuple[TrafficClass, ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "demands", tuple(self.demands))
        object.__setattr__(self, "classes", read_classes(self.classes, self.name))
        try:
            matrix = np.array(self.matrix, dtype=np.float64, order="C")
        except (TypeError, ValueError):
            raise InputError(f"{self.name} must be a square matrix of numbers.") from None
        if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
            shape = " × ".join(map(str, matrix.shape)) or "not a matrix"
            raise InputError(f"{self.name} is {shape}; a traffic matrix must be square.")
        object.__setattr__(self, "matrix", read_only(matrix))
        if self.unit is not None:
            object.__setattr__(self, "unit", units.rate_unit(self.unit, f"{self.name}: the unit"))
        if self.nodes is not None:
            object.__setattr__(self, "nodes", tuple(map(str, self.nodes)))
            if not len(self.nodes) == len(set(self.nodes)) == len(matrix):
                raise InputError(f"{self.name} needs {len(matrix)} different labels, one a row.")
        labels = self.nodes or range(len(matrix))
        for s, t in np.argwhere(~(np.isfinite(matrix) & (matrix >= 0)))[:1]:
            place = f"{self.name}: the demand from {labels[s]} to {labels[t]}"
            units.non_negative(matrix[s, t], place)

    @classmethod
    def from_demands(
        cls, demands: Iterable[Demand | tuple[object, object, object]], **details: Any
    ) -> "Traffic":
        """Make a matrix from a list of demands.

        Parameters
        ----------
        demands : iterable of Demand or of (source, target, amount)
            Repeated pairs add up.
        **details
            `unit`, `name`, `notes`, `inputs` or `classes`, as for `Traffic`.

        Returns
        -------
        Traffic
            A partial matrix, with its nodes in the order in which they first appear.

        Examples
        --------
        >>> netavail.Traffic.from_demands([("A", "B", 3), ("A", "B", 4)]).matrix.tolist()
        [[0.0, 7.0], [0.0, 0.0]]
        """
        name = details.get("name", "traffic")
        given = list(demands)
        if any(isinstance(each, Demand) and not each.is_plain for each in given):
            details["demands"] = records = sorted(map(_as_demand, given), key=_demand_order)
            given = list(records)
        index: dict[str, int] = {}
        rows = [
            (
                index.setdefault(str(source), len(index)),
                index.setdefault(str(target), len(index)),
                units.non_negative(amount, f"{name}: the demand from {source} to {target}"),
            )
            for source, target, amount in map(_as_row, given)
        ]
        check_routable(name, len(index))
        matrix = np.zeros((len(index), len(index)))
        for s, t, size in rows:
            matrix[s, t] += size
        return cls(matrix, tuple(index), partial=True, **details)

    def names_any(self, names: Container[str]) -> bool:
        """Whether any of these is among its labels."""
        return any(label in names for label in self.nodes or ())

    def on(self, nodes: Sequence[str]) -> Floats:
        """A new matrix in the order of `nodes`. Refuses a wrong size or an unknown node."""
        check_routable("The network", len(nodes))
        index = {name: position for position, name in enumerate(nodes)}
        unknown = [name for name in self.nodes or () if name not in index]
        size = len(self.matrix)
        if size != len(nodes) and not self.partial:
            raise InputError(
                f"{self.name} is {size} × {size}, but the network has {counted(len(nodes), 'node')}"
                ". Give a row and a column for each node, or rows of source,target,traffic."
            )
        if unknown:
            raise InputError(
                f"{self.name} has demands at {listing(map(repr, unknown))}, which the network "
                f"lacks; its nodes are {listing(nodes)}.{suggestion(unknown[0], nodes)}"
                + "".join(f" {text}" for text in self.notes.spelling_doubts)
            )
        if self.nodes is None:
            return self.matrix.copy()
        matrix = np.zeros((len(nodes), len(nodes)))
        positions = np.array([index[name] for name in self.nodes], dtype=np.int64)
        matrix[np.ix_(positions, positions)] = self.matrix
        return matrix

    def among(self, nodes: Sequence[str], kept: Sequence[int]) -> "Traffic":
        """The demands between the kept positions of `nodes`, with a warning for the others."""
        full = self.on(nodes)
        matrix = full[np.ix_(kept, kept)]
        notes = self.notes
        if dropped := int(np.count_nonzero(full) - np.count_nonzero(matrix)):
            total = full.sum() - matrix.sum()
            notes |= warn(f"Left out {counted(dropped, 'demand')} ({total:g}) at dropped nodes.")
        names = tuple(nodes[i] for i in kept)
        left = set(names)
        demands = tuple(each for each in self.demands if {each.source, each.target} <= left)
        return replace(self, matrix=matrix, nodes=names, notes=notes, demands=demands)


def as_traffic(given: Any, nodes: Sequence[str]) -> Traffic:
    """From a Traffic, a {(source, target): amount} mapping, rows, a DataFrame or an array."""
    if isinstance(given, Traffic):
        return given
    if np.ma.is_masked(given):
        raise InputError("traffic has masked values; fill them first, as in traffic.filled(0).")
    if getattr(getattr(given, "index", None), "nlevels", 0) == 2 and given.ndim == 1:
        given = given.groupby(level=[0, 1]).sum(min_count=1).to_dict()  # a stacked DataFrame
    if isinstance(given, Mapping):
        if not all(isinstance(pair, tuple) and len(pair) == 2 for pair in given):
            raise InputError("traffic, as a mapping, must be {(source, target): amount}.")
        return Traffic.from_demands((*pair, amount) for pair, amount in given.items())
    rows = given if isinstance(given, list | tuple) else ()
    if rows and all(isinstance(row, Demand | Mapping) for row in rows):
        return Traffic.from_demands(map(_read_row, given))
    if hasattr(given, "columns"):
        return _from_frame(given, nodes)
    return Traffic(given)


def _from_frame(frame: Any, nodes: Sequence[str]) -> Traffic:
    columns = [str(label) for label in frame.columns]
    if sorted(set(columns) - set(_DETAILS)) == _ROW_KEYS:
        return Traffic.from_demands(map(_read_row, frame.astype(object).to_dict("records")))
    rows = [str(label) for label in frame.index]
    if sorted(rows) != sorted(columns):
        raise InputError(
            "traffic, as a DataFrame, must have the same labels on its rows and its columns, "
            f"or the columns source, target, traffic; it has the columns {listing(columns)}."
        )
    # 0, 1, 2 … are labels if the nodes have those names, and otherwise only positions.
    is_unlabelled = rows == [str(i) for i in range(len(rows))] and not set(rows) <= set(nodes)
    order = {label: position for position, label in enumerate(columns)}
    matrix = frame.to_numpy()[:, [order[label] for label in rows]]
    return Traffic(matrix, None if is_unlabelled else tuple(rows))


def _read_row(row: Demand | Mapping[str, Any]) -> Demand | tuple[object, object, object]:
    if isinstance(row, Demand):
        return row
    if sorted(row.keys() - _DETAILS.keys()) != _ROW_KEYS:
        raise InputError(
            "Each row of traffic must have the keys source, target and traffic, and may have "
            "class, sla and max_latency."
        )
    # A blank cell of a DataFrame is NaN, which is not equal to itself.
    given = {
        name: row[key] for key, name in _DETAILS.items() if key in row and row[key] == row[key]
    }
    plain = (row["source"], row["target"], row["traffic"])
    return Demand(*plain, **given) if given else plain


def _as_row(given: Demand | tuple[object, object, object]) -> tuple[object, object, object]:
    return (given.source, given.target, given.traffic) if isinstance(given, Demand) else given


def _as_demand(given: Any) -> Demand:
    return given if isinstance(given, Demand) else Demand(*given)


def _demand_order(demand: Demand) -> tuple[str | float, ...]:
    """One order for any shuffle of the rows, so that sums and fingerprints do not depend on it."""
    promises = (demand.sla or 0, demand.max_latency or 0)
    return (demand.source, demand.target, demand.class_ or "", *promises, demand.traffic)
