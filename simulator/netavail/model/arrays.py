"""Short names for the array types that cross module boundaries."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Words = NDArray[np.uint64]
Indices = NDArray[np.uint32]  # unsigned, so that kernels skip the test for a negative index

_Scalar = TypeVar("_Scalar", bound=np.generic)


def read_only(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """Lock an array that a frozen object hands out. Kernels take a writable copy."""
    array.setflags(write=False)
    return array
