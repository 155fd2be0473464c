"""Linear programs on HiGHS."""

from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from netavail.model.arrays import Floats
from netavail.model.errors import InputError

_OPTIONS: dict[str, float | str] = {
    "output_flag": False,
    "solver": "simplex",  # a vertex is exact to rounding, which a verdict needs
    "primal_feasibility_tolerance": 1e-10,
}


class Program(NamedTuple):
    """Minimise cost · x, with 0 ≤ x ≤ upper and least ≤ matrix @ x ≤ most."""

    cost: Floats
    upper: Floats
    matrix: sparse.csc_array
    least: Floats
    most: Floats


class Solution(NamedTuple):
    x: Floats
    basis: Any  # from which a program of the same shape starts warm


def solve(program: Program, basis: Any = None) -> Solution:
    """A fresh solver each time, so the answer does not depend on what was solved before."""
    solver, matrix = highspy.Highs(), program.matrix
    for name, value in _OPTIONS.items():
        solver.setOptionValue(name, value)
    rows, columns = matrix.shape
    solver.passModel(
        *(columns, rows, matrix.nnz, int(highspy.MatrixFormat.kColwise), 1, 0.0),
        *(program.cost, np.zeros(columns), program.upper, program.least, program.most),
        *(matrix.indptr, matrix.indices, matrix.data, np.zeros(columns, np.int32)),
    )
    if basis is not None:
        solver.setOptionValue(
            "simplex_dual_edge_weight_strategy", 1
        )  # Devex costs nothing to start
        solver.setBasis(basis)
    solver.run()
    if (status := solver.getModelStatus()) != highspy.HighsModelStatus.kOptimal:
        if basis is not None:
            return solve(program)
        raise InputError(
            f"The solver for optimal routing failed: {solver.modelStatusToString(status)}. "
            "Capacities or demands that span very many orders of magnitude can cause this."
        )
    return Solution(np.maximum(solver.getSolution().col_value, 0), solver.getBasis())
