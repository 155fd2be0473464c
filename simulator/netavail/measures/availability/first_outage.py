"""The exact mean time from all up to the first outage, for exponential times.

Solving for that time directly loses every digit when outages are rare. Instead the run is cut at
each return to all up: the mean time is the mean length of such a cycle over the chance that a
cycle meets an outage. Both are sums of positive terms.
"""

import math
from typing import Any

import numpy as np

from netavail.model.arrays import Bools, Floats

_MOST_TRANSITIONS = 10**8
_MOST_WORK = 4 * 10**9
_MOST_JUMPS = 20_000
_MOST_FACTORED = 10_000
_NEGLIGIBLE = 1e-15


def mean_time_to_failure(is_ok: Bools, mttf: Floats, mttr: Floats) -> float | None:
    """`is_ok` has an entry for each numbered state. None if the chain is beyond reach."""
    from scipy.sparse import csr_array

    if is_ok.all():
        return math.inf
    states = np.flatnonzero(is_ok)
    if len(states) * len(mttf) > _MOST_TRANSITIONS:
        return None
    bits = 1 << np.arange(len(mttf))
    rates = np.where(states[:, None] & bits, 1 / mttr, 1 / mttf)
    stay = 1 / rates.sum(axis=1)
    jumps, following = rates * stay[:, None], states[:, None] ^ bits
    fails = (jumps * ~is_ok[following]).sum(axis=1)
    origin, bit = np.nonzero(is_ok[following] & (following != 0))
    arrival = np.searchsorted(states, following[origin, bit])
    step = csr_array((jumps[origin, bit], (arrival, origin)), (len(states),) * 2)
    visits = _visits_by_jumping(step, fails, stay)
    if visits is None and len(states) <= _MOST_FACTORED:
        visits = _visits_by_factoring(step)
    if visits is None:
        return None
    chance = float((visits * fails).sum())
    return float((visits * stay).sum()) / chance if chance else math.inf


def _visits_by_jumping(step: Any, fails: Floats, stay: Floats) -> Floats | None:
    """Mean visits to each state in a cycle, by following its mass until too little is left."""
    mass = np.zeros(len(fails))
    mass[0] = 1
    visits = np.zeros(len(fails))
    for _ in range(min(_MOST_JUMPS, _MOST_WORK // (step.nnz + 1))):
        visits += mass
        mass = step @ mass
        if mass.sum() <= _NEGLIGIBLE * min((visits * fails).sum(), stay[0] / stay.max()):
            return visits
    return None


def _visits_by_factoring(step: Any) -> Floats:
    """The same, for a chain with fast and slow components, whose cycles have very many jumps."""
    from scipy.sparse import eye_array
    from scipy.sparse.linalg import spsolve

    start = np.zeros(step.shape[0])
    start[0] = 1
    system = (eye_array(len(start)) - step).tocsc()
    return np.asarray(spsolve(system, start, permc_spec="MMD_AT_PLUS_A"), np.float64)
